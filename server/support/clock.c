#include "support/clock.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

static double read_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double clock_seconds(void) {
    return read_clock(CLOCK_MONOTONIC);
}

int clock_poll_timeout(double deadline) {
    if (deadline == INFINITY)
        return -1;
    return (int)fmin(fmax(ceil(1000 * (deadline - clock_seconds())), 0), INT_MAX);
}

timestamp timestamp_before_now(double seconds) {
    double moment = fmax(read_clock(CLOCK_REALTIME) - seconds, 0);
    time_t whole = (time_t)moment;
    struct tm parts;
    timestamp stamp;
    size_t length =
        strftime(stamp.text, sizeof stamp.text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&whole, &parts));
    snprintf(stamp.text + length, sizeof stamp.text - length, ".%03dZ",
             (int)(1000 * (moment - (double)whole)));
    return stamp;
}

timestamp timestamp_now(void) {
    return timestamp_before_now(0);
}
