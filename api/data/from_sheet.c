#include "data/from_sheet.h"

#include "data/rows.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum { FIRST_YEAR = 1900, LAST_YEAR = 2100, MOST_YEARS_APART = 10, FEWEST_PERIODS = 4 };

typedef struct {
    reader *reader;
    const sheet *sheet;
    const sheet_row *rows; /* from the header on */
    int count;
    int left; /* the first column in use */
    number_habits habits;
} grid;

/* A cell past the row's end is empty, and has the place just after the row's last cell. */
static span cell_at(const sheet_row *row, int column) {
    if (column < row->width)
        return value_text(&row->cells[column]);
    return (span){sheet_after_cell(&row->cells[row->width - 1]), 0};
}

static bool is_numeric(span cell) {
    double value;
    return cell_read(cell, &(number_habits){0}, &value) != CELL_TEXT;
}

static int count_numbers(const sheet_row *row) {
    int count = 0;
    for (int c = 0; c < row->width; c++)
        count += is_numeric(cell_at(row, c));
    return count;
}

static int first_filled(const sheet_row *row) {
    int c = 0;
    while (row->cells[c].count == 0)
        c++;
    return c;
}

/* In a table of one column, the header is the last text above numbers, or follows a gap. */
static bool is_title_of_column(const sheet_row *rows, int count) {
    if (count < 3 || count_numbers(&rows[0]) > 0 || count_numbers(&rows[1]) > 0)
        return false;
    if (rows[1].gap && !rows[2].gap)
        return true;
    for (int i = 2; i < count; i++)
        if (count_numbers(&rows[i]) == 0)
            return false;
    return true;
}

static bool is_title(const sheet_row *rows, int count) {
    if (count < 2)
        return false;
    /* ",mean" above "A,0.1" is a header with an empty corner. */
    bool has_corner = rows[1].filled == 2 && rows[0].width == rows[1].width;
    if (rows[0].filled == 1)
        return count_numbers(&rows[0]) == 0 && !has_corner;
    if (count < 3 || count_numbers(&rows[1]) > 0)
        return false;
    /* Names for groups of columns leave gaps above a full header. */
    bool has_gaps = rows[0].filled + (rows[0].cells->count == 0) < rows[0].width;
    return (rows[0].width < rows[1].width && rows[0].width < rows[2].width) ||
           (has_gaps && rows[0].filled < rows[1].filled && rows[1].filled == rows[1].width &&
            count_numbers(&rows[2]) > 0);
}

/* The words of a text, or 0 if `numeric` and one of them is no number. */
static int count_words(span text, bool numeric) {
    int count = 0;
    for (; text.length > 0; count++) {
        const char *end = memchr(text.start, ' ', text.length);
        end = end ? end : span_end(text);
        if (numeric && !is_numeric(span_between(text.start, end)))
            return 0;
        text = span_trim(span_between(end, span_end(text)));
    }
    return count;
}

/* Such as "Source: our books", set off below the table, or the end of a Markdown block. */
static bool is_footnote(const sheet_row *row, bool one_column) {
    enum { MOST_WORDS_OF_A_NAME = 3 };
    span text = cell_at(row, row->width - 1);
    if (row->filled > 1 || text.length == 0)
        return false;
    bool is_sentence = count_words(text, false) > MOST_WORDS_OF_A_NAME ||
                       memmem(text.start, text.length, ": ", 2) || strchr("*#", *text.start);
    return span_equal(text, span_of("```")) ||
           (!one_column && row->gap > row[-1].gap && is_sentence);
}

static void find_table(grid *g) {
    int first_wide = 0;
    while (first_wide < g->count && g->rows[first_wide].filled == 1)
        first_wide++;
    bool one_column = first_wide == g->count;
    while (g->count > 2 && is_footnote(&g->rows[g->count - 1], one_column))
        g->count--;
    while (one_column ? is_title_of_column(g->rows, g->count) : is_title(g->rows, g->count)) {
        g->rows++;
        g->count--;
    }
    g->left = INT_MAX;
    for (int i = 0; i < g->count; i++) {
        int first = first_filled(&g->rows[i]);
        g->left = first < g->left ? first : g->left;
    }
}

/* "100 200" may be two cells, or one number. */
static void refuse_spaces_between_cells(const grid *g) {
    bool has_header = g->count > 1 && !count_words(cell_at(g->rows, 0), true);
    span cell = cell_at(&g->rows[has_header], 0);
    int words = count_words(cell, true);
    for (int i = 0; i < g->count && words > 1; i++)
        if (g->rows[i].written > 1 || count_words(cell_at(&g->rows[i], 0), false) != words)
            return;
    if (words > 1 && !memchr(cell.start, ',', cell.length))
        REJECT(g->reader, cell,
               "\"%s\" may be several cells, but spaces do not part cells. Put commas between "
               "them, or write one number with no spaces.",
               shown(cell).text);
}

typedef enum { NUMBERS_ANY, NUMBERS_COUNTING, NUMBERS_PERIODS } number_run;

/* Whether the cells count up by one, and whether they are years or so many that they must be
 * periods. */
static number_run run_of(const sheet_row *row, int from) {
    double first = NAN, previous = NAN, value = NAN;
    bool counts = true, are_close = true;
    for (int c = from; c < row->width; c++) {
        if (cell_read(cell_at(row, c), &(number_habits){0}, &value) != CELL_NUMBER ||
            value != floor(value) || value <= previous)
            return NUMBERS_ANY;
        counts &= c == from || value == previous + 1;
        are_close &= c == from || value <= previous + MOST_YEARS_APART;
        first = c == from ? value : first;
        previous = value;
    }
    int count = row->width - from;
    bool are_years = first >= FIRST_YEAR && (counts || (are_close && value <= LAST_YEAR));
    if (count < 2 || !(counts || are_years))
        return NUMBERS_ANY;
    return are_years || count >= FEWEST_PERIODS ? NUMBERS_PERIODS : NUMBERS_COUNTING;
}

typedef enum { HEADER_ABSENT, HEADER_PRESENT, HEADER_IN_DOUBT } header_kind;

/* A run of numbers marks the first row only if the next is no such run. */
static number_run top_run(const grid *g, int from) {
    number_run top = run_of(g->rows, from);
    return g->count > 1 && run_of(&g->rows[1], from) >= top ? NUMBERS_ANY : top;
}

static header_kind find_header(const grid *g) {
    const sheet_row *top = &g->rows[0];
    span corner = cell_at(top, g->left);
    int numbers = count_numbers(top);
    if (corner.length == 0)
        return HEADER_PRESENT;
    if (numbers == top->filled)
        return g->count > 1 && top_run(g, g->left) != NUMBERS_ANY ? HEADER_IN_DOUBT : HEADER_ABSENT;
    bool is_name_and_numbers = numbers > 0 && numbers == top->filled - 1 && !is_numeric(corner);
    bool is_like_the_next = g->count < 2 || !is_numeric(cell_at(&g->rows[1], g->left));
    return is_name_and_numbers && is_like_the_next && top_run(g, g->left + 1) != NUMBERS_PERIODS
               ? HEADER_IN_DOUBT
               : HEADER_PRESENT;
}

/* Whether 1,250 has decimals may show only in a later row, so such cells are read again. */
static void read_numbers(grid *g, int first) {
    LIST(void *) unsettled = {0};
    for (const sheet_row *row = g->rows + first; row < g->rows + g->count; row++) {
        /* A spreadsheet pads the header above a remark in the margin, so that is no extra cell. */
        int width = g->rows->width;
        if (row->width > width && (first == 0 || row->written > g->rows->written))
            REJECT(g->reader, cell_at(row, width),
                   "This row has %d cells, but the %s has %d. If a number or a name holds a comma, "
                   "put it in quotes.",
                   row->width, first > 0 ? "header" : "first row", width);
        for (int c = g->left; c < row->width && c < width; c++) {
            if (c > g->left && first > 0 && g->rows->cells[c].count == 0)
                continue;
            g->habits.were_asked = false;
            value_read_text(&row->cells[c], &g->habits);
            if (g->habits.were_asked)
                PUSH(g->reader, unsettled, &row->cells[c]);
        }
    }
    for (int k = 0; k < unsettled.count; k++)
        value_read_text(unsettled.items[k], &g->habits);
}

/* The columns that are read, and their headings unless there are none. */
typedef struct {
    int *columns;
    int width;
    key_list *headings;
} layout;

static data_value row_of(const grid *g, const layout *form, const sheet_row *row) {
    const data_value *items = row->cells + g->left;
    int last = g->left + form->width - 1;
    if (form->columns[form->width - 1] != last || last >= row->width) {
        data_value *copy = NEW(g->reader, data_value, form->width);
        for (int c = 0; c < form->width; c++)
            copy[c] = form->columns[c] < row->width
                          ? row->cells[form->columns[c]]
                          : value_of_text(cell_at(row, row->width), &(number_habits){0});
        items = copy;
    }
    data_value value = value_of_items(items, form->width, form->headings, items->start);
    value.is_row = true;
    value.before = form->headings && form->headings->keys[0].text.length == 0;
    return value;
}

typedef LIST(data_value) value_list;

/* Adds rows of one empty cell, the first of which is written at `place`. */
static void add_blanks(const grid *g, value_list *rows, const layout *form, const char *place,
                       int count) {
    if (count == 0)
        return;
    data_value blank = value_of_text((span){place, 0}, &(number_habits){0});
    sheet_row row = {reader_copy(g->reader, &blank, 1, sizeof blank), .width = 1};
    data_value value =
        row_of(&(grid){.reader = g->reader}, &(layout){&(int){0}, 1, form->headings}, &row);
    for (int k = 0; k < count; k++)
        PUSH(g->reader, *rows, value);
}

/* In a lone column of numbers, an empty row is an empty cell. */
static data_value read_rows(const grid *g, const layout *form) {
    const sheet *s = g->sheet;
    const sheet_row *first = g->rows + (form->headings != NULL), *end = g->rows + g->count;
    bool keeps_blanks = false;
    for (const sheet_row *row = first; row < end && form->width == 1 && !keeps_blanks; row++)
        keeps_blanks = is_numeric(cell_at(row, g->left));
    value_list rows = {0};
    if (keeps_blanks && first == s->rows.items)
        add_blanks(g, &rows, form, s->text.start, s->blanks_before);
    for (const sheet_row *row = first; row < end; row++) {
        if (keeps_blanks && row > g->rows)
            add_blanks(g, &rows, form, sheet_after_row(s, row - 1), row->gap);
        data_value value = row_of(g, form, row);
        PUSH(g->reader, rows, value);
    }
    if (keeps_blanks)
        add_blanks(g, &rows, form, sheet_after_row(s, end - 1), s->blanks_after);
    return value_of_items(rows.items, rows.count, NULL, cell_at(g->rows, g->left).start);
}

/* Columns with no heading are left out, but for the first, which may name the rows. Gives the
 * heading that is repeated, if one is. */
static span read_headings(const grid *g, layout *form) {
    int room = g->rows->width;
    *form = (layout){NEW(g->reader, int, room), 0, keys_create(g->reader, room, true)};
    for (int c = g->left; c < room; c++) {
        span heading = cell_at(g->rows, c);
        if (heading.length == 0 && c > g->left)
            continue;
        form->columns[form->width++] = c;
        if (!keys_add(form->headings, heading))
            return heading;
    }
    return NOWHERE;
}

/* A matrix, or a list if it is one row. */
static data_value read_without_header(grid *g) {
    layout form = {NEW(g->reader, int, g->rows->width), g->rows->width - g->left, NULL};
    for (int c = 0; c < form.width; c++)
        form.columns[c] = g->left + c;
    data_value matrix = read_rows(g, &form);
    return matrix.count == 1 ? matrix.items[0] : matrix;
}

data_value value_of_sheet(reader *r, const sheet *s) {
    if (s->rows.count == 0)
        REJECT(r, ((span){s->text.start, 0}), "The table is empty.");
    grid g = {r, s, s->rows.items, s->rows.count, .habits.semicolons = s->separator != ','};
    find_table(&g);
    refuse_spaces_between_cells(&g);
    header_kind header = find_header(&g);
    read_numbers(&g, header == HEADER_PRESENT);
    if (header == HEADER_ABSENT)
        return read_without_header(&g);
    layout form;
    span repeated = read_headings(&g, &form);
    if (header == HEADER_PRESENT && repeated.start)
        REJECT(r, repeated, "Two columns are headed \"%s\". Rename one.", shown(repeated).text);
    data_value headed = repeated.start ? value_of_items(NULL, 0, NULL, NULL) : read_rows(&g, &form);
    if (header == HEADER_PRESENT)
        return table_of_rows(r, headed, false);
    return table_with_doubtful_header(r, headed, read_without_header(&g), cell_at(g.rows, g.left));
}
