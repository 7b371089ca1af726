/* From a sum to the solver's ratios and definitions. */
#ifndef API_FINISH_H
#define API_FINISH_H

#include "algebra/sum.h"

/* Appends the sum's ratios, the polynomial part last. With `linear`, the affine part goes there
 * instead. `text` is the whole expression; it is no label if `written` is false. */
void sum_finish(draft *d, sum *s, span text, bool written, ratio_list *ratios,
                ratiod_affine *linear);

/* Makes the objective 0. */
void objective_leave_out(draft *d);

/* Replaces the first of `count` arguments by a definition of them all. `typed` is its label, or
 * NOWHERE. */
void sum_define(draft *d, ratiod_function function, double exponent, sum *arguments, int count,
                span typed, span place);

/* Replaces the sum by a definition that equals it. */
static inline void sum_name(draft *d, sum *s, span place) {
    sum_define(d, RATIOD_IDENTITY, 0, s, 1, NOWHERE, place);
}

/* The place as a label; NOWHERE in an .nl file, where it is only an operator's number. */
static inline span as_typed(const draft *d, span place) {
    return d->request->format == API_FORMAT_NL ? NOWHERE : place;
}

#endif
