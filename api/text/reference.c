#include "text/reference.h"

#include "base/nearest.h"
#include "data/table.h"
#include "data/value.h"

#include <stdio.h>
#include <string.h>

enum { MOST_LITERALS_NOTED = 1000 };

/* A step as it is written. */
typedef struct {
    char before;
    span text;     /* of a field or a plain index; of any other, the rest of the name */
    bool is_plain; /* one word, such as i, north, 2 or -1, that no value has for its name */
    double number; /* as a key, if it is plain */
} written_step;

/* What stays the same each time that a generator reads a name. */
typedef struct name_notes {
    written_step steps[MOST_INDICES];
    int count;              /* -1 until it has been read whole */
    const data_value *data; /* that its root names */
    bool is_no_data;
    int value_roots; /* how many there were when its root was none of them, or -1 */
    place_notes variables, cells;
} name_notes;

static const char an_index[] = "an index";

const data_value *named_data(const draft *d, span name) {
    int k = lookup_find(&d->scope->collection_names, name);
    return k >= 0 ? d->scope->collections.items[k].value : data_peek(d->data, name);
}

const data_value *root_use(draft *d, span name) {
    const data_value *value = named_data(d, name);
    if (!value)
        return NULL;
    data_use(d->data, name);
    lookup_intern(d->reader, &d->scope->data_in_use, name);
    table_check_use(d->reader, value, name);
    return value;
}

bool is_known_word(const draft *d, span word) {
    return reader_binding(d->reader, word) || lookup_find(&d->scope->value_names, word) >= 0 ||
           lookup_find(&d->scope->families, word) >= 0 || named_data(d, word);
}

static bool has_one_value(const draft *d, span word) {
    int k = lookup_find(&d->scope->value_names, word);
    const named_value *named = k >= 0 ? &d->scope->values.items[k] : NULL;
    if (named)
        return sum_is_constant(&named->value) && !(named->traced && named->traced->varies);
    const data_value *value = named_data(d, word);
    return value && data_kind_of(value) != DATA_COLLECTION;
}

static const char *skip_spaces(const char *at, const char *end) {
    while (at < end && *at == ' ')
        at++;
    return at;
}

/* Notes the index that starts here. If it is plain, returns the comma or bracket after it. */
static const char *note_index(const draft *d, const char *at, const char *end, written_step *w) {
    const char *start = skip_spaces(at, end), *letters = start + (*start == '-');
    while (is_digit(*letters))
        letters++;
    span word = word_at(letters, end), all = span_between(start, span_end(word));
    const char *next = skip_spaces(span_end(word), end);
    w->is_plain = (*next == ',' || *next == ']') && all.length > (*start == '-');
    if (w->is_plain && word.length > 0 && !reader_binding(d->reader, all))
        w->is_plain = !reader_binding(d->reader, word) && !has_one_value(d, word);
    w->text = w->is_plain ? all : span_between(at, end);
    w->number = w->is_plain ? data_key_of_text(all).number : NAN;
    return next;
}

/* Returns the comma or bracket that ends the index. */
static const char *compute_index(draft *d, const token *name, span text, path_step *s,
                                 element *own) {
    reader *r = d->reader;
    reader_enter(r, (span){text.start - 1, 1});
    reader_spend_bytes(r, (double)text.length, (span){text.start - 1, 1});
    lexer l = lexer_open_within(r, text, name->notes ? name->notes->memory : NULL);
    l.commas_separate = true;
    const char *start = l.current.text.start;
    *own = element_read(d, &l, an_index);
    s->is_shifted = r->bindings && l.previous.text.start != start && own->set.count == 0;
    const char *next = l.current.text.start;
    if (l.current.kind == TOKEN_END || (*next != ',' && *next != ']'))
        REJECT(r, l.current.text, "A comma or ] must come here, after the index.");
    reader_leave(r);
    return next;
}

/* Adds the step to the path. Returns where it ends, unless it is plain. */
static inline const char *take_step(draft *d, const token *name, const written_step *w, path *p) {
    element *own = &p->own[p->count];
    path_step *s = &p->steps[p->count++];
    *s = (path_step){.value = own, .before = w->before};
    if (!w->is_plain)
        return compute_index(d, name, w->text, s, own);
    const element *running = w->before == '.' ? NULL : running_value(d->reader, w->text);
    s->is_literal = !running && w->before != '.';
    if (running)
        s->value = running;
    else
        *own = (element){.key = {w->text, w->number}};
    return NULL;
}

static name_notes *notes_of(reader *r, const token *name) {
    if (name->notes && !name->notes->name) {
        name->notes->name = NEW(r, name_notes, 1);
        *name->notes->name = (name_notes){
            .count = -1, .value_roots = -1, .variables = NO_PLACES, .cells = NO_PLACES};
    }
    return name->notes ? name->notes->name : NULL;
}

void path_read(draft *d, const token *name, path *p) {
    name_notes *notes = notes_of(d->reader, name);
    p->root = name->root;
    p->count = 0;
    if (notes && notes->count >= 0) {
        while (p->count < notes->count)
            take_step(d, name, &notes->steps[p->count], p);
        return;
    }
    const char *end = span_end(name->text);
    for (const char *at = span_end(p->root); at < end;) {
        if (p->count == MOST_INDICES)
            REJECT(d->reader, name->text, "A name may have at most %d indices.", MOST_INDICES);
        written_step w = {*at, word_at(at + 1, end), true, NAN};
        at = w.before == '.' ? span_end(w.text) : note_index(d, at + 1, end, &w);
        if (notes)
            notes->steps[p->count] = w;
        const char *next = take_step(d, name, &w, p);
        at = next ? next : at;
        at += w.before != '.' && *at == ']';
    }
    if (notes)
        notes->count = p->count;
}

void fail_not_data(const draft *d, span name, span place, const char *cause) {
    nearest search = {.typed = name};
    const char *in_data = data_nearest_name(d->data, name);
    if (in_data)
        nearest_offer(&search, in_data);
    for (int k = 0; k < d->scope->values.count; k++)
        nearest_offer(&search, d->scope->value_names.keys.items[k].start);
    if (!search.best)
        REJECT(d->reader, place, "\"%s\" is not a param or data, %s. The model was given no data.",
               shown(name).text, cause);
    REJECT(d->reader, place, "\"%s\" is not a param or data, %s. The nearest is \"%s\".",
           shown(name).text, cause, shown(span_of(search.best)).text);
}

static void spell(const draft *d, const path *p, span place, full_name *name) {
    for (int k = 0; k < p->count; k++)
        if (p->steps[k].before == '.')
            fail_not_data(d, p->root, place, "so it has no columns");
    path_spell(d->reader, p, place, name);
}

void name_spell(draft *d, token name, full_name *result) {
    path p;
    path_read(d, &name, &p);
    spell(d, &p, name.text, result);
}

static const data_value *root_of(draft *d, const token *name) {
    name_notes *notes = notes_of(d->reader, name);
    if (!notes)
        return root_use(d, name->root);
    if (!notes->data && !notes->is_no_data)
        notes->data = root_use(d, name->root);
    notes->is_no_data = !notes->data;
    return notes->data;
}

static bool may_be_value(const draft *d, const token *name) {
    const lookup *roots = &d->scope->value_roots;
    name_notes *notes = notes_of(d->reader, name);
    if (notes && notes->value_roots == roots->keys.count)
        return false;
    bool may = lookup_find(roots, name->root) >= 0;
    if (notes && !may)
        notes->value_roots = roots->keys.count;
    return may;
}

/* Whether the indices are the parts of one key of a set, in order, as in x[i] or x[i,j]. */
static bool spells_one_key(const path *p) {
    const element *first = p->steps->value;
    const data_value *keys = first->set.keys;
    if (p->count != (keys && keys->is_table ? keys->table->arity : 1))
        return false;
    for (int k = 0; k < p->count; k++) {
        const element *e = p->steps[k].value;
        if (p->steps[k].before != (k == 0 ? '[' : ',') || e->set.keys != first->set.keys ||
            e->position != first->position || e->part != k)
            return false;
    }
    return true;
}

/* Where a variable's index is remembered, or null. */
static int *variable_place(draft *d, const token *name, const path *p) {
    if (!name->notes || p->count == 0)
        return NULL;
    place_notes *notes = &name->notes->name->variables;
    if (spells_one_key(p))
        return derived_place(d, notes, p->root, p->steps->value, NULL);
    bool is_pair = p->count == 2 && p->steps[0].before == '[' && p->steps[1].before == ',';
    return is_pair ? derived_place(d, notes, p->root, p->steps[0].value, p->steps[1].value) : NULL;
}

void name_resolve(draft *d, const token *name, meaning *result) {
    path p;
    path_read(d, name, &p);
    result->kind = MEANS_INDEX;
    result->index = running_value(d->reader, p.root);
    if (result->index && p.count > 0)
        REJECT(d->reader, name->text,
               "\"%s\" is an index, so it has no parts. Index the data by it, as in T.mean[%s].",
               shown(p.root).text, shown(p.root).text);
    if (result->index)
        return;
    result->root = root_of(d, name);
    if (result->root) {
        result->kind = MEANS_DATA;
        result->data = path_follow(d, result->root, &p, name->text,
                                   name->notes ? &name->notes->name->cells : NULL);
        return;
    }
    result->kind = MEANS_VARIABLE;
    result->known = variable_place(d, name, &p);
    result->name.length = 0;
    result->name.generated = true;
    result->name.is_shifted = false;
    result->name.literal_word = NOWHERE;
    if (result->known && *result->known >= 0 && !may_be_value(d, name))
        return;
    spell(d, &p, name->text, &result->name);
    if (!may_be_value(d, name))
        return;
    span spelt = full_name_text(&result->name);
    int k = lookup_find(&d->scope->value_names, spelt);
    if (k >= 0) {
        result->kind = MEANS_VALUE;
        result->value = &d->scope->values.items[k];
    } else if (lookup_find(&d->scope->families, p.root) >= 0 ||
               (p.count > 0 && lookup_find(&d->scope->value_names, p.root) >= 0)) {
        REJECT(d->reader, name->text, "No let or param above gives \"%s\" a value.",
               shown(spelt).text);
    }
}

bool is_infinity(const draft *d, token word) {
    return word.kind == TOKEN_NAME && span_is_among(word.text, "inf infinity ∞") &&
           draft_find(d, word.text) < 0 && !is_known_word(d, word.text);
}

static int add_variable(draft *d, const token *name, span spelt) {
    if (span_is_any_case(spelt, "nan"))
        REJECT(d->reader, name->text,
               "NaN is not a number. Find what made it, such as 0/0 or missing data, and give the "
               "real value.");
    if (is_infinity(d, *name))
        REJECT(d->reader, name->text,
               "Infinity can only be a whole side of a constraint, as in x <= inf.");
    if (d->declared)
        draft_fail_unknown(d, spelt, name->text);
    return draft_add_variable(d, spelt, name->text);
}

int variable_of(draft *d, const token *name, const meaning *m) {
    if (m->known && *m->known >= 0)
        return *m->known;
    const full_name *spelt = &m->name;
    int index = draft_find(d, full_name_text(spelt));
    if (index < 0 && d->declared)
        index = draft_find(d, name->text);
    if (index < 0) {
        index = add_variable(d, name, full_name_text(spelt));
        if (spelt->literal_word.start && d->scope->literal_indices.count < MOST_LITERALS_NOTED)
            PUSH(d->reader, d->scope->literal_indices, (literal_index){index, spelt->literal_word});
    }
    d->variables.items[index].generated |= spelt->generated;
    d->variables.items[index].named_plainly |= !spelt->is_shifted;
    if (m->known)
        *m->known = index;
    return index;
}

static _Noreturn void fail_variable(const draft *d, const token *name, const char *what) {
    if (what == an_index && !d->reader->bindings && !d->data)
        REJECT(d->reader, name->text,
               "An index is plain numbers or words, as in x[1] or x[a,2], or arithmetic on params "
               "and running indices. For a product, put * before the bracket.");
    char cause[96];
    snprintf(cause, sizeof cause, "so it cannot be in %s (text goes in quotes)", what);
    fail_not_data(d, name->root, name->text, cause);
}

static _Noreturn void fail_infinite(reader *r, span name) {
    REJECT(r, name, "\"%s\" is infinite, as only a whole side of a constraint may be.",
           shown(name).text);
}

sum key_value(draft *d, data_key key, span place) {
    reader_spend_bytes(d->reader, (double)key.text.length, place);
    double number = key.number;
    if (isnan(number) && (!number_from_text(key.text, &number) || isinf(number)))
        REJECT(d->reader, place,
               "\"%s\" is a key, not a number. For the value that it keys, write NAME[%s], and for "
               "the key before it, previous(%s).",
               shown(place).text, shown(place).text, shown(place).text);
    return sum_constant(ball_of(number));
}

static sum value_of(draft *d, const token *name, const meaning *m) {
    reader *r = d->reader;
    if (m->kind == MEANS_VALUE) {
        if (m->value->text.start)
            REJECT(r, name->text, "\"%s\" is text, not a number.", shown(name->text).text);
        if (!ball_is_finite(m->value->value.whole.constant))
            fail_infinite(r, name->text);
        m->value->used = true;
        return sum_copy(r, &m->value->value, name->text);
    }
    if (m->kind == MEANS_VARIABLE) {
        if (d->scope->needs_number)
            fail_variable(d, name, d->scope->needs_number);
        int index = variable_of(d, name, m);
        variable_note_use(d, index);
        return d->trace ? trace_variable(d, index) : sum_variable(r, index);
    }
    if (m->kind == MEANS_INDEX && !m->index->cell)
        return key_value(d, m->index->key, name->text);
    const data_value *cell = m->kind == MEANS_DATA ? data_scalar(m->data) : m->index->cell;
    if (data_kind_of(cell) == DATA_COLLECTION) {
        if (m->kind == MEANS_DATA && cell != m->root)
            table_check_columns(r, m->root, name->root);
        REJECT(r, name->text,
               "One number is needed here, but \"%s\" holds %d values. Add an index.",
               shown(name->text).text, data_count(cell));
    }
    double number = data_number(r, cell);
    if (isinf(number))
        fail_infinite(r, name->text);
    return sum_constant(ball_of(number));
}

sum name_value(draft *d, const token *name) {
    meaning m;
    name_resolve(d, name, &m);
    sum value = value_of(d, name, &m);
    if (d->trace && m.kind == MEANS_VALUE)
        d->trace->last = m.value->traced;
    else if (d->trace && m.kind != MEANS_VARIABLE)
        trace_number(d, value.whole.constant.high, name->text);
    return value;
}

static bool as_factor(draft *d, const token *name, const meaning *m, plain_factor *f) {
    *f = (plain_factor){.variable = NO_VARIABLE};
    if (m->kind == MEANS_VARIABLE) {
        f->variable = variable_of(d, name, m);
        return true;
    }
    if (m->kind == MEANS_DATA && m->data->kind == DATA_NUMBER) {
        f->number = ball_of(m->data->number);
        return true;
    }
    if (m->kind == MEANS_VALUE &&
        (!sum_is_constant(&m->value->value) || m->value->value.poles.count > 0))
        return false;
    sum value = value_of(d, name, m);
    f->number = sum_constant_value(&value);
    return true;
}

bool name_as_factor(draft *d, const token *name, plain_factor *f) {
    meaning m;
    name_resolve(d, name, &m);
    return as_factor(d, name, &m, f);
}

/* The first of the name's steps that may depend on the index, or else their count. */
static int first_moving_step(const name_notes *notes, span index) {
    int k = 0;
    while (k < notes->count && notes->steps[k].is_plain &&
           (notes->steps[k].before == '.' || !span_equal(notes->steps[k].text, index)))
        k++;
    return k;
}

bool name_as_running_factor(draft *d, const token *name, const running_index *index,
                            plain_factor *f) {
    name_notes *notes = notes_of(d->reader, name);
    if (!notes || notes->count < 0 || span_equal(name->root, index->binding.name))
        return false;
    int moving = first_moving_step(notes, index->binding.name);
    if (moving == notes->count)
        return name_as_factor(d, name, f);
    if (moving < notes->count - 1 || !notes->steps[moving].is_plain)
        return false;
    meaning m;
    notes->cells.strip.cells = NULL;
    name_resolve(d, name, &m);
    *f = (plain_factor){.variable = NO_VARIABLE, .strip = notes->cells.strip};
    if (m.kind == MEANS_VARIABLE && m.known && !may_be_value(d, name))
        f->variables = m.known - index->value.position;
    return f->strip.cells || f->variables;
}

int lone_variable(const draft *d, const sum *value, size_t uses) {
    const monomial *term = value->whole.monomials.items;
    bool is_lone = d->scope->variable_uses == uses + 1 && value->fractions.count == 0 &&
                   value->whole.monomials.count == 1 && value->whole.products.count == 0 &&
                   term->first == NO_VARIABLE && term->second == d->scope->last_variable;
    return is_lone ? term->second : -1;
}

static ball constant_of(reader *r, sum *value, span place, const char *what) {
    sum_collect(r, value, place);
    if (!sum_is_constant(value) || value->poles.count > 0)
        REJECT(r, place, "This depends on the variables, so it cannot be in %s.", what);
    return sum_constant_value(value);
}

ball constant_read(draft *d, lexer *l, const char *what) {
    const char *start = l->current.text.start, *outer = d->scope->needs_number;
    d->scope->needs_number = what;
    sum value = d->scope->read_expression(d, l);
    d->scope->needs_number = outer;
    return constant_of(d->reader, &value, lexer_since(l, start), what);
}

static data_key key_of_constant(ball value) {
    return data_key_of_number(ball_round(value) + 0.0);
}

element element_read(draft *d, lexer *l, const char *what) {
    token first = l->current;
    element e = {0};
    if (lexer_accept(l, TOKEN_STRING))
        return (element){.key = data_key_of_text(string_content(first))};
    lexer ahead = *l;
    bool is_neighbour = d->scope->read_neighbour(d, &ahead, &e);
    if (!is_neighbour && first.kind == TOKEN_NAME)
        lexer_advance(&ahead);
    if (first.kind != TOKEN_NAME || continues_arithmetic(ahead.current.kind))
        return (element){.key = key_of_constant(constant_read(d, l, what))};
    *l = ahead;
    if (is_neighbour)
        return e;
    meaning m;
    name_resolve(d, &first, &m);
    if (m.kind == MEANS_VARIABLE)
        fail_variable(d, &first, what);
    if (m.kind == MEANS_INDEX) {
        e = *m.index;
    } else if (m.kind == MEANS_DATA) {
        e = (element){.key = data_as_key(d->reader, m.data), .cell = data_scalar(m.data)};
    } else if (m.value->text.start) {
        m.value->used = true;
        e.key = data_key_of_text(m.value->text);
    } else {
        sum value = value_of(d, &first, &m);
        e.key = key_of_constant(constant_of(d->reader, &value, first.text, what));
    }
    reader_spend_bytes(d->reader, (double)e.key.text.length, first.text);
    return e;
}
