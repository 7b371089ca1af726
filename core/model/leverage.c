/* The variables that are free to move are blurred by one share of their values, to see how much a
 * missed constraint responds. That gives the share which would mend it. Each variable is then
 * blurred by the most that its constraints ask, and no divisor may notice. */
#include "model/leverage.h"

#include "model/tolerances.h"

#include <stdlib.h>

static const double tiny_divisor = 1e-6, trial_share = 0x1p-20;

bool is_near_a_pole(const evaluation *at) {
    return at->pole_share > POLE_TOLERANCE || at->least_divisor < tiny_divisor;
}

static bool has_divisor(const ratiod_problem *problem) {
    problem_cursor cursor = {0};
    for (ratiod_sum sum; problem_next_sum(problem, &cursor, &sum);)
        for (int i = 0; i < sum.ratio_count; i++)
            if (!quadratic_is_constant(&sum.ratios[i].denominator))
                return true;
    for (int k = 0; k < problem->definition_count; k++)
        if (definition_has_pole(&problem->definitions[k]))
            return true;
    return false;
}

typedef struct {
    double share, *shares;
} raising;

static void raise_listed(int count, const int *index, void *context) {
    raising *to = context;
    for (int k = 0; k < count; k++)
        to->shares[index[k]] = greater(to->shares[index[k]], to->share);
}

/* Each coordinate that the sum uses gets at least that share. */
static void raise_shares(const ratiod_sum *sum, double share, double *shares) {
    sum_each_index(sum, raise_listed, &(raising){share, shares});
}

static void restart(evaluation *at, const double *blur, bool precisely) {
    evaluation_start(at, at->problem, at->x, blur, at->defined);
    if (precisely)
        evaluation_sharpen(at);
}

static measured measure(evaluation *at, const ratiod_sum *sum, bool precisely) {
    return precisely ? measure_precisely(at, sum) : measure_roughly(at, sum);
}

static bool some_divisor_notices(evaluation *at, const double *blur, bool precisely) {
    restart(at, blur, precisely);
    problem_cursor cursor = {.place = at->problem->definition_count};
    for (ratiod_sum sum; problem_next_sum(at->problem, &cursor, &sum);)
        if (sum.ratio_count > 0)
            measure(at, &sum, precisely);
    return at->pole_share > POLE_TOLERANCE;
}

bool exploits_a_pole(evaluation *at, const double *misses) {
    const ratiod_problem *problem = at->problem;
    int n = problem->variable_count;
    if (!has_divisor(problem))
        return false;
    double *blur = calloc((size_t)n + (size_t)problem_width(problem) + 1, sizeof *blur);
    if (!blur)
        return true;
    double *shares = blur + n;
    bool precisely = is_near_a_pole(at);
    for (int j = 0; j < n; j++) {
        const ratiod_variable *v = &problem->variables[j];
        if (v->type == RATIOD_CONTINUOUS && v->lower < at->x[j] && at->x[j] < v->upper)
            blur[j] = trial_share * fabs(at->x[j]);
    }
    restart(at, blur, precisely);
    for (int i = 0; i < problem->constraint_count; i++) {
        ratiod_sum sum = constraint_sum(&problem->constraints[i]);
        double response = misses[i] > 0 ? ball_radius(measure(at, &sum, precisely).value) : 0;
        if (response > 0)
            raise_shares(&sum, lesser(misses[i] / response, 1 / trial_share), shares);
    }
    for (int k = problem->definition_count - 1; k >= 0; k--)
        for (int a = 0; a < problem->definitions[k].argument_count; a++)
            raise_shares(&problem->definitions[k].arguments[a], shares[n + k], shares);
    for (int j = 0; j < n; j++)
        blur[j] *= shares[j];
    bool exploits = some_divisor_notices(at, blur, false) && some_divisor_notices(at, blur, true);
    free(blur);
    return exploits;
}
