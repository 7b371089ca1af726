/* A column is pulled down if a lower value than its true one could help a relaxed point: to lower
 * the objective, or to meet a row. Pulls pass from a column to its operands by the sign of each
 * derivative over the root box. They only say which planes and splits are worth having, so a wrong
 * one could slow a search but not falsify a bound. */
#include "bound/lifted/finish.h"

#include "bound/lifted/probing.h"
#include "bound/lifted/reverse_convex.h"
#include "support/checks.h"

/* A span is at most this multiple of the column's least size, or of 1. */
static const double widest_span = 1e6;

static int sign_over(interval range) {
    return range.lower >= 0 ? 1 : range.upper <= 0 ? -1 : 0;
}

static void pull_operand(unsigned char *pulls, int j, int pull, int direction) {
    pulls[j] |= (unsigned char)pull_through(pull, direction);
}

/* The quotient within is only there to be split. A power of degree d gives the bottom 1 - d. */
static void pull_perspective(const formulation *f, const column *c, int pull,
                             unsigned char *pulls) {
    const column *inner = &f->columns[c->a];
    interval range = root_range(f, c->a);
    if (inner->kind == COLUMN_QUOTIENT)
        pull_operand(pulls, inner->a, pull, curve_direction(&c->shape, range));
    double degree = c->shape.offset == 0 ? unary_degree(c->shape.f) : NAN;
    int direction = degree < 1 ? 1 : degree > 1 ? -1 : 0;
    pull_operand(pulls, c->b, pull, direction * sign_over(curve_range(&c->shape, range)));
}

static void pull_operands(const formulation *f, const column *c, int pull, unsigned char *pulls) {
    int sign_a = sign_over(root_range(f, c->a)), sign_b = sign_over(root_range(f, c->b));
    switch (c->kind) {
    case COLUMN_SQUARE:
    case COLUMN_PRODUCT:
        pull_operand(pulls, c->a, pull, sign_b);
        pull_operand(pulls, c->b, pull, sign_a);
        break;
    case COLUMN_QUOTIENT:
        pull_operand(pulls, c->a, pull, sign_b);
        pull_operand(pulls, c->b, pull, -sign_a * sign_b * sign_b);
        break;
    case COLUMN_FUNCTION:
        pull_operand(pulls, c->a, pull, curve_direction(&c->shape, root_range(f, c->a)));
        break;
    case COLUMN_PERSPECTIVE:
        pull_perspective(f, c, pull, pulls);
        break;
    case COLUMN_CONE:
        pull_operand(pulls, c->a, c->shape.slope != 0 ? pull : 0,
                     c->shape.offset == 0 ? sign_a : 0);
        break;
    default:
        pull_operand(pulls, c->b, pull, -1);
    }
}

unsigned char *find_pulls(formulation *f) {
    unsigned char *pulls = ARENA_NEW(&f->memory, unsigned char, f->width);
    for (int j = f->width - 1; j >= f->m->n && !f->memory.failed; j--) {
        const column *c = &f->columns[j];
        int pull = (pulls[j] | c->pull) & ~c->covered;
        pulls[j] = (unsigned char)pull;
        if (column_has_operands(c))
            pull_operands(f, c, pull, pulls);
        for (int i = c->a; i < c->a + column_row_count(c); i++) {
            affine sum = defining_sum(f, i);
            for (int k = 0; k < sum.count; k++)
                pull_operand(pulls, sum.index[k], pull, sum.value[k] > 0 ? 1 : -1);
        }
    }
    return f->memory.failed ? NULL : pulls;
}

static void mark_sum(const affine *sum, bool *used) {
    for (int k = 0; k < sum->count; k++)
        used[sum->index[k]] = true;
}

/* A column has a pull of its own if the objective or a row that defines nothing has it. */
static void mark_used(const formulation *f, bool *used, bool *unused_row) {
    for (int j = f->width - 1; j >= 0; j--) {
        const column *c = &f->columns[j];
        used[j] |= j < f->m->n || c->pull != 0;
        if (used[j] && column_has_operands(c))
            used[c->a] = used[c->b] = true;
        for (int i = c->a; i < c->a + column_row_count(c); i++) {
            unused_row[i] = !used[j];
            if (used[j])
                mark_sum(&f->rows[i].f, used);
        }
    }
}

static void renumber(const affine *sum, const int *new_column) {
    for (int k = 0; k < sum->count; k++)
        ((int *)sum->index)[k] = new_column[sum->index[k]];
}

static void drop_unused(formulation *f) {
    bool *used = ARENA_NEW(&f->memory, bool, f->width);
    bool *unused_row = ARENA_NEW(&f->memory, bool, f->row_count);
    int *new_column = ARENA_NEW(&f->memory, int, f->width);
    int *new_row = ARENA_NEW(&f->memory, int, f->row_count);
    if (f->memory.failed)
        return;
    mark_used(f, used, unused_row);
    int width = 0, row_count = 0;
    for (int j = 0; j < f->width; j++)
        new_column[j] = used[j] ? width++ : -1;
    for (int i = 0; i < f->row_count; i++) {
        linear_row row = f->rows[i];
        if (unused_row[i])
            continue;
        if (i >= f->m->row_count)
            renumber(&row.f, new_column);
        new_row[i] = row_count;
        f->rows[row_count++] = row;
    }
    renumber(&f->objective, new_column);
    for (int j = f->m->n; j < f->width; j++) {
        column c = f->columns[j];
        if (!used[j])
            continue;
        c.a = column_has_operands(&c)    ? new_column[c.a]
              : column_row_count(&c) > 0 ? new_row[c.a]
                                         : c.a;
        c.b = column_has_operands(&c) ? new_column[c.b] : c.b;
        c.twin = 0;
        f->columns[new_column[j]] = c;
        f->lower[new_column[j]] = f->lower[j];
        f->upper[new_column[j]] = f->upper[j];
    }
    f->width = width;
    f->row_count = row_count;
}

static int curvature_of(const formulation *f, const column *c) {
    if (column_has_shape(c))
        return curve_curvature(&c->shape, root_range(f, c->a));
    if (c->kind == COLUMN_QUOTIENT) /* a square over a positive column */
        return f->columns[c->a].kind == COLUMN_SQUARE && f->columns[c->a].a != c->b &&
               f->lower[c->b] >= 0;
    return c->kind == COLUMN_SQUARE || c->kind == COLUMN_RECIPROCAL || c->kind == COLUMN_CONE ||
           c->kind == COLUMN_CONVEX || c->kind == COLUMN_NORM;
}

static double span_of(const formulation *f, int j) {
    double width = f->upper[j] - f->lower[j], near = fabs(clamp(0, f->lower[j], f->upper[j]));
    if (j < f->m->n || width <= widest_span * greater(near, 1))
        return greater(width, 1e-9 * near + 1e-60);
    return (width < 1e12 ? widest_span : 1) * greater(near, 1);
}

static void describe_columns(formulation *f, const unsigned char *pulls) {
    for (int j = 0; j < f->width; j++) {
        column *c = &f->columns[j];
        f->integer[j] = j < f->m->n && f->m->integer[j];
        c->pull = pulls[j];
        c->curvature = curvature_of(f, c);
        c->span = span_of(f, j);
        for (int k = 0; k < column_row_count(c); k++)
            f->defines[c->a + k] = true;
        f->needs_ranges |=
            (column_has_operands(c) || c->kind == COLUMN_REMAINDER) &&
            (c->curvature == 0 ? c->pull != 0 : column_miss_matters(c, -c->curvature));
    }
}

static void find_objective_row(formulation *f) {
    int setters = 0;
    bool lone_variable = f->objective.count == 1 && f->objective.index[0] < f->m->n;
    for (int i = f->m->row_count; i < f->row_count && lone_variable; i++) {
        const affine *sum = &f->rows[i].f;
        for (int k = 0; k < sum->count && !f->defines[i]; k++)
            if (sum->index[k] == f->objective.index[0]) {
                setters++;
                f->objective_row = i;
                f->objective_rate = -f->objective.value[0] / sum->value[k];
            }
    }
    f->objective_row = setters == 1 ? f->objective_row : -1;
}

/* For assertions. Passes over the columns rest on each coming after those that define it. */
static inline bool is_in_order(const formulation *f) {
    for (int j = f->m->n; j < f->width; j++) {
        const column *c = &f->columns[j];
        if (column_has_operands(c) && (c->a < 0 || c->a >= j || c->b < 0 || c->b >= j))
            return false;
        for (int i = c->a; i < c->a + column_row_count(c); i++)
            if (i >= f->row_count || f->rows[i].f.index[f->rows[i].f.count - 1] != j)
                return false;
    }
    for (int i = 0; i < f->row_count; i++)
        if (!affine_is_sorted(&f->rows[i].f, f->width))
            return false;
    return affine_is_sorted(&f->objective, f->width);
}

bool finish_formulation(formulation *f, interrupt stop) {
    if (!f->memory.failed)
        drop_unused(f);
    const unsigned char *pulls = find_pulls(f);
    f->integer = ARENA_NEW(&f->memory, bool, f->width);
    f->defines = ARENA_NEW(&f->memory, bool, f->row_count);
    if (!pulls || f->memory.failed)
        return false;
    assert(is_in_order(f) && is_ordered(f->width, f->lower, f->upper));
    describe_columns(f, pulls);
    find_reverse_convex_rows(f);
    find_objective_row(f);
    if (f->m->integer_count > 0 && !probe_binaries(f, stop))
        return false;
    for (int k = 0; k < f->objective.count; k++)
        f->objective_span = greater(1e-3 * fabs(f->objective.value[k]) *
                                        lesser(f->columns[f->objective.index[k]].span, 1),
                                    f->objective_span);
    f->objective_span = f->objective_span > 0 ? f->objective_span : 1;
    return !f->memory.failed;
}
