/* Bounds from given multipliers, on programs with no finite box. */
#include "expect.h"
#include "random_lp.h"
#include "shortfalls.h"
#include "support/numeric.h"
#include "support/random.h"

static void multipliers_near_the_best_prove_nearly_the_optimum_and_never_more(void **state) {
    (void)state;
    shortfalls unproven = {.seeds = 600};
    int optimal = 0;
    for (uint64_t seed = 0; seed < (uint64_t)unproven.seeds; seed++) {
        random_lp *r = random_lp_create((lp_shape){.rows = 10 + (int)(seed % 50),
                                                   .columns = 3 + (int)(seed % 23),
                                                   .spread = (double)(seed % 3),
                                                   .unboxed = seed % 2 ? 1 : 0.5,
                                                   .solver = LP_SPARSE},
                                        seed);
        const lp_solution *best = lp_solve(r->solvers[1], HUGE_VAL);
        double value = best->value, size = 1e-300, y[MOST_LP_ROWS];
        for (int j = 0; j < r->shape.columns; j++)
            size += fabs(r->cost[j]) * (fabs(best->x[j]) + r->size[j]);
        for (int digits = 16; digits >= 1 && best->status == LP_OPTIMAL; digits -= 3) {
            for (int i = 0; i < r->shape.rows; i++)
                y[i] = best->multipliers[i] *
                       (1 + pow(10, -digits) * random_between(&r->random, -1, 1));
            const lp_solution *proof = lp_prove(r->solvers[0], y, NULL);
            if (proof->leak == 0)
                expect_at_most(proof->bound, value + 1e-11 * size);
            if (digits == 13)
                note_shortfall(&unproven, (int)seed,
                               proof->leak > 0 || proof->bound < value - 1e-6 * size);
        }
        optimal += best->status == LP_OPTIMAL;
        random_lp_free(r);
    }
    assert_true(optimal > 400);
    expect_listed(&unproven,
                  "3 13 33 89 172 173 183 195 219 225 259 262 273 303 315 331 335 356 380 382 387 "
                  "421 479 489 495 499 509 513 523 524 527 538 539 546 553 567 569 584");
}

/* x + y >= 1 bounds x + y, but not x + (1 + e) y. */
static void an_unbounded_program_gets_no_bound(void **state) {
    (void)state;
    lp *program = lp_create(1, 2, NULL, LP_SPARSE, (interrupt){0});
    lp_set_row(program, 0, 2, (int[]){0, 1}, (double[]){1, 1}, 1, HUGE_VAL);
    lp_set_objective(program, 2, (int[]){0, 1}, (double[]){1, 1 + 0x1p-50});
    assert_true(lp_prove(program, (double[]){1}, NULL)->leak > 0);
    lp_set_bounds(program, (double[]){-HUGE_VAL, -5}, (double[]){HUGE_VAL, 5});
    const lp_solution *proof = lp_prove(program, (double[]){1}, NULL);
    assert_true(proof->leak == 0 && proof->bound < 1 && proof->bound > 1 - 1e-12);
    assert_true(lp_prove(program, (double[]){1}, (double[]){0, 0.1})->bound < 0.5);
    lp_free(program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(multipliers_near_the_best_prove_nearly_the_optimum_and_never_more),
        cmocka_unit_test(an_unbounded_program_gets_no_bound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
