/* Many small values together may count in a row. The variables that are left then make up for them,
 * by the shortest step that meets the binding rows. If the judge refuses the point with and without
 * it, some value was truly small, and the next try takes only smaller ones. */
#include "solve/snap.h"

#include "model/tolerances.h"
#include "solve/least_squares.h"
#include "solve/tangent_sizes.h"

/* Of a variable's size. */
static const double shares[] = {1e-7, 1e-10, ROUNDING_MISS};
/* Beside a vast objective, a plain value could be lost in its rounding. */
static const double largest_noise = 0.01;

/* Returns how many values have moved. */
static int snap_within(const ratiod_problem *problem, const double *from, const double *sizes,
                       double share, double *x) {
    int moved = 0;
    for (int j = 0; j < problem->variable_count; j++) {
        const ratiod_variable *v = &problem->variables[j];
        double plain = clamp(0, v->lower, v->upper), end = from[j] > plain ? v->upper : v->lower;
        plain = fabs(from[j] - end) < fabs(from[j] - plain) ? end : plain;
        x[j] = fabs(from[j] - plain) <= lesser(share * sizes[j], largest_noise) ? plain + 0.0
                                                                                : from[j];
        moved += x[j] != from[j];
    }
    return moved;
}

/* With `keeps_slack`, a row that is near its side but meets it only stays where it is. */
static void step_to_rows(const tangent *t, double share, bool keeps_slack, double *weights,
                         double *step, double *x) {
    const ratiod_problem *problem = t->problem;
    for (int j = 0; j < t->width; j++)
        weights[j] = j >= problem->variable_count ||
                     (x[j] != 0 && tangent_room(t, j, -1) > 0 && tangent_room(t, j, 1) > 0);
    for (int i = 0, k = t->width; i < t->row_count; i++, k++) {
        const tangent_row *row = &t->rows[i];
        double slack = lesser(row->below, row->above);
        bool binds = row->size > 0 && slack <= share * row->size;
        weights[k] = binds ? 0 : HUGE_VAL;
        step[k] = !binds || (keeps_slack && slack > 0)
                      ? 0
                      : (row->below < row->above ? -slack : slack) / row->size;
    }
    least_squares system = {0};
    if (least_squares_factor(&system, t, weights)) {
        least_squares_solve(&system, step);
        for (int j = 0; j < problem->variable_count; j++)
            x[j] = clamp(x[j] + step[j] * t->sizes[j], problem->variables[j].lower,
                         problem->variables[j].upper);
    }
    arena_free(&system.memory);
}

/* False if there is nothing to be done. */
static bool make_up(monitor *watch, double share, bool keeps_slack, double *x) {
    if (watch->problem->constraint_count == 0)
        return false;
    tangent t;
    bool can = tangent_open(&t, watch->problem, x, monitor_interrupt(watch)) && t.row_count > 0;
    double *weights = ARENA_NEW(&t.memory, double, t.width + t.row_count + 1);
    double *step = ARENA_NEW(&t.memory, double, t.width + t.row_count + 1);
    can = can && !t.memory.failed;
    if (can)
        step_to_rows(&t, share, keeps_slack, weights, step, x);
    tangent_free(&t);
    return can;
}

static bool leans_as_much(const monitor *watch, const double *x) {
    return judge_on_problem(watch->problem, watch->best.point).leans_on_tolerance &&
           ratiod_max_violation(watch->problem, x) <=
               2 * ratiod_max_violation(watch->problem, watch->best.point);
}

/* A value beyond the bound could only come from the tolerance. */
static bool adopt(solver *s, const double *x) {
    monitor *watch = &s->watch;
    judgement found = judge_on_problem(watch->problem, x);
    double before = watch->best.value;
    double rounding = found.rounding + ROUNDING_MISS * fabs(before);
    if (found.verdict != POINT_FEASIBLE || (found.leans_on_tolerance && !leans_as_much(watch, x)) ||
        found.value > before + rounding || found.value < lesser(watch->bound, before) - rounding ||
        (s->end.status == RATIOD_OPTIMAL &&
         !monitor_gap_is_closed(watch, found.value, watch->bound)))
        return false;
    incumbent_forget(&watch->best);
    monitor_record_point(watch, x, found);
    return true;
}

/* A solve that has been stopped has time for one look. */
void snap_solution(solver *s) {
    monitor *watch = &s->watch;
    const ratiod_problem *problem = watch->problem;
    double *sizes = ARENA_NEW(&s->memory, double, problem->variable_count + 1), *x = s->stated;
    if (!watch->best.has_point || !sizes || !x)
        return;
    tangent_widest_sizes(problem, watch->best.point, 1, sizes);
    const double *from = watch->best.point;
    int refused = 0, unfelt = snap_within(problem, from, sizes, ROUNDING_MISS, x);
    for (size_t k = 0; k < sizeof shares / sizeof *shares; k++) {
        int moved = snap_within(problem, from, sizes, shares[k], x);
        if (moved == 0 || moved == refused)
            continue;
        if (moved > unfelt && make_up(watch, shares[k], false, x) && adopt(s, x))
            return;
        snap_within(problem, from, sizes, shares[k], x);
        if (adopt(s, x) || monitor_poll(watch))
            return;
        refused = moved;
    }
}

void snap_to_sides(solver *s) {
    monitor *watch = &s->watch;
    incumbent first, met;
    double size = fabs((double)watch->best.value);
    if (s->end.is_nearly_feasible || !(size > 0 && size <= watch->abs_gap) ||
        !judge_on_problem(watch->problem, watch->best.point).leans_on_tolerance ||
        !solver_copy_solution(s, &first) || !solver_copy_solution(s, &met) ||
        !make_up(watch, *shares, true, met.point))
        return;
    zero_rule rule = watch->zero_rule;
    watch->zero_rule = rule == ZERO_IS_STRICT ? ZERO_IS_REACHED : rule;
    solver_replace_solution(s, &met);
    if (watch->is_zero && fabs((double)watch->best.value) < size && solver_has_closed(s))
        return;
    watch->zero_rule = rule;
    solver_replace_solution(s, &first);
}
