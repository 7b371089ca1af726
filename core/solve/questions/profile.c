/* The profile g(t) is the least objective with the parameter held at t. Near the best value f,
 * sqrt(g(t) - f) is about linear in t. So secants on that root step outward until they pass the
 * level, and then close in on the crossing. */
#include "solve/questions/profile.h"

#include "bound/bounder.h"
#include "graph/residuals.h"
#include "local/fit.h"
#include "local/local.h"
#include "model/problem.h"
#include "model/verdict.h"
#include "support/vector.h"

#include <stdlib.h>

enum { MOST_STEPS = 200, MOST_GROWTH = 6 };

struct profile {
    model m; /* with bounds of its own */
    const model *stated;
    arena memory;
    fitter *fits;
    const double *best;
    double least, level, *room;
    interrupt stop;
};

double end_tolerance(double end, double origin) {
    double distance = fabs(end - origin), size = end == 0 && origin == 0 ? 1e-3 : fabs(end);
    return greater(1e-5 * clamp(size, distance, 10 * distance), 1e-10 * size);
}

double endless_from(double origin) {
    return 1e10 * greater(fabs(origin), 1);
}

/* With constraints, a linear fit is better left to the convex core. */
profile *profile_create(const model *m, const double *best, double level, interrupt stop) {
    bool is_free = m->problem->constraint_count == 0;
    profile *p = m->integer_count == 0 && (is_free || squares_bounder_suits(m))
                     ? calloc(1, sizeof *p)
                     : NULL;
    if (!p)
        return NULL;
    *p = (profile){.m = *m, .stated = m, .best = best, .level = level, .stop = stop};
    p->least = judge_on_problem(m->problem, best).value;
    p->m.lower = ARENA_COPY(&p->memory, double, m->lower, m->width);
    p->m.upper = ARENA_COPY(&p->memory, double, m->upper, m->width);
    p->room = ARENA_NEW(&p->memory, double, m->width + 1);
    p->fits = p->memory.failed ? NULL : fitter_create(&p->m, 1, stop);
    if (p->fits)
        return p;
    profile_free(p);
    return NULL;
}

void profile_free(profile *p) {
    if (!p)
        return;
    fitter_free(p->fits);
    arena_free(&p->memory);
    free(p);
}

bool profile_has_shape(const profile *p, int j) {
    return p && !fitter_is_amplitude(p->fits, j);
}

typedef struct {
    double x[MOST_PARAMETERS], value;
    double place; /* of the parameter, in the walk's direction */
} station;

/* The local solver answers for the constraints. */
static void descend(profile *p, const station *start, station *best) {
    double *x = p->room;
    for (int j = 0; j < p->m.n; j++)
        x[j] = clamp(start->x[j], p->m.lower[j], p->m.upper[j]);
    if (!fitter_descend(p->fits, x))
        return;
    judgement found = judge_on_problem(p->m.problem, x);
    local_solver *local = found.verdict == POINT_INFEASIBLE ? local_create(&p->m, p->stop) : NULL;
    if (local) {
        if (local_solve(local, x))
            found = judge_on_problem(p->m.problem, x);
        local_free(local);
    }
    if (found.value < best->value) {
        dense_copy(p->m.n, x, best->x);
        best->value = found.value;
    }
}

/* From the line through the last two stations, and failing that from the last. */
static station profile_at(profile *p, int j, double direction, double place, const station *last,
                          const station *before) {
    station found = {.value = HUGE_VAL, .place = place}, ahead = *last;
    p->m.lower[j] = p->m.upper[j] = direction * place;
    if (before->place < last->place) {
        double stride = (place - last->place) / (last->place - before->place);
        for (int k = 0; k < p->m.n; k++)
            ahead.x[k] += stride * (last->x[k] - before->x[k]);
        descend(p, &ahead, &found);
    }
    if (found.value > p->level)
        descend(p, last, &found);
    p->m.lower[j] = p->stated->lower[j];
    p->m.upper[j] = p->stated->upper[j];
    return found;
}

/* The share of the way from one station to the other at which the secant meets the level. */
static double crossing(const profile *p, const station *from, const station *to) {
    double first = sqrt(greater(from->value - p->least, 0));
    return (sqrt(greater(p->level - p->least, 0)) - first) /
           (sqrt(greater(to->value - p->least, 0)) - first);
}

void profile_walk(profile *p, int j, double direction, double *x) {
    double origin = direction * p->best[j];
    double bound = direction > 0 ? p->m.upper[j] : -p->m.lower[j];
    double last = isfinite(bound) ? bound : endless_from(origin);
    station inner = {.value = judge_on_problem(p->m.problem, x).value, .place = direction * x[j]};
    dense_copy(p->m.n, x, inner.x);
    station before = inner, outer = {.place = HUGE_VAL};
    double step = 1e-2 * (x[j] == 0 ? 1 : fabs(x[j]));
    for (int k = 0; k < MOST_STEPS && inner.place < last && !interrupted(&p->stop); k++) {
        double tolerance = end_tolerance(inner.place, origin), width = outer.place - inner.place;
        bool is_closed = width <= tolerance / 4;
        if (is_closed) /* the outer station's descent may only have started too far off */
            step = tolerance;
        else if (isfinite(width))
            step = width * (k % 4 == 3 || !isfinite(outer.value)
                                ? 0.5
                                : clamp(crossing(p, &inner, &outer), 0.01, 0.99));
        station next =
            profile_at(p, j, direction, lesser(inner.place + step, last), &inner, &before);
        if (next.value > p->level) {
            if (is_closed)
                break;
            outer = next;
            continue;
        }
        before = inner;
        inner = next;
        outer.place = is_closed ? HUGE_VAL : outer.place;
        double ahead = 1.2 * (crossing(p, &before, &inner) - 1);
        step *= ahead >= 0 ? clamp(ahead, 1, MOST_GROWTH) : MOST_GROWTH;
    }
    dense_copy(p->m.n, inner.x, x);
}
