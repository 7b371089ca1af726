/* The next pivot is for the largest fault^2 / weight. A step changes few of those, so only the
 * faults above a cutoff are listed, and all are looked at again when none is left. A small
 * program is looked at whole each time. */
#include "lp/sparse/state.h"

VECTORISED static void measure_faults(const sparse_solver *s, simplex_method method,
                                      double *restrict negated) {
    const double *value = s->value, *lower = s->lower, *upper = s->upper;
    const double *multiplier = s->multiplier, *way = s->way;
    int limits = s->limits;
    for (int k = 0; k < limits && method == DUAL_METHOD; k++)
        negated[k] = lesser(value[k] - lower[k], upper[k] - value[k]);
    for (int k = 0; k < limits && method == PRIMAL_METHOD; k++)
        negated[k] = -wrongness(multiplier[k], way[k]);
}

bool sparse_list_faults(sparse_solver *s, simplex_method method) {
    shortlist *list = &s->faulty;
    double *negated = s->overlap.value;
    for (int b = 0; b < list->count; b++)
        list->holds[list->limits[b]] = false;
    measure_faults(s, method, negated);
    list->count =
        block_list_at_most(negated, s->limits, -1.001 * tolerance_of(s, method), list->limits);
    list->cutoff = 0;
    for (int b = 0; b < list->count; b++)
        list->holds[list->limits[b]] = true;
    set_zero(negated, s->limits);
    s->p->work += 2 * s->limits;
    return list->count > 0;
}

static void raise_cutoff(sparse_solver *s, simplex_method method, int wanted) {
    shortlist *list = &s->faulty;
    for (int b = 0; b < list->count; b++) {
        int k = list->limits[b];
        double fault = fault_of(s, method, k);
        s->blockers[b] = (candidate){-fault * fault / s->weight[k], 1, k};
    }
    int kept = kernel_take_lowest(s->blockers, list->count, wanted);
    s->p->work += 30 * list->count;
    for (int b = 0; b < list->count; b++) {
        list->limits[b] = s->blockers[b].index;
        list->holds[list->limits[b]] = b < kept;
    }
    list->count = kept;
    list->cutoff = -s->blockers[kept].rank;
}

/* Also drops from the list what no longer belongs there. */
static inline int worst_listed(sparse_solver *s, simplex_method method) {
    shortlist *list = &s->faulty;
    int chosen = -1, kept = 0;
    double best = 0, tolerance = tolerance_of(s, method);
    for (int b = 0; b < list->count; b++) {
        int k = list->limits[b];
        double fault = fault_of(s, method, k), square = fault * fault;
        bool stays = (fault > tolerance) & (square >= list->cutoff * s->weight[k]);
        list->holds[k] = stays;
        list->limits[kept] = k;
        kept += stays;
        if (stays & ((chosen < 0) | (square > best * s->weight[k]))) {
            best = square / s->weight[k];
            chosen = k;
        }
    }
    s->p->work += 8 * list->count;
    list->count = kept;
    return chosen;
}

static inline int worst_of_all(const sparse_solver *s, simplex_method method) {
    double tolerance = tolerance_of(s, method);
    int64_t best = 0;
    for (int k = 0, end = s->limits; k < end; k++) {
        double fault = fault_of(s, method, k);
        int64_t key = key_of(steepness(fault, s->weight[k]), k) & -(int64_t)(fault > tolerance);
        best = key > best ? key : best;
    }
    s->p->work += s->limits / 2;
    return index_in(best);
}

VECTORISED int sparse_worst_fault(sparse_solver *s, simplex_method method) {
    if (prices_all(s))
        return method == DUAL_METHOD ? worst_of_all(s, DUAL_METHOD)
                                     : worst_of_all(s, PRIMAL_METHOD);
    for (;;) {
        int chosen =
            method == DUAL_METHOD ? worst_listed(s, DUAL_METHOD) : worst_listed(s, PRIMAL_METHOD);
        int wanted = 30 + (int)sqrt(s->limits);
        if (s->faulty.count > 4 * wanted)
            raise_cutoff(s, method, wanted);
        if (chosen >= 0 || s->faulty.cutoff == 0 || !sparse_list_faults(s, method))
            return chosen;
    }
}
