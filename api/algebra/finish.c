#include "algebra/finish.h"

#include "algebra/define.h"
#include "base/number.h"
#include "reader/label.h"

#include <stdio.h>
#include <string.h>

/* Looking for repeated poles is only tidying, so it is skipped when it would take long. */
enum { MOST_POLE_COMPARISONS = 4096 };

/* The term as it was typed, with the number that it has been multiplied or divided by since. */
static const char *label_of_fraction(reader *r, const fraction *term) {
    span text = term->typed->text;
    double multiple = ball_round(ball_divide(term->weight, term->typed->weight));
    if (multiple == 1)
        return label_of_text(r, "", text);
    if (!isnormal(multiple) || strchr("+-\xE2", *text.start))
        return NULL;
    const char *sign = multiple < 0 ? "-" : "";
    double divisor = fabs(ball_round(ball_divide(term->typed->weight, term->weight)));
    char label[2 * LABEL_SIZE];
    if (divisor == 1)
        return label_of_text(r, sign, text);
    if (divisor == floor(divisor))
        snprintf(label, sizeof label, "%s/%s", label_of_text(r, sign, text),
                 number_to_text(divisor).text);
    else
        snprintf(label, sizeof label, "%s*%s", number_to_text(multiple).text,
                 label_of_text(r, "", text));
    return label_of_text(r, "", span_of(label));
}

static bool pole_is_repeated(reader *r, const sum *s, int position) {
    const pole *self = &s->poles.items[position];
    if ((size_t)s->poles.count * (size_t)(s->poles.count + s->fractions.count) >
        MOST_POLE_COMPARISONS)
        return false;
    for (int k = 0; k < s->fractions.count; k++)
        if (factors_find(r, &s->fractions.items[k].below, self->divisor, self->place) >= 0)
            return true;
    for (int k = 0; k < position; k++)
        if (factor_equal(s->poles.items[k].divisor, self->divisor))
            return true;
    return false;
}

static void append(reader *r, ratio_list *ratios, ratiod_ratio ratio, span place) {
    ratio_check(r, &ratio, place);
    PUSH(r, *ratios, ratio);
}

/* The ratio 0/d adds nothing, but keeps the points where d is zero out of the problem. */
static void append_poles(reader *r, ratio_list *ratios, const sum *s) {
    for (int k = 0; k < s->poles.count; k++)
        if (!pole_is_repeated(r, s, k))
            append(r, ratios,
                   (ratiod_ratio){.weight = 1, .denominator = s->poles.items[k].divisor->rounded},
                   s->poles.items[k].place);
}

void sum_finish(draft *d, sum *s, span text, bool written, ratio_list *ratios,
                ratiod_affine *linear) {
    reader *r = d->reader;
    sum_apply_scale(r, s, text);
    sum_lower(d, s, text);
    for (int k = 0; k < s->fractions.count; k++) {
        const fraction *term = &s->fractions.items[k];
        ratiod_ratio ratio = fraction_freeze(r, term);
        ratio.label = term->typed ? label_of_fraction(r, term) : NULL;
        PUSH(r, *ratios, ratio);
    }
    append_poles(r, ratios, s);

    ratiod_ratio whole = {1, polynomial_freeze(r, &s->whole), quadratic_constant(1), NULL};
    if (linear) {
        *linear = whole.numerator.linear;
        if (!quadratic_is_finite(&(ratiod_quadratic){.linear = *linear}))
            fail_overflow(r, text);
        whole.numerator.linear = (ratiod_affine){0};
    } else if (written && s->fractions.count == 0) {
        whole.label = label_of_text(r, "", text);
    }
    bool is_zero = quadratic_degree(&whole.numerator) == 0 && whole.numerator.linear.constant == 0;
    if (!is_zero || (!linear && ratios->count == 0))
        append(r, ratios, whole, text);
}

void objective_leave_out(draft *d) {
    sum zero = sum_constant(ball_exact(0));
    sum_finish(d, &zero, NOWHERE, false, &d->objective, NULL);
}

/* The arguments' poles pass to the value, which leaves the arguments plain. */
void sum_define(draft *d, ratiod_function function, double exponent, sum *arguments, int count,
                span typed, span place) {
    reader *r = d->reader;
    sum undefined = {0};
    ratiod_sum *finished = NEW(r, ratiod_sum, count);
    for (int k = 0; k < count; k++) {
        sum_take_poles(r, &undefined, &arguments[k], place);
        arguments[k].poles = (pole_list){0};
        ratio_list ratios = {0};
        sum_finish(d, &arguments[k], place, false, &ratios, NULL);
        sum_release(r, &arguments[k]);
        finished[k] = (ratiod_sum){.ratio_count = ratios.count, .ratios = ratios.items};
    }
    ratiod_definition definition = {function, exponent, count, finished, NULL};
    *arguments = sum_variable(r, define(d, definition, typed, place));
    arguments->poles = undefined.poles;
}
