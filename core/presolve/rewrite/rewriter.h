/* Making an edit (see model/edit_log.h), in which each old coordinate becomes an affine function of
 * the new. What that leaves as it was is shared with the old problem, and nothing is copied on its
 * way in. So all that a rewriter is given must be constant, the old problem's, or in w->memory.
 *
 * A fault is remembered, so that the steps need no checks until rewriter_finish. */
#ifndef RATIOD_REWRITER_H
#define RATIOD_REWRITER_H

#include "presolve/rewrite/terms.h"
#include "support/interrupt.h"

/* The sum of the terms, each linear or constant. */
typedef struct {
    int count;
    bool is_renumbered; /* it is one new coordinate, which no other is renumbered to */
    const monomial *terms;
} image;

typedef struct {
    int count;
    const int *old, *fresh;
} renumbering;

typedef struct {
    const ratiod_problem *from;
    ratiod_problem *to;
    arena *memory; /* the new problem's */
    term_sum terms;
    image *images;    /* by old coordinate; empty until set */
    int unmoved;      /* the coordinates below this keep their numbers */
    renumbering last; /* of a long list, as a table's rows all have the same */
    int source_room;
    bool failed; /* or was interrupted */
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

/* ---- Parts that last ---- */

/* An empty sum, beside w->terms, whose results go to the new problem. */
term_sum rewriter_new_terms(rewriter *w);
ratiod_affine rewriter_coordinate(rewriter *w, int coordinate);
ratiod_sum rewriter_one_ratio(rewriter *w, ratiod_ratio ratio);

/* ---- Adding to the new problem ---- */

/* Each gives the new coordinate. */
int rewriter_add_variable(rewriter *w, ratiod_variable variable);
int rewriter_add_definition(rewriter *w, ratiod_definition definition);
int rewriter_add_function(rewriter *w, unary f, ratiod_sum argument);
static inline int rewriter_add_identity(rewriter *w, ratiod_sum sum) {
    return rewriter_add_function(w, (unary){RATIOD_IDENTITY, 0}, sum);
}

/* A constraint that the edit brings in, such as one for a variable's bounds. */
void rewriter_constrain(rewriter *w, ratiod_sum sum, double lower, double upper);
void rewriter_constrain_quadratic(rewriter *w, ratiod_quadratic f, double lower, double upper);
/* One that comes from an old constraint, whose label it takes. */
void rewriter_restate(rewriter *w, constraint_source source, ratiod_sum sum, double lower,
                      double upper);
/* On u plus what is in w->terms, which is emptied. */
void rewriter_restate_with_terms(rewriter *w, constraint_source source, ratiod_sum u, double lower,
                                 double upper);
static inline constraint_source same_as(int constraint) {
    return (constraint_source){constraint, 1};
}

static inline constraint_source recast_from(int constraint) {
    return (constraint_source){constraint, NAN};
}

void rewriter_set_objective(rewriter *w, ratiod_sum sum);

/* ---- From the old coordinates to the new ---- */

/* Old coordinate j is renumbered; or becomes what is in w->terms, which is emptied. */
void rewriter_map(rewriter *w, int j, int coordinate);
void rewriter_map_to_terms(rewriter *w, int j);

/* Adds that multiple of old coordinate j to w->terms. */
void rewriter_add_image(rewriter *w, int j, ball weight);

/* Each may give the old problem's own arrays, so the results must not be changed in place.
 * Mapping a ratio needs w->terms to be empty. */
ratiod_affine rewriter_image(rewriter *w, int j);
ratiod_affine rewriter_affine(rewriter *w, const ratiod_affine *f);
ratiod_sum rewriter_sum(rewriter *w, const ratiod_sum *sum);
ratiod_definition rewriter_definition(rewriter *w, int k);

/* Old variable j stays, with those bounds. */
void rewriter_keep_variable(rewriter *w, int j, ratiod_variable variable);
/* Each carries parts over with no change but the coordinates. */
void rewriter_keep_variables(rewriter *w);
void rewriter_keep_definition(rewriter *w, int k);
void rewriter_keep_definitions(rewriter *w);
/* But for those that are marked as spent, if there are marks. */
void rewriter_keep_constraints(rewriter *w, const bool *spent);
void rewriter_keep_objective(rewriter *w);
/* Keeps the constraints and the objective, and finishes. */
ratiod_problem *rewriter_keep_rest(rewriter *w, const bool *spent);

/* Gives a sum in the new coordinates. */
typedef ratiod_sum (*sum_rewriting)(rewriter *w, const ratiod_sum *sum, void *context);
void rewriter_change_definition(rewriter *w, int k, sum_rewriting change, void *context);
/* The problem with each sum changed for one of the same value. Null after any fault. */
ratiod_problem *rewrite_each_sum(const ratiod_problem *problem, sum_rewriting change, void *context,
                                 interrupt stop);

#endif
