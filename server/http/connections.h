/* The open connections, and a thread that drops those whose client is too slow.
 *
 * libmicrohttpd's own timeout is reset by any byte, so a trickle would hold a connection for ever;
 * and it would count the time that a request spends waiting for its job. */
#ifndef SERVER_HTTP_CONNECTIONS_H
#define SERVER_HTTP_CONNECTIONS_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct connection {
    struct connection *next, **link;
    struct connection_list *list;
    int socket;
    bool surplus; /* it was past the limit when it opened */
    _Atomic double deadline;
    atomic_bool awaiting_body, timed_out;
} connection;

typedef struct connection_list {
    pthread_mutex_t lock;
    connection *first;
    atomic_size_t count;
    size_t limit;
    double patience;
    bool plain; /* not TLS */
    int stop_bell;
    pthread_t reaper;
} connection_list;

bool connections_start(connection_list *list, size_t limit, double patience, bool plain);
void connections_stop(connection_list *list);

/* Null if out of memory. */
connection *connection_open(connection_list *list, int socket);
void connection_close(connection *self);

bool connection_is_refused(connection *self);

/* Gives the client the list's patience from now, and time to move this many bytes slowly. */
void connection_allow(connection *self, size_t bytes);

/* While a body arrives: it may neither pause for long nor be slow on average. */
void connection_allow_body(connection *self, double started, size_t received);

/* While the daemon is the one taking time. */
void connection_hold(connection *self);

/* Reads and drops what the client is still sending. Closing at once would reset the connection,
 * and the client might never see why it was refused. */
void connection_linger(connection *self);

#endif
