#include "store/queue.h"

#include "ratiod.h"
#include "store/outcomes.h"
#include "store/problems.h"
#include "store/space.h"
#include "store/transactions.h"
#include "support/clock.h"
#include "support/json_text.h"

/* The newest points are all kept. Older ones are kept if they are 5% apart in time, which leaves
 * under 50 for each factor of ten, and suits a chart with either kind of time axis. */
enum { RECENT_POINTS = 100 };
static const double point_spacing = 1.05, least_point_interval = 1e-5;

static bool mark_running(job_store *store, int64_t number) {
    timestamp now = timestamp_now();
    bool found =
        db_change(store->writer,
                  "UPDATE jobs SET state = 'running', waiting_for = NULL, attempts = attempts + 1,"
                  " started_at = coalesce(started_at, ?)"
                  " WHERE number = ? AND state = 'queued'",
                  VALUES(TEXT(now.text), INTEGER(number)));
    write_announce(store, JOB_STARTED, number, NULL);
    return found;
}

static void claim_next(job_store *store, const queue_rules *rules, claim *next) {
    db *writer = store->writer;
    turn found = turns_next(writer, &rules->turns, &store->waiting_job);
    *next = (claim){.another = found.another, .quota_binds = found.quota_binds};
    /* With nothing else to do, a borrowed job may as well be claimed. */
    int64_t unborrowed = streak_first_unborrowed(store, found.job);
    found.job = unborrowed ? unborrowed : found.job;
    const db_value *job = VALUES(INTEGER(found.job));
    if (!found.job || !db_query(writer, "SELECT number, id FROM jobs WHERE number = ?", job))
        return;
    next->key = job_key_in_row(writer);
    db_query(writer, "UPDATE jobs SET waiting_for = 'node' WHERE number = ?", job);
    db_query(writer,
             "UPDATE owners SET last_turn = (SELECT max(last_turn) + 1 FROM owners)"
             " WHERE name = (SELECT owner FROM jobs WHERE number = ?)",
             job);
    if (rules->turns.on_cluster)
        write_announce(store, JOB_LAUNCHING, found.job, NULL);
    else
        mark_running(store, found.job);
}

store_status queue_claim(job_store *store, const queue_rules *rules, claim *next) {
    write_begin(store, WRITE_QUICK);
    claim_next(store, rules, next);
    return write_end(store, STORE_OK);
}

store_status queue_start(job_store *store, int64_t number) {
    write_begin(store, WRITE_QUICK);
    return write_end(store, mark_running(store, number) ? STORE_OK : STORE_NOT_FOUND);
}

store_status queue_load_terms(job_store *store, int64_t number, json_t **terms) {
    db *reader = read_begin(store);
    *terms = NULL;
    static const char sql[] =
        "SELECT json_object('size', " PROBLEM_SIZE ", 'options', json(options),"
        " 'shared_size', " SHARED_SIZE ", 'release', release,"
        " 'checkpoint_size', (SELECT length(bytes) FROM checkpoints WHERE job = ?1),"
        " 'start', start, 'in_batch', batch IS NOT NULL, 'point', json(latest_point),"
        " 'best', json((SELECT result FROM results WHERE job = ?1)),"
        " 'inherited', json_object('seconds', inherited_seconds, 'nodes', inherited_nodes))"
        " FROM jobs, problems WHERE number = ?1 AND job = ?1 AND NOT cancel_requested";
    if (!db_query(reader, sql, VALUES(INTEGER(number))))
        return read_end(store, reader, STORE_NOT_FOUND);
    if (!(*terms = json_loads(db_text(reader, 0), 0, NULL)))
        db_fail_for_memory(reader);
    return read_end(store, reader, STORE_OK);
}

store_status queue_load_bytes(job_store *store, int64_t number, buffer *out) {
    db *reader = read_begin(store);
    bool found = problem_append(reader, number, true, out);
    return read_end(store, reader, found ? STORE_OK : STORE_NOT_FOUND);
}

static bool is_wanted(db *connection, int64_t number) {
    return db_number(connection, "SELECT NOT cancel_requested FROM jobs WHERE number = ?",
                     VALUES(INTEGER(number)));
}

bool queue_is_unwanted(job_store *store, int64_t number) {
    db *reader = read_begin(store);
    store_status outcome = is_wanted(reader, number) ? STORE_OK : STORE_NOT_FOUND;
    return read_end(store, reader, outcome) == STORE_NOT_FOUND;
}

static bool is_open(db *writer, int64_t number) {
    return db_number(writer, "SELECT finished_at IS NULL FROM jobs WHERE number = ?",
                     VALUES(INTEGER(number)));
}

static void add_point(db *writer, int64_t number, int64_t seq, json_t *values) {
    json_t *point = json_pack("{sI}", "seq", (json_int_t)seq);
    json_object_update_missing(point, values);
    buffer text = {0};
    json_text_value(&text, point);
    if (text.failed)
        db_fail_for_memory(writer);
    db_query(writer, "INSERT INTO progress (job, seq, seconds, point) VALUES (?, ?, ?, ?)",
             VALUES(INTEGER(number), INTEGER(seq),
                    REAL(json_number_value(json_object_get(point, "seconds"))), TEXT(text.data)));
    if (seq > RECENT_POINTS)
        db_query(writer,
                 "DELETE FROM progress WHERE job = ?1 AND seq = ?2 AND seconds < (SELECT"
                 " seconds * ?3 + ?4 FROM progress WHERE job = ?1 AND seq < ?2"
                 " ORDER BY seq DESC LIMIT 1)",
                 VALUES(INTEGER(number), INTEGER(seq - RECENT_POINTS), REAL(point_spacing),
                        REAL(least_point_interval)));
    buffer_free(&text);
    json_decref(point);
}

static void add_points(db *writer, int64_t number, const json_t *points) {
    int64_t seq =
        db_number(writer, "SELECT max(seq) FROM progress WHERE job = ?", VALUES(INTEGER(number)));
    for (size_t i = 0; i < json_array_size(points); i++)
        add_point(writer, number, ++seq, json_array_get(points, i));
    if (json_array_size(points) == 0)
        return;
    db_query(
        writer,
        "UPDATE jobs SET latest_point = (SELECT point FROM progress WHERE job = ?1 AND seq = ?2),"
        " release = ?3 WHERE number = ?1",
        VALUES(INTEGER(number), INTEGER(seq), TEXT(ratiod_version())));
}

store_status queue_progress(job_store *store, int64_t number, const json_t *points,
                            const json_t *best) {
    db *writer = write_begin(store, WRITE_QUICK);
    if (!is_open(writer, number))
        return write_end(store, STORE_NOT_FOUND);
    add_points(writer, number, points);
    if (best)
        outcome_save(store, number, best);
    write_announce(store, JOB_PROGRESSED, number, NULL);
    return write_end(store, STORE_OK);
}

store_status queue_checkpoint(job_store *store, int64_t number, const buffer *bytes,
                              size_t min_free_disk) {
    if (!space_is_free(store, min_free_disk + 2 * bytes->size))
        return STORE_DISK_FULL;
    db *writer = write_begin(store, WRITE_QUICK);
    if (!is_open(writer, number))
        return write_end(store, STORE_NOT_FOUND);
    db_query(writer, "INSERT OR REPLACE INTO checkpoints (job, bytes) VALUES (?, ?)",
             VALUES(INTEGER(number), BLOB(bytes->data, bytes->size)));
    return write_end(store, STORE_OK);
}

static void requeue(job_store *store, int64_t number, const char *reason) {
    db_query(store->writer,
             "UPDATE jobs SET state = 'queued', waiting_for = 'worker' WHERE number = ?",
             VALUES(INTEGER(number)));
    write_announce(store, JOB_REQUEUED, number, reason);
}

/* A launch that Slurm refused is an attempt too, though the job never ran. */
static void count_loss(job_store *store, int64_t number, const char *reason, size_t max_attempts) {
    size_t failures = (size_t)db_number(
        store->writer,
        "UPDATE jobs SET failures = failures + 1, attempts = attempts + (state = 'queued')"
        " WHERE number = ? RETURNING failures",
        VALUES(INTEGER(number)));
    if (failures < max_attempts) {
        requeue(store, number, reason);
        return;
    }
    message final;
    message_fail(&final, "Gave up after %zu attempt%s: %s", failures, failures == 1 ? "" : "s",
                 reason);
    outcome_fail(store, number, final.text);
}

static void settle(job_store *store, int64_t number, const attempt_report *report,
                   size_t max_attempts) {
    add_points(store->writer, number, report->points);
    if (report->end == ATTEMPT_INTERRUPTED && report->result)
        outcome_save(store, number, report->result);
    if (report->end == ATTEMPT_SOLVED)
        outcome_finish(store, number, report->result);
    else if (!is_wanted(store->writer, number))
        outcome_cancel(store, number);
    else if (report->end == ATTEMPT_REJECTED)
        outcome_fail(store, number, report->reason.text);
    else if (report->end == ATTEMPT_LOST)
        count_loss(store, number, report->reason.text, max_attempts);
    else
        requeue(store, number, report->reason.text);
}

store_status queue_conclude(job_store *store, int64_t number, const attempt_report *report,
                            const queue_rules *rules, claim *next) {
    db *writer = write_begin(store, WRITE_DURABLE);
    if (report->followers)
        streak_settle(store, report->followers);
    if (!is_open(writer, number))
        return write_end(store, STORE_NOT_FOUND);
    settle(store, number, report, rules->max_attempts);
    if (next)
        claim_next(store, rules, next);
    return write_end(store, STORE_OK);
}

void queue_explain_wait(job_store *store, const char *reason, double until) {
    pthread_mutex_lock(&store->read_lock);
    message_fail(&store->waiting_reason, "%s", reason);
    store->waiting_reason_until = until;
    pthread_mutex_unlock(&store->read_lock);
}

store_status queue_recover_one(job_store *store, job_key *key) {
    db *writer = write_begin(store, WRITE_TIDYING);
    if (!db_query(writer,
                  "SELECT number, id FROM jobs WHERE state IN ('queued', 'running')"
                  " AND waiting_for IS NOT 'worker' LIMIT 1",
                  NULL))
        return write_end(store, STORE_NOT_FOUND);
    *key = job_key_in_row(writer);
    attempt_report report = {.end = ATTEMPT_INTERRUPTED, .reason = {"the daemon was killed"}};
    settle(store, key->number, &report, 0);
    return write_end(store, STORE_OK);
}
