#include "bound/paper/relaxation.h"

#include "model/range.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* ---- Envelopes ---- */

/* Each product has a column for either factor and one for itself, so that its planes have three
 * entries and no coefficient is rounded more than once. Columns are scaled to their ranges. */

enum { LEFT, RIGHT, PRODUCT, COLUMNS_EACH };
enum { PLANES = 2, ROWS_EACH = 2 + PLANES };

static int first_column(const envelope *e, int group) {
    return e->m->n + COLUMNS_EACH * group;
}

static int first_row(const envelope *e, int group) {
    return e->m->row_count + ROWS_EACH * group;
}

/* False if out of memory. Free it either way. */
static bool envelope_init(envelope *e, const model *m, int room, arena *memory, interrupt stop) {
    *e = (envelope){.m = m, .room = room};
    int columns = first_column(e, room);
    e->loaded = ARENA_NEW(memory, const product *, room);
    e->lower = ARENA_NEW(memory, double, columns);
    e->upper = ARENA_NEW(memory, double, columns);
    e->cost = ARENA_NEW(memory, double, columns);
    e->index = ARENA_NEW(memory, int, columns);
    e->value = ARENA_NEW(memory, double, columns);
    if (!memory->failed)
        e->program = lp_create(first_row(e, room), columns, NULL, LP_GLPK, stop);
    for (int i = 0; e->program && i < m->row_count; i++) {
        const linear_row *row = &m->rows[i];
        lp_set_row(e->program, i, row->f.count, row->f.index, row->f.value, row->lower, row->upper);
    }
    return e->program != NULL;
}

static void envelope_free(envelope *e) {
    lp_free(e->program);
}

/* What a factor is divided by to be of order 1, whatever the box. */
static double unit_of(const affine *f) {
    double largest = fabs(f->constant);
    for (int k = 0; k < f->count; k++)
        largest = greater(largest, fabs(f->value[k]));
    return power_of_two_above(largest);
}

static void define_factor(envelope *e, int row, int column, const affine *f) {
    for (int k = 0; k < f->count; k++) {
        e->index[k] = f->index[k];
        e->value[k] = f->value[k];
    }
    e->index[f->count] = column;
    e->value[f->count] = -unit_of(f);
    lp_set_row(e->program, row, f->count + 1, e->index, e->value, -f->constant, -f->constant);
}

static void set_column(envelope *e, int column, interval range, double cost) {
    e->lower[column] = range.lower;
    e->upper[column] = range.upper;
    e->cost[column] = cost;
}

/* Only the two planes on the side towards which the weight pushes the product. */
static void load_product(envelope *e, int group, const product *p, factor_ranges ranges,
                         double weight) {
    assert(group < e->room);
    int row = first_row(e, group), column = first_column(e, group);
    if (e->loaded[group] != p) {
        define_factor(e, row + LEFT, column + LEFT, &p->left);
        define_factor(e, row + RIGHT, column + RIGHT, &p->right);
        e->loaded[group] = p;
    }
    double left_unit = unit_of(&p->left), right_unit = unit_of(&p->right);
    interval left = interval_scale(ranges.left, 1 / left_unit);
    interval right = interval_scale(ranges.right, 1 / right_unit);
    set_column(e, column + LEFT, left, 0);
    set_column(e, column + RIGHT, right, 0);
    set_column(e, column + PRODUCT, interval_product(left, right), weight * left_unit * right_unit);
    bool below = weight > 0;
    for (int plane = 0; plane < PLANES; plane++) {
        double a = plane ? left.upper : left.lower;
        double b = (plane == 1) == below ? right.upper : right.lower;
        int index[] = {column + LEFT, column + RIGHT, column + PRODUCT};
        lp_set_row(e->program, row + 2 + plane, 3, index, (double[]){-b, -a, 1},
                   below ? -a * b : -INFINITY, below ? INFINITY : -a * b);
    }
}

static void clear_group(envelope *e, int group) {
    for (int row = 0; e->loaded[group] && row < ROWS_EACH; row++)
        lp_clear_row(e->program, first_row(e, group) + row);
    for (int column = 0; column < COLUMNS_EACH; column++)
        set_column(e, first_column(e, group) + column, (interval){0, 0}, 0);
    e->loaded[group] = NULL;
}

/* Sums the linear parts into the costs. Gives a lower limit on what is left out of them: the
 * constants, the decompositions' errors and the rounding of these sums. */
static double load_linear_parts(envelope *e, int count, const envelope_part *parts) {
    double constant = 0, size = 0;
    memset(e->cost, 0, (size_t)e->m->n * sizeof(double));
    for (int i = 0; i < count; i++) {
        const affine *f = &parts[i].f->linear;
        double weight = parts[i].weight, error = fabs(weight) * parts[i].f->error;
        for (int k = 0; k < f->count; k++) {
            int j = f->index[k];
            e->cost[j] += weight * f->value[k];
            size += fabs(weight * f->value[k]) * greater(-e->lower[j], e->upper[j]);
        }
        constant += weight * f->constant - error;
        size += fabs(weight * f->constant) + error;
    }
    return constant - 2 * rounding_share(2 * count) * size;
}

static void load_objective(envelope *e) {
    int count = 0;
    for (int j = 0; j < first_column(e, e->room); j++) {
        e->index[count] = j;
        e->value[count] = e->cost[j];
        count += e->cost[j] != 0;
    }
    lp_set_objective(e->program, count, e->index, e->value);
}

static envelope_least envelope_minimise(envelope *e, const double *lower, const double *upper,
                                        int count, const envelope_part *parts) {
    memcpy(e->lower, lower, (size_t)e->m->n * sizeof(double));
    memcpy(e->upper, upper, (size_t)e->m->n * sizeof(double));
    double constant = load_linear_parts(e, count, parts);
    int group = 0;
    for (int i = 0; i < count; i++) {
        const product_sum *f = parts[i].f;
        assert(parts[i].ranges || f->count == 0);
        for (int k = 0; k < f->count && parts[i].weight != 0; k++)
            load_product(e, group++, &f->products[k], parts[i].ranges[k],
                         parts[i].weight * f->products[k].weight);
    }
    while (group < e->room)
        clear_group(e, group++);
    lp_set_bounds(e->program, e->lower, e->upper);
    load_objective(e);
    const lp_solution *solution = lp_solve(e->program, INFINITY);
    if (solution->status == LP_INFEASIBLE)
        return (envelope_least){INFINITY, NULL};
    double bound = nudge_down(solution->bound + constant);
    return (envelope_least){solution->leak == 0 && isfinite(bound) ? bound : -INFINITY,
                            solution->status == LP_OPTIMAL ? solution->x : NULL};
}

/* ---- The sum of ratios ---- */

enum { SHIFT_BISECTIONS = 10 };

paper_relaxation *paper_relaxation_create(const paper_objective *objective, interrupt stop) {
    paper_relaxation *r = calloc(1, sizeof *r);
    if (!r)
        return NULL;
    r->objective = objective;
    r->stop = stop;
    r->ranges = ARENA_NEW(&r->memory, factor_ranges, objective->products + 1);
    r->parts = ARENA_NEW(&r->memory, envelope_part, 2 * objective->count);
    int most = 0, total = 0;
    for (int i = 0; i < objective->count; i++) {
        const paper_ratio *term = &objective->ratios[i];
        int products = term->denominator.count + (term->shift > 0 ? term->numerator.count : 0);
        most = products > most ? products : most;
        total += term->numerator.count + (term->shift > 0 ? term->denominator.count : 0);
    }
    if (envelope_init(&r->rows_only, objective->m, 0, &r->memory, stop) &&
        envelope_init(&r->one_ratio, objective->m, most, &r->memory, stop) &&
        envelope_init(&r->all_ratios, objective->m, total, &r->memory, stop))
        return r;
    paper_relaxation_free(r);
    return NULL;
}

void paper_relaxation_free(paper_relaxation *r) {
    if (!r)
        return;
    envelope_free(&r->rows_only);
    envelope_free(&r->one_ratio);
    envelope_free(&r->all_ratios);
    arena_free(&r->memory);
    free(r);
}

int64_t paper_relaxation_work(const paper_relaxation *r) {
    return lp_work(r->rows_only.program) + lp_work(r->one_ratio.program) +
           lp_work(r->all_ratios.program);
}

static bool is_over(const paper_relaxation *r) {
    return r->empty || interrupted(&r->stop);
}

static envelope_least minimise(paper_relaxation *r, envelope *e, int count,
                               const envelope_part *parts) {
    if (is_over(r))
        return (envelope_least){-INFINITY, NULL};
    envelope_least least = envelope_minimise(e, r->lower, r->upper, count, parts);
    r->empty = least.bound == INFINITY;
    if (least.x && r->visit)
        r->visit->offer(r->visit, least.x);
    return least;
}

/* Equations 3.2 and 3.3. */
static interval range_of(paper_relaxation *r, const affine *f) {
    interval range = affine_range(f, r->lower, r->upper);
    if (r->objective->m->row_count == 0)
        return range;
    product_sum form = {.linear = *f};
    double least = minimise(r, &r->rows_only, 1, &(envelope_part){1, &form, NULL}).bound;
    double most = -minimise(r, &r->rows_only, 1, &(envelope_part){-1, &form, NULL}).bound;
    interval narrowed = interval_meet(range, (interval){least, most});
    r->empty |= narrowed.lower > narrowed.upper;
    return r->empty ? range : narrowed;
}

void paper_fit_box(paper_relaxation *r) {
    static const double one = 1;
    for (int j = 0; j < r->objective->m->n && !is_over(r); j++) {
        interval range = range_of(r, &(affine){1, &j, &one, 0});
        r->lower[j] = greater(range.lower, r->lower[j]);
        r->upper[j] = lesser(range.upper, r->upper[j]);
    }
}

/* Ranges a function's factors, and gives it a weight of 1. Unfinished if the work is over. */
static envelope_part part_for(paper_relaxation *r, const product_sum *f, int first_product) {
    factor_ranges *ranges = r->ranges + first_product;
    for (int k = 0; k < f->count && !is_over(r); k++) {
        const product *p = &f->products[k];
        ranges[k].left = range_of(r, &p->left);
        ranges[k].right = product_is_square(p) ? ranges[k].left : range_of(r, &p->right);
    }
    return (envelope_part){1, f, ranges};
}

static void range_ratio(paper_relaxation *r, const paper_ratio *term, envelope_part parts[2]) {
    parts[0] = part_for(r, &term->numerator, term->first_product);
    parts[1] = part_for(r, &term->denominator, term->first_product + term->numerator.count);
}

/* Where numerator + trial * denominator >= -v, a shift of trial + v / floor is enough. A larger
 * shift than needed widens every node's gap, so it is worth a few LPs to find a small one. */
double paper_find_shift(paper_relaxation *r, const paper_ratio *term) {
    envelope_part parts[2];
    range_ratio(r, term, parts);
    double floor = greater(minimise(r, &r->one_ratio, 1, &parts[1]).bound, term->floor);
    double too_small = 0, enough = term->shift;
    for (int round = 0; round <= SHIFT_BISECTIONS && enough > 0 && !is_over(r); round++) {
        double trial = parts[1].weight = round == 0 ? 0 : (too_small + enough) / 2;
        double least = minimise(r, &r->one_ratio, 2, parts).bound;
        enough = lesser(least >= 0 ? trial : nudge_up(trial - least / floor), enough);
        too_small = least >= 0 ? too_small : trial;
    }
    return enough;
}

/* The reciprocal of the constant that stands in for a denominator. */
static double least_reciprocal(paper_relaxation *r, envelope_part denominator) {
    const product_sum *f = denominator.f;
    denominator.weight = -1;
    double most = f->count == 0 && f->error == 0
                      ? range_of(r, &f->linear).upper
                      : -minimise(r, &r->one_ratio, 1, &denominator).bound;
    return most > 0 ? nudge_down(1 / most) : 0;
}

envelope_least paper_relax(paper_relaxation *r) {
    const paper_objective *objective = r->objective;
    interval_sum total = {0};
    for (int i = 0; i < objective->count && !is_over(r); i++) {
        const paper_ratio *term = &objective->ratios[i];
        envelope_part *parts = r->parts + 2 * i;
        range_ratio(r, term, parts);
        bool is_polynomial = i == objective->count - 1;
        parts[0].weight = is_polynomial ? 1 : least_reciprocal(r, parts[1]);
        parts[1].weight = parts[0].weight * term->shift;
        interval_add(&total, (interval){-term->shift, -term->shift});
    }
    envelope_least least = minimise(r, &r->all_ratios, 2 * objective->count, r->parts);
    interval_add(&total, (interval){least.bound, least.bound});
    least.bound = r->empty ? INFINITY : interval_total(&total).lower;
    return least;
}
