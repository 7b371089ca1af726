/* Which columns' ranges the relaxation's error depends on, and where to split them. */
#ifndef RATIOD_LIFTED_BLAME_H
#define RATIOD_LIFTED_BLAME_H

#include "bound/lifted/workspace.h"

/* Passes slopes on from each column to the added columns that it is made of, by the chain rule. */
void chain_slopes(const graph *g, const double *x, double *slope);

/* The most by which the planes of a column with operands can miss it. */
double worst_miss(const lifted_workspace *w, int j);
/* Roughly what column j's miss at the LP's point takes from the bound. */
double column_error(const lifted_workspace *w, int j, double gap);
/* Fills `blame`. Errors that more tangents would mend count only if asked for. */
void blame_operands(lifted_workspace *w, double gap, bool convex_sides_too);

bool is_splittable(const lifted_workspace *w, int j);
/* Of its span; zero if it cannot be split. */
double share_left(const lifted_workspace *w, int j);
double split_point(const lifted_workspace *w, int j);
/* For a box whose LP is unbounded; -1 if no column without an end can be split. */
int choose_unlimited(const lifted_workspace *w);

#endif
