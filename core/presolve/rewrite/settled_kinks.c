/* An abs, or a min or max of two, whose kink the variables' bounds never reach is one of its
 * pieces. */
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"
#include "presolve/rewrite/sign.h"

enum { MOST_TERMS = 32 };

static bool is_small_affine(const ratiod_sum *sum) {
    int size = sum->linear.count;
    for (int i = 0; i < sum->ratio_count; i++) {
        if (!ratio_is_polynomial(&sum->ratios[i]) ||
            !quadratic_is_affine(&sum->ratios[i].numerator))
            return false;
        size += sum->ratios[i].numerator.linear.count;
    }
    return size <= MOST_TERMS;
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
        w.merges = true;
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
        rewriter_keep_constraints(&w);
        rewriter_keep_objective(&w);
        made = rewriter_finish(&w);
    }
    terms_free(&terms);
    arena_free(&memory);
    return made;
}
