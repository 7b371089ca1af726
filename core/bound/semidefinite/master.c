/* With r in [a, b] and d in [l, u], only two of McCormick's planes for N = r d keep the ratio r
 * from falling:
 *
 *     N <= a d + u r - a u,    N <= b d + l r - b l */
#include "bound/semidefinite/master.h"

#include "model/range.h"
#include "support/vector.h"

enum { SIZE_LEEWAY = 32 };

static int first_plane_row(const outcome_lp *o) {
    return o->outputs;
}

void outcome_lp_init(outcome_lp *o, const model *m, interrupt stop) {
    int count = m->objective.count;
    *o = (outcome_lp){.m = m, .stop = stop, .outputs = 1 + 2 * count, .columns = 1 + 3 * count};
}

/* The solver's tolerances follow the columns' sizes, which the root's intervals overstate. */
static bool fit_program(outcome_lp *o, const box *b, double cutoff) {
    double sizes[MOST_MASTER_COLUMNS] = {fabs(cutoff)};
    for (int i = 0; i < o->m->objective.count; i++) {
        double d = interval_size(box_side(b, denominator_coordinate(o->m, i)));
        double r = interval_size(box_side(b, ratio_coordinate(o->m, i)));
        sizes[0] += r;
        sizes[numerator_output(i)] = r * d;
        sizes[denominator_output(i)] = d;
        sizes[o->outputs + i] = r;
    }
    if (interval_size(o->polynomial) > 0)
        sizes[0] = lesser(sizes[0], interval_size(o->polynomial));
    bool fits = o->program != NULL;
    for (int k = 0; k < o->columns; k++) {
        sizes[k] = power_of_two_above(sizes[k]);
        fits &= sizes[k] <= SIZE_LEEWAY * o->sizes[k] && o->sizes[k] <= SIZE_LEEWAY * sizes[k];
    }
    while (fits && o->plane_count > 0)
        lp_clear_row(o->program, first_plane_row(o) + --o->plane_count);
    if (fits)
        return true;
    o->earlier_work = outcome_lp_work(o);
    o->plane_count = 0;
    lp_free(o->program);
    dense_copy(o->columns, sizes, o->sizes);
    o->program = lp_create(first_plane_row(o) + MOST_SAMPLES, o->columns, sizes, LP_DENSE, o->stop);
    return o->program != NULL;
}

int64_t outcome_lp_work(const outcome_lp *o) {
    return o->earlier_work + (o->program ? lp_work(o->program) : 0);
}

bool outcome_lp_enter(outcome_lp *o, box *b, double cutoff) {
    const ratio_sum *objective = &o->m->objective;
    o->polynomial = quadratic_range(&objective->polynomial, b->lower, b->upper);
    for (int i = 0; i < objective->count && !b->empty; i++) {
        const ratio *r = &objective->ratios[i];
        box_narrow(b, denominator_coordinate(o->m, i), denominator_range(r, b->lower, b->upper));
        box_narrow(b, ratio_coordinate(o->m, i), ratio_range(r, b->lower, b->upper));
    }
    return !b->empty && fit_program(o, b, cutoff);
}

void outcome_lp_add_plane(outcome_lp *o, const sample *s) {
    int index[MOST_HULL_DIMENSIONS];
    for (int k = 0; k < o->outputs; k++)
        index[k] = k;
    lp_set_row(o->program, first_plane_row(o) + o->plane_count++, o->outputs, index, s->weights,
               s->level, HUGE_VAL);
}

static void set_column(outcome_lp *o, int column, interval range) {
    o->lower[column] = range.lower;
    o->upper[column] = range.upper;
}

static void load_ratio(outcome_lp *o, const box *b, int i) {
    interval d = box_side(b, denominator_coordinate(o->m, i));
    interval r = box_side(b, ratio_coordinate(o->m, i));
    int index[] = {numerator_output(i), denominator_output(i), o->outputs + i};
    set_column(o, index[0], interval_product(r, d));
    set_column(o, index[1], d);
    set_column(o, index[2], r);
    lp_set_row(o->program, 1 + 2 * i, 3, index, (double[]){-1, r.lower, d.upper}, r.lower * d.upper,
               HUGE_VAL);
    lp_set_row(o->program, 2 + 2 * i, 3, index, (double[]){-1, r.upper, d.lower}, r.upper * d.lower,
               HUGE_VAL);
}

/* Row 0 holds the objective below the cutoff. */
static void load(outcome_lp *o, const box *b, double cutoff) {
    int index[MOST_MASTER_COLUMNS] = {0}, count = o->m->objective.count;
    double ones[MOST_MASTER_COLUMNS] = {1};
    set_column(o, 0, o->polynomial);
    for (int i = 0; i < count; i++) {
        load_ratio(o, b, i);
        index[i + 1] = o->outputs + i;
        ones[i + 1] = 1;
    }
    lp_set_row(o->program, 0, count + 1, index, ones, -HUGE_VAL, cutoff);
    lp_set_objective(o->program, count + 1, index, ones);
    lp_set_bounds(o->program, o->lower, o->upper);
}

/* As far as its ratio allows. A plane that cut off only a lower one would not raise the bound. */
static void raise_numerator(outcome_lp *o, int i) {
    int d = denominator_output(i), r = o->outputs + i;
    double *y = o->point;
    y[numerator_output(i)] = y[r] * y[d] + lesser((y[r] - o->lower[r]) * (o->upper[d] - y[d]),
                                                  (o->upper[r] - y[r]) * (y[d] - o->lower[d]));
}

double outcome_lp_solve(outcome_lp *o, const box *b, double cutoff, const sample *planes) {
    load(o, b, HUGE_VAL);
    const lp_solution *found = lp_solve(o->program, cutoff);
    if (found->bound >= cutoff)
        return found->bound;
    if (found->status != LP_OPTIMAL)
        return NAN;
    dense_copy(o->columns, found->x, o->point);
    for (int i = 0; i < o->m->objective.count; i++)
        raise_numerator(o, i);
    dense_clear(o->outputs, o->prices);
    for (int k = 0; k < o->plane_count; k++)
        if (found->multipliers[first_plane_row(o) + k] > 0)
            dense_add(o->outputs, found->multipliers[first_plane_row(o) + k], planes[k].weights,
                      o->prices);
    return found->bound;
}

static void tighten_end(outcome_lp *o, box *b, int i, int coordinate, double sign) {
    int column = coordinate == ratio_coordinate(o->m, i) ? o->outputs + i : denominator_output(i);
    lp_set_objective(o->program, 1, &column, &sign);
    double bound = lp_solve(o->program, HUGE_VAL)->bound;
    b->empty |= bound == HUGE_VAL;
    if (!b->empty)
        box_narrow(b, coordinate,
                   sign > 0 ? (interval){bound, HUGE_VAL} : (interval){-HUGE_VAL, -bound});
    if (b->empty)
        return;
    load_ratio(o, b, i);
    lp_set_bounds(o->program, o->lower, o->upper);
}

double outcome_lp_tighten(outcome_lp *o, box *b, double cutoff) {
    double left = 1;
    load(o, b, cutoff);
    for (int j = o->m->n; j < o->m->n + o->outputs - 1 && !b->empty; j++) {
        double before = b->upper[j] - b->lower[j];
        for (int sign = 1; sign >= -1 && !b->empty && before > 0; sign -= 2)
            tighten_end(o, b, (j - o->m->n) / 2, j, sign);
        left = lesser((b->upper[j] - b->lower[j]) / before, left);
    }
    return left;
}
