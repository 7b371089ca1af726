/* From a place in the text to its JSON Pointer. Working this out only after a fault spares the
 * readers from carrying a path. */
#include "document/document.h"

#include <stdio.h>
#include <string.h>

static bool contains(span text, const char *at) {
    return (uintptr_t)at - (uintptr_t)text.start < text.length;
}

span node_place(node n) {
    if (n.kind != NODE_NUMBER || n.count == 0)
        return n.written;
    const char *start = n.written.start + 1;
    for (int commas = n.count - 1; commas > 0; start++)
        commas -= *start == ',';
    const char *end = start;
    while (*end != ',' && *end != ']')
        end++;
    return span_trim(span_between(start, end));
}

/* Where the byte at this offset of a string's text was written. */
static const char *written_at(node string, size_t offset) {
    const char *at = string.written.start + 1, *end = span_end(string.written) - 1;
    for (size_t passed = 0; passed < offset && at < end;) {
        uint32_t code = 0;
        at += *at == '\\' ? escape_decode(at, end, &code) : 1;
        passed += utf8_encode(code, (char[4]){0});
    }
    return at;
}

static span place_in_body(const document *doc, span place) {
    for (int k = 0; k < doc->escaped.count; k++) {
        node string = doc->escaped.items[k];
        if (!contains((span){string.text, (size_t)string.count + 1}, place.start))
            continue;
        size_t offset = (size_t)(place.start - string.text);
        return span_between(written_at(string, offset), written_at(string, offset + place.length));
    }
    return place;
}

/* Each returns false if the step does not fit, which leaves a pointer to the parent. */
static bool append_index(char *pointer, int index) {
    size_t used = strlen(pointer);
    if (used + sizeof "/2147483647" > API_POINTER_SIZE)
        return false;
    snprintf(pointer + used, API_POINTER_SIZE - used, "/%d", index);
    return true;
}

static bool append_key(char *pointer, span key) {
    char step[API_POINTER_SIZE + 2] = "/", printable[sizeof step];
    size_t length = 1, used = strlen(pointer);
    for (size_t k = 0; k < key.length && length < API_POINTER_SIZE; k++) {
        char c = key.start[k];
        if (c == '~' || c == '/')
            step[length++] = '~';
        step[length++] = (char)(c == '~' ? '0' : c == '/' ? '1' : c);
    }
    copy_printable(printable, sizeof printable, (span){step, length});
    if (used + length >= API_POINTER_SIZE || !span_is((span){step, length}, printable))
        return false;
    memcpy(pointer + used, printable, length + 1);
    return true;
}

/* Appends the step to the child that holds `at`, and returns that child; null if there is none. */
static const node *step_down(char *pointer, const node *parent, const char *at) {
    if (parent->kind == NODE_NUMBERS && at > parent->written.start) {
        int index = 0;
        for (const char *c = parent->written.start; c < at; c++)
            index += *c == ',';
        append_index(pointer, index);
    }
    for (int k = 0; parent->kind == NODE_ARRAY && k < parent->count; k++)
        if (contains(parent->items[k].written, at))
            return append_index(pointer, k) ? &parent->items[k] : NULL;
    for (int k = 0; parent->kind == NODE_OBJECT && k < parent->count; k++) {
        const node *key = &parent->items[2 * k], *value = key + 1;
        if (contains(key->written, at) || contains(value->written, at))
            return append_key(pointer, node_text(*key)) && at >= value->written.start ? value
                                                                                      : NULL;
    }
    return NULL;
}

void document_locate(reader *r, const document *doc) {
    if (!r->fault.start)
        return;
    if (!contains(r->body, r->fault.start))
        r->fault = place_in_body(doc, r->fault);
    for (const node *n = &doc->root; n;)
        n = step_down(r->error->pointer, n, r->fault.start);
}
