/* Minimising over a convex form, with a proven bound. */
#ifndef RATIOD_CONVEX_MINIMISE_H
#define RATIOD_CONVEX_MINIMISE_H

#include "convex/certificate.h"
#include "convex/ladder.h"

typedef struct {
    convex_program program;
    interior_point ip;
    ladder earlier;
    certificate *proofs;
    const double *lower, *upper; /* the box that bounds are proven over */
    interrupt stop;
    bool started, is_wary;
    int steps;
    double level;
    /* The best point on the way that met the rows, in the model's variables. Steps towards a ratio
     * of 0/0 pass the optimum, and end in rounding. */
    double *passed, passed_value, widest_unit;
} convex_solver;

typedef struct {
    double rel_gap;   /* about the least that will be asked for */
    double most_work; /* of one step */
    workforce crew;
} convex_limits;

/* The certificate is of the form, and may serve several solvers in turn. The box is of the model's
 * variables, and may be null. False if nothing is free to move, if a step would take too much work,
 * or if memory runs out. Free it either way. */
bool convex_solver_open(convex_solver *solver, certificate *proofs, const double *lower,
                        const double *upper, convex_limits limits);
void convex_solver_free(convex_solver *solver);

typedef struct {
    /* Either the form's one ratio and its constant, whose denominator is at least `floor` >= 0; or
     * a weighted sum of the outputs. */
    bool is_ratio;
    double floor, weights[MOST_OUTPUTS];
    double abs_gap, rel_gap;
    double cutoff;    /* it may stop at a bound above this */
    double rough_gap; /* it converges at this relative gap, but leaves the way open to the others */
    bool is_one_of_many; /* of weighted sums, which start from one another's points */
    bool proves_once;    /* it stops on converging, whatever that proves */
} convex_aim;

typedef struct {
    bool converged;
    double value, bound; /* the first is the interior point's, and unchecked */
} convex_answer;

/* From the start. */
convex_answer convex_minimise(convex_solver *solver, const convex_aim *aim);
/* Goes on with the same aim, or the same to a smaller gap. */
convex_answer convex_continue(convex_solver *solver, const convex_aim *aim);

/* Whether it has reached the gap or the cutoff. */
bool convex_is_closed(const convex_aim *aim, convex_answer answer);

/* The levels t at which numerator - t * denominator is convex. */
interval convex_levels(const convex_program *p);

#endif
