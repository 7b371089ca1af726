/* A depth-first branch and bound over the choices themselves, which needs no box. A node imposes
 * the alternatives picked so far and leaves out the other choices. That relaxation is solved as a
 * problem of its own, and the choice that its point breaks most is split. With every choice picked,
 * the node is a part of the user's problem, and is solved as that. */
#include "solve/picks.h"

#include "presolve/rewrite/choices.h"
#include "solve/choices.h"
#include "solve/course.h"

/* A relaxation that takes longer gives the bound that it has. */
enum { RELAXATION_NODES = 2000 };

/* Its alternatives are taken in a circle, from the one nearest to holding. */
typedef struct {
    int choice, left;
    double bound;
    double pending; /* the least bound of the alternatives still to come, here and above */
} split;

typedef struct {
    solver *s;
    const claim_list *list;
    const claim **picks;
    split *path;
    int depth;
    double *point, *debug;
    bool has_point;
    double finished; /* the least bound of the nodes that are done */
    ending blame;    /* as that node left it */
} pick_tree;

static bool keeps_going(const ratiod_progress *progress, void *watch) {
    (void)progress;
    return !monitor_poll(watch);
}

static double solve_relaxation(pick_tree *t, const ratiod_problem *relaxed) {
    solver *s = t->s;
    ratiod_problem alone = *relaxed;
    alone.edit = (problem_edit){0}; /* it is judged by itself */
    ratiod_options options = ratiod_default_options();
    options.abs_gap = s->watch.options->abs_gap / 2;
    options.rel_gap = s->watch.options->rel_gap / 2;
    options.time_limit = HUGE_VAL;
    int64_t left = s->watch.options->node_limit - s->watch.nodes;
    options.node_limit = left > 0 && left < RELAXATION_NODES ? left : RELAXATION_NODES;
    options.callback = keeps_going;
    options.context = &s->watch;
    options.debug_solution = solver_carry_debug(s, relaxed, t->debug) ? t->debug : NULL;
    ratiod_result result = {.bound = NAN};
    ratiod_error error = solve_course(&alone, &options, true, NULL, &result);
    s->lost_debug_point |= error == RATIOD_ERROR_DEBUG;
    s->watch.nodes += result.nodes;
    t->has_point = !solver_has_ended(s, error != RATIOD_ERROR_MEMORY) && result.solution;
    if (t->has_point) {
        ratiod_extend_point(t->list->problem, result.solution, t->point);
        /* With no bound, it may be so far out that it would mislead the later searches. */
        if (!isnan(result.bound) && problem_restore_point(relaxed, result.solution, s->stated))
            solver_try_stated(s, s->stated);
    }
    double bound = alone.sense == RATIOD_MAXIMIZE ? -result.bound : result.bound;
    bool is_empty = error == RATIOD_OK && result.status == RATIOD_INFEASIBLE;
    ratiod_result_free(&result);
    return is_empty ? HUGE_VAL : isnan(bound) ? -HUGE_VAL : bound;
}

static double pending_bound(const pick_tree *t) {
    return t->depth > 0 ? t->path[t->depth - 1].pending : HUGE_VAL;
}

static double bound_node(pick_tree *t) {
    solver *s = t->s;
    const ratiod_problem *node = rewrite_picks(t->list, t->picks, monitor_interrupt(&s->watch));
    double bound = -HUGE_VAL, elsewhere = s->watch.elsewhere;
    t->has_point = false;
    s->watch.nodes++;
    s->watch.elsewhere = lesser(elsewhere, lesser(t->finished, pending_bound(t)));
    if (node)
        bound = t->depth < t->list->choice_count ? solve_relaxation(t, node)
                                                 : solve_with_choices(s, node);
    s->watch.elsewhere = elsewhere;
    edit_log_free(node, t->list->problem);
    return bound;
}

static void note_pending(pick_tree *t) {
    split *last = &t->path[t->depth - 1];
    last->pending =
        lesser(last->left > 0 ? last->bound : HUGE_VAL, t->depth > 1 ? last[-1].pending : HUGE_VAL);
}

static void split_node(pick_tree *t, double bound) {
    int worst = -1;
    double least = HUGE_VAL;
    for (int i = 0; i < t->list->choice_count; i++) {
        double slack = t->has_point ? claim_slack(t->list->choices[i], t->point) : 0;
        if (!t->picks[i] && (worst < 0 || slack < least)) {
            worst = i;
            least = slack;
        }
    }
    const claim *choice = t->list->choices[worst];
    const claim *nearest = t->has_point ? claim_best_part(choice, t->point, true) : NULL;
    t->picks[worst] = nearest ? nearest : choice->parts;
    t->path[t->depth++] = (split){.choice = worst, .left = choice->count - 1, .bound = bound};
    note_pending(t);
}

/* False if no node is left. */
static bool go_to_next_node(pick_tree *t) {
    while (t->depth > 0 && t->path[t->depth - 1].left == 0)
        t->picks[t->path[--t->depth].choice] = NULL;
    if (t->depth == 0)
        return false;
    split *last = &t->path[t->depth - 1];
    const claim **pick = &t->picks[last->choice];
    *pick = *pick && (*pick)->next ? (*pick)->next : t->list->choices[last->choice]->parts;
    last->left--;
    note_pending(t);
    return true;
}

/* False once the search is over. After a node with no bound at all, nothing can be proven. */
static bool visit_node(pick_tree *t) {
    solver *s = t->s;
    double bound = t->depth > 0 ? t->path[t->depth - 1].bound : -HUGE_VAL;
    if (!solver_is_closed_by(s, bound))
        bound = greater(bound_node(t), bound);
    monitor_record_bound(&s->watch, lesser(bound, lesser(t->finished, pending_bound(t))));
    int64_t limit = s->watch.options->node_limit;
    if (limit > 0 && s->watch.nodes >= limit)
        monitor_stop(&s->watch, RATIOD_NODE_LIMIT);
    if (!solver_has_ended(s, true) && t->depth < t->list->choice_count &&
        !solver_is_closed_by(s, bound)) {
        split_node(t, bound);
        return true;
    }
    if (bound < t->finished) {
        t->finished = bound;
        t->blame = s->end;
    }
    return !s->ended && bound > -HUGE_VAL && go_to_next_node(t);
}

double solve_by_picks(solver *s, const claim_list *list) {
    arena memory = {0};
    int width = problem_width(list->problem);
    pick_tree t = {.s = s,
                   .list = list,
                   .picks = ARENA_NEW(&memory, const claim *, list->choice_count),
                   .path = ARENA_NEW(&memory, split, list->choice_count),
                   .point = ARENA_NEW(&memory, double, width),
                   .debug = ARENA_NEW(&memory, double, width),
                   .finished = HUGE_VAL,
                   .blame = s->end};
    double bound = -HUGE_VAL;
    if (!solver_has_ended(s, !memory.failed)) {
        while (visit_node(&t))
            continue;
        bound = lesser(t.finished, pending_bound(&t));
        s->end = t.blame;
    }
    arena_free(&memory);
    return bound;
}
