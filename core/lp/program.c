#include "lp/program.h"

#include "support/numeric.h"
#include "support/vector.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* A row is stored dense if it has this many entries and they fill this fraction of it. */
enum { LONG_ROW = 9, DENSE_FRACTION = 5 };

bool program_create(lp_program *p, arena *memory, int rows, int columns, const double *sizes) {
    *p = (lp_program){.columns = columns, .cost_scale = 1, .fineness = 1, .edits = 1};
    p->row = ARENA_NEW(memory, lp_row, rows);
    p->row_lower = ARENA_NEW(memory, double, rows);
    p->row_upper = ARENA_NEW(memory, double, rows);
    p->row_state = ARENA_NEW(memory, signed char, rows);
    p->column_scale = ARENA_NEW(memory, double, columns);
    p->column_reciprocal = ARENA_NEW(memory, double, columns);
    p->lower = ARENA_NEW(memory, double, columns);
    p->upper = ARENA_NEW(memory, double, columns);
    p->cost = ARENA_NEW(memory, double, columns + 8); /* read in whole vectors */
    p->column_state = ARENA_NEW(memory, signed char, columns);
    if (memory->failed)
        return false;
    p->rows = rows;
    for (int i = 0; i < rows; i++) {
        p->row[i].scale = 1;
        p->row_lower[i] = -INFINITY;
        p->row_upper[i] = INFINITY;
    }
    for (int j = 0; j < columns; j++) {
        p->column_scale[j] = sizes ? power_of_two_above(sizes[j]) : 1;
        p->column_reciprocal[j] = 1 / p->column_scale[j];
        p->lower[j] = -INFINITY;
        p->upper[j] = INFINITY;
    }
    program_reset_basis(p);
    return true;
}

void program_free(lp_program *p) {
    for (int i = 0; i < p->rows; i++) {
        free(p->row[i].index);
        free(p->row[i].value);
    }
}

void program_reset_basis(lp_program *p) {
    p->basis_changes++;
    for (int i = 0; i < p->rows; i++)
        p->row_state[i] = BASIC;
    for (int j = 0; j < p->columns; j++)
        p->column_state[j] = AT_LOWER;
}

static bool reserve(lp_row *row, int indices, int values) {
    if (indices > 0 && indices > row->index_room) {
        free(row->index);
        row->index = malloc((size_t)indices * sizeof(int));
        row->index_room = row->index ? indices : 0;
    }
    if (values > 0 && values > row->value_room) {
        free(row->value);
        row->value = malloc((size_t)values * sizeof(double));
        row->value_room = row->value ? values : 0;
    }
    return indices <= row->index_room && values <= row->value_room;
}

/* For assertions. Only a short list is searched for repeats. */
static inline bool are_columns(const lp_program *p, int count, const int *index) {
    for (int e = 0; e < count; e++) {
        if (index[e] < 0 || index[e] >= p->columns)
            return false;
        for (int other = count < LONG_ROW ? 0 : e - 1; other >= 0 && other < e; other++)
            if (index[other] == index[e])
                return false;
    }
    return true;
}

/* What brings the largest entry near 1; zero if one is too large for that. */
static double scale_of(const lp_program *p, int count, const int *index, const double *value) {
    assert(are_columns(p, count, index));
    double largest = 0, total = 0;
    for (int e = 0; e < count; e++) {
        double size = fabs(value[e] * p->column_scale[index[e]]);
        largest = greater(largest, size);
        total += size;
    }
    return isfinite(total) && largest < 0x1p500 ? 1 / power_of_two_above(largest) : 0;
}

static void scatter(const lp_program *p, int count, const int *index, const double *value,
                    double scale, double *by_column) {
    memset(by_column, 0, (size_t)p->columns * sizeof(double));
    for (int e = 0; e < count; e++)
        by_column[index[e]] = value[e] * p->column_scale[index[e]] * scale;
}

void program_set_row(lp_program *p, int i, int count, const int *index, const double *value,
                     double lower, double upper) {
    assert(i >= 0 && i < p->rows);
    lp_row *row = &p->row[i];
    if (count > 0 || row->count > 0)
        row->version = ++p->edits;
    row->scale = scale_of(p, count, index, value);
    row->dense = count >= LONG_ROW && count > p->columns / DENSE_FRACTION;
    row->count = 0;
    if (row->scale == 0 || !reserve(row, row->dense ? 0 : count, row->dense ? p->columns : count)) {
        row->scale = 1;
        row->dense = false;
        lower = -INFINITY;
        upper = INFINITY;
    } else if (row->dense) {
        row->count = p->columns;
        scatter(p, count, index, value, row->scale, row->value);
    } else {
        for (int e = 0; e < count; e++) {
            row->index[row->count] = index[e];
            row->value[row->count] = value[e] * p->column_scale[index[e]] * row->scale;
            row->count += value[e] != 0;
        }
    }
    row->squared_length = vector_dot(row->count, row->value, row->value);
    program_set_sides(p, i, lower, upper);
    p->work += 2 * row->count;
}

/* A limit that overflows when scaled, or is not a number, is dropped. */
static double as_lower(double limit) {
    return limit < INFINITY ? limit : -INFINITY;
}

static double as_upper(double limit) {
    return limit > -INFINITY ? limit : INFINITY;
}

void program_set_sides(lp_program *p, int i, double lower, double upper) {
    assert(i >= 0 && i < p->rows);
    lower = as_lower(lower * p->row[i].scale);
    upper = as_upper(upper * p->row[i].scale);
    bool crossed_by_rounding = lower > upper && nudge_down(lower) <= upper;
    bool was_void = row_is_void(p, i);
    p->crossed_sides -= p->row_lower[i] > p->row_upper[i];
    p->row_lower[i] = crossed_by_rounding ? upper : lower;
    p->row_upper[i] = crossed_by_rounding ? lower : upper;
    p->crossed_sides += p->row_lower[i] > p->row_upper[i];
    assert(p->crossed_sides >= 0);
    p->edits += was_void != row_is_void(p, i);
    p->limit_changes++;
}

VECTORISED void program_set_bounds(lp_program *p, const double *lower, const double *upper) {
    const double *restrict reciprocal = p->column_reciprocal;
    double *restrict scaled_lower = p->lower, *restrict scaled_upper = p->upper;
    int64_t crossed = 0, changed = 0;
    int columns = p->columns;
#pragma omp simd reduction(+ : crossed, changed)
    for (int j = 0; j < columns; j++) {
        double l = as_lower(lower[j] * reciprocal[j]), u = as_upper(upper[j] * reciprocal[j]);
        changed += (l != scaled_lower[j]) | (u != scaled_upper[j]);
        crossed += l > u;
        scaled_lower[j] = l;
        scaled_upper[j] = u;
    }
    p->limit_changes += changed > 0;
    p->crossed_bounds = crossed > 0;
    p->work += p->columns;
}

void program_set_objective(lp_program *p, int count, const int *index, const double *value) {
    p->cost_scale = scale_of(p, count, index, value);
    scatter(p, p->cost_scale > 0 ? count : 0, index, value, p->cost_scale, p->cost);
}

bool program_nearly_holds(lp_program *p, const double *x) {
    for (int i = 0; i < p->rows; i++) {
        const lp_row *row = &p->row[i];
        double activity = 0, largest = 1;
        for (int e = 0; e < row->count; e++) {
            int j = row_column(row, e);
            double term = row->value[e] * clamp(x[j], p->lower[j], p->upper[j]);
            activity += term;
            largest = greater(largest, fabs(term));
        }
        p->work += 10 * row->count;
        double slack = 1e-6 * largest;
        if (!(activity >= p->row_lower[i] - slack && activity <= p->row_upper[i] + slack))
            return false;
    }
    return true;
}

/* ---- A crash basis ---- */

/* Taken in order, each equation's last column appears in no equation taken before it. The pairs so
 * form a triangular matrix with no small pivot, which is a basis. */

static const double least_crash_pivot = 1e-3;

/* A defined column comes after those that it is defined by. Gives -1 if the row has none. */
static int defined_column(const lp_row *row, const bool *used) {
    int last = -1;
    double pivot = 0;
    for (int e = 0; e < row->count; e++) {
        if (row->value[e] != 0 && row_column(row, e) > last) {
            last = row_column(row, e);
            pivot = row->value[e];
        }
    }
    return fabs(pivot) >= least_crash_pivot && !used[last] ? last : -1;
}

void crash_basis(lp_program *p) {
    for (int i = 0; i < p->rows; i++)
        if (p->row_state[i] != BASIC)
            return;
    bool *used = calloc((size_t)p->columns + 1, sizeof *used);
    for (int i = 0; used && i < p->rows; i++) {
        const lp_row *row = &p->row[i];
        int j = p->row_lower[i] == p->row_upper[i] ? defined_column(row, used) : -1;
        if (j < 0)
            continue;
        p->row_state[i] = AT_LOWER;
        p->column_state[j] = BASIC;
        p->basis_changes++;
        for (int e = 0; e < row->count; e++)
            used[row_column(row, e)] |= row->value[e] != 0;
    }
    free(used);
}
