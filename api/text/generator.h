/* "BODY for i in X if CONDITION for j in 1..n": the body is read once for each set of values. */
#ifndef API_GENERATOR_H
#define API_GENERATOR_H

#include "text/scope.h"

/* Reads from the body's first token, with the indices running. */
typedef void (*body_reader)(draft *d, lexer *l, void *context);
/* Reads the body for some turns after the index's present one at once, and returns how many. */
typedef int (*turns_reader)(draft *d, const lexer *body, const running_index *index, void *context);

/* Reads an argument of a call, which ends at a comma or a bracket: once if it has no generator.
 * Returns whether it has one. */
bool generate_argument(draft *d, lexer *l, body_reader read, turns_reader read_turns,
                       void *context);
/* The same for a statement, which ends at a semicolon or with the text. */
void generate_statement(draft *d, lexer *l, body_reader read, void *context);

#endif
