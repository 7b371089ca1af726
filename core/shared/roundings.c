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

double roundings_keep(roundings *table, ball value) {
    bool is_decimal;
    double rounded = ball_round_telling(value, &is_decimal);
    if (value.doubt > 0 && value.high != 0 && fabs(rounded) < 1e15 &&
        ball_of(rounded).doubt == 0) /* it must not seem exact */
        rounded = nextafter(rounded, copysign(HUGE_VAL, value.low));
    double key = fabs(rounded);
    if (!isnormal(key) || (value.doubt > 0 && table->count == 0))
        return rounded;
    if (table->marks && !(table->marks[mark_of(key) / 8] >> mark_of(key) % 8 & 1))
        return rounded;
    value = ball_abs(value);
    struct rounding *known = find(table, key);
    if (known) {
        if (value.doubt > 0 || ball_compare(known->value, value) != 0) /* it stands for both */
            known->value = (ball){.high = key, .doubt = DBL_EPSILON * key};
    } else if (value.doubt == 0 && table->count < MOST_KEPT && !is_decimal &&
               add(table, (struct rounding){key, value}) && table->count == MOST_KEPT) {
        mark_keys(table);
    }
    return rounded;
}

ball roundings_meaning(const roundings *table, double value) {
    const struct rounding *known = table->count > 0 ? find(table, fabs(value)) : NULL;
    if (!known)
        return ball_of(value);
    return value < 0 ? ball_negate(known->value) : known->value;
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
