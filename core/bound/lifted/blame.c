/* A column's error is its miss at the LP's point times the pressure on it, and goes to the columns
 * whose ranges its planes were made from. A row that the point truly breaks may bear no multiplier
 * yet, so it adds a pressure of its own, as a penalty would. */
#include "bound/lifted/blame.h"

#include <string.h>

/* A range without an end is not split beyond this multiple of its span. */
static const double farthest_split = 1e12;
/* Of the gap: the error of a row that is broken by as much as the size of its terms. */
static const double penalty_share = 0.3;
/* A split of the axis also narrows the numerators and every product with it. */
static const double axis_weight = 3;

bool is_splittable(const lifted_workspace *w, int j) {
    double width = width_of(w, j), span = w->graph->columns[j].span;
    if (!isfinite(width))
        return fabs(clamp(0, w->b.lower[j], w->b.upper[j])) < farthest_split * span;
    return width > 1e-11 * interval_size(box_side(&w->b, j)) + 1e-14 * span;
}

double share_left(const lifted_workspace *w, int j) {
    return is_splittable(w, j) ? clamp(width_of(w, j) / w->graph->columns[j].span, 1e-30, 1) : 0;
}

static bool straddles_a_break(const lifted_workspace *w, int j) {
    const column *c = &w->graph->columns[j];
    double sliver = c->nonzero ? 0 : 0.01 * lesser(width_of(w, j), c->span);
    return c->breaks_at_zero && w->b.lower[j] < -sliver && w->b.upper[j] > sliver;
}

/* A pole or a jump of a function of column j, near the LP's point; or NAN. */
static double gap_in(const lifted_workspace *w, int j) {
    double near = w->solved ? w->point[j] : (w->b.lower[j] + w->b.upper[j]) / 2, at = NAN;
    for (const column *c = w->graph->columns + j;
         c < w->graph->columns + w->graph->width && isnan(at); c++)
        if (c->kind == COLUMN_FUNCTION && c->a == j)
            at = curve_gap(&c->shape, box_side(&w->b, j), isfinite(near) ? near : 0);
    return at;
}

static void blame_pair(lifted_workspace *w, int first, int second, double error) {
    double a = share_left(w, first), b = share_left(w, second);
    if (a + b > 0) {
        w->blame[first] += error * a / (a + b);
        w->blame[second] += error * b / (a + b);
    }
}

/* The variables inside the box carry a remainder's error, by their widths and their rows' sizes. */
static void blame_dense(lifted_workspace *w, const remainder_form *form, double error) {
    const graph *g = w->graph;
    int n = g->dense_count;
    double *weight = w->cutter.scratch, total = DBL_MIN;
    cutter_aim(&w->cutter, g, &w->b, w->point);
    for (int j = 0; j < n; j++) {
        weight[j] = 0;
        for (int k = 0; k < n && w->cutter.view.offset[j] > 0; k++)
            weight[j] += w->cutter.view.offset[j] * fabs(form->matrix[j * n + k]) *
                         w->cutter.view.width[k] * w->cutter.view.inside[k];
        total += weight[j];
    }
    for (int j = 0; j < n; j++)
        w->blame[g->dense_variables[j]] += error * weight[j] / total;
}

/* Dense denominators share the square of their axis. A split of the axis narrows each of them by as
 * much of its width as that square explains, and the quotients with them. */
static void blame_axis(lifted_workspace *w, int denominator, double error) {
    const graph *g = w->graph;
    if (g->remainder_count == 0 || g->columns[denominator].kind != COLUMN_LINEAR)
        return;
    affine sum = defining_sum(g, g->columns[denominator].a);
    for (int k = sum.count - 1; k >= 0 && sum.index[k] >= g->m->n; k--) {
        const column *term = &g->columns[sum.index[k]];
        double share = fabs(sum.value[k]) * width_of(w, sum.index[k]) / width_of(w, denominator);
        if (term->kind == COLUMN_SQUARE && isfinite(share))
            w->blame[term->a] += axis_weight * error * lesser(share * share, 1);
    }
}

/* A function is split by its argument, unless that has no end and the function has. */
static void pass_blame(lifted_workspace *w, int j, double error) {
    const column *c = &w->graph->columns[j];
    if (c->kind == COLUMN_QUOTIENT)
        blame_axis(w, c->b, error);
    if (c->kind == COLUMN_REMAINDER)
        blame_dense(w, &w->graph->remainders[c->a], error);
    else if (c->kind == COLUMN_PRODUCT)
        blame_pair(w, c->a, c->b, error);
    else if (c->kind == COLUMN_QUOTIENT && !straddles_a_break(w, c->b))
        blame_pair(w, j, c->b, error);
    else if (column_has_shape(c))
        w->blame[is_splittable(w, c->a) ? c->a : j] += error;
    else
        w->blame[c->b] += error;
}

double worst_miss(const lifted_workspace *w, int j) {
    const column *c = &w->graph->columns[j];
    double other = width_of(w, c->b), near = fabs(clamp(0, w->b.lower[c->b], w->b.upper[c->b]));
    if (c->kind == COLUMN_QUOTIENT || c->kind == COLUMN_RECIPROCAL)
        return width_of(w, j) * lesser(other / (4 * near), 1);
    if (column_has_shape(c)) {
        double lower = w->b.lower[c->a], upper = w->b.upper[c->a];
        double middle = curve_value(&c->shape, (lower + upper) / 2);
        double bulge = (curve_value(&c->shape, lower) + curve_value(&c->shape, upper)) / 2 - middle;
        bulge *= c->kind == COLUMN_PERSPECTIVE ? w->b.upper[c->b] : 1;
        return c->curvature != 0 ? lesser(fabs(bulge), width_of(w, j)) : width_of(w, j) / 4;
    }
    return width_of(w, c->a) * other / 4;
}

double column_error(const lifted_workspace *w, int j, double gap) {
    const column *c = &w->graph->columns[j];
    double miss = w->miss[j];
    if (!(column_has_operands(c) || c->kind == COLUMN_REMAINDER) ||
        fabs(miss) <= 1e-12 * fabs(w->point[j]) + 1e-15 * lesser(c->span, 1) ||
        !(isnan(miss) ? c->pull != 0 : column_miss_matters(c, miss)))
        return 0;
    /* A definition that no multiplier presses on may still be what keeps the point infeasible. */
    return lesser(greater(w->pressure[j] * miss, 0), 1e3 * gap) +
           1e-3 * gap * lesser(fabs(miss) / c->span, 1);
}

void chain_slopes(const graph *g, const double *x, double *slope) {
    for (int j = g->width - 1; j >= g->m->n; j--) {
        const column *c = &g->columns[j];
        if (slope[j] == 0)
            continue;
        if (c->kind == COLUMN_LINEAR) {
            affine sum = defining_sum(g, c->a);
            for (int k = sum.count - 1; k >= 0 && sum.index[k] >= g->m->n; k--)
                slope[sum.index[k]] += slope[j] * sum.value[k];
        } else if (c->kind == COLUMN_SQUARE || c->kind == COLUMN_PRODUCT) {
            slope[c->a] += slope[j] * x[c->b];
            slope[c->b] += slope[j] * x[c->a];
        } else if (c->kind == COLUMN_FUNCTION) {
            double rate = slope[j] * curve_derivative(&c->shape, x[c->a]);
            slope[c->a] += isfinite(rate) ? rate : 0;
        } else if ((c->kind == COLUMN_QUOTIENT || c->kind == COLUMN_RECIPROCAL) && x[c->b] != 0) {
            slope[c->a] += c->kind == COLUMN_QUOTIENT ? slope[j] / x[c->b] : 0;
            slope[c->b] -= slope[j] * x[j] / x[c->b];
        }
    }
}

/* The excess is relative to the row's terms, and is shared among those whose false values hide it.
 */
static void charge_row(lifted_workspace *w, const affine *sum, double excess) {
    double hidden = 0, size = fabs(excess);
    for (int k = 0; k < sum->count; k++) {
        int j = sum->index[k];
        hidden += greater(copysign(1, excess) * sum->value[k] * (w->truth[j] - w->point[j]), 0);
        size += fabs(sum->value[k]) *
                (fabs(w->point[j]) + 0.01 * lesser(width_of(w, j), w->graph->columns[j].span));
    }
    double rate = excess / size / hidden;
    for (int k = 0; k < sum->count && isfinite(rate); k++)
        w->penalty[sum->index[k]] += rate * sum->value[k];
}

/* The slopes of the total by which the point's variables truly break the rows, if they do. */
static bool find_penalties(lifted_workspace *w) {
    const graph *g = w->graph;
    bool broken = false;
    memset(w->penalty, 0, (size_t)g->width * sizeof(double));
    memcpy(w->truth, w->point, (size_t)g->m->n * sizeof(double));
    for (int j = g->m->n; j < g->width; j++)
        w->truth[j] = column_value(g, j, w->truth);
    for (int i = g->m->row_count; i < g->row_count; i++) {
        const linear_row *row = &g->rows[i];
        double value = g->defines[i] ? row->upper : affine_at(&row->f, w->truth);
        if (!(value < row->lower || value > row->upper))
            continue;
        charge_row(w, &row->f, value - clamp(value, row->lower, row->upper));
        broken = true;
    }
    chain_slopes(g, w->point, w->penalty);
    return broken;
}

/* A lone product in the objective is blamed for what it could miss, even where it is exact: every
 * part of a tree that is split on the constraints first would have to split it again. */
static void blame_lone_product(lifted_workspace *w, double gap) {
    int lone = -1;
    for (int j = w->graph->m->n; j < w->graph->width; j++) {
        const column *c = &w->graph->columns[j];
        if (w->slope[j] == 0 || !column_has_operands(c) || c->curvature * w->slope[j] > 0)
            continue;
        if (lone >= 0 || c->kind != COLUMN_PRODUCT)
            return;
        lone = j;
    }
    if (lone >= 0)
        pass_blame(w, lone, lesser(fabs(w->slope[lone]) * worst_miss(w, lone), 4 * gap));
}

void blame_operands(lifted_workspace *w, double gap, bool convex_sides_too) {
    const graph *g = w->graph;
    memset(w->blame, 0, (size_t)g->width * sizeof(double));
    if (g->m->constraint_count > 0 && g->remainder_count + g->convex_count == 0 &&
        find_penalties(w))
        blame_lone_product(w, gap);
    for (int j = g->m->n; j < g->width; j++) {
        double error = column_error(w, j, gap);
        if (error > 0)
            error += penalty_share * gap * clamp(w->penalty[j] * w->miss[j], 0, 1);
        if (g->columns[j].curvature * w->miss[j] > 0)
            error *= convex_sides_too ? 0.1 : 0;
        if (error > 0)
            pass_blame(w, j, error);
    }
}

/* With no point from the LP, the columns without an end are what keeps it unbounded. A pole is
 * parted first, and then the far values of a function from the near ones. */
int choose_unlimited(const lifted_workspace *w) {
    const graph *g = w->graph;
    int chosen = -1;
    double nearest = HUGE_VAL;
    for (int j = g->m->n; j < g->width; j++) {
        const column *c = &g->columns[j];
        double start = fabs(clamp(0, w->b.lower[j], w->b.upper[j])) / c->span;
        if (!column_has_operands(c) || !((c->pull & PULL_DOWN && w->b.lower[j] < -vast_end) ||
                                         (c->pull & PULL_UP && w->b.upper[j] > vast_end)))
            continue;
        if (straddles_a_break(w, c->b) || (c->kind == COLUMN_FUNCTION && is_splittable(w, c->b) &&
                                           !isnan(curve_gap(&c->shape, box_side(&w->b, c->b), 0))))
            return c->b;
        if (start < nearest && is_splittable(w, j) && isfinite(width_of(w, c->a))) {
            nearest = start;
            chosen = j;
        }
    }
    return chosen;
}

/* Between the LP's point and the middle, which for a range over many magnitudes is their middle. */
double split_point(const lifted_workspace *w, int j) {
    double lower = w->b.lower[j], upper = w->b.upper[j], middle = (lower + upper) / 2;
    double near = clamp(0, lower, upper), span = w->graph->columns[j].span;
    if (straddles_a_break(w, j) || (lower < -vast_end && upper > vast_end))
        return 0;
    double gap = w->graph->integer[j] ? NAN : gap_in(w, j);
    if (!isnan(gap))
        return gap;
    if (upper - lower > vast_end + 1e3 * fabs(near)) {
        double step =
            4 * greater(greater(fabs(near), lesser(span, 1e3)),
                        w->solved ? lesser(fabs(w->point[j]), 1e-3 * (upper - lower)) : 0);
        return upper > -lower ? near + step : near - step;
    }
    if (lower * upper > 0)
        middle = copysign(sqrt(fabs(lower)) * sqrt(fabs(upper)), lower);
    double margin = 0.01 * (upper - lower);
    double at =
        clamp(w->solved ? (w->point[j] + middle) / 2 : middle, lower + margin, upper - margin);
    return w->graph->integer[j] ? clamp(floor(at) + 0.5, lower, upper - 0.5) : at;
}
