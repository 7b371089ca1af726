/* What LP and MPS files share: columns that start at 0, and rows that are polynomials. */
#ifndef API_ROWS_H
#define API_ROWS_H

#include "algebra/claim.h"
#include "draft/draft.h"

/* The variable of this name, which is added with the bounds [0, inf) if it is new. */
int column_named(draft *d, span name);

/* Adds weight * value * x[first] * x[second]. Either or both may be NO_VARIABLE. */
void row_add_term(reader *r, polynomial *row, int first, int second, double value, double weight);
/* The sum of two numbers as they were typed, rounded once. */
double typed_sum(double a, double b);

/* Each uses up the row. The label may be NOWHERE. */
void row_to_objective(draft *d, polynomial *row);
void row_to_constraint(draft *d, polynomial *row, double lower, double upper, span label,
                       span place);

/* The same for a row that need hold only where the condition does. */
void row_to_indicator(draft *d, claim *condition, polynomial *row, double lower, double upper,
                      span label, span place);
/* That the column has the value, which is 0 or 1. */
claim *indicator_condition(reader *r, int column, double value, span place);
const char *row_label(reader *r, span name);

/* These two are for when all bounds are read. */
void settle_semi_continuous(draft *d);
void warn_of_wide_binaries(const draft *d);

typedef enum { UNREAD_GENERAL, UNREAD_PIECEWISE, UNREAD_CONE, UNREAD_OBJECTIVES } unread_feature;

/* Names the feature, and how to do without it. */
_Noreturn void refuse_feature(reader *r, unread_feature feature, span place);
bool is_refused_feature(const api_error *error);

#endif
