/* The state of one solve, and the steps that its phases share. */
#ifndef RATIOD_SOLVER_H
#define RATIOD_SOLVER_H

#include "presolve/domain/box.h"
#include "search/archive.h"
#include "search/plan.h"
#include "search/search.h"
#include "solve/report.h"

typedef struct {
    monitor watch;
    method_steps steps;
    archive *checkpoints;
    arena memory;
    /* Found by this solve's own searches. Unlike the monitor's it owes nothing to an earlier
     * solve, so a resumed solve takes the same course. */
    incumbent best;
    incumbent ordinary; /* a copy of it, from before it went far out or beside a pole */
    double *stated;     /* room for a point */
    /* Null, or by stated constraint: the simplex method's last, minimised; NAN if unknown. */
    double *multipliers;
    double enough; /* a value so good that the objective seems to have no limit */
    int64_t seeking_budget, patience; /* for each main search; see search_goal */
    ending end;
    bool has_swapped_bounds, ended, lost_debug_point;
} solver;

/* A problem, the user's or a rewriting, and the part of its space that is left to search. */
typedef struct {
    arena memory;
    model stated; /* neither shifted nor scaled */
    box region, trial;
    double *point, *start, *debug; /* room for a point of a model of it */
    bool has_debug;                /* `debug_stated` is the debug solution, in its variables */
    double *debug_stated;
} subproblem;

void solver_finish(solver *s, ratiod_status status);
/* True if the solve has ended, for want of memory or for any other reason. */
bool solver_has_ended(solver *s, bool enough_memory);
/* Whether that bound proves the best point, or that there is none. */
bool solver_is_closed_by(const solver *s, double bound);

/* Whether the monitor's point and bound are within the gap. */
bool solver_has_closed(const solver *s);

/* False if there is no debug solution, or the problem need not hold it. */
bool solver_carry_debug(const solver *s, const ratiod_problem *problem, double *x);

/* False if the solve has ended. Free it either way. */
bool subproblem_open(solver *s, subproblem *p, const ratiod_problem *problem);
void subproblem_free(subproblem *p);
/* The subproblem's model within a finite box, with the floors that need no search. False if the
 * solve has ended. Free it either way. */
bool subproblem_build(solver *s, const subproblem *p, const box *b, model *m);

/* Starts from the best point so far, or else from the user's, and must beat that point. */
search_goal solver_goal(solver *s, subproblem *p, const model *m);
/* Likewise, for a search whose bound counts. It follows the debug solution. */
search_goal solver_proving_goal(solver *s, subproblem *p, const model *m, bool is_main);
search_outcome solver_search(solver *s, subproblem *p, const search_goal *goal);
/* Judges a point of the model, and keeps it if it is the best. */
void solver_try(solver *s, subproblem *p, const model *m, const double *x);
/* Likewise for the user's own variables. */
judgement solver_try_stated(solver *s, const double *stated);
/* A copy of the solution, to go back to. False if out of memory. */
bool solver_copy_solution(solver *s, incumbent *copy);
/* Makes a point that was judged feasible the solution, although it may be worse. */
void solver_replace_solution(solver *s, const incumbent *by);
/* Each acts once, on the best point so far: it becomes the ordinary one; `enough` is set far beyond
 * it. */
void solver_note_ordinary(solver *s);
void solver_expect_limit(solver *s);

#endif
