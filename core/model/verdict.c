/* A constraint must hold to an absolute tolerance as it is written, and to one relative to its own
 * terms, so that small units do not loosen it. One with no constant has no size of its own at zero,
 * and takes its variables' units. */
#include "model/verdict.h"

#include "model/jumps.h"
#include "model/leverage.h"
#include "model/sizes.h"
#include "model/tolerances.h"

#include <stdlib.h>

enum { DEEPEST_EXTREME = 4 };

/* A bound this large stands for none. */
static const double no_bound = 1e15;

typedef struct {
    const ratiod_problem *problem;
    const double *x;
    evaluation at;
    /* By coordinate, each filled when first needed. */
    double *at_units, *within_bounds;
    bool has_at_units, has_within_bounds;
    double *misses; /* by constraint: what is tolerated, where it could matter */
    int judged;     /* the constraint in hand */
    bool missed, leans;
    bool near_pole; /* so near that even a miss in the last digit counts */
} trial;

double side_tolerance(const ratiod_constraint *constraint, double side, const double *sizes) {
    ratiod_sum sum = constraint_sum(constraint);
    double own = fabs(side) + fabs(constraint->linear.constant);
    if (own == 0 && sum.linear.count == 1 && sum.ratio_count == 0)
        return 0; /* no rounding changes the sign of one term */
    double relative = own > 0 ? TERM_TOLERANCE * own : UNIT_TOLERANCE * sum_term_size(&sum, sizes);
    return greater(lesser(relative, WRITTEN_TOLERANCE), 2 * DBL_EPSILON * own);
}

/* Whole numbers can meet an equation such as z^2 = x^2 + y^2 exactly, but doubles cannot. */
static bool has_continuous_entry(const ratiod_problem *problem, const ratiod_quadratic *f) {
    for (int k = 0; k < 2 * f->entry_count; k++) {
        int j = (k % 2 ? f->rows : f->cols)[k / 2];
        if (j >= problem->variable_count || problem->variables[j].type == RATIOD_CONTINUOUS)
            return true;
    }
    return false;
}

/* Terms beyond ten million are too coarse for the written tolerance; they get their last digits. */
static double coarseness(trial *t, const ratiod_sum *sum) {
    double size = measure_roughly(&t->at, &(ratiod_sum){.linear = sum->linear}).size;
    for (const ratiod_ratio *r = sum->ratios; r < sum->ratios + sum->ratio_count; r++) {
        measured own = measure_precisely(&t->at, &(ratiod_sum){.ratio_count = 1, .ratios = r});
        size += greater(has_continuous_entry(t->problem, &r->numerator) ? own.size / 2 : 0,
                        fabs(own.value.high));
    }
    return 2 * DBL_EPSILON * size;
}

/* The sum's size with every unbounded variable at 1 or less. A point cannot earn a coarse tolerance
 * just by lying far out. */
static double size_within_bounds(trial *t, const ratiod_sum *sum) {
    const ratiod_problem *problem = t->problem;
    int n = problem->variable_count;
    for (int j = 0; j < n && !t->has_within_bounds; j++) {
        interval range = variable_range(&problem->variables[j]);
        double most = interval_size(range) < no_bound
                          ? interval_size(range)
                          : greater(fabs(clamp(0, range.lower, range.upper)), 1);
        t->within_bounds[j] = lesser(fabs(t->x[j]), most);
    }
    for (int k = 0; k < problem->definition_count && !t->has_within_bounds; k++)
        t->within_bounds[n + k] = fabs(t->at.defined[k].high);
    t->has_within_bounds = true;
    return sum_term_size(sum, t->within_bounds);
}

static double size_at_units(trial *t, const ratiod_sum *sum) {
    const ratiod_problem *problem = t->problem;
    int n = problem->variable_count;
    for (int j = 0; j < problem_width(problem) && !t->has_at_units; j++)
        t->at_units[j] = j < n ? greater(fabs(t->x[j]), variable_unit(&problem->variables[j]))
                               : greater(fabs(t->at.defined[j - n].high), 1);
    t->has_at_units = true;
    return sum_term_size(sum, t->at_units);
}

static point_verdict tolerate(trial *t, double miss, bool matters) {
    if (matters || t->near_pole) {
        t->misses[t->judged] = greater(miss, t->misses[t->judged]);
        t->missed = true;
    }
    return POINT_FEASIBLE;
}

static point_verdict judge_constraint(trial *t, const ratiod_constraint *constraint, int depth);

/* The min or max that is all of its sum, or null. */
static const ratiod_definition *lone_extreme(const ratiod_problem *problem, const ratiod_sum *sum) {
    const ratiod_affine *f = &sum->linear;
    const ratiod_ratio *r = sum->ratios;
    bool is_wrapped = sum->ratio_count == 1 && f->count == 0 && f->constant == 0 &&
                      r->weight == 1 && quadratic_is_affine(&r->numerator) &&
                      quadratic_is_constant(&r->denominator) && r->denominator.linear.constant == 1;
    f = is_wrapped ? &r->numerator.linear : f;
    if (sum->ratio_count > is_wrapped || f->count != 1 || *f->value != 1 || f->constant != 0)
        return NULL;
    const ratiod_definition *d =
        ratiod_get_definition(problem, *f->index - problem->variable_count);
    return d && !function_is_unary(d->function) ? d : NULL;
}

static point_verdict judge_argument(trial *t, const ratiod_sum *u, double side, int sign,
                                    int depth) {
    ratiod_constraint own = {u->linear,
                             u->ratio_count,
                             u->ratios,
                             sign > 0 ? side : -HUGE_VAL,
                             sign > 0 ? HUGE_VAL : side,
                             NULL};
    return judge_constraint(t, &own, depth + 1);
}

/* Near zero a min or a max has no size, but its arguments have. So they are held to its side, which
 * is a lower one if the sign is 1. Where one is enough, the nearest to holding goes first. */
static point_verdict judge_arguments(trial *t, const ratiod_definition *d, double side, int sign,
                                     int depth) {
    bool any = (d->function == RATIOD_MAX) == (sign > 0);
    int first = 0;
    double best = -HUGE_VAL;
    for (int a = 0; a < d->argument_count && any; a++) {
        double value = sign * measure_roughly(&t->at, &d->arguments[a]).value.high;
        first = value > best ? a : first;
        best = greater(value, best);
    }
    point_verdict found = any ? POINT_INFEASIBLE : POINT_FEASIBLE;
    for (int a = 0; a < d->argument_count && found != (any ? POINT_FEASIBLE : POINT_INFEASIBLE);
         a++) {
        point_verdict own =
            judge_argument(t, &d->arguments[(first + a) % d->argument_count], side, sign, depth);
        found = (own > found) == any ? own : found;
    }
    return found;
}

static point_verdict judge_extreme(trial *t, const ratiod_definition *d, const ratiod_constraint *c,
                                   int depth) {
    point_verdict above =
        isinf(c->lower) ? POINT_FEASIBLE : judge_arguments(t, d, c->lower, 1, depth);
    point_verdict below =
        isinf(c->upper) ? POINT_FEASIBLE : judge_arguments(t, d, c->upper, -1, depth);
    return above < below ? above : below;
}

static point_verdict judge_constraint(trial *t, const ratiod_constraint *constraint, int depth) {
    ratiod_sum sum = constraint_sum(constraint);
    measured at = measure_roughly(&t->at, &sum);
    double miss = excess_over(at.value.high, constraint->lower, constraint->upper);
    double side = at.value.high < constraint->lower ? constraint->lower : constraint->upper;
    double radius = 2 * ball_radius(at.value);
    miss = ball_is_finite(at.value) ? miss : NAN;
    if (miss + radius <= 0)
        return POINT_FEASIBLE;
    const ratiod_definition *extreme = lone_extreme(t->problem, &sum);
    if (extreme && !isnan(miss) && depth < DEEPEST_EXTREME)
        return judge_extreme(t, extreme, constraint, depth);
    double size = at.size + (miss > 0 ? fabs(side) : 0);
    bool is_small =
        !t->near_pole && miss + radius <= lesser(WRITTEN_TOLERANCE, TERM_TOLERANCE * size);
    if (!is_small && !(miss > WRITTEN_TOLERANCE + 2 * radius)) {
        at = measure_precisely(&t->at, &sum);
        if (!ball_is_finite(at.value))
            return t->at.out_of_range ? POINT_IN_DOUBT : POINT_UNDEFINED;
        miss = constraint_miss(&t->at, constraint, at.value);
        bool below =
            fabs(at.value.high - constraint->lower) < fabs(at.value.high - constraint->upper);
        side = below ? constraint->lower : constraint->upper;
        size = at.size + fabs(side);
        radius = ball_radius(at.value) + problem_number(t->problem, side).doubt;
    }
    if (miss <= 0)
        return 4 * DBL_EPSILON * DBL_EPSILON * size > WRITTEN_TOLERANCE - miss && radius > 0
                   ? POINT_IN_DOUBT
                   : POINT_FEASIBLE;
    if (miss > WRITTEN_TOLERANCE) {
        if (miss <= 2 * DBL_EPSILON * size && miss <= coarseness(t, &sum) &&
            miss <= TERM_TOLERANCE * (fabs(side) + size_within_bounds(t, &sum)))
            return tolerate(t, miss, false);
    } else if (miss <= TERM_TOLERANCE * size) {
        t->leans |= miss > ROUNDING_MISS * size;
        return tolerate(t, miss, miss > 2 * DBL_EPSILON * size);
    } else if (side == 0 && constraint->linear.constant == 0 &&
               miss <= UNIT_TOLERANCE * size_at_units(t, &sum)) {
        t->leans |= miss > ROUNDING_MISS * size_at_units(t, &sum);
        return tolerate(t, miss, true);
    }
    return miss <= radius ? POINT_IN_DOUBT : POINT_INFEASIBLE;
}

static point_verdict judge_constraints(trial *t, point_verdict so_far) {
    for (int i = 0; i < t->problem->constraint_count && so_far != POINT_INFEASIBLE; i++) {
        t->judged = i;
        point_verdict verdict = judge_constraint(t, &t->problem->constraints[i], 0);
        so_far = verdict < so_far ? verdict : so_far;
    }
    return so_far;
}

/* Its terms are so large that even 30 digits do not give its value. */
static bool is_beyond_30_digits(estimate own) {
    return 4 * DBL_EPSILON * own.rough_radius > 1e-7 * greater(fabs(own.value.high), 1);
}

static judgement judge_trial(trial *t, ball *defined) {
    const ratiod_problem *problem = t->problem;
    judgement found = REFUSED;
    found.verdict = evaluation_start(&t->at, problem, t->x, NULL, defined) ? POINT_FEASIBLE
                    : t->at.out_of_range                                   ? POINT_IN_DOUBT
                                                                           : POINT_UNDEFINED;
    found.verdict = judge_constraints(t, found.verdict);
    if (found.verdict != POINT_FEASIBLE)
        return found;
    ratiod_sum objective = objective_sum(problem);
    estimate own = evaluate_sum(&t->at, &objective);
    t->near_pole = is_near_a_pole(&t->at);
    if (t->near_pole && (found.verdict = judge_constraints(t, POINT_FEASIBLE)) != POINT_FEASIBLE)
        return found;
    if (!ball_is_finite(own.value))
        found.verdict = t->at.out_of_range ? POINT_IN_DOUBT : POINT_UNDEFINED;
    else if (is_beyond_30_digits(own) || jump_is_bought(&t->at))
        found.verdict = POINT_IN_DOUBT;
    else if (t->missed && exploits_a_pole(&t->at, t->misses))
        found.verdict = POINT_UNDEFINED;
    else
        found = (judgement){POINT_FEASIBLE,
                            problem->sense == RATIOD_MAXIMIZE ? -own.value.high : own.value.high,
                            own.rough_radius, t->leans, t->at.out_of_range};
    return found;
}

static bool within_bounds(const ratiod_problem *problem, const double *x) {
    for (int j = 0; j < problem->variable_count; j++) {
        const ratiod_variable *variable = &problem->variables[j];
        if (!(isfinite(x[j]) && interval_holds(variable_range(variable), x[j])) ||
            (variable->type != RATIOD_CONTINUOUS && x[j] != round(x[j])))
            return false;
    }
    return true;
}

judgement judge_on_problem(const ratiod_problem *problem, const double *stated) {
    if (!within_bounds(problem, stated))
        return REFUSED;
    size_t width = (size_t)problem_width(problem) + 1;
    double *room = calloc(2 * width + (size_t)problem->constraint_count, sizeof *room);
    ball *defined = malloc(((size_t)problem->definition_count + 1) * sizeof *defined);
    judgement found = {.verdict = POINT_IN_DOUBT, .value = HUGE_VAL};
    if (room && defined)
        found = judge_trial(&(trial){.problem = problem,
                                     .x = stated,
                                     .at_units = room,
                                     .within_bounds = room + width,
                                     .misses = room + 2 * width},
                            defined);
    free(room);
    free(defined);
    return found;
}
