/* Nodes are written in the tree's order, each as the words in which it differs from the last.
 *
 * If that is too long, the nodes below some ancestors are each replaced by the least box that holds
 * them, with their least bound. That loses no point. The box lies within the ancestor's, so boxes
 * still do not overlap. The deepest ancestors go first, as they undo the least work. */
#include "search/checkpoint/frontier.h"

#include "support/numeric.h"

#include <stdlib.h>
#include <string.h>

enum { WORD_BITS = 64, FEWEST_WORDS_A_NODE = 4 };

/* Neighbours stay apart if their paths fork above `depth`, as do the first `extra` that fork there.
 */
typedef struct {
    int depth;
    size_t extra;
} grouping;

typedef struct {
    const bounder *method;
    const tree_node **nodes;
    size_t count, node_words;
    size_t forks[WORD_BITS + 1]; /* between neighbours, by depth */
    tree_node *hull;
    uint64_t *last;
} writer;

static int by_path(const void *first, const void *second) {
    uint64_t a = (*(const tree_node *const *)first)->path,
             b = (*(const tree_node *const *)second)->path;
    return (a > b) - (a < b);
}

static int fork_depth(const tree_node *a, const tree_node *b) {
    return a->path == b->path ? WORD_BITS : __builtin_clzll(a->path ^ b->path);
}

static grouping group_into(const writer *w, size_t groups) {
    if (groups >= w->count)
        return (grouping){WORD_BITS + 1, 0};
    grouping rule = {0, groups - 1};
    while (w->forks[rule.depth] <= rule.extra)
        rule.extra -= w->forks[rule.depth++];
    /* Nodes too deep for their paths to differ can only be merged all together. */
    return rule.depth == WORD_BITS ? (grouping){WORD_BITS, 0} : rule;
}

static bool stay_apart(grouping *rule, const tree_node *a, const tree_node *b) {
    int depth = fork_depth(a, b);
    if (depth != rule->depth || rule->extra == 0)
        return depth < rule->depth;
    rule->extra--;
    return true;
}

static const tree_node *merge(const writer *w, size_t first, size_t end) {
    size_t width = (size_t)w->method->width;
    tree_node *hull = w->hull;
    memcpy(hull, w->nodes[first], sizeof *hull + 2 * width * sizeof(double));
    for (size_t k = first + 1; k < end; k++) {
        const tree_node *item = w->nodes[k];
        hull->bound = lesser(hull->bound, item->bound);
        for (size_t j = 0; j < width; j++) {
            hull->data[j] = lesser(hull->data[j], item->data[j]);
            hull->data[width + j] = greater(hull->data[width + j], item->data[width + j]);
        }
    }
    int depth = fork_depth(w->nodes[first], w->nodes[end - 1]);
    if (depth < WORD_BITS) {
        uint64_t mark = ROOT_PATH >> depth;
        hull->path = (hull->path | mark) & ~(mark - 1);
    }
    hull->depth = depth > 0 ? depth : 1; /* bounders take a node of depth 0 for the root */
    return hull;
}

static void put_changes(word_list *out, const writer *w, const tree_node *item) {
    for (size_t first = 0; first < w->node_words; first += WORD_BITS) {
        uint64_t block[1 + WORD_BITS] = {0};
        size_t count = 1;
        for (size_t k = first; k < first + WORD_BITS && k < w->node_words; k++) {
            uint64_t word;
            memcpy(&word, (const char *)item + k * sizeof word, sizeof word);
            if (word != w->last[k]) {
                block[0] |= (uint64_t)1 << (k - first);
                block[count++] = w->last[k] = word;
            }
        }
        put_words(out, block, count);
    }
}

/* Returns how many groups fitted. */
static size_t put_groups(word_list *out, const writer *w, size_t groups) {
    grouping rule = group_into(w, groups);
    memset(w->last, 0, w->node_words * sizeof *w->last);
    size_t fitted = 0;
    for (size_t first = 0, end = 1; first < w->count && !out->full; first = end++) {
        while (end < w->count && !stay_apart(&rule, w->nodes[end - 1], w->nodes[end]))
            end++;
        put_changes(out, w, end == first + 1 ? w->nodes[first] : merge(w, first, end));
        fitted += !out->full;
    }
    return fitted;
}

static bool put_what_fits(word_list *out, writer *w) {
    qsort((void *)w->nodes, w->count, sizeof(const tree_node *), by_path);
    for (size_t k = 1; k < w->count; k++)
        w->forks[fork_depth(w->nodes[k - 1], w->nodes[k])]++;
    size_t start = out->count, groups = (out->limit - start) / FEWEST_WORDS_A_NODE + 1;
    for (;;) {
        size_t fitted = put_groups(out, w, groups);
        if (!out->full)
            return true;
        words_cut(out, start);
        if (groups == 1)
            return false;
        groups = fitted > 1 ? fitted - fitted / 4 : 1;
    }
}

bool frontier_write(word_list *out, size_t most_words, const bounder *method,
                    const tree_node **nodes, size_t count) {
    size_t bytes = node_bytes_for(method), limit = out->limit;
    writer w = {.method = method,
                .nodes = nodes,
                .count = count,
                .node_words = bytes / sizeof(uint64_t),
                .hull = calloc(1, bytes),
                .last = malloc(bytes)};
    if (most_words < limit - out->count)
        out->limit = out->count + most_words;
    bool written = w.hull && w.last && !out->full && put_what_fits(out, &w);
    out->limit = limit;
    free(w.hull);
    free(w.last);
    return written;
}

bool frontier_read(word_reader *in, const bounder *method, tree_node *item) {
    size_t node_words = node_bytes_for(method) / sizeof(uint64_t);
    if (in->left == 0)
        return false;
    for (size_t first = 0; first < node_words; first += WORD_BITS) {
        uint64_t changed = get_word(in);
        for (size_t k = first; changed != 0 && k < node_words; k++, changed >>= 1)
            if (changed & 1)
                get_words(in, (char *)item + k * sizeof changed, 1);
    }
    in->failed |= isnan(item->bound) || item->depth < 0 || item->depth > INT32_MAX;
    return !in->failed;
}
