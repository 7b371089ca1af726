#include "search/incumbent.h"

#include "support/numeric.h"
#include "support/random.h"

#include <stdlib.h>
#include <string.h>

enum { KEEN_SHARE = 4, IDLE_SHARE = 64, FREE_WORK = 100000, STARTS_WITHOUT_A_POINT = 3 };

/* The search aims inside the tolerance, so that rounding cannot leave the final gap outside it. */
static const double aimed_share = 0.9;

double incumbent_cutoff(const incumbent *best) {
    double value = best->value;
    return isfinite(value) ? value - aimed_share * goal_tolerance(best->goal, value) : value;
}

bool scout_init(scout *s, incumbent *best) {
    size_t n = (size_t)best->goal->m->n;
    *s = (scout){
        .best = best, .point = calloc(2 * n + 1, sizeof(double)), .local_share = KEEN_SHARE};
    s->scratch = s->point ? s->point + n : NULL;
    return s->point != NULL;
}

void scout_free(scout *s) {
    if (s->local)
        local_free(s->local);
    free(s->point);
}

bool incumbent_improve(incumbent *best, const double *x, double value) {
    pthread_mutex_lock(&best->lock);
    bool better = value < best->value;
    if (better) {
        best->value = value;
        memcpy(best->point, x, (size_t)best->goal->m->n * sizeof *x);
    }
    pthread_mutex_unlock(&best->lock);
    return better;
}

bool scout_try(scout *s, const double *x) {
    const search_goal *goal = s->best->goal;
    if (ratio_sum_at(&goal->m->objective, x) >= s->best->value)
        return false;
    return incumbent_improve(s->best, x, goal->judge(goal, x, s->scratch));
}

/* From s->point. The paper's method has no local solver. */
static void descend(scout *s) {
    const search_goal *goal = s->best->goal;
    if (goal->method == RATIOD_METHOD_PAPER || s->best->value <= goal->enough)
        return;
    if (!s->local)
        s->local = local_create(goal->m, monitor_interrupt(goal->watch));
    double cutoff = incumbent_cutoff(s->best);
    if (s->local && local_solve(s->local, s->point))
        scout_try(s, s->point);
    if (s->best->value < cutoff || cutoff == HUGE_VAL)
        s->local_share = KEEN_SHARE;
    else if (s->local_share < IDLE_SHARE)
        s->local_share++;
}

void scout_explore(scout *s) {
    const search_goal *goal = s->best->goal;
    const model *m = goal->m;
    if (goal->start) {
        for (int j = 0; j < m->n; j++)
            s->point[j] = isnan(goal->start[j]) ? (m->lower[j] + m->upper[j]) / 2
                                                : clamp(goal->start[j], m->lower[j], m->upper[j]);
        scout_try(s, s->point);
        descend(s);
    }
    uint64_t seed = 1;
    for (int start = 0; start < STARTS_WITHOUT_A_POINT && !monitor_poll(goal->watch); start++) {
        for (int j = 0; j < m->n; j++)
            s->point[j] = start == 0 ? (m->lower[j] + m->upper[j]) / 2
                                     : random_between(&seed, m->lower[j], m->upper[j]);
        descend(s);
        if (s->best->value < HUGE_VAL)
            break;
    }
}

void scout_polish(scout *s) {
    memcpy(s->point, s->best->point, (size_t)s->best->goal->m->n * sizeof(double));
    descend(s);
}

void scout_offer(scout *s, const double *x, int64_t bounder_work) {
    double cutoff = incumbent_cutoff(s->best);
    bool progress = scout_try(s, x) && s->best->value < cutoff;
    int64_t spent = s->local ? local_work(s->local) : 0;
    if (!progress && spent > FREE_WORK + bounder_work / s->local_share)
        return;
    memcpy(s->point, x, (size_t)s->best->goal->m->n * sizeof *x);
    descend(s);
}
