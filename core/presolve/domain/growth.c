/* Far out, write the unbounded variables as x = t y, with t >= T and y on a face of the unit cube.
 * Over a box of y, every quantity lies in c t^p for an interval c and an order p. Orders add in
 * products; in a sum the highest stays, and a lower one q joins it as c [0, T^(q - p)]. An
 * exponential is beyond any order, and a logarithm below any. Faces are halved until some
 * constraint, or the ceiling, rules out each part. Each variable is first tried alone. */
#include "presolve/domain/growth.h"

#include "model/range.h"

enum { MOST_BOXES = 400, DEEPEST = 24, REACHES = 4, MOST_WORK = 200000 };

static const int reach_exponents[REACHES] = {4, 8, 16, 28};
static const double exp_order = 12, log_order = 0.125;

/* Within factor * t^order. */
typedef struct {
    interval factor;
    double order;
} growth;

typedef struct {
    const model *m;
    const box *region;
    double ceiling, reach; /* reach is T */
    growth *at;            /* by coordinate */
    growth *terms;         /* of the sum last listed */
    int term_count, boxes_left;
    int64_t work;
    interrupt stop;
} grower;

static const growth unknown = {{-HUGE_VAL, HUGE_VAL}, 0};

static growth steady(double value) {
    return (growth){interval_outward(value, value), 0};
}

/* Of t^order for all t >= T. */
static interval span_of(const grower *g, double order) {
    if (order == 0)
        return (interval){1, 1};
    return unary_enclose((unary){RATIOD_POWER, order}, 0, (interval){g->reach, HUGE_VAL});
}

static interval factor_at(const grower *g, growth a, double order) {
    return a.order == order ? a.factor : interval_product(a.factor, span_of(g, a.order - order));
}

static bool is_zero(growth a) {
    return a.factor.lower == 0 && a.factor.upper == 0;
}

static growth plus(const grower *g, growth a, growth b) {
    double order = is_zero(a) ? b.order : is_zero(b) ? a.order : greater(a.order, b.order);
    return (growth){interval_plus(factor_at(g, a, order), factor_at(g, b, order)), order};
}

static growth times(growth a, growth b, double weight) {
    return (growth){interval_scale(interval_product(a.factor, b.factor), weight),
                    a.order + b.order};
}

static growth squared(growth a, double weight) {
    return (growth){interval_scale(interval_square(a.factor), weight), 2 * a.order};
}

static growth affine_growth(const grower *g, const affine *f) {
    growth total = steady(f->constant);
    for (int k = 0; k < f->count; k++)
        total = plus(g, total, times(g->at[f->index[k]], steady(1), f->value[k]));
    return total;
}

static int count_terms(const quadratic *f) {
    return 1 + f->linear.count + f->entry_count + f->product_count;
}

static growth term_growth(const grower *g, const quadratic *f, int k) {
    if (k-- == 0)
        return steady(f->linear.constant);
    if (k < f->linear.count)
        return times(g->at[f->linear.index[k]], steady(1), f->linear.value[k]);
    k -= f->linear.count;
    if (k < f->entry_count)
        return f->rows[k] == f->cols[k] ? squared(g->at[f->rows[k]], f->values[k])
                                        : times(g->at[f->rows[k]], g->at[f->cols[k]], f->values[k]);
    const product *p = &f->products[k - f->entry_count];
    growth left = affine_growth(g, &p->left);
    return product_is_square(p) ? squared(left, p->weight)
                                : times(left, affine_growth(g, &p->right), p->weight);
}

static growth quadratic_growth(grower *g, const quadratic *f) {
    growth total = steady(0);
    for (int k = 0; k < count_terms(f); k++)
        total = plus(g, total, term_growth(g, f, k));
    g->work += count_terms(f);
    return total;
}

static growth ratio_growth(grower *g, const ratio *r) {
    growth top = quadratic_growth(g, &r->numerator), bottom = quadratic_growth(g, &r->denominator);
    return (growth){interval_quotient(top.factor, bottom.factor), top.order - bottom.order};
}

static growth sum_growth(grower *g, const ratio_sum *sum) {
    growth total = quadratic_growth(g, &sum->polynomial);
    for (int i = 0; i < sum->count; i++)
        total = plus(g, total, ratio_growth(g, &sum->ratios[i]));
    return total;
}

/* For u >= least * t^p with p > 0, exp(u) >= K t^q, where K is the least of exp(u) / t^q: at T if
 * least * p * T^p >= q. Gives K, or 0. */
static double exp_factor(const grower *g, double least, double order) {
    double start = nudge_down(least * span_of(g, order).lower);
    if (!(start * order > 2 * exp_order))
        return 0;
    double value =
        unary_enclose((unary){RATIOD_EXP, 0}, 0, (interval){lesser(start, 600), 600}).lower;
    return nudge_down(
        value *
        unary_enclose((unary){RATIOD_POWER, -exp_order}, 0, (interval){g->reach, g->reach}).lower);
}

static growth transcendental_growth(const grower *g, unary f, growth u) {
    growth plain = {unary_enclose(f, 0, factor_at(g, u, 0)), 0};
    if (f.kind == RATIOD_EXP && u.order > 0) {
        double rise = exp_factor(g, u.factor.lower, u.order);
        double fall = exp_factor(g, -u.factor.upper, u.order);
        if (rise > 0 || fall > 0)
            return rise > 0 ? (growth){{rise, HUGE_VAL}, exp_order}
                            : (growth){{0, nudge_up(1 / fall)}, -exp_order};
    }
    if (f.kind != RATIOD_LOG || u.order == 0)
        return plain;
    /* log(c t^p) = log c + p log t, and 0 <= log t <= t^q / (q e). */
    growth of_t = {interval_scale((interval){0, 0.37 / log_order}, u.order), log_order};
    return plus(g, (growth){unary_enclose(f, 0, u.factor), 0}, of_t);
}

static growth definition_growth(grower *g, const model_definition *d) {
    growth u = sum_growth(g, d->arguments);
    for (int a = 1; a < d->count; a++) {
        growth next = sum_growth(g, &d->arguments[a]);
        double order = greater(u.order, next.order);
        interval first = factor_at(g, u, order), second = factor_at(g, next, order);
        double (*pick)(double, double) = d->function.kind == RATIOD_MAX ? greater : lesser;
        u = (growth){{pick(first.lower, second.lower), pick(first.upper, second.upper)}, order};
    }
    if (!function_is_unary(d->function.kind))
        return u;
    double degree = unary_degree(d->function);
    growth made = isnan(degree)
                      ? transcendental_growth(g, d->function, u)
                      : (growth){unary_enclose(d->function, 0, u.factor), u.order * degree};
    return made.factor.lower <= made.factor.upper ? made : unknown;
}

/* Whether the listed terms total more than zero. Any order may be the one that shows it, since a
 * term that is never negative also counts at a lower order. */
static bool total_is_positive(grower *g) {
    for (int lead = 0; lead < g->term_count; lead++) {
        bool repeated = !(g->terms[lead].factor.lower > 0);
        for (int k = 0; k < lead && !repeated; k++)
            repeated = g->terms[k].order == g->terms[lead].order && g->terms[k].factor.lower > 0;
        interval_sum total = {0};
        for (int k = 0; k < g->term_count && !repeated; k++)
            interval_add(&total, factor_at(g, g->terms[k], g->terms[lead].order));
        g->work += total.count;
        if (!repeated && interval_total(&total).lower > 0)
            return true;
    }
    return false;
}

/* Whether sign * (sum - side) > 0 throughout. */
static bool passes_side(grower *g, const ratio_sum *sum, double sign, double side) {
    if (!isfinite(side))
        return false;
    g->term_count = 0;
    g->terms[g->term_count++] = steady(-side);
    for (int k = 0; k < count_terms(&sum->polynomial); k++)
        g->terms[g->term_count++] = term_growth(g, &sum->polynomial, k);
    for (int i = 0; i < sum->count; i++)
        g->terms[g->term_count++] = ratio_growth(g, &sum->ratios[i]);
    for (int k = 0; k < g->term_count && sign < 0; k++)
        g->terms[k].factor = interval_negated(g->terms[k].factor);
    g->work += g->term_count;
    return total_is_positive(g);
}

static bool breaks(grower *g, const ratio_sum *sum) {
    return passes_side(g, sum, 1, sum->upper) || passes_side(g, sum, -1, sum->lower);
}

static bool is_ruled_out(grower *g) {
    const model *m = g->m;
    if (interrupted(&g->stop))
        return false;
    for (int k = 0; k < m->definition_count; k++) {
        interval known = box_side(g->region, m->n + k);
        growth own = definition_growth(g, &m->definitions[k]);
        if (interval_is_empty(interval_meet(factor_at(g, own, 0), known)))
            return true;
        g->at[m->n + k] = own.order >= 0 && interval_is_finite(known) ? (growth){known, 0} : own;
    }
    bool out = passes_side(g, &m->objective, 1, g->ceiling);
    for (int c = 0; c < m->constraint_count && !out; c++)
        out = breaks(g, &m->constraints[c]);
    for (const linear_row *row = m->rows; row < m->rows + m->row_count && !out; row++)
        out = breaks(
            g, &(ratio_sum){.polynomial.linear = row->f, .lower = row->lower, .upper = row->upper});
    return out;
}

static bool all_ruled_out(grower *g, int depth) {
    if (is_ruled_out(g))
        return true;
    int widest = -1;
    double width = 0;
    for (int j = 0; j < g->m->n; j++)
        if (g->at[j].order == 1 && g->at[j].factor.upper - g->at[j].factor.lower > width) {
            width = g->at[j].factor.upper - g->at[j].factor.lower;
            widest = j;
        }
    if (widest < 0 || depth == DEEPEST || --g->boxes_left < 0 || g->work > MOST_WORK)
        return false;
    interval *side = &g->at[widest].factor, whole = *side;
    double middle = (whole.lower + whole.upper) / 2;
    side->upper = middle;
    bool out = all_ruled_out(g, depth + 1);
    *side = (interval){middle, whole.upper};
    out = out && all_ruled_out(g, depth + 1);
    *side = whole;
    return out;
}

/* If all the variables can go far out together, as a schedule's can, no halving will help. */
static bool corner_ruled_out(grower *g) {
    for (int j = 0; j < g->m->n; j++) {
        interval side = box_side(g->region, j);
        double way = isinf(side.upper) ? 1 : -1;
        g->at[j] = interval_is_finite(side) ? (growth){side, 0} : (growth){{way, way}, 1};
    }
    return is_ruled_out(g);
}

/* T is beyond every finite end, so only an infinite one can be on a face. */
static bool faces_ruled_out(grower *g) {
    if (!corner_ruled_out(g))
        return false;
    for (int j = 0; j < g->m->n; j++) {
        interval side = box_side(g->region, j);
        interval direction = {greater(lesser(side.lower, 0) / g->reach, -1),
                              lesser(greater(side.upper, 0) / g->reach, 1)};
        g->at[j] = interval_is_finite(side) ? (growth){side, 0} : (growth){direction, 1};
    }
    g->boxes_left = MOST_BOXES;
    bool out = true;
    for (int end = 0; end < 2 * g->m->n && out; end++) {
        int j = end / 2;
        if (isfinite(end % 2 ? g->region->upper[j] : g->region->lower[j]))
            continue;
        interval whole = g->at[j].factor;
        g->at[j].factor = end % 2 ? (interval){1, 1} : (interval){-1, -1};
        out = g->work <= MOST_WORK && all_ruled_out(g, 0);
        g->at[j].factor = whole;
    }
    return out;
}

static int most_terms(const model *m) {
    int most = m->n + 2;
    sum_cursor cursor = {0};
    for (const ratio_sum *sum; (sum = model_next_sum(m, &cursor));)
        if (count_terms(&sum->polynomial) + sum->count >= most)
            most = count_terms(&sum->polynomial) + sum->count + 1;
    return most;
}

/* With t = |x[j]| alone, and every other variable anywhere in its range. */
static bool end_ruled_out(grower *g, int j, double direction) {
    for (int k = 0; k < g->m->n; k++)
        g->at[k] = (growth){box_side(g->region, k), 0};
    g->at[j] = (growth){{direction, direction}, 1};
    g->work += g->m->n;
    return is_ruled_out(g);
}

static double reach_beyond(double size, int step) {
    return ldexp(power_of_two_above(greater(size, 1)), reach_exponents[step]);
}

static double finite_end_size(interval side) {
    return greater(isinf(side.lower) ? 0 : fabs(side.lower),
                   isinf(side.upper) ? 0 : fabs(side.upper));
}

static void close_single_ends(grower *g, box *b) {
    for (int end = 0; end < 2 * g->m->n && g->work <= MOST_WORK / 2; end++) {
        int j = end / 2;
        double *bound = end % 2 ? &b->upper[j] : &b->lower[j], direction = end % 2 ? 1 : -1;
        for (int step = 0; step < REACHES && isinf(*bound); step++) {
            g->reach = reach_beyond(finite_end_size(box_side(b, j)), step);
            *bound = end_ruled_out(g, j, direction) ? direction * g->reach : *bound;
        }
    }
}

static void close_all_ends(grower *g, box *b) {
    double size = 0;
    for (int j = 0; j < g->m->n; j++)
        if (!interval_is_finite(box_side(b, j)))
            size = greater(size, finite_end_size(box_side(b, j)));
    bool closed = false;
    for (int step = 0; step < REACHES && !closed; step++) {
        g->reach = reach_beyond(size, step);
        closed = faces_ruled_out(g);
    }
    for (int j = 0; j < g->m->n && closed; j++)
        if (!interval_is_finite(box_side(b, j)))
            box_narrow(b, j, (interval){-g->reach, g->reach});
}

bool growth_close(const model *m, double ceiling, box *b, interrupt stop) {
    arena memory = {0};
    grower g = {.m = m,
                .region = b,
                .stop = stop,
                .ceiling = ceiling,
                .at = ARENA_NEW(&memory, growth, m->width),
                .terms = ARENA_NEW(&memory, growth, most_terms(m))};
    bool enough_memory = g.at && g.terms;
    if (enough_memory) {
        close_single_ends(&g, b);
        close_all_ends(&g, b);
    }
    arena_free(&memory);
    return enough_memory;
}
