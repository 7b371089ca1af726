/* Which of a batch's cases are read before it is accepted.
 *
 * A large model takes long to write out, even with its data at hand, and a sweep would repeat that
 * thousands of times. So cases are checked in order only up to a set amount of work. After that
 * come just those that are likeliest to hold a fault: where a name has its least or greatest value,
 * or a kind of value for the first time. */
#ifndef API_BATCH_CHECKS_H
#define API_BATCH_CHECKS_H

#include "document/document.h"

typedef struct case_checks case_checks;

case_checks *checks_create(reader *r);

/* Call it for each value of each case, in the cases' order. */
void checks_note(reader *r, case_checks *checks, size_t k, span name, node value);

/* A case has been read. Threads may call it at once. */
void checks_spend(case_checks *checks, size_t work, size_t own_bytes);

/* The case to check after k; `count` if there is none. */
size_t checks_next(case_checks *checks, size_t k, size_t count);

#endif
