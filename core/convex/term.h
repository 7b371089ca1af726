/* The smooth functions of a convex program, with their first two derivatives. */
#ifndef RATIOD_CONVEX_TERM_H
#define RATIOD_CONVEX_TERM_H

#include "convex/form.h"

/* B * shape((top + shift) / B), or else quadratic / B. The top and the bottom B are variables of
 * the program, or -1 for a top of 0 and a bottom of `base`. */
typedef struct {
    perspective of;
    double base;
    bool is_square;
    const quadratic *form; /* or null */
    int count, *index;     /* its variables, with the bottom last */
    /* At the point last given. */
    double value, *gradient;
    double at, bend; /* the shape's argument and its second derivative over B; for a form, 1 / B */
} term;

/* For a term with no form: lists its variables. Running out of memory shows in the arena. */
void term_start(term *t, arena *memory);
/* For a part over the bottom, with the columns that have no place at their values. Its squares are
 * multiplied out. `scratch` has a number for each column. An interrupt shows in the arena too. */
void term_start_form(term *t, const convex_part *part, const int *place, const double *values,
                     int *scratch, workforce crew, arena *memory);

double term_value(const term *t, const double *z);
/* Sets its value and derivatives. `scratch` has a zero for each variable, and is left so. */
void term_differentiate(term *t, const double *z, double *scratch);

int term_hessian_size(const term *t);
void term_hessian_pattern(const term *t, int *rows, int *cols);
void term_hessian(const term *t, double weight, double *values);

#endif
