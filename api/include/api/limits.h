/* What one request may ask of the reader. */
#ifndef API_LIMITS_H
#define API_LIMITS_H

#include <stddef.h>

typedef struct {
    size_t body;        /* bytes of input */
    size_t memory;      /* bytes used to read it, the problem included */
    size_t depth;       /* nesting of JSON and of expressions; capped at API_DEEPEST */
    size_t variables;   /* how many a problem may have */
    size_t constraints; /* likewise, counting each row of a matrix */
    size_t expansion;   /* terms that multiplying out may make beyond those written */
} api_limits;

/* The readers recurse: this depth needs under 1 MiB of stack. */
enum { API_DEEPEST = 1000 };

/* Set above real use, for a service. */
api_limits api_default_limits(void);

/* For input that is the user's own, or that a service has already accepted. */
api_limits api_no_limits(void);

#endif
