/* A statement goes on while it is plainly unfinished, or while the next line cannot start one. The
 * hard case is a line that starts with + or - after a whole constraint. Indentation and what stands
 * on the two sides decide it, and where they do not, the user is asked. */
#include "text/statements.h"

static bool may_be_choice(const line *s) {
    return (s->keyword == KEYWORD_NONE || s->keyword == KEYWORD_CONSTRAINTS) && !s->has_generator &&
           (s->comparisons > 0 || span_is_any_case(s->first.text, "if"));
}

static bool is_unfinished(const line *s) {
    token_kind last = s->last.kind;
    if (last == TOKEN_END)
        return s->keyword == KEYWORD_SENSE;
    if (s->has_generator && span_is_among(s->last.text, "in if and or"))
        return true;
    return s->open_brackets > 0 || !ends_operand(last) ||
           (s->ends_in_connective && may_be_choice(s));
}

static _Noreturn void fail_doubt(reader *r, const line *next) {
    REJECT(r, next->first.text,
           "This line may continue the constraint above or start a new one. To continue, move the "
           "sign to the end of the line above. To start anew, end that line with a semicolon.");
}

/* Whether a comparison comes before the lines that start with a sign run out. */
static bool comparison_follows(line_scanner ahead, line last, const char **checked_until) {
    for (line next; !last.closed && lines_next(&ahead, is_unfinished(&last), &next); last = next) {
        token_kind first = next.first.kind;
        bool fresh = first == TOKEN_NUMBER || first == TOKEN_NAME || first == TOKEN_OPEN;
        if (next.keyword != KEYWORD_NONE || (fresh && !is_unfinished(&last)))
            break;
        if (next.comparisons > 0)
            return true;
        *checked_until = span_end(next.text);
    }
    return false;
}

static bool signed_line_continues(const line_scanner *after, const line *s, const line *next,
                                  const char **checked_until) {
    bool indented = next->indent > s->indent, ends_open = s->name_after_comparison;
    if (next->comparisons > 0) {
        /* "0 <= x" and then "+ y <= 4" would make a range. */
        bool spaced = blank_length(span_end(next->first.text), span_end(next->text)) > 0;
        bool makes_range = s->comparisons == 1 && next->comparisons == 1 &&
                           !s->name_before_comparison && (spaced || next->first.kind == TOKEN_PLUS);
        if (ends_open && (indented || makes_range))
            fail_doubt(after->reader, next);
        return false;
    }
    if (indented || next->text.start < *checked_until)
        return true;
    bool compared = comparison_follows(*after, *next, checked_until);
    if (ends_open == compared)
        fail_doubt(after->reader, next);
    return ends_open;
}

/* Whether the statement is one that no comparison can go on. */
static bool takes_no_comparison(const line *s) {
    bool lists_names =
        !s->has_operand && (s->has_comma || s->first.text.start != s->last.text.start);
    return s->keyword == KEYWORD_TYPE || s->keyword == KEYWORD_LET || s->has_generator ||
           (s->keyword == KEYWORD_NONE && lists_names);
}

/* Whether a line that starts with "if" is a constraint, and not a filter of the one above. */
static bool then_follows(line_scanner ahead, line last) {
    for (line next; !last.has_then; last = next)
        if (last.closed || !lines_next(&ahead, false, &next) ||
            !(next.starts_with_connective || last.ends_in_connective))
            return false;
    return true;
}

static bool continues(const line_scanner *after, const line *s, const line *next,
                      const char **checked_until) {
    token_kind first = next->first.kind;
    if (next->keyword != KEYWORD_NONE)
        return false;
    if (is_unfinished(s) || next->starts_generator ||
        (next->starts_with_connective && may_be_choice(s)))
        return true;
    if (s->has_generator && span_is_among(next->first.text, "if and or"))
        return !span_is_any_case(next->first.text, "if") || !then_follows(*after, *next);
    if (is_sign(first) && takes_no_comparison(s))
        return next->comparisons == 0;
    if (first == TOKEN_NUMBER || first == TOKEN_NAME || first == TOKEN_OPEN)
        return false;
    if (s->keyword == KEYWORD_SENSE && first == TOKEN_MINUS && next->comparisons > 0)
        return blank_length(span_end(next->first.text), span_end(next->text)) > 0;
    return !is_sign(first) || s->comparisons == 0 || s->keyword == KEYWORD_SENSE ||
           signed_line_continues(after, s, next, checked_until);
}

static void join(line *s, const line *next) {
    if (s->first.kind == TOKEN_END) {
        s->first = next->first;
        s->text = next->text;
        s->indent = next->indent;
    }
    s->text = span_between(s->text.start, span_end(next->text));
    s->open_brackets += next->open_brackets;
    s->last = next->last;
    s->closed = next->closed;
    s->ends_in_connective = next->ends_in_connective;
    s->has_then |= next->has_then;
    if (s->has_generator)
        return;
    s->has_generator = next->has_generator;
    s->has_comma |= next->has_comma;
    s->has_operand |= next->has_operand;
    if (s->comparisons == 0)
        s->name_before_comparison |= next->name_before_comparison;
    else
        s->name_after_comparison |= next->name_before_comparison;
    if (next->comparisons > 0)
        s->name_after_comparison = next->name_after_comparison;
    s->comparisons += next->comparisons;
}

/* Lines that are indented under an "if" look like a block, as in Python, unless they have labels.
 */
static void check_block(line_scanner ahead, const line *s) {
    line next;
    if (!s->has_then || !lines_next(&ahead, false, &next) || next.keyword != KEYWORD_NONE)
        return;
    lexer l = lexer_open(ahead.reader, next.text);
    if (next.comparisons > 0 && next.indent > s->indent && lexer_peek(&l).kind != TOKEN_COLON &&
        has_line_end(span_between(span_end(s->text), next.text.start)))
        REJECT(ahead.reader, next.text,
               "This line may depend on the \"if\" above or not. Join it with \"and\" if it does, "
               "and indent it no further than the \"if\" if not.");
}

bool statement_next(line_scanner *scanner, line *s) {
    if (!lines_next(scanner, false, s))
        return false;
    if (s->first.kind == TOKEN_END && s->keyword != KEYWORD_SENSE)
        return true;
    const char *checked_until = s->text.start;
    line_scanner ahead = *scanner;
    for (line next; !s->closed && lines_next(&ahead, is_unfinished(s), &next) &&
                    continues(&ahead, s, &next, &checked_until);
         *scanner = ahead)
        join(s, &next);
    check_block(*scanner, s);
    return true;
}
