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
 * but not falsify a bound. A column's curvature in its own operands is another matter: tangents
 * rest on it. */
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
static int operands_of_perspective(const graph *g, const column *c, operand found[2]) {
    const column *inner = &g->columns[c->a];
    interval range = root_range(g, c->a);
    double degree = c->shape.offset == 0 ? unary_degree(c->shape.f) : NAN;
    int direction = degree < 1 ? 1 : degree > 1 ? -1 : 0;
    found[0] = (operand){c->b, direction * sign_over(curve_range(&c->shape, range))};
    found[1] = (operand){inner->a, curve_direction(&c->shape, range)};
    return inner->kind == COLUMN_QUOTIENT ? 2 : 1;
}

static int operands_of(const graph *g, const column *c, operand found[2]) {
    if (!column_has_operands(c))
        return 0;
    int sign_a = sign_over(root_range(g, c->a)), sign_b = sign_over(root_range(g, c->b));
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
        found[0] = (operand){c->a, curve_direction(&c->shape, root_range(g, c->a))};
        return 1;
    case COLUMN_PERSPECTIVE:
        return operands_of_perspective(g, c, found);
    case COLUMN_CONE: /* its bottom is pulled by the row that it stands in */
        found[0] = (operand){c->a, c->shape.offset == 0 ? sign_a : 0};
        return c->shape.slope != 0;
    default:
        found[0] = (operand){c->b, -1};
        return 1;
    }
}

unsigned char *find_pulls(graph *g) {
    unsigned char *pulls = ARENA_NEW(&g->memory, unsigned char, g->width);
    for (int j = g->width - 1; j >= g->m->n && !g->memory.failed; j--) {
        const column *c = &g->columns[j];
        int pull = (pulls[j] | c->pull) & ~c->covered;
        pulls[j] = (unsigned char)pull;
        operand own[2];
        for (int k = operands_of(g, c, own) - 1; k >= 0; k--)
            pulls[own[k].column] |= (unsigned char)pull_through(pull, own[k].direction);
        for (int i = c->a; i < c->a + column_row_count(c); i++) {
            affine sum = defining_sum(g, i);
            for (int k = 0; k < sum.count; k++)
                pulls[sum.index[k]] |= (unsigned char)pull_through(pull, sum.value[k] > 0 ? 1 : -1);
        }
    }
    return g->memory.failed ? NULL : pulls;
}

static int curvature_of(const graph *g, const column *c) {
    if (column_has_shape(c))
        return curve_curvature(&c->shape, root_range(g, c->a));
    if (c->kind == COLUMN_QUOTIENT) /* a square over a positive column */
        return g->columns[c->a].kind == COLUMN_SQUARE && g->columns[c->a].a != c->b &&
               g->lower[c->b] >= 0;
    if (c->kind == COLUMN_RECIPROCAL)
        return sign_over(root_range(g, c->b));
    return c->kind == COLUMN_SQUARE || c->kind == COLUMN_CONE || c->kind == COLUMN_CONVEX ||
           c->kind == COLUMN_NORM;
}

/* What an operand lets a function of it stay. */
static int convexity_through(const graph *g, operand own) {
    int inner = g->columns[own.column].convexity;
    if (inner == AFFINE || inner == 0 || own.direction > 0)
        return inner;
    return own.direction < 0 ? AFFINE - inner : 0;
}

int convexity_of_sum(const graph *g, const affine *sum) {
    int convexity = AFFINE;
    for (int k = 0; k < sum->count && convexity != 0; k++)
        if (sum->index[k] >= g->m->n)
            convexity &= convexity_through(g, (operand){sum->index[k], sum->value[k] > 0 ? 1 : -1});
    return convexity;
}

/* A square rises with its root where that is positive, and so does a norm or a cone. */
static int convexity_through_square(const graph *g, int root, double offset) {
    interval range = interval_plus(root_range(g, root), (interval){offset, offset});
    return convexity_through(g,
                             (operand){root, sign_over(offset != 0 ? range : root_range(g, root))});
}

static bool is_convex_norm(graph *g, int j) {
    square_sum sum;
    if (!find_norm(g, j, &sum))
        return false;
    int convexity = CONVEX;
    for (const square *s = sum.squares; s < sum.squares + sum.count; s++)
        convexity &= s->root < 0 ? g->columns[-1 - s->root].convexity
                                 : convexity_through_square(g, s->root, s->offset);
    return convexity != 0;
}

static int convexity_of(graph *g, int j) {
    const column *c = &g->columns[j];
    int convexity = c->kind == COLUMN_VARIABLE || c->kind == COLUMN_LINEAR ? AFFINE
                    : c->kind == COLUMN_MAXIMUM || c->curvature > 0        ? CONVEX
                    : c->curvature < 0                                     ? CONCAVE
                                                                           : 0;
    for (int i = c->a; i < c->a + column_row_count(c); i++) {
        affine sum = defining_sum(g, i);
        convexity &= convexity_of_sum(g, &sum);
    }
    if (c->kind == COLUMN_QUOTIENT && convexity != 0)
        return convexity & convexity_through_square(g, g->columns[c->a].a, 0) &
               convexity_through(g, (operand){c->b, -1});
    for (int k = 0; c->kind == COLUMN_CONVEX && k < g->convex_parts[c->a].count; k++)
        convexity &= convexity_through(g, (operand){g->convex_parts[c->a].columns[k], 0});
    if (c->kind == COLUMN_CONE)
        convexity &= convexity_through(g, (operand){c->b, -1});
    operand own[2];
    for (int k = operands_of(g, c, own) - 1; k >= 0; k--)
        convexity &= convexity_through(g, own[k]);
    return convexity == 0 && is_convex_norm(g, j) ? CONVEX : convexity;
}

void find_curvatures(graph *g) {
    for (int j = 0; j < g->width && !g->memory.failed; j++) {
        g->columns[j].curvature = curvature_of(g, &g->columns[j]);
        g->columns[j].convexity = convexity_of(g, j);
    }
}
