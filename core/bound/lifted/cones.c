/* The root w of a sum of squares is convex, though the root itself is concave. Dividing
 * sum c y^2 <= w^2 by w gives sum c (y^2 / w) <= w, a row over columns that each have tangents in
 * two dimensions. That needs far fewer rounds than tangents of the whole (Vielma and others). */
#include "bound/lifted/cones.h"

#include "bound/lifted/finish.h"

#include <stdlib.h>

typedef struct {
    int root;
    double weight, offset; /* weight * (root + offset)^2 */
} square;

/* At most the function that it stands for. */
typedef struct {
    square *squares;
    int count;
    double constant, size;
} square_sum;

static bool is_binary(const formulation *f, int j) {
    return j < f->m->n && f->m->integer[j] && f->lower[j] >= 0 && f->upper[j] <= 1;
}

static int by_root(const void *first, const void *second) {
    return ((const square *)first)->root - ((const square *)second)->root;
}

/* Takes a linear term into its column's square, among the first `sorted`. A binary is its own. */
static bool complete_square(const formulation *f, square_sum *sum, size_t sorted, int j,
                            double weight) {
    square *s = bsearch(&(square){.root = j}, sum->squares, sorted, sizeof *s, by_root);
    if (s) {
        s->offset = weight / (2 * s->weight);
        double moved = s->weight * s->offset * s->offset;
        sum->constant -=
            moved + rounding_share(4) * (moved + fabs(sum->constant) +
                                         fabs(weight) * interval_size(root_range(f, j)));
        sum->size += moved;
        return true;
    }
    sum->squares[sum->count++] = (square){j, weight, 0};
    return weight > 0 && is_binary(f, j);
}

/* Whether scale * terms, plus the sum's constant, is a sum of squares but for rounding. */
static bool gather_squares(const formulation *f, const affine *terms, double scale,
                           square_sum *sum) {
    for (int k = 0; k < terms->count; k++) {
        int j = terms->index[k];
        const column *c = &f->columns[j];
        if (c->kind != COLUMN_SQUARE && c->kind != COLUMN_CONVEX)
            continue;
        double weight = scale * terms->value[k];
        if (weight < 0)
            return false;
        sum->squares[sum->count++] = (square){c->kind == COLUMN_SQUARE ? c->a : -1 - j, weight, 0};
        sum->size += weight * lesser(f->upper[j], 1);
    }
    size_t sorted = (size_t)sum->count;
    qsort(sum->squares, sorted, sizeof *sum->squares, by_root);
    for (int k = 0; k < terms->count; k++) {
        column_kind kind = f->columns[terms->index[k]].kind;
        if (kind != COLUMN_SQUARE && kind != COLUMN_CONVEX &&
            !complete_square(f, sum, sorted, terms->index[k], scale * terms->value[k]))
            return false;
    }
    return sum->count > 0 && sum->constant >= -1e-9 * sum->size;
}

static void add_part(builder *b, expression *e, square s, double slope, weighted bottom,
                     double most) {
    int j = builder_shaped(b, COLUMN_CONE, s.root, bottom.column,
                           (curve){.slope = slope, .offset = s.offset});
    double weight = s.weight / bottom.weight;
    builder_limit(b, j, (interval){0, nudge_up(most / weight)});
    expression_add(b, e, j, weight);
}

/* Adds the sum over the bottom, which is known to be at most `most`. A root below zero stands for
 * that of a convex part. */
static void add_parts(builder *b, expression *e, const square_sum *sum, weighted bottom,
                      double most) {
    for (int k = 0; k < sum->count && !b->f->memory.failed; k++) {
        square s = sum->squares[k];
        s.root = s.root < 0 ? builder_norm(b, -1 - s.root) : s.root;
        add_part(b, e, s, 1, bottom, most);
    }
    if (sum->constant > 1e-12 * sum->size)
        add_part(b, e, (square){bottom.column, nudge_down(sum->constant), 1}, 0, bottom, most);
}

/* What rounding may leave of the sum below zero is made up by a root that is a little larger. */
static void bound_root(builder *b, int j, const square_sum *sum) {
    formulation *f = b->f;
    double lack = greater(-sum->constant, 0);
    expression raised = {0}, row = {0};
    if (lack > 0)
        raised.constant = nudge_up(lesser(lack / (2 * f->lower[j]), sqrt(lack)));
    expression_add(b, &raised, j, 1);
    weighted bottom = builder_operand(b, &raised);
    if (f->memory.failed)
        return;
    add_parts(b, &row, sum, bottom, f->upper[bottom.column]);
    expression_add(b, &row, bottom.column, -1);
    builder_constrain(b, &row, -HUGE_VAL, 0);
    f->columns[j].covered = PULL_DOWN;
}

static void add_norm(builder *b, int j) {
    formulation *f = b->f;
    column root = f->columns[j];
    const column *inner = &f->columns[root.a];
    double one = 1;
    bool linear = inner->kind == COLUMN_LINEAR;
    affine terms = linear ? defining_sum(f, inner->a) : (affine){1, &root.a, &one, 0};
    double constant = root.shape.slope * terms.constant;
    double doubt = fabs(root.shape.slope) * (linear ? f->rows[inner->a].upper : 0) +
                   rounding_share(2) * (fabs(constant) + fabs(root.shape.offset));
    square_sum sum = {calloc((size_t)terms.count + 1, sizeof(square)), 0,
                      constant + root.shape.offset - doubt, 0};
    f->memory.failed |= !sum.squares;
    if (sum.squares && gather_squares(f, &terms, root.shape.slope, &sum))
        bound_root(b, j, &sum);
    free(sum.squares);
}

void add_norms(builder *b) {
    formulation *f = b->f;
    unsigned char *pulls = find_pulls(f);
    for (int j = f->width - 1; j >= f->m->n && pulls && !f->memory.failed; j--) {
        const column *c = &f->columns[j];
        if (c->kind == COLUMN_FUNCTION && pulls[j] == PULL_DOWN && unary_degree(c->shape.f) == 0.5)
            add_norm(b, j);
    }
}

/* The place of the one term that is a negative multiple of a product of columns that are not
 * negative, or else -1. */
static int find_product(const formulation *f, const expression *e, double sign) {
    int found = -1;
    for (int k = 0; k < e->count; k++) {
        const column *c = &f->columns[e->terms[k].column];
        if ((c->kind != COLUMN_PRODUCT && c->kind != COLUMN_SQUARE) ||
            sign * e->terms[k].weight > 0)
            continue;
        if (found >= 0 || f->lower[c->a] < 0 || f->lower[c->b] < 0)
            return -1;
        found = k;
    }
    return found;
}

/* sum <= w p q becomes sum / q <= w p. */
static void add_cone(builder *b, const square_sum *sum, weighted both) {
    const formulation *f = b->f;
    int p = f->columns[both.column].a, q = f->columns[both.column].b;
    if (is_binary(f, p)) {
        p = q;
        q = f->columns[both.column].a;
    }
    expression row = {0};
    add_parts(b, &row, sum, (weighted){q, 1}, nudge_up(both.weight * f->upper[p]));
    expression_add(b, &row, p, -both.weight);
    builder_constrain(b, &row, -HUGE_VAL, 0);
}

bool constrain_as_cone(builder *b, expression *e, interval sides) {
    const formulation *f = b->f;
    double sign = sides.lower == -HUGE_VAL ? 1 : -1, side = sign > 0 ? sides.upper : sides.lower;
    if (f->memory.failed || isinf(sides.lower) == isinf(sides.upper) || e->slack > 0 ||
        (e->constant != 0 && side != 0))
        return false;
    int place = find_product(f, e, sign);
    square_sum sum = {place >= 0 ? calloc((size_t)e->count, sizeof(square)) : NULL, 0,
                      sign * (e->constant - side), 0};
    bool is_cone = sum.squares && sum.constant >= 0;
    for (int k = 0; k < e->count && is_cone; k++) {
        const column *c = &f->columns[e->terms[k].column];
        const column *both = &f->columns[e->terms[place].column];
        is_cone = k == place || (c->kind == COLUMN_SQUARE && c->a != both->a && c->a != both->b);
        if (k != place)
            sum.squares[sum.count++] = (square){c->a, sign * e->terms[k].weight, 0};
    }
    is_cone = is_cone && sum.count > 0;
    if (is_cone) {
        add_cone(b, &sum, (weighted){e->terms[place].column, -sign * e->terms[place].weight});
        free(e->terms);
        *e = (expression){0};
    }
    free(sum.squares);
    return is_cone;
}
