#include "presolve/rewrite/rewriter.h"

#include "model/compare.h"
#include "support/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FEWEST_REMEMBERED = 16 };

static void note(rewriter *w, ratiod_error error) {
    w->failed |= error != RATIOD_OK;
}

/* Once it is true, nothing more need be made. */
static bool is_stopped(rewriter *w, int terms) {
    w->failed |= interrupted_after_terms(&w->pace, terms);
    return w->pace.stopped;
}

term_sum rewriter_new_terms(rewriter *w) {
    return (term_sum){.memory = w->memory, .problem = w->to, .kept = &w->to->rounded};
}

bool rewriter_start(rewriter *w, const ratiod_problem *from, interrupt stop) {
    *w = (rewriter){.from = from, .to = ratiod_problem_create(), .pace.stop = stop};
    w->images = w->to ? ARENA_NEW(&w->to->memory, image, problem_width(from) + 1) : NULL;
    if (!w->images) {
        ratiod_problem_free(w->to);
        return false;
    }
    ratiod_set_sense(w->to, from->sense);
    w->memory = &w->to->memory;
    w->to->rounded = roundings_copy(&from->rounded);
    w->terms = rewriter_new_terms(w);
    return true;
}

static void restore(const ratiod_problem *self, const double *x, double *before) {
    const ratiod_problem *from = self->edit.before;
    const image *images = self->edit.context;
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
    const image *images = self->edit.context;
    for (int k = 0; k < self->variable_count; k++)
        x[k] = NAN;
    for (int j = 0; j < self->edit.before->variable_count; j++) {
        const image *own = &images[j];
        bool offset = own->count == 2 && own->terms->second == NO_VARIABLE;
        if (own->count != 1 + offset || isnan(before[j]))
            continue;
        const monomial *term = &own->terms[offset];
        int k = term->second;
        if (k != NO_VARIABLE && k < self->variable_count && (isnan(x[k]) || own->is_renumbered))
            x[k] =
                ball_subtract(ball_exact(before[j]), offset ? own->terms->value : (ball){0}).high /
                term->value.high;
    }
    return true;
}

ratiod_problem *rewriter_finish(rewriter *w) {
    bool failed = w->failed || w->terms.spoilt || w->memory->failed;
    terms_free(&w->terms);
    if (failed) {
        ratiod_problem_free(w->to);
        return NULL;
    }
    w->to->edit = (problem_edit){w->from, restore, carry, w->images, w->to->edit.sources};
    return w->to;
}

ratiod_affine rewriter_coordinate(rewriter *w, int coordinate) {
    static const double one = 1;
    const int *index = ARENA_COPY(w->memory, int, &coordinate, 1);
    return (ratiod_affine){index != NULL, index, &one, 0};
}

ratiod_sum rewriter_one_ratio(rewriter *w, ratiod_ratio ratio) {
    const ratiod_ratio *copy = ARENA_COPY(w->memory, ratiod_ratio, &ratio, 1);
    return (ratiod_sum){.ratio_count = copy != NULL, .ratios = copy};
}

int rewriter_add_variable(rewriter *w, ratiod_variable variable) {
    note(w, problem_append_variable(w->to, variable));
    return w->failed ? 0 : w->to->variable_count - 1;
}

int rewriter_add_definition(rewriter *w, ratiod_definition definition) {
    note(w, problem_append_definition(w->to, definition));
    return w->failed ? 0 : problem_width(w->to) - 1;
}

int rewriter_add_function(rewriter *w, unary f, ratiod_sum argument) {
    return rewriter_add_definition(
        w, (ratiod_definition){f.kind, f.exponent, 1,
                               ARENA_COPY(w->memory, ratiod_sum, &argument, 1), NULL});
}

void rewriter_restate(rewriter *w, constraint_source source, ratiod_sum sum, double lower,
                      double upper) {
    const ratiod_constraint *old = ratiod_get_constraint(w->from, source.constraint);
    int i = w->to->constraint_count;
    if (is_stopped(w, 0) || !ARENA_RESERVE(w->memory, w->to->edit.sources, w->source_room, i + 1))
        return;
    w->to->edit.sources[i] = source;
    note(w, problem_append_constraint(w->to,
                                      (ratiod_constraint){sum.linear, sum.ratio_count, sum.ratios,
                                                          lower, upper, old ? old->label : NULL}));
}

void rewriter_constrain(rewriter *w, ratiod_sum sum, double lower, double upper) {
    rewriter_restate(w, recast_from(NO_CONSTRAINT), sum, lower, upper);
}

void rewriter_restate_with_terms(rewriter *w, constraint_source source, ratiod_sum u, double lower,
                                 double upper) {
    ratiod_ratio *ratios = ARENA_NEW(w->memory, ratiod_ratio, u.ratio_count + 1);
    if (!ratios)
        return;
    int count = 0;
    terms_add_polynomial(&w->terms, &u, ball_exact(1));
    for (int i = 0; i < u.ratio_count; i++)
        if (!ratio_is_polynomial(&u.ratios[i]))
            ratios[count++] = u.ratios[i];
    ratiod_quadratic polynomial = terms_take(&w->terms);
    ratiod_affine linear = polynomial.linear;
    polynomial.linear = (ratiod_affine){0};
    if (!quadratic_is_affine(&polynomial))
        ratios[count++] = ratio_over_one(polynomial);
    rewriter_restate(w, source, (ratiod_sum){linear, count, ratios}, lower, upper);
}

void rewriter_constrain_quadratic(rewriter *w, ratiod_quadratic f, double lower, double upper) {
    rewriter_constrain(w,
                       quadratic_is_affine(&f) ? (ratiod_sum){.linear = f.linear}
                                               : rewriter_one_ratio(w, ratio_over_one(f)),
                       lower, upper);
}

void rewriter_set_objective(rewriter *w, ratiod_sum sum) {
    ratiod_ratio linear = ratio_over_one((ratiod_quadratic){.linear = sum.linear});
    if (sum.linear.count > 0 || sum.linear.constant != 0)
        note(w, problem_append_ratio(w->to, &linear));
    for (int i = 0; i < sum.ratio_count; i++)
        note(w, problem_append_ratio(w->to, &sum.ratios[i]));
}

static void set_image(rewriter *w, int j, const monomial *terms, int count) {
    const monomial *copy = ARENA_COPY(w->memory, monomial, terms, count);
    w->failed |= w->memory->failed;
    w->images[j] = (image){.count = copy ? count : 0, .terms = copy};
}

void rewriter_map(rewriter *w, int j, int coordinate) {
    set_image(w, j, &(monomial){NO_VARIABLE, coordinate, ball_exact(1)}, 1);
    w->images[j].is_renumbered = w->images[j].count == 1;
    w->unmoved += j == w->unmoved && j == coordinate;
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

void rewriter_add_image(rewriter *w, int j, ball weight) {
    add_image(&w->terms, &w->images[j], weight);
}

static bool stay(const rewriter *w, const int *index, int count) {
    int last = -1;
    for (int k = 0; k < count; k++)
        last = index[k] > last ? index[k] : last;
    return last < w->unmoved;
}

/* False unless every coordinate is only renumbered, which needs no arithmetic. */
static bool renumber(rewriter *w, const int **index, int count) {
    const int *old = *index;
    if (!old || stay(w, old, count))
        return true;
    if (count == w->last.count && memcmp(old, w->last.old, (size_t)count * sizeof *old) == 0) {
        *index = w->last.fresh;
        return true;
    }
    bool same = true;
    for (int k = 0; k < count; k++) {
        if (!w->images[old[k]].is_renumbered)
            return false;
        same &= w->images[old[k]].terms->second == old[k];
    }
    if (same)
        return true;
    int *fresh = ARENA_NEW(w->memory, int, count);
    if (!fresh)
        return false;
    for (int k = 0; k < count; k++)
        fresh[k] = w->images[old[k]].terms->second;
    if (count >= FEWEST_REMEMBERED)
        w->last = (renumbering){count, old, fresh};
    *index = fresh;
    return true;
}

/* Long images of the same coordinates, such as each day's return, are summed as they come. False
 * if they are not such. */
static bool add_overlapping_images(rewriter *w, term_sum *sum, const ratiod_affine *f) {
    int64_t terms = 0;
    int width = 0;
    for (int k = 0; k < f->count; k++) {
        const image *own = &w->images[f->index[k]];
        terms += own->count;
        if (own->count > 0 && own->terms[own->count - 1].second >= width)
            width = own->terms[own->count - 1].second + 1;
    }
    ball *totals = terms > 2 * (int64_t)width ? calloc((size_t)width + 1, sizeof *totals) : NULL;
    if (!totals)
        return false;
    for (int k = 0; k < f->count && !is_stopped(w, w->images[f->index[k]].count); k++) {
        const image *own = &w->images[f->index[k]];
        ball weight = terms_number(&w->terms, f->value[k]);
        for (const monomial *t = own->terms; t < own->terms + own->count; t++)
            totals[t->second + 1] = ball_add(totals[t->second + 1], ball_times(weight, t->value));
    }
    for (int j = NO_VARIABLE; j < width; j++)
        terms_add(sum, NO_VARIABLE, j, totals[j + 1]);
    free(totals);
    return true;
}

static void add_affine(rewriter *w, term_sum *sum, const ratiod_affine *f) {
    terms_add(sum, NO_VARIABLE, NO_VARIABLE, terms_number(&w->terms, f->constant));
    if (add_overlapping_images(w, sum, f))
        return;
    for (int k = 0; k < f->count; k++)
        add_image(sum, &w->images[f->index[k]], terms_number(&w->terms, f->value[k]));
}

ratiod_affine rewriter_affine(rewriter *w, const ratiod_affine *f) {
    if (is_stopped(w, f->count))
        return (ratiod_affine){0};
    ratiod_affine mapped = *f;
    if (renumber(w, &mapped.index, f->count))
        return mapped;
    term_sum sum = rewriter_new_terms(w);
    add_affine(w, &sum, f);
    mapped = terms_take(&sum).linear;
    w->failed |= sum.spoilt;
    terms_free(&sum);
    return mapped;
}

ratiod_affine rewriter_image(rewriter *w, int j) {
    ratiod_affine alone = rewriter_coordinate(w, j);
    return rewriter_affine(w, &alone);
}

/* A product of sums stays a product, which loses no digits. */
static void add_entry(rewriter *w, int row, int col, double value) {
    const image *left = &w->images[row], *right = &w->images[col];
    if (left->count == 1 && right->count == 1)
        terms_add(&w->terms, left->terms->second, right->terms->second,
                  ball_multiply(terms_number(&w->terms, value),
                                ball_multiply(left->terms->value, right->terms->value)));
    else
        terms_add_product(&w->terms,
                          (ratiod_product){value, rewriter_image(w, row), rewriter_image(w, col)});
}

static ratiod_quadratic mapped_quadratic(rewriter *w, const ratiod_quadratic *f) {
    for (const ratiod_product *p = f->products; p < f->products + f->product_count; p++) {
        ratiod_affine left = rewriter_affine(w, &p->left);
        ratiod_affine right =
            affines_match(&p->left, &p->right) ? left : rewriter_affine(w, &p->right);
        terms_add_product(&w->terms, (ratiod_product){p->weight, left, right});
    }
    ratiod_quadratic mapped = *f;
    if (renumber(w, &mapped.rows, f->entry_count) && renumber(w, &mapped.cols, f->entry_count)) {
        ratiod_quadratic products = terms_take(&w->terms);
        mapped.linear = rewriter_affine(w, &f->linear);
        mapped.product_count = products.product_count;
        mapped.products = products.products;
        return mapped;
    }
    add_affine(w, &w->terms, &f->linear);
    for (int k = 0; k < f->entry_count && !is_stopped(w, 0); k++)
        add_entry(w, f->rows[k], f->cols[k], f->values[k]);
    return terms_take(&w->terms);
}

typedef struct {
    rewriter *w;
    bool moves;
} survey;

static void note_moves(int count, const int *index, void *context) {
    survey *s = context;
    s->moves = s->moves || is_stopped(s->w, count) || !stay(s->w, index, count);
}

ratiod_sum rewriter_sum(rewriter *w, const ratiod_sum *sum) {
    survey s = {w, false};
    if (w->unmoved < problem_width(w->from))
        sum_each_index(sum, note_moves, &s);
    if (is_stopped(w, 0))
        return (ratiod_sum){0};
    if (!s.moves)
        return *sum;
    ratiod_ratio *ratios = ARENA_NEW(w->memory, ratiod_ratio, sum->ratio_count);
    for (int i = 0; ratios && i < sum->ratio_count; i++) {
        ratios[i] = sum->ratios[i];
        ratios[i].numerator = mapped_quadratic(w, &sum->ratios[i].numerator);
        ratios[i].denominator = mapped_quadratic(w, &sum->ratios[i].denominator);
    }
    return (ratiod_sum){rewriter_affine(w, &sum->linear), ratios ? sum->ratio_count : 0, ratios};
}

void rewriter_keep_variable(rewriter *w, int j, ratiod_variable variable) {
    rewriter_map(w, j, rewriter_add_variable(w, variable));
}

void rewriter_keep_variables(rewriter *w) {
    for (int j = 0; j < w->from->variable_count; j++)
        rewriter_keep_variable(w, j, w->from->variables[j]);
}

static ratiod_definition changed_definition(rewriter *w, int k, sum_rewriting change,
                                            void *context) {
    ratiod_definition d = w->from->definitions[k];
    ratiod_sum *arguments = ARENA_NEW(w->memory, ratiod_sum, d.argument_count);
    for (int a = 0; arguments && a < d.argument_count; a++)
        arguments[a] = change(w, &d.arguments[a], context);
    d.arguments = arguments;
    w->failed |= !arguments;
    return d;
}

void rewriter_change_definition(rewriter *w, int k, sum_rewriting change, void *context) {
    rewriter_map(w, w->from->variable_count + k,
                 rewriter_add_definition(w, changed_definition(w, k, change, context)));
}

static ratiod_sum unchanged(rewriter *w, const ratiod_sum *sum, void *context) {
    (void)context;
    return rewriter_sum(w, sum);
}

ratiod_definition rewriter_definition(rewriter *w, int k) {
    return w->unmoved >= w->from->variable_count + k ? w->from->definitions[k]
                                                     : changed_definition(w, k, unchanged, NULL);
}

void rewriter_keep_definition(rewriter *w, int k) {
    rewriter_map(w, w->from->variable_count + k,
                 rewriter_add_definition(w, rewriter_definition(w, k)));
}

void rewriter_keep_definitions(rewriter *w) {
    for (int k = 0; k < w->from->definition_count; k++)
        rewriter_keep_definition(w, k);
}

static void change_constraints(rewriter *w, const bool *spent, sum_rewriting change,
                               void *context) {
    for (int i = 0; i < w->from->constraint_count; i++) {
        const ratiod_constraint *c = &w->from->constraints[i];
        ratiod_sum sum = constraint_sum(c);
        if (!spent || !spent[i])
            rewriter_restate(w, same_as(i), change(w, &sum, context), c->lower, c->upper);
    }
}

void rewriter_keep_constraints(rewriter *w, const bool *spent) {
    change_constraints(w, spent, unchanged, NULL);
}

void rewriter_keep_objective(rewriter *w) {
    ratiod_sum sum = objective_sum(w->from);
    rewriter_set_objective(w, rewriter_sum(w, &sum));
}

ratiod_problem *rewriter_keep_rest(rewriter *w, const bool *spent) {
    rewriter_keep_constraints(w, spent);
    rewriter_keep_objective(w);
    return rewriter_finish(w);
}

ratiod_problem *rewrite_each_sum(const ratiod_problem *problem, sum_rewriting change, void *context,
                                 interrupt stop) {
    rewriter w;
    if (!rewriter_start(&w, problem, stop))
        return NULL;
    rewriter_keep_variables(&w);
    for (int k = 0; k < problem->definition_count; k++)
        rewriter_change_definition(&w, k, change, context);
    change_constraints(&w, NULL, change, context);
    ratiod_sum sum = objective_sum(problem);
    rewriter_set_objective(&w, change(&w, &sum, context));
    return rewriter_finish(&w);
}
