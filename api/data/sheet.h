/* CSV text as a grid of cells, whatever separates them. */
#ifndef API_SHEET_H
#define API_SHEET_H

#include "data/value.h"

typedef struct {
    data_value *cells; /* text or empty; trimmed, unquoted, and each at its own place in `text` */
    int width;         /* up to the last cell that is not empty, so at least 1 */
    int written;       /* cells, with any empty ones at the end */
    int filled;        /* cells that are not empty */
    int gap;           /* the empty rows just before it */
} sheet_row;

typedef struct {
    span text; /* every cell, each followed by a mark */
    char separator;
    LIST(sheet_row) rows; /* without the empty ones */
    /* Empty rows at each end, as far as they are written as a cell of their own: "". */
    int blanks_before, blanks_after;
} sheet;

/* The sheet's `text` is set before anything fails, so that sheet_locate can place the error. */
void sheet_read(reader *r, span csv, sheet *s);

/* The place where the cell after this one starts. */
const char *sheet_after_cell(const data_value *cell);
/* The place where the next row starts, be it empty or not. */
const char *sheet_after_row(const sheet *s, const sheet_row *row);

/* The row and column, from 1 and as a spreadsheet counts, of a place within the sheet's text. */
void sheet_locate(const sheet *s, const char *place, int *row, int *column);

#endif
