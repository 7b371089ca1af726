/* The integers' box is cut into parts, in each of which every listed point is at a corner. One row
 * then excludes such a point and no other: its integers' distances from their ends sum to at least
 * 1. Binaries need no cut for that, and any other integer at most two for each point.
 *
 * A part has a level, which none of its unlisted points beats by more than the gap. The part with
 * the least level is solved; or, if it has been, its point is the next (Lawler and Murty). */
#include "solve/questions/alternatives.h"

#include "model/sizes.h"
#include "model/tolerances.h"
#include "support/array.h"
#include "support/sorted.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CROWD = 6 };

/* A row with larger numbers might be met by rounding alone. */
static const double most_in_a_row = 0x1p30;

typedef struct {
    int parent, variable; /* -1 for the whole box */
    interval side;        /* of that variable */
    double level;         /* INFINITY once it is cut, or is empty */
    const double *point;  /* null, or one whose value is the level */
} part;

struct ranking {
    inquiry *q;
    arena *memory;
    int n, integer_count;
    part *parts;
    int part_count, part_room;
    int listed, list_room; /* the run's alternatives, of which it may want fewer */
    interval *box;
    bool is_optimum_proven, is_stuck;
};

static bool is_integer(const ranking *r, int j) {
    return r->q->problem->variables[j].type != RATIOD_CONTINUOUS;
}

/* The solution is point 0. */
static const double *listed_point(const ranking *r, int k) {
    return k == 0 ? r->q->watch.best.point : r->q->run->alternatives[k - 1].solution;
}

static int still_wanted(const ranking *r) {
    return r->q->run->solutions_wanted - 1 - r->listed;
}

static void load_box(ranking *r, int p) {
    for (int j = 0; j < r->n; j++) {
        const ratiod_variable *v = &r->q->problem->variables[j];
        r->box[j] = is_integer(r, j) ? variable_range(v) : (interval){v->lower, v->upper};
    }
    for (const part *own = &r->parts[p]; own->parent >= 0; own = &r->parts[own->parent])
        r->box[own->variable] = interval_meet(r->box[own->variable], own->side);
}

static bool add_part(ranking *r, part made) {
    if (!inquiry_has_memory(r->q,
                            ARENA_RESERVE(r->memory, r->parts, r->part_room, r->part_count + 1)))
        return false;
    r->parts[r->part_count++] = made;
    return true;
}

static bool is_in_box(const ranking *r, const double *x) {
    for (int j = 0; j < r->n; j++)
        if (is_integer(r, j) && !interval_holds(r->box[j], x[j]))
            return false;
    return true;
}

/* Its search would pass each of its listed points again, so it is cut between them. */
static void halve_if_crowded(ranking *r, int p) {
    const double *inside[CROWD];
    int count = 0, chosen = -1, most = 0;
    load_box(r, p);
    for (int k = r->listed; k >= 0 && count < CROWD; k--)
        if (is_in_box(r, listed_point(r, k)))
            inside[count++] = listed_point(r, k);
    for (int j = 0; count == CROWD && j < r->n; j++) {
        int low = 0;
        for (int k = 0; is_integer(r, j) && k < count; k++)
            low += inside[k][j] == r->box[j].lower;
        if (low * (count - low) > most) {
            most = low * (count - low);
            chosen = j;
        }
    }
    if (chosen < 0)
        return;
    double level = r->parts[p].level, end = r->box[chosen].lower;
    r->parts[p].level = HUGE_VAL;
    r->is_stuck = !add_part(r, (part){p, chosen, {end, end}, level, NULL}) ||
                  !add_part(r, (part){p, chosen, {end + 1, HUGE_VAL}, level, NULL});
}

/* Cuts a part until its point is at a corner, and its large integers are fixed. */
static void cut_at_point(ranking *r, int p) {
    const double *x = r->parts[p].point;
    double level = r->parts[p].level;
    r->parts[p].point = NULL;
    load_box(r, p);
    for (int j = 0; j < r->n; j++) {
        interval side = r->box[j];
        bool is_large = fabs(x[j]) > most_in_a_row && side.lower < side.upper;
        if (!is_integer(r, j) || (!is_large && (x[j] == side.lower || x[j] == side.upper)))
            continue;
        double top = is_large ? x[j] : side.upper;
        r->is_stuck |=
            !(fabs(x[j]) < 0x1p52) ||
            (side.lower < x[j] &&
             !add_part(r, (part){p, j, {side.lower, x[j] - 1}, level, NULL})) ||
            (top < side.upper && !add_part(r, (part){p, j, {top + 1, side.upper}, level, NULL})) ||
            !add_part(r, (part){p, j, {x[j], top}, level, NULL});
        r->parts[p].level = HUGE_VAL;
        p = r->part_count - 1;
    }
    if (!r->is_stuck)
        halve_if_crowded(r, p);
}

ranking *ranking_create(inquiry *q, bool is_optimum_proven) {
    arena *memory = &q->run->memory;
    int n = q->problem->variable_count;
    ranking *r = ARENA_NEW(memory, ranking, 1);
    interval *box = ARENA_NEW(memory, interval, n + 1);
    if (!r || !box)
        return NULL;
    *r = (ranking){
        .q = q, .memory = memory, .n = n, .box = box, .is_optimum_proven = is_optimum_proven};
    for (int j = 0; j < n; j++)
        r->integer_count += is_integer(r, j);
    if (!add_part(r, (part){-1, -1, WHOLE_LINE, q->watch.best.value, listed_point(r, 0)}))
        return NULL;
    cut_at_point(r, 0);
    return r;
}

/* Within the gap, a later point may be the better one. */
static bool list(ranking *r, const double *x, double value) {
    ratiod_run *run = r->q->run;
    if (!inquiry_has_memory(
            r->q, x && ARENA_RESERVE(r->memory, run->alternatives, r->list_room, r->listed + 1)))
        return false;
    int k = r->listed++;
    for (; k > 0 && r->q->sign * run->alternatives[k - 1].objective > value; k--)
        run->alternatives[k] = run->alternatives[k - 1];
    run->alternatives[k] = (ratiod_alternative){r->q->sign * value + 0.0, x};
    run->alternative_count += still_wanted(r) >= 0;
    return true;
}

/* A point that beats the solution takes its place. */
static bool list_or_promote(ranking *r, const double *x, double value) {
    const incumbent *best = &r->q->watch.best;
    if (!(value < best->value))
        return list(r, x, value);
    if (!list(r, ARENA_COPY(r->memory, double, best->point, r->n), best->value))
        return false;
    inquiry_replace_solution(r->q, x, value);
    return true;
}

static void exclude_corner(const ranking *r, rewriter *w, const double *x) {
    int *index = ARENA_NEW(w->memory, int, r->integer_count), count = 0;
    double *value = ARENA_NEW(w->memory, double, r->integer_count), least = 1;
    for (int j = 0; index && value && j < r->n; j++)
        if (is_integer(r, j) && r->box[j].lower < r->box[j].upper) {
            index[count] = j;
            value[count] = x[j] == r->box[j].lower ? 1 : -1;
            least += value[count++] * x[j];
        }
    rewriter_constrain(w, (ratiod_sum){.linear = {count, index, value, 0}}, least, HUGE_VAL);
}

/* The value of the last point that would be listed if no other were found. */
static double ceiling_of(const ranking *r) {
    int known = 0;
    for (int p = 0; p < r->part_count; p++)
        known += r->parts[p].point != NULL;
    double *values = known >= still_wanted(r) ? calloc((size_t)known + 1, sizeof *values) : NULL;
    if (!values)
        return HUGE_VAL;
    for (int p = 0, k = 0; p < r->part_count; p++)
        if (r->parts[p].point)
            values[k++] = r->parts[p].level;
    qsort(values, (size_t)known, sizeof *values, by_number);
    double ceiling = values[still_wanted(r) - 1];
    free(values);
    /* Only a point's own terms tell which gap a value near zero is allowed. */
    return fabs(ceiling) > WIDEST_ZERO_GAP ? ceiling : HUGE_VAL;
}

/* False if it was cut short. */
static bool solve_part(ranking *r, int p) {
    inquiry *q = r->q;
    part *own = &r->parts[p];
    rewriter w;
    load_box(r, p);
    if (!inquiry_vary(q, &w, r->box))
        return false;
    for (int k = 0; k <= r->listed; k++)
        if (is_in_box(r, listed_point(r, k)))
            exclude_corner(r, &w, listed_point(r, k));
    rewriter_keep_objective(&w);
    side_question asked = {.name = digest_word(digest_word(1, (uint64_t)p), (uint64_t)r->listed),
                           .ceiling = ceiling_of(r),
                           .enough = own->level,
                           .abs_gap = q->options.abs_gap,
                           .rel_gap = q->options.rel_gap,
                           .start = listed_point(r, 0),
                           .sharers = 1};
    side_answer found = inquiry_solve(q, &w, asked);
    double gap = fmax(asked.abs_gap, lesser(asked.rel_gap, 1) * fabs(asked.ceiling));
    bool is_settled = true;
    if (found.point && (found.is_optimal || found.value <= own->level)) {
        own->point = ARENA_COPY(r->memory, double, found.point, r->n);
        is_settled = inquiry_has_memory(q, own->point != NULL);
        own->level = is_settled ? found.value : own->level;
    } else if (found.bound == HUGE_VAL) {
        own->level = HUGE_VAL;
    } else if (isfinite(asked.ceiling) && asked.ceiling - found.bound <= gap) {
        own->level = greater(asked.ceiling, found.bound);
    } else {
        r->is_stuck = !found.was_cut;
        is_settled = false;
    }
    free(found.point);
    return is_settled;
}

/* Of equals, one with a point; or else the latest, which is near a good point. -1 if none is left.
 */
static int least_part(const ranking *r) {
    int least = 0;
    for (int p = 1; p < r->part_count; p++)
        if (r->parts[p].level < r->parts[least].level ||
            (r->parts[p].level == r->parts[least].level && !r->parts[least].point))
            least = p;
    return r->parts[least].level < HUGE_VAL ? least : -1;
}

static bool is_complete(const ranking *r) {
    return still_wanted(r) <= 0 || r->integer_count == 0 || (!r->is_stuck && least_part(r) < 0);
}

void ranking_extend(ranking *r) {
    while (r->is_optimum_proven && !r->is_stuck && !is_complete(r)) {
        int p = least_part(r);
        if (r->parts[p].point && list_or_promote(r, r->parts[p].point, r->parts[p].level))
            cut_at_point(r, p);
        else if (r->parts[p].point || !solve_part(r, p))
            return;
        r->q->save_if_due(r->q);
    }
}

void ranking_conclude(const ranking *r) {
    ratiod_run *run = r->q->run;
    char message[RATIOD_MESSAGE_SIZE];
    if (run->solutions_wanted > 1 && r->integer_count == 0)
        run_warn(run, "no_integers",
                 "Alternatives differ in their integer variables, and this model has none. To see "
                 "how far nearly best points spread, ask for ranges with within.");
    if (is_complete(r))
        return;
    if (r->q->watch.stopped && !r->is_stuck) {
        snprintf(message, sizeof message,
                 "%s cut the alternatives short, at %d of %d. Those that are listed are proven.",
                 inquiry_cause_of_stop(r->q), r->listed, run->solutions_wanted - 1);
        run_warn(run, "cut_short", message);
    } else {
        run_warn(run, "not_proven",
                 r->is_optimum_proven
                     ? "The next best point could not be proven, so the alternatives end early. "
                       "Try a wider gap or tighter bounds."
                     : "No alternatives are listed, as the optimum itself is not proven.");
    }
}

void ranking_save(const ranking *r, word_list *out) {
    put_word(out, r->is_stuck);
    put_word(out, (uint64_t)r->listed);
    for (int k = 0; k < r->listed; k++) {
        put_number(out, r->q->sign * r->q->run->alternatives[k].objective);
        put_array(out, listed_point(r, k + 1), r->n);
    }
    for (const part *p = r->parts; p < r->parts + r->part_count; p++) {
        put_word(out, (uint64_t)p->parent);
        put_word(out, (uint64_t)p->variable);
        put_number(out, p->side.lower);
        put_number(out, p->side.upper);
        put_number(out, p->level);
        put_array(out, p->point, r->n);
    }
}

void ranking_restore(ranking *r, word_reader in) {
    bool was_stuck = get_word(&in);
    for (uint64_t left = get_word(&in); left > 0 && !r->is_stuck; left--) {
        double value = get_number(&in);
        r->is_stuck = !list(r, get_array(&in, r->n, r->memory), value);
    }
    for (r->part_count = 0; in.left > 0 && !in.failed && !r->is_stuck;) {
        part saved;
        saved.parent = (int)get_word(&in);
        saved.variable = (int)get_word(&in);
        saved.side.lower = get_number(&in);
        saved.side.upper = get_number(&in);
        saved.level = get_number(&in);
        saved.point = get_array(&in, r->n, r->memory);
        r->is_stuck = !add_part(r, saved);
    }
    r->is_stuck |= was_stuck || in.failed || r->part_count == 0;
}
