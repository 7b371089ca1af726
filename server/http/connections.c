#include "http/connections.h"

#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "support/bell.h"
#include "support/clock.h"

static const double slowest_bytes_a_second = 16384;
static const double linger_seconds = 10, linger_pause = 1, reaper_rest = 0.05;

/* libmicrohttpd cannot answer in the middle of a body, so the reason is written around it. */
static void explain_timeout(const connection *late) {
    char body[256], reply[512];
    int size = snprintf(body, sizeof body,
                        "{\"type\":\"about:blank\",\"title\":\"Request Timeout\",\"status\":408,"
                        "\"detail\":\"The body came too slowly: --client-timeout is %g s.\"}\n",
                        late->list->patience);
    size = snprintf(reply, sizeof reply,
                    "HTTP/1.1 408 Request Timeout\r\nConnection: close\r\nContent-Length: %d\r\n"
                    "Content-Type: application/problem+json\r\n\r\n%s",
                    size, body);
    send(late->socket, reply, (size_t)size, MSG_DONTWAIT | MSG_NOSIGNAL);
}

static void drop(connection *late) {
    if (atomic_exchange(&late->timed_out, true))
        return;
    if (late->list->plain && atomic_load(&late->awaiting_body))
        explain_timeout(late);
    shutdown(late->socket, SHUT_RDWR);
}

/* No deadline is ever moved to before `patience` from now, so sleeping that long misses none. */
static double drop_late(connection_list *list) {
    double now = clock_seconds(), next = now + list->patience;
    pthread_mutex_lock(&list->lock);
    for (connection *each = list->first; each; each = each->next) {
        double deadline = atomic_load(&each->deadline);
        if (deadline <= now)
            drop(each);
        else
            next = fmin(next, deadline);
    }
    pthread_mutex_unlock(&list->lock);
    return fmax(next, now + reaper_rest);
}

static void *reap(void *list) {
    while (!bell_wait(((connection_list *)list)->stop_bell, drop_late(list)))
        continue;
    return NULL;
}

bool connections_start(connection_list *list, size_t limit, double patience, bool plain) {
    *list = (connection_list){.lock = PTHREAD_MUTEX_INITIALIZER,
                              .limit = limit,
                              .patience = patience,
                              .plain = plain,
                              .stop_bell = bell_create()};
    return list->stop_bell >= 0 && pthread_create(&list->reaper, NULL, reap, list) == 0;
}

void connections_stop(connection_list *list) {
    bell_ring(list->stop_bell);
    pthread_join(list->reaper, NULL);
    close(list->stop_bell);
}

connection *connection_open(connection_list *list, int socket) {
    connection *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->list = list;
    self->socket = socket;
    self->surplus = atomic_fetch_add(&list->count, 1) >= list->limit;
    connection_allow(self, 0);
    pthread_mutex_lock(&list->lock);
    self->link = &list->first;
    self->next = list->first;
    if (self->next)
        self->next->link = &self->next;
    list->first = self;
    pthread_mutex_unlock(&list->lock);
    return self;
}

void connection_close(connection *self) {
    if (!self)
        return;
    pthread_mutex_lock(&self->list->lock);
    *self->link = self->next;
    if (self->next)
        self->next->link = self->link;
    pthread_mutex_unlock(&self->list->lock);
    atomic_fetch_sub(&self->list->count, 1);
    free(self);
}

bool connection_is_refused(connection *self) {
    self->surplus = self->surplus && atomic_load(&self->list->count) > self->list->limit;
    return self->surplus;
}

void connection_allow(connection *self, size_t bytes) {
    atomic_store(&self->deadline,
                 clock_seconds() + self->list->patience + (double)bytes / slowest_bytes_a_second);
}

void connection_allow_body(connection *self, double started, size_t received) {
    double earned = started + (double)received / slowest_bytes_a_second;
    atomic_store(&self->awaiting_body, true);
    atomic_store(&self->deadline, fmin(clock_seconds(), earned) + self->list->patience);
}

void connection_hold(connection *self) {
    atomic_store(&self->awaiting_body, false);
    atomic_store(&self->deadline, INFINITY);
}

void connection_linger(connection *self) {
    char discarded[16384];
    struct pollfd watched = {.fd = self->socket, .events = POLLIN};
    double deadline = clock_seconds() + linger_seconds;
    while (clock_seconds() < deadline && poll(&watched, 1, (int)(1000 * linger_pause)) > 0 &&
           recv(self->socket, discarded, sizeof discarded, MSG_DONTWAIT) > 0)
        continue;
}
