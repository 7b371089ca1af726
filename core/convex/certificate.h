/* What an interior point's multipliers prove. */
#ifndef RATIOD_CONVEX_CERTIFICATE_H
#define RATIOD_CONVEX_CERTIFICATE_H

#include "convex/newton.h"
#include "graph/forms.h"
#include "lp/lp.h"

/* A linear program over the graph's columns: its rows, and planes below each convex column. */
typedef struct {
    arena memory;
    const convex_form *form;
    interrupt stop;
    lp *program;
    bool drops_far_ends;   /* the caller's choice: bounds far from the point then count as none */
    double usual_size;     /* of a variable at the point */
    const double *reduced; /* by column, from the last proof; null if there was none */
    int row_count, *first_plane;
    int *pinned_by; /* by column: the term that holds it at the point, or 0 */
    double *y, *pressure, *doubt, *point, *lower, *upper;
    form_tangent tangent;
    int count, *index;
    double *value, *slope, *slope_doubt;
} certificate;

/* Free it whatever is returned. */
bool certificate_init(certificate *c, const convex_form *form, interrupt stop);
void certificate_free(certificate *c);

/* A bound on the weighted sum of the outputs at the feasible points of a box of the model's
 * variables, which may be null. */
double certificate_prove(certificate *c, const newton *s, const double *weights,
                         const double *lower, const double *upper);

#endif
