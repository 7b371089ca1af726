#include "presolve/domain/polytope.h"

#include <stdlib.h>

static lp *create(int n, const linear_row *rows, int row_count, const box *b, const double *sizes,
                  lp_solver solver, interrupt stop) {
    lp *program = lp_create(row_count, n, sizes, solver, stop);
    for (int i = 0; program && i < row_count; i++)
        lp_set_row(program, i, rows[i].f.count, rows[i].f.index, rows[i].f.value, rows[i].lower,
                   rows[i].upper);
    if (program)
        lp_set_bounds(program, b->lower, b->upper);
    return program;
}

lp *polytope_create(int n, const linear_row *rows, int row_count, const box *b, interrupt stop) {
    double *sizes = calloc((size_t)n + 1, sizeof *sizes);
    if (!sizes)
        return NULL;
    /* A variable with no range of its own is sized so that its largest coefficient is 1. */
    for (int i = 0; i < row_count; i++)
        for (int k = 0; k < rows[i].f.count; k++)
            sizes[rows[i].f.index[k]] =
                greater(sizes[rows[i].f.index[k]], fabs(rows[i].f.value[k]));
    for (int j = 0; j < n; j++) {
        double width = b->upper[j] - b->lower[j], by_rows = sizes[j] > 0 ? 1 / sizes[j] : 1;
        sizes[j] = width > 0 ? lesser(width, 1e3 * by_rows) : 1;
        sizes[j] = isfinite(width) ? sizes[j] : by_rows;
    }
    lp *program = create(n, rows, row_count, b, sizes, LP_AUTOMATIC, stop);
    free(sizes);
    return program;
}

static interval entry_sizes(const affine *f, const double *sizes) {
    interval found = {HUGE_VAL, 0};
    for (int k = 0; k < f->count; k++) {
        double size = fabs(f->value[k]) * sizes[f->index[k]];
        found = (interval){lesser(found.lower, size), greater(found.upper, size)};
    }
    return found;
}

/* One pass of geometric scaling: in each row and then each column, the least entry times the
 * largest becomes 1. */
static void balance(const model *m, double *sizes, interval *columns) {
    for (int j = 0; j < m->n; j++)
        columns[j] = (interval){HUGE_VAL, 0};
    for (const linear_row *row = m->rows; row < m->rows + m->row_count; row++) {
        interval own = entry_sizes(&row->f, sizes);
        double factor = 1 / sqrt(greater(own.lower, 1e-8 * own.upper) * own.upper);
        for (int k = 0; k < row->f.count; k++) {
            interval *column = &columns[row->f.index[k]];
            double size = fabs(row->f.value[k]) * factor;
            *column = (interval){lesser(column->lower, size), greater(column->upper, size)};
        }
    }
    for (int j = 0; j < m->n; j++)
        if (columns[j].upper > 1e-100 && columns[j].upper < 1e100)
            sizes[j] =
                1 / sqrt(greater(columns[j].lower, 1e-8 * columns[j].upper) * columns[j].upper);
}

/* The geometric mean of the sides and bounds, once scaled. Vast ones stand for none. */
static double typical_end(const model *m, const box *b, const double *sizes) {
    double total = 0, count = 0;
    for (int k = 0; k < m->n + m->row_count; k++) {
        const linear_row *row = k < m->n ? NULL : &m->rows[k - m->n];
        interval ends = row ? (interval){row->lower, row->upper} : box_side(b, k);
        double end = greater(fabs(ends.lower) < 1e15 ? fabs(ends.lower) : 0,
                             fabs(ends.upper) < 1e15 ? fabs(ends.upper) : 0);
        double unit = row ? entry_sizes(&row->f, sizes).upper : sizes[k];
        if (end > 0 && unit > 0) {
            total += log(end / unit);
            count++;
        }
    }
    return count > 0 ? exp(total / count) : 1;
}

lp *polytope_create_balanced(const model *m, const box *b, interrupt stop) {
    enum { PASSES = 4 };
    arena memory = {0};
    double *sizes = ARENA_NEW(&memory, double, m->n + 1);
    interval *columns = ARENA_NEW(&memory, interval, m->n + 1);
    lp *program = NULL;
    if (!memory.failed) {
        for (int j = 0; j < m->n; j++)
            sizes[j] = 1;
        for (int pass = 0; pass < PASSES && !interrupted(&stop); pass++)
            balance(m, sizes, columns);
        double typical = typical_end(m, b, sizes);
        for (int j = 0; j < m->n; j++)
            sizes[j] *= typical;
        program = create(m->n, m->rows, m->row_count, b, sizes, LP_THOROUGH, stop);
    }
    arena_free(&memory);
    return program;
}

static double least_of(lp *program, const affine *f, const double *value, double constant) {
    lp_set_objective(program, f->count, f->index, value);
    double least = lp_solve(program, HUGE_VAL)->bound;
    return isfinite(least) ? least + constant - rounding_share(2) * (fabs(least) + fabs(constant))
                           : least;
}

interval polytope_range(lp *program, const affine *f) {
    double *negated = malloc(((size_t)f->count + 1) * sizeof *negated);
    if (!negated)
        return WHOLE_LINE;
    for (int k = 0; k < f->count; k++)
        negated[k] = -f->value[k];
    interval range = {least_of(program, f, f->value, f->constant),
                      -least_of(program, f, negated, -f->constant)};
    free(negated);
    return range;
}

bool polytope_tighten(const model *m, box *b, interrupt stop) {
    lp *program = polytope_create(m->n, m->rows, m->row_count, b, stop);
    if (!program)
        return false;
    const double one = 1;
    for (int j = 0; j < m->n && !b->empty && !interrupted(&stop); j++)
        box_narrow(b, j, polytope_range(program, &(affine){1, &j, &one, 0}));
    lp_free(program);
    return true;
}

/* direction * x[j] <= reach + leak * far, with far as in lp_solution. */
typedef struct {
    double reach, leak;
} open_end;

typedef struct {
    int n, row_count;
    linear_row *rows;
    bool *used, *loose; /* by variable: in some row; not bounded by the rows */
    bool *blocked;      /* by end: a move that way could break some row */
    open_end *ends;     /* lower and upper for each variable */
} closing;

static double direction_of(int end) {
    return end % 2 ? 1 : -1;
}

static bool is_open(const closing *work, const box *b, int end) {
    return work->used[end / 2] && !isfinite(end % 2 ? b->upper[end / 2] : b->lower[end / 2]);
}

static interval up_to(int end, double reach) {
    return end % 2 ? (interval){-HUGE_VAL, reach} : (interval){-reach, HUGE_VAL};
}

/* Returns how many ends the rows do not limit, or -1 if interrupted. The first LP also shows
 * whether the rows have a point, so it is solved even where nothing blocks its end. */
static int measure_ends(closing *work, lp *program, box *b, interrupt stop) {
    int loose = 0;
    for (int end = 0; end < 2 * work->n && !b->empty; end++) {
        if (!is_open(work, b, end))
            continue;
        int j = end / 2;
        if (loose > 0 && !work->blocked[end]) {
            work->loose[j] = true;
            loose++;
            continue;
        }
        if (interrupted(&stop))
            return -1;
        double cost = -direction_of(end);
        lp_set_objective(program, 1, &j, &cost);
        const lp_solution *proof = lp_solve(program, HUGE_VAL);
        b->empty = proof->status == LP_INFEASIBLE;
        work->ends[end] = (open_end){-proof->bound, proof->leak};
        if (!isfinite(work->ends[end].reach) || work->ends[end].leak > 0.25) {
            work->loose[j] = true;
            loose++;
        } else if (work->ends[end].leak == 0) {
            box_narrow(b, j, up_to(end, work->ends[end].reach));
        }
    }
    return loose;
}

/* Every end is within reach + far / 4, so far itself is at most 4/3 of the largest reach. */
static void settle_ends(const closing *work, box *b) {
    double far = 0;
    for (int end = 0; end < 2 * work->n; end++) {
        double fixed = end % 2 ? b->upper[end / 2] : b->lower[end / 2];
        if (work->used[end / 2])
            far = greater(far, 1.5 * fabs(isfinite(fixed) ? fixed : work->ends[end].reach));
    }
    for (int end = 0; end < 2 * work->n; end++)
        if (is_open(work, b, end))
            box_narrow(
                b, end / 2,
                up_to(end, nudge_up(work->ends[end].reach + nudge_up(work->ends[end].leak * far))));
}

/* An unbounded variable would spoil the proofs of the others, so its rows are left out. */
static void drop_loose_rows(closing *work) {
    int kept = 0;
    for (int j = 0; j < work->n; j++)
        work->used[j] = work->blocked[2 * j] = work->blocked[2 * j + 1] = false;
    for (int i = 0; i < work->row_count; i++) {
        const affine *f = &work->rows[i].f;
        bool loose = false;
        for (int k = 0; k < f->count; k++)
            loose |= work->loose[f->index[k]];
        for (int k = 0; k < f->count && !loose; k++) {
            int j = f->index[k], rises = f->value[k] > 0;
            work->used[j] = true;
            work->blocked[2 * j + rises] |= work->rows[i].upper < HUGE_VAL;
            work->blocked[2 * j + !rises] |= work->rows[i].lower > -HUGE_VAL;
        }
        if (!loose)
            work->rows[kept++] = work->rows[i];
    }
    work->row_count = kept;
}

bool polytope_close(int n, const linear_row *rows, int row_count, box *b, interrupt stop) {
    arena memory = {0};
    closing work = {n,
                    row_count,
                    ARENA_COPY(&memory, linear_row, rows, row_count),
                    ARENA_NEW(&memory, bool, n),
                    ARENA_NEW(&memory, bool, n),
                    ARENA_NEW(&memory, bool, 2 * n),
                    ARENA_NEW(&memory, open_end, 2 * n)};
    bool enough_memory = !memory.failed;
    for (int loose = 1; enough_memory && loose > 0 && !b->empty;) {
        drop_loose_rows(&work);
        if (work.row_count == 0)
            break;
        lp *program = polytope_create(n, work.rows, work.row_count, b, stop);
        enough_memory = program != NULL;
        if (!program)
            break;
        loose = measure_ends(&work, program, b, stop);
        lp_free(program);
        if (loose == 0 && !b->empty)
            settle_ends(&work, b);
    }
    arena_free(&memory);
    return enough_memory;
}
