#include "bound/lifted/formulation.h"

#include "reduce/range.h"

#include <stdlib.h>

void formulation_free(formulation *f) {
    arena_free(&f->memory);
    free(f->columns);
    free(f->lower);
    free(f->upper);
    free(f->rows);
    free(f->convex_parts);
}

static affine definition_of(const formulation *f, const column *c) {
    affine definition = f->rows[c->a].f;
    definition.count--;
    return definition;
}

static double remainder_value(const formulation *f, const remainder_form *form, const double *x) {
    const int *variable = f->dense_variables;
    double sum = 0;
    for (int j = 0; j < f->dense_count; j++) {
        if (x[variable[j]] == 0)
            continue;
        const double *row = form->matrix + j * f->dense_count;
        double inner = 0;
        for (int k = 0; k < f->dense_count; k++)
            inner += row[k] * x[variable[k]];
        sum += x[variable[j]] * inner;
    }
    return sum;
}

double column_value(const formulation *f, int j, const double *point) {
    const column *c = &f->columns[j];
    switch (c->kind) {
    case COLUMN_LINEAR: {
        affine definition = definition_of(f, c);
        return affine_at(&definition, point);
    }
    case COLUMN_SQUARE:
    case COLUMN_PRODUCT:
        return point[c->a] * point[c->b];
    case COLUMN_QUOTIENT:
        return point[c->a] / point[c->b];
    case COLUMN_RECIPROCAL:
        return 1 / point[c->b];
    case COLUMN_REMAINDER:
        return remainder_value(f, &f->remainders[c->a], point);
    case COLUMN_CONVEX:
        return quadratic_at(&f->convex_parts[c->a], point);
    default:
        return point[j];
    }
}

interval column_range(const formulation *f, int j, const double *lower, const double *upper) {
    const column *c = &f->columns[j];
    if (c->kind != COLUMN_LINEAR && !column_has_operands(c))
        return WHOLE_LINE;
    if (c->kind == COLUMN_LINEAR) {
        affine definition = definition_of(f, c);
        interval range = affine_range(&definition, lower, upper);
        return interval_outward(range.lower - f->rows[c->a].upper,
                                range.upper - f->rows[c->a].lower);
    }
    interval a = {lower[c->a], upper[c->a]}, b = {lower[c->b], upper[c->b]};
    if (c->kind == COLUMN_SQUARE)
        return interval_square(a);
    if (c->kind == COLUMN_PRODUCT)
        return interval_product(a, b);
    a = c->kind == COLUMN_RECIPROCAL ? (interval){1, 1} : a;
    double most = nudge_up(interval_size(a) / f->columns[c->b].hole);
    return interval_meet((interval){-most, most}, interval_quotient(a, b));
}
