/* What the jobs of a batch have in common (see api/batch.h), with its data read once for them all.
 */
#ifndef API_SHARED_PART_H
#define API_SHARED_PART_H

#include "api/request.h"

typedef struct api_shared_part api_shared_part;

/* The bytes are copied. Null with an error only at a limit, or if memory runs out: any other fault
 * is left for the cases to report. */
api_shared_part *api_shared_part_read(const void *bytes, size_t size, const api_limits *limits,
                                      api_error *error);
/* Safe on null. */
void api_shared_part_free(api_shared_part *part);

/* Whether it was read from these bytes. False for null. */
bool api_shared_part_is(const api_shared_part *part, const void *bytes, size_t size);
/* The bytes that it holds. */
size_t api_shared_part_memory(const api_shared_part *part);

/* As api_read_request on the shared part followed by a case's own. Threads may call it at once. */
bool api_shared_part_read_case(const api_shared_part *part, const void *own, size_t size,
                               const api_limits *limits, api_request *request, api_error *error);

#endif
