/* The vertex, its multipliers, and the steps that both simplex methods are made of. */
#include "lp/sparse/state.h"
#include "lp/vectors.h"
#include "support/numeric.h"

#include <assert.h>

enum { MOST_UPDATES = 60, FREE_UPDATES = 8 };

/* Stands for a sum that came to zero, so that its limit is not listed twice. */
static const double listed_zero = 1e-100;

void sparse_load_limits(sparse_solver *s) {
    const lp_program *p = s->p;
    size_t columns = (size_t)p->columns * sizeof(double), rows = (size_t)p->rows * sizeof(double);
    memcpy(s->lower, p->lower, columns);
    memcpy(s->upper, p->upper, columns);
    memcpy(s->lower + p->columns, p->row_lower, rows);
    memcpy(s->upper + p->columns, p->row_upper, rows);
    s->limits_shifted = false;
}

/* A limit with no end stays where it was. */
void sparse_set_way(sparse_solver *s, int position) {
    int k = s->active[position];
    double lower = s->lower[k], upper = s->upper[k];
    bool high = s->state[k] == AT_UPPER ? upper < HUGE_VAL : lower == -HUGE_VAL;
    double end = high ? upper : lower;
    if (isinf(end)) {
        s->way[position] = EITHER_WAY;
        s->value[k] = fabs(s->value[k]) < 1e3 ? s->value[k] : 0;
        return;
    }
    s->state[k] = high ? AT_UPPER : AT_LOWER;
    s->way[position] = lower == upper ? NO_WAY : s->state[k];
    s->value[k] = end;
}

VECTORISED static void measure_breaks(const sparse_solver *s, double *restrict slack) {
    const double *value = s->value, *lower = s->lower, *upper = s->upper;
    for (int k = 0; k < s->limits; k++)
        slack[k] = lesser(value[k] - lower[k], upper[k] - value[k]);
}

void sparse_compute_values(sparse_solver *s) {
    double *x = s->edge.value;
    for (int position = 0; position < s->columns; position++) {
        sparse_set_way(s, position);
        x[position] = s->value[s->active[position]];
    }
    s->p->work += etas_solve_transposed(&s->inverse, x) + 2 * s->matrix.entry_count + 4 * s->limits;
    int count = block_list_nonzeros(x, s->columns, s->edge.index);
    for (int c = 0; c < count; c++) {
        int j = s->edge.index[c];
        const entry_list *column = &s->matrix.lists[j];
        for (const sparse_entry *e = column->entries; e != column->entries + column->count; e++)
            x[e->other] += e->value * x[j];
    }
    s->residual = 0;
    for (int position = 0; position < s->columns; position++) {
        int k = s->active[position];
        s->residual = greater(s->residual, fabs(x[k] - s->value[k]));
        x[k] = s->value[k];
    }
    memcpy(s->value, x, (size_t)s->limits * sizeof *x);
    for (int b = 0; b < s->broken_count; b++)
        s->is_listed[s->broken[b]] = false;
    measure_breaks(s, x);
    s->broken_count = block_list_at_most(x, s->limits, -s->primal_tolerance, s->broken);
    for (int b = 0; b < s->broken_count; b++)
        s->is_listed[s->broken[b]] = true;
    set_zero(x, s->limits);
    s->shakiness = 0;
}

void sparse_compute_multipliers(sparse_solver *s) {
    memcpy(s->multiplier, s->p->cost, (size_t)s->columns * sizeof(double));
    s->p->work += etas_solve(&s->inverse, s->multiplier);
}

void sparse_express(sparse_solver *s, int k) {
    listed_vector *terms = &s->terms;
    const entry_list *row = &s->matrix.lists[k];
    clear_listed(terms);
    if (k < s->columns)
        terms->value[k] = 1;
    for (int e = 0; e < row->count && k >= s->columns; e++)
        terms->value[row->entries[e].other] = row->entries[e].value;
    s->p->work += etas_solve(&s->inverse, terms->value) + s->columns + 200;
    terms->count = block_list_nonzeros(terms->value, s->columns, terms->index);
}

void sparse_follow(sparse_solver *s) {
    double *restrict rate = s->edge.value;
    int *restrict index = s->edge.index;
    int64_t work = etas_solve_transposed(&s->inverse, rate) + s->columns;
    int columns = block_list_nonzeros(rate, s->columns, index), count = columns;
    for (int c = 0; c < columns; c++) {
        const entry_list *column = &s->matrix.lists[index[c]];
        double move = rate[index[c]];
        for (const sparse_entry *e = column->entries; e != column->entries + column->count; e++) {
            double before = rate[e->other];
            index[count] = e->other;
            count += before == 0;
            rate[e->other] = before + e->value * move + listed_zero;
        }
        work += 4 * column->count + 10;
    }
    s->edge.count = count;
    s->p->work += work + 10 * count;
}

void sparse_move(sparse_solver *s, double step) {
    double farthest = 0;
    for (int e = 0; e < s->edge.count; e++) {
        int k = s->edge.index[e];
        s->value[k] += step * s->edge.value[k];
        farthest = greater(fabs(s->edge.value[k]), farthest);
        s->edge.value[k] = 0;
        note_if_broken(s, k);
    }
    s->edge.count = 0;
    s->shakiness += 0.1 * fabs(step) * farthest;
}

bool sparse_exchange(sparse_solver *s, int position, int k, int side) {
    const listed_vector *terms = &s->terms;
    assert(s->state[k] == BASIC && s->state[s->active[position]] != BASIC);
    assert(side == AT_LOWER || side == AT_UPPER);
    if (!etas_reserve(&s->inverse, 1, terms->count))
        return false;
    for (int e = 0; e < terms->count; e++) {
        int other = terms->index[e];
        if (other != position && fabs(terms->value[other]) > 1e-15)
            etas_add_entry(&s->inverse, other, terms->value[other]);
    }
    etas_add_step(&s->inverse, position, terms->value[position]);
    s->state[s->active[position]] = BASIC;
    s->state[k] = (signed char)side;
    s->active[position] = k;
    sparse_set_way(s, position);
    s->updates++;
    s->p->work += 12 * terms->count;
    return true;
}

/* Once the solves have paid for the updates about as much as a factorisation costs. */
bool sparse_needs_factorising(const sparse_solver *s) {
    int64_t added = s->inverse.entries - s->factor_entries + 4 * s->updates;
    return s->updates >= MOST_UPDATES ||
           (s->updates > FREE_UPDATES && added * s->updates > 30 * (int64_t)s->factor_entries +
                                                                  4 * s->matrix.entry_count +
                                                                  4 * s->limits);
}

bool sparse_must_stop(sparse_solver *s) {
    if (s->p->work >= s->next_interrupt_check && !s->stopped) {
        s->next_interrupt_check = s->p->work + 2000000;
        s->stopped = interrupted(&s->p->stop);
    }
    return s->stopped || --s->iterations_left < 0;
}

bool sparse_refactorise(sparse_solver *s) {
    double *by_limit = s->edge.value;
    for (int position = 0; position < s->columns; position++)
        by_limit[s->active[position]] = s->multiplier[position];
    bool factored = sparse_factorise(s);
    for (int position = 0; position < s->columns && factored; position++)
        s->multiplier[position] = by_limit[s->active[position]];
    set_zero(by_limit, s->limits);
    if (factored)
        sparse_compute_values(s);
    return factored;
}
