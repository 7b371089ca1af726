/* The event stream only feeds the progress callback and tells when to look again. What became of
 * the job is always read from the job itself, so a stream may break at any point. */
#include "client/client.h"

#include "client/failure.h"
#include "client/http.h"
#include "support/buffer.h"
#include "support/clock.h"
#include "support/secrets.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Seconds to keep trying. A daemon that has the job is worth a long wait; one that has never
 * answered is more likely a wrong address. */
static const double PATIENCE_WITH_JOB = 600, PATIENCE_UNSURE = 30, PATIENCE_SHORT = 2;
static const double SHORTEST_PAUSE = 0.05, LONGEST_PAUSE = 1;
enum {
    ID_SIZE = 128,
    PATH_SIZE = ID_SIZE + 32,
    KEY_SIZE = 33,
    HEADER_SIZE = 64,
    NOTICE_SIZE = 512
};

typedef struct {
    const client_request *request;
    client_http *http;
    char id[ID_SIZE]; /* empty until the job is accepted */
    ratiod_progress progress;
    json_int_t last_event;
    bool is_cancelling;
} remote_job;

static void pause_for(double seconds) {
    time_t whole = (time_t)seconds;
    nanosleep(&(struct timespec){whole, (long)(1e9 * (seconds - (double)whole))}, NULL);
}

static void notify(const remote_job *job, const char *sentence) {
    if (job->request->on_notice)
        job->request->on_notice(sentence, job->request->context);
}

static bool keep_going(void *context) {
    remote_job *job = context;
    const client_request *request = job->request;
    if (request->on_progress && !request->on_progress(&job->progress, request->context))
        job->is_cancelling = true;
    return !job->is_cancelling;
}

/* ---- Calls that outlast a restart ---- */

static bool is_outage(const client_reply *reply) {
    return reply->transfer == CLIENT_NOT_CONNECTED || reply->transfer == CLIENT_BROKEN_OFF ||
           (reply->status >= 502 && reply->status <= 504);
}

static double patience(remote_job *job, bool may_have_arrived) {
    if (!keep_going(job))
        return PATIENCE_SHORT;
    return *job->id ? PATIENCE_WITH_JOB : may_have_arrived ? PATIENCE_UNSURE : PATIENCE_SHORT;
}

static client_reply call_patiently(remote_job *job, const client_call *call) {
    client_reply reply = client_http_call(job->http, call);
    if (!is_outage(&reply))
        return reply;
    if (*job->id)
        notify(job, "Lost the daemon; waiting for it to come back.");
    double since = clock_seconds(), pause = SHORTEST_PAUSE;
    bool may_have_arrived = reply.transfer == CLIENT_BROKEN_OFF;
    while (is_outage(&reply) && clock_seconds() - since < patience(job, may_have_arrived)) {
        json_decref(reply.json);
        pause_for(pause);
        pause = fmin(1.5 * pause, LONGEST_PAUSE);
        reply = client_http_call(job->http, call);
        may_have_arrived |= reply.transfer == CLIENT_BROKEN_OFF;
    }
    if (*job->id && !is_outage(&reply))
        notify(job, "The daemon is back.");
    return reply;
}

/* ---- Submitting ---- */

static void add_parameter(remote_job *job, buffer *path, const char *name, const char *value) {
    buffer_format(path, "&%s=", name);
    client_http_escape(job->http, path, value);
}

static buffer submission_path(remote_job *job) {
    const client_request *request = job->request;
    buffer path = {0};
    buffer_format(&path, "/v1/jobs?priority=%d", request->priority);
    for (int i = 0; request->options && i < API_OPTION_COUNT; i++) {
        if (i == API_OPTION_START || !request->options->given[i])
            continue;
        char value[API_OPTION_TEXT_SIZE];
        api_options_text(request->options, api_option_table[i].id, value);
        add_parameter(job, &path, api_option_table[i].name, value);
    }
    if (request->start)
        add_parameter(job, &path, api_option_table[API_OPTION_START].name, request->start);
    return path;
}

/* The id goes into paths and messages as it is. */
static bool take_id(remote_job *job, const json_t *description) {
    static const char allowed[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-";
    const char *id = json_string_value(json_object_get(description, "id"));
    if (!id || !*id || strlen(id) >= ID_SIZE || id[strspn(id, allowed)])
        return false;
    snprintf(job->id, sizeof job->id, "%s", id);
    return true;
}

/* One key for all attempts, so that a lost reply cannot make two jobs. */
static client_reply submit(remote_job *job) {
    char key[KEY_SIZE], header[HEADER_SIZE];
    if (!secrets_random_hex(key, sizeof key))
        return (client_reply){.transfer = CLIENT_HOPELESS, .cause = "no source of random numbers"};
    snprintf(header, sizeof header, "Idempotency-Key: %s", key);
    buffer path = submission_path(job);
    const client_request *request = job->request;
    client_call call = {.path = path.data,
                        .body = request->size ? request->body : "",
                        .size = request->size,
                        .header = header};
    client_reply reply = {.transfer = CLIENT_HOPELESS, .cause = "out of memory"};
    if (!path.failed)
        reply = call_patiently(job, &call);
    buffer_free(&path);
    return reply;
}

/* ---- Following ---- */

static double number_or_nan(const json_t *point, const char *key) {
    const json_t *value = json_object_get(point, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static void on_event_line(const char *line, size_t length, void *context) {
    remote_job *job = context;
    size_t prefix = strlen("data:");
    if (length < prefix || memcmp(line, "data:", prefix) != 0)
        return;
    json_t *point = json_loadb(line + prefix, length - prefix, 0, NULL);
    if (json_is_integer(json_object_get(point, "seq"))) {
        job->last_event = json_integer_value(json_object_get(point, "seq"));
        job->progress =
            (ratiod_progress){.seconds = json_number_value(json_object_get(point, "seconds")),
                              .nodes = json_integer_value(json_object_get(point, "nodes")),
                              .objective = number_or_nan(point, "objective"),
                              .bound = number_or_nan(point, "bound"),
                              .gap = number_or_nan(point, "gap")};
        keep_going(job);
    }
    json_decref(point);
}

static void watch_events(remote_job *job) {
    char path[PATH_SIZE], header[HEADER_SIZE];
    snprintf(path, sizeof path, "/v1/jobs/%s/events", job->id);
    snprintf(header, sizeof header, "Last-Event-ID: %" JSON_INTEGER_FORMAT, job->last_event);
    client_call call = {.path = path,
                        .header = job->last_event ? header : NULL,
                        .on_line = on_event_line,
                        .keep_going = keep_going,
                        .context = job};
    json_decref(client_http_call(job->http, &call).json);
}

/* Asks for the job, or for its end once the user wants that. */
static client_reply look_at_job(remote_job *job) {
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "/v1/jobs/%s%s", job->id, job->is_cancelling ? "/cancel" : "");
    return call_patiently(job,
                          &(client_call){.path = path, .body = job->is_cancelling ? "" : NULL});
}

static bool is_in_state(const client_reply *reply, const char *state) {
    const char *actual = json_string_value(json_object_get(reply->json, "state"));
    return actual && strcmp(actual, state) == 0;
}

/* Takes over the reply to the submission; returns the last reply about the job. */
static client_reply follow(remote_job *job, client_reply reply) {
    char notice[NOTICE_SIZE];
    snprintf(notice, sizeof notice, "Submitted: %s/#/jobs/%s", client_http_url(job->http), job->id);
    notify(job, notice);
    for (int round = 0; is_in_state(&reply, "queued") || is_in_state(&reply, "running"); round++) {
        json_decref(reply.json);
        if (round) /* a daemon with no room for another stream is polled, gently */
            pause_for(fmin(round * SHORTEST_PAUSE, LONGEST_PAUSE));
        if (keep_going(job))
            watch_events(job);
        reply = look_at_job(job);
    }
    return reply;
}

static client_outcome conclude(const remote_job *job, const client_reply *reply, json_t **result,
                               api_error *error) {
    json_t *found = json_object_get(reply->json, "result");
    if (is_in_state(reply, "failed")) {
        const char *cause = json_string_value(json_object_get(reply->json, "error"));
        return client_fail(error, CLIENT_FAILED, "the job failed: %s", cause ? cause : "no reason");
    }
    if (*job->id && json_is_object(found)) {
        *result = json_incref(found);
        return CLIENT_SOLVED;
    }
    const char *url = client_http_url(job->http);
    if (*job->id && reply->transfer != CLIENT_ANSWERED)
        return client_fail(error, CLIENT_FAILED, "lost %s, where job %s may still run: %s", url,
                           job->id, reply->cause);
    return client_fail_with_reply(error, reply, url);
}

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

client_outcome client_solve(const client_request *request, json_t **result, api_error *error) {
    *result = NULL;
    const char *token = setting("RATIOD_TOKEN");
    if (token && !is_one_word(token))
        return client_fail(error, CLIENT_REFUSED,
                           "RATIOD_TOKEN must hold the token alone, with no space or line end");
    if (!is_web_address(request->url) || strpbrk(request->url, "?#"))
        return client_fail(error, CLIENT_REFUSED,
                           "'%s' is not a daemon's URL, such as http://127.0.0.1:8080",
                           request->url);
    char cause[CLIENT_CAUSE_SIZE];
    remote_job job = {.request = request,
                      .http =
                          client_http_open(request->url, token, setting("RATIOD_CA_FILE"), cause),
                      .progress = {.objective = NAN, .bound = NAN, .gap = NAN}};
    if (!job.http)
        return client_fail(error, CLIENT_FAILED, "%s", cause);

    client_reply reply = submit(&job);
    if (reply.status / 100 == 2 && take_id(&job, reply.json))
        reply = follow(&job, reply);
    client_outcome outcome = conclude(&job, &reply, result, error);
    json_decref(reply.json);
    client_http_close(job.http);
    return outcome;
}
