/* A checkpoint is words in this machine's byte order:
 *
 *     stamp, start section, { key, record section }, checksum
 *
 * The stamp is a digest of the format, the release and the number of variables. */
#include "search/archive.h"

#include "model/problem.h"
#include "model/run.h"
#include "support/numeric.h"

#include <stdlib.h>
#include <string.h>

enum { FORMAT = 5 };

/* The pause between checkpoints is at least this many times as long as one takes. */
static const double pause_for_cost = 70;
/* Otherwise it is this share of the time so far, within these ends in seconds. */
static const double pause_for_age = 0.1, shortest_pause = 1, longest_pause = 60;
/* Assumed for what a tree has grown by since a checkpoint was last timed. */
static const double bytes_a_second = 1e8;

struct archive {
    monitor *watch;
    ratiod_run *run; /* or null */
    uint64_t *given;
    word_reader records; /* within `given` */
    double *start;
    uint64_t searches;

    word_list out;
    size_t kept, record; /* where the finished searches end, and where the present record begins */
    bool has_news;       /* a search has finished since the last checkpoint */
    double opened, begun, delivered, cost;
    size_t cost_bytes;
};

uint64_t archive_stamp(uint64_t subject) {
    const char *release = ratiod_version();
    return digest_word(digest_bytes(FORMAT, release, strlen(release)), subject);
}

static uint64_t stamp_of(const monitor *watch) {
    return archive_stamp((uint64_t)watch->problem->variable_count);
}

static uint64_t checksum(const uint64_t *words, size_t count) {
    return digest_bytes(0, words, count * sizeof *words);
}

uint64_t *archive_unseal(const ratiod_run *run, uint64_t stamp, word_reader *in) {
    size_t count = run->checkpoint_size / sizeof(uint64_t);
    if (!run->checkpoint || count < 3 || run->checkpoint_size % sizeof(uint64_t) != 0 ||
        memcmp(run->checkpoint, &stamp, sizeof stamp) != 0)
        return NULL;
    uint64_t *given = malloc(run->checkpoint_size);
    if (given)
        memcpy(given, run->checkpoint, run->checkpoint_size);
    if (!given || checksum(given, count - 1) != given[count - 1]) {
        free(given);
        return NULL;
    }
    *in = (word_reader){given + 1, count - 2, false};
    return given;
}

static bool read_checkpoint(archive *a, word_reader *start) {
    a->given = archive_unseal(a->run, stamp_of(a->watch), &a->records);
    if (a->given)
        *start = get_section(&a->records);
    return a->given != NULL;
}

static bool choose_start(archive *a) {
    size_t n = (size_t)a->watch->problem->variable_count;
    const void *source = archive_earlier_point(a);
    word_reader saved;
    if (a->run && read_checkpoint(a, &saved))
        source = saved.left == n ? saved.next : NULL;
    else if (!source)
        source = a->watch->options->start;
    if (!source)
        return true;
    a->start = malloc((n + 1) * sizeof(double));
    if (a->start)
        memcpy(a->start, source, n * sizeof(double));
    return a->start != NULL;
}

static bool is_saving(const archive *a) {
    return a->run && a->run->save;
}

archive *archive_open(monitor *watch) {
    archive *a = calloc(1, sizeof *a);
    if (!a)
        return NULL;
    a->watch = watch;
    a->run = watch->run;
    a->opened = a->delivered = monitor_seconds(watch);
    if (choose_start(a))
        return a;
    archive_free(a);
    return NULL;
}

bool archive_give_out(const ratiod_run *run, word_list *out) {
    out->limit++;
    put_word(out, checksum(out->words, out->count));
    out->limit--;
    if (!out->full)
        run->save(out->words, out->count * sizeof(uint64_t), run->save_context);
    return !out->full;
}

static void give_out(archive *a) {
    a->has_news &= !archive_give_out(a->run, &a->out);
}

void archive_free(archive *a) {
    if (!a)
        return;
    if (a->has_news && a->watch->stopped)
        give_out(a);
    words_free(&a->out);
    free(a->given);
    free(a->start);
    free(a);
}

const double *archive_start(const archive *a) {
    return a->start;
}

bool archive_is_in_use(const archive *a) {
    return is_saving(a) || a->records.left > 0 || archive_earlier_point(a);
}

const double *archive_earlier_point(const archive *a) {
    return a->run ? a->run->earlier.solution : NULL;
}

uint64_t archive_next_key(archive *a, uint64_t fingerprint) {
    return digest_word(fingerprint, a->searches++);
}

bool archive_find(const archive *a, uint64_t key, word_reader *record) {
    return find_section(a->records, key, record);
}

void archive_note_resumed(archive *a) {
    a->run->resumed = true;
}

double archive_pause(double age, double cost) {
    return greater(clamp(pause_for_age * age, shortest_pause, longest_pause),
                   pause_for_cost * cost);
}

bool archive_is_due(const archive *a, size_t bytes) {
    if (!is_saving(a))
        return false;
    double now = monitor_seconds(a->watch), cost = a->cost;
    double size = lesser((double)bytes, (double)a->run->save_bytes);
    cost += greater(size - (double)a->cost_bytes, 0) / bytes_a_second;
    return now - a->delivered >= archive_pause(now - a->opened, cost);
}

word_list *archive_begin(archive *a, uint64_t key) {
    if (!is_saving(a) || a->run->save_bytes < sizeof(uint64_t))
        return NULL;
    word_list *out = &a->out;
    a->begun = monitor_seconds(a->watch);
    if (a->kept == 0) {
        out->limit = a->run->save_bytes / sizeof(uint64_t) - 1;
        put_word(out, stamp_of(a->watch));
        size_t section = begin_section(out);
        put_words(out, a->start, a->start ? (size_t)a->watch->problem->variable_count : 0);
        end_section(out, section);
        a->kept = out->full ? 0 : out->count;
    }
    put_word(out, key);
    a->record = begin_section(out);
    return out;
}

void archive_keep(archive *a, bool is_news) {
    end_section(&a->out, a->record);
    if (!a->out.full) {
        a->kept = a->out.count;
        a->has_news |= is_news;
    }
    words_cut(&a->out, a->kept);
}

void archive_deliver(archive *a, size_t bytes) {
    end_section(&a->out, a->record);
    if (!a->out.full)
        give_out(a);
    words_cut(&a->out, a->kept);
    a->delivered = monitor_seconds(a->watch);
    a->cost = a->delivered - a->begun;
    a->cost_bytes = bytes;
}
