#include "roundings.h"

#include "support/array.h"

#include <float.h>
#include <stdlib.h>

/* Formulas have far fewer. Only numbers computed from large tables come to more. */
enum { MOST_KEPT = 1 << 13, MARK_BITS = 18 };

/* Both are positive. */
struct rounding {
    double key;
    ball value;
};

static struct rounding *find(const roundings *table, double key) {
    for (hash_probe probe = {.hash = hash_number(0, key)}; hash_index_next(&table->index, &probe);)
        if (table->kept[probe.item].key == key)
            return &table->kept[probe.item];
    return NULL;
}

static bool add(roundings *table, struct rounding added) {
    if (!ARRAY_RESERVE(table->kept, table->room, table->count + 1) ||
        !hash_index_reserve(&table->index, table->count + 1))
        return false;
    hash_index_add(&table->index, hash_number(0, added.key), table->count);
    table->kept[table->count++] = added;
    return true;
}

static size_t mark_of(double key) {
    return (size_t)(hash_number(0, key) >> (64 - MARK_BITS));
}

/* A full table is asked about very many numbers that it lacks, and a bit tells most of them so. */
static void mark_keys(roundings *table) {
    table->marks = calloc((1 << MARK_BITS) / 8, 1);
    for (int k = 0; table->marks && k < table->count; k++) {
        size_t mark = mark_of(table->kept[k].key);
        table->marks[mark / 8] |= (uint8_t)(1 << mark % 8);
    }
}

/* The double for a ball that is in doubt must not seem exact. */
static double without_false_precision(ball value, double rounded, double doubt_of_rounded) {
    bool seems_exact = doubt_of_rounded == 0 && value.doubt > 0 && value.high != 0;
    return seems_exact && fabs(rounded) < 1e15 ? nextafter(rounded, copysign(HUGE_VAL, value.low))
                                               : rounded;
}

static inline bool may_concern(const roundings *table, double rounded, bool may_be_added) {
    size_t mark = mark_of(fabs(rounded));
    if (table->marks)
        return table->marks[mark / 8] >> mark % 8 & 1;
    return may_be_added || table->count > 0;
}

static void remember(roundings *table, ball value, double rounded, bool is_decimal) {
    double key = fabs(rounded);
    if (!isnormal(key))
        return;
    value = ball_abs(value);
    struct rounding *known = find(table, key);
    if (known) {
        if (value.doubt > 0 || ball_compare(known->value, value) != 0) /* it stands for both */
            known->value = (ball){.high = key, .doubt = DBL_EPSILON * key};
    } else if (value.doubt == 0 && table->count < MOST_KEPT && !is_decimal &&
               add(table, (struct rounding){key, value}) && table->count == MOST_KEPT) {
        mark_keys(table);
    }
}

double roundings_keep(roundings *table, ball value) {
    bool is_decimal;
    double rounded = ball_round_telling(value, &is_decimal);
    if (value.doubt > 0)
        rounded = without_false_precision(value, rounded, ball_of(rounded).doubt);
    if (may_concern(table, rounded, value.doubt == 0 && !is_decimal))
        remember(table, value, rounded, is_decimal);
    return rounded;
}

void roundings_keep_block(roundings *table, const ball_block *values, int count, double *rounded) {
    bool is_decimal[BLOCK_BALLS], any_doubt = false;
    block_round_telling(values, count, rounded, is_decimal);
    if (!table)
        return;
    for (int k = 0; k < count; k++)
        any_doubt |= values->doubt[k] > 0;
    if (any_doubt) {
        ball_block meant;
        block_of(&meant, rounded, count);
        for (int k = 0; k < count; k++)
            rounded[k] = without_false_precision(block_get(values, k), rounded[k], meant.doubt[k]);
    }
    for (int k = 0; k < count; k++)
        if (may_concern(table, rounded[k], values->doubt[k] == 0 && !is_decimal[k]))
            remember(table, block_get(values, k), rounded[k], is_decimal[k]);
}

ball roundings_meaning(const roundings *table, double value) {
    const struct rounding *known = table->count > 0 ? find(table, fabs(value)) : NULL;
    if (!known)
        return ball_of(value);
    return value < 0 ? ball_negate(known->value) : known->value;
}

void roundings_meaning_block(const roundings *table, ball_block *meant, const double *values,
                             int count) {
    block_of(meant, values, count);
    for (int k = 0; k < count && table->count > 0; k++)
        if (may_concern(table, values[k], false) && find(table, fabs(values[k])))
            block_set(meant, k, roundings_meaning(table, values[k]));
}

roundings roundings_copy(const roundings *table) {
    roundings copy = {0};
    bool fits = hash_index_reserve(&copy.index, table->count);
    for (int k = 0; fits && k < table->count; k++)
        fits = add(&copy, table->kept[k]);
    return copy;
}

void roundings_free(roundings *table) {
    hash_index_free(&table->index);
    free(table->kept);
    free(table->marks);
    *table = (roundings){0};
}
