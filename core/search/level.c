/* The search runs on the level model, with the cutoff as its level. If that model is nowhere
 * negative, the incumbent is proven. If a point beats the cutoff, the search starts again from it.
 */
#include "search/level.h"

#include "model/range.h"
#include "search/level_model.h"
#include "search/plan.h"
#include "search/race.h"
#include "support/numeric.h"

/* The most of the tolerance that rounding may take. */
static const double most_noise = 0.01;

typedef struct {
    incumbent *best; /* of the original */
    const level_model *level;
} level_question;

static double judge_below_level(const search_goal *goal, const double *x, double *scratch) {
    const level_question *question = goal->context;
    const search_goal *outer = question->best->goal;
    double value = outer->judge(outer, x, scratch);
    incumbent_improve(question->best, x, value);
    return value < question->level->cutoff ? -1 : HUGE_VAL;
}

static double original_bound(const level_model *level, double bound) {
    if (bound >= 0)
        return level->cutoff;
    return level->floor > 0 ? nudge_down(level->cutoff + nudge_down(bound / level->floor))
                            : -HUGE_VAL;
}

static double restate_bound(const search_goal *goal, double bound) {
    const level_question *question = goal->context;
    const search_goal *outer = question->best->goal;
    bound = original_bound(question->level, bound);
    return outer->restate_bound ? outer->restate_bound(outer, bound) : bound;
}

/* The outcome is in terms of the original, and has given up if it found a better point. */
static search_outcome search_level(incumbent *best, resume_record *mark, const level_model *level) {
    level_question question = {best, level};
    search_goal goal = *best->goal;
    goal.m = &level->m;
    goal.abs_gap = goal.rel_gap = goal.ceiling = 0;
    goal.enough = -1;
    goal.judge = judge_below_level;
    goal.restate_bound = restate_bound;
    goal.context = &question;
    /* The debug point is followed until the bound is this near to it. */
    goal.debug_gap = goal_tolerance(best->goal, best->value) * level->unit;
    incumbent zero;
    search_outcome outcome = {SEARCH_STOPPED, 0, -HUGE_VAL};
    heuristics finder = {0};
    if (incumbent_init(&zero, &goal) && heuristics_init(&finder, &zero)) {
        zero.domain = best->domain;
        zero.has_point = incumbent_copy_point(best, zero.point);
        model_complete_point(goal.m, zero.point);
        outcome = race_run(&finder, mark);
    } else {
        monitor_stop(goal.watch, RATIOD_MEMORY_LIMIT);
    }
    outcome.bound = zero.value < 0 ? -HUGE_VAL : original_bound(level, outcome.bound);
    outcome.value = best->value;
    heuristics_free(&finder);
    incumbent_free(&zero);
    return outcome;
}

static bool try_level(heuristics *finder, resume_record *mark, search_outcome *outcome) {
    incumbent *best = finder->best;
    const model *m = best->goal->m;
    double *point = finder->point;
    if (!incumbent_copy_point(best, point)) {
        for (int j = 0; j < m->n; j++)
            point[j] = (m->lower[j] + m->upper[j]) / 2;
        model_complete_point(m, point);
    }
    level_model level;
    bool usable = level_model_build(&level, m, mark->level, point) &&
                  level.noise < most_noise * goal_tolerance(best->goal, best->value);
    if (usable)
        *outcome = search_level(best, mark, &level);
    arena_free(&level.memory);
    return usable;
}

bool level_search(heuristics *finder, resume_record *mark, search_outcome *outcome) {
    incumbent *best = finder->best;
    const search_goal *goal = best->goal;
    bool saved_without_level = mark->trees.left > 0 && isnan(mark->level);
    if (!plan_steps(goal->method).uses_levels || saved_without_level || !has_level_form(goal->m))
        return false;
    /* A range that is already known may prove the incumbent, as no level could at a 0/0. */
    double least = ratio_sum_range(&goal->m->objective, goal->m->lower, goal->m->upper).lower;
    while (best->value < HUGE_VAL && !(least >= incumbent_cutoff(best))) {
        if (!(best->value >= mark->level))
            mark->level = incumbent_cutoff(best);
        if (!try_level(finder, mark, outcome))
            break;
        if (best->value >= mark->level || outcome->end == SEARCH_LOST_DEBUG_POINT) {
            if (outcome->end != SEARCH_STALLED)
                return true;
            break;
        }
        if (!has_linear_levels(goal->m))
            heuristics_polish(finder);
        if (best->value <= goal->enough) {
            *outcome = (search_outcome){SEARCH_GAVE_UP, best->value, -HUGE_VAL};
            return true;
        }
    }
    mark->level = NAN;
    return false;
}
