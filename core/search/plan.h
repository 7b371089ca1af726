/* Which bounds suit a model's shape. */
#ifndef RATIOD_PLAN_H
#define RATIOD_PLAN_H

#include "bound/bounder.h"

enum { MOST_ENTRANTS = 3 };

typedef enum { BOUND_PAPER, BOUND_TAYLOR, BOUND_LIFTED, BOUND_LIFTED_CONVEX } bound_kind;

typedef struct {
    bound_kind kind;
    int64_t joins_at; /* work that the earlier entrants do first */
} entrant;

typedef struct {
    int count;
    entrant entrants[MOST_ENTRANTS];
} search_plan;

search_plan plan_search(const model *m, ratiod_method method);
/* As the functions of bounder.h. */
bounder *plan_create_bounder(bound_kind kind, const model *m, const double *incumbent,
                             interrupt stop);

#endif
