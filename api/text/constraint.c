#include "text/constraint.h"

#include "reader/label.h"
#include "text/chain.h"
#include "text/expression.h"
#include "text/generator.h"
#include "text/logic.h"
#include "text/reference.h"

typedef struct {
    chain chain; /* whose room serves each constraint in turn */
    bool may_have_logic;
} constraint_list;

/* Under a generator a label takes the indices, unless it has its own. */
static const char *read_label(draft *d, lexer *l) {
    if (l->current.kind != TOKEN_NAME || lexer_peek(l).kind != TOKEN_COLON)
        return NULL;
    token name = l->current;
    lexer_advance(l);
    lexer_advance(l);
    if (!d->reader->bindings)
        return label_of_text(d->reader, "", name.text);
    full_name label;
    name_spell(d, name, &label);
    if (name.root.length == name.text.length)
        name_add_indices(d->reader, &label, name.text);
    return reader_string(d->reader, full_name_text(&label));
}

static void read_constraint(draft *d, lexer *l, constraint_list *list) {
    chain *c = &list->chain;
    c->sides.count = 0;
    c->label = read_label(d, l);
    if (shared_bound_read(d, l, c) || (list->may_have_logic && logic_read(d, l, c->label)))
        return;
    chain_read(d, l, c);
    check_shared_range(l, c);
    chain_add(d, c);
}

static void read_list(draft *d, lexer *l, void *context) {
    do
        read_constraint(d, l, context);
    while (lexer_accept(l, TOKEN_COMMA) && l->current.kind != TOKEN_END &&
           !lexer_sees_generator(l));
    if (is_comparison(l->current.kind))
        REJECT(d->reader, l->current.text, "A list of names takes one bound, as in x, y >= 0.");
}

void constraints_read(draft *d, span text) {
    lexer l = lexer_open(d->reader, text);
    constraint_list list = {.may_have_logic = may_have_logic(text)};
    do
        generate_statement(d, &l, read_list, &list);
    while (lexer_accept(&l, TOKEN_SEMICOLON) && l.current.kind != TOKEN_END);
    expression_expect_end(&l);
}
