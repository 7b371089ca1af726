/* Every quadratic in the model keeps its value, and its slope and curvature along each integer. One
 * vector pass over them then scores the same step in all the integers at once. A pair of steps is
 * the first one made, a pass, and the first one undone. */
#include "local/neighbours.h"

#include "support/vector.h"

enum { MOST_ENTRIES = 1 << 21, MOST_WORK = 20000000 };

typedef struct {
    quadratic f;
    double value;
    double *slope, *curvature; /* by integer; the curvature is null if f is affine */
} tracked;

typedef struct {
    double miss, objective;
} score;

typedef struct {
    int integer; /* -1 for none */
    double step;
    score result;
} move;

struct neighbourhood {
    const model *m;
    int count;
    int *variable; /* by integer */
    int *integer;  /* by variable, or -1 */
    /* The rows; then for the objective and each constraint, its polynomial and its N, D pairs. */
    tracked *parts;
    int part_count;
    double *x, *gradient;
    double *room_above, *room_below;                                      /* by integer */
    double *step, *miss, *objective, *activity, *numerator, *denominator; /* by integer */
    effort *spent;
};

static void add_curvature(const neighbourhood *near, const quadratic *f, double *curvature) {
    for (int k = 0; k < f->entry_count; k++)
        if (f->rows[k] == f->cols[k] && near->integer[f->rows[k]] >= 0)
            curvature[near->integer[f->rows[k]]] += f->values[k];
    for (const product *p = f->products; p != f->products + f->product_count; p++)
        for (int a = 0, b = 0; a < p->left.count; a++) {
            int j = p->left.index[a];
            while (b < p->right.count && p->right.index[b] < j)
                b++;
            if (b < p->right.count && p->right.index[b] == j && near->integer[j] >= 0)
                curvature[near->integer[j]] += p->weight * p->left.value[a] * p->right.value[b];
        }
}

static void track(neighbourhood *near, const quadratic *f, arena *memory) {
    const affine *linear = &f->linear;
    tracked *part = &near->parts[near->part_count++];
    *part = (tracked){.f = *f, .slope = ARENA_NEW(memory, double, near->count)};
    if (f->entry_count > 0 || f->product_count > 0)
        part->curvature = ARENA_NEW(memory, double, near->count);
    if (memory->failed)
        return;
    for (int k = 0; k < linear->count; k++)
        if (near->integer[linear->index[k]] >= 0)
            part->slope[near->integer[linear->index[k]]] = linear->value[k];
    if (part->curvature)
        add_curvature(near, f, part->curvature);
}

static void track_sum(neighbourhood *near, const ratio_sum *sum, arena *memory) {
    track(near, &sum->polynomial, memory);
    for (int i = 0; i < sum->count; i++) {
        const ratio *r = &sum->ratios[i];
        track(near, &r->numerator, memory);
        track(near, &r->denominator, memory);
    }
}

neighbourhood *neighbourhood_create(const model *m, arena *memory) {
    int64_t parts = m->row_count + 1 + 2 * (int64_t)m->objective.count;
    for (int i = 0; i < m->constraint_count; i++)
        parts += 1 + 2 * (int64_t)m->constraints[i].count;
    neighbourhood *near = ARENA_NEW(memory, neighbourhood, 1);
    if (!near || m->width > m->n || parts * m->integer_count > MOST_ENTRIES)
        return NULL;
    near->m = m;
    near->variable = ARENA_NEW(memory, int, m->integer_count);
    near->integer = ARENA_NEW(memory, int, m->n);
    near->gradient = ARENA_NEW(memory, double, m->n);
    near->parts = ARENA_NEW(memory, tracked, parts);
    double **by_integer[] = {&near->step,       &near->miss,      &near->objective,
                             &near->activity,   &near->numerator, &near->denominator,
                             &near->room_above, &near->room_below};
    for (size_t k = 0; k < sizeof by_integer / sizeof *by_integer; k++)
        *by_integer[k] = ARENA_NEW(memory, double, m->integer_count);
    if (memory->failed)
        return NULL;
    for (int j = 0; j < m->n; j++) {
        near->integer[j] = m->integer[j] ? near->count : -1;
        if (m->integer[j])
            near->variable[near->count++] = j;
    }
    for (int i = 0; i < m->row_count; i++)
        track(near, &(quadratic){.linear = m->rows[i].f}, memory);
    track_sum(near, &m->objective, memory);
    for (int i = 0; i < m->constraint_count; i++)
        track_sum(near, &m->constraints[i], memory);
    return memory->failed ? NULL : near;
}

static void refresh(neighbourhood *near, int index) {
    tracked *part = &near->parts[index];
    const quadratic *f = &part->f;
    part->value = quadratic_at(f, near->x);
    if (!part->curvature)
        return;
    dense_clear(near->m->n, near->gradient);
    quadratic_add_gradient(f, near->x, 1, near->gradient);
    for (int c = 0; c < near->count; c++)
        part->slope[c] = near->gradient[near->variable[c]];
    near->spent->work += 4 * (f->entry_count + (int64_t)(f->product_count + 1) * near->m->n);
}

/* Beyond 2^52 a unit step is lost. */
static void measure_room(neighbourhood *near, int c) {
    int j = near->variable[c];
    near->room_above[c] = lesser(near->m->upper[j], 0x1p52) - near->x[j];
    near->room_below[c] = near->x[j] - greater(near->m->lower[j], -0x1p52);
}

static void make_move(neighbourhood *near, int integer, double step) {
    near->x[near->variable[integer]] += step;
    measure_room(near, integer);
    for (int k = 0; k < near->part_count; k++) {
        if (near->parts[k].curvature)
            refresh(near, k);
        else
            near->parts[k].value += step * near->parts[k].slope[integer];
    }
}

static inline void stepped_values(const neighbourhood *near, const tracked *part, double *values) {
    const double *step = near->step, *slope = part->slope, *curvature = part->curvature;
    double value = part->value;
#pragma omp simd
    for (int c = 0; c < near->count; c++)
        values[c] = value + step[c] * slope[c];
    if (!curvature)
        return;
#pragma omp simd
    for (int c = 0; c < near->count; c++)
        values[c] += step[c] * step[c] * curvature[c];
}

/* Returns the part after the sum's last. A denominator that rounding could explain is a pole. */
VECTORISED static const tracked *stepped_sums(const neighbourhood *near, const tracked *part,
                                              int ratios, double *sums) {
    double *numerator = near->numerator, *denominator = near->denominator;
    stepped_values(near, part++, sums);
    for (int i = 0; i < ratios; i++, part += 2) {
        double rounding = 1e-13 * fabs(part[1].value);
        stepped_values(near, part, numerator);
        stepped_values(near, part + 1, denominator);
#pragma omp simd
        for (int c = 0; c < near->count; c++)
            sums[c] += fabs(denominator[c]) > rounding ? numerator[c] / denominator[c] : NAN;
    }
    return part;
}

VECTORISED static void add_misses(const neighbourhood *near, double lower, double upper,
                                  double tolerance) {
    const double *activity = near->activity;
    double *miss = near->miss;
#pragma omp simd
    for (int c = 0; c < near->count; c++) {
        double outside = greater(lower - activity[c], activity[c] - upper);
        miss[c] += outside <= tolerance ? 0 : outside;
    }
}

/* Fills miss and objective for the steps in near->step. */
VECTORISED static void score_steps(neighbourhood *near) {
    const model *m = near->m;
    const tracked *part = near->parts;
    dense_clear(near->count, near->miss);
    for (int i = 0; i < m->row_count; i++, part++) {
        stepped_values(near, part, near->activity);
        add_misses(near, m->rows[i].lower, m->rows[i].upper, 1e-13 * (1 + fabs(part->value)));
    }
    part = stepped_sums(near, part, m->objective.count, near->objective);
    for (int i = 0; i < m->constraint_count; i++) {
        part = stepped_sums(near, part, m->constraints[i].count, near->activity);
        add_misses(near, m->constraints[i].lower, m->constraints[i].upper, 1e-11);
    }
    near->spent->work += (int64_t)(near->part_count + 4) * (near->count + 8);
}

/* A point on a pole is worse than any other. */
static score score_of(const neighbourhood *near, int c) {
    bool defined = isfinite(near->miss[c] + near->objective[c]);
    return defined ? (score){near->miss[c], near->objective[c]} : (score){INFINITY, INFINITY};
}

static bool is_better(score a, score b) {
    if (a.miss < b.miss * (1 - 1e-9))
        return true;
    return a.miss <= b.miss && a.objective < b.objective - 1e-13 * fabs(b.objective);
}

/* An integer on a bound has a single way to go, which it takes in the upward pass, so that binaries
 * need no other. False if no integer has a step. */
VECTORISED static bool set_steps(neighbourhood *near, bool upward) {
    const double *above = near->room_above, *below = near->room_below;
    double *step = near->step, count = 0, both_ways = upward ? 1 : -1, one_way = upward;
#pragma omp simd reduction(+ : count)
    for (int c = 0; c < near->count; c++) {
        double rise = above[c] >= 1 ? 1 : 0, fall = below[c] >= 1 ? 1 : 0;
        step[c] = rise * fall * both_ways + (rise - fall) * one_way;
        count += fabs(step[c]);
    }
    return count > 0;
}

VECTORISED static bool any_step_gains(const neighbourhood *near, score best) {
    const double *miss = near->miss, *objective = near->objective;
    double count = 0, ceiling = best.objective - 1e-13 * fabs(best.objective);
#pragma omp simd reduction(+ : count)
    for (int c = 0; c < near->count; c++)
        count +=
            (miss[c] < best.miss) | ((miss[c] == best.miss) & (objective[c] < ceiling)) ? 1 : 0;
    return count > 0;
}

static move best_single(neighbourhood *near, score to_beat) {
    move best = {.integer = -1, .result = to_beat};
    for (int pass = 0; pass < 2 && set_steps(near, pass == 0); pass++) {
        score_steps(near);
        if (!any_step_gains(near, best.result))
            continue;
        for (int c = 0; c < near->count; c++)
            if (near->step[c] != 0 && is_better(score_of(near, c), best.result))
                best = (move){c, near->step[c], score_of(near, c)};
    }
    return best;
}

static score score_here(neighbourhood *near) {
    dense_clear(near->count, near->step);
    score_steps(near);
    return score_of(near, 0);
}

static bool has_room(const neighbourhood *near, int c, double step) {
    return step <= near->room_above[c] && -step <= near->room_below[c];
}

/* Repeats a move that paid in doubling strides. A single move has a second step of zero. */
static void press_on(neighbourhood *near, move first, move second, score *current) {
    while (has_room(near, first.integer, first.step) &&
           has_room(near, second.integer, second.step) &&
           (first.integer != second.integer || second.step == 0)) {
        make_move(near, first.integer, first.step);
        make_move(near, second.integer, second.step);
        score reached = score_here(near);
        if (!is_better(reached, *current)) {
            make_move(near, first.integer, -first.step);
            make_move(near, second.integer, -second.step);
            return;
        }
        *current = reached;
        first.step *= 2;
        second.step *= 2;
    }
}

/* Makes a move that starts with a step down in this integer, or up where it has room both ways. */
static bool improve_by_pair(neighbourhood *near, int c, score *current) {
    for (int step = -1; step <= 1 && has_room(near, c, step); step += 2) {
        make_move(near, c, step);
        move second = best_single(near, *current);
        if (second.integer >= 0 && !(second.integer == c && second.step == -step)) {
            make_move(near, second.integer, second.step);
            *current = second.result;
            press_on(near, (move){.integer = c, .step = step}, second, current);
            return true;
        }
        make_move(near, c, -step);
    }
    return false;
}

bool neighbourhood_search(neighbourhood *near, double *x, effort *spent) {
    near->x = x;
    near->spent = spent;
    for (int k = 0; k < near->part_count; k++)
        refresh(near, k);
    for (int c = 0; c < near->count; c++)
        measure_room(near, c);
    score current = score_here(near);
    int64_t last_work = spent->work + MOST_WORK;
    int moves_left = 100 + 10 * near->count;
    bool moved = false;
    for (int c = 0, tried = 0; tried < near->count;) {
        moves_left -= tried == 0;
        if (moves_left < 0 || spent->work > last_work || effort_stopped(spent))
            break;
        move single = tried == 0 ? best_single(near, current) : (move){.integer = -1};
        if (single.integer >= 0) {
            make_move(near, single.integer, single.step);
            current = single.result;
            press_on(near, single, (move){.integer = single.integer}, &current);
            moved = true;
            continue;
        }
        bool improved = improve_by_pair(near, c, &current);
        moved |= improved;
        tried = improved ? 0 : tried + 1;
        c = (c + 1) % near->count;
    }
    return moved;
}
