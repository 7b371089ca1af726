/* Among the last few iterates, it finds the mixture whose steps cancel best, and takes that mixture
 * of their images. If the step then grows, it goes back to the plain image. Changes are kept in
 * single precision, as they only steer. */
#include "linalg/anderson.h"

#include "support/cholesky.h"
#include "support/numeric.h"

/* Both are beside the last step, squared. */
static const double damping = 1e-6, most_growth = 2;

bool anderson_init(anderson *a, int longest, int depth, arena *memory) {
    *a = (anderson){.depth = depth,
                    .step_changes = ARENA_NEW(memory, float, depth *longest + 1),
                    .image_changes = ARENA_NEW(memory, float, depth *longest + 1),
                    .last_step = ARENA_NEW(memory, double, longest),
                    .last_image = ARENA_NEW(memory, double, longest),
                    .gram = ARENA_NEW(memory, double, depth *depth + 1)};
    return !memory->failed;
}

void anderson_reset(anderson *a, int length) {
    a->length = length;
    a->count = a->slot = 0;
    a->last_size = -1;
    a->is_on_trial = false;
}

VECTORISED static void remember(anderson *a, const double *x, const double *step, double *sides) {
    int n = a->length, slot = a->slot;
    float *steps = a->step_changes + slot * n, *images = a->image_changes + slot * n;
    for (int c = 0; c < n; c++) {
        steps[c] = (float)(step[c] - a->last_step[c]);
        images[c] = (float)(x[c] - a->last_image[c]);
    }
    a->count += a->count < a->depth;
    a->slot = (slot + 1) % a->depth;
    for (int i = 0; i < a->count; i++) {
        const float *other = a->step_changes + i * n;
        double inner = 0, side = 0;
#pragma omp simd reduction(+ : inner, side)
        for (int c = 0; c < n; c++) {
            inner += (double)other[c] * (double)steps[c];
            side += (double)other[c] * step[c];
        }
        a->gram[i * a->depth + slot] = a->gram[slot * a->depth + i] = inner;
        sides[i] = side;
    }
}

static bool solve_for_mixture(const anderson *a, double *weights) {
    double factor[LONGEST_ANDERSON_MEMORY * (LONGEST_ANDERSON_MEMORY + 1) / 2];
    for (int i = 0; i < a->count; i++) {
        const double *row = a->gram + i * a->depth;
        double pivot =
            cholesky_try_row(factor, i, row, row[i] * (1 + 1e-8) + damping * a->last_size);
        if (!(pivot > 0))
            return false;
        cholesky_keep_row(factor, i, pivot);
    }
    cholesky_solve_lower(factor, a->count, weights, weights);
    cholesky_solve_upper(factor, a->count, weights);
    return true;
}

VECTORISED void anderson_advance(anderson *a, double *x, const double *step) {
    int n = a->length;
    double size = dense_dot(n, step, step), weights[LONGEST_ANDERSON_MEMORY] = {0};
    if (a->is_on_trial && !(size <= most_growth * a->last_size)) {
        dense_copy(n, a->last_image, x);
        anderson_reset(a, n);
        return;
    }
    dense_add(n, 1, step, x);

    if (a->last_size >= 0)
        remember(a, x, step, weights);
    dense_copy(n, step, a->last_step);
    dense_copy(n, x, a->last_image);
    a->last_size = size;
    a->is_on_trial = a->count > 0 && solve_for_mixture(a, weights);
    for (int i = 0; i < a->count && a->is_on_trial; i++) {
        const float *images = a->image_changes + i * n;
        for (int c = 0; c < n; c++)
            x[c] -= weights[i] * (double)images[c];
    }
}
