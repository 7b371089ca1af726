#include "search/incumbent.h"

#include "model/tolerances.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool incumbent_init(incumbent *best, const search_goal *goal) {
    *best = (incumbent){.goal = goal,
                        .domain = goal->m,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .value = goal->ceiling > goal->enough ? goal->ceiling : HUGE_VAL,
                        .point = calloc((size_t)goal->m->width + 1, sizeof(double))};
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
        memcpy(best->point, x, (size_t)best->goal->m->n * sizeof *x);
        model_complete_point(best->goal->m, best->point);
        best->has_point = true;
    }
    pthread_mutex_unlock(&best->lock);
    return better;
}

bool incumbent_copy_point(incumbent *best, double *x) {
    if (!best->has_point)
        return false;
    pthread_mutex_lock(&best->lock);
    memcpy(x, best->point, (size_t)best->goal->m->width * sizeof *x);
    pthread_mutex_unlock(&best->lock);
    return true;
}
