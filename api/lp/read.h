/* The CPLEX LP format with its quadratic parts, as solvers and modelling tools write it.
 *
 * GLPK's reader is not used: it has no quadratic parts, reads only from files, and reports faults
 * by printing. The same goes for MPS. */
#ifndef API_LP_READ_H
#define API_LP_READ_H

#include "draft/draft.h"

/* `plain_names` is for text that may not be LP at all: see lp_lexer. A variable's `bounded` tells
 * whether the file gave its lower bound. */
void read_lp(draft *d, bool plain_names);

#endif
