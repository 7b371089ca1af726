/* A generator's body that is only names and numbers multiplied, such as returns[t,a]*w[a].
 *
 * Most terms of a large model are so. They are added straight to their sum, with no value made for
 * each factor. */
#ifndef API_MONOMIAL_H
#define API_MONOMIAL_H

#include "text/scope.h"

/* Reads such a body and adds it to the total, whose scale is 1. False, adding nothing, for any
 * other, and the first time, when reading it as an expression checks it. */
bool monomial_add(draft *d, lexer *l, sum *total);
/* The same for the turns after the index's present one, for as long as their factors are known
 * without looking them up. Returns how many that is. */
int monomial_add_turns(draft *d, const lexer *body, const running_index *index, sum *total);

#endif
