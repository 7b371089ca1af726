/* A record is: point section, value, tolerance, end, and then the bound or, if the search is
 * under way, the level and the trees. The point is judged afresh, and each bound in a record holds
 * by itself. */
#include "search/resume.h"

#include "model/problem.h"
#include "search/checkpoint/fingerprint.h"
#include "search/judge.h"
#include "support/numeric.h"

#include <stdlib.h>

static word_list *begin_record(resume_record *mark, search_end end) {
    word_list *out = mark->store ? archive_begin(mark->store, mark->key) : NULL;
    if (!out)
        return NULL;
    incumbent *best = mark->best;
    pthread_mutex_lock(&best->lock);
    double value = best->value;
    size_t section = begin_section(out);
    put_words(out, best->point, best->has_point ? (size_t)best->goal->m->n : 0);
    end_section(out, section);
    pthread_mutex_unlock(&best->lock);
    put_number(out, value);
    put_number(out, isfinite(value) ? goal_tolerance(best->goal, value) : 0);
    put_word(out, end);
    return out;
}

static void keep_outcome(resume_record *mark, const search_outcome *outcome, bool is_news) {
    word_list *out = begin_record(mark, outcome->end);
    if (!out)
        return;
    put_number(out, outcome->bound);
    archive_keep(mark->store, is_news);
}

static void try_saved_point(word_reader point, heuristics *finder) {
    size_t n = (size_t)finder->best->goal->m->n;
    if (point.left != n || n == 0)
        return;
    get_words(&point, finder->point, n);
    heuristics_judge(finder, finder->point);
}

static void try_earlier_point(const double *earlier, heuristics *finder) {
    const search_goal *goal = finder->best->goal;
    if (!earlier)
        return;
    judge_stated_point(goal->watch, earlier);
    double *carried = calloc((size_t)goal->m->width + 1, sizeof *carried);
    if (carried && problem_carry_point(goal->m->problem, earlier, carried)) {
        point_to_model(goal->m, carried, finder->point);
        heuristics_judge(finder, finder->point);
    }
    free(carried);
}

static bool read_record(resume_record *mark, word_reader in, heuristics *finder,
                        search_outcome *outcome) {
    const search_goal *goal = mark->best->goal;
    try_saved_point(get_section(&in), finder);
    double value = get_number(&in), tolerance = get_number(&in);
    uint64_t end = get_word(&in);
    double number = get_number(&in);
    /* What was discarded within a wider gap, or for a better value, would keep this gap open. */
    if (in.failed || mark->best->value > value ||
        (isfinite(value) && goal_tolerance(goal, value) < tolerance))
        return false;
    if (end != SEARCH_CLOSED && end != SEARCH_STALLED && end != SEARCH_GAVE_UP) {
        mark->level = number;
        mark->trees = in;
        return false;
    }
    *outcome =
        (search_outcome){(search_end)end, mark->best->value, lesser(number, mark->best->value)};
    archive_note_resumed(mark->store);
    keep_outcome(mark, outcome, false);
    return true;
}

bool resume_record_open(resume_record *mark, heuristics *finder, search_outcome *outcome) {
    const search_goal *goal = finder->best->goal;
    *mark = (resume_record){.best = finder->best, .level = NAN};
    if (!goal->archive || !archive_is_in_use(goal->archive))
        return false;
    mark->store = goal->archive;
    mark->key =
        archive_next_key(mark->store, digest_word(model_fingerprint(goal->m), goal->method));
    word_reader record;
    if (archive_find(mark->store, mark->key, &record) && read_record(mark, record, finder, outcome))
        return true;
    try_earlier_point(archive_earlier_point(mark->store), finder);
    return false;
}

void resume_record_close(resume_record *mark, const search_outcome *outcome) {
    if (outcome->end != SEARCH_STOPPED && outcome->end != SEARCH_LOST_DEBUG_POINT)
        keep_outcome(mark, outcome, true);
}

word_list *resume_record_begin(resume_record *mark) {
    word_list *out = begin_record(mark, SEARCH_STOPPED);
    if (out)
        put_number(out, mark->level);
    return out;
}
