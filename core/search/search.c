#include "search/search.h"

#include "search/judge.h"
#include "search/one_ratio.h"
#include "search/race.h"
#include "support/numeric.h"

double goal_tolerance(const search_goal *goal, double value) {
    return greater(goal->abs_gap, goal->rel_gap * fabs(value));
}

void goal_report_bound(const search_goal *goal, double bound) {
    if (goal->is_main)
        monitor_record_bound(goal->watch,
                             goal->restate_bound ? goal->restate_bound(goal, bound) : bound);
}

static double judge_stated(const search_goal *goal, const double *x, double *scratch) {
    if (judge_feasibility(goal->m, goal->watch->problem, x, scratch) != POINT_FEASIBLE)
        return HUGE_VAL;
    return judge_objective(goal->watch, scratch);
}

search_goal search_goal_for(const model *m, monitor *watch) {
    return (search_goal){.m = m,
                         .watch = watch,
                         .method = watch->options->method,
                         .abs_gap = watch->options->abs_gap,
                         /* Beyond 1, a better point could raise the cutoff. */
                         .rel_gap = lesser(watch->options->rel_gap, 1),
                         .enough = -HUGE_VAL,
                         .judge = judge_stated};
}

static search_outcome prove(scout *finder) {
    const incumbent *best = finder->best;
    search_outcome outcome = {SEARCH_GAVE_UP, best->value, -HUGE_VAL};
    if (best->value <= best->goal->enough || one_ratio_run(finder, &outcome))
        return outcome;
    return race_run(finder);
}

search_outcome search_run(const search_goal *goal, double *best_point) {
    incumbent best = {goal, PTHREAD_MUTEX_INITIALIZER, HUGE_VAL, best_point};
    search_outcome outcome = {SEARCH_STOPPED, HUGE_VAL, -HUGE_VAL};
    scout finder;
    if (scout_init(&finder, &best)) {
        scout_explore(&finder);
        outcome = prove(&finder);
    } else {
        monitor_stop(goal->watch, RATIOD_MEMORY_LIMIT);
    }
    scout_free(&finder);
    pthread_mutex_destroy(&best.lock);
    return outcome;
}
