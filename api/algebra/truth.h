/* Claims within expressions. Unlike choices, these jump where the claim turns. */
#ifndef API_TRUTH_H
#define API_TRUTH_H

#include "algebra/claim.h"

/* 1 where the claim holds, and 0 elsewhere. */
sum sum_of_truth(draft *d, const claim *c, span place);
/* `then` where the condition holds, and elsewhere `otherwise`. Both are used up. */
sum sum_where(draft *d, const claim *condition, sum *then, sum *otherwise, span place);

#endif
