#include "presolve/cross_multiply.h"

#include "model/combine.h"
#include "model/range.h"
#include "model/shape.h"

#include <limits.h>

static bool is_bare_ratio(const ratio_sum *sum) {
    return sum->count == 1 && quadratic_is_constant(&sum->polynomial) &&
           sum->polynomial.linear.constant == 0;
}

static void add_constraint(model *m, quadratic f, double lower, double upper) {
    if (!quadratic_is_affine(&f) ||
        (f.linear.count > 0 && f.linear.index[f.linear.count - 1] >= m->n)) {
        m->constraints[m->constraint_count++] =
            (ratio_sum){.polynomial = f, .lower = lower, .upper = upper};
        return;
    }
    double constant = f.linear.constant;
    m->rows[m->row_count++] = normalised_row(f.linear, lower - constant, upper - constant);
}

/* The combination is at most N - cD, and within twice its slack of it. */
static void add_side(model *m, const ratio_sum *sum, double side, bool from_below,
                     bool from_above) {
    const ratio *r = sum->ratios;
    double slack = 0;
    quadratic f = quadratic_below_sum(m, &r->numerator, &r->denominator, -side, &m->memory, &slack);
    if (!m->memory.failed)
        add_constraint(m, f, from_below ? -2 * slack : -HUGE_VAL, from_above ? 0 : HUGE_VAL);
}

void constrain_to_floor(model *m, const ratio *r) {
    if (quadratic_range(&r->denominator, m->lower, m->upper).lower >= r->floor)
        return;
    double slack = 0;
    quadratic copy =
        quadratic_below_sum(m, &r->denominator, &(quadratic){0}, 0, &m->memory, &slack);
    if (!m->memory.failed)
        add_constraint(m, copy, r->floor - 2 * slack, HUGE_VAL);
}

bool model_make_room(model *m, int count) {
    linear_row *rows = ARENA_NEW(&m->memory, linear_row, m->row_count + count);
    ratio_sum *constraints = ARENA_NEW(&m->memory, ratio_sum, m->constraint_count + count);
    if (m->memory.failed)
        return false;
    for (int i = 0; i < m->row_count; i++)
        rows[i] = m->rows[i];
    for (int i = 0; i < m->constraint_count; i++)
        constraints[i] = m->constraints[i];
    m->rows = rows;
    m->constraints = constraints;
    return true;
}

/* Terms that cancel leave an error in proportion to the box, which must then be finite. */
static bool is_bounded(const model *m, const ratio *r) {
    return m->definition_count == 0 ||
           (interval_is_finite(quadratic_range(&r->numerator, m->lower, m->upper)) &&
            interval_is_finite(quadratic_range(&r->denominator, m->lower, m->upper)));
}

bool cross_multiply_constraints(model *m, bool at_poles) {
    const ratio_sum *old = m->constraints;
    int count = m->constraint_count;
    if (count == 0 || !model_make_room(m, 3 * count))
        return count == 0;
    m->constraint_count = 0;
    for (const ratio_sum *sum = old; sum < old + count; sum++) {
        if (!is_bare_ratio(sum) || !sum->ratios->positive ||
            !(at_poles || sum->ratios->floor > 0) || !is_bounded(m, sum->ratios)) {
            m->constraints[m->constraint_count++] = *sum;
            continue;
        }
        /* The ratio itself may be what kept its denominator positive. */
        if (!(quadratic_range(&sum->ratios->denominator, m->lower, m->upper).lower > 0))
            constrain_to_floor(m, sum->ratios);
        if (isfinite(sum->lower))
            add_side(m, sum, sum->lower, true, sum->lower == sum->upper);
        if (isfinite(sum->upper) && sum->lower != sum->upper)
            add_side(m, sum, sum->upper, false, true);
    }
    return !m->memory.failed;
}

/* ---- Where no coefficient is rounded ---- */

/* False if they share a variable. */
static bool merge(const affine *top, const affine *bottom, double side, int *index, double *value) {
    for (int a = 0, b = 0; a < top->count || b < bottom->count; index++, value++) {
        int first = a < top->count ? top->index[a] : INT_MAX;
        int second = b < bottom->count ? bottom->index[b] : INT_MAX;
        if (first == second)
            return false;
        *index = first < second ? first : second;
        *value = first < second ? top->value[a++] : -side * bottom->value[b++];
    }
    return true;
}

static bool add_exact_row(model *m, const ratio_sum *sum, arena *memory) {
    const affine *top = &sum->ratios->numerator.linear, *bottom = &sum->ratios->denominator.linear;
    bool is_upper = isfinite(sum->upper);
    double side = is_upper ? sum->upper : sum->lower;
    int count = top->count + bottom->count, *index = ARENA_NEW(memory, int, count);
    double *value = ARENA_NEW(memory, double, count);
    if (fabs(side) != 1 || is_upper == (bool)isfinite(sum->lower) || memory->failed ||
        !merge(top, bottom, side, index, value))
        return false;
    interval level = interval_plus((interval){side * bottom->constant, side * bottom->constant},
                                   (interval){-top->constant, -top->constant});
    double first = value[0];
    m->rows[m->row_count] =
        normalised_row((affine){count, index, value, 0}, is_upper ? -HUGE_VAL : level.lower,
                       is_upper ? level.upper : HUGE_VAL);
    m->row_factors[m->row_count++] = value[0] / first;
    return true;
}

bool cross_multiply_exactly(const model *m, model *linear, arena *memory) {
    *linear = *m;
    for (const ratio_sum *sum = m->constraints; sum != m->constraints + m->constraint_count;
         sum++) {
        const ratio *r = sum->ratios;
        if (!is_bare_ratio(sum) || !quadratic_is_affine(&r->numerator) ||
            !quadratic_is_affine(&r->denominator) ||
            !(affine_range(&r->denominator.linear, m->lower, m->upper).lower >= 0))
            return false;
    }
    if (m->constraint_count == 0)
        return true;
    linear->constraint_count = 0;
    linear->rows = ARENA_NEW(memory, linear_row, m->row_count + m->constraint_count);
    linear->row_factors = ARENA_NEW(memory, double, m->row_count + m->constraint_count);
    for (int i = 0; i < m->row_count && !memory->failed; i++) {
        linear->rows[i] = m->rows[i];
        linear->row_factors[i] = m->row_factors[i];
    }
    for (int i = 0; i < m->constraint_count; i++)
        if (!add_exact_row(linear, &m->constraints[i], memory))
            return false;
    return true;
}
