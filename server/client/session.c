#include "client/session.h"

#include "support/clock.h"
#include "support/printable.h"
#include "support/secrets.h"

#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* Seconds to keep trying. A daemon that has the job, or that says when to come back, is worth a
 * long wait; one that has never answered is more likely a wrong address. */
static const double PATIENCE_LONG = 600, PATIENCE_UNSURE = 30, PATIENCE_SHORT = 2;
static const double SHORTEST_PAUSE = 0.05, LONGEST_PAUSE = 1;
enum { KEY_SIZE = 33, HEADER_SIZE = 64, NOTICE_SIZE = 768 };

/* ---- Opening ---- */

static const char *setting(const char *name) {
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static bool is_one_word(const char *text) {
    while (*text > ' ' && *text < 0x7F)
        text++;
    return !*text;
}

static bool is_web_address(const char *url) {
    return strstr(url, "://") ? !strncasecmp(url, "http://", 7) || !strncasecmp(url, "https://", 8)
                              : *url != '\0';
}

client_outcome client_open(client_session *self, const char *url, const client_hooks *hooks,
                           api_error *error) {
    *self =
        (client_session){.hooks = *hooks, .progress = {.objective = NAN, .bound = NAN, .gap = NAN}};
    const char *token = setting("RATIOD_TOKEN");
    if (token && !is_one_word(token))
        return client_fail(error, CLIENT_REFUSED,
                           "RATIOD_TOKEN must hold the token alone, with no space or line end");
    if (!is_web_address(url) || strpbrk(url, "?#"))
        return client_fail(error, CLIENT_REFUSED,
                           "'%s' is not a daemon's URL, such as http://127.0.0.1:8080", url);
    self->http = client_http_open(url, token, setting("RATIOD_CA_FILE"));
    return self->http ? CLIENT_OK : client_fail(error, CLIENT_FAILED, "out of memory");
}

void client_close(client_session *self) {
    client_http_close(self->http);
    self->http = NULL;
}

/* ---- The user ---- */

bool client_keep_going(void *session) {
    client_session *self = session;
    const client_hooks *hooks = &self->hooks;
    if (hooks->on_progress && !hooks->on_progress(&self->progress, hooks->context))
        self->is_cancelling = true;
    return !self->is_cancelling;
}

void client_notify(const client_session *self, const char *format, ...) {
    char text[NOTICE_SIZE], shown[NOTICE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (self->hooks.on_notice)
        self->hooks.on_notice(printable_copy(shown, sizeof shown, text), self->hooks.context);
}

/* ---- Calls ---- */

static void pause_briefly(double until) {
    poll(NULL, 0, clock_poll_timeout(fmin(until, clock_seconds() + SHORTEST_PAUSE)));
}

static client_reply attempt(client_session *self, const client_call *call) {
    client_reply reply = client_http_call(self->http, call);
    self->last_status = reply.status;
    self->not_before = reply.status >= 400 ? clock_seconds() + reply.retry_after : 0;
    return reply;
}

static void obey_retry_after(client_session *self) {
    while (clock_seconds() < self->not_before && client_keep_going(self))
        pause_briefly(self->not_before);
}

client_reply client_call_once(client_session *self, const client_call *call) {
    obey_retry_after(self);
    return attempt(self, call);
}

/* A full disk is an operator's business, and is waited for only for a job's sake. */
static bool may_pass(const client_session *self, const client_reply *reply) {
    long status = reply->status;
    return reply->transfer == CLIENT_NOT_CONNECTED || reply->transfer == CLIENT_BROKEN_OFF ||
           status == 408 || status == 429 || status == 500 || (status >= 502 && status <= 504) ||
           (status == 507 && *self->id);
}

static double patience(client_session *self, const client_reply *reply, bool was_reached) {
    if (!client_keep_going(self))
        return *self->id && reply->transfer == CLIENT_ANSWERED ? PATIENCE_UNSURE : PATIENCE_SHORT;
    if (*self->id)
        return PATIENCE_LONG + reply->retry_after;
    return reply->retry_after > 0 ? PATIENCE_LONG : was_reached ? PATIENCE_UNSURE : PATIENCE_SHORT;
}

static void announce_wait(const client_session *self, const client_reply *reply) {
    const char *detail = json_string_value(json_object_get(reply->json, "detail"));
    if (reply->transfer == CLIENT_ANSWERED)
        client_notify(self, "Waiting to try again after HTTP %ld%s%s", reply->status,
                      detail ? ": " : ".", detail ? detail : "");
    else if (*self->id)
        client_notify(self, "Lost the daemon; waiting for it to come back.");
}

typedef struct {
    double since, pause;
    bool was_reached;
} outage;

/* False if the next attempt would come too late. */
static bool await_next_attempt(client_session *self, const client_reply *reply, outage *wait) {
    double next = fmax(self->not_before, clock_seconds() + wait->pause);
    wait->pause = fmin(1.5 * wait->pause, LONGEST_PAUSE);
    wait->was_reached |= reply->transfer != CLIENT_NOT_CONNECTED;
    while (next - wait->since <= patience(self, reply, wait->was_reached)) {
        if (clock_seconds() >= next)
            return true;
        pause_briefly(next);
    }
    return false;
}

client_reply client_call_patiently(client_session *self, const client_call *call) {
    client_reply reply = client_call_once(self, call);
    if (!may_pass(self, &reply))
        return reply;
    if (reply.retry_after <= patience(self, &reply, true))
        announce_wait(self, &reply);
    outage wait = {.since = clock_seconds(), .pause = SHORTEST_PAUSE};
    while (may_pass(self, &reply) && await_next_attempt(self, &reply, &wait)) {
        json_decref(reply.json);
        reply = attempt(self, call);
    }
    if (*self->id && !may_pass(self, &reply))
        client_notify(self, "The daemon is back.");
    return reply;
}

bool client_is_id(const char *text) {
    static const char allowed[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-";
    return text && *text && strlen(text) < CLIENT_ID_SIZE && !text[strspn(text, allowed)];
}

/* One key for all attempts, so that a lost reply cannot make two jobs. */
client_reply client_create(client_session *self, buffer *path, const void *body, size_t size) {
    char key[KEY_SIZE], header[HEADER_SIZE];
    client_reply reply = {.transfer = CLIENT_HOPELESS, .cause = "out of memory or random numbers"};
    if (!path->failed && secrets_random_hex(key, sizeof key)) {
        snprintf(header, sizeof header, "Idempotency-Key: %s", key);
        client_call call = {
            .path = path->data, .body = size ? body : "", .size = size, .header = header};
        reply = client_call_patiently(self, &call);
    }
    buffer_free(path);
    const char *id = json_string_value(json_object_get(reply.json, "id"));
    if (reply.status / 100 == 2 && client_is_id(id))
        snprintf(self->id, sizeof self->id, "%s", id);
    return reply;
}

client_outcome client_give_up(const client_session *self, const client_reply *reply,
                              const char *kind, api_error *error) {
    const char *url = client_http_url(self->http);
    const char *detail = json_string_value(json_object_get(reply->json, "detail"));
    if (self->user_gave_id && detail && (reply->status == 404 || reply->status == 409))
        return client_fail(error, CLIENT_REFUSED, "%s", detail);
    if (!*self->id || (reply->transfer == CLIENT_ANSWERED && !may_pass(self, reply)))
        return client_fail_with_reply(error, reply, url);
    if (reply->transfer == CLIENT_ANSWERED)
        return client_fail(error, CLIENT_FAILED, "lost %s, where %s %s may still run: HTTP %ld",
                           url, kind, self->id, reply->status);
    return client_fail(error, CLIENT_FAILED, "lost %s, where %s %s may still run: %s", url, kind,
                       self->id, reply->cause);
}

client_outcome client_ask(client_session *self, const client_call *call, json_t **answer,
                          api_error *error) {
    client_reply reply = client_call_patiently(self, call);
    *answer = NULL;
    if (reply.status == 204 || (reply.status / 100 == 2 && json_is_object(reply.json))) {
        *answer = reply.json;
        return CLIENT_OK;
    }
    client_outcome outcome = client_give_up(self, &reply, "job", error);
    json_decref(reply.json);
    return outcome;
}

/* ---- Queries ---- */

void client_add_parameter(client_session *self, buffer *path, const char *name, const char *value) {
    if (!value || path->failed)
        return;
    buffer_format(path, "%c%s=", strchr(path->data, '?') ? '&' : '?', name);
    client_http_escape(self->http, path, value);
}

void client_add_options(client_session *self, buffer *path, const api_options *options) {
    for (int i = 0; i < API_OPTION_COUNT; i++) {
        if (i == API_OPTION_START || !options->given[i])
            continue;
        char value[API_OPTION_TEXT_SIZE];
        api_options_text(options, api_option_table[i].id, value);
        client_add_parameter(self, path, api_option_table[i].name, value);
    }
}
