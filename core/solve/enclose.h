/* Making a subproblem's region as small as can be proven, and finite if possible. */
#ifndef RATIOD_ENCLOSE_H
#define RATIOD_ENCLOSE_H

#include "solve/solver.h"

/* By the constraints, and by the best value so far. */
void subproblem_narrow(solver *s, subproblem *p);
/* Where the region is still loose, also by the values that short searches find. */
void subproblem_enclose(solver *s, subproblem *p);

/* A short search for points, which keeps that share of a denominator's size from each pole. */
void subproblem_explore(solver *s, subproblem *p, const box *b, double margin, int64_t budget);
/* One that ends at its first point. */
void subproblem_seek_point(solver *s, subproblem *p, const box *b, int64_t budget);

/* By intervals over the region; INFINITY if that is empty. */
double subproblem_bound(const subproblem *p);

#endif
