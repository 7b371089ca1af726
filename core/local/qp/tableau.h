/* The state of the active-set method.
 *
 * The unknowns are the variables and the rows' activities. Of these, n are independent ("columns")
 * and the rest depend on them linearly. The gradient and Hessian are kept in terms of the columns,
 * so between pivots the problem is a box QP with a ratio test. */
#ifndef RATIOD_LOCAL_QP_TABLEAU_H
#define RATIOD_LOCAL_QP_TABLEAU_H

#include "local/qp/qp.h"

#define LEAST_PIVOT 1e-11

struct tableau {
    int n, m;
    bool curved;  /* the gradient and Hessian are in use */
    bool meeting; /* the first phase, in which rows may be missed */
    effort *spent;
    int *column, *dependent; /* which unknown each is; a row's number is n + its own */
    double *value, *lower, *upper, *tolerance, *scale; /* by unknown */
    double *matrix;                                    /* each dependent in terms of the columns */
    double *gradient, *hessian, *phase_cost;
    double noise; /* in the gradient */
    int factored; /* how many columns are in the factor */
    int *order;   /* which they are, and one more while it is tried */
    bool *in_factor, *flat;
    double *factor;    /* of the Hessian in those columns */
    double *direction; /* along order */
    double *rate;      /* of each dependent */
    int stalls;        /* moves of no length in a row */
    uint64_t seed;
};

/* +1 above the upper bound, -1 below the lower, and 0 within tolerance of both. */
static inline int tableau_miss(const tableau *table, int id) {
    double tolerance = table->tolerance[id];
    return (table->value[id] > table->upper[id] + tolerance) -
           (table->value[id] < table->lower[id] - tolerance);
}

static inline bool tableau_has_room(const tableau *table, int c, bool rising) {
    int id = table->column[c];
    return rising ? table->value[id] < table->upper[id] : table->value[id] > table->lower[id];
}

static inline bool tableau_is_inside(const tableau *table, int id) {
    return table->value[id] > table->lower[id] && table->value[id] < table->upper[id];
}

/* Writes column c's row of the factor, and returns the curvature left in that column. */
double tableau_try_column(tableau *table, int c);
/* Keeps the column just tried. */
void tableau_keep_column(tableau *table, double curvature);

/* Dependent r and column c change places. */
void tableau_pivot(tableau *table, int r, int c);
/* Moves the first columns of order along direction. True if no bound cut the length short. */
bool tableau_move(tableau *table, int count, double length);
/* The column with the steepest fall in cost, or -1. Chance breaks a cycle of empty moves. */
int tableau_price(tableau *table, const double *cost, double noise);
bool tableau_may_continue(const tableau *table, int moves);

#endif
