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
    {"ˆ", TOKEN_POWER},     {"（", TOKEN_OPEN},     {"）", TOKEN_CLOSE},   {"∞", TOKEN_NAME},
    {"!=", TOKEN_UNEQUAL},  {"<>", TOKEN_UNEQUAL},  {"≠", TOKEN_UNEQUAL},  {"<", TOKEN_BELOW},
    {">", TOKEN_ABOVE},     {"..", TOKEN_DOTS}};

static const struct {
    const char *text, *advice;
} mistakes[] = {
    {"?", "A ? may be a character that was lost when the file was saved. Type it again, and save "
          "as UTF-8."},
    {"|", "Write the absolute value |x| as abs(x), and \"or\" as a word."},
    {"&", "Write \"and\" as a word."},
    {"√", "Write the root √x as sqrt(x)."},
    {"{", "Braces are not read. Write a sum as sum(x[i] for i in 1..n)."},
    {"%", "A % follows a number, as in 5%. Start a comment with #, and write a remainder as "
          "mod(a, b)."}};

static const char *const quotes[][2] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}};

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

/* Past the string that starts here, or `at` if none does. */
static const char *skip_string(const lexer *l, const char *at) {
    for (size_t k = 0; k < COUNT(quotes); k++) {
        if (!starts_with(at, l->end, quotes[k][0]))
            continue;
        size_t width = strlen(quotes[k][0]);
        for (const char *c = at + width; c < l->end && !line_end_length(c, l->end); c++)
            if (starts_with(c, l->end, quotes[k][1]))
                return c + width;
        REJECT(l->reader, ((span){at, width}), "This quote is never closed.");
    }
    return at;
}

span string_content(token string) {
    size_t width = is_plain(*string.text.start) ? 1 : strlen("“");
    return (span){string.text.start + width, string.text.length - 2 * width};
}

/* Past indices such as [north, t - 1], which end on their line. */
static const char *skip_index(const lexer *l, const char *open) {
    size_t depth = 0;
    for (const char *at = open; at < l->end && *at != '#' && *at != '\n' && *at != '\r';) {
        depth += (size_t)((*at == '[') - (*at == ']'));
        const char *next = *at == '"' || *at == '\'' || *at == '\xE2' ? skip_string(l, at) : at;
        at = next > at ? next : at + 1;
        if (depth == 0)
            return at;
    }
    REJECT(l->reader, ((span){open, 1}), "This index is not closed on its line.");
}

static token read_name(const lexer *l, span root) {
    const char *end = span_end(root);
    while (end < l->end) {
        if (*end == '[')
            end = skip_index(l, end);
        else if (*end == '.' && letter_length(end + 1, l->end))
            end = skip_word(end + 1, l->end);
        else
            break;
    }
    return (token){TOKEN_NAME, span_between(root.start, end), 0, root, NULL};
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

void fail_separator(reader *r, span number) {
    REJECT(r, number,
           "\"%s\" may have a decimal comma or a thousands separator. Write decimals with a "
           "point, as in 1.5, and thousands plainly, as in 1500.",
           shown(number).text);
}

static token read_number(const lexer *l, const char *start, const char *end, double value) {
    end -= starts_with(end - 1, l->end, "..");
    span text = span_between(start, end);
    if (digit_follows(l, end, "'") || digit_follows(l, end, "_"))
        fail_separator(l->reader, span_between(start, skip_word(end + 1, l->end)));
    if (end < l->end && *end == '.' && !starts_with(end, l->end, ".."))
        REJECT(l->reader, span_between(start, end + 1), "This number has a point too many.");
    if (digit_follows(l, end, "·"))
        REJECT(l->reader, span_between(start, end + strlen("·")),
               "A · between digits may be a decimal point or a product. Write . or *.");
    if (isnan(value))
        REJECT(l->reader, text, "This number has too many digits: 17 are enough.");
    const char *sign = end + blank_length(end, l->end);
    if (sign < l->end && *sign == '%')
        text = span_between(start, sign + 1);
    return (token){TOKEN_NUMBER, text, value, NOWHERE, NULL};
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
    *result = (token){TOKEN_SUPERSCRIPT, span_between(start, at), negative ? -value : value,
                      NOWHERE, NULL};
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
        return (token){.kind = TOKEN_END, .text = {span_end(l->current.text), 0}};
    double value;
    const char *end = is_digit(*at) || *at == '.' ? number_scan(at, l->end, &value) : at;
    if (end > at)
        return read_number(l, at, end, value);
    span word = word_at(at, l->end);
    if (word.length > 0)
        return read_name(l, word);
    for (size_t k = 0; k < COUNT(signs); k++)
        if (starts_with(at, l->end, signs[k].text)) {
            span text = {at, strlen(signs[k].text)};
            return (token){signs[k].kind, text, 0, text, NULL};
        }
    end = skip_string(l, at);
    if (end > at)
        return (token){.kind = TOKEN_STRING, .text = span_between(at, end)};
    token superscript;
    if (!read_superscript(l, at, &superscript))
        fail_character(l, at);
    return superscript;
}

/* By offset from `start`, the token that comes next. */
struct token_memory {
    const char *start;
    size_t length;
    const token **next;
};

lexer lexer_open_within(reader *r, span text, token_memory *memory) {
    lexer l = {
        .reader = r, .end = span_end(text), .memory = memory, .current.text.start = text.start};
    lexer_advance(&l);
    return l;
}

lexer lexer_open(reader *r, span text) {
    return lexer_open_within(r, text, NULL);
}

static token_notes *new_notes(const lexer *l) {
    return reader_copy(l->reader, &(token_notes){.memory = l->memory}, 1, sizeof(token_notes));
}

void lexer_remember(lexer *l, const char *end) {
    if (l->memory)
        return;
    size_t length = (size_t)(end - l->current.text.start) + 1;
    const token **next = NEW(l->reader, const token *, length);
    memset((void *)next, 0, length * sizeof(const token *));
    l->memory = NEW(l->reader, token_memory, 1);
    *l->memory = (token_memory){l->current.text.start, length, next};
    l->current.notes = new_notes(l);
}

/* The next token, which is read into `fresh` unless it is remembered. */
static inline const token *next_token(const lexer *l, token *fresh) {
    const char *at = span_end(l->current.text);
    size_t offset = l->memory ? (size_t)(at - l->memory->start) : 0;
    const token **known =
        l->memory && offset < l->memory->length && at < l->end ? &l->memory->next[offset] : NULL;
    if (known && *known)
        return *known;
    *fresh = read_token(l, at);
    if (known && fresh->kind != TOKEN_END) {
        fresh->notes = new_notes(l);
        *known = reader_copy(l->reader, fresh, 1, sizeof *fresh);
    }
    return fresh;
}

token lexer_peek(const lexer *l) {
    token fresh;
    return *next_token(l, &fresh);
}

void lexer_advance(lexer *l) {
    token fresh;
    const token *next = next_token(l, &fresh);
    l->previous = l->current;
    l->current = *next;
}

bool lexer_accept(lexer *l, token_kind kind) {
    if (l->current.kind != kind)
        return false;
    lexer_advance(l);
    return true;
}

void lexer_skip(lexer *l) {
    ptrdiff_t depth = 0;
    do {
        depth += (l->current.kind == TOKEN_OPEN) - (l->current.kind == TOKEN_CLOSE);
        lexer_advance(l);
    } while (depth > 0 && l->current.kind != TOKEN_END);
}

void fail_stray(const lexer *l) {
    token extra = l->current;
    if (extra.kind == TOKEN_CLOSE)
        REJECT(l->reader, extra.text, "This bracket closes nothing.");
    if (is_comparison(extra.kind))
        REJECT(l->reader, extra.text,
               "A comparison cannot be part of this expression. Put it among the constraints, "
               "which in a text model follow \"subject to\".");
    if (extra.kind == TOKEN_COMMA)
        REJECT(l->reader, extra.text,
               "A comma has no meaning here. If it is a decimal comma, write a point, as in 1.5.");
    if (lexer_sees_generator(l))
        REJECT(l->reader, extra.text,
               "A generator belongs in sum, mean, prod, min or max, or at the end of a constraint, "
               "a let "
               "or a declaration.");
    REJECT(l->reader, extra.text, "\"%s\" has no meaning here.", shown(extra.text).text);
}

static bool closes_later(lexer ahead) {
    while (ahead.current.kind != TOKEN_END && ahead.current.kind != TOKEN_SEMICOLON &&
           ahead.current.kind != TOKEN_CLOSE)
        lexer_skip(&ahead);
    return ahead.current.kind == TOKEN_CLOSE;
}

void lexer_close_bracket(lexer *l, span open) {
    token_kind kind = l->current.kind;
    if (is_comparison(kind) && closes_later(*l))
        REJECT(l->reader, l->current.text,
               "A comparison is not a number. Write a condition as in: if open == 0 then flow <= "
               "0. Only there may \"not\" stand before one.");
    if (kind == TOKEN_END || kind == TOKEN_SEMICOLON || is_comparison(kind))
        REJECT(l->reader, open, "This bracket is never closed.");
    if (kind != TOKEN_CLOSE)
        fail_stray(l);
    if ((*open.start == '[') != (*l->current.text.start == ']'))
        REJECT(l->reader, l->current.text, "This bracket does not match the %s before it.",
               shown(open).text);
    lexer_advance(l);
}

void note_comma(const lexer *l, commas *seen) {
    token before = l->previous, after = lexer_peek(l);
    const char *comma = l->current.text.start;
    bool is_tight = after.text.start == comma + 1;
    seen->any_spaced |= !is_tight;
    if (is_tight && before.kind == TOKEN_NUMBER && after.kind == TOKEN_NUMBER &&
        is_digit(comma[-1]) && is_digit(comma[1])) {
        seen->between_digits = span_between(before.text.start, span_end(after.text));
        seen->any_spaced |= comma[1] == '0' && after.text.length > 1 && is_digit(comma[2]);
    }
    if (seen->any_spaced && seen->between_digits.start)
        fail_separator(l->reader, seen->between_digits);
}

bool lexer_sees(const lexer *l, const char *words) {
    return l->current.kind == TOKEN_NAME && span_is_among(l->current.text, words);
}

bool lexer_accept_word(lexer *l, const char *word) {
    return lexer_sees(l, word) && lexer_accept(l, TOKEN_NAME);
}

bool lexer_sees_call(const lexer *l, const char *words) {
    return l->current.kind == TOKEN_NAME && lexer_peek(l).kind == TOKEN_OPEN &&
           lexer_sees(l, words);
}

span lexer_open_call(lexer *l) {
    lexer_advance(l);
    lexer_advance(l);
    return l->previous.text;
}

bool lexer_index_follows(const lexer *l) {
    lexer ahead = *l;
    lexer_advance(&ahead);
    if (!lexer_accept(&ahead, TOKEN_OPEN))
        return lexer_accept(&ahead, TOKEN_NAME) && lexer_sees(&ahead, "in");
    while (lexer_accept(&ahead, TOKEN_NAME) && lexer_accept(&ahead, TOKEN_COMMA))
        continue;
    return ahead.previous.kind == TOKEN_NAME && lexer_accept(&ahead, TOKEN_CLOSE) &&
           lexer_sees(&ahead, "in");
}

bool lexer_sees_generator(const lexer *l) {
    return l->current.text.length == strlen("for") && lexer_sees(l, "for") &&
           lexer_index_follows(l);
}

bool lexer_sees_connective(const lexer *l) {
    return ends_operand(l->previous.kind) && lexer_sees(l, "or and then else");
}

bool lexer_word_is_no_factor(const lexer *l) {
    lexer ahead = *l;
    lexer_advance(&ahead);
    token_kind next = ahead.current.kind;
    return next == TOKEN_NUMBER || next == TOKEN_STRING ||
           (next == TOKEN_NAME && !lexer_sees_generator(&ahead));
}

bool lexer_ends_clause(const lexer *l) {
    token_kind kind = l->current.kind;
    return kind == TOKEN_END || kind == TOKEN_CLOSE || kind == TOKEN_COMMA ||
           kind == TOKEN_SEMICOLON || lexer_sees(l, "for if and or in not") ||
           (l->in_logic && lexer_sees(l, "then else"));
}
