/* From a name's indices to the data that they pick. */
#include "text/path.h"

#include "data/table.h"
#include "data/value.h"
#include "text/equality.h"

typedef struct {
    draft *draft;
    const path *path;
    int delay;          /* the first step is taken only after this many others */
    place_notes *notes; /* or null */
    span blamed;        /* for a missing key; if it is NOWHERE, that is no error */
} route;

static const element *step_value(const route *way, int k) {
    return way->path->steps[k < way->delay ? k + 1 : k == way->delay ? 0 : k].value;
}

static _Noreturn void fail_key(const route *way, const data_value *value, data_key key) {
    reader *r = way->draft->reader;
    shown_text root = shown(way->path->root), missing = shown(data_key_text(r, key));
    if (data_kind_of(value) != DATA_COLLECTION)
        REJECT(r, way->blamed, "The index %s is one too many for the data \"%s\".", missing.text,
               root.text);
    span other = data_nearest_key(r, value, key);
    if (other.start)
        REJECT(r, way->blamed, "The data \"%s\" has no key \"%s\" there. The nearest is \"%s\".",
               root.text, missing.text, shown(other).text);
    REJECT(r, way->blamed, "The data \"%s\" has no key \"%s\" there: it runs from 1 to %d.%s",
           root.text, missing.text, data_count(value),
           value->is_table ? " To key it by a column, write \"param TABLE by COLUMN\"." : "");
}

/* The row whose key is the steps from the kth on. */
static const data_value *find_by_parts(const route *way, const data_value *table, int k) {
    reader *r = way->draft->reader;
    int arity = table_arity(table);
    if (k + arity > way->path->count ||
        (way->delay >= k && way->delay < k + arity && way->path->steps[0].before == '.')) {
        if (!way->blamed.start)
            return NULL;
        REJECT(r, way->blamed,
               "It takes %d columns to tell the rows of \"%s\" apart, so it needs %d indices.",
               arity, shown(way->path->root).text, arity);
    }
    data_key parts[MOST_KEY_COLUMNS];
    const element *first = step_value(way, k);
    bool is_running = true;
    for (int part = 0; part < arity; part++) {
        const element *e = step_value(way, k + part);
        is_running &= e->set.keys == table && e->position == first->position && e->part == part;
        parts[part] = e->key;
    }
    if (is_running)
        return data_item_at(table, first->position);
    span joined = keys_join(r, parts, arity, &way->draft->scope->joined);
    reader_spend_bytes(r, (double)joined.length, NOWHERE);
    const data_value *row = data_find(table, (data_key){joined, NAN});
    if (row || !way->blamed.start)
        return row;
    for (size_t c = 0; c < joined.length; c++)
        way->draft->scope->joined.items[c] = (char)(joined.start[c] ? joined.start[c] : ',');
    REJECT(r, way->blamed,
           "The table \"%s\" has no row %s. Run over those that it has, or test for one, with "
           "\"(i,j) in %s\".",
           shown(way->path->root).text, shown(joined).text, shown(way->path->root).text);
}

/* Rows share their headings, so the place of a column is worth remembering. */
static int *place_in(const route *way, const data_value *row, const element *column) {
    place_notes *notes = way->notes;
    if (!notes || row->kind != DATA_COLLECTION || row->is_table || !row->keys)
        return NULL;
    notes->within = notes->within ? notes->within : row->keys;
    span purpose = {(const char *)&notes->within, sizeof notes->within};
    const data_value *set = column->set.keys;
    if (notes->within != row->keys || (set && set->is_table && set->table->arity > 1))
        return NULL;
    bool is_field = column == way->path->steps->value && way->path->steps->before == '.';
    return is_field ? &notes->field : derived_place(way->draft, notes, purpose, column, NULL);
}

/* Of the collection in which the last index is looked up, at `place` if that is remembered. */
static cell_strip strip_of(const data_value *row, const element *e, const int *place) {
    const index_set *set = &e->set;
    if (set->keys == row)
        return (cell_strip){&row->items[row->before], NULL};
    if (place)
        return (cell_strip){row->items, place - e->position};
    double first = set->keys ? 1 : set->first;
    bool both_numbered = row->kind == DATA_COLLECTION && !row->is_table && !row->keys &&
                         !(set->keys && value_keys(set->keys));
    bool holds_all = first >= 1 && first == floor(first) && first + set->count - 1 <= row->count;
    return (cell_strip){both_numbered && holds_all ? &row->items[(int)first - 1] : NULL, NULL};
}

static const data_value *find_by_key(const route *way, const data_value *value, const element *e,
                                     bool is_last) {
    reader *r = way->draft->reader;
    int *place = is_last && e->set.keys != value ? place_in(way, value, e) : NULL;
    if (is_last && way->notes && way->blamed.start && way->path->steps->before != '.' &&
        e->set.count > 0)
        way->notes->strip = strip_of(value, e, place);
    if (e->set.keys == value)
        return &value->items[value->before + e->position];
    if (value->is_table)
        check_row_key(r, value, way->path->root, e);
    if (place && *place >= 0)
        return &value->items[*place];
    reader_spend_bytes(r, (double)e->key.text.length, NOWHERE);
    const data_value *item = data_find(value, e->key);
    if (!item && way->blamed.start)
        fail_key(way, value, e->key);
    if (item && item->kind == DATA_COLLECTION && e->set.count == 0 &&
        (e->cell || e->key.text.start))
        table_check_id(r, value, way->path->root, e->key, item);
    if (item && place)
        *place = (int)(item - value->items);
    return item;
}

/* Null if a key is missing. */
static const data_value *follow(const route *way, const data_value *value) {
    for (int k = 0; value && k < way->path->count;) {
        int arity = value->is_table ? value->table->arity : 1;
        value = arity > 1 ? find_by_parts(way, value, k)
                          : find_by_key(way, value, step_value(way, k), k + 1 == way->path->count);
        k += arity;
        if (value && value->is_table)
            table_check_use(way->draft->reader, value, way->path->root);
    }
    return value;
}

/* T.mean[i] is T[i,"mean"], or if the data is held by columns, T["mean",i]. */
static const data_value *follow_either_way(draft *d, const data_value *root, const path *p,
                                           place_notes *notes, span blamed) {
    if (p->count < 2 || p->steps[0].before != '.' || p->steps[1].before == '.')
        return follow(&(route){d, p, 0, notes, blamed}, root);
    int arity = table_arity(root), delay = arity < p->count ? arity : p->count - 1;
    const data_value *value = follow(&(route){d, p, delay, notes, NOWHERE}, root);
    if (!value && delay < p->count - 1)
        value = follow(&(route){d, p, p->count - 1, notes, NOWHERE}, root);
    if (value)
        return value;
    bool by_columns = !root->is_table && data_find(root, p->steps[0].value->key);
    return follow(&(route){d, p, by_columns ? 0 : delay, notes, blamed}, root);
}

/* A table such as from,to,cost takes two indices, even if no "from" happens to repeat. */
const data_value *path_follow(draft *d, const data_value *root, const path *p, span place,
                              place_notes *notes) {
    if (!root->is_table || root->table->text_columns <= root->table->arity)
        return follow_either_way(d, root, p, notes, place);
    int most = root->table->text_columns < p->count ? root->table->text_columns : p->count;
    for (int arity = table_arity(root); arity <= most; arity++) {
        const data_value *keyed = derived_with_arity(d, root, arity);
        const data_value *value = keyed ? follow_either_way(d, keyed, p, notes, NOWHERE) : NULL;
        if (value)
            return value;
    }
    bool has_field = p->count > 0 && p->steps[0].before == '.';
    bool is_wider = has_field && p->count - 1 > table_arity(root) && p->count - 1 <= most;
    const data_value *meant = is_wider ? derived_with_arity(d, root, p->count - 1) : NULL;
    return follow_either_way(d, meant ? meant : root, p, notes, place);
}
