/* The BOUNDS section of an MPS file, and the fields that it shares with the others. */
#ifndef API_MPS_BOUNDS_H
#define API_MPS_BOUNDS_H

#include "draft/draft.h"
#include "mps/lines.h"

/* May be infinite. */
double mps_number(reader *r, span text);
/* For a term: the column must be known, and now counts as used. */
int mps_known_column(draft *d, span name);
/* Keeps a section's first set name in `set`, and refuses another. */
void mps_expect_one_set(reader *r, span *set, span name);

void mps_read_bound(draft *d, span *set, const mps_line *line);
/* Gives the columns the bounds that the format implies, once all are read. */
void mps_settle_bounds(draft *d);

#endif
