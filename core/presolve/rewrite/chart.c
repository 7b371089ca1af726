/* Put x = origin + radius * y / s for each unbounded variable, with 0 < s <= 1, so that infinity is
 * the pole s = 0. The y of one-sided variables are not negative, and their sum counts as one
 * coordinate. A chart is a face of the cube: one coordinate is 1 or -1, and none is larger.
 *
 * A quadratic of degree d in the unbounded variables, times s^d, is a quadratic in y, s and the
 * products s z of the other coordinates. Each sum is multiplied by the power of s that cancels its
 * growth, since terms that each tend to infinity could not be compared. */
#include "presolve/rewrite/chart.h"

#include "presolve/rewrite/rewriter.h"

#include <math.h>

/* By old variable. */
typedef struct {
    double origin, stride; /* the stride is signed, and zero for a bounded variable */
} projection;

typedef struct {
    rewriter w;
    projection *projections;
    int s, s_squared; /* coordinates; the second is 0 until needed */
    int *times_s;     /* by old coordinate; 0 until needed */
} charter;

static bool is_open(const atlas *far, int j) {
    return isinf(far->lower[j]) || isinf(far->upper[j]);
}

static bool is_free(const atlas *far, int j) {
    return isinf(far->lower[j]) && isinf(far->upper[j]);
}

double atlas_origin(const atlas *far, int j) {
    if (is_free(far, j))
        return 0;
    return isinf(far->upper[j]) ? fmin(floor(far->lower[j]), 0) : fmax(ceil(far->upper[j]), 0);
}

int atlas_chart_count(const atlas *far) {
    int free_count = 0, one_sided = 0;
    for (int j = 0; j < far->problem->variable_count; j++) {
        free_count += is_free(far, j);
        one_sided |= is_open(far, j) && !is_free(far, j);
    }
    return 2 * free_count + one_sided;
}

static int own_degree(const charter *c, int j) {
    return j != NO_VARIABLE && j < c->w.from->variable_count && c->projections[j].stride != 0;
}

static int affine_degree(const charter *c, const ratiod_affine *f) {
    for (int k = 0; k < f->count; k++)
        if (own_degree(c, f->index[k]))
            return 1;
    return 0;
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

static int quadratic_degree(const charter *c, const ratiod_quadratic *f) {
    int degree = affine_degree(c, &f->linear);
    for (int k = 0; k < f->entry_count; k++)
        degree = larger(degree, own_degree(c, f->rows[k]) + own_degree(c, f->cols[k]));
    for (int k = 0; k < f->product_count; k++)
        degree = larger(degree, affine_degree(c, &f->products[k].left) +
                                    affine_degree(c, &f->products[k].right));
    return degree;
}

static int define_product(charter *c, int j, int k) {
    ratiod_affine left = rewriter_coordinate(&c->w, j), right = rewriter_coordinate(&c->w, k);
    ratiod_quadratic product = {
        .entry_count = 1, .rows = left.index, .cols = right.index, .values = left.value};
    return rewriter_add_identity(&c->w, rewriter_one_ratio(&c->w, ratio_over_one(product)));
}

static int coordinate_of(const charter *c, int j) {
    return j == NO_VARIABLE || c->w.images[j].count == 0 ? NO_VARIABLE
                                                         : c->w.images[j].terms->second;
}

/* Old coordinate j, or the number 1, and times s if `lifted`. Returns the number of its terms. */
static int factor_terms(charter *c, int j, bool lifted, monomial terms[2]) {
    terms[0] = (monomial){NO_VARIABLE, coordinate_of(c, j), ball_exact(1)};
    if (own_degree(c, j)) {
        terms[0].value = terms_number(&c->w.terms, c->projections[j].stride);
        terms[1] =
            (monomial){NO_VARIABLE, c->s, terms_number(&c->w.terms, c->projections[j].origin)};
        return 2;
    }
    if (lifted && j != NO_VARIABLE && c->times_s[j] == 0)
        c->times_s[j] = define_product(c, c->s, terms[0].second);
    if (lifted)
        terms[0].second = j == NO_VARIABLE ? c->s : c->times_s[j];
    return 1;
}

/* Unbounded variables take a factor of s each; the first factor takes a spare one first. */
static void add_term(charter *c, term_sum *sum, int j, int k, ball weight, int degree) {
    int spare = degree - own_degree(c, j) - own_degree(c, k);
    bool lift_first = !own_degree(c, j) && spare > 0;
    monomial left[2], right[2];
    int left_count = factor_terms(c, j, lift_first, left);
    int right_count = factor_terms(c, k, spare > lift_first, right);
    for (int a = 0; a < left_count; a++)
        for (int b = 0; b < right_count; b++)
            terms_add(sum, left[a].second, right[b].second,
                      ball_multiply(weight, ball_multiply(left[a].value, right[b].value)));
}

static ratiod_affine lifted_affine(charter *c, const ratiod_affine *f, bool lifted) {
    term_sum sum = rewriter_new_terms(&c->w);
    for (int k = 0; k <= f->count; k++) {
        monomial terms[2];
        int count = factor_terms(c, k < f->count ? f->index[k] : NO_VARIABLE,
                                 lifted && (k < f->count || f->constant != 0), terms);
        for (int t = 0; t < count; t++)
            terms_add(
                &sum, NO_VARIABLE, terms[t].second,
                ball_multiply(terms_number(&c->w.terms, k < f->count ? f->value[k] : f->constant),
                              terms[t].value));
    }
    ratiod_affine made = terms_take(&sum).linear;
    c->w.failed |= sum.spoilt;
    terms_free(&sum);
    return made;
}

/* f * s^degree, for a degree from f's own up to 2. */
static ratiod_quadratic lifted_quadratic(charter *c, const ratiod_quadratic *f, int degree) {
    term_sum *sum = &c->w.terms;
    add_term(c, sum, NO_VARIABLE, NO_VARIABLE, terms_number(&c->w.terms, f->linear.constant),
             degree);
    for (int k = 0; k < f->linear.count; k++)
        add_term(c, sum, NO_VARIABLE, f->linear.index[k],
                 terms_number(&c->w.terms, f->linear.value[k]), degree);
    for (int k = 0; k < f->entry_count; k++)
        add_term(c, sum, f->rows[k], f->cols[k], terms_number(&c->w.terms, f->values[k]), degree);
    for (const ratiod_product *p = f->products; p < f->products + f->product_count; p++) {
        bool lift_left = degree > affine_degree(c, &p->right);
        terms_add_product(sum, (ratiod_product){p->weight, lifted_affine(c, &p->left, lift_left),
                                                lifted_affine(c, &p->right, degree > lift_left)});
    }
    return terms_take(sum);
}

static ratiod_quadratic one_entry(charter *c, int j, int k) {
    terms_add(&c->w.terms, j, k, ball_exact(1));
    return terms_take(&c->w.terms);
}

/* r * s^power. */
static ratiod_ratio lifted_ratio(charter *c, const ratiod_ratio *r, int power) {
    int bottom = quadratic_degree(c, &r->denominator), top = bottom + power;
    ratiod_ratio made = {r->weight, lifted_quadratic(c, &r->numerator, top < 2 ? top : 2),
                         lifted_quadratic(c, &r->denominator, bottom), r->label};
    if (top <= 2)
        return made;
    int part = rewriter_add_identity(&c->w, rewriter_one_ratio(&c->w, made));
    if (top == 4 && c->s_squared == 0)
        c->s_squared = define_product(c, c->s, c->s);
    return ratio_over_one(one_entry(c, part, top == 4 ? c->s_squared : c->s));
}

static int growth_of(const charter *c, const ratiod_sum *sum) {
    int growth = affine_degree(c, &sum->linear);
    for (const ratiod_ratio *r = sum->ratios; r < sum->ratios + sum->ratio_count; r++)
        growth = larger(growth,
                        quadratic_degree(c, &r->numerator) - quadratic_degree(c, &r->denominator));
    return growth;
}

/* (sum - side) * s^growth. */
static ratiod_sum lifted_sum(charter *c, const ratiod_sum *sum, double side, int growth) {
    ratiod_ratio *ratios = ARENA_NEW(c->w.memory, ratiod_ratio, sum->ratio_count + 1);
    if (!ratios)
        return (ratiod_sum){0};
    terms_add_polynomial(&c->w.terms, sum, ball_exact(1));
    terms_add(&c->w.terms, NO_VARIABLE, NO_VARIABLE, terms_number(&c->w.terms, -side));
    ratiod_quadratic polynomial = terms_take(&c->w.terms);
    ratios[0] = ratio_over_one(lifted_quadratic(c, &polynomial, growth));
    int count = 1;
    for (const ratiod_ratio *r = sum->ratios; r < sum->ratios + sum->ratio_count; r++)
        if (!ratio_is_polynomial(r))
            ratios[count++] = lifted_ratio(c, r, growth);
    return (ratiod_sum){.ratio_count = count, .ratios = ratios};
}

/* The sum's own value. */
static ratiod_sum charted_sum(rewriter *w, const ratiod_sum *sum, void *context) {
    charter *c = context;
    int growth = growth_of(c, sum);
    ratiod_sum lifted = lifted_sum(c, sum, 0, growth);
    if (growth == 0 || lifted.ratio_count == 0)
        return lifted;
    ratiod_ratio whole = *lifted.ratios;
    if (lifted.ratio_count > 1)
        whole.numerator = one_entry(c, NO_VARIABLE, rewriter_add_identity(w, lifted));
    whole.denominator = one_entry(c, growth == 2 ? c->s : NO_VARIABLE, c->s);
    return rewriter_one_ratio(w, whole);
}

/* For that old constraint, or for NO_CONSTRAINT. */
static void constrain(charter *c, int i, const ratiod_sum *sum, double lower, double upper) {
    int growth = growth_of(c, sum);
    if (growth == 0) {
        rewriter_restate(&c->w, same_as(i), lifted_sum(c, sum, 0, 0), lower, upper);
        return;
    }
    if (isfinite(lower))
        rewriter_restate(&c->w, recast_from(i), lifted_sum(c, sum, lower, growth), 0,
                         lower == upper ? 0 : HUGE_VAL);
    if (isfinite(upper) && lower != upper)
        rewriter_restate(&c->w, recast_from(i), lifted_sum(c, sum, upper, growth), -HUGE_VAL, 0);
}

/* Returns whether the face is the one-sided variables' own. */
static bool add_variables(charter *c, const atlas *far, int number) {
    for (int j = 0; j < far->problem->variable_count; j++) {
        ratiod_variable v = {far->problem->variables[j].name, far->lower[j], far->upper[j],
                             far->problem->variables[j].type};
        if (is_open(far, j)) {
            c->projections[j] = (projection){
                atlas_origin(far, j), isinf(far->upper[j]) ? far->radius[j] : -far->radius[j]};
            v = (ratiod_variable){v.name, is_free(far, j) ? -1 : 0, 1, RATIOD_CONTINUOUS};
        }
        if (is_free(far, j)) {
            if (number == 0 || number == 1)
                v.lower = v.upper = number == 0 ? 1 : -1;
            number -= 2;
        }
        rewriter_keep_variable(&c->w, j, v);
    }
    c->s = rewriter_add_variable(&c->w, (ratiod_variable){NULL, 0, 1, RATIOD_CONTINUOUS});
    return number >= 0;
}

static void constrain_one_sided(charter *c, const atlas *far, bool own_face) {
    static const double one = 1;
    for (int j = 0; j < far->problem->variable_count; j++) {
        double end = isinf(far->upper[j]) ? far->lower[j] : far->upper[j];
        if (is_open(far, j) && isfinite(end) && end != c->projections[j].origin)
            constrain(c, NO_CONSTRAINT, &(ratiod_sum){.linear = {1, &j, &one, 0}}, far->lower[j],
                      far->upper[j]);
    }
    for (int j = 0; j < far->problem->variable_count; j++)
        if (is_open(far, j) && !is_free(far, j))
            terms_add(&c->w.terms, NO_VARIABLE, j, ball_exact(1));
    rewriter_constrain_quadratic(&c->w, terms_take(&c->w.terms), own_face ? 1 : -HUGE_VAL, 1);
}

static void restore(const ratiod_problem *self, const double *x, double *before) {
    const ratiod_problem *from = self->edit.before;
    const projection *projections = self->edit.context;
    for (int j = 0; j < from->variable_count; j++) {
        const projection *p = &projections[j];
        before[j] = p->stride == 0 ? x[j] : p->origin + p->stride * x[j] / x[from->variable_count];
    }
}

static bool carry(const ratiod_problem *self, const double *before, double *x) {
    const projection *projections = self->edit.context;
    int n = self->edit.before->variable_count;
    double largest = 0, one_sided = 0;
    for (int j = 0; j < n; j++) {
        const projection *p = &projections[j];
        x[j] = p->stride == 0 ? before[j] : (before[j] - p->origin) / p->stride;
        if (p->stride != 0 && self->variables[j].lower == 0)
            one_sided += x[j];
        else if (p->stride != 0)
            largest = fmax(largest, fabs(x[j]));
    }
    x[n] = 1 / fmax(largest, one_sided);
    bool inside = x[n] <= 1, own_face = true;
    for (int j = 0; j < n; j++) {
        const ratiod_variable *v = &self->variables[j];
        x[j] = projections[j].stride == 0 ? x[j] : x[j] / fmax(largest, one_sided);
        inside &= x[j] >= v->lower && x[j] <= v->upper;
        own_face &= projections[j].stride == 0 || v->lower != v->upper;
    }
    return inside && (!own_face || one_sided >= largest);
}

ratiod_problem *atlas_chart(const atlas *far, int number, interrupt stop) {
    const ratiod_problem *problem = far->problem;
    charter c = {0};
    if (!rewriter_start(&c.w, problem, stop))
        return NULL;
    c.projections = ARENA_NEW(c.w.memory, projection, problem->variable_count);
    c.times_s = ARENA_NEW(c.w.memory, int, problem_width(problem));
    if (!c.projections || !c.times_s)
        return rewriter_finish(&c.w);
    bool own_face = add_variables(&c, far, number);
    for (int k = 0; k < problem->definition_count; k++)
        rewriter_change_definition(&c.w, k, charted_sum, &c);
    ratiod_sum sum = objective_sum(problem);
    rewriter_set_objective(&c.w, charted_sum(&c.w, &sum, &c));
    for (int i = 0; i < problem->constraint_count; i++) {
        sum = constraint_sum(&problem->constraints[i]);
        constrain(&c, i, &sum, problem->constraints[i].lower, problem->constraints[i].upper);
    }
    constrain_one_sided(&c, far, own_face);
    ratiod_problem *made = rewriter_finish(&c.w);
    if (made)
        made->edit = (problem_edit){problem, restore, carry, c.projections, made->edit.sources};
    return made;
}
