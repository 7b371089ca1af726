/* Which bounds suit a model's shape. */
#ifndef RATIOD_PLAN_H
#define RATIOD_PLAN_H

#include "bound/bounder.h"

typedef enum { BOUND_NONE, BOUND_PAPER, BOUND_TAYLOR, BOUND_LIFTED } bound_kind;

typedef struct {
    bound_kind favourite, rival;
    int64_t head_start; /* work that the favourite does before the rival is tried */
} search_plan;

search_plan plan_search(const model *m, ratiod_method method);
/* As the functions of bounder.h. */
bounder *plan_create_bounder(bound_kind kind, const model *m, const double *incumbent,
                             interrupt stop);

#endif
