/* "let risk = sqrt(…)" and "param cap = 0.25", which name an expression and a number. */
#ifndef API_LET_H
#define API_LET_H

#include "draft/draft.h"

/* For a text that starts with one of the two keywords. */
void let_or_param_read(draft *d, span text);

/* A let that only the result uses still rules out the points where it is undefined. */
void lets_finish(draft *d);

#endif
