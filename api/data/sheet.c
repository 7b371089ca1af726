/* libcsv does the unquoting, if there is any. Its callbacks only copy into one buffer, made
 * beforehand, since a fault must not jump out of the library. */
#include "data/sheet.h"

#include "data/cell.h"

#include <csv.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

/* Neither occurs in UTF-8. */
#define CELL_END '\xFF'
#define ROW_END '\xFE'

static const char separators[] = "\t;,"; /* the likelier first, where several fit */

static const char *skip_quoted(const char *at, const char *end) {
    for (at++; at < end; at++)
        if (*at == '"' && (++at == end || *at != '"'))
            break;
    return at;
}

/* Moves past a line, and tells which separators it has outside quotes; false if it is blank. */
static bool scan_line(const char **place, const char *end, bool has[]) {
    bool at_cell_start = true, blank = true;
    const char *at = *place;
    while (at < end && *at != '\n' && *at != '\r') {
        const char *separator = *at && (*at < '-' || *at > '9') ? strchr(separators, *at) : NULL;
        bool padding = *at == ' ' || (*at == '\t' && at > *place && strchr(",;", at[-1]));
        if (separator && !padding)
            has[separator - separators] = true;
        blank &= *at == ' ';
        bool opens = *at == '"' && at_cell_start;
        at_cell_start = separator || (at_cell_start && padding);
        at = opens ? skip_quoted(at, end) : at + 1;
    }
    *place = at + (at < end);
    return !blank;
}

/* "price" above "0,5" is one column with decimal commas, not a title above two columns. */
static bool is_one_column_of_numbers(span csv, const char *first_comma_line) {
    bool has_heading = span_trim(span_between(csv.start, first_comma_line)).length > 0;
    for (const char *at = first_comma_line, *end = span_end(csv); has_heading && at < end;) {
        const char *start = at;
        bool has[sizeof separators] = {false};
        double value;
        if (scan_line(&at, end, has) &&
            cell_read(span_trim(span_between(start, at)), &(number_habits){0}, &value) == CELL_TEXT)
            return false;
    }
    return has_heading;
}

/* The separator is the one in the longest run of lines. Decimal commas lose by the header. */
static char guess_separator(span csv) {
    enum { COMMA = 2, COUNT, DECISIVE_RUN = 64 };
    size_t run[COUNT] = {0}, longest[COUNT] = {0};
    const char *first_comma_line = NULL;
    int best = 0;
    for (const char *at = csv.start, *end = span_end(csv);
         at < end && longest[best] < DECISIVE_RUN;) {
        const char *start = at;
        bool has[sizeof separators] = {false};
        if (!scan_line(&at, end, has))
            continue;
        first_comma_line = !first_comma_line && has[COMMA] ? start : first_comma_line;
        for (int k = 0; k < COUNT; k++) {
            run[k] = has[k] ? run[k] + 1 : 0;
            longest[k] = run[k] > longest[k] ? run[k] : longest[k];
        }
        best = 0;
        for (int k = 1; k < COUNT; k++)
            best = longest[k] > longest[best] ? k : best;
    }
    if (longest[best] == 0)
        return ',';
    if (best == COMMA && is_one_column_of_numbers(csv, first_comma_line))
        return '\t';
    return separators[best];
}

/* Excel takes a first line "sep=;" as naming the separator, and does not show it as a row. */
static char take_separator(span *csv) {
    size_t length = strlen("sep=;");
    if (csv->length <= length || strncasecmp(csv->start, "sep=", length - 1) != 0 ||
        !is_plain(csv->start[length - 1]) || !strchr("\r\n", csv->start[length]))
        return guess_separator(*csv);
    char separator = csv->start[length - 1];
    *csv = span_between(csv->start + length + line_end_length(csv->start + length, span_end(*csv)),
                        span_end(*csv));
    return separator;
}

typedef struct {
    char *text;
    size_t length;
    bool after_return;
    size_t cells, empty_cells; /* those that are kept, and those since the last of them */
} copy;

static void on_cell(void *bytes, size_t size, void *context) {
    copy *out = context;
    if (size > 0)
        memcpy(out->text + out->length, bytes, size);
    out->length += size;
    out->text[out->length++] = CELL_END;
    out->after_return = false;
    out->cells += size > 0 ? out->empty_cells + 1 : 0;
    out->empty_cells = size > 0 ? 0 : out->empty_cells + 1;
}

static void on_row(int ending, void *context) {
    copy *out = context;
    if (ending != '\n' || !out->after_return)
        out->text[out->length++] = ROW_END;
    out->after_return = ending == '\r';
    out->empty_cells = 0;
}

static int is_space(unsigned char c) {
    return c == ' ';
}

static int parse(span csv, char separator, unsigned char strictness, copy *out) {
    struct csv_parser parser;
    csv_init(&parser, CSV_REPALL_NL | CSV_STRICT_FINI | strictness);
    csv_set_delim(&parser, (unsigned char)separator);
    if (separator == '\t')
        csv_set_space_func(&parser, is_space);
    csv_set_blk_size(&parser, csv.length / 16 + 128); /* it grows by steps of this size */
    *out = (copy){.text = out->text};
    if (csv_parse(&parser, csv.start, csv.length, on_cell, on_row, out) == csv.length)
        csv_fini(&parser, on_cell, on_row, out);
    int outcome = csv_error(&parser);
    csv_free(&parser);
    return outcome;
}

/* Strict reading refuses the inch mark in 5" pipe. Lenient reading takes it, but would also let an
 * unclosed quote swallow rows. So it counts only if no cell then holds a line end. */
static int parse_either_way(span csv, char separator, copy *out) {
    int outcome = parse(csv, separator, CSV_STRICT, out);
    if (outcome != CSV_EPARSE)
        return outcome;
    if (parse(csv, separator, 0, out) == CSV_SUCCESS &&
        !has_line_end((span){out->text, out->length}) && out->length > 0)
        return CSV_SUCCESS;
    return parse(csv, separator, CSV_STRICT, out);
}

static bool is_filler(char c, char separator) {
    return c == separator || c == ' ' || c == '\t';
}

static void copy_line(span line, char separator, copy *out) {
    char *to = out->text + out->length;
    unsigned separated = 0;
    for (size_t k = 0; k < line.length; k++) {
        separated += line.start[k] == separator;
        to[k] = (char)(line.start[k] == separator ? CELL_END : line.start[k]);
    }
    size_t used = line.length, unused_cells = 0;
    for (; used > 0 && is_filler(line.start[used - 1], separator); used--)
        unused_cells += line.start[used - 1] == separator;
    if (used > 0 || separated > 0) {
        out->length += line.length;
        out->text[out->length++] = CELL_END;
    }
    out->text[out->length++] = ROW_END;
    out->cells += separated - unused_cells + (used > 0);
}

static const char *find_or_end(const char *at, const char *end, char c) {
    const char *found = memchr(at, c, (size_t)(end - at));
    return found ? found : end;
}

/* With no quotes, the marks just take the separators' places. */
static void copy_unquoted(span csv, char separator, copy *out) {
    const char *end = span_end(csv), *feed = csv.start;
    for (const char *at = csv.start; at < end;) {
        feed = feed > at ? feed : find_or_end(at, end, '\n');
        span line = span_between(at, find_or_end(at, feed, '\r'));
        copy_line(line, separator, out);
        at = span_end(line) + line_end_length(span_end(line), end);
    }
}

static void end_row(reader *r, sheet *s, sheet_row *row) {
    if (row->filled > 0) {
        s->blanks_before = s->rows.count == 0 && s->blanks_before ? row->gap - s->blanks_before + 1
                                                                  : s->blanks_before;
        s->blanks_after = 0;
        PUSH(r, s->rows, *row);
        *row = (sheet_row){.cells = row->cells + row->width};
        return;
    }
    if (row->written == 1) {
        s->blanks_after = row->gap + 1;
        s->blanks_before =
            s->rows.count == 0 && !s->blanks_before ? row->gap + 1 : s->blanks_before;
    }
    *row = (sheet_row){.cells = row->cells, .gap = row->gap + 1};
}

static void add_cell(sheet_row *row, span text) {
    static const data_value blank = {.kind = DATA_EMPTY, .has_text = true};
    data_value *cell = &row->cells[row->width++];
    *cell = blank;
    cell->kind = text.length > 0 ? DATA_TEXT : DATA_EMPTY;
    cell->count = (int)text.length;
    cell->start = text.start;
}

static void split_rows(reader *r, sheet *s, data_value *cells) {
    sheet_row row = {.cells = cells};
    const char *skipped = s->text.start; /* where the empty cells since the last other one start */
    for (const char *at = s->text.start, *end = span_end(s->text); at < end;) {
        if (*at == ROW_END) {
            end_row(r, s, &row);
            skipped = ++at;
            continue;
        }
        const char *stop = memchr(at, CELL_END, (size_t)(end - at));
        span cell = span_trim(span_between(at, stop));
        at = stop + 1;
        row.written++;
        if (cell.length == 0)
            continue;
        for (; row.width + 1 < row.written; skipped = (char *)rawmemchr(skipped, CELL_END) + 1)
            add_cell(&row, (span){skipped, 0});
        add_cell(&row, cell);
        row.filled++;
        skipped = at;
    }
}

void sheet_read(reader *r, span csv, sheet *s) {
    *s = (sheet){.separator = take_separator(&csv)};
    if (csv.length >= INT_MAX)
        reader_fail(r, API_OVER_LIMIT, NOWHERE, "A table passes the limit of 2 GiB.");
    copy out = {.text = reader_allocate(r, csv.length + 2, 2)};
    int outcome = CSV_SUCCESS;
    if (memchr(csv.start, '"', csv.length))
        outcome = parse_either_way(csv, s->separator, &out);
    else
        copy_unquoted(csv, s->separator, &out);
    s->text = (span){out.text, out.length};
    if (outcome == CSV_EPARSE)
        reader_fail(r, API_UNREADABLE, (span){span_end(s->text), 0},
                    "This cell's quotes do not pair up. Close them, and write a quote within "
                    "quotes twice.");
    if (outcome != CSV_SUCCESS)
        reader_fail(r, API_NO_MEMORY, NOWHERE, "There is not enough memory to read a table.");
    split_rows(r, s, NEW(r, data_value, out.cells));
}

const char *sheet_after_cell(const data_value *cell) {
    return (char *)rawmemchr(cell->start, CELL_END) + 1;
}

const char *sheet_after_row(const sheet *s, const sheet_row *row) {
    const char *last = row->cells[row->width - 1].start;
    return (char *)memchr(last, ROW_END, (size_t)(span_end(s->text) - last)) + 1;
}

void sheet_locate(const sheet *s, const char *place, int *row, int *column) {
    *row = *column = 1;
    for (const char *at = s->text.start; at < place; at++) {
        *column = *at == ROW_END ? 1 : *column + (*at == CELL_END && *column < INT_MAX);
        *row += *at == ROW_END && *row < INT_MAX;
    }
}
