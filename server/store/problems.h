/* A job's problem, for the store's own files. In a batch it is kept in two parts: what the jobs
 * share, then its own. */
#ifndef SERVER_STORE_PROBLEMS_H
#define SERVER_STORE_PROBLEMS_H

#include "store/db.h"
#include "support/buffer.h"

/* These are of the row of `problems` that a query is at. */
#define FROM_SHARED_PART                                                                           \
    " FROM cases, shared_parts WHERE cases.job = problems.job AND number = shared_part"
#define SHARED_SIZE "coalesce((SELECT length(body)" FROM_SHARED_PART "), 0)"
#define PROBLEM_SIZE "length(body) + " SHARED_SIZE

/* False if there is no such job. */
bool problem_append(db *connection, int64_t number, bool with_checkpoint, buffer *out);

#endif
