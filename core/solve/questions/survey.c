#include "solve/questions/survey.h"

#include "model/entropy.h"
#include "model/precision.h"
#include "model/range.h"
#include "model/sizes.h"
#include "model/tolerances.h"
#include "model/verdict.h"
#include "presolve/domain/propagate.h"
#include "presolve/domain/region.h"

#include <stdlib.h>
#include <string.h>

/* Of the level: what rounding may have taken from the best value or the margin. */
static const double level_slack = 1e-9;
/* A variable's proven range is widened by this share to become its bounds, which then never bind.
 */
static const double padding = 0.01;

double end_direction(int e) {
    return e % 2 ? -1 : 1;
}

double survey_origin_of(const survey *s, int e) {
    return end_direction(e) * s->quantities[e / 2].origin;
}

static bool is_whole(const survey *s, int e) {
    int j = s->quantities[e / 2].variable;
    return j >= 0 && s->q->problem->variables[j].type != RATIOD_CONTINUOUS;
}

/* The least step past an end over which a parabola rises by more than the level's slack. */
static double legible_step(const survey *s, int e) {
    double rise = s->level - s->q->watch.best.value;
    double share = rise > 0 ? level_slack * fabs(s->level) / rise : 0;
    return (s->ends[e].reached - survey_origin_of(s, e)) * (sqrt(1 + share) - 1);
}

double survey_tolerance_of(const survey *s, int e) {
    return greater(s->fit ? legible_step(s, e) : 0,
                   end_tolerance(s->ends[e].reached, survey_origin_of(s, e)));
}

bool survey_is_within(const survey *s, int e, double tolerances) {
    const range_end *end = &s->ends[e];
    double gap = end->limit - end->reached, spread = end->reached + s->ends[e ^ 1].reached;
    if (is_whole(s, e) || !isfinite(gap))
        return gap <= 0;
    return gap <= tolerances * survey_tolerance_of(s, e) ||
           (end->limit == 0 && gap <= 1e-8 * lesser(spread, 1));
}

void survey_publish(survey *s, int e) {
    range_end *end = &s->ends[e];
    if (survey_is_within(s, e, 4))
        end->state = END_TIGHT;
    else if (end->limit == HUGE_VAL && end->reached >= endless_from(survey_origin_of(s, e)))
        end->state = END_ENDLESS;
    if (e / 2 >= s->q->run->quantity_count)
        return;
    /* A point that is feasible only within tolerance may lie just past a true limit. */
    ratiod_range *range = &s->q->run->ranges[e / 2];
    *(e % 2 ? &range->lower : &range->upper) =
        end_direction(e) * greater(end->limit, end->reached) + 0.0;
}

void survey_note_limit(survey *s, int e, double limit) {
    if (limit < s->ends[e].limit)
        s->ends[e].limit = is_whole(s, e) ? floor(limit) : limit;
    survey_publish(s, e);
}

static void note_range(survey *s, int k, interval range) {
    if (interval_is_empty(range))
        return;
    survey_note_limit(s, 2 * k, range.upper);
    survey_note_limit(s, 2 * k + 1, -range.lower);
}

/* At s->point. */
static double value_of(const survey *s, const ratiod_sum *sum) {
    return ratiod_constraint_value(&(ratiod_constraint){.linear = sum->linear,
                                                        .ratio_count = sum->ratio_count,
                                                        .ratios = sum->ratios},
                                   s->point);
}

void survey_note_point(survey *s, const double *x) {
    ratiod_extend_point(s->q->problem, x, s->point);
    for (int k = 0; k < s->count; k++) {
        double value = value_of(s, &s->quantities[k].sum);
        for (int e = 2 * k; e <= 2 * k + 1 && isfinite(value); e++) {
            if (end_direction(e) * value <= s->ends[e].reached)
                continue;
            s->ends[e].reached = end_direction(e) * value;
            if (s->furthest)
                memcpy(s->furthest + e * s->n, s->point, (size_t)s->n * sizeof *x);
            survey_publish(s, e);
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
    survey_note_point(s, q->watch.best.point);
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

void survey_load_bounds(survey *s) {
    load_stated_bounds(s);
    for (int e = 0; e < 2 * s->count && s->q->exactly; e++) {
        const range_end *end = &s->ends[e];
        int j = s->quantities[e / 2].variable;
        if (j < 0 || end->state != END_TIGHT)
            continue;
        double limit = greater(end->limit, end->reached), distance = limit - survey_origin_of(s, e);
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

void survey_bound_functions(survey *s) {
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

bool survey_set_out(survey *s) {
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
    survey_bound_functions(s);
    s->fit = s->furthest && q->exactly && isfinite(s->level)
                 ? profile_create(&s->stated, q->watch.best.point, s->level, stop)
                 : NULL;
    for (int k = 0; k < q->run->alternative_count; k++)
        if (q->sign * q->run->alternatives[k].objective <= s->level)
            survey_note_point(s, q->run->alternatives[k].solution);
    return true;
}
