#include "algebra/function.h"

#include "algebra/finish.h"
#include "algebra/multiply.h"
#include "base/number.h"
#include "operators.h"

/* The most terms of a sum that is raised to a higher power by multiplying it out. */
enum { MOST_RAISED_TERMS = 8 };

static ball fold(reader *r, ratiod_function function, ball u, span place) {
    ball value = function_of_number(function, u);
    if (isnan(value.high))
        REJECT(r, place, "This is the %s of %s, which is undefined.",
               function == RATIOD_LOG    ? "logarithm"
               : function == RATIOD_SQRT ? "square root"
                                         : ratiod_function_name(function),
               number_to_text(ball_round(u) + 0.0).text);
    return value;
}

bool function_by_name(span name, ratiod_function *function) {
    for (ratiod_function f = RATIOD_SQRT; ratiod_function_name(f); f++)
        if (f != RATIOD_POWER && f != RATIOD_MIN && f != RATIOD_MAX &&
            span_is_any_case(name, ratiod_function_name(f))) {
            *function = f;
            return true;
        }
    return false;
}

static void apply(draft *d, ratiod_function function, double exponent, sum *s, span typed,
                  span place) {
    reader *r = d->reader;
    sum_collect(r, s, place);
    if (sum_is_constant(s))
        sum_become_constant(r, s, fold(r, function, sum_constant_value(s), place), place);
    else
        sum_define(d, function, exponent, s, 1, typed, place);
}

void sum_apply(draft *d, ratiod_function function, sum *s, span place) {
    apply(d, function, 0, s, as_typed(d, place), place);
}

void sum_logarithm(draft *d, double base, sum *s, span place) {
    apply(d, RATIOD_LOG, 0, s, NOWHERE, place);
    if (d->last_base != base) {
        d->last_base = base;
        d->last_base_scale = ball_divide(ball_exact(1), ball_log(ball_exact(base)));
    }
    sum_scale(d->reader, s, d->last_base_scale, place);
}

sum sum_extreme(draft *d, ratiod_function function, sum *arguments, int count, span place) {
    reader *r = d->reader;
    int kept = 0, direction = function == RATIOD_MAX ? 1 : -1;
    sum *number = NULL; /* all the numbers come to one argument */
    for (int k = 0; k < count; k++) {
        sum next = arguments[k];
        sum_collect(r, &next, place);
        if (!sum_is_constant(&next) || !number) {
            number = sum_is_constant(&next) ? &arguments[kept] : number;
            arguments[kept++] = next;
            continue;
        }
        sum_take_poles(r, number, &next, place);
        if (ball_compare(sum_constant_value(&next), sum_constant_value(number)) == direction)
            sum_become_constant(r, number, sum_constant_value(&next), place);
    }
    if (kept > 1)
        sum_define(d, function, 0, arguments, kept, as_typed(d, place), place);
    return arguments[0];
}

static void raise_constant(reader *r, sum *s, ball exponent, span place) {
    ball base = sum_constant_value(s), value = ball_power(base, exponent);
    if (base.high == 0 && exponent.high < 0)
        fail_zero_divisor(r, place);
    if (isnan(value.high))
        REJECT(r, place, "A negative number has no fractional power.");
    sum_become_constant(r, s, value, place);
}

/* u^v is exp(v log u). That logarithm keeps its pole, so that u^u is undefined at 0 as u^v is. */
static void raise_to_variable(draft *d, sum *s, sum *exponent, span place) {
    if (sum_is_constant(s) && sum_constant_value(s).high <= 0)
        REJECT(d->reader, place, "A number that is raised to a variable power must be above 0.");
    apply(d, RATIOD_LOG, -1, s, NOWHERE, place);
    sum_multiply(d, s, exponent, place);
    sum_apply(d, RATIOD_EXP, s, place);
}

/* Whether to multiply a whole power out. Beyond a square, only a later division can make it fit. */
static bool multiplies_out(draft *d, const sum *s, double power) {
    bool is_affine = s->fractions.count == 0 && polynomial_degree(&s->whole) == 1;
    if (fabs(power) == 1 || power == 2 || (power == -2 && is_affine))
        return true;
    if (d->is_compact || fabs(power) > MOST_FACTORS ||
        (power != -2 && s->fractions.count > MOST_RAISED_TERMS))
        return false;
    d->is_tentative = true;
    return true;
}

static void multiply_out(draft *d, sum *s, int power, span place) {
    if (power < 0) {
        sum_invert(d, s, place);
        sum_collect(d->reader, s, place);
        power = -power;
    }
    if (power == 2) {
        sum_square(d, s, place);
    } else if (power > 2) {
        sum base = sum_copy(d->reader, s, place);
        for (int k = 1; k < power; k++) {
            sum next = sum_copy(d->reader, &base, place);
            sum_multiply(d, s, &next, place);
        }
    }
}

void sum_power(draft *d, sum *s, sum *exponent, span place) {
    reader *r = d->reader;
    sum_collect(r, s, place);
    sum_collect(r, exponent, place);
    if (!sum_is_constant(exponent)) {
        raise_to_variable(d, s, exponent, place);
        return;
    }
    sum_take_poles(r, s, exponent, place);
    double power = reader_round(r, sum_constant_value(exponent));
    if (sum_is_constant(s))
        raise_constant(r, s, sum_constant_value(exponent), place);
    else if (power == 0)
        sum_become_constant(r, s, ball_exact(1), place);
    else if (power == 0.5)
        sum_apply(d, RATIOD_SQRT, s, place);
    else if (power == floor(power) && multiplies_out(d, s, power))
        multiply_out(d, s, (int)power, place);
    else
        sum_define(d, RATIOD_POWER, power, s, 1, as_typed(d, place), place);
}
