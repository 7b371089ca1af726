/* The trees share the incumbent, and the first to close decides. The leader gets most of the work;
 * a follower takes the lead once it has much the smaller gap. Shares are counted in arithmetic, not
 * in time, so one thread always takes the same course. */
#include "search/race.h"

#include "search/plan.h"
#include "search/tree.h"
#include "support/numeric.h"

enum { CLOSE_SHARE = 5, DISTANT_SHARE = 20, SECOND_CHANCE_WORK = 200000000 };

static const size_t default_tree_bytes = (size_t)1 << 30;

typedef struct {
    const search_goal *goal;
    scout *finder;
    search_plan plan;
    int joined, leader; /* the leader is -1 while no tree is running */
    tree *trees[MOST_ENTRANTS];
    bool running[MOST_ENTRANTS];
    int64_t deadline; /* in work by all trees */
    search_end end;
    bool over;
} race;

static double gap_of(const race *r, int k) {
    double value = r->finder->best->value;
    return (isfinite(value) ? value : 0) - tree_bound(r->trees[k]);
}

static int64_t total_work(const race *r) {
    int64_t work = 0;
    for (int k = 0; k < r->joined; k++)
        work += r->trees[k] ? tree_work(r->trees[k]) : 0;
    return work;
}

/* One bound may stall where another does not. If the gap left is tiny, floating point is the likely
 * cause, and the others get only a limited try. */
static void retire(race *r, int k) {
    r->running[k] = false;
    double value = r->finder->best->value;
    if (r->deadline == INT64_MAX && isfinite(value) && gap_of(r, k) < 1e-7 * (1 + fabs(value)))
        r->deadline = 2 * total_work(r) + SECOND_CHANCE_WORK;
    r->leader = -1;
    for (int other = 0; other < r->joined; other++)
        if (r->running[other] && (r->leader < 0 || gap_of(r, other) < gap_of(r, r->leader)))
            r->leader = other;
}

static void finish(race *r, int k) {
    r->end = tree_end(r->trees[k]);
    r->over = r->end != SEARCH_STALLED;
    retire(r, k);
}

/* A follower's small tree cannot keep every thread busy, so half of them stay with the leader. */
static void explore(race *r, int k, int64_t work) {
    int threads = r->goal->is_main ? r->goal->watch->options->threads : 1;
    int leader = r->leader, staying = leader >= 0 && leader != k ? threads / 2 : 0;
    if (staying > 0)
        tree_start_helpers(r->trees[leader], staying);
    bool ended = tree_explore(r->trees[k], threads - staying, work);
    if (staying > 0) {
        tree_stop_helpers(r->trees[leader]);
        if (tree_has_ended(r->trees[leader]))
            finish(r, leader);
        if (r->over)
            return;
    }
    if (ended) {
        finish(r, k);
    } else if (r->leader < 0 ||
               gap_of(r, k) < gap_of(r, r->leader) - 0.5 * fabs(gap_of(r, r->leader))) {
        r->leader = k;
    }
}

static void admit(race *r) {
    const incumbent *best = r->finder->best;
    monitor *watch = r->goal->watch;
    size_t bytes =
        watch->options->memory_limit > 0 ? watch->options->memory_limit : default_tree_bytes;
    int k = r->joined++;
    bounder *method =
        plan_create_bounder(r->plan.entrants[k].kind, r->goal->m,
                            best->value < HUGE_VAL ? best->point : NULL, monitor_interrupt(watch));
    r->trees[k] = tree_create(method, r->finder, bytes / (size_t)r->plan.count);
    r->running[k] = r->trees[k] != NULL;
    if (r->running[k]) {
        explore(r, k, 1);
    } else if (watch->stopped || (r->leader < 0 && r->joined == r->plan.count)) {
        monitor_stop(watch, RATIOD_MEMORY_LIMIT);
        r->end = SEARCH_STOPPED;
        r->over = true;
    }
}

static void run_lap(race *r) {
    int64_t ahead = tree_work(r->trees[r->leader]), slice = ahead / 2 + 1;
    int followers = 0;
    for (int k = 0; k < r->joined && !r->over && r->leader >= 0; k++) {
        if (k == r->leader || !r->running[k])
            continue;
        followers++;
        int64_t due =
            ahead / (gap_of(r, k) < 2 * gap_of(r, r->leader) ? CLOSE_SHARE : DISTANT_SHARE);
        if (tree_work(r->trees[k]) < due)
            explore(r, k, due - tree_work(r->trees[k]));
    }
    int64_t until = r->joined < r->plan.count ? r->plan.entrants[r->joined].joins_at : r->deadline;
    if (followers == 0 || until - total_work(r) < slice)
        slice = until - total_work(r);
    if (!r->over && r->leader >= 0)
        explore(r, r->leader, slice);
}

search_outcome race_run(scout *finder) {
    const search_goal *goal = finder->best->goal;
    race r = {.goal = goal,
              .finder = finder,
              .plan = plan_search(goal->m, goal->method),
              .leader = -1,
              .deadline = INT64_MAX,
              .end = SEARCH_STALLED};
    while (!r.over && total_work(&r) < r.deadline) {
        if (r.joined < r.plan.count &&
            (r.leader < 0 || total_work(&r) >= r.plan.entrants[r.joined].joins_at))
            admit(&r);
        else if (r.leader >= 0)
            run_lap(&r);
        else
            break;
    }
    search_outcome outcome = {r.end, finder->best->value, -HUGE_VAL};
    for (int k = 0; k < r.joined; k++) {
        if (r.trees[k])
            outcome.bound = clamp(tree_bound(r.trees[k]), outcome.bound, outcome.value);
        tree_free(r.trees[k]);
    }
    return outcome;
}
