/* A linear term goes into the square of its column, as w x^2 + 2 w c x = w (x + c)^2 - w c^2. The
 * constant is lowered by what that may round away. */
#include "graph/norms.h"

#include <stdlib.h>

static int by_root(const void *first, const void *second) {
    return ((const square *)first)->root - ((const square *)second)->root;
}

/* Takes a linear term into its column's square, among the first `sorted`. A binary is its own. */
static bool complete_square(const graph *g, square_sum *sum, size_t sorted, int j, double weight) {
    square *s = bsearch(&(square){.root = j}, sum->squares, sorted, sizeof *s, by_root);
    if (s) {
        s->offset = weight / (2 * s->weight);
        double moved = s->weight * s->offset * s->offset;
        sum->constant -= moved + rounding_share(4) * (moved + fabs(sum->constant) +
                                                      fabs(weight) * root_reach(g, j));
        sum->size += moved;
        sum->is_exact = false;
        return true;
    }
    sum->squares[sum->count++] = (square){j, weight, 0};
    return weight > 0 && column_is_binary(g, j);
}

/* Whether scale * terms, plus the sum's constant, is a sum of squares but for rounding. */
static bool gather_squares(const graph *g, const affine *terms, double scale, square_sum *sum) {
    for (int k = 0; k < terms->count; k++) {
        int j = terms->index[k];
        const column *c = &g->columns[j];
        if (c->kind != COLUMN_SQUARE && c->kind != COLUMN_CONVEX)
            continue;
        double weight = scale * terms->value[k];
        if (weight < 0)
            return false;
        sum->squares[sum->count++] = (square){c->kind == COLUMN_SQUARE ? c->a : -1 - j, weight, 0};
        sum->size += weight * lesser(g->upper[j], 1);
    }
    size_t sorted = (size_t)sum->count;
    qsort(sum->squares, sorted, sizeof *sum->squares, by_root);
    for (int k = 0; k < terms->count; k++) {
        column_kind kind = g->columns[terms->index[k]].kind;
        if (kind != COLUMN_SQUARE && kind != COLUMN_CONVEX &&
            !complete_square(g, sum, sorted, terms->index[k], scale * terms->value[k]))
            return false;
    }
    return sum->count > 0 && sum->constant >= -1e-7 * sum->size;
}

bool find_squares(graph *g, int j, double slope, double offset, square_sum *sum) {
    const column *c = &g->columns[j];
    double one = 1, slack = c->kind == COLUMN_LINEAR ? g->rows[c->a].upper : 0;
    affine terms = c->kind == COLUMN_LINEAR ? defining_sum(g, c->a) : (affine){1, &j, &one, 0};
    double constant = slope * terms.constant;
    bool is_exact = slack == 0 && constant >= 0 && offset >= 0;
    double doubt = fabs(slope) * slack + rounding_share(2) * (fabs(constant) + fabs(offset));
    *sum = (square_sum){.squares = ARENA_NEW(&g->memory, square, terms.count + 1),
                        .constant = constant + offset - (is_exact ? 0 : doubt),
                        .is_exact = is_exact};
    return sum->squares && gather_squares(g, &terms, slope, sum);
}

bool find_norm(graph *g, int j, square_sum *sum) {
    const column *c = &g->columns[j];
    return c->kind == COLUMN_FUNCTION && unary_degree(c->shape.f) == 0.5 &&
           find_squares(g, c->a, c->shape.slope, c->shape.offset, sum);
}
