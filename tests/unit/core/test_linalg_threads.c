/* The sparse and dense factorisation on seeded matrices of many shapes, and proofs of definiteness.
 */
#include "expect.h"
#include "linalg/definite.h"
#include "support/numeric.h"
#include "support/random.h"

typedef struct {
    int positives, negatives;
    int per_row;    /* entries in each negative row */
    int dense_rows; /* negative ones that are full */
    int clique;     /* positive rows that all meet */
} matrix_shape;

typedef struct {
    arena memory;
    symmetric_pattern pattern;
    int *rows, *cols;
    double *values, *diagonal;
} matrix;

static void add_entry(matrix *m, int row, int col, double value) {
    m->rows[m->pattern.count] = row;
    m->cols[m->pattern.count] = col;
    m->values[m->pattern.count++] = value;
}

static void make_matrix(matrix *m, int order, int positives, int room) {
    *m = (matrix){0};
    m->rows = ARENA_NEW(&m->memory, int, room);
    m->cols = ARENA_NEW(&m->memory, int, room);
    m->values = ARENA_NEW(&m->memory, double, room);
    m->diagonal = ARENA_NEW(&m->memory, double, order);
    m->pattern = (symmetric_pattern){order, positives, 0, m->rows, m->cols};
    assert_false(m->memory.failed);
}

static void draw_matrix(matrix *m, matrix_shape shape, uint64_t *seed) {
    int n = shape.positives;
    make_matrix(m, n + shape.negatives, n,
                shape.negatives * shape.per_row + shape.dense_rows * n +
                    shape.clique * shape.clique + 1);
    for (int j = 0; j < m->pattern.order; j++)
        m->diagonal[j] = (j < n ? 1 : -1) * pow(10, random_between(seed, -2, 2));
    for (int i = 0; i < shape.negatives; i++)
        for (int k = 0; k < (i < shape.dense_rows ? n : shape.per_row); k++)
            add_entry(m, n + i, i < shape.dense_rows ? k : (int)(random_bits(seed) % (uint64_t)n),
                      random_between(seed, -1, 1));
    for (int j = 0; j < shape.clique; j++)
        for (int k = j; k < shape.clique; k++)
            add_entry(m, j, k, j == k ? shape.clique : random_between(seed, -1, 1));
}

static void check_solve(matrix_shape shape, int threads, uint64_t seed) {
    matrix m;
    draw_matrix(&m, shape, &seed);
    int n = m.pattern.order;
    double *x = ARENA_NEW(&m.memory, double, n), *side = ARENA_NEW(&m.memory, double, n);
    ldl *factor = ldl_create(&m.pattern, HUGE_VAL, (workforce){.threads = threads}, &m.memory);
    assert_non_null(factor);
    for (int round = 0; round < 2; round++) {
        for (int j = 0; j < n; j++) {
            m.diagonal[j] *= 2;
            x[j] = random_between(&seed, -1, 1);
            side[j] = m.diagonal[j] * x[j];
        }
        for (int k = 0; k < m.pattern.count; k++) {
            side[m.rows[k]] += m.values[k] * x[m.cols[k]];
            side[m.cols[k]] += m.rows[k] != m.cols[k] ? m.values[k] * x[m.rows[k]] : 0;
        }
        assert_true(ldl_factor(factor, m.diagonal, m.values));
        ldl_solve(factor, side);
        for (int j = 0; j < n; j++)
            expect_at_most(fabs(side[j] - x[j]), 1e-7);
    }
    m.diagonal[0] = -1e9;
    assert_false(ldl_factor(factor, m.diagonal, m.values));
    arena_free(&m.memory);
}

static void solves_give_back_a_known_point(void **state) {
    (void)state;
    static const matrix_shape shapes[] = {
        {1, 0, 0, 0, 0},       {3, 2, 2, 0, 2},      {300, 200, 3, 0, 0},  {200, 300, 4, 2, 0},
        {150, 260, 2, 250, 0}, {260, 90, 2, 80, 0},  {200, 30, 5, 1, 200}, {600, 100, 30, 0, 20},
        {30, 900, 6, 0, 0},    {2000, 400, 10, 0, 0}};
    for (size_t k = 0; k < sizeof shapes / sizeof *shapes; k++)
        for (uint64_t seed = 0; seed < 3; seed++)
            check_solve(shapes[k], 1, seed);
}

static void threads_share_a_large_border(void **state) {
    (void)state;
    check_solve((matrix_shape){700, 400, 2, 350, 700}, 3, 1);
}

/* The second difference, less `shift`: its least eigenvalue is 2 - 2 cos(pi / (n + 1)) - shift. */
static double proven_share(int n, double shift) {
    static const double shares[] = {1e-3, 1e-7, 0};
    matrix m;
    make_matrix(&m, n, n, 2 * n);
    for (int j = 0; j < n; j++) {
        add_entry(&m, j, j, m.diagonal[j] = 2 - shift);
        if (j > 0)
            add_entry(&m, j, j - 1, -1);
    }
    double share =
        prove_definite(&m.pattern, m.values, m.diagonal, 0, 3, shares, HUGE_VAL, (workforce){0});
    arena_free(&m.memory);
    return share;
}

static void a_share_is_proven_only_if_it_is_true(void **state) {
    (void)state;
    for (int n = 2; n < 3000; n *= 3) {
        double least = 2 - 2 * cos(acos(-1) / (n + 1));
        assert_true(proven_share(n, least - 3e-3) == 1e-3);
        assert_true(proven_share(n, least - 0.9e-3) == 1e-7);
        double singular = proven_share(n, least);
        assert_true(singular < 0 && singular > -1e-11);
        assert_true(isnan(proven_share(n, least + 1e-10)));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(solves_give_back_a_known_point),
                                       cmocka_unit_test(threads_share_a_large_border),
                                       cmocka_unit_test(a_share_is_proven_only_if_it_is_true)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
