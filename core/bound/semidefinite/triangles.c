#include "bound/semidefinite/triangles.h"

#include "support/numeric.h"

#include <stdlib.h>
#include <string.h>

/* A triangle is added if it is broken by this share of the worst, and by this much. */
static const double worthy_share = 0.4, least_break = 0.001;

static int by_entries(const void *first, const void *second) {
    return memcmp(first, second, offsetof(triangle, multiplier));
}

/* The most by which a triangle is broken whose two highest entries have these rows of X. */
VECTORISED static double worst_break(const double *high, const double *middle, int b) {
    double least = 0, shared = high[b];
#pragma omp simd reduction(min : least)
    for (int c = 1; c < b; c++)
        least = lesser(
            least, lesser(shared - fabs(high[c] + middle[c]), -shared - fabs(high[c] - middle[c])));
    return -1 - least;
}

static void add_broken(triangle_pool *pool, int kept, const double *high, const double *middle,
                       triangle t, double enough) {
    for (int c = 1; c < t.entries[1]; c++)
        for (t.positive = 0; t.positive < 4; t.positive++) {
            t.entries[2] = (unsigned char)c;
            double sum = 1 + side_sign(&t, 0) * middle[c] + side_sign(&t, 1) * high[c] +
                         side_sign(&t, 2) * high[t.entries[1]];
            if (sum < -enough && pool->count < pool->room &&
                !bsearch(&t, pool->members, (size_t)kept, sizeof t, by_entries))
                pool->members[pool->count++] = t;
        }
}

int triangles_renew(triangle_pool *pool, int order, const double *x) {
    int kept = 0;
    for (int k = 0; k < pool->count; k++)
        if (pool->members[k].multiplier > 0)
            pool->members[kept++] = pool->members[k];
    pool->count = kept;
    qsort(pool->members, (size_t)kept, sizeof(triangle), by_entries);
    double worst = 0;
    for (int a = 3; a < order; a++)
        for (int b = 2; b < a; b++)
            worst = greater(worst_break(x + a * order, x + b * order, b), worst);
    double enough = greater(worthy_share * worst, least_break);
    for (int a = 3; a < order && worst > enough; a++)
        for (int b = 2; b < a; b++)
            if (worst_break(x + a * order, x + b * order, b) > enough)
                add_broken(pool, kept, x + a * order, x + b * order,
                           (triangle){.entries = {(unsigned char)a, (unsigned char)b}}, enough);
    return pool->count - kept;
}
