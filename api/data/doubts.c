/* Where a table can be read in two ways, the cause and the line that settles it. */
#include "data/table.h"

#include "data/summary.h"
#include "data/value.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void table_check_use(reader *r, const data_value *value, span name) {
    if (!value->is_table || value->table->doubt == DOUBT_NONE)
        return;
    span cell = value->table->doubtful;
    shown_text table = shown(name);
    switch (value->table->doubt) {
    case DOUBT_HEADER:
        REJECT(r, cell,
               "This row may be the header or the first row of data. If it is data, add a header, "
               "or write \"param %s by row\". If it is the header, start it with an empty cell "
               "above a column of row names, or name the key, as in \"param %s by item\".",
               table.text, table.text);
    case DOUBT_NO_ROWS:
        REJECT(r, cell,
               "The table has only a header, and no rows. If that is meant, name its key in the "
               "model, or write \"param %s by row\".",
               table.text);
    case DOUBT_NO_NAME:
        REJECT(r, cell,
               "This row has no name, though the rows go by this column. Fill it in, remove the "
               "row, or number the rows with \"param %s by row\".",
               table.text);
    default:
        REJECT(r, cell,
               "Two rows are named \"%s\". Rename one, or name the columns that tell the rows "
               "apart, as in \"param %s by from, to\", or number them with \"param %s by row\".",
               shown(cell).text, table.text, table.text);
    }
}

static const key_list *ids_of(const data_value *value) {
    return value && value->is_table ? value->table->ids : NULL;
}

static span first_heading(const data_value *table) {
    return table->items->keys->keys[0].text;
}

static _Noreturn void fail_ids(reader *r, const data_value *table, int column, span name,
                               const char *use) {
    shown_text heading = shown(table->items->keys->keys[column].text), t = shown(name);
    bool is_word = heading.text[0] && !is_digit(*heading.text) && !strpbrk(heading.text, " -./(#:");
    const char *quote = is_word ? "" : "'";
    REJECT(r, data_place(&table->items->items[column]),
           "The first column, \"%s\", may be keys or data, and the model %s. Write \"param %s by "
           "%s%s%s\" if it holds the keys, or \"param %s by row\" to number the rows.",
           heading.text, use, t.text, quote, heading.text, quote, t.text);
}

static _Noreturn void fail_row(reader *r, const data_value *table, int column, span name,
                               data_key key) {
    char use[API_DETAIL_SIZE / 4];
    snprintf(use, sizeof use, "looks for row %.15g", key.number);
    fail_ids(r, table, column, name, use);
}

/* Years that repeat, or months such as 2023.01, show only by their heading. */
static bool starts_with_label(const data_value *table) {
    if (data_count(table) == 0 || (table->is_table && table->table->is_declared) ||
        isnan(data_key_at(table, 0).number))
        return false;
    const data_value *row = table->items;
    return data_count(row) > 1 && !row->is_table && row->keys &&
           data_item_at(row, 0)->kind == DATA_NUMBER &&
           span_is_among(data_key_at(row, 0).text, "id date year quarter month week period");
}

void table_check_columns(reader *r, const data_value *table, span name) {
    if ((ids_of(table) && table->items->before == 0) || starts_with_label(table))
        fail_ids(r, table, table->items->before, name, "runs over the columns");
}

void table_check_key(reader *r, const data_value *table, span name, data_key key,
                     const data_value *origin, int position, double run) {
    const key_list *ids = ids_of(table);
    if (!ids || origin == table)
        return;
    /* A row of a table with a like first column stands for its number there. */
    uint64_t digest = table->table->id_digest;
    bool are_alike =
        ids_of(origin) && ((origin->count == table->count && origin->table->id_digest == digest) ||
                           (first_heading(table).length > 0 &&
                            keys_find(origin->items->keys, table->items->keys->keys[0]) == 0));
    /* A run over all the places would miss some of these ids, so it cannot mean them. */
    if (!are_alike && run == table->count && digest != 0)
        return;
    int place = keys_find(ids, are_alike ? ids_of(origin)->keys[position] : key);
    if (place < 0 ? !are_alike : place + 1 == key.number)
        return;
    fail_row(r, table, 0, name, key);
}

void table_check_id(reader *r, const data_value *table, span name, data_key key,
                    const data_value *row) {
    if (isnan(key.number) || !starts_with_label(table) || row->kind != DATA_COLLECTION ||
        row->keys != table->items->keys || !span_is_any_case(data_key_at(row, 0).text, "id") ||
        data_item_at(row, 0)->kind != DATA_NUMBER || data_item_at(row, 0)->number == key.number)
        return;
    fail_row(r, table, row->before, name, key);
}

void table_check_item(reader *r, const data_value *collection, span name, int position) {
    if (!collection->holds_summary || !is_doubtful_item(collection, position))
        return;
    const data_value *item = data_item_at(collection, position);
    span label = table_key_part(collection, position, 0).text;
    if (!collection->is_table && item->kind != DATA_COLLECTION)
        REJECT(r, data_place(item),
               "\"%s\" may sum up the values beside it, or be one more. If it is a summary, remove "
               "it or filter it out. If not, rename it.",
               shown(label).text);
    for (int c = 0; !label.start && item->kind == DATA_COLLECTION && c < item->count; c++)
        label = item->items[c].kind == DATA_TEXT ? value_text(&item->items[c]) : NOWHERE;
    REJECT(r, data_place(item),
           "\"%s\" may sum up other rows, or be one more. If it is a summary, remove it or "
           "filter it out. If not, rename or move it, or write \"param %s by row\".",
           shown(label).text, shown(name).text);
}
