/* The nearly best points are the feasible ones with f <= level. Each end of a quantity q lies
 * between the furthest such point that is known and a proven limit, and is done when the two meet.
 *
 * In general an end is the optimum of q subject to f <= level. But a fit's bound needs f as the
 * objective. So a parameter's end is found on its profile, and a solve with the parameter beyond it
 * then proves that f stays above the level, or gives a point to go on from.
 *
 * The ends take turns, with budgets that grow from round to round. */
#include "solve/questions/ranges.h"

#include "graph/residuals.h"
#include "model/entropy.h"
#include "model/precision.h"
#include "model/range.h"
#include "model/sizes.h"
#include "model/tolerances.h"
#include "model/verdict.h"
#include "presolve/domain/propagate.h"
#include "presolve/domain/region.h"
#include "search/checkpoint/fingerprint.h"
#include "solve/questions/profile.h"
#include "solve/report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_BUDGET = 1000, BUDGET_GROWTH = 6, MOST_PROOFS = 12, MOST_NAMED = 4 };

/* Of the level: what rounding may have taken from the best value or the margin. */
static const double level_slack = 1e-9;
/* A variable's proven range is widened by this share to become its bounds, which then never bind.
 */
static const double padding = 0.01;

/* Of a round. The ranges from each make the next easier. */
enum { STAGE_SHAPES, STAGE_VARIABLES, STAGE_FUNCTIONS, STAGES };

typedef enum { END_OPEN, END_TIGHT, END_ENDLESS, END_LOOSE } end_state;

/* Both numbers are times the end's direction, so more is further out. */
typedef struct {
    double reached, limit;
    double walked; /* where its profile was last left, so that a proof can be taken up again */
    uint64_t state;
} range_end;

typedef struct {
    ratiod_sum sum;
    int variable;  /* that it is, or -1 */
    double origin; /* its value at the solution, if it has one */
} quantity;

struct survey {
    inquiry *q;
    arena memory;
    int n;
    double level, margin;
    /* After those that were asked for come a fit's parameters, if it takes their box to bound a
     * function of them. Quantity k has the upper end 2k and the lower end 2k + 1. */
    int count;
    quantity *quantities;
    range_end *ends;
    double *furthest; /* the point of each end, where n is small enough for a fit; or null */
    int turn;         /* the end, plus the number of ends for each stage before its own */
    int64_t budget;

    model stated, extended; /* the second has each quantity as a further definition */
    ratiod_problem *with_quantities;
    box region, trial; /* of the two models */
    profile *fit;      /* or null */
    interval *bounds;
    double *point;
};

static double direction_of(int e) {
    return e % 2 ? -1 : 1;
}

static double origin_of(const survey *s, int e) {
    return direction_of(e) * s->quantities[e / 2].origin;
}

static bool is_whole(const survey *s, int e) {
    int j = s->quantities[e / 2].variable;
    return j >= 0 && s->q->problem->variables[j].type != RATIOD_CONTINUOUS;
}

/* The least step past an end over which a parabola rises by more than the level's slack. */
static double legible_step(const survey *s, int e) {
    double rise = s->level - s->q->watch.best.value;
    double share = rise > 0 ? level_slack * fabs(s->level) / rise : 0;
    return (s->ends[e].reached - origin_of(s, e)) * (sqrt(1 + share) - 1);
}

static double tolerance_of(const survey *s, int e) {
    return greater(s->fit ? legible_step(s, e) : 0,
                   end_tolerance(s->ends[e].reached, origin_of(s, e)));
}

/* Whether the end is known to that many tolerances. */
static bool is_within(const survey *s, int e, double tolerances) {
    const range_end *end = &s->ends[e];
    double gap = end->limit - end->reached, spread = end->reached + s->ends[e ^ 1].reached;
    if (is_whole(s, e) || !isfinite(gap))
        return gap <= 0;
    return gap <= tolerances * tolerance_of(s, e) ||
           (end->limit == 0 && gap <= 1e-8 * lesser(spread, 1));
}

static void publish(survey *s, int e) {
    range_end *end = &s->ends[e];
    if (is_within(s, e, 4))
        end->state = END_TIGHT;
    else if (end->limit == HUGE_VAL && end->reached >= endless_from(origin_of(s, e)))
        end->state = END_ENDLESS;
    if (e / 2 >= s->q->run->quantity_count)
        return;
    /* A point that is feasible only within tolerance may lie just past a true limit. */
    ratiod_range *range = &s->q->run->ranges[e / 2];
    *(e % 2 ? &range->lower : &range->upper) =
        direction_of(e) * greater(end->limit, end->reached) + 0.0;
}

static void note_limit(survey *s, int e, double limit) {
    if (limit < s->ends[e].limit)
        s->ends[e].limit = is_whole(s, e) ? floor(limit) : limit;
    publish(s, e);
}

static void note_range(survey *s, int k, interval range) {
    if (interval_is_empty(range))
        return;
    note_limit(s, 2 * k, range.upper);
    note_limit(s, 2 * k + 1, -range.lower);
}

/* At s->point. */
static double value_of(const survey *s, const ratiod_sum *sum) {
    return ratiod_constraint_value(&(ratiod_constraint){.linear = sum->linear,
                                                        .ratio_count = sum->ratio_count,
                                                        .ratios = sum->ratios},
                                   s->point);
}

/* The point is nearly best. */
static void note_point(survey *s, const double *x) {
    ratiod_extend_point(s->q->problem, x, s->point);
    for (int k = 0; k < s->count; k++) {
        double value = value_of(s, &s->quantities[k].sum);
        for (int e = 2 * k; e <= 2 * k + 1 && isfinite(value); e++) {
            if (direction_of(e) * value <= s->ends[e].reached)
                continue;
            s->ends[e].reached = direction_of(e) * value;
            if (s->furthest)
                memcpy(s->furthest + e * s->n, s->point, (size_t)s->n * sizeof *x);
            publish(s, e);
        }
    }
}

/* ---- Setting out ---- */

static int variable_of(const survey *s, const ratiod_sum *sum) {
    const ratiod_affine *f = &sum->linear;
    bool is_one = sum->ratio_count == 0 && f->count == 1 && f->value[0] == 1 && f->constant == 0;
    return is_one && f->index[0] < s->n ? f->index[0] : -1;
}

/* s->point is the solution. */
static void add_quantity(survey *s, ratiod_sum sum) {
    int k = s->count++, j = variable_of(s, &sum);
    double origin = value_of(s, &sum);
    s->quantities[k] = (quantity){sum, j, isfinite(origin) ? origin : 0};
    s->ends[2 * k] = s->ends[2 * k + 1] = (range_end){-HUGE_VAL, HUGE_VAL, -HUGE_VAL, END_OPEN};
    note_range(s, k, WHOLE_LINE);
    if (j >= 0)
        note_range(s, k, variable_range(&s->q->problem->variables[j]));
}

static bool is_asked(const survey *s, int variable) {
    for (int k = 0; k < s->count; k++)
        if (s->quantities[k].variable == variable)
            return true;
    return false;
}

static void add_parameters(survey *s) {
    static const double one = 1;
    for (int j = 0; j < s->n; j++) {
        const int *index = is_asked(s, j) ? NULL : ARENA_COPY(&s->memory, int, &j, 1);
        if (index)
            add_quantity(s, (ratiod_sum){.linear = {1, index, &one, 0}});
    }
}

/* What the solution, at s->point, may owe to rounding and to the sides that it misses. The true
 * best may be that much worse. A miss with no multiplier is priced by the objective's size. */
static double unearned_gain(const survey *s) {
    const ratiod_problem *problem = s->q->problem;
    const double *duals = s->q->run->duals;
    double worth = 0;
    for (int i = 0; duals && i < problem->constraint_count; i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        double miss = excess_over(ratiod_constraint_value(c, s->point), c->lower, c->upper);
        worth += miss > 0 ? fabs(duals[i]) * miss : 0;
    }
    if (worth == 0 && judge_on_problem(problem, s->point).leans_on_tolerance)
        worth = TERM_TOLERANCE * fabs((double)s->q->watch.best.value) +
                WRITTEN_TOLERANCE * objective_size(problem, s->point);
    return 2 * worth + MARGIN_ROUNDINGS * objective_rounding(problem, s->point);
}

static double margin_at(const ratiod_run *run, double best) {
    return run->within_is_share ? run->within * fabs(best) : run->within;
}

/* The true best lies between two values. Past 100%, the better of them may give the higher level.
 */
static void set_level(survey *s) {
    const inquiry *q = s->q;
    double best = q->watch.best.value, worst = best + unearned_gain(s);
    double bound = q->result->status == RATIOD_OPTIMAL ? q->watch.bound : best;
    s->margin = margin_at(q->run, best);
    s->level = greater(bound + margin_at(q->run, bound), worst + margin_at(q->run, worst)) +
               level_slack * (fabs(best) + s->margin);
    s->level = isnan(s->level) ? HUGE_VAL : s->level;
}

survey *survey_create(inquiry *q) {
    ratiod_run *run = q->run;
    survey *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    int n = q->problem->variable_count;
    bool is_small = n <= MOST_PARAMETERS;
    int room = run->quantity_count + (is_small ? n : 0);
    *s = (survey){.q = q, .n = n, .budget = FIRST_BUDGET + 2 * q->watch.earlier_nodes};
    s->quantities = ARENA_NEW(&s->memory, quantity, room);
    s->ends = ARENA_NEW(&s->memory, range_end, 2 * room);
    s->furthest = is_small ? ARENA_NEW(&s->memory, double, 2 * room * n + 1) : NULL;
    s->bounds = ARENA_NEW(&s->memory, interval, n + 1);
    s->point = ARENA_NEW(&s->memory, double, problem_width(q->problem) + 1);
    ratiod_range *ranges = ARENA_NEW(&run->memory, ratiod_range, run->quantity_count);
    if (!ranges || s->memory.failed) {
        survey_free(s);
        return NULL;
    }
    run->ranges = ranges;
    ratiod_extend_point(q->problem, q->watch.best.point, s->point);
    set_level(s);
    for (int k = 0; k < run->quantity_count; k++)
        add_quantity(s, run->quantities[k]);
    if (is_small && is_asked(s, -1))
        add_parameters(s);
    note_point(s, q->watch.best.point);
    return s;
}

void survey_free(survey *s) {
    if (!s)
        return;
    profile_free(s->fit);
    model_free(&s->stated);
    model_free(&s->extended);
    ratiod_problem_free(s->with_quantities);
    arena_free(&s->memory);
    free(s);
}

static interval stated_bounds(const survey *s, int j) {
    return (interval){s->q->problem->variables[j].lower, s->q->problem->variables[j].upper};
}

static void load_stated_bounds(survey *s) {
    for (int j = 0; j < s->n; j++)
        s->bounds[j] = stated_bounds(s, j);
}

/* Narrowed by the ends that are tight. A loose end would only spoil the scaling, and a fit's
 * outline does best with free amplitudes, so those wait until the shapes have a finite box. */
static void load_bounds(survey *s) {
    load_stated_bounds(s);
    for (int e = 0; e < 2 * s->count && s->q->exactly; e++) {
        const range_end *end = &s->ends[e];
        int j = s->quantities[e / 2].variable;
        if (j < 0 || end->state != END_TIGHT)
            continue;
        double limit = greater(end->limit, end->reached), distance = limit - origin_of(s, e);
        if (!is_whole(s, e))
            limit += padding * greater(distance, padding * (limit == 0 ? 1 : fabs(limit)));
        s->bounds[j] = interval_meet(s->bounds[j], e % 2 ? (interval){-limit, HUGE_VAL}
                                                         : (interval){-HUGE_VAL, limit});
    }
    bool is_open = false;
    for (int j = 0; j < s->n; j++)
        is_open |= profile_has_shape(s->fit, j) && !interval_is_finite(s->bounds[j]);
    for (int j = 0; j < s->n && is_open; j++)
        if (!profile_has_shape(s->fit, j))
            s->bounds[j] = stated_bounds(s, j);
}

static bool build_extended(survey *s) {
    rewriter w;
    load_stated_bounds(s);
    if (!inquiry_vary(s->q, &w, s->bounds))
        return false;
    for (int k = 0; k < s->count; k++) {
        if (w.to->has_logarithm)
            entropy_note_uses(w.to, &s->quantities[k].sum);
        rewriter_add_identity(&w, s->quantities[k].sum);
    }
    s->with_quantities = rewriter_finish(&w);
    if (!s->with_quantities ||
        !model_build(&s->extended, s->with_quantities, NULL, NULL, monitor_interrupt(&s->q->watch)))
        return false;
    s->trial = box_of_model(&s->extended, &s->memory);
    return !s->memory.failed;
}

/* By intervals, over what is proven of the variables. */
static void bound_functions(survey *s) {
    box *b = &s->trial;
    if (!s->with_quantities || !s->q->exactly || s->region.empty)
        return;
    int width = s->stated.width;
    box_copy(b, &s->region, width);
    for (int k = 0; k < s->count; k++)
        if (s->quantities[k].variable >= 0)
            box_narrow(b, s->quantities[k].variable,
                       (interval){-s->ends[2 * k + 1].limit, s->ends[2 * k].limit});
    box_narrow_definitions(b, &s->stated);
    for (int k = 0; k < s->count && !b->empty; k++)
        if (s->quantities[k].variable < 0)
            note_range(s, k,
                       ratio_sum_range(s->extended.definitions[width - s->n + k].arguments,
                                       b->lower, b->upper));
}

/* Takes the limits that need no search. */
static bool set_out(survey *s) {
    inquiry *q = s->q;
    interrupt stop = monitor_interrupt(&q->watch);
    if (!model_build(&s->stated, q->problem, NULL, NULL, stop) ||
        (is_asked(s, -1) && !build_extended(s)))
        return false;
    s->region = box_of_model(&s->stated, &s->memory);
    if (s->memory.failed || (q->exactly && !region_narrow(&s->stated, s->level, &s->region, stop)))
        return false;
    for (int k = 0; k < s->count && !s->region.empty; k++)
        if (s->quantities[k].variable >= 0)
            note_range(s, k, box_side(&s->region, s->quantities[k].variable));
    bound_functions(s);
    s->fit = s->furthest && q->exactly && isfinite(s->level)
                 ? profile_create(&s->stated, q->watch.best.point, s->level, stop)
                 : NULL;
    for (int k = 0; k < q->run->alternative_count; k++)
        if (q->sign * q->run->alternatives[k].objective <= s->level)
            note_point(s, q->run->alternatives[k].solution);
    return true;
}

/* ---- One end ---- */

/* The objective becomes a constraint. */
static void optimise_end(survey *s, int e, side_question asked) {
    inquiry *q = s->q;
    const ratiod_sum *sum = &s->quantities[e / 2].sum;
    rewriter w;
    load_bounds(s);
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
    asked.enough = -(isfinite(end->limit) ? end->limit : endless_from(origin_of(s, e)));
    asked.abs_gap = NAN;
    asked.rel_gap = greater(q->options.rel_gap, 1e-6);
    asked.start =
        s->furthest && isfinite(end->reached) ? s->furthest + e * s->n : q->watch.best.point;
    side_answer found = inquiry_solve(q, &w, asked);
    if (found.point)
        note_point(s, found.point);
    free(found.point);
    /* With no point at all, the quantity is nowhere defined, or the solution leans on the
     * tolerance.
     */
    note_limit(s, e,
               found.bound < HUGE_VAL   ? -found.bound
               : isfinite(end->reached) ? end->reached
                                        : HUGE_VAL);
    if (end->state == END_OPEN && !found.was_cut)
        end->state = found.has_no_limit                         ? END_ENDLESS
                     : found.is_optimal || is_within(s, e, 100) ? END_TIGHT
                                                                : END_LOOSE;
}

/* Tries to prove that no nearly best point has the parameter at `place` or beyond. The answer's
 * point is freed. */
static side_answer prove_beyond(survey *s, int e, double place, side_question asked) {
    int j = s->quantities[e / 2].variable;
    rewriter w;
    load_bounds(s);
    *(e % 2 ? &s->bounds[j].upper : &s->bounds[j].lower) = direction_of(e) * place;
    if (!inquiry_vary(s->q, &w, s->bounds))
        return (side_answer){.value = HUGE_VAL, .was_cut = true};
    rewriter_keep_objective(&w);
    asked.abs_gap = 1e-7 * s->margin + 1e-12 * fabs(s->level);
    asked.ceiling = s->level + 2 * asked.abs_gap;
    asked.enough = s->level;
    asked.start = s->furthest + e * s->n;
    side_answer found = inquiry_solve(s->q, &w, asked);
    if (found.value <= s->level)
        note_point(s, found.point);
    else if (found.bound > s->level)
        note_limit(s, e, nudge_up(place));
    free(found.point);
    found.point = NULL;
    return found;
}

/* Each failure moves the next try further out, where the proof is easier. */
static void follow_profile(survey *s, int e, side_question asked) {
    range_end *end = &s->ends[e];
    double origin = origin_of(s, e), tolerances = 1, x[MOST_PARAMETERS];
    for (int proof = 0; proof < MOST_PROOFS; proof++) {
        if (end->walked < end->reached) {
            memcpy(x, s->furthest + e * s->n, (size_t)s->n * sizeof *x);
            profile_walk(s->fit, s->quantities[e / 2].variable, direction_of(e), x);
            note_point(s, x);
            end->walked = s->q->watch.stopped ? end->walked : end->reached;
        }
        if (end->state != END_OPEN)
            return;
        double place = end->reached + tolerances * tolerance_of(s, e);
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
        end->state = is_within(s, e, 100) ? END_TIGHT : END_LOOSE;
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
        end->reached >= 1e-5 * endless_from(origin_of(s, e)))
        end->state = END_ENDLESS;
    if (is_variable)
        bound_functions(s);
}

void survey_narrow(survey *s) {
    inquiry *q = s->q;
    if (monitor_poll(&q->watch) || !inquiry_has_memory(q, set_out(s)))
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

/* ---- Warnings ---- */

static bool spans_its_bounds(const survey *s, int k) {
    int j = s->quantities[k].variable;
    const ratiod_variable *v = j >= 0 ? &s->q->problem->variables[j] : NULL;
    const range_end *upper = &s->ends[2 * k], *lower = upper + 1;
    return v && v->type == RATIOD_CONTINUOUS && v->lower < v->upper && upper->state == END_TIGHT &&
           lower->state == END_TIGHT && upper->limit >= v->upper && -lower->limit <= v->lower;
}

static bool has_state(const survey *s, int k, end_state state) {
    return s->ends[2 * k].state == state || s->ends[2 * k + 1].state == state ||
           (state == END_ENDLESS && spans_its_bounds(s, k));
}

static void name_quantity(const survey *s, int k, char *name, size_t size) {
    const quantity *own = &s->quantities[k];
    const char *const *names = s->q->run->quantity_names;
    if (names)
        name_text(names[k], name, size);
    else if (own->variable >= 0)
        name_text(s->q->problem->variables[own->variable].name, name, size);
    else
        snprintf(name, size, "quantity %d", k + 1);
}

/* The message names the quantities that have an end in that state, if there are any. */
static void warn_of(const survey *s, end_state state, const char *code, const char *before,
                    const char *after) {
    char message[RATIOD_MESSAGE_SIZE], name[48];
    int count = 0, length = snprintf(message, sizeof message, "%s", before);
    for (int k = 0; k < s->q->run->quantity_count; k++) {
        if (!has_state(s, k, state) || count++ >= MOST_NAMED)
            continue;
        name_quantity(s, k, name, sizeof name);
        length += snprintf(message + length, sizeof message - (size_t)length, "%s%s",
                           count > 1 ? ", " : " ", name);
    }
    if (count > MOST_NAMED)
        length += snprintf(message + length, sizeof message - (size_t)length, " and %d more",
                           count - MOST_NAMED);
    snprintf(message + length, sizeof message - (size_t)length, ". %s", after);
    if (count > 0)
        run_warn(s->q->run, code, message);
}

void survey_conclude(const survey *s) {
    char cause[64];
    snprintf(cause, sizeof cause, "%s cut short the range of", inquiry_cause_of_stop(s->q));
    warn_of(s, END_OPEN, "cut_short", cause, "The limits given are true, but may be wider.");
    warn_of(s, END_ENDLESS, "not_determined", "The nearly best points do not determine",
            "They reach as far out as was tried, or span the whole of the stated bounds.");
    warn_of(s, END_LOOSE, "not_proven", "No tight limit could be proven for",
            "The limits given are true, but may be wider. Try tighter bounds.");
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
        publish(s, e);
}
