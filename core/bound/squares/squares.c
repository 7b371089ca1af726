/* The bound for least squares. Over a box of the shapes, each residual is enclosed as a linear
 * function of the amplitudes, whatever their ranges, with an error that is quadratic in the box's
 * width and in proportion to the amplitudes. So only the shapes need be split. */
#include "bound/bounder.h"
#include "bound/squares/dual.h"
#include "bound/squares/relaxed.h"
#include "model/range.h"

#include <stdlib.h>

enum {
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
} squares_bounder;

typedef struct {
    arena memory;
    const model *m;
    interrupt stop;
    design d;
    relaxed r;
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
                ? w->d.radius[j] / (w->m->upper[at] - w->m->lower[at])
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

static node_verdict visit_box(void *space, node_visit *visit) {
    workspace *w = space;
    design *d = &w->d;
    const basis *b = d->b;
    double most = basis_squares(b, visit->cutoff), *amplitudes = visit->memo;
    w->work += b->steps.cost / 2 + b->count * (int64_t)(10 * d->width + 2 * w->r.n);
    if (misses_a_row(w->m, visit) || !design_enclose(d, visit->lower, visit->upper))
        return NODE_EMPTY;
    visit->used_cutoff |= most < HUGE_VAL;
    bool has_room = most > 0 && design_narrow(d, most);
    double lost = has_room ? design_lost_squares(d) : 0;
    most = nudge_up(most - lost);
    double least = has_room && most > 0 ? minimise(w, amplitudes, most) : HUGE_VAL;
    if (least >= most) {
        visit->bound = greater(visit->cutoff, visit->bound);
        return NODE_BY_QP;
    }
    visit->bound = greater(basis_objective(b, nudge_down(least + lost)), visit->bound);
    for (int j = 0; j < b->shape_count; j++)
        w->point[b->shapes[j]] = clamp(d->centre[j] + d->radius[j] * w->r.z[j],
                                       visit->lower[b->shapes[j]], visit->upper[b->shapes[j]]);
    for (int k = 1; k < b->term_count; k++)
        w->point[b->amplitudes[k]] = amplitudes[k] =
            clamp(relaxed_amplitude(&w->r, k), d->amplitudes[k].lower, d->amplitudes[k].upper);
    if (visit->depth > DEEPEST) /* as at a pole, where no split helps */
        return NODE_AT_PRECISION;
    choose_split(w, visit, most);
    dual_narrow(d, w->r.y, amplitudes, least, most, w->spare);
    for (int k = 1; k < b->term_count; k++) {
        int j = b->amplitudes[k];
        if (j == visit->split)
            continue;
        visit->lower[j] = d->amplitudes[k].lower;
        visit->upper[j] = d->amplitudes[k].upper;
    }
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
    design_init(&w->d, &self->b, &w->memory);
    relaxed_init(&w->r, &w->d, &w->memory);
    w->spare = ARENA_NEW(&w->memory, double, self->b.count);
    w->point = ARENA_NEW(&w->memory, double, self->m->width);
    if (!w->memory.failed)
        return w;
    free_workspace(w);
    return NULL;
}

static int64_t work_done(const void *space) {
    return ((const workspace *)space)->work;
}

static void free_bounder(bounder *base) {
    basis_free(&((squares_bounder *)base)->b);
    free(base);
}

bounder *squares_bounder_create(const model *m, interrupt stop) {
    squares_bounder *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->m = m;
    self->base = (bounder){.width = m->n,
                           .lower = m->lower,
                           .upper = m->upper,
                           .memo_bytes = MOST_TERMS * sizeof(double),
                           .dive = DIVE,
                           .create_workspace = create_workspace,
                           .free_workspace = free_workspace,
                           .visit = visit_box,
                           .work = work_done,
                           .free = free_bounder};
    if (basis_init(&self->b, m, stop))
        return &self->base;
    free_bounder(&self->base);
    return NULL;
}
