/* Solves a box's semidefinite program approximately. Nothing that it gives is proven. */
#ifndef RATIOD_SEMIDEFINITE_ADMM_H
#define RATIOD_SEMIDEFINITE_ADMM_H

#include "bound/semidefinite/relaxation.h"
#include "bound/semidefinite/triangles.h"
#include "linalg/anderson.h"
#include "linalg/projection.h"
#include "support/interrupt.h"

/* In the program's z and rows. */
typedef struct {
    double *moments;  /* X */
    double *products; /* the multipliers of the rows' products, as a symmetric matrix */
    double *weights;  /* those of X's corner, and then of the equations */
    triangle_pool cuts;
    double penalty; /* 0 if none is known */
    double value;   /* the objective at X, less what X's misses gain at these prices */
    double doubt;   /* what those misses might be worth */
} moment_solution;

typedef struct {
    const moment_program *p;
    interrupt stop;
    int order, rows, folded, equations, cells;
    double *basis;      /* z = basis * the coordinates in which the rows' columns are orthonormal */
    double *dual_basis; /* the inverse of its transpose */
    double *g;          /* the folded rows, in those */
    double *cost;
    double *forms, *sides, *mixing; /* orthonormal equations, and the factor that made them so */
    int free_count, *free_cells;    /* the products that are equations */
    double penalty;
    triangle_pool *cuts;
    /* The cells, and then the equations' scaled multipliers; and the step from there. */
    double *state, *next;
    double *shifted, *reflection; /* cells: the state with the cuts, and its mirror image */
    double *x, *square, *tall, *wide, *line, *small, *values;
    projector cone;
    anderson mixer;
    int64_t work;
} admm;

bool moment_solution_init(moment_solution *s, const moment_program *p, arena *memory);
bool admm_init(admm *a, const moment_program *p, interrupt stop, arena *memory);
/* After the program has entered a box. False if its numbers cannot be used, or if interrupted. */
bool admm_enter(admm *a);
/* After it has been given an objective. */
void admm_start(admm *a, moment_solution *from);
/* False if it breaks down, or if interrupted. */
bool admm_run(admm *a, int steps, moment_solution *result);

#endif
