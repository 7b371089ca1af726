/* Constraints with alternatives, for every format. */
#ifndef API_CHOICE_H
#define API_CHOICE_H

#include "algebra/claim.h"

/* Adds a constraint that the claim holds. The label must last, and may be null. */
void choice_add(draft *d, claim *c, const char *label, span place);
/* The same for a part of what the user wrote as one constraint, whose first row is given. */
void choice_add_part(draft *d, claim *c, int written_row, const char *label, span place);
/* Has the value refused unless the bounds show that it is defined, with what it `met`. */
void choice_expect_defined(draft *d, const sum *value, index_list met, span place);
/* Gives each choice its row, once the variables' bounds and types are final. */
void choices_finish(draft *d);

#endif
