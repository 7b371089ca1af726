#include "reader/encoding.h"

#include <iconv.h>
#include <string.h>

static _Noreturn void refuse_byte(reader *r, span place, char byte, span encoding) {
    reader_fail(r, API_UNREADABLE, place,
                "The byte 0x%02X here is not %s text. Save the file as UTF-8, or name its "
                "encoding, such as windows-1252 or utf-16, with --encoding [TABLE=]NAME, "
                "?encoding= or a form part's charset.",
                (unsigned char)byte, encoding.start ? shown(encoding).text : "UTF-8");
}

static void convert(reader *r, span encoding) {
    enum { MOST_GROWTH = 3 };
    char *in = (char *)r->body.start, *text = reader_allocate(r, r->body.length, MOST_GROWTH);
    char *out = text;
    size_t left = r->body.length, room = MOST_GROWTH * left;
    /* After a slash, iconv takes orders to drop or replace what does not fit. */
    bool is_name = encoding.length > 0 && !memchr(encoding.start, '/', encoding.length);
    iconv_t converter = iconv_open("UTF-8", is_name ? reader_string(r, encoding) : "unknown");
    if ((intptr_t)converter == -1)
        reader_fail(r, API_UNREADABLE, NOWHERE,
                    "There is no encoding \"%s\". Give a name that iconv -l lists, such as "
                    "windows-1252 or utf-16.",
                    shown(encoding).text);
    iconv(converter, &in, &left, &out, &room);
    iconv(converter, NULL, NULL, &out, &room); /* a last letter may be waiting for its accent */
    iconv_close(converter);
    r->body = span_between(text, out);
    if (left > 0)
        refuse_byte(r, (span){out, 0}, *in, encoding);
}

span without_byte_order_mark(span text) {
    while (text.length >= 3 && memcmp(text.start, "\xEF\xBB\xBF", 3) == 0)
        text = span_between(text.start + 3, span_end(text));
    return text;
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

/* The first null or byte that is not UTF-8, or else the end. */
static const char *end_of_text(span bytes) {
    const char *at = bytes.start, *end = at + strnlen(at, bytes.length);
    for (size_t length = 1; length && (at = skip_ascii(at, end)) < end; at += length)
        length = utf8_decode(at, end, &(uint32_t){0});
    return at;
}

void decode_body(reader *r, span encoding) {
    if (encoding.start)
        convert(r, encoding);
    r->body = without_byte_order_mark(r->body);
    const char *fault = end_of_text(r->body);
    if (fault < span_end(r->body))
        refuse_byte(r, (span){fault, 1}, *fault, encoding);
    /* DOS tools end a file with Ctrl-Z. */
    if (r->body.length > 0 && span_end(r->body)[-1] == '\x1A')
        r->body.length--;
}
