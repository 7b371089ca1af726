#include "search/incumbent.h"

#include "model/tolerances.h"
#include "search/goal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool start(incumbent *best, int n, double *room) {
    *best =
        (incumbent){.lock = PTHREAD_MUTEX_INITIALIZER, .value = HUGE_VAL, .n = n, .point = room};
    return room != NULL;
}

bool incumbent_start(incumbent *best, int n, arena *memory) {
    return start(best, n, ARENA_NEW(memory, double, n + 1));
}

bool incumbent_init(incumbent *best, const search_goal *goal) {
    start(best, goal->m->n, calloc((size_t)goal->m->width + 1, sizeof(double)));
    best->goal = goal;
    best->domain = goal->m;
    best->value = goal->ceiling > goal->enough ? goal->ceiling : HUGE_VAL;
    return best->point != NULL;
}

void incumbent_free(incumbent *best) {
    pthread_mutex_destroy(&best->lock);
    free(best->point);
}

double incumbent_cutoff(const incumbent *best) {
    double value = best->value;
    return isfinite(value) ? value - AIMED_SHARE * goal_tolerance(best->goal, value) : value;
}

bool incumbent_improve(incumbent *best, const double *x, double value) {
    pthread_mutex_lock(&best->lock);
    bool better = value < best->value;
    if (better) {
        best->value = value;
        memmove(best->point, x, (size_t)best->n * sizeof *x);
        if (best->goal)
            model_complete_point(best->goal->m, best->point);
        best->has_point = true;
    }
    pthread_mutex_unlock(&best->lock);
    return better;
}

void incumbent_forget(incumbent *best) {
    best->value = HUGE_VAL;
    best->has_point = false;
}

bool incumbent_copy_point(incumbent *best, double *x) {
    if (!best->has_point)
        return false;
    pthread_mutex_lock(&best->lock);
    memcpy(x, best->point, (size_t)best->goal->m->width * sizeof *x);
    pthread_mutex_unlock(&best->lock);
    return true;
}
