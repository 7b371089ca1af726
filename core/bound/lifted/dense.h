/* Large quadratics as matrices over the graph's dense variables, and their split into a few
 * squares and a remainder. */
#ifndef RATIOD_LIFTED_DENSE_H
#define RATIOD_LIFTED_DENSE_H

#include "graph/builder.h"

typedef struct {
    double *matrix; /* symmetric */
    double *linear, constant;
    double error; /* its distance from the function it stands for, anywhere in the box */
    double size;  /* of its terms there */
} dense_quadratic;

/* Each fails by marking the graph's arena, and does nothing once that is marked. */

dense_quadratic dense_zero(graph *g);
/* `place` gives each dense variable's position. Other variables may appear in f's linear part only,
 * and are left out. */
dense_quadratic dense_expand(graph *g, const quadratic *source, const int *place);
void dense_quadratic_add(const graph *g, dense_quadratic *sum, const dense_quadratic *term,
                         double weight);

/* Whether one direction carries most of its curvature. */
bool dense_has_dominant_direction(graph *g, const dense_quadratic *q);
/* Adds weight * q to the expression. The matrix becomes a remainder's. The axis starts null, and
 * is kept between calls. */
void dense_lift(builder *b, expression *e, dense_quadratic *q, const double **axis, double weight);

#endif
