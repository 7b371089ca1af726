#include "bound/taylor/tape/tape.h"

#include <assert.h>
#include <string.h>

enum { FIRST_CAPACITY = 128 };

static uint64_t mixed(uint64_t hash, double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    hash = (hash ^ bits ^ bits >> 32) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 29;
}

static uint64_t hash_of(const step *item) {
    uint64_t hash = mixed(item->kind, item->constant);
    for (int i = 0; i < item->count; i++)
        hash = mixed(mixed(hash, item->inputs[i]), item->weights ? item->weights[i] : 0);
    for (int k = 0; k < item->product_count; k++)
        hash = mixed(hash, item->products[k].weight);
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

/* Where the step is in the table, or would go. */
static int *slot_of(const tape *recorded, const step *item) {
    uint64_t mask = 2 * (uint64_t)recorded->capacity - 1, at = hash_of(item) & mask;
    while (recorded->table[at] >= 0 && !same_step(&recorded->steps[recorded->table[at]], item))
        at = (at + 1) & mask;
    return &recorded->table[at];
}

static bool grow(tape *recorded, int capacity) {
    step *steps = ARENA_NEW(&recorded->memory, step, capacity);
    int *table = ARENA_NEW(&recorded->memory, int, 2 * (size_t)capacity);
    if (recorded->memory.failed)
        return false;
    for (int s = 0; s < recorded->count; s++)
        steps[s] = recorded->steps[s];
    memset(table, -1, 2 * (size_t)capacity * sizeof *table);
    recorded->steps = steps;
    recorded->table = table;
    recorded->capacity = capacity;
    for (int s = recorded->n; s < recorded->count; s++)
        *slot_of(recorded, &steps[s]) = s;
    return true;
}

void tape_init(tape *recorded, int n, int width) {
    *recorded = (tape){.n = n, .share = rounding_share(4.0 * n)};
    recorded->of_coordinate = ARENA_NEW(&recorded->memory, int, width);
    int capacity = FIRST_CAPACITY;
    while (capacity <= n)
        capacity *= 2;
    if (!grow(recorded, capacity))
        return;
    for (int j = 0; j < n; j++) {
        recorded->of_coordinate[j] = j;
        recorded->steps[recorded->count++] =
            (step){.kind = STEP_VARIABLE, .known = WHOLE_LINE, .twin = -1};
    }
}

int tape_add(tape *recorded, step added) {
    if (recorded->memory.failed ||
        (recorded->count == recorded->capacity && !grow(recorded, 2 * recorded->capacity)))
        return 0;
    for (int i = 0; i < added.count; i++) /* passes go by the steps' order */
        assert(added.inputs[i] >= 0 && added.inputs[i] < recorded->count);
    int *slot = slot_of(recorded, &added);
    if (*slot >= 0)
        return *slot;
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
    return *slot = recorded->count++;
}

void tape_know(tape *recorded, int number, interval range) {
    if (!recorded->memory.failed)
        recorded->steps[number].known = interval_meet(recorded->steps[number].known, range);
}

void tape_free(tape *recorded) {
    arena_free(&recorded->memory);
}
