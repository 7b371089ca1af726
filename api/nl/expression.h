/* The expression trees of an .nl file. */
#ifndef API_NL_EXPRESSION_H
#define API_NL_EXPRESSION_H

#include "algebra/sum.h"
#include "nl/stream.h"

typedef struct {
    sum value;
    bool defined;
} nl_expression;

/* What `v` can mean: a variable, or after those a shared expression. */
typedef struct {
    int variable_count, shared_count;
    nl_expression *shared;
} nl_scope;

sum nl_read_expression(nl_stream *s, const nl_scope *scope);
/* Adds `count` lines of an index and a coefficient, each index below `limit`. */
void nl_read_linear(nl_stream *s, const nl_scope *scope, int count, int limit, sum *total);

#endif
