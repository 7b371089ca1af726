#include "bound/taylor/tape/tape.h"

#include "support/array.h"

#include <assert.h>

static uint64_t hash_of(const step *item) {
    uint64_t hash = hash_number(item->kind, item->constant);
    for (int i = 0; i < item->count; i++)
        hash =
            hash_number(hash_number(hash, item->inputs[i]), item->weights ? item->weights[i] : 0);
    for (int k = 0; k < item->product_count; k++)
        hash = hash_number(hash, item->products[k].weight);
    return hash;
}

static bool same_curve(const tape_curve *a, const tape_curve *b) {
    return a->function.kind == b->function.kind && a->function.exponent == b->function.exponent;
}

static bool same_step(const step *a, const step *b) {
    if (a->kind != b->kind || a->count != b->count || a->product_count != b->product_count ||
        a->constant != b->constant || a->constant_size != b->constant_size || a->twin != b->twin ||
        (a->kind == STEP_CURVE && !same_curve(a->function, b->function)))
        return false;
    for (int i = 0; i < a->count; i++)
        if (a->inputs[i] != b->inputs[i] || (a->weights && a->weights[i] != b->weights[i]))
            return false;
    for (int k = 0; k < a->product_count; k++) {
        const variable_product *p = &a->products[k], *q = &b->products[k];
        if (p->first != q->first || p->second != q->second || p->weight != q->weight)
            return false;
    }
    return true;
}

void tape_init(tape *recorded, int n, int width) {
    *recorded = (tape){.n = n, .share = rounding_share(4.0 * n)};
    recorded->of_coordinate = ARENA_NEW(&recorded->memory, int, width);
    if (!ARENA_RESERVE(&recorded->memory, recorded->steps, recorded->room, n + 1) ||
        recorded->memory.failed)
        return;
    for (int j = 0; j < n; j++) {
        recorded->of_coordinate[j] = j;
        recorded->steps[recorded->count++] =
            (step){.kind = STEP_VARIABLE, .known = WHOLE_LINE, .twin = -1};
    }
}

int tape_add(tape *recorded, step added) {
    recorded->memory.failed |=
        !ARENA_RESERVE(&recorded->memory, recorded->steps, recorded->room, recorded->count + 1) ||
        !hash_index_reserve(&recorded->index, recorded->count - recorded->n + 1);
    if (recorded->memory.failed)
        return 0;
    for (int i = 0; i < added.count; i++) /* passes go by the steps' order */
        assert(added.inputs[i] >= 0 && added.inputs[i] < recorded->count);
    uint64_t hash = hash_of(&added);
    for (hash_probe probe = {.hash = hash}; hash_index_next(&recorded->index, &probe);)
        if (same_step(&recorded->steps[probe.item], &added))
            return probe.item;
    added.known = WHOLE_LINE;
    added.inputs = ARENA_COPY(&recorded->memory, int, added.inputs, added.count);
    if (added.kind == STEP_SUM) {
        added.weights = ARENA_COPY(&recorded->memory, double, added.weights, added.count);
        added.products =
            ARENA_COPY(&recorded->memory, variable_product, added.products, added.product_count);
    }
    if (added.kind == STEP_CURVE)
        added.function = ARENA_COPY(&recorded->memory, tape_curve, added.function, 1);
    if (recorded->memory.failed)
        return 0;
    recorded->kinked |= added.kind == STEP_MAX || added.kind == STEP_NORM;
    recorded->cost += (added.kind == STEP_SUM ? 40 : 200 + recorded->n * recorded->n) +
                      (int64_t)(4 + recorded->n) * added.count + 10 * (int64_t)added.product_count;
    /* No total of a pass takes more terms than this adds up. */
    recorded->share +=
        DBL_EPSILON / 2 * (2 + added.product_count + (added.kind == STEP_SUM ? 0 : added.count));
    recorded->steps[recorded->count] = added;
    hash_index_add(&recorded->index, hash, recorded->count);
    return recorded->count++;
}

void tape_know(tape *recorded, int number, interval range) {
    if (!recorded->memory.failed)
        recorded->steps[number].known = interval_meet(recorded->steps[number].known, range);
}

void tape_free(tape *recorded) {
    hash_index_free(&recorded->index);
    arena_free(&recorded->memory);
}
