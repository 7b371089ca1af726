/* Choosing a column, moving until a bound is met, and pivoting there. */
#include "local/qp/tableau.h"

#include "support/cholesky.h"
#include "support/numeric.h"
#include "support/random.h"

static const double least_slack = 1e-15, flatness = 1e-13;

static void clear_factor(tableau *table) {
    table->factored = 0;
    for (int c = 0; c < table->n; c++)
        table->in_factor[c] = table->flat[c] = false;
}

VECTORISED double tableau_try_column(tableau *table, int c) {
    double *row = table->factor + cholesky_size(table->factored);
    const double *entries = table->hessian + c * table->n;
    table->order[table->factored] = c;
    for (int a = 0; a < table->factored; a++)
        row[a] = entries[table->order[a]];
    table->spent->work += 10 + table->factored * table->factored;
    double curvature = cholesky_try_row(table->factor, table->factored, row, entries[c]);
    return fabs(curvature) > flatness * fabs(entries[c]) ? curvature : 0;
}

void tableau_keep_column(tableau *table, double curvature) {
    cholesky_keep_row(table->factor, table->factored, curvature);
    table->in_factor[table->order[table->factored++]] = true;
}

static void drop_column(tableau *table, int place) {
    table->in_factor[table->order[place]] = false;
    cholesky_drop_row(table->factor, table->factored--, place);
    for (int a = place; a < table->factored; a++)
        table->order[a] = table->order[a + 1];
}

static inline void substitute(int n, int c, const double *expression, double *row) {
    double weight = row[c];
    if (weight != 0) {
        row[c] = 0;
        dense_add(n, weight, expression, row);
    }
}

VECTORISED void tableau_pivot(tableau *table, int r, int c) {
    int n = table->n, id = table->column[c];
    double *expression = table->matrix + r * n, inverse = 1 / expression[c];
    for (int d = 0; d < n; d++)
        expression[d] *= -inverse;
    expression[c] = inverse;
    for (int i = 0; i < table->m; i++)
        if (i != r)
            substitute(n, c, expression, table->matrix + i * n);
    table->column[c] = table->dependent[r];
    table->dependent[r] = id;
    table->spent->work += (int64_t)n * (table->m + (table->curved ? 2 * n : 0));
    clear_factor(table);
    if (!table->curved)
        return;
    substitute(n, c, expression, table->gradient);
    for (int d = 0; d < n; d++)
        substitute(n, c, expression, table->hessian + d * n);
    for (int d = 0; d < n; d++)
        if (d != c && expression[d] != 0)
            dense_add(n, expression[d], table->hessian + c * n, table->hessian + d * n);
    for (int d = 0; d < n; d++)
        table->hessian[c * n + d] *= inverse;
}

/* The bound that an unknown meets next. One that it now misses stops it on arrival. */
static double bound_ahead(const tableau *table, int id, double rate) {
    int side = table->meeting && id >= table->n ? tableau_miss(table, id) : 0;
    if (side != 0 && (side > 0) == (rate > 0))
        return rate * INFINITY;
    return (rate > 0) == (side == 0) ? table->upper[id] : table->lower[id];
}

/* The dependent that stops a move before the given length, which it then shortens, or -1. Of those
 * that nearly tie it takes the fastest, for a stable pivot (Harris). */
static int blocking_dependent(const tableau *table, double least_rate, double *length) {
    double limit = *length, fastest = 0;
    for (int r = 0; r < table->m; r++) {
        double rate = table->rate[r];
        int id = table->dependent[r];
        if (fabs(rate) > least_rate) {
            double slack = copysign(greater(table->tolerance[id] / 2, least_slack), rate);
            limit = lesser(limit, (bound_ahead(table, id, rate) - table->value[id] + slack) / rate);
        }
    }
    if (limit >= *length)
        return -1;
    int best = -1;
    for (int r = 0; r < table->m; r++) {
        double rate = table->rate[r];
        if (fabs(rate) <= greater(least_rate, fastest))
            continue;
        double reach =
            (bound_ahead(table, table->dependent[r], rate) - table->value[table->dependent[r]]) /
            rate;
        if (reach <= greater(limit, 0)) {
            best = r;
            fastest = fabs(rate);
            *length = greater(reach, 0);
        }
    }
    return best;
}

static int blocking_column(const tableau *table, int count, double *length) {
    int best = -1;
    for (int a = 0; a < count; a++) {
        int id = table->column[table->order[a]];
        double rate = table->direction[a];
        if (rate == 0)
            continue;
        double reach = ((rate > 0 ? table->upper[id] : table->lower[id]) - table->value[id]) / rate;
        if (reach < *length) {
            *length = greater(reach, 0);
            best = a;
        }
    }
    return best;
}

/* Fills the dependents' rates, and returns the largest of the columns'. */
static double find_rates(tableau *table, int count) {
    double largest = 0;
    dense_clear(table->m, table->rate);
    for (int a = 0; a < count; a++) {
        const double *entry = table->matrix + table->order[a];
        double rate = table->direction[a];
        largest = greater(largest, fabs(rate));
        for (int r = 0; r < table->m; r++)
            table->rate[r] += rate * entry[r * table->n];
    }
    table->spent->work += 100 + (int64_t)(count + 4) * (table->m + table->n);
    return largest;
}

VECTORISED static void advance(tableau *table, int count, double length) {
    for (int a = 0; a < count; a++) {
        double change = length * table->direction[a];
        table->value[table->column[table->order[a]]] += change;
        if (table->curved)
            dense_add(table->n, change, table->hessian + table->order[a] * table->n,
                      table->gradient);
    }
    for (int r = 0; r < table->m; r++)
        table->value[table->dependent[r]] += length * table->rate[r];
}

static int largest_entry(const tableau *table, int r, int count) {
    const double *row = table->matrix + r * table->n;
    int best = table->order[0];
    for (int a = 1; a < count; a++)
        if (fabs(row[table->order[a]]) > fabs(row[best]))
            best = table->order[a];
    return best;
}

bool tableau_move(tableau *table, int count, double length) {
    double speed = find_rates(table, count);
    int place = blocking_column(table, count, &length);
    int r = blocking_dependent(table, LEAST_PIVOT * speed, &length);
    if (!isfinite(length)) {
        table->stalls = INT32_MAX / 2;
        return false;
    }
    double target = r >= 0 ? bound_ahead(table, table->dependent[r], table->rate[r]) : 0;
    advance(table, count, length);
    table->stalls = length * speed > least_slack ? 0 : table->stalls + 1;
    if (r >= 0) {
        table->value[table->dependent[r]] = target;
        tableau_pivot(table, r, largest_entry(table, r, count));
    } else if (place >= 0) {
        int id = table->column[table->order[place]];
        table->value[id] = table->direction[place] > 0 ? table->upper[id] : table->lower[id];
        if (place < table->factored)
            drop_column(table, place);
    }
    return r < 0 && place < 0;
}

int tableau_price(tableau *table, const double *cost, double noise) {
    int best = -1;
    double steepest = 0;
    for (int c = 0; c < table->n; c++) {
        double slope = fabs(cost[c]);
        if (slope <= noise || table->in_factor[c] || table->flat[c] ||
            !tableau_has_room(table, c, cost[c] < 0))
            continue;
        if (table->stalls > 8)
            slope = random_between(&table->seed, 1, 2);
        if (slope > steepest) {
            steepest = slope;
            best = c;
        }
    }
    return best;
}

bool tableau_may_continue(const tableau *table, int moves) {
    return moves < 50 + 10 * (table->n + table->m) && table->stalls < 50 + table->n + table->m &&
           !effort_stopped(table->spent);
}
