/* Each definition narrows its column from its operands, and its operands from the column, in
 * interval arithmetic that rounds outward; each row narrows its columns by the others' ends. Every
 * step keeps all feasible points, so they may run in any order and stop at any time. */
#include "bound/lifted/propagate.h"

#include <assert.h>
#include <string.h>

enum { MOST_PASSES = 6, READS_LOWER = 1, READS_UPPER = 2, READS_BOTH = 3 };
/* Rows longer than the first are left to the LP if most rows are; and those longer than the second
 * always, once the formulation has the third number of entries. */
enum { SHORT_ROW = 24, LONG_ROW = 200, MANY_ENTRIES = 600 };

/* Of a column's width. */
static const double worthy_move = 0.03;

/* Removes the values whose size is under `least`, as far as one interval can show that. */
static void keep_away_from_zero(box *b, int j, double least) {
    if (b->lower[j] > -least)
        box_narrow(b, j, (interval){least, HUGE_VAL});
    else if (b->upper[j] < least)
        box_narrow(b, j, (interval){-HUGE_VAL, -least});
}

static bool holds_zero(interval a) {
    return a.lower <= 0 && a.upper >= 0;
}

/* By factor * other = result. */
static void narrow_factor(box *b, int factor, int other, int result) {
    interval by = box_side(b, other), whole = box_side(b, result);
    if (holds_zero(by) && holds_zero(whole))
        return;
    box_narrow(b, factor, interval_quotient(whole, by));
    if (!holds_zero(whole))
        keep_away_from_zero(
            b, factor, nudge_down(fabs(clamp(0, whole.lower, whole.upper)) / interval_size(by)));
}

static void narrow_or_empty(box *b, int j, interval range) {
    b->empty |= interval_is_empty(range);
    if (!b->empty)
        box_narrow(b, j, range);
}

static void narrow_argument(const column *c, interval value, box *b) {
    narrow_or_empty(b, c->a, curve_preimage(&c->shape, value, box_side(b, c->a)));
}

static void narrow_operands(const column *c, int j, box *b) {
    switch (c->kind) {
    case COLUMN_SQUARE: {
        double most = nudge_up(sqrt(b->upper[j]));
        box_narrow(b, c->a, (interval){-most, most});
        if (b->lower[j] > 0)
            keep_away_from_zero(b, c->a, nudge_down(sqrt(b->lower[j])));
        break;
    }
    case COLUMN_PRODUCT:
        narrow_factor(b, c->a, c->b, j);
        narrow_factor(b, c->b, c->a, j);
        break;
    case COLUMN_QUOTIENT:
        box_narrow(b, c->a, interval_product(box_side(b, j), box_side(b, c->b)));
        narrow_factor(b, c->b, j, c->a);
        break;
    case COLUMN_RECIPROCAL:
        box_narrow(b, c->b, interval_quotient((interval){1, 1}, box_side(b, j)));
        break;
    case COLUMN_CONE:
        if (c->shape.slope != 0) {
            double most = nudge_up(sqrt(end_product(greater(b->upper[c->b], 0), b->upper[j])));
            box_narrow(b, c->a,
                       interval_plus((interval){-most, most},
                                     (interval){-c->shape.offset, -c->shape.offset}));
        }
        break;
    case COLUMN_FUNCTION:
        narrow_argument(c, box_side(b, j), b);
        break;
    case COLUMN_PERSPECTIVE:
        narrow_argument(c, interval_quotient(box_side(b, j), box_side(b, c->b)), b);
        break;
    default:
        break;
    }
}

static int longest_row(const formulation *f) {
    int64_t entries = 0;
    for (int i = 0; i < f->row_count; i++)
        entries += f->rows[i].f.count;
    return entries <= MANY_ENTRIES                           ? MANY_ENTRIES
           : entries > (int64_t)SHORT_ROW * f->row_count / 2 ? SHORT_ROW
                                                             : LONG_ROW;
}

static int definition_task(const formulation *f, int j) {
    return f->row_count + 1 + j;
}

/* Before `readers` is there, it only counts. */
static void add_reader(propagator *p, int j, int task, int ends) {
    if (p->readers)
        p->readers[--p->first_reader[j]] = 4 * task + ends;
    else
        p->first_reader[j]++;
}

static void read_sum(propagator *p, const affine *sum, int task, int if_rising) {
    for (int k = 0; k < sum->count; k++)
        add_reader(p, sum->index[k], task, pull_through(if_rising, sum->value[k] > 0 ? 1 : -1));
    p->full_pass += p->readers ? 10 * sum->count + 40 : 0;
}

static void list_readers(propagator *p) {
    const formulation *f = p->f;
    int longest = longest_row(f);
    for (int i = 0; i < f->row_count; i++) {
        const linear_row *row = &f->rows[i];
        if (row->f.count <= longest)
            read_sum(p, &row->f, i,
                     (row->upper < HUGE_VAL ? READS_LOWER : 0) |
                         (row->lower > -HUGE_VAL ? READS_UPPER : 0));
    }
    read_sum(p, &f->objective, f->row_count, READS_LOWER);
    for (int j = 0; j < f->width; j++) {
        const column *c = &f->columns[j];
        int task = definition_task(f, j);
        if (column_has_operands(c) || c->nonzero || c->kind == COLUMN_MAXIMUM)
            add_reader(p, j, task, READS_BOTH);
        if (column_has_operands(c)) {
            add_reader(p, c->a, task, READS_BOTH);
            add_reader(p, c->b, task, c->b != c->a ? READS_BOTH : 0);
            p->full_pass += 100;
        }
        for (int k = 0; k < c->b && c->kind == COLUMN_MAXIMUM; k++)
            read_sum(p, &f->rows[c->a + k].f, task, READS_BOTH);
    }
}

static void wake(propagator *p, int task) {
    if (p->is_waiting[task])
        return;
    assert(p->waiting < p->task_count);
    int place = p->head + p->waiting++;
    p->queue[place < p->task_count ? place : place - p->task_count] = task;
    p->is_waiting[task] = true;
}

static void wake_readers(propagator *p, int j, int ends) {
    for (int r = p->first_reader[j]; r < p->first_reader[j + 1]; r++)
        if (p->readers[r] & ends)
            wake(p, p->readers[r] / 4);
}

void propagator_accept(propagator *p, const box *b, int moved) {
    memcpy(p->seen_lower, b->lower, (size_t)p->f->width * sizeof(double));
    memcpy(p->seen_upper, b->upper, (size_t)p->f->width * sizeof(double));
    if (moved >= 0)
        wake_readers(p, moved, READS_BOTH);
    for (int j = 0; j < p->f->width && moved < 0; j++)
        wake_readers(p, j, READS_BOTH);
}

bool propagator_init(propagator *p, const formulation *f, arena *memory) {
    int tasks = definition_task(f, f->width);
    *p = (propagator){.f = f,
                      .first_reader = ARENA_NEW(memory, int, f->width + 1),
                      .seen_lower = ARENA_NEW(memory, double, f->width),
                      .seen_upper = ARENA_NEW(memory, double, f->width),
                      .queue = ARENA_NEW(memory, int, tasks),
                      .task_count = tasks,
                      .is_waiting = ARENA_NEW(memory, bool, tasks)};
    if (memory->failed)
        return false;
    list_readers(p);
    for (int j = 0; j < f->width; j++)
        p->first_reader[j + 1] += p->first_reader[j];
    p->readers = ARENA_NEW(memory, int, p->first_reader[f->width] + 1);
    if (!p->readers)
        return false;
    list_readers(p);
    propagator_accept(p, &(box){.lower = f->lower, .upper = f->upper}, -1);
    return true;
}

static void notice(propagator *p, const box *b, int j) {
    double lower = b->lower[j], upper = b->upper[j];
    if (lower == p->seen_lower[j] && upper == p->seen_upper[j])
        return;
    double width = upper - lower, near = fabs(clamp(0, lower, upper));
    double enough = b->integer[j] ? 0 : worthy_move * lesser(width, p->f->columns[j].span + near);
    int ends = 0;
    if (fabs(lower - p->seen_lower[j]) > enough + 1e-9 * near) {
        ends |= READS_LOWER;
        p->seen_lower[j] = lower;
    }
    if (fabs(upper - p->seen_upper[j]) > enough + 1e-9 * near) {
        ends |= READS_UPPER;
        p->seen_upper[j] = upper;
    }
    if (ends != 0)
        wake_readers(p, j, ends);
}

static int64_t run_row(propagator *p, box *b, const affine *sum, double lower, double upper) {
    b->moved = false;
    box_narrow_by_row(b, sum, lower, upper);
    for (int k = 0; k < sum->count && b->moved; k++)
        notice(p, b, sum->index[k]);
    return 10 * sum->count + 40;
}

static int64_t run_definition(propagator *p, box *b, int j) {
    const column *c = &p->f->columns[j];
    if (column_has_operands(c) || c->kind == COLUMN_MAXIMUM)
        narrow_or_empty(b, j, column_range(p->f, j, b->lower, b->upper));
    b->empty |= c->nonzero && b->lower[j] == 0 && b->upper[j] == 0;
    if (c->hole > 0)
        keep_away_from_zero(b, j, c->hole);
    if (column_has_operands(c) && !b->empty) {
        narrow_operands(c, j, b);
        notice(p, b, c->a);
        notice(p, b, c->b);
    }
    notice(p, b, j);
    return column_has_shape(c) ? 500 : 150;
}

static int64_t run_task(propagator *p, box *b, int task, double cutoff) {
    const formulation *f = p->f;
    if (task < f->row_count)
        return run_row(p, b, &f->rows[task].f, f->rows[task].lower, f->rows[task].upper);
    return task == f->row_count ? run_row(p, b, &f->objective, -HUGE_VAL, cutoff)
                                : run_definition(p, b, task - definition_task(f, 0));
}

int64_t propagate(propagator *p, box *b, double cutoff) {
    const formulation *f = p->f;
    int64_t work = 2 * f->width;
    for (int j = 0; j < f->width; j++)
        notice(p, b, j);
    wake(p, f->row_count);
    while (p->waiting > 0) {
        int task = p->queue[p->head];
        p->head = p->head + 1 < p->task_count ? p->head + 1 : 0;
        p->waiting--;
        if (!b->empty && work <= MOST_PASSES * p->full_pass + 2 * f->width)
            work += run_task(p, b, task, cutoff);
        p->is_waiting[task] = false;
    }
    return work;
}
