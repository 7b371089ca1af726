/* A generator's filter. */
#ifndef API_CONDITION_H
#define API_CONDITION_H

#include "text/sets.h"

/* Reads what follows "if", and tells whether it holds. */
bool condition_read(draft *d, lexer *l);

/* The same for one test, up to the next "and" or "or". */
bool test_read(draft *d, lexer *l);

/* Reads one side of a comparison. */
element operand_read(draft *d, lexer *l);
/* Whether the bracket that opens here holds a condition, and not arithmetic. */
bool opens_condition(lexer ahead);
/* Passes a test, up to the next "and" or "or" or the end of the condition. */
void skip_test(lexer *l);

#endif
