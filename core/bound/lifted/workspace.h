/* The state of one thread's lifted bound, and the steps of a visit. */
#ifndef RATIOD_LIFTED_WORKSPACE_H
#define RATIOD_LIFTED_WORKSPACE_H

#include "bound/bounder.h"
#include "bound/lifted/network.h"
#include "bound/lifted/remainder.h"

enum { PATH_LENGTH = 256, PROPAGATION_PASSES = 6 };

/* A node's memo. The LP's basis follows it. */
typedef struct {
    int64_t serial; /* of the parent's visit */
    int split;      /* 1 + 2 * the column split + whether by its fraction; or 0 */
    double split_at, unit[2], parent_bound, parent_gap;
} lifted_memo;

/* How much the bound has risen for each unit of a split's promise, downward and upward. */
typedef struct {
    double gain[2], count[2];
} split_history;

/* What a search learns as it goes. It guides choices, and has no part in any proof. */
typedef struct {
    int rest;                /* nodes to go without tightening, after it has not paid */
    split_history usual[2];  /* over the splits by blame, and over those by fraction */
    split_history history[]; /* likewise, two for each column */
} lifted_pseudocosts;

/* The root's cuts, each of which is at most zero; one with no entries is an empty slot. */
typedef struct {
    arena memory;
    affine *cuts;
    int version;
} cut_pool;

typedef struct {
    int column;
    bool by_fraction; /* or else by blame */
    double score;
} split_candidate;

typedef struct {
    const graph *graph;
    interrupt stop;
    arena memory;
    relaxation relaxed;
    remainder_cutter cutter;
    cut_pool *pool; /* shared by all threads */
    int pool_version;
    propagator runner;
    int64_t work, trial_work; /* outside the LP and the cutter; and in all on trying splits */
    _Atomic int64_t *visits;  /* by all threads, which gives each visit its serial number */
    int64_t serial,
        path[PATH_LENGTH]; /* of the last visit here, and of its ancestors visited here */

    node_visit *visit;
    box b, trial;
    bool solved;      /* the last LP over the objective reached its optimum, */
    double lp_bound;  /* proved this, */
    double *point;    /* and was here; */
    double *pressure; /* as relaxation_pressure, by column */
    double *slope;    /* the true objective's, by column, through the definitions */
    double *miss;     /* each column's defined value less its own */

    double *truth;         /* each column's value from the point's variables alone */
    double *penalty;       /* the slope of how far those break the rows */
    double *blame, *worth; /* by column */
    bool *at_end;          /* by column and end: some LP has reached it */
    double *vertex;        /* of the last LP that narrowed a column */
    int *ends;             /* room to list those to narrow, as 2 * column + end */
    lifted_pseudocosts *pseudocosts;
    int rest_left;
    split_candidate *candidates;
    int *idle, idle_count; /* see idle.h */
} lifted_workspace;

static inline double width_of(const lifted_workspace *w, int j) {
    return w->b.upper[j] - w->b.lower[j];
}

/* Readies the LP for w->visit, whose parent left that memo. */
void lifted_arrive(lifted_workspace *w, const lifted_memo *memo);

static inline bool is_fractional(const lifted_workspace *w, int j) {
    double x = w->point[j];
    return w->graph->integer[j] && x > w->b.lower[j] && x < w->b.upper[j] &&
           fabs(x - rint(x)) > 1e-9;
}

/* Looks at the interrupt if the column's tangents are as long as the model. */
static inline bool lifted_stops_at(const lifted_workspace *w, int j) {
    column_kind kind = w->graph->columns[j].kind;
    return (kind == COLUMN_CONVEX || kind == COLUMN_NORM) && interrupted(&w->stop);
}

/* Whether a long visit has become needless. */
static inline bool lifted_should_leave(lifted_workspace *w) {
    return interrupted(&w->stop) || (w->visit->make_way && w->visit->make_way(w->visit));
}

static inline void lifted_propagate(lifted_workspace *w, box *b) {
    w->work += propagate(&w->runner, b, w->visit->cutoff, PROPAGATION_PASSES);
}

int64_t lifted_work(const lifted_workspace *w);
/* The gap between a node's bound and the cutoff; without a cutoff, a guess at its scale. */
double lifted_gap(const lifted_workspace *w);

/* Adds tangents at an LP's point if together they could raise its value by that share of the scale.
 */
bool lifted_add_tangents(lifted_workspace *w, const lp_solution *solution, double scale,
                         double share);
/* Solves the LP as it is loaded, and gives the bound on the objective that it proves. */
const lp_solution *lifted_solve(lifted_workspace *w, double *bound);
/* Solves the LP over the objective, with rounds of cuts, and narrows the box by its proof. */
node_verdict lifted_bound(lifted_workspace *w);
/* Narrows, by LPs, the columns whose ranges the relaxation's error depends on; or every operand
 * that can be afforded. */
node_verdict lifted_tighten(lifted_workspace *w, bool everything);
void lifted_learn_from_split(lifted_workspace *w, const lifted_memo *memo);

typedef enum {
    SPLIT_CHOSEN,
    SPLIT_NARROWED, /* a child proved needless, so the box has shrunk and should be bounded again */
    SPLIT_USELESS   /* none could raise the bound */
} split_outcome;

/* The LP's basis must have been saved after the memo. */
split_outcome lifted_choose_split(lifted_workspace *w, lifted_memo *memo);

#endif
