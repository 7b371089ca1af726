#include "solve/convex.h"

#include "convex/dive.h"
#include "convex/objective.h"

#include "presolve/domain/propagate.h"
#include "presolve/domain/region.h"
#include "solve/few_ratios.h"

#include <string.h>

enum { PASSES = 4, MOST_TIGHTENINGS = 2, MOST_TO_FOLLOW = 64 };
/* In smaller models the search is as quick. */
enum { LEAST_SIZE = 30, LARGE = 200 };
enum { MANY_ROWS = 90, SPARSE_COLUMN = 20, FEW_RATIOS = 5, VAST = 5000 };

static const double least_vast = 1e3;

typedef struct {
    solver *s;
    subproblem *p;
    model m;
    convex_form form;
    certificate proofs;
    sieve method;
    double *x;
    bool converged;
} convex_run;

/* A point that leans on the tolerance would cost a second pass. */
static bool is_settled(const convex_run *run, double bound) {
    return solver_is_closed_by(run->s, bound) && run->s->watch.has_exact_point;
}

static void offer_points(convex_run *run, double bound) {
    for (int snap = 1; snap >= 0 && !is_settled(run, bound); snap--)
        if (interior_polish(&run->method.solver.ip, snap, run->x, NULL))
            solver_try(run->s, run->p, &run->m, run->x);
    if (run->method.solver.passed_value < HUGE_VAL && !solver_is_closed_by(run->s, bound))
        solver_try(run->s, run->p, &run->m, run->method.solver.passed);
}

static double solve_directly(convex_run *run) {
    monitor *watch = &run->s->watch;
    convex_aim aim;
    if (!convex_aim_at_objective(&run->form, &run->method, &aim))
        return -HUGE_VAL;
    aim.rel_gap = lesser(watch->options->rel_gap, 1e-6);
    aim.abs_gap = lesser(monitor_tolerance(watch, 0), watch->abs_gap) *
                  (isnan(watch->options->abs_gap) ? 1e-3 : 1);
    convex_answer answer = sieve_minimise(&run->method, &aim, NULL, NULL);
    double bound = answer.bound;
    run->converged = answer.converged;
    if (run->m.integer_count > 0) {
        /* With many functions, the search will be long in reaching its own first dive. */
        if (answer.converged && run->m.definition_count >= LARGE &&
            convex_dive_once(&run->method, aim, run->x))
            solver_try(run->s, run->p, &run->m, run->x);
        return bound;
    }
    for (int round = 0; bound < HUGE_VAL && run->method.solver.started && !watch->stopped;
         round++) {
        offer_points(run, bound);
        if (is_settled(run, bound) || !answer.converged || bound == -HUGE_VAL ||
            round == MOST_TIGHTENINGS)
            break;
        aim.abs_gap /= 30;
        aim.rel_gap /= 30;
        answer = convex_continue(&run->method.solver, &aim);
        bound = greater(answer.bound, bound);
    }
    return bound;
}

/* The lifted bound is quicker where its LPs have few binding rows, and with more ratios, unless the
 * model is so large that its root would never end. */
static bool suits_outcomes(const model *m, int ratios) {
    double entries = 0;
    for (int i = 0; i < m->row_count; i++)
        entries += m->rows[i].f.count;
    bool is_sparse = m->row_count >= MANY_ROWS && entries <= SPARSE_COLUMN * (double)m->n;
    return m->integer_count == 0 && m->width >= LARGE &&
           (is_sparse || m->definition_count >= LARGE) && (ratios <= FEW_RATIOS || m->n >= VAST);
}

static double solve_by_outcomes(convex_run *run) {
    sieve *method = &run->method;
    memset(method->is_free, true, (size_t)method->count);
    return suits_outcomes(&run->m, run->form.ratio_count) && sieve_open(method, NULL, NULL)
               ? solve_few_ratios(run->s, run->p, &method->solver)
               : -HUGE_VAL;
}

static bool is_worth_trying(const model *m) {
    if (m->integer_count > 0) /* then it gives only a first bound */
        return m->n - m->integer_count >= LARGE && m->definition_count > 0;
    return m->width + m->row_count + m->constraint_count >= LEAST_SIZE;
}

/* One try. It bounds the points whose objective is at most the ceiling, with no regard for bounds
 * that are beyond `far`. */
typedef struct {
    double ceiling, far, most_step_work;
    bool converged; /* set: whether it got as far as a point */
    bool is_curved; /* set: whether it solved something other than an LP directly */
} attempt;

static void drop_far_ends(int count, double far, double *lower, double *upper) {
    for (int j = 0; j < count; j++) {
        lower[j] = lower[j] < -far ? -HUGE_VAL : lower[j];
        upper[j] = upper[j] > far ? HUGE_VAL : upper[j];
    }
}

/* With no limit on any sum, only the rows have anything to pass down. */
static void narrow(const model *m, box *b, double ceiling, interrupt stop) {
    bool has_limits = ceiling < HUGE_VAL;
    for (int i = 0; i < m->constraint_count; i++)
        has_limits |= !m->constraints[i].is_domain;
    for (int k = 0; k < m->definition_count; k++)
        has_limits |= unary_has_pole_at_zero(m->definitions[k].function);
    propagate_once(has_limits ? network_of_model(m) : network_of_rows(m), b, ceiling, PASSES, stop);
    if (!has_limits)
        box_narrow_definitions(b, m);
}

static double solve_once(solver *s, subproblem *p, attempt *a) {
    workforce crew = {monitor_interrupt(&s->watch), s->watch.options->threads};
    int n = p->stated.n;
    double *lower = ARENA_COPY(&p->memory, double, p->stated.lower, n);
    double *upper = ARENA_COPY(&p->memory, double, p->stated.upper, n);
    box_copy(&p->trial, &p->region, p->stated.width);
    narrow(&p->stated, &p->trial, a->ceiling, crew.stop);
    if (p->trial.empty || !lower || !upper)
        return -HUGE_VAL;
    drop_far_ends(p->stated.width, a->far, p->trial.lower, p->trial.upper);
    drop_far_ends(n, a->far, lower, upper);
    convex_run run = {
        .s = s, .p = p, .m = p->stated, .x = ARENA_NEW(&p->memory, double, p->stated.width + 1)};
    run.m.lower = p->trial.lower;
    run.m.upper = p->trial.upper;
    double bound = -HUGE_VAL;
    if (run.x && convex_form_build(&run.form, &run.m, lower, upper, crew) &&
        certificate_init(&run.proofs, &run.form, crew.stop) &&
        sieve_init(&run.method, &run.proofs,
                   (convex_limits){s->watch.options->rel_gap, a->most_step_work, crew})) {
        bool is_direct = convex_is_direct(&run.form);
        bound = is_direct ? solve_directly(&run) : solve_by_outcomes(&run);
        a->is_curved = is_direct && run.method.solver.started &&
                       run.method.solver.program.term_count + run.m.definition_count > 0;
    }
    a->converged = run.converged;
    sieve_free(&run.method);
    certificate_free(&run.proofs);
    convex_form_free(&run.form);
    return lesser(a->ceiling, bound);
}

/* Bounds such as 1e9 often stand for none. Returns the size beyond which they seem to, if any do.
 */
static double find_far(const model *m) {
    double largest = 0;
    for (int j = 0; j < m->n; j++) {
        largest = isfinite(m->lower[j]) ? greater(-m->lower[j], largest) : largest;
        largest = isfinite(m->upper[j]) ? greater(m->upper[j], largest) : largest;
    }
    return largest >= least_vast ? greater(largest / least_vast, least_vast / 2) : HUGE_VAL;
}

/* A vast box misleads the steps and swamps the proof, so the second try is without it. Where no
 * finite box kept the proof from closing, the point's value may give one. */
double solve_convex(solver *s, subproblem *p, double most_step_work) {
    if (!is_worth_trying(&p->stated) || p->region.empty)
        return -HUGE_VAL;
    attempt a = {.ceiling = HUGE_VAL, .far = HUGE_VAL, .most_step_work = most_step_work};
    double bound = solve_once(s, p, &a);
    bool is_open = region_open_variable(&p->stated, &p->trial) >= 0;
    attempt relaxed = {HUGE_VAL, find_far(&p->stated), .most_step_work = most_step_work};
    if (a.is_curved && isfinite(relaxed.far) && p->stated.integer_count == 0 &&
        !solver_is_closed_by(s, bound))
        bound = greater(solve_once(s, p, &relaxed), bound);
    double value = s->best.value;
    if (a.converged && is_open && isfinite(value) && !solver_is_closed_by(s, bound)) {
        a.ceiling = value + 0.1 * fabs(value) + monitor_tolerance(&s->watch, value);
        bound = greater(solve_once(s, p, &a), bound);
    }
    s->end.went_far = is_open && p->stated.n <= MOST_TO_FOLLOW;
    return bound;
}
