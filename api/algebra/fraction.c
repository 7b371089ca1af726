#include "algebra/fraction.h"

#include "base/number.h"

#include <math.h>

void fail_degree(reader *r, span place, bool below, double degree) {
    REJECT(r, place,
           "This term has a %s of degree %s, and the limit is degree 2. Give part of it a "
           "variable of its own, tied to it by a constraint such as t == x*y.",
           below ? "denominator" : "numerator", number_to_text(degree).text);
}

void fail_overflow(reader *r, span place) {
    REJECT(r, place, "This comes to a number too large to hold. Use larger units.");
}

int factors_degree(const factors *list) {
    int degree = 0;
    for (int k = 0; k < list->count; k++)
        degree += quadratic_degree(list->items[k]);
    return degree;
}

int factors_find(reader *r, const factors *list, const ratiod_quadratic *factor, span place) {
    for (int k = 0; k < list->count; k++) {
        if (list->items[k] == factor)
            return k;
        reader_spend(r, quadratic_size(factor), place);
        if (quadratic_equal(list->items[k], factor))
            return k;
    }
    return -1;
}

void factors_remove(factors *list, int position) {
    list->count--;
    for (int k = position; k < list->count; k++)
        list->items[k] = list->items[k + 1];
}

void factors_add_to(reader *r, polynomial *p, const factors *list, double weight, span place) {
    if (list->count == 0) {
        p->constant += weight;
    } else if (list->count == 1) {
        reader_spend(r, quadratic_size(list->items[0]), place);
        polynomial_add_quadratic(r, p, list->items[0], weight);
    } else {
        polynomial_add_product(r, p, &list->items[0]->linear, &list->items[1]->linear, weight);
    }
}

static void push_factor(reader *r, factors *list, ratiod_quadratic factor) {
    list->items[list->count++] = reader_copy(r, &factor, 1, sizeof factor);
}

static void push_variable(reader *r, factors *list, const int *index) {
    static const double one = 1;
    push_factor(r, list, (ratiod_quadratic){.linear = {1, index, &one, 0}});
}

fraction fraction_of(reader *r, polynomial *p, span place) {
    ratiod_quadratic f = polynomial_freeze(r, p);
    fraction result = {.weight = 1, .text = place, .text_weight = NAN};
    int terms = polynomial_term_count(p);
    if (terms == 0) {
        result.weight = f.linear.constant;
    } else if (terms > 1 || f.linear.constant != 0) {
        push_factor(r, &result.above, f);
    } else if (f.product_count == 1) {
        result.weight = f.products->weight;
        push_factor(r, &result.above, (ratiod_quadratic){.linear = f.products->left});
        push_factor(r, &result.above, (ratiod_quadratic){.linear = f.products->right});
    } else if (f.entry_count == 1) {
        result.weight = f.values[0];
        push_variable(r, &result.above, f.rows);
        push_variable(r, &result.above, f.cols);
    } else {
        result.weight = f.linear.value[0];
        push_variable(r, &result.above, f.linear.index);
    }
    return result;
}

/* Cancels between the two lists while `excess`, the degree beyond 2, is positive. */
static void cancel(reader *r, factors *above, factors *below, int *excess, pole_list *poles,
                   span place) {
    for (int k = above->count - 1; k >= 0 && *excess > 0; k--) {
        const ratiod_quadratic *factor = above->items[k];
        int match = factors_find(r, below, factor, place);
        if (match < 0)
            continue;
        PUSH(r, *poles, (pole){factor, place});
        *excess -= quadratic_degree(factor);
        factors_remove(above, k);
        factors_remove(below, match);
    }
}

static factors joined(reader *r, factors a, const factors *b, bool below, span place) {
    if (a.count + b->count > MOST_FACTORS)
        fail_degree(r, place, below, factors_degree(&a) + factors_degree(b));
    for (int k = 0; k < b->count; k++)
        a.items[a.count++] = b->items[k];
    return a;
}

fraction fraction_multiply(reader *r, const fraction *a, const fraction *b, pole_list *poles,
                           span place) {
    fraction product = {.weight = a->weight * b->weight,
                        .above = joined(r, a->above, &b->above, false, place),
                        .below = joined(r, a->below, &b->below, true, place),
                        .text = place,
                        .text_weight = NAN};
    int above = factors_degree(&product.above), below = factors_degree(&product.below);
    int excess = (above > below ? above : below) - 2;
    cancel(r, &product.above, &product.below, &excess, poles, place);
    return product;
}

void fraction_keep_poles(reader *r, const fraction *f, pole_list *poles, span place) {
    for (int k = 0; k < f->below.count; k++)
        PUSH(r, *poles, (pole){f->below.items[k], place});
}
