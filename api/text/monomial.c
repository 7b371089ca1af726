#include "text/monomial.h"

#include "base/typed.h"
#include "text/reference.h"

enum { MOST_FACTORS_READ = 6 };

typedef struct product_notes {
    int count; /* 0 if the body is no such product */
    token factors[MOST_FACTORS_READ];
    lexer after;
} product_notes;

static product_notes *note_product(lexer l) {
    product_notes *notes = NEW(l.reader, product_notes, 1);
    notes->count = 0;
    do {
        bool is_number = l.current.kind == TOKEN_NUMBER && span_end(l.current.text)[-1] != '%';
        if (notes->count == MOST_FACTORS_READ || !(is_number || l.current.kind == TOKEN_NAME))
            break;
        notes->factors[notes->count++] = l.current;
        lexer_advance(&l);
    } while (lexer_accept(&l, TOKEN_TIMES));
    notes->count = l.previous.kind != TOKEN_TIMES && lexer_sees_generator(&l) ? notes->count : 0;
    notes->after = l;
    return notes;
}

bool monomial_add(draft *d, lexer *l, sum *total) {
    token_notes *known = l->current.notes;
    if (!known || d->scope->needs_number)
        return false;
    const product_notes *notes = known->product;
    if (!notes)
        known->product = note_product(*l);
    if (!notes || notes->count == 0)
        return false;
    ball weight = ball_exact(1);
    int variables[2] = {NO_VARIABLE, NO_VARIABLE}, degree = 0;
    for (const token *t = notes->factors; t < notes->factors + notes->count; t++) {
        ball later, *number = t - notes->factors == degree ? &weight : &later;
        int variable = NO_VARIABLE;
        if (t->kind == TOKEN_NUMBER)
            *number = ball_of_digits(t->text, t->value);
        else if (!name_as_factor(d, t, number, &variable) || (variable >= 0 && degree == 2))
            return false;
        if (variable >= 0)
            variables[degree++] = variable;
        else if (number == &later)
            weight = ball_multiply(weight, later);
    }
    if (degree == 0 || weight.high == 0 || !ball_is_finite(weight))
        return false;
    for (int k = 0; k < degree; k++) {
        variable_note_use(d, variables[k]);
        d->variables.items[variables[k]].stands_as_data |= degree == 2;
    }
    reader_spend(d->reader, 1, l->current.text);
    polynomial_add_monomial(d->reader, &total->whole, variables[0], variables[1], weight);
    l->previous = notes->after.previous;
    l->current = notes->after.current;
    return true;
}
