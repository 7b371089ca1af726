/* The box in hand: its centre and radii, the tape's enclosures over it, narrowing it and splitting
 * it. */
#include "bound/taylor/workspace.h"
#include <string.h>

static const double volume_worth_trying = 0.5;

void centre_box(taylor_workspace *space, const box *b) {
    for (int j = 0; j < space->m->n; j++) {
        space->centre[j] = (b->lower[j] + b->upper[j]) / 2;
        space->radius[j] =
            nudge_up(greater(space->centre[j] - b->lower[j], b->upper[j] - space->centre[j]));
    }
}

double volume_left(const taylor_workspace *space, const box *b) {
    double volume = 1;
    for (int j = 0; j < space->m->n; j++)
        if (space->radius[j] > 0)
            volume *= (b->upper[j] - b->lower[j]) / (2 * space->radius[j]);
    return volume;
}

/* Gives the whole box the ranges that propagation finds, and the node's box those of the variables.
 */
static void narrow_whole(taylor_workspace *space, node_visit *visit, box *b) {
    const model *m = space->m;
    box *whole = &space->whole;
    for (int j = 0; j < m->width; j++) {
        whole->lower[j] = j < m->n ? b->lower[j] : m->lower[j];
        whole->upper[j] = j < m->n ? b->upper[j] : m->upper[j];
    }
    whole->empty = false;
    centre_box(space, b);
    propagate_model(&space->runner, whole, visit->cutoff, 3);
    space->work += 3 * space->sums->steps.cost;
    visit->used_cutoff |= isfinite(visit->cutoff);
    b->empty = whole->empty;
    memcpy(b->lower, whole->lower, (size_t)m->n * sizeof *b->lower);
    memcpy(b->upper, whole->upper, (size_t)m->n * sizeof *b->upper);
    note_outcome(&space->pseudocosts.propagation,
                 b->empty || volume_left(space, b) < volume_worth_trying);
}

bool enclose_tape(taylor_workspace *space, node_visit *visit, box *b) {
    bool propagated =
        visit->bound == -HUGE_VAL || is_worth_a_try(space, space->pseudocosts.propagation);
    if (propagated)
        narrow_whole(space, visit, b);
    if (b->empty)
        return false;
    centre_box(space, b);
    const box *known = propagated ? &space->whole : b;
    space->work += space->sums->steps.cost;
    return forward_enclose(&space->enclosures, known->lower, known->upper,
                           propagated ? space->m->width : space->m->n, space->centre,
                           space->radius);
}

/* Cutting from a box the parts that the QP's multipliers put at or above the cutoff. The objective
 * exceeds the QP's bound by a sum of terms that are not negative: one for each face and row, and
 * (v - u)'H(v - u). Below the cutoff each is at most the room that is left, which limits v. */

static void narrow_to(const taylor_workspace *space, box *b, int j, double from, double to) {
    double margin = 4 * DBL_EPSILON * (fabs(space->centre[j]) + space->radius[j]);
    if (from > -1 || to < 1)
        box_narrow(b, j,
                   (interval){space->centre[j] + space->radius[j] * greater(from, -2) - margin,
                              space->centre[j] + space->radius[j] * lesser(to, 2) + margin});
}

/* Below the cutoff a row's slack is at most room / multiplier. */
static void narrow_by_tight_rows(const taylor_workspace *space, box *b, double room) {
    const small_qp *qp = &space->qp;
    for (int i = 0; i < qp->row_count; i++) {
        if (qp->multipliers[i] == 0)
            continue;
        const double *row = qp->rows + (size_t)i * (size_t)qp->n;
        double reach = qp->sides[i] + room / qp->multipliers[i] + 1 + 1e-12;
        for (int j = 0; j < qp->n && reach < 2; j++)
            if (reach < 2 * fabs(row[j])) {
                double end = reach / fabs(row[j]) - 1;
                narrow_to(space, b, j, row[j] > 0 ? -1 : -end, row[j] > 0 ? end : 1);
            }
    }
}

/* Each term of small_qp_proven_bound's inequality is at most `room` at any point below the cutoff.
 */
void taylor_narrow(const taylor_workspace *space, box *b, double room) {
    const small_qp *qp = &space->qp;
    int n = qp->n;
    double condition = 0;
    for (int j = 0; j < n; j++)
        condition += qp->hessian[j * n + j] * qp->inverse_diagonal[j];
    for (int j = 0; j < n; j++) {
        /* The inverse is then good to far better than the 1% allowed for it. */
        double reach = condition < 1e9 ? 1.01 * sqrt(room * qp->inverse_diagonal[j]) : HUGE_VAL;
        double from = nudge_down(qp->u[j] - reach), to = nudge_up(qp->u[j] + reach);
        double end = nudge_up(room / fabs(space->slope[j])) - 1;
        narrow_to(space, b, j, space->slope[j] < 0 ? greater(-end, from) : from,
                  space->slope[j] > 0 ? lesser(end, to) : to);
    }
    narrow_by_tight_rows(space, b, room);
}

/* Halving the edge that causes most of the estimate's error. */

/* Splitting where the QP is not convex pays far more than the shift itself suggests. */
static const double shift_weight = 12, taped_shift_weight = 4;

static double split_score(const taylor_workspace *space, int j, double gap) {
    double u = clamp(space->qp.u[j], -1, 1);
    double score = space->estimate.blame[j] +
                   greater(space->shift[j] - space->shift_floor, 0) *
                       (space->objective.root < 0 ? shift_weight : taped_shift_weight);
    const double *blame = space->plane_blame + j;
    for (int row = space->first_plane; row < space->qp.row_count; row++, blame += space->m->n)
        if (space->qp.sides[row] + 1 + *blame * space->m->n > 0)
            score += *blame * space->qp.multipliers[row] + 0.1 * gap * lesser(*blame, 1);
    score += 0.1 * gap * space->pole_blame[j];
    if (space->m->integer[j]) {
        double x = space->centre[j] + space->radius[j] * u;
        score += gap * fabs(x - round(x));
    }
    return score;
}

/* What is at stake in this box, in the objective's units. */
static double gap_of(const taylor_workspace *space, const node_visit *visit) {
    double size = fabs(space->estimate.constant);
    for (int j = 0; j < space->m->n; j++)
        size += fabs(space->estimate.gradient[j]) + space->estimate.blame[j];
    double gap = lesser(visit->cutoff - visit->bound, size);
    return gap > 1e-90 && gap < HUGE_VAL ? gap : 1;
}

/* The width counts a little, so that no edge is left long for ever. */
void taylor_choose_split(const taylor_workspace *space, node_visit *visit) {
    double gap = gap_of(space, visit), best = -1;
    for (int j = 0; j < space->m->n; j++) {
        double width = visit->upper[j] - visit->lower[j];
        if (!(width > 8 * DBL_EPSILON * fabs(space->centre[j]) + 1e-100))
            continue;
        double score = greater(split_score(space, j, gap) * width / (2 * space->radius[j]), 0) +
                       1e-6 * gap * lesser(width, 1);
        if (!(score <= best)) {
            best = score;
            visit->split = j;
        }
    }
    int j = visit->split;
    if (j < 0)
        return;
    double x = space->centre[j] + space->radius[j] * space->qp.u[j];
    visit->split_at = (visit->lower[j] + visit->upper[j]) / 2;
    if (space->m->integer[j] && fabs(x - round(x)) > 0.01 &&
        fabs(x - visit->split_at) < 0.4 * space->radius[j])
        visit->split_at = clamp(x, visit->lower[j], visit->upper[j] - 1);
    visit->upper_first = x > visit->split_at;
}
