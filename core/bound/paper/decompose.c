/* Stated products are kept. The entries fall into blocks of linked variables, and each block gives
 * as many squares as its rank, from its eigenvectors. A block too large for that gives one product
 * for each row, which keeps it sparse. */
#include "bound/paper/decompose.h"

#include "model/range.h"
#include "support/lapack.h"
#include "support/numeric.h"
#include "support/sorted.h"

#include <stdlib.h>
#include <string.h>

/* LAPACK cannot be interrupted, and takes some tens of milliseconds at this size. */
enum { LARGEST_BLOCK = 200 };
static const double NEGLIGIBLE_EIGENVALUE = 1e-13;

typedef struct {
    int block, entry;
} placed_entry;

typedef struct {
    const model *m;
    const quadratic *f;
    arena *memory;
    product_sum *sum;
    int *variables, *position; /* of the block in hand */
    int size;
} decomposer;

static int compare_placed(const void *a, const void *b) {
    const placed_entry *first = a, *second = b;
    int by_block = by_index(&first->block, &second->block);
    return by_block != 0 ? by_block : by_index(&first->entry, &second->entry);
}

static int find_root(int *parent, int j) {
    while (parent[j] != j)
        j = parent[j] = parent[parent[j]];
    return j;
}

static void sort_into_blocks(const quadratic *f, int *parent, placed_entry *order) {
    for (int k = 0; k < f->entry_count; k++) {
        parent[f->rows[k]] = f->rows[k];
        parent[f->cols[k]] = f->cols[k];
    }
    for (int k = 0; k < f->entry_count; k++) {
        int root = find_root(parent, f->rows[k]);
        parent[root] = find_root(parent, f->cols[k]);
    }
    for (int k = 0; k < f->entry_count; k++)
        order[k] = (placed_entry){find_root(parent, f->rows[k]), k};
    qsort(order, (size_t)f->entry_count, sizeof *order, compare_placed);
}

static void list_variables(decomposer *d, const placed_entry *block, int count) {
    for (int k = 0; k < count; k++)
        d->position[d->f->rows[block[k].entry]] = d->position[d->f->cols[block[k].entry]] = -1;
    d->size = 0;
    for (int k = 0; k < 2 * count; k++) {
        int j = (k % 2 ? d->f->cols : d->f->rows)[block[k / 2].entry];
        if (d->position[j] < 0)
            d->variables[d->size++] = j;
        d->position[j] = 0;
    }
    qsort(d->variables, (size_t)d->size, sizeof(int), by_index);
    for (int a = 0; a < d->size; a++)
        d->position[d->variables[a]] = a;
}

/* A row's entries are together in the quadratic, so its product can point at them. */
static void add_rows(decomposer *d, const placed_entry *block, int count) {
    static const double one = 1;
    const quadratic *f = d->f;
    for (int k = 0, length = 0; k < count; k += length) {
        int first = block[k].entry;
        for (length = 1; k + length < count; length++)
            if (f->rows[block[k + length].entry] != f->rows[first])
                break;
        d->sum->products[d->sum->count++] = (product){
            1, {1, &f->rows[first], &one, 0}, {length, &f->cols[first], &f->values[first], 0}};
    }
}

/* Bounds x'(matrix - the squares)x over the box. */
static double error_of_squares(const decomposer *d, const double *matrix, const product *squares,
                               int rank) {
    double error = 0;
    for (int a = 0; a < d->size; a++) {
        for (int b = 0; b <= a; b++) {
            double rest = matrix[a * d->size + b], size = fabs(rest);
            for (int r = 0; r < rank; r++) {
                double term =
                    squares[r].weight * squares[r].left.value[a] * squares[r].left.value[b];
                rest -= term;
                size += fabs(term);
            }
            double most = fabs(rest) + rounding_share(rank) * size;
            error += (a == b ? 1 : 2) * most * model_reach(d->m, d->variables[a]) *
                     model_reach(d->m, d->variables[b]);
        }
    }
    return error * (1 + rounding_share(d->size * d->size));
}

static void keep_squares(decomposer *d, const double *matrix, const double *vectors,
                         const double *values) {
    int size = d->size, rank = 0;
    product *squares = d->sum->products + d->sum->count;
    const int *index = ARENA_COPY(d->memory, int, d->variables, size);
    double largest = greater(fabs(values[0]), fabs(values[size - 1]));
    for (int r = 0; r < size; r++) {
        if (fabs(values[r]) <= NEGLIGIBLE_EIGENVALUE * largest)
            continue;
        affine root = {size, index, ARENA_COPY(d->memory, double, vectors + r * size, size), 0};
        squares[rank++] = (product){values[r], root, root};
    }
    if (d->memory->failed)
        return;
    d->sum->count += rank;
    d->sum->error = nudge_up(d->sum->error + error_of_squares(d, matrix, squares, rank));
}

static bool add_squares(decomposer *d, const placed_entry *block, int count) {
    size_t cells = (size_t)d->size * (size_t)d->size;
    double *matrix = calloc(2 * cells + (size_t)d->size + 1, sizeof(double));
    if (!matrix)
        return false;
    double *vectors = matrix + cells, *values = vectors + cells;
    for (int k = 0; k < count; k++) {
        int e = block[k].entry, a = d->position[d->f->rows[e]], b = d->position[d->f->cols[e]];
        matrix[a * d->size + b] += d->f->values[e] / 2;
        matrix[b * d->size + a] += d->f->values[e] / 2;
    }
    memcpy(vectors, matrix, cells * sizeof(double));
    bool done = eigen_decompose(d->size, vectors, values);
    if (done)
        keep_squares(d, matrix, vectors, values);
    free(matrix);
    return done;
}

static bool add_blocks(decomposer *d, const placed_entry *order, const interrupt *stop) {
    int entries = d->f->entry_count;
    for (int first = 0, end = 0; first < entries; first = end) {
        if (interrupted(stop))
            return false;
        while (end < entries && order[end].block == order[first].block)
            end++;
        list_variables(d, order + first, end - first);
        if (d->size > LARGEST_BLOCK || !add_squares(d, order + first, end - first))
            add_rows(d, order + first, end - first);
    }
    return !d->memory->failed;
}

bool paper_decompose(const model *m, const quadratic *f, arena *memory, const interrupt *stop,
                     product_sum *sum) {
    int most_variables = f->entry_count < m->n / 2 ? 2 * f->entry_count : m->n;
    *sum = (product_sum){f->linear, f->product_count,
                         ARENA_NEW(memory, product, f->product_count + most_variables), 0};
    if (memory->failed)
        return false;
    for (int k = 0; k < f->product_count; k++)
        sum->products[k] = f->products[k];
    if (f->entry_count == 0)
        return true;
    arena scratch = {0};
    decomposer d = {.m = m,
                    .f = f,
                    .memory = memory,
                    .sum = sum,
                    .variables = ARENA_NEW(&scratch, int, most_variables),
                    .position = ARENA_NEW(&scratch, int, m->n)};
    placed_entry *order = ARENA_NEW(&scratch, placed_entry, f->entry_count);
    bool done = !scratch.failed;
    if (done) {
        sort_into_blocks(f, d.position, order);
        done = add_blocks(&d, order, stop);
    }
    arena_free(&scratch);
    return done;
}
