#include "store/transactions.h"

#include <string.h>
#include <sys/file.h>
#include <sys/statvfs.h>

#include "support/clock.h"
#include "watch/log.h"

static void lock_for_writing(job_store *store) {
    pthread_mutex_lock(&store->write_lock);
    /* SQLite before 3.51.3 can corrupt its log if one process writes while another checkpoints. */
    flock(store->folder, LOCK_EX);
}

static void unlock_after_writing(job_store *store) {
    flock(store->folder, LOCK_UN);
    pthread_mutex_unlock(&store->write_lock);
}

static store_status conclude(db *connection, store_status outcome) {
    if (db_error(connection)) {
        log_message("store_error", db_error(connection));
        outcome = db_disk_is_full(connection) ? STORE_DISK_FULL : STORE_FAILED;
    }
    db_reset(connection);
    return outcome;
}

db *write_begin(job_store *store, write_kind kind) {
    lock_for_writing(store);
    bool durable = kind == WRITE_DURABLE;
    if (durable != store->durable)
        db_script(store->writer, durable ? "PRAGMA synchronous=FULL" : "PRAGMA synchronous=NORMAL");
    if (!db_error(store->writer))
        store->durable = durable;
    store->change.id = NULL;
    db_query(store->writer, "BEGIN IMMEDIATE", NULL);
    return store->writer;
}

void write_announce(job_store *store, job_event event, int64_t number, const char *detail) {
    db *writer = store->writer;
    buffer *texts = &store->change_texts;
    if (!db_query(writer, "SELECT id, owner, state FROM jobs WHERE number = ?",
                  VALUES(INTEGER(number))))
        return;
    const char *parts[] = {db_text(writer, 0), db_text(writer, 1), db_text(writer, 2), detail};
    size_t starts[4];
    buffer_clear(texts);
    for (size_t i = 0; i < 4; i++) {
        starts[i] = texts->size;
        buffer_add(texts, parts[i] ? parts[i] : "", parts[i] ? strlen(parts[i]) + 1 : 1);
    }
    if (texts->failed) {
        db_fail_for_memory(writer);
        return;
    }
    store->change = (job_change){.event = event,
                                 .number = number,
                                 .id = texts->data + starts[0],
                                 .owner = texts->data + starts[1],
                                 .state = texts->data + starts[2],
                                 .detail = detail ? texts->data + starts[3] : NULL};
}

static void commit(job_store *store) {
    const store_observer *observer = &store->observer;
    double start = clock_seconds();
    db_query(store->writer, "COMMIT", NULL);
    if (db_error(store->writer))
        return;
    if (store->durable && observer->synced)
        observer->synced(observer->context, clock_seconds() - start);
    if (store->change.id && observer->changed)
        observer->changed(observer->context, &store->change);
}

store_status write_end(job_store *store, store_status outcome) {
    if (outcome == STORE_OK)
        commit(store);
    outcome = conclude(store->writer, outcome);
    unlock_after_writing(store);
    return outcome;
}

static bool disk_has(const job_store *store, size_t bytes) {
    struct statvfs disk;
    /* Some file systems report no size at all. */
    return fstatvfs(store->folder, &disk) != 0 || disk.f_blocks == 0 ||
           disk.f_bavail * disk.f_frsize >= bytes;
}

bool write_has_room(job_store *store, size_t bytes) {
    if (disk_has(store, bytes))
        return true;
    lock_for_writing(store);
    db_script(store->writer, "PRAGMA wal_checkpoint(PASSIVE)");
    db_reset(store->writer);
    unlock_after_writing(store);
    return disk_has(store, bytes);
}

db *read_begin(job_store *store) {
    pthread_mutex_lock(&store->read_lock);
    while (store->idle_count == 0)
        pthread_cond_wait(&store->reader_returned, &store->read_lock);
    db *reader = store->idle_readers[--store->idle_count];
    pthread_mutex_unlock(&store->read_lock);
    return reader;
}

store_status read_end(job_store *store, db *reader, store_status outcome) {
    outcome = conclude(reader, outcome);
    pthread_mutex_lock(&store->read_lock);
    store->idle_readers[store->idle_count++] = reader;
    pthread_cond_signal(&store->reader_returned);
    pthread_mutex_unlock(&store->read_lock);
    return outcome;
}
