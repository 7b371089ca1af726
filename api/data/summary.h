/* Rows and columns that only sum up the others. */
#ifndef API_SUMMARY_H
#define API_SUMMARY_H

#include "data/value.h"

/* Moves the rows of totals that add up to the end, and returns how many others there are. Marks
 * those of the others that look like summaries. */
int summaries_sort_out(reader *r, data_value *rows, int count);

/* Stops counting the last column of these rows, if it is named as their total or mean and is it. */
void summary_column_leave_out(data_value *rows, int count);

/* Leaves out or marks the last item of a JSON object, as if it were a row. */
void summary_member_sort_out(reader *r, data_value *object, data_value *items);

#endif
