/* Proving that no denominator reaches zero on the feasible set, or finding where one does. */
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
    const ratiod_ratio *culprit; /* for the last two verdicts */
} denominator_report;

/* Sets every ratio's floor, and turns negative denominators positive. The model's box is finite.
 * Where one vanishes, `witness` gets the point, in the model's variables. The budget is in nodes
 * for each side question, or 0 for none. */
denominator_report denominators_check(model *m, monitor *watch, int64_t budget, double *witness);

#endif
