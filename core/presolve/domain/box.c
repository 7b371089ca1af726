#include "presolve/domain/box.h"

#include "model/tolerances.h"

#include <string.h>

static const double worthwhile_share = 0.05;
/* Ends that kept shrinking would underflow, and take the rounding margins with them. */
static const double smallest_end = 1e-60;

box box_of_model(const model *m, arena *memory) {
    return (box){.lower = ARENA_COPY(memory, double, m->lower, m->width),
                 .upper = ARENA_COPY(memory, double, m->upper, m->width),
                 .integer = m->integer};
}

void box_copy(box *to, const box *from, int width) {
    memcpy(to->lower, from->lower, (size_t)width * sizeof(double));
    memcpy(to->upper, from->upper, (size_t)width * sizeof(double));
    to->empty = from->empty;
}

void box_narrow(box *b, int j, interval range) {
    double old_lower = b->lower[j], old_upper = b->upper[j];
    if (!(range.lower > old_lower) && !(range.upper < old_upper))
        return;
    if (b->integer[j])
        range =
            (interval){ceil(range.lower - WHOLE_TOLERANCE), floor(range.upper + WHOLE_TOLERANCE)};
    if (fabs(range.lower) < smallest_end)
        range.lower = range.lower < 0 ? -smallest_end : 0;
    if (fabs(range.upper) < smallest_end)
        range.upper = range.upper > 0 ? smallest_end : 0;
    double lower = greater(range.lower, old_lower), upper = lesser(range.upper, old_upper);
    if (lower > upper) {
        b->empty = true;
        return;
    }
    b->lower[j] = lower;
    b->upper[j] = upper;
    if (upper - lower < (1 - worthwhile_share) * (old_upper - old_lower) ||
        isfinite(lower) != isfinite(old_lower) || isfinite(upper) != isfinite(old_upper))
        b->moved = true;
    if (b->on_move)
        b->on_move(b->listener, j);
}

/* By sign * f <= side. */
static void narrow_by_side(box *b, const affine *f, double sign, double side) {
    double least = sign * f->constant, size = fabs(least) + fabs(side), widest = 0;
    int unlimited = -1;
    for (int k = 0; k < f->count; k++) {
        int j = f->index[k];
        double a = sign * f->value[k], term = a * (a > 0 ? b->lower[j] : b->upper[j]);
        if (!isfinite(term)) {
            if (unlimited >= 0)
                return;
            unlimited = k;
            continue;
        }
        least += term;
        size += fabs(term);
        widest = greater(widest, fabs(a) * (b->upper[j] - b->lower[j]));
    }
    double room = side - least + rounding_share(f->count) * size;
    if (unlimited >= 0) {
        double a = sign * f->value[unlimited], end = room / a;
        box_narrow(b, f->index[unlimited],
                   a > 0 ? interval_outward(-HUGE_VAL, end) : interval_outward(end, HUGE_VAL));
        return;
    }
    b->empty |= room < 0;
    for (int k = 0; k < f->count && room < widest && !b->empty; k++) {
        int j = f->index[k];
        double a = sign * f->value[k];
        if (!(room < fabs(a) * (b->upper[j] - b->lower[j])))
            continue;
        double reach = nudge_up(room / fabs(a));
        box_narrow(b, j,
                   a > 0 ? interval_outward(-HUGE_VAL, b->lower[j] + reach)
                         : interval_outward(b->upper[j] - reach, HUGE_VAL));
    }
}

void box_narrow_by_row(box *b, const affine *f, double lower, double upper) {
    if (upper < HUGE_VAL)
        narrow_by_side(b, f, 1, upper);
    if (lower > -HUGE_VAL && !b->empty)
        narrow_by_side(b, f, -1, -lower);
}

void box_narrow_by_proof(box *b, int columns, const box *solved, const lp_solution *proof,
                         double ceiling) {
    double room = nudge_up(ceiling - proof->bound);
    if (proof->leak > 0 || !(room >= 0 && room < HUGE_VAL))
        return;
    for (int j = 0; j < columns; j++) {
        double cost = proof->reduced[j];
        if (!(room < fabs(cost) * (solved->upper[j] - solved->lower[j])))
            continue;
        double reach = nudge_up(room / fabs(cost));
        box_narrow(b, j,
                   cost > 0 ? interval_outward(-HUGE_VAL, solved->lower[j] + reach)
                            : interval_outward(solved->upper[j] - reach, HUGE_VAL));
    }
}
