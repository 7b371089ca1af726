/* A task waits in a queue once an end that it reads has moved far enough, so the work follows what
 * moves, and a chain is followed to its end in whatever order it was written. Every task keeps all
 * feasible points, so they may run in any order and stop at any time. */
#include "presolve/domain/propagator.h"

#include <assert.h>
#include <string.h>

enum { READS_LOWER = 1, READS_UPPER = 2, READS_BOTH = 3, WORK_BETWEEN_LOOKS = 1000000 };
/* Round a cycle, ends can creep for ever; and towards an infinite end, until they overflow. */
enum { MOST_RUNS = 20, MOST_OPEN_RUNS = 3 };

/* Of a coordinate's width, or of its size if that is less. */
static const double worthy_move = 0.03;

/* ---- Who reads what ---- */

/* Before `readers` is there, it only counts. */
static void add_reader(propagator *p, int j, int ends) {
    if (p->last_reader[j] == p->current + 1)
        return;
    p->last_reader[j] = p->current + 1;
    if (p->readers)
        p->readers[--p->first_reader[j]] = 4 * p->current + ends;
    else
        p->first_reader[j]++;
}

void propagator_read(propagator *p, int j) {
    add_reader(p, j, READS_BOTH);
}

int64_t propagator_read_row(propagator *p, const affine *f, bool has_lower, bool has_upper) {
    for (int k = 0; k < f->count; k++)
        add_reader(p, f->index[k],
                   has_lower && has_upper           ? READS_BOTH
                   : has_upper == (f->value[k] > 0) ? READS_LOWER
                                                    : READS_UPPER);
    return 10 * (int64_t)f->count + 40;
}

static void list_readers(propagator *p) {
    const network *net = &p->net;
    memset(p->last_reader, 0, (size_t)net->width * sizeof(int));
    p->full_pass = 0;
    for (int task = 0; task < p->task_count; task++) {
        const linear_row *row = task < net->row_count ? &net->rows[task] : NULL;
        p->current = task;
        if (!row)
            p->cost[task] = net->describe(net->source, task - net->row_count, p);
        else if (row->f.count <= net->longest_row)
            p->cost[task] =
                propagator_read_row(p, &row->f, row->lower != -HUGE_VAL, row->upper != HUGE_VAL);
        p->full_pass += p->cost[task];
    }
}

bool propagator_init(propagator *p, network net, arena *memory, interrupt stop) {
    int tasks = net.row_count + net.rule_count;
    *p = (propagator){.net = net,
                      .stop = stop,
                      .first_reader = ARENA_NEW(memory, int, net.width + 1),
                      .last_reader = ARENA_NEW(memory, int, net.width),
                      .cost = ARENA_NEW(memory, int64_t, tasks),
                      .seen_lower = ARENA_NEW(memory, double, net.width),
                      .seen_upper = ARENA_NEW(memory, double, net.width),
                      .queue = ARENA_NEW(memory, int, tasks),
                      .task_count = tasks,
                      .is_waiting = ARENA_NEW(memory, bool, tasks),
                      .runs = ARENA_NEW(memory, unsigned char, tasks)};
    if (memory->failed)
        return false;
    list_readers(p);
    for (int j = 0; j < net.width; j++)
        p->first_reader[j + 1] += p->first_reader[j];
    p->readers = ARENA_NEW(memory, int, p->first_reader[net.width] + 1);
    if (p->readers)
        list_readers(p);
    return p->readers != NULL;
}

/* ---- The queue ---- */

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

static void see(propagator *p, const box *b) {
    memcpy(p->seen_lower, b->lower, (size_t)p->net.width * sizeof(double));
    memcpy(p->seen_upper, b->upper, (size_t)p->net.width * sizeof(double));
}

void propagator_restart(propagator *p, const box *b) {
    see(p, b);
    for (int task = 0; task < p->task_count; task++)
        if (p->cost[task] > 0)
            wake(p, task);
}

void propagator_accept(propagator *p, const box *b, int moved) {
    see(p, b);
    wake_readers(p, moved, READS_BOTH);
}

static bool has_moved(const propagator *p, int j, double end, double *seen) {
    if (end == *seen)
        return false;
    const box *b = p->in_hand;
    double width = b->upper[j] - b->lower[j], near = fabs(clamp(0, b->lower[j], b->upper[j]));
    double size = p->net.span ? p->net.span[j] + near : fabs(end);
    double enough = b->integer[j] ? 0 : worthy_move * lesser(width, size);
    bool creeps = width == HUGE_VAL && isfinite(*seen) && p->current >= 0 &&
                  p->runs[p->current] > MOST_OPEN_RUNS;
    if (creeps || !(fabs(end - *seen) > enough + 1e-9 * near))
        return false;
    *seen = end;
    return true;
}

static void notice(void *listener, int j) {
    propagator *p = listener;
    int ends = (has_moved(p, j, p->in_hand->lower[j], &p->seen_lower[j]) ? READS_LOWER : 0) |
               (has_moved(p, j, p->in_hand->upper[j], &p->seen_upper[j]) ? READS_UPPER : 0);
    if (ends != 0)
        wake_readers(p, j, ends);
}

static void run_task(propagator *p, box *b, int task, double cutoff) {
    const network *net = &p->net;
    bool is_row = task < net->row_count, repeats = !is_row && net->rules_repeat;
    p->current = task;
    p->runs[task]++;
    p->is_waiting[task] = !repeats;
    if (is_row)
        box_narrow_by_row(b, &net->rows[task].f, net->rows[task].lower, net->rows[task].upper);
    else
        net->narrow(net->source, task - net->row_count, b, cutoff);
    p->is_waiting[task] &= repeats;
}

int64_t propagate(propagator *p, box *b, double cutoff, int passes) {
    p->in_hand = b;
    p->current = -1;
    memset(p->runs, 0, (size_t)p->task_count);
    for (int j = 0; j < p->net.width; j++)
        if (b->lower[j] != p->seen_lower[j] || b->upper[j] != p->seen_upper[j])
            notice(p, j);
    if (p->net.rule_count > 0)
        wake(p, p->net.row_count + p->net.objective_rule);
    b->on_move = notice;
    b->listener = p;
    int64_t work = 0;
    for (paced_interrupt pace = {.stop = p->stop}; p->waiting > 0;) {
        int task = p->queue[p->head];
        p->head = p->head + 1 < p->task_count ? p->head + 1 : 0;
        p->waiting--;
        p->is_waiting[task] = false;
        if (b->empty || work >= passes * p->full_pass || p->runs[task] == MOST_RUNS ||
            interrupted_after(&pace, p->cost[task], WORK_BETWEEN_LOOKS))
            continue;
        run_task(p, b, task, cutoff);
        work += p->cost[task];
    }
    b->on_move = NULL;
    return work + 2 * (int64_t)p->net.width;
}
