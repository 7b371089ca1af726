/* A quadratic objective as a graph: a vertex for each variable, and an edge for each product.
 *
 * One more vertex, the hub, stands for the number 1. Edge j, for each j below n, is the spoke that
 * joins it to variable j.
 */
#ifndef RATIOD_CYCLE_PRODUCTS_H
#define RATIOD_CYCLE_PRODUCTS_H

#include "model/model.h"

typedef struct {
    int first, second;
    double weight; /* of the product; for a spoke, of the variable */
} product_edge;

typedef struct {
    int vertex, edge;
} product_arc;

typedef struct {
    /* Its coefficient, and the most by which rounding has changed that and the variable's slope. */
    double square, square_blur, slope_blur;
    bool in_rows;
    bool two_valued; /* some optimum has it at an end of its range */
} product_vertex;

typedef struct {
    arena memory;
    const model *m;
    int n, edge_count;
    product_edge *edges;
    product_vertex *vertices;
    int *first_arc; /* by vertex, the hub too, and one more; a variable's first arc is its spoke */
    product_arc *arcs;
    double constant, size; /* the size is that of all terms, anywhere in the box */
    int terms;
} product_graph;

/* The objective is a quadratic in variables of which many are two-valued, and there are no
 * constraints but linear rows. */
bool product_graph_suits(const model *m);
/* For such a model. False if out of memory. Free its memory either way. */
bool product_graph_build(product_graph *g, const model *m);

#endif
