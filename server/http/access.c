#include "http/access.h"

#include <arpa/inet.h>
#include <microhttpd.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "http/query.h"
#include "http/router.h"
#include "store/links.h"

static bool is_listed(const setting_list *list, const char *name) {
    for (size_t i = 0; i < list->count; i++)
        if (strcasecmp(list->items[i], name) == 0)
            return true;
    return false;
}

static bool is_local_name(const char *name) {
    struct in_addr v4;
    if (inet_pton(AF_INET, name, &v4) == 1)
        return ntohl(v4.s_addr) >> 24 == IN_LOOPBACKNET;
    const char *last_label = strrchr(name, '.');
    return strcmp(name, "[::1]") == 0 ||
           strcasecmp(last_label ? last_label + 1 : name, "localhost") == 0;
}

static bool is_known_host(const settings *config, const char *host) {
    char name[SETTING_ITEM_SIZE];
    size_t length = host[0] == '[' ? strcspn(host, "]") + 1 : strcspn(host, ":");
    if (length >= sizeof name)
        return false;
    snprintf(name, sizeof name, "%.*s", (int)length, host);
    return is_local_name(name) || is_listed(&config->allowed_hosts, name) ||
           is_listed(&config->allowed_hosts, host);
}

static enum MHD_Result find_proxy_header(void *found, enum MHD_ValueKind kind, const char *name,
                                         const char *value) {
    static const char family[] = "X-Forwarded-";
    (void)kind, (void)value;
    if (strcasecmp(name, "Forwarded") != 0 && strcasecmp(name, "X-Real-IP") != 0 &&
        strcasecmp(name, "Via") != 0 && strncasecmp(name, family, strlen(family)) != 0)
        return MHD_YES;
    *(const char **)found = name;
    return MHD_NO;
}

/* What shows that a proxy passed the request on, or null. Unless told to, nginx adds no header, but
 * it then speaks HTTP/1.0 and asks to close, which a client of that version has no need to. */
static const char *sign_of_proxy(const exchange *self) {
    const char *found = NULL, *ending = exchange_header(self, "Connection");
    MHD_get_connection_values(self->wire, MHD_HEADER_KIND, find_proxy_header, (void *)&found);
    if (!found && ending && strcasecmp(ending, "close") == 0 &&
        strcmp(self->version, MHD_HTTP_VERSION_1_0) == 0)
        return "Connection: close over HTTP/1.0, as from nginx";
    return found;
}

bool access_check_local(exchange *self) {
    const settings *config = self->service->config;
    if (!self->service->on_loopback)
        return true;
    const char *host = exchange_header(self, "Host");
    const char *proxy_header = config->no_auth ? NULL : sign_of_proxy(self);
    if (!proxy_header && (!host || is_known_host(config, host)))
        return true;
    token_policy policy;
    if (!store_agreed(self, tokens_policy(self->service->store, &policy)))
        return false;
    if (policy.required)
        return true;
    if (proxy_header)
        return refuse(self, MHD_HTTP_FORBIDDEN,
                      "This daemon has no tokens, so it does not answer through a proxy, and the "
                      "request has the header %.100s. Create a token with 'ratiod token create "
                      "NAME', or start it with --no-auth to let in whoever the proxy does.",
                      proxy_header);
    return refuse(self, MHD_HTTP_FORBIDDEN,
                  "This daemon has no tokens, so it answers only to localhost, not to the Host "
                  "'%.100s'. Create a token, or start it with --allow-host.",
                  host);
}

/* The scheme is left out, since a proxy in front may have ended the TLS. */
static bool is_own_origin(const exchange *self, const char *origin) {
    const char *host = exchange_header(self, "Host"), *separator = strstr(origin, "://");
    return host && separator && strcasecmp(separator + 3, host) == 0;
}

bool access_check_origin(exchange *self) {
    const setting_list *welcome = &self->service->config->cors_origins;
    const char *origin = exchange_header(self, "Origin");
    if (welcome->count)
        reply_header(self, "Vary", "Origin");
    if (!origin)
        return true;
    bool anyone = is_listed(welcome, "*");
    if (anyone || is_listed(welcome, origin)) {
        reply_header(self, "Access-Control-Allow-Origin", anyone ? "*" : origin);
        reply_header(self, "Access-Control-Expose-Headers", "Location, Retry-After");
        return true;
    }
    return is_own_origin(self, origin) ||
           refuse(self, MHD_HTTP_FORBIDDEN,
                  "Pages from the origin '%.100s' may not use this service. The operator can let "
                  "them in with --cors-origin.",
                  origin);
}

void access_answer_preflight(exchange *self, const char *methods) {
    reply_header(self, "Access-Control-Allow-Methods", methods);
    reply_header(self, "Access-Control-Allow-Headers",
                 "Authorization, Cache-Control, Content-Encoding, Content-Type, Idempotency-Key, "
                 "Last-Event-ID");
    reply_header(self, "Access-Control-Max-Age", "7200");
    if (exchange_header(self, "Access-Control-Request-Private-Network"))
        reply_header(self, "Access-Control-Allow-Private-Network", "true");
    reply_with(self, MHD_HTTP_NO_CONTENT, NULL);
}

static const char *bearer_token(const exchange *self) {
    static const char scheme[] = "Bearer ";
    const char *value = exchange_header(self, "Authorization");
    if (!value || strncasecmp(value, scheme, strlen(scheme)) != 0)
        return NULL;
    value += strlen(scheme);
    return value + strspn(value, " ");
}

static bool uses_link(const exchange *self) {
    return self->route->opens_to_links && query_text(self, "key");
}

/* A path that names a job must name the link's own. */
static store_status check_link(const exchange *self, char job_id[JOB_ID_SIZE]) {
    const char *key = query_text(self, "key");
    store_status status = key ? links_find(self->service->store, key, job_id) : STORE_NOT_FOUND;
    bool names_job = strstr(self->route->path, "{id}") != NULL;
    return status == STORE_OK && names_job && strcmp(job_id, self->job_id) != 0 ? STORE_NOT_FOUND
                                                                                : status;
}

bool access_follow_link(exchange *self) {
    char job_id[JOB_ID_SIZE];
    store_status status = check_link(self, job_id);
    if (status == STORE_NOT_FOUND)
        return refuse(self, MHD_HTTP_NOT_FOUND, "There is no such link, or it has been withdrawn.");
    if (!store_agreed(self, status))
        return false;
    memcpy(self->job_id, job_id, sizeof job_id);
    /* Whoever owns it. The routes that links open read this one job and nothing else. */
    self->who = (identity){.admin = true};
    return true;
}

bool access_identify(exchange *self) {
    if (uses_link(self))
        return access_follow_link(self);
    const char *token = bearer_token(self);
    store_status status = tokens_identify(self->service->store, token, &self->who);
    if (status != STORE_NOT_FOUND)
        return store_agreed(self, status);
    reply_header(self, "WWW-Authenticate",
                 token ? "Bearer realm=\"ratiod\", error=\"invalid_token\""
                       : "Bearer realm=\"ratiod\"");
    return refuse(self, MHD_HTTP_UNAUTHORIZED, "%s",
                  token ? "The token is unknown or has been revoked."
                        : "This service needs a token, sent as 'Authorization: Bearer TOKEN'. The "
                          "operator makes one with 'ratiod token create NAME'.");
}

bool access_still_holds(const exchange *self) {
    identity who;
    char job_id[JOB_ID_SIZE];
    if (uses_link(self))
        return check_link(self, job_id) == STORE_OK;
    return tokens_identify(self->service->store, bearer_token(self), &who) == STORE_OK;
}
