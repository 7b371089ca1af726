/* A point of a convex program with its multipliers, and Newton's equations there. */
#ifndef RATIOD_CONVEX_NEWTON_H
#define RATIOD_CONVEX_NEWTON_H

#include "convex/program.h"
#include "linalg/ldl.h"

/* Each row has a slack, which it should equal, and which follows the variables in a point. */
typedef struct {
    convex_program *p;
    int order; /* variables and slacks */
    ldl *factor;
    double *point, *y;
    double weights[MOST_OUTPUTS]; /* of the outputs, in the objective */
    /* Set by newton_evaluate. */
    double *activity; /* by row, and then by output */
    /* Set by newton_weigh: the slopes of the objective less y times (rows - slacks). */
    double *slope, *term_weight;
    double scale;          /* a usual change in the objective for one variable */
    double regularisation; /* in those units and the variables' sizes */
    double *stiffness;     /* by variable and slack: what is added to the Hessian */
    double *diagonal, *coordinates, *side, *residual;
    int64_t work;
} newton;

/* It lasts as long as the program. False if out of memory, or if a step would take more work. */
bool newton_init(newton *s, convex_program *p, double most_work, workforce crew);
/* False if some value is not finite. */
bool newton_evaluate(newton *s);
void newton_weigh(newton *s);
/* With the present stiffness. False if that fails or it is interrupted. */
bool newton_factor(newton *s);
/* The step that meets the rows, and whose change in the slopes and the stiffness is `force`. `dy`
 * gets the change in the multipliers. */
void newton_solve(newton *s, const double *force, int refinements, double *step, double *dy);

static inline double output_value(const newton *s, int output) {
    return s->activity[s->p->row_count + output];
}

static inline double row_miss(const newton *s, int i) {
    return s->activity[i] - s->point[s->p->n + i];
}

#endif
