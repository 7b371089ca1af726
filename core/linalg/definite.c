/* If Cholesky's method runs to its end on A, then A + E is semidefinite for some E with
 * |E[i][j]| <= g sqrt(A[i][i] A[j][j]), where g is the rounding of a row's sum, in any order
 * (Demmel; Rump). A row of E has no more entries than one of the factor and its mirror image, so E
 * is at most that count times g times the diagonal. That much more is taken from A beforehand. */
#include "linalg/definite.h"

#include "support/lapack.h"
#include "support/numeric.h"

static double allowance_for(int longest, double doubt) {
    return 1.01 * longest * (rounding_share(longest) + doubt);
}

static double try_shares(ldl *factor, int n, const double *values, const double *diagonal,
                         double doubt, int share_count, const double *shares, double *shifted) {
    int longest = ldl_longest_row(factor);
    for (int k = 0; k < share_count; k++) {
        double allowance = allowance_for(longest, doubt);
        double share = shares[k] != 0 ? shares[k] : -2 * allowance;
        for (int j = 0; j < n; j++)
            shifted[j] = -(share + allowance * (1 + fabs(share))) * diagonal[j];
        if (ldl_factor(factor, shifted, values))
            return share;
    }
    return NAN;
}

double prove_definite(const symmetric_pattern *pattern, const double *values,
                      const double *diagonal, double doubt, int share_count, const double *shares,
                      double most_work, workforce crew) {
    arena memory = {0};
    ldl *factor = ldl_create(pattern, most_work, crew, &memory);
    double *shifted = ARENA_NEW(&memory, double, pattern->order + 1), share = NAN;
    if (factor && shifted)
        share = try_shares(factor, pattern->order, values, diagonal, doubt, share_count, shares,
                           shifted);
    arena_free(&memory);
    return share;
}

bool prove_dense_definite(int n, double *matrix, double shift) {
    for (int j = 0; j < n; j++)
        matrix[j * n + j] = (matrix[j * n + j] + shift) * (1 - allowance_for(n, 0));
    /* LAPACK may let a NaN pass, but it then reaches the last pivot. */
    return n == 0 || (cholesky(n, matrix) && isfinite(matrix[n * n - 1]));
}

double dense_definite_margin(int n, double size) {
    return 4 * allowance_for(n, 0) * size + 1e-150;
}
