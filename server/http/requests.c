#include "http/requests.h"

#include <stdlib.h>
#include <string.h>

#include "config/address.h"
#include "config/quantities.h"
#include "http/body.h"
#include "http/router.h"
#include "http/sending.h"
#include "support/clock.h"
#include "watch/log.h"

/* nginx's code for a client that left before there was a reply. */
enum { CLIENT_CLOSED_REQUEST = 499, LOGGED_PATH_LENGTH = 200 };

typedef struct {
    exchange talk;
    size_t received;
    bool body_unread, cut_short;
    double answered; /* or 0 */
} request;

void on_connection(void *context, struct MHD_Connection *wire, void **socket_state,
                   enum MHD_ConnectionNotificationCode event) {
    service *owner = context;
    if (event == MHD_CONNECTION_NOTIFY_CLOSED) {
        connection_close(*socket_state);
        return;
    }
    int socket = MHD_get_connection_info(wire, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    *socket_state = connection_open(&owner->connections, socket);
}

static enum MHD_Result answer(request *self) {
    exchange *talk = &self->talk;
    connection_hold(talk->client);
    if (!talk->reply.status && body_finish(talk))
        talk->route->handle(talk);
    self->answered = clock_seconds();
    return send_reply(talk) ? MHD_YES : MHD_NO;
}

/* Gives the refusal at once and closes the connection, whatever the client has yet to send. */
static enum MHD_Result cut_short(request *self) {
    exchange *talk = &self->talk;
    connection_hold(talk->client);
    exchange_drop_body(talk);
    self->cut_short = true;
    self->answered = clock_seconds();
    send_last_words(talk);
    return MHD_NO;
}

static bool check_head_size(exchange *talk) {
    const union MHD_ConnectionInfo *head =
        MHD_get_connection_info(talk->wire, MHD_CONNECTION_INFO_REQUEST_HEADER_SIZE);
    return !head || head->header_size <= LARGEST_HEAD ||
           refuse(talk, MHD_HTTP_REQUEST_HEADER_FIELDS_TOO_LARGE,
                  "The request's line and headers are past their limit of %s. A long start belongs "
                  "in the problem's options.",
                  format_size(LARGEST_HEAD).text);
}

/* A reply to the head alone closes the connection, so it is given only to spare a body. */
static enum MHD_Result take_head(request *self) {
    exchange *talk = &self->talk;
    if (!check_head_size(talk))
        return cut_short(self);
    const char *length = exchange_header(talk, "Content-Length");
    size_t declared = length ? strtoull(length, NULL, 10) : 0;
    bool has_body = declared > 0 || exchange_header(talk, "Transfer-Encoding");
    router_admit(talk);
    if (!talk->reply.status)
        body_admit(talk, declared);
    self->body_unread = has_body && talk->reply.status;
    if (self->body_unread)
        return answer(self);
    if (has_body)
        connection_allow_body(talk->client, talk->started, 0);
    return MHD_YES;
}

static enum MHD_Result take_body(request *self, const char *bytes, size_t size) {
    exchange *talk = &self->talk;
    self->received += size;
    if (!body_add(talk, bytes, size, self->received))
        return cut_short(self);
    connection_allow_body(talk->client, talk->started, self->received);
    return MHD_YES;
}

static request *begin_request(service *owner, struct MHD_Connection *wire, const char *method,
                              const char *path, const char *version) {
    connection *client =
        MHD_get_connection_info(wire, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    request *self = client ? calloc(1, sizeof *self) : NULL;
    if (!self)
        return NULL;
    self->talk = (exchange){.service = owner,
                            .wire = wire,
                            .client = client,
                            .method = method,
                            .path = path,
                            .version = version,
                            .started = clock_seconds()};
    atomic_fetch_add(&owner->open_requests, 1);
    return self;
}

enum MHD_Result on_request(void *context, struct MHD_Connection *wire, const char *path,
                           const char *method, const char *version, const char *upload,
                           size_t *upload_size, void **state) {
    if (!*state) {
        *state = begin_request(context, wire, method, path, version);
        return *state ? take_head(*state) : MHD_NO;
    }
    if (*upload_size == 0)
        return answer(*state);
    size_t size = *upload_size;
    *upload_size = 0;
    return take_body(*state, upload, size);
}

static void log_request(const request *self, unsigned status) {
    const exchange *talk = &self->talk;
    const struct sockaddr *peer =
        MHD_get_connection_info(talk->wire, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    char path[LOGGED_PATH_LENGTH + 1] = "";
    strncat(path, talk->path, LOGGED_PATH_LENGTH);
    buffer entry = log_begin("request");
    json_text_member(&entry, "method", talk->method);
    json_text_member(&entry, "path", path);
    buffer_format(&entry, ",\"status\":%u,\"ms\":%.3f,\"received\":%zu", status,
                  1000 * (clock_seconds() - talk->started), self->received);
    json_text_member(&entry, "user", talk->who.owner[0] ? talk->who.owner : NULL);
    json_text_member(&entry, "client", address_host(peer).text);
    log_end(&entry);
}

static void record(const request *self) {
    const exchange *talk = &self->talk;
    unsigned unanswered =
        atomic_load(&talk->client->timed_out) ? MHD_HTTP_REQUEST_TIMEOUT : CLIENT_CLOSED_REQUEST;
    unsigned status = self->answered > 0 ? talk->reply.status : unanswered;
    double end = self->answered > 0 ? self->answered : clock_seconds();
    metrics_request(&talk->service->counts, talk->route ? talk->route->name : "other", status,
                    end - talk->started - talk->waited);
    log_request(self, status);
}

void on_request_end(void *context, struct MHD_Connection *wire, void **state,
                    enum MHD_RequestTerminationCode how) {
    (void)wire;
    request *self = *state;
    if (!self)
        return;
    *state = NULL;
    record(self);
    exchange_release(&self->talk);
    atomic_fetch_sub(&((service *)context)->open_requests, 1);
    if (self->cut_short || (self->body_unread && how == MHD_REQUEST_TERMINATED_COMPLETED_OK))
        connection_linger(self->talk.client);
    connection_allow(self->talk.client, 0);
    free(self);
}
