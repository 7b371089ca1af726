#include "text/reference.h"

#include "base/nearest.h"

#include <stdio.h>
#include <string.h>

enum { MOST_INDICES = 12, MOST_LITERALS_NOTED = 1000 };

/* One index or field of a name. */
typedef struct {
    data_key key;
    char before;     /* '.', '[' or ',' */
    bool is_literal; /* a word or digits that stand for themselves */
} step;

typedef struct {
    span root;
    int count;
    step steps[MOST_INDICES];
} path;

static const char an_index[] = "an index";

span key_text(data_key key, number_text *buffer) {
    if (key.text.start)
        return key.text;
    if (key.number == floor(key.number) && fabs(key.number) < 1e15)
        snprintf(buffer->text, sizeof buffer->text, "%lld", (long long)key.number);
    else
        *buffer = number_to_text(key.number);
    return span_of(buffer->text);
}

bool is_known_word(const draft *d, span word) {
    return reader_binding(d->reader, word) || lookup_find(&d->scope->value_names, word) >= 0 ||
           lookup_find(&d->scope->families, word) >= 0 || data_peek(d->data, word);
}

static bool has_one_value(const draft *d, span word) {
    if (reader_binding(d->reader, word))
        return true;
    int k = lookup_find(&d->scope->value_names, word);
    if (k >= 0)
        return sum_is_constant(&d->scope->values.items[k].value);
    const data_value *value = data_peek(d->data, word);
    return value && data_kind_of(value) != DATA_COLLECTION;
}

static const char *skip_spaces(const char *at, const char *end) {
    while (at < end && *at == ' ')
        at++;
    return at;
}

/* Takes an index that is one word, such as i, north, 2 or -1; returns null if it is more. */
static const char *take_plain_index(const draft *d, const char *at, const char *end, step *s) {
    const char *start = skip_spaces(at, end), *letters = start + (*start == '-');
    while (is_digit(*letters))
        letters++;
    span word = word_at(letters, end), all = span_between(start, span_end(word));
    const char *next = skip_spaces(span_end(word), end);
    if ((*next != ',' && *next != ']') || all.length == (*start == '-'))
        return NULL;
    const binding *index = reader_binding(d->reader, all);
    if (!index && word.length > 0 && has_one_value(d, word))
        return NULL;
    s->is_literal = !index;
    s->key = index ? (data_key){index->text, index->number} : (data_key){all, NAN};
    return next;
}

/* Returns the comma or bracket that ends the index. */
static const char *take_index(draft *d, const char *at, const char *end, step *s) {
    const char *next = take_plain_index(d, at, end, s);
    if (next)
        return next;
    reader_enter(d->reader, (span){at - 1, 1});
    reader_spend_bytes(d->reader, (double)(end - at), (span){at - 1, 1});
    lexer l = lexer_open(d->reader, span_between(at, end));
    l.commas_separate = true;
    s->key = key_read(d, &l, an_index);
    next = l.current.text.start;
    if (l.current.kind == TOKEN_END || (*next != ',' && *next != ']'))
        REJECT(d->reader, l.current.text, "A comma or ] must come here, after the index.");
    reader_leave(d->reader);
    return next;
}

static void path_read(draft *d, token name, path *p) {
    const char *end = span_end(name.text);
    p->root = name.root;
    p->count = 0;
    for (const char *at = span_end(p->root); at < end;) {
        if (p->count == MOST_INDICES)
            REJECT(d->reader, name.text, "A name may have at most %d indices.", MOST_INDICES);
        step *s = &p->steps[p->count++];
        *s = (step){.before = *at++};
        if (s->before == '.') {
            s->key = (data_key){word_at(at, end), NAN};
            at = span_end(s->key.text);
        } else {
            at = take_index(d, at, end, s);
            at += *at == ']';
        }
    }
}

static void append(reader *r, full_name *name, span text, span place) {
    if (text.length > LONGEST_NAME - name->length)
        REJECT(r, place, "A variable's name may be at most %d bytes long.", LONGEST_NAME);
    memcpy(name->text + name->length, text.start, text.length);
    name->length += text.length;
    name->text[name->length] = '\0';
}

static bool is_control(char c) {
    return (unsigned char)c < ' ' || c == 0x7F;
}

/* A key that would blur the name's brackets and commas is written as a JSON string. */
static void append_key(reader *r, full_name *name, span key, span place) {
    bool is_plain_key = key.length > 0;
    for (const char *at = key.start; at < span_end(key); at++)
        is_plain_key &=
            *at != ',' && *at != '[' && *at != ']' && *at != '"' && *at != '\\' && !is_control(*at);
    if (is_plain_key) {
        append(r, name, key, place);
        return;
    }
    append(r, name, span_of("\""), place);
    for (const char *at = key.start; at < span_end(key); at++) {
        char piece[8];
        snprintf(piece, sizeof piece,
                 is_control(*at)             ? "\\u%04x"
                 : *at == '"' || *at == '\\' ? "\\%c"
                                             : "%c",
                 *at);
        append(r, name, span_of(piece), place);
    }
    append(r, name, span_of("\""), place);
}

static _Noreturn void fail_not_data(const draft *d, span name, span place, const char *cause) {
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
    reader *r = d->reader;
    name->length = 0;
    name->generated = false;
    name->literal_word = NOWHERE;
    append(r, name, p->root, place);
    for (int k = 0; k < p->count; k++) {
        const step *s = &p->steps[k];
        if (s->before == '.')
            fail_not_data(d, p->root, place, "so it has no columns");
        number_text digits;
        append(r, name, (span){&s->before, 1}, place);
        append_key(r, name, key_text(s->key, &digits), place);
        if (k + 1 == p->count || s[1].before != ',')
            append(r, name, (span){"]", 1}, place);
        name->generated |= !s->is_literal;
        if (s->is_literal && !is_digit(*s->key.text.start))
            name->literal_word = s->key.text;
    }
}

void name_spell(draft *d, token name, full_name *result) {
    path p;
    path_read(d, name, &p);
    spell(d, &p, name.text, result);
}

static void add_outer_indices(reader *r, const binding *index, full_name *name, span place) {
    if (index->outer)
        add_outer_indices(r, index->outer, name, place);
    append(r, name, span_of(index->outer ? "," : "["), place);
    append_key(r, name, index->text, place);
}

void name_add_indices(reader *r, full_name *name, span place) {
    if (!r->bindings)
        return;
    add_outer_indices(r, r->bindings, name, place);
    append(r, name, span_of("]"), place);
}

static _Noreturn void fail_key(reader *r, const path *p, const data_value *value, data_key key,
                               span place) {
    shown_text root = shown(p->root), missing = shown(data_key_text(r, key));
    if (data_kind_of(value) != DATA_COLLECTION)
        REJECT(r, place, "The index %s is one too many for the data \"%s\".", missing.text,
               root.text);
    span other = data_nearest_key(r, value, key);
    if (other.start)
        REJECT(r, place, "The data \"%s\" has no key \"%s\" there. The nearest is \"%s\".",
               root.text, missing.text, shown(other).text);
    REJECT(r, place, "The data \"%s\" has no key \"%s\" there: it runs from 1 to %d.", root.text,
           missing.text, data_count(value));
}

/* Follows the path, taking its first step only after `delay` others. Null if a key is missing. */
static const data_value *follow(reader *r, const data_value *value, const path *p, int delay,
                                span blamed) {
    for (int k = 0; value && k < p->count; k++) {
        const step *s = &p->steps[k < delay ? k + 1 : k == delay ? 0 : k];
        data_key key = s->is_literal ? data_key_of_text(s->key.text) : s->key;
        reader_spend_bytes(r, (double)key.text.length, NOWHERE);
        const data_value *item = data_find(value, key);
        if (!item && blamed.start)
            fail_key(r, p, value, key, blamed);
        value = item;
    }
    return value;
}

/* T.mean[i] is T[i,"mean"], or if the data is held by columns, T["mean",i]. */
static const data_value *find_in_data(reader *r, const data_value *root, const path *p,
                                      span place) {
    if (p->count < 2 || p->steps[0].before != '.' || p->steps[1].before == '.')
        return follow(r, root, p, 0, place);
    const data_value *value = follow(r, root, p, 1, NOWHERE);
    value = value ? value : follow(r, root, p, p->count - 1, NOWHERE);
    return value ? value : follow(r, root, p, data_find(root, p->steps[0].key) ? 0 : 1, place);
}

static bool find_value(const draft *d, span name, meaning *result) {
    int k = lookup_find(&d->scope->value_names, name);
    result->kind = k < 0 ? MEANS_VARIABLE : MEANS_VALUE;
    result->value = k < 0 ? NULL : &d->scope->values.items[k];
    return k >= 0;
}

void name_resolve(draft *d, token name, meaning *result) {
    path p;
    path_read(d, name, &p);
    const binding *index = reader_binding(d->reader, p.root);
    if (index && p.count > 0)
        REJECT(d->reader, name.text,
               "\"%s\" is an index, so it has no parts. Index the data by it, as in T.mean[%s].",
               shown(p.root).text, shown(p.root).text);
    if (index) {
        result->kind = MEANS_INDEX;
        result->key = (data_key){index->text, index->number};
        return;
    }
    const data_value *root = data_use(d->data, p.root);
    if (root) {
        result->kind = MEANS_DATA;
        result->data = find_in_data(d->reader, root, &p, name.text);
        return;
    }
    spell(d, &p, name.text, &result->name);
    span spelt = full_name_text(&result->name);
    if (find_value(d, spelt, result))
        return;
    if (lookup_find(&d->scope->families, p.root) >= 0 ||
        (p.count > 0 && lookup_find(&d->scope->value_names, p.root) >= 0))
        REJECT(d->reader, name.text, "No let or param above gives \"%s\" a value.",
               shown(spelt).text);
}

bool is_infinity(const draft *d, token word) {
    return word.kind == TOKEN_NAME && span_is_among(word.text, "inf infinity ∞") &&
           draft_find(d, word.text) < 0 && !is_known_word(d, word.text);
}

static int add_variable(draft *d, token name, span spelt) {
    if (span_is_any_case(spelt, "nan"))
        REJECT(d->reader, name.text,
               "NaN is not a number. Find what made it, such as 0/0 or missing data, and give the "
               "real value.");
    if (is_infinity(d, name))
        REJECT(d->reader, name.text,
               "Infinity can only be a whole side of a constraint, as in x <= inf.");
    if (d->declared)
        draft_fail_unknown(d, spelt, name.text);
    return draft_add_variable(d, spelt, name.text);
}

int variable_of(draft *d, token name, const full_name *spelt) {
    int index = draft_find(d, full_name_text(spelt));
    if (index < 0 && d->declared)
        index = draft_find(d, name.text);
    if (index < 0) {
        index = add_variable(d, name, full_name_text(spelt));
        if (spelt->literal_word.start && d->scope->literal_indices.count < MOST_LITERALS_NOTED)
            PUSH(d->reader, d->scope->literal_indices, (literal_index){index, spelt->literal_word});
    }
    d->variables.items[index].generated |= spelt->generated;
    return index;
}

static _Noreturn void fail_variable(const draft *d, token name, const char *what) {
    if (what == an_index && !d->reader->bindings && !d->data)
        REJECT(d->reader, name.text,
               "An index is plain numbers or words, as in x[1] or x[a,2], or arithmetic on params "
               "and running indices. For a product, put * before the bracket.");
    char cause[96];
    snprintf(cause, sizeof cause, "so it cannot be in %s (text goes in quotes)", what);
    fail_not_data(d, name.root, name.text, cause);
}

static _Noreturn void fail_infinite(reader *r, span name) {
    REJECT(r, name, "\"%s\" is infinite, as only a whole side of a constraint may be.",
           shown(name).text);
}

static sum value_of(draft *d, token name, const meaning *m) {
    reader *r = d->reader;
    if (m->kind == MEANS_VALUE) {
        if (m->value->text.start)
            REJECT(r, name.text, "\"%s\" is text, not a number.", shown(name.text).text);
        if (!ball_is_finite(m->value->value.whole.constant))
            fail_infinite(r, name.text);
        m->value->used = true;
        return sum_copy(r, &m->value->value, name.text);
    }
    if (m->kind == MEANS_VARIABLE) {
        if (d->scope->needs_number)
            fail_variable(d, name, d->scope->needs_number);
        int index = d->scope->last_variable = variable_of(d, name, &m->name);
        d->scope->variable_uses += !d->scope->is_rereading;
        d->variables.items[index].uses += !d->scope->is_rereading;
        return sum_variable(r, index);
    }
    if (m->kind == MEANS_DATA && data_kind_of(data_scalar(m->data)) == DATA_COLLECTION)
        REJECT(r, name.text, "One number is needed here, but \"%s\" holds %d values. Add an index.",
               shown(name.text).text, data_count(m->data));
    if (m->kind == MEANS_INDEX)
        reader_spend_bytes(r, (double)m->key.text.length, name.text);
    double number = m->kind == MEANS_DATA ? data_number(r, m->data) : m->key.number;
    if (m->kind == MEANS_INDEX && isnan(number) &&
        (!number_from_text(m->key.text, &number) || isinf(number)))
        REJECT(r, name.text,
               "\"%s\" is a key, not a number. For the value that it keys, write NAME[%s].",
               shown(name.text).text, shown(name.text).text);
    if (isinf(number))
        fail_infinite(r, name.text);
    return sum_constant(ball_of(number));
}

sum name_value(draft *d, token name) {
    meaning m;
    name_resolve(d, name, &m);
    return value_of(d, name, &m);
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

static bool stands_alone(const lexer *l) {
    token_kind next = lexer_peek(l).kind;
    return !is_sign(next) && next != TOKEN_TIMES && next != TOKEN_OVER && next != TOKEN_POWER &&
           next != TOKEN_SUPERSCRIPT && next != TOKEN_OPEN;
}

data_key key_read(draft *d, lexer *l, const char *what) {
    token first = l->current;
    if (lexer_accept(l, TOKEN_STRING))
        return data_key_of_text(string_content(first));
    if (first.kind != TOKEN_NAME || !stands_alone(l))
        return data_key_of_number(ball_round(constant_read(d, l, what)) + 0.0);
    lexer_advance(l);
    meaning m;
    name_resolve(d, first, &m);
    if (m.kind == MEANS_VARIABLE)
        fail_variable(d, first, what);
    if (m.kind == MEANS_VALUE && m.value->text.start) {
        m.value->used = true;
        m.key = data_key_of_text(m.value->text);
    }
    if (m.kind != MEANS_VALUE || m.value->text.start) {
        data_key key = m.kind == MEANS_DATA ? data_as_key(d->reader, m.data) : m.key;
        reader_spend_bytes(d->reader, (double)key.text.length, first.text);
        return key;
    }
    sum value = value_of(d, first, &m);
    return data_key_of_number(ball_round(constant_of(d->reader, &value, first.text, what)) + 0.0);
}

const data_value *collection_read(draft *d, lexer *l) {
    token name = l->current;
    if (!lexer_accept(l, TOKEN_NAME))
        REJECT(d->reader, name.text, "The name of data, or a range such as 1..n, must come here.");
    meaning m;
    name_resolve(d, name, &m);
    if (m.kind == MEANS_VARIABLE)
        fail_not_data(d, name.root, name.text, "so it has no keys");
    if (m.kind != MEANS_DATA || data_kind_of(m.data) != DATA_COLLECTION)
        REJECT(d->reader, name.text,
               "\"%s\" is one value, so it has no keys. To count up to it, write 1..%s.",
               shown(name.text).text, shown(name.text).text);
    return m.data;
}
