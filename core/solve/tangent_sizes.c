#include "solve/tangent_sizes.h"

#include "support/numeric.h"

/* A fixed one has a size only for the sake of its reduced cost, and must not dwarf the others.
 * It still shows that they are noise, if all of them are tiny. */
void tangent_widest_sizes(const ratiod_problem *problem, const double *x, double least,
                          double *sizes) {
    double largest = least;
    for (int j = 0; j < problem->variable_count; j++) {
        const ratiod_variable *v = &problem->variables[j];
        if (v->type == RATIOD_CONTINUOUS)
            largest = greater(lesser(fabs(x[j]), v->upper > v->lower ? HUGE_VAL : 1), largest);
    }
    for (int j = 0; j < problem->variable_count; j++) {
        const ratiod_variable *v = &problem->variables[j];
        double width = v->upper > v->lower ? v->upper - v->lower : HUGE_VAL;
        sizes[j] = v->type != RATIOD_CONTINUOUS        ? 0
                   : v->upper == v->lower && x[j] != 0 ? NEAR_SHARE * fabs(x[j])
                                                       : lesser(largest > 0 ? largest : 1, width);
    }
}

/* A variable may be as large as one beside it, if its term is then no larger than theirs. With no
 * index, the coefficients are by variable. */
static void lend_sizes(const tangent *t, int count, const int *index, const double *value,
                       double *lent) {
    double term = 0, largest = 0;
    for (int pass = 0; pass < 2; pass++)
        for (int e = 0; e < count; e++) {
            int j = index ? index[e] : e;
            if (j >= t->problem->variable_count || value[e] == 0)
                continue;
            if (pass == 0) {
                term = greater(fabs(value[e] * t->x[j]), term);
                largest = greater(fabs(t->x[j]), largest);
            } else {
                lent[j] = greater(lesser(term / fabs(value[e]), largest), lent[j]);
            }
        }
}

static double row_length(const tangent *t, const tangent_row *row) {
    double squares = 0;
    for (int e = 0; e < row->count; e++)
        squares += pow(row->value[e] * t->sizes[row->index[e]], 2);
    return sqrt(squares);
}

/* A definition's rows follow those that use it. */
bool tangent_settle_sizes(tangent *t, double *lent) {
    int n = t->problem->variable_count;
    double total = 0;
    for (int j = 0; j < t->width; j++) {
        if (tangent_holds(t, j))
            t->slopes[j] = t->gross[j] = 0;
        total += t->gross[j];
    }
    lend_sizes(t, n, NULL, t->gross, lent);
    for (int i = 0; i < t->row_count; i++) {
        const tangent_row *row = &t->rows[i];
        lend_sizes(t, row->count, row->index, row->value, lent);
        if (row->axis > 0 && row->count == 1) /* its own value may be the noise of a zero */
            lent[row->index[0]] = HUGE_VAL;
    }
    for (int j = 0; j < t->width; j++) {
        double own = greater(fabs(t->x[j]), lent[j]);
        t->sizes[j] = j >= n ? 0 : own > 0 ? lesser(own, t->sizes[j]) : t->sizes[j];
    }
    for (int i = t->row_count - 1; i >= 0; i--) {
        const tangent_row *row = &t->rows[i];
        if (row->kink < n)
            continue;
        double so_far = t->sizes[row->kink];
        t->sizes[row->kink] = 0;
        t->sizes[row->kink] = greater(row_length(t, row), so_far);
    }
    for (int i = 0; i < t->row_count; i++) {
        t->rows[i].size = row_length(t, &t->rows[i]);
        total += t->rows[i].size;
    }
    return isfinite(total);
}
