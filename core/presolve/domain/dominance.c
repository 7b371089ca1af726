/* Take a variable that appears only linearly, and whose growth does not help the objective. Once it
 * is large enough to meet every constraint that it helps, whatever the other variables do, there is
 * no reason to go further. Slack and epigraph variables are of this kind. */
#include "presolve/domain/dominance.h"

#include "model/shape.h"
#include "presolve/domain/far_field.h"
#include "presolve/domain/propagate.h"
#include "support/sorted.h"

static double coefficient_of(const affine *f, int j) {
    int k = sorted_place(f->count, f->index, j);
    return k >= 0 ? f->value[k] : 0;
}

/* The rows, and then the constraints. */
static ratio_sum condition_of(const model *m, int i) {
    if (i >= m->row_count)
        return m->constraints[i - m->row_count];
    const linear_row *row = &m->rows[i];
    return (ratio_sum){.polynomial.linear = row->f, .lower = row->lower, .upper = row->upper};
}

/* Coordinate j is in the linear parts of conditions[first[j]] and on, up to first[j + 1]. */
typedef struct {
    int *first, *conditions;
} occurrences;

static occurrences find_occurrences(const model *m, arena *memory) {
    occurrences found = {.first = ARENA_NEW(memory, int, m->width + 1)};
    int count = found.first ? m->row_count + m->constraint_count : 0;
    for (int i = 0; i < count; i++) {
        affine f = condition_of(m, i).polynomial.linear;
        for (int k = 0; k < f.count; k++)
            found.first[f.index[k]]++;
    }
    for (int j = 0; found.first && j < m->width; j++)
        found.first[j + 1] += found.first[j];
    found.conditions = found.first ? ARENA_NEW(memory, int, found.first[m->width] + 1) : NULL;
    for (int i = 0; found.conditions && i < count; i++) {
        affine f = condition_of(m, i).polynomial.linear;
        for (int k = 0; k < f.count; k++)
            found.conditions[--found.first[f.index[k]]] = i;
    }
    return found;
}

static void mark_nonlinear(const ratio_sum *sum, bool *nonlinear) {
    quadratic_mark_curved(&sum->polynomial, nonlinear);
    ratio_sum_mark_used(&(ratio_sum){.count = sum->count, .ratios = sum->ratios}, nonlinear);
}

/* The value of direction * x[j] that is sure to meet the side it helps. The box has x[j] at zero.
 */
static double needed_for(far_field *far, const ratio_sum *sum, int j, double direction,
                         const box *b) {
    double slope = direction * coefficient_of(&sum->polynomial.linear, j),
           sign = slope > 0 ? 1 : -1;
    double side = slope > 0 ? sum->lower : -sum->upper;
    if (slope == 0 || side == -HUGE_VAL)
        return -HUGE_VAL;
    double polynomial = far_quadratic_least(far, &sum->polynomial, sign, b->lower, b->upper);
    double ratios = far_ratios_least(far, sum, sign, 0, b->lower, b->upper);
    double margin = rounding_share(3) * (fabs(side) + fabs(polynomial) + fabs(ratios));
    return nudge_up((side - polynomial - ratios + margin) / fabs(slope));
}

static bool cap_end(const model *m, far_field *far, occurrences in, box *b, int j,
                    double direction) {
    interval side = box_side(b, j);
    double needed = direction > 0 ? side.lower : -side.upper;
    b->lower[j] = b->upper[j] = 0;
    for (int k = in.first[j]; k < in.first[j + 1] && needed < HUGE_VAL; k++) {
        ratio_sum condition = condition_of(m, in.conditions[k]);
        needed = greater(needed_for(far, &condition, j, direction, b), needed);
    }
    b->lower[j] = side.lower;
    b->upper[j] = side.upper;
    if (!isfinite(needed))
        return false;
    *(direction > 0 ? &b->upper[j] : &b->lower[j]) =
        direction * (m->integer[j] ? ceil(needed) : needed);
    return true;
}

bool cap_idle_ends(const model *m, box *b, interrupt stop) {
    arena memory = {0};
    bool *nonlinear = ARENA_NEW(&memory, bool, m->width);
    occurrences in = find_occurrences(m, &memory);
    far_field *far = in.conditions && nonlinear ? far_field_create(m->width, &memory) : NULL;
    for (int k = 0; far && k < m->definition_count; k++)
        for (int a = 0; a < m->definitions[k].count; a++)
            ratio_sum_mark_used(&m->definitions[k].arguments[a], nonlinear);
    for (int c = 0; far && c <= m->constraint_count; c++)
        mark_nonlinear(c < m->constraint_count ? &m->constraints[c] : &m->objective, nonlinear);
    for (bool capped = far != NULL; capped;) {
        capped = false;
        for (int j = 0; j < m->n; j++) {
            if (nonlinear[j] || interval_is_finite(box_side(b, j)) || interrupted(&stop))
                continue;
            double cost = coefficient_of(&m->objective.polynomial.linear, j);
            if (b->upper[j] == HUGE_VAL && cost >= 0)
                capped |= cap_end(m, far, in, b, j, 1);
            if (b->lower[j] == -HUGE_VAL && cost <= 0)
                capped |= cap_end(m, far, in, b, j, -1);
        }
        if (capped)
            propagate_once(network_of_rows(m), b, HUGE_VAL, 4, stop);
    }
    arena_free(&memory);
    return far != NULL;
}
