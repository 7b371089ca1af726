/* A node is narrowed, bounded by intervals, and then by a convex QP over the estimate and the
 * constraints' planes. Where there is a tape, more planes cut off the QP's point, and the
 * constraints join the objective with the QP's multipliers. Any multipliers give a true bound. */
#include "bound/taylor/workspace.h"

#include "bound/taylor/convexify.h"
#include "bound/taylor/majorant.h"

#include <assert.h>
#include <string.h>

enum {
    MOST_PLANE_ROUNDS = 4,
    MOST_PASSES = 8,
    VISITS_BEFORE_MAJORANTS = 64,
    EARLY_TRIAL_PERIOD = 8,
    TRIAL_PERIOD = 64,
    LONGEST_LEAD = 6,
    FEWEST_FOR_MAJORANTS = 5,
    FEWEST_TO_REFINE = 13,
    VISITS_BETWEEN_OFFERS = 32
};

/* A box that narrowing has cut to this share of its volume is bounded again before it is split. */
static const double volume_worth_a_pass = 0.5;

typedef struct {
    node_verdict verdict;
    double volume; /* the share that narrowing left */
    double centre_value;
} pass_result;

/* The QP is convex and factored. Sets `proven` to its own bound, which may be below the node's. */
static node_verdict solve_qp(taylor_workspace *space, node_visit *visit, box *b, double *proven) {
    small_qp *qp = &space->qp;
    int n = qp->n;
    space->work += (int64_t)n * n * (4 * n + qp->row_count) + 2000;
    double shifted = 0, size = 0;
    for (int j = 0; j < n; j++) {
        shifted += space->shift[j];
        /* The diagonal was rounded as it took its shifts; a two-valued u may be 16 ulps short of 1.
         */
        size += 4 * fabs(space->shift[j]) + qp->hessian[j * n + j];
    }
    double constant =
        nudge_down(space->estimate.constant - shifted - rounding_share(n + 16) * size);
    double needed = visit->cutoff - constant;
    if (!small_qp_solve(qp, needed + 1e-3 * fabs(needed)))
        return small_qp_ray_is_proven(qp, space->slope) ? NODE_EMPTY : NODE_OPEN;
    *proven = nudge_down(constant + small_qp_proven_bound(qp, space->slope));
    visit->bound = greater(*proven, visit->bound);
    if (*proven >= visit->cutoff)
        return NODE_BY_QP;
    if (isfinite(visit->cutoff - *proven)) {
        visit->used_cutoff = true;
        taylor_narrow(space, b, nudge_up(visit->cutoff - *proven));
    }
    return b->empty ? NODE_BY_QP : NODE_OPEN;
}

/* True if the QP is ready again with a better shift, which is sought only where it could decide. */
static bool improve_shift(taylor_workspace *space, double gap) {
    small_qp *qp = &space->qp;
    int n = qp->n;
    double loss = 0, *change = space->point;
    for (int j = 0; j < n; j++) {
        space->two_valued[j] =
            space->m->integer[j] && space->radius[j] < 0.75 && space->radius[j] > 0.25;
        loss += (space->two_valued[j] ? qp->hessian[j * n + j] : space->shift[j]) *
                (1 - qp->u[j] * qp->u[j]);
    }
    if (n < FEWEST_TO_REFINE || !(loss > gap / 2))
        return false;
    space->work += (int64_t)4 * n * n * n;
    if (!refine_shift(&space->refiner, qp, space->shift, space->two_valued, loss, change) ||
        !small_qp_factor(qp, change))
        return false;
    for (int j = 0; j < n; j++) {
        qp->hessian[j * n + j] += change[j];
        space->estimate.constant =
            nudge_down(space->estimate.constant - 4 * DBL_EPSILON * fabs(change[j]));
        space->shift[j] += change[j];
    }
    return true;
}

/* Of the objective's expansion, for each entry of the Hessian. */
static int64_t blocks_of(const taylor_workspace *space) {
    return space->objective.root < 0 ? space->objective.terms.block_count : 0;
}

/* With no estimate the QP can still show that the constraints leave no point. */
static node_verdict test_constraints(taylor_workspace *space) {
    small_qp *qp = &space->qp;
    int n = qp->n;
    memset(qp->hessian, 0, (size_t)(n * n) * sizeof(double));
    for (int j = 0; j < n; j++) {
        space->pole_blame[j] += 10 * space->estimate.blame[j];
        space->estimate.gradient[j] = space->estimate.blame[j] = space->shift[j] = 0;
        qp->hessian[j * n + j] = 1;
    }
    space->work += (int64_t)n * n * (n + qp->row_count) + 1000;
    bool empty = small_qp_factor(qp, space->shift) && !small_qp_solve(qp, HUGE_VAL) &&
                 small_qp_ray_is_proven(qp, space->slope);
    memset(qp->multipliers, 0, (size_t)qp->row_count * sizeof(double));
    return empty ? NODE_EMPTY : NODE_OPEN;
}

static node_verdict bound_by_qp(taylor_workspace *space, node_visit *visit, box *b) {
    small_qp *qp = &space->qp;
    space->work += (int64_t)20 * qp->n * qp->n * blocks_of(space);
    signed_sum_estimate(&space->objective, &space->estimates, space->radius, &space->estimate);
    memset(qp->u, 0, (size_t)qp->n * sizeof(double));
    memset(qp->multipliers, 0, (size_t)qp->row_count * sizeof(double));
    if (space->objective.root >= 0 && !isfinite(space->estimate.constant))
        return test_constraints(space);
    if (!isfinite(space->estimate.constant) ||
        !convexify(qp, space->shift, &space->shift_floor, space->slope))
        return NODE_OPEN;
    double proven = -HUGE_VAL;
    node_verdict verdict = solve_qp(space, visit, b, &proven);
    for (int round = 0; round < MOST_PLANE_ROUNDS && verdict == NODE_OPEN && space->sums->taped &&
                        add_planes(space, visit);
         round++)
        verdict = solve_qp(space, visit, b, &proven);
    if (verdict == NODE_OPEN && is_worth_a_try(space, space->pseudocosts.lagrangian) &&
        estimate_lagrangian(space)) {
        double gap = visit->cutoff - proven;
        if (!isfinite(space->estimate.constant) ||
            !convexify(qp, space->shift, &space->shift_floor, space->slope))
            return NODE_OPEN;
        proven = -HUGE_VAL;
        verdict = solve_qp(space, visit, b, &proven);
        note_outcome(&space->pseudocosts.lagrangian,
                     verdict != NODE_OPEN || visit->cutoff - proven < 0.8 * gap);
    }
    if (verdict == NODE_OPEN && improve_shift(space, visit->cutoff - proven))
        verdict = solve_qp(space, visit, b, &proven);
    return verdict;
}

/* Majorants lose where a denominator varies much over the box, so now and then both ways are tried.
 */
static void try_majorants(taylor_workspace *space, const node_visit *visit, box *b) {
    expansion *terms = &space->objective.terms;
    taylor_pseudocosts *pseudocosts = &space->pseudocosts;
    bool early = pseudocosts->visits < 2 * VISITS_BEFORE_MAJORANTS;
    if (pseudocosts->visits % (early ? EARLY_TRIAL_PERIOD : TRIAL_PERIOD) == 0) {
        double proven[2] = {-HUGE_VAL, -HUGE_VAL};
        for (int plain = 0; plain < 2; plain++) {
            node_visit trial = {.cutoff = HUGE_VAL, .bound = visit->bound};
            terms->shuns_majorants = plain;
            signed_sum_estimate(&space->objective, &space->estimates, space->radius,
                                &space->estimate);
            if (isfinite(space->estimate.constant) &&
                convexify(&space->qp, space->shift, &space->shift_floor, space->slope))
                solve_qp(space, &trial, b, &proven[plain]);
        }
        int lead = pseudocosts->majorants_lead + (proven[0] > proven[1]) - (proven[0] < proven[1]);
        pseudocosts->majorants_lead = (int8_t)clamp(lead, -LONGEST_LEAD, LONGEST_LEAD);
    }
    terms->shuns_majorants = pseudocosts->majorants_lead < 0;
}

static pass_result bound_once(taylor_workspace *space, node_visit *visit, box *b) {
    narrow_by_live_rows(space->m, b, visit->memo);
    if (b->empty || (space->sums->taped && !enclose_tape(space, visit, b)))
        return (pass_result){.verdict = NODE_EMPTY};
    centre_box(space, b);
    space->work +=
        (int64_t)space->m->n * (space->m->n * 8 * blocks_of(space) + space->m->row_count) + 500;
    interval_estimate cheap =
        signed_sum_least(&space->objective, &space->enclosures, space->centre, space->radius);
    visit->bound = greater(cheap.lower, visit->bound);
    if (cheap.lower >= visit->cutoff)
        return (pass_result){.verdict = NODE_BY_INTERVALS};
    if (!load_constraints(space, visit->memo))
        return (pass_result){.verdict = NODE_EMPTY};
    if (space->objective.root < 0 && space->objective.terms.has_majorants)
        try_majorants(space, visit, b);
    assert(space->qp.row_count <= space->most_rows);
    node_verdict verdict = bound_by_qp(space, visit, b);
    if (b->empty)
        visit->bound = visit->cutoff;
    return (pass_result){verdict, volume_left(space, b), cheap.centre_value};
}

/* True if rounding is a real part of the gap and expanding around this box would cut it. */
static bool refresh_anchor(taylor_workspace *space, const node_visit *visit) {
    if (space->objective.root >= 0 ||
        !(space->estimate.noise > 0.01 * (visit->cutoff - visit->bound)))
        return false;
    double distance = 0, radius = 0;
    for (int j = 0; j < space->m->n; j++) {
        distance = greater(distance, fabs(space->centre[j] - space->objective.terms.anchor[j]));
        radius = greater(radius, space->radius[j]);
    }
    if (distance <= 8 * radius)
        return false;
    expansion_move_anchor(&space->objective.terms, space->centre);
    for (int s = 0; s < space->side_count; s++)
        if (space->sides[s].sum.root < 0)
            expansion_move_anchor(&space->sides[s].sum.terms, space->centre);
    return true;
}

static bool centre_meets_rows(const small_qp *qp) {
    for (int i = 0; i < qp->row_count; i++)
        if (qp->sides[i] > 0)
            return false;
    return true;
}

static void offer_estimated_minimum(taylor_workspace *space, node_visit *visit) {
    for (int j = 0; j < space->m->n; j++)
        space->point[j] = clamp(space->centre[j] + space->radius[j] * space->qp.u[j],
                                visit->lower[j], visit->upper[j]);
    visit->offer(visit, space->point);
}

/* Rounding and the constraints' slack are all that is left of the estimate's error. */
static bool is_at_precision(const taylor_workspace *space, const node_visit *visit) {
    double error = 0, widest = 0;
    for (int j = 0; j < space->m->n; j++) {
        error += space->estimate.blame[j] + space->shift[j];
        /* A root or a pole at zero can need all the digits that there are. */
        widest = greater(widest,
                         space->radius[j] / (space->sums->taped
                                                 ? lesser(fabs(space->centre[j]) + 1e-30, 1) * 0.01
                                                 : 1));
    }
    if (space->side_count > 0 || space->m->integer_count > 0 ||
        !isfinite(visit->cutoff - visit->bound))
        return widest < 1e-13;
    return error < space->estimate.noise &&
           visit->cutoff - visit->bound < 8 * space->estimate.noise;
}

node_verdict taylor_visit(taylor_workspace *space, node_visit *visit) {
    box b = {.lower = visit->lower, .upper = visit->upper, .integer = space->m->integer};
    if (++space->pseudocosts.visits >= VISITS_BEFORE_MAJORANTS && !space->majorised) {
        space->majorised = true;
        if (space->objective.root < 0 && space->m->n >= FEWEST_FOR_MAJORANTS)
            expansion_find_majorants(&space->objective.terms, &space->memory, &space->stop);
    }
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        pass_result result = bound_once(space, visit, &b);
        if (result.verdict != NODE_OPEN)
            return result.verdict;
        if (result.centre_value < visit->cutoff && centre_meets_rows(&space->qp))
            visit->offer(visit, space->centre);
        if (!refresh_anchor(space, visit) && result.volume > volume_worth_a_pass)
            break;
    }
    bool at_precision = is_at_precision(space, visit);
    taylor_choose_split(space, visit);
    if (at_precision || visit->split < 0 || space->opened++ % VISITS_BETWEEN_OFFERS == 0)
        offer_estimated_minimum(space, visit);
    return at_precision ? NODE_AT_PRECISION : NODE_OPEN;
}
