#include "base/quadratic.h"

#include <math.h>

int quadratic_degree(const ratiod_quadratic *f) {
    return f->entry_count > 0 || f->product_count > 0 ? 2 : f->linear.count > 0;
}

size_t quadratic_size(const ratiod_quadratic *f) {
    size_t size = (size_t)f->linear.count + (size_t)f->entry_count;
    for (int k = 0; k < f->product_count; k++)
        size += (size_t)f->products[k].left.count + (size_t)f->products[k].right.count;
    return size;
}

static bool all_finite(const double *values, int count) {
    for (int k = 0; k < count; k++)
        if (!isfinite(values[k]))
            return false;
    return true;
}

static bool affine_is_finite(const ratiod_affine *f) {
    return isfinite(f->constant) && all_finite(f->value, f->count);
}

bool quadratic_is_finite(const ratiod_quadratic *f) {
    for (int k = 0; k < f->product_count; k++) {
        const ratiod_product *product = &f->products[k];
        if (!isfinite(product->weight) || !affine_is_finite(&product->left) ||
            !affine_is_finite(&product->right))
            return false;
    }
    return affine_is_finite(&f->linear) && all_finite(f->values, f->entry_count);
}
