/* The routes about the service itself. */
#include <inttypes.h>
#include <microhttpd.h>
#include <string.h>

#include "ratiod.h"
#include "routes/routes.h"
#include "store/space.h"
#include "store/views.h"
#include "support/embedded.h"
#include "web/assets.h"

extern const embedded_folder openapi_files;

void route_health(exchange *self) {
    token_policy policy;
    if (!store_agreed(self, tokens_policy(self->service->store, &policy)))
        return;
    bool has_room = space_is_free(self->service->store, self->service->config->min_free_disk);
    buffer_format(&self->reply.body, "{\"status\":\"%s\",\"version\":\"%s\",\"auth\":%s}\n",
                  has_room ? "ok" : "disk_full", ratiod_version(),
                  policy.required ? "true" : "false");
    reply_with(self, has_room ? MHD_HTTP_OK : MHD_HTTP_SERVICE_UNAVAILABLE, "application/json");
}

static void add_job_count(const char *state, int64_t count, void *body) {
    buffer_format(body, "ratiod_jobs{state=\"%s\"} %" PRId64 "\n", state, count);
}

void route_metrics(exchange *self) {
    service *daemon = self->service;
    buffer *body = &self->reply.body;
    metrics_write_heading(body, "build_info", "gauge", "The running version.");
    buffer_format(body, "ratiod_build_info{version=\"%s\"} 1\n", ratiod_version());
    metrics_write_heading(body, "jobs", "gauge", "Stored jobs.");
    if (!store_agreed(self, view_counts(daemon->store, add_job_count, body)))
        return;
    metrics_write_gauge(body, "workers", "Places in the pool.", daemon->config->workers);
    metrics_write_gauge(body, "workers_busy", "Workers that have a job.",
                        pool_busy_count(daemon->pool));
    metrics_write_gauge(body, "http_connections", "Open connections.",
                        atomic_load(&daemon->connections.count));
    metrics_write_gauge(body, "event_streams", "Open event streams.",
                        atomic_load(&daemon->open_streams));
    metrics_write(&daemon->counts, body);
    reply_with(self, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8");
}

void route_openapi(exchange *self) {
    self->reply.fixed_body = openapi_files.files[0].data;
    self->reply.fixed_size = openapi_files.files[0].size;
    reply_with(self, MHD_HTTP_OK, "application/json");
}

void route_page(exchange *self) {
    const web_asset *asset = web_asset_find(self->path);
    const char *cached = exchange_header(self, "If-None-Match");
    self->reply.fixed_body = asset->data;
    self->reply.fixed_size = asset->size;
    reply_header(self, "ETag", asset->etag);
    reply_header(self, "Referrer-Policy", "same-origin");
    reply_with(self, cached && strstr(cached, asset->etag) ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK,
               asset->content_type);
}
