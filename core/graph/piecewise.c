/* A maximum of lines in one u, or an abs, is its least steep line plus a hinge at each place where
 * a steeper one takes over. So a weighted sum of such terms is one polyline, whose pieces are the
 * running sums of those hinges in order. Term by term, a concave or mixed function takes several
 * rows for each kink, and a mixed one is poorly relaxed. As one column it takes a few, which are
 * its convex hull over the node's range of u. */
#include "graph/piecewise.h"

#include "support/array.h"

#include <stdlib.h>

enum { MOST_LINES = 200 };

/* ---- Reading the terms ---- */

/* A column is the greatest of its lines, each of which is times * sum + plus. */
typedef struct {
    affine sum;
    double times, plus;
} argument;

static bool is_abs(const column *c) {
    return c->kind == COLUMN_FUNCTION && c->shape.f.kind == RATIOD_ABS && !c->shape.pieces;
}

static int line_count(const column *c) {
    return is_abs(c) ? 2 : c->kind == COLUMN_MAXIMUM ? c->b : 1;
}

/* A sum of one column keeps its number in `lone`, as the graph's arrays may move. */
static argument argument_of(const graph *g, const weighted *term, int k, int *lone) {
    static const double one = 1;
    const column *c = &g->columns[term->column];
    if (c->kind == COLUMN_MAXIMUM)
        return (argument){defining_sum(g, c->a + k), 1, 0};
    *lone = is_abs(c) ? c->a : term->column;
    if (!is_abs(c))
        return (argument){{1, lone, &one, 0}, 1, 0};
    const column *inner = &g->columns[c->a];
    bool is_sum = inner->kind == COLUMN_LINEAR && g->rows[inner->a].upper == 0;
    double sign = k ? 1 : -1;
    return (argument){is_sum && c->shape.offset == 0 ? defining_sum(g, inner->a)
                                                     : (affine){1, lone, &one, 0},
                      sign * c->shape.slope, sign * c->shape.offset};
}

/* In the u of a sum, which is its terms over the first one's coefficient. */
static curve_line line_of(const graph *g, const weighted *term, int k) {
    int lone = 0;
    argument own = argument_of(g, term, k, &lone);
    return (curve_line){own.sum.count > 0 ? own.times * own.sum.value[0] : 0,
                        own.times * own.sum.constant + own.plus};
}

static bool share_u(const affine *f, const affine *h) {
    bool same = f->count == h->count;
    for (int k = 0; k < f->count && same; k++)
        same = f->index[k] == h->index[k] && f->value[k] / f->value[0] == h->value[k] / h->value[0];
    return same;
}

typedef struct {
    weighted *term;
    affine sum; /* any that has its u */
    uint64_t hash;
} member;

/* False unless the term's lines are exact, and all in one u. */
static bool read_member(const graph *g, weighted *term, int *lone, member *found) {
    const column *c = &g->columns[term->column];
    *found = (member){.term = term};
    for (int k = 0; k < line_count(c); k++) {
        affine sum = argument_of(g, term, k, lone).sum;
        if (k == MOST_LINES || (c->kind == COLUMN_MAXIMUM && g->rows[c->a + k].upper != 0) ||
            (sum.count > 0 && found->sum.count > 0 && !share_u(&sum, &found->sum)))
            return false;
        found->sum = sum.count > 0 ? sum : found->sum;
    }
    for (int k = 0; k < found->sum.count; k++)
        found->hash = hash_number(found->hash + (uint64_t)found->sum.index[k],
                                  found->sum.value[k] / found->sum.value[0]);
    return found->sum.count > 0;
}

static int by_u(const void *left, const void *right) {
    const member *a = left, *b = right;
    if (a->hash != b->hash)
        return a->hash < b->hash ? -1 : 1;
    return (a->term > b->term) - (a->term < b->term);
}

/* ---- One function ---- */

static void add_line(curve_line *to, curve_line line, double weight) {
    to->slope += weight * line.slope;
    to->intercept += weight * line.intercept;
}

/* Lists the term's first line, and what changes at each of its kinks. */
static int list_hinges(const graph *g, const weighted *term, polyline_piece *pieces, int count,
                       curve_line *size) {
    int lines = line_count(&g->columns[term->column]);
    curve_line top = line_of(g, term, 0);
    for (int k = 0; k < lines; k++) {
        curve_line own = line_of(g, term, k);
        add_line(size, (curve_line){fabs(own.slope), fabs(own.intercept)}, fabs(term->weight));
        if (own.slope < top.slope || (own.slope == top.slope && own.intercept > top.intercept))
            top = own;
    }
    pieces[count] = (polyline_piece){.from = -HUGE_VAL};
    add_line(&pieces[count++].line, top, term->weight);
    for (;; count++) {
        polyline_piece next = {.from = HUGE_VAL};
        for (int k = 0; k < lines; k++) {
            curve_line own = line_of(g, term, k);
            double at = own.slope > top.slope
                            ? (top.intercept - own.intercept) / (own.slope - top.slope)
                            : HUGE_VAL;
            next = at < next.from ? (polyline_piece){at, own} : next;
        }
        if (next.from == HUGE_VAL)
            return count;
        pieces[count] = (polyline_piece){.from = next.from};
        add_line(&pieces[count].line, next.line, term->weight);
        add_line(&pieces[count].line, top, -term->weight);
        top = next.line;
    }
}

static int by_place(const void *left, const void *right) {
    const polyline_piece *a = left, *b = right;
    return (a->from > b->from) - (a->from < b->from);
}

/* Turns hinges into pieces, and returns how many those are. */
static int add_up_hinges(polyline_piece *pieces, int count) {
    qsort(pieces, (size_t)count, sizeof *pieces, by_place);
    long double slope = 0, intercept = 0;
    polyline_piece *last = pieces;
    for (int k = 0; k < count; k++) {
        polyline_piece next = pieces[k];
        slope += next.line.slope;
        intercept += next.line.intercept;
        last += next.from > last->from;
        *last = (polyline_piece){next.from, {(double)slope, (double)intercept}};
    }
    return (int)(last - pieces) + 1;
}

/* Each term's own u may differ from this one by rounding. `cancelled` is the most by which the
 * sizes of its parts can exceed its own. */
static int lift_u(builder *b, const affine *sum, double *cancelled) {
    expression u = {0};
    double above = 0, below = 0;
    for (int k = 0; k < sum->count; k++) {
        double weight = sum->value[k] / sum->value[0];
        interval part = interval_scale(root_range(b->graph, sum->index[k]), weight);
        above += greater(part.upper, 0);
        below += greater(-part.lower, 0);
        expression_add(b, &u, sum->index[k], weight);
    }
    *cancelled = sum->count > 1 ? 2 * lesser(above, below) : 0;
    return builder_operand(b, &u).column;
}

static int count_kinks(const graph *g, const member *first, const member *end) {
    int kinks = 0;
    for (const member *m = first; m < end; m++)
        kinks += line_count(&g->columns[m->term->column]) - 1;
    return kinks;
}

/* The members' total over `unit`, in column *u. Null if that has no end, or if the total overflows.
 */
static const polyline *polyline_of(builder *b, const member *first, const member *end, double unit,
                                   int *u, arena *memory) {
    graph *g = b->graph;
    double cancelled = 0;
    *u = lift_u(b, &first->sum, &cancelled);
    int count = 0, room = count_kinks(g, first, end) + (int)(end - first);
    polyline_piece *pieces = ARENA_NEW(memory, polyline_piece, room);
    if (!pieces || g->memory.failed || !interval_is_finite(root_range(g, *u)))
        return NULL;
    curve_line size = {0};
    for (const member *m = first; m < end; m++)
        count = list_hinges(g, &(weighted){m->term->column, m->term->weight / unit}, pieces, count,
                            &size);
    double share = rounding_share(40) + count * (double)LDBL_EPSILON;
    polyline f = {add_up_hinges(pieces, count),
                  pieces,
                  {share * size.slope, share * (size.intercept + size.slope * cancelled)}};
    return isfinite(f.doubt.slope + f.doubt.intercept) ? ARENA_COPY(memory, polyline, &f, 1) : NULL;
}

/* ---- An expression ---- */

/* The terms that are in one u each, with those that share it side by side. */
static int sort_members(const graph *g, weighted *terms, int count, arena *scratch,
                        member **members) {
    *members = ARENA_NEW(scratch, member, count);
    int *lone = ARENA_NEW(scratch, int, count), found = 0;
    if (!*members || !lone)
        return 0;
    for (int k = 0; k < count; k++)
        found += read_member(g, &terms[k], &lone[k], &(*members)[found]);
    qsort(*members, (size_t)found, sizeof **members, by_u);
    return found;
}

static int end_of_u(const member *members, int first, int count) {
    int end = first + 1;
    while (end < count && share_u(&members[first].sum, &members[end].sum))
        end++;
    return end;
}

static bool is_hard(const graph *g, const weighted *term, int pull) {
    return line_count(&g->columns[term->column]) > 1 &&
           pull_through(pull, term->weight > 0 ? 1 : -1) & PULL_UP;
}

/* A column for the members' total as a plain sum, which every equal total shares. */
static weighted plain_total(builder *b, const member *first, const member *end) {
    double unit = copysign(power_of_two_above(fabs(first->term->weight)), first->term->weight);
    expression e = {0};
    for (const member *m = first; m < end; m++)
        expression_add(b, &e, m->term->column, m->term->weight / unit);
    weighted total = builder_operand(b, &e);
    return (weighted){total.column, total.weight * unit};
}

/* The first term becomes the function, and the others get no weight. */
static void gather(builder *b, const member *first, const member *end, int pull) {
    graph *g = b->graph;
    bool any = false;
    for (const member *m = first; m < end; m++)
        any |= is_hard(g, m->term, pull);
    if (!any || (end - first == 1 && count_kinks(g, first, end) == 1))
        return;
    weighted total = plain_total(b, first, end);
    if (g->memory.failed)
        return;
    /* Identities such as that for f log f need equal functions to be one column. */
    if (g->columns[total.column].twin == 0) {
        int u = 0;
        curve shape = {
            {RATIOD_ABS, 0}, 1, 0, polyline_of(b, first, end, total.weight, &u, &g->memory)};
        if (!shape.pieces)
            return;
        int j = builder_shaped(b, COLUMN_FUNCTION, u, u, shape);
        g->columns[total.column].twin = j + 1;
    }
    for (const member *m = first; m < end; m++)
        m->term->weight = 0;
    *first->term = (weighted){g->columns[total.column].twin - 1, total.weight};
}

void gather_piecewise(builder *b, expression *e, int pull) {
    graph *g = b->graph;
    bool any = false;
    for (int k = 0; k < e->count && !g->memory.failed; k++)
        any |= is_hard(g, &e->terms[k], pull);
    if (!any)
        return;
    arena scratch = {0};
    member *members = NULL;
    int count = sort_members(g, e->terms, e->count, &scratch, &members), kept = 0;
    for (int first = 0, end; first < count; first = end) {
        end = end_of_u(members, first, count);
        gather(b, members + first, members + end, pull);
    }
    for (int k = 0; k < e->count; k++)
        if (e->terms[k].weight != 0)
            e->terms[kept++] = e->terms[k];
    e->count = kept;
    arena_free(&scratch);
}

static void list_one(builder *b, const member *first, const member *end, piecewise_list *list) {
    weighted *terms = ARENA_NEW(list->memory, weighted, end - first);
    piecewise_sum own = {.terms = terms};
    own.f = polyline_of(b, first, end, 1, &own.u, list->memory);
    if (!terms || !own.f || !ARENA_RESERVE(list->memory, list->items, list->room, list->count + 1))
        return;
    for (const member *m = first; m < end; m++)
        terms[own.count++] = *m->term;
    list->items[list->count++] = own;
}

void list_piecewise(builder *b, const affine *sum, const unsigned char *pulls,
                    piecewise_list *list) {
    const graph *g = b->graph;
    weighted *kinks = NULL;
    int kink_count = 0, room = 0;
    for (int k = 0; k < sum->count; k++)
        if (pulls[sum->index[k]] != 0 && line_count(&g->columns[sum->index[k]]) > 1 &&
            ARENA_RESERVE(list->memory, kinks, room, kink_count + 1))
            kinks[kink_count++] = (weighted){sum->index[k], sum->value[k]};
    member *members = NULL;
    int count = kinks ? sort_members(g, kinks, kink_count, list->memory, &members) : 0;
    for (int first = 0, end; first < count; first = end) {
        end = end_of_u(members, first, count);
        list_one(b, members + first, members + end, list);
    }
}
