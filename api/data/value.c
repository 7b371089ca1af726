#include "data/value.h"

#include "base/nearest.h"
#include "document/document.h"

#include <math.h>
#include <string.h>

enum { MOST_OFFERED = 2000, EXACT_DIGITS = 15 };

void value_read_text(data_value *value, number_habits *habits) {
    span trimmed = span_trim(value_text(value));
    cell_kind kind = trimmed.length > 0 ? cell_read(trimmed, habits, &value->number) : CELL_TEXT;
    value->kind = kind == CELL_NUMBER ? DATA_NUMBER : trimmed.length > 0 ? DATA_TEXT : DATA_EMPTY;
    value->ambiguous = kind == CELL_AMBIGUOUS;
}

data_value value_of_text(span text, number_habits *habits) {
    data_value value = {.has_text = true, .count = (int)text.length, .start = text.start};
    value_read_text(&value, habits);
    return value;
}

data_value value_of_items(const data_value *items, int count, const key_list *keys,
                          const char *start) {
    return (data_value){
        .kind = DATA_COLLECTION, .count = count, .start = start, .items = items, .keys = keys};
}

data_kind data_kind_of(const data_value *value) {
    return (data_kind)value->kind;
}

int data_count(const data_value *value) {
    return value->kind == DATA_COLLECTION ? value->count - value->before - value->after : 0;
}

data_key data_key_at(const data_value *collection, int position) {
    const key_list *keys = value_keys(collection);
    return keys ? keys->keys[position + collection->before] : data_key_of_number(position + 1);
}

const data_value *data_item_at(const data_value *collection, int position) {
    return &collection->items[position + collection->before];
}

const data_value *data_find(const data_value *collection, data_key key) {
    if (collection->kind != DATA_COLLECTION)
        return NULL;
    const key_list *keys = value_keys(collection);
    if (keys) {
        int position = keys_find(keys, key);
        return position < 0 ? NULL : &collection->items[position];
    }
    bool held =
        key.number >= 1 && key.number <= collection->count && key.number == floor(key.number);
    return held ? &collection->items[(int)key.number - 1] : NULL;
}

int data_position(const data_value *collection, data_key key) {
    const data_value *item = data_find(collection, key);
    int position = item ? (int)(item - collection->items) - collection->before : -1;
    return position >= 0 && position < data_count(collection) ? position : -1;
}

bool data_is_ambiguous(const data_value *value) {
    return value->ambiguous;
}

const data_value *data_first_cell(const data_value *table, data_key heading) {
    return data_count(table) > 0 ? data_find(data_item_at(table, 0), heading) : NULL;
}

span data_nearest_key(reader *r, const data_value *collection, data_key key) {
    const key_list *keys = collection->kind == DATA_COLLECTION ? value_keys(collection) : NULL;
    if (!keys)
        return NOWHERE;
    nearest search = {.typed = data_key_text(r, key)};
    for (int k = 0; k < keys->count && k < MOST_OFFERED; k++)
        nearest_offer(&search, reader_string(r, keys->keys[k].text));
    return search.best ? span_of(search.best) : NOWHERE;
}

const data_value *data_scalar(const data_value *value) {
    while (value->is_row && data_count(value) == 1)
        value = data_item_at(value, 0);
    return value;
}

static _Noreturn void fail_collection(reader *r, const data_value *value, const char *wanted) {
    REJECT(r, data_place(value), "The model needs %s here, but this holds %d values. Add an index.",
           wanted, data_count(value));
}

double data_number(reader *r, const data_value *value) {
    value = data_scalar(value);
    if (value->kind == DATA_NUMBER)
        return value->number;
    if (value->kind == DATA_COLLECTION)
        fail_collection(r, value, "one number");
    if (value->kind == DATA_EMPTY)
        REJECT(r, data_place(value), "The model needs a number here, but the value is empty.");
    if (value->ambiguous)
        REJECT(r, data_place(value),
               "\"%s\" is ambiguous: the %s may separate thousands or mark decimals. Write it "
               "without a thousands separator, or with another number of decimals than three.",
               shown(value_text(value)).text,
               memchr(value->start, ',', (size_t)value->count) ? "comma" : "point");
    REJECT(r, data_place(value), "The model needs a number here, not \"%s\".",
           shown(value_text(value)).text);
}

bool is_spelt_as_number(const data_value *value) {
    if (value->kind != DATA_NUMBER || !value->has_text)
        return value->kind == DATA_NUMBER;
    span text = value_text(value);
    if (text.length > EXACT_DIGITS ||
        (text.length > 1 && *text.start == '0' && is_digit(text.start[1])))
        return false;
    for (size_t k = 0; k < text.length; k++)
        if (!is_digit(text.start[k]) && !strchr("-.,", text.start[k]))
            return false;
    return value->number == floor(value->number) || memchr(text.start, ',', text.length);
}

data_key data_as_key(reader *r, const data_value *value) {
    value = data_scalar(value);
    if (value->kind == DATA_COLLECTION)
        fail_collection(r, value, "one key");
    if (is_spelt_as_number(value))
        return data_key_of_number(value->number);
    return data_key_of_text(value_text(value));
}

span data_place(const data_value *value) {
    if (value->in_list)
        return node_place((node){NODE_NUMBER, value->count, {value->start, 0}, .number = 0});
    return (span){value->start, value->kind == DATA_COLLECTION ? 0 : (size_t)value->count};
}
