/* The part of a definite matrix that can go into squares of single variables. */
#ifndef RATIOD_LIFTED_DIAGONAL_H
#define RATIOD_LIFTED_DIAGONAL_H

#include "graph/builder.h"

/* By variable, a guess: whether a row ties it to one binary. Null if out of memory. */
const bool *find_switched(const model *m, arena *memory);
/* If binaries switch off the variables of f's entries, and these are definite, adds as much of
 * their diagonal to the expression as leaves them so. Returns the rest of f. */
quadratic lift_switched_diagonal(builder *b, expression *e, const quadratic *f,
                                 const bool *switched, const interrupt *stop);

#endif
