/* Keeping each definition just once, and only if it is needed. A definition rests on earlier ones,
 * so one pass backward finds all that are unused, and one pass forward all that are equal. */
#include "hash_index.h"
#include "model/compare.h"
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"
#include "presolve/rewrite/sign.h"

#include <stdlib.h>

/* ---- Unused definitions ---- */

/* True if some definition is not needed. */
static bool mark_needed(const ratiod_problem *problem, bool all, bool *needed) {
    problem_cursor cursor = {.place = problem->definition_count};
    for (ratiod_sum sum; problem_next_sum(problem, &cursor, &sum);)
        sum_mark_used(&sum, needed);
    bool any_idle = false;
    for (int k = problem->definition_count - 1; k >= 0; k--) {
        const ratiod_definition *d = &problem->definitions[k];
        bool *own = &needed[problem->variable_count + k];
        *own = *own || (!all && definition_may_be_undefined(problem, d));
        for (int a = 0; *own && a < d->argument_count; a++)
            sum_mark_used(&d->arguments[a], needed);
        any_idle |= !*own;
    }
    return any_idle;
}

ratiod_problem *rewrite_unused(const ratiod_problem *problem, bool all, interrupt stop) {
    bool *needed =
        problem->definition_count > 0 ? calloc((size_t)problem_width(problem), sizeof(bool)) : NULL;
    rewriter w;
    ratiod_problem *made = NULL;
    if (needed && mark_needed(problem, all, needed) && rewriter_start(&w, problem, stop)) {
        rewriter_keep_variables(&w);
        for (int k = 0; k < problem->definition_count; k++)
            if (needed[problem->variable_count + k])
                rewriter_keep_definition(&w, k);
        made = rewriter_keep_rest(&w, NULL);
    }
    free(needed);
    return made;
}

/* ---- Equal definitions ---- */

/* The definitions of terms.problem that have been seen so far. */
typedef struct {
    hash_index index;
    term_sum terms;
    paced_interrupt pace;
} catalogue;

/* The other functions' exponents have no meaning. */
static double exponent_of(const ratiod_definition *d) {
    return d->function == RATIOD_POWER || d->function == RATIOD_LOG ? d->exponent + 0.0 : 0;
}

static uint64_t definition_hash(catalogue *seen, const ratiod_definition *d) {
    uint64_t hash = hash_number((uint64_t)d->function, exponent_of(d));
    for (const ratiod_sum *u = d->arguments; u < d->arguments + d->argument_count; u++) {
        hash = hash_mix(hash + affine_hash(&u->linear));
        int64_t terms = u->linear.count;
        for (const ratiod_ratio *r = u->ratios; r < u->ratios + u->ratio_count; r++) {
            hash = hash_number(hash + quadratic_hash(&r->numerator), r->weight + 0.0);
            hash = hash_mix(hash + quadratic_hash(&r->denominator));
            terms += 1 + r->numerator.linear.count + r->numerator.entry_count;
        }
        interrupted_after_terms(&seen->pace, terms);
    }
    return hash;
}

/* As written, but for the order of the linear terms and the entries. */
static bool quadratics_agree(term_sum *terms, ratiod_quadratic a, ratiod_quadratic b) {
    if (quadratics_match(&a, &b))
        return true;
    if (!quadratics_match(
            &(ratiod_quadratic){.product_count = a.product_count, .products = a.products},
            &(ratiod_quadratic){.product_count = b.product_count, .products = b.products}))
        return false;
    a.product_count = b.product_count = 0;
    terms->spoilt = false;
    terms_add_quadratic(terms, &a, ball_exact(1));
    a = terms_take(terms);
    terms_add_quadratic(terms, &b, ball_exact(1));
    b = terms_take(terms);
    return !terms->spoilt && !terms->memory->failed && quadratics_match(&a, &b);
}

static bool sums_agree(term_sum *terms, const ratiod_sum *a, const ratiod_sum *b) {
    bool agree = a->ratio_count == b->ratio_count &&
                 quadratics_agree(terms, (ratiod_quadratic){.linear = a->linear},
                                  (ratiod_quadratic){.linear = b->linear});
    for (int i = 0; i < a->ratio_count && agree; i++)
        agree = a->ratios[i].weight == b->ratios[i].weight &&
                quadratics_agree(terms, a->ratios[i].numerator, b->ratios[i].numerator) &&
                quadratics_agree(terms, a->ratios[i].denominator, b->ratios[i].denominator);
    return agree;
}

/* The number of an equal definition. Or else `number`, under which d is then listed. */
static int first_equal(catalogue *seen, const ratiod_definition *d, int number) {
    uint64_t hash = definition_hash(seen, d);
    for (hash_probe probe = {.hash = hash}; hash_index_next(&seen->index, &probe);) {
        const ratiod_definition *other = &seen->terms.problem->definitions[probe.item];
        bool agree = d->function == other->function && exponent_of(d) == exponent_of(other) &&
                     d->argument_count == other->argument_count;
        for (int a = 0; a < d->argument_count && agree; a++)
            agree = sums_agree(&seen->terms, &d->arguments[a], &other->arguments[a]);
        if (agree)
            return probe.item;
    }
    hash_index_add(&seen->index, hash, number);
    return number;
}

static ratiod_problem *merge_equal(catalogue *seen, const ratiod_problem *problem) {
    rewriter w;
    if (!rewriter_start(&w, problem, seen->pace.stop))
        return NULL;
    hash_index_clear(&seen->index);
    seen->terms.problem = w.to;
    rewriter_keep_variables(&w);
    for (int k = 0, n = problem->variable_count; k < problem->definition_count && !w.failed; k++) {
        ratiod_definition d = rewriter_definition(&w, k);
        int fresh = w.to->definition_count, first = w.failed ? fresh : first_equal(seen, &d, fresh);
        if (first == fresh) {
            rewriter_map(&w, n + k, rewriter_add_definition(&w, d));
        } else {
            terms_add(&w.terms, NO_VARIABLE, n + first, ball_exact(1));
            rewriter_map_to_terms(&w, n + k);
        }
        w.failed |= seen->pace.stopped;
    }
    return rewriter_keep_rest(&w, NULL);
}

ratiod_problem *rewrite_duplicates(const ratiod_problem *problem, interrupt stop) {
    arena memory = {0};
    catalogue seen = {.terms = {.memory = &memory, .problem = problem}, .pace.stop = stop};
    int count = problem->definition_count;
    bool any = false, can_look = count > 1 && hash_index_reserve(&seen.index, count);
    for (int k = 0; can_look && k < count && !any && !seen.pace.stopped; k++)
        any = first_equal(&seen, &problem->definitions[k], k) != k;
    ratiod_problem *made = any ? merge_equal(&seen, problem) : NULL;
    hash_index_free(&seen.index);
    terms_free(&seen.terms);
    arena_free(&memory);
    return made;
}
