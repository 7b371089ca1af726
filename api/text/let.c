#include "text/let.h"

#include "algebra/define.h"
#include "algebra/finish.h"
#include "data/table.h"
#include "text/expression.h"
#include "text/generator.h"
#include "text/keying.h"
#include "text/sets.h"

#include <string.h>

static void note_family(draft *d, token name) {
    if (name.root.length < name.text.length && lookup_find(&d->scope->families, name.root) < 0)
        lookup_add(d->reader, &d->scope->families, name.root);
    lookup_intern(d->reader, &d->scope->value_roots, name.root);
}

static const char *add_value(draft *d, const full_name *name, named_value value, span place) {
    reader *r = d->reader;
    span text = full_name_text(name);
    if (lookup_find(&d->scope->value_names, text) >= 0)
        REJECT(r, place, "\"%s\" is given a value twice. Keep one of them.", shown(text).text);
    if (draft_find(d, text) >= 0)
        REJECT(r, place,
               "\"%s\" is already a variable. Give it its value before its first use, or choose "
               "another name.",
               shown(text).text);
    const char *kept = reader_string(r, text);
    lookup_intern(r, &d->scope->value_roots, (span){kept, strcspn(kept, "[")});
    lookup_add(r, &d->scope->value_names, span_of(kept));
    PUSH(r, d->scope->values, value);
    return kept;
}

static token read_name(draft *d, lexer *l) {
    token name = l->current;
    if (!lexer_accept(l, TOKEN_NAME))
        REJECT(d->reader, name.text, "A name must come here, as in \"let risk = x^2\".");
    return name;
}

/* The result only evaluates a let, so the nearest doubles serve for one that is affine. */
static ratiod_affine nearest_affine(reader *r, const sum *value, span text) {
    const monomial_list *terms = &value->whole.monomials;
    int *index = NEW(r, int, terms->count);
    double *values = NEW(r, double, terms->count);
    reader_spend(r, (size_t)terms->count, text);
    bool is_unscaled = ball_is_one(value->scale);
    for (int k = 0; k < terms->count; k++) {
        index[k] = terms->items[k].second;
        const ball *own = &terms->items[k].value;
        values[k] = is_unscaled ? own->high : ball_times(value->scale, *own).high;
    }
    ratiod_affine f = {terms->count, index, values, sum_constant_value(value).high};
    if (!quadratic_is_finite(&(ratiod_quadratic){.linear = f}))
        fail_overflow(r, text);
    return f;
}

static ratiod_constraint reported_row(draft *d, const sum *value, span text) {
    if (value->fractions.count + value->poles.count == 0 && polynomial_degree(&value->whole) < 2)
        return (ratiod_constraint){.linear = nearest_affine(d->reader, value, text)};
    sum copy = sum_copy(d->reader, value, text);
    ratio_list ratios = {0};
    ratiod_affine linear;
    sum_finish(d, &copy, text, false, &ratios, &linear);
    sum_release(d->reader, &copy);
    return (ratiod_constraint){
        .linear = linear, .ratio_count = ratios.count, .ratios = ratios.items};
}

static void read_let(draft *d, lexer *l, void *context) {
    (void)context;
    reader *r = d->reader;
    token name = read_name(d, l);
    if (named_data(d, name.root))
        REJECT(r, name.root,
               "\"%s\" is both a let and data. For a default that data may override, write param.",
               shown(name.root).text);
    if (!lexer_accept(l, TOKEN_EQUAL))
        REJECT(r, name.text, "A let needs = and an expression, as in \"let risk = x^2\".");
    full_name spelt;
    name_spell(d, name, &spelt);
    if (r->bindings)
        note_family(d, name);
    const char *start = l->current.text.start;
    sum value = expression_read(d, l);
    span text = lexer_since(l, start);
    sum_collect(r, &value, text);

    const char *label =
        add_value(d, &spelt, (named_value){value, .traced = trace_last(d)}, name.text);
    if (d->trace)
        return;
    ratiod_constraint row = reported_row(d, &value, text);
    row.label = label;
    draft_expect_constraints(d, d->lets.count + 1, text);
    PUSH(r, d->lets, row);
}

static void list_param(draft *d, span name, json_t *value) {
    enum { ENTRY_BYTES = 128 };
    json_t **params = &d->request->params;
    *params = *params ? *params : json_object();
    if (json_object_setn_new(*params, name.start, name.length, value) != 0)
        fail_memory(d->reader);
    reader_charge(d->reader, ENTRY_BYTES + name.length);
}

static json_t *finite_json(double number) {
    return isfinite(number) ? json_real(number) : json_null();
}

static json_t *scalar_json(reader *r, const data_value *value) {
    if (data_kind_of(value) != DATA_NUMBER)
        return json_string(shown(data_key_text(r, data_as_key(r, value))).text);
    return finite_json(data_number(r, value));
}

/* Square brackets also group, as in [a + b]*2. */
static bool sees_list(lexer ahead) {
    if (!sees_bracket(&ahead))
        return false;
    lexer_skip(&ahead);
    return lexer_ends_clause(&ahead);
}

static named_value read_constant(draft *d, lexer *l) {
    if (lexer_accept(l, TOKEN_STRING))
        return (named_value){sum_constant(ball_exact(0)), .text = string_content(l->previous)};
    if (sees_list(*l))
        REJECT(d->reader, l->current.text,
               "A list is a whole param, with no index, as in \"param c = [1, 2]\".");
    lexer ahead = *l;
    bool negative = lexer_accept(&ahead, TOKEN_MINUS);
    if (!is_infinity(d, ahead.current)) {
        sum value = sum_constant(constant_read(d, l, "a param"));
        return (named_value){value, .traced = trace_last(d)};
    }
    lexer_advance(&ahead);
    *l = ahead;
    return (named_value){.value = sum_constant(ball_exact(negative ? -HUGE_VAL : HUGE_VAL))};
}

static void read_default(draft *d, lexer *l, void *context) {
    (void)context;
    token name = read_name(d, l);
    lexer_advance(l);
    full_name spelt;
    name_spell(d, name, &spelt);
    note_family(d, name);
    named_value param = read_constant(d, l);
    add_value(d, &spelt, param, name.text);
    if (name.root.length == name.text.length)
        list_param(d, name.root,
                   param.text.start ? json_string(shown(param.text).text)
                                    : finite_json(ball_round(param.value.whole.constant)));
}

static void require_data(draft *d, token name) {
    const data_value *given = data_peek(d->data, name.root);
    if (given && data_kind_of(given) != DATA_COLLECTION)
        list_param(d, name.root, scalar_json(d->reader, given));
    if (given)
        return;
    const char *other = data_nearest_name(d->data, name.root);
    REJECT(d->reader, name.root,
           "The param \"%s\" has no value. Give it in the data, or a default here with =.%s%s%s",
           shown(name.root).text, other ? " The data's nearest name is \"" : "",
           other ? shown(span_of(other)).text : "", other ? "\"." : "");
}

static void add_collection(draft *d, span name, named_collection collection) {
    scope *s = d->scope;
    if (lookup_find(&s->collection_names, name) >= 0 || lookup_find(&s->value_roots, name) >= 0)
        REJECT(d->reader, name, "\"%s\" is given a value twice. Keep one of them.",
               shown(name).text);
    if (lookup_find(&s->data_in_use, name) >= 0 || draft_find(d, name) >= 0)
        REJECT(d->reader, name, "\"%s\" is used above. Put this param before its first use.",
               shown(name).text);
    lookup_add(d->reader, &s->collection_names, name);
    PUSH(d->reader, s->collections, collection);
}

/* With "c[i] … for i in c" a list runs over its places, as data does. One that the model never
 * takes from by place could only be meant for its values. */
static running_kind running_of_list(const draft *d, span name) {
    span body = d->reader->body;
    reader_spend_bytes(d->reader, (double)body.length, name);
    running_kind runs = RUNS_OVER_VALUES;
    span index = NOWHERE, before[2] = {NOWHERE, NOWHERE};
    for (const char *at = body.start, *end = span_end(body); at < end;) {
        span word = word_at(at, end);
        at += word.length > 0 ? word.length : 1;
        bool in_comment = at[-1] == '#' && d->request->format != API_FORMAT_JSON &&
                          (at - 1 == body.start || (unsigned char)at[-2] <= ' ');
        while (in_comment && at < end && !line_end_length(at, end))
            at++;
        if (word.length == 0)
            continue;
        bool is_named = span_equal(word, name), is_indexed = is_named && at < end && *at == '[';
        if (index.length > 0 && span_equal(before[0], index) && span_is_any_case(before[1], "in")) {
            if (is_named && !is_indexed)
                return RUNS_OVER_KEYS;
            index = NOWHERE;
        }
        before[0] = before[1];
        before[1] = word;
        if (!is_indexed)
            continue;
        index = word_at(span_trim(span_between(at + 1, end)).start, end);
        runs = RUNS_IN_DOUBT;
    }
    return runs;
}

static void read_list(draft *d, lexer *l, token name) {
    const data_value *list = data_peek(d->data, name.root);
    if (list)
        lexer_skip(l);
    else
        list = list_read(d, l);
    bool is_list = is_numbered(list) && !data_is_table(list);
    add_collection(
        d, name.root,
        (named_collection){list, is_list ? running_of_list(d, name.root) : RUNS_OVER_KEYS});
}

/* Reads "by …" or "= […]" if one comes. */
static bool read_collection(draft *d, lexer *l, token name) {
    lexer ahead = *l;
    if (name.root.length < name.text.length)
        return false;
    if (lexer_sees(l, "by")) {
        require_data(d, name);
        const data_value *table = keying_read(l, data_peek(d->data, name.root), name.root);
        add_collection(d, name.root, (named_collection){table, RUNS_OVER_KEYS});
        return true;
    }
    if (!lexer_accept(&ahead, TOKEN_EQUAL) || !sees_list(ahead))
        return false;
    *l = ahead;
    read_list(d, l, name);
    return true;
}

/* Data overrides a default, which is then not read. */
static void read_params(draft *d, lexer *l) {
    do {
        lexer start = *l;
        token name = read_name(d, l);
        if (read_collection(d, l, name))
            continue;
        if (l->current.kind == TOKEN_EQUAL && !data_peek(d->data, name.root)) {
            *l = start;
            generate_argument(d, l, read_default, NULL, NULL);
            continue;
        }
        require_data(d, name);
        if (l->current.kind != TOKEN_EQUAL && !lexer_sees_generator(l))
            continue;
        while (l->current.kind != TOKEN_END && l->current.kind != TOKEN_SEMICOLON &&
               (l->current.kind != TOKEN_COMMA || lexer_index_follows(l)))
            lexer_skip(l);
    } while (lexer_accept(l, TOKEN_COMMA));
}

void let_or_param_read(draft *d, span text) {
    lexer l = lexer_open(d->reader, text);
    bool is_let = lexer_sees(&l, "let");
    lexer_advance(&l);
    if (is_let)
        generate_statement(d, &l, read_let, NULL);
    else
        read_params(d, &l);
    lexer_accept(&l, TOKEN_SEMICOLON);
    expression_expect_end(&l);
}

void lets_finish(draft *d) {
    reader *r = d->reader;
    for (int k = 0; k < d->scope->values.count; k++) {
        named_value *let = &d->scope->values.items[k];
        if (let->used || let->value.fractions.count + let->value.poles.count == 0)
            continue;
        sum value = sum_copy(r, &let->value, NOWHERE);
        ratio_list ratios = {0};
        sum_finish(d, &value, NOWHERE, false, &ratios, NULL);
        ratiod_sum argument = {.ratio_count = ratios.count, .ratios = ratios.items};
        ratiod_definition identity = {.function = RATIOD_IDENTITY,
                                      .argument_count = 1,
                                      .arguments = reader_copy(r, &argument, 1, sizeof argument)};
        define(d, identity, d->scope->value_names.keys.items[k], NOWHERE);
    }
}
