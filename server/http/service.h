/* The parts of a running daemon that requests use. */
#ifndef SERVER_HTTP_SERVICE_H
#define SERVER_HTTP_SERVICE_H

#include <pthread.h>
#include <semaphore.h>

#include "config/settings.h"
#include "http/connections.h"
#include "pool/pool.h"
#include "watch/metrics.h"
#include "watch/watchers.h"

typedef struct {
    const settings *config;
    const struct route *routes; /* the last has no method */
    bool on_loopback;
    job_store *store;
    worker_pool *pool;
    watcher_list watchers;
    metrics counts;
    connection_list connections;
    sem_t large_reads;        /* each may take --max-parse-memory */
    pthread_mutex_t fit_lock; /* see routes/fit.c */
    atomic_size_t transfer_bytes, open_requests, open_streams;
} service;

#endif
