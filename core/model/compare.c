#include "model/compare.h"

#include "support/random.h"

#include <stdlib.h>
#include <string.h>

bool affines_match(const ratiod_affine *a, const ratiod_affine *b) {
    if (a->count != b->count || a->constant != b->constant)
        return false;
    if (a->index == b->index && a->value == b->value)
        return true;
    for (int k = 0; k < a->count; k++)
        if (a->index[k] != b->index[k] || a->value[k] != b->value[k])
            return false;
    return true;
}

bool quadratics_match(const ratiod_quadratic *a, const ratiod_quadratic *b) {
    if (a->entry_count != b->entry_count || a->product_count != b->product_count)
        return false;
    for (int k = 0; k < a->entry_count; k++)
        if (a->rows[k] != b->rows[k] || a->cols[k] != b->cols[k] || a->values[k] != b->values[k])
            return false;
    for (int k = 0; k < a->product_count; k++) {
        const ratiod_product *p = &a->products[k], *q = &b->products[k];
        if (p->weight != q->weight || !affines_match(&p->left, &q->left) ||
            !affines_match(&p->right, &q->right))
            return false;
    }
    return affines_match(&a->linear, &b->linear);
}

static uint64_t mix(uint64_t hash, double value, int index) {
    uint64_t bits = 0;
    if (value != 0)
        memcpy(&bits, &value, sizeof bits);
    hash += bits + (uint64_t)index;
    return random_bits(&hash);
}

uint64_t affine_hash(const ratiod_affine *f) {
    uint64_t terms = 0;
    for (int k = 0; k < f->count; k++)
        terms += mix(0, f->value[k], f->index[k]);
    return mix(terms, f->constant, f->count);
}

uint64_t quadratic_hash(const ratiod_quadratic *f) {
    uint64_t hash = affine_hash(&f->linear);
    for (int k = 0; k < f->entry_count; k++)
        hash += mix((uint64_t)abs(f->rows[k] - f->cols[k]) << 24, f->values[k],
                    f->rows[k] < f->cols[k] ? f->rows[k] : f->cols[k]);
    /* The first product nearly always tells functions apart, and there may be hundreds. */
    for (int k = 0; k < f->product_count; k++)
        hash =
            mix(hash + (k == 0 || f->products[k].left.count < 16 ? affine_hash(&f->products[k].left)
                                                                 : 0),
                f->products[k].weight, k);
    return hash;
}
