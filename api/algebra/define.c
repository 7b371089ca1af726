#include "algebra/define.h"

#include "reader/label.h"

#include <string.h>

/* A definition's numbers in a row. With no `bytes`, it only measures and hashes them. */
typedef struct {
    char *bytes;
    size_t length;
    uint64_t hash;
} key;

static void put_array(key *k, const void *items, int count, size_t size) {
    size_t bytes = (size_t)count * size;
    if (k->bytes && count > 0)
        memcpy(k->bytes + k->length, items, bytes);
    else if (count > 0)
        k->hash = hash_bytes(k->hash, (span){items, bytes});
    k->length += bytes;
}

/* Adding zero turns -0 into 0. */
static void put_number(key *k, double value) {
    put_array(k, &(double){value + 0.0}, 1, sizeof value);
}

static void put_affine(key *k, const ratiod_affine *f) {
    put_number(k, f->constant);
    put_array(k, &f->count, 1, sizeof f->count);
    put_array(k, f->index, f->count, sizeof *f->index);
    put_array(k, f->value, f->count, sizeof *f->value);
}

static bool is_square(const ratiod_product *p) {
    const ratiod_affine *a = &p->left, *b = &p->right;
    size_t count = (size_t)a->count;
    return a->count == b->count && a->constant == b->constant &&
           (count == 0 || (a->index == b->index && a->value == b->value) ||
            (!memcmp(a->index, b->index, count * sizeof *a->index) &&
             !memcmp(a->value, b->value, count * sizeof *a->value)));
}

static void put_product(key *k, const ratiod_product *p) {
    bool square = is_square(p);
    put_number(k, square);
    put_affine(k, &p->left);
    if (!square)
        put_affine(k, &p->right);
}

static void put_quadratic(key *k, const ratiod_quadratic *f) {
    put_affine(k, &f->linear);
    put_array(k, (int[]){f->entry_count, f->product_count}, 2, sizeof(int));
    put_array(k, f->rows, f->entry_count, sizeof *f->rows);
    put_array(k, f->cols, f->entry_count, sizeof *f->cols);
    put_array(k, f->values, f->entry_count, sizeof *f->values);
    for (int j = 0; j < f->product_count; j++) {
        put_number(k, f->products[j].weight);
        put_product(k, &f->products[j]);
    }
}

static void put_definition(key *k, const ratiod_definition *definition) {
    put_number(k, definition->function);
    put_number(k, definition->exponent);
    for (int a = 0; a < definition->argument_count; a++) {
        const ratiod_sum *argument = &definition->arguments[a];
        put_number(k, argument->ratio_count);
        for (int i = 0; i < argument->ratio_count; i++) {
            put_number(k, argument->ratios[i].weight);
            put_quadratic(k, &argument->ratios[i].numerator);
            put_quadratic(k, &argument->ratios[i].denominator);
        }
    }
}

static span key_of(reader *r, const ratiod_definition *definition) {
    key k = {0};
    put_definition(&k, definition);
    k = (key){.bytes = reader_borrow(r, k.length, 1)};
    put_definition(&k, definition);
    return (span){k.bytes, k.length};
}

static bool are_equal(reader *r, const ratiod_definition *a, const ratiod_definition *b) {
    span left = key_of(r, a), right = key_of(r, b);
    bool equal = span_equal(left, right);
    reader_release(r, (char *)left.start, left.length);
    reader_release(r, (char *)right.start, right.length);
    return equal;
}

static int meet(draft *d, int k) {
    if (d->met)
        PUSH(d->reader, *d->met, FIRST_DEFINED + k);
    else
        d->is_demanded.items[k] = true;
    return FIRST_DEFINED + k;
}

/* Definitions go by their hashes. One whose hash another has taken goes by the next. */
int define(draft *d, ratiod_definition definition, span typed, span place) {
    reader *r = d->reader;
    d->is_compact = true;
    key k = {.hash = (uintptr_t)d};
    put_definition(&k, &definition);
    span identity = {(const char *)&k.hash, sizeof k.hash};
    for (int known; (known = lookup_find(&d->definition_keys, identity)) >= 0; k.hash++)
        if (are_equal(r, &definition, &d->definitions.items[known]))
            return meet(d, known);
    if ((size_t)d->definitions.count >= r->limits.variables)
        reader_fail(r, API_OVER_LIMIT, place,
                    "This passes the limit of %zu variables, which also holds for the functions "
                    "and long products in a model.",
                    r->limits.variables);
    definition.label = typed.start ? label_of_text(r, "", text_with_indices(r, typed)) : NULL;
    PUSH(r, d->definitions, definition);
    PUSH(r, d->is_demanded, false);
    return meet(d, lookup_intern(r, &d->definition_keys, identity));
}

void definitions_truncate(draft *d, int count) {
    d->definitions.count = d->is_demanded.count = count;
    lookup_truncate(&d->definition_keys, count);
}

/* A factor that stands for the piece, raised to a power. */
static const factor *define_piece(draft *d, factors above, factors below, int power, span place) {
    reader *r = d->reader;
    ratiod_ratio ratio = fraction_freeze(r, &(fraction){ball_exact(1), above, below, place, NULL});
    ratiod_sum argument = {.ratio_count = 1, .ratios = reader_copy(r, &ratio, 1, sizeof ratio)};
    ratiod_definition definition = {.function = power == 1 ? RATIOD_IDENTITY : RATIOD_POWER,
                                    .exponent = power == 1 ? 0 : power,
                                    .argument_count = 1,
                                    .arguments = reader_copy(r, &argument, 1, sizeof argument)};
    return factor_of_variable(r, define(d, definition, NOWHERE, place));
}

/* Turns repeated factors into powers, while the degree passes 2. */
static void gather_powers(draft *d, factors *list, span place) {
    for (int k = 0; k < list->count && factors_degree(list) > 2; k++) {
        const factor *base = list->items[k];
        int power = 1;
        for (int j = list->count - 1; j > k; j--)
            if (factors_find(d->reader, &(factors){1, {list->items[j]}}, base, place) >= 0) {
                factors_remove(list, j);
                power++;
            }
        if (power > 1)
            list->items[k] = define_piece(d, (factors){1, {base}}, (factors){0}, power, place);
    }
}

/* Takes out a quadratic factor, or else the first two. */
static factors take_degree_two(factors *list) {
    int k = 0;
    while (k < list->count && quadratic_degree(&list->items[k]->rounded) < 2)
        k++;
    factors piece = k < list->count ? (factors){1, {list->items[k]}}
                                    : (factors){2, {list->items[0], list->items[1]}};
    for (int taken = 0; taken < piece.count; taken++)
        factors_remove(list, piece.count == 1 ? k : 0);
    return piece;
}

static void lower_side(draft *d, factors *list, factors *under, span place) {
    while (factors_degree(list) > 2) {
        factors above = take_degree_two(list);
        factors below = under && factors_degree(under) > 2 ? take_degree_two(under) : (factors){0};
        list->items[list->count++] = define_piece(d, above, below, 1, place);
    }
}

void fraction_lower(draft *d, fraction *f) {
    gather_powers(d, &f->above, f->place);
    gather_powers(d, &f->below, f->place);
    lower_side(d, &f->above, &f->below, f->place);
    lower_side(d, &f->below, NULL, f->place);
}
