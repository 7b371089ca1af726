/* Probing. Each switch y in {0, 1} is set both ways, and the rows are propagated. The box narrows
 * to the hull of the two results. And if a row r + a y <= U cannot bind at y = 0, where r is at
 * most R < U, then r + (a - U + R) y <= R says the same at whole values and more between them.
 * Likewise at y = 1, and for lower sides. */
#include "presolve/domain/probing.h"

#include "model/range.h"
#include "presolve/domain/box.h"

#include <string.h>

enum { PASSES = 3, MOST_WORK = 5000000 };

/* A smaller gain is not worth a less tidy row. */
static const double worthwhile_share = 1e-3;

static bool is_switch(const model *m, int j) {
    return m->integer[j] && m->lower[j] == 0 && m->upper[j] == 1;
}

static void probe(const model *m, int j, double value, box *b) {
    memcpy(b->lower, m->lower, (size_t)m->n * sizeof *b->lower);
    memcpy(b->upper, m->upper, (size_t)m->n * sizeof *b->upper);
    b->lower[j] = b->upper[j] = value;
    b->empty = false;
    box_narrow_by_rows(b, m, PASSES);
}

/* Two empty probes are left for the search to find again. */
static void narrow_to_hull(model *m, const box probes[2]) {
    const box *first = &probes[probes[0].empty], *second = &probes[!probes[1].empty];
    for (int k = 0; k < m->n && !first->empty; k++) {
        m->lower[k] = lesser(first->lower[k], second->lower[k]);
        m->upper[k] = greater(first->upper[k], second->upper[k]);
    }
}

/* The row has one side, and the switch at place k. */
static void tighten_row(linear_row *row, int k, const box probes[2]) {
    double sign = isfinite(row->upper) ? 1 : -1, *side = sign > 0 ? &row->upper : &row->lower;
    double *value = (double *)&row->f.value[k];
    int idle = sign * *value < 0;
    interval range = affine_range(&row->f, probes[idle].lower, probes[idle].upper);
    double margin = rounding_share(4) * (fabs(*side) + fabs(*value));
    double spare = sign * *side - (sign > 0 ? range.upper : -range.lower) - margin;
    if (!(spare > worthwhile_share * fabs(*value) && spare < (1 - 1e-9) * fabs(*value)))
        return;
    *value += idle ? sign * spare : -sign * spare;
    *side += idle ? 0 : sign * (margin - spare);
}

static void tighten_rows(model *m, int j, const box probes[2]) {
    for (linear_row *row = m->rows; row < m->rows + m->row_count; row++)
        for (int k = 0; k < row->f.count && row->f.index[k] <= j; k++)
            if (row->f.index[k] == j && isfinite(row->lower) != isfinite(row->upper))
                tighten_row(row, k, probes);
}

static void drop_idle_rows(model *m) {
    int kept = 0;
    for (int i = 0; i < m->row_count; i++) {
        interval range = affine_range(&m->rows[i].f, m->lower, m->upper);
        if (range.lower < m->rows[i].lower || range.upper > m->rows[i].upper)
            m->rows[kept++] = m->rows[i];
    }
    m->row_count = kept;
}

bool probe_rows(model *m, interrupt stop) {
    if (m->integer_count == 0 || m->row_count < 3)
        return true;
    arena memory = {0};
    box probes[2];
    for (int side = 0; side < 2; side++)
        probes[side] = (box){.lower = ARENA_NEW(&memory, double, m->n),
                             .upper = ARENA_NEW(&memory, double, m->n),
                             .integer = m->integer};
    int64_t cost = m->n, work = 0;
    for (int i = 0; i < m->row_count; i++)
        cost += 2 * PASSES * m->rows[i].f.count;
    for (int j = 0; j < m->n && !memory.failed && work < MOST_WORK && !interrupted(&stop); j++) {
        if (!is_switch(m, j))
            continue;
        work += cost;
        probe(m, j, 0, &probes[0]);
        probe(m, j, 1, &probes[1]);
        narrow_to_hull(m, probes);
        if (!probes[0].empty && !probes[1].empty)
            tighten_rows(m, j, probes);
    }
    drop_idle_rows(m);
    bool enough_memory = !memory.failed;
    arena_free(&memory);
    return enough_memory;
}
