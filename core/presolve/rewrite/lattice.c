/* A polynomial in integers, less its constant, is a multiple of the greatest common divisor of its
 * coefficients. So a constraint's sides can be rounded inward to such multiples, and they cross if
 * there is none between them. */
#include "presolve/rewrite/lattice.h"

#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"

#include <math.h>

static const double largest_multiple = 1e15;

/* The denominators of the continued fraction are the only candidates. */
double common_denominator(double so_far, ball value) {
    value = ball_multiply(value, ball_exact(so_far));
    double rest = fabs(ball_subtract(value, ball_nearest_whole(value)).high);
    for (double before = 0, own = 1; own * so_far <= LARGEST_DENOMINATOR;) {
        ball multiple = ball_multiply(value, ball_exact(own));
        if (ball_may_be_zero(ball_subtract(multiple, ball_nearest_whole(multiple))))
            return ball_radius(multiple) < 1e-9 ? own * so_far : HUGE_VAL;
        double whole = floor(1 / rest), next = whole * own + before;
        rest = 1 / rest - whole;
        before = own;
        own = next;
    }
    return HUGE_VAL;
}

/* digits * 10^exponent. Zero digits are the divisor of nothing yet. */
typedef struct {
    int64_t digits;
    int exponent;
    bool unknown;
} decimal;

static const decimal no_step = {.unknown = true};

static decimal step_of(double value) {
    decimal own = {0};
    own.unknown = !double_as_decimal(fabs(value), &own.digits, &own.exponent);
    return own;
}

static decimal step_times(decimal a, decimal b) {
    if (a.unknown || b.unknown || (double)a.digits * (double)b.digits > 1e18)
        return no_step;
    return (decimal){a.digits * b.digits, a.exponent + b.exponent, false};
}

static decimal common_step(decimal a, decimal b) {
    if (a.unknown || b.unknown)
        return no_step;
    if (a.digits == 0 || b.digits == 0)
        return a.digits == 0 ? b : a;
    decimal *coarse = a.exponent > b.exponent ? &a : &b, *fine = coarse == &a ? &b : &a;
    for (; coarse->exponent > fine->exponent; coarse->exponent--) {
        if (coarse->digits > INT64_MAX / 20)
            return no_step;
        coarse->digits *= 10;
    }
    while (b.digits != 0) {
        int64_t rest = a.digits % b.digits;
        a.digits = b.digits;
        b.digits = rest;
    }
    return a;
}

static ball step_value(decimal own) {
    double leading = (double)own.digits;
    ball digits =
        ball_add(ball_exact(leading), ball_exact((double)(own.digits - (int64_t)leading)));
    return own.unknown ? (ball){0} : ball_times_power_of_ten(digits, own.exponent);
}

static bool is_whole_variable(const ratiod_problem *problem, int j) {
    return j < problem->variable_count && problem->variables[j].type != RATIOD_CONTINUOUS;
}

static decimal affine_step(const ratiod_problem *problem, const ratiod_affine *f,
                           bool with_constant) {
    decimal all = with_constant ? step_of(f->constant) : (decimal){0};
    for (int k = 0; k < f->count && !all.unknown; k++)
        all = is_whole_variable(problem, f->index[k]) ? common_step(all, step_of(f->value[k]))
                                                      : no_step;
    return all;
}

static decimal quadratic_step(const ratiod_problem *problem, const ratiod_quadratic *f,
                              bool with_constant) {
    decimal all = affine_step(problem, &f->linear, with_constant);
    for (int k = 0; k < f->entry_count && !all.unknown; k++)
        all = is_whole_variable(problem, f->rows[k]) && is_whole_variable(problem, f->cols[k])
                  ? common_step(all, step_of(f->values[k]))
                  : no_step;
    for (int k = 0; k < f->product_count && !all.unknown; k++) {
        const ratiod_product *p = &f->products[k];
        decimal factors =
            step_times(affine_step(problem, &p->left, true), affine_step(problem, &p->right, true));
        all = common_step(all, step_times(factors, step_of(p->weight)));
    }
    return all;
}

double lattice_floor(const ratiod_problem *problem, const ratiod_quadratic *f) {
    return step_value(quadratic_step(problem, f, true)).high * (1 - 4 * DBL_EPSILON);
}

/* Zero if there is none. The sum is `constant` more than a multiple of it. */
static ball sum_step(const ratiod_problem *problem, const ratiod_sum *sum, ball *constant) {
    decimal all = affine_step(problem, &sum->linear, false);
    *constant = problem_number(problem, sum->linear.constant);
    for (int i = 0; i < sum->ratio_count && !all.unknown; i++) {
        const ratiod_ratio *r = &sum->ratios[i];
        if (!ratio_is_polynomial(r) || r->denominator.linear.constant != 1)
            return (ball){0};
        all = common_step(
            all, step_times(quadratic_step(problem, &r->numerator, false), step_of(r->weight)));
        ball own = ball_multiply(problem_number(problem, r->weight),
                                 problem_number(problem, r->numerator.linear.constant));
        *constant = ball_add(*constant, own);
    }
    return step_value(all);
}

/* Inward is 1 for a lower side and -1 for an upper. */
static double rounded_side(const ratiod_problem *problem, double side, ball constant, ball stride,
                           int inward) {
    stride = inward > 0 ? stride : ball_negate(stride);
    ball multiple = ball_divide(ball_subtract(problem_number(problem, side), constant), stride);
    if (!(fabs(multiple.high) < largest_multiple))
        return side;
    double nearest = rint(multiple.high);
    ball beyond = ball_subtract(multiple, ball_exact(nearest));
    if (ball_may_be_zero(beyond) || ball_radius(multiple) > 0.25)
        return side;
    ball moved = ball_add(constant, ball_multiply(stride, ball_exact(nearest + (beyond.high > 0))));
    return ball_is_decimal(moved) ? ball_round(moved)
           : inward > 0           ? ball_lower(moved)
                                  : ball_upper(moved);
}

bool lattice_round_sides(const ratiod_problem *problem, ratiod_constraint *c) {
    ratiod_sum sum = constraint_sum(c);
    ball constant, stride = sum_step(problem, &sum, &constant);
    if (stride.high == 0)
        return false;
    double lower = c->lower, upper = c->upper;
    c->lower = rounded_side(problem, lower, constant, stride, 1);
    c->upper = rounded_side(problem, upper, constant, stride, -1);
    return c->lower != lower || c->upper != upper;
}

ratiod_problem *rewrite_lattices(const ratiod_problem *problem, interrupt stop) {
    paced_interrupt pace = {.stop = stop};
    bool any = false;
    for (int i = 0; i < problem->constraint_count && !any; i++) {
        ratiod_constraint c = problem->constraints[i];
        if (interrupted_after_terms(&pace, c.linear.count + c.ratio_count))
            return NULL;
        any = lattice_round_sides(problem, &c);
    }
    rewriter w;
    if (!any || !rewriter_start(&w, problem, stop))
        return NULL;
    rewriter_keep_variables(&w);
    rewriter_keep_definitions(&w);
    for (int i = 0; i < problem->constraint_count && !w.failed; i++) {
        ratiod_constraint c = problem->constraints[i];
        constraint_source source = lattice_round_sides(problem, &c) ? recast_from(i) : same_as(i);
        if (c.lower > c.upper)
            rewriter_restate(&w, source, (ratiod_sum){0}, 1, 1);
        else
            rewriter_restate(&w, source, constraint_sum(&c), c.lower, c.upper);
    }
    rewriter_keep_objective(&w);
    return rewriter_finish(&w);
}
