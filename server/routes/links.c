/* Read-only links. The key is in the query, which is never logged. */
#include <microhttpd.h>
#include <string.h>

#include "http/access.h"
#include "http/query.h"
#include "routes/routes.h"
#include "store/links.h"
#include "support/json_text.h"
#include "web/assets.h"

/* As the caller reached the service, which behind a proxy only the headers tell. */
static void add_origin(const exchange *self, buffer *url) {
    const settings *config = self->service->config;
    const char *host = exchange_header(self, "Host"), *origin = exchange_header(self, "Origin");
    const char *forwarded = exchange_header(self, "X-Forwarded-Proto");
    bool secure =
        config->tls_cert || (forwarded && strncmp(forwarded, "https", 5) == 0) ||
        (origin && host && strncmp(origin, "https://", 8) == 0 && strcmp(origin + 8, host) == 0);
    buffer_format(url, "%s://%s", secure ? "https" : "http", host ? host : config->listen);
}

void route_share(exchange *self) {
    job_key job;
    char key[LINK_KEY_SIZE];
    if (!find_job(self, &job) ||
        !store_agreed(self, links_create(self->service->store, job.number, self->who.owner, key)))
        return;
    buffer url = {0}, *body = &self->reply.body;
    add_origin(self, &url);
    buffer_format(&url, "/shared?key=%s", key);
    buffer_text(body, "{\"url\":");
    json_text_string(body, url.data);
    buffer_text(body, "}");
    body->failed |= url.failed;
    buffer_free(&url);
    reply_json(self, MHD_HTTP_OK);
}

void route_unshare(exchange *self) {
    job_key job;
    if (find_job(self, &job) &&
        store_agreed(self, links_withdraw(self->service->store, job.number)))
        reply_with(self, MHD_HTTP_NO_CONTENT, NULL);
}

/* A browser gets the page, which asks again for the JSON, and so can explain a dead link too. */
void route_shared(exchange *self) {
    const char *accept = exchange_header(self, "Accept");
    /* Without a key, a stranger is turned away here as anywhere else. */
    if (!query_text(self, "key") && !access_identify(self))
        return;
    bool opens = access_follow_link(self);
    reply_header(self, "Vary", "Accept");
    if (!accept || !strstr(accept, "text/html")) {
        if (opens)
            route_job(self);
        return;
    }
    const web_asset *page = web_asset_find("/");
    buffer_clear(&self->reply.body);
    buffer_add(&self->reply.body, page->data, page->size);
    reply_header(self, "Referrer-Policy", "strict-origin");
    reply_with(self, opens ? MHD_HTTP_OK : self->reply.status, page->content_type);
}
