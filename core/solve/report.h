/* Putting how a solve ended into a result and plain words. */
#ifndef RATIOD_REPORT_H
#define RATIOD_REPORT_H

#include "search/monitor.h"

typedef struct {
    ratiod_status status;
    const ratiod_ratio *ratio; /* whose denominator vanishes, or could not be told from zero */
    const double *witness;     /* in the stated variables */
    int variable;              /* that lacks a bound, or whose bounds cross; or -1 */
    bool lacks_upper;
} ending;

/* False if out of memory. */
bool report_result(const monitor *watch, const ending *end, ratiod_result *result);

#endif
