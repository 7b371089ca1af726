/* The listening socket and the HTTP server on it.
 *
 * Each connection has a thread. A request can then wait for its job, or read a large problem, by
 * simply blocking, and holds up nobody else. */
#ifndef SERVER_HTTP_LISTENER_H
#define SERVER_HTTP_LISTENER_H

#include "config/address.h"
#include "http/service.h"

typedef struct {
    int socket; /* or -1 */
    address where;
    struct MHD_Daemon *server;
    service *owner;
} listener;

/* Takes the port and reads the TLS files. Connections wait until listener_start. */
bool listener_open(listener *self, const settings *config, message *error);
bool listener_start(listener *self, service *owner, message *error);

/* Reads the TLS files again, and logs how that went. If they are not valid, the old ones stay. */
void listener_reload(const listener *self);

/* Takes no new connections; those that are open go on. */
void listener_quiesce(listener *self);

/* Gives the requests in hand a moment to finish, then closes everything. */
void listener_close(listener *self);

#endif
