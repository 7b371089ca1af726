#include "text/table_keys.h"

#include "data/table.h"
#include "text/keying.h"
#include "text/statements.h"

typedef struct {
    reader *reader;
    span name;
    lexer at_keying; /* its reader is null until one is found */
} search;

static void find_keying(void *context) {
    search *s = context;
    line_scanner scanner = lines_open(s->reader);
    for (line statement; !s->at_keying.reader && statement_next(&scanner, &statement);) {
        lexer l = lexer_open(s->reader, statement.text);
        for (; statement.keyword == KEYWORD_LET && l.current.kind != TOKEN_END; lexer_skip(&l))
            if (span_equal(l.previous.text, s->name) && lexer_sees(&l, "by"))
                s->at_keying = l;
    }
}

/* A model that cannot be read has its own error to give. */
static const data_value *as_keyed(reader *r, const data_value *table, span model, span name) {
    search s = {.reader = r, .name = name};
    span body = r->body;
    r->body = model;
    if (model.start && !reader_try(r, find_keying, &s))
        *r->error = (api_error){0};
    r->body = body;
    return s.at_keying.reader ? keying_read(&s.at_keying, table, name) : table;
}

const data_key *table_keys(reader *r, const data_set *set, span model, span name, int *count) {
    const data_value *table = data_peek(set, name);
    if (table) {
        table = as_keyed(r, table, model, name);
        table_check_use(r, table, name);
    }
    if (!table || data_count(table) == 0)
        REJECT(r, name, "There is no table \"%s\" to take keys from.", shown(name).text);
    if (table_arity(table) > 1)
        REJECT(r, name, "The keys of \"%s\" have several parts, and a sweep takes one value.",
               shown(name).text);
    *count = data_count(table);
    data_key *keys = NEW(r, data_key, *count);
    for (int k = 0; k < *count; k++) {
        table_check_item(r, table, name, k);
        keys[k] = data_key_at(table, k);
    }
    return keys;
}
