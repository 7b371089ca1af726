#include "store/jobs.h"

#include <stdio.h>
#include <string.h>

#include "store/outcomes.h"
#include "store/transactions.h"
#include "support/clock.h"
#include "support/secrets.h"

static job_key key_in_row(db *connection) {
    job_key key = {.number = db_integer(connection, 0)};
    snprintf(key.id, sizeof key.id, "%s", db_text(connection, 1));
    return key;
}

static store_status find_earlier(db *writer, const new_job *job, job_key *key) {
    if (!job->idempotency_key ||
        !db_query(writer,
                  "SELECT number, id, fingerprint = ? FROM jobs"
                  " WHERE owner = ? AND idempotency_key = ?",
                  VALUES(TEXT(job->fingerprint), TEXT(job->owner), TEXT(job->idempotency_key))))
        return STORE_NOT_FOUND;
    *key = key_in_row(writer);
    return db_integer(writer, 2) ? STORE_OK : STORE_CONFLICT;
}

static store_status insert(job_store *store, const new_job *job, job_key *key) {
    db *writer = store->writer;
    timestamp now = timestamp_now();
    if (!secrets_random_hex(key->id, sizeof key->id))
        return STORE_FAILED;
    db_query(writer, "INSERT OR IGNORE INTO owners (name) VALUES (?)", VALUES(TEXT(job->owner)));
    db_query(writer,
             "INSERT INTO jobs (id, owner, name, priority, options, idempotency_key, fingerprint,"
             " created_at, state, waiting_for) VALUES (?, ?, ?, ?, ?, ?, ?, ?, 'queued', 'worker')",
             VALUES(TEXT(key->id), TEXT(job->owner), TEXT(job->name), INTEGER(job->priority),
                    TEXT(job->options), TEXT(job->idempotency_key), TEXT(job->fingerprint),
                    TEXT(now.text)));
    key->number = db_inserted_row(writer);
    db_query(writer, "INSERT INTO problems (job, format, start, body) VALUES (?, ?, ?, ?)",
             VALUES(INTEGER(key->number), TEXT(job->format), TEXT(job->start),
                    BLOB(job->body, job->size)));
    write_announce(store, JOB_QUEUED, key->number, NULL);
    return STORE_OK;
}

static bool queue_is_full(db *writer, size_t max_queue) {
    return (size_t)db_number(writer, "SELECT count FROM job_counts WHERE state = 'queued'", NULL) >=
           max_queue;
}

store_status jobs_submit(job_store *store, const new_job *job, queue_limits limits, job_key *key) {
    /* The body is written twice: to the log, then to the database. */
    bool room = write_has_room(store, limits.min_free_disk + 2 * job->size);
    db *writer = write_begin(store, WRITE_DURABLE);
    store_status outcome = find_earlier(writer, job, key);
    if (outcome == STORE_NOT_FOUND)
        outcome = !room                                     ? STORE_DISK_FULL
                  : queue_is_full(writer, limits.max_queue) ? STORE_QUEUE_FULL
                                                            : insert(store, job, key);
    return write_end(store, outcome);
}

store_status jobs_find(job_store *store, const identity *who, const char *id, job_key *key) {
    db *reader = read_begin(store);
    bool found = db_query(reader, "SELECT number, id FROM jobs WHERE id = ? AND (? OR owner = ?)",
                          VALUES(TEXT(id), INTEGER(who->admin), TEXT(who->owner)));
    if (found)
        *key = key_in_row(reader);
    return read_end(store, reader, found ? STORE_OK : STORE_NOT_FOUND);
}

store_status jobs_cancel(job_store *store, int64_t number) {
    db *writer = write_begin(store, WRITE_DURABLE);
    if (!db_query(writer,
                  "UPDATE jobs SET cancel_requested = 1"
                  " WHERE number = ? AND finished_at IS NULL AND NOT cancel_requested"
                  " RETURNING state = 'queued'",
                  VALUES(INTEGER(number))))
        return write_end(store, STORE_OK);
    if (db_integer(writer, 0))
        outcome_cancel(store, number);
    else
        write_announce(store, JOB_CANCELLING, number, NULL);
    return write_end(store, STORE_OK);
}

static store_status delete_job(job_store *store, int64_t number, const char *reason) {
    write_announce(store, JOB_DELETED, number, reason);
    bool found =
        db_change(store->writer, "DELETE FROM jobs WHERE number = ?", VALUES(INTEGER(number)));
    return write_end(store, found ? STORE_OK : STORE_NOT_FOUND);
}

store_status jobs_delete(job_store *store, int64_t number) {
    write_begin(store, WRITE_DURABLE);
    return delete_job(store, number, NULL);
}

store_status jobs_expire_one(job_store *store, double age) {
    timestamp cutoff = timestamp_before_now(age);
    db *writer = write_begin(store, WRITE_QUICK);
    int64_t number = db_number(
        writer, "SELECT number FROM jobs WHERE finished_at < ? ORDER BY finished_at LIMIT 1",
        VALUES(TEXT(cutoff.text)));
    return delete_job(store, number, "past --retention");
}
