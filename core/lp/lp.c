/* The public face of a program: it picks the solver, and states the answer in the caller's units.
 */
#include "lp/lp.h"

#include "lp/dense/kernel.h"
#include "lp/glpk_solver.h"
#include "lp/program.h"
#include "lp/proof.h"
#include "lp/recall.h"
#include "lp/repair.h"
#include "lp/sparse/solver.h"
#include "support/numeric.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { LONG_ROW = 24, MOST_COLUMNS_TO_FILL = 1500, FEW_TILTS = 2, MANY_TILTS = 6 };

struct lp {
    arena memory;
    lp_program p;
    lp_proof proof;
    kernel *kernel;        /* null if not wanted, or outgrown */
    sparse_solver *sparse; /* these two are made when first needed */
    glpk_solver *glpk;
    lp_solver wanted;
    basis_recall recall;
    bool started, stops_leaks;
    int64_t fallbacks;
    double *x;
    lp_solution solution;
};

lp *lp_create(int rows, int columns, const double *sizes, lp_solver solver, interrupt stop) {
    lp *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->x = ARENA_NEW(&self->memory, double, columns);
    if (!program_create(&self->p, &self->memory, rows, columns, sizes) ||
        !proof_create(&self->proof, &self->memory, rows, columns)) {
        lp_free(self);
        return NULL;
    }
    self->p.stop = stop;
    self->wanted = solver;
    self->p.is_thorough = solver == LP_THOROUGH;
    return self;
}

void lp_free(lp *self) {
    if (!self)
        return;
    kernel_free(self->kernel);
    sparse_free(self->sparse);
    glpk_solver_free(self->glpk);
    recall_free(&self->recall);
    program_free(&self->p);
    arena_free(&self->memory);
    free(self);
}

void lp_set_row(lp *self, int row, int count, const int *index, const double *value, double lower,
                double upper) {
    program_set_row(&self->p, row, count, index, value, lower, upper);
}

void lp_set_sides(lp *self, int row, double lower, double upper) {
    program_set_sides(&self->p, row, lower, upper);
}

void lp_clear_row(lp *self, int row) {
    program_set_row(&self->p, row, 0, NULL, NULL, -INFINITY, INFINITY);
}

int lp_get_row(const lp *self, int row, int *index, double *value, double *lower, double *upper) {
    const lp_program *p = &self->p;
    assert(row >= 0 && row < p->rows);
    const lp_row *held = &p->row[row];
    int count = 0;
    for (int e = 0; e < held->count; e++) {
        if (held->value[e] == 0)
            continue;
        index[count] = row_column(held, e);
        value[count] = held->value[e] * p->column_reciprocal[index[count]] / held->scale;
        count++;
    }
    *lower = p->row_lower[row] / held->scale;
    *upper = p->row_upper[row] / held->scale;
    return count;
}

bool lp_row_binds(const lp *self, int row) {
    assert(row >= 0 && row < self->p.rows);
    return self->p.row_state[row] != BASIC;
}

void lp_set_bounds(lp *self, const double *lower, const double *upper) {
    program_set_bounds(&self->p, lower, upper);
}

void lp_set_objective(lp *self, int count, const int *index, const double *value) {
    program_set_objective(&self->p, count, index, value);
    recall_note_objective(&self->recall, count, index, value);
}

static void prove_without_rows(lp *self) {
    memset(self->proof.multipliers, 0, (size_t)self->p.rows * sizeof(double));
    prove_bound(&self->p, &self->proof);
}

/* The dense kernel gains where a basis would fill in, or where most columns can be left out. */
static bool suits_dense_kernel(const lp_program *p) {
    double entries = 0, in_long_rows = 0, rows = 0;
    for (int i = 0; i < p->rows; i++) {
        const lp_row *row = &p->row[i];
        int count = row->dense ? 0 : row->count;
        for (int j = 0; j < row->count && row->dense; j++)
            count += row->value[j] != 0;
        entries += count;
        in_long_rows += count >= LONG_ROW ? count : 0;
        rows += count > 0;
    }
    return entries > 6 * (rows + p->columns) ||
           (p->columns <= MOST_COLUMNS_TO_FILL && in_long_rows > 0.25 * entries);
}

static void start(lp *self) {
    if (!self->p.is_thorough) /* exact edge weights save more over a long solve */
        crash_basis(&self->p);
    if (self->wanted == LP_DENSE || (self->wanted == LP_AUTOMATIC && suits_dense_kernel(&self->p)))
        self->kernel = kernel_create(&self->p);
    self->started = true;
}

static sparse_solver *sparse_of(lp *self) {
    if (!self->sparse && self->wanted != LP_GLPK)
        self->sparse = sparse_create(&self->p);
    return self->sparse;
}

static lp_status solve_scaled(lp *self, double cutoff) {
    lp_program *p = &self->p;
    if (p->crossed_bounds || p->crossed_sides > 0) {
        prove_without_rows(self);
        return LP_INFEASIBLE;
    }
    if (!self->started)
        start(self);
    lp_status status = LP_FAILED;
    if (self->kernel) {
        kernel_outcome outcome = kernel_solve(self->kernel, cutoff, &self->proof, self->x, &status);
        if (outcome == KERNEL_ANSWERED)
            return status;
        if (outcome == KERNEL_OUTGROWN) {
            kernel_free(self->kernel);
            self->kernel = NULL;
        }
    }
    bool left = self->kernel || self->wanted == LP_DENSE;
    bool answered =
        sparse_of(self) && sparse_solve(self->sparse, cutoff, &self->proof, self->x, &status);
    self->fallbacks += left || (!answered && self->wanted != LP_GLPK);
    if (answered)
        return status;
    if (!self->glpk)
        self->glpk = glpk_solver_create(p);
    if (self->glpk)
        return glpk_solve(self->glpk, &self->proof, self->x);
    prove_without_rows(self);
    return LP_FAILED;
}

void lp_stop_leaks(lp *self) {
    self->stops_leaks = true;
}

void lp_sharpen(lp *self) {
    self->p.fineness /= 32;
}

static lp_status solve_tilted(lp *self, int rounds) {
    lp_program *p = &self->p;
    size_t bytes = (size_t)p->columns * sizeof(double);
    double *cost = malloc(bytes);
    lp_status status = LP_OPTIMAL;
    if (cost)
        memcpy(cost, p->cost, bytes);
    for (int round = 0; cost && round < rounds && status == LP_OPTIMAL && self->proof.leak > 0;
         round++) {
        if (!tilt_leaking_costs(p, &self->proof))
            break;
        status = solve_scaled(self, INFINITY);
        double *tilted = p->cost;
        p->cost = cost;
        if (status == LP_OPTIMAL)
            prove_bound(p, &self->proof);
        p->cost = tilted;
    }
    if (cost)
        memcpy(p->cost, cost, bytes);
    free(cost);
    return status == LP_OPTIMAL || status == LP_INFEASIBLE ? status : solve_scaled(self, INFINITY);
}

/* Returns the cost of x, which is also brought within its bounds. */
VECTORISED static double unscale_vectors(lp *self, double unit) {
    const lp_program *p = &self->p;
    double *restrict x = self->x, *restrict reduced = self->proof.reduced;
    double value = 0;
#pragma omp simd reduction(+ : value)
    for (int j = 0; j < p->columns; j++) {
        double within = clamp(x[j], p->lower[j], p->upper[j]);
        value += p->cost[j] * within;
        x[j] = within * p->column_scale[j];
        reduced[j] *= unit * p->column_reciprocal[j];
    }
    for (int i = 0; i < p->rows; i++)
        if (self->proof.multipliers[i] != 0)
            self->proof.multipliers[i] *= p->row[i].scale * unit;
    return value * unit;
}

/* The proof's leak is per scaled unit of the farthest column. */
static double stated_leak(const lp *self, double unit) {
    const lp_program *p = &self->p;
    if (self->proof.leak == 0)
        return 0;
    double leak = 0;
    for (int j = 0; j < p->columns; j++)
        if (column_leaks(p, &self->proof, j))
            leak += (fabs(self->proof.residual[j]) + self->proof.error[j]) / p->column_scale[j];
    return leak * unit * (1 + rounding_share(p->columns));
}

/* For assertions: what lp.h says of a solution, as far as that is quick to see. */
static inline bool is_well_formed(const lp_program *p, const lp_solution *s) {
    if (s->status == LP_INFEASIBLE || s->bound == -INFINITY)
        return true;
    for (int i = 0; i < p->rows; i++)
        if (isnan(s->multipliers[i]) || (s->multipliers[i] > 0 && isinf(p->row_lower[i])) ||
            (s->multipliers[i] < 0 && isinf(p->row_upper[i])))
            return false;
    for (int j = 0; j < p->columns; j++)
        if (isnan(s->reduced[j]) || (s->reduced[j] > 0 && isinf(p->lower[j])) ||
            (s->reduced[j] < 0 && isinf(p->upper[j])) ||
            (s->status == LP_OPTIMAL && !isfinite(s->x[j])))
            return false;
    return isfinite(s->bound) && s->leak >= 0;
}

/* An objective that overflows has none. */
static bool has_cost(const lp *self) {
    return self->p.cost_scale > 0;
}

static const lp_solution *state_solution(lp *self) {
    lp_solution *s = &self->solution;
    double unit = has_cost(self) ? 1 / self->p.cost_scale : 0;
    s->bound = self->proof.bound * unit;
    s->leak = stated_leak(self, unit);
    s->value = unscale_vectors(self, unit);
    s->reduced = self->proof.reduced;
    s->multipliers = self->proof.multipliers;
    s->x = self->x;
    if (s->status == LP_INFEASIBLE) {
        s->bound = INFINITY;
        s->leak = 0;
    } else if (!has_cost(self) || !(s->bound < INFINITY)) {
        s->status = LP_FAILED;
        s->bound = -INFINITY;
    }
    assert(is_well_formed(&self->p, s));
    return s;
}

const lp_solution *lp_solve(lp *self, double cutoff) {
    lp_solution *s = &self->solution;
    self->p.basis_fits_cost = recall_basis(&self->recall, &self->p);
    s->status = solve_scaled(self, has_cost(self) ? cutoff * self->p.cost_scale : INFINITY);
    if (self->stops_leaks && s->status == LP_OPTIMAL && self->proof.leak > 0)
        s->status = solve_tilted(self, FEW_TILTS);
    if (self->stops_leaks && s->status == LP_OPTIMAL)
        drop_leaking_rows(&self->p, &self->proof);
    recall_remember(&self->recall, &self->p, s->status == LP_OPTIMAL || s->status == LP_CUT_OFF);
    state_solution(self);
    assert(s->status != LP_CUT_OFF || (s->bound >= cutoff && s->leak == 0));
    return s;
}

const lp_solution *lp_solve_tilted(lp *self) {
    lp_status status = solve_scaled(self, INFINITY);
    self->solution.status = status == LP_OPTIMAL ? solve_tilted(self, MANY_TILTS) : status;
    return state_solution(self);
}

const lp_solution *lp_prove(lp *self, const double *multipliers, const double *cost_doubt) {
    lp_program *p = &self->p;
    lp_proof *proof = &self->proof;
    for (int i = 0; i < p->rows; i++)
        proof->multipliers[i] = multipliers[i] * p->cost_scale / p->row[i].scale;
    prove_bound(p, proof);
    if (cost_doubt) {
        for (int j = 0; j < p->columns; j++)
            proof->error[j] =
                nudge_up(proof->error[j] + cost_doubt[j] * p->column_scale[j] * p->cost_scale);
        prove_again(p, proof, 0);
    }
    if (proof->leak > 0)
        repair_leaks(p, proof);
    self->solution.status = LP_FAILED;
    return state_solution(self);
}

double lp_most_reduced(const lp *self, int column) {
    return nudge_up(fabs(self->proof.residual[column]) + self->proof.error[column]) *
           self->p.column_reciprocal[column] / self->p.cost_scale;
}

bool lp_tableau_row(lp *self, int column, double *weights) {
    const lp_program *p = &self->p;
    if (!sparse_of(self) || !sparse_tableau_row(self->sparse, column, weights))
        return false;
    for (int i = 0; i < p->rows; i++)
        if (weights[i] != 0)
            weights[i] *= p->row[i].scale * p->column_scale[column];
    return true;
}

bool lp_weigh_rows(lp *self, const double *sum, double *weights) {
    const lp_program *p = &self->p;
    double *scaled = malloc(((size_t)p->columns + 1) * sizeof *scaled), largest = 0;
    for (int j = 0; scaled && j < p->columns; j++) {
        scaled[j] = p->column_state[j] == BASIC ? sum[j] * p->column_scale[j] : 0;
        largest = greater(fabs(scaled[j]), largest);
    }
    double unit = power_of_two_above(largest);
    for (int j = 0; scaled && j < p->columns; j++)
        scaled[j] /= unit;
    bool found = scaled && sparse_of(self) && sparse_weigh_rows(self->sparse, scaled, weights);
    for (int i = 0; found && i < p->rows; i++)
        weights[i] *= p->row[i].scale * unit;
    free(scaled);
    return found;
}

/* A saved basis has two bits for each column and row, which are zero in the starting basis. */
static size_t packed_bytes(int count) {
    return ((size_t)count + 3) / 4;
}

static void pack(const signed char *state, int count, int start, unsigned char *bytes) {
    memset(bytes, 0, packed_bytes(count));
    for (int k = 0; k < count; k++)
        bytes[k / 4] |= (unsigned char)(((start - state[k]) & 3) << (k % 4 * 2));
}

static void unpack(const unsigned char *bytes, int count, int start, signed char *state) {
    static const signed char by_low_bits[] = {BASIC, AT_LOWER, BASIC, AT_UPPER};
    for (int k = 0; k < count; k++)
        state[k] = by_low_bits[(start - (bytes[k / 4] >> (k % 4 * 2))) & 3];
}

size_t lp_basis_bytes(const lp *self) {
    return packed_bytes(self->p.columns) + packed_bytes(self->p.rows);
}

void lp_save_basis(const lp *self, void *basis) {
    const lp_program *p = &self->p;
    unsigned char *bytes = basis;
    pack(p->column_state, p->columns, AT_LOWER, bytes);
    pack(p->row_state, p->rows, BASIC, bytes + packed_bytes(p->columns));
}

void lp_restore_basis(lp *self, const void *basis) {
    lp_program *p = &self->p;
    const unsigned char *bytes = basis;
    p->basis_changes++;
    unpack(bytes, p->columns, AT_LOWER, p->column_state);
    unpack(bytes + packed_bytes(p->columns), p->rows, BASIC, p->row_state);
}

int64_t lp_work(const lp *self) {
    return self->p.work;
}

int64_t lp_fallbacks(const lp *self) {
    return self->fallbacks;
}
