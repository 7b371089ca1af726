/* A dive in the elastic program gives each integer a value. Simulated annealing then moves one
 * integer at a time, or a few that a row ties together, and the program says what each move does to
 * the miss. Its reduced costs suggest the moves, and the threshold for taking one is drawn first,
 * so that the dual simplex method can give up early. */
#include "local/anneal.h"

#include "local/elastic.h"
#include "support/random.h"
#include "support/vector.h"

#include <assert.h>
#include <stdlib.h>

enum { LONGEST_MOVE = 4, MOVES_AN_INTEGER = 12, MOST_FALSE_HOPES = 3 };

static const double no_miss = 1e-7;
/* The planes of equalities may be to blame for this much. */
static const double small_miss = 1e-2;
/* The temperature, as a share of the miss. */
static const double warmth = 0.07;
/* The share of moves that follow the reduced costs. */
static const double guided_share = 0.85;

typedef struct {
    int count, variable[LONGEST_MOVE];
    double from[LONGEST_MOVE];
} integer_steps;

struct annealer {
    arena memory;
    const model *m;
    elastic measure;
    int integer_count, *integers;     /* those that are not fixed */
    int whole_row_count, *whole_rows; /* rows with nothing but integers */
    double *x, *reduced;              /* of the assignment in hand */
    double miss, least_miss;          /* the least is since the last dive */
    double worth_a_try;               /* a point that misses by less is given to the caller */
    int moves_left;                   /* before the next dive */
    int false_hopes;                  /* points given since then that did not lower the target */
    bool exploring;                   /* it last began with a dive, not at the best point */
    uint64_t seed;
};

static bool is_whole_row(const model *m, const affine *f) {
    for (int k = 0; k < f->count; k++)
        if (!m->integer[f->index[k]])
            return false;
    return true;
}

annealer *annealer_create(walk *path) {
    const model *m = path->m;
    annealer *search = calloc(1, sizeof *search);
    if (!search)
        return NULL;
    search->m = m;
    search->integers = ARENA_NEW(&search->memory, int, m->n);
    search->whole_rows = ARENA_NEW(&search->memory, int, m->row_count);
    search->x = ARENA_NEW(&search->memory, double, m->n);
    search->reduced = ARENA_NEW(&search->memory, double, m->n);
    if (!elastic_init(&search->measure, path, &search->memory)) {
        annealer_free(search);
        return NULL;
    }
    for (int j = 0; j < m->n; j++)
        if (m->integer[j] && m->lower[j] < m->upper[j])
            search->integers[search->integer_count++] = j;
    for (int i = 0; i < m->row_count; i++)
        if (is_whole_row(m, &m->rows[i].f))
            search->whole_rows[search->whole_row_count++] = i;
    return search;
}

void annealer_free(annealer *search) {
    if (!search)
        return;
    elastic_free(&search->measure);
    arena_free(&search->memory);
    free(search);
}

static int below(annealer *search, int limit) {
    return (int)(random_bits(&search->seed) % (uint64_t)limit);
}

static void fix(annealer *search, int j, double value) {
    search->measure.lower[j] = search->measure.upper[j] = value;
}

static void adopt(annealer *search, double miss) {
    search->miss = miss;
    if (!isfinite(miss))
        return;
    dense_copy(search->m->n, search->measure.solution->x, search->x);
    dense_copy(search->m->n, search->measure.solution->reduced, search->reduced);
}

static bool has_curved_equality(const model *m) {
    for (int i = 0; i < m->constraint_count; i++)
        if (m->constraints[i].lower == m->constraints[i].upper)
            return true;
    return false;
}

static void renew_patience(annealer *search) {
    search->least_miss = search->miss;
    search->moves_left = MOVES_AN_INTEGER * search->integer_count;
}

static void begin_at_fixed(annealer *search) {
    adopt(search, elastic_refine(&search->measure, elastic_solve(&search->measure, HUGE_VAL), 8));
    renew_patience(search);
    search->false_hopes = 0;
    search->worth_a_try =
        has_curved_equality(search->m) && search->measure.target == HUGE_VAL ? small_miss : no_miss;
}

/* ---- Diving ---- */

/* One that is nearly rounded up, with some chance in the choice; or -1. */
static int next_to_fix(annealer *search) {
    int best = -1;
    double highest = 0;
    for (int k = 0; k < search->integer_count; k++) {
        double x = search->x[search->integers[k]], fraction = x - floor(x);
        double score = fraction * random_between(&search->seed, 0.5, 1);
        if (fraction > 1e-6 && fraction < 1 - 1e-6 && score > highest) {
            highest = score;
            best = search->integers[k];
        }
    }
    return best;
}

static void dive(annealer *search) {
    elastic *gauge = &search->measure;
    for (int k = 0; k < search->integer_count; k++) {
        gauge->lower[search->integers[k]] = search->m->lower[search->integers[k]];
        gauge->upper[search->integers[k]] = search->m->upper[search->integers[k]];
    }
    elastic_forget_planes(gauge);
    adopt(search, elastic_refine(gauge, elastic_solve(gauge, HUGE_VAL), 8));
    for (int j = next_to_fix(search); j >= 0 && isfinite(search->miss); j = next_to_fix(search)) {
        double up = ceil(search->x[j]);
        fix(search, j, up);
        double miss = elastic_solve(gauge, HUGE_VAL);
        if (miss > search->miss + no_miss) {
            fix(search, j, up - 1);
            double other = elastic_solve(gauge, miss);
            fix(search, j, other < miss ? up - 1 : up);
            miss = other < miss ? other : elastic_solve(gauge, HUGE_VAL);
        }
        adopt(search, elastic_refine(gauge, miss, 1));
    }
    for (int k = 0; k < search->integer_count; k++)
        fix(search, search->integers[k], round(search->x[search->integers[k]]));
}

/* With a target far out of reach and of little weight, the objective guides the dive but the rows
 * come first. */
static void begin_by_diving(annealer *search) {
    elastic *gauge = &search->measure;
    double target = gauge->target;
    if (isfinite(target)) {
        elastic_set_target(gauge, target - 2 * fabs(target));
        elastic_weigh_objective(gauge, pow(0.1, random_between(&search->seed, 0.5, 2.5)));
    }
    dive(search);
    elastic_set_target(gauge, target);
    elastic_weigh_objective(gauge, 1);
    begin_at_fixed(search);
    search->exploring = true;
}

/* ---- Moves ---- */

static bool add_step(annealer *search, integer_steps *made, int j, double step) {
    double from = search->measure.lower[j];
    for (int k = 0; k < made->count; k++)
        if (made->variable[k] == j)
            return false;
    if (from + step < search->m->lower[j] || from + step > search->m->upper[j])
        return false;
    assert(made->count < LONGEST_MOVE && search->m->integer[j]);
    made->variable[made->count] = j;
    made->from[made->count++] = from;
    fix(search, j, from + step);
    return true;
}

/* Draws an integer in proportion to the root of what its reduced cost promises; or -1. */
static int promising_integer(annealer *search) {
    int drawn = -1;
    double total = 0;
    for (int k = 0; k < search->integer_count; k++) {
        int j = search->integers[k];
        double cost = search->reduced[j],
               end = cost > 0 ? search->m->lower[j] : search->m->upper[j];
        if (!(fabs(cost) > 1e-9) || search->measure.lower[j] == end)
            continue;
        total += sqrt(fabs(cost));
        if (random_between(&search->seed, 0, total) <= sqrt(fabs(cost)))
            drawn = j;
    }
    return drawn;
}

/* Steps another integer in a row of integers that is missed. False if there is none. */
static bool mend_whole_row(annealer *search, integer_steps *made) {
    for (int tried = 0, first = below(search, search->whole_row_count + 1);
         tried < search->whole_row_count; tried++) {
        const linear_row *row =
            &search->m->rows[search->whole_rows[(first + tried) % search->whole_row_count]];
        const affine *f = &row->f;
        double activity = affine_at(f, search->measure.lower);
        search->measure.path->spent.work += 10 + f->count;
        if (distance_outside(activity, row->lower, row->upper) < 1e-9)
            continue;
        for (int count = 0, start = below(search, f->count + 1); count < f->count; count++) {
            int k = (start + count) % f->count;
            if (add_step(search, made, f->index[k],
                         (activity < row->lower) == (f->value[k] > 0) ? 1 : -1))
                return true;
        }
    }
    return false;
}

static integer_steps draw_move(annealer *search) {
    integer_steps made = {0};
    int j = random_between(&search->seed, 0, 1) < guided_share ? promising_integer(search) : -1;
    double step = j >= 0 ? (search->reduced[j] > 0 ? -1 : 1) : below(search, 2) ? -1 : 1;
    j = j >= 0 ? j : search->integers[below(search, search->integer_count)];
    if (!add_step(search, &made, j, step))
        add_step(search, &made, j, -step);
    while (made.count < LONGEST_MOVE && mend_whole_row(search, &made))
        continue;
    return made;
}

static void try_move(annealer *search) {
    elastic *gauge = &search->measure;
    integer_steps made = draw_move(search);
    double threshold =
        no_miss + search->miss * (1 - warmth * log(random_between(&search->seed, 1e-9, 1)));
    double miss = elastic_solve(gauge, threshold);
    if (isfinite(miss))
        miss = elastic_refine(gauge, miss, miss < no_miss ? 10 : 1);
    if (miss < threshold) {
        adopt(search, miss);
        return;
    }
    for (int k = 0; k < made.count; k++)
        fix(search, made.variable[k], made.from[k]);
}

static void begin_at(annealer *search, const double *x) {
    for (int k = 0; k < search->integer_count; k++)
        fix(search, search->integers[k], round(x[search->integers[k]]));
    begin_at_fixed(search);
    search->exploring = false;
}

static void restart(annealer *search, const double *best) {
    if (!best || !search->exploring) {
        begin_by_diving(search);
        return;
    }
    elastic_forget_planes(&search->measure);
    begin_at(search, best);
}

bool annealer_run(annealer *search, int64_t last_work, const double *best, double target,
                  double *x) {
    effort *spent = &search->measure.path->spent;
    if (target < search->measure.target) {
        bool is_first = search->measure.target == HUGE_VAL;
        elastic_set_target(&search->measure, target);
        search->exploring = false;
        if (best && !is_first)
            begin_at(search, best);
        else
            search->moves_left = 0;
    }
    while (search->integer_count > 0 && spent->work < last_work && !effort_stopped(spent)) {
        if (search->moves_left-- <= 0 || !isfinite(search->miss) ||
            search->false_hopes > MOST_FALSE_HOPES)
            restart(search, best);
        else
            try_move(search);
        if (search->miss < 0.9 * search->least_miss)
            renew_patience(search);
        if (search->miss < search->worth_a_try ||
            (search->moves_left == 0 && isfinite(search->miss))) {
            search->worth_a_try = greater(search->miss / 4, no_miss);
            search->false_hopes += search->miss < no_miss;
            dense_copy(search->m->n, search->x, x);
            return true;
        }
    }
    return false;
}
