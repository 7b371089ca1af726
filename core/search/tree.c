#include "search/tree.h"

#include "search/checkpoint/fingerprint.h"
#include "search/checkpoint/frontier.h"
#include "search/rins.h"
#include "support/numeric.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_THREADS = 256, LONG_SEARCH = 10000 };

/* Of the gap: how far above its origin's bound a dive in a long search may go. */
static const double stray_share = 0.25;

struct tree {
    bounder *method;
    const search_goal *goal;
    incumbent *best;
    diver first;           /* the calling thread's, */
    int64_t pause_at;      /* and the work at which it pauses */
    int64_t earlier_work;  /* before the checkpoint that it was restored from */
    rins *neighbourhoods;  /* the calling thread's */
    uint64_t *pseudocosts; /* a copy of the calling thread's, in whole words */
    pthread_t helpers[MOST_THREADS];
    int helper_count;
    bool hired; /* the helpers have been started, or could not be */
    _Atomic int64_t nodes;
    atomic_bool paused, gave_up, lost_debug_point;
    atomic_int followed; /* nodes that keep the debug point, closed ones too */

    crew mates; /* its lock guards the rest */
    node_queue open;
    double closed_bound;
    int seats, busy;
    const tree_node *held[MOST_THREADS]; /* the node below which each seat dives, or null */
    bool dropped_nodes;                  /* for want of memory; only their bound is left */
};

static size_t pseudocost_words(const bounder *method) {
    return (method->pseudocost_bytes + sizeof(uint64_t) - 1) / sizeof(uint64_t);
}

/* These two need the lock, or no other thread running. */
static void note_pseudocosts(tree *t) {
    if (t->method->pseudocosts)
        memcpy(t->pseudocosts, t->method->pseudocosts(t->first.workspace),
               t->method->pseudocost_bytes);
}

static void teach_pseudocosts(const tree *t, diver *d) {
    if (t->method->pseudocosts)
        memcpy(t->method->pseudocosts(d->workspace), t->pseudocosts, t->method->pseudocost_bytes);
}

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
                .followed = 1,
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

/* Under a poor incumbent, whole dives spend most nodes on bounds that the optimum would prune. They
 * are cheaper nodes, though, and find the first points, so a short search keeps them. */
static bool has_strayed(const tree *t, diver *d) {
    if (t->goal->m->integer_count == 0 || t->nodes < LONG_SEARCH || d->height == 0)
        return false;
    double least = d->origin->bound, gap = incumbent_cutoff(t->best) - least;
    return isfinite(gap) && diver_node(d, d->height - 1)->bound > least + stray_share * gap;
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
        if (d->followed_change != 0 &&
            atomic_fetch_add(&t->followed, d->followed_change) + d->followed_change <= 0)
            t->lost_debug_point = true;
        if (must_leave(t) || has_strayed(t, d) || (t->mates.idle > 0 && d->height > 1) ||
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

/* ---- Checkpoints ----
 *
 * A tree is saved as: its bounder's fingerprint, its work and its root's, a section of pseudocosts,
 * the least bound on what it has discarded, and its open nodes. */

/* The root is visited again if it took less than this work, or this share of the tree's. */
static const double quick_root = 3e8, small_root_share = 0.25;

size_t tree_bytes(tree *t) {
    pthread_mutex_lock(&t->mates.lock);
    size_t count = t->open.count + (size_t)t->busy;
    pthread_mutex_unlock(&t->mates.lock);
    return count * t->first.node_bytes;
}

/* A dive under way is saved as the node that it began with. */
static bool put_open_nodes(tree *t, word_list *out, size_t most_words) {
    const tree_node **nodes =
        (const tree_node **)malloc((t->open.count + MOST_THREADS) * sizeof(const tree_node *));
    if (!nodes)
        return false;
    double closed = t->closed_bound, cutoff = t->goal->debug ? HUGE_VAL : incumbent_cutoff(t->best);
    size_t count = 0;
    for (size_t k = 0; k < t->open.count; k++) {
        const tree_node *item = queue_node(&t->open, k);
        if (item->bound < cutoff)
            nodes[count++] = item;
        else
            closed = lesser(closed, item->bound);
    }
    for (int seat = 0; seat < t->seats; seat++)
        if (t->held[seat])
            nodes[count++] = t->held[seat];
    put_number(out, closed);
    bool written = frontier_write(out, most_words, t->method, nodes, count);
    free((void *)nodes);
    return written;
}

void tree_save(tree *t, word_list *out, size_t most_words) {
    uint64_t fingerprint = 0;
    if (out->full || !bounder_fingerprint(t->method, t->goal->m, &fingerprint))
        return;
    size_t start = out->count;
    put_word(out, fingerprint);
    put_word(out, (uint64_t)tree_work(t));
    put_number(out, t->first.root_work);
    pthread_mutex_lock(&t->mates.lock);
    /* The nodes matter more, so the pseudocosts may take only half of the room. */
    size_t section = begin_section(out), pseudocosts = pseudocost_words(t->method) < most_words / 2
                                                           ? pseudocost_words(t->method)
                                                           : 0;
    note_pseudocosts(t);
    put_words(out, t->pseudocosts, pseudocosts);
    end_section(out, section);
    most_words -= pseudocosts;
    if (t->dropped_nodes || !put_open_nodes(t, out, most_words))
        words_cut(out, start);
    pthread_mutex_unlock(&t->mates.lock);
}

static bool read_open_nodes(tree *t, word_reader *saved, node_queue *open, bool *has_debug_point,
                            int *followed) {
    diver *d = &t->first;
    tree_node *item = diver_node(d, 0);
    memset(d->origin, 0, d->node_bytes);
    while (frontier_read(saved, t->method, d->origin)) {
        memcpy(item, d->origin, d->node_bytes);
        double *memo = item->data + 2 * t->method->width;
        if (item->depth == 0)
            memset(memo, 0, t->method->memo_bytes);
        else if (t->method->detach)
            t->method->detach(memo);
        *has_debug_point |= d->debug && diver_covers_debug_point(d, item);
        *followed += diver_follows(d, item);
        if (!queue_push(open, item))
            return false;
    }
    return !saved->failed;
}

bool tree_restore(tree *t, word_reader saved) {
    uint64_t fingerprint = 0;
    if (!bounder_fingerprint(t->method, t->goal->m, &fingerprint) ||
        get_word(&saved) != fingerprint)
        return false;
    uint64_t work = get_word(&saved);
    double root_work = get_number(&saved);
    word_reader pseudocosts = get_section(&saved);
    double closed = get_number(&saved);
    diver *d = &t->first;
    bool has_debug_point = closed <= d->debug_value + d->debug_slack;
    int followed = 0;
    node_queue open;
    queue_init(&open, t->open.node_bytes, t->open.memory_limit);
    if (isnan(closed) || work > INT64_MAX / 4 ||
        !read_open_nodes(t, &saved, &open, &has_debug_point, &followed)) {
        queue_free(&open);
        return false;
    }
    queue_free(&t->open);
    t->open = open;
    t->closed_bound = closed;
    /* The cuts for integers are made at the root, and are not saved. */
    bool root_is_open = open.count == 1 && queue_node(&open, 0)->depth == 0;
    if (t->goal->m->integer_count > 0 && open.count > 0 && !root_is_open &&
        root_work < greater(quick_root, small_root_share * (double)work))
        diver_rehearse_root(d);
    d->root_work = root_work;
    if (pseudocosts.left == pseudocost_words(t->method)) {
        get_words(&pseudocosts, t->pseudocosts, pseudocosts.left);
        teach_pseudocosts(t, &t->first);
    }
    t->earlier_work = (int64_t)work - tree_work(t);
    t->followed = followed;
    t->lost_debug_point = d->debug && !has_debug_point;
    return true;
}
