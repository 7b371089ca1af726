#include "http/router.h"

#include <microhttpd.h>
#include <stdio.h>
#include <string.h>

#include "http/access.h"
#include "http/query.h"

static bool matches_path(const route *candidate, exchange *self) {
    static const char marker[] = "{id}";
    if (!candidate->path)
        return candidate->has_path(self->path);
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
    for (const route *each = self->service->routes; each->method; each++)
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
    for (const route *each = self->service->routes; each->method && !self->route; each++)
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

void router_declare_metrics(service *owner) {
    metrics *counts = &owner->counts;
    for (const route *each = owner->routes; each->method; each++) {
        metrics_declare_request(counts, each->name,
                                each->usual_status ? each->usual_status : MHD_HTTP_OK);
        metrics_declare_request(counts, each->name, MHD_HTTP_INTERNAL_SERVER_ERROR);
    }
}
