#include "store/admission.h"

#include "store/space.h"
#include "store/transactions.h"
#include "support/clock.h"
#include "support/secrets.h"

/* A job's row and its entries in the indexes, roughly. */
enum { JOB_BYTES = 600 };

#define EARLIER(table)                                                                             \
    "SELECT number, id, fingerprint = ? FROM " table " WHERE owner = ? AND idempotency_key = ?"

static store_status check_queue(db *connection, const submission *terms, size_t count) {
    size_t queued =
        (size_t)db_number(connection, "SELECT count FROM job_counts WHERE state = 'queued'", NULL);
    size_t own = (size_t)db_number(connection, "SELECT sum(waiting) FROM lanes WHERE owner = ?",
                                   VALUES(TEXT(terms->owner)));
    if (own + count > terms->max_queued_by_owner)
        return STORE_QUOTA_FULL;
    if (terms->leaves_half && count > share_of_queue(terms->max_queue))
        return STORE_SHARE_FULL;
    if (queued + count > terms->max_queue)
        return STORE_QUEUE_FULL;
    return terms->leaves_half && own + count > share_of_queue(terms->max_queue - queued + own)
               ? STORE_SHARE_FULL
               : STORE_NOT_FOUND;
}

/* STORE_NOT_FOUND if the request is new, and the queue has room for it. */
static store_status screen(db *connection, const submission *terms, bool is_batch, size_t count,
                           job_key *key) {
    static const char earlier_job[] = EARLIER("jobs"), earlier_batch[] = EARLIER("batches");
    if (!terms->idempotency_key || !db_query(connection, is_batch ? earlier_batch : earlier_job,
                                             VALUES(TEXT(terms->fingerprint), TEXT(terms->owner),
                                                    TEXT(terms->idempotency_key))))
        return check_queue(connection, terms, count);
    *key = job_key_in_row(connection);
    return db_integer(connection, 2) ? STORE_OK : STORE_CONFLICT;
}

/* Opens the write, and screens the request. Its bytes go to the log, then to the database. */
static store_status begin(job_store *store, const submission *terms, bool is_batch, size_t count,
                          size_t bytes, job_key *key) {
    bool room = space_is_free(store, terms->min_free_disk + 2 * (bytes + count * JOB_BYTES));
    db *writer = write_begin(store, WRITE_DURABLE);
    store_status status = screen(writer, terms, is_batch, count, key);
    if (status != STORE_NOT_FOUND)
        return status;
    if (!room)
        return STORE_DISK_FULL;
    db_query(writer, "INSERT OR IGNORE INTO owners (name) VALUES (?)", VALUES(TEXT(terms->owner)));
    return STORE_NOT_FOUND;
}

/* A batch's jobs leave the idempotency key to it. */
static bool insert_job(db *writer, const submission *terms, const new_job *job, int64_t batch,
                       const timestamp *now, job_key *key) {
    if (!secrets_random_hex(key->id, sizeof key->id))
        return false;
    db_query(writer,
             "INSERT INTO jobs (id, owner, name, priority, options, threads,"
             " idempotency_key, fingerprint, created_at, batch, state, waiting_for)"
             " VALUES (?1, ?2, ?3, ?4, ?5, coalesce(?5 ->> 'threads', 1), ?6, ?7, ?8,"
             " nullif(?9, 0), 'queued', 'worker')",
             VALUES(TEXT(key->id), TEXT(terms->owner), TEXT(job->name), INTEGER(terms->priority),
                    TEXT(job->options), TEXT(batch ? NULL : terms->idempotency_key),
                    TEXT(batch ? NULL : terms->fingerprint), TEXT(now->text), INTEGER(batch)));
    key->number = db_inserted_row(writer);
    return true;
}

static void insert_problem(db *writer, int64_t number, const char *start, const new_job *job) {
    db_query(writer, "INSERT INTO problems (job, format, start, body) VALUES (?, ?, ?, ?)",
             VALUES(INTEGER(number), TEXT(job->format), TEXT(start),
                    BLOB(job->size ? job->body : "", job->size)));
}

store_status admit_job(job_store *store, const submission *terms, const new_job *job,
                       job_key *key) {
    store_status status = begin(store, terms, false, 1, job->size, key);
    if (status != STORE_NOT_FOUND)
        return write_end(store, status);
    timestamp now = timestamp_now();
    if (!insert_job(store->writer, terms, job, 0, &now, key))
        return write_end(store, STORE_FAILED);
    insert_problem(store->writer, key->number, terms->start, job);
    write_announce(store, JOB_QUEUED, key->number, NULL);
    return write_end(store, STORE_OK);
}

/* The new job's history opens with the earlier one's last point. */
static bool inherit(db *writer, int64_t number, int64_t earlier) {
    static const char *const copies[] = {
        "INSERT INTO problems (job, format, start, body)"
        " SELECT ?, format, start, body FROM problems WHERE job = ?",
        "INSERT INTO cases SELECT ?, shared_part, data FROM cases WHERE job = ?",
        "INSERT INTO results SELECT ?, result FROM results WHERE job = ?",
        "INSERT INTO checkpoints SELECT ?, bytes FROM checkpoints WHERE job = ?",
        "INSERT INTO progress SELECT ?, 1, seconds, json_set(point, '$.seq', 1) FROM progress"
        " WHERE job = ? ORDER BY seq DESC LIMIT 1"};
    const db_value *both = VALUES(INTEGER(number), INTEGER(earlier));
    for (size_t i = 0; i < sizeof copies / sizeof *copies; i++)
        db_query(writer, copies[i], both);
    return db_change(writer,
                     "UPDATE jobs SET continues = old.id, release = old.release,"
                     " latest_point = json_set(old.latest_point, '$.seq', 1),"
                     " inherited_seconds = coalesce(old.latest_point ->> 'seconds', 0),"
                     " inherited_nodes = coalesce(old.latest_point ->> 'nodes', 0)"
                     " FROM jobs AS old WHERE jobs.number = ? AND old.number = ?",
                     both);
}

static size_t inheritance_size(job_store *store, int64_t earlier) {
    db *reader = read_begin(store);
    int64_t size = db_number(reader,
                             "SELECT length(body) + coalesce((SELECT length(bytes) FROM checkpoints"
                             " WHERE job = ?1), 0) FROM problems WHERE job = ?1",
                             VALUES(INTEGER(earlier)));
    read_end(store, reader, STORE_OK);
    return (size_t)size;
}

store_status admit_continuation(job_store *store, const submission *terms, int64_t earlier,
                                const new_job *job, job_key *key) {
    store_status status = begin(store, terms, false, 1, inheritance_size(store, earlier), key);
    if (status != STORE_NOT_FOUND)
        return write_end(store, status);
    timestamp now = timestamp_now();
    if (!insert_job(store->writer, terms, job, 0, &now, key))
        return write_end(store, STORE_FAILED);
    if (!inherit(store->writer, key->number, earlier))
        return write_end(store, STORE_NOT_FOUND);
    write_announce(store, JOB_QUEUED, key->number, NULL);
    return write_end(store, STORE_OK);
}

store_status admit_batch_preview(job_store *store, const submission *terms, size_t count,
                                 job_key *key) {
    db *reader = read_begin(store);
    return read_end(store, reader, screen(reader, terms, true, count, key));
}

static bool insert_batch(db *writer, const submission *terms, const new_batch *batch,
                         job_key *key) {
    timestamp now = timestamp_now();
    if (!secrets_random_hex(key->id, sizeof key->id))
        return false;
    db_query(
        writer,
        "INSERT INTO batches (id, owner, name, idempotency_key, fingerprint, created_at, queued)"
        " VALUES (?, ?, ?, ?, ?, ?, ?)",
        VALUES(TEXT(key->id), TEXT(terms->owner), TEXT(batch->name), TEXT(terms->idempotency_key),
               TEXT(terms->fingerprint), TEXT(now.text), INTEGER(batch->count)));
    key->number = db_inserted_row(writer);
    db_query(writer, "INSERT INTO shared_parts (body) VALUES (?)",
             VALUES(BLOB(batch->shared_size ? batch->shared : "", batch->shared_size)));
    int64_t shared_part = db_inserted_row(writer);
    for (const new_case *each = batch->cases; each < batch->cases + batch->count; each++) {
        job_key job;
        if (!insert_job(writer, terms, &each->job, key->number, &now, &job))
            return false;
        insert_problem(writer, job.number, terms->start, &each->job);
        db_query(
            writer, "INSERT INTO cases (job, shared_part, data) VALUES (?, ?, CAST(? AS TEXT))",
            VALUES(INTEGER(job.number), INTEGER(shared_part), BLOB(each->data, each->data_size)));
    }
    return true;
}

store_status admit_batch(job_store *store, const submission *terms, const new_batch *batch,
                         job_key *key) {
    size_t bytes = batch->shared_size;
    for (size_t k = 0; k < batch->count; k++)
        bytes += batch->cases[k].job.size + batch->cases[k].data_size;
    store_status status = begin(store, terms, true, batch->count, bytes, key);
    if (status != STORE_NOT_FOUND)
        return write_end(store, status);
    if (!insert_batch(store->writer, terms, batch, key))
        return write_end(store, STORE_FAILED);
    write_announce_batch(store, BATCH_QUEUED, key->number);
    return write_end(store, STORE_OK);
}
