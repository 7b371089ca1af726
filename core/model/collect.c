#include "model/collect.h"

#include "model/compare.h"
#include "model/range.h"
#include "support/array.h"

#include <stdlib.h>
#include <string.h>

enum { COEFFICIENTS_A_POLL = 20000, COEFFICIENTS_A_FUNCTION = 20 };

bool collector_init(collector *c, model *m, ball *shift, interrupt stop) {
    size_t slots = (size_t)m->width + 1;
    *c = (collector){.m = m,
                     .pace.stop = stop,
                     .shift = shift,
                     .linear = calloc(slots, sizeof(coefficient)),
                     .is_touched = calloc(slots, sizeof(bool)),
                     .touched = calloc(slots, sizeof(int))};
    for (int j = 0; j < m->n; j++)
        c->any_shift |= m->shift[j] != 0;
    return c->linear && c->is_touched && c->touched;
}

void collector_free(collector *c) {
    free(c->linear);
    free(c->is_touched);
    free(c->touched);
    free(c->entries);
    free(c->products);
}

/* Counts that many coefficients as done. */
static bool must_stop(collector *c, int count) {
    return c->m->memory.failed |= interrupted_after(&c->pace, count, COEFFICIENTS_A_POLL);
}

/* Zero for a fixed variable, which so drops out of every function. */
static double step_of(const model *m, int j) {
    return m->lower[j] == 0 && m->upper[j] == 0 ? 0 : m->scale[j];
}

double collector_round(collector *c, ball value, double reach) {
    if (!ball_fits_double(value))
        c->doubt += end_product(ball_radius(value), reach);
    return value.high;
}

static ball meaning_of(const collector *c, coefficient a) {
    return a.stated == 1 ? a.factor : ball_multiply(a.factor, collector_number(c, a.stated));
}

static coefficient coefficient_sum(const collector *c, coefficient a, coefficient b) {
    return (coefficient){ball_add(meaning_of(c, a), meaning_of(c, b)), 1};
}

static double coefficient_value(collector *c, coefficient a, double reach) {
    return collector_round(c, a.factor, fabs(a.stated) * reach) * a.stated;
}

static double reach_of(const model *m, int j) {
    return interval_size((interval){m->lower[j], m->upper[j]}) * m->scale[j];
}

static void add_linear(collector *c, int j, coefficient a) {
    c->linear[j] = c->is_touched[j] ? coefficient_sum(c, c->linear[j], a) : a;
    if (!c->is_touched[j])
        c->touched[c->touched_count++] = j;
    c->is_touched[j] = true;
}

static void add_entry(collector *c, int j, int k, coefficient a) {
    c->m->memory.failed |= !ARRAY_RESERVE(c->entries, c->entry_room, c->entry_count + 1);
    if (!c->m->memory.failed)
        c->entries[c->entry_count++] = (matrix_entry){j < k ? j : k, j < k ? k : j, a};
}

/* f's value at the model's origin. */
static ball value_at_shift(const collector *c, const ratiod_affine *f) {
    ball sum = collector_number(c, f->constant);
    for (int k = 0; k < f->count && c->any_shift; k++)
        if (c->m->shift[f->index[k]] != 0)
            sum = ball_add(sum, meaning_of(c, (coefficient){c->shift[f->index[k]], f->value[k]}));
    return sum;
}

void collect_affine(collector *c, const ratiod_affine *f, ball weight) {
    c->constant = ball_add(c->constant, ball_multiply(value_at_shift(c, f), weight));
    for (int k = 0; k < f->count; k++)
        if (f->value[k] != 0 && step_of(c->m, f->index[k]) != 0)
            add_linear(c, f->index[k], (coefficient){weight, f->value[k]});
}

static void collect_entry(collector *c, int j, int k, coefficient a) {
    const model *m = c->m;
    double step_j = step_of(m, j), step_k = step_of(m, k);
    if (step_j != 0 && step_k != 0)
        add_entry(c, j, k, a);
    if (m->shift[j] == 0 && m->shift[k] == 0)
        return;
    ball value = meaning_of(c, a), by_j = ball_multiply(value, c->shift[j]);
    if (step_j != 0 && m->shift[k] != 0)
        add_linear(c, j, (coefficient){ball_multiply(value, c->shift[k]), 1});
    if (step_k != 0 && m->shift[j] != 0)
        add_linear(c, k, (coefficient){by_j, 1});
    c->constant = ball_add(c->constant, ball_multiply(by_j, c->shift[k]));
}

typedef struct {
    int index;
    double value;
} indexed_value;

static int by_index(const void *a, const void *b) {
    return ((const indexed_value *)a)->index - ((const indexed_value *)b)->index;
}

/* Sorts the coefficients in place, adds those of one variable, and returns how many are left. */
static int merge_coefficients(collector *c, int count, int *index, double *value) {
    indexed_value *list = malloc((size_t)count * sizeof *list);
    if (!list) {
        c->m->memory.failed = true;
        return 0;
    }
    for (int k = 0; k < count; k++)
        list[k] = (indexed_value){index[k], value[k] / c->m->scale[index[k]]};
    qsort(list, (size_t)count, sizeof *list, by_index);
    int kept = 0;
    for (int k = 0; k < count;) {
        int j = index[kept] = list[k].index;
        coefficient total = {ball_exact(1), list[k++].value};
        while (k < count && list[k].index == j)
            total = coefficient_sum(c, total, (coefficient){ball_exact(1), list[k++].value});
        value[kept] = c->m->scale[j] * coefficient_value(c, total, reach_of(c->m, j));
        kept += value[kept] != 0;
    }
    free(list);
    return kept;
}

static affine restate_terms(collector *c, const ratiod_affine *f) {
    model *m = c->m;
    int *index = ARENA_NEW(&m->memory, int, f->count);
    double *value = ARENA_NEW(&m->memory, double, f->count);
    if (!index || !value || must_stop(c, f->count))
        return (affine){0};
    int count = 0;
    bool ascending = true;
    for (int k = 0; k < f->count; k++) {
        int j = f->index[k];
        ascending = ascending && (k == 0 || f->index[k - 1] < j);
        index[count] = j;
        value[count] = f->value[k] * step_of(m, j);
        count += value[count] != 0;
    }
    if (!ascending && count > 1)
        count = merge_coefficients(c, count, index, value);
    return (affine){count, index, value, f->constant};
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
static coefficient lone_coefficient(const collector *c, const ratiod_affine *stated,
                                    affine restated, ball weight) {
    coefficient total = {weight, 0};
    for (int k = 0; k < stated->count; k++) {
        coefficient own = {weight, stated->value[k]};
        if (stated->index[k] == restated.index[0])
            total = total.stated == 0 ? own : coefficient_sum(c, total, own);
    }
    return total;
}

static void collect_product(collector *c, const ratiod_product *p, ball weight) {
    weight = meaning_of(c, (coefficient){weight, p->weight});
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
        weight = meaning_of(c, lone_coefficient(c, &p->left, left, weight));
        add_entry(c, left.index[0], right.index[0], lone_coefficient(c, &p->right, right, weight));
    } else {
        c->m->memory.failed |= !ARRAY_RESERVE(c->products, c->product_room, c->product_count + 1);
        if (!c->m->memory.failed)
            c->products[c->product_count++] = (product){weight.high, left, right};
    }
}

void collect_quadratic(collector *c, const ratiod_quadratic *f, ball weight) {
    collect_affine(c, &f->linear, weight);
    must_stop(c, f->linear.count);
    for (int k = 0; k < f->entry_count && !must_stop(c, 1); k++)
        collect_entry(c, f->rows[k], f->cols[k], (coefficient){weight, f->values[k]});
    for (int k = 0; k < f->product_count && !c->m->memory.failed; k++)
        collect_product(c, &f->products[k], weight);
}

static int ascending_ints(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

static affine take_linear(collector *c) {
    for (int k = 1; k < c->touched_count; k++)
        if (c->touched[k - 1] > c->touched[k]) {
            qsort(c->touched, (size_t)c->touched_count, sizeof(int), ascending_ints);
            break;
        }
    int *index = ARENA_NEW(&c->m->memory, int, c->touched_count);
    double *value = ARENA_NEW(&c->m->memory, double, c->touched_count);
    affine f = {0, index, value, c->constant.high};
    for (int k = 0; k < c->touched_count; k++) {
        int j = c->touched[k];
        c->is_touched[j] = false;
        if (!index || !value)
            continue;
        index[f.count] = j;
        value[f.count] = c->m->scale[j] * coefficient_value(c, c->linear[j], reach_of(c->m, j));
        f.count += value[f.count] != 0;
    }
    c->touched_count = 0;
    c->constant = (ball){0};
    return f;
}

static int by_position(const void *a, const void *b) {
    const matrix_entry *first = a, *second = b;
    return first->row != second->row ? first->row - second->row : first->col - second->col;
}

/* One stable pass of a counting sort. */
static void deal_entries(const matrix_entry *from, matrix_entry *to, int count, bool by_row, int n,
                         int *start) {
    memset(start, 0, ((size_t)n + 1) * sizeof *start);
    for (int k = 0; k < count; k++)
        start[1 + (by_row ? from[k].row : from[k].col)]++;
    for (int j = 0; j < n; j++)
        start[j + 1] += start[j];
    for (int k = 0; k < count; k++)
        to[start[by_row ? from[k].row : from[k].col]++] = from[k];
}

/* A dense matrix has too many entries for qsort, which cannot be interrupted. */
static void sort_entries(collector *c, int count) {
    int n = c->m->width, *start = count > n ? malloc(((size_t)n + 1) * sizeof *start) : NULL;
    matrix_entry *spare = start ? calloc((size_t)count, sizeof *spare) : NULL;
    if (!spare) {
        qsort(c->entries, (size_t)count, sizeof *c->entries, by_position);
    } else {
        deal_entries(c->entries, spare, count, false, n, start);
        if (!must_stop(c, count))
            deal_entries(spare, c->entries, count, true, n, start);
    }
    free(spare);
    free(start);
}

static double merged_entry(collector *c, const matrix_entry *first, const matrix_entry *end) {
    double reach = end_product(reach_of(c->m, first->row), reach_of(c->m, first->col));
    coefficient total = first->value, last = end[-1].value;
    if (end - first == 2 && total.factor.high * total.stated * last.factor.high * last.stated > 0)
        return coefficient_value(c, total, reach) + coefficient_value(c, last, reach);
    for (const matrix_entry *e = first + 1; e < end; e++)
        total = coefficient_sum(c, total, e->value);
    return coefficient_value(c, total, reach);
}

static void take_entries(collector *c, quadratic *f) {
    int count = c->entry_count;
    c->entry_count = 0;
    int *rows = ARENA_NEW(&c->m->memory, int, count), *cols = ARENA_NEW(&c->m->memory, int, count);
    double *values = ARENA_NEW(&c->m->memory, double, count);
    if (count == 0 || c->m->memory.failed || !rows || !cols || !values)
        return;
    sort_entries(c, count);
    for (int k = 0; k < count && !must_stop(c, 1);) {
        const matrix_entry *first = &c->entries[k];
        while (k < count && by_position(first, &c->entries[k]) == 0)
            k++;
        rows[f->entry_count] = first->row;
        cols[f->entry_count] = first->col;
        values[f->entry_count] = c->m->scale[first->row] * c->m->scale[first->col] *
                                 merged_entry(c, first, &c->entries[k]);
        f->entry_count += values[f->entry_count] != 0;
    }
    f->rows = rows;
    f->cols = cols;
    f->values = values;
}

quadratic collector_take(collector *c, ball *constant) {
    must_stop(c, COEFFICIENTS_A_FUNCTION);
    *constant = c->constant;
    quadratic f = {.linear = take_linear(c)};
    take_entries(c, &f);
    f.products = ARENA_COPY(&c->m->memory, product, c->products, c->product_count);
    f.product_count = f.products ? c->product_count : 0;
    c->product_count = 0;
    return f;
}
