/* Kinks at c_1 < ... < c_n in one affine u, which runs from c_0 to c_{n+1}, make a piecewise linear
 * function. One that is neither convex nor concave is poorly relaxed kink by kink. So each
 * y_k = max(u - c_k, 0) becomes a variable, with y_0 = u - c_0 and y_{n+1} = 0, and
 *
 *     (c_{k+1} - c_k) z_{k+1} <= y_k - y_{k+1} <= (c_{k+1} - c_k) z_k
 *
 * where the binary z_k says that u is past c_k. This incremental model is the function's convex
 * hull. Without z_k, y_k can only be too high, so a kink has one only if that could gain something.
 * The nearest ones on either side then stand in, or else 1 and 0. */
#include "hash_index.h"
#include "presolve/rewrite/ends.h"
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"
#include "presolve/rewrite/sign.h"

#include <stdlib.h>

/* With fewer functions, or far fewer variables than functions, splits do better. */
enum { FEWEST_FUNCTIONS = 4 };

/* Of the kinks' span: a longer outer piece makes a poor coefficient. */
static const double longest_piece = 1e6;
/* Of kinks times constraints, for which those are searched for each argument's ends. */
static const double most_comparisons = 1e8;

typedef struct piecewise piecewise;

/* The definition is weight * max(u - place, 0) + sign * the argument numbered `piece`. */
typedef struct {
    int coordinate, piece, sign, weight;
    int count;
    monomial *u; /* its first coefficient is positive */
    uint64_t hash;
    ball place;
    bool gains; /* something may, from a higher max */
    piecewise *function;
    int variable, binary; /* new; the kinks at one place share them. No binary is 0 */
} kink;

struct piecewise {
    kink *first, *end;
    ends range;
    const ratiod_affine *last_use;
    int last_sign;
    bool is_mixed; /* some sum bends both ways at its kinks */
};

typedef struct {
    const ratiod_problem *problem;
    arena *memory;
    paced_interrupt pace;
    int count, function_count;
    kink *kinks, **at; /* sorted; by coordinate */
    piecewise *functions;
} survey;

/* ---- Finding the functions ---- */

/* With v = a - b, max(a, b) is b + max(v, 0), and also a + max(-v, 0). */
static bool read_kink(survey *s, term_sum *terms, int k, kink *found) {
    const ratiod_definition *d = &s->problem->definitions[k];
    bool is_abs = d->function == RATIOD_ABS;
    if (!(is_abs || (!function_is_unary(d->function) && d->argument_count == 2)) ||
        !sum_is_affine(d->arguments) || !sum_is_affine(&d->arguments[!is_abs]))
        return false;
    terms_clear(terms);
    terms->spoilt = false;
    terms_add_polynomial(terms, d->arguments, ball_exact(1));
    if (!is_abs)
        terms_add_polynomial(terms, &d->arguments[1], ball_exact(-1));
    terms_merge(terms);
    int offset = terms->count > 0 && terms->terms->second == NO_VARIABLE;
    int count = terms->count - offset;
    monomial *u = count > 0 ? ARENA_COPY(s->memory, monomial, terms->terms + offset, count) : NULL;
    if (!u || terms->spoilt || interrupted_after_terms(&s->pace, count))
        return false;
    bool rises = u->value.high > 0, is_min = d->function == RATIOD_MIN;
    ball constant = offset ? terms->terms->value : (ball){0};
    *found = (kink){.coordinate = s->problem->variable_count + k,
                    .piece = !is_abs && rises != is_min,
                    .sign = is_abs && rises ? -1 : 1,
                    .weight = is_abs   ? 2
                              : is_min ? -1
                                       : 1,
                    .count = count,
                    .u = u,
                    .place = rises ? ball_negate(constant) : constant};
    found->place.doubt = 0; /* the judge takes its centre too */
    for (monomial *t = u; t < u + count; t++) {
        t->value = rises ? t->value : ball_negate(t->value);
        found->hash = hash_number(found->hash + (uint64_t)t->second, t->value.high);
    }
    return true;
}

static int by_place(const void *left, const void *right) {
    const kink *a = left, *b = right;
    if (a->hash != b->hash)
        return a->hash < b->hash ? -1 : 1;
    double lead = ball_subtract(a->place, b->place).high;
    return lead != 0 ? (lead > 0) - (lead < 0) : a->coordinate - b->coordinate;
}

static bool share_argument(const kink *a, const kink *b) {
    bool same = a->hash == b->hash && a->count == b->count;
    for (int k = 0; k < a->count && same; k++)
        same = a->u[k].second == b->u[k].second && a->u[k].value.high == b->u[k].value.high &&
               a->u[k].value.low == b->u[k].value.low;
    return same;
}

static void find_functions(survey *s) {
    term_sum terms = {.memory = s->memory, .problem = s->problem};
    for (int k = 0; k < s->problem->definition_count && !s->pace.stopped; k++)
        s->count += read_kink(s, &terms, k, &s->kinks[s->count]);
    terms_free(&terms);
    qsort(s->kinks, (size_t)s->count, sizeof *s->kinks, by_place);
    for (kink *first = s->kinks, *end; first < s->kinks + s->count; first = end) {
        for (end = first + 1; end < s->kinks + s->count && share_argument(first, end);)
            end++;
        if (end - first < 2)
            continue;
        piecewise *f = &s->functions[s->function_count++];
        *f = (piecewise){.first = first, .end = end};
        for (kink *own = first; own < end; own++) {
            own->function = f;
            s->at[own->coordinate] = own;
        }
    }
}

/* `wanted` is 1 if only a higher f gains, -1 if only a lower, and 0 if either may. */
static void note_uses(survey *s, const ratiod_affine *f, int wanted) {
    for (int k = 0; k < f->count; k++) {
        kink *own = s->at[f->index[k]];
        if (!own || f->value[k] == 0)
            continue;
        int sign = f->value[k] * own->weight > 0 ? 1 : -1;
        own->gains |= sign != -wanted;
        own->function->is_mixed |= own->function->last_use == f && own->function->last_sign != sign;
        own->function->last_use = f;
        own->function->last_sign = sign;
    }
    interrupted_after_terms(&s->pace, f->count);
}

static void note_sum(survey *s, const ratiod_sum *sum, int wanted, bool *curved) {
    note_uses(s, &sum->linear, wanted);
    for (const ratiod_ratio *r = sum->ratios; r < sum->ratios + sum->ratio_count; r++) {
        int sign = bounds_sign(s->problem, &r->denominator) * (r->weight > 0 ? 1 : -1);
        note_uses(s, &r->numerator.linear, sign * wanted);
        note_uses(s, &r->denominator.linear, 0);
        quadratic_mark_curved(&r->numerator, curved);
        quadratic_mark_curved(&r->denominator, curved);
    }
}

static void find_gains(survey *s, bool *curved) {
    const ratiod_problem *problem = s->problem;
    for (int k = 0; k < problem->definition_count; k++)
        for (int a = 0; a < problem->definitions[k].argument_count; a++)
            note_sum(s, &problem->definitions[k].arguments[a], 0, curved);
    for (int i = 0; i < problem->constraint_count && !s->pace.stopped; i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        ratiod_sum sum = constraint_sum(c);
        note_sum(s, &sum, (c->lower > -HUGE_VAL) - (c->upper < HUGE_VAL), curved);
    }
    ratiod_sum objective = objective_sum(problem);
    note_sum(s, &objective, problem->sense == RATIOD_MAXIMIZE ? 1 : -1, curved);
    for (kink *own = s->kinks; own < s->kinks + s->count; own++)
        own->gains |= curved[own->coordinate];
}

/* The outer pieces may have no length, but not a negative one. */
static bool find_ends(survey *s, const ends *known, piecewise *f) {
    const kink *first = f->first, *last = f->end - 1;
    ends range = ends_of_terms(s->problem, known, first->count, first->u, &(ratiod_sum){0});
    if ((double)s->function_count * s->problem->constraint_count <= most_comparisons &&
        !interrupted_after_terms(&s->pace, s->problem->constraint_count / 8))
        range = ends_within_rows(
            &(term_sum){.problem = s->problem, .terms = first->u, .count = first->count},
            SIDES_IN_DOUBT, range);
    range.lower = end_below_doubt(range.lower);
    range.upper = ball_negate(end_below_doubt(ball_negate(range.upper)));
    f->range.lower = ball_subtract(range.lower, first->place).high < 0 ? range.lower : first->place;
    f->range.upper = ball_subtract(range.upper, last->place).high > 0 ? range.upper : last->place;
    return range.upper.high - range.lower.high <=
           longest_piece * (last->place.high - first->place.high);
}

/* Leaves in `at` only the kinks that go, and counts their functions. */
static int choose_functions(survey *s) {
    const ends *known = ends_of_coordinates(s->problem, SIDES_IN_DOUBT, s->memory);
    int chosen = 0;
    for (piecewise *f = s->functions; known && f < s->functions + s->function_count; f++) {
        f->is_mixed = f->is_mixed && find_ends(s, known, f);
        chosen += f->is_mixed;
        for (const kink *own = f->first; own < f->end && !f->is_mixed; own++)
            s->at[own->coordinate] = NULL;
    }
    return chosen;
}

/* ---- Rewriting ---- */

static kink *next_place(const piecewise *f, kink *own) {
    kink *next = own + 1;
    while (next < f->end && ball_is(ball_subtract(next->place, own->place), 0))
        next++;
    return next;
}

static void add_variables(rewriter *w, const piecewise *f) {
    for (kink *first = f->first, *end; first < f->end; first = end) {
        end = next_place(f, first);
        bool gains = false;
        for (const kink *own = first; own < end; own++)
            gains |= own->gains;
        double most = terms_round(&w->terms, ball_subtract(f->range.upper, first->place));
        int y = rewriter_add_variable(w, (ratiod_variable){"a kink", 0, most, RATIOD_CONTINUOUS});
        int z =
            gains ? rewriter_add_variable(w, (ratiod_variable){"a kink", 0, 1, RATIOD_BINARY}) : 0;
        for (kink *own = first; own < end; own++) {
            own->variable = y;
            own->binary = z;
        }
    }
}

static void map_kink(rewriter *w, const kink *own) {
    const ratiod_definition *d = &w->from->definitions[own->coordinate - w->from->variable_count];
    ratiod_sum piece = rewriter_sum(w, &d->arguments[own->piece]);
    terms_add_polynomial(&w->terms, &piece, ball_exact(own->sign));
    terms_add(&w->terms, NO_VARIABLE, own->variable, ball_exact(own->weight));
    rewriter_map_to_terms(w, own->coordinate);
}

/* Of the piece between two kinks, either of which is null at an end. The binary is NO_VARIABLE for
 * 1, and 0 for 0. */
static void constrain_piece(rewriter *w, const piecewise *f, const kink *left, const kink *right,
                            int binary, bool is_upper) {
    ball start = left ? left->place : f->range.lower;
    if (left) {
        terms_add(&w->terms, NO_VARIABLE, left->variable, ball_exact(1));
    } else {
        for (const monomial *t = f->first->u; t < f->first->u + f->first->count; t++)
            rewriter_add_image(w, t->second, t->value);
        terms_add(&w->terms, NO_VARIABLE, NO_VARIABLE, ball_negate(start));
    }
    if (right)
        terms_add(&w->terms, NO_VARIABLE, right->variable, ball_exact(-1));
    if (binary != 0)
        terms_add(&w->terms, NO_VARIABLE, binary,
                  ball_subtract(start, right ? right->place : f->range.upper));
    rewriter_restate_with_terms(w, recast_from(NO_CONSTRAINT), (ratiod_sum){0},
                                is_upper ? -HUGE_VAL : 0, is_upper ? 0 : HUGE_VAL);
}

static void add_rows(rewriter *w, const piecewise *f) {
    int behind = NO_VARIABLE;
    kink *left = NULL, *ahead = f->first;
    for (kink *right = f->first; right < f->end; left = right, right = next_place(f, right)) {
        while (ahead < f->end && (ahead < right || ahead->binary == 0))
            ahead++;
        constrain_piece(w, f, left, right, behind, true);
        constrain_piece(w, f, left, right, ahead < f->end ? ahead->binary : 0, false);
        behind = right->binary != 0 ? right->binary : behind;
    }
    constrain_piece(w, f, left, NULL, behind, true);
}

/* ---- Points ---- */

typedef struct {
    int count;
    kink *kinks;
} kink_list;

static bool carry(const ratiod_problem *self, const double *before, double *x) {
    const kink_list *list = self->edit.context;
    double *extended = edit_carry_variables(self, before, x);
    if (!extended)
        return false;
    for (const kink *own = list->kinks; own < list->kinks + list->count; own++) {
        double past = -own->place.high;
        for (const monomial *t = own->u; t < own->u + own->count; t++)
            past += t->value.high * extended[t->second];
        if (own->variable > 0)
            x[own->variable] = past < 0 ? 0 : past;
        if (own->binary > 0)
            x[own->binary] = isnan(past) ? past : past > 0;
    }
    free(extended);
    return true;
}

static ratiod_problem *rewrite(survey *s) {
    const ratiod_problem *problem = s->problem;
    rewriter w;
    if (!rewriter_start(&w, problem, s->pace.stop))
        return NULL;
    rewriter_keep_variables(&w);
    for (const piecewise *f = s->functions; f < s->functions + s->function_count; f++)
        if (f->is_mixed)
            add_variables(&w, f);
    for (int k = 0, n = problem->variable_count; k < problem->definition_count && !w.failed; k++)
        if (s->at[n + k])
            map_kink(&w, s->at[n + k]);
        else
            rewriter_keep_definition(&w, k);
    for (const piecewise *f = s->functions; f < s->functions + s->function_count; f++)
        if (f->is_mixed && !w.failed)
            add_rows(&w, f);
    kink_list own = {s->count, ARENA_COPY(w.memory, kink, s->kinks, s->count)};
    for (kink *k = own.kinks; k && k < own.kinks + own.count; k++)
        k->u = ARENA_COPY(w.memory, monomial, k->u, k->count);
    const kink_list *list = ARENA_COPY(w.memory, kink_list, &own, 1);
    ratiod_problem *made = rewriter_keep_rest(&w, NULL);
    if (made)
        made->edit =
            (problem_edit){problem, edit_restore_variables, carry, list, made->edit.sources};
    return made;
}

static bool bends_both_ways(const ratiod_problem *problem, const ratiod_affine *f) {
    bool bends[2] = {false, false};
    for (int k = 0; k < f->count; k++) {
        int own = f->index[k] - problem->variable_count;
        ratiod_function kind = own < 0 ? RATIOD_IDENTITY : problem->definitions[own].function;
        if (kind == RATIOD_ABS || !function_is_unary(kind))
            bends[(f->value[k] > 0) == (kind == RATIOD_MIN)] = true;
    }
    return bends[0] && bends[1];
}

/* Spares copying the arguments of thousands of kinks, as in a downside risk. */
static bool may_be_mixed(const ratiod_problem *problem) {
    problem_cursor cursor = {0};
    bool mixed = false;
    for (ratiod_sum sum; !mixed && problem_next_sum(problem, &cursor, &sum);) {
        mixed = bends_both_ways(problem, &sum.linear);
        for (int i = 0; i < sum.ratio_count; i++)
            mixed = mixed || bends_both_ways(problem, &sum.ratios[i].numerator.linear) ||
                    bends_both_ways(problem, &sum.ratios[i].denominator.linear);
    }
    return mixed;
}

ratiod_problem *rewrite_pieces(const ratiod_problem *problem, interrupt stop) {
    int count = problem->definition_count;
    if (count < 2 * FEWEST_FUNCTIONS || !may_be_mixed(problem))
        return NULL;
    arena memory = {0};
    survey s = {problem,
                &memory,
                {.stop = stop},
                .kinks = ARENA_NEW(&memory, kink, count),
                .at = ARENA_NEW(&memory, kink *, problem_width(problem)),
                .functions = ARENA_NEW(&memory, piecewise, count / 2)};
    bool *curved = ARENA_NEW(&memory, bool, problem_width(problem));
    int chosen = 0;
    if (!memory.failed)
        find_functions(&s);
    if (s.function_count >= FEWEST_FUNCTIONS) {
        find_gains(&s, curved);
        chosen = choose_functions(&s);
    }
    bool pays = chosen >= FEWEST_FUNCTIONS && 2 * problem->variable_count >= chosen;
    ratiod_problem *made = pays && !memory.failed && !s.pace.stopped ? rewrite(&s) : NULL;
    arena_free(&memory);
    return made;
}
