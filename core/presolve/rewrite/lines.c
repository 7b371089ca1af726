/* If a direction d in the free variables changes no affine function of the problem, and Q d = 0 for
 * every matrix of entries, then each point has an equal at which one chosen variable of d is zero.
 * Fixing it removes an endless line of best points, as in a fit with a parameter too many. */
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FREE = 32 };

/* With more in the elimination, a small slope could pass for none. */
static const double most_noise = 1e-22;

/* Direction k is 1 at free variable k, and 0 at those of the other live directions. */
typedef struct {
    const ratiod_problem *problem;
    int *place; /* by coordinate: 1 + its number among the free variables, or 0 */
    paced_interrupt pace;
    int count, live_count;
    bool blurred, live[MOST_FREE];
    ball direction[MOST_FREE][MOST_FREE], form[MOST_FREE];
} null_space;

static ball slope_along(const null_space *s, int k) {
    ball slope = {0};
    for (int j = 0; j < s->count; j++)
        if (s->form[j].high != 0)
            slope = ball_add(slope, ball_multiply(s->form[j], s->direction[k][j]));
    return slope;
}

/* Keeps the directions along which s->form is constant, and clears it. */
static void keep_form_constant(null_space *s) {
    if (interrupted_after_terms(&s->pace, s->count * s->live_count))
        s->live_count = 0;
    int pivot = -1;
    ball pivot_slope = {0};
    for (int k = 0; k < s->count && s->live_count > 0; k++) {
        ball slope = s->live[k] ? slope_along(s, k) : (ball){0};
        if (slope.high == 0)
            continue;
        if (pivot < 0) {
            pivot = k;
            pivot_slope = slope;
            s->live[k] = false;
            s->live_count--;
            continue;
        }
        ball multiple = ball_divide(slope, pivot_slope);
        for (int j = 0; j < s->count; j++)
            s->direction[k][j] =
                ball_subtract(s->direction[k][j], ball_multiply(multiple, s->direction[pivot][j]));
        s->blurred |= multiple.noise > most_noise * fabs(multiple.high);
    }
    memset(s->form, 0, sizeof s->form);
}

static void restrict_by_affine(null_space *s, const ratiod_affine *f) {
    bool any = false;
    for (int k = 0; k < f->count && s->live_count > 0; k++)
        if (s->place[f->index[k]] > 0) {
            ball *own = &s->form[s->place[f->index[k]] - 1];
            *own = ball_add(*own, problem_number(s->problem, f->value[k]));
            any = true;
        }
    if (any)
        keep_form_constant(s);
}

/* The terms are sorted into rows of the matrix: a coordinate, and a free variable past `width`. */
static void restrict_by_quadratic(null_space *s, const ratiod_quadratic *f, term_sum *terms,
                                  int width) {
    restrict_by_affine(s, &f->linear);
    for (int k = 0; k < f->product_count; k++) {
        restrict_by_affine(s, &f->products[k].left);
        restrict_by_affine(s, &f->products[k].right);
    }
    terms_clear(terms);
    for (int k = 0; k < 2 * f->entry_count && s->live_count > 0; k++) {
        int row = (k % 2 ? f->rows : f->cols)[k / 2], col = (k % 2 ? f->cols : f->rows)[k / 2];
        if (s->place[col] > 0)
            terms_add(terms, row, width + s->place[col] - 1, terms_number(terms, f->values[k / 2]));
    }
    terms_merge(terms);
    for (int k = 0; k < terms->count; k++) {
        s->form[terms->terms[k].second - width] = terms->terms[k].value;
        if (k + 1 == terms->count || terms->terms[k + 1].first != terms->terms[k].first)
            keep_form_constant(s);
    }
}

static bool is_free(const ratiod_variable *v) {
    return v->type == RATIOD_CONTINUOUS && isinf(v->lower) && isinf(v->upper);
}

static bool find_lines(const ratiod_problem *problem, null_space *s) {
    for (int j = 0; j < problem->variable_count && s->count < MOST_FREE; j++)
        if (is_free(&problem->variables[j])) {
            s->live[s->count] = true;
            s->direction[s->count][s->count] = ball_exact(1);
            s->place[j] = s->live_count = ++s->count;
        }
    arena memory = {0};
    term_sum terms = {.memory = &memory, .problem = problem};
    problem_cursor cursor = {0};
    for (ratiod_sum sum; s->live_count > 0 && problem_next_sum(problem, &cursor, &sum);) {
        restrict_by_affine(s, &sum.linear);
        for (int i = 0; i < sum.ratio_count && s->live_count > 0; i++) {
            restrict_by_quadratic(s, &sum.ratios[i].numerator, &terms, problem_width(problem));
            restrict_by_quadratic(s, &sum.ratios[i].denominator, &terms, problem_width(problem));
        }
    }
    terms_free(&terms);
    return s->live_count > 0 && !s->blurred && !memory.failed;
}

/* A point that is off the chosen section has no place here. */
static bool carry_on_section(const ratiod_problem *self, const double *before, double *x) {
    const image *images = self->edit.context;
    bool on_section = true;
    for (int j = 0; j < self->edit.before->variable_count; j++)
        if (images[j].count > 0)
            x[images[j].terms->second] = before[j];
        else
            on_section &= !(fabs(before[j]) > 0);
    return on_section;
}

static ratiod_problem *fix_lines(const ratiod_problem *problem, const null_space *s,
                                 interrupt stop) {
    rewriter w;
    if (!rewriter_start(&w, problem, stop))
        return NULL;
    for (int j = 0; j < problem->variable_count; j++)
        if (s->place[j] == 0 || !s->live[s->place[j] - 1])
            rewriter_keep_variable(&w, j, problem->variables[j]);
    rewriter_keep_definitions(&w);
    ratiod_problem *made = rewriter_keep_rest(&w, NULL);
    if (made)
        made->edit.carry = carry_on_section;
    return made;
}

ratiod_problem *rewrite_lines(const ratiod_problem *problem, interrupt stop) {
    int free_count = 0;
    for (int j = 0; j < problem->variable_count; j++)
        free_count += is_free(&problem->variables[j]);
    null_space *s = free_count > 1 ? calloc(1, sizeof *s) : NULL;
    if (!s)
        return NULL;
    s->problem = problem;
    s->pace.stop = stop;
    s->place = calloc((size_t)problem_width(problem), sizeof *s->place);
    ratiod_problem *made = s->place && find_lines(problem, s) ? fix_lines(problem, s, stop) : NULL;
    free(s->place);
    free(s);
    return made;
}
