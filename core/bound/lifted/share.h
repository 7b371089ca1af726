/* Tightening a node's columns, with any idle threads. */
#ifndef RATIOD_LIFTED_SHARE_H
#define RATIOD_LIFTED_SHARE_H

#include "bound/lifted/workspace.h"

typedef void (*column_task)(lifted_workspace *w, int j, int end);

/* Runs the task on both ends (0 for the lower) of each column whose blame is above `least`, in this
 * workspace or another's that has the same box, blame and cutoff, and gathers what they narrow. In
 * order, added columns come first, so that each profits from those it is made of. */
node_verdict share_columns(lifted_workspace *w, double least, bool in_order, column_task task);

#endif
