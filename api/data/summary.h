/* Rows and columns that only sum up the others. */
#ifndef API_SUMMARY_H
#define API_SUMMARY_H

#include "data/value.h"

/* Moves the rows of totals that add up to the end, and returns how many others there are. Marks
 * those of the others that look like summaries. */
int summaries_sort_out(reader *r, data_value *rows, int count);

/* Stops counting the last columns of these rows, if they are named as the total or, in a table, the
 * mean of the others and are it. Marks the rows if others look like summaries. */
void summary_columns_sort_out(data_value *rows, int count, bool is_table);

/* The same for the members of a JSON object, which may be rows or cells. `above` is the row before
 * it, if that has the same keys, or else null. */
void summary_members_sort_out(reader *r, data_value *object, data_value *items,
                              const data_value *above);

/* Whether the item at this position may only sum up the others. */
bool is_doubtful_item(const data_value *collection, int position);

#endif
