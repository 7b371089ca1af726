/* A statement about the variables: comparisons with zero, joined by "and" and "or". What numbers
 * alone decide is folded as it is built. A comparison does not hold where it is undefined. */
#ifndef API_CLAIM_H
#define API_CLAIM_H

#include "algebra/sum.h"

typedef enum { CLAIM_AT_LEAST, CLAIM_ABOVE, CLAIM_EQUAL, CLAIM_ALL, CLAIM_ANY } claim_kind;

/* What a comparison's dual is the rate of. */
typedef struct {
    int direction;      /* the value falls by this as the side rises by 1; 0 if none was typed */
    const sum *divisor; /* null, or what the value has been multiplied by since */
    bool is_bound;      /* the side is a bound of the value's one variable */
} typed_side;

typedef struct claim claim;
struct claim {
    claim_kind kind;
    LIST(claim *) parts; /* all of none is true, and any of none false */

    /* The rest is a comparison's. */
    sum value;
    index_list met; /* the definitions that were met in reading it, even if they cancelled */
    span place;
    typed_side side;
    int doublings; /* how often it may have been split into two cases */
    bool must_be_whole;
    bool is_defined; /* at every feasible point; known only once the bounds are */

    void *origin; /* the reader's own */
};

claim *claim_truth(reader *r, bool holds);
/* The value, which is copied, against 0. */
claim *claim_compare(reader *r, claim_kind kind, const sum *value, index_list met, span place);
/* Compares the difference left - right, or its negative if `is_at_most`. Uses it up. As in any
 * constraint, the side is the right one unless only the left one is a number. */
claim *claim_of_sides(reader *r, claim_kind kind, sum *difference, bool is_at_most,
                      bool side_is_left, index_list met, span place);
/* lower <= value <= upper, where either may be infinite. The value must be defined. */
claim *claim_within(reader *r, const sum *value, double lower, double upper, span place);
claim *claim_on_variable(reader *r, int index, double lower, double upper, span place);
/* CLAIM_ALL or CLAIM_ANY of the two, which are used up. */
claim *claim_join(reader *r, claim_kind kind, claim *a, claim *b);
/* Notes that `made` is one of two cases of the comparison, and refuses too many rounds of that. */
void claim_count_case(reader *r, claim *made, const claim *of);
claim *claim_not(reader *r, const claim *c);
/* The condition is used up. `otherwise` may be null. */
claim *claim_if(reader *r, claim *condition, claim *then, claim *otherwise);

static inline bool claim_is_comparison(const claim *c) {
    return c->kind < CLAIM_ALL;
}

static inline bool claim_is(const claim *c, bool truth) {
    return c->kind == (truth ? CLAIM_ALL : CLAIM_ANY) && c->parts.count == 0;
}

/* Whether a = slope * b + offset term by term, where neither is a number. Both are collected. */
bool sums_are_in_line(const sum *a, const sum *b, ball *slope, ball *offset);

#endif
