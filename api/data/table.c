#include "data/table.h"

#include "data/rows.h"
#include "data/summary.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* A table in the making: its rows may still change. */
typedef struct {
    reader *reader;
    data_table *table;
    data_value *rows;
    int count, total; /* without and with the rows of totals */
} making;

static making start_table(reader *r, data_value written) {
    data_table *table = NEW(r, data_table, 1);
    *table = (data_table){.arity = 1, .written = written};
    data_value *rows = reader_copy(r, written.items, (size_t)written.count, sizeof *rows);
    return (making){r, table, rows, written.count, written.count};
}

static data_value finish_table(const making *m) {
    data_value value = value_of_items(m->rows, m->count, NULL, m->table->written.start);
    value.is_table = true;
    value.table = m->table;
    for (int i = 0; i < m->count; i++)
        value.holds_summary |= m->rows[i].is_summary;
    return value;
}

static data_key heading_of(const data_value *row, int column) {
    return row->keys->keys[column];
}

/* JSON's records need not agree on the order of their members. */
static const data_value *cell_of(const making *m, int i, int column) {
    const data_value *row = &m->rows[i];
    return row->keys == m->rows->keys ? &row->items[column]
                                      : data_find(row, heading_of(m->rows, column));
}

/* How programs and people write that there is no number. */
static bool is_missing(const data_value *cell) {
    span text = value_text(cell);
    if (cell->kind != DATA_TEXT || (text.length > 0 && is_digit(span_end(text)[-1])))
        return false;
    return (text.length > 1 && *text.start == '#' && strchr("!?", span_end(text)[-1])) ||
           span_is_among(text, "nan na n/a #n/a null none - – ?");
}

/* Codes such as 007 are text. A few words among measurements are mistakes, not names. */
static bool is_text_column(const making *m, int column) {
    int texts = 0, numbers = 0;
    bool measures = m->rows->count == 1;
    for (int i = 0; i < m->count; i++) {
        const data_value *cell = cell_of(m, i, column);
        if (!cell || cell->kind == DATA_EMPTY || cell->kind == DATA_COLLECTION || is_missing(cell))
            continue;
        span text = value_text(cell);
        bool is_code = text.length > 1 && text.start[0] == '0' && is_digit(text.start[1]);
        bool is_number = !is_code && (cell->kind == DATA_NUMBER || cell->ambiguous);
        measures |= is_number && cell->number != floor(cell->number);
        *(is_number ? &numbers : &texts) += 1;
    }
    return texts > 0 && !(measures && numbers > texts);
}

static bool is_name(const data_value *cell) {
    return cell && cell->kind != DATA_EMPTY && cell->kind != DATA_COLLECTION;
}

static bool note_doubt(const making *m, table_doubt doubt, const data_value *cell) {
    m->table->doubt = doubt;
    m->table->doubtful = data_place(cell);
    return false;
}

/* False, with a doubt, if a key is missing or repeated. Totals can be found too, up to the first
 * that has no key of its own. */
static bool find_keys(const making *m, const int *columns, int arity) {
    reader *r = m->reader;
    key_list *keys = keys_create(r, m->total, false);
    data_key *parts = NEW(r, data_key, (size_t)(arity > 1 ? m->total : 1) * (size_t)arity);
    bool is_text[MOST_KEY_COLUMNS];
    for (int k = 0; k < arity && m->total > 0; k++)
        is_text[k] = is_text_column(m, columns[k]);
    joined_keys buffer = {0};
    for (int i = 0; i < m->total && keys->count == i; i++) {
        data_key *key = arity > 1 ? parts + (size_t)i * (size_t)arity : parts;
        int k = 0;
        const data_value *cell = NULL;
        for (; k < arity && is_name(cell = cell_of(m, i, columns[k])); k++)
            key[k] = is_text[k] && cell->has_text ? data_key_of_text(value_text(cell))
                                                  : data_as_key(r, cell);
        if (k < arity && i < m->count)
            return note_doubt(m, DOUBT_NO_NAME, cell ? cell : &m->rows[i]);
        if (k < arity)
            break;
        span name = arity > 1 ? keys_join(r, key, arity, &buffer) : data_key_text(r, *key);
        name.start = arity > 1 ? reader_string(r, name) : name.start;
        if (!keys_add(keys, name) && i < m->count)
            return note_doubt(m, DOUBT_REPEATED_NAME, cell_of(m, i, columns[0]));
    }
    m->table->keys = keys;
    m->table->arity = arity;
    m->table->parts = parts;
    m->table->doubt = DOUBT_NONE;
    return true;
}

/* The row's columns in their new order: the key's, and then the rest. */
static void order_columns(const data_value *row, const data_key *key, int arity, int *order) {
    for (int k = 0; k < arity; k++)
        order[k] = keys_find(row->keys, key[k]);
    for (int c = 0, count = arity; c < row->count; c++) {
        int k = 0;
        while (k < arity && order[k] != c)
            k++;
        if (k == arity)
            order[count++] = c;
    }
}

static void put_key_first(const making *m, const int *columns, int arity) {
    reader *r = m->reader;
    data_key key[MOST_KEY_COLUMNS] = {0};
    for (int k = 0; k < arity && m->total > 0; k++)
        key[k] = heading_of(m->rows, columns[k]);
    const key_list *old = NULL;
    key_list *moved = NULL;
    int *order = NULL;
    for (data_value *row = m->rows; row < m->rows + m->table->keys->count; row++) {
        if (!order || row->keys != old) {
            old = row->keys;
            order_columns(row, key, arity, order = NEW(r, int, row->count));
            moved = NULL;
            for (int k = 0; k < arity && !moved; k++)
                moved = order[k] == k ? NULL : keys_create(r, row->count, true);
            for (int c = 0; moved && c < row->count; c++)
                keys_add(moved, old->keys[order[c]].text);
        }
        bool hides_first = row->before > 0 && order[arity < row->count ? arity : 0] == 0;
        row->before = (uint8_t)(arity + (hides_first && arity < row->count));
        if (!moved)
            continue;
        data_value *items = NEW(r, data_value, row->count);
        for (int c = 0; c < row->count; c++)
            items[c] = row->items[order[c]];
        row->items = items;
        row->keys = moved;
    }
}

static bool key_by(const making *m, const int *columns, int arity) {
    if (!find_keys(m, columns, arity))
        return false;
    put_key_first(m, columns, arity);
    return true;
}

static const int leftmost[MOST_KEY_COLUMNS] = {0, 1, 2, 3, 4, 5, 6, 7};

static uint64_t scattered(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    bits = (bits ^ bits >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    return (bits ^ bits >> 29) * bits;
}

/* The first column's keys, if they are distinct whole numbers. */
static const key_list *ids_of(const making *m) {
    key_list *keys = keys_create(m->reader, m->count, false);
    for (int i = 0; i < m->count; i++) {
        const data_value *cell = cell_of(m, i, 0);
        if (!cell || !is_spelt_as_number(cell) || cell->number != floor(cell->number) ||
            !keys_add(keys, data_key_text(m->reader, data_as_key(m->reader, cell))))
            return NULL;
        m->table->id_digest += scattered(cell->number) - scattered(i + 1);
    }
    return keys;
}

/* Text that cannot be a number gone wrong, as "12 kg" or "USD 12" may be. A date can be. */
static bool is_remark(const data_value *cell) {
    if (cell->kind != DATA_TEXT || cell->ambiguous || is_missing(cell))
        return false;
    span text = value_text(cell);
    bool starts_number = false;
    for (size_t k = 0; k < text.length; k++) {
        bool after_digit = k > 0 && is_digit(text.start[k - 1]);
        if (after_digit && strchr("-/:", text.start[k]))
            return true;
        starts_number |= is_digit(text.start[k]) &&
                         (k == 0 || (!after_digit && !isalpha((unsigned char)text.start[k - 1])));
    }
    return !starts_number;
}

/* Whether the last column is all words, and those between it and the key are all numbers. */
static bool ends_in_remarks(const making *m) {
    int last = m->rows->count - 1, remarks = 0;
    if (last <= m->rows->before || last <= m->table->text_columns)
        return false;
    for (int i = 0; i < m->count; i++) {
        const data_value *cell = m->rows[i].keys == m->rows->keys ? cell_of(m, i, last) : NULL;
        if (!cell || (cell->kind != DATA_EMPTY && !is_remark(cell)))
            return false;
        remarks += cell->kind != DATA_EMPTY;
    }
    for (int c = m->rows->before; c < last; c++)
        if (is_text_column(m, c))
            return false;
    return remarks > 0;
}

static bool last_column_is_the_headings(const making *m) {
    int last = m->rows->count - 1;
    for (int i = 0; i < m->count; i++)
        if (keys_find(m->rows->keys, data_as_key(m->reader, cell_of(m, i, last))) < 0)
            return false;
    return m->count == last;
}

/* Names or remarks at the right of a table of numbers are not among its columns. If they are the
 * headings again, it is a square table, whose rows must go by them. */
static void leave_out_last_column(const making *m) {
    if (m->count == 0)
        return;
    bool has_remarks = ends_in_remarks(m);
    if (has_remarks && !m->table->keys && !m->table->doubt && last_column_is_the_headings(m)) {
        key_by(m, &(int){m->rows->count - 1}, 1);
        return;
    }
    for (int i = 0; i < m->count; i++)
        m->rows[i].after = has_remarks;
    summary_columns_sort_out(m->rows, m->count, true);
}

data_value table_of_rows(reader *r, data_value written, bool is_named) {
    making m = start_table(r, written);
    data_table *t = m.table;
    if (m.count == 0) {
        note_doubt(&m, DOUBT_NO_ROWS, &written);
        return finish_table(&m);
    }
    m.count = summaries_sort_out(r, m.rows, m.total);
    int width = m.rows->count;
    t->text_columns = is_named;
    while (t->text_columns < width && t->text_columns < MOST_KEY_COLUMNS &&
           is_text_column(&m, t->text_columns))
        t->text_columns++;
    for (int arity = 1; arity <= t->text_columns; arity++)
        if (key_by(&m, leftmost, arity) || t->doubt == DOUBT_NO_NAME)
            break;
    leave_out_last_column(&m);
    if (!t->keys && t->text_columns == 0 && width > 1)
        t->ids = ids_of(&m);
    data_value table = finish_table(&m);
    /* A heading and a number. */
    table.is_row = t->text_columns == 0 && m.count == 1 && width == 1;
    return table;
}

data_value table_with_doubtful_header(reader *r, data_value headed, data_value unheaded,
                                      span cell) {
    making m = start_table(r, headed);
    m.table->unheaded = reader_copy(r, &unheaded, 1, sizeof unheaded);
    m.table->doubt = DOUBT_HEADER;
    m.table->doubtful = cell;
    return finish_table(&m);
}

bool data_is_table(const data_value *value) {
    return value->is_table;
}

int table_arity(const data_value *collection) {
    return collection->is_table ? collection->table->arity : 1;
}

data_key table_key_part(const data_value *collection, int position, int part) {
    size_t arity = (size_t)table_arity(collection);
    return arity > 1 ? collection->table->parts[(size_t)position * arity + (size_t)part]
                     : data_key_at(collection, position);
}

bool is_numbered(const data_value *collection) {
    return collection->kind == DATA_COLLECTION && !value_keys(collection);
}

static const data_value *kept(const making *m) {
    data_value table = finish_table(m);
    return reader_copy(m->reader, &table, 1, sizeof table);
}

static int column_named(const making *m, span name, span heading) {
    data_key key = data_key_of_text(heading);
    int column = keys_find(m->rows->keys, key);
    if (column < 0)
        REJECT(m->reader, heading, "The table \"%s\" has no column \"%s\". The nearest is \"%s\".",
               shown(name).text, shown(heading).text,
               shown(data_nearest_key(m->reader, m->rows, key)).text);
    return column;
}

static bool has_headed_rows(const data_value *value) {
    for (int i = 0; i < value->count; i++)
        if (value->items[i].kind != DATA_COLLECTION || value->items[i].is_table ||
            !value->items[i].keys)
            return false;
    return true;
}

/* An object's members as a table's rows, whose headings match in any letter case. */
static data_value as_rows(reader *r, data_value object) {
    data_value *rows = reader_copy(r, object.items, (size_t)object.count, sizeof *rows);
    key_list *headings = NULL;
    for (int i = 0; i < object.count; i++) {
        const key_list *own = object.items[i].keys;
        if (i == 0 || own != object.items[i - 1].keys) {
            headings = keys_create(r, own->count, true);
            for (int c = 0; c < own->count; c++)
                keys_add(headings, own->keys[c].text);
        }
        rows[i] = value_of_items(rows[i].items, rows[i].count, headings, rows[i].start);
        rows[i].is_row = true;
    }
    return value_of_items(rows, object.count, NULL, object.start);
}

/* The headings only give names to the keys that it has, as a data frame's index does. */
static const data_value *keyed_as_it_is(reader *r, const data_value *object, span name,
                                        const span *headings, int count) {
    const data_value *column = data_find(object, data_key_of_text(headings[0]));
    if (column && column->kind == DATA_COLLECTION)
        REJECT(r, headings[0],
               "\"%s\" is held by columns, so it has no rows to key. Give it as a list of records.",
               shown(name).text);
    const data_value *nested = count > 1 ? table_with_arity(r, object, count) : object;
    if (!nested)
        REJECT(r, headings[0], "\"%s\" has no such columns, and is not nested %d deep.",
               shown(name).text, count);
    return nested;
}

const data_value *table_keyed_by(reader *r, const data_value *table, span name,
                                 const span *headings, int count) {
    if (table->kind != DATA_COLLECTION)
        REJECT(r, name, "\"%s\" is one value, so it has no rows to key.", shown(name).text);
    if (count == 0 && table->is_table && table->table->unheaded)
        return table->table->unheaded;
    data_value written = table->is_table ? table->table->written : *table;
    if (!table->is_table && table->keys) {
        written = has_headed_rows(table) ? as_rows(r, *table) : written;
        bool names_column = false;
        for (int k = 0; k < count && !written.keys; k++)
            names_column |= data_first_cell(&written, data_key_of_text(headings[k])) != NULL;
        if (count > 0 && !names_column)
            return keyed_as_it_is(r, table, name, headings, count);
    }
    making m = start_table(r, written);
    m.table->is_declared = true;
    for (int i = 0; i < m.total; i++)
        m.rows[i].is_summary = false;
    if (count == 0)
        return kept(&m);
    if (!has_headed_rows(&m.table->written) ||
        (m.total == 0 && table->is_table && table->table->unheaded))
        REJECT(r, headings[0], "\"%s\" has no header row, so it has no column \"%s\".",
               shown(name).text, shown(headings[0]).text);
    int columns[MOST_KEY_COLUMNS] = {0};
    for (int k = 0; k < count && m.total > 0; k++) {
        columns[k] = column_named(&m, name, headings[k]);
        for (int j = 0; j < k; j++)
            if (columns[j] == columns[k])
                REJECT(r, headings[k], "This column is in the key twice. Keep one.");
    }
    m.count = summaries_sort_out(r, m.rows, m.total);
    key_by(&m, columns, count);
    leave_out_last_column(&m);
    const data_value *keyed = kept(&m);
    table_check_use(r, keyed, name);
    return keyed;
}

typedef struct {
    reader *reader;
    int arity;
    data_key path[MOST_KEY_COLUMNS];
    LIST(data_key) parts;
    LIST(data_value) items;
} flattening;

static bool flatten(flattening *f, const data_value *value, int depth) {
    if (depth == f->arity) {
        for (int k = 0; k < depth; k++)
            PUSH(f->reader, f->parts, f->path[k]);
        PUSH(f->reader, f->items, *value);
        return true;
    }
    if (value->kind != DATA_COLLECTION || value->is_table)
        return false;
    for (int k = 0; k < data_count(value); k++) {
        f->path[depth] = data_key_at(value, k);
        if (!flatten(f, data_item_at(value, k), depth + 1))
            return false;
    }
    return true;
}

static const data_value *flattened(reader *r, const data_value *nested, int arity) {
    flattening f = {.reader = r, .arity = arity};
    /* A list of lists may be a matrix, or pairs. */
    if ((is_numbered(nested) && nested->count > 0) || !flatten(&f, nested, 0))
        return NULL;
    making m = start_table(r, value_of_items(f.items.items, f.items.count, NULL, nested->start));
    key_list *keys = keys_create(r, m.count, false);
    joined_keys buffer = {0};
    for (int i = 0; i < m.count; i++) {
        span name = keys_join(r, f.parts.items + (size_t)i * (size_t)arity, arity, &buffer);
        keys_add(keys, (span){reader_string(r, name), name.length});
    }
    *m.table = (data_table){keys, arity, f.parts.items, .written = m.table->written};
    return kept(&m);
}

const data_value *table_with_arity(reader *r, const data_value *collection, int arity) {
    if (!collection->is_table)
        return flattened(r, collection, arity);
    if (arity < collection->table->arity || arity > collection->table->text_columns)
        return NULL;
    making m = start_table(r, collection->table->written);
    m.count = summaries_sort_out(r, m.rows, m.total);
    if (!key_by(&m, leftmost, arity))
        return NULL;
    leave_out_last_column(&m);
    return kept(&m);
}
