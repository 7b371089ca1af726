/* Two terms can be swapped if their functions are the same steps of shapes that nothing else uses,
 * but for the variables' scales. A swap puts the larger first shape in the earlier term, so swaps
 * come to an end, at a point that is kept and has the same value. The ranges need not be equal: a
 * point whose image is outside them is kept too. */
#include "bound/squares/symmetry.h"

enum { MOST_COMPARED = 200 };

typedef struct {
    const basis *b;
    const model *m;
    unsigned own[2]; /* the shapes that only that term uses */
    term_swap found;
    int steps_left; /* for one residual */
} matcher;

static bool is_power_of_two(double factor) {
    int exponent;
    return frexp(factor, &exponent) == 0.5 && exponent > -200 && exponent < 200;
}

static double match_shapes(matcher *c, int first, int second) {
    trade made = {c->b->shapes[first], c->b->shapes[second], 0};
    made.factor = c->m->scale[made.first] / c->m->scale[made.second];
    for (const trade *t = c->found.trades; t < c->found.trades + c->found.count; t++)
        if (t->first == made.first || t->second == made.second)
            return t->first == made.first && t->second == made.second ? t->factor : 0;
    if (!(c->own[0] >> first & 1 && c->own[1] >> second & 1))
        return 0;
    c->found.trades[c->found.count++] = made;
    return made.factor;
}

static double match(matcher *c, int first, int second);

static double match_sums(matcher *c, const step *a, const step *b) {
    double factor = a->constant != 0 ? b->constant / a->constant : 0;
    for (int i = 0; i < a->count; i++) {
        double weight = b->weights[i] * match(c, a->inputs[i], b->inputs[i]);
        factor = i == 0 ? weight / a->weights[0] : factor;
        if (weight != factor * a->weights[i])
            return 0;
    }
    return is_power_of_two(factor) && b->constant == factor * a->constant &&
                   b->constant_size == factor * a->constant_size
               ? factor
               : 0;
}

/* The second step after the swap, as a multiple of the first before it; or 0. */
static double match(matcher *c, int first, int second) {
    const step *a = &c->b->steps.steps[first], *b = &c->b->steps.steps[second];
    if (first == second && !(c->b->uses[first] & (c->own[0] | c->own[1])))
        return 1;
    if (a->kind != b->kind || a->count != b->count || c->steps_left-- <= 0)
        return 0;
    if (a->kind == STEP_VARIABLE || a->kind == STEP_SUM)
        return a->kind == STEP_SUM ? match_sums(c, a, b) : match_shapes(c, first, second);
    double factor = match(c, a->inputs[0], b->inputs[0]);
    if (a->kind == STEP_PRODUCT || a->kind == STEP_QUOTIENT) {
        double other = match(c, a->inputs[1], b->inputs[1]);
        factor = a->kind == STEP_PRODUCT ? factor * other : factor / other;
        return is_power_of_two(factor) ? factor : 0;
    }
    if (a->kind != STEP_CURVE || a->function->function.kind != b->function->function.kind ||
        a->function->function.exponent != b->function->function.exponent)
        return 0;
    return a->function->kind == CURVE_SQUARE                     ? factor * factor
           : a->function->kind == CURVE_RECIPROCAL && factor > 0 ? 1 / factor
                                                                 : factor == 1;
}

static unsigned own_shapes(const basis *b, int k) {
    unsigned own = b->term_uses[k];
    for (int other = 0; other < b->term_count; other++)
        own &= other == k ? own : ~b->term_uses[other];
    return own;
}

static bool is_in_a_row(const model *m, const term_swap *swap) {
    for (const linear_row *row = m->rows; row != m->rows + m->row_count; row++)
        for (int at = 0; at < row->f.count; at++)
            for (const trade *t = swap->trades; t < swap->trades + swap->count; t++)
                if (row->f.index[at] == t->first || row->f.index[at] == t->second)
                    return true;
    return false;
}

static bool match_terms(matcher *c, int k, int l) {
    const basis *b = c->b;
    double factor = 0;
    for (int i = 0; i < b->count; i++) {
        const int *functions = b->functions + i * b->term_count;
        if (functions[k] == NO_STEP && functions[l] == NO_STEP)
            continue;
        if (functions[k] == NO_STEP || functions[l] == NO_STEP)
            return false;
        c->steps_left = MOST_COMPARED;
        double own = match(c, functions[k], functions[l]);
        factor = factor == 0 ? own : factor;
        if (own != factor || !is_power_of_two(own))
            return false;
    }
    c->found.trades[c->found.count++] = (trade){b->amplitudes[k], b->amplitudes[l], 1 / factor};
    return c->found.count > 1 && !is_in_a_row(c->m, &c->found);
}

void symmetry_init(symmetry *s, const basis *b, const model *m, interrupt stop) {
    *s = (symmetry){.m = m};
    for (int l = 2; l < b->term_count && m->constraint_count == 0; l++)
        for (int k = 1; k < l && !interrupted(&stop); k++) {
            matcher c = {.b = b, .m = m, .own = {own_shapes(b, k), own_shapes(b, l)}};
            if (c.own[0] && c.own[1] && match_terms(&c, k, l))
                s->swaps[s->count++] = c.found;
        }
}

static bool discards(const model *m, const term_swap *swap, const double *lower,
                     const double *upper) {
    const trade *t = swap->trades;
    bool is_gone = t->factor * upper[t->first] < lower[t->second];
    for (; t < swap->trades + swap->count; t++)
        is_gone &= t->factor * lower[t->first] >= m->lower[t->second] &&
                   t->factor * upper[t->first] <= m->upper[t->second] &&
                   lower[t->second] / t->factor >= m->lower[t->first] &&
                   upper[t->second] / t->factor <= m->upper[t->first];
    return is_gone;
}

bool symmetry_discards(const symmetry *s, const double *lower, const double *upper) {
    for (int k = 0; k < s->count; k++)
        if (discards(s->m, &s->swaps[k], lower, upper))
            return true;
    return false;
}

void symmetry_settle(const symmetry *s, double *point) {
    while (symmetry_discards(s, point, point))
        for (const term_swap *swap = s->swaps; swap < s->swaps + s->count; swap++) {
            bool is_due = discards(s->m, swap, point, point);
            for (const trade *t = swap->trades; is_due && t < swap->trades + swap->count; t++) {
                double first = point[t->first];
                point[t->first] = point[t->second] / t->factor;
                point[t->second] = first * t->factor;
            }
        }
}
