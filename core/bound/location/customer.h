/* Reading one term of an objective as a customer's gain. */
#ifndef RATIOD_LOCATION_CUSTOMER_H
#define RATIOD_LOCATION_CUSTOMER_H

#include "bound/location/gains.h"

/* The term is at least constant - gain(scale * the sum of |load.value[k]| * z[k]). Each z is 0 at
 * the end of its variable where curve.direction * load is least. */
typedef struct {
    const affine *load;
    double constant, weight, scale;
    bool curved;
    gain_curve curve;
    interval range; /* of the gain */
} customer;

/* Each is false if the term is not of that kind, or a variable in it takes more than two values. */
bool customer_from_ratio(const model *m, const ratio *r, customer *c);
bool customer_from_definition(const model *m, int j, double coefficient, customer *c);

/* The site that the customer makes of the k-th variable of its load. */
site customer_site(const model *m, const customer *c, int k);

#endif
