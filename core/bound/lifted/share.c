/* Each thread narrows a copy of the box, and meets it with the common one between columns. Every
 * copy keeps all points below the cutoff, so their intersection does too. A helper first bounds the
 * box itself, from the owner's basis, which gives its LP the cuts that this box needs. */
#include "bound/lifted/share.h"

#include <pthread.h>
#include <string.h>

/* In a smaller LP, waking a thread costs more than it saves. */
enum { FEWEST_COLUMNS_TO_SHARE = 100 };
/* Loading narrower planes costs the next LP pivots, so it is done for several ends at once. */
enum { ENDS_A_LOAD = 4, MOST_COMPARED = 256 };

typedef struct {
    const lifted_workspace *owner;
    column_task task;
    bool in_order;
    pthread_mutex_t lock; /* guards these two, the common box and the ends reached */
    int *ends;            /* to be taken from the last */
    atomic_int ends_left;
    /* The rest is set only if others may join. */
    lifted_memo *memo; /* with the owner's basis */
    node_visit visit;
    box common;
    bool *at_end;
} column_job;

static void meet(column_job *job, lifted_workspace *w) {
    if (!job->memo)
        return;
    pthread_mutex_lock(&job->lock);
    box *common = &job->common;
    for (int j = 0; j < w->graph->width; j++) {
        w->b.lower[j] = common->lower[j] = greater(w->b.lower[j], common->lower[j]);
        w->b.upper[j] = common->upper[j] = lesser(w->b.upper[j], common->upper[j]);
        common->empty |= common->lower[j] > common->upper[j];
    }
    for (int end = 0; end < 2 * w->graph->width; end++)
        w->at_end[end] = job->at_end[end] |= w->at_end[end];
    w->b.empty = common->empty |= w->b.empty;
    pthread_mutex_unlock(&job->lock);
}

/* How far the last LP's point is from an end, as a share of the column's width. */
static double distance_to_end(const lifted_workspace *w, int end) {
    int j = end / 2;
    double share = (w->vertex[j] - w->b.lower[j]) / width_of(w, j);
    if (!isfinite(share))
        return 0;
    return end % 2 ? 1 - share : share;
}

/* The nearest end takes the fewest pivots to reach. -1 if none is left. */
static int claim_end(column_job *job, const lifted_workspace *w) {
    pthread_mutex_lock(&job->lock);
    int count = job->ends_left, chosen = count - 1;
    double nearest = HUGE_VAL;
    for (int k = count - 1; k >= 0 && k >= count - MOST_COMPARED && !job->in_order; k--) {
        double distance = distance_to_end(w, job->ends[k]);
        if (distance < nearest) {
            nearest = distance;
            chosen = k;
        }
    }
    int end = count > 0 ? job->ends[chosen] : -1;
    if (count > 0) {
        job->ends[chosen] = job->ends[count - 1];
        job->ends_left--;
    }
    pthread_mutex_unlock(&job->lock);
    return end;
}

static void take_columns(column_job *job, lifted_workspace *w) {
    relaxation_set_cutoff(&w->relaxed, w->visit->cutoff);
    memcpy(w->vertex, w->point, (size_t)w->graph->width * sizeof(double));
    for (int taken = 0; !w->b.empty && !lifted_should_leave(w); taken++) {
        int end = claim_end(job, w);
        if (end < 0)
            return;
        if (taken % (job->in_order ? 2 : ENDS_A_LOAD) == 0)
            relaxation_load(&w->relaxed, &w->b);
        if (width_of(w, end / 2) > 0)
            job->task(w, end / 2, end % 2);
        meet(job, w);
        if (!w->b.empty)
            lifted_propagate(w, &w->b);
    }
}

static void ignore_point(node_visit *visit, const double *x) {
    (void)visit;
    (void)x;
}

static void help(column_job *job, lifted_workspace *w) {
    size_t width = (size_t)w->graph->width;
    arena memory = {0};
    node_visit visit = job->visit;
    visit.lower = ARENA_COPY(&memory, double, w->graph->lower, width);
    visit.upper = ARENA_COPY(&memory, double, w->graph->upper, width);
    if (!memory.failed && job->ends_left > 0) {
        w->visit = &visit;
        w->b = (box){.lower = visit.lower, .upper = visit.upper, .integer = w->graph->integer};
        memset(w->at_end, 0, 2 * width * sizeof(bool));
        meet(job, w);
        lifted_arrive(w, job->memo);
        lp_restore_basis(w->relaxed.program, job->memo + 1);
        if (!w->b.empty && lifted_bound(w) != NODE_OPEN)
            w->b.empty = true;
        memcpy(w->blame, job->owner->blame, width * sizeof(double));
        meet(job, w);
        take_columns(job, w);
        meet(job, w);
        w->visit = NULL;
    }
    arena_free(&memory);
}

static void work_on(void *workspace, void *context) {
    column_job *job = context;
    if (workspace == job->owner)
        take_columns(job, workspace);
    else
        help(job, workspace);
}

static bool open_to_others(column_job *job, lifted_workspace *w, arena *memory) {
    size_t width = (size_t)w->graph->width;
    lifted_memo *memo =
        arena_allocate(memory, 1, sizeof *memo + lp_basis_bytes(w->relaxed.program));
    job->common = (box){.lower = ARENA_COPY(memory, double, w->b.lower, width),
                        .upper = ARENA_COPY(memory, double, w->b.upper, width)};
    job->at_end = ARENA_COPY(memory, bool, w->at_end, 2 * width);
    if (memory->failed)
        return false;
    memo->serial = -1;
    lp_save_basis(w->relaxed.program, memo + 1);
    job->memo = memo;
    job->visit = *w->visit;
    job->visit.memo = memo;
    job->visit.offer = job->visit.submit = ignore_point;
    job->visit.share = NULL;
    job->visit.make_way = NULL;
    return true;
}

node_verdict share_columns(lifted_workspace *w, double least, bool in_order, column_task task) {
    node_visit *visit = w->visit;
    int count = 0, all = 2 * w->graph->width;
    for (int k = all - 1; k >= 0; k--) {
        int end = (k + 2 * w->graph->m->n) % all;
        if (w->blame[end / 2] > least)
            w->ends[count++] = end;
    }
    column_job job = {.owner = w,
                      .task = task,
                      .in_order = in_order,
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .ends = w->ends,
                      .ends_left = count};
    arena memory = {0};
    if (visit->share && *visit->idle_threads > 0 && w->graph->width >= FEWEST_COLUMNS_TO_SHARE &&
        open_to_others(&job, w, &memory))
        visit->share(visit, work_on, &job);
    else
        take_columns(&job, w);
    meet(&job, w);
    pthread_mutex_destroy(&job.lock);
    arena_free(&memory);
    return w->b.empty ? NODE_EMPTY : NODE_OPEN;
}
