/* The semidefinite bound's planes hold at every feasible point, however poor their multipliers,
 * and its search makes progress. */
#include "bound/bounder.h"
#include "bound/semidefinite/memo.h"
#include "bound/semidefinite/proof.h"
#include "linalg/definite.h"
#include "local/local.h"
#include "model_text.h"
#include "presolve/floors.h"
#include "solving.h"
#include "support/lapack.h"
#include "support/numeric.h"
#include "support/random.h"

#include <stdio.h>
#include <string.h>

enum { ROOM = 32, POINTS = 40 };

typedef struct {
    instance made;
    model m;
    lifting l;
    moment_program p;
    admm solver;
    moment_solution s;
    moment_proof proof;
} fixture;

static void prepare(fixture *f, instance_shape shape, uint64_t seed) {
    for (;; seed += 1000) {
        f->made = instance_create(shape, seed);
        assert_true(model_build(&f->m, f->made.problem, NULL, NULL, (interrupt){0}));
        if (lifting_order(&f->m) > 0) /* a curved equality may have drawn a ratio */
            break;
        model_free(&f->m);
        instance_free(&f->made);
    }
    assert_true(lifting_build(&f->l, &f->m, (interrupt){0}));
    arena *memory = &f->l.memory;
    assert_true(moment_program_init(&f->p, &f->l, memory) &&
                admm_init(&f->solver, &f->p, (interrupt){0}, memory) &&
                moment_solution_init(&f->s, &f->p, memory) &&
                moment_proof_init(&f->proof, &f->p, memory));
    assert_true(moment_program_enter(&f->p, f->m.lower, f->m.upper) && admm_enter(&f->solver));
    moment_program_weigh(&f->p, (double[]){1});
    moment_memo_read(NULL, &f->p, &f->s);
    admm_start(&f->solver, &f->s);
}

static void release(fixture *f) {
    arena_free(&f->l.memory);
    model_free(&f->m);
    instance_free(&f->made);
}

static double least_by_descents(const fixture *f, uint64_t seed) {
    double least = ratio_sum_at(&f->m.objective, f->made.planted), x[ROOM];
    local_solver *local = local_create(&f->m, (interrupt){0});
    for (int k = 0; k < POINTS; k++) {
        for (int j = 0; j < f->m.n; j++)
            x[j] = random_between(&seed, f->m.lower[j], f->m.upper[j]);
        if (local_solve(local, x) && ratiod_max_violation(f->made.problem, x) < 1e-11)
            least = lesser(ratio_sum_at(&f->m.objective, x), least);
    }
    local_free(local);
    return least;
}

static void disturb(fixture *f, double size, uint64_t *seed) {
    int m = f->p.row_count;
    for (int a = 0; a < m; a++)
        for (int b = 0; b <= a; b++)
            f->s.products[b * m + a] = f->s.products[a * m + b] *=
                1 + random_between(seed, -size, size);
    for (int q = 0; q <= f->l.equation_count; q++)
        f->s.weights[q] += random_between(seed, -size, size);
}

static void bounds_are_true_and_mostly_tight(void **state) {
    (void)state;
    enum { SEEDS = 24 };
    int tight = 0, with_cuts = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        fixture f;
        prepare(&f,
                (instance_shape){.continuous = 10,
                                 .binaries = seed % 3,
                                 .ratios = 1,
                                 .numerator = FORM_ENTRIES,
                                 .denominator = FORM_CONSTANT,
                                 .rows = seed % 4,
                                 .equalities = seed % 2,
                                 .quadratic_constraints = seed % 5 == 1,
                                 .curved_equalities = seed % 7 == 2},
                (uint64_t)seed);
        uint64_t random = (uint64_t)seed;
        double least = least_by_descents(&f, random), slack = 1e-9 * (1 + fabs(least)),
               best = -HUGE_VAL;
        bool has_cuts = false;
        for (int round = 0; round < 30; round++) {
            assert_true(admm_run(&f.solver, 20, &f.s));
            has_cuts |= f.s.cuts.count > 0;
            best = greater(moment_proof_bound(&f.proof, &f.s), best);
            disturb(&f, pow(0.1, round % 6), &random);
            best = greater(moment_proof_bound(&f.proof, &f.s), best);
        }
        expect_at_most(best, least + slack);
        tight += best > least - 1e-3 * fabs(least);
        with_cuts += has_cuts;
        release(&f);
    }
    expect_at_most(SEEDS * 0.75, tight);
    expect_at_most(SEEDS * 0.25, with_cuts);
}

static void a_negative_multiplier_proves_nothing(void **state) {
    (void)state;
    fixture f;
    prepare(&f, (instance_shape){.continuous = 4, .ratios = 1, .numerator = FORM_ENTRIES}, 1);
    assert_true(admm_run(&f.solver, 20, &f.s));
    assert_true(isfinite(moment_proof_bound(&f.proof, &f.s)));
    f.s.products[0] = -1e-9;
    assert_true(moment_proof_bound(&f.proof, &f.s) == -HUGE_VAL);
    f.s.products[0] = NAN;
    assert_true(moment_proof_bound(&f.proof, &f.s) == -HUGE_VAL);
    release(&f);
}

static void the_projection_keeps_the_positive_eigenvalues(void **state) {
    (void)state;
    uint64_t seed = 1;
    arena memory = {0};
    projector cone;
    assert_true(projector_init(&cone, ROOM, &memory));
    for (int n = 1; n <= ROOM; n++) {
        double matrix[ROOM * ROOM], vectors[ROOM * ROOM], values[ROOM];
        for (int a = 0; a < n; a++)
            for (int b = 0; b <= a; b++)
                matrix[a * n + b] = matrix[b * n + a] = random_between(&seed, -1, 1);
        memcpy(vectors, matrix, (size_t)(n * n) * sizeof(double));
        assert_true(eigen_decompose(n, vectors, values) && project_semidefinite(&cone, n, matrix));
        for (int c = 0; c < n * n; c++) {
            double wanted = 0;
            for (int k = 0; k < n; k++)
                wanted += greater(values[k], 0) * vectors[k * n + c / n] * vectors[k * n + c % n];
            expect_at_most(fabs(matrix[c] - wanted), 1e-11);
        }
    }
    arena_free(&memory);
}

static void a_slightly_indefinite_matrix_is_not_proven(void **state) {
    (void)state;
    double margin = dense_definite_margin(2, 1);
    assert_true(prove_dense_definite(2, (double[]){1, 1, 1, 1}, margin));
    assert_false(prove_dense_definite(2, (double[]){1, 1, 1, 1 - DBL_EPSILON}, 0));
    assert_false(prove_dense_definite(2, (double[]){1, NAN, NAN, 1}, margin));
}

static void ignore_offer(node_visit *visit, const double *x) {
    (void)visit;
    (void)x;
}

static bool rival_has_ended(node_visit *visit) {
    (void)visit;
    return true;
}

static node_verdict visit_root(const char *text, bool (*make_way)(node_visit *)) {
    api_request request = read_model(text);
    model m;
    assert_true(model_build(&m, request.problem, NULL, NULL, (interrupt){0}));
    box stated = box_of_model(&m, &m.memory);
    assert_true(floors_find(&m, &stated, (interrupt){0}) && semidefinite_bounder_suits(&m));
    bounder *method = semidefinite_bounder_create(&m, (interrupt){0});
    void *workspace = method->create_workspace(method, (interrupt){0});
    node_visit visit = {.lower = ARENA_COPY(&m.memory, double, method->lower, method->width),
                        .upper = ARENA_COPY(&m.memory, double, method->upper, method->width),
                        .cutoff = HUGE_VAL,
                        .bound = -HUGE_VAL,
                        .split = -1,
                        .offer = ignore_offer,
                        .make_way = make_way};
    node_verdict verdict = bounder_visit(method, workspace, &visit);
    if (verdict == NODE_OPEN) {
        expect_at_most(visit.lower[visit.split], visit.split_at);
        expect_at_most(visit.split_at, visit.upper[visit.split]);
    }
    method->free_workspace(workspace);
    method->free(method);
    model_free(&m);
    api_request_free(&request);
    return verdict;
}

static void a_box_that_misses_a_constraint_is_closed(void **state) {
    (void)state;
    assert_int_equal(visit_root("min x*y - x^2; x^2 + y^2 <= 1; 2 <= x <= 3; 0 <= y <= 1", NULL),
                     NODE_EMPTY);
}

static void a_visit_that_is_cut_short_splits_within_its_box(void **state) {
    (void)state;
    assert_int_equal(
        visit_root("min (90 + x*y)/(9 + x^2); 0 <= x <= 1; 0 <= y <= 1", rival_has_ended),
        NODE_OPEN);
}

/* The other bounds need far more nodes. */
static void units_and_centres_do_not_matter(void **state) {
    (void)state;
    static const struct {
        double above, below, centre;
    } cases[] = {{1, 1, 0}, {1e-9, 1, 0}, {1e12, 1, 0}, {1e-9, 1e-9, 0}, {1, 1, 1000}};
    double plain = 0;
    for (int k = 0; k < COUNT_OF(cases); k++) {
        char text[600];
        snprintf(
            text, sizeof text,
            "param a = %g\nparam b = %g\nparam c = %g\n"
            "min sum(sum(a*sin(i*i*k + 3*i*j + j*j)*(x[i] - c)*(x[j] - c) for i in 1..15 for j in "
            "1..15)/"
            "(b*1.5 + sum(b*(0.5 + 0.4*cos(i*k))*(x[i] - c)^2 for i in 1..15)) for k in 1..2)\n"
            "sum(cos(r*i*i + r)*(x[i] - c) for i in 1..15) <= 1 for r in 1..4\n"
            "c - 1 <= x[i] <= c + 1 for i in 1..15",
            cases[k].above, cases[k].below, cases[k].centre);
        api_request request = read_model(text);
        ratiod_options options = test_options();
        options.node_limit = 10000;
        options.abs_gap = 0;
        ratiod_result result = solve_expecting(request.problem, &options, RATIOD_OPTIMAL);
        double value = result.objective * cases[k].below / cases[k].above;
        plain = k == 0 ? value : plain;
        expect_at_most(fabs(value - plain), 1e-5 * fabs(plain));
        ratiod_result_free(&result);
        api_request_free(&request);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_are_true_and_mostly_tight),
        cmocka_unit_test(a_negative_multiplier_proves_nothing),
        cmocka_unit_test(a_box_that_misses_a_constraint_is_closed),
        cmocka_unit_test(a_visit_that_is_cut_short_splits_within_its_box),
        cmocka_unit_test(units_and_centres_do_not_matter),
        cmocka_unit_test(the_projection_keeps_the_positive_eigenvalues),
        cmocka_unit_test(a_slightly_indefinite_matrix_is_not_proven)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
