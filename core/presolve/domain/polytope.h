/* Proven ranges over linear rows, by LP. A function that returns bool fails only for memory. */
#ifndef RATIOD_POLYTOPE_H
#define RATIOD_POLYTOPE_H

#include "presolve/domain/box.h"

/* The rows within the box, with no objective yet. Null if out of memory. */
lp *polytope_create(int n, const linear_row *rows, int row_count, const box *b, interrupt stop);
/* Likewise for the model's rows, scaled by their entries and not by the box. */
lp *polytope_create_balanced(const model *m, const box *b, interrupt stop);

/* Over a finite box. Its ends cross if the polytope is proven empty. */
interval polytope_range(lp *program, const affine *f);

/* Gives the box finite ends where the rows imply them. */
bool polytope_close(int n, const linear_row *rows, int row_count, box *b, interrupt stop);
/* Narrows a finite box to the model's rows. */
bool polytope_tighten(const model *m, box *b, interrupt stop);

#endif
