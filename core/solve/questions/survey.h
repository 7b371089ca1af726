/* What is known of each end of each range. */
#ifndef RATIOD_SURVEY_H
#define RATIOD_SURVEY_H

#include "graph/residuals.h"
#include "presolve/domain/box.h"
#include "solve/questions/profile.h"
#include "solve/questions/ranges.h"

enum { FIRST_BUDGET = 1000 };

/* Of a round. The ranges from each make the next easier. */
enum { STAGE_SHAPES, STAGE_VARIABLES, STAGE_FUNCTIONS, STAGES };

typedef enum { END_OPEN, END_TIGHT, END_ENDLESS, END_LOOSE } end_state;

/* Both numbers are times the end's direction, so more is further out. */
typedef struct {
    double reached, limit;
    double walked; /* where its profile was last left, so that a proof can be taken up again */
    uint64_t state;
} range_end;

typedef struct {
    ratiod_sum sum;
    int variable;  /* that it is, or -1 */
    double origin; /* its value at the solution, if it has one */
} quantity;

struct survey {
    inquiry *q;
    arena memory;
    int n;
    double level, margin;
    /* After those that were asked for come a fit's parameters, if it takes their box to bound a
     * function of them. Quantity k has the upper end 2k and the lower end 2k + 1. */
    int count;
    quantity *quantities;
    range_end *ends;
    double *furthest; /* the point of each end, where n is small enough for a fit; or null */
    int turn;         /* the end, plus the number of ends for each stage before its own */
    int64_t budget;

    model stated, extended; /* the second has each quantity as a further definition */
    ratiod_problem *with_quantities;
    box region, trial; /* of the two models */
    profile *fit;      /* or null */
    interval *bounds;
    double *point;
};

double end_direction(int e);
double survey_origin_of(const survey *s, int e);
double survey_tolerance_of(const survey *s, int e);
/* Whether the end is known to that many tolerances. */
bool survey_is_within(const survey *s, int e, double tolerances);
void survey_publish(survey *s, int e);
void survey_note_limit(survey *s, int e, double limit);
/* The point is nearly best. */
void survey_note_point(survey *s, const double *x);
/* Narrowed by the ends that are tight. A loose end would only spoil the scaling, and a fit's
 * outline does best with free amplitudes, so those wait until the shapes have a finite box. */
void survey_load_bounds(survey *s);
/* By intervals, over what is proven of the variables. */
void survey_bound_functions(survey *s);
/* Takes the limits that need no search. */
bool survey_set_out(survey *s);

#endif
