/* Writing a model's definitions and sums onto a tape. Running out of memory shows in its arena. */
#ifndef RATIOD_TAPE_RECORD_H
#define RATIOD_TAPE_RECORD_H

#include "bound/taylor/tape/tape.h"

/* Starts a tape with the model's definitions and these sums. Gives the step of each sum, or null if
 * out of memory or interrupted.
 */
const int *record_model(tape *recorded, const model *m, int count, const ratio_sum *const *sums,
                        interrupt stop);

#endif
