#include "store/outcomes.h"

#include <string.h>

#include "store/transactions.h"
#include "support/clock.h"
#include "support/json_text.h"

static bool end_job(job_store *store, int64_t number, const char *state, const char *summary,
                    const char *error) {
    timestamp now = timestamp_now();
    return db_change(
        store->writer,
        "UPDATE jobs SET state = ?, waiting_for = NULL, finished_at = ?, summary = ?,"
        " error = ? WHERE number = ? AND finished_at IS NULL",
        VALUES(TEXT(state), TEXT(now.text), TEXT(summary), TEXT(error), INTEGER(number)));
}

static buffer text_of(db *writer, const json_t *value) {
    buffer text = {0};
    json_text_value(&text, value);
    if (text.failed)
        db_fail_for_memory(writer);
    return text;
}

void outcome_save(job_store *store, int64_t number, const json_t *result) {
    buffer text = text_of(store->writer, result);
    db_query(store->writer,
             "INSERT OR REPLACE INTO results (job, result)"
             " SELECT number, ? FROM jobs WHERE number = ? AND finished_at IS NULL",
             VALUES(TEXT(text.data), INTEGER(number)));
    buffer_free(&text);
}

/* The members whose size does not grow with the problem. */
static json_t *summary_of(const json_t *result) {
    static const char *const kept[] = {"status", "objective", "bound",  "gap",    "max_violation",
                                       "nodes",  "seconds",   "method", "message"};
    json_t *summary = json_object();
    for (size_t i = 0; i < sizeof kept / sizeof *kept; i++)
        json_object_set(summary, kept[i], json_object_get(result, kept[i]));
    return summary;
}

void outcome_finish(job_store *store, int64_t number, const json_t *result) {
    const char *status = json_string_value(json_object_get(result, "status"));
    const char *state = status && strcmp(status, "cancelled") == 0 ? "cancelled" : "done";
    json_t *summary = summary_of(result);
    buffer text = text_of(store->writer, summary);
    outcome_save(store, number, result);
    if (end_job(store, number, state, text.data, NULL))
        write_announce(store, JOB_ENDED, number, status);
    buffer_free(&text);
    json_decref(summary);
}

void outcome_fail(job_store *store, int64_t number, const char *reason) {
    if (end_job(store, number, "failed", NULL, reason))
        write_announce(store, JOB_ENDED, number, reason);
}

static json_t *parse_column(db *writer, int column) {
    const char *text = db_text(writer, column);
    return text ? json_loads(text, 0, NULL) : NULL;
}

static json_t *cancelled_result(const char *method, json_t *checkpoint, const json_t *point) {
    static const char *const from_point[] = {"bound", "gap", "nodes", "seconds"};
    json_t *result =
        json_pack("{snsnsnsnsnsnsisfss?}", "status", "objective", "bound", "gap", "solution",
                  "max_violation", "nodes", 0, "seconds", 0.0, "method", method);
    json_object_update(result, checkpoint);
    for (size_t i = 0; i < sizeof from_point / sizeof *from_point; i++)
        json_object_set(result, from_point[i], json_object_get(point, from_point[i]));
    json_object_set_new(result, "status", json_string("cancelled"));
    json_object_set_new(result, "message",
                        json_string(point ? "Cancelled. The best point and bound so far are kept."
                                          : "Cancelled before it started."));
    return result;
}

void outcome_cancel(job_store *store, int64_t number) {
    db *writer = store->writer;
    if (!db_query(writer,
                  "SELECT options ->> 'method', (SELECT result FROM results WHERE job = number),"
                  " latest_point FROM jobs WHERE number = ?",
                  VALUES(INTEGER(number))))
        return;
    json_t *checkpoint = parse_column(writer, 1), *point = parse_column(writer, 2);
    json_t *result = cancelled_result(db_text(writer, 0), checkpoint, point);
    outcome_finish(store, number, result);
    json_decref(result);
    json_decref(checkpoint);
    json_decref(point);
}
