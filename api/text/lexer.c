#include "text/lexer.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Longer spellings come before their beginnings. */
static const struct {
    const char *text;
    token_kind kind;
} signs[] = {
    {"+", TOKEN_PLUS},      {"**", TOKEN_POWER},    {"*", TOKEN_TIMES},    {"-", TOKEN_MINUS},
    {"(", TOKEN_OPEN},      {")", TOKEN_CLOSE},     {"^", TOKEN_POWER},    {"/", TOKEN_OVER},
    {"<=", TOKEN_AT_MOST},  {">=", TOKEN_AT_LEAST}, {"==", TOKEN_EQUAL},   {"=<", TOKEN_AT_MOST},
    {"=>", TOKEN_AT_LEAST}, {"=", TOKEN_EQUAL},     {",", TOKEN_COMMA},    {":", TOKEN_COLON},
    {";", TOKEN_SEMICOLON}, {"[", TOKEN_OPEN},      {"]", TOKEN_CLOSE},    {"≤", TOKEN_AT_MOST},
    {"⩽", TOKEN_AT_MOST},   {"≦", TOKEN_AT_MOST},   {"≥", TOKEN_AT_LEAST}, {"⩾", TOKEN_AT_LEAST},
    {"≧", TOKEN_AT_LEAST},  {"−", TOKEN_MINUS},     {"–", TOKEN_MINUS},    {"‐", TOKEN_MINUS},
    {"‑", TOKEN_MINUS},     {"×", TOKEN_TIMES},     {"·", TOKEN_TIMES},    {"⋅", TOKEN_TIMES},
    {"∙", TOKEN_TIMES},     {"∗", TOKEN_TIMES},     {"÷", TOKEN_OVER},     {"∕", TOKEN_OVER},
    {"ˆ", TOKEN_POWER},     {"（", TOKEN_OPEN},     {"）", TOKEN_CLOSE},   {"∞", TOKEN_NAME}};

static const struct {
    const char *text, *advice;
} mistakes[] = {
    {"<>", "\"Not equal\" cannot be a constraint. Solve once with <= and once with >=."},
    {"!=", "\"Not equal\" cannot be a constraint. Solve once with <= and once with >=."},
    {"≠", "\"Not equal\" cannot be a constraint. Solve once with <= and once with >=."},
    {"<", "A strict < may leave no best point. Write <=, with a margin if you need one, as in "
          "x <= 0.999."},
    {">", "A strict > may leave no best point. Write >=, with a margin if you need one, as in "
          "x >= 0.001."},
    {"?", "A ? may be a character that was lost when the file was saved. Type it again, and save "
          "as UTF-8."},
    {"|", "An absolute value is not a ratio of quadratics. For |x|, add a variable t >= 0 and the "
          "constraint t^2 == x^2."},
    {"√", "A root is not a ratio of quadratics. For √x, add a variable t >= 0 and the constraint "
          "t^2 == x."},
    {"%", "A % is not read. Write 5% as 0.05, and start a comment with #."}};

static bool starts_with(const char *at, const char *end, const char *text) {
    for (; *text; at++, text++)
        if (at == end || *at != *text)
            return false;
    return true;
}

static bool is_letter(uint32_t code) {
    static const uint32_t ranges[][2] = {{0xB5, 0xB5},     {0xC0, 0xD6},      {0xD8, 0xF6},
                                         {0xF8, 0x2AF},    {0x300, 0x37D},    {0x388, 0x1FFF},
                                         {0x2080, 0x2089}, {0x2090, 0x209C},  {0x2102, 0x2138},
                                         {0x3041, 0xD7A3}, {0x1D400, 0x1D7CB}};
    if (code < 0x80)
        return code == '_' || ((code | 0x20) >= 'a' && (code | 0x20) <= 'z');
    for (size_t k = 0; k < COUNT(ranges); k++)
        if (code >= ranges[k][0] && code <= ranges[k][1])
            return true;
    return false;
}

static size_t letter_length(const char *at, const char *end) {
    uint32_t code = 0;
    size_t length = at < end ? utf8_decode(at, end, &code) : 0;
    return is_letter(code) ? length : 0;
}

static const char *skip_word(const char *at, const char *end) {
    for (size_t step = 1; at < end && step; at += step)
        step = is_digit(*at) ? 1 : letter_length(at, end);
    return at;
}

span word_at(const char *at, const char *end) {
    return span_between(at, letter_length(at, end) ? skip_word(at, end) : at);
}

/* Past an index such as [1] or [north, 2]. */
static const char *skip_index(const lexer *l, const char *open) {
    const char *at = open;
    do {
        do
            at++;
        while (at < l->end && *at == ' ');
        const char *item = at + (at < l->end && *at == '-');
        at = skip_word(item, l->end);
        if (at == item)
            break;
        while (at < l->end && *at == ' ')
            at++;
        if (at < l->end && *at == ']')
            return at + 1;
    } while (at < l->end && *at == ',');
    REJECT(l->reader, span_between(open, at),
           "An index is plain numbers or words, as in x[1] or x[a,2]. For a product, put * before "
           "the bracket.");
}

span token_name(reader *r, token name) {
    if (span_end(name.text)[-1] != ']' || !memchr(name.text.start, ' ', name.text.length))
        return name.text;
    char *packed = NEW(r, char, name.text.length);
    size_t length = 0;
    for (size_t k = 0; k < name.text.length; k++)
        if (name.text.start[k] != ' ')
            packed[length++] = name.text.start[k];
    return (span){packed, length};
}

static const char *skip_space(const char *at, const char *end) {
    while (at < end) {
        if (*at > '#' && *at < 0x7F)
            break;
        size_t skip = *at == ' ' ? 1 : blank_length(at, end) + line_end_length(at, end);
        if (*at == '#')
            while (at < end && !line_end_length(at, end))
                at++;
        else if (!skip)
            break;
        at += skip;
    }
    return at;
}

static bool digit_follows(const lexer *l, const char *at, const char *separator) {
    return starts_with(at, l->end, separator) && at + strlen(separator) < l->end &&
           is_digit(at[strlen(separator)]);
}

static token read_number(const lexer *l, const char *start, const char *end, double value) {
    span text = span_between(start, end);
    if (digit_follows(l, end, ",") || digit_follows(l, end, "'") || digit_follows(l, end, "_")) {
        span all = span_between(start, skip_word(end + 1, l->end));
        REJECT(l->reader, all,
               "\"%s\" may have a decimal comma or a thousands separator. Write decimals with a "
               "point, as in 1.5, and thousands plainly, as in 1500.",
               shown(all).text);
    }
    if (end < l->end && *end == '.')
        REJECT(l->reader, span_between(start, end + 1), "This number has a point too many.");
    if (digit_follows(l, end, "·"))
        REJECT(l->reader, span_between(start, end + strlen("·")),
               "A · between digits may be a decimal point or a product. Write . or *.");
    if (isnan(value))
        REJECT(l->reader, text, "This number has too many digits: 17 are enough.");
    return (token){TOKEN_NUMBER, text, value};
}

static int superscript_digit(const char *at, const char *end, size_t *length) {
    static const char *const digits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    for (int k = 0; k < 10; k++)
        if (starts_with(at, end, digits[k])) {
            *length = strlen(digits[k]);
            return k;
        }
    return -1;
}

static bool read_superscript(const lexer *l, const char *start, token *result) {
    bool negative = starts_with(start, l->end, "⁻");
    const char *first = start + (negative ? strlen("⁻") : 0), *at = first;
    double value = 0;
    size_t length;
    for (int digit; (digit = superscript_digit(at, l->end, &length)) >= 0; at += length)
        value = fmin(10 * value + digit, 1e9);
    *result = (token){TOKEN_SUPERSCRIPT, span_between(start, at), negative ? -value : value};
    return at > first;
}

static _Noreturn void fail_character(const lexer *l, const char *at) {
    for (size_t k = 0; k < COUNT(mistakes); k++)
        if (starts_with(at, l->end, mistakes[k].text))
            REJECT(l->reader, ((span){at, strlen(mistakes[k].text)}), "%s", mistakes[k].advice);
    uint32_t code;
    span character = {at, utf8_decode(at, l->end, &code)};
    REJECT(l->reader, character,
           "The character \"%s\" (U+%04X) has no meaning here. An expression has numbers, names "
           "and + - * / ^ ( ).",
           shown(character).text, code);
}

static token read_token(const lexer *l, const char *at) {
    at = skip_space(at, l->end);
    if (at == l->end)
        return (token){TOKEN_END, {span_end(l->current.text), 0}, 0};
    double value;
    const char *end = is_digit(*at) || *at == '.' ? number_scan(at, l->end, &value) : at;
    if (end > at)
        return read_number(l, at, end, value);
    end = span_end(word_at(at, l->end));
    if (end > at) {
        while (end < l->end && *end == '[')
            end = skip_index(l, end);
        return (token){TOKEN_NAME, span_between(at, end), 0};
    }
    for (size_t k = 0; k < COUNT(signs); k++)
        if (starts_with(at, l->end, signs[k].text))
            return (token){signs[k].kind, {at, strlen(signs[k].text)}, 0};
    token superscript;
    if (!read_superscript(l, at, &superscript))
        fail_character(l, at);
    return superscript;
}

lexer lexer_open(reader *r, span text) {
    lexer l = {.reader = r, .end = span_end(text), .current.text.start = text.start};
    lexer_advance(&l);
    return l;
}

token lexer_peek(const lexer *l) {
    return read_token(l, span_end(l->current.text));
}

void lexer_advance(lexer *l) {
    token next = lexer_peek(l);
    l->previous = l->current;
    l->current = next;
}

bool lexer_accept(lexer *l, token_kind kind) {
    if (l->current.kind != kind)
        return false;
    lexer_advance(l);
    return true;
}
