#include "base/span.h"

#include <string.h>
#include <strings.h>

span span_of(const char *text) {
    return (span){text, strlen(text)};
}

bool span_is(span text, const char *word) {
    return strlen(word) == text.length && memcmp(text.start, word, text.length) == 0;
}

bool span_is_any_case(span text, const char *word) {
    return strlen(word) == text.length && strncasecmp(text.start, word, text.length) == 0;
}

bool span_is_among(span text, const char *words) {
    while (*words) {
        size_t k = 0;
        while (k < text.length && words[k] && words[k] != ' ' &&
               lowered(words[k]) == lowered(text.start[k]))
            k++;
        if (k == text.length && (!words[k] || words[k] == ' '))
            return true;
        for (words += k; *words && *words++ != ' ';)
            continue;
    }
    return false;
}

span span_trim_blanks(span text) {
    const char *first = text.start, *end = span_end(text);
    for (size_t skip = 1; skip; first += skip)
        skip = blank_length(first, end) + line_end_length(first, end);
    if (first == end)
        return (span){text.start, 0};
    for (const char *last = end - 1; last > first; last--) {
        if (!starts_character(*last))
            continue;
        if (last + blank_length(last, end) + line_end_length(last, end) != end)
            break;
        end = last;
    }
    return span_between(first, end);
}

size_t utf8_decode(const char *at, const char *end, uint32_t *code) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    uint32_t value = (unsigned char)*at;
    *code = value;
    if (value < 0x80)
        return 1;
    size_t length = value >= 0xF0 ? 4 : value >= 0xE0 ? 3 : 2;
    if (value < 0xC0 || value > 0xF4 || length > (size_t)(end - at))
        return 0;
    value &= 0x7FU >> length;
    for (size_t k = 1; k < length; k++) {
        if ((at[k] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (uint32_t)(at[k] & 0x3F);
    }
    if (value < least[length] || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF))
        return 0;
    *code = value;
    return length;
}

size_t utf8_encode(uint32_t code, char *out) {
    static const uint32_t lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t k = length - 1; k > 0; k--, code >>= 6)
        out[k] = (char)(0x80 | (code & 0x3F));
    out[0] = (char)(lead[length] | code);
    return length;
}

size_t blank_length(const char *at, const char *end) {
    if (at >= end)
        return 0;
    if ((unsigned char)*at < 0x80)
        return *at == ' ' || *at == '\t' || *at == '\f' || *at == '\v';
    uint32_t code;
    size_t length = utf8_decode(at, end, &code);
    bool blank = code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x200E ||
                 code == 0x202F || code == 0x205F || code == 0x2060 || code == 0x3000 ||
                 code == 0xFEFF;
    return blank ? length : 0;
}

size_t line_end_length(const char *at, const char *end) {
    if (at >= end)
        return 0;
    if (*at == '\r')
        return end - at > 1 && at[1] == '\n' ? 2 : 1;
    if (*at == '\xE2') /* the line and paragraph separators */
        return end - at > 2 && at[1] == '\x80' && (at[2] == '\xA8' || at[2] == '\xA9') ? 3 : 0;
    return *at == '\n';
}

bool has_line_end(span text) {
    for (const char *at = text.start; at < span_end(text); at++)
        if (line_end_length(at, span_end(text)))
            return true;
    return false;
}

void copy_printable(char *out, size_t size, span text) {
    static const char ellipsis[] = "…";
    size_t used = 0;
    for (; used < text.length && used + sizeof ellipsis < size && is_plain(text.start[used]);
         used++)
        out[used] = text.start[used];
    size_t cut = used;
    for (size_t k = used; k < text.length;) {
        uint32_t code;
        size_t length = utf8_decode(text.start + k, span_end(text), &code);
        bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
        char piece[4];
        size_t written = utf8_encode(length == 0 ? '?' : control ? ' ' : code, piece);
        if (used + written >= size) {
            memcpy(out + cut, ellipsis, sizeof ellipsis);
            return;
        }
        memcpy(out + used, piece, written);
        used += written;
        if (used + sizeof ellipsis <= size)
            cut = used;
        k += length ? length : 1;
    }
    out[used] = '\0';
}

shown_text shown(span text) {
    shown_text result;
    copy_printable(result.text, sizeof result.text, text);
    return result;
}
