/* A binary is fixed at each value in turn and the box is propagated. The box narrows to the hull of
 * the two results. If a row has d to spare everywhere in one of them, d times the indicator of that
 * value can be added to it: at the other value the row is as it was (Savelsbergh). */
#include "presolve/domain/probing.h"

#include "model/range.h"
#include "presolve/domain/propagate.h"
#include "support/sorted.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { PASSES = 6, FEWEST_TO_EXTEND = 3 };

static const double most_work = 6e7;
/* Of a binary's coefficient. A smaller gain is not worth a less tidy row. */
static const double worthy_change = 1e-3;
/* Of a variable's width, what is left of it once it is pinned. */
static const double pinned_share = 1e-7;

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
    double limit = p->task->only_shrinks && own != 0 ? -(1 - 1e-9) * direction * own : HUGE_VAL;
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

static bool is_pinned(const prober *p, const box *b, int j) {
    const box *root = &p->task->root;
    return b->upper[j] - b->lower[j] <= pinned_share * (root->upper[j] - root->lower[j]);
}

/* Whether that value pins all the row's variables, with j the first that was free. */
static bool is_switched_off(prober *p, const affine *f, const box *trial, int j) {
    const box *root = &p->task->root;
    for (int k = 0; k < f->count; k++) {
        int own = f->index[k];
        p->work += 4;
        if (!is_pinned(p, trial, own) || (own < j && root->lower[own] < root->upper[own]))
            return false;
    }
    return true;
}

static bool can_bind(const linear_row *row, const double *lower, const double *upper) {
    interval range = affine_range(&row->f, lower, upper);
    return range.lower < row->lower || range.upper > row->upper;
}

static bool may_change(const probing *task, int i) {
    return i < task->net.row_count && !(task->keep_row && task->keep_row[i]) &&
           isfinite(task->net.rows[i].lower) != isfinite(task->net.rows[i].upper);
}

/* The row with a place for z, whose coefficient is zero. */
static linear_row with_place_for(linear_row row, int z, arena *memory) {
    int *index = ARENA_NEW(memory, int, row.f.count + 1);
    double *value = ARENA_NEW(memory, double, row.f.count + 1);
    if (!index || !value)
        return row;
    int place = 0;
    for (int k = 0; k < row.f.count; k++) {
        int own = row.f.index[k];
        place += own < z;
        index[k + (own > z)] = own;
        value[k + (own > z)] = row.f.value[k];
    }
    index[place] = z;
    row.f = (affine){row.f.count + 1, index, value, row.f.constant};
    return row;
}

/* A closed site's capacity is such a row: it gets the binary that switches all its flows off. One
 * that cannot bind would get a coefficient as vast as its side, and could no longer be dropped. */
static void extend_rows(prober *p, int z, int value) {
    const probing *task = p->task;
    const box *trial = &p->trial[value];
    for (int j = 0; j < task->net.width; j++) {
        if (task->root.lower[j] == task->root.upper[j] || !is_pinned(p, trial, j))
            continue;
        for (int r = p->runner.first_reader[j]; r < p->runner.first_reader[j + 1]; r++) {
            int i = p->runner.readers[r] / 4;
            if (!may_change(task, i) || p->copied[i])
                continue;
            linear_row *row = &task->net.rows[i], before = *row;
            if (row->f.count < FEWEST_TO_EXTEND || !is_switched_off(p, &row->f, trial, j) ||
                sorted_place(row->f.count, row->f.index, z) >= 0 ||
                !can_bind(row, task->root.lower, task->root.upper))
                continue;
            *row = with_place_for(before, z, task->memory);
            if (row->f.count > before.f.count)
                strengthen_row(p, i, z, value);
            if (!p->copied[i]) {
                *row = before;
                continue;
            }
            *row = normalised_row(row->f, row->lower, row->upper);
            row->typed_factor = 0;
        }
    }
}

static void learn_from_value(prober *p, int z, int value) {
    const probing *task = p->task;
    if (task->observe)
        p->learnt |= task->observe(task->context, z, value, &p->trial[value]);
    for (int r = p->runner.first_reader[z]; r < p->runner.first_reader[z + 1]; r++) {
        int i = p->runner.readers[r] / 4;
        if (may_change(task, i))
            strengthen_row(p, i, z, value);
    }
    if (task->extends)
        extend_rows(p, z, value);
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
    for (int i = 0; i < m->row_count; i++)
        if (can_bind(&m->rows[i], m->lower, m->upper))
            m->rows[kept++] = m->rows[i];
    m->row_count = kept;
}

static bool is_variable_bound(const model *m, const linear_row *row) {
    return row->f.count == 2 && m->integer[row->f.index[0]] != m->integer[row->f.index[1]];
}

static int by_variables(const void *left, const void *right) {
    const linear_row *rows[] = {left, right};
    double keys[2][4];
    for (int k = 0; k < 2; k++) {
        const affine *f = &rows[k]->f;
        keys[k][0] = f->index[0];
        keys[k][1] = f->index[1];
        keys[k][2] = f->value[1] / f->value[0];
        keys[k][3] = (f->value[0] > 0 ? rows[k]->upper : rows[k]->lower) / f->value[0];
    }
    for (int k = 0; k < 4; k++)
        if (keys[0][k] != keys[1][k])
            return keys[0][k] < keys[1][k] ? -1 : 1;
    return 0;
}

/* Rows such as w <= u z tie in many pivots, and their order can halve or double a tree. They go
 * last, by variable, so that every way to write a switch takes the same course. */
static bool order_variable_bounds(model *m) {
    linear_row *bounds = malloc((size_t)m->row_count * sizeof *bounds);
    if (!bounds)
        return false;
    int count = 0;
    for (int i = 0; i < m->row_count; i++)
        if (is_variable_bound(m, &m->rows[i]))
            bounds[count++] = m->rows[i];
        else
            m->rows[i - count] = m->rows[i];
    qsort(bounds, (size_t)count, sizeof *bounds, by_variables);
    memcpy(m->rows + m->row_count - count, bounds, (size_t)count * sizeof *bounds);
    free(bounds);
    return true;
}

bool probe_rows(model *m, interrupt stop) {
    if (m->integer_count == 0 || m->row_count < 3)
        return true;
    probing task = {.net = network_of_rows(m),
                    .root = {.lower = m->lower, .upper = m->upper, .integer = m->integer},
                    .memory = &m->memory,
                    .only_shrinks = true,
                    .extends = true,
                    .patience = HUGE_VAL};
    if (!order_variable_bounds(m) || !probe_binaries(&task, stop))
        return false;
    drop_idle_rows(m);
    return true;
}
