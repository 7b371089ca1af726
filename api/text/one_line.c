#include "text/one_line.h"

#include "base/fault.h"
#include "text/lexer.h"

#include <string.h>
#include <strings.h>

#define CURE "Send a file with curl --data-binary @FILE, since curl -d removes its line ends."

static bool has_indentation(span text) {
    return memchr(text.start, '\t', text.length) || memmem(text.start, text.length, "  ", 2);
}

/* Whether a keyword directly follows one of the characters in `after`, or with null any but a
 * space. */
static bool has_glued_keyword(span text, const char *after) {
    static const char *const keywords[] = {"subject to", "s.t.", "integer", "binary", "end"};
    for (size_t k = 1; k < text.length; k++) {
        char before = text.start[k - 1];
        if (!strchr("sibe", text.start[k] | 0x20))
            continue;
        if (after ? !before || !strchr(after, before) : before == ' ' || before == ';')
            continue;
        for (size_t w = 0; w < sizeof keywords / sizeof *keywords; w++) {
            size_t length = strlen(keywords[w]);
            if (length <= text.length - k && !strncasecmp(text.start + k, keywords[w], length))
                return true;
        }
    }
    return false;
}

static bool is_comparison_at(span text, size_t k) {
    span rest = {text.start + k, text.length - k};
    if (*rest.start == '=')
        return k == 0 || rest.start[-1] != '=';
    if (*rest.start != '\xE2' || rest.length < 3)
        return false;
    return span_is_among((span){rest.start, 3}, "≤ ≥ ⩽ ⩾ ≦ ≧");
}

static bool starts_clause(span text, size_t k) {
    if (text.start[k] != ' ')
        return false;
    span word = word_at(text.start + k + 1, span_end(text));
    const char *next = span_end(word) + 1;
    return span_is_among(word, "for if and or then else") && next < span_end(text) &&
           (word_at(next, span_end(text)).length > 0 || is_digit(*next) || *next == '(' ||
            *next == '-' || *next == '.');
}

/* "x <= 4" and "-x + y <= 2" run together make a valid chain. So the only chain allowed is a plain
 * range, with no name after its second comparison, and none at all if the lines were indented. */
static span doubtful_chain(span text) {
    bool indented = has_indentation(text), named = false, starts_named = false;
    int comparisons = 0, depth = 0;
    for (size_t k = 0; k < text.length; k++) {
        const char *at = text.start + k;
        depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
        if (depth > 0 && (*at == ',' || *at == '='))
            continue;
        if (*at == ';' || *at == ',' || *at == ':' || (depth == 0 && starts_clause(text, k))) {
            comparisons = 0;
            named = false;
        } else if (is_comparison_at(text, k)) {
            starts_named = comparisons == 0 ? named : starts_named;
            if (++comparisons > 2 || (comparisons == 2 && (indented || starts_named)))
                return (span){at, 1};
        } else {
            span word = word_at(at, span_end(text));
            bool keyword = span_is_among(word, "to that t st if and or then else");
            bool exponent = (*at | 0x20) == 'e' && k > 0 && is_digit(at[-1]) &&
                            (word.length < 2 || is_digit(at[1]));
            named = word.length > 0 && !exponent ? !keyword : named;
            if (comparisons == 2 && word.length > 0 && !exponent &&
                !span_is_among(word, "inf infinity"))
                return word;
            k += word.length > 0 ? word.length - 1 : 0;
        }
    }
    return NOWHERE;
}

void refuse_lost_line_ends(reader *r) {
    span body = r->body;
    if (has_line_end(body))
        return;
    const char *comment = memchr(body.start, '#', body.length);
    if (comment)
        reader_fail(r, API_UNREADABLE, (span){comment, 1},
                    "The model has no line ends, so this comment hides the rest. " CURE);
    if (has_glued_keyword(body, "0123456789)"))
        reader_fail(r, API_UNREADABLE, (span){body.start, 0},
                    "The model has no line ends, and its lines have run together. " CURE);
    span chain = doubtful_chain(body);
    if (chain.start)
        reader_fail(r, API_UNREADABLE, chain,
                    "The model has no line ends, so its constraints may have run together. " CURE
                    " On one line, part them with semicolons and avoid chains.");
}

/* Anything but a lone objective, or curl's own @FILE sent by mistake as the body. */
static bool may_be_a_file(span text) {
    static const char *const signs[] = {"=", "≤", "≥", "integer ", "binary ", "@"};
    for (size_t k = 0; k < sizeof signs / sizeof *signs; k++)
        if (memmem(text.start, text.length, signs[k], strlen(signs[k])))
            return true;
    return false;
}

void explain_lost_line_ends(reader *r) {
    api_error plain = *r->error;
    span body = r->body;
    if (plain.kind == API_OVER_LIMIT || plain.kind == API_NO_MEMORY || strstr(plain.detail, CURE) ||
        has_line_end(body))
        return;
    if (has_indentation(body) || has_glued_keyword(body, NULL))
        fault_set(r->error, API_UNREADABLE, "The model has no line ends. " CURE " As one line: %s",
                  plain.detail);
    else if (may_be_a_file(body))
        fault_set(r->error, plain.kind, "%s (Was this a file? " CURE ")", plain.detail);
}
