#include "read/encoding.h"

#include <string.h>

typedef struct {
    size_t width; /* bytes in a code unit */
    bool big_endian;
} wide_encoding;

static bool starts_with(span text, const char *mark, size_t length) {
    return text.length >= length && memcmp(text.start, mark, length) == 0;
}

static uint32_t unit_at(const char *at, wide_encoding encoding) {
    uint32_t unit = 0;
    for (size_t k = 0; k < encoding.width; k++)
        unit = unit << 8 | (unsigned char)at[encoding.big_endian ? k : encoding.width - 1 - k];
    return unit;
}

/* Every format starts with ASCII, so the first unit tells even when it is not a byte-order mark. */
static wide_encoding detect_wide(span body) {
    static const wide_encoding known[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t k = 0; k < sizeof known / sizeof *known; k++) {
        uint32_t first = body.length >= known[k].width ? unit_at(body.start, known[k]) : 0;
        if (first == 0xFEFF || (first >= '\t' && first < 0x7F))
            return known[k];
    }
    return (wide_encoding){1, false};
}

static void decode_wide(reader *r, wide_encoding encoding) {
    const char *at = r->body.start, *end = span_end(r->body);
    char *out = NEW(r, char, r->body.length / 2 * 3 + 1);
    r->body = (span){out, 0};
    while (at < end) {
        bool whole = (size_t)(end - at) >= encoding.width;
        uint32_t code = whole ? unit_at(at, encoding) : UINT32_MAX;
        at += whole ? encoding.width : 0;
        if (encoding.width == 2 && code >> 10 == 0xD800 >> 10 && end - at >= 2 &&
            unit_at(at, encoding) >> 10 == 0xDC00 >> 10) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (unit_at(at, encoding) & 0x3FF));
            at += 2;
        }
        if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
            reader_fail(r, API_UNREADABLE, (span){span_end(r->body), 0},
                        "The text starts as UTF-%zu but is damaged here. Save it again as UTF-8.",
                        8 * encoding.width);
        r->body.length += utf8_encode(code, out + r->body.length);
    }
}

static void decode_windows_1252(reader *r) {
    static const uint16_t from_0x80[32] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    char *out = reader_allocate(r, r->body.length, 3);
    size_t used = 0;
    for (size_t k = 0; k < r->body.length; k++) {
        uint32_t byte = (unsigned char)r->body.start[k];
        used +=
            utf8_encode(byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte, out + used);
    }
    r->body = (span){out, used};
}

static const char *skip_ascii(const char *at, const char *end) {
    for (uint64_t words[4]; (size_t)(end - at) >= sizeof words; at += sizeof words) {
        memcpy(words, at, sizeof words);
        if ((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080U)
            break;
    }
    while (at < end && (unsigned char)*at < 0x80)
        at++;
    return at;
}

/* Text that is not UTF-8 is Windows-1252, unless other parts of it plainly are UTF-8. */
static void decode_bytes(reader *r) {
    const char *end = span_end(r->body), *first_invalid = NULL;
    bool has_utf8 = false;
    for (const char *at = skip_ascii(r->body.start, end); at < end; at = skip_ascii(at, end)) {
        uint32_t code;
        size_t length = utf8_decode(at, end, &code);
        /* In Windows-1252, "×" or a capital before a non-breaking space or "²" is valid by chance.
         */
        bool by_chance = length == 2 && (*at == '\xD7' || at[1] == '\xA0');
        has_utf8 |= length > 0 && !by_chance;
        if (length == 0 && !first_invalid)
            first_invalid = at;
        at += length ? length : 1;
    }
    if (first_invalid && has_utf8)
        reader_fail(r, API_UNREADABLE, (span){first_invalid, 1},
                    "The text is partly UTF-8, but the byte 0x%02X here is not. Save it again as "
                    "UTF-8.",
                    (unsigned char)*first_invalid);
    if (first_invalid)
        decode_windows_1252(r);
}

void decode_body(reader *r) {
    wide_encoding encoding = detect_wide(r->body);
    if (encoding.width > 1)
        decode_wide(r, encoding);
    else
        decode_bytes(r);
    while (starts_with(r->body, "\xEF\xBB\xBF", 3))
        r->body = span_between(r->body.start + 3, span_end(r->body));
    /* DOS tools end a file with Ctrl-Z. */
    if (r->body.length > 0 && span_end(r->body)[-1] == '\x1A')
        r->body.length--;
}
