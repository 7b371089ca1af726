/* For any multipliers y, c.x = y.(Ax) + r.x with r = c - A'y, and each part is bounded by a side or
 * an end. Along an endless edge of best points r must be exactly zero, which no margin can show.
 * So an LP's multipliers are corrected in balls, on the numbers as typed, until those
 * r cancel. The bound is then summed afresh. */
#include "presolve/domain/exact_dual.h"

#include "model/range.h"
#include "presolve/domain/polytope.h"
#include "presolve/rewrite/terms.h"

static const double most_steps = 5e6, nearly_zero = 1e-7, cancelled = 1e-26;

typedef struct {
    arena memory;
    const ratiod_problem *problem;
    const box *b;
    int n, count;
    linear_row *rows; /* as typed, with their constants; in the end only those that bind */
    affine costs;
    ball *multipliers, *reduced;
    double *sizes; /* of the terms of each reduced cost */
} dual;

static affine in_variables(affine f, int n) {
    while (f.count > 0 && f.index[f.count - 1] >= n)
        f.count--;
    return f;
}

static void read_problem(dual *d, const ratiod_problem *problem) {
    term_sum terms = {.memory = &d->memory, .problem = problem};
    for (const ratiod_constraint *c = problem->constraints;
         c < problem->constraints + problem->constraint_count; c++) {
        if (c->ratio_count > 0)
            continue;
        terms_add_affine(&terms, &c->linear, ball_exact(1));
        affine f = terms_take(&terms).linear;
        if (in_variables(f, d->n).count == f.count)
            d->rows[d->count++] = (linear_row){f, c->lower, c->upper};
    }
    ratiod_sum objective = objective_sum(problem);
    terms_add_polynomial(&terms, &objective,
                         ball_exact(problem->sense == RATIOD_MINIMIZE ? 1 : -1));
    d->costs = in_variables(terms_take(&terms).linear, d->n);
    d->memory.failed |= terms.spoilt;
    terms_free(&terms);
}

/* Keeps the rows that have multipliers. */
static bool solve_roughly(dual *d, interrupt stop) {
    lp *program = polytope_create(d->n, d->rows, d->count, d->b, stop);
    if (!program)
        return false;
    for (int i = 0; i < d->count; i++)
        lp_set_sides(program, i, d->rows[i].lower - d->rows[i].f.constant,
                     d->rows[i].upper - d->rows[i].f.constant);
    lp_set_objective(program, d->costs.count, d->costs.index, d->costs.value);
    const lp_solution *solution = lp_solve(program, HUGE_VAL);
    bool solved = solution->status == LP_OPTIMAL;
    int kept = 0;
    for (int i = 0; i < d->count && solved; i++)
        if (solution->multipliers[i] != 0) {
            d->rows[kept] = d->rows[i];
            d->multipliers[kept++] = ball_exact(solution->multipliers[i]);
        }
    d->count = kept;
    lp_free(program);
    return solved;
}

/* Any multipliers give a bound, so theirs need no radius. */
static ball centre_of(ball a) {
    return (ball){.high = a.high, .low = a.low};
}

static void price(dual *d) {
    for (int j = 0; j < d->n; j++) {
        d->reduced[j] = (ball){0};
        d->sizes[j] = 0;
    }
    for (int i = 0; i <= d->count; i++) {
        const affine *f = i < d->count ? &d->rows[i].f : &d->costs;
        ball weight = i < d->count ? ball_negate(d->multipliers[i]) : ball_exact(1);
        for (int k = 0; k < f->count; k++) {
            ball term = ball_multiply(problem_number(d->problem, f->value[k]), weight);
            d->reduced[f->index[k]] = ball_add(d->reduced[f->index[k]], term);
            d->sizes[f->index[k]] += fabs(term.high);
        }
    }
}

/* Gauss-Jordan elimination of `height` equations, each with its right side last. Adds a solution of
 * the independent ones to the multipliers. */
static void add_solution(dual *d, ball *system, int height, int *pivots) {
    int length = d->count + 1;
    for (int e = 0; e < height; e++) {
        ball *row = system + e * length;
        int p = 0;
        for (int i = 1; i < d->count; i++)
            p = fabs(row[i].high) > fabs(row[p].high) ? i : p;
        pivots[e] = fabs(row[p].high) > 1e-18 ? p : -1;
        for (ball *other = system; pivots[e] >= 0 && other < system + height * length;
             other += length) {
            ball factor = other == row ? (ball){0} : ball_divide(other[p], row[p]);
            for (int i = 0; i < length && factor.high != 0; i++)
                other[i] = centre_of(ball_subtract(other[i], ball_multiply(factor, row[i])));
        }
    }
    for (int e = 0; e < height; e++) {
        if (pivots[e] < 0)
            continue;
        ball *own = &d->multipliers[pivots[e]];
        ball change = ball_divide(system[e * length + d->count], system[e * length + pivots[e]]);
        *own = centre_of(ball_add(*own, ball_multiply(*own, change)));
    }
}

/* The unknowns are the multipliers' relative changes, so every equation is of order 1. */
static void correct(dual *d) {
    int *place = ARENA_NEW(&d->memory, int, d->n), height = 0, length = d->count + 1;
    for (int j = 0; place && j < d->n; j++)
        place[j] = !interval_is_finite(box_side(d->b, j)) &&
                           fabs(d->reduced[j].high) < nearly_zero * d->sizes[j]
                       ? height++
                       : -1;
    if (!place || d->count == 0 || (double)height * height * length > most_steps)
        return;
    ball *system = ARENA_NEW(&d->memory, ball, height * length + 1);
    int *pivots = ARENA_NEW(&d->memory, int, height + 1);
    if (!system || !pivots)
        return;
    for (int i = 0; i < d->count; i++)
        for (int k = 0; k < d->rows[i].f.count; k++) {
            int j = d->rows[i].f.index[k];
            if (place[j] < 0)
                continue;
            ball size = ball_exact(d->sizes[j]),
                 a = problem_number(d->problem, d->rows[i].f.value[k]);
            system[place[j] * length + i] = ball_divide(ball_multiply(d->multipliers[i], a), size);
            system[place[j] * length + d->count] = ball_divide(d->reduced[j], size);
        }
    add_solution(d, system, height, pivots);
    price(d);
}

static double linear_bound(const dual *d) {
    interval_sum total = {0};
    for (int i = 0; i < d->count; i++) {
        const linear_row *row = &d->rows[i];
        double y = d->multipliers[i].high;
        interval_add(&total, interval_scale((interval){row->lower, row->upper}, y));
        interval_add(&total, interval_scale((interval){y, y}, -row->f.constant));
    }
    for (int j = 0; j < d->n; j++)
        if (fabs(d->reduced[j].high) > cancelled * d->sizes[j])
            interval_add(&total, interval_scale(box_side(d->b, j), d->reduced[j].high));
    return interval_total(&total).lower;
}

/* The model's linear part may have more in it, from products with a constant factor. */
static bool costs_agree(const affine *typed, const affine *built) {
    for (int k = 0; k < typed->count && k < built->count; k++)
        if (typed->index[k] != built->index[k] ||
            fabs(typed->value[k] - built->value[k]) > 4 * DBL_EPSILON * fabs(typed->value[k]))
            return false;
    return typed->count == built->count;
}

double exact_dual_bound(const model *m, const box *b, interrupt stop) {
    ratio_sum rest = m->objective;
    affine *linear = &rest.polynomial.linear;
    affine built = in_variables(*linear, m->n);
    int own = built.count, rows = m->problem->constraint_count;
    if (own == 0 || rows == 0)
        return -HUGE_VAL;
    *linear =
        (affine){linear->count - own, linear->index + own, linear->value + own, linear->constant};
    interval others = ratio_sum_range(&rest, b->lower, b->upper);
    dual d = {.problem = m->problem, .b = b, .n = m->n};
    d.rows = ARENA_NEW(&d.memory, linear_row, rows);
    d.multipliers = ARENA_NEW(&d.memory, ball, rows);
    d.reduced = ARENA_NEW(&d.memory, ball, m->n);
    d.sizes = ARENA_NEW(&d.memory, double, m->n);
    double bound = -HUGE_VAL;
    if (isfinite(others.lower) && !d.memory.failed)
        read_problem(&d, m->problem);
    if (d.count > 0 && costs_agree(&d.costs, &built) && !d.memory.failed &&
        solve_roughly(&d, stop)) {
        price(&d);
        correct(&d);
        bound = interval_plus((interval){linear_bound(&d), HUGE_VAL}, others).lower;
    }
    arena_free(&d.memory);
    return bound;
}
