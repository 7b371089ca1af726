/* By Gershgorin's theorem, H is convex once each diagonal entry outweighs the rest of its row. A
 * smaller share of that rest usually does, and bisection finds it, with Cholesky's method as the
 * test. */
#include "bound/taylor/convexify.h"
#include "bound/taylor/lanes.h"
#include "support/numeric.h"
#include <string.h>

enum { BISECTIONS = 4 };

/* Raises each diagonal entry to that share of the rest of its row; a share of 1 always suffices. */
static void set_shift(const small_qp *qp, const double *rest, double share, double least,
                      double *shift) {
    for (int j = 0; j < qp->n; j++)
        shift[j] = least + greater(share * rest[j] - qp->hessian[j * qp->n + j], 0);
}

bool convexify(small_qp *qp, double *shift, double *floor, double *scratch) {
    int n = qp->n;
    double *rest = scratch, size = 0;
    for (int j = 0; j < n; j++) {
        double row = 0;
        for (int k = 0; k < n; k++)
            row += fabs(qp->hessian[j * n + k]);
        rest[j] = row - fabs(qp->hessian[j * n + j]);
        size += row + 100 * fabs(qp->gradient[j]);
    }
    /* Keeps the free minimum near enough for the solver's accuracy. */
    double least = *floor = 1e-9 * size + 1e-100, too_small = 0, enough = 1;
    if (!(size < 1e100))
        return false;
    set_shift(qp, rest, 0, least, shift);
    if (!small_qp_factor(qp, shift)) {
        for (int round = 0; round < BISECTIONS + n / 12; round++) {
            double share = (too_small + enough) / 2;
            set_shift(qp, rest, share, 0, shift);
            *(small_qp_factor(qp, shift) ? &enough : &too_small) = share;
        }
        set_shift(qp, rest, enough, least, shift);
        if (!small_qp_factor(qp, shift))
            return false;
    }
    for (int j = 0; j < n; j++)
        qp->hessian[j * n + j] += shift[j];
    return true;
}

/* With the rows priced into g, the bound is -(c + the sum of the shifts) for any c that makes
 *
 *     [ H + diag(shift)  g/2 ]
 *     [      g'/2         c  ]
 *
 * positive semidefinite. That sum less mu log det is minimised one diagonal entry at a time, each
 * in closed form from the inverse, while mu shrinks.
 */

enum { SWEEPS = 5 };

bool refiner_init(shift_refiner *refiner, int n, arena *memory) {
    int stride = (n / LANES + 1) * LANES;
    *refiner = (shift_refiner){stride, ARENA_NEW(memory, double, (n + 1) * stride),
                               ARENA_NEW(memory, double, stride)};
    return !memory->failed;
}

/* Takes factor * column * column' from the matrix. */
LANE_FUNCTION void subtract_square(shift_refiner *refiner, int order, double factor) {
    const lanes *column = (const lanes *)refiner->column;
    int count = refiner->stride / LANES;
    for (int j = 0; j < order; j++) {
        lanes *row = (lanes *)refiner->inverse + j * count;
        double scale = factor * refiner->column[j];
        for (int k = 0; k < count && scale != 0; k++)
            row[k] -= scale * column[k];
    }
}

LANE_FUNCTION void load_matrix(shift_refiner *refiner, const small_qp *qp, const double *change) {
    int n = qp->n, stride = refiner->stride;
    double *last = refiner->inverse + n * stride;
    for (int j = 0; j < n; j++)
        last[j] = qp->gradient[j] / 2;
    for (int i = 0; i < qp->row_count; i++)
        for (int j = 0; j < n && qp->multipliers[i] != 0; j++)
            last[j] -= qp->multipliers[i] * qp->rows[i * n + j] / 2;
    for (int j = 0; j < n; j++) {
        double *row =
            memcpy(refiner->inverse + j * stride, qp->hessian + j * n, (size_t)n * sizeof(double));
        row[j] += change[j];
        row[n] = last[j];
    }
}

/* By sweeps, which leave minus the inverse. The last pivot is set, which is how c is chosen. */
LANE_FUNCTION bool invert(shift_refiner *refiner, int n, double last_pivot) {
    for (int j = 0; j <= n; j++) {
        double *row = refiner->inverse + j * refiner->stride, pivot = j < n ? row[j] : last_pivot;
        if (!(pivot > 0))
            return false;
        memcpy(refiner->column, row, (size_t)refiner->stride * sizeof(double));
        subtract_square(refiner, n + 1, 1 / pivot);
        for (int k = 0; k <= n; k++)
            row[k] = refiner->inverse[k * refiner->stride + j] = refiner->column[k] / pivot;
        row[j] = -1 / pivot;
    }
    return true;
}

/* A fixed variable has nothing but its shift in its row. */
LANE_FUNCTION bool is_idle(const small_qp *qp, const double *shift, int j) {
    return j < qp->n && qp->gradient[j] == 0 && qp->hessian[j * qp->n + j] == shift[j];
}

VECTORISED bool refine_shift(shift_refiner *refiner, const small_qp *qp, const double *shift,
                             const bool *two_valued, double loss, double *change) {
    int n = qp->n;
    double mu = loss / (2 * n + 2);
    for (int j = 0; j < n; j++)
        change[j] = is_idle(qp, shift, j) ? 0 : mu;
    load_matrix(refiner, qp, change);
    if (!invert(refiner, n, mu))
        return false;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (int j = n; j >= 0; j--) {
            const double *row = refiner->inverse + j * refiner->stride;
            double step = mu + 1 / row[j];
            if (j < n && !two_valued[j])
                step = greater(step, -shift[j] - change[j]);
            if (is_idle(qp, shift, j) || !(fabs(step) > mu / 10))
                continue;
            if (j < n)
                change[j] += step;
            memcpy(refiner->column, row, (size_t)refiner->stride * sizeof(double));
            subtract_square(refiner, n + 1, -step / (1 - step * row[j]));
        }
        mu /= 2;
    }
    return true;
}
