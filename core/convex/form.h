/* A model whose constraints are convex, and whose objective is a convex function and a few ratios
 * of convex or concave ones. */
#ifndef RATIOD_CONVEX_FORM_H
#define RATIOD_CONVEX_FORM_H

#include "graph/builder.h"
#include "graph/norms.h"
#include "linalg/blocks.h"

enum { MOST_RATIOS = 8, MOST_OUTPUTS = 1 + 2 * MOST_RATIOS };

/* How a column enters the program that is solved. */
typedef enum {
    ROLE_UNUSED,
    ROLE_INLINE,  /* its expression stands wherever it is used */
    ROLE_VARIABLE /* with rows that hold it above a convex expression, or below a concave one */
} column_role;

typedef struct {
    graph graph;
    /* The objective is output 0 plus, for k from 1, output 2k - 1 over output 2k. */
    int ratio_count, output_count;
    weighted outputs[MOST_OUTPUTS];
    column_role *roles;
    unsigned char *depths; /* by column: how deep it stands in other sums */
    square_sum *norms;     /* by column; with no squares unless it is a norm */
    int *row_column;       /* by row: the column that it defines, or -1 */
    double *lower, *upper; /* by column: the bounds that the solver keeps within */
} convex_form;

/* The model's box may be infinite. The solver keeps to `stated` bounds on its variables where it
 * can, as they make tidier points. False if the model is not of that kind, or if memory runs out or
 * it is interrupted. Free it either way. */
bool convex_form_build(convex_form *form, const model *m, const double *stated_lower,
                       const double *stated_upper, workforce crew);
void convex_form_free(convex_form *form);

/* A nonlinear column other than a norm or a convex part is B * shape((top + shift) / B). */
typedef struct {
    curve shape;
    int top, bottom; /* columns; -1 for a top of 0, or a B of 1 */
    double shift;
} perspective;

perspective perspective_of(const graph *g, int j);

static inline bool is_term(const convex_form *form, int j) {
    return form->roles[j] != ROLE_UNUSED && form->graph.columns[j].kind > COLUMN_MAXIMUM;
}

static inline bool column_is_norm(const convex_form *form, int j) {
    return form->norms[j].count > 0;
}

/* The sides of a row that count: a convex column is held only from below. */
interval convex_row_sides(const convex_form *form, int row);
int output_convexity(const convex_form *form, int output);
interval output_range(const convex_form *form, int output);

#endif
