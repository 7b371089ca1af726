/* A visit propagates the box, bounds it by the LP, tightens it for as long as that pays, cuts it if
 * it is the root of an integer problem, and chooses a split. */
#include "bound/lifted/cuts.h"
#include "bound/lifted/workspace.h"

enum { MOST_ROUNDS = 40, LONGEST_REST = 31 };

/* Shares of the gap: left by a round that earns another, and closed by one that counts as paying.
 */
static const double repeat_below = 0.87, hurried_repeat_below = 0.4;
static const double gain_for_each_bound = 0.02, always_worthy_gain = 0.4;

int64_t lifted_work(const lifted_workspace *w) {
    return w->work + w->cutter.work + w->cutter.inside.work + lp_work(w->relaxed.program);
}

/* Cuts made on the way to this node still hold, and its parent's basis is the best start. */
void lifted_arrive(lifted_workspace *w, const lifted_memo *memo) {
    int depth = w->visit->depth;
    bool on_path = depth > 0 && depth <= PATH_LENGTH && w->path[depth - 1] == memo->serial;
    if (w->f->remainder_count > 0)
        cutter_forget(&w->relaxed, on_path ? depth : 1);
    for (int d = on_path ? depth : 0; d < PATH_LENGTH && w->f->remainder_count > 0; d++)
        w->path[d] = 0;
    w->cutter.of_costs.known = false;
    if (depth == 0 || memo->serial != w->serial) {
        w->cutter.of_node.known = false;
        w->cutter.renewed_at = HUGE_VAL;
    }
    load_cuts(w);
    if (depth > 0 && memo->serial != w->serial)
        lp_restore_basis(w->relaxed.program, memo + 1);
    if (depth == 0 || (memo->serial != w->serial && memo->split == 0))
        propagator_restart(&w->runner, &w->b);
    else if (memo->serial != w->serial)
        propagator_accept(&w->runner, &w->b, (memo->split - 1) / 2);
    w->serial = ++*w->visits;
    if (depth < PATH_LENGTH)
        w->path[depth] = w->serial;
}

/* The LP's point, or else the box's centre. */
static void offer_point(lifted_workspace *w) {
    for (int j = 0; j < w->f->m->n && !w->solved; j++)
        w->point[j] = (w->b.lower[j] + w->b.upper[j]) / 2;
    w->visit->offer(w->visit, w->point);
}

static node_verdict propagate_and_bound(lifted_workspace *w) {
    lifted_propagate(w, &w->b);
    return w->b.empty ? NODE_EMPTY : lifted_bound(w);
}

/* After a first round that closed little for what it cost, more and more nodes go without. */
static void pace_tightening(lifted_workspace *w, double gap_left, double relative_cost) {
    if (1 - gap_left > lesser(gain_for_each_bound * relative_cost, always_worthy_gain))
        w->pseudocosts->rest /= 4;
    else if (w->pseudocosts->rest <
             LONGEST_REST + (w->f->m->integer_count > 0 ? 4 * relative_cost : 0))
        w->pseudocosts->rest = 2 * w->pseudocosts->rest + 1;
    w->rest_left = w->pseudocosts->rest;
}

/* Tightening repeats while it closes a good part of the gap. The root's first round only finds the
 * ranges, which may not move the bound at all. */
static node_verdict close_gap(lifted_workspace *w, int64_t bounding_work) {
    node_visit *visit = w->visit;
    for (int round = 0; round < MOST_ROUNDS && !lifted_should_leave(w); round++) {
        double gap = lifted_gap(w);
        offer_point(w);
        if (visit->bound >= visit->cutoff)
            return NODE_BY_LP;
        if (!w->f->needs_ranges && w->solved)
            break;
        if (round == 0 && w->rest_left > 0) {
            w->rest_left--;
            break;
        }
        bool first = visit->depth + round == 0;
        int64_t before = lifted_work(w);
        node_verdict verdict = lifted_tighten(w, first);
        if (verdict == NODE_OPEN)
            verdict = propagate_and_bound(w);
        double gap_left = verdict == NODE_OPEN ? lifted_gap(w) / gap : 0;
        if (round == 0 && !first)
            pace_tightening(w, gap_left, (double)(lifted_work(w) - before) / (double)bounding_work);
        if (verdict != NODE_OPEN)
            return verdict;
        if (!first &&
            !(gap_left < (*visit->idle_threads > 0 ? hurried_repeat_below : repeat_below)))
            break;
    }
    return NODE_OPEN;
}

node_verdict lifted_visit(lifted_workspace *w, node_visit *visit) {
    lifted_memo *memo = visit->memo;
    w->visit = visit;
    w->b = (box){.lower = visit->lower, .upper = visit->upper, .integer = w->f->integer};
    w->solved = false;
    visit->used_cutoff = true;
    int64_t before = lifted_work(w);
    lifted_arrive(w, memo);
    node_verdict verdict = propagate_and_bound(w);
    if (verdict == NODE_EMPTY)
        visit->bound = HUGE_VAL;
    lifted_learn_from_split(w, memo);
    if (verdict == NODE_OPEN)
        verdict = close_gap(w, lifted_work(w) - before);
    if (verdict == NODE_OPEN && visit->depth == 0 && w->relaxed.cut_room > 0)
        verdict = cut_root(w);
    while (verdict == NODE_OPEN) {
        memo->serial = w->serial;
        lp_save_basis(w->relaxed.program, memo + 1);
        split_outcome outcome = lifted_choose_split(w, memo);
        if (outcome == SPLIT_CHOSEN)
            break;
        verdict = outcome == SPLIT_NARROWED ? propagate_and_bound(w) : NODE_AT_PRECISION;
        if (verdict == NODE_OPEN || verdict == NODE_AT_PRECISION)
            offer_point(w);
    }
    return verdict;
}
