/* The problem exactly as the caller stated it. */
#ifndef RATIOD_PROBLEM_H
#define RATIOD_PROBLEM_H

#include "model/shape.h"
#include "support/arena.h"

struct ratiod_problem {
    arena memory;
    ratiod_sense sense;
    int variable_count, ratio_count, constraint_count;
    int variable_room, ratio_room, constraint_room;
    ratiod_variable *variables;
    ratiod_ratio *ratios;
    ratiod_constraint *constraints;
};

/* Values in extended precision. */
long double affine_value(const ratiod_affine *f, const double *x);
long double quadratic_value(const ratiod_quadratic *f, const double *x);

#endif
