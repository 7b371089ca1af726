#include "algebra/fraction.h"

void fail_overflow(reader *r, span place) {
    REJECT(r, place, "This comes to a number too large to hold. Use larger units.");
}

int factors_degree(const factors *list) {
    int degree = 0;
    for (int k = 0; k < list->count; k++)
        degree += quadratic_degree(&list->items[k]->rounded);
    return degree;
}

int factors_find(reader *r, const factors *list, const factor *wanted, span place) {
    for (int k = 0; k < list->count; k++) {
        if (list->items[k] == wanted)
            return k;
        reader_spend(r, quadratic_size(&wanted->rounded), place);
        if (factor_equal(list->items[k], wanted))
            return k;
    }
    return -1;
}

void factors_remove(factors *list, int position) {
    list->count--;
    for (int k = position; k < list->count; k++)
        list->items[k] = list->items[k + 1];
}

void factors_add_to(reader *r, polynomial *p, const factors *list, ball weight, span place) {
    if (list->count == 0) {
        p->constant = ball_add(p->constant, weight);
    } else if (list->count == 1) {
        reader_spend(r, quadratic_size(&list->items[0]->rounded), place);
        polynomial_add(r, p, &list->items[0]->exact, weight);
    } else {
        polynomial_add_product(r, p, list->items[0], list->items[1], weight);
    }
}

fraction fraction_of(reader *r, polynomial *p, span place) {
    monomials_collect(r, &p->monomials);
    fraction result = {.weight = ball_exact(1), .place = place};
    factors *above = &result.above;
    int terms = polynomial_term_count(p);
    if (terms == 0) {
        result.weight = p->constant;
    } else if (terms > 1 || p->constant.high != 0) {
        above->items[above->count++] = factor_of(r, p);
    } else if (p->products.count == 1) {
        result.weight = p->products.items->weight;
        *above = (factors){2, {p->products.items->left, p->products.items->right}};
    } else {
        const monomial *only = p->monomials.items;
        result.weight = only->value;
        if (only->first != NO_VARIABLE)
            above->items[above->count++] = factor_of_variable(r, only->first);
        above->items[above->count++] = factor_of_variable(r, only->second);
    }
    return result;
}

/* Cancels between the two lists while the degree passes 2. */
static void cancel(reader *r, factors *above, factors *below, pole_list *poles, span place) {
    int up = factors_degree(above), down = factors_degree(below);
    int excess = (up > down ? up : down) - 2;
    for (int k = above->count - 1; k >= 0 && excess > 0; k--) {
        const factor *common = above->items[k];
        int match = factors_find(r, below, common, place);
        if (match < 0)
            continue;
        if (poles)
            PUSH(r, *poles, (pole){common, place});
        excess -= quadratic_degree(&common->rounded);
        factors_remove(above, k);
        factors_remove(below, match);
    }
}

static factors joined(factors a, const factors *b) {
    for (int k = 0; k < b->count; k++)
        a.items[a.count++] = b->items[k];
    return a;
}

bool fraction_multiply(reader *r, const fraction *a, const fraction *b, fraction *result,
                       pole_list *poles, span place) {
    if (a->above.count + b->above.count > MOST_FACTORS ||
        a->below.count + b->below.count > MOST_FACTORS)
        return false;
    *result = (fraction){.weight = ball_multiply(a->weight, b->weight),
                         .above = joined(a->above, &b->above),
                         .below = joined(a->below, &b->below),
                         .place = place};
    cancel(r, &result->above, &result->below, poles, place);
    return true;
}

void fraction_keep_poles(reader *r, const fraction *f, pole_list *poles, span place) {
    for (int k = 0; k < f->below.count; k++)
        PUSH(r, *poles, (pole){f->below.items[k], place});
}

static ratiod_quadratic product_of(reader *r, const factors *list, span place) {
    if (list->count == 1)
        return list->items[0]->rounded;
    polynomial all = {0};
    factors_add_to(r, &all, list, ball_exact(1), place);
    return polynomial_freeze(r, &all);
}

ratiod_ratio fraction_freeze(reader *r, const fraction *f) {
    ratiod_ratio ratio = {.weight = reader_round(r, f->weight),
                          .numerator = product_of(r, &f->above, f->place)};
    ratio.denominator = product_of(r, &f->below, f->place);
    ratio_check(r, &ratio, f->place);
    return ratio;
}

void ratio_check(reader *r, const ratiod_ratio *ratio, span place) {
    reader_spend(r, quadratic_size(&ratio->numerator) + quadratic_size(&ratio->denominator), place);
    if (!isfinite(ratio->weight) || !quadratic_is_finite(&ratio->numerator) ||
        !quadratic_is_finite(&ratio->denominator))
        fail_overflow(r, place);
}
