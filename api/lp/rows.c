#include "lp/rows.h"

#include "algebra/choice.h"
#include "base/number.h"
#include "draft/warnings.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define NOT_READ " are not read. "

int column_named(draft *d, span name) {
    int index = draft_find(d, name);
    if (index >= 0)
        return index;
    if (name.length <= LONGEST_NAME && !is_printable_name(name))
        REJECT(d->reader, name, "A variable's name cannot hold a control character.");
    index = draft_add_variable(d, name, name);
    d->variables.items[index].variable.lower = 0;
    return index;
}

void row_add_term(reader *r, polynomial *row, int first, int second, double value, double weight) {
    ball term = ball_multiply(ball_of(value), ball_of(weight));
    if (first == NO_VARIABLE && second == NO_VARIABLE)
        row->constant = ball_add(row->constant, term);
    else
        polynomial_add_monomial(r, row, first < second ? first : second,
                                first < second ? second : first, term);
}

double typed_sum(double a, double b) {
    return ball_round(ball_add(ball_of(a), ball_of(b)));
}

static ratiod_ratio ratio_of(ratiod_quadratic numerator) {
    return (ratiod_ratio){
        .weight = 1, .numerator = numerator, .denominator = quadratic_constant(1)};
}

void row_to_objective(draft *d, polynomial *row) {
    ratiod_ratio ratio = ratio_of(polynomial_freeze(d->reader, row));
    PUSH(d->reader, d->objective, ratio);
}

const char *row_label(reader *r, span name) {
    if (!name.start)
        return NULL;
    char printable[LONGEST_NAME + 1];
    copy_printable(printable, sizeof printable, name);
    return reader_string(r, span_of(printable));
}

void row_to_constraint(draft *d, polynomial *row, double lower, double upper, span label,
                       span place) {
    ratiod_quadratic f = polynomial_freeze(d->reader, row);
    ratiod_constraint constraint = {.linear = f.linear,
                                    .lower = draft_side(d, lower, -1, place),
                                    .upper = draft_side(d, upper, 1, place)};
    constraint.label = row_label(d->reader, label);
    if (quadratic_degree(&f) == 2) {
        f.linear = (ratiod_affine){0};
        ratiod_ratio ratio = ratio_of(f);
        constraint.ratios = reader_copy(d->reader, &ratio, 1, sizeof ratio);
        constraint.ratio_count = 1;
    }
    draft_add_constraint(d, &constraint, place);
}

claim *indicator_condition(reader *r, int column, double value, span place) {
    if (value != 0 && value != 1)
        REJECT(r, place, "An indicator's variable is compared with 0 or 1.");
    claim *condition = claim_on_variable(r, column, value, value, place);
    condition->must_be_whole = true;
    return condition;
}

void row_to_indicator(draft *d, claim *condition, polynomial *row, double lower, double upper,
                      span label, span place) {
    sum body = {.scale = ball_exact(1), .whole = *row};
    claim *holds = claim_within(d->reader, &body, draft_side(d, lower, -1, place),
                                draft_side(d, upper, 1, place), place);
    choice_add(d, claim_if(d->reader, condition, holds, NULL), row_label(d->reader, label), place);
}

/* The bounds are widened to take in zero, so only the one nearer to it is left to state. */
void settle_semi_continuous(draft *d) {
    reader *r = d->reader;
    for (int j = 0; j < d->variables.count; j++) {
        ratiod_variable *v = &d->variables.items[j].variable;
        if (!d->variables.items[j].may_be_zero || (v->lower <= 0 && v->upper >= 0))
            continue;
        span place = d->variables.items[j].first_seen;
        claim *running = claim_on_variable(r, j, v->lower > 0 ? v->lower : -HUGE_VAL,
                                           v->upper < 0 ? v->upper : HUGE_VAL, place);
        char label[2 * LONGEST_NAME];
        snprintf(
            label, sizeof label, "%s == 0 or %s %s %s", v->name, v->name,
            v->lower > 0 ? ">=" : "<=", number_to_text(v->lower > 0 ? v->lower : v->upper).text);
        choice_add(d, claim_join(r, CLAIM_ANY, claim_on_variable(r, j, 0, 0, place), running),
                   row_label(r, span_of(label)), place);
        v->lower = fmin(v->lower, 0);
        v->upper = fmax(v->upper, 0);
    }
}

void warn_of_wide_binaries(const draft *d) {
    for (int j = 0; j < d->variables.count; j++) {
        const draft_variable *column = &d->variables.items[j];
        const ratiod_variable *v = &column->variable;
        if (v->type == RATIOD_BINARY && (v->lower <= -1 || (v->upper >= 2 && isfinite(v->upper)))) {
            draft_warn_at(
                d, column->first_seen, "binary_bounds",
                "\"%s\" is binary but has wider bounds. It is taken as 0 or 1, where some "
                "solvers keep the bounds. Make it a general integer, or remove them.",
                shown(span_of(v->name)).text);
            return;
        }
    }
}

void refuse_feature(reader *r, unread_feature feature, span place) {
    static const char *const refusals[] = {
        [UNREAD_GENERAL] = "General constraints" NOT_READ
                           "Write the model as text, which has min, max, abs, exp, log and powers.",
        [UNREAD_PIECEWISE] = "Piecewise-linear terms" NOT_READ
                             "Write the model as text, with piecewise, or use an SOS2.",
        [UNREAD_CONE] = "Cone sections" NOT_READ "Write each cone as a quadratic constraint.",
        [UNREAD_OBJECTIVES] = "Multiple objectives" NOT_READ
                              "Add them up with weights, or make all but one a constraint."};
    REJECT(r, place, "%s", refusals[feature]);
}

bool is_refused_feature(const api_error *error) {
    return strstr(error->detail, NOT_READ) != NULL;
}
