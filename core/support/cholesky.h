/* A Cholesky factor L L' that gains or loses one row at a time. For a whole matrix that is neither
 * tiny nor too large to wait for, lapack.h is faster.
 *
 * The rows of L are packed one after another, each with its diagonal entry inverted. */
#ifndef RATIOD_CHOLESKY_H
#define RATIOD_CHOLESKY_H

#include "support/vector.h"

#include <math.h>

/* How many entries this many rows have. */
static inline size_t cholesky_size(int rows) {
    return (size_t)rows * (size_t)(rows + 1) / 2;
}

static inline double cholesky_dot(int count, const double *a, const double *b) {
    enum { LONG_ROW = 16 };
    return count < LONG_ROW ? short_dot(count, a, b) : vector_dot(count, a, b);
}

/* v = inverse(L) side, which may be the same array. Returns v.v. */
static inline double cholesky_solve_lower(const double *factor, int rows, const double *side,
                                          double *v) {
    double squared = 0;
    for (int a = 0; a < rows; factor += ++a) {
        v[a] = (side[a] - cholesky_dot(a, factor, v)) * factor[a];
        squared += v[a] * v[a];
    }
    return squared;
}

/* v = inverse(L') v */
static inline void cholesky_solve_upper(const double *factor, int rows, double *v) {
    for (int a = rows - 1; a >= 0; a--) {
        const double *row = factor + cholesky_size(a);
        v[a] *= row[a];
        dense_add(a, -v[a], row, v);
    }
}

/* Writes the factor's next row, for a matrix row with these entries before its diagonal; they may
 * lie in its place. Returns the pivot, which is positive if the matrix stays definite. */
static inline double cholesky_try_row(double *factor, int rows, const double *entries,
                                      double diagonal) {
    return diagonal - cholesky_solve_lower(factor, rows, entries, factor + cholesky_size(rows));
}

/* Makes the row just tried the factor's last. */
static inline void cholesky_keep_row(double *factor, int rows, double pivot) {
    factor[cholesky_size(rows) + (size_t)rows] = 1 / sqrt(pivot);
}

/* Removes a row and column of the matrix. Rotations make the later rows triangular again. */
static inline void cholesky_drop_row(double *factor, int rows, int dropped) {
    for (int a = dropped; a + 1 < rows; a++) {
        double *next = factor + cholesky_size(a + 1), diagonal = 1 / next[a + 1];
        double inverse = 1 / sqrt(next[a] * next[a] + diagonal * diagonal);
        double cosine = next[a] * inverse, sine = diagonal * inverse;
        for (int b = a + 2; b < rows; b++) {
            double *pair = factor + cholesky_size(b) + a;
            rotate_pair(cosine, sine, pair, pair + 1);
        }
        next[a] = inverse;
        dense_copy(a + 1, next, factor + cholesky_size(a));
    }
}

#endif
