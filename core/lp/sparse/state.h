/* The sparse solver's state, shared by its parts.
 *
 * A vertex is where as many limits are active as there are columns: the bounds of the columns that
 * are not basic, and the rows that bind. Any other limit is a sum of `terms` in the active ones,
 * and letting one of those go moves all the others along an `edge`. Both come from a solve with the
 * binding rows' entries in the basic columns. A slack row has no part in that, so it can be
 * overwritten at no cost.
 */
#ifndef RATIOD_LP_SPARSE_STATE_H
#define RATIOD_LP_SPARSE_STATE_H

#include "lp/sparse/factors.h"
#include "lp/sparse/matrix.h"
#include "lp/vectors.h"
#include "support/numeric.h"

/* Beside AT_LOWER and AT_UPPER, the ways in which a limit can be let go. A basic one has none. */
enum { NO_WAY = 0, EITHER_WAY = 2 };

typedef enum { DUAL_METHOD, PRIMAL_METHOD } simplex_method;

/* A long run pays for a first phase, perturbed costs and exact weights. */
typedef enum { SHORT_RUN_UNFLIPPED, SHORT_RUN, LONG_RUN } dual_run;

/* Holds at least the limits whose fault, squared and over their weight, is above the cutoff. */
typedef struct {
    int *limits, count;
    bool *holds; /* by limit */
    double cutoff;
} shortlist;

typedef struct sparse_solver {
    lp_program *p;
    arena memory;
    sparse_matrix matrix;
    int columns, limits;

    /* By limit. */
    double *value, *lower, *upper, *multiplier, *way;
    double *weight; /* for pricing: the squared length of its edge, primal or dual, roughly */
    signed char *state;

    factors lu;
    bool factored;
    bool ruined; /* memory ran out while the matrix was being copied */
    int updates; /* since the last factorisation */
    int64_t factor_work;
    int *degree, *queue, *place; /* room to work in, by limit */
    double *full_bump;

    listed_vector terms, edge;
    listed_vector overlap; /* of each basic limit's terms with the present ones */
    candidate *blockers;
    shortlist faulty;
    bool has_dual_weights;
    bool is_cold; /* it has no basis from an earlier solve */

    double primal_tolerance, dual_tolerance, least_pivot;
    double residual;  /* how far the active limits were missed when the values were computed */
    double shakiness; /* grows with each step since then, the more if long or on a small pivot */
    bool limits_shifted;
    int iterations_left;
    int64_t next_interrupt_check;
    bool stopped;
    uint64_t random;
} sparse_solver;

typedef enum {
    SPARSE_FINISHED,
    SPARSE_PAUSED,    /* values and multipliers should be recomputed before going on */
    SPARSE_UNBOUNDED, /* in the dual that is a ray, which `terms` holds */
    SPARSE_AT_CUTOFF,
    SPARSE_NO_ROOM
} sparse_result;

/* factorise.c. Dependent rows cease to bind, and as many columns cease to be basic. False if out of
 * memory or interrupted. */
bool sparse_factorise(sparse_solver *s);

/* vertex.c */
void sparse_load_limits(sparse_solver *s);
void sparse_compute_values(sparse_solver *s);
void sparse_compute_multipliers(sparse_solver *s);
/* A step of iterative refinement, with residuals in extended precision. */
void sparse_refine_multipliers(sparse_solver *s);
/* Each fills `terms`: for a basic limit, whose own is -1; for the basic part of a cost. */
void sparse_express(sparse_solver *s, int k);
void sparse_express_cost(sparse_solver *s, const double *cost);
/* Adds an active limit's move to an empty edge, or to other moves. */
void sparse_push(sparse_solver *s, int k, double amount, listed_vector *edge);
/* Adds how the basic limits follow those moves. */
void sparse_follow(sparse_solver *s, bool for_exchange, listed_vector *edge);
/* Limit k, which `terms` expresses, becomes active in place of the one that `edge` moved by 1.
 * False if out of memory. */
bool sparse_exchange(sparse_solver *s, int released, int k, int side, double pivot);
bool sparse_needs_factorising(const sparse_solver *s);
/* Factorises and recomputes the values. The multipliers, which may have been changed, are kept. */
bool sparse_refactorise(sparse_solver *s);
/* Counts an iteration, and reads the clock after about a millisecond's work. */
bool sparse_must_stop(sparse_solver *s);

/* pricing.c. The dual method's faults are broken limits, and the primal's are wrong multipliers. */
/* Starts the shortlist afresh. False if there is no fault. */
bool sparse_list_faults(sparse_solver *s, simplex_method method);
/* The worst for its weight, or -1. */
int sparse_worst_fault(sparse_solver *s, simplex_method method);

/* dual.c. Brings every limit within its ends. It may change multipliers to get started, so the
 * primal method may have work left. For a ray it gives the limit that cannot be brought within. */
sparse_result sparse_run_dual(sparse_solver *s, dual_run run, double cutoff, int *stuck);
/* primal.c. Keeps every limit within its ends, and lowers the cost until no edge would. */
sparse_result sparse_run_primal(sparse_solver *s);

/* The way and the value of a limit, from its state and its ends. An active one with no end stays
 * where it was, and a basic one is cleared. It has no branch, so that it vectorises. */
static inline void sparse_set_way(const sparse_solver *s, int k) {
    double lower = s->lower[k], upper = s->upper[k], side = s->state[k], value = s->value[k];
    bool high =
        ((side == AT_UPPER) & (upper < HUGE_VAL)) | ((side != AT_UPPER) & (lower == -HUGE_VAL));
    double end = high ? upper : lower, way = high ? AT_UPPER : AT_LOWER;
    bool is_basic = side == BASIC, ends = fabs(end) < HUGE_VAL;
    s->state[k] = (signed char)((ends & !is_basic) ? way : side);
    way = lower == upper ? NO_WAY : way;
    way = ends ? way : EITHER_WAY;
    value = fabs(value) < 1e3 ? value : 0;
    value = ends ? end : value;
    s->way[k] = is_basic ? NO_WAY : way;
    s->value[k] = is_basic ? 0 : value;
}

/* How far a multiplier has the wrong sign for its limit's way. */
static inline double wrongness(double multiplier, double way) {
    return way == EITHER_WAY ? fabs(multiplier) : -way * multiplier;
}

static inline double fault_of(const sparse_solver *s, simplex_method method, int k) {
    return method == PRIMAL_METHOD ? wrongness(s->multiplier[k], s->way[k])
                                   : greater(s->lower[k] - s->value[k], s->value[k] - s->upper[k]);
}

static inline double tolerance_of(const sparse_solver *s, simplex_method method) {
    return method == PRIMAL_METHOD ? s->dual_tolerance : s->primal_tolerance;
}

/* Then a vectorised look at every limit costs less than keeping the shortlist. */
static inline bool prices_all(const sparse_solver *s) {
    enum { FEW_LIMITS = 1500 };
    return s->limits <= FEW_LIMITS;
}

/* After the faults or weights of a vector's limits have changed. */
static inline void note_faults(sparse_solver *s, simplex_method method, const listed_vector *v) {
    shortlist *list = &s->faulty;
    for (int e = 0, end = prices_all(s) ? 0 : v->count; e < end; e++) {
        int k = v->index[e];
        double fault = fault_of(s, method, k);
        if ((fault > tolerance_of(s, method)) & (fault * fault >= list->cutoff * s->weight[k]) &
            !list->holds[k]) {
            list->holds[k] = true;
            list->limits[list->count++] = k;
        }
    }
}

#endif
