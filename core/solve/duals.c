/* Multipliers are found from the point alone, so it does not matter which method or rewriting led
 * there. With reduced costs r = slopes - A'y, they minimise
 *
 *     the sum of (w r)^2 over the coordinates + the sum of (s y)^2 over the rows.
 *
 * Each weight is the distance to the bound or side that the sign of its r or y stands for, up to a
 * limit. So the sum is zero just if y meets the conditions of Karush, Kuhn and Tucker, and nothing
 * has to be declared binding beforehand. It is convex and piecewise quadratic, and Newton's method
 * minimises it (Han). One step is enough unless the point is degenerate. */
#include "solve/duals.h"

#include "local/local.h"
#include "model/sizes.h"
#include "model/tolerances.h"
#include "search/judge.h"
#include "solve/snap.h"
#include "solve/tangent.h"
#include "support/vector.h"

enum { MOST_ROUNDS = 100, FULL_STEPS = 6, SOLVES_A_ROUND = 3, HALVINGS = 30 };
enum { POLISH_WORK = 20000000, RESCUE_WORK = 2000000000 };

/* Of the terms that it is a sum of, or of all terms: a multiplier below either is noise. */
static const double noise_share = 1e-8, least_share = 1e-14;

/* Vectors have the coordinates and then the rows, and are in the objective's units: each reduced
 * cost or multiplier is taken times its size. */
typedef struct {
    tangent t;
    tangent_system system;
    int length;
    double *now, *target, *step;
    double *if_positive, *if_negative, *weights;
    double *gross; /* by coordinate: the sizes of its reduced cost's terms */
    double total;  /* of those */
} fitting;

static double weight_of_distance(double distance, double size) {
    return size > 0 ? clamp(distance / (NEAR_SHARE * size), 0, 1) : 0;
}

static double weight_at(const fitting *f, int k, double value) {
    return value > 0 ? f->if_positive[k] : f->if_negative[k];
}

static double multiplier(const fitting *f, const double *vector, int i) {
    return f->t.rows[i].size > 0 ? vector[f->t.width + i] / f->t.rows[i].size : 0;
}

/* From the vector's multipliers, and in the problem's own units. Sets `gross` likewise. */
static void find_reduced_costs(fitting *f, const double *vector, double *reduced) {
    const tangent *t = &f->t;
    dense_copy(t->width, t->slopes, reduced);
    dense_copy(t->width, t->gross, f->gross);
    for (int i = 0; i < t->row_count; i++) {
        const tangent_row *row = &t->rows[i];
        double y = multiplier(f, vector, i);
        for (int e = 0; e < row->count && y != 0; e++) {
            reduced[row->index[e]] -= y * row->value[e];
            f->gross[row->index[e]] += fabs(y * row->value[e]);
        }
    }
}

static void complete(fitting *f, double *vector) {
    find_reduced_costs(f, vector, vector);
    f->total = 0;
    for (int j = 0; j < f->t.width; j++) {
        vector[j] *= f->t.sizes[j];
        f->total += f->gross[j] *= f->t.sizes[j];
    }
}

/* The most that it makes up of any reduced cost's terms. */
static double share_of(const fitting *f, int k) {
    const tangent *t = &f->t;
    if (!(fabs(f->now[k]) > least_share * f->total))
        return 0;
    if (k < t->width)
        return fabs(f->now[k]) / f->gross[k];
    const tangent_row *row = &t->rows[k - t->width];
    double most = 0;
    for (int e = 0; e < row->count; e++)
        most =
            greater(fabs(row->value[e]) * t->sizes[row->index[e]] / f->gross[row->index[e]], most);
    return most * fabs(multiplier(f, f->now, k - t->width));
}

/* Where the Lagrangian is concave in a kink, as in a choice between constraints, the piece that is
 * taken is held and the others play no part. */
static void weigh_rows(fitting *f) {
    const tangent *t = &f->t;
    double *demand = f->step;
    dense_copy(t->width, f->now, demand);
    for (int i = 0; i < t->row_count; i++)
        if (t->rows[i].kink_sign != 0)
            demand[t->rows[i].kink] += multiplier(f, f->now, i) * t->sizes[t->rows[i].kink];
    for (int i = 0, k = t->width; i < t->row_count; i++, k++) {
        const tangent_row *row = &t->rows[i];
        bool is_concave = row->kink_sign * demand[row->kink] < -least_share * f->total;
        f->if_positive[k] = is_concave ? !row->is_taken : weight_of_distance(row->below, row->size);
        f->if_negative[k] = is_concave ? !row->is_taken : weight_of_distance(row->above, row->size);
    }
}

/* Takes the weights of the present signs. False if they are as they were, but for noise. */
static bool reweigh(fitting *f) {
    bool changed = false;
    weigh_rows(f);
    for (int k = 0; k < f->length; k++) {
        double weight = weight_at(f, k, f->now[k]);
        if (weight != f->weights[k] && share_of(f, k) > 0.1 * noise_share) {
            f->weights[k] = weight;
            changed = true;
        }
    }
    return changed;
}

/* The least point with the present weights. Each solve takes up what the last one left. */
static bool find_target(fitting *f) {
    int width = f->t.width;
    if (!tangent_factor(&f->t, f->weights, &f->system))
        return false;
    dense_copy(f->length, f->now, f->target);
    for (int round = 0; round < SOLVES_A_ROUND && !interrupted(&f->t.stop); round++) {
        for (int k = 0; k < f->length; k++)
            f->step[k] = f->weights[k] * (k < width ? 1 : f->weights[k]) * f->target[k];
        tangent_solve(&f->system, f->step);
        dense_add(f->t.row_count, 1, f->step + width, f->target + width);
        complete(f, f->target);
    }
    return !interrupted(&f->t.stop);
}

static double slope_along(const fitting *f, double length) {
    double slope = 0;
    for (int k = 0; k < f->length; k++) {
        double change = f->target[k] - f->now[k], value = f->now[k] + length * change;
        double weight = weight_at(f, k, value);
        slope += weight * weight * value * change;
    }
    return slope;
}

static double best_length(const fitting *f) {
    double shorter = 0, longer = 1;
    if (slope_along(f, 1) <= 0)
        return 1;
    for (int k = 0; k < HALVINGS && longer - shorter > 0.01 * longer && !interrupted(&f->t.stop);
         k++) {
        double middle = (shorter + longer) / 2;
        *(slope_along(f, middle) > 0 ? &longer : &shorter) = middle;
    }
    return longer;
}

static double misfit(const fitting *f) {
    double sum = 0;
    for (int k = 0; k < f->length; k++)
        sum += weight_at(f, k, f->now[k]) * fabs(f->now[k]);
    return sum;
}

/* The first step takes every sign to be right. Full steps settle many separate degeneracies at
 * once, but may cycle. */
static bool minimise(fitting *f) {
    const tangent *t = &f->t;
    for (int j = 0; j < t->width; j++) {
        f->if_positive[j] = weight_of_distance(tangent_room(t, j, -1), t->sizes[j]);
        f->if_negative[j] = weight_of_distance(tangent_room(t, j, 1), t->sizes[j]);
    }
    complete(f, f->now);
    weigh_rows(f);
    for (int k = 0; k < f->length; k++)
        f->weights[k] = lesser(f->if_positive[k], f->if_negative[k]);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        if (!find_target(f))
            return false;
        double length = round < FULL_STEPS ? 1 : best_length(f);
        for (int k = t->width; k < f->length; k++)
            f->now[k] += length * (f->target[k] - f->now[k]);
        complete(f, f->now);
        if (!reweigh(f))
            break;
    }
    return true;
}

/* A side that is missed within tolerance may owe its multiplier to that. */
static double worth_of_misses(const fitting *f) {
    double sum = 0;
    for (int i = 0; i < f->t.row_count; i++)
        sum += fabs(multiplier(f, f->now, i)) *
               greater(-lesser(f->t.rows[i].below, f->t.rows[i].above), 0);
    return sum;
}

static bool binds(const fitting *f, int k) {
    return share_of(f, k) > greater(weight_at(f, k, f->now[k]), noise_share);
}

static void state_multipliers(fitting *f, double *duals, double *reduced_costs) {
    const tangent *t = &f->t;
    double sense = t->problem->sense == RATIOD_MAXIMIZE ? -1 : 1;
    for (int i = 0; i < t->row_count; i++)
        if (t->rows[i].constraint != NOT_STATED && binds(f, t->width + i))
            duals[t->rows[i].constraint] = sense * multiplier(f, f->now, i);
    for (int j = 0; j < t->problem->variable_count; j++)
        if (binds(f, j))
            reduced_costs[j] = sense * f->now[j] / t->sizes[j];
    find_reduced_costs(f, f->now, f->step);
    for (int j = 0; j < t->problem->variable_count; j++)
        if (t->sizes[j] == 0 && fabs(f->step[j]) > noise_share * f->gross[j])
            reduced_costs[j] = sense * f->step[j];
}

/* The error is a share of the slopes' terms, and infinite if there is no estimate. */
typedef struct {
    double *duals, *reduced_costs, error;
} estimate_of_duals;

/* Where every slope vanishes, they are measured against the objective's own terms. */
static double fit(fitting *f, estimate_of_duals found) {
    const tangent *t = &f->t;
    if (!t->has_near_constraint && !t->has_near_bound)
        return 0;
    f->length = t->width + t->row_count;
    double **vectors[] = {&f->now,         &f->target,  &f->step, &f->if_positive,
                          &f->if_negative, &f->weights, &f->gross};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(&f->t.memory, double, f->length + 1);
    if (t->memory.failed || !minimise(f))
        return HUGE_VAL;
    double left = misfit(f) + worth_of_misses(f), size = f->total;
    if (left > STATIONARY_SHARE * size)
        size += STATIONARY_SHARE * objective_size(t->problem, t->x);
    state_multipliers(f, found.duals, found.reduced_costs);
    return left == 0 ? 0 : lesser(left / size, HUGE_VAL);
}

static estimate_of_duals estimate_at(solver *s, const double *x, arena *memory) {
    const ratiod_problem *problem = s->watch.problem;
    estimate_of_duals found = {ARENA_NEW(memory, double, problem->constraint_count + 1),
                               ARENA_NEW(memory, double, problem->variable_count + 1), HUGE_VAL};
    fitting f = {0};
    if (!memory->failed && tangent_open(&f.t, problem, x, monitor_interrupt(&s->watch)))
        found.error = fit(&f, found);
    arena_free(&f.system.memory);
    tangent_free(&f.t);
    return found;
}

/* ---- A point that is only within the gap ---- */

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
    bool found = model_build(&m, problem, lower, upper, monitor_interrupt(&s->watch)) &&
                 (p.local = local_create(&m, (interrupt){is_over, &p}));
    if (found) {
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
        polish(s, found.error > NEARLY_STATIONARY_SHARE ? RESCUE_WORK : POLISH_WORK)) {
        estimate_of_duals polished = estimate_at(s, s->stated, &run->memory);
        found = polished.error < found.error ? polished : found;
        snap_solution(s);
    }
    if (found.error <= NEARLY_STATIONARY_SHARE) {
        run->duals = found.duals;
        run->reduced_costs = found.reduced_costs;
    }
}
