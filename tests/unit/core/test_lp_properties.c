/* One of our solvers and GLPK go through the same random changes; they must agree, and their proofs
 * must hold. */
#include "random_lp.h"
#include "shortfalls.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

enum { CHANGES = 25, OURS = 0, ORACLE = 1 };

typedef struct {
    int solves, by_status[2][LP_FAILED + 1], loose[2];
    int64_t fallbacks;
    shortfalls programs; /* in which our solver failed or was loose */
} tally;

static void change_something(random_lp *r, unsigned char saved[2][200]) {
    int rows = r->shape.rows, kind = random_lp_below(r, 10);
    if (kind < 4)
        random_lp_new_cost(r);
    if (kind >= 3 && kind < 6)
        random_lp_new_bounds(r, kind == 5 ? 0.5 : 0.05);
    for (int edits = kind >= 5 ? 1 + random_lp_below(r, 1 + rows / 3) : 0; rows && edits; edits--)
        (edits % 5 ? random_lp_new_row : random_lp_clear_row)(r, random_lp_below(r, rows));
    for (int s = 0; s < 2; s++) {
        if (kind == 2)
            lp_save_basis(r->solvers[s], saved[s]);
        if (kind == 9)
            lp_restore_basis(r->solvers[s], saved[1 - s]);
    }
}

static void check_alone(const random_lp *r, const lp_solution *s, int *loose) {
    double size = 1;
    assert_true(!isnan(s->bound));
    if (r->shape.conflict == 0) {
        assert_int_not_equal(s->status, LP_INFEASIBLE);
        assert_true(random_lp_promise_slack(r, s, r->planted, &size) >= 0);
    }
    if (r->shape.unboxed == 0)
        assert_true(s->leak == 0 && s->status != LP_UNBOUNDED);
    if (s->status != LP_OPTIMAL)
        return;
    for (int j = 0; j < r->shape.columns; j++)
        assert_true(s->x[j] >= r->lower[j] && s->x[j] <= r->upper[j]);
    random_lp_promise_slack(r, s, s->x, &size);
    assert_true(random_lp_violation(r, s->x) < 1e-5);
    *loose += random_lp_violation(r, s->x) > 2e-9 || s->value - s->bound > 1e-8 * size;
}

/* A point that is only feasible within a tolerance can be below a bound by the multipliers' share.
 */
static void check_against(const random_lp *r, const lp_solution *s, const lp_solution *other) {
    if (other->status != LP_OPTIMAL)
        return;
    double size = 1, excuse = 0;
    if (s->status == LP_INFEASIBLE) {
        assert_true(random_lp_violation(r, other->x) > 0);
        return;
    }
    for (int i = 0; i < r->shape.rows; i++) {
        long double activity = 0;
        for (int j = 0; j < r->shape.columns; j++)
            activity += (long double)r->a[i][j] * other->x[j];
        double beyond = (double)fmaxl(r->row_lower[i] - activity, activity - r->row_upper[i]);
        excuse += fabs(s->multipliers[i]) * fmax(beyond, 0);
    }
    assert_true(random_lp_promise_slack(r, s, other->x, &size) >= -1.001 * excuse);
}

static void check_cutoff(random_lp *r, double optimum) {
    lp *program = r->solvers[OURS];
    static const unsigned char starting_basis[200];
    double cutoff = optimum + (random_lp_below(r, 2) ? 0.5 : -0.5);
    lp_restore_basis(program, starting_basis);
    const lp_solution *s = lp_solve(program, cutoff);
    if (s->status == LP_CUT_OFF)
        assert_true(s->bound >= cutoff && s->leak == 0 && cutoff < optimum);
}

static void run_one(lp_shape shape, uint64_t seed, tally *t) {
    random_lp *r = random_lp_create(shape, seed);
    unsigned char saved[2][200] = {{0}};
    int flaws = t->by_status[OURS][LP_FAILED] + t->loose[OURS];
    assert_true(lp_basis_bytes(r->solvers[0]) <= sizeof saved[0]);
    for (int change = 0; change < CHANGES; change++) {
        const lp_solution *s[2] = {lp_solve(r->solvers[0], INFINITY),
                                   lp_solve(r->solvers[1], INFINITY)};
        t->solves++;
        for (int k = 0; k < 2; k++) {
            t->by_status[k][s[k]->status]++;
            check_alone(r, s[k], &t->loose[k]);
            check_against(r, s[k], s[1 - k]);
        }
        if (change % 8 == 7 && s[0]->status == LP_OPTIMAL)
            check_cutoff(r, s[0]->value);
        change_something(r, saved);
    }
    note_shortfall(&t->programs, (int)seed, t->by_status[OURS][LP_FAILED] + t->loose[OURS] > flaws);
    t->fallbacks += lp_fallbacks(r->solvers[OURS]);
    random_lp_free(r);
}

/* RATIOD_LP_ROUNDS multiplies the number of programs, for a longer search. */
static tally run_many(void **state, lp_shape largest, int programs) {
    largest.solver = *(lp_solver *)*state;
    tally t = {.programs.seeds = programs};
    const char *rounds = getenv("RATIOD_LP_ROUNDS");
    programs *= rounds ? (int)strtol(rounds, NULL, 10) : 1;
    for (int seed = 0; seed < programs; seed++) {
        lp_shape shape = largest;
        shape.rows = seed * 7 % (largest.rows + 1);
        shape.columns = 1 + seed * 37 % largest.columns;
        run_one(shape, (uint64_t)seed, &t);
    }
    for (int k = 0; rounds && k < 2; k++)
        print_message("solver %d: %d solves, %d infeasible, %d unbounded, %d failed, %d loose\n", k,
                      t.solves, t.by_status[k][LP_INFEASIBLE], t.by_status[k][LP_UNBOUNDED],
                      t.by_status[k][LP_FAILED], t.loose[k]);
    return t;
}

/* The fallbacks must be few, or it would be GLPK that agrees with GLPK. */
static void expect_solved(const tally *t, int most_fallbacks, const char *flawed) {
    assert_in_range(t->fallbacks, 0, most_fallbacks * t->solves / (CHANGES * t->programs.seeds));
    expect_listed(&t->programs, flawed);
}

static void boxed_programs(void **state) {
    tally t = run_many(state, (lp_shape){.rows = 40, .columns = 30}, 80);
    expect_solved(&t, 0, "10 27 40 64 67 72");
}

static void wide_programs(void **state) {
    tally t = run_many(state, (lp_shape){.rows = 25, .columns = 400}, 25);
    expect_solved(&t, 0, "");
}

static void degenerate_programs(void **state) {
    tally t = run_many(state, (lp_shape){.rows = 60, .columns = 25, .whole = true}, 80);
    expect_solved(&t, 0, "");
}

static void badly_scaled_programs(void **state) {
    tally t = run_many(state, (lp_shape){.rows = 30, .columns = 20, .spread = 8}, 80);
    expect_solved(&t, 0, "17 46");
}

static void conflicting_programs(void **state) {
    tally t = run_many(state, (lp_shape){.rows = 30, .columns = 20, .conflict = 0.1}, 80);
    expect_solved(&t, 0, "32 45 69");
    assert_true(t.by_status[OURS][LP_INFEASIBLE] > t.solves / 10);
}

static void programs_with_infinite_bounds(void **state) {
    lp_shape shape = {.rows = 12, .columns = 6, .whole = true, .unboxed = 0.6, .conflict = 0.1};
    tally t = run_many(state, shape, 150);
    expect_solved(&t, 0, "");
    assert_true(t.by_status[OURS][LP_UNBOUNDED] > 0);
    assert_int_equal(t.by_status[OURS][LP_UNBOUNDED], t.by_status[ORACLE][LP_UNBOUNDED]);
    t = run_many(state, (lp_shape){.rows = 12, .columns = 6, .unboxed = 0.6}, 50);
    expect_solved(&t, 0, "");
}

static void programs_with_nearly_singular_bases(void **state) {
    lp_shape shape = {.rows = 12, .columns = 6, .unboxed = 0.6, .conflict = 0.1};
    tally t = run_many(state, shape, 2000);
    expect_solved(
        &t, 20,
        "10 77 122 153 179 190 209 213 217 303 310 320 347 363 365 395 413 430 473 489 527 617 670 "
        "722 725 803 891 928 934 986 994 995 1049 1111 1124 1220 1258 1277 1294 1348 1353 1397 "
        "1412 1442 1576 1652 1667 1707 1721 1761 1777 1792 1805 1823 1847 1852 1857");
}

static int use_dense(void **state) {
    static lp_solver solver = LP_DENSE;
    *state = &solver;
    return 0;
}

static int use_sparse(void **state) {
    static lp_solver solver = LP_SPARSE;
    *state = &solver;
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boxed_programs),
        cmocka_unit_test(wide_programs),
        cmocka_unit_test(degenerate_programs),
        cmocka_unit_test(badly_scaled_programs),
        cmocka_unit_test(conflicting_programs),
        cmocka_unit_test(programs_with_infinite_bounds),
        cmocka_unit_test(programs_with_nearly_singular_bases),
    };
    return cmocka_run_group_tests_name("sparse", tests, use_sparse, NULL) +
           cmocka_run_group_tests_name("dense", tests, use_dense, NULL);
}
