/* For any multipliers y, c.x = y.(Ax) + r.x with r = c - A'y, and each part is bounded by a side or
 * an end. Along an endless edge of best points r must be exactly zero, which no margin can show.
 * So the optimal basis's multipliers are refined in balls, on the numbers as typed, until those r
 * cancel. The bound is then summed afresh. */
#include "presolve/domain/exact_dual.h"

#include "model/problem.h"
#include "model/range.h"
#include "presolve/domain/polytope.h"

enum { MOST_STEPS = 7 };

static const double cancelled = 1e-26;
/* A multiplier below this share of the largest is what is left of a zero. */
static const double vanishing = 1e-22;

typedef struct {
    const model *m;
    ball *costs, *multipliers, *reduced;
    double *sizes; /* of the terms of each reduced cost */
    double *left, *change;
    paced_interrupt pace;
} dual;

static void add_costs(dual *d, const affine *f, double weight) {
    for (int k = 0; k < f->count; k++) {
        ball term = ball_multiply(problem_number(d->m->problem, f->value[k]), ball_exact(weight));
        d->costs[f->index[k]] = ball_add(d->costs[f->index[k]], term);
    }
}

static void price(dual *d) {
    const model *m = d->m;
    for (int j = 0; j < m->n; j++) {
        d->reduced[j] = d->costs[j];
        d->sizes[j] = fabs(d->costs[j].high);
    }
    for (int i = 0; i < m->row_count && !interrupted_after(&d->pace, m->rows[i].f.count, 10000);
         i++) {
        const affine *f = &m->rows[i].f;
        double factor = m->rows[i].typed_factor;
        ball weight = {.high = -factor * d->multipliers[i].high,
                       .low = -factor * d->multipliers[i].low};
        for (int k = 0; k < f->count && weight.high != 0; k++) {
            ball term = ball_multiply(problem_number(m->problem, f->value[k] / factor), weight);
            d->reduced[f->index[k]] = ball_add(d->reduced[f->index[k]], term);
            d->sizes[f->index[k]] += fabs(term.high);
        }
    }
}

static double reduced_cost(const dual *d, int j) {
    return fabs(d->reduced[j].high) > cancelled * d->sizes[j] ? d->reduced[j].high : 0;
}

static bool refine(dual *d, lp *program) {
    for (int j = 0; j < d->m->n; j++)
        d->left[j] = d->reduced[j].high;
    if (!lp_weigh_rows(program, d->left, d->change))
        return false;
    double largest = 0;
    for (int i = 0; i < d->m->row_count; i++) {
        d->multipliers[i] = ball_add(d->multipliers[i], ball_exact(d->change[i]));
        largest = greater(fabs(d->multipliers[i].high), largest);
    }
    for (ball *y = d->multipliers; y < d->multipliers + d->m->row_count; y++)
        *y = fabs(y->high) > vanishing * largest ? (ball){.high = y->high, .low = y->low}
                                                 : (ball){0};
    return true;
}

static double linear_bound(const dual *d, const box *b) {
    interval_sum total = {0};
    for (int i = 0; i < d->m->row_count; i++) {
        const linear_row *row = &d->m->rows[i];
        if (row->typed_factor == 0 && d->multipliers[i].high != 0)
            return -HUGE_VAL;
        interval_add(&total,
                     interval_scale((interval){row->lower, row->upper}, d->multipliers[i].high));
    }
    for (int j = 0; j < d->m->n; j++) {
        double end = fabs(d->reduced[j].high > 0 ? b->lower[j] : b->upper[j]);
        interval_add(&total, interval_scale(box_side(b, j), reduced_cost(d, j)));
        if (isfinite(end) && d->reduced[j].doubt > 0)
            interval_add(&total, interval_scale((interval){-end, end}, d->reduced[j].doubt));
    }
    return interval_total(&total).lower;
}

double exact_dual_prove(const model *m, const box *b, lp *program, const affine *top, double level,
                        const affine *bottom, interrupt stop) {
    arena memory = {0};
    dual d = {.m = m,
              .costs = ARENA_NEW(&memory, ball, m->n),
              .multipliers = ARENA_NEW(&memory, ball, m->row_count),
              .reduced = ARENA_NEW(&memory, ball, m->n),
              .sizes = ARENA_NEW(&memory, double, m->n),
              .left = ARENA_NEW(&memory, double, m->n),
              .change = ARENA_NEW(&memory, double, m->row_count),
              .pace = {.stop = stop}};
    double bound = -HUGE_VAL;
    if (!memory.failed) {
        add_costs(&d, top, 1);
        add_costs(&d, bottom, -level);
        price(&d);
    }
    for (int step = 0; step < MOST_STEPS && !(bound > -HUGE_VAL) && !memory.failed &&
                       !d.pace.stopped && refine(&d, program);
         step++) {
        price(&d);
        bound = d.pace.stopped ? -HUGE_VAL : greater(linear_bound(&d, b), -HUGE_VAL);
    }
    arena_free(&memory);
    return bound;
}

double exact_dual_bound(const model *m, const box *b, interrupt stop) {
    ratio_sum rest = m->objective;
    affine *linear = &rest.polynomial.linear, costs = *linear;
    while (costs.count > 0 && costs.index[costs.count - 1] >= m->n)
        costs.count--;
    if (costs.count == 0 || m->row_count == 0)
        return -HUGE_VAL;
    *linear = (affine){linear->count - costs.count, linear->index + costs.count,
                       linear->value + costs.count, linear->constant};
    interval others = ratio_sum_range(&rest, b->lower, b->upper);
    lp *program = isfinite(others.lower) ? polytope_create_balanced(m, b, stop) : NULL;
    if (!program)
        return -HUGE_VAL;
    lp_set_objective(program, costs.count, costs.index, costs.value);
    double least = lp_solve(program, HUGE_VAL)->status == LP_OPTIMAL
                       ? exact_dual_prove(m, b, program, &costs, 0, &(affine){0}, stop)
                       : -HUGE_VAL;
    lp_free(program);
    return interval_plus((interval){least, HUGE_VAL}, others).lower;
}
