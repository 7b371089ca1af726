#include "algebra/polynomial.h"

#include <string.h>

static bool is_collected(const monomial_list *list) {
    uint64_t least = 0;
    for (int k = 0; k < list->count; k++) {
        const monomial *term = &list->items[k];
        if (term->value.high == 0 || monomial_rank(term) < least)
            return false;
        least = monomial_rank(term) + 1;
    }
    return true;
}

void monomials_collect(reader *r, monomial_list *list) {
    if (is_collected(list))
        return;
    size_t bytes =
        monomials_are_sorted(list->items, list->count) ? 0 : monomials_spare_bytes(list->count);
    void *spare = bytes > 0 ? reader_borrow(r, bytes, 1) : NULL;
    monomials_sort(list->items, list->count, (sorting){.spare = spare});
    reader_release(r, spare, bytes);
    int kept = 0;
    for (int k = 0, count = list->count; k < count;) {
        list->items[kept] = monomials_next(list->items, count, &k);
        kept += list->items[kept].value.high != 0;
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
    monomials_scale(p->monomials.items, p->monomials.count, scale);
    for (int k = 0; k < p->products.count; k++)
        p->products.items[k].weight = ball_multiply(p->products.items[k].weight, scale);
}

static void reserve(reader *r, monomial_list *list, int more) {
    if (more > list->room - list->count)
        list->items = reader_reserve(r, list->items, &list->room,
                                     more > list->room ? list->count + more : 2 * list->room,
                                     sizeof(monomial));
}

static void append(reader *r, monomial_list *list, const monomial_list *other, ball weight) {
    reserve(r, list, other->count);
    monomial *added = list->items + list->count;
    memcpy(added, other->items, (size_t)other->count * sizeof *added);
    list->count += other->count;
    if (!ball_is_one(weight))
        monomials_scale(added, other->count, weight);
}

/* Of two lists in order. The result is in order too, and is filled from its end. */
static void merge(reader *r, monomial_list *list, const monomial_list *other, ball weight) {
    int fresh = 0;
    for (int j = other->count - 1, k = list->count - 1; j >= 0; j--) {
        uint64_t rank = monomial_rank(&other->items[j]);
        while (k >= 0 && monomial_rank(&list->items[k]) > rank)
            k--;
        bool is_like = k >= 0 && monomial_rank(&list->items[k]) == rank;
        fresh += !is_like;
        k -= is_like;
    }
    reserve(r, list, fresh);
    monomial *items = list->items;
    for (int j = other->count - 1, k = list->count - 1, to = k + fresh; j >= 0; j--, to--) {
        const monomial *term = &other->items[j];
        while (k >= 0 && monomial_rank(&items[k]) > monomial_rank(term))
            items[to--] = items[k--];
        ball value = ball_times(weight, term->value);
        if (k >= 0 && monomial_rank(&items[k]) == monomial_rank(term))
            value = ball_add(items[k--].value, value);
        items[to] = (monomial){term->first, term->second, value};
    }
    list->count += fresh;
}

/* Long sums of much the same variables, such as each day's return, would pile up unless merged. */
static void add_monomials(reader *r, monomial_list *list, const monomial_list *other, ball weight) {
    enum { FEWEST_MERGED = 8, MOST_TIMES_LONGER = 4 };
    if (other->count < FEWEST_MERGED || list->count / MOST_TIMES_LONGER > other->count) {
        append(r, list, other, weight);
        return;
    }
    int shorter = list->count < other->count ? list->count : other->count;
    int done = monomials_add_alike(list->items, other->items, shorter, weight);
    monomial_list rest = {other->items + done, other->count - done, 0};
    if (rest.count > 0 && list->count > 0 && monomials_are_sorted(list->items, list->count) &&
        monomials_are_sorted(rest.items, rest.count))
        merge(r, list, &rest, weight);
    else if (rest.count > 0)
        append(r, list, &rest, weight);
}

void polynomial_add(reader *r, polynomial *p, const polynomial *other, ball weight) {
    if (!ball_is(other->constant, 0) || !ball_is_finite(weight))
        p->constant = ball_add(p->constant, ball_times(weight, other->constant));
    if (other->monomials.count > 0)
        add_monomials(r, &p->monomials, &other->monomials, weight);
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
    monomials_collect(r, &p->monomials);
    const monomial *terms = p->monomials.items;
    int count = p->monomials.count;
    int *rows = NEW(r, int, monomials_entry_count(terms, count)), *cols = NEW(r, int, count);
    ratiod_quadratic f =
        monomials_round(terms, count, &r->rounded, rows, cols, NEW(r, double, count));
    f.linear.constant = reader_round(r, p->constant);
    f.product_count = p->products.count;
    f.products = freeze_products(r, p);
    return f;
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
        if (monomial_rank(s) != monomial_rank(t) || s->value.high != t->value.high)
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
