/* The local solver on problems with functions, kinks, edges and poles. */
#include "composed.h"
#include "expect.h"
#include "local/local.h"
#include "shortfalls.h"
#include "support/numeric.h"
#include "support/random.h"

#include <string.h>

/* The minimised objective where it ends, with the model's multiplied by the factor; or NAN. */
static double descend(const instance *made, double factor, double *x) {
    ratiod_problem *scaled = problem_with_objective_times(made->problem, factor);
    model m;
    assert_true(model_build(&m, scaled, NULL, NULL, (interrupt){0}));
    local_solver *solver = local_create(&m, (interrupt){0});
    assert_non_null(solver);
    bool found = local_solve(solver, x);
    local_free(solver);
    model_free(&m);
    ratiod_problem_free(scaled);
    return found ? sense_sign(made->problem) * ratiod_objective_value(made->problem, x) : NAN;
}

/* The most that a feasible point near x gains on it. */
static double gain_nearby(const instance *made, const double *x, uint64_t seed) {
    double sign = sense_sign(made->problem), gain = 0, y[COMPOSED_ROOM];
    double value = sign * ratiod_objective_value(made->problem, x);
    for (int sample = 0; sample < 300; sample++) {
        for (int j = 0; j < made->n; j++) {
            const ratiod_variable *v = ratiod_get_variable(made->problem, j);
            double step = v->type == RATIOD_CONTINUOUS ? random_between(&seed, -1e-5, 1e-5) : 0;
            y[j] = clamp(x[j] + step, v->lower, v->upper);
        }
        if (ratiod_max_violation(made->problem, y) == 0)
            gain = greater(value - sign * ratiod_objective_value(made->problem, y), gain);
    }
    return gain;
}

typedef struct {
    composed_hazards hazards;
    const char *short_of_it; /* the seeds that may end away from a local minimum */
} family;

static void descends_to_a_local_minimum(void **state) {
    const family *kind = *state;
    static const double factors[] = {1, 1e-12, 1e9};
    shortfalls short_of_it = {.seeds = 600};
    for (uint64_t seed = 0; seed < (uint64_t)short_of_it.seeds; seed++) {
        composed_shape shape = {1 + (int)(seed % 4), seed % 7 == 0, 1 + (int)(seed % 5),
                                (int)(seed / 3 % 3), kind->hazards};
        instance made = composed_create(shape, seed);
        double x[COMPOSED_ROOM];
        memcpy(x, made.planted, sizeof x);
        double value = descend(&made, factors[seed % 3], x);
        bool is_short = isnan(value) || ratiod_max_violation(made.problem, x) > 1e-9 ||
                        (value > -1e4 && gain_nearby(&made, x, seed) > 1e-8 * (1 + fabs(value)));
        note_shortfall(&short_of_it, (int)seed, is_short);
        instance_free(&made);
    }
    expect_listed(&short_of_it, kind->short_of_it);
}

/* A pole inside the box is a wall that stops about a tenth of these descents. */
int main(void) {
    static family families[] = {
        {DRAW_SMOOTH, ""},
        {DRAW_KINKED, "67"},
        {DRAW_EDGES, ""},
        {DRAW_POLES,
         "1 7 11 26 43 48 49 72 78 130 133 142 144 159 165 187 196 198 214 233 234 241 251 273 278 "
         "286 287 "
         "309 312 327 330 346 348 350 374 375 379 383 395 403 407 418 422 427 435 439 456 457 458 "
         "465 473 476 477 501 507 513 527 529 538 539 556 562 574 575 587"},
        {DRAW_WAVES, ""}};
    static const char *const names[] = {"smooth", "kinks", "edges", "poles", "waves"};
    struct CMUnitTest tests[COUNT_OF(families)];
    for (int k = 0; k < COUNT_OF(families); k++)
        tests[k] = (struct CMUnitTest){.name = names[k],
                                       .test_func = descends_to_a_local_minimum,
                                       .initial_state = &families[k]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
