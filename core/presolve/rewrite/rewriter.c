#include "presolve/rewrite/rewriter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void note(rewriter *w, ratiod_error error) {
    w->failed |= error != RATIOD_OK;
}

/* Once it is true, nothing more need be made. */
static bool is_stopped(rewriter *w, int terms) {
    w->failed |= interrupted_after_terms(&w->pace, terms);
    return w->pace.stopped;
}

term_sum rewriter_new_terms(rewriter *w) {
    return (term_sum){.memory = &w->scratch, .problem = w->to, .kept = &w->to->rounded};
}

bool rewriter_start(rewriter *w, const ratiod_problem *from, interrupt stop) {
    *w = (rewriter){.from = from, .to = ratiod_problem_create(), .pace.stop = stop};
    w->images = w->to ? ARENA_NEW(&w->to->memory, image, problem_width(from) + 1) : NULL;
    if (!w->images) {
        ratiod_problem_free(w->to);
        return false;
    }
    ratiod_set_sense(w->to, from->sense);
    w->to->origin.problem = from;
    w->to->rounded = roundings_copy(&from->rounded);
    w->terms = rewriter_new_terms(w);
    return true;
}

/* The new coordinate if the image is nothing more, or else NO_VARIABLE. */
static int plain_coordinate(const image *of) {
    return of->count == 1 && ball_is(of->terms->value, 1) ? of->terms->second : NO_VARIABLE;
}

static void restore(const ratiod_problem *self, const double *x, double *before) {
    const ratiod_problem *from = self->origin.problem;
    const image *images = self->origin.context;
    double *extended = NULL;
    for (int j = 0; j < from->variable_count; j++) {
        ball value = {0};
        for (const monomial *t = images[j].terms; t < images[j].terms + images[j].count; t++) {
            bool defined = t->second >= self->variable_count;
            if (defined && !extended &&
                (extended = calloc((size_t)problem_width(self), sizeof *extended)))
                ratiod_extend_point(self, x, extended);
            double factor = t->second == NO_VARIABLE ? 1
                            : !defined               ? x[t->second]
                            : extended               ? extended[t->second]
                                                     : NAN;
            value = ball_add(value, ball_multiply(t->value, problem_number(self, factor)));
        }
        before[j] = value.high;
    }
    free(extended);
}

/* Inverts each image that has one variable. An image that is only renumbered has the last word. */
static bool carry(const ratiod_problem *self, const double *before, double *x) {
    const image *images = self->origin.context;
    for (int k = 0; k < self->variable_count; k++)
        x[k] = NAN;
    for (int j = 0; j < self->origin.problem->variable_count; j++) {
        const image *own = &images[j];
        bool offset = own->count == 2 && own->terms->second == NO_VARIABLE;
        if (own->count != 1 + offset || isnan(before[j]))
            continue;
        const monomial *term = &own->terms[offset];
        int k = term->second;
        if (k != NO_VARIABLE && k < self->variable_count &&
            (isnan(x[k]) || plain_coordinate(own) == k))
            x[k] =
                ball_subtract(ball_exact(before[j]), offset ? own->terms->value : (ball){0}).high /
                term->value.high;
    }
    return true;
}

ratiod_problem *rewriter_finish(rewriter *w) {
    bool failed = w->failed || w->scratch.failed || w->terms.spoilt || w->to->memory.failed;
    terms_free(&w->terms);
    arena_free(&w->scratch);
    if (failed) {
        ratiod_problem_free(w->to);
        return NULL;
    }
    w->to->origin = (problem_origin){w->from, restore, carry, w->images};
    return w->to;
}

int rewriter_add_variable(rewriter *w, ratiod_variable variable) {
    note(w, ratiod_add_variable(w->to, &variable));
    return w->failed ? 0 : w->to->variable_count - 1;
}

int rewriter_add_definition(rewriter *w, ratiod_definition definition) {
    int index = 0;
    note(w, ratiod_add_definition(w->to, &definition, &index));
    return index;
}

int rewriter_add_identity(rewriter *w, ratiod_sum sum) {
    return rewriter_add_definition(w, (ratiod_definition){RATIOD_IDENTITY, 0, 1, &sum, NULL});
}

void rewriter_constrain(rewriter *w, ratiod_sum sum, double lower, double upper,
                        const char *label) {
    if (!is_stopped(w, sum.linear.count + sum.ratio_count))
        note(w,
             ratiod_add_constraint(w->to, &(ratiod_constraint){sum.linear, sum.ratio_count,
                                                               sum.ratios, lower, upper, label}));
}

void rewriter_constrain_quadratic(rewriter *w, ratiod_quadratic f, double lower, double upper) {
    ratiod_ratio whole = ratio_over_one(f);
    rewriter_constrain(w,
                       quadratic_is_affine(&f) ? (ratiod_sum){.linear = f.linear}
                                               : (ratiod_sum){.ratio_count = 1, .ratios = &whole},
                       lower, upper, NULL);
}

void rewriter_set_objective(rewriter *w, ratiod_sum sum) {
    ratiod_ratio linear = ratio_over_one((ratiod_quadratic){.linear = sum.linear});
    if (sum.linear.count > 0 || sum.linear.constant != 0)
        note(w, ratiod_add_ratio(w->to, &linear));
    for (int i = 0; i < sum.ratio_count; i++)
        note(w, ratiod_add_ratio(w->to, &sum.ratios[i]));
}

static void set_image(rewriter *w, int j, const monomial *terms, int count) {
    const monomial *copy = ARENA_COPY(&w->to->memory, monomial, terms, count);
    w->failed |= w->to->memory.failed;
    w->images[j] = (image){copy ? count : 0, copy};
}

void rewriter_map(rewriter *w, int j, int coordinate) {
    set_image(w, j, &(monomial){NO_VARIABLE, coordinate, ball_exact(1)}, 1);
}

void rewriter_map_to_terms(rewriter *w, int j) {
    terms_merge(&w->terms);
    set_image(w, j, w->terms.terms, w->terms.count);
    terms_clear(&w->terms);
}

static void add_image(term_sum *sum, const image *of, ball weight) {
    for (int k = 0; k < of->count; k++)
        terms_add(sum, NO_VARIABLE, of->terms[k].second, ball_multiply(weight, of->terms[k].value));
}

/* Null unless every coordinate is only renumbered, which needs no arithmetic. */
static const int *renumbered(rewriter *w, const int *index, int count) {
    for (int k = 0; k < count; k++)
        if (w->merges || plain_coordinate(&w->images[index[k]]) == NO_VARIABLE)
            return NULL;
    int *fresh = ARENA_NEW(&w->scratch, int, count + 1);
    for (int k = 0; fresh && k < count; k++)
        fresh[k] = w->images[index[k]].terms->second;
    return fresh;
}

static void add_affine(rewriter *w, term_sum *sum, const ratiod_affine *f) {
    terms_add(sum, NO_VARIABLE, NO_VARIABLE, terms_number(&w->terms, f->constant));
    for (int k = 0; k < f->count; k++)
        add_image(sum, &w->images[f->index[k]], terms_number(&w->terms, f->value[k]));
}

ratiod_affine rewriter_coordinate(rewriter *w, int coordinate) {
    static const double one = 1;
    const int *index = ARENA_COPY(&w->scratch, int, &coordinate, 1);
    return (ratiod_affine){index != NULL, index, &one, 0};
}

ratiod_affine rewriter_affine(rewriter *w, const ratiod_affine *f) {
    if (is_stopped(w, f->count))
        return (ratiod_affine){0};
    const int *index = renumbered(w, f->index, f->count);
    if (index)
        return (ratiod_affine){f->count, index, f->value, f->constant};
    term_sum sum = rewriter_new_terms(w);
    add_affine(w, &sum, f);
    ratiod_affine mapped = terms_take(&sum).linear;
    w->failed |= sum.spoilt;
    terms_free(&sum);
    return mapped;
}

/* A product of sums stays a product, which loses no digits. */
static void add_entry(rewriter *w, int row, int col, double value) {
    const image *left = &w->images[row], *right = &w->images[col];
    static const double one = 1;
    if (left->count == 1 && right->count == 1)
        terms_add(&w->terms, left->terms->second, right->terms->second,
                  ball_multiply(terms_number(&w->terms, value),
                                ball_multiply(left->terms->value, right->terms->value)));
    else
        terms_add_product(&w->terms,
                          (ratiod_product){value,
                                           rewriter_affine(w, &(ratiod_affine){1, &row, &one, 0}),
                                           rewriter_affine(w, &(ratiod_affine){1, &col, &one, 0})});
}

ratiod_quadratic rewriter_quadratic(rewriter *w, const ratiod_quadratic *f) {
    for (int k = 0; k < f->product_count; k++) {
        const ratiod_product *p = &f->products[k];
        terms_add_product(&w->terms, (ratiod_product){p->weight, rewriter_affine(w, &p->left),
                                                      rewriter_affine(w, &p->right)});
    }
    const int *rows = renumbered(w, f->rows, f->entry_count);
    const int *cols = renumbered(w, f->cols, f->entry_count);
    if (rows && cols) {
        ratiod_quadratic products = terms_take(&w->terms);
        return (ratiod_quadratic){
            rewriter_affine(w, &f->linear), f->entry_count,   rows, cols, f->values,
            products.product_count,         products.products};
    }
    add_affine(w, &w->terms, &f->linear);
    for (int k = 0; k < f->entry_count && !is_stopped(w, 0); k++)
        add_entry(w, f->rows[k], f->cols[k], f->values[k]);
    return terms_take(&w->terms);
}

ratiod_sum rewriter_sum(rewriter *w, const ratiod_sum *sum) {
    if (is_stopped(w, 0))
        return (ratiod_sum){0};
    ratiod_ratio *ratios = ARENA_NEW(&w->scratch, ratiod_ratio, sum->ratio_count);
    for (int i = 0; ratios && i < sum->ratio_count; i++) {
        ratios[i] = sum->ratios[i];
        ratios[i].numerator = rewriter_quadratic(w, &sum->ratios[i].numerator);
        ratios[i].denominator = rewriter_quadratic(w, &sum->ratios[i].denominator);
    }
    return (ratiod_sum){rewriter_affine(w, &sum->linear), ratios ? sum->ratio_count : 0, ratios};
}

void rewriter_keep_variables(rewriter *w) {
    for (int j = 0; j < w->from->variable_count; j++)
        rewriter_map(w, j, rewriter_add_variable(w, w->from->variables[j]));
}

void rewriter_change_definition(rewriter *w, int k, sum_rewriting change, void *context) {
    ratiod_definition d = w->from->definitions[k];
    ratiod_sum *arguments = ARENA_NEW(&w->scratch, ratiod_sum, d.argument_count);
    for (int a = 0; arguments && a < d.argument_count; a++)
        arguments[a] = change(w, &d.arguments[a], context);
    d.arguments = arguments;
    rewriter_map(w, w->from->variable_count + k, rewriter_add_definition(w, d));
}

static ratiod_sum unchanged(rewriter *w, const ratiod_sum *sum, void *context) {
    (void)context;
    return rewriter_sum(w, sum);
}

void rewriter_keep_definition(rewriter *w, int k) {
    rewriter_change_definition(w, k, unchanged, NULL);
}

void rewriter_keep_definitions(rewriter *w) {
    for (int k = 0; k < w->from->definition_count; k++)
        rewriter_keep_definition(w, k);
}

void rewriter_keep_constraint(rewriter *w, int i) {
    const ratiod_constraint *c = &w->from->constraints[i];
    ratiod_sum sum = constraint_sum(c);
    rewriter_constrain(w, rewriter_sum(w, &sum), c->lower, c->upper, c->label);
}

void rewriter_keep_constraints(rewriter *w) {
    for (int i = 0; i < w->from->constraint_count; i++)
        rewriter_keep_constraint(w, i);
}

void rewriter_keep_objective(rewriter *w) {
    ratiod_sum sum = objective_sum(w->from);
    rewriter_set_objective(w, rewriter_sum(w, &sum));
}

ratiod_problem *rewrite_each_sum(const ratiod_problem *problem, sum_rewriting change, void *context,
                                 interrupt stop) {
    rewriter w;
    if (!rewriter_start(&w, problem, stop))
        return NULL;
    rewriter_keep_variables(&w);
    for (int k = 0; k < problem->definition_count; k++)
        rewriter_change_definition(&w, k, change, context);
    for (int i = 0; i < problem->constraint_count; i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        ratiod_sum sum = constraint_sum(c);
        rewriter_constrain(&w, change(&w, &sum, context), c->lower, c->upper, c->label);
    }
    ratiod_sum sum = objective_sum(problem);
    rewriter_set_objective(&w, change(&w, &sum, context));
    return rewriter_finish(&w);
}
