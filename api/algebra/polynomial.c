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
            total.value = ball_add(total.value, items[k++].value);
        if (total.value.high != 0)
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

void polynomial_scale(polynomial *p, ball scale) {
    p->constant = ball_multiply(p->constant, scale);
    for (int k = 0; k < p->monomials.count; k++)
        p->monomials.items[k].value = ball_multiply(p->monomials.items[k].value, scale);
    for (int k = 0; k < p->products.count; k++)
        p->products.items[k].weight = ball_multiply(p->products.items[k].weight, scale);
}

void polynomial_add_monomial(reader *r, polynomial *p, int i, int j, ball value) {
    PUSH(r, p->monomials, (monomial){i < j ? i : j, i < j ? j : i, value});
}

void polynomial_add(reader *r, polynomial *p, const polynomial *other, ball weight) {
    p->constant = ball_add(p->constant, ball_multiply(weight, other->constant));
    for (int k = 0; k < other->monomials.count; k++) {
        const monomial *term = &other->monomials.items[k];
        polynomial_add_monomial(r, p, term->first, term->second,
                                ball_multiply(weight, term->value));
    }
    for (int k = 0; k < other->products.count; k++) {
        product term = other->products.items[k];
        term.weight = ball_multiply(weight, term.weight);
        PUSH(r, p->products, term);
    }
}

static bool is_lone_term(const factor *f) {
    return f->exact.monomials.count == 1 && f->exact.constant.high == 0;
}

void polynomial_add_product(reader *r, polynomial *p, const factor *left, const factor *right,
                            ball weight) {
    if (!is_lone_term(left) || !is_lone_term(right)) {
        PUSH(r, p->products, (product){weight, left, right});
        return;
    }
    const monomial *a = left->exact.monomials.items, *b = right->exact.monomials.items;
    polynomial_add_monomial(r, p, a->second, b->second,
                            ball_multiply(weight, ball_multiply(a->value, b->value)));
}

static polynomial polynomial_of_affine(reader *r, const ratiod_affine *f) {
    polynomial p = {.constant = ball_of(f->constant)};
    for (int k = 0; k < f->count; k++)
        polynomial_add_monomial(r, &p, NO_VARIABLE, f->index[k], ball_of(f->value[k]));
    return p;
}

polynomial polynomial_of_quadratic(reader *r, const ratiod_quadratic *f) {
    polynomial p = polynomial_of_affine(r, &f->linear);
    for (int k = 0; k < f->entry_count; k++)
        polynomial_add_monomial(r, &p, f->rows[k], f->cols[k], ball_of(f->values[k]));
    for (int k = 0; k < f->product_count; k++) {
        polynomial left = polynomial_of_affine(r, &f->products[k].left);
        polynomial right = polynomial_of_affine(r, &f->products[k].right);
        product term = {ball_of(f->products[k].weight), factor_of(r, &left), factor_of(r, &right)};
        PUSH(r, p.products, term);
    }
    return p;
}

static const ratiod_product *freeze_products(reader *r, const polynomial *p) {
    ratiod_product *products = NEW(r, ratiod_product, p->products.count);
    for (int k = 0; k < p->products.count; k++) {
        const product *term = &p->products.items[k];
        products[k] = (ratiod_product){reader_round(r, term->weight), term->left->rounded.linear,
                                       term->right->rounded.linear};
    }
    return products;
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
        values[k] = reader_round(r, terms[k].value);
    }
    return (ratiod_quadratic){.linear = {linear, cols, values, reader_round(r, p->constant)},
                              .entry_count = count - linear,
                              .rows = rows,
                              .cols = cols + linear,
                              .values = values + linear,
                              .product_count = p->products.count,
                              .products = freeze_products(r, p)};
}

const factor *factor_of(reader *r, polynomial *p) {
    factor *f = NEW(r, factor, 1);
    f->rounded = polynomial_freeze(r, p);
    f->exact = *p;
    return f;
}

const factor *factor_of_variable(reader *r, int index) {
    polynomial p = {0};
    polynomial_add_monomial(r, &p, NO_VARIABLE, index, ball_exact(1));
    return factor_of(r, &p);
}

bool factor_equal(const factor *a, const factor *b) {
    const polynomial *p = &a->exact, *q = &b->exact;
    if (p->constant.high != q->constant.high || p->monomials.count != q->monomials.count ||
        p->products.count != q->products.count)
        return false;
    for (int k = 0; k < p->monomials.count; k++) {
        const monomial *s = &p->monomials.items[k], *t = &q->monomials.items[k];
        if (compare_monomials(s, t) != 0 || s->value.high != t->value.high)
            return false;
    }
    for (int k = 0; k < p->products.count; k++) {
        const product *s = &p->products.items[k], *t = &q->products.items[k];
        if (s->weight.high != t->weight.high || !factor_equal(s->left, t->left) ||
            !factor_equal(s->right, t->right))
            return false;
    }
    return true;
}
