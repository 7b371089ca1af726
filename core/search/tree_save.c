/* A tree is saved as: its bounder's fingerprint, its work and its root's, a section of pseudocosts,
 * the least bound on what it has discarded, and its open nodes. */
#include "search/tree_save.h"

#include "search/checkpoint/fingerprint.h"
#include "search/checkpoint/frontier.h"
#include "search/tree_state.h"
#include "support/numeric.h"

#include <stdlib.h>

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
    const node **nodes =
        (const node **)malloc((t->open.count + MOST_THREADS) * sizeof(const node *));
    if (!nodes)
        return false;
    double closed = t->closed_bound, cutoff = t->goal->debug ? HUGE_VAL : incumbent_cutoff(t->best);
    size_t count = 0;
    for (size_t k = 0; k < t->open.count; k++) {
        const node *item = queue_node(&t->open, k);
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

static bool read_open_nodes(tree *t, word_reader *saved, node_queue *open, bool *has_debug_point) {
    diver *d = &t->first;
    node *item = diver_node(d, 0);
    memset(d->origin, 0, d->node_bytes);
    while (frontier_read(saved, t->method, d->origin)) {
        memcpy(item, d->origin, d->node_bytes);
        double *memo = item->data + 2 * t->method->width;
        if (item->depth == 0)
            memset(memo, 0, t->method->memo_bytes);
        else if (t->method->detach)
            t->method->detach(memo);
        *has_debug_point |= d->debug && diver_covers_debug_point(d, item);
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
    node_queue open;
    queue_init(&open, t->open.node_bytes, t->open.memory_limit);
    if (isnan(closed) || work > INT64_MAX / 4 ||
        !read_open_nodes(t, &saved, &open, &has_debug_point)) {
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
    t->lost_debug_point = d->debug && !has_debug_point;
    return true;
}
