#include "text/lines.h"

#include "base/words.h"

#include <string.h>
#include <strings.h>

enum { TAB_WIDTH = 8, DEEPEST_INDENT = 1000 };

static const char *skip_blanks(const char *at, const char *end) {
    for (size_t skip; (skip = blank_length(at, end));)
        at += skip;
    return at;
}

static void enter_line(line_scanner *s, const char *start) {
    const char *end = span_end(s->reader->body);
    s->at = s->line_start = s->line_end = start;
    while (s->line_end < end && !line_end_length(s->line_end, end))
        s->line_end++;
}

line_scanner lines_open(reader *r) {
    line_scanner s = {.reader = r};
    enter_line(&s, r->body.start);
    return s;
}

static bool find_text(line_scanner *s) {
    const char *end = span_end(s->reader->body);
    for (;;) {
        s->at = skip_blanks(s->at, s->line_end);
        if (s->at < s->line_end && *s->at == ';')
            s->at++;
        else if (s->at < s->line_end && *s->at != '#')
            return true;
        else if (s->line_end == end)
            return false;
        else
            enter_line(s, s->line_end + line_end_length(s->line_end, end));
    }
}

static size_t indent_of(const line_scanner *s, const char *place) {
    size_t indent = 0;
    for (const char *at = s->line_start; at < place && indent < DEEPEST_INDENT; at++)
        indent += *at == '\t' ? TAB_WIDTH - indent % TAB_WIDTH : (*at & 0xC0) != 0x80;
    return indent;
}

/* Where "subject to", "such that" or "s.t." ends, if one starts here; otherwise null. */
static const char *match_subject_to(const char *at, const char *end) {
    if ((*at | 0x20) != 's')
        return NULL;
    span first = word_at(at, end);
    const char *next = span_end(first);
    bool dotted = next < end && *next == '.';
    span second = word_at(skip_blanks(next + dotted, end), end);
    if (span_is_among(first, "subject subj") && span_is_any_case(second, "to"))
        return span_end(second);
    if (span_is_any_case(first, "such") && span_is_any_case(second, "that"))
        return span_end(second);
    if (!dotted || first.length != 1 || !span_is_any_case(second, "t"))
        return NULL;
    return span_end(second) + (span_end(second) < end && *span_end(second) == '.');
}

bool is_type_word(span word) {
    return span_is_among(word, "integer integers int general generals binary binaries bin "
                               "continuous real free");
}

/* These are keywords only where a variable of that name could not stand. */
static keyword match_plain_word(span word, const char *end) {
    static const struct {
        const char *words;
        keyword keyword;
    } plain[] = {{"bounds constraints", KEYWORD_CONSTRAINTS},
                 {"name", KEYWORD_NAME},
                 {"option options", KEYWORD_OPTIONS},
                 {"start", KEYWORD_START},
                 {"end", KEYWORD_END}};
    const char *next = skip_blanks(span_end(word), end);
    if (next < end && !strchr(":;#", *next) && word_at(next, end).length == 0)
        return KEYWORD_NONE;
    for (size_t k = 0; k < sizeof plain / sizeof *plain; k++)
        if (span_is_among(word, plain[k].words))
            return plain[k].keyword;
    return is_type_word(word) ? KEYWORD_TYPE : KEYWORD_NONE;
}

bool starts_let_or_param(span text) {
    const char *end = span_end(text);
    span word = word_at(skip_blanks(text.start, end), end);
    if (!span_is_among(word, "let param"))
        return false;
    const char *next = skip_blanks(span_end(word), end), *stop = next;
    while (stop < end && *stop != '=' && *stop != ';' && *stop != '#')
        stop++;
    return word_at(next, end).length > 0 &&
           (word.length > strlen("let") || (stop < end && *stop == '='));
}

/* Whether a bracket with a comma or a generator in it comes next, as after a function. */
static bool has_arguments(const line_scanner *s, const char *after) {
    after = skip_blanks(after, s->line_end);
    if (after == s->line_end || *after != '(')
        return false;
    lexer l = lexer_open(s->reader, span_between(after + 1, span_end(s->reader->body)));
    while (l.current.kind != TOKEN_END && l.current.kind != TOKEN_CLOSE &&
           !is_comparison(l.current.kind) && l.current.kind != TOKEN_SEMICOLON) {
        if (l.current.kind == TOKEN_COMMA || lexer_sees_generator(&l))
            return true;
        lexer_skip(&l);
    }
    return false;
}

/* The keyword that comes next, if any, and where it ends. */
static keyword match_keyword(const line_scanner *s, bool unfinished, const char **after) {
    const char *end = s->line_end;
    if ((*after = match_subject_to(s->at, end)))
        return KEYWORD_CONSTRAINTS;
    span word = word_at(s->at, end);
    const char *next = *after = span_end(word);
    if (unfinished || word.length == 0 || (next < end && *next == '['))
        return KEYWORD_NONE;
    if (starts_let_or_param(span_between(s->at, end)))
        return KEYWORD_LET;
    if ((s->has_objective || s->in_constraints) && span_is_among(word, "min max") &&
        has_arguments(s, next))
        return KEYWORD_NONE;
    bool is_sense = sense_from_word(word, &(ratiod_sense){0});
    if (!is_sense && (s->in_constraints || !span_is_any_case(word, "st")))
        return match_plain_word(word, end);
    *after += next < end && *next == '.' && !(next + 1 < end && is_digit(next[1]));
    return is_sense ? KEYWORD_SENSE : KEYWORD_CONSTRAINTS;
}

static void take_keyword(line_scanner *s, bool unfinished, line *result) {
    const char *after;
    result->keyword = match_keyword(s, unfinished, &after);
    if (result->keyword == KEYWORD_NONE)
        return;
    s->has_objective |= result->keyword == KEYWORD_SENSE;
    s->in_constraints |= result->keyword == KEYWORD_CONSTRAINTS;
    result->keyword_text = span_between(s->at, after);
    s->at = skip_blanks(after, s->line_end);
    s->at += s->at < s->line_end && *s->at == ':';
}

static void take_raw_text(line_scanner *s, line *result) {
    const char *end = s->at;
    while (end < s->line_end && *end != '#' && *end != ';')
        end++;
    result->text = span_trim(span_between(s->at, end));
    result->closed = true;
    s->at = end;
}

static void note_connective(line *result, const lexer *l, bool is_first) {
    token_kind next =
        is_first && lexer_sees(l, "or and then else") ? lexer_peek(l).kind : TOKEN_PLUS;
    bool starts = next == TOKEN_END || next == TOKEN_OPEN || next == TOKEN_MINUS ||
                  (next != TOKEN_PLUS && lexer_word_is_no_factor(l));
    result->starts_with_connective |= starts;
    result->ends_in_connective = starts || lexer_sees_connective(l);
    result->has_then |= result->ends_in_connective && lexer_sees(l, "then");
    /* "k in [1, 2] or" has a test, though it compares nothing. */
    result->comparisons += result->ends_in_connective && l->previous.kind == TOKEN_CLOSE &&
                           result->comparisons == 0 && !result->has_generator &&
                           result->open_brackets <= 0;
}

static void note_token(line_scanner *s, line *result, const lexer *l) {
    token t = l->current;
    bool is_first = result->first.kind == TOKEN_END;
    if (s->depth == 0 && !result->has_generator && lexer_sees_generator(l)) {
        result->starts_generator = is_first;
        result->has_generator = true;
    }
    if (s->depth < s->generator_depth)
        s->generator_depth = 0;
    if (s->generator_depth == 0 && lexer_sees_generator(l))
        s->generator_depth = s->depth;
    note_connective(result, l, is_first);
    if (is_first)
        result->first = t;
    result->last = t;
    int opens = (t.kind == TOKEN_OPEN) - (t.kind == TOKEN_CLOSE);
    result->open_brackets += opens;
    s->depth = s->depth + opens > 0 ? s->depth + opens : 0;
    if (result->has_generator || (s->generator_depth > 0 && is_comparison(t.kind)))
        return;
    result->has_comma |= t.kind == TOKEN_COMMA;
    result->has_operand |= t.kind != TOKEN_COMMA && t.kind != TOKEN_NAME;
    result->comparisons += is_comparison(t.kind);
    if (is_comparison(t.kind))
        result->name_after_comparison = false;
    else if (t.kind == TOKEN_NAME && !span_is_among(t.text, "inf infinity ∞"))
        *(result->comparisons ? &result->name_after_comparison : &result->name_before_comparison) =
            true;
}

static void take_tokens(line_scanner *s, line *result) {
    lexer l = lexer_open(s->reader, span_between(s->at, s->line_end));
    for (; l.current.kind != TOKEN_END && l.current.kind != TOKEN_SEMICOLON; lexer_advance(&l)) {
        if (l.current.kind == TOKEN_NAME && match_subject_to(l.current.text.start, s->line_end))
            break;
        note_token(s, result, &l);
    }
    result->closed = l.current.kind == TOKEN_SEMICOLON;
    result->text = result->first.kind == TOKEN_END
                       ? (span){s->at, 0}
                       : span_between(result->first.text.start, span_end(result->last.text));
    s->at = l.current.kind == TOKEN_END ? s->line_end : l.current.text.start;
}

bool lines_next(line_scanner *s, bool unfinished, line *result) {
    if (!find_text(s))
        return false;
    *result = (line){0};
    take_keyword(s, unfinished, result);
    if (result->keyword == KEYWORD_NAME || result->keyword == KEYWORD_OPTIONS ||
        result->keyword == KEYWORD_START)
        take_raw_text(s, result);
    else
        take_tokens(s, result);
    result->indent = indent_of(s, result->text.start);
    return true;
}

span lines_peek_stray_text(line_scanner scanner) {
    line first = {0};
    if (!find_text(&scanner))
        return NOWHERE;
    take_keyword(&scanner, false, &first);
    span text = span_between(scanner.at, scanner.line_end);
    static const char *const signs[] = {"==", "<=", ">=", "≤", "≥"};
    for (size_t k = 0; k < sizeof signs / sizeof *signs; k++)
        if (memmem(text.start, text.length, signs[k], strlen(signs[k])))
            return NOWHERE;
    /* "x + y = 3" is an equation, but "x = 3" may be a line of any program. */
    const char *equals = memchr(text.start, '=', text.length);
    for (const char *at = text.start; equals && at < equals; at++)
        if (*at == '+' || *at == '-' || *at == '*' || *at == '^')
            return NOWHERE;
    return first.keyword == KEYWORD_NONE ? text : NOWHERE;
}
