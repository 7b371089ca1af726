/* What the search asks of a way of bounding.
 *
 * A node is a box. Its first n coordinates are the model's variables; a bounder may add more, each
 * a function of x, to narrow and to branch on.
 */
#ifndef RATIOD_BOUNDER_H
#define RATIOD_BOUNDER_H

#include "model/model.h"
#include "support/interrupt.h"

#include <stdatomic.h>
#include <stdint.h>

/* Why a node needs no more work. */
typedef enum {
    NODE_OPEN,
    NODE_EMPTY,        /* no feasible point: by propagation or a checked ray */
    NODE_BY_INTERVALS, /* nothing below the cutoff, by interval arithmetic */
    NODE_BY_QP,        /* ... by a convex QP's multipliers */
    NODE_BY_LP,        /* ... by an LP's multipliers */
    NODE_AT_PRECISION  /* rounding keeps the bound from rising; it stays in the result */
} node_verdict;

typedef void (*shared_job)(void *workspace, void *context);

typedef struct node_visit node_visit;
struct node_visit {
    double *lower, *upper; /* may be narrowed, losing no feasible point below the cutoff */
    void *memo;            /* the parent's, to overwrite for the children; zeroed at the root */
    int depth;
    double cutoff; /* INFINITY without an incumbent */
    /* Comes as the parent's. Raise it to a proven bound on what is left of the box. */
    double bound;
    bool used_cutoff; /* set it if anything was discarded for being at or above the cutoff */

    /* For an open node: the coordinate to split, or -1 if none can be, and where. An integer's
     * children end at floor(split_at) and start one above. */
    int split;
    double split_at;
    bool upper_first;

    const atomic_int
        *idle_threads; /* while there are any, splitting soon is better than narrowing */

    /* Offers x as an incumbent and as a start for the local solver. May lower the cutoff. */
    void (*offer)(node_visit *visit, const double *x);
    /* As an incumbent only, for a point that the bounder has improved by its own means. */
    void (*submit)(node_visit *visit, const double *x);
    /* Runs the job with this thread's workspace, and with that of each thread that is idle before
     * this one has finished. Returns when they all have. Null where no thread is ever idle. */
    void (*share)(node_visit *visit, shared_job job, void *context);
    /* To be called between the steps of a long visit: lets a rival tree work meanwhile. True once
     * the rival has ended the search, and the visit should end soon. Null if there is none. */
    bool (*make_way)(node_visit *visit);
    bool is_exact; /* the point on offer meets the nonlinear constraints but for rounding */
};

typedef struct bounder bounder;
struct bounder {
    int width;                   /* coordinates of a box */
    const double *lower, *upper; /* the root box */
    size_t memo_bytes;
    int dive; /* nodes to visit depth first before returning to the least bound; 1 for never */

    /* A workspace belongs to the thread that made it; null if out of memory. */
    void *(*create_workspace)(const bounder *self, interrupt stop);
    void (*free_workspace)(void *workspace);
    /* If interrupted it returns soon, with the node open and its box and bound still true. */
    node_verdict (*visit)(void *workspace, node_visit *visit);
    /* Arithmetic done so far, in the units of lp_work. */
    int64_t (*work)(const void *workspace);
    /* What a workspace has learnt that steers its choices and proves nothing: `pseudocost_bytes`
     * plain bytes, which may be copied to another workspace or process between visits. Null for
     * none. */
    void *(*pseudocosts)(void *workspace);
    size_t pseudocost_bytes;
    /* Fills a completed point's added coordinates; null if there are none. */
    void (*lift)(const bounder *self, double *point);
    /* Makes the memo of a node from a checkpoint fit for use, at any depth. It is all zero, or as
     * another process left it. Null if it needs nothing. */
    void (*detach)(void *memo);
    /* Null unless it also discards points for being no better than others that it keeps. Moves a
     * feasible point to one that it keeps and that is no worse. False if out of memory. */
    bool (*settle)(const bounder *self, double *point);
    void (*free)(bounder *self);
};

/* Calls `visit`, and asserts what is said above of the node before and after. */
node_verdict bounder_visit(const bounder *method, void *workspace, node_visit *visit);

/* Each gives null if out of memory or interrupted. The model's box is finite. */

/* A cubic-error quadratic model at the box's centre: few variables, any number of ratios and
 * definitions. */
bounder *taylor_bounder_create(const model *m, interrupt stop);
/* A linear relaxation with columns for ratios, products and squares. The incumbent may be null.
 * Keeping large convex parts whole is much faster where it suffices, and stalls where not. */
bounder *lifted_bounder_create(const model *m, const double *incumbent, bool convex_whole,
                               interrupt stop);
/* Concave gains from sums of binaries, as in choosing sites. */
bool location_bounder_suits(const model *m);
bounder *location_bounder_create(const model *m);
/* A quadratic in variables that are mostly binary or sit at the ends of their ranges. */
bool cycle_bounder_suits(const model *m);
bounder *cycle_bounder_create(const model *m);
/* Least squares in a few parameters. It also gives null if the model proves to be no such thing.
 * It alone takes a box with infinite ends. */
bool squares_bounder_suits(const model *m);
bounder *squares_bounder_create(const model *m, interrupt stop);
/* Dense quadratics and their ratios, by semidefinite programs. Null too if a range is not finite.
 */
bool semidefinite_bounder_suits(const model *m);
bounder *semidefinite_bounder_create(const model *m, interrupt stop);
/* Zhang and Gao's. The model has no integers or nonlinear constraints, and every denominator is
 * positive with a known floor. */
bounder *paper_bounder_create(const model *m, interrupt stop);

#endif
