/* The matrix is made tridiagonal, which gives all its eigenvalues cheaply. Only the positive ones
 * get their vectors, by inverse iteration. LAPACK's own driver for this finds them by bisection,
 * which takes longer than all the rest. */
#include "linalg/projection.h"

#include "support/lapack.h"
#include "support/numeric.h"
#include "support/vector.h"

bool projector_init(projector *p, int largest_order, arena *memory) {
    *p = (projector){.vectors = ARENA_NEW(memory, double, largest_order *largest_order),
                     .numbers = ARENA_NEW(memory, double, 10 * largest_order),
                     .indices = ARENA_NEW(memory, int, 3 * largest_order)};
    return !memory->failed;
}

/* Undoes the reflections that made the matrix tridiagonal, and scales each vector by the root of
 * its value. */
VECTORISED static void reflect_back(int n, int rank, double *matrix, const double *reflectors,
                                    const double *values, double *vectors) {
    for (int j = n - 2; j >= 0; j--) {
        double *normal = matrix + j * n + j + 1;
        normal[0] = 1;
        for (int i = 0; i < rank; i++) {
            double *tail = vectors + i * n + j + 1;
            dense_add(n - j - 1, -reflectors[j] * dense_dot(n - j - 1, normal, tail), normal, tail);
        }
    }
    for (int i = 0; i < rank; i++)
        for (int j = 0; j < n; j++)
            vectors[i * n + j] *= sqrt(values[i]);
}

bool project_semidefinite(projector *p, int n, double *matrix) {
    double *diagonal = p->numbers, *beside = diagonal + n, *reflectors = beside + n;
    double *values = reflectors + n, *work = values + n;
    int info = 0, rank = 0, *blocks = p->indices;
    if (!isfinite(vector_dot(n * n, matrix, matrix)))
        return false;
    dsytrd_("L", &n, matrix, &n, diagonal, beside, reflectors, work, &n, &info, 1);
    dense_copy(n, diagonal, values);
    dense_copy(n - 1, beside, work);
    dsterf_(&n, values, work, &info);
    if (info != 0)
        return false;
    for (; rank < n && values[n - 1 - rank] > 0; rank++)
        blocks[rank] = 1;
    values += n - rank;
    dstein_(&n, diagonal, beside, &rank, values, blocks, &n, p->vectors, &n, work, blocks + n,
            blocks + 2 * n, &info);
    reflect_back(n, rank, matrix, reflectors, values, p->vectors);
    matrix_product(true, false, n, n, rank, p->vectors, p->vectors, matrix);
    return true;
}
