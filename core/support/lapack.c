#include "support/lapack.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* LAPACK stops the program on a bad argument, so an empty matrix never reaches it. */
bool cholesky(int n, double *matrix) {
    int info = 0;
    if (n > 0)
        dpotrf_("U", &n, matrix, &n, &info, 1);
    return info == 0;
}

bool eigen_decompose(int n, double *matrix, double *values) {
    if (n <= 0)
        return true;
    int info = -1, work_size = 34 * n;
    double *work = malloc((size_t)work_size * sizeof *work);
    if (work)
        dsyev_("V", "U", &n, matrix, &n, values, work, &work_size, &info, 1, 1);
    free(work);
    return info == 0;
}

void matrix_product(bool turn_a, bool turn_b, int rows, int columns, int inner, const double *a,
                    const double *b, double *product) {
    static const double one = 1, zero = 0;
    int a_stride = turn_a ? rows : inner, b_stride = turn_b ? inner : columns;
    if (rows > 0 && columns > 0 && inner > 0)
        dgemm_(turn_b ? "T" : "N", turn_a ? "T" : "N", &columns, &rows, &inner, &one, b, &b_stride,
               a, &a_stride, &zero, product, &columns, 1, 1);
    else
        memset(product, 0, (size_t)rows * (size_t)columns * sizeof *product);
}
