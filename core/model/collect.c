#include "model/collect.h"

#include "model/compare.h"
#include "model/range.h"
#include "support/array.h"
#include "support/checks.h"

#include <limits.h>
#include <stdlib.h>

enum { COEFFICIENTS_A_POLL = 20000, COEFFICIENTS_A_FUNCTION = 20 };

bool collector_init(collector *c, model *m, ball *shift, interrupt stop) {
    *c = (collector){.m = m, .pace.stop = stop, .shift = shift};
    for (int j = 0; j < m->n; j++)
        c->any_shift |= m->shift[j] != 0;
    c->slopes = c->any_shift ? calloc((size_t)m->width, sizeof *c->slopes) : NULL;
    return c->slopes || !c->any_shift;
}

void collector_free(collector *c) {
    free(c->slopes);
    free(c->linear.terms);
    free(c->entries.terms);
    free(c->factor.terms);
    free(c->products);
}

/* Counts that many coefficients as done. */
static bool must_stop(collector *c, int count) {
    return c->m->memory.failed |= interrupted_after(&c->pace, count, COEFFICIENTS_A_POLL);
}

/* Zero for a fixed variable, which so drops out of every function. */
static double step_of(const model *m, int j) {
    return j == NO_VARIABLE ? 1 : m->lower[j] == 0 && m->upper[j] == 0 ? 0 : m->scale[j];
}

static double reach_of(const model *m, int j) {
    return j == NO_VARIABLE ? 1 : interval_size((interval){m->lower[j], m->upper[j]}) * m->scale[j];
}

double collector_round(collector *c, ball value, double reach) {
    if (!ball_fits_double(value))
        c->doubt += end_product(ball_radius(value), reach);
    return value.high;
}

static ball times_stated(const collector *c, ball factor, double stated) {
    return stated == 1 ? factor : ball_multiply(factor, collector_number(c, stated));
}

/* ---- Piles ---- */

static void merge_pile(collector *c, term_pile *pile) {
    sorting with = {.must_stop = c->pace.stop.requested, .context = c->pace.stop.context};
    c->m->memory.failed |= !monomials_sort(pile->terms, pile->count, with);
    int kept = 0;
    for (int k = 0; k < pile->count && !must_stop(c, 1);)
        pile->terms[kept++] = monomials_next(pile->terms, pile->count, &k);
    pile->count = kept;
}

static void add_term(collector *c, term_pile *pile, int j, int k, ball value) {
    if (step_of(c->m, j) == 0 || step_of(c->m, k) == 0)
        return;
    c->m->memory.failed |= !ARRAY_RESERVE(pile->terms, pile->room, pile->count + 1);
    if (!c->m->memory.failed)
        pile->terms[pile->count++] = monomial_of(j, k, value);
}

static int row_of(const stated_terms *list, int k) {
    return list->rows ? list->rows[k] : NO_VARIABLE;
}

static void add_each(collector *c, term_pile *pile, const stated_terms *list) {
    for (int k = 0; k < list->count && !must_stop(c, 1); k++)
        if (list->values[k] != 0)
            add_term(c, pile, row_of(list, k), list->cols[k],
                     times_stated(c, list->weight, list->values[k]));
}

static bool is_collected(const stated_terms *list) {
    return list->rows
               ? quadratic_is_sorted(&(quadratic){.entry_count = list->count,
                                                  .rows = list->rows,
                                                  .cols = list->cols},
                                     INT_MAX)
               : affine_is_sorted(&(affine){.count = list->count, .index = list->cols}, INT_MAX);
}

static void add_list(collector *c, term_pile *pile, stated_terms list) {
    if (pile->held.count == 0 && is_collected(&list))
        pile->held = list;
    else
        add_each(c, pile, &list);
}

/* In the model's memory and units. */
typedef struct {
    int count, *rows, *cols;
    double *values;
} taken_terms;

/* Each stated double needs no more than the model's margins, but the weight may. */
static void take_list(collector *c, const stated_terms *list, taken_terms *out) {
    const model *m = c->m;
    for (int k = 0; !ball_fits_double(list->weight) && k < list->count; k++)
        collector_round(
            c, list->weight,
            end_product(fabs(list->values[k]),
                        end_product(reach_of(m, row_of(list, k)), reach_of(m, list->cols[k]))));
    double weight = list->weight.high;
    for (int k = 0, count = list->count, kept = out->count; k < count; k++) {
        int row = row_of(list, k), col = list->cols[k];
        double step = step_of(m, row) * step_of(m, col), value = step * (weight * list->values[k]);
        if (step == 0 || value == 0)
            continue;
        if (out->rows)
            out->rows[kept] = row;
        out->cols[kept] = col;
        out->values[kept] = value;
        out->count = ++kept;
    }
}

static taken_terms take_pile(collector *c, term_pile *pile) {
    stated_terms held = pile->held;
    if (pile->count > 0) {
        add_each(c, pile, &held);
        held.count = 0;
        merge_pile(c, pile);
    }
    int count = pile->count;
    pile->count = pile->held.count = 0;
    arena *memory = &c->m->memory;
    taken_terms out = {0, pile == &c->entries ? ARENA_NEW(memory, int, held.count + count) : NULL,
                       ARENA_NEW(memory, int, held.count + count),
                       ARENA_NEW(memory, double, held.count + count)};
    if (must_stop(c, held.count + count))
        return out;
    take_list(c, &held, &out);
    for (const monomial *t = pile->terms; t < pile->terms + count; t++)
        take_list(c, &(stated_terms){1, &t->first, &t->second, &(double){1}, t->value}, &out);
    return out;
}

/* ---- Stated functions ---- */

/* f's value at the model's origin. */
static ball value_at_shift(const collector *c, const ratiod_affine *f) {
    ball sum = collector_number(c, f->constant);
    for (int k = 0; k < f->count && c->any_shift; k++)
        if (c->m->shift[f->index[k]] != 0)
            sum = ball_add(sum, times_stated(c, c->shift[f->index[k]], f->value[k]));
    return sum;
}

void collect_affine(collector *c, const ratiod_affine *f, ball weight) {
    c->constant = ball_add(c->constant, ball_multiply(value_at_shift(c, f), weight));
    add_list(c, &c->linear, (stated_terms){f->count, NULL, f->index, f->value, weight});
}

/* What the shifts make of the entries, beside the entries themselves: their value and their slopes
 * at the model's origin. */
static void shift_entries(collector *c, const ratiod_quadratic *f, ball weight) {
    const double *shift = c->m->shift;
    for (int e = 0; e < f->entry_count && !must_stop(c, 1); e++) {
        int j = f->rows[e], k = f->cols[e];
        if (shift[j] == 0 && shift[k] == 0)
            continue;
        ball value = times_stated(c, weight, f->values[e]),
             by_j = ball_multiply(value, c->shift[j]);
        c->slopes[j] = ball_add(c->slopes[j], ball_multiply(value, c->shift[k]));
        c->slopes[k] = ball_add(c->slopes[k], by_j);
        c->constant = ball_add(c->constant, ball_multiply(by_j, c->shift[k]));
    }
    for (int e = 0; e < 2 * f->entry_count; e++) {
        int j = (e % 2 ? f->cols : f->rows)[e / 2];
        if (!ball_is(c->slopes[j], 0))
            add_term(c, &c->linear, NO_VARIABLE, j, c->slopes[j]);
        c->slopes[j] = (ball){0};
    }
}

static affine restate_terms(collector *c, const ratiod_affine *f) {
    add_list(c, &c->factor, (stated_terms){f->count, NULL, f->index, f->value, ball_exact(1)});
    taken_terms own = take_pile(c, &c->factor);
    return (affine){own.count, own.cols, own.values, f->constant};
}

affine collector_restate(collector *c, const ratiod_affine *f, ball *constant) {
    affine restated = restate_terms(c, f);
    *constant = value_at_shift(c, f);
    restated.constant = constant->high;
    return restated;
}

/* Its exact constant is needed only if it is shifted, or has nothing else. */
static affine restate_factor(collector *c, const ratiod_affine *f, ball *constant) {
    affine restated = restate_terms(c, f);
    if (c->any_shift || restated.count == 0) {
        *constant = value_at_shift(c, f);
        restated.constant = collector_round(c, *constant, 1);
    }
    return restated;
}

/* The stated coefficient of the one variable that is left in a factor. */
static ball lone_coefficient(const collector *c, const ratiod_affine *stated, affine restated) {
    ball total = {0};
    for (int k = 0; k < stated->count; k++)
        if (stated->index[k] == restated.index[0])
            total = ball_add(total, collector_number(c, stated->value[k]));
    return total;
}

static void collect_product(collector *c, const ratiod_product *p, ball weight) {
    weight = times_stated(c, weight, p->weight);
    if (weight.high == 0)
        return;
    ball left_constant = {0};
    double doubt = c->doubt;
    c->doubt = 0;
    affine left = restate_factor(c, &p->left, &left_constant);
    ball right_constant = left_constant;
    affine right =
        affines_match(&p->left, &p->right) ? left : restate_factor(c, &p->right, &right_constant);
    /* The factors' constants stay in the factors, and their doubt is multiplied. */
    if (c->doubt > 0 && left.count > 0 && right.count > 0) {
        double size = greater(interval_size(affine_range(&left, c->m->lower, c->m->upper)),
                              interval_size(affine_range(&right, c->m->lower, c->m->upper)));
        doubt += 2 * c->doubt * fabs(weight.high) * (size + c->doubt);
    }
    c->doubt = doubt;
    if (left.count == 0) {
        collect_affine(c, &p->right, ball_multiply(weight, left_constant));
    } else if (right.count == 0) {
        collect_affine(c, &p->left, ball_multiply(weight, right_constant));
    } else if (left.count + right.count == 2 && left.constant == 0 && right.constant == 0) {
        weight = ball_multiply(weight, lone_coefficient(c, &p->left, left));
        add_term(c, &c->entries, left.index[0], right.index[0],
                 ball_multiply(weight, lone_coefficient(c, &p->right, right)));
    } else {
        c->m->memory.failed |= !ARRAY_RESERVE(c->products, c->product_room, c->product_count + 1);
        if (!c->m->memory.failed)
            c->products[c->product_count++] = (product){weight.high, left, right};
    }
}

void collect_quadratic(collector *c, const ratiod_quadratic *f, ball weight) {
    collect_affine(c, &f->linear, weight);
    must_stop(c, f->linear.count);
    add_list(c, &c->entries, (stated_terms){f->entry_count, f->rows, f->cols, f->values, weight});
    if (c->any_shift)
        shift_entries(c, f, weight);
    for (int k = 0; k < f->product_count && !c->m->memory.failed; k++)
        collect_product(c, &f->products[k], weight);
}

quadratic collector_take(collector *c, ball *constant) {
    must_stop(c, COEFFICIENTS_A_FUNCTION);
    *constant = c->constant;
    c->constant = (ball){0};
    taken_terms linear = take_pile(c, &c->linear), entries = take_pile(c, &c->entries);
    quadratic f = {.linear = {linear.count, linear.cols, linear.values, constant->high},
                   .entry_count = entries.count,
                   .rows = entries.rows,
                   .cols = entries.cols,
                   .values = entries.values};
    f.products = ARENA_COPY(&c->m->memory, product, c->products, c->product_count);
    f.product_count = f.products ? c->product_count : 0;
    c->product_count = 0;
    return f;
}
