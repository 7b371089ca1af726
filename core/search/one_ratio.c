/* Dinkelbach's idea: with D positive, N/D >= t everywhere exactly when N - tD >= 0 everywhere. So
 * the search runs on that one quadratic, with t the cutoff, and starts again if it finds a point
 * below. */
#include "search/one_ratio.h"

#include "model/combine.h"
#include "model/shape.h"
#include "search/race.h"
#include "support/numeric.h"

#include <string.h>

typedef struct {
    incumbent *best; /* of the ratio */
    double cutoff, floor;
} level_question;

static double judge_below_level(const search_goal *goal, const double *x, double *scratch) {
    const level_question *question = goal->context;
    const search_goal *outer = question->best->goal;
    double value = outer->judge(outer, x, scratch);
    incumbent_improve(question->best, x, value);
    return value < question->cutoff ? -1 : HUGE_VAL;
}

static double ratio_bound(const search_goal *goal, double bound) {
    const level_question *question = goal->context;
    return bound >= 0 ? question->cutoff
                      : nudge_down(question->cutoff + nudge_down(bound / question->floor));
}

/* The outcome is in terms of the ratio, and has given up if it found a better point. */
static search_outcome search_level(incumbent *best, const model *level_model,
                                   const level_question *question, double *point) {
    search_goal goal = *best->goal;
    goal.m = level_model;
    goal.abs_gap = goal.rel_gap = 0;
    goal.enough = -1;
    goal.start = best->point;
    goal.judge = judge_below_level;
    goal.restate_bound = ratio_bound;
    goal.context = question;
    /* The debug point is followed until the bound is this near to it. */
    goal.debug_gap = goal_tolerance(best->goal, best->value) * question->floor;
    incumbent zero = {&goal, PTHREAD_MUTEX_INITIALIZER, 0, point};
    search_outcome outcome = {SEARCH_STOPPED, 0, -HUGE_VAL};
    scout finder;
    if (scout_init(&finder, &zero)) {
        memcpy(point, best->point, (size_t)goal.m->n * sizeof *point);
        outcome = race_run(&finder);
    } else {
        monitor_stop(goal.watch, RATIOD_MEMORY_LIMIT);
    }
    scout_free(&finder);
    pthread_mutex_destroy(&zero.lock);
    outcome.bound = zero.value < 0 ? -HUGE_VAL : ratio_bound(&goal, outcome.bound);
    outcome.value = best->value;
    return outcome;
}

static bool try_level(incumbent *best, search_outcome *outcome) {
    const model *m = best->goal->m;
    const ratio *r = m->objective.ratios;
    level_question question = {best, incumbent_cutoff(best), r->floor};
    arena memory = {0};
    model level_model = *m;
    double constant = m->objective.polynomial.linear.constant, slack = 0;
    double level = nudge_up(question.cutoff - nudge_down(constant));
    level_model.objective =
        (ratio_sum){.polynomial = quadratic_below_sum(m, &r->numerator, &r->denominator, -level,
                                                      &memory, &slack)};
    double *point = ARENA_NEW(&memory, double, m->n);
    double noise =
        (slack + 100 * DBL_EPSILON * fabs(level) * quadratic_at(&r->denominator, best->point)) /
        quadratic_at(&r->denominator, best->point);
    bool usable = !memory.failed && noise < 0.01 * goal_tolerance(best->goal, best->value);
    if (usable)
        *outcome = search_level(best, &level_model, &question, point);
    arena_free(&memory);
    return usable;
}

bool one_ratio_run(scout *finder, search_outcome *outcome) {
    incumbent *best = finder->best;
    const search_goal *goal = best->goal;
    const ratio_sum *objective = &goal->m->objective;
    if (goal->method == RATIOD_METHOD_PAPER || objective->count != 1 ||
        !objective->ratios->positive || !quadratic_is_constant(&objective->polynomial))
        return false;
    while (best->value < HUGE_VAL) {
        double cutoff = incumbent_cutoff(best);
        if (!try_level(best, outcome))
            break;
        if (best->value >= cutoff || outcome->end == SEARCH_LOST_DEBUG_POINT)
            return outcome->end != SEARCH_STALLED;
        scout_polish(finder);
    }
    return false;
}
