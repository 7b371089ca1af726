/* A choice gets binaries if the region gives its sides a modest M. Where it does not, a point's
 * value may: a schedule's length bounds every start in a better one. So short searches in trial
 * boxes look for a point. The choices that are still left are split one by one. */
#include "solve/choices.h"

#include "presolve/domain/propagate.h"
#include "presolve/rewrite/choices.h"
#include "solve/enclose.h"
#include "solve/pass.h"
#include "solve/picks.h"
#include "support/sorted.h"

#include <stdlib.h>

enum { MOST_ROUNDS = 8, TRIAL_NODES = 500, PASSES = 8 };

/* In the problem's unit: an M that is not worth improving, and one that is as bad as none. */
static const double modest = 2e4, vast = 1e7;
static const double trial_radii[] = {1e2, 1e4, 1e6};

/* How large the variables are likely to be: as the rows' median side, or as in the best point. */
static double unit_of(const solver *s, subproblem *p) {
    const model *m = &p->stated;
    double *sides = ARENA_NEW(&p->memory, double, m->row_count + 1), unit = 1;
    int count = 0;
    for (const linear_row *row = m->rows; sides && row < m->rows + m->row_count; row++) {
        double side = lesser(fabs(row->lower), fabs(row->upper));
        if (row->f.count > 1 && side > 0)
            sides[count++] = side;
    }
    if (count > 0) {
        qsort(sides, (size_t)count, sizeof *sides, by_number);
        unit = sides[(count - 1) / 2] < vast ? greater(sides[(count - 1) / 2], 1) : 1;
    }
    for (int j = 0; s->best.has_point && j < s->best.n; j++)
        unit = greater(fabs(s->best.point[j]), unit);
    return unit;
}

static const ratiod_problem *with_binaries(solver *s, subproblem *p, const claim_list *list,
                                           const box *b, double most) {
    return rewrite_choices(list, (choice_scope){b->lower, b->upper, unit_of(s, p), most},
                           monitor_interrupt(&s->watch));
}

/* The problem's other constraints, with no objective. False unless all are rows on variables. */
static bool take_rows(const claim_list *list, arena *memory, ratiod_problem *rows) {
    const ratiod_problem *whole = list->problem;
    *rows = *whole;
    rows->ratio_count = rows->definition_count = rows->constraint_count = 0;
    rows->has_logarithm = false;
    rows->constraints = ARENA_NEW(memory, ratiod_constraint, whole->constraint_count);
    for (int i = 0; rows->constraints && i < whole->constraint_count; i++) {
        const ratiod_constraint *c = &whole->constraints[i];
        if (list->spent[i])
            continue;
        for (int k = 0; k < c->linear.count; k++)
            if (c->linear.index[k] >= whole->variable_count)
                return false;
        if (c->ratio_count > 0)
            return false;
        rows->constraints[rows->constraint_count++] = *c;
    }
    return rows->constraints && !list->sides;
}

/* This spares a large objective from being stated twice. And as no point's value goes into these
 * M, a search that is resumed has the same ones, and can keep its tree. */
static const ratiod_problem *binaries_by_rows(solver *s, const claim_list *list) {
    arena memory = {0};
    ratiod_problem rows;
    subproblem p = {0};
    const ratiod_problem *made = NULL;
    int width = problem_width(list->problem);
    box b = {.lower = ARENA_NEW(&memory, double, width),
             .upper = ARENA_NEW(&memory, double, width)};
    if (b.lower && b.upper && take_rows(list, &memory, &rows) && subproblem_open(s, &p, &rows)) {
        propagate_once(network_of_rows(&p.stated), &p.region, HUGE_VAL, PASSES,
                       monitor_interrupt(&s->watch));
        for (int j = 0; j < width; j++) {
            b.lower[j] = j < p.stated.n ? p.region.lower[j] : -HUGE_VAL;
            b.upper[j] = j < p.stated.n ? p.region.upper[j] : HUGE_VAL;
        }
        made = p.region.empty ? NULL : with_binaries(s, &p, list, &b, modest);
    }
    subproblem_free(&p);
    arena_free(&memory);
    return made;
}

static void search_trial_box(solver *s, subproblem *p, const claim_list *list, double radius) {
    box_copy(&p->trial, &p->region, p->stated.width);
    for (int j = 0; j < p->stated.n; j++) {
        double origin = clamp(0, p->region.lower[j], p->region.upper[j]);
        double reach = ceil(greater(radius, fabs(origin)));
        box_narrow(&p->trial, j, (interval){origin - reach, origin + reach});
    }
    propagate_once(network_of_model(&p->stated), &p->trial, HUGE_VAL, PASSES,
                   monitor_interrupt(&s->watch));
    const ratiod_problem *made =
        p->trial.empty ? NULL : with_binaries(s, p, list, &p->trial, HUGE_VAL);
    subproblem own = {0};
    if (made && subproblem_open(s, &own, made)) {
        for (int j = 0; j < p->stated.n; j++)
            box_narrow(&own.region, j, box_side(&p->trial, j));
        subproblem_seek_point(s, &own, &own.region, TRIAL_NODES);
    }
    subproblem_free(&own);
    edit_log_free(made, list->problem);
}

/* Null if no choice has an M. */
static const ratiod_problem *find_binaries(solver *s, subproblem *p, const claim_list *list) {
    subproblem_narrow(s, p);
    if (p->region.empty || s->ended)
        return NULL;
    const ratiod_problem *made = with_binaries(s, p, list, &p->region, modest);
    if (made)
        return made;
    for (size_t k = 0; k < sizeof trial_radii / sizeof *trial_radii; k++)
        if (s->best.value == HUGE_VAL && !solver_has_ended(s, true))
            search_trial_box(s, p, list, trial_radii[k] * unit_of(s, p));
    solver_note_ordinary(s);
    if (solver_is_closed_by(s, subproblem_bound(p)))
        return NULL;
    subproblem_narrow(s, p);
    return p->region.empty || s->ended ? NULL : with_binaries(s, p, list, &p->region, vast);
}

static bool is_vast(const solver *s, subproblem *p) {
    double most = vast * unit_of(s, p);
    for (int j = 0; j < p->stated.n; j++)
        if (!(p->region.upper[j] - p->region.lower[j] <= most))
            return true;
    return false;
}

/* Binaries for some choices may give an M to others, and so may a first point. In a modest box,
 * the search itself can split what is left, such as an alternative with a pole. */
static double solve_listed(solver *s, const claim_list *list, int round);

static double solve_in_rounds(solver *s, const ratiod_problem *problem, int round) {
    arena memory = {0};
    claim_list list;
    double bound = claims_read(problem, &memory, monitor_interrupt(&s->watch), &list)
                       ? solve_listed(s, &list, round)
                       : solve_simplified(s, problem);
    arena_free(&memory);
    return bound;
}

static double solve_listed(solver *s, const claim_list *list, int round) {
    subproblem p = {0};
    const ratiod_problem *made = round == 0 ? binaries_by_rows(s, list) : NULL;
    double bound = -HUGE_VAL;
    bool needs_picks = false;
    if (!made && subproblem_open(s, &p, list->problem)) {
        made = round < MOST_ROUNDS ? find_binaries(s, &p, list) : NULL;
        bound = subproblem_bound(&p);
        needs_picks = list->choice_count > 0 && is_vast(s, &p);
    }
    subproblem_free(&p);
    monitor_record_bound(&s->watch, bound);
    if (!solver_has_ended(s, true) && !solver_is_closed_by(s, bound))
        bound = greater(made          ? solve_in_rounds(s, made, round + 1)
                        : needs_picks ? solve_by_picks(s, list)
                                      : solve_simplified(s, list->problem),
                        bound);
    edit_log_free(made, list->problem);
    return bound;
}

double solve_with_choices(solver *s, const ratiod_problem *problem) {
    return solve_in_rounds(s, problem, 0);
}
