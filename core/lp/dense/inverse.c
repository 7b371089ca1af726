#include "lp/dense/inverse.h"

#include "support/numeric.h"

#include <assert.h>
#include <stdlib.h>

static const double SINGULAR = 1e-11;
/* Rates below this are rounding noise, which would fill in the inverse's zeros. */
static const double NOISE = 1e-16;

bool kernel_reserve_inverse(basis_inverse *inverse, int size) {
    if (size <= inverse->room && inverse->entries)
        return true;
    if (size > LARGEST_INVERSE)
        return false;
    basis_inverse old = *inverse;
    int room = room_for(size) < LARGEST_INVERSE ? room_for(size) : LARGEST_INVERSE;
    double *entries = kernel_new_matrix(2 * room, room);
    if (!entries)
        return false;
    inverse->entries = entries;
    inverse->scratch = entries + (size_t)room * (size_t)room;
    inverse->room = room;
    for (int r = 0; old.entries && r < inverse->size; r++)
        memcpy(inverse_row(inverse, r), inverse_row(&old, r), (size_t)old.size * sizeof(double));
    free(old.entries);
    return true;
}

/* Lists a vector's nonzeros in k->nonzeros if they are few enough to beat vector loops; or else
 * gives -1. A large inverse usually comes from short rows, and is then mostly zeros. */
static int list_if_sparse(kernel *k, const double *vector, int length) {
    enum { LONG_VECTOR = 96, SPARSE_FRACTION = 12 };
    if (length < LONG_VECTOR)
        return -1;
    int count = block_list_nonzeros(vector, length, k->nonzeros);
    return count * SPARSE_FRACTION < length ? count : -1;
}

static void subtract_outer(kernel *k, double *matrix, int rows, int stride, const double *left,
                           const double *right, int length) {
    int count = list_if_sparse(k, right, length);
    if (count < 0) {
        k->p->work +=
            (int64_t)length * k->matrix->subtract_outer(matrix, rows, stride, left, right, length);
        return;
    }
    for (int i = 0; i < rows; i++, matrix += stride) {
        if (left[i] == 0)
            continue;
        for (int e = 0; e < count; e++)
            matrix[k->nonzeros[e]] -= left[i] * right[k->nonzeros[e]];
        k->p->work += 10 * count;
    }
}

void kernel_multiply_inverse(kernel *k, const double *by_column, double *by_row) {
    const basis_inverse *inverse = &k->inverse;
    int size = inverse->size, count = list_if_sparse(k, by_column, size);
    k->p->work += size * (count < 0 ? size : 10 * count);
    set_zero(by_row, size);
    if (count < 0) {
        k->matrix->multiply(inverse->entries, size, inverse->room, by_column, size, by_row);
        return;
    }
    for (int r = 0; r < size; r++) {
        const double *entries = inverse_row(inverse, r);
        double sum = 0;
        for (int e = 0; e < count; e++)
            sum += entries[k->nonzeros[e]] * by_column[k->nonzeros[e]];
        by_row[r] = sum;
    }
}

/* The rows and columns that the states ask for, which may differ in number. */
typedef struct {
    int rows, columns, stride;
    int row[LARGEST_INVERSE], slot[LARGEST_INVERSE];
    int pivot_of[LARGEST_INVERSE]; /* by row: a column, or -1 */
    double *entries;
} wanted_basis;

static double *wanted_row(const wanted_basis *w, int r) {
    return w->entries + (size_t)r * (size_t)w->stride;
}

/* Sparse rows come first, since they are eliminated without fill. */
static bool list_wanted(kernel *k, wanted_basis *w) {
    const working_set *set = &k->set;
    lp_program *p = k->p;
    w->rows = w->columns = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < p->rows; i++) {
            if (p->row_state[i] == BASIC || p->row[i].dense != pass)
                continue;
            if (row_is_void(p, i))
                p->row_state[i] = BASIC;
            else if (w->rows == LARGEST_INVERSE)
                return false;
            else
                w->row[w->rows++] = i;
        }
    }
    for (int slot = 0; slot < set->slots; slot++) {
        if (p->column_state[set->column_of[slot]] != BASIC)
            continue;
        if (w->columns == LARGEST_INVERSE)
            return false;
        w->slot[w->columns++] = slot;
    }
    return true;
}

static void gather_wanted(kernel *k, wanted_basis *w) {
    const working_set *set = &k->set;
    int *position = k->moved;
    for (int c = 0; c < w->columns; c++)
        position[w->slot[c]] = c;
    for (int r = 0; r < w->rows; r++) {
        const lp_row *row = &k->p->row[w->row[r]];
        double *entries = wanted_row(w, r);
        set_zero(entries, w->columns);
        if (row->dense) {
            const double *line = line_entries(set, set->head_of[w->row[r]]);
            for (int c = 0; c < w->columns; c++)
                entries[c] = line[w->slot[c]];
            continue;
        }
        for (int e = 0; e < row->count; e++)
            if (k->p->column_state[row->index[e]] == BASIC)
                entries[position[set->slot_of[row->index[e]]]] = row->value[e];
    }
}

VECTORISED static int largest_open(const double *row, const double *open, int columns) {
    int64_t best = 0, end = padded(columns);
    for (int64_t c = 0; c < end; c++) {
        double size = fabs(row[c]) * open[c];
        int64_t key = key_of(bits_of(size), c) & -(int64_t)(size > SINGULAR);
        best = key > best ? key : best;
    }
    return index_in(best);
}

/* A Gauss-Jordan exchange: row r comes to give column c's value, and column c to stand for row r.
 */
static void exchange_wanted(kernel *k, wanted_basis *w, int r, int c) {
    double *row = wanted_row(w, r), *solved = k->by_position, *factors = k->factors;
    double reciprocal = 1 / row[c];
    set_zero(solved, w->columns);
    block_add_multiple(reciprocal, row, w->columns, solved);
    solved[c] = -reciprocal;
    for (int i = 0; i < w->rows; i++) {
        factors[i] = wanted_row(w, i)[c];
        wanted_row(w, i)[c] = 0;
    }
    set_zero(row, w->columns);
    factors[r] = 1;
    subtract_outer(k, w->entries, w->rows, w->stride, factors, solved, w->columns);
    k->p->work += 20 * w->rows;
}

static bool eliminate(kernel *k, wanted_basis *w) {
    double *open = k->other_weights;
    set_zero(open, w->columns);
    for (int c = 0; c < w->columns; c++)
        open[c] = 1;
    for (int r = 0; r < w->rows; r++) {
        int c = w->pivot_of[r] = largest_open(wanted_row(w, r), open, w->columns);
        if (c < 0) {
            k->p->row_state[w->row[r]] = BASIC;
            continue;
        }
        exchange_wanted(k, w, r, c);
        open[c] = 0;
        if (must_stop(k))
            return false;
    }
    for (int c = 0; c < w->columns; c++)
        if (open[c] != 0)
            k->p->column_state[k->set.column_of[w->slot[c]]] = AT_LOWER;
    return true;
}

bool kernel_invert_basis(kernel *k) {
    basis_inverse *inverse = &k->inverse;
    wanted_basis w;
    for (int r = 0; r < inverse->size; r++)
        set_zero(inverse_row(inverse, r), inverse->size);
    inverse->size = 0;
    inverse->valid = false;
    if (!list_wanted(k, &w) ||
        !kernel_reserve_inverse(inverse, w.rows > w.columns ? w.rows : w.columns))
        return false;
    w.entries = inverse->scratch;
    w.stride = room_for(0) | padded(w.columns);
    w.stride = w.stride < inverse->room ? w.stride : inverse->room;
    gather_wanted(k, &w);
    if (!eliminate(k, &w))
        return false;
    int *kept = k->moved;
    for (int r = 0; r < w.rows; r++)
        if (w.pivot_of[r] >= 0)
            kept[inverse->size++] = r;
    for (int r = 0; r < inverse->size; r++) {
        int c = w.pivot_of[kept[r]];
        inverse->binding_row[r] = w.row[kept[r]];
        inverse->basic_slot[r] = w.slot[c];
        inverse->position_of[k->set.column_of[w.slot[c]]] = r;
        double *entries = inverse_row(inverse, r);
        for (int s = 0; s < inverse->size; s++)
            entries[s] = wanted_row(&w, kept[s])[c];
    }
    inverse->updates = 0;
    inverse->valid = true;
    return true;
}

/* Adds up to three of the inverse's columns in one pass. */
static void add_inverse_columns(const basis_inverse *inverse, const int *s, const double *weight,
                                double *restrict sum) {
    const double *row = inverse->entries;
    int a = s[0], b = s[1], c = s[2];
    double u = weight[0], v = weight[1], w = weight[2];
    for (int r = 0; r < inverse->size; r++, row += inverse->room)
        sum[r] += u * row[a] + v * row[b] + w * row[c];
}

static void rates_of_sparse_row(kernel *k, const lp_row *row, double *rates) {
    int position[SHORT_ROW] = {0}, count = 0;
    double weight[SHORT_ROW] = {0};
    for (int e = 0; e < row->count; e++) {
        if (k->p->column_state[row->index[e]] == BASIC) {
            position[count] = k->inverse.position_of[row->index[e]];
            weight[count++] = row->value[e];
        }
        if (count == SHORT_ROW || (count > 0 && e == row->count - 1)) {
            add_inverse_columns(&k->inverse, position, weight, rates);
            k->p->work += 20 * k->inverse.size;
            weight[1] = weight[2] = 0;
            count = 0;
        }
    }
}

void kernel_rates_by_binding_row(kernel *k, int head, double *rates) {
    const basis_inverse *inverse = &k->inverse;
    const working_set *set = &k->set;
    int size = inverse->size;
    set_zero(rates, size);
    if (head >= k->heads.first_basic) {
        const double *entry = inverse->entries + (head - k->heads.first_basic);
        for (int r = 0; r < size; r++, entry += inverse->room)
            rates[r] = *entry;
        k->p->work += 10 * size;
    } else if (head >= k->heads.first_sparse) {
        rates_of_sparse_row(k, &k->p->row[set->row_of[head]], rates);
    } else {
        const double *line = line_entries(set, head);
        set_zero(k->by_position, size);
        for (int s = 0; s < size; s++)
            k->by_position[s] = line[inverse->basic_slot[s]];
        kernel_multiply_inverse(k, k->by_position, rates);
    }
}

VECTORISED static void scale_without_noise(const double *restrict from, double scale, int length,
                                           double *restrict to) {
    int end = padded(length);
    for (int i = 0; i < end; i++)
        to[i] = fabs(from[i]) > NOISE ? from[i] * scale : 0;
}

/* Makes each binding row's move leave the leaving head where it is, by a move along the edge. The
 * edge is left in by_position, and the lengths of those moves, negated, in factors. */
static void cancel_along_edge(kernel *k, const double *edge, const double *rates, double pivot) {
    basis_inverse *inverse = &k->inverse;
    int size = inverse->size;
    scale_without_noise(edge, 1, size, k->by_position);
    scale_without_noise(rates, 1 / pivot, size, k->factors);
    subtract_outer(k, inverse->entries, size, inverse->room, k->factors, k->by_position, size);
    inverse->updates++;
}

bool kernel_replace_binding_row(kernel *k, int r) {
    basis_inverse *inverse = &k->inverse;
    double *rates = k->other_weights;
    kernel_rates_by_binding_row(k, k->set.head_of[inverse->binding_row[r]], rates);
    double pivot = rates[r];
    if (!(fabs(pivot) > 1e-3 * greater(1, block_largest_size(rates, inverse->size))))
        return false;
    cancel_along_edge(k, inverse_row(inverse, r), rates, pivot);
    scale_without_noise(k->by_position, 1 / pivot, inverse->size, inverse_row(inverse, r));
    return true;
}

static void remove_position(basis_inverse *inverse, int row, int column) {
    int last = inverse->size - 1;
    memmove(inverse_row(inverse, row), inverse_row(inverse, last),
            (size_t)inverse->size * sizeof(double));
    set_zero(inverse_row(inverse, last), inverse->size);
    for (int r = 0; r < last; r++) {
        double *entries = inverse_row(inverse, r);
        entries[column] = entries[last];
        entries[last] = 0;
    }
    inverse->size = last;
}

void kernel_update_inverse(kernel *k, int entering, int leaving, double pivot) {
    basis_inverse *inverse = &k->inverse;
    int size = inverse->size;
    assert(entering >= 0 && entering < place_count(k) && leaving >= 0 && leaving < head_count(k));
    assert(pivot != 0);
    int freed_row = entering - k->places.first_row, stopped_column = leaving - k->heads.first_basic;
    cancel_along_edge(k, k->heads.rate + k->heads.first_basic, k->places.rate + k->places.first_row,
                      pivot);
    if (freed_row < 0) {
        int s = stopped_column < 0 ? size : stopped_column;
        for (int r = 0; r < size; r++)
            inverse_row(inverse, r)[s] = -k->factors[r];
    }
    if (stopped_column < 0) {
        double *entries = inverse_row(inverse, freed_row < 0 ? size : freed_row);
        scale_without_noise(k->by_position, 1 / pivot, size, entries);
        if (freed_row < 0)
            entries[inverse->size++] = 1 / pivot;
        assert(inverse->size <= inverse->room);
    } else if (freed_row >= 0) {
        remove_position(inverse, freed_row, stopped_column);
    }
}
