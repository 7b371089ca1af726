/* The integers that go free are either those in which the latest relaxation differs from the
 * incumbent (Danna, Rothberg and Le Pape's RINS), or a cluster that the rows tie together. Their
 * number grows while the searches finish, and shrinks when they do not. */
#include "search/rins.h"

#include "support/numeric.h"
#include "support/random.h"

#include <stdlib.h>
#include <string.h>

/* A bounder spends less on a node that is deep. */
enum { MOST_NODES = 100, FIRST_DEPTH = 16, FEWEST_INTEGERS = 12 };
enum { BY_RELAXATION, BY_ROWS, WAYS };

static const double price = 5;

struct rins {
    arena memory;
    const model *m;
    char *stack;
    double *best;
    int *first_row, *rows; /* of each variable, in a run of `rows` */
    int *reached, reached_count, free_count;
    bool *is_reached;
    double sizes[WAYS];
    allowance budget;
    uint64_t seed;
};

static void index_rows(rins *neighbourhoods) {
    const model *m = neighbourhoods->m;
    int entries = 0;
    for (int i = 0; i < m->row_count; i++)
        for (int k = 0; k < m->rows[i].f.count; k++, entries++)
            neighbourhoods->first_row[m->rows[i].f.index[k]]++;
    for (int j = 0; j < m->n; j++)
        neighbourhoods->first_row[j + 1] += neighbourhoods->first_row[j];
    neighbourhoods->rows = ARENA_NEW(&neighbourhoods->memory, int, entries);
    for (int i = 0; i < m->row_count && neighbourhoods->rows; i++)
        for (int k = 0; k < m->rows[i].f.count; k++)
            neighbourhoods->rows[--neighbourhoods->first_row[m->rows[i].f.index[k]]] = i;
}

static rins *create(const diver *d) {
    const model *m = d->finder->best->goal->m;
    rins *neighbourhoods = calloc(1, sizeof *neighbourhoods);
    if (!neighbourhoods)
        return NULL;
    neighbourhoods->m = m;
    neighbourhoods->stack = arena_allocate(&neighbourhoods->memory, MOST_NODES + 2, d->node_bytes);
    neighbourhoods->best = ARENA_NEW(&neighbourhoods->memory, double, m->width);
    neighbourhoods->first_row = ARENA_NEW(&neighbourhoods->memory, int, m->n + 1);
    neighbourhoods->reached = ARENA_NEW(&neighbourhoods->memory, int, m->n);
    neighbourhoods->is_reached = ARENA_NEW(&neighbourhoods->memory, bool, m->n);
    for (int way = 0; way < WAYS; way++)
        neighbourhoods->sizes[way] = 0.3 * m->integer_count;
    if (!neighbourhoods->memory.failed)
        index_rows(neighbourhoods);
    return neighbourhoods;
}

void rins_free(rins *state) {
    if (state)
        arena_free(&state->memory);
    free(state);
}

static int below(rins *neighbourhoods, int limit) {
    return (int)(random_bits(&neighbourhoods->seed) % (uint64_t)limit);
}

static void reach(rins *neighbourhoods, int j) {
    if (neighbourhoods->is_reached[j])
        return;
    neighbourhoods->is_reached[j] = true;
    neighbourhoods->reached[neighbourhoods->reached_count++] = j;
    neighbourhoods->free_count += neighbourhoods->m->integer[j];
}

static void reach_differences(rins *neighbourhoods, const double *relaxed, int wanted) {
    const model *m = neighbourhoods->m;
    for (int k = 0, first = below(neighbourhoods, m->n);
         k < m->n && neighbourhoods->free_count < wanted; k++) {
        int j = (first + k) % m->n;
        if (m->integer[j] && fabs(relaxed[j] - neighbourhoods->best[j]) > 0.01)
            reach(neighbourhoods, j);
    }
}

/* A row that is long beside what is wanted gives only a sample. */
static void reach_neighbours(rins *neighbourhoods, int j, int wanted) {
    int count = neighbourhoods->first_row[j + 1] - neighbourhoods->first_row[j];
    for (int k = 0, first = below(neighbourhoods, count + 1);
         k < count && neighbourhoods->free_count < wanted; k++) {
        const affine *f =
            &neighbourhoods->m
                 ->rows[neighbourhoods->rows[neighbourhoods->first_row[j] + (first + k) % count]]
                 .f;
        for (int t = 0; t < f->count; t++)
            if (below(neighbourhoods, 3 * f->count) < wanted + 12)
                reach(neighbourhoods, f->index[t]);
    }
}

static void choose_free(rins *neighbourhoods, int way, const double *relaxed) {
    const model *m = neighbourhoods->m;
    int wanted = (int)neighbourhoods->sizes[way];
    memset(neighbourhoods->is_reached, 0, (size_t)m->n * sizeof *neighbourhoods->is_reached);
    neighbourhoods->reached_count = neighbourhoods->free_count = 0;
    if (way == BY_RELAXATION)
        reach_differences(neighbourhoods, relaxed, wanted);
    for (int round = 0; neighbourhoods->free_count < wanted && round < 4 * m->n; round++) {
        int j = neighbourhoods->reached_count == 0 || below(neighbourhoods, 4) == 0
                    ? below(neighbourhoods, m->n)
                    : neighbourhoods->reached[below(neighbourhoods, neighbourhoods->reached_count)];
        reach(neighbourhoods, j);
        reach_neighbours(neighbourhoods, j, wanted);
    }
}

static void plant(const rins *neighbourhoods, diver *searcher) {
    const bounder *method = searcher->method;
    size_t bytes = (size_t)method->width * sizeof(double);
    tree_node *root = memset(diver_node(searcher, 0), 0, searcher->node_bytes);
    double *lower = memcpy(root->data, method->lower, bytes);
    double *upper = memcpy(root->data + method->width, method->upper, bytes);
    root->bound = -HUGE_VAL;
    root->depth = FIRST_DEPTH;
    root->path = ROOT_PATH;
    if (method->detach)
        method->detach(upper + method->width);
    for (int j = 0; j < neighbourhoods->m->n; j++)
        if (neighbourhoods->m->integer[j] && !neighbourhoods->is_reached[j])
            lower[j] = upper[j] = clamp(round(neighbourhoods->best[j]), lower[j], upper[j]);
    searcher->height = 1;
}

static bool has_free_integer(const model *m, const tree_node *item, int width) {
    for (int j = 0; j < m->n; j++)
        if (m->integer[j] && item->data[j] < item->data[width + j])
            return true;
    return false;
}

/* With every integer fixed, the local solver does better than further splits. */
static void search(const rins *neighbourhoods, diver *searcher) {
    monitor *watch = searcher->finder->best->goal->watch;
    for (int visits = 0; searcher->height > 0 && visits < MOST_NODES && !monitor_poll(watch);) {
        int level = searcher->height - 1;
        bool last = !has_free_integer(neighbourhoods->m, diver_node(searcher, level),
                                      searcher->method->width);
        visits += diver_step(searcher);
        if (last)
            searcher->height = level;
    }
}

void rins_run(rins **state, const diver *d) {
    incumbent *best = d->finder->best;
    const model *m = best->goal->m;
    if (m->integer_count < FEWEST_INTEGERS || !best->goal->is_main || !best->has_point ||
        !allowance_is_open(*state ? &(*state)->budget : &(allowance){0},
                           d->method->work(d->workspace)))
        return;
    rins *neighbourhoods = *state = *state ? *state : create(d);
    if (!neighbourhoods || neighbourhoods->memory.failed)
        return;
    diver searcher = *d;
    searcher.stack = neighbourhoods->stack;
    searcher.debug = NULL;
    int way = below(neighbourhoods, WAYS);
    int64_t work = d->method->work(d->workspace);
    double cutoff = incumbent_cutoff(best);
    incumbent_copy_point(best, neighbourhoods->best);
    choose_free(neighbourhoods, way, d->finder->relaxed);
    plant(neighbourhoods, &searcher);
    search(neighbourhoods, &searcher);
    neighbourhoods->sizes[way] =
        clamp(neighbourhoods->sizes[way] * (searcher.height == 0 ? 1.08 : 0.8), 4,
              0.9 * m->integer_count);
    allowance_charge(&neighbourhoods->budget,
                     d->method->work(d->workspace) - work + 100 * (int64_t)m->n, price,
                     best->value < cutoff);
}
