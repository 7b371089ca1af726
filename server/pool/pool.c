#include "pool/pool.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pool/attempt.h"
#include "support/bell.h"
#include "support/clock.h"
#include "watch/log.h"

/* Seconds between tries while the store cannot be written, and for an idle worker to exit. */
static const double store_retry_pause = 1, exit_patience = 2;

typedef struct {
    worker_pool *pool;
    pthread_t thread;
    int bell;
    worker_process worker;
    bool available; /* these two are under the pool's lock */
    int64_t job;
} slot;

struct worker_pool {
    workplace place;
    char own_path[PATH_MAX];
    pthread_mutex_t lock;
    size_t started;
    slot slots[];
};

static bool is_stopping(const worker_pool *pool) {
    return atomic_load(&pool->place.stopping);
}

void pool_offer(worker_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    for (slot *each = pool->slots; each < pool->slots + pool->started; each++)
        if (each->available) {
            each->available = false;
            bell_ring(each->bell);
            break;
        }
    pthread_mutex_unlock(&pool->lock);
}

void pool_recall(worker_pool *pool, int64_t number) {
    pthread_mutex_lock(&pool->lock);
    for (slot *each = pool->slots; each < pool->slots + pool->started; each++)
        if (each->job == number)
            bell_ring(each->bell);
    pthread_mutex_unlock(&pool->lock);
}

size_t pool_busy_count(worker_pool *pool) {
    size_t busy = 0;
    pthread_mutex_lock(&pool->lock);
    for (size_t i = 0; i < pool->started; i++)
        busy += pool->slots[i].job != 0;
    pthread_mutex_unlock(&pool->lock);
    return busy;
}

/* Job 0 makes the slot available. Says whether it still was. */
static bool set_job(slot *self, int64_t number) {
    pthread_mutex_lock(&self->pool->lock);
    bool was_available = self->available;
    self->available = number == 0;
    self->job = number;
    pthread_mutex_unlock(&self->pool->lock);
    return was_available;
}

/* While the disk is full the outcome waits here. If the daemon stops first, the job runs again. */
static void record(slot *self, const job_key *key, const attempt_report *report) {
    const workplace *place = &self->pool->place;
    for (;;) {
        store_status status =
            queue_conclude(place->store, key->number, report, place->config->max_attempts);
        if (status == STORE_OK || status == STORE_NOT_FOUND || is_stopping(self->pool))
            return;
        bell_wait(self->bell, clock_seconds() + store_retry_pause);
    }
}

static void run_job(slot *self, const job_key *key) {
    const workplace *place = &self->pool->place;
    /* An offer that came while this job was being claimed is for some other slot. */
    if (!set_job(self, key->number))
        pool_offer(self->pool);
    attempt_report report = attempt_run(place, key, &self->worker, self->bell);
    record(self, key, &report);
    attempt_report_free(&report);
    if (place->launcher.count)
        process_stop(&self->worker, exit_patience);
}

/* Reaps a worker that dies while idle, so that the next job does not pay for it. */
static void idle(slot *self, double deadline) {
    while (!is_stopping(self->pool)) {
        json_t *line;
        process_event event = process_wait(&self->worker, self->bell, deadline, &line);
        if (event == PROCESS_SPOKE)
            json_decref(line);
        else if (event == PROCESS_CLOSED)
            process_stop(&self->worker, 0);
        else
            return;
    }
}

static void *work(void *argument) {
    slot *self = argument;
    const workplace *place = &self->pool->place;
    bool launched = place->launcher.count > 0;
    message error;
    if (!launched && !start_local_worker(&self->worker, &error))
        log_message("worker_error", error.text);
    while (!is_stopping(self->pool)) {
        /* Available before it looks, so that a job queued in between is not missed. */
        set_job(self, 0);
        job_key key;
        store_status status = queue_claim(place->store, launched, &key);
        if (status == STORE_OK)
            run_job(self, &key);
        else
            idle(self, status == STORE_NOT_FOUND ? INFINITY : clock_seconds() + store_retry_pause);
    }
    process_stop(&self->worker, exit_patience);
    return NULL;
}

static bool prepare_launcher(worker_pool *pool, message *error) {
    const settings *config = pool->place.config;
    pool->place.program = config->worker_program ? config->worker_program : pool->own_path;
    if (readlink("/proc/self/exe", pool->own_path, sizeof pool->own_path - 1) < 0)
        return message_fail(error, "cannot read /proc/self/exe: %s", strerror(errno));
    return !config->launcher || words_split(config->launcher, &pool->place.launcher, error);
}

worker_pool *pool_create(const settings *config, job_store *store, message *error) {
    worker_pool *pool = calloc(1, sizeof *pool + config->workers * sizeof(slot));
    if (!pool) {
        message_fail(error, "there is no memory for %zu workers", config->workers);
        return NULL;
    }
    pool->place.config = config;
    pool->place.store = store;
    pthread_mutex_init(&pool->lock, NULL);
    if (prepare_launcher(pool, error))
        return pool;
    pool_free(pool);
    return NULL;
}

static int start_slot(worker_pool *pool, slot *fresh) {
    fresh->pool = pool;
    fresh->bell = bell_create();
    if (fresh->bell < 0)
        return errno;
    int failure = pthread_create(&fresh->thread, NULL, work, fresh);
    if (failure)
        close(fresh->bell);
    return failure;
}

bool pool_start(worker_pool *pool, message *error) {
    int failure = 0;
    pthread_mutex_lock(&pool->lock);
    while (!failure && pool->started < pool->place.config->workers) {
        failure = start_slot(pool, &pool->slots[pool->started]);
        pool->started += !failure;
    }
    pthread_mutex_unlock(&pool->lock);
    return !failure || message_fail(error, "cannot start the workers: %s", strerror(failure));
}

void pool_stop(worker_pool *pool) {
    atomic_store(&pool->place.stopping, true);
    for (size_t i = 0; i < pool->started; i++)
        bell_ring(pool->slots[i].bell);
    for (size_t i = 0; i < pool->started; i++)
        pthread_join(pool->slots[i].thread, NULL);
}

void pool_free(worker_pool *pool) {
    if (!pool)
        return;
    for (size_t i = 0; i < pool->started; i++)
        close(pool->slots[i].bell);
    buffer_free(&pool->place.launcher.text);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}
