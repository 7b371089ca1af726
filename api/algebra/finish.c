/* From a sum to the solver's ratios. */
#include "algebra/sum.h"

#include "write/formula.h"

#include <math.h>
#include <string.h>

/* Looking for repeated poles is only tidying, so it is skipped when it would take long. */
enum { MOST_POLE_COMPARISONS = 4096 };

const char *label_of_text(reader *r, const char *prefix, span text) {
    char line[LABEL_SIZE + 8], label[LABEL_SIZE];
    size_t used = strlen(prefix);
    memcpy(line, prefix, used + 1);
    bool in_comment = false, after_blank = false;
    for (const char *at = text.start, *end = span_end(text); at < end && used + 2 < sizeof line;) {
        size_t line_end = is_plain(*at) ? 0 : line_end_length(at, end);
        size_t blank = is_plain(*at) ? *at == ' ' : line_end + blank_length(at, end);
        in_comment = !line_end && (in_comment || *at == '#');
        if (!blank && !in_comment) {
            if (after_blank && used > 0)
                line[used++] = ' ';
            line[used++] = *at;
        }
        after_blank = blank || in_comment;
        at += blank ? blank : 1;
    }
    copy_printable(label, sizeof label, (span){line, used});
    return reader_string(r, span_of(label));
}

static void append(reader *r, ratio_list *ratios, ratiod_ratio ratio, span place) {
    reader_spend(r, quadratic_size(&ratio.numerator) + quadratic_size(&ratio.denominator), place);
    if (!isfinite(ratio.weight) || !quadratic_is_finite(&ratio.numerator) ||
        !quadratic_is_finite(&ratio.denominator))
        fail_overflow(r, place);
    PUSH(r, *ratios, ratio);
}

static ratiod_quadratic product_of(reader *r, const factors *list, bool below, span place) {
    if (factors_degree(list) > 2)
        fail_degree(r, place, below, factors_degree(list));
    if (list->count == 1)
        return *list->items[0];
    polynomial product = {0};
    factors_add_to(r, &product, list, 1, place);
    return polynomial_freeze(r, &product);
}

static const char *label_of_fraction(reader *r, const fraction *term) {
    if (term->weight == term->text_weight)
        return label_of_text(r, "", term->text);
    bool has_sign = strchr("+-\xE2", *term->text.start);
    return term->weight == -term->text_weight && !has_sign ? label_of_text(r, "-", term->text)
                                                           : NULL;
}

static void append_fraction(reader *r, ratio_list *ratios, const fraction *term) {
    ratiod_ratio ratio = {.weight = term->weight,
                          .numerator = product_of(r, &term->above, false, term->text)};
    ratio.denominator = product_of(r, &term->below, true, term->text);
    ratio.label = isnan(term->text_weight) ? NULL : label_of_fraction(r, term);
    append(r, ratios, ratio, term->text);
}

static bool pole_is_repeated(reader *r, const sum *s, int position) {
    const pole *self = &s->poles.items[position];
    if ((size_t)s->poles.count * (size_t)(s->poles.count + s->fractions.count) >
        MOST_POLE_COMPARISONS)
        return false;
    for (int k = 0; k < s->fractions.count; k++)
        if (factors_find(r, &s->fractions.items[k].below, self->divisor, self->text) >= 0)
            return true;
    for (int k = 0; k < position; k++)
        if (quadratic_equal(s->poles.items[k].divisor, self->divisor))
            return true;
    return false;
}

/* The ratio 0/d adds nothing, but the solver still has to show that d is never zero. */
static void append_poles(reader *r, ratio_list *ratios, const sum *s) {
    for (int k = 0; k < s->poles.count; k++)
        if (!pole_is_repeated(r, s, k))
            append(r, ratios,
                   (ratiod_ratio){.weight = 1, .denominator = *s->poles.items[k].divisor},
                   s->poles.items[k].text);
}

void sum_finish(reader *r, sum *s, span text, bool written, ratio_list *ratios,
                ratiod_affine *linear) {
    sum_apply_scale(r, s, text);
    for (int k = 0; k < s->fractions.count; k++)
        append_fraction(r, ratios, &s->fractions.items[k]);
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
