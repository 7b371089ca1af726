/* The local solver's derivatives and its quadratic programs. */
#include "composed.h"
#include "expect.h"
#include "instances.h"

#include "local/qp/qp.h"
#include "local/sift.h"
#include "support/random.h"

#include <string.h>

enum { ROOM = 40 };

static double dot(int n, const double *a, const double *b) {
    double sum = 0;
    for (int j = 0; j < n; j++)
        sum += a[j] * b[j];
    return sum;
}

static double value_at(tracked_sum *f, double *x, int n) {
    int support[ROOM];
    sparse_point point = {.x = x, .support = support};
    sparse_point_index(&point, n);
    assert_true(sum_evaluate(f, &point));
    return f->value;
}

static void gradient_at(tracked_sum *f, double *x, int n, double *gradient) {
    value_at(f, x, n);
    for (int j = 0; j < n; j++)
        gradient[j] = 0;
    sum_add_gradient(f, x, 1, gradient);
}

static void check_derivatives(const model *m, double *x, const subset *variables) {
    arena memory = {0};
    tracked_sum f;
    sum_init(&f, &m->objective, m, &memory);
    int count = variables->count;
    double slopes[ROOM], half[ROOM * ROOM] = {0}, scratch[SUM_SCRATCH_VECTORS * ROOM];
    double full[ROOM], above[ROOM], below[ROOM], h = 1e-5;
    expect_near(value_at(&f, x, m->n), ratio_sum_at(&m->objective, x), 1e-12);
    sum_differentiate(&f, x, variables, slopes, 3, half, scratch);
    gradient_at(&f, x, m->n, full);
    for (int c = 0; c < count; c++) {
        int j = variables->members[c];
        double centre = x[j];
        x[j] = centre + h;
        gradient_at(&f, x, m->n, above);
        double rise = f.value;
        x[j] = centre - h;
        gradient_at(&f, x, m->n, below);
        x[j] = centre;
        expect_near(slopes[c], (rise - f.value) / (2 * h), 1e-6);
        expect_near(slopes[c], full[j], 1e-11);
        for (int d = 0; d < count; d++) {
            int k = variables->members[d];
            expect_near(half[c * count + d] + half[d * count + c],
                        3 * (above[k] - below[k]) / (2 * h), 1e-5);
        }
    }
    arena_free(&memory);
}

static void derivatives_match_differences(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 120; seed++) {
        int n = seed % 3 == 0 ? ROOM : 5, members[ROOM], place[ROOM];
        instance made = instance_create((instance_shape){.continuous = n,
                                                         .ratios = seed % 2 ? 2 : 9,
                                                         .numerator = FORM_ANY,
                                                         .denominator = FORM_ANY,
                                                         .terms = seed % 5 ? 0 : 3 * n},
                                        seed);
        model m;
        assert_true(model_build(&m, made.problem, NULL, NULL, (interrupt){0}));
        uint64_t draws = seed;
        subset variables = {.n = n, .members = members, .place = place};
        for (int j = n - 1; j >= 0; j--) {
            place[j] = random_bits(&draws) % 3 ? variables.count : -1;
            if (place[j] >= 0)
                members[variables.count++] = j;
            if (n == ROOM && seed % 4 < 2 && j % 16 != 0)
                made.planted[j] = 0;
        }
        check_derivatives(&m, made.planted, &variables);
        model_free(&m);
        instance_free(&made);
    }
}

static void linearise_at(walk *w, const double *x) {
    walk_place(w, x);
    assert_true(walk_heed(w, HEED_OBJECTIVE));
    sift_choose(w);
    assert_true(walk_linearise(w));
}

static void check_chain_rule(walk *w, double *x) {
    int n = w->m->n;
    double gradient[ROOM], hessian[ROOM], above[ROOM], step = 1e-7;
    linearise_at(w, x);
    memcpy(gradient, w->program.gradient, (size_t)n * sizeof *gradient);
    memcpy(hessian, w->program.hessian, (size_t)(n * n) * sizeof *hessian);
    for (int j = 0; j < n; j++)
        expect_near(sift_slope(w)[j], gradient[j], 1e-11);
    for (int j = 0; j < n; j++) {
        x[j] += step;
        linearise_at(w, x);
        double rise = w->here.objective;
        memcpy(above, w->program.gradient, (size_t)n * sizeof *above);
        x[j] -= 2 * step;
        linearise_at(w, x);
        x[j] += step;
        expect_near((rise - w->here.objective) / (2 * step), gradient[j], 1e-6);
        for (int k = 0; k < n; k++)
            expect_near((above[k] - w->program.gradient[k]) / (2 * step), hessian[j * n + k], 1e-5);
    }
}

/* Kinks are rounded off so widely here that most points lie within them. */
static void the_chain_rule_matches_differences(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 300; seed++) {
        instance made =
            composed_create((composed_shape){4, .definitions = 6, .hazards = DRAW_KINKED}, seed);
        model m;
        walk w;
        assert_true(model_build(&m, made.problem, NULL, NULL, (interrupt){0}));
        walk_init(&w, &m, (interrupt){0}, &m.memory);
        memcpy(w.lower, m.lower, (size_t)m.n * sizeof *w.lower);
        memcpy(w.upper, m.upper, (size_t)m.n * sizeof *w.upper);
        for (int k = 0; k < m.definition_count; k++)
            if (w.rounding_off.links[k].kind == LINK_KINKED)
                w.rounding_off.links[k].scale *= 300;
        smoothing_set_stage(&w.rounding_off, seed % 2 ? 0 : EXACT_STAGE);
        check_chain_rule(&w, made.planted);
        model_free(&m);
        instance_free(&made);
    }
}

/* Small whole coefficients, and sides that often meet at one point, make it degenerate. */
static void draw_program(qp *program, uint64_t seed) {
    int n = program->n = 1 + (int)(seed % 9);
    double inside[ROOM];
    program->m = (int)(seed % 13);
    for (int c = 0; c < n; c++) {
        program->lower[c] = -(double)(random_bits(&seed) % 3);
        program->upper[c] = (double)(random_bits(&seed) % 3);
        inside[c] = round(random_between(&seed, program->lower[c], program->upper[c]));
        program->gradient[c] = round(random_between(&seed, -3, 3));
        for (int d = 0; d <= c; d++)
            program->hessian[c * n + d] = program->hessian[d * n + c] =
                round(random_between(&seed, -2, c == d ? 9 : 2));
    }
    for (int r = 0; r < program->m; r++) {
        for (int c = 0; c < n; c++)
            program->jacobian[r * n + c] = round(random_between(&seed, -2, 2));
        double activity = dot(n, program->jacobian + r * n, inside);
        program->row_lower[r] = activity - (double)(random_bits(&seed) % 4);
        program->row_upper[r] = activity + (double)(random_bits(&seed) % 4);
        program->row_tolerance[r] = 1e-14;
    }
}

static void expect_complementary(double multiplier, double value, double lower, double upper) {
    expect_at_most(fmax(lower - value, value - upper), 1e-11);
    expect_at_most(multiplier * (multiplier > 0 ? value - lower : value - upper), 1e-9);
}

static void programs_end_at_stationary_points(void **state) {
    (void)state;
    arena memory = {0};
    qp program;
    qp_init(&program, ROOM, ROOM, &memory);
    for (uint64_t seed = 0; seed < 20000; seed++) {
        draw_program(&program, seed);
        qp_minimise(&program, &(effort){0});
        int n = program.n;
        double reduced[ROOM];
        for (int c = 0; c < n; c++)
            reduced[c] = program.gradient[c] + dot(n, program.hessian + c * n, program.step);
        for (int r = 0; r < program.m; r++) {
            const double *row = program.jacobian + r * n;
            for (int c = 0; c < n; c++)
                reduced[c] -= program.multipliers[r] * row[c];
            expect_complementary(program.multipliers[r], dot(n, row, program.step),
                                 program.row_lower[r], program.row_upper[r]);
        }
        for (int c = 0; c < n; c++)
            expect_complementary(reduced[c], program.step[c], program.lower[c], program.upper[c]);
    }
    arena_free(&memory);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(derivatives_match_differences),
                                       cmocka_unit_test(the_chain_rule_matches_differences),
                                       cmocka_unit_test(programs_end_at_stationary_points)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
