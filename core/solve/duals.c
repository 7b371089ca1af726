/* A point may be within the gap and yet far from stationary. It is then polished first. */
#include "solve/duals.h"

#include "local/local.h"
#include "model/tolerances.h"
#include "search/judge.h"
#include "solve/multipliers.h"
#include "solve/snap.h"
#include "solve/tangent_sizes.h"
#include "support/vector.h"

#include <string.h>

/* To better an estimate, and to get one at all. */
enum { POLISH_WORK = 20000000, RESCUE_WORK = 2000000000 };

typedef struct {
    double *duals, *reduced_costs, *shares;
    double error; /* as a share of the slopes' terms; infinite if there is no estimate */
    bool is_fit;  /* to be given */
} estimate_of_duals;

static bool has_limits(const ratiod_problem *problem) {
    for (int j = 0; j < problem->variable_count; j++) {
        const ratiod_variable *v = &problem->variables[j];
        if (v->type == RATIOD_CONTINUOUS && (isfinite(v->lower) || isfinite(v->upper)))
            return true;
    }
    return problem->constraint_count > 0;
}

/* Every rate is zero where nothing binds. Where every slope vanishes, only the gap is a measure. */
static estimate_of_duals estimate_at(solver *s, const double *x, arena *memory) {
    const ratiod_problem *problem = s->watch.problem;
    int arguments = problem_argument_count(problem);
    estimate_of_duals found = {.shares = ARENA_NEW(memory, double, arguments + 1),
                               .duals = ARENA_NEW(memory, double, problem->constraint_count + 1),
                               .reduced_costs =
                                   ARENA_NEW(memory, double, problem->variable_count + 1)};
    found.is_fit = !memory->failed;
    if (memory->failed || !has_limits(problem))
        return found;
    tangent t;
    stationarity left = tangent_open(&t, problem, x, monitor_interrupt(&s->watch))
                            ? fit_multipliers(&t, s->multipliers, found.duals, found.reduced_costs)
                            : NOT_STATIONARY;
    if (t.shares)
        dense_copy(arguments, t.shares, found.shares);
    found.error = left.share;
    found.is_fit = t.is_free || left.share <= NEARLY_STATIONARY_SHARE ||
                   left.gain <= monitor_tolerance(&s->watch, s->watch.best.value);
    tangent_free(&t);
    return found;
}

typedef struct {
    monitor *watch;
    local_solver *local;
    int64_t most_work;
} polishing;

static bool is_over(void *context) {
    polishing *p = context;
    return monitor_poll(p->watch) || (p->local && local_work(p->local) > p->most_work);
}

/* Leaves a local minimum beside the solution in s->stated. False if it is not within the gap. */
static bool polish(solver *s, int64_t most_work) {
    const ratiod_problem *problem = s->watch.problem;
    int n = problem->variable_count, width = problem_width(problem);
    double *lower = ARENA_NEW(&s->memory, double, width + 1);
    double *upper = ARENA_NEW(&s->memory, double, width + 1);
    double *x = ARENA_NEW(&s->memory, double, width + 1);
    if (s->memory.failed)
        return false;
    const double *best = s->watch.best.point;
    tangent_widest_sizes(problem, best, 0, x);
    for (int j = 0; j < width; j++) {
        double reach = j < n && best[j] != 0 ? lesser(x[j], 1e3 * fabs(best[j])) : x[j];
        lower[j] = j < n ? greater(best[j] - reach, problem->variables[j].lower) : -HUGE_VAL;
        upper[j] = j < n ? lesser(best[j] + reach, problem->variables[j].upper) : HUGE_VAL;
    }
    model m;
    polishing p = {.watch = &s->watch, .most_work = most_work};
    if (model_build(&m, problem, lower, upper, monitor_interrupt(&s->watch))) {
        memset(m.integer, false, (size_t)n); /* they are fixed */
        m.integer_count = 0;
        p.local = local_create(&m, (interrupt){is_over, &p});
    }
    bool found = p.local != NULL;
    if (found) {
        s->watch.wants_exact_point = s->watch.has_exact_point;
        point_to_model(&m, best, x);
        found =
            local_solve(p.local, x) &&
            monitor_gap_is_closed(&s->watch, judge_point(&m, &s->watch, x).value, s->watch.bound);
        point_to_stated(&m, x, s->stated);
    }
    local_free(p.local);
    model_free(&m);
    return found;
}

void find_duals(solver *s, ratiod_run *run) {
    estimate_of_duals found = estimate_at(s, s->watch.best.point, &run->memory);
    if (found.error > STATIONARY_SHARE && isfinite(found.error) &&
        polish(s, found.is_fit ? POLISH_WORK : RESCUE_WORK)) {
        estimate_of_duals polished = estimate_at(s, s->stated, &run->memory);
        if (polished.is_fit && (!found.is_fit || polished.error < found.error))
            found = polished;
        snap_solution(s);
    }
    if (found.is_fit && !s->watch.stopped) {
        run->duals = found.duals;
        run->reduced_costs = found.reduced_costs;
        run->argument_shares = found.shares;
    }
}
