/* What working precision can tell about a point, before the judge is asked. Points are completed.
 */
#ifndef RATIOD_APPRAISAL_H
#define RATIOD_APPRAISAL_H

#include "model/model.h"

typedef struct {
    double value;
    /* Of its terms, near the point. It scales with the objective, and is not zero where they are.
     */
    double size;
    double error; /* a generous guess at what rounding may have done to the value */
} appraisal;

appraisal appraise_objective(const model *m, const double *x);

/* A definition has no value at x, or rounding cannot tell a denominator there from zero. */
bool is_undefined_at(const model *m, const double *x);

#endif
