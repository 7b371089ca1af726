#include "search/monitor.h"

#include "model/problem.h"
#include "support/numeric.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

static const double shortest_pause = 1e-4, longest_pause = 0.02;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

bool monitor_init(monitor *watch, const ratiod_problem *problem, const ratiod_options *options) {
    *watch = (monitor){.problem = problem,
                       .options = options,
                       .started = now(),
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .value = HUGE_VAL,
                       .bound = -HUGE_VAL,
                       .solution = calloc((size_t)problem->variable_count + 1, sizeof(double))};
    return watch->solution != NULL;
}

void monitor_free(monitor *watch) {
    free(watch->solution);
    pthread_mutex_destroy(&watch->lock);
}

double monitor_seconds(const monitor *watch) {
    return now() - watch->started;
}

void monitor_stop(monitor *watch, ratiod_status reason) {
    ratiod_status none = RATIOD_OPTIMAL;
    atomic_compare_exchange_strong(&watch->stop_reason, &none, reason);
    watch->stopped = true;
}

static double in_stated_sense(const monitor *watch, double value) {
    if (!isfinite(value))
        return NAN;
    return (watch->problem->sense == RATIOD_MAXIMIZE ? -value : value) + 0.0; /* never -0 */
}

ratiod_progress monitor_progress(const monitor *watch) {
    double objective = in_stated_sense(watch, watch->value);
    double bound = in_stated_sense(watch, lesser(watch->bound, watch->value));
    return (ratiod_progress){.seconds = monitor_seconds(watch),
                             .nodes = watch->nodes,
                             .objective = objective,
                             .bound = bound,
                             .gap = fabs(objective - bound),
                             .solution = isfinite(watch->value) ? watch->solution : NULL,
                             .improved = watch->improved};
}

static bool report(monitor *watch) {
    ratiod_progress progress = monitor_progress(watch);
    watch->improved = false;
    watch->next_report =
        progress.seconds + clamp(progress.seconds / 4, shortest_pause, longest_pause);
    return watch->options->callback(&progress, watch->options->context);
}

void monitor_report_last(monitor *watch) {
    if (watch->options->callback && !watch->stopped)
        report(watch);
}

bool monitor_poll(monitor *watch) {
    if (watch->stopped)
        return true;
    double seconds = monitor_seconds(watch);
    if (seconds >= watch->options->time_limit) {
        monitor_stop(watch, RATIOD_TIME_LIMIT);
    } else if (watch->options->callback && seconds >= watch->next_report &&
               pthread_mutex_trylock(&watch->lock) == 0) {
        if (!watch->stopped && !report(watch))
            monitor_stop(watch, RATIOD_CANCELLED);
        pthread_mutex_unlock(&watch->lock);
    }
    return watch->stopped;
}

static bool poll_context(void *watch) {
    return monitor_poll(watch);
}

interrupt monitor_interrupt(monitor *watch) {
    return (interrupt){poll_context, watch};
}

void monitor_record_point(monitor *watch, const double *stated, double value) {
    pthread_mutex_lock(&watch->lock);
    if (value < watch->value) {
        watch->value = value;
        memcpy(watch->solution, stated, (size_t)watch->problem->variable_count * sizeof *stated);
        watch->improved = true;
        watch->next_report = 0;
    }
    pthread_mutex_unlock(&watch->lock);
}

void monitor_record_bound(monitor *watch, double bound) {
    pthread_mutex_lock(&watch->lock);
    watch->bound = greater(bound, watch->bound);
    pthread_mutex_unlock(&watch->lock);
}
