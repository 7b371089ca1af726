#include "watch/watchers.h"

#include <poll.h>
#include <unistd.h>

#include "support/bell.h"
#include "support/clock.h"

bool watcher_begin(watcher *self, watcher_list *list, int64_t job, bool wants_progress) {
    *self = (watcher){
        .list = list, .job = job, .wants_progress = wants_progress, .bell = bell_create()};
    if (self->bell < 0)
        return false;
    pthread_mutex_lock(&list->lock);
    self->next = list->first;
    list->first = self;
    pthread_mutex_unlock(&list->lock);
    return true;
}

void watcher_end(watcher *self) {
    pthread_mutex_lock(&self->list->lock);
    watcher **link = &self->list->first;
    while (*link != self)
        link = &(*link)->next;
    *link = self->next;
    pthread_mutex_unlock(&self->list->lock);
    close(self->bell);
}

watch_event watcher_wait(watcher *self, int client_socket, double deadline) {
    struct pollfd watched[] = {{.fd = self->bell, .events = POLLIN},
                               {.fd = client_socket, .events = POLLRDHUP}};
    if (!atomic_load(&self->list->closed))
        poll(watched, 2, clock_poll_timeout(deadline));
    if (atomic_load(&self->list->closed) || watched[1].revents)
        return WATCH_OVER;
    if (!watched[0].revents)
        return WATCH_TIMEOUT;
    bell_clear(self->bell);
    return WATCH_CHANGED;
}

void watchers_notify(watcher_list *list, int64_t job, bool ended) {
    pthread_mutex_lock(&list->lock);
    for (watcher *each = list->first; each; each = each->next)
        if (each->job == job && (ended || each->wants_progress))
            bell_ring(each->bell);
    pthread_mutex_unlock(&list->lock);
}

void watchers_close(watcher_list *list) {
    pthread_mutex_lock(&list->lock);
    atomic_store(&list->closed, true);
    for (watcher *each = list->first; each; each = each->next)
        bell_ring(each->bell);
    pthread_mutex_unlock(&list->lock);
}
