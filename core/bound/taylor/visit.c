#include "bound/taylor/visit.h"

#include "bound/taylor/convexify.h"

#include <string.h>

double tune(const char *name, double value);
enum { MOST_PASSES = 8, VISITS_BETWEEN_OFFERS = 32 };

/* A box that narrowing has cut to this share of its volume is bounded again before it is split. */
#define volume_worth_a_pass tune("VOL", 0.5)

/* Splitting where the QP is not convex pays far more than the shift itself suggests. */
static const double shift_weight = 12;

typedef struct {
    node_verdict verdict;
    double volume; /* the share that narrowing left */
    double centre_value;
} pass_result;

static void centre_box(taylor_workspace *w, const box *b) {
    for (int j = 0; j < w->m->n; j++) {
        w->centre[j] = (b->lower[j] + b->upper[j]) / 2;
        w->radius[j] = nudge_up(greater(w->centre[j] - b->lower[j], b->upper[j] - w->centre[j]));
    }
}

static void narrow_to(const taylor_workspace *w, box *b, int j, double from, double to) {
    double margin = 4 * DBL_EPSILON * (fabs(w->centre[j]) + w->radius[j]);
    if (from > -1 || to < 1)
        box_narrow(b, j,
                   (interval){w->centre[j] + w->radius[j] * greater(from, -2) - margin,
                              w->centre[j] + w->radius[j] * lesser(to, 2) + margin});
}

/* Below the cutoff a row's slack is at most room / multiplier. */
static void narrow_by_tight_rows(const taylor_workspace *w, box *b, double room) {
    const small_qp *qp = &w->qp;
    for (int i = 0; i < qp->row_count; i++) {
        if (qp->multipliers[i] == 0)
            continue;
        const double *row = qp->rows + (size_t)i * (size_t)qp->n;
        double reach = qp->sides[i] + room / qp->multipliers[i] + 1 + 1e-12;
        for (int j = 0; j < qp->n && reach < 2; j++)
            if (reach < 2 * fabs(row[j])) {
                double end = reach / fabs(row[j]) - 1;
                narrow_to(w, b, j, row[j] > 0 ? -1 : -end, row[j] > 0 ? end : 1);
            }
    }
}

/* Each term of small_qp_proven_bound's inequality is at most `room` at any point below the cutoff.
 */
static void narrow_by_multipliers(const taylor_workspace *w, box *b, double room) {
    const small_qp *qp = &w->qp;
    int n = qp->n;
    double condition = 0;
    for (int j = 0; j < n; j++)
        condition += qp->hessian[j * n + j] * qp->inverse_diagonal[j];
    for (int j = 0; j < n; j++) {
        /* The inverse is then good to far better than the 1% allowed for it. */
        double reach = condition < 1e9 ? 1.01 * sqrt(room * qp->inverse_diagonal[j]) : HUGE_VAL;
        double from = nudge_down(qp->u[j] - reach), to = nudge_up(qp->u[j] + reach);
        double end = nudge_up(room / fabs(w->slope[j])) - 1;
        narrow_to(w, b, j, w->slope[j] < 0 ? greater(-end, from) : from,
                  w->slope[j] > 0 ? lesser(end, to) : to);
    }
    narrow_by_tight_rows(w, b, room);
}

static double volume_left(const taylor_workspace *w, const box *b) {
    double volume = 1;
    for (int j = 0; j < w->m->n; j++)
        if (w->radius[j] > 0)
            volume *= (b->upper[j] - b->lower[j]) / (2 * w->radius[j]);
    return volume;
}

/* The QP is convex and factored. Sets `proven` to its own bound, which may be below the node's. */
static node_verdict solve_qp(taylor_workspace *w, node_visit *visit, box *b, double *proven) {
    small_qp *qp = &w->qp;
    int n = qp->n;
    w->work += (int64_t)n * n * (4 * n + qp->row_count) + 2000;
    double shifted = 0, size = 0;
    for (int j = 0; j < n; j++) {
        shifted += w->shift[j];
        /* The diagonal was rounded as it took its shifts; a two-valued u may be 16 ulps short of 1.
         */
        size += 4 * fabs(w->shift[j]) + qp->hessian[j * n + j];
    }
    double constant = nudge_down(w->estimate.constant - shifted - rounding_share(n + 16) * size);
    double needed = visit->cutoff - constant;
    if (!small_qp_solve(qp, needed + 1e-3 * fabs(needed)))
        return small_qp_ray_is_proven(qp, w->slope) ? NODE_EMPTY : NODE_OPEN;
    *proven = nudge_down(constant + small_qp_proven_bound(qp, w->slope));
    visit->bound = greater(*proven, visit->bound);
    if (*proven >= visit->cutoff)
        return NODE_BY_QP;
    if (isfinite(visit->cutoff - *proven)) {
        visit->used_cutoff = true;
        narrow_by_multipliers(w, b, nudge_up(visit->cutoff - *proven));
    }
    return b->empty ? NODE_BY_QP : NODE_OPEN;
}

/* True if the QP is ready again with a better shift, which is sought only where it could decide. */
static bool improve_shift(taylor_workspace *w, double gap) {
    small_qp *qp = &w->qp;
    int n = qp->n;
    double loss = 0, *change = w->point;
    for (int j = 0; j < n; j++) {
        w->two_valued[j] = w->m->integer[j] && w->radius[j] < 0.75 && w->radius[j] > 0.25;
        loss +=
            (w->two_valued[j] ? qp->hessian[j * n + j] : w->shift[j]) * (1 - qp->u[j] * qp->u[j]);
    }
    if (n < tune("REFN", 13) || !(loss > tune("REFW", 0.5) * gap))
        return false;
    w->work += (int64_t)4 * n * n * n;
    if (!refine_shift(&w->refiner, qp, w->shift, w->two_valued, loss, change) ||
        !small_qp_factor(qp, change))
        return false;
    for (int j = 0; j < n; j++) {
        qp->hessian[j * n + j] += change[j];
        w->estimate.constant = nudge_down(w->estimate.constant - 4 * DBL_EPSILON * fabs(change[j]));
        w->shift[j] += change[j];
    }
    return true;
}

static node_verdict bound_by_qp(taylor_workspace *w, node_visit *visit, box *b) {
    small_qp *qp = &w->qp;
    w->work += (int64_t)20 * qp->n * qp->n * w->objective.block_count;
    estimate_by_quadratic(&w->objective, w->radius, &w->estimate);
    memset(qp->u, 0, (size_t)qp->n * sizeof(double));
    memset(qp->multipliers, 0, (size_t)qp->row_count * sizeof(double));
    if (!isfinite(w->estimate.constant) || !convexify(qp, w->shift, &w->shift_floor, w->slope))
        return NODE_OPEN;
    double proven = -HUGE_VAL;
    node_verdict verdict = solve_qp(w, visit, b, &proven);
    if (verdict == NODE_OPEN && improve_shift(w, visit->cutoff - proven))
        verdict = solve_qp(w, visit, b, &proven);
    return verdict;
}

static pass_result bound_once(taylor_workspace *w, node_visit *visit, box *b) {
    narrow_by_live_rows(w->m, b, visit->memo);
    if (b->empty)
        return (pass_result){.verdict = NODE_EMPTY};
    centre_box(w, b);
    w->work += (int64_t)w->m->n * (w->m->n * 8 * w->objective.block_count + w->m->row_count) + 500;
    interval_estimate cheap = estimate_by_intervals(&w->objective, w->centre, w->radius);
    visit->bound = greater(cheap.lower, visit->bound);
    if (cheap.lower >= visit->cutoff)
        return (pass_result){.verdict = NODE_BY_INTERVALS};
    if (!load_constraints(w, visit->memo))
        return (pass_result){.verdict = NODE_EMPTY};
    node_verdict verdict = bound_by_qp(w, visit, b);
    if (b->empty)
        visit->bound = visit->cutoff;
    return (pass_result){verdict, volume_left(w, b), cheap.centre_value};
}

/* True if rounding is a real part of the gap and expanding around this box would cut it. */
static bool refresh_anchor(taylor_workspace *w, const node_visit *visit) {
    if (!(w->estimate.noise > 0.01 * (visit->cutoff - visit->bound)))
        return false;
    double distance = 0, radius = 0;
    for (int j = 0; j < w->m->n; j++) {
        distance = greater(distance, fabs(w->centre[j] - w->objective.anchor[j]));
        radius = greater(radius, w->radius[j]);
    }
    if (distance <= 8 * radius)
        return false;
    expansion_move_anchor(&w->objective, w->centre);
    for (int s = 0; s < w->side_count; s++)
        expansion_move_anchor(&w->sides[s].terms, w->centre);
    return true;
}

static bool centre_meets_rows(const small_qp *qp) {
    for (int i = 0; i < qp->row_count; i++)
        if (qp->sides[i] > 0)
            return false;
    return true;
}

static void offer_estimated_minimum(taylor_workspace *w, node_visit *visit) {
    for (int j = 0; j < w->m->n; j++)
        w->point[j] =
            clamp(w->centre[j] + w->radius[j] * w->qp.u[j], visit->lower[j], visit->upper[j]);
    visit->offer(visit, w->point);
}

/* Rounding and the constraints' slack are all that is left of the estimate's error. */
static bool is_at_precision(const taylor_workspace *w, const node_visit *visit) {
    double error = 0, widest = 0;
    for (int j = 0; j < w->m->n; j++) {
        error += w->estimate.blame[j] + w->shift[j];
        widest = greater(widest, w->radius[j]);
    }
    if (w->side_count > 0 || w->m->integer_count > 0 || visit->cutoff == HUGE_VAL)
        return widest < 1e-13;
    return error < w->estimate.noise && visit->cutoff - visit->bound < 8 * w->estimate.noise;
}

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
static void choose_split(const taylor_workspace *w, node_visit *visit) {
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

node_verdict taylor_visit(taylor_workspace *w, node_visit *visit) {
    box b = {visit->lower, visit->upper, w->m->integer, false, false};
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        pass_result result = bound_once(w, visit, &b);
        if (result.verdict != NODE_OPEN)
            return result.verdict;
        if (result.centre_value < visit->cutoff && centre_meets_rows(&w->qp))
            visit->offer(visit, w->centre);
        if (!refresh_anchor(w, visit) && result.volume > volume_worth_a_pass)
            break;
    }
    bool at_precision = is_at_precision(w, visit);
    choose_split(w, visit);
    if (at_precision || visit->split < 0 || w->visits++ % VISITS_BETWEEN_OFFERS == 0)
        offer_estimated_minimum(w, visit);
    return at_precision ? NODE_AT_PRECISION : NODE_OPEN;
}
