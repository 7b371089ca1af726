#include "daemon/service.h"

#include <string.h>

#include "watch/log.h"

static void log_transition(const job_change *change) {
    static const char *const names[] = {
        [JOB_QUEUED] = "queued",   [JOB_REQUEUED] = "requeued",     [JOB_LAUNCHING] = "launching",
        [JOB_STARTED] = "started", [JOB_CANCELLING] = "cancelling", [JOB_ENDED] = "ended",
        [JOB_DELETED] = "deleted"};
    buffer entry = log_begin("job");
    json_text_member(&entry, "job", change->id);
    json_text_member(&entry, "transition", names[change->event]);
    json_text_member(&entry, "state", change->state);
    json_text_member(&entry, "user", *change->owner ? change->owner : NULL);
    if (change->detail)
        json_text_member(&entry, "detail", change->detail);
    log_end(&entry);
}

static void job_changed(void *context, const job_change *change) {
    service *self = context;
    job_event event = change->event;
    if (event != JOB_PROGRESSED)
        log_transition(change);
    if (event == JOB_QUEUED || event == JOB_REQUEUED) {
        metrics_queued(&self->counts, event == JOB_REQUEUED);
        pool_offer(self->pool);
    }
    if (event == JOB_ENDED) {
        bool failed = strcmp(change->state, "failed") == 0 || !change->detail;
        metrics_ended(&self->counts, failed ? "failed" : change->detail);
    }
    if (event == JOB_CANCELLING || event == JOB_DELETED || strcmp(change->state, "cancelled") == 0)
        pool_recall(self->pool, change->number);
    watchers_notify(&self->watchers, change->number, event == JOB_ENDED || event == JOB_DELETED);
}

static void store_synced(void *context, double seconds) {
    metrics_sync(&((service *)context)->counts, seconds);
}

void service_follow_store(service *self) {
    store_observe(self->store, (store_observer){job_changed, store_synced, self});
}
