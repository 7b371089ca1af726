/* Searching for the floors that simpler means have not found, or for a pole. */
#ifndef RATIOD_DENOMINATORS_H
#define RATIOD_DENOMINATORS_H

#include "model/model.h"
#include "search/monitor.h"

typedef enum {
    DENOMINATORS_CLEAR,
    DENOMINATORS_NO_FEASIBLE_POINT,
    DENOMINATOR_VANISHES,
    DENOMINATOR_UNDECIDED /* the monitor stopped, the budget ran out, or rounding prevents a proof
                           */
} denominator_verdict;

typedef struct {
    denominator_verdict verdict;
    const ratio *culprit; /* for the last two verdicts */
} denominator_report;

/* Sets what floors it can; the other ratios keep their poles. The model's box is finite. Where one
 * vanishes, `witness` gets the point, in the model's variables. The budget is in nodes for each
 * side question, or 0 for none. */
denominator_report denominators_search(model *m, monitor *watch, int64_t budget, double *witness);

#endif
