/* For any multipliers y, c.x = y.(Ax) + (c - yA).x. The first part is bounded by the rows' sides
 * and the second by the columns' bounds. Each sum carries the sum of its terms' sizes, from which
 * its rounding error is bounded. */
#include "lp/proof.h"

#include "support/numeric.h"

#include <string.h>

bool proof_create(lp_proof *proof, arena *memory, int rows, int columns) {
    proof->multipliers = ARENA_NEW(memory, double, rows);
    proof->reduced = ARENA_NEW(memory, double, columns);
    proof->residual = ARENA_NEW(memory, double, columns);
    proof->error = ARENA_NEW(memory, double, columns);
    return !memory->failed;
}

/* Dense rows go four at a time, which saves most of the loads and stores of the sums. */
typedef struct {
    const double *row[4];
    double weight[4];
    int count;
} row_batch;

VECTORISED static void subtract_batch(row_batch *batch, int columns, double *restrict residual,
                                      double *restrict size) {
    for (int b = batch->count; b < 4; b++) {
        batch->row[b] = batch->row[0];
        batch->weight[b] = 0;
    }
    const double *r0 = batch->row[0], *r1 = batch->row[1], *r2 = batch->row[2], *r3 = batch->row[3];
    double w0 = batch->weight[0], w1 = batch->weight[1], w2 = batch->weight[2];
    double w3 = batch->weight[3];
#pragma omp simd
    for (int j = 0; j < columns; j++) {
        double t0 = w0 * r0[j], t1 = w1 * r1[j], t2 = w2 * r2[j], t3 = w3 * r3[j];
        residual[j] -= (t0 + t1) + (t2 + t3);
        size[j] += (fabs(t0) + fabs(t1)) + (fabs(t2) + fabs(t3));
    }
    batch->count = 0;
}

/* Takes the rows from the residual, leaving their sizes in `error`. Returns the sides' sum. */
static sized_sum subtract_rows(lp_program *p, lp_proof *proof) {
    sized_sum sides = {0};
    row_batch batch = {0};
    for (int i = 0; i < p->rows; i++) {
        double y = proof->multipliers[i];
        if (y == 0)
            continue;
        double term = y * (y > 0 ? p->row_lower[i] : p->row_upper[i]);
        if (!isfinite(term)) {
            proof->multipliers[i] = 0;
            continue;
        }
        sides.value += term;
        sides.size += fabs(term);
        sides.terms++;
        const lp_row *row = &p->row[i];
        p->work += row->count;
        if (row->dense) {
            batch.row[batch.count] = row->value;
            batch.weight[batch.count++] = y;
            if (batch.count == 4)
                subtract_batch(&batch, p->columns, proof->residual, proof->error);
            continue;
        }
        for (int e = 0; e < row->count; e++) {
            proof->residual[row->index[e]] -= y * row->value[e];
            proof->error[row->index[e]] += fabs(y * row->value[e]);
        }
    }
    if (batch.count > 0)
        subtract_batch(&batch, p->columns, proof->residual, proof->error);
    return sides;
}

typedef struct {
    double total, size, margins, leak;
} column_sums;

/* The least value of each residual times its column, over some columns. */
VECTORISED static column_sums sum_columns(const lp_program *p, lp_proof *proof, double share,
                                          int first, int end) {
    const double *restrict lower = p->lower, *restrict upper = p->upper;
    const double *restrict residual = proof->residual;
    double *restrict error = proof->error, *restrict reduced = proof->reduced;
    double total = 0, size = 0, margins = 0, leak = 0;
#pragma omp simd reduction(+ : total, size, margins, leak)
    for (int j = first; j < end; j++) {
        double d = residual[j], e = error[j] * share, l = lower[j], u = upper[j];
        double certain = greater(fabs(d) - e, 0) * (1 - 2 * DBL_EPSILON);
        double near = d > 0 ? l : u, far = -copysign(greater(fabs(l), fabs(u)), d);
        double worst = certain > 0 ? near : far;
        double counted = fabs(worst) < INFINITY ? 1 : 0, at = fabs(worst) < INFINITY ? worst : 0;
        total += d * at;
        size += fabs(d * at);
        margins += e * fabs(at);
        leak += (1 - counted) * (fabs(d) + e);
        reduced[j] = copysign(certain, d) * counted;
        error[j] = e;
    }
    return (column_sums){total, size, margins, leak};
}

/* Summing in runs keeps each sum short, and so the margin small, however many columns there are. */
static void add_columns(const lp_program *p, lp_proof *proof, double error_share) {
    sized_sum sides = proof->sides;
    enum { RUN = 256 };
    column_sums all = {sides.value, sides.size, 0, 0};
    for (int first = 0; first < p->columns; first += RUN) {
        int end = first + RUN < p->columns ? first + RUN : p->columns;
        column_sums run = sum_columns(p, proof, error_share, first, end);
        all.total += run.total;
        all.size += run.size;
        all.margins += run.margins;
        all.leak += run.leak;
    }
    int runs = p->columns / RUN + 1;
    double share = rounding_share(lesser(p->columns, RUN) + runs + sides.terms);
    proof->rounding = all.margins + share * (all.size + all.margins);
    proof->bound = all.total - proof->rounding;
    proof->leak = all.leak * (1 + share);
}

static void sum_up(lp_program *p, lp_proof *proof, double error_share) {
    add_columns(p, proof, error_share);
    p->work += 4 * p->columns + p->rows;
    if (!isfinite(proof->bound) || !isfinite(proof->leak)) {
        proof->bound = -INFINITY;
        proof->leak = 0;
        memset(proof->reduced, 0, (size_t)p->columns * sizeof(double));
    }
}

static void conclude(lp_program *p, lp_proof *proof) {
    proof->sides = subtract_rows(p, proof);
    sum_up(p, proof, rounding_share(proof->sides.terms + 1));
}

void prove_again(lp_program *p, lp_proof *proof, double loss) {
    proof->sides.value -= loss;
    proof->sides.size += loss;
    sum_up(p, proof, 1);
}

VECTORISED void prove_bound(lp_program *p, lp_proof *proof) {
#pragma omp simd
    for (int j = 0; j < p->columns; j++) {
        proof->residual[j] = p->cost[j];
        proof->error[j] = fabs(p->cost[j]);
    }
    conclude(p, proof);
}

void prove_zero_cost_bound(lp_program *p, lp_proof *proof) {
    memset(proof->residual, 0, (size_t)p->columns * sizeof(double));
    memset(proof->error, 0, (size_t)p->columns * sizeof(double));
    conclude(p, proof);
}

bool column_leaks(const lp_program *p, const lp_proof *proof, int j) {
    return proof->reduced[j] == 0 && proof->error[j] > 0 &&
           !(isfinite(p->lower[j]) && isfinite(p->upper[j]));
}

/* ---- Removing a leak ---- */

/* Any multipliers prove some bound, so both steps here only choose better ones. With x >= l, those
 * that are optimal for a cost lowered by e leave the true cost a reduced cost of about e on x. Once
 * e is beyond that figure's rounding, its term is at least its value at l, however far x goes. */

enum { MOST_PASSES = 4 };

bool tilt_leaking_costs(lp_program *p, const lp_proof *proof) {
    double least_tilt = 20 * SIGN_TOLERANCE * p->fineness;
    bool tilted = false;
    for (int j = 0; j < p->columns; j++) {
        if (!column_leaks(p, proof, j) || isfinite(p->lower[j]) == isfinite(p->upper[j]))
            continue;
        double tilt = least_tilt + 16 * (fabs(proof->residual[j]) + proof->error[j]);
        p->cost[j] -= isfinite(p->lower[j]) ? tilt : -tilt;
        tilted = true;
    }
    return tilted;
}

void drop_leaking_rows(lp_program *p, lp_proof *proof) {
    for (int pass = 0; pass < MOST_PASSES && proof->leak > 0; pass++) {
        for (int i = 0; i < p->rows; i++) {
            const lp_row *row = &p->row[i];
            for (int e = 0; e < row->count && proof->multipliers[i] != 0; e++)
                if (row->value[e] != 0 && column_leaks(p, proof, row_column(row, e)))
                    proof->multipliers[i] = 0;
        }
        prove_bound(p, proof);
    }
}
