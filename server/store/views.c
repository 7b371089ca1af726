#include "store/views.h"

#include <inttypes.h>
#include <stdio.h>

#include "store/outcomes.h"
#include "store/problems.h"
#include "store/transactions.h"
#include "store/turns.h"
#include "support/clock.h"
#include "support/json_text.h"

/* The members of a job, in the order of the columns below. */
static const struct {
    const char *key;
    bool is_json;
} members[] = {{"name", false},
               {"state", false},
               {"waiting_for", false},
               {"owner", false},
               {"priority", true},
               {"options", true},
               {"batch", false},
               {"continues", false},
               {"shared", true},
               {"attempts", true},
               {"cancel_requested", true},
               {"created_at", false},
               {"started_at", false},
               {"finished_at", false},
               {"progress", true},
               {"error", false},
               {"result", true}};
enum { MEMBER_COUNT = sizeof members / sizeof *members };
enum { ID_COLUMN, NUMBER_COLUMN, ENDED_COLUMN, IN_LINE_COLUMN, QUEUED_COLUMN, FIRST_MEMBER_COLUMN };

#define SELECT_JOBS(result)                                                                        \
    "SELECT id, number, finished_at IS NOT NULL, waiting_for = 'worker', state = 'queued',"        \
    " name, state,"                                                                                \
    " waiting_for, nullif(owner, ''), priority, options,"                                          \
    " iif(batch, (SELECT id FROM batches WHERE number = jobs.batch), NULL), continues,"            \
    " iif(shared, 'true', 'false'), attempts, iif(cancel_requested, 'true', 'false'), created_at," \
    " started_at, finished_at, latest_point, error, " result " FROM jobs "
#define WHOLE_RESULT "iif(summary IS NULL, NULL, (SELECT result FROM results WHERE job = number))"
#define SELECT_PAGE(condition)                                                                     \
    SELECT_JOBS("summary")                                                                         \
    "WHERE " condition " number < ?6 AND " FILTER_REST " ORDER BY number DESC LIMIT ?7"

static void add_waiting_reason(job_store *store, bool is_queued, buffer *out) {
    pthread_mutex_lock(&store->read_lock);
    bool holds = is_queued && clock_seconds() < store->waiting_reason_until;
    json_text_member(out, "waiting_reason", holds ? store->waiting_reason.text : NULL);
    pthread_mutex_unlock(&store->read_lock);
}

static void add_job(job_store *store, db *reader, line_memory *line, buffer *out) {
    buffer_text(out, "{\"id\":");
    json_text_string(out, db_text(reader, ID_COLUMN));
    for (int i = 0; i < MEMBER_COUNT; i++) {
        const char *value = db_text(reader, FIRST_MEMBER_COLUMN + i);
        (members[i].is_json ? json_text_raw_member : json_text_member)(out, members[i].key, value);
    }
    add_waiting_reason(store, db_integer(reader, QUEUED_COLUMN) != 0, out);
    if (db_integer(reader, IN_LINE_COLUMN))
        buffer_format(out, ",\"queue_position\":%" PRId64 "}",
                      turns_position(reader, db_integer(reader, NUMBER_COLUMN), line));
    else
        buffer_text(out, ",\"queue_position\":null}");
}

store_status view_job(job_store *store, const identity *who, const char *id, buffer *out,
                      bool *ended) {
    db *reader = read_begin(store);
    if (!db_query(reader, SELECT_JOBS(WHOLE_RESULT) "WHERE id = ? AND (? OR owner = ?)",
                  VALUES(TEXT(id), INTEGER(who->admin), TEXT(who->owner))))
        return read_end(store, reader, STORE_NOT_FOUND);
    *ended = db_integer(reader, ENDED_COLUMN) != 0;
    add_job(store, reader, &(line_memory){0}, out);
    return read_end(store, reader, STORE_OK);
}

store_status view_has_ended(job_store *store, int64_t number, bool *ended) {
    db *reader = read_begin(store);
    bool found = db_query(reader, "SELECT finished_at IS NOT NULL FROM jobs WHERE number = ?",
                          VALUES(INTEGER(number)));
    *ended = found && db_integer(reader, 0);
    return read_end(store, reader, found ? STORE_OK : STORE_NOT_FOUND);
}

/* One statement for each index, so that a page costs the same however many jobs there are. */
static const char *page_query(const job_filter *filter) {
    if (filter->batch)
        return SELECT_PAGE(FILTER_BATCH " AND");
    if (!filter->owner)
        return filter->state ? SELECT_PAGE("state = ?2 AND") : SELECT_PAGE("");
    return filter->state ? SELECT_PAGE("owner = ?1 AND state = ?2 AND")
                         : SELECT_PAGE("owner = ?1 AND");
}

store_status view_list(job_store *store, const job_filter *filter, int64_t cursor, int64_t limit,
                       buffer *out) {
    db *reader = read_begin(store);
    int64_t last = 0;
    line_memory line = {0};
    buffer_text(out, "{\"jobs\":[");
    bool row = db_query(reader, page_query(filter),
                        VALUES(FILTER_VALUES(filter), INTEGER(cursor), INTEGER(limit + 1)));
    for (int64_t count = 0; row && count < limit; count++, row = db_next(reader)) {
        buffer_text(out, count ? "," : "");
        add_job(store, reader, &line, out);
        last = db_integer(reader, NUMBER_COLUMN);
    }
    if (row)
        buffer_format(out, "],\"next\":\"%" PRId64 "\"}", last);
    else
        buffer_text(out, "],\"next\":null}");
    return read_end(store, reader, STORE_OK);
}

store_status view_points(job_store *store, int64_t number, int64_t after, point_visitor visit,
                         void *context) {
    db *reader = read_begin(store);
    for (bool row = db_query(
             reader, "SELECT seq, point FROM progress WHERE job = ? AND seq > ? ORDER BY seq",
             VALUES(INTEGER(number), INTEGER(after)));
         row; row = db_next(reader))
        visit(db_integer(reader, 0), db_text(reader, 1), context);
    return read_end(store, reader, STORE_OK);
}

store_status view_result(job_store *store, int64_t number, buffer *out) {
    db *reader = read_begin(store);
    if (!db_query(reader, "SELECT " WHOLE_RESULT ", state FROM jobs WHERE number = ?",
                  VALUES(INTEGER(number))))
        return read_end(store, reader, STORE_NOT_FOUND);
    const char *result = db_text(reader, 0);
    buffer_text(out, result ? result : db_text(reader, 1));
    return read_end(store, reader, result ? STORE_OK : STORE_CONFLICT);
}

store_status view_best(job_store *store, int64_t number, buffer *out) {
    db *reader = read_begin(store);
    db_query(reader, "BEGIN", NULL);
    if (!db_query(reader,
                  "SELECT " WHOLE_RESULT ", started_at IS NOT NULL, state = 'failed'"
                  " FROM jobs WHERE number = ?",
                  VALUES(INTEGER(number))))
        return read_end(store, reader, STORE_NOT_FOUND);
    if (db_text(reader, 0)) {
        buffer_text(out, db_text(reader, 0));
        return read_end(store, reader, STORE_OK);
    }
    if (!db_integer(reader, 1))
        return read_end(store, reader, STORE_CONFLICT);
    json_t *result =
        outcome_so_far(reader, number,
                       db_integer(reader, 2)
                           ? "The job failed. These are the best point and bound that it reached."
                           : "The job has not ended. These are the best point and bound so far.");
    json_text_value(out, result);
    json_decref(result);
    return read_end(store, reader, STORE_OK);
}

store_status view_last_seq(job_store *store, int64_t number, int64_t *seq) {
    db *reader = read_begin(store);
    *seq =
        db_number(reader, "SELECT max(seq) FROM progress WHERE job = ?", VALUES(INTEGER(number)));
    return read_end(store, reader, STORE_OK);
}

store_status view_problem_size(job_store *store, int64_t number, size_t *size,
                               char format[FORMAT_NAME_SIZE]) {
    db *reader = read_begin(store);
    if (!db_query(reader, "SELECT " PROBLEM_SIZE ", format FROM problems WHERE job = ?",
                  VALUES(INTEGER(number))))
        return read_end(store, reader, STORE_NOT_FOUND);
    *size = (size_t)db_integer(reader, 0);
    snprintf(format, FORMAT_NAME_SIZE, "%s", db_text(reader, 1));
    return read_end(store, reader, STORE_OK);
}

store_status view_problem(job_store *store, int64_t number, buffer *out) {
    db *reader = read_begin(store);
    bool found = problem_append(reader, number, false, out);
    return read_end(store, reader, found ? STORE_OK : STORE_NOT_FOUND);
}

store_status view_counts(job_store *store, count_visitor visit, void *context) {
    db *reader = read_begin(store);
    for (bool row = db_query(reader, "SELECT state, count FROM job_counts", NULL); row;
         row = db_next(reader))
        visit(db_text(reader, 0), db_integer(reader, 1), context);
    return read_end(store, reader, STORE_OK);
}
