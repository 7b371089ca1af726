#include "store/streaks.h"

#include <string.h>

#include "store/outcomes.h"
#include "store/problems.h"
#include "store/transactions.h"
#include "support/json_text.h"

enum { MOST_BYTES = 1 << 20 };

/* A batch's jobs are numbered without gaps, so a range stands for those of one streak. */
typedef struct {
    int64_t first, last;
} loan;

static loan *loan_of(const job_store *store, int64_t job) {
    loan *loans = (loan *)store->loans.data;
    for (size_t i = 0; i < store->loans.size / sizeof *loans; i++)
        if (loans[i].first <= job && job <= loans[i].last)
            return &loans[i];
    return NULL;
}

#define IN_LINE_WITH_FIRST                                                                         \
    " FROM jobs INDEXED BY jobs_in_line WHERE waiting_for = 'worker'"                              \
    " AND owner = (SELECT owner FROM jobs WHERE number = ?1)"                                      \
    " AND priority = (SELECT priority FROM jobs WHERE number = ?1)"

static int64_t first_after(db *writer, int64_t job, int64_t after) {
    return db_number(writer,
                     "SELECT iif(threads = 1, number, 0)" IN_LINE_WITH_FIRST
                     " AND number > ?2 ORDER BY number LIMIT 1",
                     VALUES(INTEGER(job), INTEGER(after)));
}

int64_t streak_first_unborrowed(job_store *store, int64_t job) {
    for (const loan *taken; job && (taken = loan_of(store, job));)
        job = first_after(store->writer, job, taken->last);
    return job;
}

/* Whether the job is in a batch, and its line would get its place again by turns_next. */
static bool has_next_turn(job_store *store, const turn_rules *rules, int64_t job) {
    return db_number(
        store->writer,
        "SELECT batch IS NOT NULL AND NOT EXISTS (SELECT 1"
        " FROM lanes, owners AS other, owners AS own"
        " WHERE other.name = lanes.owner AND own.name = self.owner"
        " AND other.claimed - (other.name = own.name) < coalesce(other.max_running, ?2)"
        " AND (lanes.priority > self.priority"
        " OR (lanes.priority = self.priority AND other.claimed < own.claimed)))"
        " AND NOT EXISTS (SELECT 1 FROM jobs WHERE number = ?3 AND state = 'queued')"
        " FROM jobs AS self WHERE number = ?1",
        VALUES(INTEGER(job), INTEGER(rules->max_running), INTEGER(store->waiting_job)));
}

static void add_case(db *writer, streak *self) {
    borrowed_case *each = &self->cases[self->count++];
    buffer *texts = &self->texts;
    each->number = db_integer(writer, 0);
    each->terms = texts->size;
    buffer_text(texts, "\"options\":");
    buffer_text(texts, db_text(writer, 2));
    json_text_member(texts, "start", db_text(writer, 3));
    buffer_add(texts, "", 1);
    each->body = texts->size;
    const void *body = db_blob(writer, 4, &each->body_size);
    buffer_add(texts, body, each->body_size);
}

static void load_cases(job_store *store, int64_t running_job, int64_t first, streak *self) {
    db *writer = store->writer;
    for (bool row = db_query(
             writer,
             "SELECT number, batch = (SELECT batch FROM jobs WHERE number = ?1)"
             " AND threads = 1 AND attempts = 0, options,"
             " (SELECT start FROM problems WHERE job = number),"
             " (SELECT iif(length(body) <= ?3, body, NULL) FROM problems WHERE job = number),"
             " (SELECT length(body) <= ?3 FROM problems WHERE job = number)" IN_LINE_WITH_FIRST
             " AND number >= ?2 ORDER BY number",
             VALUES(INTEGER(running_job), INTEGER(first), INTEGER(MOST_BYTES)));
         row && db_integer(writer, 1) && db_integer(writer, 5) &&
         !loan_of(store, db_integer(writer, 0)) && self->count < LONGEST_STREAK &&
         self->texts.size < MOST_BYTES;
         row = db_next(writer))
        add_case(writer, self);
}

static void load_shared_part(db *writer, int64_t job, buffer *out) {
    if (!db_query(writer, "SELECT (SELECT body" FROM_SHARED_PART ") FROM problems WHERE job = ?",
                  VALUES(INTEGER(job))))
        return;
    size_t size;
    const void *bytes = db_blob(writer, 0, &size);
    buffer_add(out, bytes, size);
}

void streak_borrow(job_store *store, const turn_rules *rules, int64_t running_job, streak *self) {
    db *writer = write_begin(store, WRITE_DURABLE);
    int64_t first = has_next_turn(store, rules, running_job)
                        ? streak_first_unborrowed(store, first_after(writer, running_job, 0))
                        : 0;
    if (first)
        load_cases(store, running_job, first, self);
    if (self->count)
        load_shared_part(writer, running_job, &self->shared);
    if (db_error(writer) || self->texts.failed || self->shared.failed)
        self->count = 0;
    if (self->count)
        buffer_add(&store->loans, &(loan){first, self->cases[self->count - 1].number},
                   sizeof(loan));
    /* It has changed nothing, so there is nothing to commit. */
    write_end(store, STORE_NOT_FOUND);
}

static void end_loan(job_store *store, int64_t first) {
    loan *ended = loan_of(store, first);
    if (!ended || ended->first != first)
        return;
    store->loans.size -= sizeof(loan);
    memmove(ended, store->loans.data + store->loans.size, sizeof(loan));
}

void streak_settle(job_store *store, const streak *self) {
    if (self->count)
        end_loan(store, self->cases[0].number);
    for (const borrowed_case *each = self->cases; each < self->cases + self->solved; each++)
        outcome_finish_unclaimed(store, each->number, self->texts.data + each->result, each->status,
                                 each->started.text);
}

void streak_free(streak *self) {
    buffer_free(&self->shared);
    buffer_free(&self->texts);
}
