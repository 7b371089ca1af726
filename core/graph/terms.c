/* A definite matrix is written as squares along its eigenvectors, which are convex and so need only
 * tangents. Any other entry, and each product of two affine functions, is a column as it stands. */
#include "graph/terms.h"

#include "graph/identities.h"
#include "graph/piecewise.h"
#include "model/range.h"
#include "model/shape.h"
#include "support/lapack.h"
#include "support/sorted.h"

#include <stdlib.h>
#include <string.h>

/* Beyond this, what the eigenvectors miss would swamp a row. */
static const double most_diagonalised_reach = 1e3;

/* The entries of a quadratic as a matrix over the variables that they use. */
typedef struct {
    int count, variable[MOST_TO_DIAGONALISE];
    double *matrix, *vectors, values[MOST_TO_DIAGONALISE];
    double sign;
} entry_block;

/* In a definite matrix every variable has a diagonal entry, and all those have one sign. */
static bool gather_block(const quadratic *f, entry_block *block) {
    *block = (entry_block){.sign = f->entry_count > 0 && f->values[0] < 0 ? -1 : 1};
    for (int k = 0; k < f->entry_count; k++) {
        if (f->rows[k] != f->cols[k])
            continue;
        if (block->count == MOST_TO_DIAGONALISE || block->sign * f->values[k] < 0)
            return false;
        block->variable[block->count++] = f->rows[k];
    }
    int n = block->count;
    if (n == 0 || n == f->entry_count)
        return false;
    block->matrix = calloc(2 * (size_t)(n * n), sizeof(double));
    for (int k = 0; block->matrix && k < f->entry_count; k++) {
        int row = sorted_place(n, block->variable, f->rows[k]);
        int col = sorted_place(n, block->variable, f->cols[k]);
        if (row < 0 || col < 0)
            return false;
        block->matrix[row * n + col] += f->values[k] / 2;
        block->matrix[col * n + row] += f->values[k] / 2;
    }
    block->vectors = block->matrix ? block->matrix + n * n : NULL;
    return block->matrix != NULL;
}

/* Nearly is enough: this only chooses how to write it. */
static bool is_semidefinite(entry_block *block) {
    int n = block->count;
    for (int k = 0; k < n * n; k++)
        block->vectors[k] = block->sign * block->matrix[k] * (k % (n + 1) == 0 ? 1 + 1e-8 : 1);
    return cholesky(n, block->vectors);
}

bool entries_become_squares(const quadratic *f) {
    entry_block block;
    bool definite = gather_block(f, &block) && is_semidefinite(&block);
    free(block.matrix);
    return definite;
}

/* A maximum's polyline if it has one, as that is what functions of it were given. */
static int factor_column(const graph *g, int j) {
    bool has_polyline =
        !g->memory.failed && g->columns[j].kind == COLUMN_MAXIMUM && g->columns[j].twin > 0;
    return has_polyline ? g->columns[j].twin - 1 : j;
}

static void add_product(builder *b, expression *e, weighted left, weighted right, double weight) {
    lift_product(b, e, factor_column(b->graph, left.column), factor_column(b->graph, right.column),
                 weight * left.weight * right.weight);
}

weighted operand_for(builder *b, const affine *f) {
    expression e = {0};
    expression_add_affine(b, &e, f, 1);
    if (b->purpose == GRAPH_FOR_PLANES)
        gather_piecewise(b, &e, PULL_BOTH);
    return builder_operand(b, &e);
}

/* What the eigenvectors miss of the matrix, measured entry by entry, becomes slack. */
static void lift_eigen_squares(builder *b, expression *e, entry_block *block, double weight) {
    const graph *g = b->graph;
    int n = block->count;
    double largest = greater(-block->values[0], block->values[n - 1]);
    for (int k = 0; k < n; k++) {
        if (fabs(block->values[k]) < 1e-14 * largest) {
            block->values[k] = 0;
            continue;
        }
        weighted y = operand_for(b, &(affine){n, block->variable, block->vectors + k * n, 0});
        add_product(b, e, y, y, weight * block->values[k]);
    }
    for (int row = 0; row < n && !g->memory.failed; row++)
        for (int col = 0; col < n; col++) {
            double missed = block->matrix[row * n + col], size = fabs(missed);
            for (int k = 0; k < n; k++) {
                double part =
                    block->values[k] * block->vectors[k * n + row] * block->vectors[k * n + col];
                missed -= part;
                size += fabs(part);
            }
            e->slack += fabs(weight) * (1.001 * fabs(missed) + rounding_share(n) * size) *
                        model_reach(g->m, block->variable[row]) *
                        model_reach(g->m, block->variable[col]);
        }
}

static bool diagonalise(const model *m, entry_block *block) {
    for (int k = 0; k < block->count; k++)
        if (block->variable[k] >= m->n &&
            !(model_reach(m, block->variable[k]) < most_diagonalised_reach))
            return false;
    memcpy(block->vectors, block->matrix, (size_t)(block->count * block->count) * sizeof(double));
    return eigen_decompose(block->count, block->vectors, block->values);
}

static void lift_entries(builder *b, expression *e, const quadratic *f, double weight) {
    entry_block block = {0};
    bool diagonalised = b->purpose == GRAPH_FOR_PLANES && gather_block(f, &block) &&
                        is_semidefinite(&block) && diagonalise(b->graph->m, &block);
    if (diagonalised)
        lift_eigen_squares(b, e, &block, weight);
    for (int k = 0; k < f->entry_count && !diagonalised && !b->graph->memory.failed; k++)
        add_product(b, e, b->coordinates[f->rows[k]], b->coordinates[f->cols[k]],
                    weight * f->values[k]);
    free(block.matrix);
}

static void lift_multiplied_out(builder *b, expression *e, const product *p, double weight) {
    affine right = p->right;
    right.constant = 0;
    expression_add_affine(b, e, &p->left, weight * p->right.constant);
    expression_add_affine(b, e, &right, weight * p->left.constant);
    for (int j = 0; j < p->left.count; j++)
        for (int k = 0; k < right.count && !b->graph->memory.failed; k++)
            add_product(b, e, b->coordinates[p->left.index[j]], b->coordinates[right.index[k]],
                        weight * p->left.value[j] * right.value[k]);
}

static bool uses_definitions(const model *m, const affine *f) {
    return f->count > 0 && f->index[f->count - 1] >= m->n;
}

static bool product_uses_definitions(const model *m, const product *p) {
    return uses_definitions(m, &p->left) || uses_definitions(m, &p->right);
}

bool curves_in_definitions(const model *m, const quadratic *f) {
    for (int k = 0; k < f->entry_count && m->definition_count > 0; k++)
        if (f->cols[k] >= m->n)
            return true;
    for (int k = 0; k < f->product_count; k++)
        if (product_uses_definitions(m, &f->products[k]))
            return true;
    return false;
}

void lift_terms(builder *b, expression *e, const quadratic *f, double weight, bool multiply_out) {
    expression_add_affine(b, e, &f->linear, weight);
    lift_entries(b, e, f, weight);
    multiply_out =
        multiply_out && !quadratic_is_plainly_convex(f, 1) && !quadratic_is_plainly_convex(f, -1);
    for (int k = 0; k < f->product_count; k++) {
        const product *p = &f->products[k];
        if ((multiply_out || p->left.count + p->right.count == 2) &&
            b->purpose == GRAPH_FOR_PLANES && !product_uses_definitions(b->graph->m, p)) {
            lift_multiplied_out(b, e, p, weight * p->weight);
            continue;
        }
        weighted left = operand_for(b, &p->left);
        add_product(b, e, left, product_is_square(p) ? left : operand_for(b, &p->right),
                    weight * p->weight);
    }
}
