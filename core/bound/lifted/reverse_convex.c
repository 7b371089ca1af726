/* In a row sum a x >= R, a term a d^2 meets the row alone once |d| passes some t, however small the
 * others are. So d^2 can be capped at t^2, and for d >= l > -t the capped square
 * lies below the chord from l to t. That is Tuy's concavity cut, from the box's nearest corner. */
#include "bound/lifted/reverse_convex.h"

static double orientation(const linear_row *row) {
    return row->upper == HUGE_VAL ? 1 : -1;
}

static bool is_helping_square(const graph *g, const linear_row *row, int k) {
    return g->columns[row->f.index[k]].kind == COLUMN_SQUARE &&
           orientation(row) * row->f.value[k] > 0;
}

/* A square must not share its operand with another term, as the cut would then have it twice. */
static bool is_reverse_convex(const graph *g, const linear_row *row) {
    if (row->f.count > LONGEST_REVERSE_CONVEX || isinf(row->lower) == isinf(row->upper))
        return false;
    int squares = 0;
    for (int k = 0; k < row->f.count; k++) {
        if (!is_helping_square(g, row, k))
            continue;
        squares++;
        for (int other = 0; other < row->f.count; other++)
            if (row->f.index[other] == g->columns[row->f.index[k]].a)
                return false;
    }
    return squares >= 2;
}

void find_reverse_convex_rows(graph *g) {
    g->reverse_convex_rows = ARENA_NEW(&g->memory, int, g->row_count - g->m->row_count);
    for (int i = g->m->row_count; i < g->row_count && g->reverse_convex_rows; i++) {
        const linear_row *row = &g->rows[i];
        if (g->defines[i] || !is_reverse_convex(g, row))
            continue;
        g->reverse_convex_rows[g->reverse_convex_count++] = i;
        for (int k = 0; k < row->f.count; k++)
            if (is_helping_square(g, row, k))
                g->columns[g->columns[row->f.index[k]].a].breaks_at_zero = true;
    }
}

/* For a helping square: its operand's range, turned so that the farther end is positive. */
static interval turned_range(const graph *g, int j, const box *b, double *turn) {
    interval range = box_side(b, g->columns[j].a);
    *turn = range.upper >= -range.lower ? 1 : -1;
    return *turn > 0 ? range : interval_negated(range);
}

static double least_term(const graph *g, const linear_row *row, int k, const box *b) {
    int j = row->f.index[k];
    double weight = orientation(row) * row->f.value[k], turn = 1;
    if (!is_helping_square(g, row, k))
        return weight * (weight > 0 ? b->lower[j] : b->upper[j]);
    double near = greater(turned_range(g, j, b, &turn).lower, 0);
    return weight * near * near;
}

concavity_cut cut_reverse_convex(const graph *g, int i, const box *b) {
    const linear_row *row = &g->rows[i];
    double sign = orientation(row), side = sign > 0 ? row->lower : -row->upper;
    concavity_cut cut = {.count = row->f.count, .level = side - sign * row->f.constant};
    double lack = cut.level, size = fabs(side) + fabs(row->f.constant),
           least[LONGEST_REVERSE_CONVEX];
    for (int k = 0; k < cut.count; k++) {
        cut.index[k] = row->f.index[k];
        cut.value[k] = sign * row->f.value[k];
        least[k] = least_term(g, row, k, b);
        lack -= least[k];
        size += fabs(least[k]);
    }
    lack += rounding_share(cut.count) * size;
    bool capped = false;
    for (int k = 0; k < cut.count && lack > 0; k++) {
        if (!is_helping_square(g, row, k))
            continue;
        double turn = 1, reach = nudge_up(sqrt((least[k] + lack) / cut.value[k]));
        interval range = turned_range(g, cut.index[k], b, &turn);
        if (!(reach < range.upper && range.lower > -0.9 * reach))
            continue;
        cut.level += cut.value[k] * range.lower * reach;
        size += cut.value[k] * fabs(range.lower) * reach;
        cut.value[k] *= turn * (range.lower + reach);
        cut.index[k] = g->columns[cut.index[k]].a;
        capped = true;
    }
    cut.level -= rounding_share(cut.count) * size;
    return capped ? cut : (concavity_cut){0};
}
