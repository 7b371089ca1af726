#include "pool/outage.h"

#include <math.h>

static const double first_pause = 1, longest_pause = 300;

double outage_prolong(outage *self, double now) {
    pthread_mutex_lock(&self->lock);
    /* Launches that fail together are one try. */
    if (now >= self->retry_at) {
        self->pause = fmin(fmax(2 * self->pause, first_pause), longest_pause);
        self->retry_at = now + self->pause;
    }
    double retry_at = self->retry_at;
    pthread_mutex_unlock(&self->lock);
    return retry_at;
}

bool outage_end(outage *self) {
    pthread_mutex_lock(&self->lock);
    bool was_out = self->pause > 0;
    self->pause = self->retry_at = 0;
    pthread_mutex_unlock(&self->lock);
    return was_out;
}

double outage_retry_at(outage *self) {
    pthread_mutex_lock(&self->lock);
    double retry_at = self->retry_at;
    pthread_mutex_unlock(&self->lock);
    return retry_at;
}
