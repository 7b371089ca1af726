/* The expression trees of an .nl file.
 *
 * JuMP writes a parameter as a fixed variable. Such a one counts as a number in any expression
 * that needs definitions, so x^p and sin(p)*x are read as they are meant. */
#ifndef API_NL_EXPRESSION_H
#define API_NL_EXPRESSION_H

#include "algebra/claim.h"
#include "nl/stream.h"

typedef struct {
    sum value;
    const sum *folded; /* with its fixed variables as numbers; null if that is the same */
    /* What it needs to be defined, which only a use outside a branch or an alternative demands: its
     * definitions, and below FIRST_DEFINED the shared expressions in it. */
    index_list met;
    bool defined, is_demanded;
} nl_expression;

/* What `v` can mean: a variable, or after those a shared expression. */
typedef struct {
    draft *draft;
    int variable_count, shared_count;
    nl_expression *shared;
    const double *fixed;   /* null, or each variable's only value, NAN where it has more */
    index_list shared_met; /* of the one being read */
} nl_scope;

sum nl_read_expression(nl_stream *s, const nl_scope *scope);
/* Of a logical constraint. */
claim *nl_read_claim(nl_stream *s, const nl_scope *scope);
/* Reads `count` linear terms and an expression. */
nl_expression nl_read_shared(nl_stream *s, nl_scope *scope, int count);
/* Adds `count` lines of an index and a coefficient, each index below `limit`. */
void nl_read_linear(nl_stream *s, int count, int limit, sum *total);
/* False at an operator that is not read. */
bool nl_skip_expression(nl_stream *s);

#endif
