/* Once the main solve has ended, a checkpoint holds, between its stamp and its checksum:
 *
 *     the gaps, the result with its warnings and multipliers, a section each for the alternatives
 *     and the ranges, and the checkpoints of the side solves that have not ended */
#include "solve/questions/questions.h"

#include "search/archive.h"
#include "search/checkpoint/fingerprint.h"
#include "solve/course.h"
#include "solve/questions/alternatives.h"
#include "solve/questions/ranges.h"
#include "solve/report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    inquiry q;         /* first, so that a pointer to it is one to the whole */
    int warning_count; /* the main solve's */
    ranking *alternatives;
    survey *ranges;     /* or null */
    uint64_t stamp;     /* 0 until it is needed */
    double saved, cost; /* of the last checkpoint, in seconds of this solve */
} agenda;

const char *fault_in_questions(const ratiod_problem *problem, const ratiod_run *run) {
    if (run->quantity_count == 0)
        return NULL;
    if (!(run->within >= 0 && isfinite(run->within)))
        return "within must be finite and not negative";
    bool valid = run->quantity_count > 0 && run->quantities;
    for (int k = 0; valid && k < run->quantity_count; k++)
        valid = problem_can_hold(problem, &run->quantities[k]);
    return valid ? NULL : "a quantity has an index out of range, or a number that is not finite";
}

/* ---- Checkpoints ---- */

static void save_result(const agenda *a, word_list *out) {
    const ratiod_result *result = a->q.result;
    const ratiod_run *run = a->q.run;
    int n = a->q.problem->variable_count;
    put_number(out, a->q.options.abs_gap);
    put_number(out, a->q.options.rel_gap);
    put_word(out, result->status);
    put_number(out, result->objective);
    put_number(out, result->bound);
    put_array(out, result->solution, n);
    put_array(out, result->witness, n);
    put_text(out, result->message);
    put_array(out, run->duals, a->q.problem->constraint_count);
    put_array(out, run->reduced_costs, n);
    put_array(out, run->argument_shares, problem_argument_count(a->q.problem));
    put_word(out, (uint64_t)a->warning_count);
    for (int k = 0; k < a->warning_count; k++) {
        put_text(out, run->warnings[k].code);
        put_text(out, run->warnings[k].message);
    }
}

/* False, with the result and the run as they were, unless it was solved to the gap now asked. */
static bool restore_result(word_reader *in, const ratiod_problem *problem,
                           const ratiod_options *options, ratiod_run *run, ratiod_result *result) {
    int n = problem->variable_count;
    arena *memory = &run->memory;
    double abs_gap = get_number(in), rel_gap = get_number(in);
    ratiod_result saved = *result;
    saved.status = (ratiod_status)get_word(in);
    if ((isnan(abs_gap) ? !isnan(options->abs_gap) : options->abs_gap != abs_gap) ||
        (saved.status == RATIOD_OPTIMAL ? options->rel_gap < rel_gap : options->rel_gap != rel_gap))
        return false;
    saved.objective = get_number(in);
    saved.bound = get_number(in);
    saved.gap = fabs(saved.objective - saved.bound);
    const double *solution = get_array(in, n, memory), *witness = get_array(in, n, memory);
    snprintf(saved.message, sizeof saved.message, "%s", get_text(in, memory));
    double *duals = get_array(in, problem->constraint_count, memory);
    double *reduced_costs = get_array(in, n, memory);
    double *shares = get_array(in, problem_argument_count(problem), memory);
    for (uint64_t left = get_word(in); left > 0 && !in->failed; left--) {
        const char *code = get_text(in, memory);
        run_warn(run, code, get_text(in, memory));
    }
    bool failed = in->failed || !solution;
    saved.solution = copy_point(solution, n, &failed);
    saved.witness = copy_point(witness, n, &failed);
    if (failed) {
        ratiod_result_free(&saved);
        run->warning_count = 0;
        return false;
    }
    saved.max_violation = ratiod_max_violation(problem, saved.solution);
    saved.seconds = run->earlier.seconds;
    saved.nodes = run->earlier.nodes;
    *result = saved;
    run->duals = duals;
    run->reduced_costs = reduced_costs;
    run->argument_shares = shares;
    return run->resumed = true;
}

static double age_of(const agenda *a) {
    return a->q.result->seconds - a->q.run->earlier.seconds + monitor_seconds(&a->q.watch);
}

static void save(agenda *a) {
    inquiry *q = &a->q;
    if (!q->run->save || q->run->save_bytes < sizeof(uint64_t))
        return;
    double begun = age_of(a);
    word_list out = {.limit = q->run->save_bytes / sizeof(uint64_t) - 1};
    a->stamp = a->stamp ? a->stamp : archive_stamp(problem_fingerprint(q->problem));
    put_word(&out, a->stamp);
    save_result(a, &out);
    size_t section = begin_section(&out);
    ranking_save(a->alternatives, &out);
    end_section(&out, section);
    section = begin_section(&out);
    if (a->ranges)
        survey_save(a->ranges, &out);
    end_section(&out, section);
    if (q->unfinished.count <= out.limit - out.count)
        put_words(&out, q->unfinished.words, q->unfinished.count);
    if (!out.full)
        archive_give_out(q->run, &out);
    words_free(&out);
    a->saved = age_of(a);
    a->cost = a->saved - begun;
}

static void save_if_due(inquiry *q) {
    agenda *a = (agenda *)q;
    double age = age_of(a);
    if (!q->watch.stopped && age - a->saved >= archive_pause(age, a->cost))
        save(a);
}

static void restore_answers(agenda *a, word_reader in) {
    ranking_restore(a->alternatives, get_section(&in));
    word_reader ranges = get_section(&in);
    if (a->ranges)
        survey_restore(a->ranges, ranges);
    put_words(&a->q.unfinished, in.next, in.left);
    words_cut(&a->q.unfinished, a->q.unfinished.count); /* even if they did not fit */
}

/* ---- The course ---- */

static bool is_stop(ratiod_status status) {
    return status == RATIOD_TIME_LIMIT || status == RATIOD_NODE_LIMIT ||
           status == RATIOD_MEMORY_LIMIT || status == RATIOD_CANCELLED;
}

/* The ranges start again if the solution gives way to an alternative. */
static void extend_alternatives_first(agenda *a) {
    inquiry *q = &a->q;
    double best = q->watch.best.value;
    q->spared_seconds = isfinite(q->options.time_limit) ? q->options.time_limit / 2 : 0;
    q->spared_nodes = q->options.node_limit / 2;
    ranking_extend(a->alternatives);
    q->spared_seconds = 0;
    q->spared_nodes = 0;
    survey *anew = q->watch.best.value < best ? survey_create(q) : NULL;
    if (anew) {
        survey_free(a->ranges);
        a->ranges = anew;
    }
}

/* The alternatives go first, as their points may settle ends, but leave half for the ranges. */
static void answer(agenda *a) {
    inquiry *q = &a->q;
    save_if_due(q);
    if (a->ranges) {
        extend_alternatives_first(a);
        survey_narrow(a->ranges);
    }
    ranking_extend(a->alternatives);
    if (monitor_poll(&q->watch))
        save(a);
}

/* `saved` is null, or the rest of a checkpoint. */
static ratiod_error take_up(const ratiod_problem *problem, const ratiod_options *options,
                            ratiod_run *run, ratiod_result *result, const word_reader *saved) {
    agenda a = {.warning_count = run->warning_count};
    inquiry_start(&a.q, problem, options, run, result);
    a.q.save_if_due = save_if_due;
    if (a.q.watch.best.has_point) {
        a.alternatives = ranking_create(&a.q, result->status == RATIOD_OPTIMAL);
        a.ranges = run->quantity_count > 0 ? survey_create(&a.q) : NULL;
    }
    bool has_memory = a.alternatives && (a.ranges || run->quantity_count == 0);
    if (has_memory) {
        if (saved)
            restore_answers(&a, *saved);
        /* A main solve that was stopped keeps its own checkpoint. */
        if (is_stop(result->status))
            monitor_stop(&a.q.watch, result->status);
        else
            answer(&a);
        ranking_conclude(a.alternatives);
        if (a.ranges)
            survey_conclude(a.ranges);
        monitor_report_last(&a.q.watch);
        ratiod_progress last = monitor_progress(&a.q.watch);
        result->seconds = last.seconds;
        result->nodes = last.nodes;
    }
    survey_free(a.ranges);
    inquiry_free(&a.q);
    return has_memory ? RATIOD_OK : RATIOD_ERROR_MEMORY;
}

ratiod_error solve_with_questions(const ratiod_problem *problem, const ratiod_options *options,
                                  ratiod_run *run, ratiod_result *result) {
    word_reader in;
    uint64_t *given = run->checkpoint
                          ? archive_unseal(run, archive_stamp(problem_fingerprint(problem)), &in)
                          : NULL;
    bool is_solved = given && restore_result(&in, problem, options, run, result);
    ratiod_error error = is_solved ? RATIOD_OK : solve_course(problem, options, false, run, result);
    if (error == RATIOD_OK && result->solution &&
        (run->solutions_wanted > 1 || run->quantity_count > 0))
        error = take_up(problem, options, run, result, is_solved ? &in : NULL);
    free(given);
    return error;
}
