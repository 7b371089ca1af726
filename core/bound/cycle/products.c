#include "bound/cycle/products.h"

#include "model/range.h"

#include <stdlib.h>

static const double most_terms = 3e5, least_two_valued_share = 0.4;

/* weight * first * second, where the hub is 1. */
typedef struct {
    int first, second;
    double weight;
} term;

static double count_terms(const quadratic *f) {
    double count = 1.0 + f->linear.count + f->entry_count;
    for (int k = 0; k < f->product_count; k++)
        count += (f->products[k].left.count + 1.0) * (f->products[k].right.count + 1.0);
    return count;
}

static term ordered(int a, int b, double weight) {
    return (term){a < b ? a : b, a < b ? b : a, weight};
}

static term part_of(const affine *f, int k, int hub) {
    return k < f->count ? (term){f->index[k], hub, f->value[k]} : (term){hub, hub, f->constant};
}

static int by_ends(const void *first, const void *second) {
    const term *a = first, *b = second;
    if (a->first != b->first || a->second != b->second)
        return a->first != b->first ? a->first - b->first : a->second - b->second;
    return (a->weight > b->weight) - (a->weight < b->weight);
}

static void list_terms(const quadratic *f, int hub, term *terms) {
    term *next = terms;
    for (int k = 0; k <= f->linear.count; k++)
        *next++ = part_of(&f->linear, k, hub);
    for (int k = 0; k < f->entry_count; k++)
        *next++ = ordered(f->rows[k], f->cols[k], f->values[k]);
    for (const product *p = f->products; p && p < f->products + f->product_count; p++)
        for (int a = 0; a <= p->left.count; a++)
            for (int b = 0; b <= p->right.count; b++) {
                term left = part_of(&p->left, a, hub), right = part_of(&p->right, b, hub);
                *next++ = ordered(left.first, right.first, p->weight * left.weight * right.weight);
            }
    qsort(terms, (size_t)(next - terms), sizeof *terms, by_ends);
}

static double reach_of(const product_graph *g, int v) {
    return v < g->n ? model_reach(g->m, v) : 1;
}

static void add_term(product_graph *g, term t) {
    double blur = rounding_share(g->terms) * fabs(t.weight);
    g->size += fabs(t.weight) * reach_of(g, t.first) * reach_of(g, t.second);
    if (t.first == g->n) {
        g->constant += t.weight;
        return;
    }
    g->vertices[t.first].slope_blur += blur * reach_of(g, t.second);
    if (t.second == g->n) {
        g->edges[t.first].weight += t.weight;
        return;
    }
    g->vertices[t.second].slope_blur += blur * reach_of(g, t.first);
    product_edge *last = &g->edges[g->edge_count - 1];
    if (t.first == t.second) {
        g->vertices[t.first].square += t.weight;
        g->vertices[t.first].square_blur += blur;
    } else if (last->first == t.first && last->second == t.second) {
        last->weight += t.weight;
    } else {
        g->edges[g->edge_count++] = (product_edge){t.first, t.second, t.weight};
    }
}

static void link_arcs(product_graph *g) {
    for (int e = 0; e < g->edge_count; e++) {
        g->first_arc[g->edges[e].first]++;
        g->first_arc[g->edges[e].second]++;
    }
    for (int v = 1; v <= g->n + 1; v++)
        g->first_arc[v] += g->first_arc[v - 1];
    for (int e = g->edge_count - 1; e >= 0; e--) {
        g->arcs[--g->first_arc[g->edges[e].first]] = (product_arc){g->edges[e].second, e};
        g->arcs[--g->first_arc[g->edges[e].second]] = (product_arc){g->edges[e].first, e};
    }
}

/* Along a variable that no row holds, a concave objective is least at an end. */
static void classify(product_graph *g) {
    const model *m = g->m;
    for (int i = 0; i < m->row_count; i++)
        for (int k = 0; k < m->rows[i].f.count; k++)
            g->vertices[m->rows[i].f.index[k]].in_rows = true;
    for (int j = 0; j < g->n; j++) {
        product_vertex *v = &g->vertices[j];
        v->two_valued = m->integer[j] || (!v->in_rows && v->square + v->square_blur <= 0);
    }
}

bool product_graph_build(product_graph *g, const model *m) {
    const quadratic *f = &m->objective.polynomial;
    *g = (product_graph){.m = m, .n = m->n, .edge_count = m->n, .terms = (int)count_terms(f)};
    term *terms = malloc((size_t)g->terms * sizeof *terms);
    g->edges = ARENA_NEW(&g->memory, product_edge, m->n + g->terms);
    g->vertices = ARENA_NEW(&g->memory, product_vertex, m->n);
    g->first_arc = ARENA_NEW(&g->memory, int, m->n + 2);
    g->arcs = ARENA_NEW(&g->memory, product_arc, 2 * (m->n + g->terms));
    bool built = terms && !g->memory.failed;
    if (built) {
        for (int j = 0; j < m->n; j++)
            g->edges[j] = (product_edge){j, m->n, 0};
        list_terms(f, m->n, terms);
        for (int k = 0; k < g->terms; k++)
            add_term(g, terms[k]);
        link_arcs(g);
        classify(g);
    }
    free(terms);
    return built;
}

/* Spares building the graph for a portfolio, whose row leaves no variable two-valued. */
static bool is_all_continuous_in_one_row(const model *m) {
    for (int i = 0; i < m->row_count && m->integer_count == 0; i++)
        if (m->rows[i].f.count == m->n)
            return true;
    return false;
}

bool product_graph_suits(const model *m) {
    if (m->objective.count > 0 || m->constraint_count > 0 || m->definition_count > 0 || m->n == 0 ||
        count_terms(&m->objective.polynomial) > most_terms || is_all_continuous_in_one_row(m))
        return false;
    for (int j = 0; j < m->n; j++)
        if (m->integer[j] && m->upper[j] - m->lower[j] > 1)
            return false;
    product_graph g;
    bool suits = product_graph_build(&g, m) && g.edge_count > g.n;
    int joined = 0, two_valued = 0;
    bool continuous_rows = false;
    for (int j = 0; j < m->n && suits; j++) {
        bool has_product = g.first_arc[j + 1] - g.first_arc[j] > 1;
        continuous_rows |= g.vertices[j].in_rows && !m->integer[j];
        joined += has_product;
        two_valued += has_product && g.vertices[j].two_valued;
    }
    /* An LP takes such rows better, unless there are many cycles to make up for it. */
    suits = suits && (!continuous_rows || g.edge_count - g.n >= 2 * joined);
    arena_free(&g.memory);
    return suits && two_valued >= least_two_valued_share * joined;
}
