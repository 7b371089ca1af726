/* A linear denominator may be zero just at a corner of the bounds, as x + y - 2 is for x, y >= 1.
 * Measuring those variables from that corner puts the pole at zero, where no rounding blurs it. */
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"

#include <math.h>
#include <stdlib.h>

/* The bound at which coefficient k gives the least value. */
static double corner_of(const ratiod_problem *problem, const ratiod_affine *f, int k) {
    const ratiod_variable *v = &problem->variables[f->index[k]];
    return f->value[k] > 0 ? v->lower : v->upper;
}

static bool vanishes_at_corner(const ratiod_problem *problem, const ratiod_affine *f) {
    ball total = problem_number(problem, f->constant);
    for (int k = 0; k < f->count; k++) {
        if (f->index[k] >= problem->variable_count ||
            problem->variables[f->index[k]].type != RATIOD_CONTINUOUS ||
            isinf(corner_of(problem, f, k)))
            return false;
        ball term = ball_multiply(problem_number(problem, f->value[k]),
                                  problem_number(problem, corner_of(problem, f, k)));
        total = ball_add(total, term);
    }
    return f->constant != 0 && ball_is(total, 0);
}

/* By variable: 1 to measure it up from its lower bound, -1 down from its upper, 0 to leave it. */
static bool choose_directions(const ratiod_problem *problem, signed char *directions) {
    bool any = false;
    problem_cursor cursor = {0};
    for (ratiod_sum sum; problem_next_sum(problem, &cursor, &sum);)
        for (const ratiod_ratio *r = sum.ratios; r < sum.ratios + sum.ratio_count; r++) {
            const ratiod_affine *f = &r->denominator.linear;
            if (!quadratic_is_affine(&r->denominator) || f->count < 2 ||
                !vanishes_at_corner(problem, f))
                continue;
            for (int k = 0; k < f->count; k++)
                directions[f->index[k]] = f->value[k] > 0 ? 1 : -1;
            any = true;
        }
    return any;
}

static void measure_from_corner(rewriter *w, int j, int direction) {
    ratiod_variable v = w->from->variables[j];
    ball corner = terms_number(&w->terms, direction > 0 ? v.lower : v.upper);
    ball other = terms_number(&w->terms, direction > 0 ? v.upper : v.lower);
    w->failed |= v.lower > v.upper;
    v.lower = 0;
    v.upper = ball_is_finite(other) ? terms_round(&w->terms, ball_abs(ball_subtract(other, corner)))
                                    : HUGE_VAL;
    terms_add(&w->terms, NO_VARIABLE, rewriter_add_variable(w, v), ball_exact(direction));
    terms_add(&w->terms, NO_VARIABLE, NO_VARIABLE, corner);
    rewriter_map_to_terms(w, j);
}

ratiod_problem *rewrite_corners(const ratiod_problem *problem, interrupt stop) {
    signed char *directions = calloc((size_t)problem->variable_count + 1, sizeof *directions);
    rewriter w;
    ratiod_problem *made = NULL;
    if (directions && choose_directions(problem, directions) && rewriter_start(&w, problem, stop)) {
        for (int j = 0; j < problem->variable_count; j++)
            if (directions[j] != 0)
                measure_from_corner(&w, j, directions[j]);
            else
                rewriter_keep_variable(&w, j, problem->variables[j]);
        rewriter_keep_definitions(&w);
        made = rewriter_keep_rest(&w, NULL);
    }
    free(directions);
    return made;
}
