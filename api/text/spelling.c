#include "text/path.h"

#include <stdio.h>
#include <string.h>

static inline void append(reader *r, full_name *name, span text, span place) {
    if (text.length > LONGEST_NAME - name->length)
        REJECT(r, place, "A variable's name may be at most %d bytes long.", LONGEST_NAME);
    char *out = name->text + name->length;
    for (size_t k = 0; k < text.length; k++)
        out[k] = text.start[k];
    out[text.length] = '\0';
    name->length += text.length;
}

static bool is_control(char c) {
    return (unsigned char)c < ' ' || c == 0x7F;
}

/* A key that would blur the name's brackets and commas is written as a JSON string. */
static void append_key(reader *r, full_name *name, span key, span place) {
    bool is_plain_key = key.length > 0;
    for (const char *at = key.start; at < span_end(key); at++)
        is_plain_key &=
            *at != ',' && *at != '[' && *at != ']' && *at != '"' && *at != '\\' && !is_control(*at);
    if (is_plain_key) {
        append(r, name, key, place);
        return;
    }
    append(r, name, span_of("\""), place);
    for (const char *at = key.start; at < span_end(key); at++) {
        char piece[8];
        snprintf(piece, sizeof piece,
                 is_control(*at)             ? "\\u%04x"
                 : *at == '"' || *at == '\\' ? "\\%c"
                                             : "%c",
                 *at);
        append(r, name, span_of(piece), place);
    }
    append(r, name, span_of("\""), place);
}

void path_spell(reader *r, const path *p, span place, full_name *name) {
    name->length = 0;
    name->generated = name->is_shifted = false;
    name->literal_word = NOWHERE;
    append(r, name, p->root, place);
    for (int k = 0; k < p->count; k++) {
        const path_step *s = &p->steps[k];
        number_text digits;
        span text = key_text(s->value->key, &digits);
        append(r, name, (span){&s->before, 1}, place);
        append_key(r, name, text, place);
        if (k + 1 == p->count || s[1].before != ',')
            append(r, name, (span){"]", 1}, place);
        name->generated |= !s->is_literal;
        name->is_shifted |= s->is_shifted;
        if (s->is_literal && !is_digit(*text.start))
            name->literal_word = text;
    }
}

static void add_outer_indices(reader *r, const binding *index, full_name *name, span place) {
    if (index->outer)
        add_outer_indices(r, index->outer, name, place);
    append(r, name, span_of(index->outer ? "," : "["), place);
    append_key(r, name, index->text, place);
}

void name_add_indices(reader *r, full_name *name, span place) {
    if (!r->bindings)
        return;
    add_outer_indices(r, r->bindings, name, place);
    append(r, name, span_of("]"), place);
}
