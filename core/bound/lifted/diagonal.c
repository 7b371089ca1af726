/* Only the square of a single variable can take a switch's stronger tangents, so x'Qx is written as
 * x'(Q - D)x + x'Dx (Frangioni and Gentile). D is a multiple of the reciprocals of the diagonal of
 * Q's inverse, which for a covariance matrix are the variances that no other asset explains. Any D
 * gives a true identity; this one only keeps the first part convex. */
#include "bound/lifted/diagonal.h"

#include "graph/terms.h"
#include "support/lapack.h"
#include "support/sorted.h"

enum { LARGEST_ORDER = 400 };

static const double taken_share = 0.995;

typedef struct {
    int order;
    int variables[LARGEST_ORDER]; /* ascending */
    double sign, *matrix, *work, *values, *share;
} definite_part;

const bool *find_switched(const model *m, arena *memory) {
    bool *switched = ARENA_NEW(memory, bool, m->n);
    for (int i = 0; i < m->row_count && switched; i++) {
        const affine *f = &m->rows[i].f;
        for (int k = 0; k < 2 && f->count == 2; k++) {
            int z = f->index[k];
            switched[f->index[1 - k]] |= m->integer[z] && m->upper[z] - m->lower[z] == 1;
        }
    }
    return switched;
}

static bool gather(const bool *switched, const quadratic *f, definite_part *part, arena *scratch) {
    part->order = 0;
    part->sign = copysign(1, f->values[0]);
    int tied = 0;
    for (int k = 0; k < f->entry_count; k++)
        if (f->rows[k] == f->cols[k]) {
            if (part->order == LARGEST_ORDER)
                return false;
            part->variables[part->order++] = f->rows[k];
            tied += switched[f->rows[k]];
        }
    int n = part->order;
    if (2 * tied <= n || n == f->entry_count)
        return false;
    part->matrix = ARENA_NEW(scratch, double, n *n);
    part->values = ARENA_NEW(scratch, double, n);
    part->share = ARENA_NEW(scratch, double, n);
    for (int k = 0; k < f->entry_count && !scratch->failed; k++) {
        int row = sorted_place(n, part->variables, f->rows[k]);
        int col = sorted_place(n, part->variables, f->cols[k]);
        if (row < 0 || col < 0)
            return false;
        part->matrix[row * n + col] += part->sign * f->values[k] / 2;
        part->matrix[col * n + row] += part->sign * f->values[k] / 2;
    }
    part->work = scratch->failed ? NULL : ARENA_COPY(scratch, double, part->matrix, n *n);
    return part->work != NULL;
}

static bool choose_diagonal(definite_part *part, const interrupt *stop) {
    int n = part->order;
    if (interrupted(stop) || !eigen_decompose(n, part->work, part->values) ||
        !(part->values[0] > 1e-9 * part->values[n - 1]))
        return false;
    for (int k = 0; k < n; k++)
        for (int j = 0; j < n; j++)
            part->share[j] += part->work[k * n + j] * part->work[k * n + j] / part->values[k];
    for (int row = 0; row < n; row++)
        for (int col = 0; col < n; col++)
            part->matrix[row * n + col] *= sqrt(part->share[row] * part->share[col]);
    if (interrupted(stop) || !eigen_decompose(n, part->matrix, part->values))
        return false;
    for (int j = 0; j < n; j++)
        part->share[j] = part->sign * taken_share * part->values[0] / part->share[j];
    return true;
}

quadratic lift_switched_diagonal(builder *b, expression *e, const quadratic *f,
                                 const bool *switched, const interrupt *stop) {
    const model *m = b->graph->m;
    if (m->integer_count == 0 || !switched || f->entry_count < 3 || curves_in_definitions(m, f))
        return *f;
    arena scratch = {0};
    definite_part part;
    quadratic rest = *f;
    double *values = gather(switched, f, &part, &scratch) && choose_diagonal(&part, stop)
                         ? ARENA_COPY(&b->graph->memory, double, f->values, f->entry_count)
                         : NULL;
    for (int k = 0; values && k < f->entry_count; k++) {
        int j = f->rows[k];
        if (j != f->cols[k])
            continue;
        double reach = root_reach(b->graph, j),
               taken = part.share[sorted_place(part.order, part.variables, j)];
        expression_add(b, e, builder_term(b, COLUMN_PRODUCT, j, j), taken);
        e->slack += rounding_share(2) * fabs(values[k]) * reach * reach;
        values[k] -= taken;
        rest.values = values;
    }
    arena_free(&scratch);
    return rest;
}
