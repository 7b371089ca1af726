#include "http/router.h"

#include <stdio.h>
#include <string.h>

#include "http/access.h"
#include "http/mhd.h"
#include "http/query.h"
#include "routes/routes.h"
#include "web/assets.h"

#define READS_JOB(query) .parameters = query "key", .opens_to_links = true
#define MAKES_JOBS                                                                                 \
    .parameters = "wait, priority, name, format, encoding", .takes_problem = true,                 \
    .usual_status = MHD_HTTP_ACCEPTED
#define DELETES .parameters = "", .usual_status = MHD_HTTP_NO_CONTENT

static const route routes[] = {
    {"GET", "/v1/jobs/{id}", "job", route_job, READS_JOB("wait, ")},
    {"GET", "/v1/jobs", "list", route_list, .parameters = JOB_FILTERS ", limit, cursor"},
    {"POST", "/v1/jobs", "submit", route_submit, MAKES_JOBS},
    {"DELETE", "/v1/jobs/{id}", "delete", route_delete, DELETES},
    {"GET", "/v1/jobs/{id}/progress", "progress", route_progress, READS_JOB("after, ")},
    {"GET", "/v1/jobs/{id}/events", "events", route_events, READS_JOB("after, ")},
    {"GET", "/v1/jobs/{id}/result", "result", route_result, READS_JOB("")},
    {"GET", "/v1/jobs/{id}/best", "best", route_best, READS_JOB("")},
    {"GET", "/v1/jobs/{id}/problem", "problem", route_problem, READS_JOB("")},
    {"POST", "/v1/jobs/{id}/cancel", "cancel", route_cancel, .parameters = ""},
    {"POST", "/v1/jobs/{id}/continue", "continue", route_continue,
     .parameters = "time_limit, node_limit, memory_limit, threads, wait, priority, name",
     .usual_status = MHD_HTTP_ACCEPTED},
    {"POST", "/v1/jobs/{id}/share", "share", route_share, .parameters = ""},
    {"DELETE", "/v1/jobs/{id}/share", "unshare", route_unshare, DELETES},
    {"POST", "/v1/jobs/cancel", "cancel_matching", route_cancel_matching,
     .parameters = JOB_FILTERS},
    {"POST", "/v1/batches", "submit_batch", route_submit_batch, MAKES_JOBS},
    {"GET", "/v1/batches/{id}", "batch", route_batch, .parameters = "wait"},
    {"DELETE", "/v1/batches/{id}", "delete_batch", route_delete_batch, DELETES},
    {"GET", "/v1/batches/{id}/results", "batch_results", route_batch_results,
     .parameters = "format, limit, cursor"},
    {"POST", "/v1/batches/{id}/cancel", "cancel_batch", route_cancel_batch, .parameters = ""},
    {"POST", "/v1/validate", "validate", route_validate, .parameters = "name, format, encoding",
     .takes_problem = true},
    {"GET", "/shared", "shared", route_shared, .parameters = "key, wait", .needs_no_token = true,
     .ignores_other_parameters = true},
    {"GET", "/metrics", "metrics", .handle = route_metrics},
    {"GET", "/healthz", "health", .handle = route_health, .needs_no_token = true},
    {"GET", "/openapi.json", "openapi", .handle = route_openapi, .needs_no_token = true},
    {"GET", NULL, "page", .handle = route_page, .needs_no_token = true},
};
static const route *const routes_end = routes + sizeof routes / sizeof *routes;

static bool matches_path(const route *candidate, exchange *self) {
    static const char marker[] = "{id}";
    if (!candidate->path)
        return web_asset_find(self->path) != NULL;
    const char *hole = strstr(candidate->path, marker);
    if (!hole)
        return strcmp(candidate->path, self->path) == 0;
    size_t start = (size_t)(hole - candidate->path);
    if (strncmp(candidate->path, self->path, start) != 0)
        return false;
    const char *id = self->path + start;
    size_t length = strcspn(id, "/");
    if (length == 0 || strcmp(self->path, "/v1/jobs/cancel") == 0 ||
        strcmp(hole + strlen(marker), id + length) != 0)
        return false;
    /* One that is too long becomes "", which is no job's. */
    snprintf(self->job_id, sizeof self->job_id, "%.*s", length < JOB_ID_SIZE ? (int)length : 0, id);
    return true;
}

static void answer_unrouted(exchange *self) {
    buffer methods = {0};
    for (const route *each = routes; each < routes_end; each++)
        if (matches_path(each, self))
            buffer_format(&methods, "%s, %s", each->method,
                          strcmp(each->method, "GET") == 0 ? "HEAD, " : "");
    bool exists = methods.size > 0;
    buffer_text(&methods, "OPTIONS");
    if (!exists || methods.failed) {
        refuse(self, MHD_HTTP_NOT_FOUND, "There is no such route; /openapi.json lists them.");
    } else {
        reply_header(self, "Allow", methods.data);
        if (strcmp(self->method, "OPTIONS") == 0)
            access_answer_preflight(self, methods.data);
        else
            refuse(self, MHD_HTTP_METHOD_NOT_ALLOWED, "This route takes only %s.", methods.data);
    }
    buffer_free(&methods);
}

static bool find_route(exchange *self) {
    const char *method = strcmp(self->method, "HEAD") == 0 ? "GET" : self->method;
    for (const route *each = routes; each < routes_end && !self->route; each++)
        if (strcmp(each->method, method) == 0 && matches_path(each, self))
            self->route = each;
    if (!self->route)
        answer_unrouted(self);
    return self->route != NULL;
}

/* A route that takes a problem looks up the other names as solver options. */
static void check_query(exchange *self) {
    const char *known = self->route->parameters;
    if (!known || self->route->takes_problem || self->route->ignores_other_parameters)
        return;
    for (size_t i = 0; i < self->query_count && !self->reply.status; i++)
        if (!list_has_word(known, self->query[i].name))
            refuse(self, MHD_HTTP_BAD_REQUEST, "Unknown parameter '%.80s'. This route takes: %s.",
                   self->query[i].name, *known ? known : "none");
}

static bool check_capacity(exchange *self) {
    if (!connection_is_refused(self->client))
        return true;
    reply_header(self, "Connection", "close");
    return refuse(self, MHD_HTTP_SERVICE_UNAVAILABLE,
                  "Too many connections are open: --max-connections is %zu. Try again shortly.",
                  self->service->config->max_connections);
}

void router_admit(exchange *self) {
    if (access_check_origin(self) && check_capacity(self) && access_check_local(self) &&
        find_route(self) && (!self->route->parameters || query_read(self)) &&
        (self->route->needs_no_token || access_identify(self)))
        check_query(self);
}

void router_declare_metrics(metrics *counts) {
    for (const route *each = routes; each < routes_end; each++) {
        metrics_declare_request(counts, each->name,
                                each->usual_status ? each->usual_status : MHD_HTTP_OK);
        metrics_declare_request(counts, each->name, MHD_HTTP_INTERNAL_SERVER_ERROR);
    }
}
