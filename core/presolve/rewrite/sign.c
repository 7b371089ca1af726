/* f >= 0 follows if f - t g >= 0 throughout the box, for some constraint g >= 0 and some t >= 0.
 * The t tried is the one that cancels a term of f. Products are signed factor by factor. */
#include "presolve/rewrite/sign.h"

#include "model/compare.h"
#include "operators.h"
#include "presolve/rewrite/terms.h"
#include "support/interval.h"

enum { MOST_TERMS = 400 };

typedef struct {
    const ratiod_problem *problem;
    const double *lower, *upper; /* null for the variables' own bounds */
    term_sum terms, rival;
} signer;

static interval side_of(const signer *s, int j) {
    if (j == NO_VARIABLE)
        return (interval){1, 1};
    if (s->lower)
        return (interval){s->lower[j], s->upper[j]};
    if (j >= s->problem->variable_count)
        return WHOLE_LINE;
    return (interval){s->problem->variables[j].lower, s->problem->variables[j].upper};
}

/* Only centres count: a denominator that is within their doubt of zero is a pole. */
static ball least_of_term(const signer *s, const monomial *term) {
    interval x = side_of(s, term->first), y = side_of(s, term->second);
    ball weight = term->value, least = ball_exact(HUGE_VAL);
    if (term->first == term->second && weight.high > 0)
        x.lower = x.upper = y.lower = y.upper = clamp(0, x.lower, x.upper);
    for (int corner = 0; corner < 4; corner++) {
        if ((corner & 1 && x.lower == x.upper) || (corner & 2 && y.lower == y.upper))
            continue;
        double a = corner & 1 ? x.lower : x.upper, b = corner & 2 ? y.lower : y.upper;
        ball value = a == 0 || b == 0
                         ? (ball){0}
                         : ball_multiply(ball_multiply(weight, problem_number(s->problem, a)),
                                         problem_number(s->problem, b));
        least = ball_compare(value, least) < 0 ? value : least;
    }
    return least;
}

/* Of the monomials in s->terms, which it empties. */
static double take_least(signer *s) {
    terms_merge(&s->terms);
    ball least = {0};
    for (int k = 0; k < s->terms.count; k++)
        least = ball_add(least, least_of_term(s, &s->terms.terms[k]));
    terms_clear(&s->terms);
    return s->terms.memory->failed || !ball_is_finite(least) ? -HUGE_VAL : least.high;
}

static bool mentions(const ratiod_sum *sum, int j) {
    for (int k = 0; k < sum->linear.count; k++)
        if (sum->linear.index[k] == j)
            return true;
    return sum->ratio_count > 0;
}

static bool is_small(const ratiod_quadratic *f) {
    return f->linear.count + f->entry_count + f->product_count <= MOST_TERMS;
}

/* The t for which f - t * (the constraint's polynomial) lacks the term, or 0. Leaves that
 * polynomial in s->rival. */
static ball cancelling_multiple(signer *s, const monomial *term, const ratiod_sum *sum) {
    terms_clear(&s->rival);
    if (sum->linear.count > MOST_TERMS || sum->ratio_count > 4 || !mentions(sum, term->second) ||
        !sum_is_polynomial(sum))
        return (ball){0};
    for (int i = 0; i < sum->ratio_count; i++)
        if (!is_small(&sum->ratios[i].numerator) || sum->ratios[i].numerator.product_count > 0)
            return (ball){0};
    terms_add_polynomial(&s->rival, sum, ball_exact(1));
    terms_merge(&s->rival);
    for (const monomial *own = s->rival.terms; own < s->rival.terms + s->rival.count; own++)
        if (own->first == term->first && own->second == term->second)
            return ball_divide(term->value, own->value);
    return (ball){0};
}

/* Of sign * f, which has no products. */
static bool is_never_negative(signer *s, const ratiod_quadratic *f, double sign) {
    terms_add_quadratic(&s->terms, f, ball_exact(sign));
    terms_merge(&s->terms);
    monomial worst = {.first = NO_VARIABLE, .second = NO_VARIABLE};
    for (int k = 0; k < s->terms.count; k++)
        if (worst.second == NO_VARIABLE ||
            least_of_term(s, &s->terms.terms[k]).high < least_of_term(s, &worst).high)
            worst = s->terms.terms[k];
    if (take_least(s) >= 0)
        return true;
    for (int i = 0; i < s->problem->constraint_count && worst.second != NO_VARIABLE; i++) {
        const ratiod_constraint *c = &s->problem->constraints[i];
        ratiod_sum sum = constraint_sum(c);
        ball multiple = cancelling_multiple(s, &worst, &sum);
        double side = multiple.high > 0 ? c->lower : c->upper;
        if (multiple.high == 0 || !isfinite(side))
            continue;
        terms_add_quadratic(&s->terms, f, ball_exact(sign));
        terms_add_polynomial(&s->terms, &sum, ball_negate(multiple));
        terms_add(&s->terms, NO_VARIABLE, NO_VARIABLE,
                  ball_multiply(multiple, problem_number(s->problem, side)));
        if (take_least(s) >= 0)
            return true;
    }
    return false;
}

static int affine_sign(signer *s, const ratiod_affine *f) {
    ratiod_quadratic whole = {.linear = *f};
    if (!is_small(&whole))
        return 0;
    return is_never_negative(s, &whole, 1) ? 1 : is_never_negative(s, &whole, -1) ? -1 : 0;
}

static bool has_sign(signer *s, const ratiod_quadratic *f, int sign) {
    for (const ratiod_product *p = f->products; p < f->products + f->product_count; p++) {
        int factors = affines_match(&p->left, &p->right)
                          ? 1
                          : affine_sign(s, &p->left) * affine_sign(s, &p->right);
        if (p->weight != 0 && !(sign * factors * p->weight > 0))
            return false;
    }
    ratiod_quadratic rest = *f;
    rest.product_count = 0;
    return is_never_negative(s, &rest, sign);
}

static void signer_free(signer *s) {
    terms_free(&s->terms);
    terms_free(&s->rival);
}

int stated_sign(const ratiod_problem *problem, const ratiod_quadratic *f, const double *lower,
                const double *upper) {
    arena memory = {0};
    signer s = {problem,
                lower,
                upper,
                {.memory = &memory, .problem = problem},
                {.memory = &memory, .problem = problem}};
    int sign = !is_small(f) ? 0 : has_sign(&s, f, 1) ? 1 : has_sign(&s, f, -1) ? -1 : 0;
    signer_free(&s);
    return sign;
}

/* The least of sign * f within the variables' own bounds, or less. */
static double least_within_bounds(const ratiod_problem *problem, const ratiod_quadratic *f,
                                  int sign) {
    for (const ratiod_product *p = f->products; p < f->products + f->product_count; p++)
        if (sign * p->weight < 0 || !affines_match(&p->left, &p->right))
            return -HUGE_VAL;
    arena memory = {0};
    term_sum terms = {.memory = &memory, .problem = problem};
    signer s = {problem, NULL, NULL, terms, terms};
    terms_add_quadratic(&s.terms, f, ball_exact(sign));
    double least = take_least(&s);
    signer_free(&s);
    return least;
}

bool bounds_keep_from_zero(const ratiod_problem *problem, const ratiod_quadratic *f) {
    return least_within_bounds(problem, f, 1) > 0 || least_within_bounds(problem, f, -1) > 0;
}

int bounds_sign(const ratiod_problem *problem, const ratiod_quadratic *f) {
    return least_within_bounds(problem, f, 1) >= 0    ? 1
           : least_within_bounds(problem, f, -1) >= 0 ? -1
                                                      : 0;
}

bool definition_may_be_undefined(const ratiod_problem *problem, const ratiod_definition *d) {
    if (function_may_be_undefined(d->function, d->exponent))
        return true;
    for (const ratiod_sum *sum = d->arguments; sum < d->arguments + d->argument_count; sum++)
        for (int i = 0; i < sum->ratio_count; i++)
            if (!bounds_keep_from_zero(problem, &sum->ratios[i].denominator))
                return true;
    return false;
}
