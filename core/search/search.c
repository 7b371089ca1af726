#include "search/search.h"

#include "search/judge.h"
#include "search/tree.h"
#include "support/numeric.h"
#include <stdlib.h>

static const size_t default_tree_bytes = (size_t)1 << 30;

double goal_tolerance(const search_goal *goal, double value) {
    return greater(goal->abs_gap, goal->rel_gap * fabs(value));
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

double tune(const char *name, double value);
static bounder *choose_bounder(const search_goal *goal, const incumbent *best) {
    interrupt stop = monitor_interrupt(goal->watch);
    const model *m = goal->m;
    bool positive = true;
    for (int s = 0; s <= m->constraint_count; s++) {
        const ratio_sum *sum = s < m->constraint_count ? &m->constraints[s] : &m->objective;
        for (int i = 0; i < sum->count; i++)
            positive &= sum->ratios[i].positive;
    }
    if (positive && tune("TAYLOR", m->n <= 12 && m->constraint_count == 0 && m->integer_count == 0))
        return taylor_bounder_create(m);
    return lifted_bounder_create(m, best->value < HUGE_VAL ? best->point : NULL, stop);
}

static search_outcome grow_tree(const search_goal *goal, scout *finder) {
    const ratiod_options *options = goal->watch->options;
    incumbent *best = finder->best;
    if (best->value <= goal->enough)
        return (search_outcome){SEARCH_GAVE_UP, best->value, -HUGE_VAL};
    tree *t = tree_create(choose_bounder(goal, best), finder,
                          options->memory_limit ? options->memory_limit : default_tree_bytes);
    if (!t) {
        monitor_stop(goal->watch, RATIOD_MEMORY_LIMIT);
        return (search_outcome){SEARCH_STOPPED, best->value, -HUGE_VAL};
    }
    tree_explore(t, goal->is_main ? options->threads : 1, INT64_MAX);
    search_outcome outcome = {tree_end(t), best->value, lesser(tree_bound(t), best->value)};
    tree_free(t);
    return outcome;
}

search_outcome search_run(const search_goal *goal, double *best_point) {
    incumbent best = {goal, PTHREAD_MUTEX_INITIALIZER, HUGE_VAL, best_point};
    search_outcome outcome = {SEARCH_STOPPED, HUGE_VAL, -HUGE_VAL};
    scout finder;
    if (scout_init(&finder, &best)) {
        scout_explore(&finder);
        outcome = grow_tree(goal, &finder);
    } else {
        monitor_stop(goal->watch, RATIOD_MEMORY_LIMIT);
    }
    scout_free(&finder);
    pthread_mutex_destroy(&best.lock);
    return outcome;
}
