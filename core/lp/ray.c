/* With finite bounds a ray is checked like any other multipliers. A column with an infinite bound
 * needs a residual of the right sign or of exactly zero, which rounded multipliers seldom give.
 * Then an exact ray is shown to exist nearby or, where the rows are dependent, the multipliers are
 * snapped to whole numbers in the same proportions and the residual is found exactly. */
#include "lp/ray.h"

#include "lp/repair.h"
#include "support/numeric.h"

#include <stdlib.h>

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
    if (!snap_to_whole_numbers(p, proof->multipliers))
        return false;
    return is_contradiction(p, proof) || (proof->bound > 0 && leak_is_only_rounding(p, proof));
}
