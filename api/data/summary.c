#include "data/summary.h"

#include "base/fold.h"

#include <math.h>
#include <string.h>

/* With fewer rows above, or fewer cells under no such name, adding up may well be chance. */
enum { FEWEST_ROWS = 2, FEWEST_UNNAMED_CELLS = 6, MOST_LABELS = 3, LONGEST_LABEL = 64 };

static const char totals[] =
    "total totals subtotal sub-total sum summe gesamt gesamtsumme gesamtergebnis zwischensumme "
    "insgesamt totale totaal totalt somme somma suma soma summa razem celkem toplam yhteensä итого "
    "всего σύνολο 合计 总计 合計 총계 합계";
static const char means[] = "average avg mean mittelwert durchschnitt moyenne promedio среднее ø";
static const char statistics[] = "median min max minimum maximum count std stdev all overall σ";

typedef enum {
    LABEL_OTHER,
    LABEL_MENTIONS_TOTAL, /* "Total North" may be one, and "Total Energies" a firm */
    LABEL_MENTIONS_MEAN,
    LABEL_STATISTIC,
    LABEL_MEAN,
    LABEL_TOTAL
} label_kind;

static label_kind kind_of_label(span text) {
    if (text.length == 0 || text.length > LONGEST_LABEL || is_digit(span_end(text)[-1]))
        return text.length > 6 && span_is_among((span){text.start, 5}, "total")
                   ? LABEL_MENTIONS_TOTAL
                   : LABEL_OTHER;
    fold_buffer buffer;
    text = fold(text, &buffer);
    text.length -= text.length > 0 && strchr(":.", span_end(text)[-1]);
    const char *first_gap = memchr(text.start, ' ', text.length);
    if (!first_gap)
        return span_is_among(text, totals)       ? LABEL_TOTAL
               : span_is_among(text, means)      ? LABEL_MEAN
               : span_is_among(text, statistics) ? LABEL_STATISTIC
                                                 : LABEL_OTHER;
    span first = span_between(text.start, first_gap);
    span last = span_between((char *)memrchr(text.start, ' ', text.length) + 1, span_end(text));
    if (span_is_among(last, totals)) /* but a lump sum is an item */
        return span_equal(last, span_of("sum")) ? LABEL_MENTIONS_TOTAL : LABEL_TOTAL;
    return span_is_among(first, totals)  ? LABEL_MENTIONS_TOTAL
           : span_is_among(last, means)  ? LABEL_MEAN
           : span_is_among(first, means) ? LABEL_MENTIONS_MEAN
                                         : LABEL_OTHER;
}

/* The first cell that is not empty names a row. Text after it can only name a total. */
static label_kind kind_of_row(const data_value *row) {
    bool named = false;
    for (int c = 0; c < row->count && c < MOST_LABELS && row->items[c].kind != DATA_NUMBER; c++) {
        if (row->items[c].kind != DATA_TEXT)
            continue;
        label_kind kind = kind_of_label(value_text(&row->items[c]));
        if (kind == LABEL_TOTAL || (kind != LABEL_OTHER && !named))
            return kind;
        named = true;
    }
    return LABEL_OTHER;
}

typedef struct {
    double sum, size;
    int count;
} tally;

static void tally_add(tally *t, const data_value *cell) {
    if (cell && cell->kind == DATA_NUMBER)
        *t = (tally){t->sum + cell->number, t->size + fabs(cell->number), t->count + 1};
}

/* One in the last decimal shown; 0 if none is. */
static double last_place(const data_value *cell) {
    span text = value_text(cell);
    double digits = 0;
    bool has_mark = false;
    for (size_t k = 0; k < text.length && lowered(text.start[k]) != 'e'; k++) {
        digits = is_digit(text.start[k]) ? 10 * digits + (text.start[k] - '0') : digits;
        has_mark |= text.start[k] == '.' || text.start[k] == ',';
    }
    return has_mark && digits > 0 ? fabs(cell->number) / digits : 0;
}

/* A sheet adds up numbers that it shows rounded. */
static bool agrees(const data_value *cell, tally t, double divisor) {
    return fabs(cell->number - t.sum / divisor) <=
           1e-12 * t.size + last_place(cell) * fmax(1, sqrt(t.count) / divisor);
}

/* Whether the cell is the sum or the mean that such a label would promise. */
static bool bears_out(const data_value *cell, tally t, label_kind kind) {
    bool is_mean = kind == LABEL_MEAN || kind == LABEL_MENTIONS_MEAN;
    return kind != LABEL_OTHER && cell && cell->kind == DATA_NUMBER && cell->number != 0 &&
           t.count >= FEWEST_ROWS && agrees(cell, t, is_mean ? t.count : 1);
}

/* The cell under the same heading, in a row that may have its columns in another order. */
static const data_value *cell_like(const data_value *row, const data_value *model, int c) {
    if (row->kind != DATA_COLLECTION || row->keys == model->keys)
        return row->kind == DATA_COLLECTION && c < row->count ? &row->items[c] : NULL;
    return model->keys ? data_find(row, model->keys->keys[c]) : NULL;
}

/* Tallies of the columns of the first row. */
static void tally_row(tally *columns, const data_value *first, const data_value *row) {
    for (int c = 0; c < first->count; c++)
        tally_add(&columns[c], cell_like(row, first, c));
}

/* How many cells the row adds up, or 0 if any of its numbers is not its column's sum. A sum of
 * fewer than `fewest` counts for nothing. */
static int cells_added_up(const tally *columns, const data_value *first, const data_value *row,
                          int fewest) {
    int cells = 0;
    for (int c = 0; c < first->count; c++) {
        const data_value *cell = cell_like(row, first, c);
        if (!cell || cell->kind != DATA_NUMBER)
            continue;
        if (!agrees(cell, columns[c], 1))
            return 0;
        cells += cell->number != 0 && columns[c].count >= fewest ? columns[c].count : 0;
    }
    return cells;
}

static bool any_cell_bears_out(const tally *columns, const data_value *first, const data_value *row,
                               label_kind kind) {
    for (int c = 0; c < first->count; c++)
        if (bears_out(cell_like(row, first, c), columns[c], kind))
            return true;
    return false;
}

static tally *no_tallies(reader *r, int count) {
    return memset(NEW(r, tally, count), 0, (size_t)count * sizeof(tally));
}

static bool is_in_doubt(label_kind kind, int rows_above) {
    return kind == LABEL_TOTAL ? rows_above > 0
                               : kind >= LABEL_STATISTIC && rows_above >= FEWEST_ROWS;
}

/* Spares most tables the adding up of every column. */
static bool may_have_summary(const data_value *rows, int count) {
    for (int i = 0; i < count; i++)
        if (kind_of_row(&rows[i]) != LABEL_OTHER)
            return true;
    const data_value *last = &rows[count - 1];
    int c = 0;
    while (c < last->count && last->items[c].kind != DATA_NUMBER)
        c++;
    tally above = {0};
    for (int i = 0; i < count - 1 && c < last->count; i++)
        tally_add(&above, cell_like(&rows[i], last, c));
    return c < last->count && agrees(&last->items[c], above, 1);
}

/* Some reports start with their total. True if the first row is that of the others. */
static bool starts_with_total(reader *r, data_value *rows, int count) {
    label_kind kind = kind_of_row(rows);
    if (kind != LABEL_TOTAL && kind != LABEL_MEAN)
        return false;
    tally *below = no_tallies(r, rows->count);
    for (int i = 1; i < count; i++) {
        reader_spend(r, rows[i].keys == rows->keys ? 0 : (size_t)rows->count, NOWHERE);
        if (kind_of_row(&rows[i]) < LABEL_STATISTIC)
            tally_row(below, rows, &rows[i]);
    }
    if (kind == LABEL_TOTAL && cells_added_up(below, rows, rows, FEWEST_ROWS))
        return true;
    rows->is_summary = any_cell_bears_out(below, rows, rows, kind);
    return false;
}

int summaries_sort_out(reader *r, data_value *rows, int count) {
    if (count < 2 || !may_have_summary(rows, count))
        return count;
    const data_value first = rows[0];
    tally *all = no_tallies(r, first.count), *group = no_tallies(r, first.count);
    LIST(data_value) left_out = {0};
    int kept = 0, plain = 0, last_plain = count - 1;
    while (last_plain > 0 && kind_of_row(&rows[last_plain]) != LABEL_OTHER)
        last_plain--;
    if (starts_with_total(r, rows, count))
        PUSH(r, left_out, first);
    for (int i = left_out.count; i < count; i++) {
        data_value row = rows[i];
        label_kind kind = kind_of_row(&row);
        /* Amid the rows, Max is a name. */
        kind = kind == LABEL_STATISTIC && i < last_plain ? LABEL_OTHER : kind;
        bool is_last = i == count - 1;
        if (is_last && kind == LABEL_OTHER && row.count > 0 && row.items[0].kind == DATA_EMPTY)
            kind = LABEL_MENTIONS_TOTAL;
        if ((kind == LABEL_TOTAL || kind == LABEL_MENTIONS_TOTAL) &&
            (cells_added_up(all, &first, &row, FEWEST_ROWS) ||
             cells_added_up(group, &first, &row, count > FEWEST_ROWS ? 1 : FEWEST_ROWS))) {
            PUSH(r, left_out, row);
            memset(group, 0, (size_t)first.count * sizeof *group);
            continue;
        }
        row.is_summary |= is_in_doubt(kind, plain) ||
                          (kind != LABEL_OTHER && any_cell_bears_out(all, &first, &row, kind)) ||
                          (is_last && row.count > 0 && row.items[0].kind == DATA_TEXT &&
                           cells_added_up(all, &first, &row, FEWEST_ROWS) >= FEWEST_UNNAMED_CELLS);
        rows[kept++] = row;
        if (row.is_summary)
            continue;
        plain += kind < LABEL_STATISTIC;
        reader_spend(r, row.keys == first.keys ? 0 : (size_t)first.count, NOWHERE);
        tally_row(all, &first, &row);
        tally_row(group, &first, &row);
    }
    for (int k = 0; k < left_out.count; k++)
        rows[kept + k] = left_out.items[k];
    return kept;
}

static label_kind kind_of_item(const data_value *collection, int k) {
    return kind_of_label(collection->keys->keys[k].text);
}

/* A pivot table leaves cells empty, so it is enough that some row has several. */
static bool is_summary_column(const data_value *rows, int count, int column, int end) {
    label_kind kind = kind_of_item(rows, column);
    if (kind != LABEL_TOTAL && kind != LABEL_MEAN)
        return false;
    bool has_several = false;
    for (const data_value *row = rows; row < rows + count; row++) {
        if (row->keys != rows->keys)
            return false;
        tally t = {0};
        for (int c = row->before; c < end; c++)
            tally_add(&t, &row->items[c]);
        const data_value *cell = &row->items[column];
        if (cell->kind == DATA_NUMBER ? !agrees(cell, t, kind == LABEL_MEAN ? fmax(t.count, 1) : 1)
                                      : t.count > 0)
            return false;
        has_several |= t.count >= FEWEST_ROWS;
    }
    return has_several;
}

/* Of the items that are counted, those with no label of a summary. */
static tally tally_plain_items(const data_value *row) {
    tally t = {0};
    for (int c = row->before; c < row->count - row->after; c++)
        if (kind_of_item(row, c) == LABEL_OTHER)
            tally_add(&t, &row->items[c]);
    return t;
}

/* Among single values, "mean" or "max" is as likely to be a field, so its value must fit. */
static bool cell_is_in_doubt(const data_value *row, int c, tally plain) {
    label_kind kind = kind_of_item(row, c);
    return kind == LABEL_TOTAL ? data_count(row) > FEWEST_ROWS
                               : bears_out(&row->items[c], plain, kind);
}

void summary_columns_sort_out(data_value *rows, int count, bool is_table) {
    if (count == 0 || !rows->keys)
        return;
    int last = rows->count - rows->after - 1, end = last + 1;
    while (end > rows->before && last - end < MOST_LABELS &&
           kind_of_item(rows, end - 1) >= LABEL_STATISTIC)
        end--;
    while (last >= end && (is_table || kind_of_item(rows, last) == LABEL_TOTAL) &&
           is_summary_column(rows, count, last, end))
        last--;
    rows->after = (uint8_t)(rows->count - 1 - last);
    tally plain = tally_plain_items(rows);
    for (int c = rows->before; c <= last; c++)
        rows->holds_summary |= cell_is_in_doubt(rows, c, plain);
    for (int i = 1; i < count; i++)
        if (rows[i].keys == rows->keys) {
            rows[i].after = rows->after;
            rows[i].holds_summary = rows->holds_summary;
        }
}

bool is_doubtful_item(const data_value *collection, int position) {
    const data_value *item = data_item_at(collection, position);
    return collection->holds_summary &&
           (collection->is_table || item->kind == DATA_COLLECTION
                ? item->is_summary
                : kind_of_item(collection, collection->before + position) != LABEL_OTHER);
}

void summary_members_sort_out(reader *r, data_value *object, data_value *items,
                              const data_value *above) {
    /* As in a table, the first row shows whether any heading is that of a summary. */
    if (object->count < 2 || (above && !above->after && !above->holds_summary))
        return;
    data_value *last = &items[object->count - 1];
    if (last->kind != DATA_COLLECTION) {
        summary_columns_sort_out(object, 1, false);
        return;
    }
    if (kind_of_item(object, object->count - 1) == LABEL_TOTAL && !last->is_table) {
        tally *columns = no_tallies(r, last->count);
        reader_spend(r, (size_t)object->count * (size_t)last->count, NOWHERE);
        for (const data_value *row = items; row < last; row++)
            if (!row->is_table)
                tally_row(columns, last, row);
        object->after = cells_added_up(columns, last, last, FEWEST_ROWS) > 0;
    }
    bool plain_follows = false;
    for (int k = data_count(object) - 1; k > 0; k--) {
        label_kind kind = kind_of_item(object, k);
        plain_follows |= kind == LABEL_OTHER;
        items[k].is_summary = is_in_doubt(kind, k) && (kind != LABEL_STATISTIC || !plain_follows);
        object->holds_summary |= items[k].is_summary;
    }
}
