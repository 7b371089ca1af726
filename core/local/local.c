/* Which of the local methods run, and in what order. */
#include "local/local.h"

#include "local/dense.h"
#include "local/dive.h"
#include "local/neighbours.h"
#include "local/restore.h"
#include "local/sift.h"
#include "local/spectral.h"
#include "local/sqp.h"
#include "local/vertex.h"

#include <stdlib.h>

enum { CROWD = 48, MOST_ROUNDS = 10, WIDE_RANGE = 64, RESOLVE_WORK = 2000000 };

struct local_solver {
    arena memory;
    const model *m;
    walk path;
    vertex_finder vertices;
    neighbourhood *near; /* or null */
    double *relaxed, *candidate, *best;
    double best_objective; /* of this call */
    double record;         /* of all calls */
};

local_solver *local_create(const model *m, interrupt stop) {
    local_solver *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    solver->m = m;
    solver->record = INFINITY;
    walk_init(&solver->path, m, stop, &solver->memory);
    solver->candidate = ARENA_NEW(&solver->memory, double, m->n);
    solver->relaxed = ARENA_NEW(&solver->memory, double, m->n);
    solver->best = ARENA_NEW(&solver->memory, double, m->n);
    if (m->integer_count > 0)
        solver->near = neighbourhood_create(m, &solver->memory);
    if (solver->memory.failed) {
        local_free(solver);
        return NULL;
    }
    return solver;
}

void local_free(local_solver *solver) {
    if (!solver)
        return;
    vertex_finder_free(&solver->vertices);
    arena_free(&solver->memory);
    free(solver);
}

int64_t local_work(const local_solver *solver) {
    return solver->path.spent.work;
}

static void open_box(walk *w) {
    dense_copy(w->m->n, w->m->lower, w->lower);
    dense_copy(w->m->n, w->m->upper, w->upper);
}

static double largest_miss(const walk *w) {
    double largest = 0;
    for (int i = 0; i < walk_condition_count(w); i++)
        largest = greater(largest, walk_miss(w, i, w->here.activity[i]));
    return largest;
}

static void place_at_corner_nearest_zero(walk *w) {
    double *x = w->here.point.x;
    for (int j = 0; j < w->m->n; j++) {
        double end = fabs(w->lower[j]) <= fabs(w->upper[j]) ? w->lower[j] : w->upper[j];
        x[j] = isfinite(end) ? end : x[j];
    }
    walk_place(w, x);
}

/* Dense steps are cheap while few variables are free, so a far start with many gives way to a
 * corner, unless the rows are too many for that. An LP takes over where all else fails. */
static bool reach_rows(local_solver *solver) {
    walk *w = &solver->path;
    if (walk_is_feasible(w, &w->here))
        return true;
    if (w->m->n > w->capacity && w->m->row_count > w->capacity / 2)
        spectral_approach(w);
    bool is_close = largest_miss(w) < 1e-6;
    int crowd = w->m->integer_count > 0 ? 2 * CROWD : CROWD; /* rounding needs the start more */
    if (!is_close && sift_count_inside(w) > crowd)
        place_at_corner_nearest_zero(w);
    if (sift_is_crowded(w) && is_close)
        return true;
    if (!sift_is_crowded(w)) {
        if (restore_rows(w))
            return true;
        if (w->m->n <= w->capacity || w->whole)
            return false;
    }
    vertex_jump(&solver->vertices, w);
    return sift_is_crowded(w) || restore_rows(w);
}

static bool reach_conditions(local_solver *solver) {
    walk *w = &solver->path;
    if (!reach_rows(solver))
        return false;
    if (sift_is_crowded(w) || (w->m->n > w->capacity && w->m->constraint_count > CROWD))
        spectral_approach(w);
    return restore(w);
}

/* Leaves the walk at a local minimum over its box. */
static bool descend_from(local_solver *solver, const double *x) {
    walk *w = &solver->path;
    walk_place(w, x);
    if (!reach_conditions(solver))
        return false;
    if (!walk_heed(w, HEED_OBJECTIVE)) {
        walk_shake(w, 0.01);
        if (!restore(w) || !walk_heed(w, HEED_OBJECTIVE))
            return false;
    }
    sqp_descend(w);
    if (sift_is_crowded(w)) {
        spectral_descend(w);
        sqp_descend(w);
    }
    return true;
}

/* True if that minimum is this call's best point so far. */
static bool minimise_from(local_solver *solver, const double *x) {
    const walk *w = &solver->path;
    if (!descend_from(solver, x))
        return false;
    if (!(w->here.objective < solver->best_objective - 1e-12 * fabs(w->here.objective)))
        return false;
    solver->best_objective = w->here.objective;
    dense_copy(solver->m->n, w->here.point.x, solver->best);
    return true;
}

static void round_integers(local_solver *solver, const double *x) {
    const model *m = solver->m;
    for (int j = 0; j < m->n; j++) {
        double value = isfinite(x[j]) ? x[j] : 0;
        solver->candidate[j] = m->integer[j]
                                   ? clamp(round(value), ceil(m->lower[j]), floor(m->upper[j]))
                                   : clamp(value, m->lower[j], m->upper[j]);
    }
}

/* Minimises over the continuous variables, with the candidate's integers. */
static bool complete_candidate(local_solver *solver) {
    walk *w = &solver->path;
    open_box(w);
    for (int j = 0; j < solver->m->n; j++)
        if (solver->m->integer[j])
            w->lower[j] = w->upper[j] = solver->candidate[j];
    return minimise_from(solver, solver->candidate);
}

static bool search_candidate(local_solver *solver) {
    return solver->near &&
           neighbourhood_search(solver->near, solver->candidate, &solver->path.spent);
}

static bool try_steps(local_solver *solver, int first, int step, int second) {
    const model *m = solver->m;
    double *x = solver->candidate;
    dense_copy(m->n, solver->best, x);
    x[first] += step;
    if (second >= 0)
        x[second] -= step;
    if (x[first] < m->lower[first] || x[first] > m->upper[first] ||
        (second >= 0 && (x[second] < m->lower[second] || x[second] > m->upper[second])))
        return false;
    return complete_candidate(solver);
}

/* Steps in one integer, then exchanges between two, each with the continuous variables following.
 * This costs a solve for each neighbour. */
static void search_with_solves(local_solver *solver) {
    const model *m = solver->m;
    effort *spent = &solver->path.spent;
    int64_t last_work = spent->work + RESOLVE_WORK;
    bool improved = true;
    for (int round = 0; improved && round < MOST_ROUNDS; round++) {
        improved = false;
        for (int second = -1; second < m->n && !improved; second++) {
            for (int j = 0; (second < 0 || m->integer[second]) && j < m->n; j++) {
                if (spent->work > last_work || effort_stopped(spent))
                    return;
                if (m->integer[j] && j != second)
                    improved |= try_steps(solver, j, 1, second) ||
                                (second < 0 && try_steps(solver, j, -1, second));
            }
        }
    }
}

static bool round_by_diving(local_solver *solver, const double *x) {
    walk *w = &solver->path;
    open_box(w);
    walk_place(w, x);
    if (!reach_conditions(solver) || !dive(w))
        return false;
    round_integers(solver, w->here.point.x);
    return complete_candidate(solver);
}

static double widest_integer_range(const model *m) {
    double widest = 0;
    for (int j = 0; j < m->n; j++)
        widest = m->integer[j] ? greater(widest, m->upper[j] - m->lower[j]) : widest;
    return widest;
}

/* Unit steps cannot cross wide ranges. Narrow ones keep the start, for variety, except in the first
 * call, whose start is seldom a good one. */
static const double *relaxed_start(local_solver *solver, const double *x) {
    const model *m = solver->m;
    double widest = widest_integer_range(m);
    bool is_first = local_work(solver) == 0;
    if (widest <= WIDE_RANGE && !(is_first && m->integer_count < m->n))
        return x;
    open_box(&solver->path);
    if (!descend_from(solver, x))
        return x;
    dense_copy(m->n, solver->path.here.point.x, solver->relaxed);
    return solver->relaxed;
}

static void solve_with_integers(local_solver *solver, const double *x) {
    const model *m = solver->m;
    bool mixed = m->integer_count < m->n;
    round_integers(solver, x);
    if (!mixed)
        search_candidate(solver);
    if (complete_candidate(solver) && !mixed)
        return;
    if (!isfinite(solver->best_objective) && !round_by_diving(solver, x)) {
        round_integers(solver, x);
        if (!mixed || !search_candidate(solver) || !complete_candidate(solver))
            return;
    }
    int rounds = 0;
    do
        dense_copy(m->n, solver->best, solver->candidate);
    while (search_candidate(solver) && complete_candidate(solver) && mixed &&
           ++rounds < MOST_ROUNDS);
    if (mixed && solver->best_objective < solver->record - 1e-9 * fabs(solver->best_objective))
        search_with_solves(solver);
}

bool local_solve(local_solver *solver, double *x) {
    solver->path.spent.stopped = false;
    solver->best_objective = INFINITY;
    if (solver->m->integer_count > 0) {
        const double *start = relaxed_start(solver, x);
        solve_with_integers(solver, start);
        if (start != x && !isfinite(solver->best_objective))
            solve_with_integers(solver, x);
    } else {
        open_box(&solver->path);
        minimise_from(solver, x);
    }
    if (!isfinite(solver->best_objective))
        return false;
    solver->record = lesser(solver->record, solver->best_objective);
    dense_copy(solver->m->n, solver->best, x);
    return true;
}
