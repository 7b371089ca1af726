/* A solve goes in rounds. Each recomputes the vertex, runs whichever simplex method it calls for,
 * and puts the result to the proof. */
#include "lp/sparse/solver.h"

#include "lp/ray.h"
#include "lp/sparse/bump.h"
#include "lp/sparse/state.h"
#include "lp/vectors.h"
#include "support/numeric.h"
#include "support/vector.h"

#include <stdlib.h>

enum { MOST_ROUNDS = 40, STRICT_ROUNDS = 10, MANY_FAULTS = 30 };

static const double primal_tolerance = 1e-10, loosest_tolerance = 1e-8;
static const double usual_pivot = 1e-9, smallest_pivot = 1e-13;
/* Values that have been through more than this are computed afresh before they are given out. */
static const double most_shakiness = 1e3;

typedef enum { GO_ON, ANSWERED, IN_TROUBLE } sparse_round;

typedef struct {
    sparse_solver *s;
    lp_proof *proof;
    double cutoff;
    bool may_flip;
    bool checked_afresh;
    lp_status status;
} sparse_job;

sparse_solver *sparse_create(lp_program *p) {
    sparse_solver *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    *s = (sparse_solver){.p = p, .columns = p->columns, .limits = p->columns + p->rows};
    arena *memory = &s->memory;
    int limits = padded(s->limits + 1);
    double **numbers[] = {&s->value,  &s->lower,       &s->upper,      &s->multiplier,   &s->way,
                          &s->weight, &s->terms.value, &s->edge.value, &s->overlap.value};
    int **lists[] = {&s->degree,     &s->queue,         &s->place,        &s->terms.index,
                     &s->edge.index, &s->overlap.index, &s->faulty.limits};
    for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++)
        *numbers[k] = ARENA_NEW(memory, double, limits);
    for (size_t k = 0; k < sizeof lists / sizeof *lists; k++)
        *lists[k] = ARENA_NEW(memory, int, limits);
    s->state = ARENA_NEW(memory, signed char, limits);
    s->faulty.holds = ARENA_NEW(memory, bool, limits);
    s->blockers = ARENA_NEW(memory, candidate, limits);
    s->full_bump = ARENA_NEW(memory, double,
                             (p->rows < SMALL_BUMP ? p->rows : SMALL_BUMP) *
                                 (p->columns < SMALL_BUMP ? p->columns : SMALL_BUMP));
    factors_init(&s->lu, p->rows < p->columns ? p->rows : p->columns, s->limits, &p->work, memory);
    if (!sparse_matrix_init(&s->matrix, p, memory)) {
        sparse_free(s);
        return NULL;
    }
    memset(s->place, NO_SLOT, (size_t)limits * sizeof(int));
    s->is_cold = true;
    return s;
}

void sparse_free(sparse_solver *s) {
    if (!s)
        return;
    factors_free(&s->lu);
    arena_free(&s->memory);
    free(s);
}

/* Takes in the program's changes. */
static bool refresh(sparse_solver *s) {
    lp_program *p = s->p;
    bool moved = memcmp(s->state, p->column_state, (size_t)p->columns) != 0 ||
                 memcmp(s->state + p->columns, p->row_state, (size_t)p->rows) != 0;
    s->ruined = s->ruined || !sparse_matrix_update(&s->matrix, p, &moved);
    if (s->ruined)
        return false;
    memcpy(s->state, p->column_state, (size_t)p->columns);
    memcpy(s->state + p->columns, p->row_state, (size_t)p->rows);
    sparse_load_limits(s);
    s->factored &= !moved;
    s->has_dual_weights &= !moved && p->is_thorough;
    return s->factored || sparse_factorise(s);
}

static void publish_basis(const sparse_solver *s) {
    lp_program *p = s->p;
    memcpy(p->column_state, s->state, (size_t)p->columns);
    memcpy(p->row_state, s->state + p->columns, (size_t)p->rows);
    p->basis_changes++;
}

VECTORISED static void weigh_rows(const sparse_solver *s, const double *by_limit, double factor,
                                  double *restrict by_row) {
    const signed char *state = s->state + s->columns;
    const double *of_rows = by_limit + s->columns;
    for (int i = 0, end = s->p->rows; i < end; i++) {
        double weight = factor * of_rows[i];
        by_row[i] = state[i] != BASIC ? weight : 0;
    }
}

static void prove_from_multipliers(sparse_job *job) {
    weigh_rows(job->s, job->s->multiplier, 1, job->proof->multipliers);
    prove_bound(job->s->p, job->proof);
}

static double cost_here(const sparse_solver *s) {
    return vector_dot(s->columns, s->p->cost, s->value);
}

/* Very large values can hide the errors of the small ones. */
static bool values_are_doubtful(const sparse_solver *s) {
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (int j = 0; j < s->columns; j++)
        largest = greater(fabs(s->value[j]), largest);
    return largest > 1e5 || !(s->residual < 10 * primal_tolerance);
}

static bool are_values_stale(const sparse_solver *s) {
    return s->shakiness > (s->p->is_thorough ? 0 : most_shakiness);
}

static sparse_round answer(sparse_job *job, lp_status status) {
    job->status = status;
    return ANSWERED;
}

static sparse_round check_ray(sparse_job *job, int stuck) {
    sparse_solver *s = job->s;
    double side = s->value[stuck] < s->lower[stuck] ? AT_LOWER : AT_UPPER;
    weigh_rows(s, s->terms.value, -side, job->proof->multipliers);
    if (stuck >= s->columns)
        job->proof->multipliers[stuck - s->columns] = side;
    if (prove_infeasible(s->p, job->proof))
        return answer(job, LP_INFEASIBLE);
    if (s->updates > 0)
        s->factored = false;
    else if (s->least_pivot > smallest_pivot)
        s->least_pivot = smallest_pivot;
    else
        s->primal_tolerance *= 4;
    s->shakiness = HUGE_VAL;
    return s->primal_tolerance <= loosest_tolerance ? GO_ON : IN_TROUBLE;
}

static sparse_round dual_round(sparse_job *job, bool is_long) {
    sparse_solver *s = job->s;
    int stuck = -1;
    sparse_result result = sparse_run_dual(s,
                                           is_long         ? LONG_RUN
                                           : job->may_flip ? SHORT_RUN
                                                           : SHORT_RUN_UNFLIPPED,
                                           job->cutoff, &stuck);
    job->may_flip = false;
    if (result == SPARSE_UNBOUNDED)
        return check_ray(job, stuck);
    if (result == SPARSE_AT_CUTOFF) {
        sparse_compute_multipliers(s);
        prove_from_multipliers(job);
        if (job->proof->bound >= job->cutoff && job->proof->leak == 0)
            return answer(job, LP_CUT_OFF);
        job->cutoff = HUGE_VAL;
    }
    return result == SPARSE_NO_ROOM ? IN_TROUBLE : GO_ON;
}

static double gap_here(const sparse_job *job) {
    return fabs(cost_here(job->s) - job->proof->bound);
}

/* The last resort for a gap that a nearly singular basis leaves. */
static void refine_proof(sparse_job *job) {
    double before = gap_here(job);
    sparse_refine_multipliers(job->s);
    prove_from_multipliers(job);
    if (gap_here(job) <= before)
        return;
    sparse_compute_multipliers(job->s);
    prove_from_multipliers(job);
}

static sparse_round primal_round(sparse_job *job) {
    sparse_solver *s = job->s;
    int before = s->iterations_left;
    sparse_result result = sparse_run_primal(s);
    bool moved = s->iterations_left != before;
    if (result == SPARSE_NO_ROOM)
        return IN_TROUBLE;
    if (s->limits_shifted) {
        sparse_load_limits(s);
        s->shakiness = HUGE_VAL;
    }
    if (result == SPARSE_PAUSED || are_values_stale(s) ||
        (moved && sparse_list_faults(s, DUAL_METHOD)))
        return GO_ON;
    prove_from_multipliers(job);
    if (result == SPARSE_UNBOUNDED) {
        s->factored = s->updates == 0;
        return s->factored ? answer(job, LP_UNBOUNDED) : GO_ON;
    }
    bool closed = gap_here(job) <= 10 * primal_tolerance + 4 * job->proof->rounding;
    bool tight =
        closed && (job->proof->leak == 0 || (!moved && job->proof->leak < 10 * SIGN_TOLERANCE));
    bool is_fresh = s->updates == 0 && !moved; /* factorising in a run keeps the multipliers */
    if ((tight && !values_are_doubtful(s)) || is_fresh || job->checked_afresh) {
        if (!closed)
            refine_proof(job);
        return isfinite(cost_here(s)) ? answer(job, LP_OPTIMAL) : IN_TROUBLE;
    }
    job->checked_afresh = true;
    s->factored = false;
    return GO_ON;
}

/* Then the dual method is the quicker, even from a feasible vertex. With a basis from another
 * objective, that holds only if flips can put every multiplier right. */
static bool is_far_from_optimal(const sparse_job *job) {
    sparse_solver *s = job->s;
    if (!s->is_cold && !s->p->is_thorough)
        return false;
    sparse_list_faults(s, DUAL_METHOD);
    int faults = s->faulty.count;
    sparse_list_faults(s, PRIMAL_METHOD);
    for (int b = 0; b < s->faulty.count; b++) {
        int k = s->faulty.limits[b];
        if (!s->is_cold && isinf(s->upper[k] - s->lower[k]))
            return false;
    }
    return faults + s->faulty.count > MANY_FAULTS;
}

static sparse_round run_rounds(sparse_job *job) {
    sparse_solver *s = job->s;
    if (!refresh(s))
        return IN_TROUBLE;
    s->primal_tolerance = primal_tolerance * s->p->fineness;
    s->dual_tolerance = SIGN_TOLERANCE * s->p->fineness;
    s->least_pivot = usual_pivot;
    s->shakiness = HUGE_VAL;
    s->iterations_left = 500 + 5 * s->limits;
    sparse_round result = GO_ON;
    for (int round = 0; result == GO_ON; round++) {
        bool stale = !s->factored || are_values_stale(s);
        if (round == MOST_ROUNDS || sparse_must_stop(s) || (!s->factored && !sparse_factorise(s)))
            return IN_TROUBLE;
        if (stale)
            sparse_compute_values(s);
        sparse_compute_multipliers(s);
        if (round > STRICT_ROUNDS &&
            s->p->is_thorough) { /* the faults that keep coming back are rounding */
            s->primal_tolerance = lesser(2 * s->primal_tolerance, loosest_tolerance);
            s->dual_tolerance = lesser(2 * s->dual_tolerance, loosest_tolerance);
        }
        bool is_long = round == 0 && is_far_from_optimal(job);
        result = is_long || sparse_list_faults(s, DUAL_METHOD) ? dual_round(job, is_long)
                                                               : primal_round(job);
    }
    return result;
}

bool sparse_solve(sparse_solver *s, double cutoff, lp_proof *proof, double *x, lp_status *status) {
    sparse_job job = {.s = s, .proof = proof, .cutoff = cutoff, .may_flip = s->p->basis_fits_cost};
    s->stopped = false;
    sparse_round result = run_rounds(&job);
    s->stopped = s->stopped || (result == IN_TROUBLE && interrupted(&s->p->stop));
    if (result == IN_TROUBLE && !s->stopped && !s->ruined) {
        program_reset_basis(s->p);
        job.may_flip = s->is_cold = true;
        result = run_rounds(&job);
    }
    s->is_cold = false;
    if (!s->ruined)
        publish_basis(s);
    if (s->stopped) {
        s->next_interrupt_check = 0;
        memset(proof->multipliers, 0, (size_t)s->p->rows * sizeof(double));
        prove_bound(s->p, proof);
        *status = LP_FAILED;
        return true;
    }
    memcpy(x, s->value, (size_t)s->columns * sizeof *x);
    *status = job.status;
    return result == ANSWERED &&
           (job.status != LP_OPTIMAL || !values_are_doubtful(s) || program_nearly_holds(s->p, x));
}

bool sparse_weigh_rows(sparse_solver *s, const double *sum, double *weights) {
    if (!refresh(s))
        return false;
    sparse_express_cost(s, sum);
    weigh_rows(s, s->terms.value, 1, weights);
    return true;
}

bool sparse_tableau_row(sparse_solver *s, int column, double *weights) {
    if (!refresh(s) || s->state[column] != BASIC)
        return false;
    sparse_express(s, column);
    weigh_rows(s, s->terms.value, 1, weights);
    return true;
}
