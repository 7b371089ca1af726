/* Multipliers are fitted at the stated point, so it does not matter which method or rewriting led
 * there. With reduced costs r = slopes - A'y, they minimise
 *
 *     the sum of (w r)^2 over the coordinates + the sum of (s y)^2 over the rows.
 *
 * Each weight is the distance to the bound or side that the sign of its r or y stands for, up to a
 * limit. So the sum is zero just if y meets the conditions of Karush, Kuhn and Tucker, and nothing
 * has to be declared binding beforehand. It is convex and piecewise quadratic, and Newton's method
 * minimises it (Han). One step is enough unless the point is degenerate. If the steps then stall,
 * the sum of |w r| and |s y| is minimised instead, as the dual of a linear program. */
#include "solve/duals.h"

#include "local/local.h"
#include "lp/lp.h"
#include "model/tolerances.h"
#include "search/judge.h"
#include "solve/least_squares.h"
#include "solve/snap.h"
#include "support/vector.h"

enum { MOST_ROUNDS = 20, LARGE = 2000 };
enum { POLISH_WORK = 20000000, RESCUE_WORK = 2000000000 };

/* Of the terms that it is a sum of, or of all terms: a multiplier below either is noise. */
static const double noise_share = 1e-8, least_share = 1e-14;
static const double least_progress = 0.6;
/* Where constraints only touch, vast multipliers cancel. They must not make the error seem small.
 */
static const double most_growth = 100;

/* Vectors have the coordinates and then the rows, and are in the objective's units: each reduced
 * cost or multiplier is taken times its size. */
typedef struct {
    tangent t;
    least_squares system;
    int length;
    double *now, *step;
    double *if_positive, *if_negative, *weights;
    double *gross;             /* by coordinate: the sizes of its reduced cost's terms */
    double total, first_total; /* of those; and before there were any multipliers */
} fitting;

static double weight_of_distance(double distance, double size) {
    return size > 0 ? clamp(distance / (NEAR_SHARE * size), 0, 1) : 0;
}

static double weight_at(const fitting *f, int k, double value) {
    return value > 0 ? f->if_positive[k] : f->if_negative[k];
}

static double multiplier(const fitting *f, int i) {
    return f->t.rows[i].size > 0 ? f->now[f->t.width + i] / f->t.rows[i].size : 0;
}

/* In the problem's own units. Sets `gross` likewise. */
static void find_reduced_costs(fitting *f, double *reduced) {
    const tangent *t = &f->t;
    dense_copy(t->width, t->slopes, reduced);
    dense_copy(t->width, t->gross, f->gross);
    for (int i = 0; i < t->row_count; i++) {
        const tangent_row *row = &t->rows[i];
        double y = multiplier(f, i);
        for (int e = 0; e < row->count && y != 0; e++) {
            reduced[row->index[e]] -= y * row->value[e];
            f->gross[row->index[e]] += fabs(y * row->value[e]);
        }
    }
}

static void complete(fitting *f) {
    find_reduced_costs(f, f->now);
    f->total = 0;
    for (int j = 0; j < f->t.width; j++) {
        f->now[j] *= f->t.sizes[j];
        f->gross[j] *= f->t.sizes[j];
        f->total += f->gross[j];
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
    return most * fabs(multiplier(f, k - t->width));
}

/* Where the Lagrangian is concave in a kink, as in a choice between constraints, the piece that is
 * taken is held and the others play no part. */
static void weigh_rows(fitting *f) {
    const tangent *t = &f->t;
    double *demand = f->step;
    dense_copy(t->width, f->now, demand);
    for (int i = 0; i < t->row_count; i++)
        if (t->rows[i].kink_sign != 0)
            demand[t->rows[i].kink] += multiplier(f, i) * t->sizes[t->rows[i].kink];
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
        if (weight != f->weights[k] && !isinf(f->weights[k]) &&
            share_of(f, k) > 0.1 * noise_share) {
            f->weights[k] = weight;
            changed = true;
        }
    }
    return changed;
}

/* To the least point with the present weights. */
static bool take_step(fitting *f) {
    int width = f->t.width;
    if (!least_squares_factor(&f->system, &f->t, f->weights))
        return false;
    for (int k = 0; k < f->length; k++)
        f->step[k] = f->weights[k] * (k < width ? 1 : f->weights[k]) * f->now[k];
    least_squares_solve(&f->system, f->step);
    dense_add(f->t.row_count, 1, f->step + width, f->now + width);
    complete(f);
    return !interrupted(&f->t.stop);
}

static double misfit(const fitting *f) {
    double sum = 0;
    for (int k = 0; k < f->length; k++)
        sum += weight_at(f, k, f->now[k]) * fabs(f->now[k]);
    return sum;
}

/* False if there are none. */
static bool recall_settled_rows(fitting *f) {
    bool any = false;
    for (int k = f->t.width; k < f->length; k++)
        if (isinf(f->weights[k])) {
            f->weights[k] = weight_at(f, k, f->now[k]);
            any = true;
        }
    return any;
}

/* Its columns are the coordinates, each in its own size. Settled rows are left empty. */
static void state_program(fitting *f, lp *program, int *index, double *lower) {
    const tangent *t = &f->t;
    for (int i = 0, k = t->width; i < t->row_count && !interrupted(&t->stop); i++, k++) {
        const tangent_row *row = &t->rows[i];
        if (isinf(f->weights[k]) || row->size == 0)
            continue;
        for (int e = 0; e < row->count; e++)
            f->step[e] = row->value[e] * t->sizes[row->index[e]] / row->size;
        lp_set_row(program, i, row->count, row->index, f->step, -f->if_positive[k],
                   f->if_negative[k]);
        f->now[k] = 0;
    }
    complete(f);
    for (int j = 0; j < t->width; j++) {
        index[j] = j;
        lower[j] = -f->if_positive[j];
    }
    lp_set_bounds(program, lower, f->if_negative);
    lp_set_objective(program, t->width, index, f->now);
}

static bool solve_program(fitting *f) {
    tangent *t = &f->t;
    lp *program = lp_create(t->row_count, t->width, NULL, LP_SPARSE, t->stop);
    int *index = ARENA_NEW(&t->memory, int, t->width);
    double *lower = ARENA_NEW(&t->memory, double, t->width);
    const lp_solution *found = NULL;
    if (program && !t->memory.failed) {
        state_program(f, program, index, lower);
        found = lp_solve(program, HUGE_VAL);
    }
    bool is_solved = found && found->status == LP_OPTIMAL;
    if (is_solved) {
        dense_add(t->row_count, 1, found->multipliers, f->now + t->width);
        complete(f);
        weigh_rows(f);
    }
    lp_free(program);
    return is_solved;
}

static bool is_exact(const fitting *f) {
    return misfit(f) <= noise_share * f->total;
}

/* Rows that the simplex method has given a multiplier count as settled. */
static void take_known(fitting *f, const double *known) {
    const tangent *t = &f->t;
    for (int i = 0, k = t->width; i < t->row_count; i++, k++)
        if (t->rows[i].constraint != NOT_STATED && isfinite(known[t->rows[i].constraint])) {
            f->now[k] = known[t->rows[i].constraint] * t->rows[i].size;
            f->weights[k] = HUGE_VAL;
        }
    complete(f);
}

/* The first step takes every sign to be right, and settles most multipliers for good. */
static bool minimise(fitting *f, const double *known) {
    const tangent *t = &f->t;
    for (int j = 0; j < t->width; j++) {
        f->if_positive[j] = weight_of_distance(tangent_room(t, j, -1), t->sizes[j]);
        f->if_negative[j] = weight_of_distance(tangent_room(t, j, 1), t->sizes[j]);
    }
    complete(f);
    f->first_total = f->total;
    weigh_rows(f);
    for (int k = 0; k < f->length; k++)
        f->weights[k] = lesser(f->if_positive[k], f->if_negative[k]);
    if (known)
        take_known(f, known);
    double before = HUGE_VAL;
    for (int round = 0; take_step(f); round++) {
        if (!reweigh(f)) {
            if (is_exact(f) || !recall_settled_rows(f))
                return true;
            continue;
        }
        if (round == 0 && f->system.pattern.order >= LARGE)
            least_squares_drop_settled(&f->system, f->weights);
        if (round >= MOST_ROUNDS || !(misfit(f) < least_progress * before))
            break;
        before = misfit(f);
    }
    return !interrupted(&t->stop) && solve_program(f) &&
           (is_exact(f) || !recall_settled_rows(f) || solve_program(f));
}

/* A side that is missed within tolerance may owe its multiplier to that. */
static double worth_of_misses(const fitting *f) {
    double sum = 0;
    for (int i = 0; i < f->t.row_count; i++)
        sum += fabs(multiplier(f, i)) * greater(-lesser(f->t.rows[i].below, f->t.rows[i].above), 0);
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
            duals[t->rows[i].constraint] = sense * multiplier(f, i);
    for (int j = 0; j < t->problem->variable_count; j++)
        if (binds(f, j))
            reduced_costs[j] = sense * f->now[j] / t->sizes[j];
    find_reduced_costs(f, f->step);
    for (int j = 0; j < t->problem->variable_count; j++)
        if (t->sizes[j] == 0 && fabs(f->step[j]) > noise_share * f->gross[j])
            reduced_costs[j] = sense * f->step[j];
}

typedef struct {
    double *duals, *reduced_costs;
    double error; /* as a share of the slopes' terms; infinite if there is no estimate */
    bool is_fit;  /* to be given */
} estimate_of_duals;

/* Returns what is left of the conditions, in the objective's units. */
static double fit(fitting *f, const double *known, estimate_of_duals found) {
    const tangent *t = &f->t;
    f->length = t->width + t->row_count;
    double **vectors[] = {&f->now,         &f->step,    &f->if_positive,
                          &f->if_negative, &f->weights, &f->gross};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(&f->t.memory, double, f->length + 1);
    if (t->memory.failed || !minimise(f, known))
        return HUGE_VAL;
    if (!t->is_free)
        state_multipliers(f, found.duals, found.reduced_costs);
    return misfit(f) + worth_of_misses(f);
}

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
    estimate_of_duals found = {.duals = ARENA_NEW(memory, double, problem->constraint_count + 1),
                               .reduced_costs =
                                   ARENA_NEW(memory, double, problem->variable_count + 1)};
    found.is_fit = !memory->failed;
    if (memory->failed || !has_limits(problem))
        return found;
    fitting f = {0};
    double left = tangent_open(&f.t, problem, x, monitor_interrupt(&s->watch))
                      ? fit(&f, s->multipliers, found)
                      : HUGE_VAL;
    found.error =
        left == 0 ? 0 : lesser(left / lesser(f.total, most_growth * f.first_total), HUGE_VAL);
    found.is_fit = f.t.is_free || found.error <= NEARLY_STATIONARY_SHARE ||
                   left <= monitor_tolerance(&s->watch, s->watch.best.value);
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
        found = polished.error < found.error ? polished : found;
        snap_solution(s);
    }
    if (found.is_fit && !s->watch.stopped) {
        run->duals = found.duals;
        run->reduced_costs = found.reduced_costs;
    }
}
