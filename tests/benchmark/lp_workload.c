/* Times the LP solvers on the work that the engine gives them: a branch and bound over a sum of
 * linear ratios on a packing polytope, which tightens each ratio and denominator at every node.
 *
 *     lp_workload kernel|glpk RATIOS ROWS VARIABLES SOLVES
 *
 * prints one line of JSON. */
#include "lp/lp.h"
#include "support/arena.h"
#include "support/numeric.h"
#include "support/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Columns: the variables, then each ratio's numerator, denominator and value. Rows: the packing
 * rows, each ratio's two definitions and four planes, and the cut-off. */
enum { NUMERATOR, DENOMINATOR, RATIO, COLUMNS_EACH, ROWS_EACH = 6 };

typedef struct {
    arena memory;
    int ratios, rows, variables, columns;
    lp *program;
    int *index;
    double *value, *sizes;
    double best;
    int solves, most_solves, nodes, failures;
    uint64_t random;
} workload;

typedef struct {
    double *lower, *upper;
} box;

static int column(const workload *w, int ratio, int part) {
    return w->variables + COLUMNS_EACH * ratio + part;
}

static void draw_row(workload *w, double least) {
    for (int j = 0; j < w->variables; j++) {
        w->index[j] = j;
        w->value[j] = random_between(&w->random, least, 10);
    }
}

static void set_dense_rows(workload *w, box b) {
    for (int i = 0; i < w->rows; i++) {
        draw_row(w, 0);
        lp_set_row(w->program, i, w->variables, w->index, w->value, -INFINITY, 10);
        for (int j = 0; j < w->variables; j++)
            b.upper[j] = lesser(b.upper[j], 10 / w->value[j]);
    }
    for (int i = 0; i < 2 * w->ratios; i++) {
        int part = i % 2;
        draw_row(w, part == NUMERATOR ? -10 : 0);
        w->index[w->variables] = column(w, i / 2, part);
        w->value[w->variables] = -1;
        double side = -random_between(&w->random, part, part == NUMERATOR ? 1 : 10);
        lp_set_row(w->program, w->rows + i / 2 * ROWS_EACH + part, w->variables + 1, w->index,
                   w->value, side, side);
    }
}

/* McCormick's planes on ratio * denominator = numerator. */
static void set_planes(workload *w, box b, int i) {
    int index[] = {column(w, i, NUMERATOR), column(w, i, DENOMINATOR), column(w, i, RATIO)};
    for (int corner = 0; corner < 4; corner++) {
        double d = (corner & 1 ? b.upper : b.lower)[index[1]];
        double t = (corner & 2 ? b.upper : b.lower)[index[2]];
        bool below = corner == 0 || corner == 3;
        lp_set_row(w->program, w->rows + i * ROWS_EACH + 2 + corner, 3, index,
                   (double[]){1, -t, -d}, below ? -t * d : -INFINITY, below ? INFINITY : -t * d);
    }
}

static const lp_solution *solve(workload *w, box b) {
    lp_set_bounds(w->program, b.lower, b.upper);
    const lp_solution *s = lp_solve(w->program, INFINITY);
    w->solves++;
    w->failures += s->status == LP_FAILED;
    if (s->status != LP_OPTIMAL)
        return s;
    double sum = 0;
    for (int i = 0; i < w->ratios; i++)
        sum += s->x[column(w, i, NUMERATOR)] / s->x[column(w, i, DENOMINATOR)];
    w->best = lesser(w->best, sum);
    return s;
}

/* Narrows the box to where the last objective can be at most `most`. */
static void use_reduced_costs(const workload *w, const lp_solution *s, double most, box b) {
    for (int j = 0; j < w->columns && most >= s->bound; j++) {
        if (s->reduced[j] > 0)
            b.upper[j] = lesser(b.upper[j], b.lower[j] + (most - s->bound) / s->reduced[j]);
        else if (s->reduced[j] < 0)
            b.lower[j] = greater(b.lower[j], b.upper[j] + (most - s->bound) / s->reduced[j]);
    }
}

static bool tighten(workload *w, box b) {
    for (int k = 0; k < 4 * w->ratios; k++) {
        int j = column(w, k / 2 % w->ratios, DENOMINATOR + k % 2);
        double sign = (k < 2 * w->ratios) == k % 2 ? 1 : -1;
        lp_set_objective(w->program, 1, &j, &sign);
        const lp_solution *s = solve(w, b);
        if (s->status == LP_INFEASIBLE)
            return false;
        if (sign > 0)
            b.lower[j] = clamp(s->bound, b.lower[j], b.upper[j]);
        else
            b.upper[j] = clamp(-s->bound, b.lower[j], b.upper[j]);
    }
    return true;
}

/* Gives the node's bound, and the denominator that carries the most error. */
static double relax(workload *w, box b, int *split) {
    for (int i = 0; i < w->ratios; i++) {
        set_planes(w, b, i);
        w->index[i] = column(w, i, RATIO);
        w->value[i] = 1;
    }
    lp_set_row(w->program, w->rows + w->ratios * ROWS_EACH, w->ratios, w->index, w->value,
               -INFINITY, w->best);
    lp_set_objective(w->program, w->ratios, w->index, w->value);
    const lp_solution *s = solve(w, b);
    double worst = 0;
    for (int i = 0; i < w->ratios && s->status == LP_OPTIMAL; i++) {
        const double *x = s->x + column(w, i, 0);
        double error = x[NUMERATOR] / x[DENOMINATOR] - x[RATIO];
        *split = error > worst ? column(w, i, DENOMINATOR) : *split;
        worst = greater(worst, error);
    }
    use_reduced_costs(w, s, w->best, b);
    return s->bound;
}

static void search(workload *w, box b) {
    int split = column(w, 0, DENOMINATOR);
    w->nodes++;
    for (double gap = INFINITY;;) {
        double bound = relax(w, b, &split);
        if (bound >= w->best - 1e-6 || w->solves >= w->most_solves)
            return;
        if (w->best - bound > 0.75 * gap)
            break;
        gap = w->best - bound;
        if (!tighten(w, b))
            return;
    }
    double middle = (b.lower[split] + b.upper[split]) / 2;
    box child = {ARENA_COPY(&w->memory, double, b.lower, w->columns),
                 ARENA_COPY(&w->memory, double, b.upper, w->columns)};
    if (w->memory.failed)
        return;
    child.upper[split] = b.lower[split] = middle;
    search(w, child);
    search(w, b);
}

static bool run_problem(workload *w, lp_solver solver) {
    box b = {ARENA_NEW(&w->memory, double, w->columns), ARENA_NEW(&w->memory, double, w->columns)};
    if (w->memory.failed)
        return false;
    for (int j = 0; j < w->columns; j++) {
        int part = j < w->variables ? -1 : (j - w->variables) % COLUMNS_EACH;
        w->sizes[j] = part < 0 ? 1 : part == RATIO ? 4 : 16;
        b.lower[j] = part < 0 ? 0 : part == DENOMINATOR ? 1 : -100;
        b.upper[j] = 100;
    }
    w->program = lp_create(w->rows + w->ratios * ROWS_EACH + 1, w->columns, w->sizes, solver,
                           (interrupt){0});
    if (!w->program)
        return false;
    w->best = INFINITY;
    set_dense_rows(w, b);
    search(w, b);
    lp_free(w->program);
    return true;
}

int main(int argc, char **argv) {
    int size[4] = {0};
    for (int k = 0; argc == 6 && k < 4; k++)
        size[k] = (int)clamp(strtod(argv[k + 2], NULL), 0, 1e7);
    if (size[0] < 1 || size[1] < 1 || size[2] < 1 || size[3] < 1) {
        fputs("usage: lp_workload kernel|glpk RATIOS ROWS VARIABLES SOLVES\n", stderr);
        return 2;
    }
    workload w = {.ratios = size[0], .rows = size[1], .variables = size[2], .most_solves = size[3]};
    w.columns = w.variables + COLUMNS_EACH * w.ratios;
    w.index = ARENA_NEW(&w.memory, int, w.columns);
    w.value = ARENA_NEW(&w.memory, double, w.columns);
    w.sizes = ARENA_NEW(&w.memory, double, w.columns);
    clock_t start = clock();
    bool ran = true;
    while (ran && w.solves < w.most_solves)
        ran = run_problem(&w, strcmp(argv[1], "glpk") == 0 ? LP_GLPK : LP_AUTOMATIC);
    printf("{\"solves\": %d, \"nodes\": %d, \"failures\": %d, \"seconds\": %.6f}\n", w.solves,
           w.nodes, w.failures, (double)(clock() - start) / CLOCKS_PER_SEC);
    arena_free(&w.memory);
    return ran ? 0 : 1;
}
