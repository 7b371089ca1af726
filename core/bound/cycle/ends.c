/* With the others held, the objective along x is q x^2 + s x. If x is two-valued, between L and U,
 * it is at L when s + q (L + U) > 0 and at U when that is negative. If q > 0 it is -s / 2q, or the
 * nearest end. Enclosing s over a box narrows x, and some optimum always survives. */
#include "bound/cycle/ends.h"

enum { MOST_PASSES = 12 };

static interval slope_range(const product_graph *g, const box *b, int j) {
    double least = g->edges[j].weight, most = least;
    for (int a = g->first_arc[j] + 1; a < g->first_arc[j + 1]; a++) {
        double weight = g->edges[g->arcs[a].edge].weight;
        double low = weight * b->lower[g->arcs[a].vertex],
               high = weight * b->upper[g->arcs[a].vertex];
        least += lesser(low, high);
        most += greater(low, high);
    }
    double blur = 2 * g->vertices[j].slope_blur;
    return (interval){least - blur, most + blur};
}

static void fix(box *b, int j, double value) {
    b->empty |= value < b->lower[j] || value > b->upper[j];
    b->moved |= b->lower[j] < b->upper[j];
    if (!b->empty)
        b->lower[j] = b->upper[j] = value;
}

static void narrow_variable(const product_graph *g, box *b, int j) {
    const product_vertex *v = &g->vertices[j];
    double lower = g->m->lower[j], upper = g->m->upper[j];
    interval slope = slope_range(g, b, j);
    if (v->two_valued) {
        double chord = v->square * (lower + upper);
        if (b->upper[j] < upper || slope.lower + chord > 0)
            fix(b, j, lower);
        if (b->lower[j] > lower || slope.upper + chord < 0)
            fix(b, j, upper);
    } else if (v->square > 2 * v->square_blur) {
        interval curve = {-2 * (v->square + v->square_blur), -2 * (v->square - v->square_blur)};
        interval at = interval_quotient(slope, curve);
        box_narrow(b, j, (interval){clamp(at.lower, lower, upper), clamp(at.upper, lower, upper)});
    }
}

int64_t narrow_to_stationary(const product_graph *g, box *b) {
    int passes = 0;
    bool moved = b->moved;
    do {
        b->moved = false;
        for (int j = 0; j < g->n && !b->empty; j++)
            if (!g->vertices[j].in_rows && g->m->lower[j] < g->m->upper[j])
                narrow_variable(g, b, j);
        moved |= b->moved;
    } while (++passes < MOST_PASSES && b->moved && !b->empty);
    b->moved = moved;
    return (int64_t)passes * 8 * g->edge_count;
}

bool descent_init(descent *d, const product_graph *g, arena *memory) {
    *d = (descent){
        .g = g, .x = ARENA_NEW(memory, double, g->n), .slope = ARENA_NEW(memory, double, g->n)};
    return !memory->failed;
}

void descent_start(descent *d, const double *x) {
    const product_graph *g = d->g;
    d->value = g->constant;
    for (int j = 0; j < g->n; j++) {
        d->x[j] = 0;
        d->slope[j] = g->edges[j].weight;
    }
    for (int j = 0; j < g->n; j++)
        descent_move(d, j, x[j]);
}

void descent_move(descent *d, int j, double to) {
    const product_graph *g = d->g;
    double step = to - d->x[j];
    d->value += step * (d->slope[j] + g->vertices[j].square * (to + d->x[j]));
    d->x[j] = to;
    for (int a = g->first_arc[j] + 1; a < g->first_arc[j + 1]; a++)
        d->slope[g->arcs[a].vertex] += step * g->edges[g->arcs[a].edge].weight;
    d->work += 4 * (g->first_arc[j + 1] - g->first_arc[j]);
}

static double best_place(const descent *d, int j) {
    const product_vertex *v = &d->g->vertices[j];
    double lower = d->g->m->lower[j], upper = d->g->m->upper[j];
    if (!v->two_valued && v->square > 0)
        return clamp(-d->slope[j] / (2 * v->square), lower, upper);
    double rise = d->slope[j] + v->square * (lower + upper);
    if (fabs(rise) <= v->slope_blur / 2 && (d->x[j] == lower || d->x[j] == upper))
        return d->x[j];
    return rise > 0 ? lower : upper;
}

void descent_run(descent *d, int most_passes) {
    const product_graph *g = d->g;
    for (int pass = 0, moving = 1; pass < most_passes && moving; pass++) {
        moving = 0;
        for (int j = 0; j < g->n; j++) {
            double to = g->vertices[j].in_rows ? d->x[j] : best_place(d, j);
            if (to == d->x[j])
                continue;
            moving |= fabs(to - d->x[j]) > 1e-14 * (g->m->upper[j] - g->m->lower[j]);
            descent_move(d, j, to);
        }
        d->work += 4 * g->n;
    }
}
