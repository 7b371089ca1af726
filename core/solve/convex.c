#include "solve/convex.h"

#include "convex/objective.h"

#include "presolve/domain/propagate.h"
#include "presolve/domain/region.h"
#include "solve/few_ratios.h"

#include <string.h>

enum { PASSES = 4, MOST_TIGHTENINGS = 2, MOST_TO_FOLLOW = 64 };
/* In smaller models the search is as quick. */
enum { LEAST_SIZE = 30, LARGE = 200 };
enum { MANY_ROWS = 90, SPARSE_COLUMN = 20, FEW_RATIOS = 5, VAST = 5000 };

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

static void offer_points(convex_run *run, double bound) {
    for (int snap = 1; snap >= 0 && !solver_is_closed_by(run->s, bound); snap--)
        if (interior_polish(&run->method.solver.ip, snap, run->x, NULL))
            solver_try(run->s, run->p, &run->m, run->x);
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
    if (run->m.integer_count > 0)
        return bound;
    for (int round = 0; bound < HUGE_VAL && run->method.solver.started && !watch->stopped;
         round++) {
        offer_points(run, bound);
        if (solver_is_closed_by(run->s, bound) || !answer.converged || bound == -HUGE_VAL ||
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

/* Among the points whose objective is at most the ceiling. Sets whether it got as far as a point.
 */
static double solve_below(solver *s, subproblem *p, double ceiling, double most_step_work,
                          bool *converged) {
    workforce crew = {monitor_interrupt(&s->watch), s->watch.options->threads};
    box_copy(&p->trial, &p->region, p->stated.width);
    propagate_once(network_of_model(&p->stated), &p->trial, ceiling, PASSES, crew.stop);
    if (p->trial.empty)
        return -HUGE_VAL;
    convex_run run = {
        .s = s, .p = p, .m = p->stated, .x = ARENA_NEW(&p->memory, double, p->stated.width + 1)};
    run.m.lower = p->trial.lower;
    run.m.upper = p->trial.upper;
    double bound = -HUGE_VAL;
    if (run.x && convex_form_build(&run.form, &run.m, p->stated.lower, p->stated.upper, crew) &&
        certificate_init(&run.proofs, &run.form, crew.stop) &&
        sieve_init(&run.method, &run.proofs,
                   (convex_limits){s->watch.options->rel_gap, most_step_work, crew}))
        bound = convex_is_direct(&run.form) ? solve_directly(&run) : solve_by_outcomes(&run);
    *converged = run.converged;
    sieve_free(&run.method);
    certificate_free(&run.proofs);
    convex_form_free(&run.form);
    return bound;
}

/* Where no finite box kept the proof from closing, the point's value may give one. */
double solve_convex(solver *s, subproblem *p, double most_step_work) {
    if (!is_worth_trying(&p->stated) || p->region.empty)
        return -HUGE_VAL;
    bool converged = false;
    double bound = solve_below(s, p, HUGE_VAL, most_step_work, &converged), value = s->best.value;
    bool is_open = region_open_variable(&p->stated, &p->trial) >= 0;
    if (converged && is_open && isfinite(value) && !solver_is_closed_by(s, bound)) {
        double ceiling = value + 0.1 * fabs(value) + monitor_tolerance(&s->watch, value);
        bound =
            greater(lesser(solve_below(s, p, ceiling, most_step_work, &converged), ceiling), bound);
    }
    s->end.went_far = is_open && p->stated.n <= MOST_TO_FOLLOW;
    return bound;
}
