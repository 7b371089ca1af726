/* An index for a filter such as "for j in nodes if (n,j) in arcs". */
#ifndef API_MEMBERSHIP_H
#define API_MEMBERSHIP_H

#include "text/loop.h"

/* A test that must hold. Each part of its key depends on the loop alone, or not on it at all. */
typedef struct {
    int arity;
    lexer parts[MOST_KEY_COLUMNS], set;
    bool is_own[MOST_KEY_COLUMNS];

    /* By the folded texts of the other parts: the loop's positions that may complete a key. */
    lookup others;
    LIST(struct completions) found;
} membership;

struct completions {
    LIST(int) positions;
};

void membership_index(draft *d, loop *running, membership *m);
/* With the other parts as they are now: the positions in order, and how many. */
int membership_positions(draft *d, const membership *m, const int **positions);

#endif
