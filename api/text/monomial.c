#include "text/monomial.h"

#include "base/typed.h"
#include "data/value.h"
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

/* For this turn, or with an index for each of its turns. */
static bool read_factors(draft *d, const product_notes *notes, const running_index *index,
                         plain_factor *factors_read) {
    for (int k = 0; k < notes->count; k++) {
        const token *t = &notes->factors[k];
        plain_factor *f = &factors_read[k];
        if (t->kind == TOKEN_NUMBER)
            *f = (plain_factor){ball_of_digits(t->text, t->value), .variable = NO_VARIABLE};
        else if (!(index ? name_as_running_factor(d, t, index, f) : name_as_factor(d, t, f)))
            return false;
    }
    return true;
}

/* Reads up to `count` cells from that position on, and returns how many are known numbers. */
static int read_cells(cell_strip strip, int position, int count, ball_block *numbers) {
    double values[BLOCK_BALLS];
    int k = 0;
    for (; k < count; k++) {
        int place = strip.places ? strip.places[position + k] : position + k;
        if (place < 0 || strip.cells[place].kind != DATA_NUMBER)
            break;
        values[k] = strip.cells[place].number;
    }
    if (k > 0)
        block_of(numbers, values, k);
    return k;
}

/* Some turns in a row: where they start, and by factor the numbers of those that are cells. */
typedef struct {
    int position;
    ball_block cells[MOST_FACTORS_READ];
} stretch;

/* False, adding nothing, if they make no monomial in that turn. Fixed factors need no stretch. */
__attribute__((always_inline)) static inline bool add_product(draft *d, const product_notes *notes,
                                                              const plain_factor *first,
                                                              const stretch *turns, int turn,
                                                              sum *total) {
    ball weight = ball_exact(1);
    int variables[2] = {NO_VARIABLE, NO_VARIABLE}, degree = 0;
    for (const plain_factor *f = first; f < first + notes->count; f++) {
        if (f->variables || f->variable >= 0) {
            int variable =
                turns && f->variables ? f->variables[turns->position + turn] : f->variable;
            if (variable < 0 || degree == 2)
                return false;
            variables[degree++] = variable;
            continue;
        }
        ball number =
            turns && f->strip.cells ? block_get(&turns->cells[f - first], turn) : f->number;
        weight = f - first == degree ? number : ball_multiply(weight, number);
    }
    if (degree == 0 || (weight.high == 0 && degree == 2) || !ball_is_finite(weight))
        return false;
    for (int k = 0; k < degree; k++) {
        variable_note_use(d, variables[k]);
        d->variables.items[variables[k]].stands_as_data |= degree == 2;
    }
    if (weight.high == 0)
        return true;
    reader_spend(d->reader, 1, notes->factors->text);
    polynomial_add_monomial(d->reader, &total->whole, variables[0], variables[1], weight);
    return true;
}

/* Null if the body is no such product, or is not yet known to be. */
static const product_notes *product_at(const draft *d, const lexer *l) {
    const product_notes *notes = l->current.notes ? l->current.notes->product : NULL;
    return notes && notes->count > 0 && !d->scope->needs_number ? notes : NULL;
}

bool monomial_add(draft *d, lexer *l, sum *total) {
    const product_notes *notes = product_at(d, l);
    if (l->current.notes && !l->current.notes->product && !d->scope->needs_number)
        l->current.notes->product = note_product(*l);
    plain_factor factors_read[MOST_FACTORS_READ];
    if (!notes || !read_factors(d, notes, NULL, factors_read) ||
        !add_product(d, notes, factors_read, NULL, 0, total))
        return false;
    l->previous = notes->after.previous;
    l->current = notes->after.current;
    return true;
}

int monomial_add_turns(draft *d, const lexer *body, const running_index *index, sum *total) {
    const product_notes *notes = product_at(d, body);
    plain_factor factors_read[MOST_FACTORS_READ];
    if (!notes || !read_factors(d, notes, index, factors_read))
        return 0;
    int first = index->value.position + 1, end = (int)index->value.set.count;
    stretch turns;
    turns.position = first;
    for (int done = BLOCK_BALLS; done == BLOCK_BALLS; turns.position += done) {
        int count = block_share(end - turns.position);
        for (int k = 0; k < notes->count; k++)
            if (factors_read[k].strip.cells)
                count = read_cells(factors_read[k].strip, turns.position, count, &turns.cells[k]);
        done = 0;
        while (done < count && add_product(d, notes, factors_read, &turns, done, total))
            done++;
    }
    return turns.position - first;
}
