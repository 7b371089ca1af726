/* A solve goes in rounds. Each recomputes the vertex, runs whichever simplex method it calls for,
 * and puts the result to the proof. */
#include "lp/sparse/solver.h"

#include "lp/ray.h"
#include "lp/sparse/state.h"
#include "lp/vectors.h"
#include "support/numeric.h"
#include "support/vector.h"

#include <stdlib.h>

enum { MOST_ROUNDS = 40 };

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
    int limits = padded(s->limits + 1), columns = padded(s->columns + 1);
    double **by_limit[] = {&s->value, &s->lower, &s->upper, &s->weight, &s->edge.value};
    double **by_position[] = {&s->multiplier, &s->way, &s->terms.value};
    int **limit_lists[] = {&s->degree, &s->edge.index, &s->broken, &s->knot.rows};
    int **column_lists[] = {&s->active, &s->pivot_order, &s->terms.index, &s->knot.columns,
                            &s->knot.place};
    for (size_t k = 0; k < sizeof by_limit / sizeof *by_limit; k++)
        *by_limit[k] = ARENA_NEW(memory, double, limits);
    for (size_t k = 0; k < sizeof by_position / sizeof *by_position; k++)
        *by_position[k] = ARENA_NEW(memory, double, columns);
    for (size_t k = 0; k < sizeof limit_lists / sizeof *limit_lists; k++)
        *limit_lists[k] = ARENA_NEW(memory, int, limits);
    for (size_t k = 0; k < sizeof column_lists / sizeof *column_lists; k++)
        *column_lists[k] = ARENA_NEW(memory, int, columns);
    s->queue = ARENA_NEW(memory, int, limits);
    s->state = ARENA_NEW(memory, signed char, limits);
    s->is_listed = ARENA_NEW(memory, bool, limits);
    s->blockers = ARENA_NEW(memory, blocker, limits);
    if (!sparse_matrix_init(&s->matrix, p, memory) || memory->failed) {
        sparse_free(s);
        return NULL;
    }
    memset(s->knot.place, -1, (size_t)columns * sizeof(int));
    return s;
}

void sparse_free(sparse_solver *s) {
    if (!s)
        return;
    sparse_matrix_free(&s->matrix);
    etas_free(&s->inverse);
    free(s->knot.room);
    arena_free(&s->memory);
    free(s);
}

/* Takes in the program's changes. */
static bool refresh(sparse_solver *s) {
    lp_program *p = s->p;
    bool changed = memcmp(s->state, p->column_state, (size_t)p->columns) != 0 ||
                   memcmp(s->state + p->columns, p->row_state, (size_t)p->rows) != 0;
    s->ruined = s->ruined || !sparse_matrix_update(&s->matrix, p, &changed);
    if (s->ruined)
        return false;
    memcpy(s->state, p->column_state, (size_t)p->columns);
    memcpy(s->state + p->columns, p->row_state, (size_t)p->rows);
    sparse_load_limits(s);
    s->factored &= !changed;
    return s->factored || sparse_factorise(s);
}

static void publish_basis(const sparse_solver *s) {
    lp_program *p = s->p;
    memcpy(p->column_state, s->state, (size_t)p->columns);
    memcpy(p->row_state, s->state + p->columns, (size_t)p->rows);
    p->basis_changes++;
}

static void weigh_rows(const sparse_solver *s, const double *by_position, double factor,
                       double *by_row) {
    memset(by_row, 0, (size_t)s->p->rows * sizeof(double));
    for (int position = 0; position < s->columns; position++)
        if (s->active[position] >= s->columns)
            by_row[s->active[position] - s->columns] = factor * by_position[position];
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

/* Returns whether any limit was flipped; `shifted` says whether wrong multipliers are left. */
static bool flip_wrong_limits(sparse_solver *s, bool may_flip, bool *shifted) {
    bool flipped = false;
    for (int position = 0; position < s->columns; position++) {
        int k = s->active[position];
        if (!(wrongness(s->multiplier[position], s->way[position]) > 100 * sparse_dual_tolerance))
            continue;
        bool flips = may_flip && s->upper[k] - s->lower[k] < 1e4;
        s->state[k] = (signed char)(flips ? -s->state[k] : s->state[k]);
        flipped |= flips;
        *shifted |= !flips;
    }
    return flipped;
}

static sparse_round dual_round(sparse_job *job) {
    sparse_solver *s = job->s;
    bool shifted = false;
    if (flip_wrong_limits(s, job->may_flip, &shifted))
        sparse_compute_values(s);
    job->may_flip = false;
    int stuck = -1;
    sparse_result result =
        sparse_run_dual(s, shifted ? HUGE_VAL : job->cutoff - cost_here(s), &stuck);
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
    if (result == SPARSE_PAUSED || s->shakiness > most_shakiness || (moved && sparse_any_broken(s)))
        return GO_ON;
    prove_from_multipliers(job);
    if (result == SPARSE_UNBOUNDED) {
        s->factored = s->updates == 0;
        return s->factored ? answer(job, LP_UNBOUNDED) : GO_ON;
    }
    double gap = fabs(cost_here(s) - job->proof->bound);
    bool tight =
        job->proof->leak > 0 ? !moved : gap <= 10 * primal_tolerance + 4 * job->proof->rounding;
    if ((tight && !values_are_doubtful(s)) || s->updates == 0 || job->checked_afresh)
        return isfinite(cost_here(s)) ? answer(job, LP_OPTIMAL) : IN_TROUBLE;
    job->checked_afresh = true;
    s->factored = false;
    return GO_ON;
}

static sparse_round run_rounds(sparse_job *job) {
    sparse_solver *s = job->s;
    if (!refresh(s))
        return IN_TROUBLE;
    s->primal_tolerance = primal_tolerance;
    s->least_pivot = usual_pivot;
    s->shakiness = HUGE_VAL;
    s->iterations_left = 500 + 5 * s->limits;
    sparse_round result = GO_ON;
    for (int round = 0; result == GO_ON; round++) {
        bool stale = !s->factored || s->shakiness > most_shakiness;
        if (round == MOST_ROUNDS || sparse_must_stop(s) || (!s->factored && !sparse_factorise(s)))
            return IN_TROUBLE;
        if (stale)
            sparse_compute_values(s);
        sparse_compute_multipliers(s);
        result = sparse_any_broken(s) ? dual_round(job) : primal_round(job);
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
        job.may_flip = true;
        result = run_rounds(&job);
    }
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

bool sparse_tableau_row(sparse_solver *s, int column, double *weights) {
    if (!refresh(s) || s->state[column] != BASIC)
        return false;
    sparse_express(s, column);
    weigh_rows(s, s->terms.value, 1, weights);
    return true;
}
