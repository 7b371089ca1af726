/* The bound for least squares. Over a box of the shapes, each residual is enclosed as a linear
 * function of the amplitudes, whatever their ranges, with an error that is quadratic in the box's
 * width and in proportion to the amplitudes. So only the shapes need be split.
 *
 * Far from the best point, where a box may have infinite ends, a node is first bounded by its
 * outline. */
#include "bound/bounder.h"
#include "bound/squares/amplitudes.h"
#include "bound/squares/dual.h"
#include "bound/squares/outline.h"
#include "bound/squares/relaxed.h"
#include "bound/squares/symmetry.h"
#include "model/range.h"

#include <stdlib.h>

enum {
    MOST_SIDES = MOST_SHAPES + MOST_TERMS + MOST_GAUGES,
    DIVE = 16,
    DEEPEST = 200,
    MOST_STEPS = 20,
    STEPS_FOR_A_GUESS = 4,
    LEVELS_BETWEEN_OFFERS = 8
};

typedef struct {
    bounder base;
    const model *m;
    basis b;
    bool has_outline;
    patterns all;
    symmetry swaps;
    double lower[MOST_SIDES], upper[MOST_SIDES];
} squares_bounder;

typedef struct {
    double amplitudes[MOST_TERMS];
    bool is_near; /* slopes have proved better than the outline */
} node_memo;

typedef struct {
    arena memory;
    const model *m;
    interrupt stop;
    design d;
    relaxed r;
    outline far;
    const symmetry *swaps;
    bool is_open, has_outline, has_given_up;
    double *spare, *point;
    int64_t work;
} workspace;

bool squares_bounder_suits(const model *m) {
    int squares = 0;
    sum_cursor cursor = {0};
    for (const ratio_sum *sum; (sum = model_next_sum(m, &cursor));) {
        for (int k = 0; k < sum->polynomial.product_count; k++)
            squares += product_is_square(&sum->polynomial.products[k]);
        for (int k = 0; k < sum->count; k++)
            squares += sum->ratios[k].denominator.product_count == 1 &&
                       product_is_square(sum->ratios[k].denominator.products);
        for (int k = 0; k < sum->polynomial.entry_count; k++)
            squares += sum->polynomial.rows[k] == sum->polynomial.cols[k];
    }
    for (int k = 0; k < m->definition_count; k++)
        squares += unary_exponent(m->definitions[k].function) == 2;
    return m->integer_count == 0 && m->definition_count + m->objective.count > 0 &&
           m->n < MOST_SHAPES + MOST_TERMS && squares > m->n;
}

static bool misses_a_row(const model *m, const node_visit *visit) {
    for (const linear_row *row = m->rows; row != m->rows + m->row_count; row++) {
        interval range = affine_range(&row->f, visit->lower, visit->upper);
        if (range.lower > nudge_up(row->upper) || range.upper < nudge_down(row->lower))
            return true;
    }
    return false;
}

/* A node that cannot be closed needs only a rough bound. */
static double minimise(workspace *w, const double *amplitudes, double most) {
    relaxed *r = &w->r;
    double bound = 0;
    relaxed_start(r, amplitudes);
    for (int steps = 1; steps <= MOST_STEPS && r->squares > 0 && !interrupted(&w->stop); steps++) {
        bool gains = relaxed_step(r);
        bound = greater(dual_bound(&w->d, r->y), bound);
        w->work += w->d.b->count * (int64_t)(r->n * (r->n + 6) + 2 * w->d.width) / 2 +
                   4 * (int64_t)r->n * r->n * r->n;
        if (!gains || bound >= most ||
            (r->squares < most &&
             (steps >= STEPS_FOR_A_GUESS || most - bound < 1.2 * (most - r->squares))))
            break;
    }
    return bound;
}

/* Shares an error among the shapes: by their parts in it if those are known, and else by width. */
static void blame_shapes(const workspace *w, int function, double amount, double *blame) {
    const basis *b = w->d.b;
    const enclosure *own = &w->d.pass.of[function];
    bool is_known = own->wobble > 0.1 * own->slack && isfinite(own->wobble);
    double parts[MOST_SHAPES], total = 0;
    for (int j = 0; j < b->shape_count; j++) {
        int at = b->shapes[j];
        total += parts[j] =
            is_known ? fabs(((const double *)own->low)[j]) + fabs(((const double *)own->high)[j])
            : b->uses[function] >> j & 1 && w->d.radius[j] > 0
                ? w->d.radius[j] / (w->is_open ? fabs(w->d.centre[j]) + w->d.radius[j]
                                               : w->m->upper[at] - w->m->lower[at])
                : 0;
    }
    for (int j = 0; j < b->shape_count && total > 0; j++)
        blame[b->shapes[j]] += amount * parts[j] / total;
}

/* By how much each error, and each false product, lowered the sum. */
static void find_blame(const workspace *w, double most, double *blame) {
    const design *d = &w->d;
    const basis *b = d->b;
    const relaxed *r = &w->r;
    double pulls[MOST_TERMS * MOST_SHAPES] = {0}, usual = lesser(most, 1e100) / b->count;
    for (int i = 0; i < b->count; i++) {
        double used = lesser(fabs(r->middle[i]), r->error[i]);
        double gain = used * (fabs(r->middle[i]) + fabs(r->y[i])) +
                      1e-3 * lesser(r->error[i] * sqrt(usual), usual);
        /* A spike can hide one residual of any size, however its box is split. */
        double rate = lesser(gain, sqrt(0.1 * gain * usual * b->count)) / (r->error[i] + 1e-150);
        for (int k = 0; k < b->term_count; k++) {
            int function = b->functions[i * b->term_count + k];
            double error = rate * design_row(d, i)[(k + 1) * d->block - 1];
            double size = fabs(relaxed_amplitude(r, k)), excess = relaxed_size(r, k) - size;
            if (function != NO_STEP)
                blame_shapes(w, function, d->is_lost[i] ? usual : error * size, blame);
            if (k > 0 && d->amplitudes[k].lower < 0 && d->amplitudes[k].upper > 0)
                blame[b->amplitudes[k]] += error * excess;
        }
        for (int p = 0; p < r->pair_count; p++)
            pulls[p] +=
                r->y[i] * design_row(d, i)[r->pairs[p].term * d->block + 1 + r->pairs[p].shape];
    }
    for (int p = 0; p < r->pair_count; p++)
        blame[b->shapes[r->pairs[p].shape]] += 2 * fabs(pulls[p] * relaxed_miss(r, p));
}

static void choose_split(workspace *w, node_visit *visit, double most) {
    const basis *b = w->d.b;
    double blame[MOST_SHAPES + MOST_TERMS] = {0}, worst = 0;
    find_blame(w, most, blame);
    for (int j = 0; j < w->m->n; j++) {
        double lower = visit->lower[j], upper = visit->upper[j], at = lower / 2 + upper / 2;
        at = w->is_open ? middle_by_size((interval){lower, upper}) : at;
        for (int k = 1; k < b->term_count; k++)
            at = b->amplitudes[k] == j ? 0 : at;
        if (blame[j] > worst && lower < at && at < upper) {
            worst = blame[j];
            visit->split = j;
            visit->split_at = at;
            visit->upper_first = w->point[j] > at;
        }
    }
}

/* A bound on the design's sum, or INFINITY if that is at least `most`. Negative if the amplitudes
 * stay infinite. `lost` gets the part from residuals that have no rows. */
static double bound_design(workspace *w, const double *amplitudes, double most, double *lost) {
    design *d = &w->d;
    w->work += d->b->count * (int64_t)(10 * d->width + 2 * w->r.n);
    amplitudes_left left = most > 0 ? amplitudes_enclose(d, most, w->spare) : LEFT_NONE;
    if (left != LEFT_FINITE)
        return left == LEFT_NONE ? HUGE_VAL : -1;
    *lost = design_lost_squares(d);
    most = nudge_up(most - *lost);
    double least = most > 0 ? minimise(w, amplitudes, most) : HUGE_VAL;
    return least >= most ? HUGE_VAL : greater(nudge_down(least + *lost), 0);
}

/* The node's side for a side of the outline's box. */
static int side_of(const basis *b, int side) {
    return side < b->shape_count ? b->shapes[side] : side + b->term_count - 1;
}

static bool enclose_outline(outline *o, double *lower, double *upper) {
    int sides = o->b->shape_count + o->all->gauge_count;
    for (int side = 0; side < sides; side++)
        o->box[side] = (interval){lower[side_of(o->b, side)], upper[side_of(o->b, side)]};
    if (!outline_enclose(o))
        return false;
    for (int side = o->b->shape_count; side < sides; side++) {
        lower[side_of(o->b, side)] = o->box[side].lower;
        upper[side_of(o->b, side)] = o->box[side].upper;
    }
    return true;
}

static double bound_outline(workspace *w, const node_visit *visit, double most) {
    static const double none[MOST_TERMS];
    double least = 0, lost = 0;
    for (int by_changes = 0; by_changes <= (w->far.all->baseline > 0) && least < HUGE_VAL;
         by_changes++) {
        design_set_amplitudes(&w->d, visit->lower, visit->upper);
        if (outline_fill(&w->far, by_changes, &w->d))
            least = greater(bound_design(w, none, most, &lost), least);
    }
    return least;
}

static void split_outline(workspace *w, node_visit *visit) {
    int side = outline_choose_split(&w->far, &visit->split_at);
    visit->split = side < 0 ? -1 : side_of(w->d.b, side);
    visit->upper_first = false;
    for (int j = 0; j < w->m->n; j++)
        w->point[j] = clamp(middle_by_size((interval){visit->lower[j], visit->upper[j]}),
                            visit->lower[j], visit->upper[j]);
}

/* After a bound by slopes. */
static void split_design(workspace *w, node_visit *visit, double least, double most) {
    design *d = &w->d;
    const basis *b = d->b;
    double *amplitudes = ((node_memo *)visit->memo)->amplitudes;
    for (int j = 0; j < b->shape_count; j++)
        w->point[b->shapes[j]] = clamp(d->centre[j] + d->radius[j] * w->r.z[j],
                                       visit->lower[b->shapes[j]], visit->upper[b->shapes[j]]);
    for (int k = 1; k < b->term_count; k++)
        w->point[b->amplitudes[k]] = amplitudes[k] =
            clamp(relaxed_amplitude(&w->r, k), d->amplitudes[k].lower, d->amplitudes[k].upper);
    choose_split(w, visit, most);
    dual_narrow(d, w->r.y, amplitudes, least, most, w->spare);
    for (int k = 1; k < b->term_count; k++) {
        int j = b->amplitudes[k];
        if (j == visit->split)
            continue;
        visit->lower[j] = d->amplitudes[k].lower;
        visit->upper[j] = d->amplitudes[k].upper;
    }
}

static bool has_finite_shapes(const basis *b, const node_visit *visit) {
    for (int j = 0; j < b->shape_count; j++)
        if (!(visit->upper[b->shapes[j]] < 1e50 && visit->lower[b->shapes[j]] > -1e50))
            return false;
    return true;
}

/* Rescaling the terms has then little to offer. */
static bool has_steady_amplitudes(const design *d) {
    for (int k = 1; k < d->b->term_count; k++)
        if (!(sizes_of(d->amplitudes[k]).upper < 16 * sizes_of(d->amplitudes[k]).lower))
            return false;
    return true;
}

/* Once an open model has a node that no split helps, the rest is not worth proving. */
static node_verdict visit_box(void *space, node_visit *visit) {
    workspace *w = space;
    const basis *b = w->d.b;
    double most = basis_squares(b, visit->cutoff), far = -1, near = -1, lost = 0;
    node_memo *memo = visit->memo;
    bool outlines = w->has_outline && !memo->is_near;
    if (w->has_given_up)
        return NODE_AT_PRECISION;
    if (misses_a_row(w->m, visit) || symmetry_discards(w->swaps, visit->lower, visit->upper))
        return NODE_EMPTY;
    if (outlines && !enclose_outline(&w->far, visit->lower, visit->upper))
        return interrupted(&w->stop) ? NODE_OPEN : NODE_EMPTY;
    visit->used_cutoff |= most < HUGE_VAL;
    if (outlines)
        far = bound_outline(w, visit, most);
    if (far < HUGE_VAL && !interrupted(&w->stop) && (!w->is_open || has_finite_shapes(b, visit))) {
        w->work += b->steps.cost / 2;
        design_set_amplitudes(&w->d, visit->lower, visit->upper);
        if (!design_enclose(&w->d, visit->lower, visit->upper))
            return NODE_EMPTY;
        near = bound_design(w, memo->amplitudes, most, &lost);
    }
    double least = greater(greater(near, far), 0);
    visit->bound =
        greater(least < HUGE_VAL ? basis_objective(b, least) : visit->cutoff, visit->bound);
    if (least == HUGE_VAL)
        return NODE_BY_QP;
    if (interrupted(&w->stop))
        return NODE_OPEN;
    memo->is_near =
        near > far || (!w->is_open && near >= 0 && near == far && has_steady_amplitudes(&w->d));
    if (memo->is_near)
        split_design(w, visit, near - lost, nudge_up(most - lost));
    else if (outlines)
        split_outline(w, visit);
    w->has_given_up = w->is_open && (visit->split < 0 || visit->depth > DEEPEST);
    if (visit->depth > DEEPEST || !(memo->is_near || outlines)) /* as at a pole */
        return NODE_AT_PRECISION;
    if (visit->depth % LEVELS_BETWEEN_OFFERS == 0)
        visit->offer(visit, w->point);
    return NODE_OPEN;
}

static void free_workspace(void *space) {
    arena_free(&((workspace *)space)->memory);
    free(space);
}

static void *create_workspace(const bounder *base, interrupt stop) {
    const squares_bounder *self = (const squares_bounder *)base;
    workspace *w = calloc(1, sizeof *w);
    if (!w)
        return NULL;
    w->m = self->m;
    w->stop = stop;
    w->swaps = &self->swaps;
    design_init(&w->d, &self->b, &w->memory);
    relaxed_init(&w->r, &w->d, &w->memory);
    w->is_open = model_is_open(self->m);
    w->has_outline = self->has_outline;
    if (w->has_outline)
        outline_init(&w->far, &self->b, &self->all, stop, &w->memory);
    w->spare = ARENA_NEW(&w->memory, double, 2 * self->b.count);
    w->point = ARENA_NEW(&w->memory, double, self->m->width);
    if (!w->memory.failed)
        return w;
    free_workspace(w);
    return NULL;
}

static int64_t work_done(const void *space) {
    const workspace *w = space;
    return w->work + w->far.work;
}

static void lift_gauges(const bounder *base, double *point) {
    const squares_bounder *self = (const squares_bounder *)base;
    double lower[MOST_SIDES], upper[MOST_SIDES];
    arena memory = {0};
    outline o;
    for (int j = 0; j < base->width; j++) {
        bool is_given = j < self->m->n && isfinite(point[j]);
        lower[j] = is_given ? point[j] : self->lower[j];
        upper[j] = is_given ? point[j] : self->upper[j];
    }
    outline_init(&o, &self->b, &self->all, (interrupt){0}, &memory);
    if (!memory.failed)
        enclose_outline(&o, lower, upper);
    for (int j = self->m->n; j < base->width; j++)
        point[j] = clamp(0, lower[j], upper[j]);
    arena_free(&memory);
}

static bool settle_terms(const bounder *base, double *point) {
    symmetry_settle(&((const squares_bounder *)base)->swaps, point);
    return true;
}

/* In a finite box, it takes an exponential for a term's size to swamp its slopes. With more shapes,
 * choosing the splits costs more than it saves. */
static bool gains_by_outline(const basis *b) {
    for (int number = 0; number < b->steps.count && b->shape_count <= 2; number++)
        if (step_is_exp(&b->steps.steps[number]))
            return true;
    return false;
}

static bool add_outline(squares_bounder *self, interrupt stop) {
    if (!patterns_init(&self->all, &self->b, stop))
        return false;
    for (int k = 0; k < self->all.gauge_count; k++) {
        self->lower[self->base.width] = self->all.gauges[k].kind == GAUGE_SLOPE ? -HUGE_VAL : 0;
        self->upper[self->base.width++] = HUGE_VAL;
    }
    self->base.lift = lift_gauges;
    return true;
}

static void free_bounder(bounder *base) {
    patterns_free(&((squares_bounder *)base)->all);
    basis_free(&((squares_bounder *)base)->b);
    free(base);
}

bounder *squares_bounder_create(const model *m, interrupt stop) {
    squares_bounder *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->m = m;
    self->base = (bounder){.width = m->n,
                           .lower = self->lower,
                           .upper = self->upper,
                           .memo_bytes = sizeof(node_memo),
                           .dive = DIVE,
                           .create_workspace = create_workspace,
                           .free_workspace = free_workspace,
                           .visit = visit_box,
                           .work = work_done,
                           .free = free_bounder};
    bool suits = basis_init(&self->b, m, stop);
    for (int j = 0; j < m->n && suits; j++) {
        self->lower[j] = m->lower[j];
        self->upper[j] = m->upper[j];
    }
    if (suits)
        symmetry_init(&self->swaps, &self->b, m, stop);
    self->base.settle = self->swaps.count > 0 ? settle_terms : NULL;
    self->has_outline =
        suits && (model_is_open(m) || gains_by_outline(&self->b)) && add_outline(self, stop);
    if (suits && (self->has_outline || !model_is_open(m)))
        return &self->base;
    free_bounder(&self->base);
    return NULL;
}
