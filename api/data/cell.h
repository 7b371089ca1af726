/* Numbers as a spreadsheet shows them: 4.5%, 0,25, 1 234,50 €, (12), TRUE. */
#ifndef API_CELL_H
#define API_CELL_H

#include "base/span.h"

typedef enum {
    CELL_TEXT,
    CELL_NUMBER,
    CELL_AMBIGUOUS /* 1,000 or 1.000, where the habits do not tell which is meant */
} cell_kind;

/* What a table's numbers show of how it was written. Only a number that can be read in one way adds
 * to them. */
typedef struct {
    bool decimal_point, decimal_comma;
    bool grouping_point, grouping_comma;
    bool semicolons; /* or tabs, between cells, as where the decimal mark is a comma */
    bool were_asked; /* a cell has depended on these, and a later one may change them */
} number_habits;

/* The text is trimmed. */
cell_kind cell_read(span text, number_habits *habits, double *value);

#endif
