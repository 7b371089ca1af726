/* Each round adds the deepest cuts that are not nearly parallel, in place of those that no longer
 * bind. In the end only the binding ones stay, and none if together they did little: every node
 * would pay for their length. */
#include "bound/lifted/cuts.h"

#include "bound/lifted/separate.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ROUNDS = 25, IDLE_ROUNDS = 2, MOST_IN_A_ROUND = 50 };

/* As shares of the gap: what a round must close, and all of them together. */
static const double worthy_round = 0.01, worthy_total = 0.05;
static const double most_parallel = 0.9;

static void load_cut(lifted_workspace *w, int slot, const affine *cut) {
    lp_set_row(w->relaxed.program, w->relaxed.first_cut_row + slot, cut->count, cut->index,
               cut->value, -HUGE_VAL, cut->count > 0 ? -cut->constant : HUGE_VAL);
}

void load_cuts(lifted_workspace *w) {
    for (int slot = 0; slot < w->relaxed.cut_room && w->pool_version != w->pool->version; slot++)
        load_cut(w, slot, &w->pool->cuts[slot]);
    w->pool_version = w->pool->version;
}

static int by_falling_score(const void *first, const void *second) {
    const found_cut *a = first, *b = second;
    return (a->score < b->score) - (a->score > b->score);
}

/* `scratch` is zero before and after. */
static bool repeats_one_of(const lifted_workspace *w, const found_cut *cut, const found_cut *taken,
                           int count, double *scratch) {
    for (int k = 0; k < cut->sum.count; k++)
        scratch[cut->sum.index[k]] = cut->sum.value[k] * pow(cut_unit(w, cut->sum.index[k]), 2);
    bool repeats = false;
    for (int t = 0; t < count && !repeats; t++)
        repeats = affine_at(&taken[t].sum, scratch) - taken[t].sum.constant >
                  most_parallel * cut->length * taken[t].length;
    for (int k = 0; k < cut->sum.count; k++)
        scratch[cut->sum.index[k]] = 0;
    return repeats;
}

static void drop_cuts(lifted_workspace *w, bool binding_too) {
    for (int slot = 0; slot < w->relaxed.cut_room; slot++) {
        affine *cut = &w->pool->cuts[slot];
        if (cut->count > 0 &&
            (binding_too || !lp_row_binds(w->relaxed.program, w->relaxed.first_cut_row + slot))) {
            cut->count = 0;
            load_cut(w, slot, cut);
        }
    }
}

/* Returns how many were added. */
static int add_round(lifted_workspace *w) {
    arena scratch = {0};
    found_cut *found = NULL;
    double *by_column = ARENA_NEW(&scratch, double, w->graph->width);
    int count = find_rounding_cuts(w, &scratch, &found), taken = 0, slot = 0;
    if (count > 0) {
        qsort(found, (size_t)count, sizeof *found, by_falling_score);
        drop_cuts(w, false);
    }
    for (int k = 0; k < count && taken < MOST_IN_A_ROUND; k++) {
        while (slot < w->relaxed.cut_room && w->pool->cuts[slot].count > 0)
            slot++;
        if (slot == w->relaxed.cut_room || repeats_one_of(w, &found[k], found, taken, by_column))
            continue;
        affine cut = found[k].sum;
        found[taken++] = found[k];
        cut.index = ARENA_COPY(&w->pool->memory, int, cut.index, cut.count);
        cut.value = ARENA_COPY(&w->pool->memory, double, cut.value, cut.count);
        if (w->pool->memory.failed)
            break;
        w->pool->cuts[slot] = cut;
        load_cut(w, slot, &cut);
    }
    arena_free(&scratch);
    return taken;
}

node_verdict cut_root(lifted_workspace *w) {
    node_verdict verdict = NODE_OPEN;
    double start = w->lp_bound;
    int idle = 0;
    for (int round = 0; round < MOST_ROUNDS && idle < IDLE_ROUNDS && verdict == NODE_OPEN &&
                        w->solved && !interrupted(&w->stop) && add_round(w) > 0;
         round++) {
        double before = w->lp_bound, gap = lifted_gap(w);
        verdict = lifted_bound(w);
        idle = w->lp_bound - before > worthy_round * gap ? 0 : idle + 1;
        if (verdict == NODE_OPEN && w->solved)
            w->visit->offer(w->visit, w->point);
    }
    bool paid = w->solved && w->lp_bound - start > worthy_total * lifted_gap(w);
    drop_cuts(w, !paid);
    w->pool_version = ++w->pool->version;
    return verdict == NODE_OPEN && !paid ? lifted_bound(w) : verdict;
}
