/* The region is a near box around the best point, and charts that bring the rest to finite boxes.
 * The charts go first, as they tend to close at once, and the near search then reports true bounds.
 * Those that do not close get a longer search afterwards, with a better value to beat.
 *
 * A fit's bound takes infinite ends as they are, so it tries the whole region before that. */
#include "solve/open.h"

#include "bound/bounder.h"
#include "local/fit.h"
#include "presolve/domain/region.h"
#include "presolve/rewrite/chart.h"
#include "solve/boxed.h"
#include "solve/enclose.h"

enum {
    FEW_OPEN = 8,
    FIRST_NODES = 2000,
    LAST_NODES = 15000,
    THRIFT = 25,
    FIT_STARTS = 20,
    FIT_NODES = 60000
};

static const double near_reach = 16;

typedef struct {
    atlas map;
    int count;
    double *bounds; /* by chart */
    int64_t thrift; /* divides the budgets */
} far_part;

static bool open_far_part(solver *s, subproblem *p, far_part *far) {
    const model *m = &p->stated;
    double *radius = ARENA_NEW(&p->memory, double, m->n);
    *far = (far_part){.map = {m->problem, ARENA_COPY(&p->memory, double, p->region.lower, m->n),
                              ARENA_COPY(&p->memory, double, p->region.upper, m->n), radius}};
    if (p->memory.failed)
        return false;
    bool placed = s->best.has_point && problem_carry_point(m->problem, s->best.point, p->start);
    int open = 0;
    for (int j = 0; j < m->n; j++) {
        interval side = box_side(&p->region, j);
        if (interval_is_finite(side))
            continue;
        double origin = atlas_origin(&far->map, j);
        double size = greater(fabs(clamp(0, side.lower, side.upper)), fabs(origin));
        size = greater(placed ? fabs(p->start[j]) : 0, greater(size, 1));
        radius[j] = power_of_two_above(near_reach * size);
        p->region.lower[j] = greater(side.lower, origin - radius[j]);
        p->region.upper[j] = lesser(side.upper, origin + radius[j]);
        p->has_debug &= interval_holds(box_side(&p->region, j), p->debug_stated[j]);
        open++;
    }
    far->thrift = open > FEW_OPEN ? THRIFT : 1;
    far->count = atlas_chart_count(&far->map);
    far->bounds = ARENA_NEW(&p->memory, double, far->count);
    for (int k = 0; far->bounds && k < far->count; k++)
        far->bounds[k] = -HUGE_VAL;
    return !p->memory.failed;
}

static double search_chart(solver *s, const atlas *map, int number, int64_t budget) {
    ratiod_problem *chart = atlas_chart(map, number, monitor_interrupt(&s->watch));
    if (!chart)
        return -HUGE_VAL;
    subproblem own;
    double bound = subproblem_open(s, &own, chart) ? solve_boxed(s, &own, budget) : -HUGE_VAL;
    subproblem_free(&own);
    ratiod_problem_free(chart);
    return bound;
}

/* Stops at the first chart that stays open. Gives the bound on them all. */
static double search_charts(solver *s, far_part *far, int64_t budget) {
    double least = HUGE_VAL;
    for (int k = 0; k < far->count; k++) {
        if (solver_is_closed_by(s, least) && !solver_is_closed_by(s, far->bounds[k]) &&
            s->best.value > s->enough && !solver_has_ended(s, true))
            far->bounds[k] =
                greater(search_chart(s, &far->map, k, budget / far->thrift), far->bounds[k]);
        least = lesser(least, far->bounds[k]);
    }
    return least;
}

void blame_open_variable(solver *s, subproblem *p, const double *lower, const double *upper) {
    const model *m = &p->stated;
    bool placed = s->best.has_point && problem_carry_point(m->problem, s->best.point, p->start);
    int worst = -1;
    for (int j = 0; j < m->n; j++)
        if (isinf(upper[j] - lower[j]) &&
            (worst < 0 || (placed && fabs(p->start[j]) > fabs(p->start[worst]))))
            worst = j;
    s->end.is_open = true;
    s->end.lacks_upper =
        isinf(upper[worst]) && (isfinite(lower[worst]) || !placed || p->start[worst] >= 0);
    name_text(m->problem->variables[worst].name, s->end.variable, sizeof s->end.variable);
}

/* Against a poor value, the search would soon meet a limit that it cannot rule out. */
static void try_fitter(solver *s, subproblem *p, const model *m) {
    fitter *f = fitter_create(m, 1, monitor_interrupt(&s->watch));
    int64_t work = 0;
    for (int start = 0; f && start < FIT_STARTS && !solver_has_ended(s, true); start++)
        if (fitter_try(f, p->start, &work))
            solver_try(s, p, m, p->start);
    fitter_free(f);
}

static double search_fit(solver *s, subproblem *p) {
    interrupt stop = monitor_interrupt(&s->watch);
    if (s->best.value == HUGE_VAL || !squares_bounder_suits(&p->stated))
        return -HUGE_VAL;
    model m;
    double bound = -HUGE_VAL;
    bool built = model_build(&m, p->stated.problem, p->region.lower, p->region.upper, stop);
    if (!solver_has_ended(s, built) && model_is_open(&m)) {
        try_fitter(s, p, &m);
        search_goal goal = solver_proving_goal(s, p, &m, true);
        goal.node_budget = FIT_NODES;
        bound = solver_search(s, p, &goal).bound;
    }
    model_free(&m);
    return bound;
}

double solve_open(solver *s, subproblem *p) {
    if (!s->steps.follows_limits) {
        blame_open_variable(s, p, p->region.lower, p->region.upper);
        return -HUGE_VAL;
    }
    double whole = search_fit(s, p);
    monitor_record_bound(&s->watch, whole);
    far_part far;
    if (solver_is_closed_by(s, whole) || solver_has_ended(s, open_far_part(s, p, &far)))
        return whole;
    solver_expect_limit(s);
    double beyond = search_charts(s, &far, FIRST_NODES), near = -HUGE_VAL;
    if (s->best.value > s->enough && !s->ended) {
        double elsewhere = s->watch.elsewhere;
        s->watch.elsewhere = lesser(beyond, elsewhere);
        subproblem_narrow(s, p);
        near = solve_boxed(s, p, 0);
        s->watch.elsewhere = elsewhere;
        if (!solver_is_closed_by(s, near))
            return lesser(near, beyond);
        solver_expect_limit(s);
        beyond = search_charts(s, &far, LAST_NODES);
    }
    if (!solver_is_closed_by(s, beyond))
        blame_open_variable(s, p, far.map.lower, far.map.upper);
    return lesser(near, beyond);
}
