#include "text/model.h"

#include "base/words.h"
#include "read/option_values.h"
#include "text/constraint.h"
#include "text/expression.h"
#include "text/one_line.h"
#include "text/statements.h"

#include <string.h>

typedef struct {
    token name;
    ratiod_variable_type type;
} declaration;

typedef struct {
    draft *draft;
    bool has_objective;
    token objective_name; /* the z of "max z = ..." */
    span open_type;       /* the type word that lines of bare names fall under */
    LIST(declaration) declarations;
    LIST(span) doubtful_keywords; /* those that stand where a variable could */
} model;

static void read_objective(model *m, const line *s) {
    draft *d = m->draft;
    if (m->has_objective)
        REJECT(d->reader, s->keyword_text,
               "This is a second objective, and a problem has one. (A variable cannot be named "
               "\"%s\" in a text model.)",
               shown(s->keyword_text).text);
    if (s->text.length == 0)
        REJECT(d->reader, s->keyword_text, "The objective is missing after \"%s\".",
               shown(s->keyword_text).text);
    m->has_objective = true;
    span word = word_at(s->keyword_text.start, span_end(s->keyword_text));
    sense_from_word(word, &d->sense);
    lexer l = lexer_open(d->reader, s->text);
    token_kind second = l.current.kind == TOKEN_NAME ? lexer_peek(&l).kind : TOKEN_END;
    if (second == TOKEN_EQUAL)
        m->objective_name = l.current;
    if (second == TOKEN_EQUAL || second == TOKEN_COLON) {
        lexer_advance(&l);
        lexer_advance(&l);
    }
    span text = span_between(l.current.text.start, span_end(s->text));
    sum value = expression_read(d, &l);
    expression_expect_end(&l);
    sum_finish(d->reader, &value, text, true, &d->objective, NULL);
}

static void read_declarations(model *m, span type_word, span names) {
    reader *r = m->draft->reader;
    ratiod_variable_type type = span_is_among(type_word, "continuous real free") ? RATIOD_CONTINUOUS
                                : span_is_among(type_word, "binary binaries bin") ? RATIOD_BINARY
                                                                                  : RATIOD_INTEGER;
    for (lexer l = lexer_open(r, names); l.current.kind != TOKEN_END; lexer_advance(&l))
        if (l.current.kind == TOKEN_NAME)
            PUSH(r, m->declarations, (declaration){l.current, type});
        else if (l.current.kind != TOKEN_COMMA)
            REJECT(r, l.current.text,
                   "\"%s\" takes only names, as in \"integer x, y\". Give bounds on a line of "
                   "their own.",
                   shown(type_word).text);
}

static void read_name(draft *d, const line *s) {
    span name = s->text;
    if (d->request->name[0])
        REJECT(d->reader, s->keyword_text, "The problem is named twice. Keep one of the names.");
    if (memchr(name.start, '=', name.length) || memmem(name.start, name.length, "≤", 3) ||
        memmem(name.start, name.length, "≥", 3))
        REJECT(d->reader, s->keyword_text,
               "\"name\" gives the problem its name, so it cannot label a constraint.");
    if (name.length >= 2 && *name.start == '"' && span_end(name)[-1] == '"')
        name = (span){name.start + 1, name.length - 2};
    draft_set_name(d, name);
}

static void read_plain(model *m, const line *s) {
    bool bare = s->comparisons == 0 && s->first.kind == TOKEN_NAME;
    if (bare && s->last.text.start > s->text.start && is_type_word(s->last.text))
        read_declarations(m, s->last.text, span_between(s->text.start, s->last.text.start));
    else if (bare && m->open_type.start)
        read_declarations(m, m->open_type, s->text);
    else if (s->text.length > 0)
        constraints_read(m->draft, s->text);
}

static void read_statement(model *m, const line *s) {
    if (s->keyword != KEYWORD_NONE || s->comparisons > 0)
        m->open_type = s->keyword == KEYWORD_TYPE ? s->keyword_text : NOWHERE;
    if (s->keyword != KEYWORD_NONE && (s->text.length == 0 || is_sign(s->first.kind)))
        PUSH(m->draft->reader, m->doubtful_keywords, s->keyword_text);
    switch (s->keyword) {
    case KEYWORD_SENSE:
        read_objective(m, s);
        break;
    case KEYWORD_TYPE:
        read_declarations(m, s->keyword_text, s->text);
        break;
    case KEYWORD_NAME:
        read_name(m->draft, s);
        break;
    case KEYWORD_OPTIONS:
        options_read_list(m->draft, s->text);
        break;
    case KEYWORD_START:
        start_read_list(m->draft, s->text);
        break;
    default:
        read_plain(m, s);
    }
}

/* Types are applied last, so that a mistyped name is an error and not a new variable. */
static void apply_declarations(const model *m) {
    draft *d = m->draft;
    for (int k = 0; k < m->declarations.count; k++) {
        declaration given = m->declarations.items[k];
        span name = token_name(d->reader, given.name);
        int index = draft_find(d, name);
        if (index < 0)
            draft_fail_unknown(d, name, given.name.text);
        draft_variable *entry = &d->variables.items[index];
        if (entry->typed && entry->variable.type != given.type)
            REJECT(d->reader, given.name.text, "\"%s\" is declared both %s and %s. Keep one.",
                   shown(name).text, variable_type_name(entry->variable.type),
                   variable_type_name(given.type));
        entry->variable.type = given.type;
        entry->typed = true;
    }
}

static void check_objective(const model *m) {
    draft *d = m->draft;
    if (!m->has_objective)
        REJECT(d->reader, NOWHERE,
               "The model has no objective. Add a line that starts with minimize or maximize.");
    token name = m->objective_name;
    if (name.kind == TOKEN_NAME && draft_find(d, token_name(d->reader, name)) >= 0)
        REJECT(d->reader, name.text,
               "\"%s\" names the objective and is also used as a variable. Make the equation a "
               "constraint, or choose another name.",
               shown(name.text).text);
}

static void check_keywords(const model *m) {
    for (int k = 0; k < m->doubtful_keywords.count; k++) {
        span word = m->doubtful_keywords.items[k];
        if (draft_find(m->draft, word) >= 0)
            REJECT(m->draft->reader, word,
                   "\"%s\" may be the keyword here, or the variable of that name. Rename the "
                   "variable.",
                   shown(word).text);
    }
}

void read_text_model(draft *d) {
    reader *r = d->reader;
    refuse_lost_line_ends(r);
    line_scanner scanner = lines_open(r);
    span first = lines_peek_stray_text(scanner);
    if (first.start)
        reader_fail(r, API_UNREADABLE, first,
                    "This is not JSON, a text model or an .nl file. JSON starts with {, and a text "
                    "model with minimize or maximize.");
    model m = {.draft = d};
    bool ended = false;
    for (line s; statement_next(&scanner, &s);) {
        if (ended || (s.keyword == KEYWORD_END && s.text.length > 0))
            REJECT(r, s.keyword_text.start ? s.keyword_text : s.text,
                   "The model goes on after \"end\". Remove one or the other.");
        ended = s.keyword == KEYWORD_END;
        read_statement(&m, &s);
    }
    check_objective(&m);
    check_keywords(&m);
    apply_declarations(&m);
}
