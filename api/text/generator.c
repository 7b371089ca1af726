#include "text/generator.h"

#include "data/table.h"
#include "data/value.h"
#include "text/condition.h"
#include "text/selection.h"

#include <string.h>

enum { FEWEST_IN_A_RUN = 4, MOST_VAIN_TRIES = 2 };

typedef struct {
    draft *draft;
    lexer body;
    const char *clauses, *end;
    body_reader read;
    turns_reader read_turns; /* or null */
    void *context;
    size_t bodies_read;
} generator;

static void run_clauses(generator *g, const lexer *clauses);

static void read_body(generator *g) {
    lexer l = g->body;
    g->bodies_read++;
    g->read(g->draft, &l, g->context);
    if (l.current.text.start != g->clauses)
        fail_stray(&l);
}

static void run_loop(generator *g, lexer l) {
    draft *d = g->draft;
    reader *r = d->reader;
    token_notes *notes = l.current.notes;
    loop running;
    loop_read_indices(&l, &running);
    for (int k = 0; k < running.arity; k++)
        lookup_intern(r, &d->scope->index_names, running.indices[k].binding.name);
    const char *start = l.current.text.start;
    running.set = index_set_read(d, &l, running.arity);
    span written = lexer_since(&l, start);
    turns kept = select_turns(d, &running, notes, written, &l);
    /* All the turns are counted first, each as a term and the text that it reads again. */
    double text =
        (double)((g->clauses - g->body.current.text.start) + (g->end - span_end(written)));
    reader_spend_bytes(r, kept.count * text, written);
    reader_spend(r, (size_t)kept.count, written);

    bool is_plain_run = g->read_turns && !kept.positions && running.arity == 1 &&
                        kept.clauses->current.text.start == g->end &&
                        !(running.set.keys && running.set.keys->holds_summary);
    for (int k = 0, tries = is_plain_run ? MOST_VAIN_TRIES : 0; k < (int)kept.count; k++) {
        int position = kept.positions ? kept.positions[k] : k;
        size_t bodies_before = g->bodies_read;
        loop_enter(r, &running, position);
        run_clauses(g, kept.clauses);
        if (tries > 0 && k + FEWEST_IN_A_RUN < kept.count) {
            int further = g->read_turns(d, &g->body, running.indices, g->context);
            tries = further > 0 ? MOST_VAIN_TRIES : tries - 1;
            k += further;
        }
        loop_leave(r, &running);
        if (running.set.keys && g->bodies_read > bodies_before)
            table_check_item(r, running.set.keys, running.set.name, position);
    }
}

static void run_clauses(generator *g, const lexer *clauses) {
    if (clauses->current.text.start == g->end) {
        read_body(g);
        return;
    }
    lexer l = *clauses;
    while (lexer_accept_word(&l, "if"))
        if (!condition_read(g->draft, &l)) {
            if (!lexer_ends_clause(&l))
                fail_stray(&l);
            return;
        }
    if (l.current.text.start == g->end) {
        read_body(g);
    } else if (starts_loop(&l)) {
        reader_enter(l.reader, l.current.text);
        run_loop(g, l);
        reader_leave(l.reader);
    } else {
        fail_stray(&l);
    }
}

static bool is_at_end(const lexer *l, bool at_comma) {
    token_kind kind = l->current.kind;
    return kind == TOKEN_END || kind == TOKEN_SEMICOLON || kind == TOKEN_CLOSE ||
           (at_comma && kind == TOKEN_COMMA);
}

static bool generate(draft *d, lexer *l, bool is_argument, body_reader read,
                     turns_reader read_turns, void *context) {
    lexer clauses = *l;
    while (!is_at_end(&clauses, is_argument) && !lexer_sees_generator(&clauses))
        lexer_skip(&clauses);
    reader_spend_bytes(d->reader, (double)(clauses.current.text.start - l->current.text.start),
                       l->current.text);
    if (!lexer_sees_generator(&clauses)) {
        read(d, l, context);
        return false;
    }
    generator g = {d, *l, clauses.current.text.start, NULL, read, read_turns, context, 0};
    for (*l = clauses; !is_at_end(l, true) || starts_loop(l);)
        lexer_skip(l);
    g.end = l->current.text.start;
    if (!g.body.memory) {
        lexer_remember(&g.body, g.end);
        for (clauses = g.body; clauses.current.text.start < g.clauses;)
            lexer_advance(&clauses);
    }
    clauses.in_clause = clauses.commas_separate = true;
    run_clauses(&g, &clauses);
    return true;
}

bool generate_argument(draft *d, lexer *l, body_reader read, turns_reader read_turns,
                       void *context) {
    return generate(d, l, true, read, read_turns, context);
}

/* Most statements have no "for", and are spared the look ahead. */
static bool may_generate(const lexer *l) {
    const char *end = l->end;
    for (const char *at = l->current.text.start; end - at > 3 && *at != ';'; at++) {
        if (*at == '"' || *at == '\'' || *at == '#' || *at == '\xE2')
            return true;
        if ((at[0] | 0x20) == 'f' && (at[1] | 0x20) == 'o' && (at[2] | 0x20) == 'r')
            return true;
    }
    return false;
}

void generate_statement(draft *d, lexer *l, body_reader read, void *context) {
    if (may_generate(l))
        generate(d, l, false, read, NULL, context);
    else
        read(d, l, context);
}
