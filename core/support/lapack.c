#include "support/lapack.h"

#include <stdlib.h>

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
