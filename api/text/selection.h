/* The turns of a loop that its filters may keep, found without trying them all.
 *
 * In "for a in arcs if arcs.from[a] == n", one side depends on this loop alone and the other not
 * on it. The first is worked out once for each key, and indexed. The filter still decides,
 * unless it is that equation alone and both sides are spelt alike. */
#ifndef API_SELECTION_H
#define API_SELECTION_H

#include "text/loop.h"

typedef struct {
    const int *positions; /* rising; null for all */
    double count;
    const lexer *clauses; /* those that are still to be tried */
} turns;

/* `notes` are those of the loop's first token, and `clauses` are what follows its set, which is
 * written as `set`. */
turns select_turns(draft *d, loop *running, token_notes *notes, span set, const lexer *clauses);

/* Warns of the values of running indices that no filter has found. */
void warn_of_empty_filters(const draft *d);

#endif
