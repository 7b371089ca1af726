#include "bound/lifted/visit.h"

#include "bound/lifted/propagate.h"

#include <limits.h>
#include <stdio.h>

double tune(const char *name, double value);

enum { MOST_ROUNDS = 40, LONGEST_REST = 31 };

int64_t lifted_work(const lifted_workspace *w) {
    return w->work + w->cutter.work + lp_work(w->relaxed.program);
}

/* Cuts made on the way to this node still hold, and its parent's basis is the best start. */
static void arrive(lifted_workspace *w, const lifted_memo *memo) {
    int depth = w->visit->depth;
    bool on_path = depth > 0 && depth <= PATH_LENGTH && w->path[depth - 1] == memo->serial;
    if (w->f->remainder_count > 0)
        cutter_forget(&w->relaxed, on_path ? depth : 1);
    for (int d = on_path ? depth : 0; d < PATH_LENGTH && w->f->remainder_count > 0; d++)
        w->path[d] = 0;
    w->cutter.of_costs.known = false;
    if (depth > 0 && memo->serial != w->serial && tune("BASIS", 1))
        lp_restore_basis(w->relaxed.program, memo + 1);
    w->serial = ++*w->visits;
    if (depth < PATH_LENGTH)
        w->path[depth] = w->serial;
}

static node_verdict propagate_and_bound(lifted_workspace *w) {
    w->work += propagate(w->f, &w->b, w->visit->cutoff, w->longest_row);
    return w->b.empty ? NODE_EMPTY : lifted_bound(w);
}

/* Tightening repeats while it closes a good part of the gap. */
static node_verdict close_gap(lifted_workspace *w, int64_t bounding_work) {
    node_visit *visit = w->visit;
    for (int round = 0; round < MOST_ROUNDS && !interrupted(&w->stop); round++) {
        double gap = lifted_gap(w);
        if (w->solved)
            visit->offer(visit, w->point);
        if (visit->bound >= visit->cutoff)
            return NODE_BY_LP;
        if (round == 0 && w->rest_left > 0) {
            w->rest_left--;
            break;
        }
        int64_t before = lifted_work(w);
        node_verdict verdict = lifted_tighten(w, visit->depth + round == 0);
        if (verdict == NODE_OPEN)
            verdict = propagate_and_bound(w);
        if (tune("LOG", 0))
            fprintf(stderr, "depth %d round %d gap %g -> %g cutoff %.9g work %g\n", visit->depth,
                    round, gap, lifted_gap(w), visit->cutoff, (double)lifted_work(w));
        if (round == 0 && visit->depth > 0) {
            double gain = verdict == NODE_OPEN ? 1 - lifted_gap(w) / gap : 1;
            bool paid = gain > lesser(tune("PAY", 0.02) * (double)(lifted_work(w) - before) /
                                          (double)bounding_work,
                                      tune("PAYMAX", 0.2));
            w->rest = w->rest_left = paid                     ? w->rest / 4
                                     : w->rest < LONGEST_REST ? 2 * w->rest + 1
                                                              : w->rest;
        }
        if (verdict != NODE_OPEN)
            return verdict;
        if (visit->depth + round > 0 &&
            !(lifted_gap(w) <
              (*visit->idle_threads > 0 ? tune("HURRY", 0.4) : tune("REPEAT", 0.8)) * gap))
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
    arrive(w, memo);
    node_verdict verdict = propagate_and_bound(w);
    if (verdict == NODE_EMPTY)
        visit->bound = HUGE_VAL;
    lifted_learn_from_split(w, memo);
    if (verdict == NODE_OPEN)
        verdict = close_gap(w, lifted_work(w) - before);
    if (verdict != NODE_OPEN)
        return verdict;

    memo->serial = w->serial;
    lp_save_basis(w->relaxed.program, memo + 1);
    bool chosen = lifted_choose_split(w, memo);
    if (tune("LOG", 0) > 1 && chosen) {
        for (int j = 0; j < w->f->width; j++)
            if (j >= w->f->m->n || w->point[j] > w->b.lower[j])
                fprintf(stderr, "  %d kind %d [%g %g] x %g press %g miss %g err %g blame %g\n", j,
                        w->f->columns[j].kind, w->b.lower[j], w->b.upper[j], w->point[j],
                        w->pressure[j], w->miss[j], w->pressure[j] * w->miss[j], w->blame[j]);
    }
    if (tune("LOG", 0) && chosen)
        fprintf(stderr, "split %d kind %d solved %d\n", visit->split,
                w->f->columns[visit->split].kind, w->solved);
    if (chosen)
        return NODE_OPEN;
    visit->offer(visit, w->point);
    return NODE_AT_PRECISION;
}
