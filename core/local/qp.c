/* A primal active-set method on a dense tableau.
 *
 * The unknowns are the variables and the rows' activities. Of these, n are independent ("columns")
 * and the rest depend on them linearly. The gradient and Hessian are kept in terms of the columns,
 * so between pivots the problem is a box QP with a ratio test. Columns strictly inside their bounds
 * join a Cholesky factor while it stays definite; one that would spoil it gives a direction of
 * negative curvature, which is followed to a bound.
 */
#include "local/qp.h"

#include "local/dense.h"
#include "support/random.h"

static const double least_pivot = 1e-11, least_slack = 1e-15, flatness = 1e-13;

struct tableau {
    int n, m;
    bool curved;  /* the gradient and Hessian are in use */
    bool meeting; /* the first phase, in which rows may be missed */
    effort *spent;
    int *column, *dependent; /* which unknown each is; a row's number is n + its own */
    double *value, *lower, *upper, *tolerance, *scale; /* by unknown */
    double *matrix;                                    /* each dependent in terms of the columns */
    double *gradient, *hessian, *phase_cost;
    double noise; /* in the gradient */
    int factored; /* how many columns are in the factor */
    int *order;   /* which they are, and one more while it is tried */
    bool *in_factor, *flat;
    double *factor;    /* lower triangular, n entries a row */
    double *direction; /* along order */
    double *rate;      /* of each dependent */
    int stalls;        /* moves of no length in a row */
    uint64_t seed;
};

void qp_init(qp *program, int most_variables, int most_rows, arena *memory) {
    size_t n = (size_t)most_variables, m = (size_t)most_rows;
    tableau *t = ARENA_NEW(memory, tableau, 1);
    *program = (qp){.state = t};
    if (!t)
        return;
    double **by_variable[] = {&program->gradient, &program->lower, &program->upper, &program->step,
                              &t->gradient,       &t->phase_cost,  &t->direction};
    double **by_row[] = {&program->row_lower,   &program->row_upper, &program->row_tolerance,
                         &program->multipliers, &program->weights,   &t->rate};
    double **by_unknown[] = {&t->value, &t->lower, &t->upper, &t->tolerance, &t->scale};
    for (size_t k = 0; k < sizeof by_variable / sizeof *by_variable; k++)
        *by_variable[k] = ARENA_NEW(memory, double, n);
    for (size_t k = 0; k < sizeof by_row / sizeof *by_row; k++)
        *by_row[k] = ARENA_NEW(memory, double, m);
    for (size_t k = 0; k < sizeof by_unknown / sizeof *by_unknown; k++)
        *by_unknown[k] = ARENA_NEW(memory, double, n + m);
    program->hessian = ARENA_NEW(memory, double, (n * n));
    program->jacobian = ARENA_NEW(memory, double, (m * n));
    t->hessian = ARENA_NEW(memory, double, (n * n));
    t->factor = ARENA_NEW(memory, double, (n * n));
    t->matrix = ARENA_NEW(memory, double, (m * n));
    t->column = ARENA_NEW(memory, int, n);
    t->order = ARENA_NEW(memory, int, n);
    t->dependent = ARENA_NEW(memory, int, m);
    t->in_factor = ARENA_NEW(memory, bool, n);
    t->flat = ARENA_NEW(memory, bool, n);
}

/* ---- Loading and reading back ---- */

static void set_unknown(tableau *t, int id, double scale, double lower, double upper,
                        double tolerance) {
    double inverse = 1 / scale;
    t->scale[id] = scale;
    t->value[id] = 0;
    t->lower[id] = lower * inverse;
    t->upper[id] = upper * inverse;
    t->tolerance[id] = tolerance * inverse;
}

/* Scales a row to unit size, and leaves it out if no step can reach its sides. */
static inline void load_row(tableau *t, qp *program, int i) {
    int n = t->n;
    double *row = t->matrix + t->m * n, reach = 0;
    for (int c = 0; c < n; c++) {
        row[c] = program->jacobian[i * n + c] * t->scale[c];
        reach += fabs(row[c]);
    }
    bool usable = reach > DBL_MIN && reach < INFINITY;
    double weight = program->weights[i] = usable ? 1 / reach : 1;
    if (!usable || (program->row_lower[i] < -reach && program->row_upper[i] > reach))
        return;
    for (int c = 0; c < n; c++)
        row[c] *= weight;
    set_unknown(t, n + i, reach, program->row_lower[i], program->row_upper[i],
                program->row_tolerance[i]);
    t->dependent[t->m++] = n + i;
}

static void load(qp *program, bool curved, effort *spent) {
    tableau *t = program->state;
    int n = t->n = program->n;
    t->m = t->factored = t->stalls = 0;
    t->seed = 0;
    t->curved = curved;
    t->meeting = true;
    t->spent = spent;
    for (int c = 0; c < n; c++) {
        double scale = greater(greater(-program->lower[c], program->upper[c]), 1e-100);
        set_unknown(t, c, scale, program->lower[c], program->upper[c], 0);
        t->column[c] = c;
        t->in_factor[c] = t->flat[c] = false;
    }
    for (int i = 0; i < program->m; i++)
        load_row(t, program, i);
    spent->work += 1000 + (int64_t)n * (2 * program->m + n);
    t->noise = 0;
    for (int c = 0; curved && c < n; c++) {
        t->gradient[c] = program->gradient[c] * t->scale[c];
        t->noise = greater(t->noise, 8 * DBL_EPSILON * fabs(t->gradient[c]));
        for (int d = 0; d < n; d++)
            t->hessian[c * n + d] = program->hessian[c * n + d] * t->scale[c] * t->scale[d];
    }
}

/* +1 above the upper bound, -1 below the lower, and 0 within tolerance of both. */
static int miss(const tableau *t, int id) {
    double tolerance = t->tolerance[id];
    return (t->value[id] > t->upper[id] + tolerance) - (t->value[id] < t->lower[id] - tolerance);
}

static void read_back(qp *program, const double *cost) {
    const tableau *t = program->state;
    for (int c = 0; c < t->n; c++)
        program->step[c] = t->value[c] <= t->lower[c]   ? program->lower[c]
                           : t->value[c] >= t->upper[c] ? program->upper[c]
                                                        : t->value[c] * t->scale[c];
    dense_clear(program->m, program->multipliers);
    for (int c = 0; c < t->n; c++)
        if (t->column[c] >= t->n)
            program->multipliers[t->column[c] - t->n] = cost[c] / t->scale[t->column[c]];
}

/* ---- The factor ---- */

static void clear_factor(tableau *t) {
    t->factored = 0;
    for (int c = 0; c < t->n; c++)
        t->in_factor[c] = t->flat[c] = false;
}

static inline void solve_lower(const tableau *t, double *v) {
    for (int a = 0; a < t->factored; a++) {
        const double *row = t->factor + a * t->n;
        v[a] = (v[a] - dense_dot(a, row, v)) / row[a];
    }
}

static inline void solve_upper(const tableau *t, double *v) {
    for (int a = t->factored - 1; a >= 0; a--) {
        const double *row = t->factor + a * t->n;
        v[a] /= row[a];
        dense_add(a, -v[a], row, v);
    }
}

/* Writes column c's row of the factor, and returns the curvature left in that column. */
VECTORISED static double try_column(tableau *t, int c) {
    double *row = t->factor + t->factored * t->n, diagonal = t->hessian[c * t->n + c];
    for (int a = 0; a < t->factored; a++)
        row[a] = t->hessian[c * t->n + t->order[a]];
    solve_lower(t, row);
    t->order[t->factored] = c;
    t->spent->work += 10 + t->factored * t->factored;
    double curvature = diagonal - dense_dot(t->factored, row, row);
    return fabs(curvature) > flatness * fabs(diagonal) ? curvature : 0;
}

static void keep_column(tableau *t, double curvature) {
    t->factor[t->factored * t->n + t->factored] = sqrt(curvature);
    t->in_factor[t->order[t->factored++]] = true;
}

/* Drops a row of the factor, and rotates the rest back to triangular form. */
static void drop_column(tableau *t, int place) {
    int n = t->n;
    t->in_factor[t->order[place]] = false;
    t->factored--;
    for (int a = place; a < t->factored; a++) {
        t->order[a] = t->order[a + 1];
        dense_copy(a + 2, t->factor + (a + 1) * n, t->factor + a * n);
    }
    for (int a = place; a < t->factored; a++) {
        double *pair = t->factor + a * n + a, length = sqrt(pair[0] * pair[0] + pair[1] * pair[1]);
        double cosine = pair[0] / length, sine = pair[1] / length;
        for (int b = a; b < t->factored; b++, pair += n) {
            double first = pair[0];
            pair[0] = cosine * first + sine * pair[1];
            pair[1] = cosine * pair[1] - sine * first;
        }
    }
}

/* ---- Moves ---- */

static inline void substitute(int n, int c, const double *expression, double *row) {
    double weight = row[c];
    if (weight != 0) {
        row[c] = 0;
        dense_add(n, weight, expression, row);
    }
}

/* Dependent r and column c change places. */
VECTORISED static void pivot(tableau *t, int r, int c) {
    int n = t->n, id = t->column[c];
    double *expression = t->matrix + r * n, inverse = 1 / expression[c];
    for (int d = 0; d < n; d++)
        expression[d] *= -inverse;
    expression[c] = inverse;
    for (int i = 0; i < t->m; i++)
        if (i != r)
            substitute(n, c, expression, t->matrix + i * n);
    t->column[c] = t->dependent[r];
    t->dependent[r] = id;
    t->spent->work += (int64_t)n * (t->m + (t->curved ? 2 * n : 0));
    clear_factor(t);
    if (!t->curved)
        return;
    substitute(n, c, expression, t->gradient);
    for (int d = 0; d < n; d++)
        substitute(n, c, expression, t->hessian + d * n);
    for (int d = 0; d < n; d++)
        if (d != c && expression[d] != 0)
            dense_add(n, expression[d], t->hessian + c * n, t->hessian + d * n);
    for (int d = 0; d < n; d++)
        t->hessian[c * n + d] *= inverse;
}

/* The bound that an unknown meets next. One that it now misses stops it on arrival. */
static double bound_ahead(const tableau *t, int id, double rate) {
    int side = t->meeting && id >= t->n ? miss(t, id) : 0;
    if (side != 0 && (side > 0) == (rate > 0))
        return rate * INFINITY;
    return (rate > 0) == (side == 0) ? t->upper[id] : t->lower[id];
}

/* The dependent that stops a move before the given length, which it then shortens, or -1. Of those
 * that nearly tie it takes the fastest, for a stable pivot (Harris). */
static int blocking_dependent(const tableau *t, double least_rate, double *length) {
    double limit = *length, fastest = 0;
    for (int r = 0; r < t->m; r++) {
        double rate = t->rate[r];
        int id = t->dependent[r];
        if (fabs(rate) > least_rate) {
            double slack = copysign(greater(t->tolerance[id] / 2, least_slack), rate);
            limit = lesser(limit, (bound_ahead(t, id, rate) - t->value[id] + slack) / rate);
        }
    }
    if (limit >= *length)
        return -1;
    int best = -1;
    for (int r = 0; r < t->m; r++) {
        double rate = t->rate[r];
        if (fabs(rate) <= greater(least_rate, fastest))
            continue;
        double reach = (bound_ahead(t, t->dependent[r], rate) - t->value[t->dependent[r]]) / rate;
        if (reach <= greater(limit, 0)) {
            best = r;
            fastest = fabs(rate);
            *length = greater(reach, 0);
        }
    }
    return best;
}

static int blocking_column(const tableau *t, int count, double *length) {
    int best = -1;
    for (int a = 0; a < count; a++) {
        int id = t->column[t->order[a]];
        double rate = t->direction[a];
        if (rate == 0)
            continue;
        double reach = ((rate > 0 ? t->upper[id] : t->lower[id]) - t->value[id]) / rate;
        if (reach < *length) {
            *length = greater(reach, 0);
            best = a;
        }
    }
    return best;
}

/* Fills the dependents' rates, and returns the largest of the columns'. */
static double find_rates(tableau *t, int count) {
    double largest = 0;
    dense_clear(t->m, t->rate);
    for (int a = 0; a < count; a++) {
        const double *entry = t->matrix + t->order[a];
        double rate = t->direction[a];
        largest = greater(largest, fabs(rate));
        for (int r = 0; r < t->m; r++)
            t->rate[r] += rate * entry[r * t->n];
    }
    t->spent->work += 100 + (int64_t)(count + 4) * (t->m + t->n);
    return largest;
}

VECTORISED static void advance(tableau *t, int count, double length) {
    for (int a = 0; a < count; a++) {
        double change = length * t->direction[a];
        t->value[t->column[t->order[a]]] += change;
        if (t->curved)
            dense_add(t->n, change, t->hessian + t->order[a] * t->n, t->gradient);
    }
    for (int r = 0; r < t->m; r++)
        t->value[t->dependent[r]] += length * t->rate[r];
}

static int largest_entry(const tableau *t, int r, int count) {
    const double *row = t->matrix + r * t->n;
    int best = t->order[0];
    for (int a = 1; a < count; a++)
        if (fabs(row[t->order[a]]) > fabs(row[best]))
            best = t->order[a];
    return best;
}

/* Moves the first columns of order along direction. True if no bound cut the length short. */
static bool move(tableau *t, int count, double length) {
    double speed = find_rates(t, count);
    int place = blocking_column(t, count, &length);
    int r = blocking_dependent(t, least_pivot * speed, &length);
    if (!isfinite(length)) {
        t->stalls = INT32_MAX / 2;
        return false;
    }
    double target = r >= 0 ? bound_ahead(t, t->dependent[r], t->rate[r]) : 0;
    advance(t, count, length);
    t->stalls = length * speed > least_slack ? 0 : t->stalls + 1;
    if (r >= 0) {
        t->value[t->dependent[r]] = target;
        pivot(t, r, largest_entry(t, r, count));
    } else if (place >= 0) {
        int id = t->column[t->order[place]];
        t->value[id] = t->direction[place] > 0 ? t->upper[id] : t->lower[id];
        if (place < t->factored)
            drop_column(t, place);
    }
    return r < 0 && place < 0;
}

/* ---- The two phases ---- */

static bool has_room(const tableau *t, int c, bool rising) {
    int id = t->column[c];
    return rising ? t->value[id] < t->upper[id] : t->value[id] > t->lower[id];
}

/* The column with the steepest fall in cost, or -1. Chance breaks a cycle of empty moves. */
static int price(tableau *t, const double *cost, double noise) {
    int best = -1;
    double steepest = 0;
    for (int c = 0; c < t->n; c++) {
        double slope = fabs(cost[c]);
        if (slope <= noise || t->in_factor[c] || t->flat[c] || !has_room(t, c, cost[c] < 0))
            continue;
        if (t->stalls > 8)
            slope = random_between(&t->seed, 1, 2);
        if (slope > steepest) {
            steepest = slope;
            best = c;
        }
    }
    return best;
}

static bool may_continue(const tableau *t, int moves) {
    return moves < 50 + 10 * (t->n + t->m) && t->stalls < 50 + t->n + t->m &&
           !effort_stopped(t->spent);
}

static void reduce_misses(tableau *t) {
    for (int moves = 0;; moves++) {
        dense_clear(t->n, t->phase_cost);
        for (int r = 0; r < t->m; r++) {
            int side = miss(t, t->dependent[r]);
            if (side != 0 && t->dependent[r] >= t->n)
                dense_add(t->n, side, t->matrix + r * t->n, t->phase_cost);
        }
        int c = price(t, t->phase_cost, least_pivot);
        if (c < 0 || !may_continue(t, moves))
            return;
        t->order[0] = c;
        t->direction[0] = t->phase_cost[c] > 0 ? -1 : 1;
        move(t, 1, INFINITY);
    }
}

static bool is_inside(const tableau *t, int id) {
    return t->value[id] > t->lower[id] && t->value[id] < t->upper[id];
}

/* Makes columns of the rows that bind already, which is the last step's active set. */
static void adopt_binding_rows(tableau *t) {
    for (int r = 0; r < t->m; r++) {
        int id = t->dependent[r], best = -1;
        bool at_lower = t->value[id] <= t->lower[id] + t->tolerance[id];
        if (id < t->n || (!at_lower && t->value[id] < t->upper[id] - t->tolerance[id]))
            continue;
        double largest = 1e-3;
        for (int c = 0; c < t->n; c++)
            if (fabs(t->matrix[r * t->n + c]) > largest && is_inside(t, t->column[c])) {
                largest = fabs(t->matrix[r * t->n + c]);
                best = c;
            }
        if (best >= 0 && miss(t, id) == 0) {
            t->value[id] = at_lower ? t->lower[id] : t->upper[id];
            pivot(t, r, best);
        }
    }
}

/* The direction in which the column just tried rises by one and the factor's columns keep their
 * slopes. Returns the slope along it. */
VECTORISED static double conjugate_direction(tableau *t) {
    const double *row = t->factor + t->factored * t->n;
    double slope = 0;
    for (int a = 0; a < t->factored; a++)
        t->direction[a] = -row[a];
    solve_upper(t, t->direction);
    t->direction[t->factored] = 1;
    for (int a = 0; a <= t->factored; a++)
        slope += t->direction[a] * t->gradient[t->order[a]];
    return slope;
}

static bool follow_conjugate(tableau *t, bool rising, double length) {
    for (int a = 0; !rising && a <= t->factored; a++)
        t->direction[a] = -t->direction[a];
    return move(t, t->factored + 1, length);
}

/* Takes every column that is inside its bounds into the factor. False if one needed a move. */
static bool extend_factor(tableau *t) {
    for (int c = 0; c < t->n; c++) {
        if (t->in_factor[c] || t->flat[c] || !is_inside(t, t->column[c]))
            continue;
        double curvature = try_column(t, c);
        if (curvature > t->noise) {
            keep_column(t, curvature);
            continue;
        }
        double slope = conjugate_direction(t);
        if (fabs(slope) <= t->noise && curvature >= -t->noise) {
            t->flat[c] = true;
            continue;
        }
        follow_conjugate(t, slope < 0, INFINITY);
        return false;
    }
    return true;
}

VECTORISED static bool newton_move(tableau *t) {
    for (int a = 0; a < t->factored; a++)
        t->direction[a] = -t->gradient[t->order[a]];
    solve_lower(t, t->direction);
    solve_upper(t, t->direction);
    return t->factored == 0 || move(t, t->factored, 1);
}

static bool is_level(const tableau *t, int c) {
    return fabs(t->gradient[c]) <= t->noise && !t->in_factor[c];
}

/* A level column that leads off a saddle, alone or by tilting another; or -1. */
static int saddle_column(const tableau *t, bool *rising) {
    for (int c = 0; c < t->n; c++)
        for (int d = 0; is_level(t, c) && d <= c; d++) {
            double entry = t->hessian[c * t->n + d];
            if (fabs(entry) <= 1e6 * t->noise || !is_level(t, d) || (d == c && entry > 0))
                continue;
            for (int way = 0; way < 2; way++) {
                *rising = way == 0;
                if (has_room(t, c, *rising) && has_room(t, d, *rising == (entry < 0)))
                    return c;
            }
        }
    return -1;
}

static void descend(tableau *t) {
    bool stationary = false;
    for (int moves = 0, saddles = 0; may_continue(t, moves); moves++) {
        if (!stationary) {
            stationary = extend_factor(t) && newton_move(t);
            continue;
        }
        for (int c = 0; c < t->n; c++)
            t->flat[c] &= fabs(t->gradient[c]) <= 16 * t->noise;
        int c = price(t, t->gradient, t->noise);
        bool rising = c >= 0 && t->gradient[c] < 0;
        if (c < 0 && t->stalls == 0 && saddles++ < t->n)
            c = saddle_column(t, &rising);
        if (c < 0)
            return;
        double curvature = try_column(t, c);
        conjugate_direction(t);
        stationary = follow_conjugate(t, rising,
                                      curvature > 0 ? fabs(t->gradient[c]) / curvature : INFINITY);
        if (stationary)
            keep_column(t, curvature);
    }
}

void qp_meet_rows(qp *program, effort *spent) {
    tableau *t = program->state;
    load(program, false, spent);
    reduce_misses(t);
    read_back(program, t->phase_cost);
    for (int r = 0; r < t->m; r++) {
        int id = t->dependent[r];
        if (id >= t->n)
            program->multipliers[id - t->n] = -miss(t, id) / t->scale[id];
    }
}

void qp_minimise(qp *program, effort *spent) {
    tableau *t = program->state;
    load(program, true, spent);
    adopt_binding_rows(t);
    reduce_misses(t);
    t->meeting = false;
    t->stalls = 0;
    descend(t);
    read_back(program, t->gradient);
}
