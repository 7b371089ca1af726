/* Goldfarb and Idnani's dual method: from the free minimum, add the most violated constraint and
 * drop those whose multipliers reach zero. Every iterate is a lower bound.
 *
 * The rows of `basis` are orthonormal under 2H. The first active_count of them span the active
 * normals, through `triangle`; the others span the directions that keep those constraints tight.
 */
#include "bound/taylor/qp.h"

#include "support/cholesky.h"
#include "support/numeric.h"

#include <assert.h>
#include <string.h>

#define STEP static inline __attribute__((always_inline))

static const double violation_tolerance = 1e-11;

bool small_qp_init(small_qp *qp, int n, int most_rows, arena *memory) {
    *qp = (small_qp){.n = n,
                     .factor = ARENA_NEW(memory, double, cholesky_size(n)),
                     .rows = ARENA_NEW(memory, double, (size_t)most_rows *(size_t)n),
                     .sides = ARENA_NEW(memory, double, most_rows),
                     .u = ARENA_NEW(memory, double, n),
                     .multipliers = ARENA_NEW(memory, double, most_rows),
                     .inverse_diagonal = ARENA_NEW(memory, double, n),
                     .active = ARENA_NEW(memory, int, n + 1),
                     .is_active = ARENA_NEW(memory, bool, 2 * n + most_rows),
                     .duals = ARENA_NEW(memory, double, n + 1),
                     .basis = ARENA_NEW(memory, double, n *n),
                     .triangle = ARENA_NEW(memory, double, n *n),
                     .image = ARENA_NEW(memory, double, n),
                     .step = ARENA_NEW(memory, double, n),
                     .dual_step = ARENA_NEW(memory, double, n)};
    return !memory->failed;
}

VECTORISED bool small_qp_factor(small_qp *qp, const double *shift) {
    int n = qp->n;
    for (int j = 0; j < n; j++) {
        const double *row = qp->hessian + j * n;
        double pivot = cholesky_try_row(qp->factor, j, row, row[j] + shift[j]);
        if (!(pivot > 0))
            return false;
        cholesky_keep_row(qp->factor, j, pivot);
    }
    return true;
}

/* Returns the free minimum's value. */
STEP double start(small_qp *qp) {
    int n = qp->n;
    double value = 0;
    memset(qp->u, 0, (size_t)n * sizeof(double));
    memset(qp->inverse_diagonal, 0, (size_t)n * sizeof(double));
    memset(qp->basis, 0, (size_t)(n * n) * sizeof(double));
    for (int j = 0; j < n; j++) {
        const double *factor = qp->factor + cholesky_size(j);
        double *row = qp->basis + j * n;
        for (int k = 0; k < j; k++)
            dense_add(k + 1, -factor[k] * factor[j], qp->basis + k * n, row);
        row[j] = M_SQRT1_2 * factor[j];
        double along = short_dot(j + 1, row, qp->gradient);
        for (int k = 0; k <= j; k++) {
            qp->u[k] -= along * row[k];
            qp->inverse_diagonal[k] += 2 * row[k] * row[k];
        }
        value -= along * along / 2;
    }
    qp->active_count = 0;
    memset(qp->is_active, 0, (size_t)(2 * n + qp->row_count) * sizeof(bool));
    return value;
}

STEP int most_violated(const small_qp *qp, double *violation) {
    int n = qp->n, worst = -1;
    *violation = violation_tolerance;
    for (int j = 0; j < n; j++) {
        int face = qp->u[j] < 0 ? j : n + j;
        if (fabs(qp->u[j]) - 1 > *violation && !qp->is_active[face]) {
            *violation = fabs(qp->u[j]) - 1;
            worst = face;
        }
    }
    for (int i = 0; i < qp->row_count; i++) {
        double miss = qp->sides[i] - short_dot(n, qp->rows + (size_t)i * (size_t)n, qp->u);
        if (miss > *violation && !qp->is_active[2 * n + i]) {
            *violation = miss;
            worst = 2 * n + i;
        }
    }
    return worst;
}

/* Sets the primal and dual steps for one unit of the constraint's multiplier, and returns how much
 * of its violation that removes: zero if the active constraints already fix its value. */
STEP double find_steps(small_qp *qp, int constraint) {
    int n = qp->n, count = qp->active_count;
    const double *normal =
        constraint < 2 * n ? NULL : qp->rows + (size_t)(constraint - 2 * n) * (size_t)n;
    for (int k = 0; k < n; k++) {
        const double *row = qp->basis + k * n;
        qp->image[k] = normal           ? short_dot(n, row, normal)
                       : constraint < n ? row[constraint]
                                        : -row[constraint - n];
    }
    memset(qp->step, 0, (size_t)n * sizeof(double));
    for (int k = count; k < n; k++)
        dense_add(n, qp->image[k], qp->basis + k * n, qp->step);
    memcpy(qp->dual_step, qp->image, (size_t)count * sizeof(double));
    for (int k = count - 1; k >= 0; k--) {
        qp->dual_step[k] /= qp->triangle[k * n + k];
        dense_add(k, -qp->dual_step[k], qp->triangle + k * n, qp->dual_step);
    }
    double gain = short_dot(n - count, qp->image + count, qp->image + count);
    return gain > 1e-22 * short_dot(count, qp->image, qp->image) ? gain : 0;
}

/* A reflection leaves the new normal along one basis row only. */
STEP void activate(small_qp *qp, int constraint, double gain) {
    int n = qp->n, count = qp->active_count++;
    double *image = qp->image, length = image[count] > 0 ? -sqrt(gain) : sqrt(gain);
    memcpy(qp->triangle + count * n, image, (size_t)count * sizeof(double));
    qp->triangle[count * n + count] = length;
    dense_add(n, -length, qp->basis + count * n, qp->step);
    image[count] -= length;
    double factor = 1 / (length * image[count]);
    for (int k = count; k < n; k++)
        dense_add(n, factor * image[k], qp->step, qp->basis + k * n);
    qp->active[count] = constraint;
    qp->is_active[constraint] = true;
}

STEP void release(small_qp *qp, int position) {
    int n = qp->n, count = --qp->active_count;
    qp->is_active[qp->active[position]] = false;
    for (int k = position; k < count; k++) {
        qp->active[k] = qp->active[k + 1];
        qp->duals[k] = qp->duals[k + 1];
        memcpy(qp->triangle + k * n, qp->triangle + (k + 1) * n, (size_t)(k + 2) * sizeof(double));
    }
    for (int k = position; k < count; k++) {
        double a = qp->triangle[k * n + k], b = qp->triangle[k * n + k + 1];
        double inverse = 1 / sqrt(a * a + b * b), cosine = a * inverse, sine = b * inverse;
        for (int i = k; i < count; i++)
            rotate_pair(cosine, sine, &qp->triangle[i * n + k], &qp->triangle[i * n + k + 1]);
        for (int j = 0; j < n; j++)
            rotate_pair(cosine, sine, &qp->basis[k * n + j], &qp->basis[(k + 1) * n + j]);
    }
}

/* Raises the constraint's multiplier until it holds. False if nothing limits that. */
STEP bool enforce(small_qp *qp, int constraint, double violation, double *value) {
    for (double dual = 0;;) {
        double gain = find_steps(qp, constraint);
        double length = gain > 0 ? violation / gain : HUGE_VAL;
        int blocking = -1;
        for (int k = 0; k < qp->active_count; k++)
            if (qp->dual_step[k] > 0 && qp->duals[k] < length * qp->dual_step[k]) {
                length = qp->duals[k] / qp->dual_step[k];
                blocking = k;
            }
        if (length == HUGE_VAL)
            return false;
        if (gain > 0)
            dense_add(qp->n, length, qp->step, qp->u);
        dense_add(qp->active_count, -length, qp->dual_step, qp->duals);
        *value += length * gain * (dual + length / 2);
        dual += length;
        violation -= length * gain;
        if (blocking < 0) {
            assert(qp->active_count <= qp->n);
            qp->duals[qp->active_count] = dual;
            activate(qp, constraint, gain);
            return true;
        }
        release(qp, blocking);
    }
}

STEP void set_multiplier(small_qp *qp, int constraint, double value) {
    if (constraint >= 2 * qp->n)
        qp->multipliers[constraint - 2 * qp->n] = greater(value, 0);
}

VECTORISED bool small_qp_solve(small_qp *qp, double enough) {
    double value = start(qp), violation = 0;
    memset(qp->multipliers, 0, (size_t)qp->row_count * sizeof(double));
    for (int round = 0; round < 8 * qp->n + 32 && value < enough; round++) {
        int constraint = most_violated(qp, &violation);
        if (constraint < 0)
            break;
        if (enforce(qp, constraint, violation, &value))
            continue;
        set_multiplier(qp, constraint, 1);
        for (int k = 0; k < qp->active_count; k++)
            set_multiplier(qp, qp->active[k], -qp->dual_step[k]);
        return false;
    }
    for (int k = 0; k < qp->active_count; k++)
        set_multiplier(qp, qp->active[k], qp->duals[k]);
    return true;
}

/* Takes the rows times their multipliers from the slopes, and returns the least over the cube of
 * what is then linear. Adds to `size` the sizes of the terms. Rows have a 1-norm of at most 1. */
STEP double least_of_lagrangian(const small_qp *qp, double *slope, double *size) {
    double least = 0;
    for (int i = 0; i < qp->row_count; i++) {
        if (qp->multipliers[i] == 0)
            continue;
        assert(qp->multipliers[i] > 0); /* the proof needs no more of them */
        dense_add(qp->n, -qp->multipliers[i], qp->rows + (size_t)i * (size_t)qp->n, slope);
        least += qp->multipliers[i] * qp->sides[i];
        *size += qp->multipliers[i] * (fabs(qp->sides[i]) + 1);
    }
    for (int j = 0; j < qp->n; j++)
        least -= fabs(slope[j]);
    return least;
}

double small_qp_proven_bound(const small_qp *qp, double *slope) {
    int n = qp->n;
    double curved = 0, size = 0, spread = 0;
    for (int j = 0; j < n; j++) {
        double row = short_dot(n, qp->hessian + j * n, qp->u);
        slope[j] = qp->gradient[j] + 2 * row;
        curved += row * qp->u[j];
        size += fabs(qp->gradient[j]);
        spread += (1 + fabs(qp->u[j])) * sqrt(qp->hessian[j * n + j]);
    }
    /* |H[j][k]| <= sqrt(H[j][j] H[k][k]) bounds both the terms here and the factor's own error. */
    size += 2 * spread * spread;
    double least = least_of_lagrangian(qp, slope, &size);
    return greater(least - curved - 2 * rounding_share(3 * n) * size, -HUGE_VAL);
}

bool small_qp_ray_is_proven(const small_qp *qp, double *scratch) {
    double size = 0;
    memset(scratch, 0, (size_t)qp->n * sizeof(double));
    double least = least_of_lagrangian(qp, scratch, &size);
    return least > rounding_share(3 * qp->n) * size;
}
