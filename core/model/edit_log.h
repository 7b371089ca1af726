/* The log of the edits that lead from the user's problem to one that is searched.
 *
 * Each edit leaves a new problem, which shares with the one before it all that the edit did not
 * change, and holds the edit's entry. So a problem stands for the log that ends with it, and the
 * earlier ones must outlive it. Points are carried along the log in both directions, and
 * multipliers back. */
#ifndef RATIOD_EDIT_LOG_H
#define RATIOD_EDIT_LOG_H

#include "ratiod.h"

enum { NO_CONSTRAINT = -1 };

/* A constraint is `factor` times one of the problem before. The factor is NAN if it follows from
 * that one in some other way, so that its multiplier tells nothing of the old one's. */
typedef struct {
    int constraint;
    double factor;
} constraint_source;

/* All zero for the user's own problem. */
typedef struct {
    const ratiod_problem *before;
    void (*restore)(const ratiod_problem *self, const double *x, double *before);
    /* False if the point has no place in this problem. NAN stands for a value not given. */
    bool (*carry)(const ratiod_problem *self, const double *before, double *x);
    const void *context;
    constraint_source *sources; /* by constraint of this problem */
} problem_edit;

/* The problem that the log starts from. */
const ratiod_problem *edit_log_first(const ratiod_problem *last);
/* Frees the problems after `first`. */
void edit_log_free(const ratiod_problem *last, const ratiod_problem *first);

/* To the user's variables through every edit, and back. False if that fails. */
bool problem_restore_point(const ratiod_problem *problem, const double *x, double *stated);
bool problem_carry_point(const ratiod_problem *problem, const double *stated, double *x);

/* For an edit that only adds variables after the old ones. The second also gives the old point with
 * its definitions, to be freed; null if out of memory. */
void edit_restore_variables(const ratiod_problem *self, const double *x, double *before);
double *edit_carry_variables(const ratiod_problem *self, const double *before, double *x);

/* The multipliers of the user's constraints, as far as their sources give them. Those of the ones
 * that an edit has used up or recast are NAN. False if out of memory. */
bool problem_trace_multipliers(const ratiod_problem *problem, const double *y, double *stated);

#endif
