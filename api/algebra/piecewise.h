/* Straight lines through points. */
#ifndef API_PIECEWISE_H
#define API_PIECEWISE_H

#include "algebra/sum.h"

typedef LIST(ball) ball_list;

/* Replaces u by the value of the lines there, which is undefined outside the points. `place` is the
 * whole call. */
void sum_piecewise(draft *d, sum *u, const ball_list *xs, const ball_list *ys, span place);

#endif
