/* A deletion filter. The members are the constraints and the finite bounds. Runs of them are left
 * out, of halving length, and stay out if a short solve proves the rest infeasible. What remains is
 * proven infeasible whenever the effort runs out. */
#include "solve/explain.h"

#include "model/run.h"
#include "model/tolerances.h"
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"
#include "presolve/rewrite/sign.h"
#include "solve/course.h"
#include "solve/report.h"
#include "support/numeric.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_SOLVES = 600, FEWEST_NODES = 200, MOST_REPORTED = 200 };

static const double least_seconds = 2;

/* Constraint i is member i. Then come each variable's lower and upper bounds, and then the domains
 * of the definitions and of the objective's ratios. */
typedef struct {
    const ratiod_problem *problem;
    const ratiod_options *options;
    ratiod_progress shown; /* to the caller's callback, which may cancel */
    int64_t nodes;
    double seconds_left;
    int solves_left, count, *members;
    bool *kept; /* by member */
} filter;

static bool relay_progress(const ratiod_progress *progress, void *context) {
    filter *f = context;
    ratiod_progress shown = f->shown;
    shown.seconds += progress->seconds;
    if (!f->options->callback(&shown, f->options->context))
        f->solves_left = 0;
    return f->solves_left > 0;
}

static bool has_effort(const filter *f) {
    return f->solves_left > 0 && f->seconds_left > 0;
}

static int first_domain(const ratiod_problem *problem) {
    return problem->constraint_count + 2 * problem->variable_count;
}

static int domain_count(const ratiod_problem *problem) {
    return problem->definition_count + problem->ratio_count;
}

/* Uses the expression, to no other effect. */
static void keep_domain(rewriter *w, int k) {
    const ratiod_problem *problem = w->from;
    int coordinate = problem->variable_count + k;
    if (k < problem->definition_count) {
        rewriter_constrain(w, (ratiod_sum){.linear = rewriter_coordinate(w, coordinate)}, -HUGE_VAL,
                           HUGE_VAL);
        return;
    }
    ratiod_ratio pole = {.weight = 1,
                         .denominator = problem->ratios[k - problem->definition_count].denominator};
    rewriter_set_objective(w, (ratiod_sum){.ratio_count = 1, .ratios = &pole});
}

/* The kept members, each loosened by `slack`, with no objective. */
static ratiod_problem *kept_part(const filter *f, double slack) {
    const ratiod_problem *problem = f->problem;
    rewriter w;
    if (!rewriter_start(&w, problem, (interrupt){0}))
        return NULL;
    const bool *bounds = f->kept + problem->constraint_count;
    for (int j = 0; j < problem->variable_count; j++) {
        ratiod_variable v = problem->variables[j];
        v.lower = bounds[2 * j] ? v.lower - slack : -HUGE_VAL;
        v.upper = bounds[2 * j + 1] ? v.upper + slack : HUGE_VAL;
        rewriter_keep_variable(&w, j, v);
    }
    rewriter_keep_definitions(&w);
    for (int i = 0; i < problem->constraint_count; i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        if (f->kept[i])
            rewriter_restate(&w, same_as(i), constraint_sum(c), c->lower - slack, c->upper + slack);
    }
    for (int k = 0; k < domain_count(problem); k++)
        if (f->kept[first_domain(problem) + k])
            keep_domain(&w, k);
    return rewriter_finish(&w);
}

static ratiod_status solve_kept(filter *f, double slack) {
    ratiod_problem *kept = has_effort(f) ? kept_part(f, slack) : NULL;
    ratiod_problem *lean = kept && slack == 0 ? rewrite_unused(kept, true, (interrupt){0}) : NULL;
    ratiod_problem *part = lean ? lean : kept;
    if (part)
        part->edit = (problem_edit){0}; /* it is judged by itself */
    ratiod_options options = ratiod_default_options();
    options.time_limit = f->seconds_left / 2;
    options.node_limit = f->nodes;
    options.callback = f->options->callback ? relay_progress : NULL;
    options.context = f;
    ratiod_result result = {.status = RATIOD_STALLED};
    if (part && solve_course(part, &options, true, NULL, &result) != RATIOD_OK)
        result.status = RATIOD_STALLED;
    f->solves_left--;
    f->seconds_left -= result.seconds;
    f->shown.seconds += result.seconds;
    ratiod_result_free(&result);
    ratiod_problem_free(lean);
    ratiod_problem_free(kept);
    return result.status;
}

/* A binary's own bounds go without saying. */
static bool is_member(const ratiod_problem *problem, int member) {
    int end = member - problem->constraint_count;
    if (end < 0)
        return true;
    const ratiod_variable *v = &problem->variables[end / 2];
    double bound = end % 2 ? v->upper : v->lower;
    return isfinite(bound) && !(v->type == RATIOD_BINARY && bound == end % 2);
}

static bool has_domain(const ratiod_problem *problem, int k) {
    return k < problem->definition_count
               ? definition_may_be_undefined(problem, &problem->definitions[k])
               : !ratio_is_polynomial(&problem->ratios[k - problem->definition_count]);
}

static void set_kept(filter *f, int first, int end, bool kept) {
    for (int k = first; k < end; k++)
        f->kept[f->members[k]] = kept;
}

static void drop_runs(filter *f, int length) {
    int left = 0;
    for (int first = 0; first < f->count; first += length) {
        int end = first + length < f->count ? first + length : f->count;
        set_kept(f, first, end, false);
        if (solve_kept(f, 0) == RATIOD_INFEASIBLE)
            continue;
        set_kept(f, first, end, true);
        for (int k = first; k < end; k++)
            f->members[left++] = f->members[k];
    }
    f->count = left;
}

static ratiod_conflict_member describe_domain(const ratiod_problem *problem, int k, arena *memory) {
    const char *own = k < problem->definition_count
                          ? problem->definitions[k].label
                          : problem->ratios[k - problem->definition_count].label;
    char name[NAME_SIZE], *label = ARENA_NEW(memory, char, PLACE_SIZE);
    name_text(own ? own : "the objective", name, sizeof name);
    if (label)
        snprintf(label, PLACE_SIZE, "%s must be defined", name);
    return (ratiod_conflict_member){-1, -1, label};
}

static ratiod_conflict_member describe_member(const ratiod_problem *problem, int member,
                                              arena *memory) {
    if (member >= first_domain(problem))
        return describe_domain(problem, member - first_domain(problem), memory);
    int end = member - problem->constraint_count;
    char name[NAME_SIZE], *label = ARENA_NEW(memory, char, PLACE_SIZE);
    if (label && end >= 0) {
        const ratiod_variable *v = &problem->variables[end / 2];
        name_text(v->name, name, sizeof name);
        snprintf(label, PLACE_SIZE, "%s %s %.15g", name,
                 end % 2 ? "<=" : ">=", end % 2 ? v->upper : v->lower);
    } else if (label && problem->constraints[member].label) {
        name_text(problem->constraints[member].label, label, PLACE_SIZE);
    } else if (label) {
        snprintf(label, PLACE_SIZE, "constraint %d", member + 1);
    }
    return (ratiod_conflict_member){end < 0 ? member : -1, end < 0 ? -1 : end / 2, label};
}

static void find_conflict(filter *f, ratiod_run *run) {
    /* The domains join only if the constraints and bounds alone are not shown to leave no point. */
    int plain = f->count;
    for (int k = 0; k < domain_count(f->problem); k++)
        if (has_domain(f->problem, k))
            f->members[f->count++] = first_domain(f->problem) + k;
    if (f->count > plain && solve_kept(f, 0) == RATIOD_INFEASIBLE)
        f->count = plain;
    set_kept(f, plain, f->count, true);
    for (int length = f->count; length > 1 && has_effort(f);) {
        length = ((length < f->count ? length : f->count) + 1) / 2;
        drop_runs(f, length);
    }
    run->conflict = ARENA_NEW(&run->memory, ratiod_conflict_member, f->count);
    for (int k = 0; run->conflict && k < f->count && f->count <= MOST_REPORTED; k++)
        run->conflict[run->conflict_count++] =
            describe_member(f->problem, f->members[k], &run->memory);
    run->conflict_count = run->memory.failed ? 0 : run->conflict_count;
}

void explain_infeasibility(const ratiod_problem *problem, const ratiod_options *options,
                           const ratiod_result *result, ratiod_run *run) {
    int all = first_domain(problem) + domain_count(problem);
    double spent = result->seconds - (run->continues ? run->earlier.seconds : 0);
    filter f = {.problem = problem,
                .options = options,
                .shown = {result->seconds, result->nodes, NAN, NAN, NAN, NULL, false},
                .nodes = 2 * result->nodes + FEWEST_NODES,
                .seconds_left = lesser(least_seconds + 2 * spent, options->time_limit - spent),
                .solves_left = MOST_SOLVES,
                .members = calloc((size_t)all + 1, sizeof(int)),
                .kept = calloc((size_t)all + 1, sizeof(bool))};
    for (int member = 0; f.members && f.kept && member < first_domain(problem); member++)
        if ((f.kept[member] = is_member(problem, member)))
            f.members[f.count++] = member;
    if (f.members && f.kept) {
        ratiod_status loosened = solve_kept(&f, USUAL_SOLVER_TOLERANCE);
        find_conflict(&f, run);
        if (loosened == RATIOD_OPTIMAL && f.count > 0 &&
            f.members[f.count - 1] < first_domain(problem))
            run_warn(run, "nearly_feasible",
                     "The model is infeasible by less than 1e-6, so solvers with that tolerance "
                     "would accept it. Check for rounded numbers in the conflict.");
    }
    free(f.members);
    free(f.kept);
}
