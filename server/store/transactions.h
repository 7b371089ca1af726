/* How the store's own files reach the database. */
#ifndef SERVER_STORE_TRANSACTIONS_H
#define SERVER_STORE_TRANSACTIONS_H

#include <limits.h>
#include <pthread.h>

#include "store/db.h"
#include "store/store.h"
#include "support/buffer.h"

enum { MOST_READERS = 8 };

struct job_store {
    char path[PATH_MAX];
    int folder;      /* locked around each write, so that other processes take their turn too */
    int daemon_lock; /* or -1 */
    store_observer observer;

    pthread_mutex_t write_lock;
    db *writer;
    bool durable; /* the writer's commits wait for the disk */
    job_change change;
    buffer change_texts;

    pthread_mutex_t read_lock;
    pthread_cond_t reader_returned;
    db *idle_readers[MOST_READERS];
    size_t idle_count;
};

/* Any commit survives a killed daemon. A durable one survives a power cut as well. */
typedef enum { WRITE_QUICK, WRITE_DURABLE } write_kind;

db *write_begin(job_store *store, write_kind kind);

/* Tells the observer about the job once the transaction commits. At most one a transaction. */
void write_announce(job_store *store, job_event event, int64_t number, const char *detail);

/* Commits if the outcome is STORE_OK, and returns it unless the database failed. */
store_status write_end(job_store *store, store_status outcome);

/* Whether the disk has this much space, once deleted jobs have given theirs back. */
bool write_has_room(job_store *store, size_t bytes);

db *read_begin(job_store *store);
store_status read_end(job_store *store, db *reader, store_status outcome);

#endif
