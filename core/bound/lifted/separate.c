/* Two sources of sums. A row of the simplex tableau gives Gomory's cut. And from any row, others
 * are added to cancel the continuous columns that are far from their ends, with the sum divided by
 * each fractional integer's coefficient in turn (Marchand and Wolsey); that also finds flow covers.
 */
#include "bound/lifted/separate.h"

#include "bound/lifted/rounding.h"

#include <string.h>

enum {
    MOST_FOUND = 600,
    MOST_TABLEAU_ROWS = 60,
    MOST_STEPS = 5,
    MOST_DIVISORS = 6,
    LONGEST_ROW = 300
};

static const double least_depth = 1e-4, least_fraction = 0.01;
static const int64_t most_work = 20000000;

typedef struct {
    lifted_workspace *w;
    arena *memory;
    rounder r;
    slack_row *rows; /* by LP row; one that cannot be used has no entries */
    double *factors; /* by LP row: what it was multiplied by */
    int *tightest;   /* by column: the two best rows to cancel it with, or -1 */
    found_cut *cuts;
    int count;
    int64_t work;
} separator;

/* The row is turned to its nearer side, which moves out by what its numbers may be off. */
static void read_row(separator *s, int i, int *index, double *value) {
    const lifted_workspace *w = s->w;
    interval sides;
    int count = lp_get_row(w->relaxed.program, i, index, value, &sides.lower, &sides.upper);
    double at_point = 0, size = 0, largest = 0;
    for (int k = 0; k < count; k++) {
        at_point += value[k] * w->point[index[k]];
        size += fabs(value[k]) * interval_size(box_side(&w->b, index[k]));
        largest = greater(fabs(value[k]) * cut_unit(w, index[k]), largest);
    }
    bool upper = sides.upper - at_point <= at_point - sides.lower;
    double side = upper ? sides.upper : -sides.lower, factor = 1 / power_of_two_above(largest);
    size += fabs(side);
    if (count == 0 || !(size < 1e8 * largest))
        return;
    s->factors[i] = upper ? factor : -factor;
    for (int k = 0; k < count; k++)
        value[k] *= s->factors[i];
    double doubt = rounding_share(2) * size;
    affine sum = {count, ARENA_COPY(s->memory, int, index, count),
                  ARENA_COPY(s->memory, double, value, count), -factor * (side + doubt)};
    s->rows[i] =
        (slack_row){sum, factor * nudge_up(sides.upper - sides.lower + 3 * doubt),
                    factor * greater(side - (upper ? at_point : -at_point), 0), factor * size};
    s->work += 20 * count;
}

static double cancelling_cost(const slack_row *row) {
    return row->slack + 1e-4 * row->sum.count;
}

static void rank_row(separator *s, int i) {
    const affine *sum = &s->rows[i].sum;
    for (int k = 0; k < sum->count && sum->count <= LONGEST_ROW; k++) {
        int *best = s->tightest + 2 * sum->index[k], taken = i;
        if (fabs(sum->value[k]) * cut_unit(s->w, sum->index[k]) < 1e-4)
            continue;
        for (int place = 0; place < 2 && taken >= 0; place++)
            if (best[place] < 0 ||
                cancelling_cost(&s->rows[taken]) < cancelling_cost(&s->rows[best[place]])) {
                int displaced = best[place];
                best[place] = taken;
                taken = displaced;
            }
    }
}

/* Whether the rounding of the base gave a cut worth keeping. */
static bool keep_cut(separator *s, double scale) {
    const running_sum *cut = &s->r.cut;
    if (s->count == MOST_FOUND || !rounder_cut(&s->r, scale) ||
        cut->count > 25 + s->w->graph->width / 8)
        return false;
    double excess = cut->constant, squares = 0;
    for (int k = 0; k < cut->count; k++) {
        int j = cut->index[k];
        excess += cut->value[j] * s->w->point[j];
        squares += pow(cut->value[j] * cut_unit(s->w, j), 2);
    }
    double *values =
        excess > least_depth * sqrt(squares) ? ARENA_NEW(s->memory, double, cut->count) : NULL;
    int *index = values ? ARENA_COPY(s->memory, int, cut->index, cut->count) : NULL;
    if (!index)
        return false;
    for (int k = 0; k < cut->count; k++)
        values[k] = cut->value[index[k]];
    s->cuts[s->count++] = (found_cut){{cut->count, index, values, cut->constant},
                                      sqrt(squares),
                                      excess / sqrt(squares) / (1 + 0.02 * cut->count)};
    return true;
}

static bool is_clearly_fractional(const lifted_workspace *w, int j) {
    return is_fractional(w, j) && fabs(w->point[j] - rint(w->point[j])) > least_fraction;
}

static void round_tableau_row(separator *s, int j, double *weights) {
    if (!lp_tableau_row(s->w->relaxed.program, j, weights))
        return;
    rounder_clear(&s->r);
    for (int i = 0; i < s->w->relaxed.row_count; i++) {
        const slack_row *row = &s->rows[i];
        if (weights[i] == 0 || row->sum.count == 0)
            continue;
        double weight = weights[i] / s->factors[i];
        if (fabs(weight) > 1e-9)
            rounder_add_row(&s->r, row, weight);
        s->work += 20 * row->sum.count;
    }
    keep_cut(s, 1);
}

static void try_scale(const separator *s, double scale, double *best, double *best_scale) {
    double promise = rounder_promise(&s->r, scale);
    if (promise > *best) {
        *best = promise;
        *best_scale = scale;
    }
}

static bool round_base(separator *s) {
    const running_sum *base = &s->r.base;
    double best = 0, scale = 0;
    int tried = 0;
    for (int k = 0; k < base->count && tried < MOST_DIVISORS; k++) {
        int j = base->index[k];
        if (!is_fractional(s->w, j) || fabs(base->value[j]) < 1e-6)
            continue;
        tried++;
        try_scale(s, 1 / base->value[j], &best, &scale);
        try_scale(s, -1 / base->value[j], &best, &scale);
    }
    s->work += 60 * (int64_t)(tried + 1) * base->count;
    double first = scale;
    for (int times = 2; times <= 8 && best > 0; times *= 2)
        try_scale(s, times * first, &best, &scale);
    return best > least_depth && keep_cut(s, scale);
}

static bool is_in_base(const separator *s, int i) {
    for (int k = 0; k < s->r.row_count; k++)
        if (s->r.rows[k] == &s->rows[i])
            return true;
    return false;
}

/* The row to cancel column j with, or -1 if it is near an end or whole; and what that would gain.
 */
static int cancelling_row(const separator *s, int j, double *gain) {
    const lifted_workspace *w = s->w;
    *gain =
        fabs(s->r.base.value[j]) * lesser(w->point[j] - w->b.lower[j], w->b.upper[j] - w->point[j]);
    for (int place = 0; place < 2 && *gain > 1e-6 && !w->graph->integer[j]; place++) {
        int i = s->tightest[2 * j + place];
        if (i >= 0 && s->rows[i].slack < 0.1 && !is_in_base(s, i))
            return i;
    }
    return -1;
}

static void cancel(separator *s, int j, int i) {
    const affine *sum = &s->rows[i].sum;
    int k = 0;
    while (sum->index[k] != j)
        k++;
    rounder_add_row(&s->r, &s->rows[i], -s->r.base.value[j] / sum->value[k]);
}

static bool is_variable_bound(const separator *s, int i) {
    const affine *sum = &s->rows[i].sum;
    return sum->count == 2 &&
           (s->w->graph->integer[sum->index[0]] || s->w->graph->integer[sum->index[1]]);
}

static void round_from_row(separator *s, int first) {
    const running_sum *base = &s->r.base;
    rounder_clear(&s->r);
    rounder_add_row(&s->r, &s->rows[first], 1);
    for (int step = 0;; step++) {
        int farthest = -1;
        double most = 0, gain = 0;
        for (int k = 0; k < base->count; k++) {
            int j = base->index[k], i = cancelling_row(s, j, &gain);
            if (i >= 0 && is_variable_bound(s, i)) {
                cancel(s, j, i);
            } else if (i >= 0 && gain > most) {
                most = gain;
                farthest = j;
            }
        }
        if (round_base(s) || step == MOST_STEPS || farthest < 0 || base->count > LONGEST_ROW)
            return;
        int i = cancelling_row(s, farthest, &gain);
        if (i < 0)
            return;
        cancel(s, farthest, i);
    }
}

int find_rounding_cuts(lifted_workspace *w, arena *memory, found_cut **cuts) {
    int rows = w->relaxed.row_count, width = w->graph->width;
    separator s = {.w = w,
                   .memory = memory,
                   .rows = ARENA_NEW(memory, slack_row, rows),
                   .factors = ARENA_NEW(memory, double, rows),
                   .tightest = ARENA_NEW(memory, int, 2 * width),
                   .cuts = *cuts = ARENA_NEW(memory, found_cut, MOST_FOUND)};
    int *index = ARENA_NEW(memory, int, width);
    double *value = ARENA_NEW(memory, double, width + rows);
    if (!rounder_init(&s.r, width, rows, memory))
        return 0;
    s.r.b = &w->b;
    s.r.point = w->point;
    memset(s.tightest, -1, 2 * (size_t)width * sizeof(int));
    for (int i = 0; i < rows; i++)
        read_row(&s, i, index, value);
    if (memory->failed)
        return 0;
    for (int i = 0; i < rows; i++)
        rank_row(&s, i);
    for (int j = 0, tried = 0; j < width && tried < MOST_TABLEAU_ROWS && s.work < most_work; j++)
        if (is_clearly_fractional(w, j)) {
            round_tableau_row(&s, j, value);
            tried++;
        }
    for (int i = 0; i < rows && s.work < 2 * most_work; i++)
        if (s.rows[i].sum.count > 0 && s.rows[i].sum.count <= LONGEST_ROW &&
            s.rows[i].slack < 1e-6 && !is_variable_bound(&s, i))
            round_from_row(&s, i);
    w->work += s.work;
    return s.count;
}
