/* A root that nothing uses only says that its argument is not negative. That is how a piecewise
 * function states its ends. If the argument is affine, a row says the same, and a long sum beneath
 * it gets a variable. A row may be missed by rounding and a root may not, so a point is moved
 * inside on its way back. */
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"

#include <stdlib.h>

enum { MOST_MOVES = 4 };

/* Of the terms, or of 1 if that is more. */
static const double farthest_move = 1e-9;

/* By definition. */
typedef struct {
    bool is_row;
    int variable; /* that stands for an identity, or 0 */
    int count;    /* of a root's terms, if they are all on variables */
    monomial *terms;
} fate;

/* ---- Points ---- */

/* As the judge reads a point. */
static double exact_value(const ratiod_problem *problem, const fate *root, const double *x,
                          double *size) {
    ball total = {0};
    *size = 1;
    for (const monomial *t = root->terms; t < root->terms + root->count; t++) {
        double own = t->second == NO_VARIABLE ? 1 : x[t->second];
        ball term = ball_multiply(t->value,
                                  fabs(own) < 1e6 ? problem_number(problem, own) : ball_exact(own));
        total = ball_add(total, term);
        *size = greater(fabs(term.high), *size);
    }
    return total.high;
}

/* The largest term that has room to rise. */
static const monomial *term_to_move(const ratiod_problem *problem, const fate *root,
                                    const double *x) {
    const monomial *best = NULL;
    for (const monomial *t = root->terms; t < root->terms + root->count; t++) {
        const ratiod_variable *v = ratiod_get_variable(problem, t->second);
        if (v && v->type == RATIOD_CONTINUOUS &&
            (t->value.high > 0 ? x[t->second] < v->upper : x[t->second] > v->lower) &&
            (!best ||
             fabs(t->value.high * x[t->second]) > fabs(best->value.high * x[best->second])))
            best = t;
    }
    return best;
}

static void move_inside(const ratiod_problem *problem, const fate *root, double *x) {
    for (int move = 0; move < MOST_MOVES; move++) {
        double size = 1, value = exact_value(problem, root, x, &size);
        const monomial *t =
            value < 0 && value > -farthest_move * size ? term_to_move(problem, root, x) : NULL;
        if (!t)
            return;
        double *own = &x[t->second], next = *own - value / t->value.high;
        *own = next != *own ? next : nextafter(*own, t->value.high * HUGE_VAL);
    }
}

static void restore(const ratiod_problem *self, const double *x, double *before) {
    const fate *fates = self->edit.context;
    edit_restore_variables(self, x, before);
    for (int k = 0; k < self->edit.before->definition_count; k++)
        move_inside(self->edit.before, &fates[k], before);
}

static bool carry(const ratiod_problem *self, const double *before, double *x) {
    const ratiod_problem *from = self->edit.before;
    const fate *fates = self->edit.context;
    double *extended = edit_carry_variables(self, before, x);
    if (!extended)
        return false;
    for (int k = 0; k < from->definition_count; k++)
        if (fates[k].variable > 0)
            x[fates[k].variable] = extended[from->variable_count + k];
    free(extended);
    return true;
}

/* ---- Rewriting ---- */

static bool is_plain_root(const ratiod_definition *d) {
    return d->function == RATIOD_SQRT && sum_is_affine(d->arguments);
}

static bool find_rows(rewriter *w, fate *fates) {
    const ratiod_problem *problem = w->from;
    bool *used = ARENA_NEW(w->memory, bool, problem_width(problem)), any = false;
    problem_cursor cursor = {0};
    for (ratiod_sum sum; used && problem_next_sum(problem, &cursor, &sum);)
        sum_mark_used(&sum, used);
    for (int k = 0; used && k < problem->definition_count; k++)
        any |= fates[k].is_row =
            !used[problem->variable_count + k] && is_plain_root(&problem->definitions[k]);
    return any;
}

static void study_root(rewriter *w, fate *fates, int k) {
    const ratiod_problem *problem = w->from;
    int n = problem->variable_count;
    term_sum terms = {.memory = w->memory, .problem = problem};
    terms_add_polynomial(&terms, problem->definitions[k].arguments, ball_exact(1));
    terms_merge(&terms);
    int last = terms.count > 0 ? terms.terms[terms.count - 1].second : NO_VARIABLE;
    const ratiod_definition *named = ratiod_get_definition(problem, last - n);
    if (named && named->function == RATIOD_IDENTITY && sum_is_affine(named->arguments)) {
        if (fates[last - n].variable == 0)
            fates[last - n].variable =
                rewriter_add_variable(w, (ratiod_variable){named->label ? named->label : "a sum",
                                                           -HUGE_VAL, HUGE_VAL, RATIOD_CONTINUOUS});
        terms_add_polynomial(&terms, named->arguments, terms.terms[--terms.count].value);
        terms_merge(&terms);
    }
    if (terms.count > 0 && terms.terms[terms.count - 1].second < n) {
        fates[k].terms = ARENA_COPY(w->memory, monomial, terms.terms, terms.count);
        fates[k].count = fates[k].terms ? terms.count : 0;
    }
    w->failed |= interrupted_after_terms(&w->pace, terms.count);
    terms_free(&terms);
}

static void replace_definition(rewriter *w, const fate *own, int k) {
    ratiod_sum argument = rewriter_sum(w, w->from->definitions[k].arguments);
    if (!own->is_row) {
        rewriter_map(w, w->from->variable_count + k, own->variable);
        terms_add(&w->terms, NO_VARIABLE, own->variable, ball_exact(-1));
    }
    rewriter_restate_with_terms(w, recast_from(NO_CONSTRAINT), argument, 0,
                                own->is_row ? HUGE_VAL : 0);
}

ratiod_problem *rewrite_roots(const ratiod_problem *problem, interrupt stop) {
    bool any = false;
    for (int k = 0; k < problem->definition_count; k++)
        any |= is_plain_root(&problem->definitions[k]);
    rewriter w;
    if (!any || !rewriter_start(&w, problem, stop))
        return NULL;
    fate *fates = ARENA_NEW(w.memory, fate, problem->definition_count);
    w.failed = !fates || !find_rows(&w, fates);
    if (w.failed)
        return rewriter_finish(&w);
    rewriter_keep_variables(&w);
    for (int k = 0; k < problem->definition_count && !w.failed; k++)
        if (fates[k].is_row)
            study_root(&w, fates, k);
    for (int k = 0; k < problem->definition_count && !w.failed; k++)
        if (fates[k].is_row || fates[k].variable > 0)
            replace_definition(&w, &fates[k], k);
        else
            rewriter_keep_definition(&w, k);
    ratiod_problem *made = rewriter_keep_rest(&w, NULL);
    if (made)
        made->edit = (problem_edit){problem, restore, carry, fates, made->edit.sources};
    return made;
}
