/* The answers that follow an optimum: duals, alternatives and ranges. */
#ifndef API_WRITE_QUESTIONS_H
#define API_WRITE_QUESTIONS_H

#include "write/rates.h"

/* A constraint's key in `duals`: its label, and its position in the reply of `validate` if an
 * earlier one has that label. Ask for each in turn; `labels` starts as an empty object. */
json_t *dual_key(json_t *labels, const char *label, int position);

/* For a result with a solution. The run may be null. */
void put_questions(json_t **reply, const api_request *request, const ratiod_run *run,
                   const stated_rates *stated);

#endif
