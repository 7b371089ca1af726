/* With l z <= w <= u z, an LP may leave z at w/u although w is above l. Then z = 1 is as good a
 * solution of that LP, and a split of z would gain nothing. This only guides splits and points. */
#include "bound/lifted/idle.h"

enum { LONGEST_ROW = 8 };

/* Rows have coefficients near 1. */
static const double slight_miss = 1e-9;

static void mark_busy(const affine *sum, bool *busy) {
    for (int k = 0; k < sum->count; k++)
        busy[sum->index[k]] = true;
}

void find_idle_integers(lifted_workspace *w) {
    const graph *g = w->graph;
    w->idle = ARENA_NEW(&w->memory, int, g->m->integer_count);
    bool *busy = g->m->integer_count > 0 ? ARENA_NEW(&w->memory, bool, g->width) : NULL;
    if (!busy || !w->idle)
        return;
    mark_busy(&g->objective, busy);
    for (int i = 0; i < g->row_count; i++)
        if (i >= g->m->row_count || g->rows[i].f.count > LONGEST_ROW)
            mark_busy(&g->rows[i].f, busy);
    for (const column *c = g->columns; c < g->columns + g->width; c++)
        if (column_has_operands(c))
            busy[c->a] = busy[c->b] = true;
    for (int k = 0; k < g->dense_count; k++)
        busy[g->dense_variables[k]] = true;
    for (int p = 0; p < g->convex_count; p++)
        for (int k = 0; k < g->convex_parts[p].count; k++)
            busy[g->convex_parts[p].columns[k]] = true;
    for (int j = 0; j < g->m->n; j++)
        if (g->integer[j] && !busy[j])
            w->idle[w->idle_count++] = j;
}

static bool rows_hold(lifted_workspace *w, int j) {
    const propagator *p = &w->runner;
    for (int r = p->first_reader[j]; r < p->first_reader[j + 1]; r++) {
        if (p->readers[r] / 4 >= w->graph->row_count)
            continue;
        const linear_row *row = &w->graph->rows[p->readers[r] / 4];
        double value = affine_at(&row->f, w->point);
        w->work += 4 * (int64_t)row->f.count;
        if (value < row->lower - slight_miss || value > row->upper + slight_miss)
            return false;
    }
    return true;
}

void round_idle_integers(lifted_workspace *w) {
    for (const int *j = w->idle; j != w->idle + w->idle_count; j++) {
        if (!is_fractional(w, *j))
            continue;
        double relaxed = w->point[*j];
        w->point[*j] = ceil(relaxed);
        if (rows_hold(w, *j))
            continue;
        w->point[*j] = floor(relaxed);
        if (!rows_hold(w, *j))
            w->point[*j] = relaxed;
    }
}
