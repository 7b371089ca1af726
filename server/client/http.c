#include "client/http.h"

#include "ratiod.h"

#include <curl/curl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SET(http, option, value) curl_easy_setopt((http)->handle, CURLOPT_##option, value)

static const long CONNECT_SECONDS = 10, LOCAL_SECONDS = 4;
/* Reading a large problem keeps a daemon silent for a while; longer than this, it is gone. */
static const long SILENCE_SECONDS = 120;

_Static_assert(CLIENT_CAUSE_SIZE >= CURL_ERROR_SIZE, "libcurl writes its errors into `cause`");

struct client_http {
    CURL *handle;
    char *url;
};

typedef struct {
    client_http *http;
    const client_call *call;
    buffer body;
} reception;

static long status_of(const client_http *http) {
    long status = 0;
    curl_easy_getinfo(http->handle, CURLINFO_RESPONSE_CODE, &status);
    return status;
}

/* libcurl reads both its forms: seconds and a date. */
static double retry_after_of(const client_http *http) {
    curl_off_t seconds = 0;
    curl_easy_getinfo(http->handle, CURLINFO_RETRY_AFTER, &seconds);
    return seconds > 0 ? (double)seconds : 0;
}

static void hand_over_lines(reception *received) {
    buffer *body = &received->body;
    for (size_t length; (length = buffer_line_length(body)); buffer_drop_front(body, length))
        received->call->on_line(body->data, length, received->call->context);
}

static size_t on_bytes(char *bytes, size_t unit, size_t count, void *context) {
    reception *received = context;
    size_t size = unit * count;
    buffer_add(&received->body, bytes, size);
    if (received->body.failed)
        return 0;
    if (received->call->on_line && status_of(received->http) == 200 && memchr(bytes, '\n', size))
        hand_over_lines(received);
    return size;
}

static int on_tick(void *context, curl_off_t to_get, curl_off_t got, curl_off_t to_send,
                   curl_off_t sent) {
    (void)to_get, (void)got, (void)to_send, (void)sent;
    const client_call *call = ((reception *)context)->call;
    return call->keep_going && !call->keep_going(call->context);
}

static void configure(client_http *http, const char *token, const char *ca_file) {
    char agent[64];
    snprintf(agent, sizeof agent, "ratiod/%s", ratiod_version());
    SET(http, USERAGENT, agent);
    SET(http, CONNECTTIMEOUT, CONNECT_SECONDS);
    SET(http, LOW_SPEED_LIMIT, 1L);
    SET(http, LOW_SPEED_TIME, SILENCE_SECONDS);
    SET(http, WRITEFUNCTION, on_bytes);
    SET(http, XFERINFOFUNCTION, on_tick);
    if (token) {
        SET(http, HTTPAUTH, CURLAUTH_BEARER);
        SET(http, XOAUTH2_BEARER, token);
    }
    if (ca_file)
        SET(http, CAINFO, ca_file);
}

/* Naming the scheme keeps libcurl from guessing another protocol from the host's name. */
static char *base_url(const char *url) {
    size_t length = strlen(url);
    while (length && url[length - 1] == '/')
        length--;
    char *base;
    const char *scheme = strstr(url, "://") ? "" : "http://";
    return asprintf(&base, "%s%.*s", scheme, (int)length, url) < 0 ? NULL : base;
}

client_http *client_http_open(const char *url, const char *token, const char *ca_file) {
    client_http *http = calloc(1, sizeof *http);
    if (http)
        *http = (client_http){.handle = curl_easy_init(), .url = base_url(url)};
    if (!http || !http->handle || !http->url) {
        client_http_close(http);
        return NULL;
    }
    configure(http, token, ca_file);
    return http;
}

void client_http_close(client_http *http) {
    if (!http)
        return;
    curl_easy_cleanup(http->handle);
    free(http->url);
    free(http);
}

void client_http_stay_local(client_http *http) {
    SET(http, PROXY, "");
    SET(http, TIMEOUT, LOCAL_SECONDS);
    SET(http, SSL_VERIFYPEER, 0L);
    SET(http, SSL_VERIFYHOST, 0L);
}

const char *client_http_url(const client_http *http) {
    return http->url;
}

void client_http_escape(client_http *http, buffer *out, const char *text) {
    char *escaped = curl_easy_escape(http->handle, text, 0);
    if (escaped)
        buffer_text(out, escaped);
    else
        out->failed = true;
    curl_free(escaped);
}

static client_transfer transfer_of(CURLcode code) {
    switch (code) {
    case CURLE_OK:
        return CLIENT_ANSWERED;
    case CURLE_COULDNT_RESOLVE_PROXY:
    case CURLE_COULDNT_RESOLVE_HOST:
    case CURLE_COULDNT_CONNECT:
    case CURLE_SSL_CONNECT_ERROR:
        return CLIENT_NOT_CONNECTED;
    case CURLE_URL_MALFORMAT:
        return CLIENT_BAD_URL;
    case CURLE_UNSUPPORTED_PROTOCOL:
    case CURLE_PEER_FAILED_VERIFICATION:
    case CURLE_SSL_CACERT_BADFILE:
    case CURLE_OUT_OF_MEMORY:
    case CURLE_WRITE_ERROR:
        return CLIENT_HOPELESS;
    default:
        return CLIENT_BROKEN_OFF;
    }
}

static CURLcode perform(reception *received, const char *url, char *cause) {
    client_http *http = received->http;
    const client_call *call = received->call;
    struct curl_slist *headers = call->header ? curl_slist_append(NULL, call->header) : NULL;
    if (call->header && !headers)
        return CURLE_OUT_OF_MEMORY;
    SET(http, URL, url);
    SET(http, HTTPHEADER, headers);
    SET(http, ERRORBUFFER, cause);
    SET(http, WRITEDATA, received);
    SET(http, XFERINFODATA, received);
    if (call->body) {
        SET(http, POSTFIELDSIZE_LARGE, (curl_off_t)call->size);
        SET(http, POSTFIELDS, call->body);
    } else {
        SET(http, HTTPGET, 1L);
    }
    SET(http, CUSTOMREQUEST, call->deletes ? "DELETE" : NULL);
    SET(http, NOPROGRESS, 0L);
    CURLcode code = curl_easy_perform(http->handle);
    /* Closing the handle may still use these, which end with this call. */
    SET(http, NOPROGRESS, 1L);
    SET(http, ERRORBUFFER, NULL);
    curl_slist_free_all(headers);
    return code;
}

client_reply client_http_call(client_http *http, const client_call *call) {
    client_reply reply = {0};
    reception received = {.http = http, .call = call};
    CURLcode code = CURLE_OUT_OF_MEMORY;
    char *url;
    if (asprintf(&url, "%s%s", http->url, call->path) >= 0) {
        code = perform(&received, url, reply.cause);
        free(url);
    }
    reply.transfer = transfer_of(code);
    if (code == CURLE_OK) {
        reply.status = status_of(http);
        reply.retry_after = retry_after_of(http);
        reply.json = json_loadb(received.body.data, received.body.size, 0, NULL);
    } else if (!*reply.cause) {
        snprintf(reply.cause, sizeof reply.cause, "%s", curl_easy_strerror(code));
    }
    buffer_free(&received.body);
    return reply;
}
