/* What the variables' bounds and types show of an expression. They must be final. */
#ifndef API_FACTS_H
#define API_FACTS_H

#include "algebra/sum.h"

typedef struct {
    double lower, upper; /* proven, wherever it is defined */
    bool is_whole;
    bool is_defined; /* at every feasible point */
} facts;

/* Set `draft` and zero the rest. It takes in new definitions as they come. */
typedef struct {
    draft *draft;
    LIST(facts) definitions;
} survey;

/* Of a variable or a definition. */
facts facts_of_index(survey *s, int index);
facts facts_of_sum(survey *s, const sum *value, span place);

static inline bool excludes_zero(facts f) {
    return f.lower > 0 || f.upper < 0;
}

#endif
