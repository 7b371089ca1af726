/* A binary is fixed at one value and the box is propagated. If it empties, the binary takes the
 * other value. If a row then has d to spare everywhere in the box, d times the indicator of that
 * value can be added to it: at the other value the row is as it was (Savelsbergh). */
#include "bound/lifted/probing.h"

#include "bound/lifted/propagate.h"
#include "model/range.h"
#include "support/sorted.h"

#include <assert.h>
#include <string.h>

static const double most_work = 6e7, most_fruitless_work = 3e5;
/* As shares: of a binary's coefficient, the change that is worth making; and of an operand's width,
 * what a switch may leave of it. */
static const double worthy_change = 1e-3, pinned_share = 1e-7;

typedef struct {
    formulation *f;
    propagator runner;
    box root, trial[2];
    bool *copied; /* by row: its values are the formulation's own */
    double work;
    bool learnt; /* anything at all */
} prober;

static void try_value(prober *p, int z, int value) {
    box *trial = &p->trial[value];
    size_t bytes = (size_t)p->f->width * sizeof(double);
    memcpy(trial->lower, p->root.lower, bytes);
    memcpy(trial->upper, p->root.upper, bytes);
    trial->lower[z] = trial->upper[z] = value;
    trial->empty = false;
    propagator_accept(&p->runner, trial, z);
    p->work += (double)propagate(&p->runner, trial, HUGE_VAL) + 8.0 * p->f->width;
}

static void strengthen_row(prober *p, int i, int z, int value) {
    linear_row *row = &p->f->rows[i];
    double sign = row->lower == -HUGE_VAL ? 1 : -1, side = sign > 0 ? row->upper : -row->lower;
    interval range = affine_range(&row->f, p->trial[value].lower, p->trial[value].upper);
    double most = sign > 0 ? range.upper : -range.lower;
    int k = sorted_place(row->f.count, row->f.index, z);
    assert(k >= 0);
    /* The sums below cancel, and so magnify the rounding of the row's own numbers. */
    double doubt = rounding_share(4) * (fabs(side) + fabs(most) + fabs(row->f.value[k]));
    double spare = side - most - doubt;
    p->work += 10 * row->f.count;
    if (!(spare > worthy_change * fabs(row->f.value[k]) + 1e6 * doubt && spare < HUGE_VAL))
        return;
    double *values = p->copied[i] ? (double *)row->f.value
                                  : ARENA_COPY(&p->f->memory, double, row->f.value, row->f.count);
    if (!values)
        return;
    p->copied[i] = p->learnt = true;
    values[k] += sign * (value ? spare : -spare);
    row->f.value = values;
    *(sign > 0 ? &row->upper : &row->lower) = sign * (side - (value ? 0 : spare) + doubt);
}

static void note_switches(prober *p, int z, int value) {
    formulation *f = p->f;
    for (int j = f->m->n; j < f->width; j++) {
        column *c = &f->columns[j];
        if ((c->kind != COLUMN_SQUARE && c->kind != COLUMN_RECIPROCAL &&
             c->kind != COLUMN_FUNCTION) ||
            c->curvature == 0 || c->toggle.exists || c->a == z)
            continue;
        interval rest = box_side(&p->trial[value], c->a);
        p->learnt |= rest.upper - rest.lower < pinned_share * (f->upper[c->a] - f->lower[c->a]);
        if (rest.upper - rest.lower < pinned_share * (f->upper[c->a] - f->lower[c->a]) &&
            isfinite(f->upper[c->a] - f->lower[c->a]))
            c->toggle =
                (column_switch){true, value, z, rest,
                                column_range(f, j, p->trial[value].lower, p->trial[value].upper)};
    }
}

static void learn_from_value(prober *p, int z, int value) {
    const formulation *f = p->f;
    note_switches(p, z, value);
    for (int r = p->runner.first_reader[z]; r < p->runner.first_reader[z + 1]; r++) {
        int i = p->runner.readers[r] / 4;
        if (i < f->row_count && !f->defines[i] &&
            isinf(f->rows[i].lower) != isinf(f->rows[i].upper))
            strengthen_row(p, i, z, value);
    }
}

static void probe(prober *p, int z) {
    for (int value = 0; value < 2; value++)
        try_value(p, z, value);
    if (p->trial[0].empty && p->trial[1].empty)
        return;
    const box *one = &p->trial[p->trial[0].empty], *other = &p->trial[!p->trial[1].empty];
    p->learnt |= one == other;
    for (int value = 0; value < 2 && one != other; value++)
        learn_from_value(p, z, value);
    for (int j = 0; j < p->f->width; j++) {
        p->root.lower[j] = lesser(one->lower[j], other->lower[j]);
        p->root.upper[j] = greater(one->upper[j], other->upper[j]);
    }
}

static bool start(prober *p, arena *scratch) {
    formulation *f = p->f;
    p->root = (box){.lower = f->lower, .upper = f->upper, .integer = f->integer};
    for (int value = 0; value < 2; value++)
        p->trial[value] = (box){.lower = ARENA_COPY(scratch, double, f->lower, f->width),
                                .upper = ARENA_COPY(scratch, double, f->upper, f->width),
                                .integer = f->integer};
    p->copied = ARENA_NEW(scratch, bool, f->row_count);
    if (!propagator_init(&p->runner, f, scratch))
        return false;
    propagate(&p->runner, &p->trial[0], HUGE_VAL);
    if (!p->trial[0].empty) {
        memcpy(f->lower, p->trial[0].lower, (size_t)f->width * sizeof(double));
        memcpy(f->upper, p->trial[0].upper, (size_t)f->width * sizeof(double));
    }
    return true;
}

bool probe_binaries(formulation *f, interrupt stop) {
    arena scratch = {0};
    prober p = {.f = f};
    bool started = start(&p, &scratch);
    for (int z = 0; z < f->m->n && started && p.work < (p.learnt ? most_work : most_fruitless_work);
         z++) {
        if (!f->integer[z] || f->lower[z] != 0 || f->upper[z] != 1)
            continue;
        if (interrupted(&stop))
            break;
        probe(&p, z);
    }
    arena_free(&scratch);
    return started && !f->memory.failed;
}
