#include "text/model.h"

#include "algebra/finish.h"
#include "base/nearest.h"
#include "base/words.h"
#include "draft/option_values.h"
#include "draft/warnings.h"
#include "text/constraint.h"
#include "text/doubts.h"
#include "text/expression.h"
#include "text/generator.h"
#include "text/let.h"
#include "text/one_line.h"
#include "text/reference.h"
#include "text/statements.h"

#include <string.h>

typedef struct {
    span name, place;
    ratiod_variable_type type;
} declaration;

typedef struct {
    draft *draft;
    bool has_objective, has_subject_to;
    span first_constraint;
    span would_be_objective; /* a constraint that stands or starts as an objective does */
    token objective_name;    /* the z of "max z = ..." */
    span open_type;          /* the type word that lines of bare names fall under */
    LIST(declaration) declarations;
    LIST(span) doubtful_keywords; /* those that stand where a variable could */
} text_model;

static void read_objective(text_model *m, const line *s) {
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
    if (d->trace)
        d->trace->use(d);
    else
        sum_finish(d, &value, text, true, &d->objective, NULL);
}

typedef struct {
    text_model *model;
    span word;
    ratiod_variable_type type;
} type_line;

static void read_declared_names(draft *d, lexer *l, void *context) {
    reader *r = d->reader;
    const type_line *t = context;
    for (; l->current.kind != TOKEN_END && !lexer_sees_generator(l); lexer_advance(l)) {
        if (l->current.kind == TOKEN_COMMA)
            continue;
        if (l->current.kind != TOKEN_NAME)
            REJECT(r, l->current.text,
                   "\"%s\" takes only names, as in \"integer x, y\". Give bounds on a line of "
                   "their own.",
                   shown(t->word).text);
        full_name name;
        name_spell(d, l->current, &name);
        span kept = span_of(reader_string(r, full_name_text(&name)));
        PUSH(r, t->model->declarations, (declaration){kept, l->current.text, t->type});
    }
}

static void read_declarations(text_model *m, span type_word, span names) {
    ratiod_variable_type type = span_is_among(type_word, "continuous real free") ? RATIOD_CONTINUOUS
                                : span_is_among(type_word, "binary binaries bin") ? RATIOD_BINARY
                                                                                  : RATIOD_INTEGER;
    lexer l = lexer_open(m->draft->reader, names);
    generate_statement(m->draft, &l, read_declared_names, &(type_line){m, type_word, type});
    expression_expect_end(&l);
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

static bool is_nearly_a_sense(span word) {
    enum { ONE_SLIP_IN_FOUR = 300 };
    static const char *const senses[] = {"minimize", "minimise",  "maximize",
                                         "maximise", "objective", "obj"};
    nearest search = {.typed = word};
    for (size_t k = 0; k < sizeof senses / sizeof *senses; k++)
        nearest_offer(&search, senses[k]);
    return search.best && search.distance <= ONE_SLIP_IN_FOUR;
}

static void read_constraints(text_model *m, const line *s) {
    if (!m->first_constraint.start)
        m->first_constraint = s->text;
    if (!m->has_objective && !m->would_be_objective.start && s->first.kind == TOKEN_NAME &&
        is_nearly_a_sense(s->first.text))
        m->would_be_objective = s->first.text;
    constraints_read(m->draft, s->text);
}

static void read_plain(text_model *m, const line *s) {
    bool bare = s->comparisons == 0 && s->first.kind == TOKEN_NAME && !s->has_then;
    if (bare && !s->has_generator && s->last.text.start > s->text.start &&
        is_type_word(s->last.text))
        read_declarations(m, s->last.text, span_between(s->text.start, s->last.text.start));
    else if (bare && m->open_type.start)
        read_declarations(m, m->open_type, s->text);
    else if (s->text.length > 0)
        read_constraints(m, s);
}

/* "param x" is a list of two variables to declare, if one is named param. */
static bool lists_param(const text_model *m, const line *s) {
    return s->comparisons == 0 && draft_find(m->draft, s->keyword_text) >= 0 &&
           (m->open_type.start || is_type_word(s->last.text));
}

static void read_let(text_model *m, line s) {
    s.text = span_between(s.keyword_text.start, span_end(s.text));
    if (lists_param(m, &s))
        read_plain(m, &s);
    else
        let_or_param_read(m->draft, s.text);
}

static void read_statement(text_model *m, const line *s) {
    if (s->keyword == KEYWORD_LET) {
        read_let(m, *s);
        return;
    }
    if (s->keyword != KEYWORD_NONE || s->comparisons > 0)
        m->open_type = s->keyword == KEYWORD_TYPE ? s->keyword_text : NOWHERE;
    if (s->keyword != KEYWORD_NONE && (s->text.length == 0 || is_sign(s->first.kind)))
        PUSH(m->draft->reader, m->doubtful_keywords, s->keyword_text);
    if (s->keyword == KEYWORD_CONSTRAINTS && !span_is_any_case(s->keyword_text, "bounds")) {
        if (!m->has_subject_to && !m->would_be_objective.start)
            m->would_be_objective = m->first_constraint;
        m->has_subject_to = true;
    }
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

static void apply_type(draft *d, draft_variable *entry, const declaration *given) {
    if (entry->typed && entry->variable.type != given->type)
        REJECT(d->reader, given->place, "\"%s\" is declared both %s and %s. Keep one.",
               shown(span_of(entry->variable.name)).text, variable_type_name(entry->variable.type),
               variable_type_name(given->type));
    entry->variable.type = given->type;
    entry->typed = true;
}

/* "integer x" is for every x[…], if there is no plain x. */
static bool apply_to_family(draft *d, const declaration *given) {
    reader_spend(d->reader, (size_t)d->variables.count / 16, given->place);
    bool found = false;
    for (int j = 0; j < d->variables.count; j++) {
        const char *name = d->variables.items[j].variable.name;
        if (strncmp(name, given->name.start, given->name.length) == 0 &&
            name[given->name.length] == '[') {
            apply_type(d, &d->variables.items[j], given);
            found = true;
        }
    }
    return found;
}

static span address_of(const declaration *given) {
    return (span){(const char *)&given->place.start, sizeof given->place.start};
}

/* Types are applied last, so that a mistyped name is an error and not a new variable. A generator
 * may run over more members than the model uses, so it is enough that one of them exists. */
static void apply_declarations(const text_model *m) {
    draft *d = m->draft;
    const declaration *all = m->declarations.items;
    lookup found = {0}; /* the places that have named a variable, by their addresses */
    for (int k = 0; k < m->declarations.count; k++) {
        int index = draft_find(d, all[k].name);
        if (index < 0)
            continue;
        apply_type(d, &d->variables.items[index], &all[k]);
        if (lookup_find(&found, address_of(&all[k])) < 0)
            lookup_add(d->reader, &found, address_of(&all[k]));
    }
    for (int k = 0; k < m->declarations.count; k++)
        if (lookup_find(&found, address_of(&all[k])) < 0 && !apply_to_family(d, &all[k]))
            draft_fail_unknown(d, all[k].name, all[k].place);
}

/* Where a sense is named, as in a comment or a name that has taken in the next line. */
static span sense_mentioned(span text) {
    for (const char *at = text.start, *end = span_end(text); end - at >= 8; at++)
        if ((*at | 0x20) == 'm' &&
            span_is_among((span){at, 8}, "minimize minimise maximize maximise"))
            return (span){at, 8};
    return NOWHERE;
}

/* The name, if the text is like "profit = 3x + 2y" and nothing else uses it. */
static span idle_total(const draft *d, span text) {
    lexer l = lexer_open(d->reader, text);
    int j = l.current.kind == TOKEN_NAME ? draft_find(d, l.current.text) : -1;
    return j >= 0 && d->variables.items[j].uses == 1 && !d->variables.items[j].bounded &&
                   span_is(lexer_peek(&l).text, "=")
               ? l.current.text
               : NOWHERE;
}

/* With none, any feasible point will do. That must not be the outcome of a slip. */
static void do_without_objective(const text_model *m) {
    draft *d = m->draft;
    span slip = m->would_be_objective;
    for (int j = 0; j < d->variables.count && !slip.start; j++)
        if (span_is_among(span_of(d->variables.items[j].variable.name), "min max"))
            slip = d->variables.items[j].first_seen;
    if (slip.start)
        REJECT(d->reader, slip,
               "The model has no objective, and this may be meant as one. Start it with minimize "
               "or maximize. To find any feasible point, add the line \"minimize 0\".");
    if (!m->first_constraint.start)
        REJECT(d->reader, NOWHERE,
               "The model has no objective. Add a line that starts with minimize or maximize.");
    slip = sense_mentioned(d->reader->body);
    slip = slip.start ? slip : idle_total(d, m->first_constraint);
    if (slip.start)
        draft_warn_at(d, slip, "no_objective",
                      "The model has no objective, so any feasible point will do. If this is meant "
                      "as one, give it a line that starts with minimize or maximize.");
    objective_leave_out(d);
}

static void check_objective(const text_model *m) {
    draft *d = m->draft;
    if (!m->has_objective)
        do_without_objective(m);
    token name = m->objective_name;
    if (name.kind != TOKEN_NAME)
        return;
    full_name spelt;
    name_spell(d, name, &spelt);
    if (draft_find(d, full_name_text(&spelt)) >= 0)
        REJECT(d->reader, name.text,
               "\"%s\" names the objective and is also used as a variable. Make the equation a "
               "constraint, or choose another name.",
               shown(name.text).text);
}

static void check_keywords(const text_model *m) {
    for (int k = 0; k < m->doubtful_keywords.count; k++) {
        span word = m->doubtful_keywords.items[k];
        if (draft_find(m->draft, word) >= 0)
            fail_keyword_or_variable(m->draft->reader, word);
    }
}

void trace_text_model(draft *d) {
    text_model m = {.draft = d};
    expression_prepare(d);
    line s = {0};
    for (line_scanner ahead = lines_open(d->reader); s.keyword != KEYWORD_SENSE;)
        if (!statement_next(&ahead, &s))
            return;
    sense_from_word(word_at(s.keyword_text.start, span_end(s.keyword_text)), &d->sense);
    line_scanner scanner = lines_open(d->reader);
    while (d->sense == RATIOD_MINIMIZE && !m.has_objective && statement_next(&scanner, &s))
        if (s.keyword == KEYWORD_LET || s.keyword == KEYWORD_SENSE)
            read_statement(&m, &s);
}

void read_text_model(draft *d) {
    reader *r = d->reader;
    expression_prepare(d);
    if (!d->has_line_ends)
        refuse_lost_line_ends(r);
    line_scanner scanner = lines_open(r);
    span first = lines_peek_stray_text(scanner);
    if (first.start)
        reader_fail(r, API_UNREADABLE, first,
                    "This is not JSON, a text model, or an LP, MPS or .nl file. JSON starts with "
                    "{, and a text model with minimize or maximize.");
    text_model m = {.draft = d};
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
    lets_finish(d);
}
