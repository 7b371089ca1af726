/* A sum of quadratic ratios under quadratic constraints, multiplied out.
 *
 * Let z be 1, the variables, and a slack for the value of each quadratic inequality. A row is a
 * vector g that says g.z >= 0 or g.z = 0, and a form is a symmetric matrix M that stands for z'Mz.
 * The outputs are the objective's polynomial, and then each numerator and its denominator.
 */
#ifndef RATIOD_SEMIDEFINITE_LIFTING_H
#define RATIOD_SEMIDEFINITE_LIFTING_H

#include "model/model.h"
#include "support/interrupt.h"

/* A blur is the most by which rounding has changed the value, anywhere in the box. */
typedef struct {
    double *matrix;
    double blur;
} dense_form;

typedef struct {
    double *vector;
    double blur;
    bool is_equation;
} lifted_row;

typedef struct {
    arena memory;
    const model *m;
    interrupt stop;
    int order; /* of z */
    int output_count, equation_count, row_count;
    dense_form *outputs;
    dense_form *equations; /* each is zero at every feasible point */
    lifted_row *rows;
    int *slack_constraints;
} lifting;

static inline int numerator_output(int i) {
    return 1 + 2 * i;
}

static inline int denominator_output(int i) {
    return 2 + 2 * i;
}

static inline bool is_denominator_output(int k) {
    return k > 0 && k % 2 == 0;
}

static inline double ratio_of_outputs(const double *y, int i) {
    return y[numerator_output(i)] / y[denominator_output(i)];
}

/* Of z; or 0 if the model has definitions, a ratio in a constraint, or a denominator that is not
 * known to stay above zero. */
int lifting_order(const model *m);
/* For a model that has one. False if out of memory or interrupted. Free its memory either way. */
bool lifting_build(lifting *l, const model *m, interrupt stop);

#endif
