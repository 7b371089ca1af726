/* Whether a point meets a problem as it is stated, and how good it is. */
#ifndef RATIOD_VERDICT_H
#define RATIOD_VERDICT_H

#include "ratiod.h"
#include "support/numeric.h"

typedef enum {
    POINT_INFEASIBLE,
    POINT_UNDEFINED, /* some expression has no value there, and the other constraints are met */
    POINT_IN_DOUBT,  /* it cannot be returned, and yet may not be discarded */
    POINT_FEASIBLE
} point_verdict;

typedef struct {
    point_verdict verdict;
    double value;    /* the stated objective, minimised; INFINITY unless the point is feasible */
    double rounding; /* what doubles can do to the objective's terms there */
    bool leans_on_tolerance; /* it misses a constraint by more than rounding explains */
    bool underflows;         /* a function there is too small to hold, and counts as zero */
} judgement;

#define REFUSED ((judgement){.verdict = POINT_INFEASIBLE, .value = HUGE_VAL})

/* How far a value is outside its sides; negative if it is inside. */
static inline double excess_over(double value, double lower, double upper) {
    return greater(lower - value, value - upper);
}

/* The point has only the problem's variables. It is in doubt if memory runs out. */
judgement judge_on_problem(const ratiod_problem *problem, const double *stated);

/* How far any point away from a pole may miss that side. The sizes are from coordinate_sizes. */
double side_tolerance(const ratiod_constraint *constraint, double side, const double *sizes);

#endif
