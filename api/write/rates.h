/* Duals and reduced costs for the constraints as they were written. */
#ifndef API_WRITE_RATES_H
#define API_WRITE_RATES_H

#include "api/request.h"

typedef struct {
    double *duals, *reduced_costs; /* both null if the solution has none */
    bool *is_unwritten;            /* by constraint: it was read as a part of an earlier one */
} stated_rates;

/* At the solution's extended point. The run may be null. False if out of memory; free it anyway. */
bool rates_find(stated_rates *found, const api_request *request, const ratiod_run *run,
                const double *x);
void rates_free(stated_rates *found);

#endif
