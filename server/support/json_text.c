#include "support/json_text.h"

#include <math.h>
#include <string.h>

#include "api/spelling.h"

/* The length of the character that needs no escape at `text`, or 0. */
static size_t plain_length(const unsigned char *text) {
    unsigned char lead = text[0];
    if (lead < 0x80)
        return lead >= 0x20 && lead != '"' && lead != '\\' && lead != 0x7f;
    return api_character_length((const char *)text);
}

static void add_escape(buffer *out, unsigned char byte) {
    if (byte == '"' || byte == '\\')
        buffer_format(out, "\\%c", byte);
    else
        buffer_format(out, "\\u%04x", byte < 0x80 ? byte : 0xfffd);
}

void json_text_string(buffer *out, const char *text) {
    if (!text) {
        buffer_text(out, "null");
        return;
    }
    buffer_text(out, "\"");
    for (const unsigned char *rest = (const unsigned char *)text; *rest;) {
        size_t run = 0;
        for (size_t length; (length = plain_length(rest + run));)
            run += length;
        buffer_add(out, rest, run);
        rest += run;
        if (*rest)
            add_escape(out, *rest++);
    }
    buffer_text(out, "\"");
}

void json_text_number(buffer *out, double value) {
    char text[API_NUMBER_SIZE] = "null";
    if (isfinite(value))
        api_spell_number(value, text);
    buffer_text(out, text);
}

/* A whole value keeps its point, so that it is read back as a real and not as an integer. */
static void add_real(buffer *out, double value) {
    size_t start = out->size;
    json_text_number(out, value);
    if (!out->failed && !strpbrk(out->data + start, ".e"))
        buffer_text(out, ".0");
}

static void add_array(buffer *out, const json_t *array) {
    buffer_text(out, "[");
    for (size_t i = 0; i < json_array_size(array); i++) {
        buffer_text(out, i ? "," : "");
        json_text_value(out, json_array_get(array, i));
    }
    buffer_text(out, "]");
}

static void add_object(buffer *out, const json_t *object) {
    const char *key, *separator = "";
    json_t *value;
    buffer_text(out, "{");
    json_object_foreach((json_t *)object, key, value) {
        buffer_text(out, separator);
        json_text_string(out, key);
        buffer_text(out, ":");
        json_text_value(out, value);
        separator = ",";
    }
    buffer_text(out, "}");
}

void json_text_value(buffer *out, const json_t *value) {
    if (!value)
        out->failed = true;
    else if (json_is_object(value))
        add_object(out, value);
    else if (json_is_array(value))
        add_array(out, value);
    else if (json_is_string(value))
        json_text_string(out, json_string_value(value));
    else if (json_is_integer(value))
        buffer_format(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    else if (json_is_real(value))
        add_real(out, json_real_value(value));
    else
        buffer_text(out, json_is_null(value) ? "null" : json_is_true(value) ? "true" : "false");
}

static void add_key(buffer *out, const char *key) {
    buffer_text(out, ",\"");
    buffer_text(out, key);
    buffer_text(out, "\":");
}

void json_text_member(buffer *out, const char *key, const char *text) {
    add_key(out, key);
    json_text_string(out, text);
}

void json_text_raw_member(buffer *out, const char *key, const char *json) {
    add_key(out, key);
    buffer_text(out, json ? json : "null");
}
