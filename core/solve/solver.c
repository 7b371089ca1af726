#include "solve/solver.h"

#include "model/sizes.h"
#include "presolve/floors.h"
#include "search/judge.h"

/* An objective that improves by this many times its own size is taken to have no limit. */
static const double limitless_factor = 1e7;
/* So is one whose first point has already fallen this far below the size of its terms. */
static const double fallen_factor = 1e11;

void solver_finish(solver *s, ratiod_status status) {
    s->end.status = status;
    s->ended = true;
}

bool solver_has_ended(solver *s, bool enough_memory) {
    if (!enough_memory)
        monitor_stop(&s->watch, RATIOD_MEMORY_LIMIT);
    if (!s->ended && monitor_poll(&s->watch))
        solver_finish(s, s->watch.stop_reason);
    return s->ended;
}

bool solver_is_closed_by(const solver *s, double bound) {
    return bound == HUGE_VAL || monitor_gap_is_closed(&s->watch, s->best.value, bound);
}

bool solver_has_closed(const solver *s) {
    return monitor_gap_is_closed(&s->watch, s->watch.best.value, s->watch.bound);
}

bool solver_carry_debug(const solver *s, const ratiod_problem *problem, double *x) {
    const double *debug = s->watch.options->debug_solution;
    double sign = s->watch.problem->sense == RATIOD_MAXIMIZE ? -1 : 1;
    return debug && !(sign * ratiod_objective_value(s->watch.problem, debug) > s->watch.ceiling) &&
           problem_carry_point(problem, debug, x);
}

bool subproblem_open(solver *s, subproblem *p, const ratiod_problem *problem) {
    *p = (subproblem){0};
    if (solver_has_ended(s, problem && model_build(&p->stated, problem, NULL, NULL,
                                                   monitor_interrupt(&s->watch))))
        return false;
    p->region = box_of_model(&p->stated, &p->memory);
    p->trial = box_of_model(&p->stated, &p->memory);
    double **vectors[] = {&p->point, &p->start, &p->debug, &p->debug_stated};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(&p->memory, double, p->stated.width + 1);
    if (solver_has_ended(s, !p->memory.failed))
        return false;
    for (int j = 0; j < p->stated.n; j++)
        p->region.empty |= p->region.lower[j] > p->region.upper[j];
    p->has_debug = solver_carry_debug(s, problem, p->debug_stated);
    return true;
}

void subproblem_free(subproblem *p) {
    model_free(&p->stated);
    arena_free(&p->memory);
}

bool subproblem_build(solver *s, const subproblem *p, const box *b, model *m) {
    interrupt stop = monitor_interrupt(&s->watch);
    return !solver_has_ended(s, model_build(m, p->stated.problem, b->lower, b->upper, stop) &&
                                    floors_find(m, b, stop));
}

search_goal solver_goal(solver *s, subproblem *p, const model *m) {
    search_goal goal = search_goal_for(m, &s->watch);
    goal.ceiling = s->best.value;
    const double *start = archive_start(s->checkpoints);
    if (s->best.has_point)
        start = s->best.point;
    if (start && problem_carry_point(m->problem, start, p->start)) {
        point_to_model(m, p->start, p->start);
        goal.start = p->start;
    }
    return goal;
}

search_goal solver_proving_goal(solver *s, subproblem *p, const model *m, bool is_main) {
    search_goal goal = solver_goal(s, p, m);
    goal.is_main = is_main;
    goal.archive = is_main ? s->checkpoints : NULL;
    if (p->has_debug) {
        point_to_model(m, p->debug_stated, p->debug);
        goal.debug = p->debug;
    }
    return goal;
}

static void keep_best(solver *s, subproblem *p, const model *m, const double *x, double value) {
    if (!(value < s->best.value))
        return;
    point_to_stated(m, x, p->point);
    if (problem_restore_point(m->problem, p->point, s->stated))
        incumbent_improve(&s->best, s->stated, value);
    else
        monitor_stop(&s->watch, RATIOD_MEMORY_LIMIT);
}

search_outcome solver_search(solver *s, subproblem *p, const search_goal *goal) {
    search_outcome outcome = search_run(goal, p->point);
    s->lost_debug_point |= outcome.end == SEARCH_LOST_DEBUG_POINT;
    keep_best(s, p, goal->m, p->point, outcome.value);
    return outcome;
}

void solver_try(solver *s, subproblem *p, const model *m, const double *x) {
    keep_best(s, p, m, x, judge_point(m, &s->watch, x).value);
}

judgement solver_try_stated(solver *s, const double *stated) {
    judgement found = judge_stated_point(&s->watch, stated);
    incumbent_improve(&s->best, stated, found.value);
    return found;
}

bool solver_copy_solution(solver *s, incumbent *copy) {
    const incumbent *own = &s->watch.best;
    return incumbent_start(copy, own->n, &s->memory) &&
           incumbent_improve(copy, own->point, own->value);
}

void solver_replace_solution(solver *s, const incumbent *by) {
    incumbent_forget(&s->watch.best);
    judge_stated_point(&s->watch, by->point);
}

void solver_note_ordinary(solver *s) {
    if (!s->ordinary.has_point)
        incumbent_improve(&s->ordinary, s->best.point, s->best.value);
}

void solver_expect_limit(solver *s) {
    if (isfinite(s->enough) || !s->best.has_point)
        return;
    double value = s->best.value, size = objective_size(s->watch.problem, s->best.point);
    if (value < -fallen_factor * size)
        s->enough = value;
    else
        s->enough = greater(value - limitless_factor * (fabs(value) + size), -HUGE_VAL);
}
