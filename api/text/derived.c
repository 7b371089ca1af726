#include "text/derived.h"

#include "base/fold.h"
#include "data/table.h"
#include "data/value.h"
#include "text/equality.h"

#include <string.h>

enum { VALUES = 0, FOLDED_KEYS = -1 }; /* or else an arity */
enum { MOST_PAIRS = 1 << 18 };

/* Where the collection is kept, until another is asked for. `is_new` tells that it is not made. */
static const data_value **place_of(draft *d, const data_value *of, int kind, int column,
                                   bool *is_new) {
    const uintptr_t key[] = {(uintptr_t)of, (uintptr_t)kind, (uintptr_t)column};
    int k =
        lookup_intern(d->reader, &d->scope->derived_keys, (span){(const char *)key, sizeof key});
    *is_new = k == d->scope->derived.count;
    if (*is_new) {
        PUSH(d->reader, d->scope->derived, (derivation){NULL});
        reader_spend(d->reader, (size_t)of->count, NOWHERE);
    }
    return &d->scope->derived.items[k].value;
}

const data_value *derived_with_arity(draft *d, const data_value *collection, int arity) {
    if (arity == table_arity(collection))
        return collection;
    bool is_new;
    const data_value **kept = place_of(d, collection, arity, 0, &is_new);
    if (is_new)
        *kept = table_with_arity(d->reader, collection, arity);
    return *kept;
}

static const data_value *values_of(draft *d, const data_value *collection, span name,
                                   const data_key *heading) {
    reader *r = d->reader;
    int count = data_count(collection);
    key_list *keys = keys_create(r, count, false);
    data_value *cells = NEW(r, data_value, count);
    lookup seen = {0};
    for (int i = 0; i < count; i++) {
        table_check_item(r, collection, name, i);
        const data_value *cell = data_item_at(collection, i);
        cell = heading ? data_find(cell, *heading) : data_scalar(cell);
        if (!cell || cell->kind == DATA_EMPTY)
            continue;
        span text = span_trim(data_key_text(r, data_as_key(r, cell)));
        fold_buffer buffer;
        int k = lookup_intern(r, &seen, fold(text, &buffer));
        if (k < keys->count) {
            note_spellings(d, text, keys->keys[k].text);
            continue;
        }
        cells[k] = *cell;
        keys_add(keys, text);
    }
    data_value values = value_of_items(cells, keys->count, keys, collection->start);
    values.holds_its_keys = true;
    return reader_copy(r, &values, 1, sizeof values);
}

const data_value *derived_values(draft *d, const data_value *collection, span name,
                                 const data_key *heading) {
    const data_value *first = heading ? data_item_at(collection, 0) : NULL;
    int column = first ? (int)(data_find(first, *heading) - first->items) : -1;
    bool is_new;
    const data_value **kept = place_of(d, collection, VALUES, column, &is_new);
    if (!*kept) /* also after an attempt that failed */
        *kept = values_of(d, collection, name, heading);
    return *kept;
}

span folded_key(draft *d, const data_key *parts, int arity) {
    fold_buffer buffers[MOST_KEY_COLUMNS];
    data_key folded[MOST_KEY_COLUMNS];
    for (int k = 0; k < arity; k++)
        folded[k] =
            parts[k].text.start ? (data_key){fold(parts[k].text, &buffers[k]), NAN} : parts[k];
    return keys_join(d->reader, folded, arity, &d->scope->joined);
}

/* Each folded key is that of a number, its first position. */
static const data_value *folded_keys(draft *d, const data_value *collection, int arity) {
    reader *r = d->reader;
    int count = data_count(collection);
    key_list *keys = keys_create(r, count, false);
    data_value *positions = NEW(r, data_value, count);
    for (int i = 0; i < count; i++) {
        data_key parts[MOST_KEY_COLUMNS];
        for (int k = 0; k < arity; k++)
            parts[k] = table_key_part(collection, i, k);
        span folded = folded_key(d, parts, arity);
        positions[keys->count] = (data_value){.kind = DATA_NUMBER, .number = i};
        keys_add(keys, (span){reader_string(r, folded), folded.length});
    }
    data_value value = value_of_items(positions, keys->count, keys, NULL);
    return reader_copy(r, &value, 1, sizeof value);
}

int derived_find_folded(draft *d, const data_value *collection, const data_key *parts, int arity) {
    bool is_new;
    const data_value **kept = place_of(d, collection, FOLDED_KEYS, 0, &is_new);
    if (is_new)
        *kept = folded_keys(d, collection, arity);
    const data_value *position = data_find(*kept, (data_key){folded_key(d, parts, arity), NAN});
    return position ? (int)position->number : -1;
}

static key_source source_of(const element *e) {
    return e ? (key_source){e->set.keys, e->set.first, e->set.count, e->part} : (key_source){0};
}

static bool comes_from(const element *e, const key_source *source) {
    return e ? source->count > 0 && e->set.keys == source->keys && e->set.first == source->first &&
                   e->set.count == source->count && e->part == source->part
             : source->count == 0;
}

static int *open_places(draft *d, const place_notes *notes, span purpose, double count) {
    reader *r = d->reader;
    scope *s = d->scope;
    const data_key parts[] = {{{(const char *)notes->sources, sizeof notes->sources}, NAN},
                              {purpose, NAN}};
    int k = lookup_intern(r, &s->place_keys, keys_join(r, parts, 2, &s->joined));
    if (k == s->places.count) {
        size_t bytes = (size_t)count * sizeof(int);
        reader_spend_bytes(r, count, NOWHERE);
        int *places = memset(reader_allocate(r, bytes, 1), -1, bytes);
        PUSH(r, s->places, places);
    }
    return s->places.items[k];
}

int *derived_place(draft *d, place_notes *notes, span purpose, const element *key,
                   const element *second) {
    if (!notes->places) {
        double count = key->set.count * (second ? second->set.count : 1);
        if (count == 0 || (count > MOST_PAIRS && (second || !key->set.keys)))
            return NULL;
        notes->sources[0] = source_of(key);
        notes->sources[1] = source_of(second);
        notes->places = open_places(d, notes, purpose, count);
    }
    if (!comes_from(key, &notes->sources[0]) || !comes_from(second, &notes->sources[1]))
        return NULL;
    return &notes->places[second ? key->position * (int)second->set.count + second->position
                                 : key->position];
}
