/* Suppose that multiplying a group of variables by t > 0 changes neither the objective nor whether
 * a constraint holds, and that their origin is a pole. Then each ray has one value, and it is
 * enough to search where the sum of |x|, or if signs are unknown of x^2, is fixed. A bound or a row
 * is no obstacle if it allows all that is near the origin.
 *
 * Each expression becomes t^degree times itself, or for a logarithm, itself plus drift * log t. */
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"

#include <string.h>

enum { MOST_SEEDS = 8, MOST_TO_GROUP = 100 };

/* A degree is NAN if there is none. The zero function has every degree. */
static const double any_degree = HUGE_VAL;

typedef struct {
    const ratiod_problem *problem;
    bool *group, *marks;          /* by coordinate */
    double *degrees, *drifts;     /* likewise */
    bool origin_is_pole, is_cone; /* the second: nothing limits the scale */
    double radius;                /* within which the bounds and rows allow everything */
} grader;

static double joint(double a, double b) {
    return a == any_degree ? b : b == any_degree || a == b ? a : NAN;
}

static double factor_degree(const grader *g, int j) {
    return g->drifts[j] == 0 ? g->degrees[j] : NAN;
}

/* Adds `weight` times its drift to the total. With no total, it may have none. */
static double affine_degree(const grader *g, const ratiod_affine *f, ball weight, ball *drift) {
    double degree = f->constant == 0 ? any_degree : 0;
    for (int k = 0; k < f->count && !isnan(degree); k++) {
        int j = f->index[k];
        if (f->value[k] != 0)
            degree = joint(degree, drift ? g->degrees[j] : factor_degree(g, j));
        if (drift && g->drifts[j] != 0)
            *drift = ball_add(*drift, ball_multiply(ball_multiply(weight, ball_exact(g->drifts[j])),
                                                    problem_number(g->problem, f->value[k])));
    }
    return degree;
}

static double quadratic_degree(const grader *g, const ratiod_quadratic *f, ball weight,
                               ball *drift) {
    double degree = affine_degree(g, &f->linear, weight, drift);
    for (int k = 0; k < f->entry_count && !isnan(degree); k++)
        degree = joint(degree, factor_degree(g, f->rows[k]) + factor_degree(g, f->cols[k]));
    for (int k = 0; k < f->product_count && !isnan(degree); k++)
        degree = joint(degree, affine_degree(g, &f->products[k].left, weight, NULL) +
                                   affine_degree(g, &f->products[k].right, weight, NULL));
    return degree;
}

/* Its logarithms' drifts must cancel. */
static double sum_degree(grader *g, const ratiod_sum *sum) {
    ball drift = {0};
    double degree = affine_degree(g, &sum->linear, ball_exact(1), &drift);
    for (int i = 0; i < sum->ratio_count && !isnan(degree); i++) {
        const ratiod_ratio *r = &sum->ratios[i];
        double bottom = quadratic_degree(g, &r->denominator, (ball){0}, NULL);
        g->origin_is_pole |= bottom > 0 && bottom != any_degree;
        ball weight = ball_divide(problem_number(g->problem, r->weight),
                                  problem_number(g->problem, r->denominator.linear.constant));
        double top =
            quadratic_degree(g, &r->numerator, weight, ratio_is_polynomial(r) ? &drift : NULL);
        degree = joint(degree, top - bottom);
    }
    return drift.high == 0 ? degree : NAN;
}

static bool grade_definition(grader *g, int k) {
    const ratiod_definition *d = &g->problem->definitions[k];
    int j = g->problem->variable_count + k;
    double degree = any_degree;
    for (int a = 0; a < d->argument_count; a++)
        degree = joint(degree, sum_degree(g, &d->arguments[a]));
    degree = degree == any_degree ? 0 : degree;
    g->origin_is_pole |= degree > 0 && definition_has_pole(d);
    g->drifts[j] = d->function == RATIOD_LOG ? degree : 0;
    if (degree != 0 && function_is_unary(d->function))
        degree *= d->function == RATIOD_LOG ? 0 : unary_degree((unary){d->function, d->exponent});
    return !isnan(g->degrees[j] = degree);
}

static bool is_cone_side(double side) {
    return side == 0 || isinf(side);
}

static void limit_radius(grader *g, double reach) {
    g->is_cone &= reach == HUGE_VAL;
    g->radius = reach < g->radius ? power_of_two_above(reach) / 2 : g->radius;
}

/* Whether it is a row in the group alone, each of whose sides is zero or leaves room around it. */
static bool limits_only_scale(grader *g, const ratiod_constraint *c) {
    double slope = 0;
    for (int k = 0; k < c->linear.count; k++)
        slope += c->linear.index[k] < g->problem->variable_count ? fabs(c->linear.value[k]) : NAN;
    if (c->ratio_count > 0 || !(slope > 0) || c->lower > 0 || c->upper < 0)
        return false;
    limit_radius(g,
                 lesser(c->lower < 0 ? -c->lower : HUGE_VAL, c->upper > 0 ? c->upper : HUGE_VAL) /
                     (2 * slope));
    return true;
}

static bool allows_scaling(grader *g, const ratiod_constraint *c) {
    ratiod_sum sum = constraint_sum(c);
    double degree = sum_degree(g, &sum);
    return !isnan(degree) && (degree == 0 || (is_cone_side(c->lower) && is_cone_side(c->upper)) ||
                              (degree == 1 && limits_only_scale(g, c)));
}

static bool is_plain_row(const ratiod_problem *problem, const ratiod_constraint *c) {
    for (int k = 0; k < c->linear.count; k++)
        if (c->linear.index[k] >= problem->variable_count)
            return false;
    return c->ratio_count == 0;
}

static bool constraints_allow_scaling(grader *g, bool plain_rows) {
    for (int i = 0; i < g->problem->constraint_count; i++) {
        const ratiod_constraint *c = &g->problem->constraints[i];
        if (is_plain_row(g->problem, c) == plain_rows && !allows_scaling(g, c))
            return false;
    }
    return true;
}

static bool is_scale_free(grader *g) {
    const ratiod_problem *problem = g->problem;
    g->origin_is_pole = false;
    g->radius = 1;
    g->is_cone = true;
    for (int j = 0; j < problem->variable_count; j++) {
        const ratiod_variable *v = &problem->variables[j];
        g->degrees[j] = g->group[j];
        if (!g->group[j])
            continue;
        if (v->type != RATIOD_CONTINUOUS || v->lower > 0 || v->upper < 0)
            return false;
        limit_radius(
            g, lesser(v->lower < 0 ? -v->lower : HUGE_VAL, v->upper > 0 ? v->upper : HUGE_VAL));
    }
    if (!constraints_allow_scaling(g, true)) /* first, since a budget settles most problems */
        return false;
    for (int k = 0; k < problem->definition_count; k++)
        if (!grade_definition(g, k))
            return false;
    ratiod_sum sum = objective_sum(problem);
    return sum_degree(g, &sum) == 0 && constraints_allow_scaling(g, false) && g->origin_is_pole;
}

/* If the marked coordinates meet the group, they all join it. Clears the marks. */
static bool absorb_marks(grader *g) {
    bool meets = false, grows = false;
    int width = problem_width(g->problem);
    for (int j = 0; j < width; j++)
        meets |= g->marks[j] && g->group[j];
    for (int j = 0; j < width; j++) {
        grows |= meets && g->marks[j] && !g->group[j];
        g->group[j] |= meets && g->marks[j];
        g->marks[j] = false;
    }
    return grows;
}

/* A guess, which is_scale_free checks: what stands with the group in a constraint, in a function's
 * argument or in a true ratio of the objective must scale with it. */
static void grow_group(grader *g) {
    const ratiod_problem *problem = g->problem;
    for (bool grows = true; grows;) {
        grows = false;
        problem_cursor cursor = {0};
        for (int place = 0;
             (place = cursor.place) < problem->definition_count + problem->constraint_count;) {
            ratiod_sum sum;
            problem_next_sum(problem, &cursor, &sum);
            sum_mark_used(&sum, g->marks);
            if (place < problem->definition_count)
                g->marks[problem->variable_count + place] = true;
            grows |= absorb_marks(g);
        }
        for (const ratiod_ratio *r = problem->ratios; r < problem->ratios + problem->ratio_count;
             r++) {
            if (!ratio_is_polynomial(r))
                sum_mark_used(&(ratiod_sum){.ratio_count = 1, .ratios = r}, g->marks);
            grows |= absorb_marks(g);
        }
    }
}

/* All the variables, or else those around one of the objective's first few denominators. */
static bool find_group(grader *g) {
    const ratiod_problem *problem = g->problem;
    size_t width = (size_t)problem_width(problem);
    memset(g->group, true, width);
    if (is_scale_free(g))
        return true;
    if (width > MOST_TO_GROUP || problem->constraint_count + problem->ratio_count > MOST_TO_GROUP)
        return false;
    int seeds = 0;
    for (const ratiod_ratio *r = problem->ratios;
         r < problem->ratios + problem->ratio_count && seeds < MOST_SEEDS; r++) {
        if (r->denominator.linear.constant != 0)
            continue;
        seeds++;
        memset(g->group, false, width);
        quadratic_mark_used(&r->denominator, g->group);
        grow_group(g);
        if (is_scale_free(g))
            return true;
    }
    return false;
}

/* The last constraint is the section. */
static bool carry_to_section(const ratiod_problem *self, const double *before, double *x) {
    const ratiod_constraint *section = &self->constraints[self->constraint_count - 1];
    const ratiod_quadratic *squares = section->ratio_count > 0 ? &section->ratios->numerator : NULL;
    double share = ratiod_constraint_value(section, before) / section->upper;
    memcpy(x, before, (size_t)self->variable_count * sizeof *x);
    for (int k = 0; k < (squares ? squares->entry_count : section->linear.count); k++)
        x[(squares ? squares->rows : section->linear.index)[k]] /= squares ? sqrt(share) : share;
    return share > 0;
}

static ratiod_problem *cut_section(const grader *g, interrupt stop) {
    const ratiod_problem *problem = g->problem;
    rewriter w;
    if (!rewriter_start(&w, problem, stop))
        return NULL;
    bool signs_known = true;
    for (int j = 0; j < problem->variable_count; j++) {
        ratiod_variable v = problem->variables[j];
        if (g->group[j]) {
            signs_known &= v.lower == 0 || v.upper == 0;
            v.lower = v.lower < 0 ? -g->radius : 0;
            v.upper = v.upper > 0 ? g->radius : 0;
        }
        rewriter_keep_variable(&w, j, v);
    }
    rewriter_keep_definitions(&w);
    rewriter_keep_constraints(&w, NULL);
    rewriter_keep_objective(&w);
    for (int j = 0; j < problem->variable_count; j++)
        if (g->group[j])
            terms_add(&w.terms, signs_known ? NO_VARIABLE : j, j,
                      ball_exact(signs_known && problem->variables[j].lower < 0 ? -1 : 1));
    double side = signs_known ? g->radius : g->radius * g->radius;
    rewriter_constrain_quadratic(&w, terms_take(&w.terms), side, side);
    ratiod_problem *made = rewriter_finish(&w);
    if (made)
        made->edit.carry = carry_to_section;
    return made;
}

/* The denominator of an objective that is one ratio of linear functions, if no point makes it
 * negative and some variable has no sign. Holding that at 1 keeps a convex problem convex, as no
 * sphere does. */
static const ratiod_affine *linear_section(const grader *g) {
    const ratiod_problem *problem = g->problem;
    const ratiod_ratio *r = problem->ratios;
    bool any_free = false;
    for (int j = 0; j < problem->variable_count; j++) {
        any_free |= problem->variables[j].lower < 0 && problem->variables[j].upper > 0;
        if (!g->group[j])
            return NULL;
    }
    if (!any_free || !g->is_cone || problem->ratio_count != 1 ||
        !quadratic_is_affine(&r->numerator) || !quadratic_is_affine(&r->denominator))
        return NULL;
    const ratiod_affine *bottom = &r->denominator.linear;
    for (int k = 0; k < bottom->count; k++) {
        int j = bottom->index[k];
        if (j >= problem->variable_count ||
            (bottom->value[k] > 0 ? problem->variables[j].lower : problem->variables[j].upper) != 0)
            return NULL;
    }
    return bottom->count > 0 ? bottom : NULL;
}

static bool carry_to_linear_section(const ratiod_problem *self, const double *before, double *x) {
    double share = ratiod_constraint_value(&self->constraints[self->constraint_count - 1], before);
    for (int j = 0; j < self->variable_count; j++)
        x[j] = before[j] / share;
    return share > 0;
}

static ratiod_problem *cut_linear_section(const ratiod_problem *problem,
                                          const ratiod_affine *section, interrupt stop) {
    rewriter w;
    if (!rewriter_start(&w, problem, stop))
        return NULL;
    rewriter_keep_variables(&w);
    rewriter_keep_definitions(&w);
    rewriter_keep_constraints(&w, NULL);
    rewriter_keep_objective(&w);
    rewriter_constrain_quadratic(&w, (ratiod_quadratic){.linear = *section}, 1, 1);
    ratiod_problem *made = rewriter_finish(&w);
    if (made)
        made->edit.carry = carry_to_linear_section;
    return made;
}

ratiod_problem *rewrite_scale(const ratiod_problem *problem, interrupt stop) {
    arena memory = {0};
    int slots = problem_width(problem) + 1;
    grader g = {.problem = problem,
                .group = ARENA_NEW(&memory, bool, slots),
                .marks = ARENA_NEW(&memory, bool, slots),
                .degrees = ARENA_NEW(&memory, double, slots),
                .drifts = ARENA_NEW(&memory, double, slots)};
    bool applies = !memory.failed && problem->variable_count > 0 && find_group(&g);
    const ratiod_affine *section = applies ? linear_section(&g) : NULL;
    ratiod_problem *made = section   ? cut_linear_section(problem, section, stop)
                           : applies ? cut_section(&g, stop)
                                     : NULL;
    arena_free(&memory);
    return made;
}
