/* The paper's Example 1 through libratiod.
 *
 *     cc example1.c $(pkg-config --cflags --libs ratiod)
 */
#include <math.h>
#include <ratiod.h>
#include <stdio.h>

static const int both[] = {0, 1};

/* a*x1 + b*x2 + c */
#define AFFINE(a, b, c) ((ratiod_affine){2, both, (const double[]){a, b}, c})
/* s*(x1^2 + x2^2) + a*x1 + b*x2 + c */
#define QUADRATIC(s, a, b, c)                                                                      \
    ((ratiod_quadratic){AFFINE(a, b, c), 2, both, both, (const double[]){s, s}, 0, NULL})

static ratiod_error build(ratiod_problem *problem) {
    const ratiod_variable variables[] = {
        {.name = "x1", .lower = 1, .upper = INFINITY},
        {.name = "x2", .lower = 1, .upper = INFINITY},
    };
    const ratiod_ratio ratios[] = {
        {.weight = 1, .numerator = QUADRATIC(-1, 3, 3, 3.5), .denominator.linear = AFFINE(1, 0, 1)},
        {.weight = 1, .numerator.linear = AFFINE(0, 1, 0), .denominator = QUADRATIC(1, -2, -8, 20)},
    };
    const ratiod_constraint constraints[] = {
        {.linear = AFFINE(2, 1, 0), .lower = -INFINITY, .upper = 6},
        {.linear = AFFINE(3, 1, 0), .lower = -INFINITY, .upper = 8},
        {.linear = AFFINE(1, -1, 0), .lower = -INFINITY, .upper = 1},
    };
    ratiod_error error = RATIOD_OK;
    ratiod_set_sense(problem, RATIOD_MAXIMIZE);
    for (int i = 0; i < 2 && !error; i++)
        error = ratiod_add_variable(problem, &variables[i]);
    for (int i = 0; i < 2 && !error; i++)
        error = ratiod_add_ratio(problem, &ratios[i]);
    for (int i = 0; i < 3 && !error; i++)
        error = ratiod_add_constraint(problem, &constraints[i]);
    return error;
}

static ratiod_error solve(const ratiod_problem *problem) {
    ratiod_options options = ratiod_default_options();
    options.time_limit = 10;
    ratiod_result result;
    ratiod_error error = ratiod_solve(problem, &options, &result);
    if (!error && result.solution)
        printf("%s: %.5f at (%.3f, %.3f)\n", ratiod_status_name(result.status), result.objective,
               result.solution[0], result.solution[1]);
    else
        fprintf(stderr, "%s\n", result.message);
    ratiod_result_free(&result);
    return error;
}

int main(void) {
    ratiod_problem *problem = ratiod_problem_create();
    ratiod_error error = problem ? build(problem) : RATIOD_ERROR_MEMORY;
    if (!error)
        error = solve(problem);
    if (error)
        fprintf(stderr, "%s\n", ratiod_error_text(error));
    ratiod_problem_free(problem);
    return error != RATIOD_OK;
}
