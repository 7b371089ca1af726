/* The data folder: one SQLite database that holds the whole state of the service.
 *
 * Nothing about a job lives only in memory, so the daemon may be killed at any moment. Writes take
 * turns on one connection; reads use others and never wait for a write. Any thread may call. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include <stddef.h>
#include <stdint.h>

#include "support/message.h"

typedef struct job_store job_store;

enum { JOB_ID_SIZE = 33, OWNER_SIZE = 65, STATE_SIZE = 12 };

typedef enum {
    STORE_OK,
    STORE_NOT_FOUND,
    STORE_CONFLICT,
    STORE_QUEUE_FULL,
    STORE_QUOTA_FULL, /* the owner's quota of queued jobs */
    STORE_SHARE_FULL, /* with no such quota, their share of the queue */
    STORE_DISK_FULL,
    STORE_FAILED /* the cause is in the log */
} store_status;

typedef enum {
    STORE_SERVE,  /* as its one daemon: creates and upgrades the database */
    STORE_CREATE, /* beside any daemon: creates and upgrades it only if none is running */
    STORE_EDIT,   /* the same, but the database must exist */
    STORE_INSPECT /* it must exist, and is left at its version */
} store_mode;

typedef struct {
    const char *path;
    bool may_be_remote; /* on a network file system */
} data_folder;

/* Refuses, without changing it, a folder that has a daemon already or is from a newer release. */
job_store *store_open(data_folder folder, store_mode mode, message *error);
void store_close(job_store *store);

/* The most bytes that SQLite can keep as one problem. */
size_t store_largest_problem(job_store *store);

typedef enum {
    JOB_QUEUED,
    JOB_REQUEUED,
    JOB_LAUNCHING,
    JOB_STARTED,
    JOB_PROGRESSED,
    JOB_CANCELLING,
    JOB_ENDED,
    JOB_DELETED,
    BATCH_QUEUED,
    BATCH_DELETED
} job_event;

typedef struct {
    job_event event;
    int64_t number, count; /* the job or the batch, and how many jobs that is */
    int64_t ending_batch;  /* a batch that this change may have ended, or 0 */
    char id[JOB_ID_SIZE], owner[OWNER_SIZE], state[STATE_SIZE];
    message detail; /* an ended job's status or error, or why one was requeued; may be empty */
} job_change;

/* Told of each committed change, in order and under the write lock: it must not call the store. */
typedef struct {
    void (*changed)(void *context, const job_change *change);
    void (*synced)(void *context, double seconds); /* the time that a durable commit took */
    void *context;
} store_observer;

/* Set before other threads use the store. */
void store_observe(job_store *store, store_observer observer);

/* Writes a consistent copy of the database to a new file. */
bool store_backup(job_store *store, const char *path, message *error);

#endif
