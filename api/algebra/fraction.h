/* A weight times a few factors over a few factors, each of degree 1 or 2. Its degree may pass 2 for
 * a while, since a later division can bring it back. */
#ifndef API_FRACTION_H
#define API_FRACTION_H

#include "algebra/polynomial.h"

enum { MOST_FACTORS = 6 };

typedef struct {
    int count;
    const ratiod_quadratic *items[MOST_FACTORS];
} factors;

typedef struct {
    double weight;
    factors above, below;
    span text;          /* the term that it came from */
    double text_weight; /* the weight at which it equals that term; NAN if it is only a part */
} fraction;

/* A divisor that rewriting removed. The expression is still undefined where it is zero. */
typedef struct {
    const ratiod_quadratic *divisor;
    span text;
} pole;

typedef LIST(pole) pole_list;

int factors_degree(const factors *list);
/* The position of an equal factor, or -1. */
int factors_find(reader *r, const factors *list, const ratiod_quadratic *factor, span place);
void factors_remove(factors *list, int position);
/* Adds `weight` times the product of the factors, whose degree is at most 2. */
void factors_add_to(reader *r, polynomial *p, const factors *list, double weight, span place);

/* The polynomial, which is used up, with no denominator. A lone product gives its two factors. */
fraction fraction_of(reader *r, polynomial *p, span place);
/* Factors cancel only if the degree would otherwise pass 2, and each leaves a pole. */
fraction fraction_multiply(reader *r, const fraction *a, const fraction *b, pole_list *poles,
                           span place);
void fraction_keep_poles(reader *r, const fraction *f, pole_list *poles, span place);

/* Fails, saying that the numerator or denominator at this place has too high a degree. */
_Noreturn void fail_degree(reader *r, span place, bool below, double degree);
_Noreturn void fail_overflow(reader *r, span place);

#endif
