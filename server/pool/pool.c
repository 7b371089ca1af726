#include "pool/pool.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pool/attempt.h"
#include "pool/outage.h"
#include "pool/slurm.h"
#include "pool/trials.h"
#include "support/bell.h"
#include "support/clock.h"
#include "support/programs.h"
#include "watch/log.h"

/* Seconds between tries while the store cannot be written, and for an idle worker to exit. */
static const double store_retry_pause = 1, exit_patience = 2;
/* Quotas are set by another process, so jobs that wait for one are looked at this often. */
static const double quota_pause = 1;
/* A launcher that has not failed after this long has reached its cluster, and waits for a node. */
static const double launch_patience = 120;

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
    char main_program[PATH_MAX];
    pthread_mutex_t lock;
    size_t started;
    outage cluster;
    _Atomic(slot *) quota_watcher;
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

static void cluster_failed(worker_pool *pool, const message *cause) {
    double now = clock_seconds(), retry_at = outage_prolong(&pool->cluster, now);
    message reason;
    message_fail(&reason,
                 "The cluster could not be reached at %s, and is tried again %.0f s later: %s",
                 timestamp_now().text, ceil(retry_at - now), cause->text);
    queue_explain_wait(pool->place.store, reason.text, retry_at + launch_patience);
}

static void cluster_answered(void *argument) {
    worker_pool *pool = argument;
    if (!outage_end(&pool->cluster))
        return;
    queue_explain_wait(pool->place.store, "", 0);
    pool_offer(pool);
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

/* An offer that came while this job was being claimed is for some other slot. */
static void take_job(slot *self, int64_t number, bool more_to_do) {
    if (!set_job(self, number) || more_to_do)
        pool_offer(self->pool);
}

/* While the disk is full the outcome waits here. If the daemon stops first, the job runs again.
 * Says whether the same write also looked for the next job. */
static bool record(slot *self, const job_key *key, const attempt_report *report, claim *next) {
    const workplace *place = &self->pool->place;
    for (;;) {
        bool claims = !place->launcher.count && !is_stopping(self->pool);
        if (claims)
            set_job(self, 0);
        store_status status =
            queue_conclude(place->store, key->number, report, &place->rules, claims ? next : NULL);
        if (status == STORE_OK || status == STORE_NOT_FOUND || is_stopping(self->pool))
            return claims && status == STORE_OK;
        take_job(self, key->number, false);
        bell_wait(self->bell, clock_seconds() + store_retry_pause);
    }
}

static bool run_job(slot *self, claim *next) {
    const workplace *place = &self->pool->place;
    job_key key = next->key;
    take_job(self, key.number, next->another || next->quota_binds);
    double start = clock_seconds();
    attempt_report report = attempt_run(place, &key, &self->worker, self->bell);
    if (report.end == ATTEMPT_UNREACHED)
        cluster_failed(self->pool, &report.reason);
    streak followers = {0};
    if (trials_are_promising(place, &report, clock_seconds() - start)) {
        streak_borrow(place->store, &place->rules.turns, key.number, &followers);
        trials_run(place, &self->worker, &followers);
        report.followers = &followers;
    }
    bool claimed = record(self, &key, &report, next);
    attempt_report_free(&report);
    streak_free(&followers);
    if (place->launcher.count)
        dismiss_worker(place, &key, &self->worker, exit_patience);
    return claimed;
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

/* Of the slots that find a quota in the way, the latest is enough to look again. */
static double next_look(slot *self, const claim *found, bool woken_to_look) {
    if (found->quota_binds && !woken_to_look)
        atomic_store(&self->pool->quota_watcher, self);
    return found->quota_binds && atomic_load(&self->pool->quota_watcher) == self
               ? clock_seconds() + quota_pause
               : INFINITY;
}

static void *work(void *argument) {
    slot *self = argument;
    const workplace *place = &self->pool->place;
    message error;
    if (!place->launcher.count && !start_local_worker(&self->worker, &error))
        log_message("worker_error", error.text);
    claim next;
    double deadline = INFINITY;
    for (bool claimed = false; claimed || !is_stopping(self->pool);) {
        if (!claimed) {
            /* Available before it looks, so that a job queued in between is not missed. */
            set_job(self, 0);
            double retry_at = outage_retry_at(&self->pool->cluster);
            if (clock_seconds() < retry_at) {
                idle(self, retry_at);
                continue;
            }
            claimed = queue_claim(place->store, &place->rules, &next) == STORE_OK;
        }
        if (claimed && next.key.number) {
            deadline = INFINITY;
            claimed = run_job(self, &next);
            continue;
        }
        deadline = claimed ? next_look(self, &next, clock_seconds() >= deadline)
                           : clock_seconds() + store_retry_pause;
        idle(self, deadline);
        claimed = false;
    }
    process_stop(&self->worker, exit_patience);
    return NULL;
}

static bool prepare_launcher(worker_pool *pool, message *error) {
    const settings *config = pool->place.config;
    pool->place.program = config->worker_program ? config->worker_program : pool->main_program;
    if (!program_find(MAIN_PROGRAM, pool->main_program, error) ||
        !process_hold_program(pool->main_program, error))
        return false;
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
    pool->place.rules = (queue_rules){.turns = {.places = (int64_t)config->workers,
                                                .on_cluster = config->launcher != NULL,
                                                .max_running = config->user.most[QUOTA_RUNNING]},
                                      .max_attempts = config->max_attempts};
    pool->place.on_launch = cluster_answered;
    pool->place.pool = pool;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_mutex_init(&pool->cluster.lock, NULL);
    if (prepare_launcher(pool, error))
        return pool;
    pool_free(pool);
    return NULL;
}

bool pool_recover(worker_pool *pool) {
    job_key key;
    store_status status;
    /* If Slurm does not answer once, asking again would only hold up the start. */
    for (bool asks = true; (status = queue_recover_one(pool->place.store, &key)) == STORE_OK;)
        asks = asks && slurm_release(&pool->place.launcher, key.id);
    return status == STORE_NOT_FOUND;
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
    pthread_mutex_destroy(&pool->cluster.lock);
    free(pool);
}
