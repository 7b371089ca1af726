/* Let M hold the leaking columns' entries in the multiplied rows, and r be those columns'
 * residuals. If ||M'X' - I|| <= 1/2 for some X, then M has full column rank and a change of the
 * multipliers of at most 2 ||X'|| ||r|| each makes r exactly zero. It remains to check that so
 * small a change turns no multiplier and no other residual towards an infinite limit, and leaves
 * the bound positive. */
#include "lp/repair.h"

#include "support/numeric.h"

#include <string.h>

/* Keeps the work to some tens of milliseconds. */
static const double MOST_WORK = 3e7;

typedef struct {
    int rows, columns;
    int *row, *position; /* the multiplied rows; each column's place among the leaking, or -1 */
    double *m, *x;       /* both by leaking column, then by row */
    double *reduced;     /* m, as it is eliminated */
    double *mixture;     /* the row operations that did so */
} leak_system;

static bool gather(const lp_program *p, const lp_proof *proof, arena *memory, leak_system *s) {
    *s = (leak_system){.row = ARENA_NEW(memory, int, p->rows),
                       .position = ARENA_NEW(memory, int, p->columns)};
    if (memory->failed)
        return false;
    for (int i = 0; i < p->rows; i++)
        if (proof->multipliers[i] != 0)
            s->row[s->rows++] = i;
    for (int j = 0; j < p->columns; j++)
        s->position[j] = column_leaks(p, proof, j) ? s->columns++ : -1;
    if (s->columns > s->rows || (double)s->rows * s->columns * s->columns > MOST_WORK)
        return false;
    double **matrices[] = {&s->m, &s->x, &s->reduced, &s->mixture};
    for (size_t k = 0; k < sizeof matrices / sizeof *matrices; k++)
        *matrices[k] = ARENA_NEW(memory, double, s->rows * s->columns);
    for (int r = 0; r < s->rows && !memory->failed; r++) {
        const lp_row *row = &p->row[s->row[r]];
        for (int e = 0; e < row->count; e++)
            if (s->position[row_column(row, e)] >= 0)
                s->m[s->position[row_column(row, e)] * s->rows + r] = row->value[e];
    }
    return !memory->failed;
}

static void scale_and_eliminate(double *matrix, int count, int length, int c,
                                const double *factor) {
    double *pivot_row = matrix + c * length;
    for (int k = 0; k < length; k++)
        pivot_row[k] /= factor[c];
    for (int other = 0; other < count; other++)
        for (int k = 0; other != c && k < length; k++)
            matrix[other * length + k] -= factor[other] * pivot_row[k];
}

/* Gauss-Jordan elimination picks a row for each column; X inverts that square part. */
static bool find_left_inverse(leak_system *s, arena *memory) {
    int *picked = ARENA_NEW(memory, int, s->columns);
    double *factor = ARENA_NEW(memory, double, s->columns);
    if (memory->failed)
        return false;
    memcpy(s->reduced, s->m, (size_t)s->rows * (size_t)s->columns * sizeof(double));
    for (int c = 0; c < s->columns; c++)
        s->mixture[c * s->columns + c] = 1;
    for (int c = 0; c < s->columns; c++) {
        const double *entries = s->reduced + c * s->rows;
        for (int r = 0; r < s->rows; r++)
            picked[c] = fabs(entries[r]) > fabs(entries[picked[c]]) ? r : picked[c];
        for (int other = 0; other < s->columns; other++)
            factor[other] = s->reduced[other * s->rows + picked[c]];
        if (factor[c] == 0)
            return false;
        scale_and_eliminate(s->reduced, s->columns, s->rows, c, factor);
        scale_and_eliminate(s->mixture, s->columns, s->columns, c, factor);
    }
    for (int c = 0; c < s->columns; c++)
        for (int other = 0; other < s->columns; other++)
            s->x[other * s->rows + picked[c]] = s->mixture[c * s->columns + other];
    return true;
}

/* The change is X'z, where M'X'z = r. Gives a limit on each of its entries, or infinity. */
static double largest_change(const leak_system *s, double largest_residual) {
    double norm = 0;
    for (int a = 0; a < s->columns; a++) {
        double deviation = 0;
        for (int b = 0; b < s->columns; b++) {
            double sum = a == b ? -1 : 0, size = fabs(sum);
            for (int r = 0; r < s->rows; r++) {
                sum += s->m[a * s->rows + r] * s->x[b * s->rows + r];
                size += fabs(s->m[a * s->rows + r] * s->x[b * s->rows + r]);
            }
            deviation += fabs(sum) + rounding_share(s->rows) * size;
        }
        if (!(deviation < 0.4))
            return INFINITY;
    }
    for (int r = 0; r < s->rows; r++) {
        double sum = 0;
        for (int c = 0; c < s->columns; c++)
            sum += fabs(s->x[c * s->rows + r]);
        norm = greater(norm, sum);
    }
    return 2 * norm * largest_residual;
}

/* The most that the bound can lose if each multiplier changes by that much. */
static double most_loss(const lp_program *p, const lp_proof *proof, const leak_system *s,
                        double change) {
    double loss = 0;
    for (int r = 0; r < s->rows; r++) {
        int i = s->row[r];
        double y = proof->multipliers[i],
               sides = greater(fabs(p->row_lower[i]), fabs(p->row_upper[i]));
        loss +=
            change * (fabs(y) > change ? fabs(y > 0 ? p->row_lower[i] : p->row_upper[i]) : sides);
        const lp_row *row = &p->row[i];
        for (int e = 0; e < row->count; e++) {
            int j = row_column(row, e);
            if (s->position[j] >= 0 || row->value[e] == 0)
                continue;
            double d = proof->reduced[j], reach = greater(fabs(p->lower[j]), fabs(p->upper[j]));
            if (fabs(d) > 2 * change * s->rows) /* entries are near 1 at most, so its sign stays */
                reach = fabs(d > 0 ? p->lower[j] : p->upper[j]);
            loss += change * fabs(row->value[e]) * reach;
        }
    }
    return loss;
}

bool ray_can_be_repaired(const lp_program *p, const lp_proof *proof) {
    arena memory = {0};
    leak_system s;
    bool repaired = gather(p, proof, &memory, &s) && find_left_inverse(&s, &memory) &&
                    2 * most_loss(p, proof, &s, largest_change(&s, proof->leak)) < proof->bound;
    arena_free(&memory);
    return repaired;
}
