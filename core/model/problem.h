/* A problem exactly as the caller stated it, or as the solver has edited that. */
#ifndef RATIOD_PROBLEM_H
#define RATIOD_PROBLEM_H

#include "model/edit_log.h"
#include "model/function.h"
#include "model/shape.h"
#include "roundings.h"
#include "support/arena.h"

struct ratiod_problem {
    problem_edit edit; /* that made it */
    arena memory;
    roundings rounded;
    ratiod_sense sense;
    int variable_count, ratio_count, constraint_count, definition_count;
    bool has_logarithm;
    int variable_room, ratio_room, constraint_room, definition_room;
    ratiod_variable *variables;
    ratiod_ratio *ratios;
    ratiod_constraint *constraints;
    ratiod_definition *definitions;
};

/* What one of its doubles means. */
static inline ball problem_number(const ratiod_problem *problem, double value) {
    return roundings_meaning(&problem->rounded, value);
}

/* The variables and the definitions. */
static inline int problem_width(const ratiod_problem *problem) {
    return problem->variable_count + problem->definition_count;
}

static inline int problem_argument_count(const ratiod_problem *problem) {
    int count = 0;
    for (int k = 0; k < problem->definition_count; k++)
        count += problem->definitions[k].argument_count;
    return count;
}

static inline bool definition_has_pole(const ratiod_definition *d) {
    return function_is_unary(d->function) && unary_has_pole((unary){d->function, d->exponent});
}

static inline bool definition_has_jump(const ratiod_definition *d) {
    return unary_has_break((unary){d->function, d->exponent}, BREAK_JUMP);
}

static inline ratiod_sum constraint_sum(const ratiod_constraint *constraint) {
    return (ratiod_sum){constraint->linear, constraint->ratio_count, constraint->ratios};
}

static inline ratiod_sum objective_sum(const ratiod_problem *problem) {
    return (ratiod_sum){.ratio_count = problem->ratio_count, .ratios = problem->ratios};
}

/* Every sum in turn: the definitions' arguments, the constraints, the objective. Start with a
 * zeroed cursor; false after the last. */
typedef struct {
    int place, argument;
} problem_cursor;
bool problem_next_sum(const ratiod_problem *problem, problem_cursor *cursor, ratiod_sum *sum);

/* The objective's degree if it is a polynomial under linear rows; otherwise INT_MAX. */
int problem_polyhedral_degree(const ratiod_problem *problem);

/* Whether its indices are the problem's and its numbers are finite. */
bool problem_can_hold(const ratiod_problem *problem, const ratiod_sum *sum);

/* As ratiod_add_*, but the parts are neither checked nor copied, and must last. A variable with no
 * name gets one. */
ratiod_error problem_append_variable(ratiod_problem *problem, ratiod_variable variable);
ratiod_error problem_append_ratio(ratiod_problem *problem, const ratiod_ratio *ratio);
ratiod_error problem_append_constraint(ratiod_problem *problem, ratiod_constraint constraint);
ratiod_error problem_append_definition(ratiod_problem *problem, ratiod_definition definition);

/* At a point that has its definitions. */
double quadratic_value(const ratiod_quadratic *f, const double *x);

#endif
