#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"
#include "presolve/rewrite/sign.h"

#include <stdlib.h>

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
        rewriter_keep_constraints(&w);
        rewriter_keep_objective(&w);
        made = rewriter_finish(&w);
    }
    free(needed);
    return made;
}
