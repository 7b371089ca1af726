/* What a batch needs of its shared part, beyond api/shared_part.h. */
#ifndef API_BATCH_SHARED_PART_H
#define API_BATCH_SHARED_PART_H

#include "api/shared_part.h"
#include "read/source.h"

/* As api_shared_part_read_case. `work` is in the terms of the expansion limit. */
bool shared_part_read_case(const api_shared_part *part, span own, const api_limits *limits,
                           api_request *request, api_error *error, size_t *work);

/* The keys of one of its tables, as a list. The sources gain the part's, in which an error may
 * lie. */
node shared_part_keys(const api_shared_part *part, reader *r, source_list *sources, span table);

#endif
