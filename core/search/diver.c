#include "search/diver.h"

#include "support/numeric.h"

#include <stdlib.h>
#include <string.h>

/* The debug point is only known to rounding, and so are its added coordinates. */
static const double debug_slack = 1e-7;

size_t node_bytes_for(const bounder *method) {
    size_t memo_words = (method->memo_bytes + sizeof(double) - 1) / sizeof(double);
    return sizeof(node) + (2 * (size_t)method->width + memo_words) * sizeof(double);
}

static void offer(node_visit *visit, const double *x) {
    diver *d = (diver *)visit;
    scout_offer(d->finder, x, d->method->work(d->workspace));
    if (!d->debug)
        visit->cutoff = incumbent_cutoff(d->finder->best);
    /* A long root shows its progress. */
    if (visit->depth == 0)
        goal_report_bound(d->finder->best->goal, lesser(visit->bound, visit->cutoff));
}

bool diver_init(diver *d, const bounder *method, scout *finder, const atomic_int *idle_threads) {
    const search_goal *goal = finder->best->goal;
    void *workspace = method->create_workspace(method, monitor_interrupt(goal->watch));
    *d = (diver){.method = method,
                 .workspace = workspace,
                 .finder = finder,
                 .idle_threads = idle_threads,
                 .node_bytes = node_bytes_for(method),
                 .stack = calloc((size_t)method->dive + 1, node_bytes_for(method)),
                 .closed_bound = HUGE_VAL};
    if (goal->debug) {
        d->debug = calloc((size_t)method->width + 1, sizeof(double));
        if (!d->debug)
            return false;
        memcpy(d->debug, goal->debug, (size_t)goal->m->n * sizeof(double));
        if (method->lift)
            method->lift(method, d->debug);
        d->debug_value = ratio_sum_at(&goal->m->objective, d->debug);
    }
    return d->workspace && d->stack;
}

void diver_free(diver *d) {
    if (d->workspace)
        d->method->free_workspace(d->workspace);
    free(d->stack);
    free(d->debug);
}

static bool holds_debug_point(const diver *d, const node *item, double slack) {
    int width = d->method->width;
    for (int j = 0; j < width; j++) {
        double allowed = slack * (1 + fabs(d->debug[j]));
        if (d->debug[j] < item->data[j] - allowed || d->debug[j] > item->data[width + j] + allowed)
            return false;
    }
    return true;
}

/* Such a node is settled by judging its point, even where a denominator leaves no bound possible.
 */
static bool is_one_point(const diver *d, const node *item) {
    for (int j = 0; j < d->finder->best->goal->m->n; j++)
        if (item->data[j] != item->data[d->method->width + j])
            return false;
    return true;
}

static void close_node(diver *d, double bound) {
    d->closed_bound = lesser(bound, d->closed_bound);
    d->height--;
}

static void split_node(diver *d) {
    const model *m = d->finder->best->goal->m;
    node *later = diver_node(d, d->height - 1), *sooner = diver_node(d, d->height);
    d->height++;
    later->depth++;
    memcpy(sooner, later, d->node_bytes);
    int j = d->visit.split;
    bool whole = j < m->n && m->integer[j];
    double at = whole ? floor(d->visit.split_at) : d->visit.split_at;
    (d->visit.upper_first ? later : sooner)->data[d->method->width + j] = at;
    (d->visit.upper_first ? sooner : later)->data[j] = whole ? at + 1 : at;
}

/* Each child must be smaller than its parent, or the tree would never end. */
static bool can_split(const diver *d) {
    const node_visit *visit = &d->visit;
    const model *m = d->finder->best->goal->m;
    int j = visit->split;
    if (j < 0 || !(visit->split_at < visit->upper[j]))
        return false;
    if (j < m->n && m->integer[j])
        return visit->split_at >= visit->lower[j] && fabs(visit->split_at) < 0x1p52;
    return visit->split_at > visit->lower[j];
}

static node_verdict visit_node(diver *d, node *item, double cutoff) {
    int width = d->method->width;
    d->visit = (node_visit){.lower = item->data,
                            .upper = item->data + width,
                            .memo = item->data + 2 * width,
                            .depth = item->depth,
                            .cutoff = cutoff,
                            .bound = item->bound,
                            .split = -1,
                            .idle_threads = d->idle_threads,
                            .offer = offer};
    node_verdict verdict = d->method->visit(d->workspace, &d->visit);
    item->bound = verdict == NODE_EMPTY ? HUGE_VAL : greater(d->visit.bound, item->bound);
    if (d->visit.used_cutoff)
        d->closed_bound = lesser(d->visit.cutoff, d->closed_bound);
    return verdict;
}

/* The node with the debug point gets a cutoff above that point, so that nothing may remove it, and
 * is followed until its bound is near the point's value, however good the incumbent. */
bool diver_step(diver *d) {
    const incumbent *best = d->finder->best;
    node *item = diver_node(d, d->height - 1);
    double cutoff = incumbent_cutoff(best), near = -HUGE_VAL, slack = 0;
    bool follow = d->debug && holds_debug_point(d, item, 1e-13);
    if (follow) {
        slack = debug_slack * (1 + fabs(d->debug_value));
        near = d->debug_value -
               greater(goal_tolerance(best->goal, d->debug_value), best->goal->debug_gap);
    }
    if (item->bound >= greater(cutoff, near)) {
        close_node(d, item->bound);
        return false;
    }
    if (is_one_point(d, item)) {
        scout_try(d->finder, item->data);
        close_node(d, incumbent_cutoff(best));
        return true;
    }
    node_verdict verdict =
        visit_node(d, item, follow ? greater(cutoff, d->debug_value + 2 * slack) : cutoff);
    if (follow &&
        (item->bound > d->debug_value + slack || !holds_debug_point(d, item, debug_slack)))
        d->lost_debug_point = true;
    if ((verdict == NODE_OPEN || verdict == NODE_AT_PRECISION) && is_one_point(d, item))
        return true;
    if (verdict != NODE_OPEN || item->bound >= greater(incumbent_cutoff(best), near) ||
        !can_split(d))
        close_node(d, item->bound);
    else
        split_node(d);
    return true;
}
