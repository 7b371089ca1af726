/* Any multipliers prove some bound, so both steps here only choose better ones. With x >= l, those
 * that are optimal for a cost lowered by e leave the true cost a reduced cost of about e on x. Once
 * e is beyond that figure's rounding, its term is at least its value at l, however far x goes. */
#include "lp/leak.h"

enum { MOST_PASSES = 4 };

/* Well above the solvers' tolerance for reduced costs. */
static const double least_tilt = 2e-10;

bool tilt_leaking_costs(lp_program *p, const lp_proof *proof) {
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
