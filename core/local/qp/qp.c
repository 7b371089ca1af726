/* A primal active-set method: the program is scaled into a tableau, a first phase meets the rows as
 * the simplex method would, and a second descends.
 *
 * Columns strictly inside their bounds join a Cholesky factor while it stays definite, and take a
 * Newton step together. One that would spoil it gives a direction of negative curvature, which is
 * followed to a bound. */
#include "local/qp/qp.h"

#include "local/qp/tableau.h"
#include "support/cholesky.h"
#include "support/numeric.h"

void qp_init(qp *program, int most_variables, int most_rows, arena *memory) {
    size_t n = (size_t)most_variables, m = (size_t)most_rows;
    tableau *table = ARENA_NEW(memory, tableau, 1);
    *program = (qp){.state = table};
    if (!table)
        return;
    double **by_variable[] = {&program->gradient, &program->lower,  &program->upper,
                              &program->step,     &table->gradient, &table->phase_cost,
                              &table->direction};
    double **by_row[] = {&program->row_lower,   &program->row_upper, &program->row_tolerance,
                         &program->multipliers, &program->weights,   &table->rate};
    double **by_unknown[] = {&table->value, &table->lower, &table->upper, &table->tolerance,
                             &table->scale};
    for (size_t k = 0; k < sizeof by_variable / sizeof *by_variable; k++)
        *by_variable[k] = ARENA_NEW(memory, double, n);
    for (size_t k = 0; k < sizeof by_row / sizeof *by_row; k++)
        *by_row[k] = ARENA_NEW(memory, double, m);
    for (size_t k = 0; k < sizeof by_unknown / sizeof *by_unknown; k++)
        *by_unknown[k] = ARENA_NEW(memory, double, n + m);
    program->hessian = ARENA_NEW(memory, double, (n * n));
    program->jacobian = ARENA_NEW(memory, double, (m * n));
    table->hessian = ARENA_NEW(memory, double, (n * n));
    table->factor = ARENA_NEW(memory, double, cholesky_size(most_variables));
    table->matrix = ARENA_NEW(memory, double, (m * n));
    table->column = ARENA_NEW(memory, int, n);
    table->order = ARENA_NEW(memory, int, n);
    table->dependent = ARENA_NEW(memory, int, m);
    table->in_factor = ARENA_NEW(memory, bool, n);
    table->flat = ARENA_NEW(memory, bool, n);
}

static void set_unknown(tableau *table, int id, double scale, double lower, double upper,
                        double tolerance) {
    double inverse = 1 / scale;
    table->scale[id] = scale;
    table->value[id] = 0;
    table->lower[id] = lower * inverse;
    table->upper[id] = upper * inverse;
    table->tolerance[id] = tolerance * inverse;
}

/* Scales a row to unit size, and leaves it out if no step can reach its sides. */
static inline void load_row(tableau *table, qp *program, int i) {
    int n = table->n;
    double *row = table->matrix + table->m * n, reach = 0;
    for (int c = 0; c < n; c++) {
        row[c] = program->jacobian[i * n + c] * table->scale[c];
        reach += fabs(row[c]);
    }
    bool usable = reach > DBL_MIN && reach < INFINITY;
    double weight = program->weights[i] = usable ? 1 / reach : 1;
    if (!usable || (program->row_lower[i] < -reach && program->row_upper[i] > reach))
        return;
    for (int c = 0; c < n; c++)
        row[c] *= weight;
    set_unknown(table, n + i, reach, program->row_lower[i], program->row_upper[i],
                program->row_tolerance[i]);
    table->dependent[table->m++] = n + i;
}

static void load(qp *program, bool curved, effort *spent) {
    tableau *table = program->state;
    int n = table->n = program->n;
    table->m = table->factored = table->stalls = 0;
    table->seed = 0;
    table->curved = curved;
    table->meeting = true;
    table->spent = spent;
    for (int c = 0; c < n; c++) {
        double scale = greater(greater(-program->lower[c], program->upper[c]), 1e-100);
        set_unknown(table, c, scale, program->lower[c], program->upper[c], 0);
        table->column[c] = c;
        table->in_factor[c] = table->flat[c] = false;
    }
    for (int i = 0; i < program->m; i++)
        load_row(table, program, i);
    spent->work += 1000 + (int64_t)n * (2 * program->m + n);
    table->noise = 0;
    for (int c = 0; curved && c < n; c++) {
        table->gradient[c] = program->gradient[c] * table->scale[c];
        table->noise = greater(table->noise, 8 * DBL_EPSILON * fabs(table->gradient[c]));
        for (int d = 0; d < n; d++)
            table->hessian[c * n + d] =
                program->hessian[c * n + d] * table->scale[c] * table->scale[d];
    }
}

static void read_back(qp *program, const double *cost) {
    const tableau *table = program->state;
    for (int c = 0; c < table->n; c++)
        program->step[c] = table->value[c] <= table->lower[c]   ? program->lower[c]
                           : table->value[c] >= table->upper[c] ? program->upper[c]
                                                                : table->value[c] * table->scale[c];
    dense_clear(program->m, program->multipliers);
    for (int c = 0; c < table->n; c++)
        if (table->column[c] >= table->n)
            program->multipliers[table->column[c] - table->n] =
                cost[c] / table->scale[table->column[c]];
}

/* ---- Meeting the rows ---- */

static void reduce_misses(tableau *table) {
    for (int moves = 0;; moves++) {
        dense_clear(table->n, table->phase_cost);
        for (int r = 0; r < table->m; r++) {
            int side = tableau_miss(table, table->dependent[r]);
            if (side != 0 && table->dependent[r] >= table->n)
                dense_add(table->n, side, table->matrix + r * table->n, table->phase_cost);
        }
        int c = tableau_price(table, table->phase_cost, LEAST_PIVOT);
        if (c < 0 || !tableau_may_continue(table, moves))
            return;
        table->order[0] = c;
        table->direction[0] = table->phase_cost[c] > 0 ? -1 : 1;
        tableau_move(table, 1, INFINITY);
    }
}

/* Makes columns of the rows that bind already, which is the last step's active set. */
static void adopt_binding_rows(tableau *table) {
    for (int r = 0; r < table->m && !effort_stopped(table->spent); r++) {
        int id = table->dependent[r], best = -1;
        bool at_lower = table->value[id] <= table->lower[id] + table->tolerance[id];
        if (id < table->n ||
            (!at_lower && table->value[id] < table->upper[id] - table->tolerance[id]))
            continue;
        double largest = 1e-3;
        for (int c = 0; c < table->n; c++)
            if (fabs(table->matrix[r * table->n + c]) > largest &&
                tableau_is_inside(table, table->column[c])) {
                largest = fabs(table->matrix[r * table->n + c]);
                best = c;
            }
        if (best >= 0 && tableau_miss(table, id) == 0) {
            table->value[id] = at_lower ? table->lower[id] : table->upper[id];
            tableau_pivot(table, r, best);
        }
    }
}

/* ---- Descending ---- */

/* The direction in which the column just tried rises by one and the factor's columns keep their
 * slopes. Returns the slope along it. */
VECTORISED static double conjugate_direction(tableau *table) {
    const double *row = table->factor + cholesky_size(table->factored);
    double slope = 0;
    for (int a = 0; a < table->factored; a++)
        table->direction[a] = -row[a];
    cholesky_solve_upper(table->factor, table->factored, table->direction);
    table->direction[table->factored] = 1;
    for (int a = 0; a <= table->factored; a++)
        slope += table->direction[a] * table->gradient[table->order[a]];
    return slope;
}

static bool follow_conjugate(tableau *table, bool rising, double length) {
    for (int a = 0; !rising && a <= table->factored; a++)
        table->direction[a] = -table->direction[a];
    return tableau_move(table, table->factored + 1, length);
}

/* Takes every column that is inside its bounds into the factor. False if one needed a move. */
static bool extend_factor(tableau *table) {
    for (int c = 0; c < table->n; c++) {
        if (table->in_factor[c] || table->flat[c] || !tableau_is_inside(table, table->column[c]))
            continue;
        double curvature = tableau_try_column(table, c);
        if (curvature > table->noise) {
            tableau_keep_column(table, curvature);
            continue;
        }
        double slope = conjugate_direction(table);
        if (fabs(slope) <= table->noise && curvature >= -table->noise) {
            table->flat[c] = true;
            continue;
        }
        follow_conjugate(table, slope < 0, INFINITY);
        return false;
    }
    return true;
}

VECTORISED static bool newton_move(tableau *table) {
    for (int a = 0; a < table->factored; a++)
        table->direction[a] = -table->gradient[table->order[a]];
    cholesky_solve_lower(table->factor, table->factored, table->direction, table->direction);
    cholesky_solve_upper(table->factor, table->factored, table->direction);
    return table->factored == 0 || tableau_move(table, table->factored, 1);
}

static bool is_level(const tableau *table, int c) {
    return fabs(table->gradient[c]) <= table->noise && !table->in_factor[c];
}

/* A level column that leads off a saddle, alone or by tilting another; or -1. */
static int saddle_column(const tableau *table, bool *rising) {
    for (int c = 0; c < table->n; c++)
        for (int d = 0; is_level(table, c) && d <= c; d++) {
            double entry = table->hessian[c * table->n + d];
            if (fabs(entry) <= 1e6 * table->noise || !is_level(table, d) || (d == c && entry > 0))
                continue;
            for (int way = 0; way < 2; way++) {
                *rising = way == 0;
                if (tableau_has_room(table, c, *rising) &&
                    tableau_has_room(table, d, *rising == (entry < 0)))
                    return c;
            }
        }
    return -1;
}

static void descend(tableau *table) {
    bool stationary = false;
    for (int moves = 0, saddles = 0; tableau_may_continue(table, moves); moves++) {
        if (!stationary) {
            stationary = extend_factor(table) && newton_move(table);
            continue;
        }
        for (int c = 0; c < table->n; c++)
            table->flat[c] &= fabs(table->gradient[c]) <= 16 * table->noise;
        int c = tableau_price(table, table->gradient, table->noise);
        bool rising = c >= 0 && table->gradient[c] < 0;
        if (c < 0 && table->stalls == 0 && saddles++ < table->n)
            c = saddle_column(table, &rising);
        if (c < 0)
            return;
        double curvature = tableau_try_column(table, c);
        conjugate_direction(table);
        stationary = follow_conjugate(
            table, rising, curvature > 0 ? fabs(table->gradient[c]) / curvature : INFINITY);
        if (stationary)
            tableau_keep_column(table, curvature);
    }
}

void qp_meet_rows(qp *program, effort *spent) {
    tableau *table = program->state;
    load(program, false, spent);
    reduce_misses(table);
    read_back(program, table->phase_cost);
    for (int r = 0; r < table->m; r++) {
        int id = table->dependent[r];
        if (id >= table->n)
            program->multipliers[id - table->n] = -tableau_miss(table, id) / table->scale[id];
    }
}

void qp_minimise(qp *program, effort *spent) {
    tableau *table = program->state;
    load(program, true, spent);
    adopt_binding_rows(table);
    reduce_misses(table);
    table->meeting = false;
    table->stalls = 0;
    descend(table);
    read_back(program, table->gradient);
}
