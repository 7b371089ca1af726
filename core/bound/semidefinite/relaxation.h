/* The semidefinite program of one box.
 *
 * The coordinates that are not fixed are mapped to [-1, 1], and z is 1 followed by those. X stands
 * for zz'. It is semidefinite, its corner is 1, each equation's form is zero on it, and g'Xh >= 0
 * for any two rows g and h, with equality if one is an equation or they are a binary's two bounds.
 */
#ifndef RATIOD_SEMIDEFINITE_RELAXATION_H
#define RATIOD_SEMIDEFINITE_RELAXATION_H

#include "bound/semidefinite/lifting.h"

typedef struct {
    int name;     /* the same in every box, and below `most_rows` */
    double scale; /* by which it was divided */
    /* An equation holds to within its blur. An inequality holds exactly. */
    bool is_equation;
    double blur;
} row_note;

typedef struct {
    const lifting *l;
    int order, row_count, most_rows;
    int *places;             /* in the lifting's z, for each entry of this one */
    double *centre, *radius; /* by the lifting's places */
    /* Row 2j - 2 is the lower bound of entry j, and the next its upper bound. */
    double *rows;
    row_note *notes;
    bool *is_binary; /* by entry */
    dense_form *outputs, *equations;
    dense_form objective; /* a weighted sum of the outputs */
    double *work;
} moment_program;

bool moment_program_init(moment_program *p, const lifting *l, arena *memory);
/* For a box of the model's variables. False if intervals show that it has no feasible point. */
bool moment_program_enter(moment_program *p, const double *lower, const double *upper);
void moment_program_weigh(moment_program *p, const double *weights);

static inline bool product_is_equation(const moment_program *p, int a, int b) {
    return p->notes[a].is_equation || p->notes[b].is_equation ||
           (a / 2 == b / 2 && a != b && a / 2 + 1 < p->order && p->is_binary[a / 2 + 1]);
}

#endif
