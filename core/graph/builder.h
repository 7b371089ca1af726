/* Adding columns and rows to a graph. Equal columns are made once and shared. Running out of
 * memory marks the graph's arena as failed, and later calls then do no harm. */
#ifndef RATIOD_GRAPH_BUILDER_H
#define RATIOD_GRAPH_BUILDER_H

#include "graph/graph.h"
#include "hash_index.h"

typedef struct {
    int column;
    double weight;
} weighted;

/* A linear sum of columns, which is within `slack` of the function it stands for. Zero-initialise;
 * each function that takes one in leaves it empty and freed. */
typedef struct {
    int count, room;
    weighted *terms;
    double constant, slack;
} expression;

typedef enum {
    GRAPH_FOR_PLANES,
    /* A bound that expands each column about a point gains nothing from multiplying out, from
     * eigenvectors, from new quotients or from adding up a column's weights, and loses digits. */
    GRAPH_AS_WRITTEN,
    /* A convex solver gains from neither of the first two, and needs abs as a maximum. */
    GRAPH_FOR_CONVEXITY
} graph_purpose;

typedef struct {
    graph *graph;
    graph_purpose purpose;
    interrupt stop; /* which fails the graph's arena too */
    int column_room, row_room, convex_room;
    int *marks, mark_room;
    hash_index shared;     /* the columns that equal ones would repeat */
    weighted *coordinates; /* what each of the model's is, once it has been lifted */
} builder;

/* Starts with the model's variables and rows. */
void builder_init(builder *b, graph *g);
void builder_free(builder *b);

void expression_add(builder *b, expression *e, int column, double weight);
void expression_add_constant(expression *e, double value);
/* For an f over the model's coordinates. */
void expression_add_affine(builder *b, expression *e, const affine *f, double weight);
/* Adds weight times the function that a defining row stands for. */
void expression_add_defining_row(builder *b, expression *e, int row, double weight);
/* The expression as an affine function with room for one more entry. Its slack is left in place,
 * and grows by what adding up a column's weights may lose. */
affine expression_take(builder *b, expression *e);

/* A column of which the expression is a multiple. */
weighted builder_operand(builder *b, expression *e);
/* A square, product, quotient or reciprocal. */
int builder_term(builder *b, column_kind kind, int first, int second);
/* A function, a perspective or a cone. */
int builder_shaped(builder *b, column_kind kind, int first, int second, curve shape);
int builder_function(builder *b, unary f, expression *argument);
int builder_maximum(builder *b, expression *arguments, int count);
/* A hat that is kept, although nothing pulls on it. The knots must last as long as the graph. */
int builder_hat(builder *b, int u, const double *knot);
/* A column for the graph's newest remainder. */
int builder_remainder(builder *b);
/* A column that stands for some function with that range, and that a relaxation leaves free. */
int builder_free_column(builder *b, interval range);
/* A column for a convex part that is never negative. */
int builder_convex(builder *b, const quadratic *form);
/* A zero for each column, to be left so; null if out of memory. */
int *builder_marks(builder *b);
/* The columns that a quadratic uses, in order, and how many they are. */
int builder_support(builder *b, const quadratic *f, int **columns);
/* The square root of such a column. */
int builder_norm(builder *b, int convex);
/* Whether the product of two variables is a column already. */
bool builder_has_product(const builder *b, int first, int second);
/* Meets a column's root range with a proven one. */
void builder_limit(builder *b, int j, interval range);
/* Adds a row, which pulls on its columns. */
void builder_constrain(builder *b, expression *e, double lower, double upper);
/* Adds the row e = 0, which every true point meets, and so pulls on nothing. Its columns must be in
 * use without it. */
void builder_imply(builder *b, expression *e);
void builder_set_objective(builder *b, expression *e);

#endif
