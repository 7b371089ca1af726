#include "text/sets.h"

#include "data/table.h"
#include "data/value.h"
#include "text/derived.h"
#include "text/equality.h"

static index_set keys_of(const data_value *collection, span name) {
    return (index_set){collection, 0, data_count(collection), name};
}

static index_set read_named(draft *d, lexer *l) {
    token name = l->current;
    if (!lexer_accept(l, TOKEN_NAME))
        REJECT(d->reader, name.text, "The name of data, or a range such as 1..n, must come here.");
    meaning m;
    name_resolve(d, &name, &m);
    if (m.kind == MEANS_VARIABLE)
        fail_not_data(d, name.root, name.text, "so it has no keys");
    if (m.kind != MEANS_DATA || data_kind_of(m.data) != DATA_COLLECTION)
        REJECT(d->reader, name.text,
               "\"%s\" is one value, so it has no keys. To count up to it, write 1..%s.",
               shown(name.text).text, shown(name.text).text);
    if (m.data != m.root && m.data->is_row)
        table_check_columns(d->reader, m.root, name.root);
    return keys_of(m.data, name.text);
}

/* columns(T) is the keys of T's first row. */
static index_set read_columns(draft *d, lexer *l) {
    span open = lexer_open_call(l);
    index_set rows = read_named(d, l);
    const data_value *first = rows.count > 0 ? data_item_at(rows.keys, 0) : rows.keys;
    if (data_kind_of(first) != DATA_COLLECTION)
        REJECT(d->reader, rows.name, "\"%s\" is not a table, so it has no columns.",
               shown(rows.name).text);
    table_check_columns(d->reader, rows.keys, rows.name);
    lexer_close_bracket(l, open);
    return keys_of(first, rows.name);
}

/* If a column is named, as T.sector or T["net sector"] is, its heading, which is kept in the path.
 */
static const data_key *heading_ahead(draft *d, const token *name, const data_value **table,
                                     path *p) {
    const data_value *root = *table = name->kind == TOKEN_NAME ? root_use(d, name->root) : NULL;
    if (!root)
        return NULL;
    path_read(d, name, p);
    const data_key *heading = p->count == 1 ? &p->steps[0].value->key : NULL;
    return heading && (data_is_table(root) || data_first_cell(root, *heading)) ? heading : NULL;
}

static void check_column(reader *r, const data_value *root, const token *name, data_key heading) {
    if (data_is_table(root) && data_count(root) > 0 && !data_first_cell(root, heading))
        REJECT(r, name->text, "The table \"%s\" has no such column. The nearest is \"%s\".",
               shown(name->root).text,
               shown(data_nearest_key(r, data_item_at(root, 0), heading)).text);
}

/* Of a column, or else of a list. */
static index_set read_distinct(draft *d, lexer *l) {
    span open = lexer_open_call(l);
    token name = l->current;
    const data_value *root;
    path p;
    const data_key *heading = heading_ahead(d, &name, &root, &p);
    const data_value *values;
    if (heading) {
        check_column(d->reader, root, &name, *heading);
        lexer_advance(l);
        values = data_count(root) > 0 ? derived_values(d, root, name.root, heading) : root;
    } else {
        values = derived_values(d, read_named(d, l).keys, name.root, NULL);
    }
    lexer_close_bracket(l, open);
    return keys_of(values, name.text);
}

static data_value read_item(draft *d, lexer *l) {
    if (sees_bracket(l))
        return *list_read(d, l);
    const char *start = l->current.text.start;
    element e = element_read(d, l, "a list");
    if (e.cell)
        return *e.cell;
    if (e.key.text.start && isnan(e.key.number))
        return value_of_text(e.key.text, &(number_habits){0});
    return (data_value){.kind = DATA_NUMBER,
                        .count = (int)lexer_since(l, start).length,
                        .start = start,
                        .number = e.key.number};
}

const data_value *list_read(draft *d, lexer *l) {
    span open = l->current.text;
    bool outer_commas = l->commas_separate;
    reader_enter(d->reader, open);
    l->commas_separate = true;
    LIST(data_value) items = {0};
    commas seen = {0};
    for (lexer_advance(l); l->current.kind != TOKEN_CLOSE; lexer_advance(l)) {
        data_value item = read_item(d, l);
        reader_spend(d->reader, 1, open);
        PUSH(d->reader, items, item);
        if (l->current.kind != TOKEN_COMMA)
            break;
        note_comma(l, &seen);
    }
    l->commas_separate = outer_commas;
    lexer_close_bracket(l, open);
    reader_leave(d->reader);
    data_value list = value_of_items(items.items, items.count, NULL, open.start);
    list.is_row = items.count == 1;
    return reader_copy(d->reader, &list, 1, sizeof list);
}

static bool are_shuffled(const data_value *a, const data_value *b) {
    bool has_all = data_count(a) == data_count(b), has_moved = false;
    for (int k = 0; k < data_count(a) && has_all; k++) {
        int position = data_position(b, data_key_at(a, k));
        has_all = position >= 0;
        has_moved |= position != k;
    }
    return has_all && has_moved;
}

static void pair(reader *r, const data_value **partner, const data_value *items, span name) {
    if (*partner && *partner != items && are_shuffled(*partner, items))
        REJECT(r, name,
               "\"%s\" has the keys of the list before it in another order, so they may pair by "
               "key or by place. Put both in one order.",
               shown(name).text);
    *partner = items;
}

/* The members of "param xs[k] = …", in the order that they were given. If xs[0] was given last, it
 * may be meant first. */
static ball_list read_family(draft *d, span name, const data_value **partner) {
    reader *r = d->reader;
    const scope *s = d->scope;
    reader_spend(r, (size_t)s->values.count / 16, name);
    ball_list numbers = {0};
    LIST(span) indices = {0};
    double previous = NAN;
    for (int k = 0; k < s->values.count; k++) {
        span member = s->value_names.keys.items[k];
        if (member.length <= name.length || member.start[name.length] != '[' ||
            memcmp(member.start, name.start, name.length) != 0)
            continue;
        const named_value *v = &s->values.items[k];
        span index = span_between(member.start + name.length + 1, span_end(member) - 1);
        if (v->text.start || !sum_is_constant(&v->value) || v->value.poles.count > 0 ||
            !ball_is_finite(sum_constant_value(&v->value)) ||
            memchr(index.start, ',', index.length))
            REJECT(r, name,
                   "\"%s\" must be finite numbers with one index. For a part of it, write a list "
                   "such as [xs[i,k] for k in 1..n].",
                   shown(name).text);
        double number = data_key_of_text(index).number;
        if (number < previous)
            REJECT(
                r, name,
                "\"%s\" is given after a higher index, so its place is in doubt. Give the members "
                "in order, or write a list such as [xs[k] for k in 0..n].",
                shown(member).text);
        previous = number;
        reader_spend(r, 1, name);
        PUSH(r, numbers, sum_constant_value(&v->value));
        PUSH(r, indices, index);
    }
    key_list *keys = keys_create(r, indices.count, false);
    for (int k = 0; k < indices.count; k++)
        keys_add(keys, indices.items[k]);
    data_value *items =
        memset(NEW(r, data_value, keys->count + 1), 0, (size_t)(keys->count + 1) * sizeof *items);
    items[keys->count] = value_of_items(items, keys->count, keys, name.start);
    pair(r, partner, &items[keys->count], name);
    return numbers;
}

ball_list numbers_read(draft *d, lexer *l, const data_value **partner) {
    reader *r = d->reader;
    token name = l->current;
    if (!sees_collection(d, l) && lookup_find(&d->scope->families, name.text) >= 0 &&
        lexer_accept(l, TOKEN_NAME))
        return read_family(d, name.text, partner);
    if (!sees_collection(d, l) || lexer_peek(l).kind == TOKEN_OPEN)
        REJECT(r, name.text,
               "A list such as [0, 20, 60] must come here, or the name of a list, a column or an "
               "indexed param.");
    const data_value *items;
    path p;
    const data_key *heading = heading_ahead(d, &name, &items, &p);
    /* cost[i] is a row, unless it is in quotes and a column's name. */
    if (heading && p.steps[0].before != '.' &&
        (p.steps[0].value->set.count > 0 || !isnan(heading->number)) && data_find(items, *heading))
        heading = NULL;
    if (heading) {
        check_column(r, items, &name, *heading);
        lexer_advance(l);
    } else {
        items = read_named(d, l).keys;
    }
    ball_list numbers = {0};
    reader_spend(r, (size_t)data_count(items), name.text);
    pair(r, partner, items, name.text);
    for (int k = 0; k < data_count(items); k++) {
        table_check_item(r, items, name.root, k);
        const data_value *item = data_item_at(items, k);
        item = heading ? data_find(item, *heading) : data_scalar(item);
        double number = item && data_kind_of(item) != DATA_COLLECTION ? data_number(r, item) : NAN;
        if (!isfinite(number))
            REJECT(r, name.text, "\"%s\" must be a list or a column of finite numbers.",
                   shown(name.text).text);
        PUSH(r, numbers, ball_of(number));
    }
    return numbers;
}

static index_set values_of(draft *d, const data_value *list, span name) {
    index_set values = keys_of(derived_values(d, list, name, NULL), name);
    if (values.count < data_count(list))
        REJECT(d->reader, name,
               "This list has an empty or a repeated value, so an index cannot run over its "
               "values.");
    return values;
}

static bool has_names(lexer ahead, const char *end) {
    while (ahead.current.text.start < end && ahead.current.kind != TOKEN_NAME &&
           ahead.current.kind != TOKEN_END)
        lexer_advance(&ahead);
    return ahead.current.text.start < end && ahead.current.kind == TOKEN_NAME;
}

/* A filter reads its list at every turn. */
static index_set read_listed(draft *d, lexer *l) {
    lexer start = *l;
    token_notes *notes = l->current.notes;
    const data_value *list = notes ? notes->list : NULL;
    if (list)
        lexer_skip(l);
    else
        list = list_read(d, l);
    span text = lexer_since(l, start.current.text.start);
    if (notes && !notes->list && !has_names(start, span_end(text)))
        notes->list = list;
    return values_of(d, list, text);
}

static _Noreturn void fail_values_or_places(reader *r, span list) {
    REJECT(r, list,
           "This may mean the list's values, or its places. Write distinct(%s) or 1..len(%s).",
           shown(list).text, shown(list).text);
}

static index_set read_param_or_data(draft *d, lexer *l) {
    index_set set = read_named(d, l);
    int k = lookup_find(&d->scope->collection_names, set.name);
    running_kind runs = k < 0 ? RUNS_OVER_KEYS : d->scope->collections.items[k].runs;
    if (runs == RUNS_IN_DOUBT)
        fail_values_or_places(d->reader, set.name);
    return runs == RUNS_OVER_VALUES ? values_of(d, set.keys, set.name) : set;
}

static double range_end_read(draft *d, lexer *l) {
    const char *start = l->current.text.start;
    double end = ball_round(constant_read(d, l, "a range"));
    if (end != floor(end))
        REJECT(d->reader, lexer_since(l, start),
               "A range runs over whole numbers, not from or to %s.", number_to_text(end).text);
    return end;
}

static index_set read_range(draft *d, lexer *l) {
    const char *start = l->current.text.start;
    if (lexer_sees(l, "range"))
        REJECT(d->reader, l->current.text,
               "An index runs over the keys of data, a list, or a range written as 1..n.");
    double first = range_end_read(d, l);
    if (!lexer_accept(l, TOKEN_DOTS))
        REJECT(d->reader, lexer_since(l, start), "A range has two ends, as in 1..n.");
    double count = fmax(0, range_end_read(d, l) - first + 1);
    return (index_set){NULL, first, count, lexer_since(l, start)};
}

bool sees_collection(const draft *d, const lexer *l) {
    return sees_bracket(l) || lexer_sees_call(l, "columns distinct") ||
           (l->current.kind == TOKEN_NAME && named_data(d, l->current.root));
}

static index_set read_set(draft *d, lexer *l) {
    if (sees_bracket(l))
        return read_listed(d, l);
    if (lexer_sees_call(l, "columns"))
        return read_columns(d, l);
    if (lexer_sees_call(l, "distinct"))
        return read_distinct(d, l);
    token_kind next = l->current.kind == TOKEN_NAME ? lexer_peek(l).kind : TOKEN_DOTS;
    return next == TOKEN_DOTS || continues_arithmetic(next) ? read_range(d, l)
                                                            : read_param_or_data(d, l);
}

index_set index_set_read(draft *d, lexer *l, int arity) {
    index_set set = read_set(d, l);
    int own = set.keys ? table_arity(set.keys) : 1;
    if (arity == own)
        return set;
    shown_text name = shown(set.name);
    if (arity < own)
        REJECT(
            d->reader, set.name,
            "It takes %d columns to tell the rows of \"%s\" apart, so it needs %d indices, as in "
            "\"(i,j) in %s\". If a name is repeated by mistake, rename it, or write \"param %s "
            "by row\".",
            own, name.text, own, name.text, name.text);
    const data_value *keys = set.keys ? derived_with_arity(d, set.keys, arity) : NULL;
    if (!keys)
        REJECT(d->reader, set.name,
               "\"%s\" has no keys of %d parts. For a table, name their columns, as in \"param "
               "arcs by from, to\".",
               name.text, arity);
    return keys_of(keys, set.name);
}

double length_read(draft *d, lexer *l) {
    index_set set = l->current.kind == TOKEN_NAME && !lexer_sees_call(l, "columns distinct")
                        ? read_named(d, l)
                        : read_set(d, l);
    for (int k = 0; set.keys && set.keys->holds_summary && k < (int)set.count; k++)
        table_check_item(d->reader, set.keys, set.name, k);
    return set.count;
}

void element_move(element *e, const index_set *set, int position, int part) {
    const data_value *keys = set->keys;
    const key_list *names = keys ? value_keys(keys) : NULL;
    if (names && keys->is_table && keys->table->arity > 1)
        e->key = table_key_part(keys, position, part);
    else if (names)
        e->key = names->keys[keys->before + position];
    else
        e->key = data_key_of_number((keys ? 1 : set->first) + position);
    e->cell = keys && keys->holds_its_keys ? &keys->items[position] : NULL;
    e->set = *set;
    e->position = position;
    e->part = part;
}

static bool holds_at(draft *d, const index_set *set, int position, const element *parts,
                     int arity) {
    for (int k = 0; k < arity && position >= 0; k++) {
        element own = set_element(set, position, k);
        if (!elements_equal(d, &own, &parts[k]))
            return false;
    }
    return position >= 0;
}

static bool is_whole_number(const data_value *item) {
    item = data_scalar(item);
    return item->kind == DATA_NUMBER && item->number == floor(item->number);
}

static bool is_ever_indexed(draft *d, span name) {
    span body = d->reader->body;
    reader_spend_bytes(d->reader, (double)body.length, name);
    for (const char *at = body.start, *end = span_end(body); at < end;) {
        span word = word_at(at, end);
        at += word.length > 0 ? word.length : 1;
        if (span_equal(word, name) && at < end && *at == '[')
            return lookup_intern(d->reader, &d->scope->indexed_lists, name) >= 0;
    }
    return false;
}

/* "k in [5, 7]" asks for a value, but the keys of such a list are its places. Arithmetic means
 * those, and so does an index if the model takes from the list by place. */
static void check_list_holds(draft *d, const index_set *list, const element *e, double number) {
    if (!is_numbered(list->keys) || e->set.keys == list->keys || (!e->cell && e->set.count == 0) ||
        isnan(number) || list->count == 0 || !is_whole_number(list->keys->items))
        return;
    if (!e->cell && lookup_find(&d->scope->indexed_lists, list->name) >= 0)
        return;
    const data_value *values = derived_values(d, list->keys, list->name, NULL);
    data_key key = data_key_of_number(number);
    if (data_count(values) < list->count || !data_find(values, key) == !data_find(list->keys, key))
        return;
    for (int k = 0; k < (int)list->count; k++) {
        reader_spend_bytes(d->reader, 1, list->name);
        if (!is_whole_number(data_item_at(list->keys, k)))
            return;
    }
    if (e->cell || !is_ever_indexed(d, list->name))
        fail_values_or_places(d->reader, list->name);
}

/* A column of names that has no header loses its first to that. */
static void check_heading(reader *r, const index_set *set, const element *e) {
    const data_value *row = set->keys->is_table && set->count > 0 ? set->keys->items : NULL;
    if (row && row->kind == DATA_COLLECTION && row->count == 1 && row->before == 1 &&
        !set->keys->table->is_declared && span_equal(row->keys->keys->text, e->key.text) &&
        !data_find(set->keys, e->key))
        REJECT(r, set->name,
               "\"%s\" may be the header of \"%s\", or its first row. Add a header, or rename it.",
               shown(e->key.text).text, shown(set->name).text);
}

bool set_holds(draft *d, const index_set *set, const element *parts, int arity) {
    double number = element_number(d->reader, parts);
    if (!set->keys)
        return number == floor(number) && number >= set->first && number < set->first + set->count;
    if (is_numbered(set->keys) && !data_is_table(set->keys) && isnan(number)) {
        /* Text can only be among a list's values. */
        index_set values = keys_of(derived_values(d, set->keys, set->name, NULL), set->name);
        return set_holds(d, &values, parts, arity);
    }
    check_row_key(d->reader, set->keys, set->name, parts);
    check_list_holds(d, set, parts, number);
    check_heading(d->reader, set, parts);
    data_key keys[MOST_KEY_COLUMNS] = {parts->key};
    for (int k = 1; k < arity; k++)
        keys[k] = parts[k].key;
    data_key key = keys[0];
    if (arity > 1)
        key = (data_key){keys_join(d->reader, keys, arity, &d->scope->joined), NAN};
    if (data_position(set->keys, key) >= 0)
        return true;
    if (is_numbered(set->keys))
        return false;
    if (holds_at(d, set, derived_find_folded(d, set->keys, keys, arity), parts, arity))
        return true;
    return arity == 1 && !isnan(number) &&
           holds_at(d, set, data_position(set->keys, data_key_of_number(number)), parts, 1);
}
