/* A weight times a few factors over a few factors, each of degree 1 or 2. Its degree may pass 2 for
 * a while, since a later division can bring it back. */
#ifndef API_FRACTION_H
#define API_FRACTION_H

#include "algebra/polynomial.h"

enum { MOST_FACTORS = 6 };

typedef struct {
    int count;
    const factor *items[MOST_FACTORS];
} factors;

/* A term as it was typed, and the weight at which a fraction equals it. */
typedef struct {
    span text;
    ball weight;
} quotation;

typedef struct {
    ball weight;
    factors above, below;
    span place;
    const quotation *typed; /* null if it is only a part of a typed term */
} fraction;

/* A divisor that rewriting removed. The expression is still undefined where it is zero. */
typedef struct {
    const factor *divisor;
    span place;
} pole;

typedef LIST(pole) pole_list;

int factors_degree(const factors *list);
/* The position of an equal factor, or -1. */
int factors_find(reader *r, const factors *list, const factor *wanted, span place);
void factors_remove(factors *list, int position);
/* Adds `weight` times the product of the factors, whose degree is at most 2. */
void factors_add_to(reader *r, polynomial *p, const factors *list, ball weight, span place);

/* Whether it is a ratio of quadratics. */
static inline bool fraction_fits(const fraction *f) {
    return factors_degree(&f->above) <= 2 && factors_degree(&f->below) <= 2;
}

/* The polynomial, which is used up, with no denominator. A lone product gives its two factors. */
fraction fraction_of(reader *r, polynomial *p, span place);
/* False if that makes too many factors. They cancel only if the degree would otherwise pass 2, and
 * each then leaves a pole, unless `poles` is null. */
bool fraction_multiply(reader *r, const fraction *a, const fraction *b, fraction *result,
                       pole_list *poles, span place);
void fraction_keep_poles(reader *r, const fraction *f, pole_list *poles, span place);
/* A fraction that fits, in the solver's form and with no label. */
ratiod_ratio fraction_freeze(reader *r, const fraction *f);

/* Counts a finished ratio against the limits, and checks that its numbers are finite. */
void ratio_check(reader *r, const ratiod_ratio *ratio, span place);
_Noreturn void fail_overflow(reader *r, span place);

#endif
