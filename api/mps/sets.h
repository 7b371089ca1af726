/* The special ordered sets of an MPS file. */
#ifndef API_MPS_SETS_H
#define API_MPS_SETS_H

#include "algebra/ordered_set.h"
#include "mps/lines.h"

typedef LIST(ordered_set) set_list;

/* `type` is S1 or S2, and the name may be NOWHERE. */
void mps_open_set(reader *r, set_list *sets, span type, span name, span place);
/* To the last set. With NAN for a weight, it goes by its place. */
void mps_add_member(reader *r, set_list *sets, int column, double weight);
/* A line of the SOS section. */
void mps_read_set_line(draft *d, set_list *sets, const mps_line *line);

#endif
