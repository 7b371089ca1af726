#include "store/views.h"

#include <inttypes.h>
#include <stdio.h>

#include "store/transactions.h"
#include "support/json_text.h"

/* The members of a job, in the order of the columns below. */
static const struct {
    const char *key;
    bool is_json;
} members[] = {{"name", false},        {"state", false},
               {"waiting_for", false}, {"owner", false},
               {"priority", true},     {"options", true},
               {"attempts", true},     {"cancel_requested", true},
               {"created_at", false},  {"started_at", false},
               {"finished_at", false}, {"progress", true},
               {"error", false},       {"result", true}};
enum { MEMBER_COUNT = sizeof members / sizeof *members };
enum { ID_COLUMN, NUMBER_COLUMN, ENDED_COLUMN, FIRST_MEMBER_COLUMN };

#define SELECT_JOBS(result)                                                                        \
    "SELECT id, number, finished_at IS NOT NULL, name, state, waiting_for, nullif(owner, ''),"     \
    " priority, options, attempts, iif(cancel_requested, 'true', 'false'), created_at,"            \
    " started_at, finished_at, latest_point, error, " result " FROM jobs "
#define WHOLE_RESULT "iif(summary IS NULL, NULL, (SELECT result FROM results WHERE job = number))"
#define SELECT_PAGE(condition)                                                                     \
    SELECT_JOBS("summary") "WHERE " condition " number < ?3 ORDER BY number DESC LIMIT ?4"

static void add_job(db *reader, buffer *out) {
    buffer_text(out, "{\"id\":");
    json_text_string(out, db_text(reader, ID_COLUMN));
    for (int i = 0; i < MEMBER_COUNT; i++) {
        const char *value = db_text(reader, FIRST_MEMBER_COLUMN + i);
        (members[i].is_json ? json_text_raw_member : json_text_member)(out, members[i].key, value);
    }
    buffer_text(out, "}");
}

store_status view_job(job_store *store, const identity *who, const char *id, buffer *out,
                      bool *ended) {
    db *reader = read_begin(store);
    if (!db_query(reader, SELECT_JOBS(WHOLE_RESULT) "WHERE id = ? AND (? OR owner = ?)",
                  VALUES(TEXT(id), INTEGER(who->admin), TEXT(who->owner))))
        return read_end(store, reader, STORE_NOT_FOUND);
    *ended = db_integer(reader, ENDED_COLUMN) != 0;
    add_job(reader, out);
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
static const char *page_query(bool every_owner, bool every_state) {
    if (every_owner)
        return every_state ? SELECT_PAGE("") : SELECT_PAGE("state = ?2 AND");
    return every_state ? SELECT_PAGE("owner = ?1 AND")
                       : SELECT_PAGE("owner = ?1 AND state = ?2 AND");
}

store_status view_list(job_store *store, const identity *who, list_filter filter, buffer *out) {
    db *reader = read_begin(store);
    int64_t last = 0;
    buffer_text(out, "{\"jobs\":[");
    bool row = db_query(reader, page_query(who->admin, !filter.state),
                        VALUES(TEXT(who->owner), TEXT(filter.state), INTEGER(filter.before),
                               INTEGER(filter.limit + 1)));
    for (int64_t count = 0; row && count < filter.limit; count++, row = db_next(reader)) {
        buffer_text(out, count ? "," : "");
        add_job(reader, out);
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

store_status view_problem_size(job_store *store, int64_t number, size_t *size,
                               char format[FORMAT_NAME_SIZE]) {
    db *reader = read_begin(store);
    if (!db_query(reader, "SELECT length(body), format FROM problems WHERE job = ?",
                  VALUES(INTEGER(number))))
        return read_end(store, reader, STORE_NOT_FOUND);
    *size = (size_t)db_integer(reader, 0);
    snprintf(format, FORMAT_NAME_SIZE, "%s", db_text(reader, 1));
    return read_end(store, reader, STORE_OK);
}

store_status view_problem(job_store *store, int64_t number, buffer *out) {
    db *reader = read_begin(store);
    if (!db_query(reader, "SELECT body FROM problems WHERE job = ?", VALUES(INTEGER(number))))
        return read_end(store, reader, STORE_NOT_FOUND);
    size_t size;
    const void *body = db_blob(reader, 0, &size);
    buffer_add(out, body, size);
    if (out->failed)
        db_fail_for_memory(reader);
    return read_end(store, reader, STORE_OK);
}

store_status view_counts(job_store *store, count_visitor visit, void *context) {
    db *reader = read_begin(store);
    for (bool row = db_query(reader, "SELECT state, count FROM job_counts", NULL); row;
         row = db_next(reader))
        visit(db_text(reader, 0), db_integer(reader, 1), context);
    return read_end(store, reader, STORE_OK);
}
