#include "search/search.h"

#include "search/judge.h"
#include "search/plan.h"
#include "search/tree.h"
#include "support/numeric.h"
enum { LEADER_SHARE = 8, SECOND_CHANCE_WORK = 200000000 };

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

/* Two trees over the same model share the incumbent, and the first to end decides. */
typedef struct {
    const search_goal *goal;
    scout *finder;
    size_t tree_bytes;
    tree *trees[2];
} race;

static tree *plant(race *r, bound_kind kind) {
    const incumbent *best = r->finder->best;
    bounder *method =
        plan_create_bounder(kind, r->goal->m, best->value < HUGE_VAL ? best->point : NULL,
                            monitor_interrupt(r->goal->watch));
    return tree_create(method, r->finder, r->tree_bytes);
}

static bool explore(race *r, int which, int64_t work) {
    return tree_explore(r->trees[which], r->goal->is_main ? r->goal->watch->options->threads : 1,
                        work);
}

/* The tree behind gets a small share of the work, and takes the lead once it has much the smaller
 * gap. Returns the tree that ended. */
static int run_race(race *r) {
    for (int leader = 0;;) {
        int other = 1 - leader;
        int64_t ahead = tree_work(r->trees[leader]), behind = tree_work(r->trees[other]);
        if (behind * LEADER_SHARE <= ahead &&
            explore(r, other, ahead / LEADER_SHARE - behind + ahead / 32))
            return other;
        double value = r->finder->best->value;
        if (value - tree_bound(r->trees[other]) < 0.5 * (value - tree_bound(r->trees[leader])))
            leader = other;
        if (explore(r, leader, ahead / 2 + 1))
            return leader;
    }
}

/* Returns the tree that ended, or -1 if there was no memory for any. */
static int grow_trees(race *r) {
    search_plan plan = plan_search(r->goal->m, r->goal->method);
    r->tree_bytes /= plan.rival == BOUND_NONE ? 1 : 2;
    r->trees[0] = plant(r, plan.favourite);
    if (!r->trees[0])
        return -1;
    if (plan.rival != BOUND_NONE) {
        /* One bound may stall where the other does not. */
        if (explore(r, 0, plan.head_start) && tree_end(r->trees[0]) != SEARCH_STALLED)
            return 0;
        r->trees[1] = plant(r, plan.rival);
    }
    if (!r->trees[1]) {
        explore(r, 0, INT64_MAX);
        return 0;
    }
    int ended = run_race(r);
    if (tree_end(r->trees[ended]) != SEARCH_STALLED)
        return ended;
    int64_t second_chance = tree_work(r->trees[ended]) + SECOND_CHANCE_WORK;
    return explore(r, 1 - ended, second_chance) ? 1 - ended : ended;
}

static search_outcome prove(const search_goal *goal, scout *finder) {
    const incumbent *best = finder->best;
    if (best->value <= goal->enough)
        return (search_outcome){SEARCH_GAVE_UP, best->value, -HUGE_VAL};
    size_t limit = goal->watch->options->memory_limit;
    race r = {.goal = goal, .finder = finder, .tree_bytes = limit > 0 ? limit : default_tree_bytes};
    int ended = grow_trees(&r);
    if (ended < 0)
        monitor_stop(goal->watch, RATIOD_MEMORY_LIMIT);
    search_outcome outcome = {ended < 0 ? SEARCH_STOPPED : tree_end(r.trees[ended]), best->value,
                              -HUGE_VAL};
    for (int k = 0; k < 2; k++) {
        if (r.trees[k])
            outcome.bound = clamp(tree_bound(r.trees[k]), outcome.bound, outcome.value);
        tree_free(r.trees[k]);
    }
    return outcome;
}

search_outcome search_run(const search_goal *goal, double *best_point) {
    incumbent best = {goal, PTHREAD_MUTEX_INITIALIZER, HUGE_VAL, best_point};
    search_outcome outcome = {SEARCH_STOPPED, HUGE_VAL, -HUGE_VAL};
    scout finder;
    if (scout_init(&finder, &best)) {
        scout_explore(&finder);
        outcome = prove(goal, &finder);
    } else {
        monitor_stop(goal->watch, RATIOD_MEMORY_LIMIT);
    }
    scout_free(&finder);
    pthread_mutex_destroy(&best.lock);
    return outcome;
}
