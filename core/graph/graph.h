/* The model as a graph of shared nodes, from which every general bound is made.
 *
 * A node is called a column, as that is what it is in a relaxation. The first n are the variables,
 * and each later one is a simple function of earlier ones. Sums stay whole, as linear rows over the
 * columns. Each column has its range, its curvature, and the way the model is monotone in it. */
#ifndef RATIOD_GRAPH_H
#define RATIOD_GRAPH_H

#include "graph/curve.h"
#include "model/model.h"
#include "support/interrupt.h"

typedef enum {
    COLUMN_VARIABLE,
    COLUMN_LINEAR,      /* defined by the row numbered a, in which it comes last, times -1 */
    COLUMN_MAXIMUM,     /* the greatest of what b such rows define, from the one numbered a */
    COLUMN_SQUARE,      /* a * a */
    COLUMN_PRODUCT,     /* a * b */
    COLUMN_QUOTIENT,    /* a / b */
    COLUMN_RECIPROCAL,  /* 1 / b; b is positive unless the graph is as written */
    COLUMN_FUNCTION,    /* shape(a) */
    COLUMN_PERSPECTIVE, /* b * shape(a), where a is a quotient over b, and b is positive */
    COLUMN_HAT,         /* of a: 1 at knot[0], and falls in a line to 0 at knot[-1] and knot[1] */
    COLUMN_CONE,        /* (shape.slope * a + shape.offset)^2 / b, where 0 / 0 is 0 */
    COLUMN_REMAINDER,   /* the remainder numbered a */
    COLUMN_CONVEX,      /* the convex part numbered a */
    COLUMN_NORM         /* its square root */
} column_kind;

/* The ways in which a relaxed point can gain by giving a column a false value. */
enum { PULL_DOWN = 1, PULL_UP = 2, PULL_BOTH = 3 };

/* What a function is, as flags. */
enum { CONVEX = 1, CONCAVE = 2, AFFINE = 3 };

/* The pull on an operand with which a column rises (1), falls (-1) or may do either (0). */
static inline int pull_through(int pull, int direction) {
    return direction > 0 || pull == 0            ? pull
           : direction == 0 || pull == PULL_BOTH ? PULL_BOTH
                                                 : PULL_BOTH - pull;
}

/* The pull on a sum that is held between those sides. */
static inline int pull_of_sides(interval sides) {
    return (sides.upper < HUGE_VAL ? PULL_DOWN : 0) | (sides.lower > -HUGE_VAL ? PULL_UP : 0);
}

/* A binary that pins a column's operand whenever it takes the value `off`. */
typedef struct {
    bool exists;
    int off, binary;
    interval operand, value; /* their ranges then */
} column_switch;

typedef struct {
    column_kind kind;
    int a, b;
    curve shape;
    const double *knot;
    int curvature; /* in its operands, over the root box: 1 if convex, -1 if concave, or else 0 */
    int convexity; /* in the variables */
    int pull, covered;   /* `covered` are the pulls that other columns answer for */
    int twin;            /* 1 + another column with the same value, or 0 */
    double hole;         /* its size is at least this */
    bool nonzero;        /* at every feasible point */
    bool breaks_at_zero; /* a function of it has a pole, a kink or an inflection there */
    double span;         /* its width at the root, or a stand-in if that is vast */
    column_switch toggle;
} column;

/* Whether a and b are columns; they are equal if there is only one operand. */
static inline bool column_has_operands(const column *c) {
    return c->kind >= COLUMN_SQUARE && c->kind <= COLUMN_CONE;
}

static inline bool column_has_shape(const column *c) {
    return c->kind == COLUMN_FUNCTION || c->kind == COLUMN_PERSPECTIVE;
}

static inline bool column_is_polyline(const column *c) {
    return c->kind == COLUMN_FUNCTION && c->shape.pieces;
}

/* How many rows define it. */
static inline int column_row_count(const column *c) {
    return c->kind == COLUMN_LINEAR ? 1 : c->kind == COLUMN_MAXIMUM ? c->b : 0;
}

/* Whether it matters that a column is this far below its defined value, or above if negative. */
static inline bool column_miss_matters(const column *c, double miss) {
    return (c->pull & (miss > 0 ? PULL_DOWN : PULL_UP)) != 0;
}

/* x'Ex over the graph's dense variables: what is left of a large quadratic once its dominant
 * directions have columns of their own. */
typedef struct {
    const double *matrix;
    double size; /* of its terms, anywhere in the box */
} remainder_form;

/* A quadratic in affine columns that is never negative, anywhere. */
typedef struct {
    quadratic form;
    int count;
    const int *columns; /* that it uses, in order */
} convex_part;

typedef struct {
    arena memory;
    const model *m;
    int width;
    column *columns;
    double *lower, *upper;
    bool *integer;
    bool *defines;     /* by row: whether it defines a column */
    bool needs_ranges; /* some column is pulled to a side where only narrower ranges help */
    int row_count;     /* the model's rows come first; these may have constants */
    linear_row *rows;
    affine objective;      /* no more than the model's, anywhere in the box */
    double objective_span; /* a small change in it, for when nothing else gives a scale */
    /* If the objective is a variable that one nonlinear row sets: that row, or else -1; and the
     * multiple of its other terms that the objective then follows. */
    int objective_row;
    double objective_rate;

    int reverse_convex_count, *reverse_convex_rows; /* rows that keep points outside a ball */

    int dense_count;
    const int *dense_variables;
    const int *dense_places; /* by variable, as dense_place gives; null if none is dense */
    int remainder_count;
    remainder_form *remainders;
    int convex_count;
    convex_part *convex_parts;
} graph;

/* Drops the columns that nothing uses, and describes the others. False if out of memory. */
bool graph_finish(graph *g);
void graph_free(graph *g);

static inline interval root_range(const graph *g, int j) {
    return (interval){g->lower[j], g->upper[j]};
}

static inline double root_reach(const graph *g, int j) {
    return interval_size(root_range(g, j));
}

static inline bool column_is_binary(const graph *g, int j) {
    return j < g->m->n && g->m->integer[j] && g->lower[j] >= 0 && g->upper[j] <= 1;
}

/* A column's position among the dense variables, or -1. */
static inline int dense_place(const graph *g, int j) {
    return j < g->m->n ? g->dense_places[j] : -1;
}

/* A row's sides with its constant taken across. That can cancel, and so magnify its rounding. */
static inline interval sides_less_constant(const linear_row *row) {
    double constant = row->f.constant,
           slack = row->upper == 0 && (row->lower == 0 || isinf(row->lower))
                       ? 0
                       : 8 * DBL_EPSILON * fabs(constant);
    return (interval){row->lower - constant - slack, row->upper - constant + slack};
}

/* A row that defines a column, without that column's own entry. */
static inline affine defining_sum(const graph *g, int row) {
    affine sum = g->rows[row].f;
    sum.count--;
    return sum;
}

/* What column j is defined to be, given the earlier columns. */
double column_value(const graph *g, int j, const double *point);
/* The same over a box, with ends that cross if it is nowhere defined. The whole line for a column
 * without operands or rows. */
interval column_range(const graph *g, int j, const double *lower, const double *upper);

#endif
