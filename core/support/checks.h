/* Conditions for assertions, such as the order in which a model keeps its terms. */
#ifndef RATIOD_CHECKS_H
#define RATIOD_CHECKS_H

#include "ratiod.h"

#include <assert.h>
#include <math.h>

/* Its indices ascend, and are below `width`. */
static inline bool affine_is_sorted(const ratiod_affine *f, int width) {
    for (int k = 0; k < f->count; k++)
        if (f->index[k] < (k > 0 ? f->index[k - 1] + 1 : 0) || f->index[k] >= width)
            return false;
    return true;
}

static inline bool quadratic_is_sorted(const ratiod_quadratic *f, int width) {
    for (int k = 0; k < f->entry_count; k++) {
        bool ascends = k == 0 || f->rows[k - 1] < f->rows[k] ||
                       (f->rows[k - 1] == f->rows[k] && f->cols[k - 1] < f->cols[k]);
        if (!ascends || f->rows[k] < 0 || f->rows[k] > f->cols[k] || f->cols[k] >= width)
            return false;
    }
    for (int k = 0; k < f->product_count; k++)
        if (!affine_is_sorted(&f->products[k].left, width) ||
            !affine_is_sorted(&f->products[k].right, width))
            return false;
    return affine_is_sorted(&f->linear, width);
}

/* Whether low[j] <= high[j] for each j, which no NaN is. */
static inline bool is_ordered(int count, const double *low, const double *high) {
    for (int j = 0; j < count; j++)
        if (!(low[j] <= high[j]))
            return false;
    return true;
}

#endif
