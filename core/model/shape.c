#include "model/shape.h"

#include "model/model.h"

#include <math.h>

/* A square of several variables costs a relaxation about as much as this many squares of one. */
enum { MANY_SQUARES = 200, COUPLED_WEIGHT = 8 };

bool quadratic_is_affine(const quadratic *f) {
    return f->entry_count == 0 && f->product_count == 0;
}

bool quadratic_is_constant(const quadratic *f) {
    return quadratic_is_affine(f) && f->linear.count == 0;
}

bool quadratic_is_plainly_convex(const quadratic *f, double sign) {
    for (int k = 0; k < f->entry_count; k++)
        if (f->rows[k] != f->cols[k] || sign * f->values[k] < 0)
            return false;
    for (int k = 0; k < f->product_count; k++)
        if (!product_is_square(&f->products[k]) || sign * f->products[k].weight < 0)
            return false;
    return true;
}

double quadratic_large_convex_sign(const quadratic *f) {
    int diagonal[2] = {0}, squares[2] = {0};
    for (int k = 0; k < f->entry_count; k++)
        diagonal[f->values[k] > 0] += f->rows[k] == f->cols[k];
    for (int k = 0; k < f->product_count; k++)
        if (product_is_square(&f->products[k]))
            squares[f->products[k].weight > 0] +=
                f->products[k].left.count > 1 ? COUPLED_WEIGHT : 1;
    for (int up = 0; up < 2; up++) {
        int weight = f->entry_count > diagonal[up] ? COUPLED_WEIGHT : 1;
        if (squares[up] + (diagonal[!up] == 0 ? weight * diagonal[up] : 0) > MANY_SQUARES)
            return up ? 1 : -1;
    }
    return 0;
}

double affine_size(const affine *f, const double *x) {
    double size = fabs(f->constant);
    for (int k = 0; k < f->count; k++)
        size += fabs(f->value[k] * x[f->index[k]]);
    return size;
}

static void each_curved_index(const quadratic *f, index_visitor visit, void *context) {
    visit(f->entry_count, f->rows, context);
    visit(f->entry_count, f->cols, context);
    for (int k = 0; k < f->product_count; k++) {
        visit(f->products[k].left.count, f->products[k].left.index, context);
        visit(f->products[k].right.count, f->products[k].right.index, context);
    }
}

void quadratic_each_index(const quadratic *f, index_visitor visit, void *context) {
    visit(f->linear.count, f->linear.index, context);
    each_curved_index(f, visit, context);
}

void sum_each_index(const ratiod_sum *sum, index_visitor visit, void *context) {
    visit(sum->linear.count, sum->linear.index, context);
    for (int i = 0; i < sum->ratio_count; i++) {
        quadratic_each_index(&sum->ratios[i].numerator, visit, context);
        quadratic_each_index(&sum->ratios[i].denominator, visit, context);
    }
}

void list_indices(int count, const int *index, void *context) {
    coordinate_list *list = context;
    for (int k = 0; k < count; k++)
        if (!list->is_listed[index[k]]) {
            list->is_listed[index[k]] = true;
            list->index[list->count++] = index[k];
        }
}

static void mark(int count, const int *index, void *used) {
    for (int k = 0; k < count; k++)
        ((bool *)used)[index[k]] = true;
}

void quadratic_mark_curved(const quadratic *f, bool *used) {
    each_curved_index(f, mark, used);
}

void quadratic_mark_used(const quadratic *f, bool *used) {
    quadratic_each_index(f, mark, used);
}

void sum_mark_used(const ratiod_sum *sum, bool *used) {
    sum_each_index(sum, mark, used);
}

ratio_sum *model_next_sum(const model *m, sum_cursor *cursor) {
    if (cursor->place < m->definition_count) {
        const model_definition *d = &m->definitions[cursor->place];
        ratio_sum *argument = &d->arguments[cursor->argument++];
        if (cursor->argument == d->count)
            *cursor = (sum_cursor){cursor->place + 1, 0};
        return argument;
    }
    int c = cursor->place++ - m->definition_count;
    if (c < m->constraint_count)
        return &m->constraints[c];
    return c == m->constraint_count ? (ratio_sum *)&m->objective : NULL;
}

void ratio_sum_mark_used(const ratio_sum *sum, bool *used) {
    quadratic_mark_used(&sum->polynomial, used);
    for (int i = 0; i < sum->count; i++) {
        quadratic_mark_used(&sum->ratios[i].numerator, used);
        quadratic_mark_used(&sum->ratios[i].denominator, used);
    }
}

void model_mark_used(const model *m, bool *used) {
    for (int i = 0; i < m->row_count; i++)
        mark(m->rows[i].f.count, m->rows[i].f.index, used);
    sum_cursor cursor = {0};
    for (const ratio_sum *sum; (sum = model_next_sum(m, &cursor));)
        ratio_sum_mark_used(sum, used);
}
