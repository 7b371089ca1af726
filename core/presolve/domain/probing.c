/* A binary is fixed at each value in turn and the box is propagated. The box narrows to the hull of
 * the two results. If a row has d to spare everywhere in one of them, d times the indicator of that
 * value can be added to it: at the other value the row is as it was (Savelsbergh). */
#include "presolve/domain/probing.h"

#include "model/range.h"
#include "presolve/domain/propagate.h"
#include "support/sorted.h"

#include <assert.h>
#include <string.h>

enum { PASSES = 6 };

static const double most_work = 6e7;
/* Of a binary's coefficient. A smaller gain is not worth a less tidy row. */
static const double worthy_change = 1e-3;

typedef struct {
    const probing *task;
    propagator runner;
    box trial[2];
    bool *copied; /* by row: its values are no longer shared */
    double work;
    bool learnt; /* anything at all */
} prober;

static void try_value(prober *p, int z, int value) {
    box *trial = &p->trial[value];
    int width = p->task->net.width;
    box_copy(trial, &p->task->root, width);
    trial->lower[z] = trial->upper[z] = value;
    propagator_accept(&p->runner, trial, z);
    p->work += (double)propagate(&p->runner, trial, HUGE_VAL, PASSES) + 8.0 * width;
}

/* The row has one side. Times `sign`, that is an upper one. */
static void strengthen_row(prober *p, int i, int z, int value) {
    linear_row *row = &p->task->net.rows[i];
    double sign = row->lower == -HUGE_VAL ? 1 : -1, side = sign > 0 ? row->upper : -row->lower;
    int k = sorted_place(row->f.count, row->f.index, z);
    assert(k >= 0);
    double own = row->f.value[k], direction = value ? sign : -sign;
    double limit = p->task->only_shrinks ? -(1 - 1e-9) * direction * own : HUGE_VAL;
    if (limit <= 0)
        return;
    interval range = affine_range(&row->f, p->trial[value].lower, p->trial[value].upper);
    double most = sign > 0 ? range.upper : -range.lower;
    /* The sums below cancel, and so magnify the rounding of the row's own numbers. */
    double doubt = rounding_share(4) * (fabs(side) + fabs(most) + fabs(own));
    double spare = side - most - doubt;
    p->work += 10 * row->f.count;
    if (!(spare > worthy_change * fabs(own) + 1e6 * doubt && spare < limit))
        return;
    double *values = p->copied[i] ? (double *)row->f.value
                                  : ARENA_COPY(p->task->memory, double, row->f.value, row->f.count);
    if (!values)
        return;
    p->copied[i] = p->learnt = true;
    values[k] += direction * spare;
    row->f.value = values;
    if (value == 0)
        *(sign > 0 ? &row->upper : &row->lower) = sign * (side - spare + doubt);
}

static void learn_from_value(prober *p, int z, int value) {
    const probing *task = p->task;
    if (task->observe)
        p->learnt |= task->observe(task->context, z, value, &p->trial[value]);
    for (int r = p->runner.first_reader[z]; r < p->runner.first_reader[z + 1]; r++) {
        int i = p->runner.readers[r] / 4;
        if (i < task->net.row_count && !(task->keep_row && task->keep_row[i]) &&
            isfinite(task->net.rows[i].lower) != isfinite(task->net.rows[i].upper))
            strengthen_row(p, i, z, value);
    }
}

/* Two empty results are left for the search to find again. */
static void probe(prober *p, int z) {
    for (int value = 0; value < 2; value++)
        try_value(p, z, value);
    if (p->trial[0].empty && p->trial[1].empty)
        return;
    const box *one = &p->trial[p->trial[0].empty], *other = &p->trial[!p->trial[1].empty];
    p->learnt |= one == other;
    for (int value = 0; value < 2 && one != other; value++)
        learn_from_value(p, z, value);
    for (int j = 0; j < p->task->net.width; j++) {
        p->task->root.lower[j] = lesser(one->lower[j], other->lower[j]);
        p->task->root.upper[j] = greater(one->upper[j], other->upper[j]);
    }
}

bool probe_binaries(const probing *task, interrupt stop) {
    arena scratch = {0};
    box root = task->root;
    int width = task->net.width;
    prober p = {.task = task, .copied = ARENA_NEW(&scratch, bool, task->net.row_count)};
    for (int value = 0; value < 2; value++)
        p.trial[value] = (box){.lower = ARENA_COPY(&scratch, double, root.lower, width),
                               .upper = ARENA_COPY(&scratch, double, root.upper, width),
                               .integer = root.integer};
    bool started = propagator_init(&p.runner, task->net, &scratch, stop);
    if (started) {
        propagator_restart(&p.runner, &root);
        propagate(&p.runner, &p.trial[0], HUGE_VAL, PASSES);
        if (!p.trial[0].empty)
            box_copy(&root, &p.trial[0], width);
    }
    for (int z = 0; z < width && started && p.work < most_work; z++) {
        if (!root.integer[z] || root.lower[z] != 0 || root.upper[z] != 1)
            continue;
        if ((!p.learnt && p.work >= task->patience) || interrupted(&stop))
            break;
        probe(&p, z);
    }
    arena_free(&scratch);
    return started && !task->memory->failed;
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
    probing task = {.net = network_of_rows(m),
                    .root = {.lower = m->lower, .upper = m->upper, .integer = m->integer},
                    .memory = &m->memory,
                    .only_shrinks = true,
                    .patience = HUGE_VAL};
    if (!probe_binaries(&task, stop))
        return false;
    drop_idle_rows(m);
    return true;
}
