/* Comparisons such as 1 <= x + y <= 3, and the rows and bounds that they make. */
#ifndef API_CHAIN_H
#define API_CHAIN_H

#include "text/scope.h"

typedef struct {
    sum value;
    span text;
    token before; /* the comparison that joins it to the side before */
    int variable; /* the one that it is a multiple of, or -1 */
} side;

typedef struct {
    LIST(side) sides;
    const char *label; /* with none of its own, a constraint is known by its text */
    span text;
} chain;

/* Appends the sides, of which there are two or more. */
void chain_read(draft *d, lexer *l, chain *c);
/* Uses up the sides. A lone variable that is compared with a number gets a bound. */
void chain_add(draft *d, chain *c);

/* Reads and adds "x, y, z >= 0", if that is what comes. */
bool shared_bound_read(draft *d, lexer *l, const chain *c);
/* Fails if the chain just read is the start of "0 <= x, y <= 1". */
void check_shared_range(const lexer *l, const chain *c);

#endif
