#include "search/monitor.h"

#include "model/precision.h"
#include "model/sizes.h"
#include "model/tolerances.h"
#include "support/numeric.h"

#include <time.h>

enum { NODES_AT_ROUNDING = 2000 };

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
                       .bound = -HUGE_VAL,
                       .elsewhere = HUGE_VAL,
                       .ceiling = HUGE_VAL,
                       .abs_gap = options->abs_gap};
    if (isnan(watch->abs_gap))
        watch->abs_gap = lesser(ZERO_GAP_SHARE * objective_size(problem, NULL), WIDEST_ZERO_GAP);
    return incumbent_start(&watch->best, problem->variable_count, &watch->memory);
}

static bool counts_as_zero(const monitor *watch, double value) {
    if (watch->zero_rule == ZERO_IS_STRICT || !(fabs(value) <= watch->abs_gap))
        return false;
    return watch->zero_rule == ZERO_IS_WIDE ||
           (watch->nodes >= watch->strict_until &&
            (watch->zero_rule == ZERO_IS_APPROACHED || watch->is_zero));
}

static double absolute_tolerance(const monitor *watch, double value) {
    if (!isnan(watch->options->abs_gap) || counts_as_zero(watch, value))
        return watch->abs_gap;
    double margin = MARGIN_ROUNDINGS * watch->rounding;
    if (fabs(value) <= margin && margin <= watch->abs_gap)
        return lesser(ZERO_GAP_ROUNDINGS * watch->rounding, watch->abs_gap);
    return watch->nodes >= watch->resigned_from ? lesser(margin, watch->abs_gap) : 0;
}

/* Beyond a rel_gap of 1, a better point could raise the cutoff. */
double monitor_tolerance(const monitor *watch, double value) {
    return greater(absolute_tolerance(watch, value),
                   lesser(watch->options->rel_gap, 1) * fabs(value));
}

bool monitor_gap_is_closed(const monitor *watch, double value, double bound) {
    return isfinite(value) && value - bound <= monitor_tolerance(watch, value);
}

void monitor_free(monitor *watch) {
    arena_free(&watch->memory);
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
    double objective = in_stated_sense(watch, watch->best.value);
    double bound = in_stated_sense(watch, lesser(watch->bound, watch->best.value));
    return (ratiod_progress){.seconds = watch->earlier_seconds + monitor_seconds(watch),
                             .nodes = watch->earlier_nodes + watch->nodes,
                             .objective = objective,
                             .bound = bound,
                             .gap = fabs(objective - bound),
                             .solution = watch->best.has_point ? watch->best.point : NULL,
                             .improved = watch->improved};
}

static bool report(monitor *watch) {
    ratiod_progress progress = monitor_progress(watch);
    watch->improved = false;
    double seconds = progress.seconds - watch->earlier_seconds;
    watch->next_report = seconds + clamp(seconds / 4, shortest_pause, longest_pause);
    return watch->options->callback(&progress, watch->options->context);
}

void monitor_report_last(monitor *watch) {
    if (watch->options->callback && !watch->stopped && !report(watch))
        monitor_stop(watch, RATIOD_CANCELLED);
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

void monitor_record_point(monitor *watch, const double *stated, judgement found) {
    if (!found.leans_on_tolerance)
        watch->has_exact_point = true;
    pthread_mutex_lock(&watch->lock);
    if (incumbent_improve(&watch->best, stated, found.value)) {
        bool is_small = isnan(watch->options->abs_gap) && fabs(found.value) < 1e3 * watch->abs_gap;
        if (is_small)
            found.rounding = greater(objective_rounding(watch->problem, stated), found.rounding);
        watch->rounding = found.rounding;
        watch->resigned_from = watch->nodes + NODES_AT_ROUNDING;
        watch->is_zero =
            fabs(found.value) <= lesser(ZERO_ROUNDINGS * found.rounding, watch->abs_gap);
        watch->improved = true;
        watch->next_report = 0;
    }
    pthread_mutex_unlock(&watch->lock);
}

void monitor_record_bound(monitor *watch, double bound) {
    pthread_mutex_lock(&watch->lock);
    watch->bound = greater(lesser(bound, lesser(watch->elsewhere, watch->ceiling)), watch->bound);
    pthread_mutex_unlock(&watch->lock);
}
