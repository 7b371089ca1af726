/* A denominator is minimised over the true feasible set by the search itself, to a loose gap. */
#include "solve/denominators.h"

#include "model/sizes.h"
#include "presolve/floors.h"
#include "search/judge.h"
#include "search/plan.h"
#include "search/search.h"

#include <string.h>

enum { APPROACH_NODES = 100, BISECTIONS = 64, MOST_FAILURES = 3 };

/* A denominator counts as zero where moving the point by this share of its own size would make it
 * so, or by this share of the box if the value is also this small. */
static const double touching_distance = 1e-12, crossing_distance = 1e-9;

typedef struct {
    model *m;
    monitor *watch;
    int64_t budget;
    bool has_reference;
    double *reference; /* a feasible point */
    double *witness, *scratch, *gradient;
    ratio_sum *constraints; /* the model's, with room for one more */
} checker;

/* The value at x, or exactly zero if it cannot be told from zero. */
static double snapped_value(const model *m, const quadratic *f, const double *x, double distance,
                            double *gradient) {
    memset(gradient, 0, (size_t)m->width * sizeof *gradient);
    quadratic_add_gradient(f, x, 1, gradient);
    double value = quadratic_at(f, x), by_point = 0, by_box = 0;
    for (int j = 0; j < m->n; j++)
        if (!m->integer[j]) {
            by_point += fabs(gradient[j] * x[j]);
            by_box += fabs(gradient[j]);
        }
    double blur = 1e-14 * quadratic_term_size(f, x) + distance * (by_point + lesser(by_box, 1));
    return fabs(value) <= blur ? 0 : value;
}

/* A point where a constraint is 0/0 counts as feasible here: it is the very thing looked for. */
static double judge_side_question(const search_goal *goal, const double *x, double *scratch) {
    const checker *c = goal->context;
    point_verdict verdict = plan_steps(c->watch->options->method).seeks_points
                                ? judge_point(c->m, c->watch, x).verdict
                                : judge_quietly(c->m, c->watch, x);
    if (verdict == POINT_INFEASIBLE)
        return HUGE_VAL;
    bool one_side = goal->m->constraint_count > c->m->constraint_count;
    memmove(scratch, x, (size_t)c->m->n * sizeof *x);
    model_complete_point(c->m, scratch);
    double value = snapped_value(c->m, &goal->m->objective.polynomial, scratch,
                                 one_side ? crossing_distance : touching_distance, c->gradient);
    return isnan(value) || (one_side && value < 0) ? HUGE_VAL : value;
}

/* Minimises f, held at or above `least`. Ends at any point with f <= 0, which is left in the
 * witness. */
static search_outcome minimise(checker *c, const quadratic *f, double least, int64_t budget) {
    model side = *c->m;
    side.objective = (ratio_sum){.polynomial = *f};
    side.constraints = c->constraints;
    if (isfinite(least))
        side.constraints[side.constraint_count++] =
            (ratio_sum){.polynomial = *f, .lower = least, .upper = HUGE_VAL};
    search_goal goal = {.m = &side,
                        .watch = c->watch,
                        .method = RATIOD_METHOD_AUTO,
                        .rel_gap = 0.8,
                        .ceiling = HUGE_VAL,
                        .node_budget = budget,
                        .start = c->has_reference ? c->reference : NULL,
                        .judge = judge_side_question,
                        .context = c};
    return search_run(&goal, c->witness);
}

/* A constraint has no value on its own pole, so no search can end there. Feasible points that run
 * into the pole are caught just short of it. */
static bool is_approached(checker *c, const ratio *r) {
    bool in_objective = false;
    for (int i = 0; i < c->m->objective.count; i++)
        in_objective |= r == &c->m->objective.ratios[i];
    return !in_objective &&
           minimise(c, &r->denominator, crossing_distance / 16, APPROACH_NODES).value <= 0;
}

/* The witness and the reference have opposite signs. True if the segment between them is feasible
 * where f crosses zero; the witness is then that point. */
static bool crosses_on_segment(checker *c, const quadratic *f) {
    const model *m = c->m;
    size_t bytes = (size_t)m->n * sizeof(double);
    double *above = memcpy(c->scratch, c->reference, bytes),
           *below = memcpy(above + m->n, c->witness, bytes), *middle = below + m->n;
    bool found = false;
    for (int round = 0; round < BISECTIONS; round++) {
        for (int j = 0; j < m->n; j++)
            middle[j] = (above[j] + below[j]) / 2;
        model_complete_point(m, middle);
        memcpy(quadratic_at(f, middle) > 0 ? above : below, middle, bytes);
        if (snapped_value(m, f, middle, crossing_distance, c->gradient) == 0 &&
            judge_quietly(m, c->watch, middle) != POINT_INFEASIBLE) {
            memcpy(c->witness, middle, bytes);
            found = true;
        }
    }
    return found;
}

/* The feasible set may have separate parts, so each sign gets its own least size. */
static denominator_verdict settle_both_signs(checker *c, ratio *r) {
    double floor = HUGE_VAL;
    for (int side = 0; side < 2; side++) {
        ratio_flip(r);
        if (is_approached(c, r))
            return DENOMINATOR_VANISHES;
        search_outcome least = minimise(c, &r->denominator, 0, c->budget);
        if (least.value <= 0)
            return DENOMINATOR_VANISHES;
        if (!(least.bound > 0))
            return DENOMINATOR_UNDECIDED;
        floor = lesser(floor, least.bound);
    }
    r->floor = lesser(floor, DBL_MAX);
    return DENOMINATORS_CLEAR;
}

static denominator_verdict find_reference(checker *c) {
    search_outcome any = minimise(c, &(quadratic){0}, -HUGE_VAL, c->budget);
    if (any.value == HUGE_VAL)
        return any.end == SEARCH_CLOSED ? DENOMINATORS_NO_FEASIBLE_POINT : DENOMINATOR_UNDECIDED;
    memcpy(c->reference, c->witness, (size_t)c->m->n * sizeof(double));
    model_complete_point(c->m, c->reference);
    c->has_reference = true;
    return DENOMINATORS_CLEAR;
}

static denominator_verdict settle_by_search(checker *c, ratio *r) {
    denominator_verdict verdict = c->has_reference ? DENOMINATORS_CLEAR : find_reference(c);
    if (verdict != DENOMINATORS_CLEAR)
        return verdict;
    if (!r->positive && quadratic_at(&r->denominator, c->reference) < 0)
        ratio_flip(r);
    if (is_approached(c, r))
        return DENOMINATOR_VANISHES;
    search_outcome least = minimise(c, &r->denominator, -HUGE_VAL, c->budget);
    if (least.value == 0 || (least.value < 0 && r->positive))
        return DENOMINATOR_VANISHES;
    if (least.value > 0)
        return ratio_settle(r, (interval){least.bound, HUGE_VAL}) ? DENOMINATORS_CLEAR
                                                                  : DENOMINATOR_UNDECIDED;
    return crosses_on_segment(c, &r->denominator) ? DENOMINATOR_VANISHES : settle_both_signs(c, r);
}

/* The constraints' ratios come first, since later side questions lean on their floors. */
static denominator_report settle_all(checker *c, double *witness) {
    denominator_report report = {DENOMINATORS_CLEAR, NULL};
    int failures = 0;
    sum_cursor cursor = {0};
    for (ratio_sum *sum; (sum = model_next_sum(c->m, &cursor));)
        for (ratio *r = sum->ratios; r < sum->ratios + sum->count; r++) {
            denominator_verdict verdict =
                r->floor > 0 ? DENOMINATORS_CLEAR : settle_by_search(c, r);
            if (verdict == DENOMINATORS_CLEAR)
                continue;
            if (verdict == DENOMINATOR_VANISHES && report.verdict != verdict)
                memcpy(witness, c->witness, (size_t)c->m->n * sizeof *witness);
            if (report.verdict != DENOMINATOR_VANISHES)
                report = (denominator_report){verdict, r};
            if (!c->has_reference || ++failures == MOST_FAILURES || monitor_poll(c->watch))
                return report;
        }
    return report;
}

denominator_report denominators_search(model *m, monitor *watch, int64_t budget, double *witness) {
    if (!first_pole(m))
        return (denominator_report){DENOMINATORS_CLEAR, NULL};
    arena memory = {0};
    checker c = {.m = m,
                 .watch = watch,
                 .budget = budget,
                 .reference = ARENA_NEW(&memory, double, m->width),
                 .witness = ARENA_NEW(&memory, double, m->width),
                 .scratch = ARENA_NEW(&memory, double, 3 * m->width),
                 .gradient = ARENA_NEW(&memory, double, m->width),
                 .constraints = ARENA_NEW(&memory, ratio_sum, m->constraint_count + 1)};
    denominator_report report = {DENOMINATOR_UNDECIDED, first_pole(m)};
    if (memory.failed) {
        monitor_stop(watch, RATIOD_MEMORY_LIMIT);
    } else {
        memcpy(c.constraints, m->constraints, (size_t)m->constraint_count * sizeof(ratio_sum));
        report = settle_all(&c, witness);
    }
    arena_free(&memory);
    return report;
}
