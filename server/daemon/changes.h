/* What follows from a change in the store. */
#ifndef SERVER_DAEMON_CHANGES_H
#define SERVER_DAEMON_CHANGES_H

#include "http/service.h"

/* Has the store's changes logged, counted, and passed on to the pool and the watchers. */
void service_follow_store(service *self);

#endif
