#include "base/quadratic.h"

#include "ball.h"

int quadratic_degree(const ratiod_quadratic *f) {
    return f->entry_count > 0 || f->product_count > 0 ? 2 : f->linear.count > 0;
}

size_t quadratic_size(const ratiod_quadratic *f) {
    size_t size = (size_t)f->linear.count + (size_t)f->entry_count;
    for (int k = 0; k < f->product_count; k++)
        size += (size_t)f->products[k].left.count + (size_t)f->products[k].right.count;
    return size;
}

static bool affine_is_finite(const ratiod_affine *f) {
    return isfinite(f->constant) && doubles_are_finite(f->value, f->count);
}

bool quadratic_is_finite(const ratiod_quadratic *f) {
    for (int k = 0; k < f->product_count; k++) {
        const ratiod_product *product = &f->products[k];
        if (!isfinite(product->weight) || !affine_is_finite(&product->left) ||
            !affine_is_finite(&product->right))
            return false;
    }
    return affine_is_finite(&f->linear) && doubles_are_finite(f->values, f->entry_count);
}
