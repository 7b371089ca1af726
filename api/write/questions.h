/* The answers that follow an optimum: duals, alternatives and ranges. */
#ifndef API_WRITE_QUESTIONS_H
#define API_WRITE_QUESTIONS_H

#include "api/request.h"

/* For a result with a solution. The run may be null. */
void put_questions(json_t **reply, const api_request *request, const ratiod_run *run);

#endif
