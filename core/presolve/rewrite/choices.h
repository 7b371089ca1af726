/* The edits that do away with choices. Each keeps the variables' numbers, and gives null after any
 * fault. The list must outlive the result, which may be two edits on: see edit_log_free. */
#ifndef RATIOD_REWRITE_CHOICES_H
#define RATIOD_REWRITE_CHOICES_H

#include "presolve/rewrite/claims.h"

/* A box of the variables and the definitions. No M may be more than `most` times its side's level,
 * or that many times what a term comes to with its variable at `unit`. */
typedef struct {
    const double *lower, *upper;
    double unit, most;
} choice_scope;

/* Gives binaries to each choice that has such an M. No feasible point in the box is lost, and none
 * is gained anywhere. Null if there are choices, and none has one. */
const ratiod_problem *rewrite_choices(const claim_list *list, choice_scope scope, interrupt stop);

/* Imposes the alternative that is picked for each choice, and leaves out those with a null. The
 * picks must last too. A point that breaks one has no place in the result. */
const ratiod_problem *rewrite_picks(const claim_list *list, const claim *const *picks,
                                    interrupt stop);

#endif
