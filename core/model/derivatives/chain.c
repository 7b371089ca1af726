/* Gradients in a few variables go forward, each definition's from those before it. Gradients in all
 * the variables go backward, and so do the weights of the definitions' own curvatures. */
#include "model/derivatives/chain.h"

#include "support/sorted.h"
#include "support/vector.h"

#include <stdlib.h>

void link_evaluate_at(chain_link *link, double u) {
    link->value = unary_value(link->function, u);
    link->slopes[0] = unary_derivative(link->function, 1, u);
    link->bend = unary_derivative(link->function, 2, u);
}

void link_evaluate(chain_link *link) {
    if (function_is_unary(link->function.kind)) {
        link_evaluate_at(link, link->arguments[0].value);
        return;
    }
    double sign = link->function.kind == RATIOD_MAX ? 1 : -1;
    int leader = 0;
    for (int i = 1; i < link->count; i++)
        if (sign * link->arguments[i].value > sign * link->arguments[leader].value)
            leader = i;
    link->value = link->arguments[leader].value;
    dense_clear(link->count, link->slopes);
    link->slopes[leader] = 1;
    link->bend = 0;
}

void chain_init(chain *definitions, const model *m, int capacity, arena *memory) {
    int count = m->width - m->n;
    *definitions = (chain){.n = m->n, .count = count};
    if (count == 0)
        return;
    definitions->links = ARENA_NEW(memory, chain_link, count);
    definitions->jacobian = ARENA_NEW(memory, double, ((size_t)count * (size_t)capacity));
    definitions->slope = ARENA_NEW(memory, double, capacity);
    definitions->total = ARENA_NEW(memory, double, capacity);
    for (int k = 0; k < count && !memory->failed; k++) {
        chain_link *link = &definitions->links[k];
        const model_definition *d = &m->definitions[k];
        *link = (chain_link){.function = d->function,
                             .count = d->count,
                             .arguments = ARENA_NEW(memory, tracked_sum, d->count),
                             .slopes = ARENA_NEW(memory, double, d->count)};
        for (int i = 0; i < link->count && !memory->failed; i++) {
            sum_init(&link->arguments[i], &d->arguments[i], m, memory);
            definitions->cost += 100 + link->arguments[i].cost;
        }
    }
}

bool chain_evaluate(chain *definitions, sparse_point *point) {
    bool finite = true;
    while (point->support_count > 0 && point->support[point->support_count - 1] >= definitions->n)
        point->support_count--;
    point->n = definitions->n + definitions->count;
    for (int k = 0; k < definitions->count; k++) {
        chain_link *link = &definitions->links[k];
        for (int i = 0; i < link->count; i++)
            finite &= sum_evaluate(&link->arguments[i], point);
        if (definitions->stand_in)
            definitions->stand_in(definitions->context, k);
        else
            link_evaluate(link);
        finite &= isfinite(link->value) != 0;
        point->x[definitions->n + k] = link->value;
        point->support[point->support_count++] = definitions->n + k;
    }
    return finite;
}

void chain_anchor(chain *definitions) {
    for (int k = 0; k < definitions->count; k++)
        for (int i = 0; i < definitions->links[k].count; i++)
            sum_anchor(&definitions->links[k].arguments[i]);
}

bool chain_crossed_pole(const chain *definitions) {
    for (int k = 0; k < definitions->count; k++)
        for (int i = 0; i < definitions->links[k].count; i++)
            if (sum_crossed_pole(&definitions->links[k].arguments[i]))
                return true;
    return false;
}

/* Hands definition k's weight on to its arguments, and returns it. */
static double pass_back(const chain *definitions, int k, const double *x, double *weights) {
    const chain_link *link = &definitions->links[k];
    double weight = weights[definitions->n + k];
    for (int i = 0; weight != 0 && i < link->count; i++)
        if (link->slopes[i] != 0)
            sum_add_gradient(&link->arguments[i], x, weight * link->slopes[i], weights);
    weights[definitions->n + k] = 0;
    return weight;
}

void chain_fold(const chain *definitions, const double *x, double *gradient) {
    for (int k = definitions->count - 1; k >= 0; k--)
        pass_back(definitions, k, x, gradient);
}

/* Lists, in ascending order, at least the coordinates that f rests on. Returns the cost. */
static int64_t list_beneath(const chain *definitions, const tracked_sum *f, coordinate_list *list) {
    int width = definitions->n + definitions->count;
    int64_t cost = f->cost;
    list->count = 0;
    if (cost < width)
        sum_list_coordinates(f, list);
    for (int at = 0; at < list->count && cost < width; at++) {
        int k = list->index[at] - definitions->n;
        for (int i = 0; k >= 0 && i < definitions->links[k].count; i++) {
            sum_list_coordinates(&definitions->links[k].arguments[i], list);
            cost += definitions->links[k].arguments[i].cost;
        }
    }
    for (int at = 0; at < list->count; at++)
        list->is_listed[list->index[at]] = false;
    if (cost < width) {
        qsort(list->index, (size_t)list->count, sizeof *list->index, by_index);
        return cost;
    }
    for (list->count = 0; list->count < width; list->count++)
        list->index[list->count] = list->count;
    return cost;
}

void chain_find_gradient(const chain *definitions, const tracked_sum *f, const double *x,
                         sparse_gradient *gradient) {
    coordinate_list *list = &gradient->variables;
    for (int at = 0; at < list->count; at++)
        gradient->slope[list->index[at]] = 0;
    gradient->cost = list_beneath(definitions, f, list);
    sum_add_gradient(f, x, 1, gradient->slope);
    for (; list->count > 0 && list->index[list->count - 1] >= definitions->n; list->count--) {
        int k = list->index[list->count - 1] - definitions->n;
        if (pass_back(definitions, k, x, gradient->slope) != 0)
            gradient->cost += definitions->links[k].arguments->cost;
    }
}

void chain_differentiate(chain *definitions, const double *x, subset *variables, double *scratch) {
    variables->chained = definitions->jacobian;
    for (int k = 0; k < definitions->count; k++) {
        chain_link *link = &definitions->links[k];
        double *row = definitions->jacobian + (size_t)k * (size_t)variables->count;
        dense_clear(variables->count, row);
        for (int i = 0; i < link->count; i++)
            if (link->slopes[i] != 0) {
                sum_differentiate(&link->arguments[i], x, variables, definitions->slope, 0, NULL,
                                  scratch);
                dense_add(variables->count, link->slopes[i], definitions->slope, row);
            }
    }
}

void chain_add_curvature(chain *definitions, const double *x, const subset *variables,
                         double *weights, double *half_hessian, double *scratch) {
    int count = variables->count;
    for (int k = definitions->count - 1; k >= 0; k--) {
        chain_link *link = &definitions->links[k];
        double weight = pass_back(definitions, k, x, weights), bend = weight * link->bend / 2;
        int active = 0;
        dense_clear(count, definitions->total);
        for (int i = 0; weight != 0 && i < link->count; i++) {
            if (link->count > 1 && link->slopes[i] == 0)
                continue;
            sum_differentiate(&link->arguments[i], x, variables, definitions->slope,
                              weight * link->slopes[i], half_hessian, scratch);
            dense_add_outer_product(count, bend, definitions->slope, definitions->slope,
                                    half_hessian);
            dense_add(count, 1, definitions->slope, definitions->total);
            active++;
        }
        if (link->count > 1 && active > 0)
            dense_add_outer_product(count, -bend / active, definitions->total, definitions->total,
                                    half_hessian);
    }
}
