/* The model's evaluator and the updated Cholesky factor, against plain loops. */
#include "expect.h"
#include "model/values.h"
#include "support/cholesky.h"
#include "support/random.h"

enum { N = 24 };

/* Rows are full, empty or have a gap. The last ones may be missing, with or without their columns.
 */
static void long_rows_give_what_single_entries_do(void **state) {
    (void)state;
    for (uint64_t trial = 0, seed = 1; trial < 500; trial++) {
        int rows[N * N], cols[N * N], count = 0, height = N - (int)(trial % 4);
        double values[N * N], x[N], value = 0, slopes[N] = {0}, gradient[N] = {0};
        double size = 0, slope_sizes[N] = {0}, found_sizes[N] = {0};
        for (int j = 0; j < N; j++)
            x[j] = random_bits(&seed) % 4 ? random_between(&seed, -1, 1) : 0;
        for (int r = 0; r < height; r++) {
            int gap = (int)(random_bits(&seed) % (2 * N));
            for (int c = r; c < (r == height - 1 ? height : N) && gap % 8 != 0; c++) {
                if (c == gap)
                    continue;
                double entry = random_between(&seed, -1, 1);
                rows[count] = r;
                cols[count] = c;
                values[count++] = entry;
                value += entry * x[r] * x[c];
                slopes[r] += 3 * entry * x[c];
                slopes[c] += 3 * entry * x[r];
                size += fabs(entry * x[r] * x[c]);
                slope_sizes[r] += 3 * fabs(entry * x[c]);
                slope_sizes[c] += 3 * fabs(entry * x[r]);
            }
        }
        quadratic f = {.entry_count = count, .rows = rows, .cols = cols, .values = values};
        expect_near(quadratic_at(&f, x), value, 1e-12);
        quadratic_add_gradient(&f, x, 3, gradient);
        expect_near(convex_add_slope_sizes(&f, x, 3, found_sizes), size, 1e-12);
        for (int j = 0; j < N; j++) {
            expect_near(gradient[j], slopes[j], 1e-12);
            expect_near(found_sizes[j], slope_sizes[j], 1e-12);
        }
    }
}

/* 2 (1 - x[first] - x[first + 1] - ...)^2, where each x is -1 or 1. */
static void a_square_has_the_same_sizes_whether_long_or_short(void **state) {
    (void)state;
    int index[N];
    double value[N], x[N];
    for (int j = 0; j < N; j++) {
        index[j] = j;
        value[j] = -1;
        x[j] = j % 2 ? -1 : 1;
    }
    for (int first = 0; first < N; first++) {
        affine factor = {N - first, index + first, value, 1};
        quadratic f = {.product_count = 1, .products = &(product){2, factor, factor}};
        double sizes[N] = {0}, size = 1 + N - first;
        expect_near(convex_add_slope_sizes(&f, x, 3, sizes), 2 * size * size, 1e-12);
        for (int j = 0; j < N; j++)
            expect_near(sizes[j], j < first ? 0 : 3 * 4 * size, 1e-12);
    }
}

static void a_factor_still_solves_after_losing_a_row(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int dropped = 0; dropped < N; dropped++) {
        double matrix[N][N], factor[N * N], x[N], side[N];
        for (int a = 0; a < N; a++) {
            for (int b = 0; b <= a; b++)
                matrix[a][b] = matrix[b][a] = a == b ? N : random_between(&seed, -1, 1);
            cholesky_keep_row(factor, a, cholesky_try_row(factor, a, matrix[a], matrix[a][a]));
            x[a] = a == dropped ? 0 : random_between(&seed, -1, 1);
        }
        cholesky_drop_row(factor, N, dropped);
        for (int a = 0; a < N - 1; a++)
            side[a] = short_dot(N, matrix[a + (a >= dropped)], x);
        cholesky_solve_lower(factor, N - 1, side, side);
        cholesky_solve_upper(factor, N - 1, side);
        for (int a = 0; a < N - 1; a++)
            expect_near(side[a], x[a + (a >= dropped)], 1e-13);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(long_rows_give_what_single_entries_do),
        cmocka_unit_test(a_square_has_the_same_sizes_whether_long_or_short),
        cmocka_unit_test(a_factor_still_solves_after_losing_a_row)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
