/* The constraints and bounds that a solution rests on. */
#ifndef API_WRITE_BINDING_H
#define API_WRITE_BINDING_H

#include "write/rates.h"

/* Both take the solution's extended point. */
void put_binding(json_t **reply, const api_request *request, const double *x, const double *duals);
void put_binding_bounds(json_t **reply, const api_request *request, const double *x,
                        const double *costs);

#endif
