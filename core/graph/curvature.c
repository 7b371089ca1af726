/* The signs of a column's derivatives over the root box say whether it rises or falls with each
 * operand. Two things follow from them.
 *
 * Downwards: a column is pulled down if a lower value than its true one could help a relaxed point,
 * to lower the objective or to meet a row. Its operands are pulled the ways that move it so.
 *
 * Upwards: a convex function is convex in the variables if each operand is affine, or is convex
 * where the function rises with it, or concave where it falls. Likewise for concave ones.
 *
 * Both only say which planes, splits and solvers are worth having. A wrong one could slow a search,
 * but not falsify a bound. */
#include "graph/curvature.h"

#include "graph/norms.h"

static int sign_over(interval range) {
    return range.lower >= 0 ? 1 : range.upper <= 0 ? -1 : 0;
}

/* A column rises with its operand (1), falls with it (-1), or may do either (0). */
typedef struct {
    int column, direction;
} operand;

/* The quotient within is only there to be split. A power of degree d gives the bottom 1 - d. */
static int operands_of_perspective(const formulation *f, const column *c, operand found[2]) {
    const column *inner = &f->columns[c->a];
    interval range = root_range(f, c->a);
    double degree = c->shape.offset == 0 ? unary_degree(c->shape.f) : NAN;
    int direction = degree < 1 ? 1 : degree > 1 ? -1 : 0;
    found[0] = (operand){c->b, direction * sign_over(curve_range(&c->shape, range))};
    found[1] = (operand){inner->a, curve_direction(&c->shape, range)};
    return inner->kind == COLUMN_QUOTIENT ? 2 : 1;
}

static int operands_of(const formulation *f, const column *c, operand found[2]) {
    if (!column_has_operands(c))
        return 0;
    int sign_a = sign_over(root_range(f, c->a)), sign_b = sign_over(root_range(f, c->b));
    switch (c->kind) {
    case COLUMN_SQUARE:
    case COLUMN_PRODUCT:
        found[0] = (operand){c->a, sign_b};
        found[1] = (operand){c->b, sign_a};
        return 2;
    case COLUMN_QUOTIENT:
        found[0] = (operand){c->a, sign_b};
        found[1] = (operand){c->b, -sign_a * sign_b * sign_b};
        return 2;
    case COLUMN_FUNCTION:
        found[0] = (operand){c->a, curve_direction(&c->shape, root_range(f, c->a))};
        return 1;
    case COLUMN_PERSPECTIVE:
        return operands_of_perspective(f, c, found);
    case COLUMN_CONE: /* its bottom is pulled by the row that it stands in */
        found[0] = (operand){c->a, c->shape.offset == 0 ? sign_a : 0};
        return c->shape.slope != 0;
    default:
        found[0] = (operand){c->b, -1};
        return 1;
    }
}

unsigned char *find_pulls(formulation *f) {
    unsigned char *pulls = ARENA_NEW(&f->memory, unsigned char, f->width);
    for (int j = f->width - 1; j >= f->m->n && !f->memory.failed; j--) {
        const column *c = &f->columns[j];
        int pull = (pulls[j] | c->pull) & ~c->covered;
        pulls[j] = (unsigned char)pull;
        operand own[2];
        for (int k = operands_of(f, c, own) - 1; k >= 0; k--)
            pulls[own[k].column] |= (unsigned char)pull_through(pull, own[k].direction);
        for (int i = c->a; i < c->a + column_row_count(c); i++) {
            affine sum = defining_sum(f, i);
            for (int k = 0; k < sum.count; k++)
                pulls[sum.index[k]] |= (unsigned char)pull_through(pull, sum.value[k] > 0 ? 1 : -1);
        }
    }
    return f->memory.failed ? NULL : pulls;
}

static int curvature_of(const formulation *f, const column *c) {
    if (column_has_shape(c))
        return curve_curvature(&c->shape, root_range(f, c->a));
    if (c->kind == COLUMN_QUOTIENT) /* a square over a positive column */
        return f->columns[c->a].kind == COLUMN_SQUARE && f->columns[c->a].a != c->b &&
               f->lower[c->b] >= 0;
    if (c->kind == COLUMN_RECIPROCAL)
        return sign_over(root_range(f, c->b));
    return c->kind == COLUMN_SQUARE || c->kind == COLUMN_CONE || c->kind == COLUMN_CONVEX ||
           c->kind == COLUMN_NORM;
}

/* What an operand lets a function of it stay. */
static int convexity_through(const formulation *f, operand own) {
    int inner = f->columns[own.column].convexity;
    if (inner == AFFINE || inner == 0 || own.direction > 0)
        return inner;
    return own.direction < 0 ? AFFINE - inner : 0;
}

int convexity_of_sum(const formulation *f, const affine *sum) {
    int convexity = AFFINE;
    for (int k = 0; k < sum->count && convexity != 0; k++)
        convexity &= convexity_through(f, (operand){sum->index[k], sum->value[k] > 0 ? 1 : -1});
    return convexity;
}

/* A square rises with its root where that is positive, and so does a norm or a cone. */
static int convexity_through_square(const formulation *f, int root, double offset) {
    interval range = interval_plus(root_range(f, root), (interval){offset, offset});
    return convexity_through(f,
                             (operand){root, sign_over(offset != 0 ? range : root_range(f, root))});
}

static bool is_convex_norm(formulation *f, int j) {
    square_sum sum;
    if (!find_norm(f, j, &sum))
        return false;
    int convexity = CONVEX;
    for (const square *s = sum.squares; s < sum.squares + sum.count; s++)
        convexity &= s->root < 0 ? CONVEX : convexity_through_square(f, s->root, s->offset);
    return convexity != 0;
}

static int convexity_of(formulation *f, int j) {
    const column *c = &f->columns[j];
    int convexity = c->kind == COLUMN_VARIABLE || c->kind == COLUMN_LINEAR ? AFFINE
                    : c->kind == COLUMN_MAXIMUM || c->curvature > 0        ? CONVEX
                    : c->curvature < 0                                     ? CONCAVE
                                                                           : 0;
    for (int i = c->a; i < c->a + column_row_count(c); i++) {
        affine sum = defining_sum(f, i);
        convexity &= convexity_of_sum(f, &sum);
    }
    if (c->kind == COLUMN_QUOTIENT && convexity != 0)
        return convexity & convexity_through_square(f, f->columns[c->a].a, 0) &
               convexity_through(f, (operand){c->b, -1});
    if (c->kind == COLUMN_CONE)
        convexity &= convexity_through(f, (operand){c->b, -1});
    operand own[2];
    for (int k = operands_of(f, c, own) - 1; k >= 0; k--)
        convexity &= convexity_through(f, own[k]);
    return convexity == 0 && is_convex_norm(f, j) ? CONVEX : convexity;
}

void find_curvatures(formulation *f) {
    for (int j = 0; j < f->width && !f->memory.failed; j++) {
        f->columns[j].curvature = curvature_of(f, &f->columns[j]);
        f->columns[j].convexity = convexity_of(f, j);
    }
}
