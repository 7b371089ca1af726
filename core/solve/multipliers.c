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
#include "solve/multipliers.h"

#include "lp/lp.h"
#include "model/tolerances.h"
#include "solve/least_squares.h"
#include "support/numeric.h"
#include "support/vector.h"

enum { MOST_ROUNDS = 20, LARGE = 2000 };

/* Of the terms that it is a sum of, or of all terms: a multiplier below either is noise. */
static const double noise_share = 1e-8, least_share = 1e-14;
static const double least_progress = 0.6, least_shrinking_weight = 1e-3;
/* Where constraints only touch, vast multipliers cancel. They must not hide the error. */
static const double most_growth = 100;
/* The most that a norm's row weighs, and the length at which too long a subgradient is aimed. */
static const double norm_weight = 1e-2, aimed_length = 0.95;

/* Vectors have the coordinates and then the rows, and are in the objective's units: each reduced
 * cost or multiplier is taken times its size. */
typedef struct {
    tangent *t;
    least_squares system;
    int length;
    double *now, *step;
    double *if_positive, *if_negative, *weights;
    double *norm_weights;      /* by row */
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
    return f->t->rows[i].size > 0 ? f->now[f->t->width + i] / f->t->rows[i].size : 0;
}

/* Finds the reduced costs from the multipliers. */
static void complete(fitting *f) {
    const tangent *t = f->t;
    dense_copy(t->width, t->slopes, f->now);
    dense_copy(t->width, t->gross, f->gross);
    for (int i = 0; i < t->row_count; i++) {
        const tangent_row *row = &t->rows[i];
        double y = multiplier(f, i);
        for (int e = 0; e < row->count && y != 0; e++) {
            f->now[row->index[e]] -= y * row->value[e];
            f->gross[row->index[e]] += fabs(y * row->value[e]);
        }
    }
    f->total = 0;
    for (int j = 0; j < t->width; j++) {
        f->now[j] *= t->sizes[j];
        f->gross[j] *= t->sizes[j];
        f->total += f->gross[j];
    }
}

/* The most that it makes up of any reduced cost's terms. */
static double share_of(const fitting *f, int k) {
    const tangent *t = f->t;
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

/* Where the Lagrangian turns out concave in a kink, the piece that is taken is held and the others
 * play no part. */
static void weigh_rows(fitting *f) {
    const tangent *t = f->t;
    double *demand = f->step;
    dense_copy(t->width, f->now, demand);
    for (int i = 0; i < t->row_count; i++)
        if (t->rows[i].kink_sign != 0)
            demand[t->rows[i].kink] += multiplier(f, i) * t->sizes[t->rows[i].kink];
    for (int i = 0, k = t->width; i < t->row_count; i++, k++) {
        const tangent_row *row = &t->rows[i];
        bool is_concave =
            row->may_be_concave && row->kink_sign * demand[row->kink] < -least_share * f->total;
        f->if_positive[k] = is_concave ? !row->is_taken : weight_of_distance(row->below, row->size);
        f->if_negative[k] = is_concave ? !row->is_taken : weight_of_distance(row->above, row->size);
        if (row->axis > 0)
            f->if_positive[k] = f->if_negative[k] = f->norm_weights[i];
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
    int width = f->t->width;
    if (!least_squares_factor(&f->system, f->t, f->weights))
        return false;
    for (int k = 0; k < f->length; k++)
        f->step[k] = f->weights[k] * (k < width ? 1 : f->weights[k]) * f->now[k];
    least_squares_solve(&f->system, f->step);
    dense_add(f->t->row_count, 1, f->step + width, f->now + width);
    complete(f);
    return !interrupted(&f->t->stop);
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
    for (int k = f->t->width; k < f->length; k++)
        if (isinf(f->weights[k])) {
            f->weights[k] = weight_at(f, k, f->now[k]);
            any = true;
        }
    return any;
}

/* Its columns are the coordinates, each in its own size. Settled rows are left empty. */
static void state_program(fitting *f, lp *program, int *index, double *lower) {
    const tangent *t = f->t;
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
    tangent *t = f->t;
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
    const tangent *t = f->t;
    for (int i = 0, k = t->width; i < t->row_count; i++, k++)
        if (t->rows[i].constraint != NOT_STATED && isfinite(known[t->rows[i].constraint])) {
            f->now[k] = known[t->rows[i].constraint] * t->rows[i].size;
            f->weights[k] = HUGE_VAL;
        }
    complete(f);
}

/* The first step takes every sign to be right, and settles most multipliers for good. Steps can
 * miss a shallow direction, so a small program looks for it before the simplex method's are
 * doubted. */
static bool minimise(fitting *f, const double *known) {
    const tangent *t = f->t;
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
            if (is_exact(f) || (known && solve_program(f) && is_exact(f)) ||
                !recall_settled_rows(f))
                return true;
            known = NULL;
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

/* Past the last row of the same definition. */
static int end_of_kink(const tangent *t, int first) {
    int end = first + 1;
    while (end < t->row_count && t->rows[end].kink == t->rows[first].kink)
        end++;
    return end;
}

/* The slope that norms have taken beyond their ellipsoids. Those that have will weigh more. */
static double overdrawn_slope(fitting *f) {
    const tangent *t = f->t;
    double excess = 0;
    for (int first = 0, end; first < t->row_count; first = end) {
        end = end_of_kink(t, first);
        double length = 0;
        for (int i = first; i < end && t->rows[i].axis > 0; i++)
            length = hypot(length, multiplier(f, i) / t->rows[i].axis);
        for (int i = first; i < end && length > 1; i++) {
            excess += (1 - 1 / length) * fabs(f->now[t->width + i]);
            f->norm_weights[i] *= length / aimed_length;
        }
    }
    return excess;
}

static bool binds(const fitting *f, int k) {
    return lesser(share_of(f, k), 1) > greater(weight_at(f, k, f->now[k]), noise_share);
}

/* Towards a side that binds, a step goes only as far as the side. One that is missed within
 * tolerance may owe its multiplier to that. */
static double gain_left(const fitting *f) {
    double sum = 0;
    for (int k = 0; k < f->length; k++) {
        double own = weight_at(f, k, f->now[k]) * fabs(f->now[k]);
        sum += own > 0 && binds(f, k) ? NEAR_SHARE * own : own;
    }
    for (int i = 0; i < f->t->row_count; i++)
        sum +=
            fabs(multiplier(f, i)) * greater(-lesser(f->t->rows[i].below, f->t->rows[i].above), 0);
    return sum;
}

/* The weight of a side that is a little way off shrinks its multiplier. Once it is known to bind,
 * one more step leaves that weight out, and those of the norms. */
static void free_binding_sides(fitting *f) {
    bool any = false;
    for (int i = 0, k = f->t->width; i < f->t->row_count; i++, k++)
        if (f->t->rows[i].axis > 0) {
            f->if_positive[k] = f->if_negative[k] = 0;
            any = true;
        }
    double before = gain_left(f);
    if (before <= noise_share * f->total)
        return;
    for (int k = 0; k < f->length; k++) {
        double weight = weight_at(f, k, f->now[k]);
        any |= weight > least_shrinking_weight && binds(f, k);
        f->weights[k] = binds(f, k) ? 0 : weight;
    }
    double *kept = any ? ARENA_COPY(&f->t->memory, double, f->now, f->length) : NULL;
    if (kept && !(take_step(f) && gain_left(f) < before)) {
        dense_copy(f->length, kept, f->now);
        complete(f);
    }
}

/* The pieces of a kink have rows in turn, and share it as their multipliers do. */
static void share_kinks(const fitting *f) {
    const tangent *t = f->t;
    for (int first = 0, end; first < t->row_count; first = end) {
        double total = 0;
        end = end_of_kink(t, first);
        for (int i = first; i < end && t->rows[i].share; i++)
            total += binds(f, t->width + i) ? multiplier(f, i) : 0;
        for (int i = first; i < end && t->rows[i].share && total != 0; i++)
            *t->rows[i].share = binds(f, t->width + i) ? multiplier(f, i) / total : 0;
    }
}

static void state_multipliers(fitting *f, double *duals, double *reduced_costs) {
    const tangent *t = f->t;
    double sense = t->problem->sense == RATIOD_MAXIMIZE ? -1 : 1;
    for (int i = 0; i < t->row_count; i++)
        if (t->rows[i].constraint != NOT_STATED && binds(f, t->width + i))
            duals[t->rows[i].constraint] = sense * multiplier(f, i);
    for (int j = 0; j < t->problem->variable_count; j++)
        if (binds(f, j))
            reduced_costs[j] = sense * f->now[j] / t->sizes[j];
    share_kinks(f);
}

/* The weights ask for the subgradients that are shortest against their ellipsoids. With one norm
 * that is a true one if any is, and several may take more rounds. Returns what stays overdrawn, or
 * NaN if there is no fit. */
static double fit_within_norms(fitting *f, const double *known) {
    const tangent *t = f->t;
    for (int i = 0; i < t->row_count; i++) {
        double reach = t->rows[i].axis * t->rows[i].size;
        f->norm_weights[i] = reach > 0 ? 1 / reach : 0;
    }
    double before = HUGE_VAL;
    for (int round = 0;; round++) {
        double most = 0;
        for (int i = 0; i < t->row_count; i++)
            most = greater(f->norm_weights[i], most);
        for (int i = 0; i < t->row_count && most > 0; i++)
            f->norm_weights[i] *= norm_weight / most;
        dense_clear(f->length, f->now);
        if (!minimise(f, known))
            return NAN;
        free_binding_sides(f);
        double excess = overdrawn_slope(f);
        if (excess <= STATIONARY_SHARE * f->total || round == MOST_ROUNDS ||
            fabs(excess - before) <= NEARLY_STATIONARY_SHARE * excess)
            return excess;
        before = excess;
    }
}

stationarity fit_multipliers(tangent *t, const double *known, double *duals,
                             double *reduced_costs) {
    fitting f = {.t = t, .length = t->width + t->row_count};
    double **vectors[] = {&f.now,     &f.step,         &f.if_positive, &f.if_negative,
                          &f.weights, &f.norm_weights, &f.gross};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(&t->memory, double, f.length + 1);
    double overdrawn = t->memory.failed ? NAN : fit_within_norms(&f, known);
    arena_free(&f.system.memory);
    if (isnan(overdrawn))
        return NOT_STATIONARY;
    if (!t->is_free)
        state_multipliers(&f, duals, reduced_costs);
    double left = gain_left(&f) + overdrawn;
    double terms = lesser(f.total, most_growth * f.first_total);
    return (stationarity){left, left == 0 ? 0 : lesser(left / terms, HUGE_VAL)};
}
