/* Stretches of text, and UTF-8. */
#ifndef API_SPAN_H
#define API_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Not terminated. In an error, a null start means "no particular place". */
typedef struct {
    const char *start;
    size_t length;
} span;

#define NOWHERE ((span){NULL, 0})

static inline span span_between(const char *start, const char *end) {
    return (span){start, (size_t)(end - start)};
}

static inline const char *span_end(span text) {
    return text.start + text.length;
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool starts_character(char c) {
    return (c & 0xC0) != 0x80;
}

/* Printable ASCII. */
static inline bool is_plain(char c) {
    return c >= ' ' && c <= '~';
}

static inline char lowered(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c | 0x20 : c);
}

/* Most texts compared are short names, for which a call would cost more than the loop. */
static inline bool span_equal(span a, span b) {
    if (a.length != b.length || !a.start || !b.start)
        return a.length == b.length;
    if (a.length > 8)
        return memcmp(a.start, b.start, a.length) == 0;
    for (size_t k = 0; k < a.length; k++)
        if (a.start[k] != b.start[k])
            return false;
    return true;
}

span span_of(const char *text);
bool span_is(span text, const char *word);
bool span_is_any_case(span text, const char *word);
/* Whether the text is, in any case, one of the space-separated words. */
bool span_is_among(span text, const char *words);

/* Use span_trim, which spares most texts the call. */
span span_trim_blanks(span text);

static inline bool is_visible(char c) {
    return c != ' ' && is_plain(c);
}

static inline span span_trim(span text) {
    bool is_trim = text.length == 0 || (is_visible(*text.start) && is_visible(span_end(text)[-1]));
    return is_trim ? text : span_trim_blanks(text);
}

/* The length of the character at `at`, which is before `end`; 0 if it is not valid UTF-8. */
size_t utf8_decode(const char *at, const char *end, uint32_t *code);
size_t utf8_encode(uint32_t code, char *out);
/* The length of the blank at `at`, or 0: ASCII, non-breaking or invisible, but no line end. */
size_t blank_length(const char *at, const char *end);
/* The length of the line end at `at`, or 0. */
size_t line_end_length(const char *at, const char *end);
bool has_line_end(span text);

/* Copies as valid UTF-8 with no control characters, ending in "…" if it does not fit. */
void copy_printable(char *out, size_t size, span text);

/* Users' text, made fit and short for a message: printf("%s", shown(name).text). */
typedef struct {
    char text[64];
} shown_text;
shown_text shown(span text);

#endif
