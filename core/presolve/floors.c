/* Intervals settle most denominators. The rest try their exact sign, an LP if they are linear or
 * one product, and their least step if they are whole multiples of one. */
#include "presolve/floors.h"

#include "model/cross_multiply.h"
#include "model/range.h"
#include "model/sizes.h"
#include "presolve/domain/far_field.h"
#include "presolve/domain/polytope.h"
#include "presolve/rewrite/lattice.h"
#include "presolve/rewrite/sign.h"

static void negate(quadratic *f) {
    f->linear.constant = -f->linear.constant;
    for (int k = 0; k < f->linear.count; k++)
        ((double *)f->linear.value)[k] *= -1;
    for (int k = 0; k < f->entry_count; k++)
        ((double *)f->values)[k] *= -1;
    for (int k = 0; k < f->product_count; k++)
        ((product *)f->products)[k].weight *= -1;
}

void ratio_flip(ratio *r) {
    negate(&r->numerator);
    negate(&r->denominator);
}

bool ratio_settle(ratio *r, interval denominator) {
    if (!(denominator.lower > 0 || (denominator.upper < 0 && !r->positive)) ||
        interval_is_empty(denominator))
        return false;
    if (denominator.upper < 0)
        ratio_flip(r);
    r->floor = denominator.upper < 0 ? -denominator.upper : denominator.lower;
    r->positive = true;
    return true;
}

typedef struct {
    sum_cursor sums;
    ratio_sum *sum;
    int next;
} pole_cursor;

static ratio *next_pole(const model *m, pole_cursor *at) {
    for (;;) {
        if (at->sum && at->next < at->sum->count) {
            ratio *r = &at->sum->ratios[at->next++];
            if (r->floor == 0)
                return r;
            continue;
        }
        at->next = 0;
        if (!(at->sum = model_next_sum(m, &at->sums)))
            return NULL;
    }
}

ratio *first_pole(const model *m) {
    return next_pole(m, &(pole_cursor){0});
}

static bool is_in_variables(const model *m, const affine *f) {
    return f->count == 0 || f->index[f->count - 1] < m->n;
}

static bool suits_an_lp(const model *m, const quadratic *f) {
    if (quadratic_is_affine(f))
        return is_in_variables(m, &f->linear);
    return f->entry_count == 0 && f->product_count == 1 && f->linear.count == 0 &&
           is_in_variables(m, &f->products->left) && is_in_variables(m, &f->products->right);
}

static interval range_over_rows(lp *rows, const quadratic *f) {
    if (quadratic_is_affine(f))
        return polytope_range(rows, &f->linear);
    const product *p = f->products;
    interval left = polytope_range(rows, &p->left);
    interval right = product_is_square(p) ? left : polytope_range(rows, &p->right);
    if (!(left.lower <= left.upper && right.lower <= right.upper))
        return WHOLE_LINE;
    return interval_plus(interval_scale(interval_product(left, right), p->weight),
                         (interval){f->linear.constant, f->linear.constant});
}

/* The rows may be those of a copy of the model. */
static void settle_by_lp(const model *m, const model *with_rows, interrupt stop) {
    lp *rows = NULL;
    pole_cursor at = {0};
    for (ratio *r; with_rows->row_count > 0 && (r = next_pole(m, &at)) && !interrupted(&stop);) {
        if (!suits_an_lp(m, &r->denominator))
            continue;
        if (!rows)
            rows = polytope_create(m->n, with_rows->rows, with_rows->row_count,
                                   &(box){.lower = m->lower, .upper = m->upper}, stop);
        if (rows)
            ratio_settle(r, range_over_rows(rows, &r->denominator));
    }
    if (rows)
        lp_free(rows);
}

/* N / D <= c with D >= 0 gives the row N <= c D, which may be what keeps another D from zero. */
static bool settle_by_crossed_rows(const model *m, interrupt stop) {
    model crossed;
    bool built = cross_multiply_view(m, &crossed);
    if (built && crossed.row_count > m->row_count)
        settle_by_lp(m, &crossed, stop);
    model_free(&crossed);
    return built;
}

static int count_poles(const model *m) {
    int count = 0;
    for (pole_cursor at = {0}; next_pole(m, &at);)
        count++;
    return count;
}

/* Gives each pole the floor that `floor_of` finds. No constraint implies such a floor, so a
 * positive denominator gets one. */
static bool add_floors(model *m, double (*floor_of)(const model *, const ratio *, const void *),
                       const void *context) {
    int count = count_poles(m), raised_count = 0;
    ratio **raised = ARENA_NEW(&m->memory, ratio *, count + 1);
    pole_cursor at = {0};
    for (ratio *r; raised && (r = next_pole(m, &at));)
        if ((r->floor = floor_of(m, r, context)) > 0 && r->positive)
            raised[raised_count++] = r;
    if (raised_count == 0 || !model_make_room(m, raised_count))
        return !m->memory.failed;
    for (int k = 0; k < raised_count; k++)
        constrain_to_floor(m, raised[k]);
    return !m->memory.failed;
}

static double least_step(const model *m, const ratio *r, const void *context) {
    (void)context;
    return lattice_floor(m->problem, &r->source->denominator);
}

bool floors_find(model *m, const box *stated, interrupt stop) {
    pole_cursor at = {0};
    for (ratio *r; (r = next_pole(m, &at));)
        ratio_settle(r, quadratic_range(&r->denominator, m->lower, m->upper));
    settle_by_lp(m, m, stop);
    at = (pole_cursor){0};
    for (ratio *r; (r = next_pole(m, &at)) && !interrupted(&stop);) {
        int sign = stated_sign(m->problem, &r->source->denominator, stated->lower, stated->upper);
        if (sign < 0)
            ratio_flip(r);
        r->positive = sign != 0;
    }
    return !first_pole(m) || (settle_by_crossed_rows(m, stop) && add_floors(m, least_step, NULL));
}

bool floors_find_ranges(model *m, interrupt stop) {
    arena memory = {0};
    far_field *far = far_field_create(m->width, &memory);
    pole_cursor at = {0};
    for (ratio *r; far && (r = next_pole(m, &at)) && !interrupted(&stop);)
        r->range = far_ratio_range(far, r, m->lower, m->upper);
    arena_free(&memory);
    return far != NULL;
}

typedef struct {
    double share, *sizes;
} margin;

static double margin_of(const model *m, const ratio *r, const void *context) {
    const margin *wanted = context;
    double size = quadratic_term_size(&r->source->denominator, wanted->sizes);
    return wanted->share *
           lesser(size, interval_size(quadratic_range(&r->denominator, m->lower, m->upper)));
}

bool floors_impose(model *m, double share) {
    margin wanted = {share, ARENA_NEW(&m->memory, double, m->width + 1)};
    if (!wanted.sizes)
        return false;
    coordinate_sizes(m->problem, NULL, wanted.sizes);
    return add_floors(m, margin_of, &wanted);
}
