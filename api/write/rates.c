/* A choice is solved as max(min(g1, g2), g3, ...) >= 0, whose dual y is the rate as that 0 rises.
 * By the chain rule, a comparison's own is y times its share in each min and max above it, times
 * how fast its g falls as its typed side rises. The choice's is the sum of those. */
#include "write/rates.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The two halves of an equation may cancel, and leave this share of themselves as noise. */
static const double noise_share = 1e-8;

static void add_rate(double *total, double rate) {
    *total = fabs(*total + rate) > noise_share * fabs(rate) ? *total + rate : 0;
}

double part_fall(const api_request *request, const choice_part *part, const double *x) {
    if (part->divisor == NO_PART)
        return part->direction;
    return part->direction *
           ratiod_constraint_value(ratiod_get_constraint(request->divisors, part->divisor), x);
}

/* `own` has room for each part's dual, and `first_share` for each definition's place. */
static void restate_choices(stated_rates *found, const api_request *request, const ratiod_run *run,
                            const double *x, double *own, int *first_share) {
    const ratiod_problem *problem = request->problem;
    const choice_part *parts = request->choice_parts;
    for (int k = 0, count = 0; k < ratiod_definition_count(problem); k++) {
        first_share[k] = count;
        count += ratiod_get_definition(problem, k)->argument_count;
    }
    for (int k = 0; k < request->choice_part_count; k++) {
        const choice_part *part = &parts[k];
        if (part->group == NO_PART) {
            own[k] = ratiod_get_duals(run)[part->position];
            found->duals[part->position] = 0;
        } else {
            int definition = parts[part->group].definition - ratiod_variable_count(problem);
            own[k] = own[part->group];
            if (definition >= 0)
                own[k] *= ratiod_get_argument_shares(run)[first_share[definition] + part->position];
        }
        double rate = own[k] == 0 ? 0 : own[k] * part_fall(request, part, x);
        add_rate(part->bound == NO_PART ? &found->duals[part->constraint]
                                        : &found->reduced_costs[part->bound],
                 rate);
    }
}

static double *copy_of(const double *values, int count) {
    double *copy = malloc(((size_t)count + 1) * sizeof *copy);
    return copy ? memcpy(copy, values, (size_t)count * sizeof *copy) : NULL;
}

bool rates_find(stated_rates *found, const api_request *request, const ratiod_run *run,
                const double *x) {
    int count = ratiod_constraint_count(request->problem);
    *found = (stated_rates){0};
    if (!ratiod_get_duals(run))
        return true;
    found->duals = copy_of(ratiod_get_duals(run), count);
    found->reduced_costs =
        copy_of(ratiod_get_reduced_costs(run), ratiod_variable_count(request->problem));
    double *own = calloc((size_t)request->choice_part_count + 1, sizeof *own);
    int *first_share = calloc((size_t)ratiod_definition_count(request->problem) + 1, sizeof(int));
    bool has_memory = found->duals && found->reduced_costs && own && first_share;
    if (has_memory)
        restate_choices(found, request, run, x, own, first_share);
    free(own);
    free(first_share);
    return has_memory;
}

void rates_free(stated_rates *found) {
    free(found->duals);
    free(found->reduced_costs);
}
