#include "search/tree.h"

#include "search/tree_state.h"
#include "support/numeric.h"

#include <stdlib.h>

/* Starting threads costs more than most small problems do. */
static const double seconds_alone = 0.002;

tree *tree_create(bounder *method, heuristics *finder, size_t memory_limit) {
    tree *t = method ? malloc(sizeof *t) : NULL;
    if (!t) {
        if (method)
            method->free(method);
        return NULL;
    }
    *t = (tree){.method = method,
                .goal = finder->best->goal,
                .best = finder->best,
                .pseudocosts = calloc(pseudocost_words(method) + 1, sizeof(uint64_t)),
                .mates = CREW_INITIALIZER,
                .closed_bound = HUGE_VAL};
    if (t->pseudocosts && diver_init(&t->first, method, finder, &t->mates)) {
        queue_init(&t->open, t->first.node_bytes, memory_limit);
        if (queue_push(&t->open, diver_make_root(&t->first)))
            return t;
    }
    tree_free(t);
    return NULL;
}

void tree_free(tree *t) {
    if (!t)
        return;
    rins_free(t->neighbourhoods);
    diver_free(&t->first);
    queue_free(&t->open);
    t->method->free(t->method);
    crew_free(&t->mates);
    free(t->pseudocosts);
    free(t);
}

/* With the lock held, or no other thread running. */
double tree_bound(tree *t) {
    double bound = lesser(t->closed_bound, queue_least_bound(&t->open));
    for (int seat = 0; seat < t->seats; seat++)
        if (t->held[seat])
            bound = lesser(bound, t->held[seat]->bound);
    return bound;
}

int64_t tree_work(const tree *t) {
    return t->earlier_work + t->method->work(t->first.workspace);
}

static bool must_leave(const tree *t) {
    return t->paused || t->gave_up || t->lost_debug_point || t->goal->watch->stopped;
}

static bool has_useful_node(const tree *t) {
    return t->open.count > 0 &&
           (t->goal->debug || queue_least_bound(&t->open) < incumbent_cutoff(t->best));
}

/* Waits for a node. False when this thread has no more to do. */
static bool take_node(tree *t, diver *d, int seat) {
    while (!must_leave(t) && !has_useful_node(t) && t->busy > 0)
        crew_wait(&t->mates, d->workspace, &d->last_job);
    if (must_leave(t) || !has_useful_node(t))
        return false;
    queue_pop(&t->open, d->origin);
    memcpy(diver_node(d, 0), d->origin, d->node_bytes);
    t->held[seat] = d->origin;
    d->height = 1;
    t->busy++;
    return true;
}

static void return_nodes(tree *t, diver *d, int seat) {
    for (int level = 0; level < d->height; level++)
        if (!queue_push(&t->open, diver_node(d, level))) {
            t->closed_bound = lesser(t->closed_bound, diver_node(d, level)->bound);
            t->dropped_nodes = true;
        }
    if (t->dropped_nodes || queue_is_full(&t->open))
        monitor_stop(t->goal->watch, RATIOD_MEMORY_LIMIT);
    t->closed_bound = lesser(t->closed_bound, d->closed_bound);
    t->held[seat] = NULL;
    t->busy--;
    if (t->mates.idle > 0)
        pthread_cond_broadcast(&t->mates.changed);
}

static void count_nodes(tree *t, int64_t count) {
    const search_goal *goal = t->goal;
    int64_t own = atomic_fetch_add(&t->nodes, count) + count;
    int64_t all = atomic_fetch_add(&goal->watch->nodes, count) + count;
    int64_t limit = goal->watch->options->node_limit;
    if (limit > 0 && all >= limit)
        monitor_stop(goal->watch, RATIOD_NODE_LIMIT);
    int64_t budget = t->best->value < HUGE_VAL ? goal->patience : goal->seeking_budget;
    if ((goal->node_budget > 0 && own >= goal->node_budget) || (budget > 0 && own >= budget))
        t->gave_up = true;
}

static void dive(tree *t, diver *d) {
    monitor *watch = t->goal->watch;
    int64_t most = t->method->dive, visits = 0, limit = watch->options->node_limit;
    if (limit > 0 && limit - watch->nodes < most)
        most = limit - watch->nodes;
    while (d->height > 0 && visits < most && !monitor_poll(watch)) {
        visits += diver_step(d);
        if (t->best->value <= t->goal->enough)
            t->gave_up = true;
        if (d->lost_debug_point)
            t->lost_debug_point = true;
        if (must_leave(t) || (t->mates.idle > 0 && d->height > 1) ||
            (d == &t->first && tree_work(t) >= t->pause_at))
            break;
    }
    count_nodes(t, visits);
}

/* One dive. False when this thread has no more to do. */
static bool take_turn(tree *t, diver *d, int seat) {
    pthread_mutex_lock(&t->mates.lock);
    bool working = take_node(t, d, seat);
    pthread_mutex_unlock(&t->mates.lock);
    if (!working)
        return false;
    dive(t, d);
    pthread_mutex_lock(&t->mates.lock);
    return_nodes(t, d, seat);
    double bound = tree_bound(t);
    if (bound == -HUGE_VAL && t->goal->blind_budget > 0 && t->nodes >= t->goal->blind_budget)
        t->gave_up = true;
    pthread_mutex_unlock(&t->mates.lock);
    goal_report_bound(t->goal, bound);
    return true;
}

static int take_seat(tree *t) {
    pthread_mutex_lock(&t->mates.lock);
    int seat = t->seats++;
    t->held[seat] = NULL;
    pthread_mutex_unlock(&t->mates.lock);
    return seat;
}

/* A thread that cannot get its memory leaves the work to the others. */
static void *help(void *context) {
    tree *t = context;
    heuristics finder;
    diver d = {0};
    if (heuristics_init(&finder, t->best) && diver_init(&d, t->method, &finder, &t->mates)) {
        pthread_mutex_lock(&t->mates.lock);
        teach_pseudocosts(t, &d);
        pthread_mutex_unlock(&t->mates.lock);
        for (int seat = take_seat(t); take_turn(t, &d, seat);)
            continue;
    }
    diver_free(&d);
    heuristics_free(&finder);
    return NULL;
}

void tree_start_helpers(tree *t, int count) {
    if (t->hired || count < 1 || monitor_seconds(t->goal->watch) <= seconds_alone)
        return;
    t->hired = true;
    note_pseudocosts(t);
    while (t->helper_count < count && t->helper_count < MOST_THREADS - 1 &&
           pthread_create(&t->helpers[t->helper_count], NULL, help, t) == 0)
        t->helper_count++;
}

void tree_stop_helpers(tree *t) {
    pthread_mutex_lock(&t->mates.lock);
    t->paused = true;
    pthread_cond_broadcast(&t->mates.changed);
    pthread_mutex_unlock(&t->mates.lock);
    while (t->helper_count > 0)
        pthread_join(t->helpers[--t->helper_count], NULL);
    t->paused = t->hired = false;
    t->seats = 0;
}

bool tree_explore(tree *t, int threads, int64_t work, tree_hooks meanwhile) {
    t->first.meanwhile = meanwhile;
    t->pause_at = work < INT64_MAX - tree_work(t) ? tree_work(t) + work : INT64_MAX;
    int seat = take_seat(t);
    do {
        if (meanwhile.between_dives)
            meanwhile.between_dives(meanwhile.context);
        tree_start_helpers(t, threads - 1);
        if (t->nodes > 0)
            rins_run(&t->neighbourhoods, &t->first);
    } while (take_turn(t, &t->first, seat) && tree_work(t) < t->pause_at);
    tree_stop_helpers(t);
    t->first.meanwhile = (tree_hooks){0};
    return tree_has_ended(t);
}

bool tree_has_ended(const tree *t) {
    return must_leave(t) || !has_useful_node(t);
}

bool tree_is_closed(tree *t) {
    pthread_mutex_lock(&t->mates.lock);
    bool closed = t->busy == 0 && !has_useful_node(t) && tree_end(t) == SEARCH_CLOSED;
    pthread_mutex_unlock(&t->mates.lock);
    return closed;
}

search_end tree_end(tree *t) {
    double value = t->best->value, bound = tree_bound(t);
    if (t->lost_debug_point)
        return SEARCH_LOST_DEBUG_POINT;
    if (bound == HUGE_VAL || (isfinite(value) && value - bound <= goal_tolerance(t->goal, value)))
        return SEARCH_CLOSED;
    if (t->goal->watch->stopped)
        return SEARCH_STOPPED;
    return t->gave_up ? SEARCH_GAVE_UP : SEARCH_STALLED;
}
