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

typedef enum {
    STORE_OK,
    STORE_NOT_FOUND,
    STORE_CONFLICT,
    STORE_QUEUE_FULL,
    STORE_DISK_FULL,
    STORE_FAILED /* the cause is in the log */
} store_status;

typedef enum {
    STORE_SERVE,  /* as its one daemon: creates and upgrades the database */
    STORE_CREATE, /* beside any daemon: creates and upgrades it only if none is running */
    STORE_EDIT,   /* the same, but the database must exist */
    STORE_INSPECT /* it must exist, and is left at its version */
} store_mode;

/* Refuses, without changing it, a folder that has a daemon already or is from a newer release. */
job_store *store_open(const char *folder, store_mode mode, message *error);
void store_close(job_store *store);

typedef enum {
    JOB_QUEUED,
    JOB_REQUEUED,
    JOB_LAUNCHING,
    JOB_STARTED,
    JOB_PROGRESSED,
    JOB_CANCELLING,
    JOB_ENDED,
    JOB_DELETED
} job_event;

typedef struct {
    job_event event;
    int64_t number;
    const char *id, *owner, *state;
    const char *detail; /* an ended job's status or error, or why one was requeued; may be null */
} job_change;

/* Told of each commit, in order and under the write lock: it must not call the store. */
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
