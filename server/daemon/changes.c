#include "daemon/changes.h"

#include <inttypes.h>
#include <string.h>

#include "ratiod.h"
#include "watch/log.h"

static void log_transition(const job_change *change) {
    static const char *const names[] = {
        [JOB_QUEUED] = "queued",   [JOB_REQUEUED] = "requeued",     [JOB_LAUNCHING] = "launching",
        [JOB_STARTED] = "started", [JOB_CANCELLING] = "cancelling", [JOB_ENDED] = "ended",
        [JOB_DELETED] = "deleted", [BATCH_QUEUED] = "queued",       [BATCH_DELETED] = "deleted"};
    bool of_batch = change->event == BATCH_QUEUED || change->event == BATCH_DELETED;
    const char *subject = of_batch ? "batch" : "job";
    buffer entry = log_begin(subject);
    json_text_member(&entry, subject, change->id);
    json_text_member(&entry, "transition", names[change->event]);
    if (of_batch)
        buffer_format(&entry, ",\"jobs\":%" PRId64, change->count);
    else
        json_text_member(&entry, "state", change->state);
    json_text_member(&entry, "user", *change->owner ? change->owner : NULL);
    if (*change->detail.text)
        json_text_member(&entry, "detail", change->detail.text);
    log_end(&entry);
}

static void count(metrics *counts, const job_change *change) {
    if (change->event == JOB_QUEUED || change->event == BATCH_QUEUED)
        metrics_submitted(counts, (uint64_t)change->count);
    if (change->event == JOB_REQUEUED)
        metrics_requeued(counts);
    if (change->event == JOB_ENDED) {
        bool failed = strcmp(change->state, "failed") == 0 || !*change->detail.text;
        metrics_ended(counts, failed ? "failed" : change->detail.text);
    }
}

static void tell_pool(worker_pool *pool, const job_change *change) {
    job_event event = change->event;
    bool withdrawn = event == JOB_DELETED || strcmp(change->state, "cancelled") == 0;
    if (withdrawn || event == JOB_CANCELLING)
        pool_recall(pool, change->number);
    if (withdrawn || event == JOB_QUEUED || event == JOB_REQUEUED || event == BATCH_QUEUED)
        pool_offer(pool);
}

static void tell_watchers(watcher_list *watchers, const job_change *change) {
    job_event event = change->event;
    bool ends = event == JOB_ENDED || event == JOB_DELETED || event == BATCH_DELETED;
    if (event != BATCH_QUEUED && event != BATCH_DELETED)
        watchers_notify(watchers, change->number, ends);
    if (ends && change->ending_batch)
        watchers_notify(watchers, watched_batch(change->ending_batch), true);
}

static void job_changed(void *context, const job_change *change) {
    service *self = context;
    if (change->event != JOB_PROGRESSED)
        log_transition(change);
    count(&self->counts, change);
    tell_pool(self->pool, change);
    tell_watchers(&self->watchers, change);
}

static void store_synced(void *context, double seconds) {
    metrics_sync(&((service *)context)->counts, seconds);
}

void service_follow_store(service *self) {
    for (ratiod_status status = RATIOD_OPTIMAL; status <= RATIOD_UNBOUNDED_REGION; status++)
        metrics_declare_outcome(&self->counts, ratiod_status_name(status));
    metrics_declare_outcome(&self->counts, "failed");
    store_observe(self->store, (store_observer){job_changed, store_synced, self});
}
