/* The order in which a sparse symmetric matrix is factored. */
#ifndef RATIOD_LINALG_PARTITION_H
#define RATIOD_LINALG_PARTITION_H

#include "support/arena.h"

/* Entries are in either triangle, and may repeat or lie on the diagonal. The first `positives` rows
 * are to get positive pivots, and the others negative ones. */
typedef struct {
    int order, positives, count;
    const int *rows, *cols;
} symmetric_pattern;

/* A sparse part, in an order that keeps it so, and then a dense border with its positive rows
 * first. */
typedef struct {
    int sparse, border, border_positives;
    int most_updates; /* that a sparse row gets */
    int *place;       /* by row */
} partition;

/* False if out of memory, or if the sparse part would take more multiplications than that. */
bool partition_rows(partition *parts, const symmetric_pattern *pattern, double most_work,
                    arena *memory);

/* The entries whose rows both have a place below `order`, by their later place: the earlier ones
 * are index[start[j]] to index[start[j + 1] - 1]. Each column starts with its diagonal. If
 * `position` is not null, it gets each such entry's position in the index. */
typedef struct {
    int *start, *index;
} upper_triangle;

upper_triangle gather_triangle(const symmetric_pattern *pattern, const int *place, int order,
                               int *position, arena *memory);

#endif
