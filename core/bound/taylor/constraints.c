/* The constraints, as rows of the QP in the box's own coordinates. */
#include "bound/taylor/workspace.h"
#include "reduce/range.h"

#include <string.h>

static bool is_settled(const unsigned char *settled, int row) {
    return settled[row / 8] >> row % 8 & 1;
}

void narrow_by_live_rows(const model *m, box *b, const unsigned char *settled) {
    for (int i = 0; i < m->row_count && !b->empty; i++)
        if (!is_settled(settled, i))
            box_narrow_by_row(b, &m->rows[i].f, m->rows[i].lower, m->rows[i].upper);
}

/* Appends an empty row. */
static double *new_row(small_qp *qp, double side) {
    double *row = qp->rows + (size_t)qp->row_count * (size_t)qp->n;
    qp->sides[qp->row_count++] = side;
    return memset(row, 0, (size_t)qp->n * sizeof *row);
}

static void load_side(taylor_workspace *w, const affine *f, double sign, double side,
                      double swing) {
    double factor = 1 / swing, *row = new_row(&w->qp, side * factor);
    for (int k = 0; k < f->count; k++)
        row[f->index[k]] = sign * factor * f->value[k] * w->radius[f->index[k]];
}

/* False if the row holds throughout the box. */
static bool load_row(taylor_workspace *w, const linear_row *row) {
    const affine *f = &row->f;
    double middle = 0, swing = DBL_MIN, size = 0;
    for (int k = 0; k < f->count; k++) {
        double term = f->value[k] * w->centre[f->index[k]];
        middle += term;
        size += fabs(term);
        swing += fabs(f->value[k]) * w->radius[f->index[k]];
    }
    double margin = rounding_share(f->count) * (size + swing);
    double rise = nudge_down(row->lower) - middle - margin;
    double fall = middle - nudge_up(row->upper) - margin;
    if (rise > -swing)
        load_side(w, f, 1, lesser(rise, 2 * swing), swing);
    if (fall > -swing)
        load_side(w, f, -1, lesser(fall, 2 * swing), swing);
    return rise > -swing || fall > -swing;
}

/* The estimate's curved part is replaced by its least value. False if even that is too large. */
static bool load_curved_side(taylor_workspace *w, curved_side *side) {
    int n = w->m->n;
    quadratic_estimate *estimate = &w->estimate;
    side->row = -1;
    double least = estimate_by_intervals(&side->terms, w->centre, w->radius).lower;
    if (least > nudge_up(side->limit))
        return false;
    estimate_by_quadratic(&side->terms, w->radius, estimate);
    double swing = DBL_MIN, bend = 0;
    for (int j = 0; j < n; j++) {
        double dip = 0, own = estimate->hessian[j * n + j];
        for (int k = 0; k < n; k++)
            dip += fabs(estimate->hessian[j * n + k]);
        side->blame[j] = estimate->blame[j] + dip;
        bend += greater(dip - fabs(own) - own, 0) + rounding_share(2 * n) * dip;
        swing += fabs(estimate->gradient[j]);
    }
    double needed = estimate->constant - bend - side->limit;
    needed -= rounding_share(n) * (fabs(estimate->constant) + bend + fabs(side->limit) + swing);
    if (!isfinite(needed + swing))
        return true;
    if (needed > swing)
        return false;
    side->row = w->qp.row_count;
    double *row = new_row(&w->qp, greater(needed / swing, -2));
    for (int j = 0; j < n; j++) {
        row[j] = -estimate->gradient[j] / swing;
        side->blame[j] /= swing;
    }
    return true;
}

bool load_constraints(taylor_workspace *w, unsigned char *settled) {
    w->qp.row_count = 0;
    for (int i = 0; i < w->m->row_count; i++)
        if (!is_settled(settled, i) && !load_row(w, &w->m->rows[i]))
            settled[i / 8] |= (unsigned char)(1 << i % 8);
    for (int s = 0; s < w->side_count; s++)
        if (!load_curved_side(w, &w->sides[s]))
            return false;
    return true;
}
