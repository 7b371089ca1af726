#include "model/cross_multiply.h"

#include "model/combine.h"
#include "model/range.h"
#include "model/shape.h"

static const quadratic zero = {0};

bool crossing_of(const model *m, const ratio_sum *constraint, crossing *found) {
    if (constraint->count != 1 || !quadratic_is_constant(&constraint->polynomial) ||
        constraint->polynomial.linear.constant != 0)
        return false;
    bool is_equation = constraint->lower == constraint->upper;
    found->count = 0;
    if (isfinite(constraint->lower)) {
        found->levels[found->count] = constraint->lower;
        found->sides[found->count++] = (interval){0, is_equation ? 0 : HUGE_VAL};
    }
    if (isfinite(constraint->upper) && !is_equation) {
        found->levels[found->count] = constraint->upper;
        found->sides[found->count++] = (interval){-HUGE_VAL, 0};
    }
    return ratio_in_box(constraint->ratios, m->lower, m->upper, &found->sign).positive;
}

/* Holds f + weight * g within the sides. False if terms with no end meet, as the rounding of their
 * sum then has none. */
static bool add_combination(model *m, const quadratic *f, const quadratic *g, double weight,
                            interval sides) {
    double slack = 0;
    quadratic sum = quadratic_below_sum(m, f, weight != 0 ? g : &zero, weight, &m->memory, &slack);
    if (m->memory.failed || !isfinite(slack))
        return false;
    double lower = sides.lower - 2 * slack, constant = sum.linear.constant;
    if (!quadratic_is_affine(&sum) ||
        (sum.linear.count > 0 && sum.linear.index[sum.linear.count - 1] >= m->n)) {
        m->constraints[m->constraint_count++] =
            (ratio_sum){.polynomial = sum, .lower = lower, .upper = sides.upper};
        return true;
    }
    linear_row row = normalised_row(sum.linear, lower - constant, sides.upper - constant);
    if (weight != 0 && (fabs(weight) != 1 || row.f.count < f->linear.count + g->linear.count))
        row.typed_factor = 0;
    m->rows[m->row_count++] = row;
    return true;
}

void constrain_to_floor(model *m, const ratio *r) {
    if (!(quadratic_range(&r->denominator, m->lower, m->upper).lower >= r->floor))
        add_combination(m, &r->denominator, &zero, 0, (interval){r->floor, HUGE_VAL});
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

static bool add_crossed(model *m, const ratio_sum *constraint, bool at_poles) {
    crossing c;
    const ratio *r = constraint->ratios;
    if (!crossing_of(m, constraint, &c) || c.sign < 0 || !(at_poles || r->floor > 0))
        return false;
    int rows = m->row_count, constraints = m->constraint_count;
    /* The ratio itself may be what kept its denominator positive. */
    if ((r->positive || r->floor > 0) &&
        !(quadratic_range(&r->denominator, m->lower, m->upper).lower > 0))
        constrain_to_floor(m, r);
    for (int k = 0; k < c.count; k++)
        if (!add_combination(m, &r->numerator, &r->denominator, -c.levels[k], c.sides[k])) {
            m->row_count = rows;
            m->constraint_count = constraints;
            return false;
        }
    return true;
}

bool cross_multiply_constraints(model *m, bool at_poles) {
    const ratio_sum *old = m->constraints;
    int count = m->constraint_count, room = count;
    for (int i = 0; i < count; i++)
        if (old[i].count == 1)
            room += (isfinite(old[i].lower) && isfinite(old[i].upper)) +
                    (old[i].ratios->positive || old[i].ratios->floor > 0);
    m->constraint_count = 0;
    if (count == 0 || !model_make_room(m, room))
        return count == 0;
    for (int i = 0; i < count; i++)
        if (!add_crossed(m, &old[i], at_poles))
            m->constraints[m->constraint_count++] = old[i];
    return !m->memory.failed;
}

bool cross_multiply_view(const model *m, model *view) {
    *view = *m;
    view->memory = (arena){0};
    return cross_multiply_constraints(view, true);
}
