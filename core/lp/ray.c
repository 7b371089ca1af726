/* With finite bounds a ray is checked like any other multipliers. A column with an infinite bound
 * needs a residual of the right sign or of exactly zero, which rounded multipliers seldom give.
 * Then an exact ray is shown to exist nearby or, where the rows are dependent, the multipliers are
 * snapped to whole numbers in the same proportions and the residual is found exactly. */
#include "lp/ray.h"

#include "lp/repair.h"
#include "support/numeric.h"

#include <stdlib.h>
#include <string.h>

/* ---- An exact ray beside a rounded one ---- */

/* Let M hold the leaking columns' entries in the multiplied rows, and r be those columns'
 * residuals. If ||M'X' - I|| <= 1/2 for some X, then M has full column rank and a change of the
 * multipliers of at most 2 ||X'|| ||r|| each makes r exactly zero. It remains to check that so
 * small a change turns no multiplier and no other residual towards an infinite limit, and leaves
 * the bound positive. */

/* Keeps the work to some tens of milliseconds. Larger rays go to repair_leaks, whose normal matrix
 * is sparse but squares the condition number. */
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

/* Given a proof for a cost of zero with a positive bound and a leak: whether a small change of its
 * multipliers would remove the leak and keep the bound positive. */
static bool ray_can_be_repaired(const lp_program *p, const lp_proof *proof) {
    arena memory = {0};
    leak_system s;
    bool repaired = gather(p, proof, &memory, &s) && find_left_inverse(&s, &memory) &&
                    2 * most_loss(p, proof, &s, largest_change(&s, proof->leak)) < proof->bound;
    arena_free(&memory);
    return repaired;
}

/* ---- Checking a ray ---- */

/* Multipliers this far below the largest are taken for rounding noise. */
static const double NOISE = 1e-13;

static bool is_contradiction(lp_program *p, lp_proof *proof) {
    prove_zero_cost_bound(p, proof);
    return proof->bound > 0 && proof->leak == 0;
}

static void drop_noise(const lp_program *p, double *y) {
    double largest = 0;
    for (int i = 0; i < p->rows; i++)
        largest = greater(largest, fabs(y[i]));
    for (int i = 0; i < p->rows; i++)
        y[i] = fabs(y[i]) > NOISE * largest ? y[i] / largest : 0;
}

/* The denominator of the first continued fraction that is very near a value; zero if it is huge. */
static double denominator_of(double value) {
    double before = 0, denominator = 1, rest = value - floor(value);
    while (denominator < 1e7) {
        double multiple = value * denominator;
        if (fabs(multiple - round(multiple)) <= 1e-11 * multiple)
            return denominator;
        double whole = floor(1 / rest), next = whole * denominator + before;
        rest = 1 / rest - whole;
        before = denominator;
        denominator = next;
    }
    return 0;
}

static bool snap_to_whole_numbers(const lp_program *p, double *y) {
    double smallest = INFINITY, common = 1;
    for (int i = 0; i < p->rows; i++)
        if (y[i] != 0)
            smallest = lesser(smallest, fabs(y[i]));
    for (int i = 0; i < p->rows && common > 0 && common < 1e12; i++)
        if (y[i] != 0)
            common *= denominator_of(fabs(y[i]) / smallest * common);
    if (!(common > 0 && common < 1e12))
        return false;
    for (int i = 0; i < p->rows; i++)
        y[i] = round(y[i] / smallest * common);
    return true;
}

/* A sum without rounding: parts that do not overlap, ascending in size (Shewchuk). */
enum { MOST_PARTS = 12 };
typedef struct {
    double part[MOST_PARTS];
    int count;
    bool lost;
} exact_sum;

static void add_exactly(exact_sum *sum, double term) {
    int kept = 0;
    for (int k = 0; k < sum->count; k++) {
        double total = term + sum->part[k], taken = total - term;
        double dropped = (term - (total - taken)) + (sum->part[k] - taken);
        if (dropped != 0)
            sum->part[kept++] = dropped;
        term = total;
    }
    sum->lost |= kept == MOST_PARTS || !isfinite(term);
    if (term != 0 && !sum->lost)
        sum->part[kept++] = term;
    sum->count = kept;
}

static void add_product_exactly(exact_sum *sum, double whole, double value) {
    volatile double rounded = whole * value; /* or the compiler may fuse it into an addition */
    add_exactly(sum, fma(whole, value, -rounded));
    add_exactly(sum, rounded);
}

/* The proof's bound leaves the leaking columns out. Whether, exactly, none takes from it. */
static bool leak_is_only_rounding(const lp_program *p, const lp_proof *proof) {
    const double *y = proof->multipliers;
    exact_sum *residual = calloc((size_t)p->columns, sizeof *residual);
    if (!residual)
        return false;
    for (int i = 0; i < p->rows; i++) {
        const lp_row *row = &p->row[i];
        for (int e = 0; y[i] != 0 && e < row->count; e++)
            if (column_leaks(p, proof, row_column(row, e)))
                add_product_exactly(&residual[row_column(row, e)], -y[i], row->value[e]);
    }
    bool leakless = true;
    for (int j = 0; j < p->columns && leakless; j++) {
        const exact_sum *sum = &residual[j];
        double leading = sum->count > 0 ? sum->part[sum->count - 1] : 0;
        leakless =
            !sum->lost && (leading == 0 || (leading > 0 ? p->lower[j] >= 0 : p->upper[j] <= 0));
    }
    free(residual);
    return leakless;
}

bool prove_infeasible(lp_program *p, lp_proof *proof) {
    if (is_contradiction(p, proof))
        return true;
    if (!(proof->bound > 0))
        return false;
    drop_noise(p, proof->multipliers);
    if (is_contradiction(p, proof) || (proof->bound > 0 && ray_can_be_repaired(p, proof)))
        return true;
    if (proof->bound > 0 && repair_leaks(p, proof) && proof->bound > 0 && proof->leak == 0)
        return true;
    if (!snap_to_whole_numbers(p, proof->multipliers))
        return false;
    return is_contradiction(p, proof) || (proof->bound > 0 && leak_is_only_rounding(p, proof));
}
