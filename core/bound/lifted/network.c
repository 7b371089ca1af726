/* Rule 0 holds the objective below the cutoff. Rule 1 + j narrows column j from its operands, and
 * its operands from the column. */
#include "bound/lifted/network.h"

#include "presolve/domain/probing.h"
#include "presolve/domain/propagate.h"

/* Rows longer than the first are left to the LP if most rows are; and those longer than the second
 * always, once the graph has the third number of entries. */
enum { SHORT_ROW = 24, LONG_ROW = 200, MANY_ENTRIES = 600 };

static const double most_fruitless_work = 3e5;
/* Of an operand's width, what a switch may leave. */
static const double pinned_share = 1e-7;

static void narrow_factor(box *b, int factor, interval other, interval result) {
    box_narrow(b, factor, factor_within(result, other, box_side(b, factor)));
}

static void narrow_operands(const column *c, interval value, box *b) {
    switch (c->kind) {
    case COLUMN_SQUARE:
        box_narrow(b, c->a, root_within(value, box_side(b, c->a)));
        break;
    case COLUMN_PRODUCT:
        narrow_factor(b, c->a, box_side(b, c->b), value);
        narrow_factor(b, c->b, box_side(b, c->a), value);
        break;
    case COLUMN_QUOTIENT:
        box_narrow(b, c->a, interval_product(value, box_side(b, c->b)));
        narrow_factor(b, c->b, value, box_side(b, c->a));
        break;
    case COLUMN_RECIPROCAL:
        narrow_factor(b, c->b, value, (interval){1, 1});
        break;
    case COLUMN_HAT:
        break;
    case COLUMN_CONE:
        if (c->shape.slope != 0) {
            interval square = {0, end_product(greater(b->upper[c->b], 0), value.upper)};
            box_narrow(b, c->a,
                       interval_plus(root_within(square, WHOLE_LINE),
                                     (interval){-c->shape.offset, -c->shape.offset}));
        }
        break;
    default:
        if (c->kind == COLUMN_PERSPECTIVE)
            value = interval_quotient(value, box_side(b, c->b));
        box_narrow(b, c->a, curve_preimage(&c->shape, value, box_side(b, c->a)));
    }
}

static void narrow(const void *source, int rule, box *b, double cutoff) {
    const graph *g = source;
    if (rule == 0) {
        box_narrow_by_row(b, &g->objective, -HUGE_VAL, cutoff);
        return;
    }
    int j = rule - 1;
    const column *c = &g->columns[j];
    interval range = c->kind == COLUMN_LINEAR ? WHOLE_LINE : column_range(g, j, b->lower, b->upper);
    box_narrow(b, j, range);
    b->empty |= c->nonzero && b->lower[j] == 0 && b->upper[j] == 0;
    if (c->hole > 0)
        box_narrow(b, j, interval_away_from_zero(box_side(b, j), c->hole));
    /* These two have a value everywhere, so only a range that cuts theirs says anything. */
    bool is_polynomial = c->kind == COLUMN_SQUARE || c->kind == COLUMN_PRODUCT;
    if (column_has_operands(c) && !b->empty &&
        (!is_polynomial || interval_cuts(box_side(b, j), range)))
        narrow_operands(c, box_side(b, j), b);
}

static int64_t describe(const void *source, int rule, propagator *p) {
    const graph *g = source;
    if (rule == 0)
        return propagator_read_row(p, &g->objective, false, true);
    const column *c = &g->columns[rule - 1];
    if (!column_has_operands(c) && !c->nonzero && c->kind != COLUMN_MAXIMUM)
        return 0;
    propagator_read(p, rule - 1);
    if (column_has_operands(c)) {
        propagator_read(p, c->a);
        propagator_read(p, c->b);
    }
    int64_t work = column_has_shape(c) ? 500 : 150;
    for (int k = 0; k < c->b && c->kind == COLUMN_MAXIMUM; k++)
        work += propagator_read_row(p, &g->rows[c->a + k].f, true, true) / 4;
    return work;
}

static int longest_row(const graph *g) {
    int64_t entries = 0;
    for (int i = 0; i < g->row_count; i++)
        entries += g->rows[i].f.count;
    return entries <= MANY_ENTRIES                           ? MANY_ENTRIES
           : entries > (int64_t)SHORT_ROW * g->row_count / 2 ? SHORT_ROW
                                                             : LONG_ROW;
}

network network_of_graph(const graph *g, arena *memory) {
    double *span = ARENA_NEW(memory, double, g->width);
    for (int j = 0; span && j < g->width; j++)
        span[j] = g->columns[j].span;
    return (network){.width = g->width,
                     .row_count = g->row_count,
                     .longest_row = longest_row(g),
                     .rows = g->rows,
                     .rule_count = 1 + g->width,
                     .source = g,
                     .describe = describe,
                     .narrow = narrow,
                     .span = span};
}

static bool note_switches(void *context, int z, int value, const box *left) {
    graph *g = context;
    bool learnt = false;
    for (int j = g->m->n; j < g->width; j++) {
        column *c = &g->columns[j];
        if ((c->kind != COLUMN_SQUARE && c->kind != COLUMN_RECIPROCAL &&
             c->kind != COLUMN_FUNCTION) ||
            (c->curvature == 0 && !column_is_polyline(c)) || c->toggle.exists || c->a == z)
            continue;
        interval rest = box_side(left, c->a);
        double width = g->upper[c->a] - g->lower[c->a];
        bool pinned = rest.upper - rest.lower < pinned_share * width;
        learnt |= pinned;
        if (pinned && isfinite(width))
            c->toggle =
                (column_switch){true, value, z, rest, column_range(g, j, left->lower, left->upper)};
    }
    return learnt;
}

bool probe_graph(graph *g, interrupt stop) {
    probing task = {.net = network_of_graph(g, &g->memory),
                    .root = {.lower = g->lower, .upper = g->upper, .integer = g->integer},
                    .memory = &g->memory,
                    .keep_row = g->defines,
                    .patience = most_fruitless_work,
                    .observe = note_switches,
                    .context = g};
    return !g->memory.failed && probe_binaries(&task, stop);
}
