/* Several piecewise linear functions of one argument, such as a plant's cost and its output. */
#ifndef RATIOD_GRAPH_JOINT_HULL_H
#define RATIOD_GRAPH_JOINT_HULL_H

#include "graph/builder.h"

/* Ties them to each other, if one is a polyline's column. The objective and the constraints must
 * be in the graph. */
void add_joint_hulls(builder *b);

#endif
