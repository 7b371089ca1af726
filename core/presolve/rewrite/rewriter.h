/* Making one problem from another, in which each old coordinate is an affine function of the new.
 * A fault is remembered, so that the steps need no checks until rewriter_finish. */
#ifndef RATIOD_REWRITER_H
#define RATIOD_REWRITER_H

#include "presolve/rewrite/terms.h"
#include "support/interrupt.h"

/* The sum of the terms, each linear or constant. */
typedef struct {
    int count;
    const monomial *terms;
} image;

typedef struct {
    const ratiod_problem *from;
    ratiod_problem *to;
    arena scratch;
    term_sum terms;
    image *images; /* by old coordinate; empty until set */
    bool merges;   /* two old coordinates may become one, so that terms may cancel */
    bool failed;   /* or was interrupted */
    paced_interrupt pace;
} rewriter;

/* False if out of memory; nothing is then left to free. */
bool rewriter_start(rewriter *w, const ratiod_problem *from, interrupt stop);
/* The new problem, whose points map back through the images. Null after any fault. */
ratiod_problem *rewriter_finish(rewriter *w);

/* Counts that many terms as done, and looks at the interrupt when it is due. */
static inline bool interrupted_after_terms(paced_interrupt *pace, int64_t terms) {
    enum { TERMS_A_FUNCTION = 10, TERMS_BETWEEN_LOOKS = 5000 };
    return interrupted_after(pace, terms + TERMS_A_FUNCTION, TERMS_BETWEEN_LOOKS);
}

/* An empty sum, beside w->terms, whose results go to the new problem. */
term_sum rewriter_new_terms(rewriter *w);

/* Each gives the new coordinate. */
int rewriter_add_variable(rewriter *w, ratiod_variable variable);
int rewriter_add_definition(rewriter *w, ratiod_definition definition);
int rewriter_add_identity(rewriter *w, ratiod_sum sum);
void rewriter_constrain(rewriter *w, ratiod_sum sum, double lower, double upper, const char *label);
void rewriter_constrain_quadratic(rewriter *w, ratiod_quadratic f, double lower, double upper);
void rewriter_set_objective(rewriter *w, ratiod_sum sum);

/* Old coordinate j becomes that new one, or what is in w->terms, which is emptied. */
void rewriter_map(rewriter *w, int j, int coordinate);
void rewriter_map_to_terms(rewriter *w, int j);

/* In the new coordinates. They last until the rewriter finishes. */
ratiod_affine rewriter_coordinate(rewriter *w, int coordinate);
ratiod_affine rewriter_affine(rewriter *w, const ratiod_affine *f);
ratiod_quadratic rewriter_quadratic(rewriter *w, const ratiod_quadratic *f);
ratiod_sum rewriter_sum(rewriter *w, const ratiod_sum *sum);

/* Each carries parts over with no change but the coordinates. */
void rewriter_keep_variables(rewriter *w);
void rewriter_keep_definition(rewriter *w, int k);
void rewriter_keep_definitions(rewriter *w);
void rewriter_keep_constraint(rewriter *w, int i);
void rewriter_keep_constraints(rewriter *w);
void rewriter_keep_objective(rewriter *w);

/* Gives a sum in the new coordinates. */
typedef ratiod_sum (*sum_rewriting)(rewriter *w, const ratiod_sum *sum, void *context);
void rewriter_change_definition(rewriter *w, int k, sum_rewriting change, void *context);
/* The problem with each sum changed. Null after any fault. */
ratiod_problem *rewrite_each_sum(const ratiod_problem *problem, sum_rewriting change, void *context,
                                 interrupt stop);

#endif
