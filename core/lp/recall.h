/* Remembers each objective's last basis. Bound tightening comes back to the same objectives again
 * and again, and their own old bases are usually much nearer the answer than the latest one. */
#ifndef RATIOD_LP_RECALL_H
#define RATIOD_LP_RECALL_H

#include "lp/program.h"

typedef struct recall_entry recall_entry;

/* Zero-initialise to start. */
typedef struct {
    recall_entry *entries;
    signed char *states;
    size_t count;
    uint64_t objective, last_solved;
    uint64_t basis_changes; /* the program's, after the last solve */
    int64_t work_before;
    bool recalled, measured;
} basis_recall;

void recall_note_objective(basis_recall *r, int count, const int *index, const double *value);
/* Before a solve: restores the objective's basis, unless the caller has just restored one or doing
 * so has not been paying. Gives whether the program's basis was last used with this objective. */
bool recall_basis(basis_recall *r, lp_program *p);
/* After it. */
void recall_remember(basis_recall *r, lp_program *p, bool worth_keeping);
void recall_free(basis_recall *r);

#endif
