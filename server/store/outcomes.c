#include "store/outcomes.h"

#include <math.h>
#include <string.h>

#include "ratiod.h"
#include "store/transactions.h"
#include "support/clock.h"
#include "support/json_fields.h"
#include "support/json_text.h"

/* Of the result ?1: the members whose size does not grow with the problem, and its last point. */
#define MEMBER(name) ", '" name "', ?1 -> '" name "'"
#define NUMBERS MEMBER("objective") MEMBER("bound") MEMBER("gap")
#define SUMMARY                                                                                    \
    "json_object('status', ?1 -> 'status'" NUMBERS MEMBER("relative_gap") MEMBER("max_violation")  \
        MEMBER("nodes") MEMBER("seconds") MEMBER("method") MEMBER("message") ")"
#define ONLY_POINT "json_object('seq', 1" MEMBER("seconds") MEMBER("nodes") NUMBERS ")"

static bool end_job(job_store *store, int64_t number, const char *state, const char *result,
                    const char *error) {
    static const char sql[] =
        "UPDATE jobs SET summary = iif(?1 IS NULL, NULL, " SUMMARY "), state = ?2,"
        " waiting_for = NULL, finished_at = ?3, error = ?4"
        " WHERE number = ?5 AND finished_at IS NULL";
    timestamp now = timestamp_now();
    return db_change(
        store->writer, sql,
        VALUES(TEXT(result), TEXT(state), TEXT(now.text), TEXT(error), INTEGER(number)));
}

static buffer text_of(db *writer, const json_t *value) {
    buffer text = {0};
    json_text_value(&text, value);
    if (text.failed)
        db_fail_for_memory(writer);
    return text;
}

static void store_result(db *writer, int64_t number, const char *result) {
    db_query(writer, "INSERT OR REPLACE INTO results (job, result) VALUES (?, ?)",
             VALUES(INTEGER(number), TEXT(result)));
}

void outcome_save(job_store *store, int64_t number, const json_t *result) {
    buffer text = text_of(store->writer, result);
    store_result(store->writer, number, text.data);
    buffer_free(&text);
}

bool outcome_is_verdict(const char *status) {
    static const ratiod_status verdicts[] = {RATIOD_OPTIMAL, RATIOD_INFEASIBLE,
                                             RATIOD_DENOMINATOR_ZERO, RATIOD_UNBOUNDED_REGION};
    for (size_t i = 0; status && i < sizeof verdicts / sizeof *verdicts; i++)
        if (strcmp(status, ratiod_status_name(verdicts[i])) == 0)
            return true;
    return false;
}

bool outcome_is_final(const json_t *result) {
    const json_t *warnings = json_object_get(result, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        if (field_is(json_array_get(warnings, i), "code", "cut_short"))
            return false;
    return outcome_is_verdict(json_string_value(json_object_get(result, "status")));
}

void outcome_finish(job_store *store, int64_t number, const json_t *result) {
    const char *status = json_string_value(json_object_get(result, "status"));
    const char *state = status && strcmp(status, "cancelled") == 0 ? "cancelled" : "done";
    buffer text = text_of(store->writer, result);
    if (end_job(store, number, state, text.data, NULL)) {
        store_result(store->writer, number, text.data);
        if (outcome_is_final(result))
            db_query(store->writer, "DELETE FROM checkpoints WHERE job = ?",
                     VALUES(INTEGER(number)));
        write_announce(store, JOB_ENDED, number, status);
    }
    buffer_free(&text);
}

void outcome_finish_unclaimed(job_store *store, int64_t number, const char *result,
                              const char *status, const char *started_at) {
    static const char sql[] =
        "UPDATE jobs SET summary = " SUMMARY ", latest_point = " ONLY_POINT ", state = 'done',"
        " waiting_for = NULL, attempts = 1, started_at = ?2, finished_at = ?3, release = ?5"
        " WHERE number = ?4 AND waiting_for = 'worker' AND attempts = 0";
    db *writer = store->writer;
    timestamp now = timestamp_now();
    if (!db_change(writer, sql,
                   VALUES(TEXT(result), TEXT(started_at), TEXT(now.text), INTEGER(number),
                          TEXT(ratiod_version()))))
        return;
    store_result(writer, number, result);
    db_query(writer,
             "INSERT INTO progress SELECT number, 1, latest_point ->> 'seconds', latest_point"
             " FROM jobs WHERE number = ?",
             VALUES(INTEGER(number)));
    write_announce(store, JOB_ENDED, number, status);
}

void outcome_fail(job_store *store, int64_t number, const char *reason) {
    if (end_job(store, number, "failed", NULL, reason))
        write_announce(store, JOB_ENDED, number, reason);
}

static json_t *parse_column(db *connection, int column) {
    const char *text = db_text(connection, column);
    json_t *value = text ? json_loads(text, 0, NULL) : NULL;
    if (text && !value)
        db_fail_for_memory(connection);
    return value;
}

static json_t *relative_gap_of(const json_t *result) {
    const json_t *gap = json_object_get(result, "gap");
    double size = fabs(json_number_value(json_object_get(result, "objective")));
    double share = json_is_number(gap) && size > 0 ? json_number_value(gap) / size : NAN;
    return isfinite(share) ? json_real(share) : json_null();
}

static json_t *cancelled_result(const char *method, json_t *best, const json_t *point) {
    static const char *const from_point[] = {"bound", "gap", "nodes", "seconds"};
    json_t *result = json_pack("{snsnsnsnsnsnsnsisfss?sns[]}", "status", "objective", "bound",
                               "gap", "relative_gap", "solution", "max_violation", "nodes", 0,
                               "seconds", 0.0, "method", method, "message", "warnings");
    json_object_update(result, best);
    for (size_t i = 0; i < sizeof from_point / sizeof *from_point; i++)
        json_object_set(result, from_point[i], json_object_get(point, from_point[i]));
    json_object_set_new(result, "relative_gap", relative_gap_of(result));
    json_object_set_new(result, "status", json_string("cancelled"));
    return result;
}

json_t *outcome_so_far(db *connection, int64_t number, const char *explanation) {
    if (!db_query(connection,
                  "SELECT options ->> 'method', (SELECT result FROM results WHERE job = number),"
                  " latest_point FROM jobs WHERE number = ?",
                  VALUES(INTEGER(number))))
        return NULL;
    json_t *best = parse_column(connection, 1), *point = parse_column(connection, 2);
    json_t *result = cancelled_result(db_text(connection, 0), best, point);
    if (json_object_set_new(result, "message", json_string(explanation)) != 0)
        db_fail_for_memory(connection);
    json_decref(best);
    json_decref(point);
    return result;
}

void outcome_cancel(job_store *store, int64_t number) {
    bool has_run =
        db_number(store->writer, "SELECT latest_point IS NOT NULL FROM jobs WHERE number = ?",
                  VALUES(INTEGER(number)));
    json_t *result = outcome_so_far(store->writer, number,
                                    has_run ? "Cancelled. The best point and bound so far are kept."
                                            : "Cancelled before it started.");
    if (result)
        outcome_finish(store, number, result);
    json_decref(result);
}
