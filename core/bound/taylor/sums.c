#include "bound/taylor/sums.h"

#include "bound/taylor/tape/record.h"

#include <stdlib.h>

/* Beside a tape, fewer ratios than this gain more from sharing its steps and planes. */
enum { FEWEST_TO_MULTIPLY_OUT = 8 };

static bool affine_is_plain(const affine *f, int n) {
    return f->count == 0 || f->index[f->count - 1] < n;
}

static bool quadratic_is_plain(const quadratic *f, int n) {
    for (int k = 0; k < f->entry_count; k++)
        if (f->cols[k] >= n)
            return false;
    for (int k = 0; k < f->product_count; k++)
        if (!affine_is_plain(&f->products[k].left, n) || !affine_is_plain(&f->products[k].right, n))
            return false;
    return affine_is_plain(&f->linear, n);
}

static bool sum_is_plain(const ratio_sum *sum, int n) {
    for (const ratio *r = sum->ratios; r != sum->ratios + sum->count; r++)
        if (!r->positive || !(r->floor > 0) || !quadratic_is_plain(&r->numerator, n) ||
            !quadratic_is_plain(&r->denominator, n))
            return false;
    return quadratic_is_plain(&sum->polynomial, n);
}

static const ratio_sum *sum_of(const model *m, int i) {
    return i < m->constraint_count ? &m->constraints[i] : &m->objective;
}

bool recording_init(recording *sums, const model *m, interrupt stop) {
    *sums = (recording){.m = m, .taped = m->definition_count > 0};
    for (int i = 0; i <= m->constraint_count; i++)
        sums->taped |= !sum_is_plain(sum_of(m, i), m->n);
    const ratio_sum **taped = calloc((size_t)m->constraint_count + 1, sizeof(const ratio_sum *));
    if (!taped)
        return false;
    int count = 0;
    for (int i = 0; i <= m->constraint_count && sums->taped; i++)
        if (sum_of(m, i)->count < FEWEST_TO_MULTIPLY_OUT || !sum_is_plain(sum_of(m, i), m->n))
            taped[count++] = sum_of(m, i);
    const int *steps = sums->taped ? record_model(&sums->steps, m, count, taped, stop) : NULL;
    sums->roots = ARENA_NEW(&sums->steps.memory, int, m->constraint_count + 1);
    for (int i = 0, k = 0; i <= m->constraint_count && !sums->steps.memory.failed; i++)
        sums->roots[i] = steps && k < count && taped[k] == sum_of(m, i) ? steps[k++] : -1;
    free(taped);
    return !sums->steps.memory.failed;
}

void recording_free(recording *sums) {
    tape_free(&sums->steps);
}

void signed_sum_init(signed_sum *sum, const recording *sums, int i, double sign, arena *memory) {
    *sum = (signed_sum){.root = sums->roots[i], .sign = sign};
    if (sum->root < 0)
        expansion_init(&sum->terms, sum_of(sums->m, i), sign, sums->m->n, memory);
}

interval_estimate signed_sum_least(signed_sum *sum, const forward_pass *box, const double *centre,
                                   const double *radius) {
    if (sum->root < 0)
        return estimate_by_intervals(&sum->terms, centre, radius);
    const enclosure *own = &box->of[sum->root];
    return (interval_estimate){sum->sign > 0 ? own->range.lower : -own->range.upper,
                               sum->sign * own->guess};
}

void signed_sum_estimate(signed_sum *sum, backward_pass *pass, const double *radius,
                         quadratic_estimate *estimate) {
    if (sum->root < 0) {
        estimate_by_quadratic(&sum->terms, radius, estimate);
        return;
    }
    backward_seed(pass, sum->root, sum->sign);
    backward_estimate(pass, NULL, estimate);
}
