/* The variables and `let`s whose ranges are asked for. */
#ifndef API_DRAFT_RANGED_H
#define API_DRAFT_RANGED_H

#include "api/request.h"

/* By these options. Changes nothing if it fails. */
bool ranged_choose(api_request *request, const api_options *options, api_error *error);
void ranged_free(api_request *request);

#endif
