/* Expressions typed as text. */
#ifndef API_EXPRESSION_H
#define API_EXPRESSION_H

#include "algebra/sum.h"
#include "text/lexer.h"

/* Reads an expression, stopping at the first token that cannot continue it. */
sum expression_read(draft *d, lexer *l);
/* Reads a text that is one expression and nothing else. */
sum expression_read_all(draft *d, span text);
/* Fails unless the text has ended. */
void expression_expect_end(const lexer *l);

/* The variable that a name token means, which is added if the variables were not listed. */
int expression_variable(draft *d, token name);
/* Whether the token is inf, infinity or ∞, and no listed variable has that name. */
bool is_infinity(const draft *d, token word);

#endif
