#include "lp/rows.h"

#include "draft/warnings.h"

#include <math.h>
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

void row_to_constraint(draft *d, polynomial *row, double lower, double upper, span label,
                       span place) {
    ratiod_quadratic f = polynomial_freeze(d->reader, row);
    ratiod_constraint constraint = {.linear = f.linear,
                                    .lower = draft_side(d, lower, -1, place),
                                    .upper = draft_side(d, upper, 1, place)};
    if (label.start) {
        char printable[LONGEST_NAME + 1];
        copy_printable(printable, sizeof printable, label);
        constraint.label = reader_string(d->reader, span_of(printable));
    }
    if (quadratic_degree(&f) == 2) {
        f.linear = (ratiod_affine){0};
        ratiod_ratio ratio = ratio_of(f);
        constraint.ratios = reader_copy(d->reader, &ratio, 1, sizeof ratio);
        constraint.ratio_count = 1;
    }
    draft_add_constraint(d, &constraint, place);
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
        [UNREAD_SOS] = "SOS constraints (special ordered sets)" NOT_READ
                       "Give each member x a binary z with x <= U z, where U is its upper bound, "
                       "and limit which z may be 1.",
        [UNREAD_INDICATOR] = "Indicator constraints" NOT_READ
                             "Write z = 1 -> a x <= b as a x + M z <= b + M, where M is the most "
                             "by which a x can pass b.",
        [UNREAD_SEMI_CONTINUOUS] = "Semi-continuous and semi-integer variables" NOT_READ
                                   "For x that is 0 or between L and U, add a binary z with "
                                   "x - L z >= 0 and x - U z <= 0.",
        [UNREAD_GENERAL] = "General constraints" NOT_READ
                           "Write the model as text, which has min, max, abs, exp, log and powers.",
        [UNREAD_PIECEWISE] =
            "Piecewise-linear terms" NOT_READ "Write the model as text, with min, max or abs.",
        [UNREAD_CONE] = "Cone sections" NOT_READ "Write each cone as a quadratic constraint.",
        [UNREAD_OBJECTIVES] = "Multiple objectives" NOT_READ
                              "Add them up with weights, or make all but one a constraint."};
    REJECT(r, place, "%s", refusals[feature]);
}

bool is_refused_feature(const api_error *error) {
    return strstr(error->detail, NOT_READ) != NULL;
}
