#include "bound/location/swaps.h"

#include <string.h>

enum { WORK_OF_A_CURVE = 25 };

static const double row_tolerance = 1e-10, least_gain = 1e-10;

static bool index_rows(swapper *s, arena *memory) {
    const concave_gains *k = s->k;
    const model *m = k->m;
    const int *site_of = k->site_of;
    for (int i = 0; i < m->row_count; i++)
        for (int e = 0; e < m->rows[i].f.count; e++)
            if (site_of[m->rows[i].f.index[e]] != NO_SITE)
                s->first_entry[site_of[m->rows[i].f.index[e]]]++;
    for (int t = 1; t <= k->site_count; t++)
        s->first_entry[t] += s->first_entry[t - 1];
    s->entries = ARENA_NEW(memory, site_entry, s->first_entry[k->site_count]);
    for (int i = 0; i < m->row_count && !memory->failed; i++)
        for (int e = 0; e < m->rows[i].f.count; e++) {
            int t = site_of[m->rows[i].f.index[e]];
            if (t != NO_SITE)
                s->entries[--s->first_entry[t]] =
                    (site_entry){i, k->sites[t].sign * m->rows[i].f.value[e]};
        }
    return !memory->failed;
}

bool swapper_init(swapper *s, const concave_gains *k, arena *memory) {
    *s = (swapper){.k = k,
                   .first_entry = ARENA_NEW(memory, int, k->site_count + 1),
                   .cost = ARENA_NEW(memory, double, k->site_count),
                   .activity = ARENA_NEW(memory, double, k->m->row_count),
                   .load = ARENA_NEW(memory, double, k->strip_count *STRIP),
                   .totals = ARENA_NEW(memory, double, k->site_count *STRIP),
                   .is_open = ARENA_NEW(memory, bool, k->site_count)};
    if (memory->failed)
        return false;
    for (int e = 0; e < k->rest.count; e++) {
        int t = k->site_of[k->rest.index[e]];
        if (t != NO_SITE)
            s->cost[t] = k->sites[t].sign * k->rest.value[e];
    }
    return index_rows(s, memory);
}

static double gain_of(const concave_gains *k, bool curved, int customer, double load) {
    const gain_curve *curve = &k->curves[customer];
    if (k->weight[customer] == 0)
        return 0;
    return k->weight[customer] *
           (curved ? unary_value(curve->f, curve->start + curve->direction * load)
                   : load / (1 + load));
}

/* Loads are summed afresh, since taking a large appeal away would leave only its rounding. */
static double total_gain(swapper *s) {
    const concave_gains *k = s->k;
    memset(s->load, 0, (size_t)k->strip_count * STRIP * sizeof(double));
    for (int t = 0; t < k->site_count; t++)
        for (int strip = 0; strip < k->strip_count && s->is_open[t]; strip++, s->work += STRIP)
            for (int i = 0; i < STRIP; i++)
                s->load[strip * STRIP + i] += strip_appeal(k, strip, t)[i];
    double gain = 0;
    for (const customer_group *g = k->groups; g < k->groups + k->group_count; g++)
        for (int i = g->first_strip * STRIP; i < g->end_strip * STRIP; i++)
            gain += gain_of(k, g->curved, i, s->load[i]);
    return gain;
}

double swapper_value(swapper *s, const double *x) {
    for (int t = 0; t < s->k->site_count; t++)
        s->is_open[t] = x[s->k->sites[t].variable] != s->k->sites[t].origin;
    return affine_at(&s->k->rest, x) - total_gain(s);
}

VECTORISED static void add_share_gains(swapper *s, int strip) {
    const concave_gains *k = s->k;
    const double *restrict load = s->load + strip * STRIP, *restrict weight =
                                                               k->weight + strip * STRIP;
    double *restrict totals = s->totals;
    for (int t = 0; t < k->site_count; t++) {
        const double *restrict a = strip_appeal(k, strip, t);
#pragma omp simd
        for (int i = 0; i < STRIP; i++)
            totals[t * STRIP + i] += weight[i] * (load[i] + a[i]) / (1 + load[i] + a[i]);
    }
}

/* Leaves in the totals the whole gain with each site added to the loads. */
static void try_each_site(swapper *s) {
    const concave_gains *k = s->k;
    memset(s->totals, 0, (size_t)k->site_count * STRIP * sizeof(double));
    for (const customer_group *g = k->groups; g < k->groups + k->group_count; g++)
        for (int strip = g->first_strip; strip < g->end_strip; strip++) {
            s->work += (g->curved ? WORK_OF_A_CURVE : 2) * k->site_count * STRIP;
            if (!g->curved)
                add_share_gains(s, strip);
            for (int e = 0; e < k->site_count * STRIP && g->curved; e++) {
                int i = strip * STRIP + e % STRIP;
                s->totals[e] += gain_of(k, true, i, s->load[i] + strip_appeal(k, strip, 0)[e]);
            }
        }
}

static void toggle(swapper *s, int t) {
    if (t == NO_SITE)
        return;
    s->is_open[t] = !s->is_open[t];
    for (int e = s->first_entry[t]; e < s->first_entry[t + 1]; e++)
        s->activity[s->entries[e].row] +=
            s->is_open[t] ? s->entries[e].value : -s->entries[e].value;
}

static bool rows_hold(const swapper *s, int t) {
    for (int e = t == NO_SITE ? 0 : s->first_entry[t]; t != NO_SITE && e < s->first_entry[t + 1];
         e++) {
        const linear_row *row = &s->k->m->rows[s->entries[e].row];
        double activity = s->activity[s->entries[e].row];
        if (activity < row->lower - row_tolerance || activity > row->upper + row_tolerance)
            return false;
    }
    return true;
}

static bool is_movable(const concave_gains *k, int t) {
    return k->m->lower[k->sites[t].variable] < k->m->upper[k->sites[t].variable];
}

/* Closes a site or none, and opens the best other or none. Undone unless the profit rises. */
static bool replace(swapper *s, int closed, double *profit) {
    const concave_gains *k = s->k;
    toggle(s, closed);
    double cost = 0;
    for (int t = 0; t < k->site_count; t++)
        cost += s->is_open[t] ? s->cost[t] : 0;
    double alone = total_gain(s) - cost, needed = *profit + least_gain * fabs(*profit);
    double best = closed != NO_SITE && alone > needed && rows_hold(s, closed) ? alone : needed;
    int opened = NO_SITE;
    try_each_site(s);
    for (int t = 0; t < k->site_count; t++) {
        double with = -cost - s->cost[t];
        for (int i = 0; i < STRIP; i++)
            with += s->totals[t * STRIP + i];
        if (!(with > best) || s->is_open[t] || t == closed || !is_movable(k, t))
            continue;
        toggle(s, t);
        if (rows_hold(s, t) && rows_hold(s, closed)) {
            best = with;
            opened = t;
        }
        toggle(s, t);
    }
    toggle(s, best > needed ? opened : closed);
    if (best > needed)
        *profit = best;
    return best > needed;
}

double swapper_improve(swapper *s, double *x, const interrupt *stop) {
    const concave_gains *k = s->k;
    for (int i = 0; i < k->m->row_count; i++)
        s->activity[i] = affine_at(&k->m->rows[i].f, x);
    double profit = affine_at(&k->rest, x) - swapper_value(s, x);
    for (int t = 0; t < k->site_count; t++)
        profit -= s->is_open[t] ? s->cost[t] : 0;
    for (int t = NO_SITE, idle = 0; idle <= k->site_count; idle++) {
        if (t == NO_SITE || (s->is_open[t] && is_movable(k, t))) {
            if (interrupted(stop))
                break;
            if (replace(s, t, &profit))
                idle = -1;
        }
        t = t + 1 < k->site_count ? t + 1 : NO_SITE;
    }
    for (int t = 0; t < k->site_count; t++)
        x[k->sites[t].variable] = k->sites[t].origin + (s->is_open[t] ? k->sites[t].sign : 0);
    return swapper_value(s, x);
}
