/* Kinks of affine arguments that need no definition. An abs, or a min or max of two, whose kink the
 * variables' bounds never reach is one of its pieces.
 *
 * For affine a and b, min(a, b) = -max(-a, -b) and max(a, b) = a + b + max(-a, -b). So where a
 * problem has two such kinks in one place, one is written through the other. The one in a
 * denominator stays: the Omega ratio's gains are then its losses plus a linear part. */
#include "hash_index.h"
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"
#include "presolve/rewrite/sign.h"
#include "support/checks.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

/* ---- Out of reach ---- */

enum { MOST_TERMS = 32 };

static bool is_small_affine(const ratiod_sum *sum) {
    int size = sum->linear.count;
    for (int i = 0; i < sum->ratio_count; i++)
        size += sum->ratios[i].numerator.linear.count;
    return size <= MOST_TERMS && sum_is_affine(sum);
}

/* The sign by which the definition is its argument numbered `piece`, or 0. */
static int settled_piece(term_sum *terms, const ratiod_definition *d, int *piece) {
    bool is_abs = d->function == RATIOD_ABS;
    if (!(is_abs || (!function_is_unary(d->function) && d->argument_count == 2)) ||
        !is_small_affine(d->arguments) || !is_small_affine(&d->arguments[!is_abs]))
        return 0;
    terms->spoilt = false;
    terms_add_polynomial(terms, d->arguments, ball_exact(1));
    if (!is_abs)
        terms_add_polynomial(terms, &d->arguments[1], ball_exact(-1));
    ratiod_quadratic lead = terms_take(terms);
    int sign = terms->spoilt ? 0 : bounds_sign(terms->problem, &lead);
    *piece = !is_abs && (sign > 0) != (d->function == RATIOD_MAX);
    return is_abs ? sign : sign != 0;
}

ratiod_problem *rewrite_settled_kinks(const ratiod_problem *problem, interrupt stop) {
    paced_interrupt pace = {.stop = stop};
    arena memory = {0};
    term_sum terms = {.memory = &memory, .problem = problem};
    int *signs = ARENA_NEW(&memory, int, problem->definition_count);
    int *pieces = ARENA_NEW(&memory, int, problem->definition_count);
    bool any = false;
    for (int k = 0; signs && pieces && k < problem->definition_count &&
                    !interrupted_after_terms(&pace, MOST_TERMS);
         k++)
        any |= (signs[k] = settled_piece(&terms, &problem->definitions[k], &pieces[k])) != 0;
    rewriter w;
    ratiod_problem *made = NULL;
    if (any && !memory.failed && !pace.stopped && rewriter_start(&w, problem, stop)) {
        rewriter_keep_variables(&w);
        for (int k = 0; k < problem->definition_count && !w.failed; k++) {
            if (signs[k] == 0) {
                rewriter_keep_definition(&w, k);
                continue;
            }
            ratiod_sum piece = rewriter_sum(&w, &problem->definitions[k].arguments[pieces[k]]);
            terms_add_polynomial(&w.terms, &piece, ball_exact(signs[k]));
            rewriter_map_to_terms(&w, problem->variable_count + k);
        }
        made = rewriter_keep_rest(&w, NULL);
    }
    terms_free(&terms);
    arena_free(&memory);
    return made;
}

/* ---- Mirror images ---- */

/* sign * f, for a collected f. Its hash is negated with it. */
typedef struct {
    ratiod_affine f;
    double sign;
    uint64_t hash;
} signed_affine;

/* sign * max(a, b), with the arguments in a fixed order, and negated if `mirrored`. */
typedef struct {
    int coordinate;
    double sign;
    bool mirrored;
    int keep; /* 2 if a definition uses it, 1 if a denominator does */
    signed_affine a, b;
    uint64_t hash;
} kink;

static signed_affine times_sign(signed_affine u, double sign) {
    return (signed_affine){u.f, sign * u.sign, sign < 0 ? -u.hash : u.hash};
}

static uint64_t odd_hash(int index, double value) {
    return (uint64_t)((value > 0) - (value < 0)) * hash_number((uint64_t)index, fabs(value));
}

static bool is_collected(const ratiod_affine *f) {
    for (int k = 0; k < f->count; k++)
        if (f->value[k] == 0)
            return false;
    return affine_is_sorted(f, INT_MAX);
}

/* As readers give it, an argument is collected already, and needs no arithmetic. */
static signed_affine flattened(term_sum *terms, const ratiod_sum *sum) {
    const ratiod_ratio *only = sum->ratios;
    signed_affine u = {.sign = 1};
    if (sum->ratio_count == 1 && sum->linear.count == 0 && sum->linear.constant == 0 &&
        only->weight == 1 && only->denominator.linear.constant == 1 &&
        is_collected(&only->numerator.linear)) {
        u.f = only->numerator.linear;
    } else {
        terms_add_polynomial(terms, sum, ball_exact(1));
        u.f = terms_take(terms).linear;
    }
    u.hash = odd_hash(NO_VARIABLE, u.f.constant);
    for (int k = 0; k < u.f.count; k++)
        u.hash += odd_hash(u.f.index[k], u.f.value[k]);
    return u;
}

static bool are_equal(const signed_affine *u, const signed_affine *v) {
    double sign = u->sign * v->sign;
    if (u->hash != v->hash || u->f.count != v->f.count || u->f.constant != sign * v->f.constant)
        return false;
    for (int k = 0; k < u->f.count; k++)
        if (u->f.index[k] != v->f.index[k] || u->f.value[k] != sign * v->f.value[k])
            return false;
    return true;
}

static bool uses_only_variables(const ratiod_problem *problem, const ratiod_affine *f) {
    return f->count == 0 || f->index[f->count - 1] < problem->variable_count;
}

/* Of the two mirror images, the one with the smaller hash is kept. */
static bool read_kink(const ratiod_problem *problem, int k, term_sum *terms, kink *found) {
    const ratiod_definition *d = &problem->definitions[k];
    if ((d->function != RATIOD_MIN && d->function != RATIOD_MAX) || d->argument_count != 2 ||
        !sum_is_affine(&d->arguments[0]) || !sum_is_affine(&d->arguments[1]))
        return false;
    double sign = d->function == RATIOD_MAX ? 1 : -1;
    signed_affine u = flattened(terms, &d->arguments[0]), v = flattened(terms, &d->arguments[1]);
    for (int mirrored = 0; mirrored < 2; mirrored++) {
        signed_affine a = times_sign(u, mirrored ? -sign : sign);
        signed_affine b = times_sign(v, mirrored ? -sign : sign);
        uint64_t hash = hash_mix(a.hash) + hash_mix(b.hash);
        bool in_order = a.hash < b.hash;
        if (!mirrored || hash < found->hash)
            *found = (kink){problem->variable_count + k,
                            sign,
                            mirrored,
                            0,
                            in_order ? a : b,
                            in_order ? b : a,
                            hash};
    }
    return uses_only_variables(problem, &u.f) && uses_only_variables(problem, &v.f);
}

static int by_place(const void *left, const void *right) {
    const kink *a = left, *b = right;
    if (a->hash != b->hash)
        return a->hash < b->hash ? -1 : 1;
    return a->keep != b->keep ? b->keep - a->keep : a->coordinate - b->coordinate;
}

static int find_kinks(const ratiod_problem *problem, term_sum *terms, kink *kinks) {
    bool *defines = ARENA_NEW(terms->memory, bool, problem_width(problem));
    bool *divides = ARENA_NEW(terms->memory, bool, problem_width(problem));
    if (!defines || !divides)
        return 0;
    for (const ratiod_definition *d = problem->definitions;
         d < problem->definitions + problem->definition_count; d++)
        for (int a = 0; a < d->argument_count; a++)
            sum_mark_used(&d->arguments[a], defines);
    problem_cursor cursor = {0};
    for (ratiod_sum sum; problem_next_sum(problem, &cursor, &sum);)
        for (int i = 0; i < sum.ratio_count; i++)
            quadratic_mark_used(&sum.ratios[i].denominator, divides);
    int count = 0;
    for (int k = 0; k < problem->definition_count; k++)
        if (read_kink(problem, k, terms, &kinks[count])) {
            int j = kinks[count].coordinate;
            kinks[count++].keep = defines[j] ? 2 : divides[j];
        }
    qsort(kinks, (size_t)count, sizeof *kinks, by_place);
    return count;
}

/* Sets each replaced definition's model, and returns how many there are. */
static int pair_kinks(const kink *kinks, int count, const kink **models, int first_definition) {
    int paired = 0;
    for (const kink *own = kinks + 1, *model = kinks; own < kinks + count; own++) {
        if (!are_equal(&own->a, &model->a) || !are_equal(&own->b, &model->b)) {
            model = own;
        } else if (own->keep < 2) {
            models[own->coordinate - first_definition] = model;
            paired++;
        }
    }
    return paired;
}

static void map_through(rewriter *w, const kink *own, const kink *model) {
    double linear = own->sign * (model->mirrored - own->mirrored);
    terms_add_affine(&w->terms, &own->a.f, ball_exact(linear * own->a.sign));
    terms_add_affine(&w->terms, &own->b.f, ball_exact(linear * own->b.sign));
    terms_add(&w->terms, NO_VARIABLE, w->images[model->coordinate].terms->second,
              ball_exact(own->sign * model->sign));
    rewriter_map_to_terms(w, own->coordinate);
}

static ratiod_problem *mirror(const ratiod_problem *problem, const kink *kinks, int count,
                              const kink **models, interrupt stop) {
    rewriter w;
    if (!rewriter_start(&w, problem, stop))
        return NULL;
    rewriter_keep_variables(&w);
    for (int k = 0; k < problem->definition_count; k++)
        if (!models[k])
            rewriter_keep_definition(&w, k);
    for (const kink *own = kinks; own < kinks + count && !w.failed; own++)
        if (models[own->coordinate - problem->variable_count])
            map_through(&w, own, models[own->coordinate - problem->variable_count]);
    return rewriter_keep_rest(&w, NULL);
}

ratiod_problem *rewrite_kinks(const ratiod_problem *problem, interrupt stop) {
    if (problem->definition_count < 2)
        return NULL;
    arena memory = {0};
    term_sum terms = {.memory = &memory, .problem = problem};
    kink *kinks = ARENA_NEW(&memory, kink, problem->definition_count);
    const kink **models = ARENA_NEW(&memory, const kink *, problem->definition_count);
    int count = kinks && models ? find_kinks(problem, &terms, kinks) : 0;
    ratiod_problem *made = NULL;
    if (count > 1 && !memory.failed && !terms.spoilt &&
        pair_kinks(kinks, count, models, problem->variable_count) > 0)
        made = mirror(problem, kinks, count, models, stop);
    terms_free(&terms);
    arena_free(&memory);
    return made;
}
