/* When two sides of a filter are equal, and which comes first. */
#ifndef API_EQUALITY_H
#define API_EQUALITY_H

#include "base/fold.h"
#include "text/scope.h"

/* NAN if it is only text. */
double element_number(reader *r, const element *e);

/* Bytes that equal elements share, though not only they. */
span element_likeness(reader *r, const element *e, fold_buffer *buffer);
/* Fails if one is the number of a row, and the other may be meant for its id; or if one is a date,
 * and the other may be one without its quotes. */
void check_comparable(reader *r, const element *a, const element *b);
bool elements_equal(draft *d, const element *a, const element *b);
/* Negative, zero or positive. Fails at `place` if they have no order. */
int elements_order(reader *r, const element *a, const element *b, span place);

/* For two texts that were taken for one value, so that they do not name two variables. */
void note_spellings(draft *d, span a, span b);

/* Whether it is a date as ISO 8601 writes it: 2024-01, 2024-01-31, 2024-W05, or with a time. */
bool is_iso_date(span text);
/* Of two such dates, as far as the shorter goes. */
int dates_order(span a, span b);

/* Fails if finding a row by this key depends on how the table was meant. */
void check_row_key(reader *r, const data_value *table, span name, const element *key);

#endif
