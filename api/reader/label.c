#include "reader/label.h"

#include <string.h>

/* Longer than a label, so that one cut from it ends in an ellipsis. */
enum { LINE_SIZE = LABEL_SIZE + 8 };

static bool is_in_word(char c) {
    return is_digit(c) || c == '_' || (c & 0x80) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

/* As nearly all are: printable ASCII, with single spaces within it and no comment. */
static bool is_tidy(span text) {
    if (text.length == 0 || !is_visible(*text.start) || *text.start == '#' ||
        span_end(text)[-1] == ' ')
        return false;
    unsigned char faults = 0;
    for (size_t k = 1; k < text.length; k++) {
        char c = text.start[k];
        faults |=
            (unsigned char)(!is_plain(c) | (c == '#') | ((c == ' ') & (text.start[k - 1] == ' ')));
    }
    return !faults;
}

/* A key may have a # in it, so none in quotes or in an index starts a comment. */
static span on_one_line(char line[LINE_SIZE], const char *prefix, span text) {
    size_t used = strlen(prefix);
    memcpy(line, prefix, used + 1);
    if (used + text.length + 2 < LINE_SIZE && is_tidy(text)) {
        memcpy(line + used, text.start, text.length);
        return (span){line, used + text.length};
    }
    bool in_comment = false, in_quotes = false, in_index = false, after_blank = false;
    for (const char *at = text.start, *end = span_end(text); at < end && used + 2 < LINE_SIZE;) {
        size_t line_end = is_plain(*at) ? 0 : line_end_length(at, end);
        size_t blank = is_plain(*at) ? *at == ' ' : line_end + blank_length(at, end);
        in_quotes ^= *at == '"' && !in_comment;
        in_index = *at == '[' ? !in_comment && at > text.start && is_in_word(at[-1])
                              : in_index && *at != ']';
        in_comment = !line_end && (in_comment || (*at == '#' && !in_quotes && !in_index));
        if (!blank && !in_comment) {
            if (after_blank && used > 0)
                line[used++] = ' ';
            line[used++] = *at;
        }
        after_blank = blank || in_comment;
        at += blank ? blank : 1;
    }
    return (span){line, used};
}

const char *label_of_text(reader *r, const char *prefix, span text) {
    char line[LINE_SIZE], label[LABEL_SIZE];
    copy_printable(label, sizeof label, on_one_line(line, prefix, text));
    return reader_string(r, span_of(label));
}

span text_with_indices(reader *r, span text) {
    if (!r->bindings)
        return text;
    char line[LINE_SIZE], replaced[2 * LINE_SIZE];
    span typed = on_one_line(line, "", text);
    size_t used = 0;
    for (size_t k = 0, length; k < typed.length && used < sizeof replaced; k += length) {
        for (length = 1; k + length < typed.length && is_in_word(line[k]); length++)
            if (!is_in_word(line[k + length]))
                break;
        span piece = {line + k, length};
        bool is_field = k > 0 && line[k - 1] == '.' && (k < 2 || line[k - 2] != '.');
        const binding *index = is_field ? NULL : reader_binding(r, piece);
        piece = index ? index->text : piece;
        size_t taken =
            piece.length < sizeof replaced - used ? piece.length : sizeof replaced - used;
        memcpy(replaced + used, piece.start, taken);
        used += taken;
    }
    return span_of(reader_string(r, (span){replaced, used}));
}
