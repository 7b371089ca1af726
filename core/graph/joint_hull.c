/* Each function's own hull lets a relaxed point mix other corners for each of them, and take one's
 * least cost with another's greatest output. But with knots x[k] at all their kinks, and h[k] the
 * hat at each, every such f(u) is the sum of f(x[k]) h[k](u). That holds for 1 and for u too, and
 * those rows are the convex hull of all the functions together. A node's range of u leaves only the
 * hats that meet it. */
#include "graph/joint_hull.h"

#include "graph/curvature.h"
#include "graph/piecewise.h"
#include "support/array.h"
#include "support/sorted.h"

#include <stdlib.h>

/* Of the rows, for each piece. Many functions with kinks of their own would make them dense. */
enum { MOST_ENTRIES = 8 };

/* ---- Finding the functions ---- */

static void list_polylines(const graph *g, const unsigned char *pulls, piecewise_list *list) {
    for (int j = g->m->n; j < g->width; j++) {
        const column *c = &g->columns[j];
        if (!column_is_polyline(c) || pulls[j] == 0)
            continue;
        const weighted *term = ARENA_COPY(list->memory, weighted, (&(weighted){j, 1}), 1);
        if (term && ARENA_RESERVE(list->memory, list->items, list->room, list->count + 1))
            list->items[list->count++] = (piecewise_sum){c->a, c->shape.pieces, 1, term};
    }
}

/* Without the column that it defines, if there is one. */
static affine terms_of_row(const graph *g, int i) {
    affine sum = g->rows[i].f;
    const column *last = sum.count > 0 ? &g->columns[sum.index[sum.count - 1]] : NULL;
    return last && i >= last->a && i < last->a + column_row_count(last) ? defining_sum(g, i) : sum;
}

static bool goes_on(builder *b, int step) {
    b->graph->memory.failed |= step % 256 == 255 && interrupted(&b->stop);
    return !b->graph->memory.failed;
}

/* Those that are still kink by kink. */
static void list_others(builder *b, const unsigned char *pulls, piecewise_list *list) {
    const graph *g = b->graph;
    int row_count = g->row_count;
    list_piecewise(b, &g->objective, pulls, list);
    for (int i = g->m->row_count; i < row_count && goes_on(b, i); i++) {
        affine sum = terms_of_row(g, i);
        list_piecewise(b, &sum, pulls, list);
    }
}

static int by_argument(const void *left, const void *right) {
    const piecewise_sum *a = left, *b = right;
    return a->u != b->u ? a->u - b->u : a->terms->column - b->terms->column;
}

/* ---- Those of one argument ---- */

/* The range's ends and the kinks between them, in order. Returns how many they are. */
static int find_knots(const piecewise_sum *first, const piecewise_sum *end, interval range,
                      double *knots) {
    int count = 0, kept = 0;
    knots[count++] = range.lower;
    knots[count++] = range.upper;
    for (const piecewise_sum *s = first; s < end; s++)
        for (int k = 1; k < s->f->count; k++)
            knots[count++] = clamp(s->f->pieces[k].from, range.lower, range.upper);
    qsort(knots, (size_t)count, sizeof *knots, by_number);
    for (int k = 0; k < count; k++)
        if (k == 0 || knots[k] > knots[kept - 1])
            knots[kept++] = knots[k];
    return kept;
}

static void interpolate(builder *b, const piecewise_sum *s, const double *knots, int count,
                        int first_hat) {
    expression e = {.slack = polyline_doubt(s->f, root_range(b->graph, s->u))};
    for (int k = 0; k < s->count; k++)
        expression_add(b, &e, s->terms[k].column, s->terms[k].weight);
    for (int k = 0; k < count; k++)
        expression_add(b, &e, first_hat + k, -polyline_value(s->f, knots[k]));
    builder_imply(b, &e);
}

static void add_hull(builder *b, const piecewise_sum *first, const piecewise_sum *end) {
    graph *g = b->graph;
    int pieces = 0;
    bool any_column = false;
    for (const piecewise_sum *s = first; s < end; s++) {
        pieces += s->f->count;
        any_column |= column_is_polyline(&g->columns[s->terms->column]);
    }
    double *room = any_column ? ARENA_NEW(&g->memory, double, pieces + 4) : NULL;
    if (!room)
        return;
    double *knots = room + 1;
    int count = find_knots(first, end, root_range(g, first->u), knots), first_hat = g->width;
    if (count < 3 || count * (end - first) > MOST_ENTRIES * (ptrdiff_t)pieces)
        return;
    knots[-1] = -HUGE_VAL;
    knots[count] = HUGE_VAL;
    expression one = {.constant = -1}, argument = {0};
    expression_add(b, &argument, first->u, -1);
    for (int k = 0; k < count; k++) {
        int hat = builder_hat(b, first->u, &knots[k]);
        expression_add(b, &one, hat, 1);
        expression_add(b, &argument, hat, knots[k]);
    }
    builder_imply(b, &one);
    builder_imply(b, &argument);
    for (const piecewise_sum *s = first; s < end && !g->memory.failed; s++)
        interpolate(b, s, knots, count, first_hat);
}

void add_joint_hulls(builder *b) {
    graph *g = b->graph;
    arena scratch = {0};
    piecewise_list list = {.memory = &scratch};
    const unsigned char *pulls = find_pulls(g);
    if (pulls)
        list_polylines(g, pulls, &list);
    if (list.count > 0) {
        list_others(b, pulls, &list);
        qsort(list.items, (size_t)list.count, sizeof *list.items, by_argument);
    }
    for (int first = 0, end = 0, step = 0; first < list.count && goes_on(b, step++); first = end) {
        while (end < list.count && list.items[end].u == list.items[first].u)
            end++;
        if (end - first > 1)
            add_hull(b, list.items + first, list.items + end);
    }
    arena_free(&scratch);
}
