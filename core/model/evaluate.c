/* Everything is computed in balls. In the rough pass, long sums are added in extended precision and
 * every stated number is in doubt by an ulp. The precise pass is for what that leaves undecided.
 *
 * A divisor that the precise pass cannot tell from zero is a pole, and such an argument of a root
 * is on the edge of its domain. */
#include "model/evaluate.h"

#include "model/compare.h"
#include "model/function.h"

#include <limits.h>
#include <stdlib.h>

/* A value that is in doubt by more than this share of itself is computed again. */
static const double wanted_precision = 1e-11;
static const double underflow = 1e-290;

static const ball undefined = {.high = NAN};

typedef struct {
    evaluation *at;
    int n; /* the coordinates that are doubles */
    bool precise;
} pass;

static ball number(const pass *p, double stated) {
    if (p->precise)
        return p->at->problem ? problem_number(p->at->problem, stated) : ball_of(stated);
    return (ball){.high = stated, .doubt = fabs(stated) == 1 ? 0 : DBL_EPSILON * fabs(stated)};
}

/* A coordinate of 0.1 is on the pole of 1/(x - 0.1). A large one is just the double that it is. */
static ball precise_coordinate(const pass *p, int j) {
    if (j >= p->n)
        return p->at->defined[j - p->n];
    double x = p->at->x[j];
    ball meant = fabs(x) < 1e6 ? number(p, x) : ball_exact(x);
    meant.doubt = p->at->blur ? p->at->blur[j] : 0;
    return meant;
}

static double coordinate(const pass *p, int j) {
    return j < p->n ? p->at->x[j] : p->at->defined[j - p->n].high;
}

static double coordinate_radius(const pass *p, int j) {
    return j >= p->n ? ball_radius(p->at->defined[j - p->n]) : p->at->blur ? p->at->blur[j] : 0;
}

static bool is_plainly_zero(const pass *p, int j) {
    return coordinate(p, j) == 0 && coordinate_radius(p, j) == 0;
}

static measured rough_total(long double value, double size, double radius, int count) {
    double high = (double)value, share = 2 * DBL_EPSILON + count * (double)LDBL_EPSILON;
    return (measured){{high, isfinite(high) ? (double)(value - high) : 0, 0, radius + share * size},
                      size};
}

/* Most terms of a long sum usually have a variable that is zero. */
static inline bool is_zero_variable(const pass *p, int j) {
    return j < p->n && p->at->x[j] == 0 && (!p->at->blur || p->at->blur[j] == 0);
}

static measured measure_affine(const pass *p, const ratiod_affine *f) {
    long double value = f->constant;
    double size = fabs(f->constant), radius = 0;
    for (int k = 0; k < f->count; k++) {
        if (is_zero_variable(p, f->index[k]))
            continue;
        double factor = coordinate(p, f->index[k]);
        radius += fabs(f->value[k]) * coordinate_radius(p, f->index[k]);
        if (factor == 0)
            continue;
        value += (long double)f->value[k] * factor;
        size += fabs(f->value[k] * factor);
    }
    if (!p->precise)
        return rough_total(value, size, radius, f->count);
    ball sum = number(p, f->constant);
    for (int k = 0; k < f->count; k++) {
        if (is_zero_variable(p, f->index[k]))
            continue;
        ball factor = precise_coordinate(p, f->index[k]);
        if (!ball_is(factor, 0))
            sum = ball_add(sum, ball_multiply(number(p, f->value[k]), factor));
    }
    return (measured){sum, size};
}

static measured measure_entries(const pass *p, const ratiod_quadratic *f) {
    long double value = 0;
    double size = 0, radius = 0;
    for (int k = 0; k < f->entry_count; k++) {
        double left = coordinate(p, f->rows[k]), right = coordinate(p, f->cols[k]);
        double left_radius = coordinate_radius(p, f->rows[k]);
        long double term = (long double)f->values[k] * left * right;
        value += term;
        size += fabs((double)term);
        radius +=
            fabs(f->values[k]) * (left_radius * fabs(right) +
                                  (fabs(left) + left_radius) * coordinate_radius(p, f->cols[k]));
    }
    if (!p->precise)
        return rough_total(value, size, 2 * DBL_EPSILON * size + radius, f->entry_count);
    ball sum = {0};
    for (int k = 0; k < f->entry_count; k++) {
        if (is_plainly_zero(p, f->rows[k]) && is_plainly_zero(p, f->cols[k]))
            continue;
        ball term =
            ball_multiply(precise_coordinate(p, f->rows[k]), precise_coordinate(p, f->cols[k]));
        if (!ball_is(term, 0))
            sum = ball_add(sum, ball_multiply(number(p, f->values[k]), term));
    }
    return (measured){sum, size};
}

static void add_to(measured *sum, ball value, double size) {
    *sum = (measured){ball_add(sum->value, value), sum->size + size};
}

/* A factor is never taken to be smaller than its own rounding. */
static double size_of_product(measured left, measured right) {
    return greater(left.size * (fabs(right.value.high) + DBL_EPSILON * right.size),
                   right.size * fabs(left.value.high));
}

static measured measure_quadratic(const pass *p, const ratiod_quadratic *f) {
    measured sum = measure_affine(p, &f->linear);
    if (f->entry_count > 0) {
        measured entries = measure_entries(p, f);
        add_to(&sum, entries.value, entries.size);
    }
    for (int k = 0; k < f->product_count; k++) {
        const ratiod_product *own = &f->products[k];
        measured left = measure_affine(p, &own->left);
        measured right =
            affines_match(&own->left, &own->right) ? left : measure_affine(p, &own->right);
        add_to(&sum, ball_multiply(number(p, own->weight), ball_multiply(left.value, right.value)),
               fabs(own->weight) * size_of_product(left, right));
    }
    return sum;
}

static bool is_at_pole(const pass *p, ball divisor) {
    p->at->least_divisor = lesser(fabs(divisor.high), p->at->least_divisor);
    if (ball_radius(divisor) > 0)
        p->at->pole_share = greater(ball_radius(divisor) / fabs(divisor.high), p->at->pole_share);
    return ball_may_be_zero(divisor);
}

static measured measure_sum(const pass *p, const ratiod_sum *sum) {
    measured total = measure_affine(p, &sum->linear);
    for (int i = 0; i < sum->ratio_count; i++) {
        const ratiod_ratio *r = &sum->ratios[i];
        measured top = measure_quadratic(p, &r->numerator);
        ball bottom = quadratic_is_constant(&r->denominator)
                          ? number(p, r->denominator.linear.constant)
                          : measure_quadratic(p, &r->denominator).value;
        p->at->out_of_range |= isinf(top.value.high) || isinf(bottom.high);
        ball quotient = is_at_pole(p, bottom) || isinf(bottom.high)
                            ? undefined
                            : ball_divide(top.value, bottom);
        add_to(&total, ball_multiply(number(p, r->weight), quotient),
               fabs(r->weight * top.size / bottom.high));
    }
    p->at->out_of_range |= isinf(total.value.high) != 0;
    return total;
}

/* Only the precise pass can place an argument that is beside a jump. */
static ball step_value(const pass *p, unary f, ball u) {
    bool unsure = !p->precise && ball_radius(u) > 0 && ball_may_be_zero(unary_clearance(f, u));
    return unsure ? undefined : unary_precise_value(f, u, (ball){0});
}

static ball function_value(const pass *p, unary f, ball u) {
    if (!ball_is_finite(u) || (unary_has_pole(f) && is_at_pole(p, unary_clearance(f, u))))
        return undefined;
    if (unary_is_whole(f))
        return step_value(p, f, u);
    if (unary_needs_nonnegative(f) && u.high <= ball_radius(u)) {
        if (!ball_may_be_zero(u) || (!p->precise && ball_radius(u) > 0))
            return undefined;
        u = u.high < 0 ? (ball){.doubt = ball_radius(u)} : u;
    }
    if (p->precise || unary_degree(f) == 1 || u.high == 0)
        return unary_precise_value(f, u, number(&(pass){p->at, p->n, true}, f.exponent));
    double value = unary_value(f, u.high);
    interval range = unary_enclose(f, 0, (interval){ball_lower(u), ball_upper(u)});
    return (ball){.high = value, .doubt = greater(range.upper - value, value - range.lower)};
}

/* An argument that loses adds only the part of its radius that reaches past the winner. */
static ball extreme_value(const pass *p, const ratiod_definition *d) {
    int better = d->function == RATIOD_MAX ? 1 : -1;
    ball best = measure_sum(p, d->arguments).value;
    for (int a = 1; a < d->argument_count && ball_is_finite(best); a++) {
        ball other = measure_sum(p, &d->arguments[a]).value;
        if (!ball_is_finite(other) || ball_compare(other, best) == better) {
            ball loser = best;
            best = other;
            other = loser;
        }
        best.doubt = greater(other.doubt - fabs(best.high - other.high), best.doubt);
    }
    return best;
}

/* The others are zero where they seem to be. */
static bool may_underflow(unary f) {
    return f.kind == RATIOD_EXP || !isnan(unary_degree(f));
}

static bool compute_definition(const pass *p, int k) {
    evaluation *at = p->at;
    const ratiod_definition *d = &at->problem->definitions[k];
    ball value;
    if (function_is_unary(d->function)) {
        ball u = measure_sum(p, d->arguments).value;
        unary f = {d->function, d->exponent};
        value = function_value(p, f, u);
        at->out_of_range |= fabs(value.high) < underflow && u.high != 0 && may_underflow(f);
    } else {
        value = extreme_value(p, d);
    }
    at->out_of_range |= isinf(value.high) != 0;
    at->defined[k] = ball_is_finite(value) ? value : undefined;
    return ball_is_finite(value);
}

static bool compute_definitions(evaluation *at, bool precise) {
    pass p = {at, at->problem->variable_count, at->precise = precise};
    bool defined = true;
    for (int k = 0; k < at->problem->definition_count && (defined || precise); k++)
        defined &= compute_definition(&p, k);
    return defined;
}

bool evaluation_start(evaluation *at, const ratiod_problem *problem, const double *x,
                      const double *blur, ball *defined) {
    *at = (evaluation){
        .problem = problem, .x = x, .defined = defined, .blur = blur, .least_divisor = HUGE_VAL};
    return compute_definitions(at, false) || compute_definitions(at, true);
}

void evaluation_sharpen(evaluation *at) {
    at->pole_share = 0;
    compute_definitions(at, true);
}

static pass pass_over(evaluation *at, bool precise) {
    return (pass){at, at->problem ? at->problem->variable_count : INT_MAX, precise};
}

measured measure_roughly(evaluation *at, const ratiod_sum *sum) {
    pass p = pass_over(at, false);
    return measure_sum(&p, sum);
}

measured measure_precisely(evaluation *at, const ratiod_sum *sum) {
    if (!at->precise && at->problem)
        compute_definitions(at, true);
    pass p = pass_over(at, true);
    return measure_sum(&p, sum);
}

static bool is_sharp(ball value) {
    return ball_radius(value) <= wanted_precision * fabs(value.high);
}

estimate evaluate_sum(evaluation *at, const ratiod_sum *sum) {
    ball rough = measure_roughly(at, sum).value;
    if (is_sharp(rough))
        return (estimate){rough, ball_radius(rough)};
    measured precise = measure_precisely(at, sum);
    bool known = ball_is_finite(rough) && isfinite(ball_radius(rough));
    return (estimate){precise.value, known ? ball_radius(rough) : 2 * DBL_EPSILON * precise.size};
}

/* ---- The library's calls ---- */

double quadratic_value(const ratiod_quadratic *f, const double *x) {
    evaluation at = {.x = x};
    pass rough = pass_over(&at, false), precise = pass_over(&at, true);
    ball value = measure_quadratic(&rough, f).value;
    return (is_sharp(value) ? value : measure_quadratic(&precise, f).value).high;
}

double ratiod_ratio_value(const ratiod_ratio *ratio, const double *x) {
    return ratio->weight * quadratic_value(&ratio->numerator, x) /
           quadratic_value(&ratio->denominator, x);
}

double ratiod_constraint_value(const ratiod_constraint *constraint, const double *x) {
    evaluation at = {.x = x};
    pass rough = pass_over(&at, false);
    long double value = measure_affine(&rough, &constraint->linear).value.high;
    for (int i = 0; i < constraint->ratio_count; i++)
        value += ratiod_ratio_value(&constraint->ratios[i], x);
    return (double)value;
}

static ball *new_definitions(const ratiod_problem *problem) {
    return calloc((size_t)problem->definition_count + 1, sizeof(ball));
}

void ratiod_extend_point(const ratiod_problem *problem, const double *x, double *extended) {
    ball *defined = new_definitions(problem);
    evaluation at;
    int n = problem->variable_count;
    /* A blunt one is computed again by itself, and all are only if that does not help. */
    if (defined && evaluation_start(&at, problem, x, NULL, defined))
        for (int k = 0; k < problem->definition_count && !at.precise; k++)
            if (!is_sharp(defined[k]) &&
                !(compute_definition(&(pass){&at, n, true}, k) && is_sharp(defined[k])))
                evaluation_sharpen(&at);
    for (int j = 0; j < problem_width(problem); j++)
        extended[j] = j < n ? x[j] : defined ? defined[j - n].high : NAN;
    free(defined);
}

double ratiod_objective_value(const ratiod_problem *problem, const double *x) {
    ball *defined = new_definitions(problem);
    if (!defined)
        return NAN;
    evaluation at;
    evaluation_start(&at, problem, x, NULL, defined);
    ratiod_sum objective = objective_sum(problem);
    double value = evaluate_sum(&at, &objective).value.high;
    free(defined);
    return value;
}

double constraint_miss(const evaluation *at, const ratiod_constraint *c, ball value) {
    if (!ball_is_finite(value))
        return HUGE_VAL;
    double miss = -HUGE_VAL;
    if (isfinite(c->lower))
        miss = ball_subtract(problem_number(at->problem, c->lower), value).high;
    if (isfinite(c->upper))
        miss = greater(ball_subtract(value, problem_number(at->problem, c->upper)).high, miss);
    return miss;
}

double ratiod_max_violation(const ratiod_problem *problem, const double *x) {
    ball *defined = new_definitions(problem);
    if (!defined)
        return NAN;
    evaluation at;
    double worst = evaluation_start(&at, problem, x, NULL, defined) ? 0 : HUGE_VAL;
    for (int j = 0; j < problem->variable_count; j++) {
        const ratiod_variable *variable = &problem->variables[j];
        worst =
            fmax(worst, isfinite(x[j]) ? distance_outside(x[j], variable->lower, variable->upper)
                                       : HUGE_VAL);
        if (variable->type != RATIOD_CONTINUOUS)
            worst = fmax(worst, fabs(x[j] - round(x[j])));
    }
    for (int i = 0; i < problem->constraint_count && worst < HUGE_VAL; i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        ratiod_sum sum = constraint_sum(c);
        ball value = measure_roughly(&at, &sum).value;
        double miss = constraint_miss(&at, c, value), radius = ball_radius(value);
        if (!ball_is_finite(value) || (miss + radius > worst && radius > wanted_precision))
            miss = constraint_miss(&at, c, measure_precisely(&at, &sum).value);
        worst = fmax(worst, miss);
    }
    free(defined);
    return worst;
}
