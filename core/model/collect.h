/* Restating functions in the model's variables, without losing digits to cancellation. */
#ifndef RATIOD_COLLECT_H
#define RATIOD_COLLECT_H

#include "model/model.h"
#include "model/problem.h"
#include "monomials.h"

/* `weight` times a stated function's entries, or its linear terms if there are no rows. */
typedef struct {
    int count;
    const int *rows, *cols;
    const double *values;
    ball weight;
} stated_terms;

/* Terms of one degree, in the stated variables. Finding what a stated double means is slow, so one
 * sorted list is held as it is until others come that it may cancel with. */
typedef struct {
    stated_terms held;
    monomial *terms;
    int count, room;
} term_pile;

/* A sum of stated functions, to be taken out as one tidy quadratic of the model. */
typedef struct {
    model *m;
    paced_interrupt pace;
    ball *shift; /* the model's */
    bool any_shift;
    ball *slopes; /* by coordinate, and zero between uses */
    ball constant;
    /* The most by which what was taken may be off in the box, beyond what the model's margins
     * cover, as doubtful numbers have cancelled. The caller resets it. */
    double doubt;
    term_pile linear, entries, factor;
    product *products;
    int product_count, product_room;
} collector;

/* The model's scales and box are set, and `shift` has its shifts. An interrupt or a lack of memory
 * marks its arena as failed. */
bool collector_init(collector *c, model *m, ball *shift, interrupt stop);
void collector_free(collector *c);

static inline ball collector_number(const collector *c, double stated) {
    return problem_number(c->m->problem, stated);
}

void collect_affine(collector *c, const ratiod_affine *f, ball weight);
void collect_quadratic(collector *c, const ratiod_quadratic *f, ball weight);
/* Moves the sum into the model's memory, and starts again from zero. It leaves out of c->doubt that
 * of the constant, which it gives. */
quadratic collector_take(collector *c, ball *constant);
/* The same for one affine function, while the sum is zero. */
affine collector_restate(collector *c, const ratiod_affine *f, ball *constant);
/* The double for a number that multiplies something of size up to `reach`. */
double collector_round(collector *c, ball value, double reach);

#endif
