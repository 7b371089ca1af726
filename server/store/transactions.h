/* How the store's own files reach the database. */
#ifndef SERVER_STORE_TRANSACTIONS_H
#define SERVER_STORE_TRANSACTIONS_H

#include <limits.h>
#include <pthread.h>

#include "store/db.h"
#include "store/disk.h"
#include "store/store.h"
#include "support/buffer.h"

enum { MOST_READERS = 8 };

struct job_store {
    char path[PATH_MAX];
    disk disk;       /* its folder is locked around each write, so that processes take turns too */
    int daemon_lock; /* or -1 */
    store_observer observer;

    pthread_mutex_t write_lock;
    db *writer;
    bool durable;        /* the writer's commits wait for the disk */
    buffer changes;      /* of the open write: job_change after job_change */
    buffer loans;        /* see streaks.c */
    int64_t waiting_job; /* see turns_next */

    pthread_mutex_t read_lock;
    pthread_cond_t reader_returned;
    db *idle_readers[MOST_READERS];
    size_t idle_count;
    message waiting_reason; /* see queue_explain_wait */
    double waiting_reason_until;
};

/* Any commit survives a killed daemon. A durable one survives a power cut as well. */
typedef enum {
    WRITE_QUICK,
    WRITE_DURABLE,
    WRITE_TIDYING, /* quick, and goes ahead on a full disk */
    WRITE_URGENT   /* durable, and likewise */
} write_kind;

db *write_begin(job_store *store, write_kind kind);

/* Tells the observer about the job, as it is now, once the transaction commits. */
void write_announce(job_store *store, job_event event, int64_t number, const char *detail);
void write_announce_batch(job_store *store, job_event event, int64_t number);

/* Commits if the outcome is STORE_OK, and returns it unless the database failed. */
store_status write_end(job_store *store, store_status outcome);

/* Between the steps of a long task, so that those who wait for the writer get it. */
void write_give_way(void);

/* Moves the log into the database, which frees what deleted jobs held, and finds out whether a
 * disk that was full still is. */
void write_settle_disk(job_store *store);

db *read_begin(job_store *store);
store_status read_end(job_store *store, db *reader, store_status outcome);

#endif
