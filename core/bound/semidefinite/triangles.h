/* Triangle inequalities. For three entries of z and signs whose product is 1,
 *
 *     1 + s_ab z_a z_b + s_ac z_a z_c + s_bc z_b z_c >= 0
 *
 * holds at the cube's corners, and so inside it, as it is linear in each entry.
 */
#ifndef RATIOD_SEMIDEFINITE_TRIANGLES_H
#define RATIOD_SEMIDEFINITE_TRIANGLES_H

#include "support/arena.h"

typedef struct {
    unsigned char entries[3]; /* descending, and none is the first */
    unsigned char positive;   /* the one side whose sign is 1, or 3 if all are */
    float multiplier;
} triangle;

typedef struct {
    int count, room;
    triangle *members;
} triangle_pool;

enum { LARGEST_TRIANGLE_ENTRY = 255 };

/* Side s lies opposite entry s. */
static inline int side_high(const triangle *t, int s) {
    return t->entries[s == 0];
}

static inline int side_low(const triangle *t, int s) {
    return t->entries[s == 2 ? 1 : 2];
}

static inline double side_sign(const triangle *t, int s) {
    return t->positive == s || t->positive == 3 ? 1 : -1;
}

static inline int triangle_room(int order) {
    return 16 * order;
}

/* Drops those without a multiplier, and adds the ones that X breaks most. Returns how many it
 * added. */
int triangles_renew(triangle_pool *pool, int order, const double *x);

#endif
