/* Each term gives way to its tangent plane at the point, with the multiplier that the term had.
 * That is a linear program whose multipliers are nearly optimal, and lp/proof.c bounds it.
 *
 * A plane cannot bound an operand that has no end, but the term's height above it can. Such an
 * operand is pinned at the point for the linear proof. If that leaves it a reduced cost r, the most
 * that moving it can gain, as r^2 / 4w for a square of weight w, is then taken from the bound.
 *
 * A norm's plane is Cauchy and Schwarz's: |a| |v| >= a.v for any v. */
#include "convex/certificate.h"

#include "support/vector.h"

/* In multiples of a column's size at the point and the usual one. */
static const double far_away = 1e3;

/* Rounding is charged over a column's whole range, but can be repaired where that has no end. */
static interval range_used(const certificate *c, int j) {
    interval range = root_range(&c->form->graph, j);
    double far = c->drops_far_ends ? far_away * (fabs(c->point[j]) + c->usual_size) : HUGE_VAL;
    return (interval){range.lower < -far ? -HUGE_VAL : range.lower,
                      range.upper > far ? HUGE_VAL : range.upper};
}

static bool is_open(const certificate *c, int j) {
    return j >= 0 && !interval_is_finite(range_used(c, j));
}

bool certificate_init(certificate *c, const convex_form *form, interrupt stop) {
    const graph *g = &form->graph;
    *c = (certificate){.form = form, .stop = stop, .row_count = g->row_count};
    c->first_plane = ARENA_NEW(&c->memory, int, g->width + 1);
    c->pinned_by = ARENA_NEW(&c->memory, int, g->width + 1);
    for (int j = g->m->n; j < g->width && c->first_plane; j++) {
        c->first_plane[j] = c->row_count;
        c->row_count += is_term(form, j) + column_is_norm(form, j);
    }
    double **vectors[] = {
        &c->pressure,         &c->doubt,         &c->point, &c->lower, &c->upper,
        &c->tangent.gradient, &c->tangent.doubt, &c->value, &c->slope, &c->slope_doubt};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(&c->memory, double, g->width + 1);
    c->index = ARENA_NEW(&c->memory, int, g->width + 1);
    c->y = ARENA_NEW(&c->memory, double, c->row_count + 1);
    return !c->memory.failed;
}

void certificate_free(certificate *c) {
    lp_free(c->program);
    arena_free(&c->memory);
}

/* The columns' sizes are those of the first program that asks. */
static bool load_rows(certificate *c, const convex_program *p) {
    const graph *g = &c->form->graph;
    for (int j = 0; j < g->width; j++)
        c->value[j] = p->place[j] >= 0 ? p->size[p->place[j]] : fabs(c->point[j]);
    c->program = lp_create(c->row_count + 1, g->width, c->value, LP_SPARSE, c->stop);
    for (int i = 0; i < g->row_count && c->program; i++) {
        interval sides = sides_less_constant(&g->rows[i]);
        if (c->form->row_column[i] < 0 || c->form->roles[c->form->row_column[i]] != ROLE_UNUSED)
            lp_set_row(c->program, i, g->rows[i].f.count, g->rows[i].f.index, g->rows[i].f.value,
                       sides.lower, sides.upper);
    }
    return c->program != NULL;
}

/* ---- Functions of one or two columns ---- */

static bool is_square(const graph *g, int j) {
    return !column_has_shape(&g->columns[j]) && g->columns[j].kind != COLUMN_RECIPROCAL;
}

static bool find_line(const graph *g, int j, double at, curve_line *line) {
    const column *c = &g->columns[j];
    perspective own = perspective_of(g, j);
    *line = (curve_line){2 * at, -at * at};
    return is_square(g, j) ? isfinite(line->intercept)
                           : curve_support(&own.shape, root_range(g, c->a), c->curvature, at, line);
}

static double bend_at(const graph *g, int j, double at) {
    curve shape = perspective_of(g, j).shape;
    return fabs(shape.slope * shape.slope *
                unary_derivative(shape.f, 2, shape.slope * at + shape.offset));
}

/* A square's shift is the only constant where there is a bottom, so nothing cancels. */
static void add_curve_plane(certificate *c, const newton *s, int j, double weight) {
    const graph *g = &c->form->graph;
    perspective own = perspective_of(g, j);
    double at = ((own.top >= 0 ? c->point[own.top] : 0) + own.shift) /
                (own.bottom >= 0 ? greater(c->point[own.bottom], 1e-30) : 1);
    curve_line line;
    if (own.top == own.bottom || !find_line(g, j, at, &line))
        return;
    int count = 1, index[3] = {j};
    double value[3] = {1}, level = own.bottom >= 0 ? line.slope * own.shift : line.intercept;
    for (int k = 0; k < 2; k++) {
        index[count] = k == 0 ? own.top : own.bottom;
        value[count] = k == 0 ? -line.slope : -line.intercept;
        count += index[count] >= 0;
    }
    bool below = g->columns[j].curvature > 0;
    lp_set_row(c->program, c->first_plane[j], count, index, value, below ? level : -HUGE_VAL,
               below ? HUGE_VAL : level);
    c->y[c->first_plane[j]] = weight;
    if (own.bottom < 0 && is_open(c, own.top) && s->p->place[own.top] >= 0) {
        double bend = fabs(weight) * bend_at(g, j, at);
        int rival = c->pinned_by[own.top];
        if (bend > s->stiffness[s->p->place[own.top]] &&
            (rival == 0 || (!column_is_norm(c->form, rival) &&
                            bend > fabs(c->y[c->first_plane[rival]]) * bend_at(g, rival, at))))
            c->pinned_by[own.top] = j;
    }
}

/* How far beyond the point a tangent on that side overtakes the point's own, if its slope differs
 * by `turn` or more; or else how far the operand's end is. */
static double reach_aside(const certificate *c, int j, int operand, double side, double turn) {
    const graph *g = &c->form->graph;
    double at = c->point[operand],
           to_end = nudge_up(side > 0 ? g->upper[operand] - at : at - g->lower[operand]);
    double step = greater(2 * turn / bend_at(g, j, at), 1e-7 * fabs(at));
    curve_line own, aside;
    for (int tries = 0; tries < 4 && step < to_end && find_line(g, j, at, &own) &&
                        find_line(g, j, at + side * step, &aside);
         tries++, step *= 30) {
        double rise = side * g->columns[j].curvature * (aside.slope - own.slope);
        double size = fabs(own.intercept) + fabs(aside.intercept) +
                      (fabs(own.slope) + fabs(aside.slope)) * fabs(at);
        if (rise > 1.01 * turn + rounding_share(0) * fabs(own.slope))
            return lesser(
                1.01 *
                    (fabs((own.slope - aside.slope) * at + own.intercept - aside.intercept) +
                     rounding_share(4) * size) /
                    rise,
                to_end);
    }
    return greater(to_end, 0);
}

/* A repair leaves a multiplier at least half its size. */
static double loss_at_pin(const certificate *c, int operand) {
    int j = c->pinned_by[operand];
    double reduced = lp_most_reduced(c->program, operand),
           turn = 2 * reduced / fabs(c->y[c->first_plane[j]]);
    if (is_square(&c->form->graph, j))
        return nudge_up(reduced * turn / 4);
    return nudge_up(reduced * greater(reach_aside(c, j, operand, -1, turn),
                                      reach_aside(c, j, operand, 1, turn)));
}

/* ---- Convex parts and norms ---- */

/* The plane in hand is the first `count` of `index`, with its slopes and their doubts by column. */
static void add_slope(certificate *c, int j, double slope, double doubt) {
    c->index[c->count] = j;
    c->count += c->slope_doubt[j] == 0;
    c->slope[j] += slope;
    c->slope_doubt[j] += doubt + rounding_share(0) * fabs(slope) + DBL_MIN;
}

/* Adds weight * (Q(v) + share * its tangent's rise from v) to the plane, and returns weight * Q(v),
 * rounded up. */
static double add_part(certificate *c, int j, double weight, double share, interval_sum *level) {
    const convex_part *part = &c->form->graph.convex_parts[c->form->graph.columns[j].a];
    form_tangent *t = &c->tangent;
    find_form_tangent(part, c->point, t);
    double rise = 0;
    for (const int *k = part->columns; k != part->columns + part->count; k++) {
        rise += t->gradient[*k] * c->point[*k];
        add_slope(c, *k, weight * share * t->gradient[*k], weight * share * t->doubt[*k]);
    }
    double constant = weight * (t->value - share * rise - t->error);
    interval_add(level, (interval){constant, constant});
    return weight * (t->value + t->error);
}

/* own * column j >= level + the plane in hand * factor. A repair less than doubles its multiplier.
 */
static void set_long_plane(certificate *c, int j, double own, double level, double factor,
                           double multiplier) {
    for (int e = 0; e < c->count; e++) {
        int k = c->index[e];
        c->doubt[k] += 2 * multiplier * factor * c->slope_doubt[k];
        c->value[e] = -factor * c->slope[k];
        c->slope[k] = c->slope_doubt[k] = 0;
    }
    c->index[c->count] = j;
    c->value[c->count] = own;
    lp_set_row(c->program, c->first_plane[j], c->count + 1, c->index, c->value, level, HUGE_VAL);
    c->y[c->first_plane[j]] = multiplier;
    c->count = 0;
}

static void add_part_plane(certificate *c, int j, double weight) {
    interval_sum level = {0};
    add_part(c, j, 1, 1, &level);
    set_long_plane(c, j, 1, interval_total(&level).lower, 1, weight);
}

/* Where the squares exceed the function by `lack`, their root is below this line in the column. */
static curve_line line_above_root(interval range, double lack) {
    if (!(lack > 0))
        return (curve_line){1, 0};
    double lower = greater(range.lower, 0),
           at_lower = nudge_up(lack / (lower + sqrt(lower * lower + lack)));
    if (!(range.upper > 2 * lower && range.upper < 1e100))
        return (curve_line){1, at_lower};
    double at_upper = nudge_up(lack / (range.upper + sqrt(range.upper * range.upper + lack)));
    double fall = greater(nudge_down((at_lower - at_upper) / (range.upper - lower)), 0);
    return (curve_line){nudge_up(1 - fall), nudge_up(at_lower + fall * lower)};
}

/* The norm is at least zero, by as much as any of its roots is off zero. That row's multiplier pays
 * for the reduced costs of those that are pinned there. */
static void pin_open_roots(certificate *c, int j, curve_line above, double multiplier) {
    const square_sum *sum = &c->form->norms[j];
    for (const square *s = sum->squares; s != sum->squares + sum->count && multiplier > 0; s++)
        if (is_open(c, s->root) && c->pinned_by[s->root] == 0 && s->offset == 0 &&
            !isfinite(c->form->lower[s->root]) && !isfinite(c->form->upper[s->root])) {
            c->pinned_by[s->root] = j;
            c->y[c->first_plane[j] + 1] = multiplier;
        }
    lp_set_row(c->program, c->first_plane[j] + 1, 1, &j, &above.slope, -above.intercept, HUGE_VAL);
}

static bool pays_for_its_pins(const certificate *c, int j) {
    const square_sum *sum = &c->form->norms[j];
    double squares = 0;
    for (const square *s = sum->squares; s != sum->squares + sum->count; s++)
        if (s->root >= 0 && c->pinned_by[s->root] == j)
            squares += pow(lp_most_reduced(c->program, s->root) / c->y[c->first_plane[j] + 1], 2) /
                       s->weight;
    return squares < 0.2;
}

static void add_norm_planes(certificate *c, const newton *s, int j, double weight) {
    const square_sum *sum = &c->form->norms[j];
    double squares = greater(sum->constant, 0);
    interval_sum level = {0};
    interval_add(&level, (interval){squares, squares});
    for (const square *q = sum->squares; q != sum->squares + sum->count; q++) {
        if (q->root < 0) {
            squares += add_part(c, -1 - q->root, q->weight, 0.5, &level);
            continue;
        }
        double v = c->point[q->root] + q->offset, constant = q->weight * v * q->offset;
        squares += q->weight * v * v;
        add_slope(c, q->root, q->weight * v, 0);
        interval_add(&level, (interval){constant, constant});
    }
    double length = greater(sqrt(squares) * (1 + rounding_share(sum->count)), 1e-150);
    double used = lesser(length / s->point[s->p->norms[s->p->norm_place[j] - 1].variable], 1);
    curve_line above = line_above_root(root_range(&c->form->graph, j), -sum->constant);
    weight /= above.slope;
    set_long_plane(c, j, above.slope,
                   nudge_down(nudge_down(interval_total(&level).lower / length) - above.intercept),
                   1 / length, weight * used);
    pin_open_roots(c, j, above, weight * (1 - used));
}

/* ---- The whole ---- */

static void press(certificate *c, int row, double multiplier) {
    const graph *g = &c->form->graph;
    const affine *f = &g->rows[row].f;
    c->y[row] = multiplier;
    for (int k = f->count - 1; k >= 0 && f->index[k] >= g->m->n; k--)
        c->pressure[f->index[k]] -= multiplier * f->value[k];
}

/* Leaves in `pressure` what each column's own planes are to answer for. */
static void load_multipliers(certificate *c, const newton *s, const double *weights) {
    const convex_form *form = c->form;
    const graph *g = &form->graph;
    int count = 0;
    for (int k = 0; k < form->output_count; k++) {
        c->pressure[form->outputs[k].column] += weights[k] * form->outputs[k].weight;
        c->doubt[form->outputs[k].column] +=
            rounding_share(0) * fabs(weights[k] * form->outputs[k].weight);
    }
    for (int j = 0; j < g->width; j++) {
        c->index[count] = j;
        c->value[count] = c->pressure[j];
        count += c->pressure[j] != 0;
    }
    lp_set_objective(c->program, count, c->index, c->value);
    for (int i = 0; i < s->p->row_count; i++)
        if (s->p->rows[i].source >= 0)
            press(c, s->p->rows[i].source, s->y[i]);
    for (int j = g->width - 1; j >= g->m->n; j--)
        if (g->columns[j].kind == COLUMN_LINEAR && form->roles[j] == ROLE_INLINE)
            press(c, g->columns[j].a, -c->pressure[j]);
    for (int i = 0; i < s->p->row_count; i++)
        if (s->p->rows[i].source < 0)
            c->pressure[-1 - s->p->rows[i].source] = -s->y[i];
}

static void load_bounds(certificate *c, const double *lower, const double *upper) {
    const graph *g = &c->form->graph;
    for (int j = 0; j < g->width; j++) {
        interval range = range_used(c, j);
        c->lower[j] = lower && j < g->m->n ? greater(lower[j], range.lower) : range.lower;
        c->upper[j] = upper && j < g->m->n ? lesser(upper[j], range.upper) : range.upper;
        if (c->pinned_by[j] > 0)
            c->lower[j] = c->upper[j] = column_is_norm(c->form, c->pinned_by[j]) ? 0 : c->point[j];
    }
    lp_set_bounds(c->program, c->lower, c->upper);
}

static double loss_at_pins(const certificate *c) {
    const graph *g = &c->form->graph;
    double loss = 0;
    for (int j = 0; j < g->width; j++) {
        if (c->pinned_by[j] > 0 && !column_is_norm(c->form, c->pinned_by[j]))
            loss += loss_at_pin(c, j);
        if (column_is_norm(c->form, j) && !pays_for_its_pins(c, j))
            return HUGE_VAL;
    }
    return loss * (1 + rounding_share(g->width));
}

double certificate_prove(certificate *c, const newton *s, const double *weights,
                         const double *lower, const double *upper) {
    c->reduced = NULL;
    c->usual_size = 0;
    const graph *g = &c->form->graph;
    const convex_program *p = s->p;
    for (int j = 0; j < g->width; j++) {
        c->point[j] = p->place[j] >= 0                     ? s->point[p->place[j]]
                      : c->form->roles[j] == ROLE_VARIABLE ? p->fixed[j]
                                                           : 0;
        c->pressure[j] = c->doubt[j] = 0;
        c->pinned_by[j] = 0;
        c->usual_size += j < g->m->n ? fabs(c->point[j]) / g->m->n : 0;
    }
    if (!c->program && !load_rows(c, p))
        return -HUGE_VAL;
    dense_clear(c->row_count, c->y);
    load_multipliers(c, s, weights);
    for (int j = g->m->n; j < g->width; j++) {
        double weight = c->pressure[j];
        if (!is_term(c->form, j) || !(weight * (g->columns[j].convexity == CONVEX ? 1 : -1) > 0))
            continue;
        if (column_is_norm(c->form, j))
            add_norm_planes(c, s, j, weight);
        else if (g->columns[j].kind == COLUMN_CONVEX)
            add_part_plane(c, j, weight);
        else
            add_curve_plane(c, s, j, weight);
    }
    load_bounds(c, lower, upper);
    const lp_solution *proof = lp_prove(c->program, c->y, c->doubt);
    double loss = proof->leak == 0 ? loss_at_pins(c) : HUGE_VAL;
    c->reduced = proof->reduced;
    return loss == 0 ? proof->bound : loss < HUGE_VAL ? nudge_down(proof->bound - loss) : -HUGE_VAL;
}
