#include "roundings.h"

#include "support/random.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* Formulas have far fewer. Only numbers computed from large tables come to more. */
enum { FIRST_ROOM = 16, MOST_KEPT = 1 << 13, MARK_BITS = 18 };

/* Both are positive; a key of zero is an empty slot. */
struct rounding {
    double key;
    ball value;
};

static struct rounding *slot_of(const roundings *table, double key) {
    uint64_t bits;
    memcpy(&bits, &key, sizeof bits);
    size_t place = (size_t)random_bits(&bits) & (table->room - 1);
    while (table->slots[place].key != 0 && table->slots[place].key != key)
        place = (place + 1) & (table->room - 1);
    return &table->slots[place];
}

static bool make_room(roundings *table) {
    if (2 * table->count < table->room)
        return true;
    roundings grown = {.count = table->count, .room = table->room ? 2 * table->room : FIRST_ROOM};
    grown.slots = table->count < MOST_KEPT ? calloc(grown.room, sizeof *grown.slots) : NULL;
    if (!grown.slots)
        return false;
    for (size_t k = 0; k < table->room; k++)
        if (table->slots[k].key != 0)
            *slot_of(&grown, table->slots[k].key) = table->slots[k];
    free(table->slots);
    *table = grown;
    return true;
}

static size_t mark_of(double key) {
    uint64_t bits;
    memcpy(&bits, &key, sizeof bits);
    return (size_t)(bits * 0x9E3779B97F4A7C15U >> (64 - MARK_BITS));
}

/* A full table is asked about very many numbers that it lacks, and a bit tells most of them so. */
static void mark_keys(roundings *table) {
    table->marks = calloc((1 << MARK_BITS) / 8, 1);
    for (size_t k = 0; table->marks && k < table->room; k++) {
        size_t mark = mark_of(table->slots[k].key);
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
    struct rounding *slot = table->count > 0 ? slot_of(table, key) : NULL;
    if (slot && slot->key == key) {
        if (value.doubt > 0 || ball_compare(slot->value, value) != 0) /* it stands for both */
            slot->value = (ball){.high = key, .doubt = DBL_EPSILON * key};
    } else if (value.doubt == 0 && table->count < MOST_KEPT && !is_decimal && make_room(table)) {
        *slot_of(table, key) = (struct rounding){key, value};
        if (++table->count == MOST_KEPT)
            mark_keys(table);
    }
    return rounded;
}

ball roundings_meaning(const roundings *table, double value) {
    const struct rounding *slot = table->count > 0 ? slot_of(table, fabs(value)) : NULL;
    if (!slot || slot->key == 0)
        return ball_of(value);
    return value < 0 ? ball_negate(slot->value) : slot->value;
}

roundings roundings_copy(const roundings *table) {
    roundings copy = *table;
    copy.marks = NULL;
    copy.slots = table->count > 0 ? malloc(table->room * sizeof *copy.slots) : NULL;
    if (!copy.slots)
        return (roundings){0};
    memcpy(copy.slots, table->slots, table->room * sizeof *copy.slots);
    return copy;
}

void roundings_free(roundings *table) {
    free(table->slots);
    free(table->marks);
    *table = (roundings){0};
}
