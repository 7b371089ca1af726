/* From rows as they were written to a table. */
#ifndef API_ROWS_H
#define API_ROWS_H

#include "data/value.h"

/* Keyed by the text columns at the left, as few as tell the rows apart, or else numbered. With
 * `is_named`, the first column is text whatever it holds. */
data_value table_of_rows(reader *r, data_value written, bool is_named);

/* A table that is only the doubt whether its first row is a header. `headed` may be empty. */
data_value table_with_doubtful_header(reader *r, data_value headed, data_value unheaded, span cell);

#endif
