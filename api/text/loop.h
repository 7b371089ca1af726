/* One "for i in X" or "for (i,j) in X" of a generator. */
#ifndef API_LOOP_H
#define API_LOOP_H

#include "text/sets.h"

/* Do not move it while it runs. */
typedef struct {
    index_set set;
    int arity;
    running_index indices[MOST_KEY_COLUMNS];
    number_text digits[MOST_KEY_COLUMNS];
} loop;

/* Whether "for i in", or after another loop ", i in", comes next. */
bool starts_loop(const lexer *l);
/* Reads from there to "in", leaving the set unread. */
void loop_read_indices(lexer *l, loop *result);

/* Makes its indices run, with the key at this position, and ends that. */
void loop_enter(reader *r, loop *running, int position);
void loop_leave(reader *r, const loop *running);

#endif
