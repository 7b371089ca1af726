#include "http/listener.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "http/requests.h"
#include "http/tls.h"
#include "support/clock.h"
#include "watch/log.h"

/* Connections past the limit are taken too, up to this many, so that they can be told of it. */
enum { SPARE_CONNECTIONS = 128 };
/* A problem's reader needs up to 4 MiB of stack. */
enum { THREAD_STACK = 8 << 20, DRAIN_CHECK_MILLISECONDS = 5, BIND_RETRY_MILLISECONDS = 20 };
static const double drain_seconds = 2, bind_seconds = 2;
static const char tls_versions[] = "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2";

/* A killed daemon's port stays taken for a moment if a child of it had yet to exec. */
static bool bind_patiently(const listener *self) {
    double deadline = clock_seconds() + bind_seconds;
    while (bind(self->socket, &self->where.any, address_size(&self->where)) != 0) {
        if (errno != EADDRINUSE || clock_seconds() > deadline)
            return false;
        poll(NULL, 0, BIND_RETRY_MILLISECONDS);
    }
    return true;
}

static bool bind_socket(listener *self, const settings *config) {
    int on = 1, patience = (int)fmin(1000 * config->client_timeout, INT_MAX);
    socklen_t size = address_size(&self->where);
    self->socket = socket(self->where.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (self->socket < 0)
        return false;
    setsockopt(self->socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    /* Inherited by each connection: drops a client that has vanished or stopped reading. */
    setsockopt(self->socket, IPPROTO_TCP, TCP_USER_TIMEOUT, &patience, sizeof patience);
    return bind_patiently(self) && listen(self->socket, SOMAXCONN) == 0 &&
           getsockname(self->socket, &self->where.any, &size) == 0;
}

bool listener_open(listener *self, const settings *config, message *error) {
    *self = (listener){.socket = -1};
    if (!address_parse(config->listen, &self->where, error) ||
        (config->tls_cert && !tls_load(config->tls_cert, config->tls_key, error)))
        return false;
    return bind_socket(self, config) ||
           message_fail(error, "cannot listen on %s: %s; --listen chooses another address",
                        config->listen, strerror(errno));
}

/* Paths stay as they came, so %2F and %00 cannot pass for what they encode. See query_read. */
static size_t keep_escapes(void *context, struct MHD_Connection *wire, char *text) {
    (void)context, (void)wire;
    return strlen(text);
}

static struct MHD_Daemon *start_server(listener *self) {
    const settings *config = self->owner->config;
    unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC;
    struct MHD_OptionItem tls[] = {
        {MHD_OPTION_HTTPS_CERT_CALLBACK, 0, (void *)tls_choose_certificate},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)tls_versions},
        {MHD_OPTION_END, 0, NULL}};
    // clang-format off
    return MHD_start_daemon(
        flags | (config->tls_cert ? MHD_USE_TLS : 0), 0, NULL, NULL, on_request, self->owner,
        MHD_OPTION_LISTEN_SOCKET, self->socket,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)config->max_connections + SPARE_CONNECTIONS,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_MEMORY,
        MHD_OPTION_THREAD_STACK_SIZE, (size_t)THREAD_STACK,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, self->owner,
        MHD_OPTION_NOTIFY_COMPLETED, on_request_end, self->owner,
        MHD_OPTION_UNESCAPE_CALLBACK, keep_escapes, NULL,
        MHD_OPTION_ARRAY, config->tls_cert ? tls : &tls[2],
        MHD_OPTION_END);
    // clang-format on
}

bool listener_start(listener *self, service *owner, message *error) {
    const settings *config = owner->config;
    self->owner = owner;
    if (!connections_start(&owner->connections, config->max_connections, config->client_timeout,
                           !config->tls_cert))
        return message_fail(error, "cannot start a thread");
    self->server = start_server(self);
    if (self->server)
        return true;
    self->socket = -1; /* libmicrohttpd may have closed it */
    connections_stop(&owner->connections);
    return message_fail(error, "cannot start the HTTP server");
}

void listener_reload(const listener *self) {
    const settings *config = self->owner->config;
    message error;
    if (!config->tls_cert)
        log_message("reload", "There is no TLS certificate to read again.");
    else if (tls_load(config->tls_cert, config->tls_key, &error))
        log_message("reload", "The TLS certificate was read again.");
    else
        log_message("reload_failed", error.text);
}

void listener_quiesce(listener *self) {
    if (self->server && MHD_quiesce_daemon(self->server) != MHD_INVALID_SOCKET)
        shutdown(self->socket, SHUT_RDWR);
}

void listener_close(listener *self) {
    if (self->server) {
        listener_quiesce(self);
        double deadline = clock_seconds() + drain_seconds;
        while (atomic_load(&self->owner->open_requests) > 0 && clock_seconds() < deadline)
            poll(NULL, 0, DRAIN_CHECK_MILLISECONDS);
        MHD_stop_daemon(self->server);
        connections_stop(&self->owner->connections);
    }
    if (self->socket >= 0)
        close(self->socket);
    tls_unload();
}
