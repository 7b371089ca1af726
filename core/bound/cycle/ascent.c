/* For any multipliers u >= 0 of rows A y <= b, the least of the objective plus u.(A y - b) over the
 * cube is a bound, and it falls apart by edge. So the multipliers may come from anywhere.
 *
 * They come from proximal steps: the objective plus |y - last y|^2 / (2 stride) has a smooth dual,
 * which is raised one row at a time (Hildreth). A row costs as much as its few entries, which is
 * far less than a pivot of the simplex method. */
#include "bound/cycle/ascent.h"

#include <assert.h>
#include <string.h>

enum { SWEEPS_A_STEP = 2 };

/* The stride, in units of the mean cost. */
static const double usual_stride = 2;
/* A row's multiplier moves this share of the way to its best value, which damps oscillation. */
static const double row_share = 0.75;

bool ascent_init(ascent *a, const product_graph *g, arena *memory) {
    *a = (ascent){.g = g};
    if (!pool_init(&a->pool, g->edge_count, memory))
        return false;
    size_t entries = (size_t)a->pool.step_room;
    for (int i = 0; i < g->m->row_count; i++)
        entries += 2 * (size_t)g->m->rows[i].f.count;
    a->row_multipliers = ARENA_NEW(memory, double, 2 * g->m->row_count);
    a->at_top = ARENA_NEW(memory, bool, g->n);
    a->rows = ARENA_NEW(memory, edge_row, a->pool.room + 2 * g->m->row_count);
    a->entries = ARENA_NEW(memory, row_entry, entries);
    double **vectors[] = {&a->centre, &a->radius, &a->curve,  &a->cost,
                          &a->y,      &a->place,  &a->reduced};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(memory, double, g->edge_count);
    return !memory->failed;
}

void ascent_enter(ascent *a, const double *lower, const double *upper) {
    const product_graph *g = a->g;
    a->constant = g->constant;
    for (int j = 0; j < g->n; j++) {
        const product_vertex *v = &g->vertices[j];
        double centre = a->centre[j] = (lower[j] + upper[j]) / 2;
        double radius = a->radius[j] = (upper[j] - lower[j]) / 2,
               curve = v->square * radius * radius;
        a->at_top[j] = lower[j] > g->m->lower[j];
        a->curve[j] = v->two_valued ? 0 : greater(curve, 0);
        a->constant += centre * (g->edges[j].weight + v->square * centre) + (curve - a->curve[j]);
        a->cost[j] = radius * (g->edges[j].weight + 2 * v->square * centre);
    }
    double total = 0;
    int live = 0;
    for (int e = g->n; e < g->edge_count; e++) {
        int i = g->edges[e].first, j = g->edges[e].second;
        double weight = g->edges[e].weight;
        a->constant += weight * a->centre[i] * a->centre[j];
        a->cost[i] += weight * a->radius[i] * a->centre[j];
        a->cost[j] += weight * a->radius[j] * a->centre[i];
        a->cost[e] = weight * a->radius[i] * a->radius[j];
        total += fabs(a->cost[e]);
        live += a->cost[e] != 0;
    }
    for (int j = 0; j < g->n; j++) {
        total += fabs(a->cost[j]);
        live += a->radius[j] > 0;
    }
    a->stride = total > 1e-200 ? usual_stride * greater(live, 1) / total : 1;
    a->work += 10 * g->edge_count;
}

static double damping(const ascent *a, int edge) {
    return edge < a->g->n ? 1 / (1 + 2 * a->stride * a->curve[edge]) : 1;
}

static edge_row *begin_row(ascent *a, double side, double *multiplier) {
    int first = a->row_count > 0 ? a->rows[a->row_count - 1].end_entry : 0;
    a->rows[a->row_count] = (edge_row){first, first, side, 0, multiplier};
    return &a->rows[a->row_count];
}

/* A row that the cube implies is left out. */
static void end_row(ascent *a, edge_row *row) {
    double most = 0, response = 0;
    for (row_entry *entry = a->entries + row->first_entry; entry < a->entries + row->end_entry;
         entry++) {
        entry->pull = (float)(entry->value * damping(a, entry->edge));
        most += fabs(entry->value);
        response += entry->value * entry->pull;
    }
    a->work += 12 * (row->end_entry - row->first_entry);
    if (most > row->side && response > 0) {
        row->step = row_share / response;
        a->row_count++;
    } else {
        *row->multiplier = 0;
    }
}

/* An edge at a fixed variable is its other end's spoke, or a constant. */
static void add_step(ascent *a, edge_row *row, int step) {
    const product_graph *g = a->g;
    int edge = step / 2, ends[] = {g->edges[edge].first, g->edges[edge].second}, free_ends = 0;
    double value = step & 1 ? -1 : 1;
    int spoke = 0;
    for (int k = 0; k < 2 && ends[k] < g->n; k++)
        if (a->radius[ends[k]] > 0) {
            free_ends++;
            spoke = ends[k];
        } else if (!a->at_top[ends[k]]) {
            value = -value;
        }
    if (free_ends == 0) {
        row->side -= value;
        return;
    }
    edge = free_ends == 1 ? spoke : edge;
    int at = row->first_entry;
    while (at < row->end_entry && a->entries[at].edge != edge)
        at++;
    if (at == row->end_entry)
        a->entries[row->end_entry++] = (row_entry){.edge = edge};
    a->entries[at].value += value;
}

static void add_side(ascent *a, const affine *f, double sign, double side, double *multiplier) {
    edge_row *row = begin_row(a, sign * side, multiplier);
    double size = fabs(side);
    for (int k = 0; k < f->count; k++) {
        int j = f->index[k];
        row->side -= sign * f->value[k] * a->centre[j];
        size += fabs(f->value[k]) * (fabs(a->centre[j]) + a->radius[j]);
        if (a->radius[j] > 0)
            a->entries[row->end_entry++] = (row_entry){j, 0, sign * f->value[k] * a->radius[j]};
    }
    row->side += rounding_share(f->count) * size;
    end_row(a, row);
}

static void reduce_costs(ascent *a) {
    memcpy(a->reduced, a->cost, (size_t)a->g->edge_count * sizeof(double));
    for (const edge_row *row = a->rows; row < a->rows + a->row_count; row++)
        for (int k = row->first_entry; k<row->end_entry && * row->multiplier> 0; k++)
            a->reduced[a->entries[k].edge] += *row->multiplier * a->entries[k].value;
}

void ascent_load_rows(ascent *a) {
    const model *m = a->g->m;
    const cycle_pool *pool = &a->pool;
    a->row_count = 0;
    for (int i = 0; i < m->row_count; i++) {
        const linear_row *row = &m->rows[i];
        if (isfinite(row->upper))
            add_side(a, &row->f, 1, row->upper, &a->row_multipliers[2 * i]);
        if (isfinite(row->lower))
            add_side(a, &row->f, -1, row->lower, &a->row_multipliers[2 * i + 1]);
    }
    for (int c = 0; c < pool->count; c++) {
        int first = pool->first_step[c], end = pool->first_step[c + 1];
        edge_row *row = begin_row(a, end - first - 2, &pool->multipliers[c]);
        for (int k = first; k < end; k++)
            add_step(a, row, pool->steps[k]);
        end_row(a, row);
    }
    reduce_costs(a);
    for (int e = 0; e < a->g->edge_count; e++)
        a->place[e] = (a->y[e] - a->stride * a->reduced[e]) * damping(a, e);
}

static void sweep(ascent *a) {
    double *restrict place = a->place, stride = a->stride, unit = 1 / stride;
    for (const edge_row *row = a->rows; row < a->rows + a->row_count; row++) {
        const row_entry *first = a->entries + row->first_entry, *end = a->entries + row->end_entry;
        double excess = -row->side;
        for (const row_entry *entry = first; entry < end; entry++)
            excess += entry->value * clamp(place[entry->edge], -1, 1);
        double move = greater(excess * row->step, -*row->multiplier * stride);
        *row->multiplier = greater(*row->multiplier + excess * row->step * unit, 0);
        for (const row_entry *entry = first; entry < end; entry++)
            place[entry->edge] -= move * entry->pull;
    }
}

void ascent_run(ascent *a, int steps) {
    for (int step = 0; step < steps; step++) {
        for (int k = 0; k < SWEEPS_A_STEP; k++)
            sweep(a);
        for (int e = 0; e < a->g->edge_count; e++) {
            double y = clamp(a->place[e], -1, 1);
            a->place[e] += (y - a->y[e]) * damping(a, e);
            a->y[e] = y;
        }
    }
    int entries = a->row_count > 0 ? a->rows[a->row_count - 1].end_entry : 0;
    a->work += (int64_t)steps * (8 * SWEEPS_A_STEP * entries + 3 * a->g->edge_count);
}

static double least_over_cube(const ascent *a, const double *costs) {
    double least = a->constant;
    for (int e = 0; e < a->g->edge_count; e++) {
        double slope = fabs(costs[e]), curve = e < a->g->n ? a->curve[e] : 0;
        least += slope < 2 * curve ? -slope * slope / (4 * curve) : curve - slope;
    }
    return least;
}

static double bound_by_multipliers(ascent *a) {
    const product_graph *g = a->g;
    reduce_costs(a);
    double bound = least_over_cube(a, a->reduced), size = 4 * g->size;
    for (const edge_row *row = a->rows; row < a->rows + a->row_count; row++) {
        assert(*row->multiplier >= 0);
        double row_size = fabs(row->side);
        for (int k = row->first_entry; k < row->end_entry; k++)
            row_size += fabs(a->entries[k].value);
        bound -= *row->multiplier * row->side;
        size += *row->multiplier * row_size;
    }
    /* Each number passes through two sums, and is used once more in fixing a variable. */
    bound -= 4 * rounding_share(g->terms + g->edge_count + a->row_count) * size;
    return bound < HUGE_VAL ? bound : -HUGE_VAL;
}

/* Multipliers left from a much larger box would take many steps to shrink. */
double ascent_bound(ascent *a) {
    double bound = bound_by_multipliers(a);
    if (bound >= least_over_cube(a, a->cost))
        return bound;
    for (const edge_row *row = a->rows; row < a->rows + a->row_count; row++)
        *row->multiplier = 0;
    return bound_by_multipliers(a);
}
