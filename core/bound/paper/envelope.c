/* Each product has a column for either factor and one for itself, so that its planes have three
 * entries and no coefficient is rounded more than once. Columns are scaled to their ranges. */
#include "bound/paper/envelope.h"

#include <assert.h>
#include <string.h>

enum { LEFT, RIGHT, PRODUCT, COLUMNS_EACH };
enum { PLANES = 2, ROWS_EACH = 2 + PLANES };

static int first_column(const envelope *e, int group) {
    return e->m->n + COLUMNS_EACH * group;
}

static int first_row(const envelope *e, int group) {
    return e->m->row_count + ROWS_EACH * group;
}

bool envelope_init(envelope *e, const model *m, int room, arena *memory, interrupt stop) {
    *e = (envelope){.m = m, .room = room};
    int columns = first_column(e, room);
    e->loaded = ARENA_NEW(memory, const product *, room);
    e->lower = ARENA_NEW(memory, double, columns);
    e->upper = ARENA_NEW(memory, double, columns);
    e->cost = ARENA_NEW(memory, double, columns);
    e->index = ARENA_NEW(memory, int, columns);
    e->value = ARENA_NEW(memory, double, columns);
    if (!memory->failed)
        e->program = lp_create(first_row(e, room), columns, NULL, LP_GLPK, stop);
    for (int i = 0; e->program && i < m->row_count; i++) {
        const linear_row *row = &m->rows[i];
        lp_set_row(e->program, i, row->f.count, row->f.index, row->f.value, row->lower, row->upper);
    }
    return e->program != NULL;
}

void envelope_free(envelope *e) {
    lp_free(e->program);
}

/* What a factor is divided by to be of order 1, whatever the box. */
static double unit_of(const affine *f) {
    double largest = fabs(f->constant);
    for (int k = 0; k < f->count; k++)
        largest = greater(largest, fabs(f->value[k]));
    return power_of_two_above(largest);
}

static void define_factor(envelope *e, int row, int column, const affine *f) {
    for (int k = 0; k < f->count; k++) {
        e->index[k] = f->index[k];
        e->value[k] = f->value[k];
    }
    e->index[f->count] = column;
    e->value[f->count] = -unit_of(f);
    lp_set_row(e->program, row, f->count + 1, e->index, e->value, -f->constant, -f->constant);
}

static void set_column(envelope *e, int column, interval range, double cost) {
    e->lower[column] = range.lower;
    e->upper[column] = range.upper;
    e->cost[column] = cost;
}

/* Only the two planes on the side towards which the weight pushes the product. */
static void load_product(envelope *e, int group, const product *p, factor_ranges ranges,
                         double weight) {
    assert(group < e->room);
    int row = first_row(e, group), column = first_column(e, group);
    if (e->loaded[group] != p) {
        define_factor(e, row + LEFT, column + LEFT, &p->left);
        define_factor(e, row + RIGHT, column + RIGHT, &p->right);
        e->loaded[group] = p;
    }
    double left_unit = unit_of(&p->left), right_unit = unit_of(&p->right);
    interval left = interval_scale(ranges.left, 1 / left_unit);
    interval right = interval_scale(ranges.right, 1 / right_unit);
    set_column(e, column + LEFT, left, 0);
    set_column(e, column + RIGHT, right, 0);
    set_column(e, column + PRODUCT, interval_product(left, right), weight * left_unit * right_unit);
    bool below = weight > 0;
    for (int plane = 0; plane < PLANES; plane++) {
        double a = plane ? left.upper : left.lower;
        double b = (plane == 1) == below ? right.upper : right.lower;
        int index[] = {column + LEFT, column + RIGHT, column + PRODUCT};
        lp_set_row(e->program, row + 2 + plane, 3, index, (double[]){-b, -a, 1},
                   below ? -a * b : -INFINITY, below ? INFINITY : -a * b);
    }
}

static void clear_group(envelope *e, int group) {
    for (int row = 0; e->loaded[group] && row < ROWS_EACH; row++)
        lp_clear_row(e->program, first_row(e, group) + row);
    for (int column = 0; column < COLUMNS_EACH; column++)
        set_column(e, first_column(e, group) + column, (interval){0, 0}, 0);
    e->loaded[group] = NULL;
}

/* Sums the linear parts into the costs. Gives a lower limit on what is left out of them: the
 * constants, the decompositions' errors and the rounding of these sums. */
static double load_linear_parts(envelope *e, int count, const envelope_part *parts) {
    double constant = 0, size = 0;
    memset(e->cost, 0, (size_t)e->m->n * sizeof(double));
    for (int i = 0; i < count; i++) {
        const affine *f = &parts[i].f->linear;
        double weight = parts[i].weight, error = fabs(weight) * parts[i].f->error;
        for (int k = 0; k < f->count; k++) {
            int j = f->index[k];
            e->cost[j] += weight * f->value[k];
            size += fabs(weight * f->value[k]) * greater(-e->lower[j], e->upper[j]);
        }
        constant += weight * f->constant - error;
        size += fabs(weight * f->constant) + error;
    }
    return constant - 2 * rounding_share(2 * count) * size;
}

static void load_objective(envelope *e) {
    int count = 0;
    for (int j = 0; j < first_column(e, e->room); j++) {
        e->index[count] = j;
        e->value[count] = e->cost[j];
        count += e->cost[j] != 0;
    }
    lp_set_objective(e->program, count, e->index, e->value);
}

envelope_least envelope_minimise(envelope *e, const double *lower, const double *upper, int count,
                                 const envelope_part *parts) {
    memcpy(e->lower, lower, (size_t)e->m->n * sizeof(double));
    memcpy(e->upper, upper, (size_t)e->m->n * sizeof(double));
    double constant = load_linear_parts(e, count, parts);
    int group = 0;
    for (int i = 0; i < count; i++) {
        const product_sum *f = parts[i].f;
        for (int k = 0; k < f->count && parts[i].weight != 0; k++)
            load_product(e, group++, &f->products[k], parts[i].ranges[k],
                         parts[i].weight * f->products[k].weight);
    }
    while (group < e->room)
        clear_group(e, group++);
    lp_set_bounds(e->program, e->lower, e->upper);
    load_objective(e);
    const lp_solution *solution = lp_solve(e->program, INFINITY);
    if (solution->status == LP_INFEASIBLE)
        return (envelope_least){INFINITY, NULL};
    double bound = nudge_down(solution->bound + constant);
    return (envelope_least){solution->leak == 0 && isfinite(bound) ? bound : -INFINITY,
                            solution->status == LP_OPTIMAL ? solution->x : NULL};
}
