/* Completing squares exactly. Eliminating on the matrix of (x, 1) writes a semidefinite quadratic
 * as the sum of d * (an affine function)^2 and an affine rest. Where it is singular, or just
 * touches zero or a constraint's side, rounding would hide that from every later step. A sum of
 * squares that is held at zero is one linear equation for each square. */
#include "model/compare.h"
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"

#include <math.h>

enum { MOST_VARIABLES = 12, MOST_ENTRIES = 100, MOST_TO_TOUCH = 4, ONE = MOST_VARIABLES };

/* Place ONE is the constant's. */
typedef struct {
    int count, variable[MOST_VARIABLES], rank;
    ball cell[ONE + 1][ONE + 1];
    bool pivot[MOST_VARIABLES];
} completion;

static int place_of(const completion *c, int variable) {
    for (int k = 0; k < c->count; k++)
        if (c->variable[k] == variable)
            return k;
    return variable == NO_VARIABLE ? ONE : -1;
}

/* In a semidefinite quadratic, every variable of an entry has a square, all of one sign. */
static bool load(completion *c, const term_sum *sum) {
    *c = (completion){0};
    const monomial *end = sum->terms + sum->count;
    for (const monomial *t = sum->terms; t < end; t++)
        if (t->first == t->second && t->first != NO_VARIABLE) {
            if (c->count == MOST_VARIABLES)
                return false;
            c->variable[c->count++] = t->first;
        }
    for (const monomial *t = sum->terms; t < end; t++) {
        int a = place_of(c, t->first), b = place_of(c, t->second);
        if (b < 0 && a == ONE)
            continue;
        if (a < 0 || b < 0 || t->value.doubt > 0)
            return false;
        c->cell[a][b] = c->cell[b][a] = ball_multiply(t->value, ball_exact(a == b ? 1 : 0.5));
    }
    return c->count > 0;
}

static void eliminate_below(completion *c, int p) {
    for (int a = p + 1; a <= ONE; a++) {
        ball multiple = ball_divide(c->cell[p][a], c->cell[p][p]);
        for (int b = a; b <= ONE && multiple.high != 0; b++)
            c->cell[a][b] = ball_subtract(c->cell[a][b], ball_multiply(multiple, c->cell[p][b]));
    }
}

/* False if it is not semidefinite, or if rounding hides whether it is. */
static bool eliminate(completion *c) {
    for (int p = 0; p < c->count; p++) {
        c->pivot[p] = c->cell[p][p].high != 0;
        c->rank += c->pivot[p];
        if (c->cell[p][p].high * c->cell[0][0].high < 0 || !ball_fits_double(c->cell[p][p]))
            return false;
        for (int b = p + 1; b < c->count && !c->pivot[p]; b++)
            if (!ball_is(c->cell[p][b], 0))
                return false;
        if (c->pivot[p])
            eliminate_below(c, p);
    }
    return true;
}

/* The square of row p, scaled so that its coefficients are short decimals if they can be. */
static ratiod_product square_of(const completion *c, int p, term_sum *sum) {
    ball pivot = c->cell[p][p], unit = pivot;
    for (int b = p; b <= ONE; b++)
        unit = ball_is_decimal(ball_divide(c->cell[p][b], pivot)) ? unit : ball_exact(1);
    term_sum row = {.memory = sum->memory, .problem = sum->problem, .kept = sum->kept};
    for (int b = p; b <= ONE; b++)
        terms_add(&row, NO_VARIABLE, b == ONE ? NO_VARIABLE : c->variable[b],
                  ball_divide(c->cell[p][b], unit));
    ratiod_affine f = terms_take(&row).linear;
    sum->spoilt |= row.spoilt;
    terms_free(&row);
    return (ratiod_product){terms_round(sum, ball_divide(ball_multiply(unit, unit), pivot)), f, f};
}

static void replace_by_squares(const completion *c, term_sum *sum) {
    int kept = 0;
    for (int k = 0; k < sum->count; k++)
        if (place_of(c, sum->terms[k].second) < 0)
            sum->terms[kept++] = sum->terms[k];
    sum->count = kept;
    terms_add(sum, NO_VARIABLE, NO_VARIABLE, c->cell[ONE][ONE]);
    for (int p = 0; p < c->count; p++)
        if (c->pivot[p])
            terms_add_product(sum, square_of(c, p, sum));
        else
            terms_add(sum, NO_VARIABLE, c->variable[p],
                      ball_multiply(c->cell[p][ONE], ball_exact(2)));
}

static bool is_level(const term_sum *sum, ball value, double level) {
    return isfinite(level) && ball_is(ball_subtract(value, terms_number(sum, level)), 0);
}

/* True if it has rewritten the sum, which may touch either level. */
static bool complete(term_sum *sum, double lower, double upper) {
    completion c;
    terms_merge(sum);
    if (!load(&c, sum) || !eliminate(&c))
        return false;
    int entries = 0, shifts = 0;
    for (int k = 0; k < sum->count; k++) {
        entries += sum->terms[k].first != NO_VARIABLE;
        shifts += sum->terms[k].first == NO_VARIABLE && place_of(&c, sum->terms[k].second) >= 0;
    }
    bool plain = entries == c.count && shifts == 0;
    bool touches = c.count <= MOST_TO_TOUCH && (is_level(sum, c.cell[ONE][ONE], lower) ||
                                                is_level(sum, c.cell[ONE][ONE], upper));
    if (plain || !(c.rank < c.count || touches))
        return false;
    replace_by_squares(&c, sum);
    return true;
}

typedef struct {
    term_sum terms;
    paced_interrupt pace;
    bool changed;
    double lower, upper; /* the levels that the next sum's polynomial may touch */
} completer;

static bool is_candidate(int entry_count) {
    return entry_count > 0 && entry_count <= MOST_ENTRIES;
}

static ratiod_quadratic completed(completer *work, const ratiod_quadratic *f) {
    if (!is_candidate(f->entry_count) || f->linear.count > MOST_ENTRIES ||
        interrupted_after_terms(&work->pace, f->entry_count))
        return *f;
    terms_clear(&work->terms);
    terms_add_quadratic(&work->terms, f, ball_exact(1));
    if (!complete(&work->terms, 0, 0))
        return *f;
    work->changed = true;
    return terms_take(&work->terms);
}

/* The coordinates do not change, so a sum that gains nothing is returned as it is. */
static ratiod_sum completed_sum(rewriter *w, const ratiod_sum *sum, void *context) {
    (void)w;
    completer *work = context;
    if (interrupted_after_terms(&work->pace, sum->linear.count + sum->ratio_count))
        return *sum;
    int entries = 0, any_entries = 0, count = 0;
    for (const ratiod_ratio *r = sum->ratios; r < sum->ratios + sum->ratio_count; r++) {
        entries += ratio_is_polynomial(r) && entries <= MOST_ENTRIES ? r->numerator.entry_count : 0;
        any_entries |=
            is_candidate(r->numerator.entry_count) || is_candidate(r->denominator.entry_count);
    }
    ratiod_ratio *ratios =
        any_entries ? ARENA_NEW(work->terms.memory, ratiod_ratio, sum->ratio_count) : NULL;
    if (!ratios)
        return *sum;
    terms_clear(&work->terms);
    if (is_candidate(entries))
        terms_add_polynomial(&work->terms, sum, ball_exact(1));
    bool merged = is_candidate(entries) && complete(&work->terms, work->lower, work->upper);
    if (merged)
        ratios[count++] = ratio_over_one(terms_take(&work->terms));
    work->changed |= merged;
    for (const ratiod_ratio *r = sum->ratios; r < sum->ratios + sum->ratio_count; r++)
        if (!ratio_is_polynomial(r))
            ratios[count++] = (ratiod_ratio){r->weight, completed(work, &r->numerator),
                                             completed(work, &r->denominator), r->label};
        else if (!merged)
            ratios[count++] = *r;
    return (ratiod_sum){merged ? (ratiod_affine){0} : sum->linear, count, ratios};
}

/* Whether the constraint holds a sum of squares at its least value. If so, it is in work->terms. */
static bool pins_squares(completer *work, const ratiod_sum *sum, double lower, double upper) {
    if (sum->ratio_count == 0 || sum->linear.count > 0 || !sum_is_polynomial(sum))
        return false;
    for (int i = 0; i < sum->ratio_count; i++)
        if (sum->ratios[i].numerator.entry_count > MOST_ENTRIES)
            return false;
    term_sum *terms = &work->terms;
    terms_clear(terms);
    terms_add_polynomial(terms, sum, ball_exact(1));
    terms_merge(terms);
    int signs[2] = {0};
    ball constant = {0};
    for (const monomial *t = terms->terms; t < terms->terms + terms->count; t++) {
        if (t->first != t->second)
            return false;
        constant = t->first == NO_VARIABLE ? t->value : constant;
        signs[t->value.high > 0] += t->first != NO_VARIABLE;
    }
    for (const ratiod_product *p = terms->products; p < terms->products + terms->product_count;
         p++) {
        if (p->weight == 0 || !affines_match(&p->left, &p->right))
            return false;
        signs[p->weight > 0]++;
    }
    return lower <= upper && (signs[0] == 0) != (signs[1] == 0) &&
           is_level(terms, constant, signs[1] > 0 ? upper : lower);
}

static void constrain_each_square(rewriter *w, const term_sum *terms, int i) {
    for (const monomial *t = terms->terms; t < terms->terms + terms->count; t++)
        if (t->first != NO_VARIABLE)
            rewriter_restate(w, recast_from(i),
                             (ratiod_sum){.linear = rewriter_coordinate(w, t->first)}, 0, 0);
    for (int k = 0; k < terms->product_count; k++)
        rewriter_restate(w, recast_from(i), (ratiod_sum){.linear = terms->products[k].left}, 0, 0);
}

/* With no rewriter it only finds out whether anything would change. */
static void complete_all(completer *work, const ratiod_problem *problem, rewriter *w) {
    work->lower = work->upper = 0;
    for (int k = 0; k < problem->definition_count; k++) {
        const ratiod_definition *d = &problem->definitions[k];
        if (w)
            rewriter_change_definition(w, k, completed_sum, work);
        for (int a = 0; !w && a < d->argument_count; a++)
            completed_sum(NULL, &d->arguments[a], work);
    }
    work->lower = work->upper = NAN;
    ratiod_sum sum = objective_sum(problem);
    sum = completed_sum(w, &sum, work);
    if (w)
        rewriter_set_objective(w, sum);
    for (int i = 0; i < problem->constraint_count && !work->pace.stopped; i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        work->lower = c->lower;
        work->upper = c->upper;
        sum = constraint_sum(c);
        sum = completed_sum(w, &sum, work);
        bool pinned = pins_squares(work, &sum, c->lower, c->upper);
        work->changed |= pinned;
        if (w && pinned)
            constrain_each_square(w, &work->terms, i);
        else if (w)
            rewriter_restate(w, same_as(i), sum, c->lower, c->upper);
    }
}

ratiod_problem *rewrite_squares(const ratiod_problem *problem, interrupt stop) {
    arena memory = {0};
    completer work = {.terms = {.memory = &memory, .problem = problem}, .pace.stop = stop};
    complete_all(&work, problem, NULL);
    rewriter w;
    ratiod_problem *made = NULL;
    if (work.changed && !work.pace.stopped && rewriter_start(&w, problem, stop)) {
        w.failed |= memory.failed || work.terms.spoilt;
        terms_free(&work.terms);
        work.terms = rewriter_new_terms(&w);
        rewriter_keep_variables(&w);
        complete_all(&work, problem, &w);
        w.failed |= work.terms.spoilt || work.pace.stopped;
        made = rewriter_finish(&w);
    }
    terms_free(&work.terms);
    arena_free(&memory);
    return made;
}
