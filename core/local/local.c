/* Which of the local methods run, and in what order. */
#include "local/local.h"

#include "local/anneal.h"
#include "local/descend.h"
#include "local/neighbours.h"
#include "local/restore.h"
#include "local/spectral.h"
#include "local/walk.h"
#include "presolve/domain/propagate.h"
#include "support/checks.h"
#include "support/vector.h"

#include <stdlib.h>

enum { MOST_ROUNDS = 10, MOST_ROWS_TO_DIVE = 64, WIDE_RANGE = 64, RESOLVE_WORK = 2000000 };

struct local_solver {
    arena memory;
    const model *m;
    walk path;
    programs aids;
    neighbourhood *near; /* or null */
    annealer *seeker;    /* made when first needed */
    double *relaxed, *candidate, *best, *implied_lower, *implied_upper;
    propagator rows; /* if some variables are integers, but not all */
    int64_t row_entries;
    bool dived;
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
    cell_finder_init(&solver->aids.cells, m, &solver->memory);
    solver->candidate = ARENA_NEW(&solver->memory, double, m->n);
    solver->relaxed = ARENA_NEW(&solver->memory, double, m->n);
    solver->best = ARENA_NEW(&solver->memory, double, m->n);
    solver->implied_lower = ARENA_NEW(&solver->memory, double, m->n);
    solver->implied_upper = ARENA_NEW(&solver->memory, double, m->n);
    for (int i = 0; i < m->row_count; i++) {
        assert(affine_is_sorted(&m->rows[i].f, m->n));
        solver->row_entries += 4 + m->rows[i].f.count;
    }
    if (m->integer_count > 0)
        solver->near = neighbourhood_create(m, &solver->memory);
    if (m->integer_count > 0 && m->integer_count < m->n)
        propagator_init(&solver->rows, network_of_rows(m), &solver->memory, stop);
    if (solver->memory.failed) {
        local_free(solver);
        return NULL;
    }
    return solver;
}

void local_free(local_solver *solver) {
    if (!solver)
        return;
    annealer_free(solver->seeker);
    programs_free(&solver->aids);
    arena_free(&solver->memory);
    free(solver);
}

int64_t local_work(const local_solver *solver) {
    return solver->path.spent.work;
}

static void open_box(walk *path) {
    dense_copy(path->m->n, path->m->lower, path->lower);
    dense_copy(path->m->n, path->m->upper, path->upper);
}

/* True if that minimum is this call's best point so far. */
static bool minimise_from(local_solver *solver, const double *x) {
    walk *path = &solver->path;
    if (!descend_from(path, &solver->aids, x))
        return false;
    if (!(path->here.objective < solver->best_objective - 1e-12 * fabs(path->here.objective)))
        return false;
    assert(is_ordered(solver->m->n, path->lower, path->upper));
    solver->best_objective = path->here.objective;
    dense_copy(solver->m->n, path->here.point.x, solver->best);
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

/* Integers often switch other variables off, and steps are much cheaper without those. False if the
 * rows cannot be met. */
static bool fix_what_follows(local_solver *solver) {
    const model *m = solver->m;
    walk *path = &solver->path;
    box implied = {
        .lower = solver->implied_lower, .upper = solver->implied_upper, .integer = m->integer};
    dense_copy(m->n, path->lower, implied.lower);
    dense_copy(m->n, path->upper, implied.upper);
    propagate_model(&solver->rows, &implied, HUGE_VAL, 4);
    path->spent.work += 16 * solver->row_entries;
    for (int j = 0; j < m->n && !implied.empty; j++) {
        double lower = implied.lower[j], upper = implied.upper[j];
        if (upper - lower < 1e-13 * lesser(m->upper[j] - m->lower[j], 1))
            path->lower[j] = path->upper[j] = lower == path->lower[j]   ? lower
                                              : upper == path->upper[j] ? upper
                                                                        : (lower + upper) / 2;
    }
    return !implied.empty;
}

/* Minimises over the continuous variables, with the candidate's integers. */
static bool complete_candidate(local_solver *solver) {
    walk *path = &solver->path;
    open_box(path);
    for (int j = 0; j < solver->m->n; j++)
        if (solver->m->integer[j])
            path->lower[j] = path->upper[j] = solver->candidate[j];
    return (solver->m->integer_count == solver->m->n || fix_what_follows(solver)) &&
           minimise_from(solver, solver->candidate);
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

/* ---- Diving ---- */

/* Fixes one fractional integer at a time, and lets the other variables restore feasibility. Where
 * they cannot, it rounds the other way. */

enum { DIVE_WORK = 50000000, BATCHES = 10, FEW_FRACTIONAL = 64 };

/* The fractional integer that is closest to rounding up, or -1. A choice that is made settles more
 * of the others than one that is ruled out. */
static int next_to_fix(const walk *path) {
    int best = -1;
    double largest = 1e-9;
    for (int j = 0; j < path->m->n; j++) {
        double x = path->here.point.x[j], fraction = x - floor(x);
        if (path->m->integer[j] && fraction > largest && fraction < 1 - 1e-9) {
            largest = fraction;
            best = j;
        }
    }
    return best;
}

static bool fix(walk *path, int variable, double value) {
    path->lower[variable] = path->upper[variable] = value;
    walk_place(path, path->kept);
    return restore(path);
}

static int count_fractional(const walk *path) {
    int count = 0;
    for (int j = 0; j < path->m->n; j++)
        count += path->m->integer[j] && path->here.point.x[j] != round(path->here.point.x[j]);
    return count;
}

/* Fixes ever more doubtful integers, many at a time. */
static void fix_in_batches(walk *path) {
    for (int batch = 1; batch <= BATCHES && count_fractional(path) > FEW_FRACTIONAL; batch++) {
        const double *x = path->here.point.x;
        for (int j = 0; j < path->m->n; j++)
            if (path->m->integer[j] && fabs(x[j] - round(x[j])) <= 0.5 * batch / BATCHES)
                path->lower[j] = path->upper[j] = round(x[j]);
        walk_place(path, x);
        spectral_approach(path);
    }
}

/* Moves a walk that has just been placed to a feasible point whose integers are all but whole. It
 * fixes some of them in the walk's box. */
static bool dive(walk *path) {
    if (path->m->n > path->capacity)
        fix_in_batches(path);
    int64_t last_work = path->spent.work + DIVE_WORK;
    if (!restore(path))
        return false;
    for (int j = next_to_fix(path); j >= 0; j = next_to_fix(path)) {
        if (path->spent.work > last_work || effort_stopped(&path->spent))
            return false;
        dense_copy(path->m->n, path->here.point.x, path->kept);
        double lowest = ceil(path->lower[j]), highest = floor(path->upper[j]);
        double nearer = clamp(round(path->kept[j]), lowest, highest);
        double farther = nearer + (nearer > path->kept[j] ? -1 : 1);
        if (!fix(path, j, nearer) &&
            (farther < lowest || farther > highest || !fix(path, j, farther)))
            return false;
    }
    return true;
}

static bool round_by_diving(local_solver *solver, const double *x) {
    walk *path = &solver->path;
    open_box(path);
    walk_place(path, x);
    if (!reach_conditions(path, &solver->aids) || !dive(path))
        return false;
    round_integers(solver, path->here.point.x);
    return complete_candidate(solver);
}

/* ---- With integers ---- */

bool local_prefers_annealing(const model *m) {
    return m->integer_count > 0 && m->row_count > MOST_ROWS_TO_DIVE;
}

/* A large model dives in batches by first-order steps, which is worth one try. */
static bool may_dive(const local_solver *solver) {
    return !local_prefers_annealing(solver->m) ||
           (solver->m->n > solver->path.capacity && !solver->dived);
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
    if (widest <= WIDE_RANGE && !(is_first && m->integer_count < m->n && may_dive(solver)))
        return x;
    open_box(&solver->path);
    if (!descend_from(&solver->path, &solver->aids, x))
        return x;
    dense_copy(m->n, solver->path.here.point.x, solver->relaxed);
    return solver->relaxed;
}

static void solve_with_integers(local_solver *solver, const double *x) {
    const model *m = solver->m;
    bool mixed = m->integer_count < m->n || m->width > m->n;
    round_integers(solver, x);
    if (!mixed)
        search_candidate(solver);
    if (complete_candidate(solver) && !mixed)
        return;
    if (!isfinite(solver->best_objective) && !may_dive(solver))
        return;
    solver->dived = true;
    if (!isfinite(solver->best_objective) && !round_by_diving(solver, x)) {
        round_integers(solver, x);
        if (!mixed || !search_candidate(solver) || !complete_candidate(solver))
            return;
    }
    if (mixed && local_prefers_annealing(m))
        return;
    int rounds = 0;
    do
        dense_copy(m->n, solver->best, solver->candidate);
    while (search_candidate(solver) && complete_candidate(solver) && mixed &&
           ++rounds < MOST_ROUNDS);
    if (mixed && solver->best_objective < solver->record - 1e-9 * fabs(solver->best_objective))
        search_with_solves(solver);
}

/* For assertions. */
static inline bool integers_are_whole(const model *m, const double *x) {
    for (int j = 0; j < m->n; j++)
        if (!isfinite(x[j]) || (m->integer[j] && x[j] != round(x[j])))
            return false;
    return true;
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
    assert(integers_are_whole(solver->m, solver->best));
    solver->record = lesser(solver->record, solver->best_objective);
    dense_copy(solver->m->n, solver->best, x);
    return true;
}

bool local_seek(local_solver *solver, int64_t work, const double *best, double target, double *x) {
    walk *path = &solver->path;
    int64_t last_work = path->spent.work + work;
    path->spent.stopped = false;
    if (!solver->seeker)
        solver->seeker = annealer_create(path);
    solver->best_objective = target;
    do {
        open_box(path);
        if (!solver->seeker ||
            !annealer_run(solver->seeker, last_work, best, target, solver->candidate))
            return false;
    } while (!complete_candidate(solver));
    dense_copy(solver->m->n, solver->best, x);
    return true;
}
