#include "data/keys.h"

#include "base/fold.h"

#include <math.h>

span key_text(data_key key, number_text *buffer) {
    if (key.text.start)
        return key.text;
    if (key.number != floor(key.number) || fabs(key.number) >= 1e15) {
        *buffer = number_to_text(key.number);
        return span_of(buffer->text);
    }
    char *end = buffer->text + sizeof buffer->text, *at = end;
    for (int64_t rest = (int64_t)fabs(key.number); rest > 0 || at == end; rest /= 10)
        *--at = (char)('0' + rest % 10);
    if (key.number < 0)
        *--at = '-';
    return span_between(at, end);
}

data_key data_key_of_text(span text) {
    double number;
    number_text digits;
    bool is_number = text.length > 0 && (is_digit(*text.start) || *text.start == '-') &&
                     number_from_text(text, &number) && isfinite(number) &&
                     span_equal(text, key_text(data_key_of_number(number), &digits));
    return (data_key){text.start ? text : span_of(""), is_number ? number : NAN};
}

span data_key_text(reader *r, data_key key) {
    number_text digits;
    return key.text.start ? key.text : span_of(reader_string(r, key_text(key, &digits)));
}

span keys_join(reader *r, const data_key *keys, int count, joined_keys *buffer) {
    buffer->count = 0;
    for (int k = 0; k < count; k++) {
        number_text digits;
        span text = key_text(keys[k], &digits);
        if (k > 0)
            PUSH(r, *buffer, '\0');
        for (size_t c = 0; c < text.length; c++)
            PUSH(r, *buffer, text.start[c]);
    }
    return buffer->count > 0 ? (span){buffer->items, (size_t)buffer->count} : span_of("");
}

/* Folded, and with "_" for a blank, which no name can hold. */
static span loosened(span heading, fold_buffer *buffer) {
    span folded = fold(heading, buffer);
    char *out = (char *)buffer->codes;
    if (folded.start != out)
        return folded;
    for (const char *at = folded.start, *end = span_end(folded); at < end;) {
        size_t blank = blank_length(at, end) + line_end_length(at, end);
        *out++ = (char)(blank ? '_' : *at);
        at += blank ? blank : 1;
    }
    return span_between(folded.start, out);
}

key_list *keys_create(reader *r, int room, bool are_headings) {
    key_list *list = NEW(r, key_list, 1);
    *list = (key_list){.keys = NEW(r, data_key, room),
                       .reader = r,
                       .loose_positions = are_headings ? NEW(r, int, room) : NULL};
    lookup_reserve(r, &list->exact, room);
    if (are_headings)
        lookup_reserve(r, &list->loose, room);
    return list;
}

bool keys_add(key_list *list, span text) {
    if (lookup_find(&list->exact, text) >= 0)
        return false;
    lookup_add(list->reader, &list->exact, text);
    if (list->loose_positions) {
        fold_buffer buffer;
        int known = list->loose.keys.count;
        int k = lookup_intern(list->reader, &list->loose, loosened(text, &buffer));
        list->loose_positions[k] = k == known ? list->count : -1;
    }
    list->keys[list->count++] = data_key_of_text(text);
    return true;
}

int keys_find(const key_list *list, data_key key) {
    number_text digits;
    span text = key_text(key, &digits);
    int position = lookup_find(&list->exact, text);
    if (position >= 0 || !list->loose_positions)
        return position;
    fold_buffer buffer;
    int k = lookup_find(&list->loose, loosened(text, &buffer));
    return k < 0 ? -1 : list->loose_positions[k];
}
