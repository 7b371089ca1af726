#include "text/loop.h"

bool starts_loop(const lexer *l) {
    return (l->current.kind == TOKEN_COMMA || lexer_sees(l, "for")) && lexer_index_follows(l);
}

void loop_read_indices(lexer *l, loop *result) {
    reader *r = l->reader;
    const binding *outer = r->bindings;
    lexer_advance(l);
    bool is_bracketed = lexer_accept(l, TOKEN_OPEN);
    result->arity = 0;
    do {
        token name = l->current;
        if (name.root.length != name.text.length)
            REJECT(r, name.text, "An index is one word, as in \"for i in assets\".");
        if (result->arity == MOST_KEY_COLUMNS)
            REJECT(r, name.text, "A key may have at most %d parts.", MOST_KEY_COLUMNS);
        for (const binding *other = outer; other; other = other->outer)
            if (span_equal(other->name, name.text))
                REJECT(r, name.text, "The index \"%s\" is already running. Choose another name.",
                       shown(name.text).text);
        binding *index = &result->indices[result->arity++].binding;
        *index = (binding){.name = name.text, .outer = outer};
        outer = index;
        lexer_advance(l);
    } while (is_bracketed && lexer_accept(l, TOKEN_COMMA));
    if (is_bracketed)
        lexer_advance(l);
    lexer_advance(l);
}

void loop_enter(reader *r, loop *running, int position) {
    for (int k = 0; k < running->arity; k++) {
        running_index *index = &running->indices[k];
        element_move(&index->value, &running->set, position, k);
        span text = index->value.key.text;
        index->binding.text = text.start ? text : key_text(index->value.key, &running->digits[k]);
        r->bindings = &index->binding;
    }
}

void loop_leave(reader *r, const loop *running) {
    r->bindings = running->indices[0].binding.outer;
}
