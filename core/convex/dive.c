/* Solves the relaxation, fixes the integers that are nearest to whole, and solves again. A batch
 * that leaves nothing feasible is halved, and a single one is rounded the other way. */
#include "convex/dive.h"

#include "convex/objective.h"
#include "presolve/domain/propagate.h"
#include "support/random.h"

#include <stdlib.h>

enum { BATCH_FRACTION = 4, MOST_SOLVES = 100, PASSES = 2 };

static const double most_step_work = 2e8, rough_gap = 1e-3, final_gap = 1e-7, noise = 0.3;

typedef struct {
    int variable;
    double value, distance;
} choice;

struct convex_diver {
    convex_form form;
    certificate proofs;
    sieve method;
    convex_aim aim;
    bool has_failed; /* on the whole box, as it would again */
};

typedef struct {
    const model *m;
    sieve *method;
    convex_aim aim;
    box held, trial;
    choice *choices;
} dive;

convex_diver *convex_diver_create(const model *m, interrupt stop) {
    convex_diver *d = calloc(1, sizeof *d);
    convex_limits limits = {final_gap, most_step_work, {stop, 1}};
    if (d && convex_form_build(&d->form, m, m->lower, m->upper, limits.crew) &&
        convex_is_direct(&d->form) && certificate_init(&d->proofs, &d->form, stop) &&
        sieve_init(&d->method, &d->proofs, limits) &&
        convex_aim_at_objective(&d->form, &d->method, &d->aim))
        return d;
    convex_diver_free(d);
    return NULL;
}

void convex_diver_free(convex_diver *d) {
    if (!d)
        return;
    sieve_free(&d->method);
    certificate_free(&d->proofs);
    convex_form_free(&d->form);
    free(d);
}

static bool solve_trial(dive *d, double gap) {
    propagate_once(network_of_rows(d->m), &d->trial, HUGE_VAL, PASSES, d->method->limits.crew.stop);
    /* Bounds that rows imply would only crowd the interior. */
    for (int j = 0; j < d->m->n; j++)
        if (!d->m->integer[j] && d->trial.upper[j] - d->trial.lower[j] > 1e-9) {
            d->trial.lower[j] = d->m->lower[j];
            d->trial.upper[j] = d->m->upper[j];
        }
    if (d->trial.empty)
        return false;
    d->aim.rel_gap = gap;
    d->aim.abs_gap = 1e-3 * gap;
    return sieve_minimise(d->method, &d->aim, d->trial.lower, d->trial.upper).converged;
}

static int by_distance(const void *a, const void *b) {
    const choice *x = a, *y = b;
    return x->distance != y->distance ? (x->distance > y->distance) - (x->distance < y->distance)
                                      : x->variable - y->variable;
}

static int list_choices(dive *d, uint64_t *seed) {
    const convex_solver *solver = &d->method->solver;
    int count = 0;
    for (int j = 0; j < d->m->n; j++) {
        int at = solver->program.place[j];
        double value = at >= 0 ? solver->ip.s.point[at] : solver->program.fixed[j];
        if (d->m->integer[j] && d->held.lower[j] < d->held.upper[j])
            d->choices[count++] =
                (choice){j, value, fabs(value - round(value)) * random_between(seed, 1, 1 + noise)};
    }
    qsort(d->choices, (size_t)count, sizeof *d->choices, by_distance);
    return count;
}

static void fix_batch(dive *d, int count, bool contrary) {
    box_copy(&d->trial, &d->held, d->m->n);
    for (const choice *c = d->choices; c != d->choices + count; c++) {
        double whole = round(c->value);
        whole += !contrary ? 0 : whole > c->value ? -1 : 1;
        box_narrow(&d->trial, c->variable, (interval){whole, whole});
    }
}

/* From the solved trial box. */
static bool reach_whole_point(dive *d, uint64_t seed) {
    bool solved = true;
    for (int solves = 0; solved && solves < MOST_SOLVES;) {
        box_copy(&d->held, &d->trial, d->m->n);
        int count = list_choices(d, &seed), batch = 1 + count / BATCH_FRACTION;
        if (count == 0)
            return solve_trial(d, final_gap);
        for (solved = false; !solved && batch >= 0 && !interrupted(&d->method->limits.crew.stop);
             batch = batch > 0 ? batch / 2 : -1, solves++) {
            fix_batch(d, batch > 0 ? batch : 1, batch == 0);
            solved = solve_trial(d, rough_gap);
        }
    }
    return false;
}

static bool take_dive(sieve *method, convex_aim aim, uint64_t seed, double *x, bool *has_failed) {
    const model *m = method->proofs->form->graph.m;
    arena memory = {0};
    dive d = {m,
              method,
              aim,
              box_of_model(m, &memory),
              box_of_model(m, &memory),
              ARENA_NEW(&memory, choice, m->n)};
    *has_failed = *has_failed || memory.failed || !solve_trial(&d, rough_gap);
    bool found = !*has_failed && reach_whole_point(&d, seed) &&
                 interior_polish(&method->solver.ip, true, x, NULL);
    arena_free(&memory);
    return found;
}

bool convex_dive(convex_diver *d, uint64_t seed, double *x, int64_t *work) {
    int64_t before = sieve_work(&d->method);
    bool found = take_dive(&d->method, d->aim, seed, x, &d->has_failed);
    *work += sieve_work(&d->method) - before;
    return found;
}

bool convex_dive_once(sieve *method, convex_aim aim, double *x) {
    method->limits = (convex_limits){final_gap, most_step_work, method->limits.crew};
    return take_dive(method, aim, 0, x, &(bool){false});
}
