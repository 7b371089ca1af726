/* If Q = V L V' + E with L diagonal, then A = V |L| V' + the diagonal of E's absolute row sums will
 * do, whatever V is. For a dense indefinite Q its trace is less than the sum of the entries' sizes
 * by about the root of n. */
#include "bound/taylor/majorant.h"

#include "support/lapack.h"
#include "support/numeric.h"

typedef struct {
    int n;
    double *vectors, *values, *rest;
} decomposition;

static bool is_dense(const quadratic_block *f, int n) {
    int entries = 0;
    for (int at = 0; at < triangle_size(n); at++)
        entries += lanes_sum(lanes_abs(f->curvature[at])) != 0;
    return entries > 2 * n;
}

static void decompose(const quadratic_block *f, int lane, decomposition *d) {
    int n = d->n;
    for (int j = 0, at = 0; j < n; j++)
        for (int k = 0; k <= j; k++, at++)
            d->vectors[j * n + k] = d->vectors[k * n + j] = f->curvature[at][lane];
    if (!eigen_decompose(n, d->vectors, d->values))
        for (int at = 0; at < n * n; at++)
            d->vectors[at] = d->values[at % n] = 0;
}

static void set_lane(quadratic_block *f, int lane, decomposition *d) {
    int n = d->n;
    decompose(f, lane, d);
    for (int j = 0, at = 0; j < n; j++) {
        d->rest[j] = 0;
        for (int k = 0; k <= j; k++, at++) {
            double entry = 0, majorant = 0, size = 0;
            for (int e = 0; e < n; e++) {
                double part = d->vectors[e * n + j] * d->vectors[e * n + k];
                entry += d->values[e] * part;
                majorant += fabs(d->values[e]) * part;
                size += fabs(d->values[e] * part);
            }
            double rest =
                nudge_up(fabs(f->curvature[at][lane] - entry)) + 3 * rounding_share(n) * size;
            d->rest[j] += rest;
            d->rest[k] += k < j ? rest : 0;
            f->majorant[at][lane] = majorant;
        }
    }
    for (int j = 0; j < n; j++)
        f->majorant[triangle_size(j) + j][lane] += 1.01 * d->rest[j];
}

static void set_block(quadratic_block *f, decomposition *d) {
    for (int lane = 0; lane < LANES; lane++) {
        bool convex = f->convex[lane] > 0;
        if (!convex)
            set_lane(f, lane, d);
        for (int at = 0; at < triangle_size(d->n); at++) {
            if (convex)
                f->majorant[at][lane] = f->curvature[at][lane];
            f->majorant_size[lane] += 2 * fabs(f->majorant[at][lane]);
        }
    }
}

void expansion_find_majorants(expansion *terms, arena *memory, const interrupt *stop) {
    int n = terms->n;
    decomposition d = {n, ARENA_NEW(memory, double, (n * n)), ARENA_NEW(memory, double, n),
                       ARENA_NEW(memory, double, n)};
    for (ratio_block *block = terms->blocks; block != terms->blocks + terms->block_count; block++) {
        if (terms->sum->count == 0 || (!is_dense(&block->top, n) && !is_dense(&block->bottom, n)))
            continue;
        if (interrupted(stop))
            return;
        block->top.majorant = ARENA_NEW(memory, lanes, triangle_size(n));
        block->bottom.majorant = ARENA_NEW(memory, lanes, triangle_size(n));
        if (memory->failed)
            return;
        set_block(&block->top, &d);
        set_block(&block->bottom, &d);
        block->majorised = terms->has_majorants = true;
    }
}
