/* Duals and reduced costs for the constraints as they were written. */
#ifndef API_WRITE_RATES_H
#define API_WRITE_RATES_H

#include "api/request.h"

typedef struct {
    double *duals, *reduced_costs; /* both null if the solution has none */
} stated_rates;

/* How fast a comparison's argument falls as its typed side rises; 0 for any other part. */
double part_fall(const api_request *request, const choice_part *part, const double *x);

/* At the solution's extended point. The run may be null. False if out of memory; free it anyway. */
bool rates_find(stated_rates *found, const api_request *request, const ratiod_run *run,
                const double *x);
void rates_free(stated_rates *found);

#endif
