/* Where a ratio is 0/0 along a surface, no box that meets the surface gets a bound. So a factor
 * that the numerator and the denominator share is cancelled. A function also has a factor: if it is
 * zero at u = c, it is (u - c) times its slope from there, which is smooth. So (x - y) / log(x / y)
 * is y over the slope of log at x / y.
 *
 * The term 0 / factor stays in the sum, as the surface is still not feasible. */
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"
#include "presolve/rewrite/sign.h"

#include <assert.h>

enum { MOST_TERMS = 16, MOST_FACTORS = 4 };

static const double one = 1;

/* weight times the factors. */
typedef struct {
    ball weight;
    int count;
    ratiod_affine factors[MOST_FACTORS];
} factored;

/* An affine function that is weight * root * slope / divisor, where only `root` can be zero. */
typedef struct {
    ball weight;
    ratiod_affine root;
    const ratiod_definition *function; /* whose slope it is; null if it is its own root */
    ratiod_affine divisor;
} zero_form;

static bool is_small(const ratiod_quadratic *f) {
    int size = f->linear.count + f->entry_count;
    for (int k = 0; k < f->product_count && size <= MOST_TERMS; k++)
        size += f->products[k].left.count + f->products[k].right.count + 1;
    return size <= MOST_TERMS;
}

/* As it is written. False if it is no plain product. */
static bool factorise(const term_sum *terms, const ratiod_quadratic *f, factored *out) {
    bool bare = f->linear.count == 0 && f->linear.constant == 0;
    if (quadratic_is_affine(f))
        *out = (factored){ball_exact(1), 1, {f->linear}};
    else if (bare && f->entry_count == 1 && f->product_count == 0)
        *out = (factored){
            terms_number(terms, f->values[0]), 2, {{1, f->rows, &one, 0}, {1, f->cols, &one, 0}}};
    else if (bare && f->entry_count == 0 && f->product_count == 1)
        *out = (factored){
            terms_number(terms, f->products->weight), 2, {f->products->left, f->products->right}};
    else
        return false;
    return true;
}

static void add_multiplied(term_sum *terms, const ratiod_affine *left, const ratiod_affine *right,
                           ball weight) {
    for (int a = -1; a < left->count; a++)
        for (int b = -1; b < right->count; b++)
            terms_add(
                terms, a < 0 ? NO_VARIABLE : left->index[a], b < 0 ? NO_VARIABLE : right->index[b],
                ball_multiply(ball_multiply(weight, terms_number(terms, a < 0 ? left->constant
                                                                              : left->value[a])),
                              terms_number(terms, b < 0 ? right->constant : right->value[b])));
}

/* Long division by the divisor's last coordinate. False unless nothing at all is left over. */
static bool divide(term_sum *terms, const ratiod_quadratic *f, const ratiod_affine *divisor,
                   ratiod_affine *quotient) {
    term_sum found = {.memory = terms->memory, .problem = terms->problem, .kept = terms->kept};
    term_sum rest = found;
    ratiod_quadratic plain = *f;
    plain.product_count = 0;
    terms_add_quadratic(&rest, &plain, ball_exact(1));
    for (const ratiod_product *p = f->products; p < f->products + f->product_count; p++)
        add_multiplied(&rest, &p->left, &p->right, terms_number(terms, p->weight));
    int pivot = divisor->index[divisor->count - 1];
    ball lead = terms_number(terms, divisor->value[divisor->count - 1]);
    for (int round = 0; round < 2; round++) { /* the pivot's square first */
        terms_merge(&rest);
        for (int k = 0, count = rest.count; k < count; k++) {
            monomial term = rest.terms[k];
            if ((term.first != pivot && term.second != pivot) ||
                (round == 0 && term.first != term.second))
                continue;
            int other = term.first == pivot ? term.second : term.first;
            ball multiple = ball_divide(term.value, lead);
            terms_add(&found, NO_VARIABLE, other, multiple);
            add_multiplied(
                &rest, divisor,
                &(ratiod_affine){other != NO_VARIABLE, &other, &one, other == NO_VARIABLE},
                ball_negate(multiple));
        }
    }
    terms_merge(&rest);
    bool divides = rest.count == 0 && !rest.spoilt;
    if (divides)
        *quotient = terms_take(&found).linear;
    terms_free(&rest);
    terms_free(&found);
    return divides && !found.spoilt && !terms->memory->failed;
}

/* u - origin as one ratio of affine functions. */
static bool measure_from(term_sum *terms, const ratiod_sum *u, double origin, zero_form *form) {
    const ratiod_ratio *over = NULL;
    assert(u->ratios || u->ratio_count == 0);
    for (int k = 0; k < u->ratio_count; k++) {
        const ratiod_ratio *r = &u->ratios[k];
        if (!quadratic_is_affine(&r->numerator) || !quadratic_is_affine(&r->denominator) ||
            !is_small(&r->numerator) || !is_small(&r->denominator) ||
            (over && !ratio_is_polynomial(r)))
            return false;
        over = ratio_is_polynomial(r) ? over : r;
    }
    terms_add_polynomial(terms, u, ball_exact(1));
    terms_add(terms, NO_VARIABLE, NO_VARIABLE, ball_exact(-origin));
    form->root = terms_take(terms).linear;
    if (!over || form->root.count > 0)
        return !over && form->root.count > 0 && form->root.count <= MOST_TERMS;
    form->divisor = over->denominator.linear;
    terms_add_affine(terms, &form->divisor, terms_number(terms, form->root.constant));
    terms_add_affine(terms, &over->numerator.linear, terms_number(terms, over->weight));
    form->root = terms_take(terms).linear;
    return form->root.count > 0;
}

/* The functions whose slope from a point is in the table. */
static const struct slope {
    ratiod_function of, kind;
    double from, value;
} slopes[] = {{RATIOD_LOG, FUNCTION_LOG_SLOPE, 1, 0}, {RATIOD_EXP, FUNCTION_EXP_SLOPE, 0, 1}};

static const struct slope *slope_of(const ratiod_definition *d) {
    for (size_t k = 0; d && k < sizeof slopes / sizeof *slopes; k++)
        if (slopes[k].of == d->function &&
            !unary_is_log_of_entropy((unary){d->function, d->exponent}))
            return &slopes[k];
    return NULL;
}

static zero_form zero_form_of(term_sum *terms, const ratiod_affine *f) {
    zero_form own = {ball_exact(1), *f, NULL, {.constant = 1}}, through = own;
    const ratiod_problem *problem = terms->problem;
    through.function = f->count == 1
                           ? ratiod_get_definition(problem, f->index[0] - problem->variable_count)
                           : NULL;
    const struct slope *origin = slope_of(through.function);
    if (!origin)
        return own;
    through.weight = terms_number(terms, f->value[0]);
    ball at_origin = ball_add(ball_multiply(through.weight, ball_exact(origin->value)),
                              terms_number(terms, f->constant));
    return ball_is(at_origin, 0) &&
                   measure_from(terms, through.function->arguments, origin->from, &through)
               ? through
               : own;
}

static void push(factored *side, ratiod_affine factor, const term_sum *terms) {
    if (factor.count == 0)
        side->weight = ball_multiply(side->weight, terms_number(terms, factor.constant));
    else
        side->factors[side->count++] = factor;
}

static void drop(factored *side, int k) {
    side->factors[k] = side->factors[--side->count];
}

static ratiod_quadratic multiplied(term_sum *terms, const factored *side) {
    if (side->count == 2)
        terms_add_product(terms, (ratiod_product){1, side->factors[0], side->factors[1]});
    else
        terms_add_affine(terms, side->count == 1 ? side->factors : &(ratiod_affine){.constant = 1},
                         ball_exact(1));
    return terms_take(terms);
}

/* What is left of a ratio, but for the slopes that are still to be defined. */
typedef struct {
    factored sides[2];
    const ratiod_definition *slopes[2];
    ratiod_affine pole;
} cancelled;

static void take_out(const term_sum *terms, cancelled *left, int side, const zero_form *form) {
    left->sides[side].weight = ball_multiply(left->sides[side].weight, form->weight);
    left->slopes[side] = form->function;
    push(&left->sides[!side], form->divisor, terms);
}

/* Of the denominator's factor, which has already been dropped. */
static bool cancel_root(term_sum *terms, const ratiod_quadratic *numerator, const zero_form *below,
                        cancelled *left) {
    ratiod_affine quotient;
    factored *top = &left->sides[0];
    left->pole = below->root;
    if (divide(terms, numerator, &below->root, &quotient)) {
        *top = (factored){.weight = ball_exact(1)};
        push(top, quotient, terms);
        take_out(terms, left, 1, below);
        return true;
    }
    for (int k = factorise(terms, numerator, top) ? top->count - 1 : -1; k >= 0; k--) {
        zero_form above = zero_form_of(terms, &top->factors[k]);
        if (above.function &&
            divide(terms, &(ratiod_quadratic){.linear = above.root}, &below->root, &quotient)) {
            drop(top, k);
            push(top, quotient, terms);
            take_out(terms, left, 0, &above);
            take_out(terms, left, 1, below);
            return true;
        }
    }
    return false;
}

static bool find_common_factor(term_sum *terms, const ratiod_ratio *r, cancelled *left) {
    factored bottom;
    if (quadratic_is_constant(&r->denominator) || quadratic_is_constant(&r->numerator) ||
        !is_small(&r->numerator) || !is_small(&r->denominator) ||
        !factorise(terms, &r->denominator, &bottom))
        return false;
    for (int k = 0; k < bottom.count; k++) {
        zero_form below = zero_form_of(terms, &bottom.factors[k]);
        if (below.root.count == 0)
            continue;
        *left = (cancelled){.sides[1] = bottom};
        drop(&left->sides[1], k);
        if (cancel_root(terms, &r->numerator, &below, left) &&
            left->sides[0].count + (left->slopes[0] != NULL) <= 2 &&
            left->sides[1].count + (left->slopes[1] != NULL) <= 2 &&
            !bounds_keep_from_zero(terms->problem, &(ratiod_quadratic){.linear = below.root}))
            return true;
    }
    return false;
}

static ratiod_sum cancelled_sum(rewriter *w, const ratiod_sum *old, void *context) {
    (void)context;
    ratiod_sum sum = rewriter_sum(w, old);
    ratiod_ratio *ratios = ARENA_NEW(w->memory, ratiod_ratio, 2 * sum.ratio_count);
    int count = 0;
    for (const ratiod_ratio *r = sum.ratios; ratios && r < sum.ratios + sum.ratio_count; r++) {
        cancelled left;
        if (interrupted_after_terms(&w->pace, MOST_TERMS) || w->failed ||
            !find_common_factor(&w->terms, r, &left)) {
            ratios[count++] = *r;
            continue;
        }
        ratiod_definition added[2] = {{0}, {0}}; /* copies, as adding one moves the others */
        for (int side = 0; side < 2; side++)
            if (left.slopes[side])
                added[side] =
                    (ratiod_definition){slope_of(left.slopes[side])->kind, 0, 1,
                                        left.slopes[side]->arguments, left.slopes[side]->label};
        for (int side = 0; side < 2; side++)
            if (added[side].arguments)
                push(&left.sides[side],
                     rewriter_coordinate(w, rewriter_add_definition(w, added[side])), &w->terms);
        ball weight =
            ball_divide(ball_multiply(terms_number(&w->terms, r->weight), left.sides[0].weight),
                        left.sides[1].weight);
        ratiod_ratio *made = &ratios[count++];
        *made = (ratiod_ratio){.weight = terms_round(&w->terms, weight), .label = r->label};
        made->numerator = multiplied(&w->terms, &left.sides[0]);
        made->denominator = multiplied(&w->terms, &left.sides[1]);
        ratios[count++] =
            (ratiod_ratio){.weight = 1, .denominator.linear = left.pole, .label = r->label};
    }
    return (ratiod_sum){sum.linear, count, ratios};
}

ratiod_problem *rewrite_common_factors(const ratiod_problem *problem, interrupt stop) {
    paced_interrupt pace = {.stop = stop};
    arena memory = {0};
    term_sum terms = {.memory = &memory, .problem = problem};
    bool any = false;
    problem_cursor cursor = {0};
    for (ratiod_sum sum; !any && problem_next_sum(problem, &cursor, &sum);)
        for (int i = 0; i < sum.ratio_count && !any && !interrupted_after_terms(&pace, MOST_TERMS);
             i++)
            any = find_common_factor(&terms, &sum.ratios[i], &(cancelled){0});
    terms_free(&terms);
    arena_free(&memory);
    return any ? rewrite_each_sum(problem, cancelled_sum, NULL, stop) : NULL;
}
