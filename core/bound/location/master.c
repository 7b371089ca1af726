#include "bound/location/master.h"

#include <assert.h>
#include <string.h>

enum { SLOTS_A_GROUP = 6 };

/* A slope below this share of its group's range goes into the cut's constant. */
static const double least_slope = 1e-13;

bool master_init(site_master *p, const concave_gains *k, arena *memory, interrupt stop) {
    const model *m = k->m;
    int columns = m->n + k->group_count, words = 2 * ((k->site_count + 63) / 64);
    int slots = SLOTS_A_GROUP * k->group_count + (k->site_count < 200 ? k->site_count : 200);
    *p = (site_master){.k = k,
                       .columns = columns,
                       .lower = ARENA_NEW(memory, double, columns),
                       .upper = ARENA_NEW(memory, double, columns),
                       .slots = slots,
                       .words = words,
                       .fixed = ARENA_NEW(memory, uint64_t, words),
                       .assumed = ARENA_NEW(memory, uint64_t, slots * words),
                       .last_used = ARENA_NEW(memory, int64_t, slots),
                       .solves = 1,
                       .index = ARENA_NEW(memory, int, columns),
                       .value = ARENA_NEW(memory, double, columns)};
    if (memory->failed)
        return false;
    for (int j = 0; j < columns; j++) {
        interval range =
            j < m->n ? (interval){m->lower[j], m->upper[j]} : k->groups[j - m->n].range;
        p->lower[j] = range.lower;
        p->upper[j] = range.upper;
        p->value[j] = range.upper - range.lower;
    }
    p->program = lp_create(m->row_count + slots, columns, p->value, LP_AUTOMATIC, stop);
    if (!p->program)
        return false;
    for (int i = 0; i < m->row_count; i++) {
        const linear_row *row = &m->rows[i];
        lp_set_row(p->program, i, row->f.count, row->f.index, row->f.value, row->lower, row->upper);
    }
    for (int e = 0; e < k->rest.count + k->group_count; e++) {
        p->index[e] = e < k->rest.count ? k->rest.index[e] : m->n + e - k->rest.count;
        p->value[e] = e < k->rest.count ? k->rest.value[e] : -1;
    }
    lp_set_objective(p->program, k->rest.count + k->group_count, p->index, p->value);
    return true;
}

void master_enter(site_master *p, const double *lower, const double *upper) {
    const concave_gains *k = p->k;
    memcpy(p->lower, lower, (size_t)k->m->n * sizeof *lower);
    memcpy(p->upper, upper, (size_t)k->m->n * sizeof *upper);
    lp_set_bounds(p->program, p->lower, p->upper);
    memset(p->fixed, 0, (size_t)p->words * sizeof *p->fixed);
    for (int s = 0; s < k->site_count; s++) {
        int j = k->sites[s].variable;
        if (lower[j] == upper[j])
            p->fixed[2 * (s / 64) + (lower[j] != k->sites[s].origin)] |= (uint64_t)1 << s % 64;
    }
    for (int slot = 0; slot < p->slots; slot++)
        for (int w = 0; w < p->words && p->last_used[slot] > 0; w++)
            if (p->assumed[slot * p->words + w] & ~p->fixed[w]) {
                lp_clear_row(p->program, k->m->row_count + slot);
                p->last_used[slot] = 0;
            }
}

void master_add_cut(site_master *p, const site_cutter *cutter, int group) {
    const concave_gains *k = p->k;
    assert(group >= 0 && group < k->group_count && cutter->free_count <= k->site_count);
    interval range = k->groups[group].range;
    double side = cutter->constant, size = fabs(side);
    int count = 0;
    for (int f = 0; f < cutter->free_count; f++) {
        const site *s = &k->sites[cutter->free_sites[f]];
        double slope = cutter->slope[f], moved = slope;
        if (!(slope <= least_slope * (range.upper - range.lower))) {
            p->index[count] = s->variable;
            p->value[count++] = -s->sign * slope;
            moved = -s->sign * slope * s->origin;
        }
        side += moved;
        size += fabs(moved);
    }
    if (!isfinite(size))
        return;
    p->index[count] = k->m->n + group;
    p->value[count++] = 1;
    int slot = 0;
    for (int other = 1; other < p->slots; other++)
        if (p->last_used[other] < p->last_used[slot])
            slot = other;
    lp_set_row(p->program, k->m->row_count + slot, count, p->index, p->value, -HUGE_VAL,
               side + rounding_share(cutter->free_count) * size);
    memcpy(p->assumed + slot * p->words, p->fixed, (size_t)p->words * sizeof *p->fixed);
    p->last_used[slot] = p->solves;
}

const lp_solution *master_solve(site_master *p, double cutoff) {
    const lp_solution *solution = lp_solve(p->program, cutoff);
    p->solves++;
    for (int slot = 0; slot < p->slots; slot++)
        if (p->last_used[slot] > 0 && solution->multipliers[p->k->m->row_count + slot] != 0)
            p->last_used[slot] = p->solves;
    return solution;
}
