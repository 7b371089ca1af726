/* Sums of columns, with a bound on what adding them up has lost. */
#include "graph/builder.h"
#include "monomials.h"
#include "support/array.h"

#include <assert.h>
#include <stdlib.h>

static const double vast_reach = 1e4;

void expression_add(builder *b, expression *e, int index, double weight) {
    assert(b->graph->memory.failed || (index >= 0 && index < b->graph->width));
    b->graph->memory.failed |= !ARRAY_RESERVE(e->terms, e->room, e->count + 1);
    if (!b->graph->memory.failed && weight != 0)
        e->terms[e->count++] = (weighted){index, weight};
}

void expression_add_constant(expression *e, double value) {
    if (e->constant != 0 && value != 0)
        e->slack += rounding_share(1) * (fabs(e->constant) + fabs(value));
    e->constant += value;
}

void expression_add_affine(builder *b, expression *e, const affine *f, double weight) {
    expression_add_constant(e, weight * f->constant);
    for (int k = 0; k < f->count && !b->graph->memory.failed; k++) {
        weighted term = b->coordinates[f->index[k]];
        expression_add(b, e, term.column, weight * f->value[k] * term.weight);
    }
}

void expression_add_defining_row(builder *b, expression *e, int row, double weight) {
    if (b->graph->memory.failed)
        return;
    affine sum = defining_sum(b->graph, row);
    e->slack += fabs(weight) * b->graph->rows[row].upper;
    expression_add_constant(e, weight * sum.constant);
    for (int k = 0; k < sum.count; k++)
        expression_add(b, e, sum.index[k], weight * sum.value[k]);
}

/* Each weight has a doubt of one epsilon, so that the doubt in a sum tells the size of its parts.
 */
static monomial *sorted_terms(graph *g, const expression *e) {
    monomial *terms = malloc(((size_t)e->count + 1) * sizeof *terms);
    for (int k = 0; terms && k < e->count; k++) {
        double weight = e->terms[k].weight;
        terms[k] = (monomial){
            NO_VARIABLE, e->terms[k].column, {.high = weight, .doubt = DBL_EPSILON * fabs(weight)}};
    }
    g->memory.failed |= !terms || !monomials_sort(terms, e->count, (sorting){0});
    return terms;
}

affine expression_take(builder *b, expression *e) {
    graph *g = b->graph;
    int *index = ARENA_NEW(&g->memory, int, e->count + 1);
    double *value = ARENA_NEW(&g->memory, double, e->count + 1);
    affine sum = {0, index, value, e->constant};
    monomial *terms = sorted_terms(g, e);
    for (int k = 0; k < e->count && !g->memory.failed;) {
        int first = k;
        monomial term =
            b->purpose == GRAPH_AS_WRITTEN ? terms[k++] : monomials_next(terms, e->count, &k);
        int j = term.second, parts = k - first;
        double total = term.value.high, size = term.value.doubt / DBL_EPSILON;
        double reach = root_reach(g, j);
        /* Two weights of one sign lose no more than every margin allows for. */
        if (parts > 2 || (parts == 2 && (fabs(total) < size || reach < vast_reach)))
            e->slack += rounding_share(parts) * size * reach;
        if (fabs(total) <= 4 * DBL_EPSILON * size) {
            e->slack += end_product(fabs(total), reach);
            total = 0;
        }
        index[sum.count] = j;
        value[sum.count] = total;
        sum.count += total != 0;
    }
    free(terms);
    free(e->terms);
    *e = (expression){.slack = nudge_up(e->slack)};
    return sum;
}
