#include "bound/semidefinite/sampler.h"

#include "bound/semidefinite/memo.h"
#include "support/numeric.h"
#include "support/vector.h"

enum { STEPS_A_ROUND = 20, MOST_ROUNDS = 25 };

/* Of the most that X's misses could be worth. */
static const double likely_share = 0.1;

bool sampler_init(sampler *s, const lifting *l, sample_store *store, interrupt stop,
                  arena *memory) {
    *s = (sampler){.store = store,
                   .region = ARENA_NEW(memory, double, 2 * l->m->n),
                   .spreads = ARENA_NEW(memory, spread, l->m->n),
                   .memo = arena_allocate(memory, store->memo_bytes, 1)};
    if (s->region)
        s->region[0] = NAN;
    return moment_program_init(&s->program, l, memory) &&
           admm_init(&s->solver, &s->program, stop, memory) &&
           moment_solution_init(&s->solution, &s->program, memory) &&
           moment_proof_init(&s->proof, &s->program, memory);
}

bool sampler_enter(sampler *s, const double *lower, const double *upper) {
    int n = s->program.l->m->n, j = 0;
    while (j < n && s->region[j] == lower[j] && s->region[n + j] == upper[j])
        j++;
    if (j < n) {
        dense_copy(n, lower, s->region);
        dense_copy(n, upper, s->region + n);
        s->is_empty = !moment_program_enter(&s->program, lower, upper);
        s->is_usable = !s->is_empty && admm_enter(&s->solver);
    }
    return !s->is_empty;
}

static double mean_of(const sampler *s, int entry) {
    return clamp(s->solution.moments[entry] / s->solution.moments[0], -1, 1);
}

static double covariance_of(const sampler *s, int i, int j) {
    const double *x = s->solution.moments;
    return (x[i * s->program.order + j] - x[i] * x[j] / x[0]) / x[0];
}

/* A bound's price is how fast its products would raise the level, if it moved in. */
static void measure_spreads(sampler *s) {
    const moment_program *p = &s->program;
    int k = p->order, m = p->row_count, n = p->l->m->n;
    for (int j = 0; j < n; j++)
        s->spreads[j] = (spread){.mean = p->centre[j + 1]};
    for (int b = 0; b < m; b++) {
        double slack = fabs(vector_dot(k, p->rows + b * k, s->solution.moments));
        for (int a = 0; a < 2 * (k - 1) && p->places[a / 2 + 1] <= n; a++)
            s->spreads[p->places[a / 2 + 1] - 1].price +=
                fabs(s->solution.products[b * m + a]) * slack;
    }
    for (int i = 1; i < k && p->places[i] <= n; i++) {
        double radius = p->radius[p->places[i]];
        s->spreads[p->places[i] - 1].mean += radius * mean_of(s, i);
        s->spreads[p->places[i] - 1].variance =
            radius * radius * greater(covariance_of(s, i, i), 0);
    }
}

static bool run(sampler *s, const sample_request *request, sample *taken) {
    const moment_solution *found = &s->solution;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        if (interrupted(&request->stop) || !admm_run(&s->solver, STEPS_A_ROUND, &s->solution))
            return false;
        taken->level = greater(moment_proof_bound(&s->proof, found), taken->level);
        taken->doubt = greater(fabs(found->value - taken->level), likely_share * found->doubt);
        if (taken->level >= request->enough || taken->doubt <= request->accuracy)
            break;
    }
    return isfinite(taken->level) && found->moments[0] > 0;
}

bool sampler_take(sampler *s, const sample_request *request) {
    moment_program *p = &s->program;
    const sample *start = request->start, *blunt = request->sharpens_start ? start : NULL;
    if (!s->is_usable)
        return false;
    moment_program_weigh(p, request->weights);
    bool is_warm = start && sample_store_memo(s->store, start->serial, s->memo);
    moment_memo_read(is_warm ? s->memo : NULL, p, &s->solution);
    if (is_warm)
        s->solution.weights[0] += vector_dot(p->l->output_count, request->weights, start->outputs) -
                                  vector_dot(p->l->output_count, start->weights, start->outputs);
    admm_start(&s->solver, &s->solution);
    sample taken = {.level = blunt ? blunt->level : -HUGE_VAL, .has_point = true};
    dense_copy(p->l->output_count, request->weights, taken.weights);
    if (!run(s, request, &taken))
        return false;
    for (int k = 0; k < p->l->output_count; k++)
        taken.outputs[k] =
            vector_dot(p->order * p->order, p->outputs[k].matrix, s->solution.moments) /
            s->solution.moments[0];
    taken.is_sharpest = blunt && taken.doubt > blunt->doubt / 2;
    measure_spreads(s);
    moment_memo_write(s->memo, p, &s->solution);
    sample_store_add(s->store, &taken, blunt ? blunt->serial : -1, s->region,
                     s->region + p->l->m->n, s->spreads, s->memo);
    return true;
}

bool sampler_point(const sampler *s, int side, double *x) {
    const moment_program *p = &s->program;
    int n = p->l->m->n, widest = 1;
    for (int i = 1; i < p->order && p->places[i] <= n; i++)
        if (covariance_of(s, i, i) > covariance_of(s, widest, widest))
            widest = i;
    double deviation = sqrt(greater(covariance_of(s, widest, widest), 0));
    if (side != 0 && deviation < 0.1)
        return false;
    dense_copy(n, p->centre + 1, x);
    for (int i = 1; i < p->order && p->places[i] <= n; i++) {
        int j = p->places[i] - 1;
        double y = mean_of(s, i) + (side ? side * covariance_of(s, i, widest) / deviation : 0);
        x[j] = clamp(x[j] + p->radius[j + 1] * y, s->region[j], s->region[n + j]);
    }
    return true;
}
