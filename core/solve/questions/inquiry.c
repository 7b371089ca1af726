#include "solve/questions/inquiry.h"

#include "search/judge.h"
#include "solve/course.h"
#include "solve/duals.h"

#include <string.h>

/* A shorter share of the time would be spent on setting out. */
static const double least_share = 0.1;

/* For the checkpoints of all side solves, and at most half of what the run may save. */
static const size_t most_kept_bytes = (size_t)32 << 20;

void inquiry_start(inquiry *q, const ratiod_problem *problem, const ratiod_options *options,
                   ratiod_run *run, ratiod_result *result) {
    size_t kept_bytes =
        run->save && run->save_bytes / 2 < most_kept_bytes ? run->save_bytes / 2 : most_kept_bytes;
    *q = (inquiry){.problem = problem,
                   .run = run,
                   .result = result,
                   .options = *options,
                   .sign = problem->sense == RATIOD_MAXIMIZE ? -1 : 1,
                   .exactly = !run_has_warning(run, "nearly_feasible"),
                   .unfinished.limit = kept_bytes / sizeof(uint64_t)};
    q->options.time_limit -= result->seconds - run->earlier.seconds;
    if (options->node_limit > 0)
        q->options.node_limit -= result->nodes - run->earlier.nodes;
    monitor *watch = &q->watch;
    if (inquiry_has_memory(q, monitor_init(watch, problem, &q->options)))
        incumbent_improve(&watch->best, result->solution, q->sign * result->objective);
    watch->bound = isnan(result->bound) ? -HUGE_VAL : q->sign * result->bound;
    watch->earlier_seconds = result->seconds;
    watch->earlier_nodes = result->nodes;
    if (run->was_cancelled)
        monitor_stop(watch, RATIOD_CANCELLED);
    if (options->node_limit > 0 && q->options.node_limit <= 0)
        monitor_stop(watch, RATIOD_NODE_LIMIT);
}

void inquiry_free(inquiry *q) {
    words_free(&q->unfinished);
    monitor_free(&q->watch);
}

bool inquiry_has_memory(inquiry *q, bool enough) {
    if (!enough)
        monitor_stop(&q->watch, RATIOD_MEMORY_LIMIT);
    return enough;
}

const char *inquiry_cause_of_stop(const inquiry *q) {
    ratiod_status reason = q->watch.stop_reason;
    return reason == RATIOD_TIME_LIMIT     ? "The time limit"
           : reason == RATIOD_NODE_LIMIT   ? "The node limit"
           : reason == RATIOD_MEMORY_LIMIT ? "The memory limit"
                                           : "Cancelling";
}

bool inquiry_vary(inquiry *q, rewriter *w, const interval *bounds) {
    if (monitor_poll(&q->watch) ||
        !inquiry_has_memory(q, rewriter_start(w, q->problem, monitor_interrupt(&q->watch))))
        return false;
    for (int j = 0; j < q->problem->variable_count; j++) {
        ratiod_variable v = q->problem->variables[j];
        rewriter_keep_variable(w, j,
                               (ratiod_variable){v.name, bounds[j].lower, bounds[j].upper, v.type});
    }
    rewriter_keep_definitions(w);
    rewriter_keep_constraints(w, NULL);
    return true;
}

typedef struct {
    inquiry *q;
    const side_question *asked;
    double sign;
    int64_t nodes_before;
} relay;

static bool relay_progress(const ratiod_progress *progress, void *context) {
    const relay *r = context;
    r->q->watch.nodes = r->nodes_before + progress->nodes;
    return !monitor_poll(&r->q->watch) && !(r->sign * progress->objective <= r->asked->enough);
}

/* Empty if there is none. */
static word_reader find_unfinished(const inquiry *q, uint64_t name) {
    word_reader found = {0};
    find_section((word_reader){q->unfinished.words, q->unfinished.count, false}, name, &found);
    return found;
}

static void forget_unfinished(inquiry *q, uint64_t name) {
    word_list *all = &q->unfinished;
    word_reader own = find_unfinished(q, name);
    if (own.left == 0)
        return;
    size_t first = (size_t)(own.next - all->words) - 2, length = own.left + 2;
    memmove(all->words + first, all->words + first + length,
            (all->count - first - length) * sizeof *all->words);
    words_cut(all, all->count - length);
}

/* The oldest make room. */
static void relay_checkpoint(const void *bytes, size_t size, void *context) {
    const relay *r = context;
    word_list *all = &r->q->unfinished;
    size_t words = size / sizeof(uint64_t);
    forget_unfinished(r->q, r->asked->name);
    while (all->count > 0 && all->count + words + 2 > all->limit)
        forget_unfinished(r->q, all->words[0]);
    size_t before = all->count;
    put_word(all, r->asked->name);
    size_t section = begin_section(all);
    put_words(all, bytes, words);
    end_section(all, section);
    if (all->full)
        words_cut(all, before);
    r->q->save_if_due(r->q);
}

/* False if nothing is left to share. */
static bool take_share(const inquiry *q, const side_question *asked, ratiod_options *options) {
    double seconds = q->options.time_limit - q->spared_seconds - monitor_seconds(&q->watch);
    options->time_limit = lesser(greater(seconds / asked->sharers, least_share), seconds);
    options->node_limit = asked->node_budget;
    if (q->options.node_limit == 0)
        return seconds > 0;
    int64_t nodes = q->options.node_limit - q->spared_nodes - q->watch.nodes;
    int64_t share = (nodes - 1) / asked->sharers + 1;
    if (asked->node_budget == 0 || share < asked->node_budget)
        options->node_limit = share;
    return seconds > 0 && nodes > 0;
}

static side_answer answer_from(const relay *r, const ratiod_run *run, ratiod_result *result) {
    ratiod_status status = result->status;
    side_answer answer = {.value = result->solution ? r->sign * result->objective : HUGE_VAL,
                          .bound = status == RATIOD_INFEASIBLE ? HUGE_VAL
                                   : isnan(result->bound)      ? -HUGE_VAL
                                                               : r->sign * result->bound,
                          .point = result->solution,
                          .is_optimal = status == RATIOD_OPTIMAL,
                          .has_no_limit = run->has_no_limit,
                          .was_cut = status == RATIOD_TIME_LIMIT || status == RATIOD_NODE_LIMIT ||
                                     (status == RATIOD_CANCELLED && r->q->watch.stopped)};
    result->solution = NULL;
    return answer;
}

side_answer inquiry_solve(inquiry *q, rewriter *w, side_question asked) {
    side_answer answer = {.value = HUGE_VAL, .bound = -HUGE_VAL, .was_cut = true};
    ratiod_problem *variant = rewriter_finish(w);
    relay r = {q, &asked, variant && variant->sense == RATIOD_MAXIMIZE ? -1 : 1, q->watch.nodes};
    ratiod_options options = {.abs_gap = asked.abs_gap,
                              .rel_gap = asked.rel_gap,
                              .memory_limit = q->options.memory_limit,
                              .threads = q->options.threads,
                              .start = asked.start,
                              .callback = relay_progress,
                              .context = &r};
    /* Beneath a ceiling, the loosened problem would never get its turn. */
    ratiod_run run = {.is_aside = true, .ceiling = q->exactly ? asked.ceiling : HUGE_VAL};
    ratiod_run_save(&run, relay_checkpoint, &r, q->unfinished.limit / 2 * sizeof(uint64_t));
    word_reader earlier = find_unfinished(q, asked.name); /* the solve copies it before it saves */
    run.checkpoint = earlier.next;
    run.checkpoint_size = earlier.left * sizeof(uint64_t);
    ratiod_result result = {.objective = NAN, .bound = NAN};
    if (inquiry_has_memory(q, variant != NULL) && take_share(q, &asked, &options)) {
        variant->edit = (problem_edit){0}; /* it is judged by itself */
        if (inquiry_has_memory(q, solve_course(variant, &options, q->exactly, &run, &result) ==
                                      RATIOD_OK))
            answer = answer_from(&r, &run, &result);
    }
    if (!answer.was_cut)
        forget_unfinished(q, asked.name);
    q->watch.nodes = r.nodes_before + result.nodes;
    if (q->options.node_limit > 0 && q->watch.nodes >= q->options.node_limit)
        monitor_stop(&q->watch, RATIOD_NODE_LIMIT);
    ratiod_result_free(&result);
    arena_free(&run.memory);
    ratiod_problem_free(variant);
    return answer;
}

static bool goes_on(const ratiod_progress *progress, void *watch) {
    (void)progress;
    return !monitor_poll(watch);
}

/* Polishing may move the solver's point within the gap. The solution stays as it is. */
static void price_solution(inquiry *q) {
    ratiod_options options = q->options;
    options.time_limit = HUGE_VAL;
    options.callback = goes_on;
    options.context = &q->watch;
    solver s = {.end.status = RATIOD_OPTIMAL};
    s.stated = ARENA_NEW(&s.memory, double, q->problem->variable_count + 1);
    if (monitor_init(&s.watch, q->problem, &options) && s.stated &&
        judge_stated_point(&s.watch, q->watch.best.point).verdict == POINT_FEASIBLE) {
        monitor_record_bound(&s.watch, q->watch.bound);
        find_duals(&s, q->run);
    }
    arena_free(&s.memory);
    monitor_free(&s.watch);
}

void inquiry_replace_solution(inquiry *q, const double *x, double value) {
    ratiod_result *result = q->result;
    q->watch.improved = incumbent_improve(&q->watch.best, x, value);
    ratiod_progress now = monitor_progress(&q->watch);
    memcpy(result->solution, x, (size_t)q->problem->variable_count * sizeof *x);
    result->objective = now.objective;
    result->bound = now.bound;
    result->gap = now.gap;
    result->max_violation = ratiod_max_violation(q->problem, x);
    q->run->duals = q->run->reduced_costs = q->run->argument_shares = NULL;
    price_solution(q);
}
