/* The trees share the incumbent, and the first to close decides. The leader gets most of the work;
 * a follower takes the lead once it has much the smaller gap. Shares are counted in arithmetic, not
 * in time, so one thread always takes the same course. */
#include "search/race.h"

#include "search/appraisal.h"
#include "search/checkpoint/fingerprint.h"
#include "search/plan.h"
#include "search/tree.h"
#include "support/numeric.h"

#include <stdlib.h>

enum {
    CLOSE_SHARE = 5,
    DISTANT_SHARE = 20,
    SECOND_CHANCE_WORK = 200000000,
    QUICK_ROOT = 200000000
};

static const size_t default_tree_bytes = (size_t)1 << 30;
/* As a share of the objective's terms. */
static const double tiny_gap = 1e-7;

typedef struct {
    const search_goal *goal;
    heuristics *finder;
    resume_record *mark;
    search_plan plan;
    int joined, leader; /* the leader is -1 while no tree is running */
    tree *trees[MOST_ENTRANTS];
    double *guides[MOST_ENTRANTS]; /* the incumbent that each bounder was made with, or null */
    bool running[MOST_ENTRANTS];
    int turn;          /* the tree that is being explored, */
    int64_t turn_ends; /* until its work reaches this */
    int64_t deadline;  /* in work by all trees */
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
    const incumbent *best = r->finder->best;
    double value = best->value;
    double size = best->has_point ? appraise_objective(r->goal->m, best->point).size : 0;
    if (r->deadline == INT64_MAX && isfinite(value) &&
        gap_of(r, k) < tiny_gap * greater(size, fabs(value)))
        r->deadline = 2 * total_work(r) + SECOND_CHANCE_WORK;
    r->leader = -1;
    for (int other = 0; other < r->joined; other++)
        if (r->running[other] && (r->leader < 0 || gap_of(r, other) < gap_of(r, r->leader)))
            r->leader = other;
}

static void finish(race *r, int k) {
    r->end = tree_end(r->trees[k]);
    r->over = r->end != SEARCH_STALLED;
    if (!r->over)
        retire(r, k);
}

static size_t open_bytes(const race *r, int first) {
    size_t bytes = 0;
    for (int k = first; k < r->joined; k++)
        bytes += r->trees[k] ? tree_bytes(r->trees[k]) : 0;
    return bytes;
}

/* The room that is left goes to the trees by their sizes, and some to each for its heading. */
static void save_entrant(const race *r, int k, word_list *out) {
    size_t n = (size_t)r->goal->m->n, guide = begin_section(out);
    put_words(out, r->guides[k], r->guides[k] ? n : 0);
    end_section(out, guide);
    size_t section = begin_section(out), room = out->limit - out->count;
    size_t headings = (size_t)(r->joined - k) * 8 + (size_t)(r->joined - k - 1) * n;
    if (r->trees[k] && room > headings) {
        double share = (double)(tree_bytes(r->trees[k]) + 1) / (double)(open_bytes(r, k) + 1);
        tree_save(r->trees[k], out, (size_t)(clamp(share, 0.1, 1) * (double)(room - headings)));
    }
    end_section(out, section);
}

static void save(const race *r) {
    word_list *out = resume_record_begin(r->mark);
    if (!out)
        return;
    put_word(out, model_fingerprint(r->goal->m));
    put_word(out, (uint64_t)r->leader);
    put_word(out, (uint64_t)r->turn);
    put_word(out, (uint64_t)r->turn_ends);
    for (int k = 0; k < r->joined; k++)
        save_entrant(r, k, out);
    archive_deliver(r->mark->store, open_bytes(r, 0));
}

static void save_if_due(void *context) {
    const race *r = context;
    if (r->mark->store && archive_is_due(r->mark->store, open_bytes(r, 0)))
        save(r);
}

static int thread_count(const race *r) {
    return r->goal->is_main ? r->goal->watch->options->threads : 1;
}

/* A root may take far longer than the plan expected, so the leader does half as much work. */
static bool keep_leader_going(void *context) {
    const race *r = context;
    tree *leader = r->trees[r->leader];
    int64_t ahead = tree_work(leader),
            behind = (tree_work(r->trees[r->turn]) - QUICK_ROOT) / 2 - ahead;
    if (thread_count(r) < 2 && behind > ahead / 8 && !tree_has_ended(leader))
        tree_explore(leader, 1, behind, (tree_hooks){0});
    return tree_is_closed(leader);
}

/* A follower's small tree cannot keep every thread busy, so half of them stay with the leader. */
static void explore(race *r, int k, int64_t work) {
    int threads = thread_count(r), leader = r->leader;
    bool follows = leader >= 0 && leader != k;
    int staying = follows ? threads / 2 : 0;
    int64_t done = tree_work(r->trees[k]);
    r->turn = k;
    r->turn_ends = work < INT64_MAX - done ? done + work : INT64_MAX;
    if (staying > 0)
        tree_start_helpers(r->trees[leader], staying);
    bool ended = tree_explore(r->trees[k], threads - staying, work,
                              (tree_hooks){save_if_due, follows ? keep_leader_going : NULL, r});
    if (staying > 0)
        tree_stop_helpers(r->trees[leader]);
    if (follows && tree_has_ended(r->trees[leader]) && !tree_is_closed(r->trees[k])) {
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

/* Makes the next entrant's tree, from a guide that it takes over. */
static bool plant(race *r, double *guide) {
    monitor *watch = r->goal->watch;
    size_t bytes =
        watch->options->memory_limit > 0 ? watch->options->memory_limit : default_tree_bytes;
    int k = r->joined++;
    r->guides[k] = guide;
    bounder *method =
        plan_create_bounder(r->plan.entrants[k].kind, r->goal->m, guide, monitor_interrupt(watch));
    r->trees[k] = tree_create(method, r->finder, bytes / (size_t)r->plan.count);
    r->running[k] = r->trees[k] != NULL;
    return r->running[k];
}

static double *new_point(const race *r) {
    return calloc((size_t)r->goal->m->width + 1, sizeof(double));
}

static void admit(race *r) {
    double *guide = r->finder->best->has_point ? new_point(r) : NULL;
    if (guide)
        incumbent_copy_point(r->finder->best, guide);
    if (plant(r, guide)) {
        explore(r, r->joined - 1, 1);
    } else if (r->goal->watch->stopped ||
               (r->leader < 0 && r->joined == r->plan.count && !model_is_open(r->goal->m))) {
        monitor_stop(r->goal->watch, RATIOD_MEMORY_LIMIT);
        r->end = SEARCH_STOPPED;
        r->over = true;
    }
}

static double *read_guide(const race *r, word_reader saved) {
    const model *m = r->goal->m;
    double *guide = saved.left > 0 ? new_point(r) : NULL;
    if (guide) {
        get_words(&saved, guide, (size_t)m->n);
        model_complete_point(m, guide);
    }
    return guide;
}

/* A tree that does not match starts from its root. One that had stalled ends again at once. */
static void restore(race *r) {
    word_reader in = r->mark->trees;
    r->mark->trees = (word_reader){0};
    if (in.left == 0 || get_word(&in) != model_fingerprint(r->goal->m))
        return;
    uint64_t leader = get_word(&in), turn = get_word(&in), turn_ends = get_word(&in);
    while (in.left > 0 && !in.failed && r->joined < r->plan.count) {
        int k = r->joined;
        word_reader guide = get_section(&in), nodes = get_section(&in);
        if (!plant(r, read_guide(r, guide)))
            continue;
        bool restored = tree_restore(r->trees[k], nodes);
        if (restored)
            archive_note_resumed(r->mark->store);
        if (restored && turn == (uint64_t)k && turn_ends <= INT64_MAX) {
            r->turn = k;
            r->turn_ends = (int64_t)turn_ends;
        }
        if (r->leader < 0 || leader == (uint64_t)k)
            r->leader = k;
    }
}

/* Where neither has left the bound that intervals give, the lifted bound has the better prospects.
 */
static bool is_close_behind(const race *r, int k) {
    double gap = gap_of(r, k), leading = gap_of(r, r->leader);
    bool tied = fabs(gap - leading) <= 1e-6 * fabs(leading);
    return gap < 2 * leading && !(tied && r->plan.entrants[k].kind == BOUND_TAYLOR);
}

static int64_t share_of(const race *r, int k) {
    return r->plan.entrants[k].keeps_pace ? 1 : is_close_behind(r, k) ? CLOSE_SHARE : DISTANT_SHARE;
}

static void run_lap(race *r) {
    int64_t ahead = tree_work(r->trees[r->leader]), slice = ahead / 2 + 1;
    int followers = 0;
    for (int k = 0; k < r->joined && !r->over && r->leader >= 0; k++) {
        if (k == r->leader || !r->running[k])
            continue;
        followers++;
        int64_t due = ahead / share_of(r, k);
        if (tree_work(r->trees[k]) < due)
            explore(r, k, due - tree_work(r->trees[k]));
    }
    int64_t until = r->joined < r->plan.count ? r->plan.entrants[r->joined].joins_at : r->deadline;
    if (followers == 0 || until - total_work(r) < slice)
        slice = until - total_work(r);
    if (!r->over && r->leader >= 0)
        explore(r, r->leader, slice);
}

search_outcome race_run(heuristics *finder, resume_record *mark) {
    const search_goal *goal = finder->best->goal;
    race r = {.goal = goal,
              .finder = finder,
              .mark = mark,
              .plan = plan_search(goal->m, goal->method),
              .leader = -1,
              .turn = -1,
              .deadline = INT64_MAX,
              .end = SEARCH_STALLED};
    restore(&r);
    /* If it is stopped this early, the checkpoint that it came from is the better one. */
    bool whole = !goal->watch->stopped;
    if (!whole) {
        r.end = SEARCH_STOPPED;
        r.over = true;
    } else if (r.turn >= 0) {
        explore(&r, r.turn, r.turn_ends - tree_work(r.trees[r.turn]));
    }
    while (!r.over && total_work(&r) < r.deadline) {
        if (r.joined < r.plan.count &&
            (r.leader < 0 || total_work(&r) >= r.plan.entrants[r.joined].joins_at))
            admit(&r);
        else if (r.leader >= 0)
            run_lap(&r);
        else
            break;
    }
    if (r.end == SEARCH_STOPPED && whole)
        save(&r);
    search_outcome outcome = {r.end, finder->best->value, -HUGE_VAL};
    for (int k = 0; k < r.joined; k++) {
        if (r.trees[k])
            outcome.bound = clamp(tree_bound(r.trees[k]), outcome.bound, outcome.value);
        tree_free(r.trees[k]);
        free(r.guides[k]);
    }
    return outcome;
}
