/* A convex form within a box, as the interior-point method sees it. Fixed variables are left out.
 *
 * Its coordinates are n variables and then its terms. A row is linear in them, and convex on each
 * side that it has. The outputs follow the rows. Nothing here is proven. */
#ifndef RATIOD_CONVEX_PROGRAM_H
#define RATIOD_CONVEX_PROGRAM_H

#include "convex/term.h"
#include "linalg/partition.h"

typedef struct {
    affine linear, curved; /* in the variables, and in the terms by their coordinates */
    int run;               /* how many of the first variables are consecutive */
    int source;            /* the graph's row; or -1 - j if it holds column j to its term */
} program_row;

/* A norm is the least, over its variable s > 0, of (s + its squares / s) / 2. */
typedef struct {
    int variable, first_term, end_term;
} norm_terms;

typedef struct {
    arena memory;
    const convex_form *form;
    int n, term_count, row_count, norm_count;
    int *place;     /* by column: its variable, or -1 */
    double *fixed;  /* by column: its value if it is a variable with no place */
    int *convexity; /* by coordinate */
    term *terms;
    norm_terms *norms;
    int *norm_place; /* by column: 1 + its number among the norms, or 0 */
    program_row *rows;
    /* By variable and then by row. The size is a usual one for a change, and never zero. */
    double *lower, *upper, *size;
    /* Of the matrix of Newton's step: the rows' linear parts, their terms' gradients, the terms'
     * Hessians. */
    symmetric_pattern pattern;
    double *entries;
    int linear_entries;
} convex_program;

/* The box is of the model's variables, and may be null. Each norm in an output is lowered by that
 * share. False if out of memory or interrupted. Free it either way. */
bool convex_program_build(convex_program *p, const convex_form *form, const double *lower,
                          const double *upper, double norm_discount, workforce crew);
void convex_program_free(convex_program *p);
/* The model's variables at a point of the program. */
void convex_program_point(const convex_program *p, const double *z, double *x);

static inline bool row_is_equation(const convex_program *p, int i) {
    return p->lower[p->n + i] == p->upper[p->n + i];
}

double row_times(const program_row *row, const double *z);
/* target += weight * the row's linear part. */
void row_add(const program_row *row, double weight, double *target);

#endif
