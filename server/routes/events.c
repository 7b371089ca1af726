/* Server-sent events: a job's progress points as they come, then the job itself when it ends. */
#include <inttypes.h>
#include <microhttpd.h>
#include <stdlib.h>

#include "config/quantities.h"
#include "http/access.h"
#include "http/query.h"
#include "routes/routes.h"
#include "store/views.h"
#include "support/clock.h"

/* A comment this often keeps proxies from closing a quiet stream. */
static const double heartbeat_seconds = 15;
/* How long a stream may outlive its token or link. */
static const double token_check_seconds = 1;

typedef struct {
    exchange *request;
    job_key key;
    watcher watch;
    int64_t sent_seq;
    double token_checked;
    bool finished;
    buffer *out;
} event_stream;

static void add_progress(int64_t seq, const char *json, void *context) {
    event_stream *self = context;
    buffer_format(self->out, "id: %" PRId64 "\nevent: progress\ndata: ", seq);
    buffer_text(self->out, json);
    buffer_text(self->out, "\n\n");
    self->sent_seq = seq;
}

static void add_end(const event_stream *self) {
    buffer job = {0};
    bool ended;
    const exchange *request = self->request;
    job_store *store = request->service->store;
    int64_t last;
    if (view_last_seq(store, self->key.number, &last) == STORE_OK &&
        view_job(store, &request->who, self->key.id, &job, &ended) == STORE_OK && !job.failed) {
        buffer_format(self->out, "id: %" PRId64 "\nevent: end\ndata: ", last + 1);
        buffer_add(self->out, job.data, job.size);
        buffer_text(self->out, "\n\n");
    }
    buffer_free(&job);
}

static bool is_still_welcome(event_stream *self) {
    double now = clock_seconds();
    if (now < self->token_checked + token_check_seconds)
        return true;
    self->token_checked = now;
    return access_still_holds(self->request);
}

/* The state is read first: if the job had ended by then, all its points are there. */
static void add_news(event_stream *self) {
    job_store *store = self->request->service->store;
    bool ended = false;
    bool readable =
        is_still_welcome(self) && view_has_ended(store, self->key.number, &ended) == STORE_OK &&
        view_points(store, self->key.number, self->sent_seq, add_progress, self) == STORE_OK;
    if (readable && ended)
        add_end(self);
    self->finished = !readable || ended;
}

static bool next_events(void *state, buffer *out) {
    event_stream *self = state;
    if (self->finished)
        return false;
    self->out = out;
    watch_event event = watcher_wait(&self->watch, self->request->client->socket,
                                     clock_seconds() + heartbeat_seconds);
    if (event == WATCH_TIMEOUT)
        buffer_text(out, ":\n\n");
    add_news(self);
    self->finished |= event == WATCH_OVER;
    return true;
}

static void release_stream(void *state) {
    event_stream *self = state;
    watcher_end(&self->watch);
    atomic_fetch_sub(&self->request->service->open_streams, 1);
    free(self);
}

static bool read_resume_point(exchange *self, int64_t *after) {
    const char *last = exchange_header(self, "Last-Event-ID");
    return query_integer(self, "after", 0, INT64_MAX, after) &&
           (!last || !*last || parse_integer(last, 0, INT64_MAX, after) ||
            refuse(self, MHD_HTTP_BAD_REQUEST, "Last-Event-ID must be the id of an event."));
}

/* An EventSource reconnects whenever a stream closes, until it is answered with 204. */
static bool has_seen_end(const event_stream *self) {
    job_store *store = self->request->service->store;
    bool ended;
    int64_t last;
    return exchange_header(self->request, "Last-Event-ID") &&
           view_has_ended(store, self->key.number, &ended) == STORE_OK && ended &&
           view_last_seq(store, self->key.number, &last) == STORE_OK && self->sent_seq == last + 1;
}

void route_events(exchange *self) {
    event_stream start = {.request = self, .token_checked = self->started};
    if (!read_resume_point(self, &start.sent_seq) || !find_job(self, &start.key))
        return;
    if (has_seen_end(&start)) {
        reply_with(self, MHD_HTTP_NO_CONTENT, NULL);
        return;
    }
    event_stream *stream = malloc(sizeof *stream);
    if (stream)
        *stream = start;
    if (!stream ||
        !watcher_begin(&stream->watch, &self->service->watchers, start.key.number, true)) {
        free(stream);
        refuse(self, MHD_HTTP_SERVICE_UNAVAILABLE, "The daemon cannot open another stream now.");
        return;
    }
    atomic_fetch_add(&self->service->open_streams, 1);
    self->reply.stream = (reply_stream){next_events, release_stream, stream};
    stream->out = &self->reply.body;
    buffer_text(stream->out, "retry: 1000\n\n");
    add_news(stream);
    reply_header(self, "X-Accel-Buffering", "no");
    reply_with(self, MHD_HTTP_OK, "text/event-stream");
}
