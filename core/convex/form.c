#include "convex/form.h"

#include "graph/cones.h"
#include "graph/curvature.h"
#include "graph/definitions.h"
#include "graph/forms.h"
#include "graph/identities.h"
#include "graph/ratios.h"
#include "graph/terms.h"
#include "model/compare.h"
#include "model/cross_multiply.h"
#include "model/range.h"
#include "model/shape.h"

#include <stdlib.h>

/* Beyond this many, products of columns are no cone. */
enum { MOST_PRODUCTS = 64, LONG_SQUARE = 16, DEEPEST = 3 };

typedef struct {
    builder b; /* first, so that a pointer to it is one to the former */
    workforce crew;
    int next_definition;
} former;

/* ---- Building the graph ---- */

static bool is_over(former *f) {
    f->b.graph->memory.failed |= interrupted(&f->crew.stop);
    return f->b.graph->memory.failed;
}

/* As one matrix they cost one product of matrices, and as columns one for each step of the solver.
 */
static bool has_many_long_squares(const model *m, const quadratic *q) {
    int count = 0, longest = 0;
    for (const product *p = q->products; p != q->products + q->product_count; p++) {
        count += p->left.count >= LONG_SQUARE;
        if (p->left.count > longest &&
            !interval_is_finite(affine_range(&p->left, m->lower, m->upper)))
            return false;
        longest = p->left.count > longest ? p->left.count : longest;
    }
    return count > 0 && 2 * count >= longest && 4 * longest >= m->n;
}

/* As where a matrix is summed over differences, or over exposures to factors. Few products are left
 * as they are, since they may make a shape of their own. */
static bool has_matrix_of_factors(const model *m, const quadratic *q) {
    int squares = 0, coupled = 0;
    for (const product *p = q->products; p != q->products + q->product_count; p++)
        ++*(product_is_square(p) ? &squares : &coupled);
    for (int k = 0; k < q->entry_count; k++) {
        squares += q->rows[k] == q->cols[k];
        coupled += q->rows[k] != q->cols[k] && q->cols[k] >= m->n;
    }
    return squares > 1 && coupled > 0;
}

static int count_coupled(const model *m, const quadratic *q) {
    int count = 0;
    for (int k = 0; k < q->entry_count; k++)
        count += q->rows[k] != q->cols[k] && q->cols[k] < m->n;
    for (const product *p = q->products; p != q->products + q->product_count; p++)
        if (!product_is_square(p) && p->left.index[p->left.count - 1] < m->n &&
            p->right.index[p->right.count - 1] < m->n)
            count += p->left.count + p->right.count;
    return count;
}

static void add_part(former *f, expression *e, const quadratic *part, double weight) {
    if (!quadratic_is_affine(part))
        expression_add(&f->b, e, builder_convex(&f->b, part), weight);
}

static void add_definite_entries(former *f, expression *e, quadratic *q, double weight,
                                 bool under_root) {
    double sign = 0;
    quadratic part = take_definite_entries(&f->b, e, q, weight, &sign, under_root, f->crew);
    add_part(f, e, &part, weight * sign);
}

static void add_quadratic(former *f, expression *e, const quadratic *typed, double weight,
                          bool under_root) {
    graph *g = f->b.graph;
    const quadratic expanded = expand_lone_factors(&f->b, e, typed, weight), *q = &expanded;
    quadratic rest = *q, entries;
    if (has_matrix_of_factors(g->m, q) && entries_over_columns(&f->b, q, &entries)) {
        int count = entries.entry_count;
        add_definite_entries(f, e, &entries, weight, false);
        for (int k = 0; k < entries.entry_count && entries.entry_count < count; k++)
            lift_product(&f->b, e, entries.rows[k], entries.cols[k], weight * entries.values[k]);
        rest = entries.entry_count < count ? (quadratic){.linear = q->linear} : rest;
    } else if (!curves_in_definitions(g->m, q)) {
        bool is_plain = q->linear.count == 0 || q->linear.index[q->linear.count - 1] < g->m->n;
        add_definite_entries(f, e, &rest, weight, under_root && is_plain);
    }
    if (rest.products && has_many_long_squares(g->m, &rest)) {
        quadratic part = {0};
        double sign = copysign(1, rest.products->weight);
        take_long_squares(g, &rest, sign, LONG_SQUARE, &part);
        add_part(f, e, &part, weight * sign);
    }
    g->memory.failed |= count_coupled(g->m, &rest) > MOST_PRODUCTS;
    if (!g->memory.failed)
        lift_terms(&f->b, e, &rest, weight, false);
}

static weighted operand_of(former *f, const quadratic *q, double weight) {
    expression e = {0};
    add_quadratic(f, &e, q, weight, false);
    return builder_operand(&f->b, &e);
}

typedef struct {
    weighted top, bottom;
    expression whole;
} lifted_ratio;

static lifted_ratio lift_whole_ratio(former *f, const ratio *r) {
    double sign = 1;
    ratio known = ratio_in_box(r, f->b.graph->m->lower, f->b.graph->m->upper, &sign);
    expression top = {0}, bottom = {0};
    add_quadratic(f, &bottom, &r->denominator, sign, false);
    lifted_ratio made = {.bottom = lift_denominator(&f->b, &known, &bottom),
                         .top = operand_of(f, &r->numerator, sign)};
    if (!is_over(f) && (sign < 0 || !lift_reciprocal(&f->b, &made.whole, &known, made.bottom))) {
        expression_add(&f->b, &top, made.top.column, made.top.weight);
        lift_ratio(&f->b, &made.whole, 0, &top, made.bottom, r->range);
    }
    return made;
}

static void add_expression(builder *b, expression *sum, expression *part, double weight) {
    expression_add_constant(sum, weight * part->constant);
    sum->slack += fabs(weight) * part->slack;
    for (int k = 0; k < part->count; k++)
        expression_add(b, sum, part->terms[k].column, weight * part->terms[k].weight);
    free(part->terms);
    *part = (expression){0};
}

static expression lift_sum(former *f, const ratio_sum *sum, bool under_root) {
    expression e = {0};
    add_quadratic(f, &e, &sum->polynomial, 1, under_root);
    for (int i = 0; i < sum->count && !is_over(f); i++) {
        lifted_ratio made = lift_whole_ratio(f, &sum->ratios[i]);
        add_expression(&f->b, &e, &made.whole, 1);
    }
    return e;
}

static expression lift_argument(builder *b, const ratio_sum *sum) {
    former *f = (former *)b;
    const model_definition *d = &b->graph->m->definitions[f->next_definition];
    f->next_definition += sum == d->arguments + d->count - 1;
    if (f->next_definition % 256 == 0)
        is_over(f);
    return lift_sum(f, sum,
                    function_is_unary(d->function.kind) && unary_exponent(d->function) == 0.5);
}

static bool share_an_open_coordinate(const model *m, const affine *a, const affine *b) {
    for (int i = 0, k = 0; i < a->count && k < b->count;) {
        if (a->index[i] == b->index[k] && !isfinite(model_reach(m, a->index[i])))
            return true;
        ++*(a->index[i] < b->index[k] ? &i : &k);
    }
    return false;
}

/* Terms with no end are not added up, as the rounding of their sum has none. */
static void lift_crossed(former *f, const ratio *r, double sign, double side, interval sides) {
    expression e = {0};
    if (share_an_open_coordinate(f->b.graph->m, &r->numerator.linear, &r->denominator.linear)) {
        weighted bottom = operand_of(f, &r->denominator, sign);
        expression_add(&f->b, &e, bottom.column, -side * bottom.weight);
    } else if (side != 0) {
        add_quadratic(f, &e, &r->denominator, -side * sign, false);
    }
    add_quadratic(f, &e, &r->numerator, sign, false);
    builder_constrain(&f->b, &e, sides.lower, sides.upper);
}

static void add_constraint(former *f, const ratio_sum *sum) {
    crossing c;
    if (crossing_of(f->b.graph->m, sum, &c)) {
        for (int k = 0; k < c.count; k++)
            lift_crossed(f, sum->ratios, c.sign, c.levels[k], c.sides[k]);
        return;
    }
    expression e = lift_sum(f, sum, false);
    if (!constrain_as_cone(&f->b, &e, (interval){sum->lower, sum->upper}))
        builder_constrain(&f->b, &e, sum->lower, sum->upper);
}

static bool is_convex(const graph *g, const expression *e) {
    for (int k = 0; k < e->count; k++)
        if (!(convexity_of_sum(g, &(affine){1, &e->terms[k].column, &e->terms[k].weight, 0}) &
              CONVEX))
            return false;
    return true;
}

/* What is left of a denominator that is the factor times a constant or one more factor. */
static bool divide_out(const quadratic *bottom, const affine *factor, quadratic *rest,
                       double *weight) {
    const product *p = bottom->products;
    *rest = (quadratic){.linear.constant = 1};
    *weight = 1;
    if (quadratic_is_affine(bottom))
        return affines_match(&bottom->linear, factor);
    if (bottom->entry_count > 0 || bottom->product_count > 1 || bottom->linear.count > 0 ||
        bottom->linear.constant != 0)
        return false;
    rest->linear = affines_match(&p->left, factor) ? p->right : p->left;
    *weight = p->weight;
    return affines_match(&p->left, factor) || affines_match(&p->right, factor);
}

/* A sum of ratios over one denominator is read as a ratio for each. This finds that denominator
 * again. */
static const affine *common_divisor(const ratio_sum *sum) {
    if (sum->count < 2)
        return NULL;
    const ratio *last = sum->ratios + sum->count - 1;
    last -= quadratic_is_affine(&last->denominator);
    for (int side = 0; side < 2 && last->denominator.product_count == 1; side++) {
        const affine *factor =
            side ? &last->denominator.products->left : &last->denominator.products->right;
        quadratic rest;
        double weight = 1;
        int dividing = 0;
        while (dividing < sum->count &&
               divide_out(&sum->ratios[dividing].denominator, factor, &rest, &weight))
            dividing++;
        if (dividing == sum->count)
            return factor;
    }
    return NULL;
}

static void add_over_common_divisor(former *f, convex_form *form, const affine *divisor) {
    const ratio_sum *sum = &form->graph.m->objective;
    expression top = {0};
    for (const ratio *r = sum->ratios; r != sum->ratios + sum->count && !form->graph.memory.failed;
         r++) {
        ratio part = {.numerator = r->numerator, .range = WHOLE_LINE};
        double weight = 1;
        divide_out(&r->denominator, divisor, &part.denominator, &weight);
        if (quadratic_is_constant(&part.denominator)) {
            add_quadratic(f, &top, &r->numerator, 1, false);
            continue;
        }
        lifted_ratio made = lift_whole_ratio(f, &part);
        add_expression(&f->b, &top, &made.whole, 1 / weight);
    }
    form->ratio_count = 1;
    form->outputs[1] = builder_operand(&f->b, &top);
    form->outputs[2] = operand_of(f, &(quadratic){.linear = *divisor}, 1);
}

/* Ratios that are convex by themselves join the polynomial. */
static void add_objective(former *f, convex_form *form) {
    graph *g = &form->graph;
    const ratio_sum *sum = &g->m->objective;
    lifted_ratio *ratios = ARENA_NEW(&g->memory, lifted_ratio, sum->count + 1);
    expression rest = {0};
    add_quadratic(f, &rest, &sum->polynomial, 1, false);
    const affine *divisor = common_divisor(sum);
    int count = divisor ? 0 : sum->count;
    if (divisor)
        add_over_common_divisor(f, form, divisor);
    for (int i = 0; i < count && !is_over(f); i++)
        ratios[i] = lift_whole_ratio(f, &sum->ratios[i]);
    if (count > 0)
        find_curvatures(g);
    for (lifted_ratio *r = ratios; ratios && r != ratios + count; r++) {
        if (!g->memory.failed && is_convex(g, &r->whole)) {
            add_expression(&f->b, &rest, &r->whole, 1);
        } else if (++form->ratio_count <= MOST_RATIOS) {
            form->outputs[2 * form->ratio_count - 1] = r->top;
            form->outputs[2 * form->ratio_count] = r->bottom;
        }
        free(r->whole.terms);
    }
    form->outputs[0] = builder_operand(&f->b, &rest);
    form->output_count = 1 + 2 * form->ratio_count;
}

/* ---- What each column is to the solver ---- */

perspective perspective_of(const graph *g, int j) {
    static const curve squared = {{RATIOD_POWER, 2}, 1, 0, NULL},
                       reciprocal = {{RATIOD_POWER, -1}, 1, 0, NULL};
    const column *c = &g->columns[j], *inner = &g->columns[c->a];
    switch (c->kind) {
    case COLUMN_SQUARE:
        return (perspective){squared, c->a, -1, 0};
    case COLUMN_RECIPROCAL:
        return (perspective){reciprocal, c->b, -1, 0};
    case COLUMN_QUOTIENT:
        return (perspective){squared, inner->a, c->b, 0};
    case COLUMN_CONE:
        return (perspective){squared, c->shape.slope != 0 ? c->a : -1, c->b, c->shape.offset};
    case COLUMN_PERSPECTIVE:
        return inner->kind == COLUMN_QUOTIENT ? (perspective){c->shape, inner->a, c->b, 0}
                                              : (perspective){c->shape, -1, c->b, 1};
    default:
        return (perspective){c->shape, c->a, -1, 0};
    }
}

static void impose(convex_form *form, int j, interval range) {
    form->lower[j] = greater(range.lower, form->lower[j]);
    form->upper[j] = lesser(range.upper, form->upper[j]);
}

/* A curved sum that is used once stands there whole, which spares a curved row. `depth` counts such
 * sums above this one. */
static void use_sum(convex_form *form, const affine *sum, int depth) {
    for (int k = 0; k < sum->count; k++) {
        int j = sum->index[k];
        const column *c = &form->graph.columns[j];
        bool stands_whole = c->kind == COLUMN_LINEAR && c->convexity != AFFINE &&
                            form->roles[j] == ROLE_UNUSED && depth < DEEPEST;
        if (form->roles[j] == ROLE_UNUSED || c->kind == COLUMN_LINEAR)
            form->roles[j] = c->kind > COLUMN_MAXIMUM || stands_whole ? ROLE_INLINE : ROLE_VARIABLE;
        form->depths[j] = (unsigned char)(depth + 1);
    }
}

static void use_part(convex_form *form, int j) {
    const convex_part *part = &form->graph.convex_parts[form->graph.columns[j].a];
    for (int k = 0; k < part->count; k++)
        form->roles[part->columns[k]] = ROLE_VARIABLE;
}

/* A function other than a square may be convex, or defined, only within its operand's range. */
static void use_operands(convex_form *form, int j) {
    const graph *g = &form->graph;
    for (const square *s = form->norms[j].squares;
         s != form->norms[j].squares + form->norms[j].count; s++)
        if (s->root >= 0)
            form->roles[s->root] = ROLE_VARIABLE;
        else
            use_part(form, -1 - s->root);
    if (g->columns[j].kind == COLUMN_CONVEX)
        use_part(form, j);
    if (column_is_norm(form, j) || !column_has_operands(&g->columns[j]))
        return;
    perspective own = perspective_of(g, j);
    if (own.bottom >= 0) {
        form->roles[own.bottom] = ROLE_VARIABLE;
        impose(form, own.bottom, (interval){0, HUGE_VAL});
    }
    if (own.top < 0)
        return;
    form->roles[own.top] = ROLE_VARIABLE;
    if (unary_exponent(own.shape.f) == 2)
        return;
    impose(form, own.top, root_range(g, own.top));
    if (own.bottom < 0 || own.shape.offset == 0)
        impose(form, own.top, curve_preimage(&own.shape, WHOLE_LINE, WHOLE_LINE));
}

interval convex_row_sides(const convex_form *form, int row) {
    const linear_row *own = &form->graph.rows[row];
    int j = form->row_column[row], convexity = j < 0 ? AFFINE : form->graph.columns[j].convexity;
    return (interval){convexity == CONVEX ? -HUGE_VAL : own->lower,
                      convexity == CONCAVE ? HUGE_VAL : own->upper};
}

int output_convexity(const convex_form *form, int output) {
    const weighted *own = &form->outputs[output];
    return convexity_of_sum(&form->graph, &(affine){1, &own->column, &own->weight, 0});
}

interval output_range(const convex_form *form, int output) {
    return interval_scale(root_range(&form->graph, form->outputs[output].column),
                          form->outputs[output].weight);
}

static bool use_constraints(convex_form *form) {
    const graph *g = &form->graph;
    for (int i = 0; i < g->row_count; i++)
        form->row_column[i] = -1;
    for (int j = g->m->n; j < g->width; j++)
        for (int k = 0; k < column_row_count(&g->columns[j]); k++)
            form->row_column[g->columns[j].a + k] = j;
    for (int i = g->m->row_count; i < g->row_count; i++) {
        int needed = (g->rows[i].upper < HUGE_VAL ? CONVEX : 0) |
                     (g->rows[i].lower > -HUGE_VAL ? CONCAVE : 0);
        if (form->row_column[i] >= 0)
            continue;
        if ((convexity_of_sum(g, &g->rows[i].f) & needed) != needed)
            return false;
        use_sum(form, &g->rows[i].f, 0);
    }
    return true;
}

static bool assign_roles(convex_form *form) {
    graph *g = &form->graph;
    for (int k = 0; k < form->output_count; k++) {
        int j = form->outputs[k].column;
        if (form->roles[j] == ROLE_UNUSED)
            form->roles[j] =
                g->columns[j].kind == COLUMN_MAXIMUM || g->columns[j].kind == COLUMN_VARIABLE
                    ? ROLE_VARIABLE
                    : ROLE_INLINE;
    }
    if (!use_constraints(form))
        return false;
    for (int j = g->width - 1; j >= g->m->n && !g->memory.failed; j--) {
        const column *c = &g->columns[j];
        if (form->roles[j] == ROLE_UNUSED)
            continue;
        if (c->convexity == 0)
            return false;
        if (c->convexity != CONVEX || c->curvature > 0 || !find_norm(g, j, &form->norms[j]))
            form->norms[j] = (square_sum){0};
        if (c->convexity != AFFINE)
            impose(form, j, root_range(g, j));
        use_operands(form, j);
        for (int i = c->a; i < c->a + column_row_count(c); i++) {
            affine sum = defining_sum(g, i);
            use_sum(form, &sum, form->roles[j] == ROLE_INLINE ? form->depths[j] : 0);
        }
    }
    return !g->memory.failed && (output_convexity(form, 0) & CONVEX);
}

bool convex_form_build(convex_form *form, const model *m, const double *stated_lower,
                       const double *stated_upper, workforce crew) {
    *form = (convex_form){.graph.m = m};
    graph *g = &form->graph;
    former f = {.crew = crew};
    builder_init(&f.b, g);
    f.b.purpose = GRAPH_FOR_CONVEXITY;
    lift_definitions(&f.b, lift_argument);
    for (int i = 0; i < m->constraint_count && !g->memory.failed && (i % 256 != 0 || !is_over(&f));
         i++)
        if (!m->constraints[i].is_domain)
            add_constraint(&f, &m->constraints[i]);
    add_objective(&f, form);
    builder_free(&f.b);
    find_curvatures(g);
    form->roles = ARENA_NEW(&g->memory, column_role, g->width);
    form->depths = ARENA_NEW(&g->memory, unsigned char, g->width);
    form->norms = ARENA_NEW(&g->memory, square_sum, g->width);
    form->row_column = ARENA_NEW(&g->memory, int, g->row_count + 1);
    form->lower = ARENA_NEW(&g->memory, double, g->width);
    form->upper = ARENA_NEW(&g->memory, double, g->width);
    if (g->memory.failed || form->ratio_count > MOST_RATIOS)
        return false;
    for (int j = 0; j < g->width; j++) {
        form->roles[j] = j < m->n ? ROLE_VARIABLE : ROLE_UNUSED;
        form->lower[j] = j < m->n ? stated_lower[j] : -HUGE_VAL;
        form->upper[j] = j < m->n ? stated_upper[j] : HUGE_VAL;
    }
    return assign_roles(form);
}

void convex_form_free(convex_form *form) {
    graph_free(&form->graph);
}
