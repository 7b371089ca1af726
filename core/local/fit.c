/* Levenberg and Marquardt's method, with variable projection: the parameters that enter linearly
 * are never damped, and are solved for again after each step. That straightens the narrow valleys
 * of a fit, and leaves only the other parameters to be guessed. */
#include "local/fit.h"

#include "graph/residuals.h"
#include "support/cholesky.h"
#include "support/random.h"

#include <stdlib.h>

enum { MOST_STEPS = 200, TRIAL_STEPS = 12, GUESSES = 4 };

/* A guess may lie this many powers of ten below its range's larger end. */
static const double decades = 4;

typedef struct {
    double x[MOST_PARAMETERS];
    normal_equations at;
} estimate;

struct fitter {
    residuals r;
    const model *m;
    interrupt stop;
    uint64_t seed;
    estimate best, present, trial;
    bool has_start; /* in `present` */
};

fitter *fitter_create(const model *m, uint64_t seed, interrupt stop) {
    fitter *f = calloc(1, sizeof *f);
    if (!f)
        return NULL;
    f->m = m;
    f->stop = stop;
    f->seed = seed;
    f->best.at.squares = HUGE_VAL;
    if (residuals_init(&f->r, m, stop) && f->r.sum.count >= m->n)
        return f;
    fitter_free(f);
    return NULL;
}

void fitter_free(fitter *f) {
    if (f)
        residuals_free(&f->r);
    free(f);
}

/* Solves for the steps of those that are free, given the others'. */
static void solve_free(const fitter *f, const normal_equations *e, const bool *is_free,
                       const double *damping, double *step) {
    int n = f->m->n, count = 0, members[MOST_PARAMETERS];
    double factor[MOST_PARAMETERS * (MOST_PARAMETERS + 1) / 2], side[MOST_PARAMETERS];
    for (int a = 0; a < n; a++)
        step[a] = is_free[a] ? 0 : step[a];
    for (int a = 0; a < n; a++) {
        const double *row = e->matrix + a * n;
        double entries[MOST_PARAMETERS];
        for (int k = 0; k < count; k++)
            entries[k] = row[members[k]];
        double pivot = cholesky_try_row(factor, count, entries, row[a] + damping[a]);
        if (!is_free[a] || !(pivot > 1e-14 * row[a] + 1e-290))
            continue;
        cholesky_keep_row(factor, count, pivot);
        side[count] = -e->gradient[a] - short_dot(n, row, step);
        members[count++] = a;
    }
    cholesky_solve_lower(factor, count, side, side);
    cholesky_solve_upper(factor, count, side);
    for (int k = 0; k < count; k++)
        step[members[k]] = side[k];
}

/* A parameter that would leave the box stops at its side, and the others are solved for again. With
 * no damping, only the linear ones move. Returns the fall that the linear model expects. */
static double take_step(const fitter *f, const estimate *from, const double *damping, double *x) {
    static const double none[MOST_PARAMETERS];
    const model *m = f->m;
    bool is_free[MOST_PARAMETERS];
    double step[MOST_PARAMETERS] = {0}, fall = 0;
    for (int a = 0; a < m->n; a++)
        is_free[a] = (damping || f->r.is_linear[a]) &&
                     from->x[a] != (from->at.gradient[a] > 0 ? m->lower[a] : m->upper[a]);
    for (int first = 0; first >= 0;) {
        solve_free(f, &from->at, is_free, damping ? damping : none, step);
        double shortest = 1;
        first = -1;
        for (int a = 0; a < m->n; a++) {
            double room = (step[a] > 0 ? m->upper[a] : m->lower[a]) - from->x[a];
            if (is_free[a] && fabs(room) < shortest * fabs(step[a])) {
                shortest = fabs(room / step[a]);
                first = a;
            }
        }
        if (first >= 0) {
            step[first] *= shortest;
            is_free[first] = false;
        }
    }
    for (int a = 0; a < m->n; a++) {
        fall -= step[a] *
                (2 * from->at.gradient[a] + short_dot(m->n, from->at.matrix + a * m->n, step));
        x[a] = clamp(from->x[a] + step[a], m->lower[a], m->upper[a]);
    }
    return fall;
}

static bool project(fitter *f, estimate *e) {
    double x[MOST_PARAMETERS];
    if (!residuals_at(&f->r, e->x, &e->at))
        return false;
    if (!(take_step(f, e, NULL, x) > 1e-3 * e->at.squares))
        return true;
    dense_copy(f->m->n, x, e->x);
    return residuals_at(&f->r, e->x, &e->at);
}

/* It gives up once its recent pace could not bring it near the best. */
static void descend(fitter *f) {
    int n = f->m->n;
    double lambda = 1e-2, growth = 4, weights[MOST_PARAMETERS] = {0}, damping[MOST_PARAMETERS];
    double earlier = f->present.at.squares;
    for (int steps = 1; steps <= MOST_STEPS && !interrupted(&f->stop); steps++) {
        double squares = f->present.at.squares;
        for (int a = 0; a < n; a++) {
            weights[a] = greater(f->present.at.matrix[a * n + a], weights[a] / 2);
            damping[a] = f->r.is_linear[a] ? 0 : lambda * weights[a];
        }
        double fall = take_step(f, &f->present, damping, f->trial.x);
        if (fabs(fall) <= 1e-11 * squares || lambda > 1e8)
            return;
        if (project(f, &f->trial) && f->trial.at.squares < squares) {
            lambda *= squares - f->trial.at.squares > 0.3 * fall ? 0.1 : 1;
            growth = 4;
            f->present = f->trial;
        } else {
            lambda *= growth;
            growth *= 2;
        }
        if (steps % TRIAL_STEPS == 0) {
            if (squares * pow(squares / earlier, 5) > 1.01 * f->best.at.squares)
                return;
            earlier = squares;
        }
    }
}

/* Evenly, or by the logarithm of its size in the user's units. */
static double guess(fitter *f, int j) {
    const model *m = f->m;
    if (isinf(m->upper[j] - m->lower[j])) {
        double origin = clamp(0, m->lower[j], m->upper[j]);
        double size = pow(10, decades * random_between(&f->seed, -1, 1));
        bool falls = isinf(m->lower[j]) && (isfinite(m->upper[j]) || random_bits(&f->seed) % 2);
        return origin + (falls ? -size : size);
    }
    double even = random_between(&f->seed, m->lower[j], m->upper[j]);
    double stated = m->shift[j] + m->scale[j] * even,
           end = m->shift[j] + m->scale[j] * (stated > 0 ? m->upper[j] : m->lower[j]);
    double reach = greater(decades, log10(fabs(end)) + 2) * random_between(&f->seed, 0, 1);
    double spread =
        (end * pow(0.1, random_between(&f->seed, 0, reach)) - m->shift[j]) / m->scale[j];
    return m->lower[j] < spread && spread < m->upper[j] && random_bits(&f->seed) % 4 > 0 ? spread
                                                                                         : even;
}

/* The best of a few guesses: afresh, or at a part of the best point. */
static bool choose_start(fitter *f) {
    bool is_leap = f->best.at.squares < HUGE_VAL && random_bits(&f->seed) % 2,
         anew[MOST_PARAMETERS];
    int nonlinear = 0;
    for (int j = 0; j < f->m->n; j++)
        nonlinear += !f->r.is_linear[j];
    for (int j = 0; j < f->m->n; j++)
        anew[j] = !is_leap || random_between(&f->seed, 0, greater(nonlinear, 3)) < 2;
    f->present.at.squares = HUGE_VAL;
    for (int k = 0; k < GUESSES && !interrupted(&f->stop); k++) {
        for (int j = 0; j < f->m->n; j++)
            f->trial.x[j] = anew[j] ? guess(f, j) : f->best.x[j];
        if (project(f, &f->trial) && f->trial.at.squares < f->present.at.squares)
            f->present = f->trial;
    }
    return f->present.at.squares < HUGE_VAL;
}

void fitter_suggest(fitter *f, const double *x) {
    dense_copy(f->m->n, x, f->present.x);
    f->has_start = project(f, &f->present);
}

bool fitter_try(fitter *f, double *x, int64_t *work) {
    f->r.work = 0;
    if (f->has_start || choose_start(f))
        descend(f);
    f->has_start = false;
    *work += f->r.work;
    if (!(f->present.at.squares < (1 - 1e-9) * f->best.at.squares))
        return false;
    f->best = f->present;
    dense_copy(f->m->n, f->best.x, x);
    return true;
}

bool fitter_is_amplitude(const fitter *f, int j) {
    return f->r.is_linear[j];
}

bool fitter_descend(fitter *f, double *x) {
    int64_t work = 0;
    f->best.at.squares = HUGE_VAL;
    fitter_suggest(f, x);
    return f->has_start && fitter_try(f, x, &work);
}
