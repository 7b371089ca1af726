/* Tangent planes on a column's convex side. */
#ifndef RATIOD_LIFTED_TANGENTS_H
#define RATIOD_LIFTED_TANGENTS_H

#include "bound/lifted/relaxation.h"

/* The value to which a tangent can hold column j at the point. */
double tangent_value(const graph *g, int j, const double *point);
/* Adds a tangent of column j that cuts off the point, in place of one that the multipliers do not
 * use. False if the column takes none or has that one already. */
bool add_tangent(relaxation *r, int j, const double *point, const double *multipliers);
/* Adds each side of a polyline's convex hull that cuts off the point. False if there is none. */
bool add_hull_sides(relaxation *r, const double *point, const double *multipliers);
/* The tangent at a point of the root box, and for a function those that outline it. */
void add_first_tangents(relaxation *r, int j, const double *point);

#endif
