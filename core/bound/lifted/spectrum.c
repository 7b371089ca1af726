/* A few Lanczos steps find the ends of the spectrum; LAPACK solves the small problem they leave. */
#include "bound/lifted/spectrum.h"

#include "support/lapack.h"
#include "support/random.h"
#include "support/vector.h"

#include <math.h>
#include <string.h>

enum { STEPS = 10 };

static const double clear_factor = 2.5;

/* Fills `basis` with orthonormal rows and `small` with the matrix in that basis. Returns its order.
 */
static int lanczos(int n, const double *matrix, double *basis, double *small) {
    uint64_t seed = 1;
    for (int j = 0; j < n; j++)
        basis[j] = random_between(&seed, 0, 1);
    double first_length = 0;
    for (int step = 0; step < STEPS; step++) {
        double *vector = basis + step * n, *next = vector + n;
        double length = sqrt(vector_dot(n, vector, vector));
        first_length = step == 1 ? length : first_length;
        if (!(length > 1e-9 * first_length))
            return step;
        for (int j = 0; j < n; j++)
            vector[j] /= length;
        for (int j = 0; j < n; j++)
            next[j] = vector_dot(n, matrix + j * n, vector);
        for (int k = step; k >= 0; k--) {
            small[step * STEPS + k] = vector_dot(n, basis + k * n, next);
            vector_add(n, -small[step * STEPS + k], basis + k * n, next);
        }
    }
    return STEPS;
}

int dominant_directions(int n, const double *matrix, arena *memory, spectrum *top) {
    double *basis = ARENA_NEW(memory, double, (STEPS + 1 + MOST_DOMINANT) * n);
    double small[STEPS * STEPS] = {0}, values[STEPS];
    if (!basis || lanczos(n, matrix, basis, small) == 0 || !eigen_decompose(STEPS, small, values))
        return 0;
    int order[MOST_DOMINANT + 1];
    for (int k = 0, low = 0, high = STEPS - 1; k <= MOST_DOMINANT; k++) {
        order[k] = -values[low] > values[high] ? low++ : high--;
        top->values[k] = values[order[k]];
    }
    int count = 0;
    for (; count < MOST_DOMINANT &&
           fabs(top->values[count]) > clear_factor * fabs(top->values[MOST_DOMINANT]);
         count++) {
        double *vector = basis + (STEPS + 1 + count) * n;
        for (int k = 0; k < STEPS; k++)
            vector_add(n, small[order[count] * STEPS + k], basis + k * n, vector);

        top->vectors[count] = vector;
    }
    return count;
}
