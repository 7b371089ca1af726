/* What it takes to plot a fit. */
#ifndef API_PUBLIC_FIT_H
#define API_PUBLIC_FIT_H

#include "api/error.h"
#include "api/limits.h"

/* For a body in text or JSON that api_read_request takes, and a point as {name: value}: the reply
 * of getFit in openapi.json, or JSON null if it is no fit. Null with an error at a limit, or out of
 * memory. */
json_t *api_fit_json(const void *bytes, size_t size, const api_limits *limits, const json_t *point,
                     api_error *error);

#endif
