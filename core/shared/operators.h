/* What the readers learn from the table of functions, beside ratiod_function_name. */
#ifndef RATIOD_OPERATORS_H
#define RATIOD_OPERATORS_H

#include "ball.h"
#include "ratiod.h"

/* For a function of one argument and no exponent. NAN where it is undefined. */
ball function_of_number(ratiod_function kind, ball u);
bool function_may_be_undefined(ratiod_function kind, double exponent);
/* Replaces the ends of an argument by ends that hold the function's values there, and tells whether
 * it is defined throughout. */
bool function_enclose(ratiod_function kind, double exponent, double *lower, double *upper);
/* Whether each of its values is a whole number, or each that it has at whole numbers. */
bool function_is_whole(ratiod_function kind, double exponent, bool at_whole_numbers);

/* The constraints of `reports` are values to be shown, over the problem's coordinates. They decide
 * whether a logarithm that nothing else uses is that of an entropy. False if out of memory. */
bool problem_note_reports(ratiod_problem *problem, const ratiod_problem *reports);

#endif
