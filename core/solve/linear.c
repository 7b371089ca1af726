/* Where D > 0, N/D >= t at every feasible point if the least of N - tD is not negative.
 * Dinkelbach's iteration sets t just below the ratio at the last vertex, until no vertex is better.
 * A linear objective needs one solve.
 *
 * The bound comes from the multipliers. A variable with no bound is no obstacle if its reduced cost
 * has a certain sign, or can be made exactly zero by a small change of them. Failing both, they are
 * refined on the numbers as typed. */
#include "solve/linear.h"

#include "model/cross_multiply.h"
#include "model/problem.h"
#include "model/range.h"
#include "model/shape.h"
#include "presolve/domain/exact_dual.h"
#include "presolve/domain/polytope.h"
#include "presolve/domain/propagate.h"
#include "solve/convex.h"
#include "solve/open.h"

#include <string.h>

enum { MOST_LEVELS = 60, HALF_STEPS = 4, ATTEMPTS = 4 };
/* In so few variables the search finds a plainer point of a program with no limit. */
enum { FEW_VARIABLES = 64 };

/* How far below the ratio t is, as a share of the gap that is allowed, at first and afterwards. */
static const double narrow_share = 1e-3, wide_share = 0.8;
/* Work for each entry: what the simplex method does before the interior-point method has a turn,
 * and the most that a step of that may take. */
static const double head_start = 2500, least_head_start = 3e8, most_step_work = 100;
enum { ENTRIES_A_ROW = 5 };

typedef struct {
    solver *s;
    subproblem *p;
    const model *m; /* the stated one, with rows for its constraints */
    lp *program;
    affine top, bottom; /* the bottom of a linear objective has no terms */
    double level;
    bool has_vertex; /* a best one, to the tolerances of this attempt */
    int *columns;
    double *costs, *doubts;
    double *best; /* the vertex to give if the solve is stopped */
    double entries, interior_bound;
    bool has_made_way;
} fraction;

static const affine nothing = {0};

/* But for its constraints. */
static bool is_linear(const model *m) {
    const ratio_sum *f = &m->objective;
    if (m->integer_count + m->definition_count > 0 || m->row_count + m->constraint_count == 0)
        return false;
    if (f->count == 0)
        return quadratic_is_affine(&f->polynomial);
    return f->count == 1 && quadratic_is_constant(&f->polynomial) &&
           quadratic_is_affine(&f->ratios->numerator) &&
           quadratic_is_affine(&f->ratios->denominator);
}

static void add_costs(fraction *f, const affine *terms, double weight) {
    for (int k = 0; k < terms->count; k++) {
        f->costs[terms->index[k]] += weight * terms->value[k];
        f->doubts[terms->index[k]] += rounding_share(0) * fabs(weight * terms->value[k]);
    }
}

static const lp_solution *solve_level(fraction *f) {
    int n = f->p->stated.n;
    memset(f->costs, 0, (size_t)n * sizeof *f->costs);
    memset(f->doubts, 0, (size_t)n * sizeof *f->doubts);
    add_costs(f, &f->top, 1);
    add_costs(f, &f->bottom, -f->level);
    lp_set_objective(f->program, n, f->columns, f->costs);
    return lp_solve(f->program, HUGE_VAL);
}

static double with_constants(const fraction *f, double least) {
    double top = f->top.constant, bottom = -f->level * f->bottom.constant;
    interval both = interval_plus((interval){top, top}, (interval){bottom, bottom});
    return interval_plus((interval){least, HUGE_VAL}, both).lower;
}

static double bound_from(fraction *f, const lp_solution *solved) {
    const lp_solution *proof = lp_prove(f->program, solved->multipliers, f->doubts);
    return proof->leak == 0 ? with_constants(f, proof->bound) : -HUGE_VAL;
}

/* A bound on top - level * bottom, which has just been solved for. It tries no further than is
 * `enough`. */
static double prove_level(fraction *f, const lp_solution *solved, double enough) {
    if (solved->leak > 0)
        solved = lp_solve_tilted(f->program);
    double bound = solved->status == LP_OPTIMAL ? bound_from(f, solved) : -HUGE_VAL;
    if (bound >= enough || lp_solve(f->program, HUGE_VAL)->status != LP_OPTIMAL)
        return bound;
    double exact = exact_dual_prove(f->m, &f->p->region, f->program, &f->top, f->level, &f->bottom,
                                    monitor_interrupt(&f->s->watch));
    return greater(with_constants(f, exact), bound);
}

/* At a degenerate vertex, finding them again could take as long as the solve. */
static void keep_multipliers(fraction *f, const lp_solution *solved) {
    solver *s = f->s;
    const model *m = &f->p->stated;
    double bottom = m->objective.count > 0 ? affine_at(&f->bottom, solved->x) : 1;
    double *own = ARENA_NEW(&f->p->memory, double, m->problem->constraint_count + 1);
    s->multipliers = ARENA_NEW(&s->memory, double, s->watch.problem->constraint_count + 1);
    for (int i = 0; own && i < m->problem->constraint_count; i++)
        own[i] = NAN;
    for (int i = 0; own && i < m->row_count; i++)
        own[m->row_sources[i]] = solved->multipliers[i] * m->rows[i].typed_factor / bottom;
    if (!own || !s->multipliers || !problem_trace_multipliers(m->problem, own, s->multipliers))
        s->multipliers = NULL;
}

static void offer(fraction *f, const lp_solution *solved) {
    f->has_vertex = true;
    if (f->s->watch.run)
        keep_multipliers(f, solved);
    solver_try(f->s, f->p, &f->p->stated, solved->x);
}

/* The best points in two boxes, one twice the other, lie along a ray that may prove no limit. */
static void follow_ray(fraction *f, const double *vertex) {
    solver *s = f->s;
    subproblem *p = f->p;
    double reach = 1, values[2];
    for (int j = 0; j < p->stated.n; j++)
        reach = greater(fabs(vertex[j]), reach);
    solver_try(s, p, &p->stated, vertex);
    for (int k = 0; k < 2; k++) {
        double radius = ldexp(power_of_two_above(reach), 3 + k);
        for (int j = 0; j < p->stated.n; j++) {
            p->trial.lower[j] = isfinite(p->region.lower[j]) ? p->region.lower[j] : -radius;
            p->trial.upper[j] = isfinite(p->region.upper[j]) ? p->region.upper[j] : radius;
        }
        lp_set_bounds(f->program, p->trial.lower, p->trial.upper);
        const lp_solution *solved = lp_solve(f->program, HUGE_VAL);
        if (solved->status != LP_OPTIMAL)
            return;
        solver_try(s, p, &p->stated, solved->x);
        solver_note_ordinary(s);
        values[k] = solved->value;
    }
    if (s->best.has_point && values[1] < values[0] - monitor_tolerance(&s->watch, values[0])) {
        blame_open_variable(s, p, p->region.lower, p->region.upper);
        solver_finish(s, RATIOD_UNBOUNDED_REGION);
    }
}

static double solve_program(fraction *f) {
    const lp_solution *solved = solve_level(f);
    if (solved->status == LP_UNBOUNDED && f->p->stated.n > FEW_VARIABLES) {
        follow_ray(f, solved->x);
        return -HUGE_VAL;
    }
    if (solved->status != LP_OPTIMAL)
        return solved->status == LP_INFEASIBLE ? HUGE_VAL : -HUGE_VAL;
    offer(f, solved);
    double value = solved->value + f->top.constant;
    return prove_level(f, solved, value - wide_share * monitor_tolerance(&f->s->watch, value));
}

/* Far out, a level above the ratio's limit leaves no least value. The level then falls by ever
 * longer steps, and is kept between the last that had one and the last that had none. */
static double solve_ratio(fraction *f, double share) {
    double constant = f->p->stated.objective.polynomial.linear.constant;
    double best = HUGE_VAL, bounded = -HUGE_VAL, unbounded = HUGE_VAL;
    for (int round = 0; round < MOST_LEVELS; round++) {
        const lp_solution *solved = solve_level(f);
        if (solved->status == LP_UNBOUNDED) {
            unbounded = f->level;
            f->level = isfinite(bounded) ? (bounded + unbounded) / 2
                                         : f->level - (1 + fabs(f->level)) * ldexp(1, round);
            continue;
        }
        if (isfinite(best) && solver_has_ended(f->s, true))
            solver_try(f->s, f->p, &f->p->stated, f->best);
        if (solved->status != LP_OPTIMAL)
            return solved->status == LP_INFEASIBLE ? HUGE_VAL : -HUGE_VAL;
        double bottom = affine_at(&f->bottom, solved->x),
               value = affine_at(&f->top, solved->x) / bottom;
        if (!(bottom > 0 && isfinite(value)))
            break;
        double margin = share * monitor_tolerance(&f->s->watch, value + constant);
        if (value - f->level >= margin / 2 && value - f->level <= 1.1 * margin) {
            offer(f, solved);
            interval found = {prove_level(f, solved, 0) >= 0 ? f->level : -HUGE_VAL, HUGE_VAL};
            return interval_plus(found, (interval){constant, constant}).lower;
        }
        if (value < best)
            memcpy(f->best, solved->x, (size_t)f->p->stated.n * sizeof *f->best);
        best = lesser(value, best);
        bounded = f->level;
        f->level = best - margin < unbounded ? best - margin : (bounded + unbounded) / 2;
        /* A whole step from far below overshoots, and each pivot beyond must be undone. */
        if (round < HALF_STEPS && value - bounded > 0.1 * fabs(value))
            f->level = (bounded + f->level) / 2;
        if (f->level == bounded)
            break;
    }
    return -HUGE_VAL;
}

static affine negated(subproblem *p, affine f) {
    double *values = ARENA_NEW(&p->memory, double, f.count + 1);
    for (int k = 0; values && k < f.count; k++)
        values[k] = -f.value[k];
    return (affine){values ? f.count : 0, f.index, values, -f.constant};
}

/* Whether the bottom is proven not to be negative. */
static bool is_upright(const fraction *f, bool by_rows) {
    if (!by_rows)
        return affine_range(&f->bottom, f->p->region.lower, f->p->region.upper).lower >= 0;
    fraction alone = *f;
    alone.top = f->bottom;
    alone.bottom = nothing;
    const lp_solution *solved = solve_level(&alone);
    return solved->status == LP_INFEASIBLE ||
           (solved->status == LP_OPTIMAL && solved->value + alone.top.constant > 0 &&
            prove_level(&alone, solved, 0) >= 0);
}

static bool take_ratio(fraction *f, const ratio *r) {
    affine tops[] = {r->numerator.linear, negated(f->p, r->numerator.linear)};
    affine bottoms[] = {r->denominator.linear, negated(f->p, r->denominator.linear)};
    for (int way = 0; way < 4 && !f->p->memory.failed; way++) {
        f->top = tops[way % 2];
        f->bottom = bottoms[way % 2];
        if (is_upright(f, way >= 2))
            return true;
    }
    return false;
}

/* A further attempt, with narrower tolerances, may mend the point or the bound. */
static double solve_fraction(fraction *f) {
    solver *s = f->s;
    const ratio_sum *objective = &f->p->stated.objective;
    if (objective->count > 0 && !take_ratio(f, objective->ratios))
        return -HUGE_VAL;
    double bound = -HUGE_VAL;
    for (int attempt = 0; attempt < ATTEMPTS && !solver_has_ended(s, true); attempt++) {
        if (attempt > 0)
            lp_sharpen(f->program);
        f->has_vertex = false;
        double found = objective->count > 0
                           ? solve_ratio(f, attempt > 0 ? wide_share : narrow_share)
                           : solve_program(f);
        bound = greater(found, bound);
        if (!f->has_vertex || (solver_is_closed_by(s, bound) && s->watch.has_exact_point))
            break;
    }
    return bound;
}

/* A plain contradiction could take the simplex method many pivots to reach. */
static bool is_plainly_empty(solver *s, subproblem *p) {
    box_copy(&p->trial, &p->region, p->stated.width);
    propagate_once(network_of_rows(&p->stated), &p->trial, HUGE_VAL, 2,
                   monitor_interrupt(&s->watch));
    return p->trial.empty;
}

static bool is_over(void *context) {
    fraction *f = context;
    if (!f->has_made_way && f->program &&
        (double)lp_work(f->program) > least_head_start + head_start * f->entries) {
        f->has_made_way = true;
        f->interior_bound = solve_convex(f->s, f->p, most_step_work * f->entries);
    }
    return monitor_poll(&f->s->watch) || solver_is_closed_by(f->s, f->interior_bound);
}

static double solve_over_rows(solver *s, subproblem *p, const model *m) {
    if (is_plainly_empty(s, p))
        return HUGE_VAL;
    fraction f = {.s = s,
                  .p = p,
                  .m = m,
                  .interior_bound = -HUGE_VAL,
                  .top = m->objective.polynomial.linear,
                  .columns = ARENA_NEW(&p->memory, int, m->n),
                  .costs = ARENA_NEW(&p->memory, double, m->n),
                  .best = ARENA_NEW(&p->memory, double, m->n),
                  .doubts = ARENA_NEW(&p->memory, double, m->n)};
    for (int i = 0; i < m->row_count; i++)
        f.entries += m->rows[i].f.count + ENTRIES_A_ROW;
    f.program = polytope_create_balanced(m, &p->region, (interrupt){is_over, &f});
    double bound = -HUGE_VAL;
    if (!solver_has_ended(s, f.program && !p->memory.failed)) {
        for (int j = 0; j < m->n; j++)
            f.columns[j] = j;
        bound = solve_fraction(&f);
        bound = greater(f.interior_bound, bound);
    }
    lp_free(f.program);
    monitor_record_bound(&s->watch, bound);
    solver_has_ended(s, true);
    return bound;
}

double solve_linear(solver *s, subproblem *p) {
    if (!s->steps.rewrites || p->region.empty || !is_linear(&p->stated))
        return -HUGE_VAL;
    model crossed;
    bool has_only_rows = cross_multiply_view(&p->stated, &crossed) &&
                         crossed.constraint_count == 0 && crossed.row_count > 0;
    double bound = has_only_rows ? solve_over_rows(s, p, &crossed) : -HUGE_VAL;
    model_free(&crossed);
    return bound;
}
