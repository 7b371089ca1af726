/* What is worth telling of a request that was read all the same. */
#ifndef API_WARNINGS_H
#define API_WARNINGS_H

#include "draft/draft.h"

/* `code` must be a literal. Those past API_MOST_WARNINGS are dropped. */
__attribute__((format(printf, 4, 5))) void draft_warn_at(const draft *d, span place,
                                                         const char *code, const char *format, ...);
#define draft_warn(d, ...) draft_warn_at(d, NOWHERE, __VA_ARGS__)

#endif
