/* What the questions that follow an optimum share: the limits, the callback, and solves of variants
 * of the problem. Values here are minimised, whatever the problem's sense. */
#ifndef RATIOD_INQUIRY_H
#define RATIOD_INQUIRY_H

#include "presolve/rewrite/rewriter.h"
#include "search/checkpoint/words.h"
#include "search/monitor.h"

typedef struct inquiry inquiry;
struct inquiry {
    const ratiod_problem *problem;
    ratiod_run *run;
    ratiod_result *result;
    ratiod_options options; /* with what the main solve has left of the limits */
    monitor watch;          /* its point and bound are the result's */
    double sign;            /* -1 if the problem maximises */
    bool exactly;           /* the solution meets the constraints exactly */
    double spared_seconds;  /* of the limits, for a later question */
    int64_t spared_nodes;

    /* Of each side solve that has not ended: its name, and a section with its checkpoint. */
    word_list unfinished;
    void (*save_if_due)(inquiry *self);
};

/* The result must have a solution. Free the inquiry whatever happens. */
void inquiry_start(inquiry *q, const ratiod_problem *problem, const ratiod_options *options,
                   ratiod_run *run, ratiod_result *result);
void inquiry_free(inquiry *q);
/* Stops the inquiry unless there is. */
bool inquiry_has_memory(inquiry *q, bool enough);
/* Such as "The time limit". */
const char *inquiry_cause_of_stop(const inquiry *q);

/* Begins a variant that has the problem's definitions and constraints, within those bounds. The
 * caller gives it an objective. False if the inquiry has stopped. */
bool inquiry_vary(inquiry *q, rewriter *w, const interval *bounds);

typedef struct {
    uint64_t name;  /* the same name may take up the same checkpoint */
    double ceiling; /* points that are no better are of no interest */
    double enough;  /* a point this good ends the solve */
    double abs_gap, rel_gap;
    const double *start;
    int sharers;         /* it gets one of this many shares of what is left */
    int64_t node_budget; /* 0 for none */
} side_question;

typedef struct {
    double value, bound;
    double *point; /* to be freed; or null */
    bool is_optimal, has_no_limit;
    bool was_cut; /* by a limit or its share of one */
} side_answer;

/* Finishes the variant, solves it and frees it. */
side_answer inquiry_solve(inquiry *q, rewriter *w, side_question asked);

/* Makes a better point the solution, with duals of its own. */
void inquiry_replace_solution(inquiry *q, const double *x, double value);

#endif
