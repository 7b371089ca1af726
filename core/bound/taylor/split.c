/* Halving the edge that causes most of the estimate's error. */
#include "bound/taylor/workspace.h"

/* Splitting where the QP is not convex pays far more than the shift itself suggests. */
static const double shift_weight = 12;

static double split_score(const taylor_workspace *w, int j, double gap) {
    double u = clamp(w->qp.u[j], -1, 1);
    double score = w->estimate.blame[j] + greater(w->shift[j] - w->shift_floor, 0) * shift_weight;
    for (int s = 0; s < w->side_count; s++) {
        const curved_side *side = &w->sides[s];
        if (side->row >= 0 && w->qp.sides[side->row] + 1 + side->blame[j] * w->m->n > 0)
            score += side->blame[j] * w->qp.multipliers[side->row] +
                     0.1 * gap * lesser(side->blame[j], 1);
    }
    if (w->m->integer[j]) {
        double x = w->centre[j] + w->radius[j] * u;
        score += gap * fabs(x - round(x));
    }
    return score;
}

/* The width counts a little, so that no edge is left long for ever. */
void taylor_choose_split(const taylor_workspace *w, node_visit *visit) {
    double gap = lesser(visit->cutoff - visit->bound, 1 + fabs(w->estimate.constant)), best = -1;
    for (int j = 0; j < w->m->n; j++) {
        double width = visit->upper[j] - visit->lower[j];
        if (!(width > 8 * DBL_EPSILON * fabs(w->centre[j]) + 1e-100))
            continue;
        double score = greater(split_score(w, j, gap) * width / (2 * w->radius[j]), 0) +
                       1e-6 * gap * lesser(width, 1);
        if (!(score <= best)) {
            best = score;
            visit->split = j;
        }
    }
    int j = visit->split;
    if (j < 0)
        return;
    double x = w->centre[j] + w->radius[j] * w->qp.u[j];
    visit->split_at = (visit->lower[j] + visit->upper[j]) / 2;
    if (w->m->integer[j] && fabs(x - round(x)) > 0.01 &&
        fabs(x - visit->split_at) < 0.4 * w->radius[j])
        visit->split_at = clamp(x, visit->lower[j], visit->upper[j] - 1);
    visit->upper_first = x > visit->split_at;
}
