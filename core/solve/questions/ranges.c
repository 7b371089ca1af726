/* The nearly best points are the feasible ones with f <= level. Each end of a quantity q lies
 * between the furthest such point that is known and a proven limit, and is done when the two meet.
 *
 * In general an end is the optimum of q subject to f <= level. But a fit's bound needs f as the
 * objective. So a parameter's end is found on its profile, and a solve with the parameter beyond it
 * then proves that f stays above the level, or gives a point to go on from.
 *
 * The ends take turns, with budgets that grow from round to round. */
#include "model/entropy.h"
#include "search/checkpoint/fingerprint.h"
#include "solve/questions/survey.h"

#include <stdlib.h>
#include <string.h>

enum { BUDGET_GROWTH = 6, MOST_PROOFS = 12 };

/* ---- One end ---- */

/* The objective becomes a constraint. */
static void optimise_end(survey *s, int e, side_question asked) {
    inquiry *q = s->q;
    const ratiod_sum *sum = &s->quantities[e / 2].sum;
    rewriter w;
    survey_load_bounds(s);
    if (!inquiry_vary(q, &w, s->bounds))
        return;
    rewriter_constrain(&w, objective_sum(q->problem), q->sign > 0 ? -HUGE_VAL : -s->level,
                       q->sign > 0 ? s->level : HUGE_VAL);
    if (w.to->has_logarithm)
        entropy_note_uses(w.to, sum);
    rewriter_set_objective(&w, *sum);
    ratiod_set_sense(w.to, e % 2 ? RATIOD_MINIMIZE : RATIOD_MAXIMIZE);
    range_end *end = &s->ends[e];
    asked.ceiling = HUGE_VAL;
    asked.enough = -(isfinite(end->limit) ? end->limit : endless_from(survey_origin_of(s, e)));
    asked.abs_gap = NAN;
    asked.rel_gap = greater(q->options.rel_gap, 1e-6);
    asked.start =
        s->furthest && isfinite(end->reached) ? s->furthest + e * s->n : q->watch.best.point;
    side_answer found = inquiry_solve(q, &w, asked);
    if (found.point)
        survey_note_point(s, found.point);
    free(found.point);
    /* With no point at all, the quantity is nowhere defined, or the solution leans on the
     * tolerance.
     */
    survey_note_limit(s, e,
                      found.bound < HUGE_VAL   ? -found.bound
                      : isfinite(end->reached) ? end->reached
                                               : HUGE_VAL);
    if (end->state == END_OPEN && !found.was_cut)
        end->state = found.has_no_limit                                ? END_ENDLESS
                     : found.is_optimal || survey_is_within(s, e, 100) ? END_TIGHT
                                                                       : END_LOOSE;
}

/* Tries to prove that no nearly best point has the parameter at `place` or beyond. The answer's
 * point is freed. */
static side_answer prove_beyond(survey *s, int e, double place, side_question asked) {
    int j = s->quantities[e / 2].variable;
    rewriter w;
    survey_load_bounds(s);
    *(e % 2 ? &s->bounds[j].upper : &s->bounds[j].lower) = end_direction(e) * place;
    if (!inquiry_vary(s->q, &w, s->bounds))
        return (side_answer){.value = HUGE_VAL, .was_cut = true};
    rewriter_keep_objective(&w);
    asked.abs_gap = 1e-7 * s->margin + 1e-12 * fabs(s->level);
    asked.ceiling = s->level + 2 * asked.abs_gap;
    asked.enough = s->level;
    asked.start = s->furthest + e * s->n;
    side_answer found = inquiry_solve(s->q, &w, asked);
    if (found.value <= s->level)
        survey_note_point(s, found.point);
    else if (found.bound > s->level)
        survey_note_limit(s, e, nudge_up(place));
    free(found.point);
    found.point = NULL;
    return found;
}

/* Each failure moves the next try further out, where the proof is easier. */
static void follow_profile(survey *s, int e, side_question asked) {
    range_end *end = &s->ends[e];
    double origin = survey_origin_of(s, e), tolerances = 1, x[MOST_PARAMETERS];
    for (int proof = 0; proof < MOST_PROOFS; proof++) {
        if (end->walked < end->reached) {
            memcpy(x, s->furthest + e * s->n, (size_t)s->n * sizeof *x);
            profile_walk(s->fit, s->quantities[e / 2].variable, end_direction(e), x);
            survey_note_point(s, x);
            end->walked = s->q->watch.stopped ? end->walked : end->reached;
        }
        if (end->state != END_OPEN)
            return;
        double place = end->reached + tolerances * survey_tolerance_of(s, e);
        if (place >= end->limit)
            break;
        side_answer found = prove_beyond(s, e, place, asked);
        if (found.value <= s->level) {
            tolerances *= proof < MOST_PROOFS / 3 ? 1 : 8;
            continue;
        }
        if (found.was_cut) {
            place += place - origin;
            asked.name++;
            /* That helps only if the trouble is near the end. */
            if (end->state == END_OPEN && place + (place - origin) < end->limit &&
                found.bound > s->level - 2 * s->margin)
                prove_beyond(s, e, place, asked);
            return;
        }
        /* Only rounding would be helped by a small step. */
        if (found.bound > s->level ||
            !(s->level - found.bound < 0.01 * s->margin + 1e-6 * fabs(s->level)))
            break;
        tolerances *= 20;
    }
    if (end->state == END_OPEN)
        end->state = survey_is_within(s, e, 100) ? END_TIGHT : END_LOOSE;
}

/* ---- Rounds ---- */

static int turn_count(const survey *s) {
    return STAGES * 2 * s->count;
}

/* The open end whose turn that is, or -1. */
static int end_at_turn(const survey *s, int turn) {
    int e = turn % (2 * s->count);
    int j = s->quantities[e / 2].variable;
    int stage = j < 0                          ? STAGE_FUNCTIONS
                : profile_has_shape(s->fit, j) ? STAGE_SHAPES
                                               : STAGE_VARIABLES;
    bool is_needed = e / 2 < s->q->run->quantity_count || s->fit;
    return is_needed && s->ends[e].state == END_OPEN && turn / (2 * s->count) == stage ? e : -1;
}

static int open_from(const survey *s, int turn) {
    int open = 0;
    for (; turn < turn_count(s); turn++)
        open += end_at_turn(s, turn) >= 0;
    return open;
}

static bool is_finished(const survey *s) {
    for (int e = 0; e < 2 * s->q->run->quantity_count; e++)
        if (s->ends[e].state == END_OPEN)
            return false;
    return true;
}

static void take_turn(survey *s, int e) {
    side_question asked = {.name = digest_word(2, (uint64_t)e),
                           .sharers = open_from(s, s->turn),
                           .node_budget = open_from(s, 0) > 1 ? s->budget : 0};
    bool is_variable = s->quantities[e / 2].variable >= 0;
    if (s->fit && is_variable)
        follow_profile(s, e, asked);
    else
        optimise_end(s, e, asked);
    range_end *end = &s->ends[e];
    /* Doubles may lose a ridge before it is endlessly far. */
    if (end->state == END_LOOSE && end->limit == HUGE_VAL &&
        end->reached >= 1e-5 * endless_from(survey_origin_of(s, e)))
        end->state = END_ENDLESS;
    if (is_variable)
        survey_bound_functions(s);
}

void survey_narrow(survey *s) {
    inquiry *q = s->q;
    if (monitor_poll(&q->watch) || !inquiry_has_memory(q, survey_set_out(s)))
        return;
    while (!is_finished(s) && !monitor_poll(&q->watch)) {
        int e = end_at_turn(s, s->turn);
        if (e >= 0) {
            take_turn(s, e);
            q->save_if_due(q);
        }
        if (!q->watch.stopped && ++s->turn == turn_count(s)) {
            s->turn = 0;
            s->budget *= s->budget < INT64_MAX / BUDGET_GROWTH ? BUDGET_GROWTH : 1;
        }
    }
}

/* ---- Checkpoints ---- */

static uint64_t survey_fingerprint(const survey *s) {
    uint64_t digest = digest_bytes((uint64_t)s->count, &s->level, sizeof s->level);
    for (int k = 0; k < s->count; k++)
        digest = digest_sum(digest, &s->quantities[k].sum);
    return digest;
}

static size_t furthest_words(const survey *s) {
    return s->furthest ? 2 * (size_t)s->count * (size_t)s->n : 0;
}

void survey_save(const survey *s, word_list *out) {
    put_word(out, survey_fingerprint(s));
    put_word(out, (uint64_t)s->turn);
    put_word(out, (uint64_t)s->budget);
    put_words(out, s->ends, 2 * (size_t)s->count * sizeof *s->ends / sizeof(uint64_t));
    put_words(out, s->furthest, furthest_words(s));
}

void survey_restore(survey *s, word_reader in) {
    size_t end_words = 2 * (size_t)s->count * sizeof *s->ends / sizeof(uint64_t);
    if (in.left != 3 + end_words + furthest_words(s) || get_word(&in) != survey_fingerprint(s))
        return;
    s->turn = (int)(get_word(&in) % (uint64_t)turn_count(s));
    s->budget = (int64_t)get_word(&in);
    get_words(&in, s->ends, end_words);
    if (s->furthest)
        get_words(&in, s->furthest, furthest_words(s));
    for (int e = 0; e < 2 * s->count; e++)
        survey_publish(s, e);
}
