/* Rows may depend on each other. A slight pull towards y = 0 lets the matrix factor in any order
 * all the same, and refinement takes up what that changes. */
#include "solve/least_squares.h"

#include "support/numeric.h"
#include "support/random.h"
#include "support/vector.h"

enum { SOLVES = 3 };

/* The pull is a share of a row's squared length. */
static const double least_pull = 1e-10, most_pull = 1e-5, most_work = 4e9, settled_share = 1e-9;

static bool is_in_play(const tangent *t, const double *weights, int i) {
    return t->rows[i].size > 0 && !isinf(weights[t->width + i]);
}

/* Gives a place, counted from 1, to each row and coordinate that has an entry or a weight. */
static void place_unknowns(least_squares *system, const tangent *t, const double *weights,
                           int *place) {
    symmetric_pattern *pattern = &system->pattern;
    for (int i = 0, k = t->width; i < t->row_count; i++, k++) {
        const tangent_row *row = &t->rows[i];
        if (!is_in_play(t, weights, i))
            continue;
        place[k] = weights[k] > 0;
        for (int e = 0; e < row->count; e++)
            if (weights[row->index[e]] > 0 && t->sizes[row->index[e]] > 0) {
                place[k] = place[row->index[e]] = 1;
                pattern->count++;
            }
    }
    for (int k = 0; k < system->length; k++) {
        if (place[k])
            place[k] = ++pattern->order;
        if (k < t->width)
            pattern->positives = pattern->order;
    }
}

static bool fill(least_squares *system, const tangent *t, const double *weights, const int *place) {
    arena *memory = &system->memory;
    symmetric_pattern *pattern = &system->pattern;
    int *rows = ARENA_NEW(memory, int, pattern->count + 1), next = 0;
    int *cols = ARENA_NEW(memory, int, pattern->count + 1);
    system->values = ARENA_NEW(memory, double, pattern->count + 1);
    system->member = ARENA_NEW(memory, int, pattern->order + 1);
    double **vectors[] = {&system->diagonal, &system->pull, &system->side, &system->answer,
                          &system->residual};
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++)
        *vectors[v] = ARENA_NEW(memory, double, pattern->order + 1);
    for (int k = 0; k < system->length && !memory->failed; k++) {
        int own = place[k] - 1;
        if (own < 0)
            continue;
        system->member[own] = k;
        system->diagonal[own] = k < t->width ? 1 : -weights[k] * weights[k];
        if (k < t->width)
            continue;
        const tangent_row *row = &t->rows[k - t->width];
        system->pull[own] = 1e-100;
        for (int e = 0; e < row->count; e++) {
            int j = row->index[e];
            if (!place[j])
                continue;
            double entry = row->value[e] * t->sizes[j] * weights[j] / row->size;
            rows[next] = place[j] - 1;
            cols[next] = own;
            system->values[next++] = entry;
            system->pull[own] += least_pull * entry * entry;
        }
    }
    pattern->rows = rows;
    pattern->cols = cols;
    return !memory->failed;
}

static bool factor(least_squares *system, interrupt stop) {
    int order = system->pattern.order;
    system->factor = ldl_create(&system->pattern, most_work, (workforce){stop, 1}, &system->memory);
    double pull = least_pull;
    while (system->factor && pull <= most_pull && !interrupted(&stop)) {
        for (int k = 0; k < order; k++)
            system->side[k] = system->diagonal[k] - system->pull[k];
        if (ldl_factor(system->factor, system->side, system->values))
            return true;
        pull *= 100;
        for (int k = 0; k < order; k++)
            system->pull[k] *= 100;
    }
    return false;
}

bool least_squares_factor(least_squares *system, const tangent *t, const double *weights) {
    arena_free(&system->memory);
    *system = (least_squares){.length = t->width + t->row_count};
    int *place = ARENA_NEW(&system->memory, int, system->length + 1);
    if (!place || interrupted(&t->stop))
        return false;
    place_unknowns(system, t, weights, place);
    return fill(system, t, weights, place) &&
           (system->pattern.order == 0 || factor(system, t->stop));
}

void least_squares_solve(const least_squares *system, double *vector) {
    const symmetric_pattern *pattern = &system->pattern;
    double *answer = system->answer, *residual = system->residual;
    for (int k = 0; k < pattern->order; k++) {
        system->side[k] = vector[system->member[k]];
        answer[k] = 0;
    }
    for (int round = 0; round < SOLVES && system->factor; round++) {
        for (int k = 0; k < pattern->order; k++)
            residual[k] = system->side[k] - system->diagonal[k] * answer[k];
        for (int e = 0; e < pattern->count && round > 0; e++) {
            residual[pattern->rows[e]] -= system->values[e] * answer[pattern->cols[e]];
            residual[pattern->cols[e]] -= system->values[e] * answer[pattern->rows[e]];
        }
        ldl_solve(system->factor, residual);
        dense_add(pattern->order, 1, residual, answer);
    }
    dense_clear(system->length, vector);
    for (int k = 0; k < pattern->order; k++)
        vector[system->member[k]] = answer[k];
}

/* Inverse iteration leaves of a random y only the part that nothing but the pull resists. */
void least_squares_drop_settled(const least_squares *system, double *weights) {
    int order = system->pattern.order;
    double *y = system->residual;
    uint64_t seed = 1;
    for (int k = 0; k < order; k++)
        y[k] = random_between(&seed, 1, 2);
    for (int round = 0; round < SOLVES && system->factor; round++) {
        for (int k = 0; k < order; k++)
            y[k] *= system->pull[k];
        ldl_solve(system->factor, y);
    }
    for (int k = system->pattern.positives; k < order; k++)
        if (fabs(y[k]) < settled_share)
            weights[system->member[k]] = HUGE_VAL;
}
