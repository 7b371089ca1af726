/* The vertex, its multipliers, and the steps that both simplex methods are made of. */
#include "lp/sparse/state.h"

#include <assert.h>

enum { FREE_UPDATES = 8 };

/* Stands for a sum that came to zero, so that its limit is not listed twice. */
static const double listed_zero = 1e-100;
/* Keeps a solve from taking a residual for noise. */
static const double magnifier = 0x1p30;

void sparse_load_limits(sparse_solver *s) {
    const lp_program *p = s->p;
    size_t columns = (size_t)p->columns * sizeof(double), rows = (size_t)p->rows * sizeof(double);
    memcpy(s->lower, p->lower, columns);
    memcpy(s->upper, p->upper, columns);
    memcpy(s->lower + p->columns, p->row_lower, rows);
    memcpy(s->upper + p->columns, p->row_upper, rows);
    s->limits_shifted = false;
}

/* Adds a multiple of a list's entries at limits that are not inner. */
static inline int add_outer(const entry_list *list, double weight, listed_vector *v) {
    double *restrict value = v->value;
    int *restrict index = v->index, count = v->count;
    const sparse_entry *end = list->entries + list->count;
    for (const sparse_entry *e = list->entries + list->inner; e != end; e++) {
        double before = value[e->other];
        index[count] = e->other;
        count += before == 0;
        value[e->other] = before + e->value * weight + listed_zero;
    }
    v->count = count;
    return 4 * (list->count - list->inner) + 10;
}

void sparse_push(sparse_solver *s, int k, double amount, listed_vector *edge) {
    const entry_list *list = &s->matrix.lists[k];
    append_listed(edge, k, amount);
    if (k >= s->columns)
        factors_add(&s->lu, s->lu.slot_as_row[k], amount);
    for (int e = 0; e < list->inner && k < s->columns; e++)
        factors_add(&s->lu, s->lu.slot_as_row[list->entries[e].other],
                    -amount * list->entries[e].value);
}

VECTORISED void sparse_follow(sparse_solver *s, bool for_exchange, listed_vector *edge) {
    factors_solve(&s->lu, for_exchange, edge);
    int64_t work = 0;
    for (int e = 0, inner = edge->count; e < inner; e++)
        if (edge->index[e] < s->columns)
            work += add_outer(&s->matrix.lists[edge->index[e]], edge->value[edge->index[e]], edge);
    s->p->work += work + 10 * edge->count;
}

/* How far a binding row is from where its entries put it. */
static double row_residual(const sparse_solver *s, int k, bool precisely) {
    const entry_list *row = &s->matrix.lists[k];
    double sum = s->value[k];
    long double precise = sum;
    for (int e = 0; e < row->count && !precisely; e++)
        sum -= row->entries[e].value * s->value[row->entries[e].other];
    for (int e = 0; e < row->count && precisely; e++)
        precise -= (long double)row->entries[e].value * s->value[row->entries[e].other];
    return precisely ? (double)precise : sum;
}

/* A step of iterative refinement. */
static void refine_values(sparse_solver *s) {
    for (int k = s->columns; k < s->limits; k++)
        if (s->state[k] != BASIC)
            sparse_push(s, k, magnifier * row_residual(s, k, true), &s->edge);
    sparse_follow(s, false, &s->edge);
    for (int j = 0; j < s->columns; j++) {
        double refined = s->value[j] + s->edge.value[j] / magnifier;
        if (s->state[j] == BASIC)
            s->value[j] = fabs(refined) > 1e-15 * s->p->fineness ? refined : 0;
    }
    clear_listed(&s->edge);
    for (int k = s->columns; k < s->limits; k++)
        if (s->state[k] == BASIC)
            s->value[k] -= row_residual(s, k, true);
    s->p->work += 10 * s->matrix.entry_count;
}

static void measure_residual(sparse_solver *s) {
    s->residual = 0;
    for (int t = 0; t < s->lu.slots; t++) {
        int k = s->lu.row[t];
        if (k != NO_SLOT && s->state[k] != BASIC)
            s->residual = greater(s->residual, fabs(row_residual(s, k, false)));
    }
}

VECTORISED void sparse_compute_values(sparse_solver *s) {
    const sparse_solver arrays = {
        .lower = s->lower, .upper = s->upper, .state = s->state, .value = s->value, .way = s->way};
    int limits = padded(s->limits);
#pragma omp simd
    for (int k = 0; k < limits; k++)
        sparse_set_way(&arrays, k);
    for (int e = 0, count = block_list_nonzeros(s->value, s->limits, s->queue); e < count; e++)
        sparse_push(s, s->queue[e], s->value[s->queue[e]], &s->edge);
    sparse_follow(s, false, &s->edge);
    for (int e = 0; e < s->edge.count; e++)
        s->value[s->edge.index[e]] = s->edge.value[s->edge.index[e]];
    clear_listed(&s->edge);
    measure_residual(s);
    if (s->p->is_thorough || s->residual > s->primal_tolerance / 10) {
        refine_values(s);
        measure_residual(s);
    }
    s->p->work += 2 * s->matrix.entry_count + 6 * s->limits;
    s->shakiness = 0;
}

/* Given the terms in the rows, finds those in the columns. If they are many, it is quicker to list
 * them afterwards. */
VECTORISED static void add_column_terms(sparse_solver *s) {
    listed_vector *terms = &s->terms;
    const entry_list *lists = s->matrix.lists;
    int rows = terms->count;
    int64_t entries = 4 * (int64_t)rows; /* a row costs as much as a few */
    for (int r = 0; r < rows && 4 * entries < s->columns; r++)
        entries += lists[terms->index[r]].count - lists[terms->index[r]].inner;
    if (4 * entries < s->columns) {
        for (int r = 0; r < rows; r++)
            s->p->work += add_outer(&lists[terms->index[r]], -terms->value[terms->index[r]], terms);
        return;
    }
    entries = 0;
    for (int r = 0; r < rows; r++) {
        const entry_list *row = &lists[terms->index[r]];
        double weight = terms->value[terms->index[r]], *restrict value = terms->value;
        const sparse_entry *end = row->entries + row->count;
        for (const sparse_entry *e = row->entries + row->inner; e != end; e++)
            value[e->other] -= weight * e->value;
        entries += row->count - row->inner;
    }
    terms->count += block_list_nonzeros(terms->value, s->columns, terms->index + rows);
    s->p->work += 3 * entries + 10 * rows + s->columns / 2;
}

void sparse_express(sparse_solver *s, int k) {
    const entry_list *row = &s->matrix.lists[k];
    bool is_outside = k >= s->columns && !s->matrix.is_inner[k];
    clear_listed(&s->terms);
    if (is_outside)
        append_listed(&s->terms, k, -1);
    else
        factors_add(&s->lu, s->lu.slot_as_basic[k], 1);
    for (int e = 0; e < row->inner && is_outside; e++)
        factors_add(&s->lu, s->lu.slot_as_basic[row->entries[e].other], row->entries[e].value);
    factors_solve_transposed(&s->lu, true, &s->terms);
    add_column_terms(s);
}

void sparse_express_cost(sparse_solver *s, const double *cost) {
    factors *f = &s->lu;
    clear_listed(&s->terms);
    for (int t = 0; t < f->slots; t++)
        if (f->basic[t] < s->columns && cost[f->basic[t]] != 0 && f->reciprocal[t] != 0)
            factors_add(f, t, cost[f->basic[t]]);
    factors_solve_transposed(f, false, &s->terms);
    add_column_terms(s);
}

void sparse_compute_multipliers(sparse_solver *s) {
    sparse_express_cost(s, s->p->cost);
    memcpy(s->multiplier, s->p->cost, (size_t)s->columns * sizeof(double));
    memset(s->multiplier + s->columns, 0, (size_t)s->p->rows * sizeof(double));
    for (int e = 0; e < s->terms.count; e++)
        s->multiplier[s->terms.index[e]] += s->terms.value[s->terms.index[e]];
}

void sparse_refine_multipliers(sparse_solver *s) {
    double *residual = s->overlap.value;
    for (int j = 0; j < s->columns; j++) {
        const entry_list *column = &s->matrix.lists[j];
        long double left = s->p->cost[j];
        for (int e = 0; e < column->inner && s->state[j] == BASIC; e++)
            if (s->state[column->entries[e].other] != BASIC)
                left -=
                    (long double)column->entries[e].value * s->multiplier[column->entries[e].other];
        residual[j] = magnifier * (double)left;
    }
    sparse_express_cost(s, residual);
    set_zero(residual, s->columns);
    for (int e = 0; e < s->terms.count; e++)
        s->multiplier[s->terms.index[e]] += s->terms.value[s->terms.index[e]] / magnifier;
    s->p->work += 4 * s->matrix.entry_count;
}

bool sparse_exchange(sparse_solver *s, int released, int k, int side, double pivot) {
    assert(s->state[k] == BASIC && s->state[released] != BASIC);
    assert(side == AT_LOWER || side == AT_UPPER);
    bool joins = k >= s->columns && !s->matrix.is_inner[k];
    s->state[released] = BASIC;
    s->way[released] = NO_WAY;
    s->state[k] = (signed char)side;
    sparse_set_way(s, k);
    s->p->work += sparse_matrix_set_inner(&s->matrix, released, true);
    s->p->work += sparse_matrix_set_inner(&s->matrix, k, k >= s->columns);
    s->updates++;
    s->shakiness += 1 / lesser(fabs(pivot), 1);
    s->factored = factors_update(&s->lu, released, k, joins ? k : NO_SLOT, pivot);
    return s->factored;
}

/* Once the solves have paid for the updates half of what a fresh start costs. */
bool sparse_needs_factorising(const sparse_solver *s) {
    int64_t fresh_start = s->factor_work + 4 * s->matrix.entry_count + 10 * (int64_t)s->limits;
    return s->updates >= MOST_UPDATES || s->updates >= s->limits ||
           (s->updates > FREE_UPDATES && 2 * s->lu.update_work > fresh_start);
}

bool sparse_must_stop(sparse_solver *s) {
    if (s->p->work >= s->next_interrupt_check && !s->stopped) {
        s->next_interrupt_check = s->p->work + 2000000;
        s->stopped = interrupted(&s->p->stop);
    }
    return s->stopped || --s->iterations_left < 0;
}

bool sparse_refactorise(sparse_solver *s) {
    if (sparse_factorise(s))
        sparse_compute_values(s);
    return s->factored;
}
