/* New weights leave an error in the slopes. Long steps take it up only from a point whose
 * complementarity is not far below it, so the less they differ, the later a solve can begin. */
#include "convex/ladder.h"

#include "support/vector.h"

static const double most_error = 30;

static void transfer(interior_point *ip, double *rung, bool keep) {
    double *parts[] = {ip->s.point, ip->s.y, ip->ends.gap, ip->ends.dual};
    int sizes[] = {ip->s.order, ip->s.order, ip->ends.count, ip->ends.count};
    for (int k = 0; k < 4; rung += sizes[k++])
        dense_copy(sizes[k], keep ? parts[k] : rung, keep ? rung : parts[k]);
}

void ladder_note(ladder *l, interior_point *ip) {
    l->top = l->top > 0 ? l->top : ip->complementarity;
    for (; l->next < RUNGS && ip->complementarity < l->top * pow(0.1, l->next + 1); l->next++) {
        double **rung = &l->rungs[l->next];
        if (!*rung)
            *rung = ARENA_NEW(&ip->s.p->memory, double, 2 * (ip->s.order + ip->ends.count));
        if (*rung)
            transfer(ip, *rung, true);
    }
}

bool ladder_start(ladder *l, interior_point *ip) {
    int chosen = -1;
    for (bool suits = true; suits && chosen + 1 < RUNGS && l->rungs[chosen + 1]; chosen += suits) {
        transfer(ip, l->rungs[chosen + 1], false);
        suits = newton_evaluate(&ip->s);
        interior_measure(ip);
        suits = suits && ip->slope_error <= most_error * ip->complementarity;
    }
    l->next = chosen + 1;
    if (chosen < 0)
        return false;
    transfer(ip, l->rungs[chosen], false);
    return newton_evaluate(&ip->s);
}
