/* Rows of very high degree go to the border at once. Approximate minimum degree orders the others,
 * and those of them that many eliminations would update join the border too. */
#include "linalg/partition.h"

#include "support/numeric.h"

#include <limits.h>
#include <string.h>
#include <suitesparse/amd.h>

enum { BORDER = INT_MAX, FEWEST_UPDATES = 16 };

/* The border may take this many times the arithmetic of the sparse rows, as BLAS does it faster. */
static const double border_allowance = 3;

upper_triangle gather_triangle(const symmetric_pattern *pattern, const int *place, int order,
                               int *position, arena *memory) {
    upper_triangle upper = {.start = ARENA_NEW(memory, int, order + 2)};
    for (int k = 0; k < pattern->count && upper.start; k++) {
        int a = place[pattern->rows[k]], b = place[pattern->cols[k]], later = a > b ? a : b;
        if (later < order && a != b)
            upper.start[later + 1]++;
    }
    int *next = ARENA_NEW(memory, int, order + 1);
    for (int j = 0; j < order && upper.start; j++)
        upper.start[j + 1] += upper.start[j] + 1;
    upper.index = upper.start ? ARENA_NEW(memory, int, upper.start[order] + 1) : NULL;
    if (!next || !upper.index)
        return (upper_triangle){0};
    for (int j = 0; j < order; j++) {
        upper.index[upper.start[j]] = j;
        next[j] = upper.start[j] + 1;
    }
    for (int k = 0; k < pattern->count; k++) {
        int a = place[pattern->rows[k]], b = place[pattern->cols[k]], later = a > b ? a : b;
        if (later >= order)
            continue;
        int at = a == b ? upper.start[a] : next[later]++;
        upper.index[at] = a < b ? a : b;
        if (position)
            position[k] = at;
    }
    return upper;
}

static void count_degrees(const symmetric_pattern *pattern, const int *place, int *degree) {
    memset(degree, 0, (size_t)pattern->order * sizeof *degree);
    for (int k = 0; k < pattern->count; k++) {
        int a = pattern->rows[k], b = pattern->cols[k];
        if (place[a] != BORDER && place[b] != BORDER && a != b) {
            degree[a]++;
            degree[b]++;
        }
    }
}

/* Of a dense block between rows of the two signs, only the shorter side need go. Numbers the rest,
 * and returns how many they are. */
static int set_aside_dense_rows(const symmetric_pattern *pattern, int *place, int *degree) {
    int n = pattern->order, most = (int)greater(5 * sqrt(n), 40), dense[2] = {0, 0}, kept = 0;
    count_degrees(pattern, place, degree);
    for (int j = 0; j < n; j++)
        dense[j >= pattern->positives] += degree[j] > most;
    if (dense[0] > 0 && dense[1] > 0) {
        for (int j = 0; j < n; j++)
            place[j] =
                degree[j] > most && (j >= pattern->positives) == (dense[1] < dense[0]) ? BORDER : 0;
        count_degrees(pattern, place, degree);
    }
    for (int j = 0; j < n; j++)
        place[j] = place[j] == BORDER || degree[j] > most ? BORDER : kept++;
    return kept;
}

/* False if out of memory. `work` gets the multiplications that it would take. */
static bool order_by_degree(const symmetric_pattern *pattern, int *place, int kept, double *work,
                            arena *scratch) {
    upper_triangle upper = gather_triangle(pattern, place, kept, NULL, scratch);
    int *order = ARENA_NEW(scratch, int, kept + 1), *rank = ARENA_NEW(scratch, int, kept + 1);
    double info[AMD_INFO];
    if (scratch->failed || amd_order(kept, upper.start, upper.index, order, NULL, info) < AMD_OK)
        return false;
    for (int k = 0; k < kept; k++)
        rank[order[k]] = k;
    for (int j = 0; j < pattern->order; j++)
        place[j] = place[j] == BORDER ? BORDER : rank[place[j]];
    *work = greater(info[AMD_NMULTSUBS_LDL], 0);
    return true;
}

/* For each row, the most updates that it or a row below it in the elimination tree would get. */
static int *count_updates(upper_triangle upper, int n, arena *scratch) {
    int *parent = ARENA_NEW(scratch, int, n + 1), *seen = ARENA_NEW(scratch, int, n + 1);
    int *updates = ARENA_NEW(scratch, int, n + 1);
    for (int j = 0; j < n && !scratch->failed; j++) {
        parent[j] = -1;
        seen[j] = j;
        for (int p = upper.start[j]; p < upper.start[j + 1]; p++)
            for (int k = upper.index[p]; seen[k] != j; k = parent[k]) {
                parent[k] = parent[k] < 0 ? j : parent[k];
                seen[k] = j;
                updates[j]++;
            }
    }
    for (int j = 0; j < n && !scratch->failed; j++)
        if (parent[j] >= 0 && updates[parent[j]] < updates[j])
            updates[parent[j]] = updates[j];
    return scratch->failed ? NULL : updates;
}

/* The fewest updates that send a row to the border. */
static int choose_threshold(const int *updates, int kept, int set_aside, double work) {
    for (int least = FEWEST_UPDATES;; least += least / 2) {
        double joining = 0;
        for (int j = 0; j < kept; j++)
            joining += updates[j] >= least;
        if (pow(joining + set_aside, 3) - pow(set_aside, 3) <= 6 * border_allowance * work ||
            joining <= FEWEST_UPDATES)
            return least;
    }
}

static bool place_rows(partition *parts, const symmetric_pattern *pattern, double most_work,
                       arena *scratch) {
    int n = pattern->order, *place = parts->place, *spare = ARENA_NEW(scratch, int, n + 1);
    double work = 0;
    int kept = spare ? set_aside_dense_rows(pattern, place, spare) : 0;
    if (!spare || !order_by_degree(pattern, place, kept, &work, scratch) || work > most_work)
        return false;
    upper_triangle upper = gather_triangle(pattern, place, kept, NULL, scratch);
    const int *updates = upper.start ? count_updates(upper, kept, scratch) : NULL;
    if (!updates)
        return false;
    int least = parts->most_updates = choose_threshold(updates, kept, n - kept, work);
    for (int k = 0; k < kept; k++)
        spare[k] = updates[k] < least ? parts->sparse++ : BORDER;
    for (int j = 0; j < n; j++) {
        place[j] = place[j] == BORDER ? BORDER : spare[place[j]];
        parts->border_positives += place[j] == BORDER && j < pattern->positives;
        place[j] = place[j] == BORDER ? parts->sparse + parts->border++ : place[j];
    }
    return true;
}

bool partition_rows(partition *parts, const symmetric_pattern *pattern, double most_work,
                    arena *memory) {
    arena scratch = {0};
    *parts = (partition){.place = ARENA_NEW(memory, int, pattern->order + 1)};
    bool placed = parts->place && place_rows(parts, pattern, most_work, &scratch);
    arena_free(&scratch);
    return placed;
}
