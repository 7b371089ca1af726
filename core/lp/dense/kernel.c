/* A solve goes in rounds. Each recomputes the vertex, runs whichever simplex method it calls for,
 * and puts the result to the proof. The proof prices every column, so it also finds those outside
 * the working set that would help, and they join for the next round. */
#include "lp/dense/kernel.h"

#include "lp/dense/refresh.h"
#include "lp/dense/simplex.h"
#include "lp/dense/state.h"
#include "lp/dense/tableau.h"
#include "lp/dense/vertex.h"
#include "lp/dense/working_set.h"
#include "lp/ray.h"
#include "support/numeric.h"

#include <assert.h>
#include <stdlib.h>

/* The tolerance grows up to this where a violation can be neither removed nor proven. */
static const double LOOSEST_TOLERANCE = 1e-8;

enum { FIRST_BATCH = 16, MOST_SETBACKS = 8 };

typedef enum { GO_ON, ANSWERED, IN_TROUBLE, OUTGROWN } kernel_round;

typedef struct {
    kernel *k;
    lp_proof *proof;
    double cutoff;
    lp_status status;
    bool costs_known; /* the reduced costs are the objective's, if perhaps drifted */
    bool costs_exact; /* and no pivot has been made since they were computed */
    bool dual_paused; /* if it has changed the costs, it goes on with those */
    int batch;        /* how many columns may join at once */
    int setbacks_left;
} kernel_job;

static kernel_round answer(kernel_job *s, lp_status status) {
    s->status = status;
    return ANSWERED;
}

static kernel_round invert_afresh(kernel_job *s) {
    kernel *k = s->k;
    if (s->setbacks_left-- == 0)
        return IN_TROUBLE;
    k->inverse.valid = false;
    s->costs_known = s->dual_paused = false;
    return kernel_refresh(k) ? GO_ON : OUTGROWN;
}

static void set_multipliers(kernel_job *s, const double *by_place, double factor) {
    const kernel *k = s->k;
    memset(s->proof->multipliers, 0, (size_t)k->p->rows * sizeof(double));
    for (int r = 0; r < k->inverse.size; r++)
        s->proof->multipliers[k->inverse.binding_row[r]] =
            factor * by_place[k->places.first_row + r];
}

static void prove_from_costs(kernel_job *s) {
    set_multipliers(s, s->k->places.reduced, 1);
    prove_bound(s->k->p, s->proof);
}

/* How the cost would change if a column outside went to its other bound, where that lowers it. */
VECTORISED static void find_changes(const kernel *k, const lp_proof *proof, double tolerance,
                                    double *restrict change) {
    const double *lower = k->p->lower, *upper = k->p->upper, *resting = k->set.resting;
    const double *residual = proof->residual;
    const int *slot_of = k->set.slot_of;
    int columns = k->p->columns;
    for (int j = 0; j < columns; j++) {
        double above = upper[j] - resting[j], below = resting[j] - lower[j];
        double room = lesser(residual[j] < 0 ? above : below, 1e3);
        double worth = fabs(residual[j]) > tolerance ? fabs(residual[j]) * room : 0;
        change[j] = slot_of[j] < 0 ? -worth : 0;
    }
}

/* Gives how many joined, or -1 if there is no room for them. */
static int admit_helpful_columns(kernel_job *s, double tolerance) {
    kernel *k = s->k;
    if (!k->sifting)
        return 0;
    int first = k->set.slots, columns = k->p->columns, *helpful = k->moved;
    double *change = k->moved_by;
    find_changes(k, s->proof, tolerance, change);
    int count = block_list_at_most(change, columns, -DBL_MIN, helpful);
    if (count == 0)
        return 0;
    for (int c = 0; c < count; c++)
        k->candidates[c] = (candidate){change[helpful[c]], 1, helpful[c]};
    if (count > s->batch)
        count = kernel_take_lowest(k->candidates, count, s->batch + 1);
    s->batch += s->batch < columns ? s->batch : 0;
    for (int c = 0; c < count; c++)
        if (!kernel_admit_column(k, k->candidates[c].index))
            return -1;
    kernel_load_new_slots(k, first);
    kernel_load_costs(k);
    kernel_forget_slot_weights(k, first);
    for (int slot = first; slot < k->set.slots; slot++)
        k->places.reduced[slot] = s->proof->residual[k->set.column_of[slot]];
    return count;
}

static kernel_round check_ray(kernel_job *s, int head) {
    kernel *k = s->k;
    const head_arrays *heads = &k->heads;
    double below = heads->lower[head] - heads->value[head];
    double side = below > 0 ? AT_LOWER : AT_UPPER;
    set_multipliers(s, k->places.rate, -side);
    if (head < heads->first_basic)
        s->proof->multipliers[k->set.row_of[head]] = side;
    if (prove_infeasible(k->p, s->proof))
        return answer(s, LP_INFEASIBLE);
    s->costs_known = false;
    int admitted = admit_helpful_columns(s, LEAST_PIVOT);
    if (admitted != 0)
        return admitted > 0 ? GO_ON : OUTGROWN;
    if (k->inverse.updates > 0)
        return invert_afresh(s);
    k->primal_tolerance *= 4;
    return k->primal_tolerance <= LOOSEST_TOLERANCE ? GO_ON : IN_TROUBLE;
}

static kernel_round check_cutoff(kernel_job *s) {
    prove_from_costs(s);
    if (s->proof->bound >= s->cutoff && s->proof->leak == 0)
        return answer(s, LP_CUT_OFF);
    int admitted = admit_helpful_columns(s, s->k->dual_tolerance);
    if (admitted == 0)
        s->cutoff = INFINITY;
    return admitted < 0 ? OUTGROWN : GO_ON;
}

static kernel_round dual_round(kernel_job *s) {
    kernel *k = s->k;
    int stuck_head = -1;
    run_result result = kernel_run_dual(k, s->cutoff, &stuck_head);
    s->costs_exact = false;
    s->dual_paused = result == RUN_PAUSED;
    s->costs_known = !k->costs_changed && result != RUN_PAUSED;
    if (result == RUN_UNBOUNDED)
        return check_ray(s, stuck_head);
    if (result == RUN_AT_CUTOFF)
        return check_cutoff(s);
    if (result == RUN_TOO_LARGE)
        return OUTGROWN;
    return k->inverse.valid ? GO_ON : invert_afresh(s);
}

static kernel_round check_optimum(kernel_job *s) {
    kernel *k = s->k;
    prove_from_costs(s);
    const lp_proof *proof = s->proof;
    double gap = kernel_objective_value(k) - proof->bound + proof->leak;
    if (!(gap <= DUAL_TOLERANCE + 4 * proof->rounding)) {
        int admitted = admit_helpful_columns(s, k->dual_tolerance);
        if (admitted != 0)
            return admitted > 0 ? GO_ON : OUTGROWN;
        if (!s->costs_exact) {
            s->costs_known = false;
            return GO_ON;
        }
    }
    if (!k->values_exact) {
        if (!kernel_compute_values(k))
            return invert_afresh(s);
        k->values_exact = true;
    }
    return kernel_worst_head(k) < 0 ? answer(s, LP_OPTIMAL) : GO_ON;
}

static kernel_round primal_round(kernel_job *s) {
    kernel *k = s->k;
    int before = k->iterations_left;
    run_result result = kernel_run_primal(k);
    s->costs_exact &= k->iterations_left == before;
    if (result == RUN_TOO_LARGE)
        return OUTGROWN;
    if (k->perturbed)
        return kernel_refresh(k) ? GO_ON : OUTGROWN;
    if (result == RUN_FINISHED)
        return check_optimum(s);
    if (result == RUN_UNBOUNDED && s->costs_exact) {
        prove_from_costs(s);
        return answer(s, LP_UNBOUNDED);
    }
    s->costs_known = false;
    return GO_ON;
}

static kernel_round run_round(kernel_job *s) {
    kernel *k = s->k;
    if (!k->values_exact && !kernel_compute_values(k))
        return invert_afresh(s);
    k->values_exact = true;
    if (s->dual_paused && k->costs_changed && kernel_worst_head(k) >= 0)
        return dual_round(s);
    s->dual_paused = false;
    if (!s->costs_known) {
        if (!kernel_compute_reduced_costs(k))
            return invert_afresh(s);
        s->costs_known = s->costs_exact = true;
        k->costs_changed = false;
    }
    return kernel_worst_head(k) >= 0 ? dual_round(s) : primal_round(s);
}

static kernel_round run_rounds(kernel_job *s) {
    kernel *k = s->k;
    if (!kernel_refresh(k))
        return OUTGROWN;
    s->batch = FIRST_BATCH;
    s->setbacks_left = MOST_SETBACKS;
    s->dual_paused = false;
    s->costs_known = false;
    k->primal_tolerance = PRIMAL_TOLERANCE;
    k->iterations_left = 500 + 10 * (k->p->columns + head_count(k));
    kernel_round result = GO_ON;
    while (result == GO_ON && !must_stop(k)) {
        k->iterations_left -= 10;
        result = k->iterations_left > 0 ? run_round(s) : IN_TROUBLE;
    }
    return result;
}

/* For assertions: the inverse is over just the rows that bind and the columns that are basic. */
static inline bool inverse_fits_states(const kernel *k) {
    const basis_inverse *inverse = &k->inverse;
    const lp_program *p = k->p;
    int basic = 0;
    for (int slot = 0; slot < k->set.slots; slot++) {
        if (k->set.slot_of[k->set.column_of[slot]] != slot)
            return false;
        basic += p->column_state[k->set.column_of[slot]] == BASIC;
    }
    for (int r = 0; r < inverse->size; r++) {
        int j = k->set.column_of[inverse->basic_slot[r]], i = inverse->binding_row[r];
        if (p->column_state[j] != BASIC || inverse->position_of[j] != r ||
            p->row_state[i] == BASIC || inverse->binding_head[r] != k->set.head_of[i])
            return false;
    }
    return basic == inverse->size && inverse->size <= inverse->room;
}

static void write_point(const kernel *k, double *x) {
    memcpy(x, k->set.resting, (size_t)k->p->columns * sizeof(double));
    for (int slot = 0; slot < k->set.slots; slot++)
        x[k->set.column_of[slot]] = k->places.value[slot];
}

kernel_outcome kernel_solve(kernel *k, double cutoff, lp_proof *proof, double *x,
                            lp_status *status) {
    kernel_job s = {.k = k, .proof = proof, .cutoff = cutoff};
    k->solves++;
    k->stopped = false;
    k->flip_to_start = k->p->basis_fits_cost;
    kernel_round result = run_rounds(&s);
    if (result == IN_TROUBLE) {
        program_reset_basis(k->p);
        k->flip_to_start = true;
        result = run_rounds(&s);
    }
    if (result == ANSWERED) {
        assert(inverse_fits_states(k));
        write_point(k, x);
        *status = s.status;
        /* Very large values can hide the errors of the small ones. */
        bool doubtful =
            s.status == LP_OPTIMAL && block_largest_size(k->places.value, k->set.slots) > 1e4;
        return doubtful && !program_nearly_holds(k->p, x) ? KERNEL_IN_TROUBLE : KERNEL_ANSWERED;
    }
    if (k->stopped) {
        k->next_interrupt_check = 0;
        set_multipliers(&s, k->places.reduced, 0);
        prove_bound(k->p, proof);
        *status = LP_FAILED;
        return KERNEL_ANSWERED;
    }
    return result == OUTGROWN ? KERNEL_OUTGROWN : KERNEL_IN_TROUBLE;
}

/* ---- Storage ---- */

static void allocate_working_set(kernel *k, int heads) {
    working_set *set = &k->set;
    arena *memory = &k->memory;
    int rows = k->p->rows, columns = k->p->columns;
    set->column_of = ARENA_NEW(memory, int, columns);
    set->slot_of = ARENA_NEW(memory, int, columns);
    set->row_of = ARENA_NEW(memory, int, heads);
    set->head_of = ARENA_NEW(memory, int, rows);
    set->in_sparse_row = ARENA_NEW(memory, bool, columns);
    set->last_used = ARENA_NEW(memory, int64_t, columns);
    set->resting = ARENA_NEW(memory, double, padded(columns));
    set->resting_sum = ARENA_NEW(memory, double, padded(rows));
    sparse_rows_init(&set->sparse, memory, rows);
}

static void allocate_each(kernel *k, double **const *arrays, int length) {
    for (; *arrays; arrays++)
        **arrays = ARENA_NEW(&k->memory, double, length);
}

kernel *kernel_create(lp_program *p) {
    if (p->rows > INDEX_MASK / 2 || p->columns > INDEX_MASK / 2)
        return NULL;
    kernel *k = calloc(1, sizeof *k);
    if (!k)
        return NULL;
    k->p = p;
    k->matrix = kernel_best_routines();
    int longer = p->rows > p->columns ? p->rows : p->columns;
    int positions = padded(longer < LARGEST_INVERSE ? longer : LARGEST_INVERSE) + BLOCK;
    int heads = padded(p->rows) + 2 * BLOCK + positions, places = padded(p->columns) + positions;
    head_arrays *h = &k->heads;
    place_arrays *q = &k->places;
    allocate_working_set(k, heads);
    allocate_each(
        k, (double **[]){&h->value, &h->lower, &h->upper, &h->rate, &h->shift, &h->weight, NULL},
        heads);
    allocate_each(k,
                  (double **[]){&q->value, &q->sign, &q->range, &q->reduced, &q->rate, &q->weight,
                                &q->overlap, &k->cost, &k->metric, &k->step, &k->moved_by, NULL},
                  places);
    allocate_each(k,
                  (double **[]){&k->other_weights, &k->by_position, &k->factors,
                                &k->inverse.row_metric, NULL},
                  positions);
    k->inverse.binding_row = ARENA_NEW(&k->memory, int, positions);
    k->inverse.basic_slot = ARENA_NEW(&k->memory, int, positions);
    k->inverse.binding_head = ARENA_NEW(&k->memory, int, positions);
    k->inverse.dense_positions = ARENA_NEW(&k->memory, int, positions);
    k->inverse.sparse_positions = ARENA_NEW(&k->memory, int, positions);
    k->inverse.position_of = ARENA_NEW(&k->memory, int, p->columns);
    k->nonzeros = ARENA_NEW(&k->memory, int, positions);
    k->zeros = ARENA_NEW(&k->memory, double, heads > places ? heads : places);
    k->terms.weight = ARENA_NEW(&k->memory, double, places + positions);
    k->terms.vector = ARENA_NEW(&k->memory, const double *, places + positions);
    k->candidates = ARENA_NEW(&k->memory, candidate, places);
    k->moved = ARENA_NEW(&k->memory, int, heads > places ? heads : places);
    if (k->memory.failed) {
        kernel_free(k);
        return NULL;
    }
    memset(k->set.slot_of, -1, (size_t)p->columns * sizeof(int));
    memset(k->set.head_of, -1, (size_t)p->rows * sizeof(int));
    k->stale_weights = TOO_STALE;
    return k;
}

void kernel_free(kernel *k) {
    if (!k)
        return;
    free(k->set.by_line);
    free(k->set.by_slot);
    sparse_rows_free(&k->set.sparse);
    free(k->inverse.entries);
    arena_free(&k->memory);
    free(k);
}
