/* A cluster that the launcher cannot reach. That is no job's fault, so the whole pool waits, and
 * tries again less and less often. Any thread may call. */
#ifndef SERVER_POOL_OUTAGE_H
#define SERVER_POOL_OUTAGE_H

#include <pthread.h>
#include <stdbool.h>

typedef struct {
    pthread_mutex_t lock;
    double pause, retry_at; /* both 0 while the cluster answers */
} outage;

/* Another launch has failed. Returns when to try again. */
double outage_prolong(outage *self, double now);

/* Says whether there was one. */
bool outage_end(outage *self);

double outage_retry_at(outage *self);

#endif
