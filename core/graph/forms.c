/* A quadratic with a proven matrix M - s diag(M) is convex. If s is negative, as for a covariance
 * matrix that is singular, that much is added to the diagonal and becomes slack. If a variable has
 * no end, a positive s gives it a square of its own, whose tangents can take up a proof's rounding.
 */
#include "graph/forms.h"

#include "linalg/definite.h"
#include "model/range.h"
#include "model/shape.h"
#include "model/values.h"
#include "monomials.h"
#include "support/sorted.h"

#include <stdlib.h>

static const double most_work = 4e9;

/* The coupled entries, over their own variables and then perhaps the constant 1. */
typedef struct {
    int *place; /* by column: 1 + its row, or 0 */
    int *support, support_count;
    symmetric_pattern pattern;
    int *rows, *cols;
    double *values, *diagonal, sign;
    bool is_open;
} block;

static void add_cell(block *k, int row, int col, double value) {
    k->rows[k->pattern.count] = row;
    k->cols[k->pattern.count] = col;
    k->values[k->pattern.count++] = k->sign * (row == col ? value : value / 2);
    k->diagonal[row] += row == col ? k->sign * value : 0;
}

static bool gather_block(builder *b, const quadratic *f, block *k, arena *scratch) {
    int room = f->entry_count + f->linear.count + 1, order = 0;
    k->support_count = builder_support(
        b, &(quadratic){.entry_count = f->entry_count, .rows = f->rows, .cols = f->cols},
        &k->support);
    k->place = builder_marks(b);
    if (!k->place)
        return false;
    for (int e = 0; e < f->entry_count; e++)
        if (f->rows[e] != f->cols[e])
            k->place[f->rows[e]] = k->place[f->cols[e]] = 1;
    for (const int *j = k->support; j != k->support + k->support_count; j++) {
        k->is_open |= k->place[*j] && !isfinite(root_reach(b->graph, *j));
        k->place[*j] = k->place[*j] ? ++order : 0;
    }
    k->rows = ARENA_NEW(scratch, int, room);
    k->cols = ARENA_NEW(scratch, int, room);
    k->values = ARENA_NEW(scratch, double, room);
    k->diagonal = ARENA_NEW(scratch, double, order + 1);
    k->pattern = (symmetric_pattern){order, order, 0, k->rows, k->cols};
    for (int e = 0; e < f->entry_count && !scratch->failed; e++)
        if (k->place[f->rows[e]]) {
            k->sign = k->sign != 0 ? k->sign : copysign(1, f->values[e]);
            add_cell(k, k->place[f->rows[e]] - 1, k->place[f->cols[e]] - 1, f->values[e]);
        }
    return order > 0 && !scratch->failed;
}

/* False unless the linear part lies within the block, and has a constant. */
static bool add_linear_part(block *k, const affine *linear) {
    int one = k->pattern.order;
    for (int e = 0; e < linear->count; e++)
        if (!k->place[linear->index[e]])
            return false;
    if (linear->count == 0 || !(k->sign * linear->constant > 0))
        return false;
    for (int e = 0; e < linear->count; e++)
        add_cell(k, k->place[linear->index[e]] - 1, one, linear->value[e]);
    add_cell(k, one, one, linear->constant);
    k->pattern.positives = ++k->pattern.order;
    return true;
}

static double prove_block(const block *k, workforce crew) {
    static const double shares[] = {1e-4, 1e-8, 1e-30, 0, -1e-9, -1e-8, -1e-7, -1e-6, -1e-5};
    for (int e = 0; e < k->pattern.count; e++) {
        double first = k->diagonal[k->rows[e]], second = k->diagonal[k->cols[e]];
        if (!(first > 0 && k->values[e] * k->values[e] <= 1.000001 * first * second))
            return NAN;
    }
    return prove_definite(&k->pattern, k->values, k->diagonal, 4 * DBL_EPSILON, k->is_open ? 3 : 7,
                          shares + (k->is_open ? 0 : 2), most_work, crew);
}

/* What stays on a diagonal. The difference is exact. */
static double kept_diagonal(double value, double share, double reach) {
    return share < 0         ? nudge_up(value * (1 - share))
           : isfinite(reach) ? value
                             : value * (1 - share / 2);
}

static quadratic split_entries(builder *b, expression *e, quadratic *f, const block *k,
                               double weight, double share) {
    graph *g = b->graph;
    int count = f->entry_count, taken = 0, first_left = count;
    int *rows = ARENA_NEW(&g->memory, int, count), *cols = ARENA_NEW(&g->memory, int, count);
    double *values = ARENA_NEW(&g->memory, double, count);
    if (g->memory.failed)
        return (quadratic){0};
    for (int i = 0; i < count; i++)
        first_left -= !k->place[f->rows[i]];
    for (int i = 0, left = first_left; i < count; i++) {
        int j = f->rows[i], at = k->place[j] ? taken++ : left++;
        rows[at] = j;
        cols[at] = f->cols[i];
        values[at] = k->place[j] ? k->sign * f->values[i] : f->values[i];
        if (!k->place[j] || j != f->cols[i])
            continue;
        double reach = root_reach(g, j), kept = kept_diagonal(values[at], share, reach),
               moved = values[at] - kept;
        if (moved > 0)
            expression_add(b, e, builder_term(b, COLUMN_PRODUCT, j, j), weight * k->sign * moved);
        else if (moved < 0)
            e->slack = nudge_up(e->slack + fabs(weight * moved) * reach * reach);
        values[at] = kept;
    }
    *f = (quadratic){f->linear,      count - taken,    rows + taken, cols + taken,
                     values + taken, f->product_count, f->products};
    return (quadratic){.entry_count = taken, .rows = rows, .cols = cols, .values = values};
}

static bool has_coupled_entries(const quadratic *f) {
    for (int e = 0; e < f->entry_count; e++)
        if (f->rows[e] != f->cols[e])
            return f->entry_count > 2;
    return false;
}

quadratic take_definite_entries(builder *b, expression *e, quadratic *f, double weight,
                                double *sign, bool under_root, workforce crew) {
    arena scratch = {0};
    block k = {.sign = *sign};
    double share = NAN;
    bool whole = false;
    if (has_coupled_entries(f) && !b->graph->memory.failed && gather_block(b, f, &k, &scratch)) {
        whole = under_root && k.sign > 0 && add_linear_part(&k, &f->linear);
        share = prove_block(&k, crew);
    }
    bool proven = k.place && !isnan(share);
    quadratic part = proven ? split_entries(b, e, f, &k, weight, share) : (quadratic){0};
    for (int i = 0; i < k.support_count && k.place; i++)
        k.place[k.support[i]] = 0;
    if (whole && proven) {
        part.linear = f->linear;
        part.linear.constant = kept_diagonal(f->linear.constant, share, 1);
        e->slack = nudge_up(e->slack + fabs(weight) * (part.linear.constant - f->linear.constant));
        f->linear = (affine){0};
    }
    arena_free(&scratch);
    *sign = k.sign;
    return part;
}

static weighted column_of(builder *b, const affine *factor) {
    expression e = {0};
    expression_add_affine(b, &e, factor, 1);
    return builder_operand(b, &e);
}

static monomial monomial_over(weighted left, weighted right, double weight) {
    double value = weight * left.weight * right.weight;
    return monomial_of(left.column, right.column, (ball){.high = value, .doubt = fabs(value)});
}

/* Adds up the terms as entries, and frees them. Each one's doubt is its size, so that a sum which
 * has cancelled shows. */
static bool gather_entries(graph *g, monomial *terms, int count, quadratic *made) {
    int *rows = ARENA_NEW(&g->memory, int, count), *cols = ARENA_NEW(&g->memory, int, count);
    double *values = ARENA_NEW(&g->memory, double, count);
    bool sound = terms && !g->memory.failed && monomials_sort(terms, count, (sorting){0});
    int kept = 0;
    for (int k = 0; k < count && sound; kept++) {
        monomial sum = monomials_next(terms, count, &k);
        rows[kept] = sum.first;
        cols[kept] = sum.second;
        values[kept] = sum.value.high;
        sound = sum.value.doubt <= 1.5 * fabs(sum.value.high);
    }
    free(terms);
    *made = (quadratic){.entry_count = kept, .rows = rows, .cols = cols, .values = values};
    return sound;
}

bool entries_over_columns(builder *b, const quadratic *f, quadratic *made) {
    int count = f->entry_count + f->product_count;
    monomial *terms = b->graph->memory.failed ? NULL : malloc(((size_t)count + 1) * sizeof *terms);
    for (int k = 0; k < f->entry_count && terms; k++)
        terms[k] =
            monomial_over(b->coordinates[f->rows[k]], b->coordinates[f->cols[k]], f->values[k]);
    for (int k = 0; k < f->product_count && terms; k++) {
        const product *p = &f->products[k];
        weighted left = column_of(b, &p->left);
        terms[f->entry_count + k] = monomial_over(left, column_of(b, &p->right), p->weight);
    }
    return gather_entries(b->graph, terms, count, made);
}

/* Whether it is no square, and a factor in one variable times one in any. That one is put left. */
static bool has_lone_factor(const model *m, product *p) {
    if (p->left.count != 1)
        *p = (product){p->weight, p->right, p->left};
    return p->left.count == 1 && p->right.count > 0 && !product_is_square(p) &&
           p->left.index[0] < m->n && p->right.index[p->right.count - 1] < m->n;
}

/* The entries that such products would make, or 0 if none of them is a square. */
static int count_lone_entries(const model *m, const quadratic *f) {
    int count = 0;
    bool curves = false;
    for (int k = 0; k < f->product_count; k++) {
        product p = f->products[k];
        if (!has_lone_factor(m, &p))
            continue;
        count += p.right.count;
        curves = curves || sorted_place(p.right.count, p.right.index, p.left.index[0]) >= 0;
    }
    return curves ? count : 0;
}

/* Their linear terms get columns of their own, since adding them to others could cancel. */
quadratic expand_lone_factors(builder *b, expression *e, const quadratic *f, double weight) {
    graph *g = b->graph;
    int room = count_lone_entries(g->m, f), count = 0, kept = 0;
    product *others = room > 0 ? ARENA_NEW(&g->memory, product, f->product_count) : NULL;
    monomial *terms = others ? malloc((size_t)(room + f->entry_count) * sizeof *terms) : NULL;
    if (!terms)
        return *f;
    for (; count < f->entry_count; count++)
        terms[count] = monomial_over((weighted){f->rows[count], 1}, (weighted){f->cols[count], 1},
                                     f->values[count]);
    expression linear = {0};
    for (int k = 0; k < f->product_count; k++) {
        product p = f->products[k];
        if (!has_lone_factor(g->m, &p)) {
            others[kept++] = f->products[k];
            continue;
        }
        weighted lone = {p.left.index[0], p.left.value[0]};
        for (int i = 0; i < p.right.count; i++)
            terms[count++] =
                monomial_over(lone, (weighted){p.right.index[i], p.right.value[i]}, p.weight);
        expression_add(b, &linear, lone.column, p.weight * lone.weight * p.right.constant);
        if (p.left.constant != 0) {
            weighted right = column_of(b, &p.right);
            expression_add(b, &linear, right.column, p.weight * p.left.constant * right.weight);
        }
    }
    quadratic made;
    if (!gather_entries(g, terms, count, &made)) {
        free(linear.terms);
        return *f;
    }
    if (linear.count > 0) {
        weighted own = builder_operand(b, &linear);
        expression_add(b, e, own.column, weight * own.weight);
    }
    return (quadratic){f->linear, made.entry_count, made.rows, made.cols, made.values, kept,
                       others};
}

void take_long_squares(graph *g, quadratic *f, double sign, int shortest, quadratic *part) {
    product *taken = ARENA_NEW(&g->memory, product, f->product_count),
            *others = ARENA_NEW(&g->memory, product, f->product_count);
    int kept = 0;
    if (g->memory.failed)
        return;
    for (const product *p = f->products; p != f->products + f->product_count; p++)
        if (product_is_square(p) && sign * p->weight > 0 && p->left.count >= shortest &&
            p->left.index[p->left.count - 1] < g->m->n)
            taken[part->product_count++] = (product){sign * p->weight, p->left, p->right};
        else
            others[kept++] = *p;
    part->products = taken;
    f->products = others;
    f->product_count = kept;
}

void find_form_tangent(const convex_part *whole, const double *x, form_tangent *tangent) {
    const quadratic *part = &whole->form;
    double *doubt = tangent->doubt;
    double share = rounding_share(2.0 * whole->count + 2.0 * part->product_count);
    for (int k = 0; k < whole->count; k++)
        tangent->gradient[whole->columns[k]] = doubt[whole->columns[k]] = 0;
    quadratic_add_gradient(part, x, 1, tangent->gradient);
    double size = convex_add_slope_sizes(part, x, share, doubt);
    tangent->value = quadratic_at(part, x);
    tangent->error = (rounding_share(part->entry_count) + 10 * share) * size;
}
