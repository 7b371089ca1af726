#include "algebra/polynomial.h"

#include <stdlib.h>

static int compare_monomials(const void *left, const void *right) {
    const monomial *a = left, *b = right;
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    return (a->second > b->second) - (a->second < b->second);
}

static bool in_order(const monomial_list *list) {
    for (int k = 1; k < list->count; k++)
        if (compare_monomials(&list->items[k - 1], &list->items[k]) > 0)
            return false;
    return true;
}

void monomials_collect(monomial_list *list) {
    monomial *items = list->items;
    if (!in_order(list))
        qsort(items, (size_t)list->count, sizeof *items, compare_monomials);
    int kept = 0;
    for (int k = 0; k < list->count;) {
        monomial total = items[k++];
        while (k < list->count && compare_monomials(&total, &items[k]) == 0)
            total.value += items[k++].value;
        if (total.value != 0)
            items[kept++] = total;
    }
    list->count = kept;
}

int polynomial_degree(const polynomial *p) {
    if (p->products.count > 0)
        return 2;
    if (p->monomials.count == 0)
        return 0;
    return p->monomials.items[p->monomials.count - 1].first == NO_VARIABLE ? 1 : 2;
}

void polynomial_scale(polynomial *p, double factor) {
    p->constant *= factor;
    for (int k = 0; k < p->monomials.count; k++)
        p->monomials.items[k].value *= factor;
    for (int k = 0; k < p->products.count; k++)
        p->products.items[k].weight *= factor;
}

static void add_monomial(reader *r, polynomial *p, int i, int j, double value) {
    PUSH(r, p->monomials, (monomial){i < j ? i : j, i < j ? j : i, value});
}

static void add_products(reader *r, polynomial *p, const ratiod_product *products, int count,
                         double weight) {
    for (int k = 0; k < count; k++)
        PUSH(r, p->products,
             (ratiod_product){weight * products[k].weight, products[k].left, products[k].right});
}

void polynomial_add(reader *r, polynomial *p, const polynomial *other, double weight) {
    p->constant += weight * other->constant;
    for (int k = 0; k < other->monomials.count; k++) {
        const monomial *term = &other->monomials.items[k];
        add_monomial(r, p, term->first, term->second, weight * term->value);
    }
    add_products(r, p, other->products.items, other->products.count, weight);
}

void polynomial_add_quadratic(reader *r, polynomial *p, const ratiod_quadratic *f, double weight) {
    p->constant += weight * f->linear.constant;
    for (int k = 0; k < f->linear.count; k++)
        add_monomial(r, p, NO_VARIABLE, f->linear.index[k], weight * f->linear.value[k]);
    for (int k = 0; k < f->entry_count; k++)
        add_monomial(r, p, f->rows[k], f->cols[k], weight * f->values[k]);
    add_products(r, p, f->products, f->product_count, weight);
}

void polynomial_add_product(reader *r, polynomial *p, const ratiod_affine *left,
                            const ratiod_affine *right, double weight) {
    if (left->count == 1 && right->count == 1 && left->constant == 0 && right->constant == 0)
        add_monomial(r, p, left->index[0], right->index[0],
                     weight * left->value[0] * right->value[0]);
    else
        PUSH(r, p->products, (ratiod_product){weight, *left, *right});
}

ratiod_quadratic polynomial_freeze(reader *r, polynomial *p) {
    monomials_collect(&p->monomials);
    const monomial *terms = p->monomials.items;
    int count = p->monomials.count, linear = 0;
    while (linear < count && terms[linear].first == NO_VARIABLE)
        linear++;
    int *rows = NEW(r, int, count - linear), *cols = NEW(r, int, count);
    double *values = NEW(r, double, count);
    for (int k = 0; k < count; k++) {
        if (k >= linear)
            rows[k - linear] = terms[k].first;
        cols[k] = terms[k].second;
        values[k] = terms[k].value;
    }
    return (ratiod_quadratic){.linear = {linear, cols, values, p->constant},
                              .entry_count = count - linear,
                              .rows = rows,
                              .cols = cols + linear,
                              .values = values + linear,
                              .product_count = p->products.count,
                              .products = p->products.items};
}
