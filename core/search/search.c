#include "search/search.h"

#include "search/judge.h"
#include "search/level.h"
#include "search/level_model.h"
#include "search/plan.h"
#include "search/race.h"
#include "support/numeric.h"

#include <string.h>

static double judge_stated(const search_goal *goal, const double *x, double *scratch) {
    (void)scratch;
    return judge_point(goal->m, goal->watch, x).value;
}

search_goal search_goal_for(const model *m, monitor *watch) {
    return (search_goal){.m = m,
                         .watch = watch,
                         .method = watch->options->method,
                         .abs_gap = watch->options->abs_gap,
                         /* Beyond 1, a better point could raise the cutoff. */
                         .rel_gap = lesser(watch->options->rel_gap, 1),
                         .enough = -HUGE_VAL,
                         .ceiling = HUGE_VAL,
                         .judge = judge_stated};
}

/* The local solver is spared where the search itself finds points sooner. */
static void find_first_point(heuristics *finder, bool resumed) {
    const search_goal *goal = finder->best->goal;
    const model *m = goal->m;
    if (has_linear_levels(m)) {
        heuristics_try_start(finder);
        for (int j = 0; j < m->n; j++)
            finder->point[j] = (m->lower[j] + m->upper[j]) / 2;
        heuristics_try(finder, finder->point);
        if (!finder->best->has_point)
            heuristics_explore(finder);
    } else if (resumed || (!has_level_form(m) && plan_search(m, goal->method).finds_points)) {
        heuristics_try_start(finder);
    } else {
        heuristics_explore(finder);
    }
}

static search_outcome prove(heuristics *finder) {
    const incumbent *best = finder->best;
    resume_record mark;
    search_outcome outcome;
    if (resume_record_open(&mark, finder, &outcome))
        return outcome;
    find_first_point(finder, mark.trees.left > 0);
    outcome = (search_outcome){SEARCH_GAVE_UP, best->value, -HUGE_VAL};
    if (best->value > best->goal->enough && !level_search(finder, &mark, &outcome))
        outcome = race_run(finder, &mark);
    resume_record_close(&mark, &outcome);
    return outcome;
}

search_outcome search_run(const search_goal *goal, double *best_point) {
    incumbent best;
    heuristics finder = {0};
    search_outcome outcome = {SEARCH_STOPPED, HUGE_VAL, -HUGE_VAL};
    if (incumbent_init(&best, goal) && heuristics_init(&finder, &best)) {
        outcome = prove(&finder);
    } else {
        monitor_stop(goal->watch, RATIOD_MEMORY_LIMIT);
    }
    if (best.has_point)
        memcpy(best_point, best.point, (size_t)goal->m->n * sizeof *best_point);
    heuristics_free(&finder);
    incumbent_free(&best);
    return outcome;
}
