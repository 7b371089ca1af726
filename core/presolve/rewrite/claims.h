/* Constraints on a min or a max, read as logic. A max is above a level if any of its arguments is,
 * and a min if all are. A claim of the first kind is a choice, and its parts are alternatives. */
#ifndef RATIOD_REWRITE_CLAIMS_H
#define RATIOD_REWRITE_CLAIMS_H

#include "presolve/rewrite/rewriter.h"

typedef enum { CLAIM_SIDE, CLAIM_ALL, CLAIM_ANY } claim_kind;

/* sign * (terms + rest) >= level. A part is never of its parent's kind. */
typedef struct claim claim;
struct claim {
    claim_kind kind;
    int sign, term_count;
    monomial *terms; /* linear; a lone one has the coefficient 1 */
    ratiod_sum rest;
    ball level;      /* has no doubt */
    bool is_literal; /* a side that says which value a binary has */
    int count;
    claim *parts, *next;
    int number;     /* among the choices, at any depth */
    int constraint; /* that it comes from */
};

typedef struct {
    const ratiod_problem *problem;
    bool *spent; /* by constraint: it has a choice, and is in the lists */
    claim *sides;
    int choice_count, numbered;
    claim **choices; /* those that must hold; each has two alternatives or more */
} claim_list;

/* False if no constraint has a choice, or after a fault. The list lasts as long as the memory. */
bool claims_read(const ratiod_problem *problem, arena *memory, interrupt stop, claim_list *list);

/* The coordinate that a side is on, or -1 if it is on more. */
static inline int claim_coordinate(const claim *c) {
    return c->term_count == 1 && c->rest.ratio_count == 0 ? c->terms->second : -1;
}

/* What it has to spare at a point with its definitions; negative if it fails. */
double claim_slack(const claim *c, const double *x);
/* The alternative with the most to spare, leaving out literals if asked. */
const claim *claim_best_part(const claim *c, const double *x, bool literals);

/* ---- Writing ---- */

/* Keeps the definitions and the constraints that have no choice, and states the list's sides. */
void claims_keep_plain(rewriter *w, const claim_list *list);
/* The row sign * (the claim's sum) >= w->terms, which is emptied. */
void claim_constrain_above_terms(rewriter *w, const claim *c);
/* As constraints that always hold. A choice stays a min or a max. */
void claim_impose(rewriter *w, const claim *c);

#endif
