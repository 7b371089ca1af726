/* Newton steps on rounded kinks cross only a few at a time, which for many piecewise functions
 * takes thousands of steps. Within a cell, where each variable keeps to one piece, a few steps do.
 */
#include "local/cells.h"

#include "model/shape.h"
#include "support/random.h"
#include "support/vector.h"

enum { MANY_KINKS = 32, KINKS_A_VARIABLE = 2 };

/* Of its range: a variable this near a kink is on it. */
static const double near_kink = 1e-9;

static bool is_abs(const model_definition *d) {
    return d->function.kind == RATIOD_ABS;
}

static int variable_of(const model *m, const model_definition *d) {
    if (function_is_unary(d->function.kind) && !is_abs(d))
        return -1;
    int j = -1;
    for (const ratio_sum *a = d->arguments; a < d->arguments + d->count; a++) {
        const affine *f = &a->polynomial.linear;
        if (a->count > 0 || !quadratic_is_affine(&a->polynomial) || f->count > 1 ||
            (f->count == 1 && j >= 0 && *f->index != j))
            return -1;
        j = f->count == 1 ? *f->index : j;
    }
    return j < m->n ? j : -1;
}

void cell_finder_init(cell_finder *cells, const model *m, arena *memory) {
    *cells = (cell_finder){0};
    int *variable =
        m->definition_count >= MANY_KINKS ? ARENA_NEW(memory, int, m->definition_count) : NULL;
    bool *is_kinked = variable ? ARENA_NEW(memory, bool, m->n) : NULL;
    int kinks = 0, kinked = 0, held = 0;
    for (int k = 0; is_kinked && k < m->definition_count; k++) {
        int j = variable[k] = variable_of(m, &m->definitions[k]);
        if (j < 0)
            continue;
        kinks += is_abs(&m->definitions[k]) ? 1 : m->definitions[k].count - 1;
        held++;
        kinked += !is_kinked[j];
        is_kinked[j] = true;
    }
    if (kinks >= MANY_KINKS && kinks >= KINKS_A_VARIABLE * kinked)
        *cells = (cell_finder){variable, ARENA_NEW(memory, double, m->n),
                               ARENA_NEW(memory, double, m->n), ARENA_NEW(memory, double, m->n),
                               held == m->definition_count};
}

typedef struct {
    double slope, constant;
} line;

/* The definition is the greatest of these, or for a min minus that. An abs has two. */
static line line_of(const model_definition *d, int i) {
    const affine *f = &d->arguments[is_abs(d) ? 0 : i].polynomial.linear;
    double sign = d->function.kind == RATIOD_MIN || (is_abs(d) && i == 1) ? -1 : 1;
    return (line){f->count > 0 ? sign * *f->value : 0, sign * f->constant};
}

static void hold(walk *path, int k, int j, double probe) {
    const model_definition *d = &path->m->definitions[k];
    int count = is_abs(d) ? 2 : d->count, leader = 0;
    line top = line_of(d, 0);
    for (int i = 1; i < count; i++) {
        line own = line_of(d, i);
        if ((own.slope - top.slope) * probe > top.constant - own.constant) {
            leader = i;
            top = own;
        }
    }
    for (int i = 0; i < count; i++) {
        line own = line_of(d, i);
        if (own.slope != top.slope)
            *(own.slope > top.slope ? &path->upper[j] : &path->lower[j]) =
                clamp((top.constant - own.constant) / (own.slope - top.slope), path->lower[j],
                      path->upper[j]);
    }
    smoothed_link *link = &path->rounding_off.links[k];
    link->kind = LINK_HELD;
    link->piece = leader;
}

void cell_enter(cell_finder *cells, walk *path, int round) {
    const model *m = path->m;
    dense_copy(m->n, path->lower, cells->lower);
    dense_copy(m->n, path->upper, cells->upper);
    uint64_t seed = 1 + (uint64_t)round / 2;
    for (int j = 0; j < m->n; j++) {
        double step = near_kink * walk_extent(path, j);
        bool rises = (random_between(&seed, 0, 1) < 0.5) == (round % 2 == 0);
        cells->probe[j] =
            clamp(path->here.point.x[j] + (rises ? step : -step), path->lower[j], path->upper[j]);
    }
    for (int k = 0; k < m->definition_count; k++)
        if (cells->variable[k] >= 0)
            hold(path, k, cells->variable[k], cells->probe[cells->variable[k]]);
    path->spent.work += path->definitions.cost;
}

void cell_leave(const cell_finder *cells, walk *path) {
    dense_copy(path->m->n, cells->lower, path->lower);
    dense_copy(path->m->n, cells->upper, path->upper);
    for (int k = 0; k < path->m->definition_count; k++)
        if (cells->variable[k] >= 0)
            path->rounding_off.links[k].kind = LINK_KINKED;
}
