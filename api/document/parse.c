/* RFC 8259, and what people's tools add: Infinity, NaN, non-breaking spaces and a typeset minus. */
#include "document/document.h"

#include "base/number.h"

#include <limits.h>
#include <math.h>
#include <string.h>

typedef struct {
    reader *reader;
    document *doc;
    const char *at, *end;
    LIST(node) items;     /* of the arrays and objects that are open */
    LIST(double) numbers; /* of the innermost array, while it has nothing else */
} parser;

static inline void skip_space(parser *p) {
    const char *at = p->at;
    for (size_t skip = 1; skip && at < p->end && !(*at > ' ' && *at <= '~'); at += skip)
        skip = *at == ' ' || *at == '\n' || *at == '\r' ? 1 : blank_length(at, p->end);
    p->at = at;
}

static bool sees(const parser *p, const char *text) {
    size_t length = strlen(text);
    return (size_t)(p->end - p->at) >= length && memcmp(p->at, text, length) == 0;
}

static bool takes(parser *p, char c) {
    skip_space(p);
    bool found = p->at < p->end && *p->at == c;
    p->at += found;
    return found;
}

static const char *advice_for(const parser *p) {
    const char *before = p->at;
    while (before > p->reader->body.start && (unsigned char)before[-1] <= ' ')
        before--;
    bool after_comma = before > p->reader->body.start && before[-1] == ',';
    if (after_comma && (sees(p, "]") || sees(p, "}")))
        return " JSON allows no comma after the last item.";
    if (p->at - p->reader->body.start >= 2 && has_decimal_comma((span){p->at - 2, 3}))
        return " Write a decimal comma as a point, as in 1.5.";
    if (sees(p, "'") || sees(p, "“") || sees(p, "”") || sees(p, "‘") || sees(p, "„"))
        return " JSON needs straight double quotes.";
    if (sees(p, "//") || sees(p, "/*") || sees(p, "#"))
        return " JSON has no comments.";
    if (sees(p, "None") || sees(p, "True") || sees(p, "False"))
        return " This looks like Python: write it with json.dumps.";
    if (sees(p, ".") || sees(p, "-.") || sees(p, "+"))
        return " A JSON number starts with a digit or a minus and a digit, as in 0.5.";
    return "";
}

static _Noreturn void fail_expected(const parser *p, const char *wanted) {
    if (p->at == p->end)
        reader_fail(p->reader, API_UNREADABLE, (span){p->at, 0},
                    "The JSON ends too soon: %s must follow. Is it cut short?", wanted);
    uint32_t code;
    span found = {p->at, utf8_decode(p->at, p->end, &code)};
    reader_fail(p->reader, API_UNREADABLE, found, "The JSON needs %s here, not %s.%s", wanted,
                code < ' ' ? "a control character" : shown(found).text, advice_for(p));
}

static bool read_hex(const char *at, const char *end, uint32_t *code) {
    if (end - at < 6 || at[0] != '\\' || at[1] != 'u')
        return false;
    *code = 0;
    for (int k = 2; k < 6; k++) {
        int lower = at[k] | 0x20;
        if (!is_digit(at[k]) && (lower < 'a' || lower > 'f'))
            return false;
        *code = *code << 4 | (uint32_t)(is_digit(at[k]) ? at[k] - '0' : lower - 'a' + 10);
    }
    return true;
}

size_t escape_decode(const char *at, const char *end, uint32_t *code) {
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = end - at > 1 && at[1] ? strchr(letters, at[1]) : NULL;
    if (letter) {
        *code = (uint32_t)meanings[letter - letters];
        return 2;
    }
    if (!read_hex(at, end, code) || *code == 0)
        return 0;
    if (*code < 0xD800 || *code > 0xDFFF)
        return 6;
    uint32_t low;
    if (*code > 0xDBFF || !read_hex(at + 6, end, &low) || low < 0xDC00 || low > 0xDFFF)
        return 0;
    *code = 0x10000 + ((*code & 0x3FF) << 10 | (low & 0x3FF));
    return 12;
}

static span unescape(reader *r, span raw) {
    char *copy = NEW(r, char, raw.length);
    size_t used = 0;
    for (const char *at = raw.start, *end = span_end(raw); at < end;) {
        if (*at != '\\') {
            const char *stop = memchr(at, '\\', (size_t)(end - at));
            size_t plain = (size_t)((stop ? stop : end) - at);
            memcpy(copy + used, at, plain);
            used += plain;
            at += plain;
            continue;
        }
        uint32_t code;
        size_t length = escape_decode(at, end, &code);
        if (!length)
            reader_fail(
                r, API_UNREADABLE, (span){at, 2},
                "This escape is malformed, or stands for a null. Write a backslash as \\\\.");
        used += utf8_encode(code, copy + used);
        at += length;
    }
    copy[used] = '\0';
    return (span){copy, used};
}

/* Eight bytes at a time, since a string may hold a whole table. */
const char *skip_unescaped(const char *at, const char *end) {
    const uint64_t each = UINT64_MAX / 255;
    for (uint64_t word; end - at >= 8; at += 8) {
        memcpy(&word, at, sizeof word);
        uint64_t borrows =
            (word - ' ' * each) | ((word ^ '"' * each) - each) | ((word ^ '\\' * each) - each);
        if (borrows & ~word & 0x80 * each)
            break;
    }
    while (at < end && *at != '"' && *at != '\\' && (unsigned char)*at >= ' ')
        at++;
    return at;
}

static node parse_string(parser *p) {
    const char *open = p->at, *at = open + 1;
    bool escaped = false;
    while ((at = skip_unescaped(at, p->end)) < p->end && *at == '\\') {
        escaped = true;
        at += 1 + (at + 1 < p->end);
    }
    if (at == p->end)
        reader_fail(p->reader, API_UNREADABLE, (span){open, 1}, "This string is never closed.");
    if (*at != '"')
        reader_fail(p->reader, API_UNREADABLE, (span){at, 1},
                    "A JSON string cannot hold a line end, a tab or another control character. "
                    "Close it, or write \\n or \\t.");
    span text = span_between(open + 1, at);
    if (text.length > INT_MAX)
        reader_fail(p->reader, API_OVER_LIMIT, (span){open, 1},
                    "This string passes the limit of 2 GiB.");
    if (escaped)
        text = unescape(p->reader, text);
    p->at = at + 1;
    node string = {NODE_STRING, (int)text.length, span_between(open, p->at), .text = text.start};
    if (escaped)
        PUSH(p->reader, p->doc->escaped, string);
    return string;
}

/* Takes a number written in digits, if one comes. */
static inline bool take_number(parser *p, double *value) {
    bool negative = p->at < p->end && *p->at == '-';
    const char *first = p->at + negative;
    if (first == p->end || !is_digit(*first))
        return false;
    p->at = number_scan(first, p->end, value);
    if (*first == '0' && p->at > first + 1 && is_digit(first[1]))
        reader_fail(p->reader, API_UNREADABLE, span_between(first, p->at),
                    "A JSON number cannot start with an extra 0. If the comma before it is a "
                    "decimal comma or a thousands separator, write 1.05 or 1000.");
    if (isnan(*value))
        reader_fail(p->reader, API_UNREADABLE, span_between(first, p->at),
                    "This number has too many digits: 17 are enough.");
    *value *= negative ? -1 : 1;
    return true;
}

static node parse_scalar(parser *p) {
    static const struct {
        const char *text;
        node_kind kind;
        double number;
    } words[] = {{"null", NODE_NULL, 0},
                 {"true", NODE_BOOLEAN, 1},
                 {"false", NODE_BOOLEAN, 0},
                 {"NaN", NODE_NUMBER, NAN},
                 {"Infinity", NODE_NUMBER, HUGE_VAL},
                 {"-Infinity", NODE_NUMBER, -HUGE_VAL},
                 {"Inf", NODE_NUMBER, HUGE_VAL},
                 {"-Inf", NODE_NUMBER, -HUGE_VAL}};
    const char *start = p->at;
    bool typeset = sees(p, "−") && p->end - start > 3 && is_digit(start[3]);
    p->at += typeset ? 3 : 0;
    double value;
    if (take_number(p, &value))
        return (node){NODE_NUMBER, 0, span_between(start, p->at),
                      .number = typeset ? -value : value};
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (sees(p, words[k].text)) {
            p->at += strlen(words[k].text);
            return (node){words[k].kind, 0, span_between(start, p->at), .number = words[k].number};
        }
    fail_expected(p, "a value");
}

static node parse_value(parser *p);

/* Reads the rest of an array if it has only finite numbers; otherwise reads nothing. */
static bool parse_numbers(parser *p, node *list) {
    const char *start = p->at;
    p->numbers.count = 0;
    for (double value;;) {
        skip_space(p);
        if (!take_number(p, &value) || isinf(value))
            break;
        PUSH(p->reader, p->numbers, value);
        if (takes(p, ','))
            continue;
        if (!takes(p, ']'))
            break;
        list->kind = NODE_NUMBERS;
        list->count = p->numbers.count;
        list->numbers = reader_copy(p->reader, p->numbers.items, (size_t)list->count, sizeof value);
        return true;
    }
    p->at = start;
    return false;
}

static void parse_key(parser *p) {
    skip_space(p);
    if (!sees(p, "\""))
        fail_expected(p, "a name in double quotes");
    node key = parse_string(p);
    PUSH(p->reader, p->items, key);
    if (!takes(p, ':'))
        fail_expected(p, "a colon");
}

static void parse_items(parser *p, node *container, char close) {
    int first = p->items.count;
    do {
        if (close == '}')
            parse_key(p);
        node item = parse_value(p);
        PUSH(p->reader, p->items, item);
        container->count++;
    } while (takes(p, ','));
    if (!takes(p, close))
        fail_expected(p, close == '}' ? "a comma or }" : "a comma or ]");
    container->items = reader_copy(p->reader, p->items.items + first,
                                   (size_t)(p->items.count - first), sizeof(node));
    p->items.count = first;
}

static node parse_container(parser *p, node_kind kind, char close) {
    const char *open = p->at++;
    node container = {.kind = kind};
    reader_enter(p->reader, (span){open, 1});
    if (!takes(p, close) && (kind == NODE_OBJECT || !parse_numbers(p, &container)))
        parse_items(p, &container, close);
    reader_leave(p->reader);
    container.written = span_between(open, p->at);
    return container;
}

static node parse_value(parser *p) {
    skip_space(p);
    if (sees(p, "{"))
        return parse_container(p, NODE_OBJECT, '}');
    if (sees(p, "["))
        return parse_container(p, NODE_ARRAY, ']');
    return sees(p, "\"") ? parse_string(p) : parse_scalar(p);
}

void document_parse(reader *r, document *doc) {
    parser p = {.reader = r, .doc = doc, .at = r->body.start, .end = span_end(r->body)};
    node root = parse_value(&p);
    skip_space(&p);
    if (p.at < p.end)
        reader_fail(r, API_UNREADABLE, (span){p.at, 1},
                    "More follows the end of the JSON. Send one problem at a time, and check the "
                    "brackets.");
    doc->root = root;
}
