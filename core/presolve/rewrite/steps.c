/* Functions with jumps become integers, so that a split parts a jump exactly, and the cuts and the
 * searches for points apply:
 *
 *     y = floor(u)        0 <= u - y <= 1 - g
 *     y = ceil(u)         0 <= y - u <= 1 - g
 *     p - m = sign(u)     u (1 - p) <= -g m,   u (1 - m) >= g p,   p + m <= 1
 *
 * Here u never comes nearer than g to a jump without being on it. For a continuous u that is 0, and
 * the rows also admit the value that is only approached from a jump's open side. So bounds hold,
 * and a point is moved to its side of each jump on its way back. */
#include "model/jumps.h"
#include "model/verdict.h"
#include "presolve/rewrite/ends.h"
#include "presolve/rewrite/lattice.h"
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"

#include <stdlib.h>
#include <string.h>

/* A larger end makes a poor coefficient, and the product stays. */
static const double largest_end = 1e7;
/* Of definitions times constraints, for which those are searched for each argument's sides. */
static const double most_comparisons = 1e7;

/* The coordinates' ends in each reading. What is made from them must allow for both. */
typedef struct {
    const ends *in[SIDE_READINGS];
} readings;

static interval widest_range(const ratiod_problem *problem, readings known, const ratiod_sum *u) {
    interval all = NO_NUMBER;
    for (int r = 0; r < SIDE_READINGS; r++) {
        ends own = ends_of_sum(problem, known.in[r], u);
        all = (interval){lesser(ball_lower(own.lower), all.lower),
                         greater(ball_upper(own.upper), all.upper)};
    }
    return all;
}

/* ---- The least distance from a jump ---- */

/* Each gives a whole number that is a denominator of all its values, or INFINITY. */
static double coordinate_denominator(const ratiod_problem *problem, int j) {
    const ratiod_definition *d = ratiod_get_definition(problem, j - problem->variable_count);
    return (d ? definition_has_jump(d) : problem->variables[j].type != RATIOD_CONTINUOUS)
               ? 1
               : HUGE_VAL;
}

static double affine_denominator(const ratiod_problem *problem, const ratiod_affine *f,
                                 ball weight) {
    double all = 1;
    for (int k = 0; k < f->count && isfinite(all); k++)
        all = coordinate_denominator(problem, f->index[k]) *
              common_denominator(all, ball_multiply(weight, problem_number(problem, f->value[k])));
    return common_denominator(all, ball_multiply(weight, problem_number(problem, f->constant)));
}

static double quadratic_denominator(const ratiod_problem *problem, const ratiod_quadratic *f,
                                    ball weight) {
    double all = affine_denominator(problem, &f->linear, weight);
    for (int k = 0; k < f->entry_count && isfinite(all); k++)
        all = coordinate_denominator(problem, f->rows[k]) *
              coordinate_denominator(problem, f->cols[k]) *
              common_denominator(all, ball_multiply(weight, problem_number(problem, f->values[k])));
    for (const ratiod_product *p = f->products; p < f->products + f->product_count; p++)
        all *= affine_denominator(problem, &p->left,
                                  ball_multiply(weight, problem_number(problem, p->weight))) *
               affine_denominator(problem, &p->right, ball_exact(1));
    return all;
}

/* u is a fraction, whose denominator is at most the product of those of its terms. */
static ball least_gap(const ratiod_problem *problem, readings known, const ratiod_sum *u) {
    double most = affine_denominator(problem, &u->linear, ball_exact(1));
    for (const ratiod_ratio *r = u->ratios; r < u->ratios + u->ratio_count && isfinite(most); r++) {
        ball weight = problem_number(problem, r->weight);
        if (ratio_is_polynomial(r)) {
            weight = ball_divide(weight, problem_number(problem, r->denominator.linear.constant));
        } else {
            ratiod_ratio bottom = ratio_over_one(r->denominator);
            most *= ceil(interval_size(widest_range(
                             problem, known, &(ratiod_sum){.ratio_count = 1, .ratios = &bottom})) *
                         quadratic_denominator(problem, &r->denominator, ball_exact(1)));
        }
        most *= quadratic_denominator(problem, &r->numerator, weight);
    }
    return most >= 1 && most <= LARGEST_DENOMINATOR ? ball_divide(ball_exact(1), ball_exact(most))
                                                    : (ball){0};
}

/* ---- Rewriting ---- */

static ends ends_of_argument(rewriter *w, readings known, side_reading reading,
                             const ratiod_sum *u) {
    const ratiod_problem *problem = w->from;
    ends range = ends_of_sum(problem, known.in[reading], u);
    if (!sum_is_polynomial(u) ||
        (double)problem->definition_count * problem->constraint_count > most_comparisons)
        return range;
    term_sum terms = {.memory = w->memory, .problem = problem};
    terms_add_polynomial(&terms, u, ball_exact(1));
    terms_merge(&terms);
    range = ends_within_rows(&terms, reading, range);
    terms_free(&terms);
    return range;
}

/* A value in doubt gives no bound. */
static double value_at_end(unary f, ball end, double outward) {
    if (!ball_is_finite(end))
        return f.kind == RATIOD_SIGN ? outward : end.high;
    ball value = unary_precise_value(f, end, (ball){0});
    return fabs(value.high) < 0x1p52 && ball_radius(end) < 1e-9
               ? value.high
               : outward * (f.kind == RATIOD_SIGN ? 1 : HUGE_VAL);
}

static int add_integer(rewriter *w, const char *label, double lower, double upper) {
    return rewriter_add_variable(w, (ratiod_variable){.name = label,
                                                      .lower = lesser(lower, upper),
                                                      .upper = upper,
                                                      .type = RATIOD_INTEGER});
}

static void add_variables_for(rewriter *w, readings known, int k) {
    const ratiod_definition *d = &w->from->definitions[k];
    unary f = {d->function, d->exponent};
    double lower = HUGE_VAL, upper = -HUGE_VAL;
    for (side_reading r = 0; r < SIDE_READINGS; r++) {
        ends range = ends_of_argument(w, known, r, d->arguments);
        lower = lesser(value_at_end(f, range.lower, -1), lower);
        upper = greater(value_at_end(f, range.upper, 1), upper);
    }
    if (f.kind == RATIOD_SIGN) {
        terms_add(&w->terms, NO_VARIABLE, add_integer(w, d->label, lower > 0, upper > 0),
                  ball_exact(1));
        terms_add(&w->terms, NO_VARIABLE, add_integer(w, d->label, upper < 0, lower < 0),
                  ball_exact(-1));
        rewriter_map_to_terms(w, w->from->variable_count + k);
    } else {
        rewriter_map(w, w->from->variable_count + k, add_integer(w, d->label, lower, upper));
    }
}

/* u stays on this side of zero unless `own` is 1, and by the gap if `other` is. */
static void constrain_side(rewriter *w, ratiod_sum u, int side, double end, ball gap, int own,
                           int other) {
    double most = side > 0 ? greater(end, 0) : lesser(end, 0);
    if (fabs(most) <= largest_end)
        terms_add(&w->terms, NO_VARIABLE, own, ball_exact(-side * ceil(1024 * fabs(most)) / 1024));
    else
        terms_add(&w->terms, own, rewriter_add_identity(w, u), ball_exact(-1));
    terms_add(&w->terms, NO_VARIABLE, other, side > 0 ? gap : ball_negate(gap));
    rewriter_restate_with_terms(w, recast_from(NO_CONSTRAINT), u, side > 0 ? -HUGE_VAL : 0,
                                side > 0 ? 0 : HUGE_VAL);
}

static void add_rows_for(rewriter *w, readings known, int k) {
    const ratiod_definition *d = &w->from->definitions[k];
    const monomial *parts = w->images[w->from->variable_count + k].terms;
    ratiod_sum u = rewriter_sum(w, d->arguments);
    ball gap = least_gap(w->from, known, d->arguments);
    if (d->function != RATIOD_SIGN) {
        double room = terms_round(&w->terms, ball_subtract(ball_exact(1), gap));
        terms_add(&w->terms, NO_VARIABLE, parts->second, ball_exact(-1));
        rewriter_restate_with_terms(w, recast_from(NO_CONSTRAINT), u,
                                    d->function == RATIOD_FLOOR ? 0 : -room,
                                    d->function == RATIOD_FLOOR ? room : 0);
        return;
    }
    interval range = widest_range(w->from, known, d->arguments);
    int positive = parts[0].second, negative = parts[1].second;
    constrain_side(w, u, 1, range.upper, gap, positive, negative);
    constrain_side(w, u, -1, range.lower, gap, negative, positive);
    terms_add(&w->terms, NO_VARIABLE, positive, ball_exact(1));
    terms_add(&w->terms, NO_VARIABLE, negative, ball_exact(1));
    rewriter_restate_with_terms(w, recast_from(NO_CONSTRAINT), (ratiod_sum){0}, -HUGE_VAL, 1);
}

/* ---- Points ---- */

/* An open side is taken only if the point is better for it. */
static void restore(const ratiod_problem *self, const double *x, double *before) {
    const ratiod_problem *from = self->edit.before;
    const image *images = (const image *)self->edit.context + from->variable_count;
    int n = from->variable_count;
    for (int j = 0; j < n; j++)
        before[j] = from->variables[j].type == RATIOD_CONTINUOUS ? x[j] : round(x[j]);
    double *open = calloc((size_t)problem_width(from), sizeof *open);
    if (!open)
        return;
    double *wanted = open + n;
    for (int k = 0; k < from->definition_count; k++)
        for (int t = 0; definition_has_jump(&from->definitions[k]) && t < images[k].count; t++)
            wanted[k] += images[k].terms[t].value.high * round(x[images[k].terms[t].second]);
    memcpy(open, before, (size_t)n * sizeof *open);
    if (jumps_settle_point(from, wanted, true, before)) {
        jumps_settle_point(from, wanted, false, open);
        if (judge_on_problem(from, open).value < judge_on_problem(from, before).value)
            memcpy(before, open, (size_t)n * sizeof *open);
    }
    free(open);
}

static bool carry(const ratiod_problem *self, const double *before, double *x) {
    const ratiod_problem *from = self->edit.before;
    const image *images = self->edit.context;
    double *extended = edit_carry_variables(self, before, x);
    if (!extended)
        return false;
    for (int j = from->variable_count; j < problem_width(from); j++) {
        const ratiod_definition *d = &from->definitions[j - from->variable_count];
        for (const monomial *t = images[j].terms;
             definition_has_jump(d) && t < images[j].terms + images[j].count; t++)
            x[t->second] =
                d->function == RATIOD_SIGN ? greater(0, t->value.high * extended[j]) : extended[j];
    }
    free(extended);
    return true;
}

ratiod_problem *rewrite_steps(const ratiod_problem *problem, interrupt stop) {
    rewriter w;
    if (!problem_has_jumps(problem) || !rewriter_start(&w, problem, stop))
        return NULL;
    readings known = {{ends_of_coordinates(problem, SIDES_IN_DOUBT, w.memory),
                       ends_of_coordinates(problem, SIDES_AT_CENTRES, w.memory)}};
    w.failed |= w.memory->failed;
    rewriter_keep_variables(&w);
    for (int k = 0; k < problem->definition_count && !w.failed; k++) {
        if (definition_has_jump(&problem->definitions[k]))
            add_variables_for(&w, known, k);
        w.failed |=
            interrupted_after_terms(&w.pace, problem->definitions[k].arguments->linear.count);
    }
    for (int k = 0; k < problem->definition_count; k++)
        if (!definition_has_jump(&problem->definitions[k]))
            rewriter_keep_definition(&w, k);
    rewriter_keep_constraints(&w, NULL);
    for (int k = 0; k < problem->definition_count && !w.failed && !w.memory->failed; k++)
        if (definition_has_jump(&problem->definitions[k]))
            add_rows_for(&w, known, k);
    rewriter_keep_objective(&w);
    ratiod_problem *made = rewriter_finish(&w);
    if (made) {
        made->edit.restore = restore;
        made->edit.carry = carry;
    }
    return made;
}
