/* Beside its pole, a / b^j - c / b^k is infinity less infinity, and has no bound. Over the highest
 * power it is one ratio, whose numerator shows which term wins. */
#include "model/compare.h"
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"
#include "presolve/rewrite/sign.h"

enum { MOST_RATIOS = 64 };

static const double one = 1;

/* weight / base^power. */
typedef struct {
    ball weight;
    ratiod_quadratic base;
    double power;
} inverse_power;

static bool is_plain_quadratic(const ratiod_sum *sum, ratiod_quadratic *f) {
    const ratiod_ratio *r = sum->ratios;
    *f = sum->ratio_count == 0 ? (ratiod_quadratic){.linear = sum->linear} : r->numerator;
    return sum->ratio_count == 0 ||
           (sum->ratio_count == 1 && sum->linear.count == 0 && sum->linear.constant == 0 &&
            r->weight == 1 && ratio_is_polynomial(r) && r->denominator.linear.constant == 1);
}

/* Only whole powers, so that their differences are exact. */
static bool read_power(const ratiod_problem *problem, const ratiod_ratio *r, inverse_power *term) {
    const ratiod_quadratic *d = &r->denominator;
    if (!quadratic_is_constant(&r->numerator) || quadratic_is_constant(d) ||
        r->numerator.linear.constant == 0)
        return false;
    *term = (inverse_power){.base = *d, .power = 1};
    double factor = 1;
    int curved = d->entry_count + d->product_count;
    bool one_term = d->linear.constant == 0 && d->linear.count + curved == 1;
    if (one_term && d->entry_count == 1 && d->rows[0] == d->cols[0]) {
        *term = (inverse_power){.base.linear = {1, d->rows, &one, 0}, .power = 2};
        factor = d->values[0];
    } else if (one_term && d->product_count == 1 &&
               affines_match(&d->products->left, &d->products->right)) {
        *term = (inverse_power){.base.linear = d->products->left, .power = 2};
        factor = d->products->weight;
    } else if (one_term && curved == 0) {
        term->base.linear = (ratiod_affine){1, d->linear.index, &one, 0};
        factor = d->linear.value[0];
        const ratiod_definition *own =
            ratiod_get_definition(problem, d->linear.index[0] - problem->variable_count);
        ratiod_quadratic argument;
        if (own && own->function == RATIOD_POWER && own->exponent > 0 &&
            own->exponent == floor(own->exponent) && is_plain_quadratic(own->arguments, &argument))
            *term = (inverse_power){.base = argument, .power = own->exponent};
    }
    term->weight = ball_divide(ball_multiply(problem_number(problem, r->weight),
                                             problem_number(problem, r->numerator.linear.constant)),
                               problem_number(problem, factor));
    return ball_is_finite(term->weight);
}

/* The ratio with the highest power of ratio i's base, if some lower one can oppose it; or else -1.
 */
static int highest_opposed(const ratiod_problem *problem, const ratiod_sum *sum, int i) {
    inverse_power own, other, top = {0};
    if (sum->ratio_count > MOST_RATIOS || !read_power(problem, &sum->ratios[i], &own))
        return -1;
    int highest = -1;
    bool differ = false, opposed = false, odd = false;
    for (int k = 0; k < sum->ratio_count; k++) {
        if (!read_power(problem, &sum->ratios[k], &other) ||
            !quadratics_match(&own.base, &other.base))
            continue;
        differ |= other.power != own.power;
        opposed |= other.weight.high * own.weight.high < 0;
        odd |= fmod(other.power - own.power, 2) != 0;
        if (highest < 0 || other.power > top.power) {
            highest = k;
            top = other;
        }
    }
    if (!differ || bounds_keep_from_zero(problem, &own.base))
        return -1;
    return opposed || (odd && bounds_sign(problem, &own.base) <= 0) ? highest : -1;
}

static void add_power(rewriter *w, const inverse_power *term, double power, ball weight) {
    if (power == 0) {
        terms_add(&w->terms, NO_VARIABLE, NO_VARIABLE, weight);
    } else if (power == 1) {
        terms_add_quadratic(&w->terms, &term->base, weight);
    } else if (power == 2 && quadratic_is_affine(&term->base)) {
        terms_add_product(&w->terms, (ratiod_product){terms_round(&w->terms, weight),
                                                      term->base.linear, term->base.linear});
    } else {
        ratiod_sum base = rewriter_one_ratio(w, ratio_over_one(term->base));
        terms_add(&w->terms, NO_VARIABLE,
                  rewriter_add_function(w, (unary){RATIOD_POWER, power}, base), weight);
    }
}

static ratiod_sum over_highest_powers(rewriter *w, const ratiod_sum *old, void *context) {
    (void)context;
    ratiod_sum sum = rewriter_sum(w, old);
    ratiod_ratio *ratios = ARENA_NEW(w->memory, ratiod_ratio, sum.ratio_count);
    int *highest = ARENA_NEW(w->memory, int, sum.ratio_count), count = 0;
    if (!ratios || !highest || w->failed)
        return sum;
    for (int i = 0; i < sum.ratio_count; i++)
        highest[i] = highest_opposed(w->to, &sum, i);
    for (int i = 0; i < sum.ratio_count; i++) {
        inverse_power top, term;
        if (highest[i] < 0)
            ratios[count++] = sum.ratios[i];
        if (highest[i] != i || !read_power(w->to, &sum.ratios[i], &top))
            continue;
        for (int k = 0; k < sum.ratio_count; k++)
            if (highest[k] == i && read_power(w->to, &sum.ratios[k], &term))
                add_power(w, &term, top.power - term.power, ball_divide(term.weight, top.weight));
        ratiod_ratio *made = &ratios[count++];
        *made = sum.ratios[i];
        made->weight = terms_round(
            &w->terms, ball_multiply(terms_number(&w->terms, made->weight),
                                     terms_number(&w->terms, made->numerator.linear.constant)));
        made->numerator = terms_take(&w->terms);
    }
    return (ratiod_sum){sum.linear, count, ratios};
}

ratiod_problem *rewrite_opposed_poles(const ratiod_problem *problem, interrupt stop) {
    paced_interrupt pace = {.stop = stop};
    problem_cursor cursor = {0};
    for (ratiod_sum sum; problem_next_sum(problem, &cursor, &sum);)
        for (int i = 0;
             i < sum.ratio_count && sum.ratio_count > 1 && sum.ratio_count <= MOST_RATIOS; i++) {
            if (interrupted_after_terms(&pace, sum.ratio_count))
                return NULL;
            if (highest_opposed(problem, &sum, i) >= 0)
                return rewrite_each_sum(problem, over_highest_powers, NULL, stop);
        }
    return NULL;
}
