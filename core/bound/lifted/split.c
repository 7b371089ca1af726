/* Choosing where to split. Each candidate promises something: a continuous column, the error it is
 * blamed for; an integer, its distance from the next whole numbers. Past splits say what such a
 * promise has been worth. An integer with too short a past has both children solved first
 * (reliability branching, after Achterberg, Koch and Martin). */
#include "bound/lifted/blame.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { RELIABLE = 4, MOST_TRIALS = 12, MOST_ROOT_TRIALS = 40, FRUITLESS_TRIALS = 5 };

/* Trials may take this share of all the work, and this much besides. */
static const double trial_share = 0.4, free_trial_work = 2e6;

static double expected_gain(const lifted_workspace *w, int j, bool by_fraction, int side,
                            double gap) {
    const split_history *own = &w->pseudocosts->history[2 * j + by_fraction],
                        *usual = &w->pseudocosts->usual[by_fraction];
    double prior = (usual->gain[side] + (by_fraction ? gap : 0.5)) / (usual->count[side] + 1);
    /* Blame is a fair guess by itself; a fraction says nothing until that variable has been split.
     */
    double weight = by_fraction ? 0.1 : 4;
    return (own->gain[side] + weight * prior) / (own->count[side] + weight);
}

static void record_gain(lifted_workspace *w, int j, bool by_fraction, int side, double gain) {
    if (!(gain >= 0 && gain < HUGE_VAL))
        return;
    split_history *records[] = {&w->pseudocosts->history[2 * j + by_fraction],
                                &w->pseudocosts->usual[by_fraction]};
    for (int k = 0; k < 2; k++) {
        records[k]->gain[side] += gain;
        records[k]->count[side]++;
    }
}

void lifted_learn_from_split(lifted_workspace *w, const lifted_memo *memo) {
    if (memo->split == 0 || !isfinite(memo->parent_bound))
        return;
    int j = (memo->split - 1) / 2, by_fraction = (memo->split - 1) % 2;
    int side = w->visit->lower[j] >= memo->split_at;
    double rise = lesser(w->visit->bound, w->visit->cutoff) - memo->parent_bound;
    record_gain(
        w, j, by_fraction, side,
        lesser(lesser(rise, 4 * memo->parent_gap) / memo->unit[side], by_fraction ? HUGE_VAL : 4));
}

static double unit_of(const lifted_workspace *w, int j, bool by_fraction, int side) {
    double fraction = w->point[j] - floor(w->point[j]);
    return !by_fraction ? w->blame[j] : side == 0 ? fraction : 1 - fraction;
}

static double side_score(double rise, double unit, double gap) {
    return lesser(rise / gap, 4) + 1e-6 * lesser(unit, 1);
}

static split_candidate rate(const lifted_workspace *w, int j, bool by_fraction, double gap) {
    split_candidate rated = {j, by_fraction, 1};
    for (int side = 0; side < 2; side++) {
        double unit = unit_of(w, j, by_fraction, side);
        rated.score *= side_score(unit * expected_gain(w, j, by_fraction, side, gap),
                                  by_fraction ? unit : unit / gap, gap);
    }
    return rated;
}

/* A proven bound on one child of an integer; at least the cutoff if it has nothing below that. */
static double try_child(lifted_workspace *w, const lifted_memo *memo, int j, int side) {
    const graph *g = w->graph;
    double whole = floor(w->point[j]);
    box_copy(&w->trial, &w->b, g->width);
    assert(g->integer[j]);
    *(side ? &w->trial.lower[j] : &w->trial.upper[j]) = whole + side;
    propagator_accept(&w->runner, &w->trial, j);
    lifted_propagate(w, &w->trial);
    if (w->trial.empty)
        return HUGE_VAL;
    relaxation_load(&w->relaxed, &w->trial);
    double bound = 0;
    lifted_solve(w, &bound);
    lp_restore_basis(w->relaxed.program, memo + 1);
    return greater(bound, w->visit->bound);
}

/* Scores the candidate by its children. False if one is not needed, and the box has lost it. */
static bool try_children(lifted_workspace *w, const lifted_memo *memo, split_candidate *tried,
                         double gap) {
    int j = tried->column;
    double bounds[2] = {w->visit->bound, w->visit->bound};
    int64_t before = lifted_work(w);
    tried->score = 1;
    int needless = -1;
    for (int side = 1; side >= 0 && needless < 0; side--) {
        bounds[side] = try_child(w, memo, j, side);
        double rise = lesser(lesser(bounds[side], w->visit->cutoff) - w->visit->bound, 4 * gap);
        record_gain(w, j, true, side, rise / unit_of(w, j, true, side));
        tried->score *= side_score(rise, unit_of(w, j, true, side), gap);
        needless = bounds[side] >= w->visit->cutoff ? side : -1;
    }
    propagator_accept(&w->runner, &w->b, j);
    w->trial_work += lifted_work(w) - before;
    w->visit->bound = lesser(bounds[0], bounds[1]);
    if (needless >= 0)
        *(needless ? &w->b.upper[j] : &w->b.lower[j]) = floor(w->point[j]) + 1 - needless;
    return needless < 0;
}

static bool may_try(const lifted_workspace *w, int j) {
    const split_history *own = &w->pseudocosts->history[2 * j + 1];
    return lesser(own->count[0], own->count[1]) < RELIABLE && isfinite(w->visit->bound) &&
           (double)w->trial_work < trial_share * (double)lifted_work(w) + free_trial_work;
}

static int by_falling_score(const void *first, const void *second) {
    const split_candidate *a = first, *b = second;
    return a->score != b->score ? (a->score < b->score) - (a->score > b->score)
                                : a->column - b->column;
}

/* False if the box was narrowed instead. */
static bool choose_integer(lifted_workspace *w, const lifted_memo *memo, double gap,
                           split_candidate *best) {
    int count = 0;
    for (int j = 0; j < w->graph->m->n; j++) {
        if (!is_fractional(w, j))
            continue;
        assert(count < w->graph->m->integer_count);
        split_candidate rated = rate(w, j, true, gap);
        if (may_try(w, j))
            w->candidates[count++] = rated;
        else if (rated.score > best->score)
            *best = rated;
    }
    qsort(w->candidates, (size_t)count, sizeof *w->candidates, by_falling_score);
    int most = w->visit->depth == 0 ? MOST_ROOT_TRIALS : MOST_TRIALS;
    for (int k = 0, fruitless = 0; k < count && k < most && fruitless < FRUITLESS_TRIALS; k++) {
        split_candidate *tried = &w->candidates[k];
        if (may_try(w, tried->column) && !interrupted(&w->stop) &&
            !try_children(w, memo, tried, gap))
            return false;
        fruitless = tried->score > best->score ? 0 : fruitless + 1;
        *best = fruitless == 0 ? *tried : *best;
    }
    return true;
}

static split_outcome split_widest_variable(lifted_workspace *w, bool only_integers) {
    double widest = 0;
    for (int j = 0; j < w->graph->m->n; j++)
        if (share_left(w, j) > widest && (w->graph->integer[j] || !only_integers)) {
            widest = share_left(w, j);
            w->visit->split = j;
            w->visit->split_at = (w->b.lower[j] + w->b.upper[j]) / 2;
        }
    return widest > 0 ? SPLIT_CHOSEN : SPLIT_USELESS;
}

static split_outcome split_without_a_point(lifted_workspace *w) {
    node_visit *visit = w->visit;
    visit->split = choose_unlimited(w);
    if (visit->split < 0)
        return split_widest_variable(w, false);
    visit->split_at = split_point(w, visit->split);
    visit->upper_first = visit->split_at < 0;
    return SPLIT_CHOSEN;
}

split_outcome lifted_choose_split(lifted_workspace *w, lifted_memo *memo) {
    const graph *g = w->graph;
    node_visit *visit = w->visit;
    double gap = lifted_gap(w);
    memo->split = 0;
    if (!w->solved)
        return split_without_a_point(w);
    split_candidate best = {-1, false, -1};
    if (g->m->integer_count > 0 && !choose_integer(w, memo, gap, &best))
        return SPLIT_NARROWED;
    if (!g->needs_ranges && best.column >= 0)
        memset(w->blame, 0, (size_t)g->width * sizeof(double));
    else
        blame_operands(w, gap, best.column < 0);
    for (int j = 0; j < g->width; j++) {
        if (!(w->blame[j] > 0 && is_splittable(w, j)))
            continue;
        split_candidate rated = rate(w, j, false, gap);
        best = rated.score > best.score ? rated : best;
    }
    /* A gap too wide for rounding, with nothing to blame: the point may sit on a constraint's pole.
     */
    if (best.column < 0)
        return visit->cutoff - visit->bound >
                       1e-7 * (fabs(visit->bound) + lesser(g->objective_span, 1))
                   ? split_widest_variable(w, true)
                   : SPLIT_USELESS;
    double x = w->point[best.column];
    visit->split = best.column;
    visit->split_at = best.by_fraction ? x : split_point(w, best.column);
    visit->upper_first = best.by_fraction ? x - floor(x) > 0.5 : x > visit->split_at;
    *memo = (lifted_memo){.serial = memo->serial,
                          .split = 1 + 2 * best.column + best.by_fraction,
                          .split_at = visit->split_at,
                          .unit = {unit_of(w, best.column, best.by_fraction, 0),
                                   unit_of(w, best.column, best.by_fraction, 1)},
                          .parent_bound = visit->bound,
                          .parent_gap = gap};
    return SPLIT_CHOSEN;
}
