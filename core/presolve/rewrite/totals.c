/* A variable may only name a total of integers, u = a.x, for the objective to use. Writing the
 * total in its place lets the bounds see a function of the integers themselves. */
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"

#include <math.h>

/* The place in the row of its one continuous variable, or -1 if it is not such an equation. */
static int total_place(const ratiod_problem *problem, const ratiod_constraint *c) {
    int place = -1;
    for (int k = 0; k < c->linear.count && c->lower == c->upper && c->ratio_count == 0; k++) {
        int j = c->linear.index[k];
        if (j < problem->variable_count && problem->variables[j].type != RATIOD_CONTINUOUS)
            continue;
        if (place >= 0 || j >= problem->variable_count || c->linear.value[k] == 0)
            return -1;
        place = k;
    }
    return place;
}

/* Sets, for each such variable that no other constraint uses, its row's number plus one. */
static bool find_totals(const ratiod_problem *problem, int *rows, bool *used) {
    for (int i = 0; i < problem->constraint_count; i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        int place = total_place(problem, c);
        ratiod_sum sum = constraint_sum(c);
        if (place >= 0 && rows[c->linear.index[place]] == 0)
            rows[c->linear.index[place]] = i + 1;
        else
            sum_mark_used(&sum, used);
    }
    bool any = false;
    for (int j = 0; j < problem->variable_count; j++) {
        rows[j] = used[j] ? 0 : rows[j];
        any |= rows[j] > 0;
    }
    return any;
}

/* The total's bounds become a row, unless the integers' own bounds show them. */
static void replace_total(rewriter *w, int j, const ratiod_constraint *c) {
    const ratiod_affine *f = &c->linear;
    ball slope = terms_number(&w->terms, -f->value[total_place(w->from, c)]);
    terms_add(&w->terms, NO_VARIABLE, NO_VARIABLE,
              ball_divide(terms_number(&w->terms, -c->lower), slope));
    terms_add(&w->terms, NO_VARIABLE, NO_VARIABLE,
              ball_divide(terms_number(&w->terms, f->constant), slope));
    for (int k = 0; k < f->count && !w->failed; k++)
        if (f->index[k] != j)
            terms_add(&w->terms, NO_VARIABLE, w->images[f->index[k]].terms->second,
                      ball_divide(terms_number(&w->terms, f->value[k]), slope));
    rewriter_map_to_terms(w, j);
    const ratiod_variable *v = &w->from->variables[j];
    ratiod_affine total = rewriter_image(w, j);
    bool implied = isinf(v->upper) && total.constant >= v->lower;
    for (int k = 0; k < total.count && !w->failed; k++)
        implied &=
            isinf(v->lower) || (total.value[k] >= 0 && w->to->variables[total.index[k]].lower >= 0);
    if (!implied)
        rewriter_constrain(w, (ratiod_sum){.linear = total}, v->lower, v->upper);
}

static ratiod_problem *replace_totals(const ratiod_problem *problem, const int *rows, bool *spent,
                                      interrupt stop) {
    rewriter w;
    if (!rewriter_start(&w, problem, stop))
        return NULL;
    for (int j = 0; j < problem->variable_count; j++)
        if (rows[j] == 0)
            rewriter_keep_variable(&w, j, problem->variables[j]);
    for (int j = 0; j < problem->variable_count; j++)
        if (rows[j] > 0) {
            replace_total(&w, j, &problem->constraints[rows[j] - 1]);
            spent[rows[j] - 1] = true;
        }
    rewriter_keep_definitions(&w);
    return rewriter_keep_rest(&w, spent);
}

ratiod_problem *rewrite_totals(const ratiod_problem *problem, interrupt stop) {
    bool any_row = false;
    for (int i = 0; i < problem->constraint_count && !any_row; i++)
        any_row = total_place(problem, &problem->constraints[i]) >= 0;
    if (!any_row)
        return NULL;
    arena memory = {0};
    int *rows = ARENA_NEW(&memory, int, problem->variable_count);
    bool *used = ARENA_NEW(&memory, bool, problem_width(problem));
    bool *spent = ARENA_NEW(&memory, bool, problem->constraint_count);
    ratiod_problem *made = rows && used && spent && find_totals(problem, rows, used)
                               ? replace_totals(problem, rows, spent, stop)
                               : NULL;
    arena_free(&memory);
    return made;
}
