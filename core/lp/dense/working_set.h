/* The kernel's compact copy of the program's rows, over the columns that are worth pricing. */
#ifndef RATIOD_LP_DENSE_WORKING_SET_H
#define RATIOD_LP_DENSE_WORKING_SET_H

#include "lp/dense/state.h"

/* Those that give a bool give false if out of memory. */

/* Brings a column in, in the last slot, leaving its place to be loaded. */
bool kernel_admit_column(kernel *k, int column);
/* Drops the columns that have not moved for some solves. Gives whether any slot changed. */
bool kernel_evict_idle_columns(kernel *k);
/* Copies the rows that were edited, and lays out the heads. */
bool kernel_copy_rows(kernel *k);
/* Follows the bounds and states of the columns outside. */
void kernel_update_resting_columns(kernel *k);

#endif
