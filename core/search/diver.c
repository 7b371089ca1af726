#include "search/diver.h"

#include "search/appraisal.h"
#include "search/judge.h"
#include "support/numeric.h"

#include <stdlib.h>
#include <string.h>

/* The debug point is only known to rounding, and so are its added coordinates. */
static const double debug_blur = 1e-7;
/* Rounding cannot explain a gap above this share of the objective's terms, in a box with a side
 * above this share of the root's. */
static const double plain_gap = 1e-6, plain_width = 1e-9;

static void take_new_cutoff(diver *d) {
    node_visit *visit = &d->visit;
    if (!d->debug)
        visit->cutoff = incumbent_cutoff(d->finder->best);
    /* A long root shows its progress. */
    if (visit->depth == 0)
        goal_report_bound(d->finder->best->goal, lesser(visit->bound, visit->cutoff));
}

static void offer(node_visit *visit, const double *x) {
    diver *d = (diver *)visit;
    heuristics_offer(d->finder, x, visit->is_exact, d->method->work(d->workspace));
    take_new_cutoff(d);
}

static void submit(node_visit *visit, const double *x) {
    diver *d = (diver *)visit;
    heuristics_judge(d->finder, x);
    take_new_cutoff(d);
}

static void share(node_visit *visit, shared_job job, void *context) {
    diver *d = (diver *)visit;
    crew_share(d->mates, d->workspace, job, context);
}

static bool make_way(node_visit *visit) {
    diver *d = (diver *)visit;
    return d->meanwhile.within_root(d->meanwhile.context);
}

static bool adopt_debug_point(diver *d, const search_goal *goal) {
    const model *m = goal->m;
    d->debug = calloc((size_t)m->width + (size_t)d->method->width + 1, sizeof(double));
    if (!d->debug)
        return false;
    memcpy(d->debug, goal->debug, (size_t)m->n * sizeof(double));
    if (d->method->settle && !d->method->settle(d->method, d->debug))
        return false;
    model_complete_point(m, d->debug);
    appraisal guess = appraise_objective(m, d->debug);
    d->debug_value = guess.value;
    d->debug_slack = debug_blur * (fabs(guess.value) + lesser(guess.size, 1)) + guess.error;
    if (d->method->lift)
        d->method->lift(d->method, d->debug);
    return true;
}

bool diver_init(diver *d, const bounder *method, heuristics *finder, crew *mates) {
    const search_goal *goal = finder->best->goal;
    void *workspace = method->create_workspace(method, monitor_interrupt(goal->watch));
    *d = (diver){.method = method,
                 .workspace = workspace,
                 .finder = finder,
                 .mates = mates,
                 .node_bytes = node_bytes_for(method),
                 .stack = calloc((size_t)method->dive + 1, node_bytes_for(method)),
                 .origin = malloc(node_bytes_for(method)),
                 .centre = calloc((size_t)goal->m->width + 1, sizeof(double)),
                 .closed_bound = HUGE_VAL};
    return d->workspace && d->stack && d->origin && d->centre &&
           (!goal->debug || adopt_debug_point(d, goal));
}

void diver_free(diver *d) {
    if (d->workspace)
        d->method->free_workspace(d->workspace);
    free(d->stack);
    free(d->origin);
    free(d->centre);
    free(d->debug);
}

/* With `strictly`, a sliver beside the point does not count as holding it. */
static bool holds_debug_point(const diver *d, const tree_node *item, bool strictly) {
    int width = d->method->width;
    for (int j = 0; j < width; j++) {
        double size = fabs(d->debug[j]), length = item->data[width + j] - item->data[j];
        double allowed = strictly ? 1e-13 * (lesser(length, 1) + size) : debug_blur * (1 + size);
        if (d->debug[j] < item->data[j] - allowed || d->debug[j] > item->data[width + j] + allowed)
            return false;
    }
    return true;
}

bool diver_covers_debug_point(const diver *d, const tree_node *item) {
    return item->bound <= d->debug_value + d->debug_slack && holds_debug_point(d, item, false);
}

bool diver_follows(const diver *d, const tree_node *item) {
    return d->debug && diver_covers_debug_point(d, item) && holds_debug_point(d, item, true);
}

static bool is_one_point(const diver *d, const tree_node *item) {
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
    tree_node *later = diver_node(d, d->height - 1), *sooner = diver_node(d, d->height);
    d->height++;
    later->depth++;
    memcpy(sooner, later, d->node_bytes);
    later->path = child_path(later->path, !d->visit.upper_first);
    sooner->path = child_path(sooner->path, d->visit.upper_first);
    int j = d->visit.split;
    bool whole = j < m->n && m->integer[j];
    double at = whole ? floor(d->visit.split_at) : d->visit.split_at;
    (d->visit.upper_first ? later : sooner)->data[d->method->width + j] = at;
    (d->visit.upper_first ? sooner : later)->data[j] = whole ? at + 1 : at;
    d->followed_change += diver_follows(d, later) && diver_follows(d, sooner);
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

/* Where the bounder sees nothing to split although the gap is plainly not rounding, halving the
 * widest variable still makes progress. Side questions make do with the bound that they have. */
static bool choose_last_resort(diver *d, const tree_node *item) {
    const search_goal *goal = d->finder->best->goal;
    const model *m = goal->m;
    node_visit *visit = &d->visit;
    double gap = visit->cutoff - item->bound, widest = plain_width;
    if (!goal->is_main || !isfinite(gap) || model_is_open(m))
        return false;
    visit->split = -1;
    for (int j = 0; j < m->n; j++) {
        double width = visit->upper[j] - visit->lower[j];
        d->centre[j] = visit->lower[j] + width / 2;
        if (width > widest * (m->upper[j] - m->lower[j])) {
            widest = width / (m->upper[j] - m->lower[j]);
            visit->split = j;
            visit->split_at = d->centre[j];
        }
    }
    model_complete_point(m, d->centre);
    return gap > plain_gap * appraise_objective(m, d->centre).size && can_split(d);
}

static node_verdict visit_node(diver *d, tree_node *item, double cutoff) {
    int width = d->method->width;
    d->visit =
        (node_visit){.lower = item->data,
                     .upper = item->data + width,
                     .memo = item->data + 2 * width,
                     .depth = (int)item->depth,
                     .cutoff = cutoff,
                     .bound = item->bound,
                     .split = -1,
                     .idle_threads = &d->mates->idle,
                     .offer = offer,
                     .submit = submit,
                     .share = share,
                     .make_way = item->depth == 0 && d->meanwhile.within_root ? make_way : NULL};
    int64_t before = item->depth == 0 ? d->method->work(d->workspace) : 0;
    node_verdict verdict = bounder_visit(d->method, d->workspace, &d->visit);
    if (item->depth == 0)
        d->root_work = (double)(d->method->work(d->workspace) - before);
    item->bound = verdict == NODE_EMPTY ? HUGE_VAL : greater(d->visit.bound, item->bound);
    if (d->visit.used_cutoff)
        d->closed_bound = lesser(d->visit.cutoff, d->closed_bound);
    return verdict;
}

/* A node that holds the debug point must keep it. */
static double cutoff_sparing_debug_point(const diver *d, double cutoff) {
    return d->debug ? greater(cutoff, d->debug_value + 2 * d->debug_slack) : cutoff;
}

tree_node *diver_make_root(diver *d) {
    size_t width = (size_t)d->method->width;
    tree_node *root = memset(diver_node(d, 0), 0, d->node_bytes);
    root->bound = -HUGE_VAL;
    root->path = ROOT_PATH;
    memcpy(root->data, d->method->lower, width * sizeof(double));
    memcpy(root->data + width, d->method->upper, width * sizeof(double));
    return root;
}

void diver_rehearse_root(diver *d) {
    visit_node(d, diver_make_root(d),
               cutoff_sparing_debug_point(d, incumbent_cutoff(d->finder->best)));
}

/* The judge settles a node of one point, even where a denominator leaves no bound possible. But if
 * the point stands for others, or the judge may have been misled by it, it needs a bound. */
static void settle_point(diver *d, tree_node *item, double cutoff) {
    const incumbent *best = d->finder->best;
    heuristics_judge(d->finder, item->data);
    if (!d->method->settle && !judge_has_doubt(best->domain, best->goal->watch, item->data)) {
        close_node(d, incumbent_cutoff(best));
        return;
    }
    visit_node(d, item, lesser(cutoff, incumbent_cutoff(best)));
    if (!best->goal->watch->stopped)
        close_node(d, item->bound);
}

/* The node with the debug point gets a cutoff above that point, so that nothing may remove it, and
 * is followed until its bound is near the point's value, however good the incumbent. A split within
 * rounding of the point makes two such nodes, and one of them may truly be empty. */
bool diver_step(diver *d) {
    const incumbent *best = d->finder->best;
    tree_node *item = diver_node(d, d->height - 1);
    double cutoff = incumbent_cutoff(best), near = -HUGE_VAL;
    bool follow = diver_follows(d, item);
    d->followed_change = 0;
    if (follow) {
        near = d->debug_value -
               greater(goal_tolerance(best->goal, d->debug_value), best->goal->debug_gap);
    }
    if (item->bound >= greater(cutoff, near)) {
        close_node(d, item->bound);
        return false;
    }
    if (is_one_point(d, item)) {
        settle_point(d, item, cutoff);
        return true;
    }
    node_verdict verdict =
        visit_node(d, item, follow ? cutoff_sparing_debug_point(d, cutoff) : cutoff);
    d->followed_change -= follow && !diver_covers_debug_point(d, item);
    bool unsettled = verdict == NODE_OPEN || verdict == NODE_AT_PRECISION;
    if (unsettled && (is_one_point(d, item) || best->goal->watch->stopped))
        return true;
    if (unsettled && item->bound < greater(incumbent_cutoff(best), near) &&
        ((verdict == NODE_OPEN && can_split(d)) || choose_last_resort(d, item)))
        split_node(d);
    else
        close_node(d, item->bound);
    return true;
}
