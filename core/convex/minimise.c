/* With D >= 0, N/D >= t everywhere if N - tD is nowhere negative (Dinkelbach). The level t follows
 * the ratio at each interior point, a little below it, so the ratio costs no more steps than one
 * level would. Should that fail, it starts again, and moves t only when each level is nearly
 * solved. */
#include "convex/minimise.h"

#include "model/values.h"
#include "support/vector.h"

#include <stdlib.h>

enum { MOST_STEPS = 150, PATIENCE = 15, MOST_PROOFS = 6, STEPS_BETWEEN_RAYS = 5 };

/* As shares of the gap: how far the level is below the value, and what the point, the proof's room
 * for rounding and the bound in all may take. */
static const double level_share = 0.4, point_share = 0.1, spare_share = 0.05, bound_share = 0.75;

/* While the point is far from the best, the level leads it by this share of the complementarity, as
 * it would in Charnes and Cooper's variables. A point that misses its rows says too little. */
static const double lead_share = 0.4, most_miss_to_lead = 0.1;

bool convex_solver_open(convex_solver *solver, certificate *proofs, const double *lower,
                        const double *upper, convex_limits limits) {
    *solver = (convex_solver){.proofs = proofs,
                              .lower = lower,
                              .upper = upper,
                              .stop = limits.crew.stop,
                              .passed_value = HUGE_VAL};
    return convex_program_build(&solver->program, proofs->form, lower, upper,
                                spare_share * lesser(limits.rel_gap, 1e-3), limits.crew) &&
           (solver->passed =
                ARENA_NEW(&solver->program.memory, double, proofs->form->graph.m->width + 1)) &&
           interior_point_init(&solver->ip, &solver->program, limits.most_work, limits.crew);
}

void convex_solver_free(convex_solver *solver) {
    convex_program_free(&solver->program);
}

static void scatter(const program_row *row, double *by_coordinate) {
    affine_add_gradient(&row->linear, 1, by_coordinate);
    affine_add_gradient(&row->curved, 1, by_coordinate);
}

interval convex_levels(const convex_program *p) {
    int width = p->n + p->term_count;
    double *top = calloc(2 * (size_t)width, sizeof *top), *bottom = top + width;
    interval levels = top ? WHOLE_LINE : NO_NUMBER;
    if (top) {
        scatter(&p->rows[p->row_count + 1], top);
        scatter(&p->rows[p->row_count + 2], bottom);
    }
    for (int k = 0; k < width && top; k++) {
        double sign = p->convexity[k] == CONVEX ? 1 : p->convexity[k] == CONCAVE ? -1 : 0;
        if (sign * bottom[k] > 0)
            levels.upper = lesser(top[k] / bottom[k], levels.upper);
        else if (sign * bottom[k] < 0)
            levels.lower = greater(top[k] / bottom[k], levels.lower);
        else if (sign * top[k] < 0)
            levels = NO_NUMBER;
    }
    free(top);
    return levels;
}

static double gap_at(const convex_aim *aim, double value) {
    return greater(aim->abs_gap, aim->rel_gap * fabs(value));
}

/* Sets the weights for the present point. Returns the objective there, and in `unit` what one of it
 * is in the weighted sum. */
static double take_aim(convex_solver *solver, const convex_aim *aim, interval levels,
                       double *unit) {
    newton *s = &solver->ip.s;
    double value = 0;
    *unit = 1;
    for (int k = 0; k < solver->program.form->output_count; k++) {
        s->weights[k] = aim->is_ratio ? k == 1 : aim->weights[k];
        value += s->weights[k] * output_value(s, k);
    }
    if (!aim->is_ratio)
        return value;
    *unit = fabs(output_value(s, 2));
    double own = output_value(s, 2) > 0 ? value / *unit : solver->level,
           gap = gap_at(aim, output_value(s, 0) + own);
    const interior_point *ip = &solver->ip;
    double left = solver->steps > 0 ? vector_dot(ip->ends.count, ip->ends.gap, ip->ends.dual) : 0;
    double lead = ip->worst_miss < most_miss_to_lead && !solver->is_wary
                      ? lesser(lead_share * left / *unit, fabs(own))
                      : 0;
    double wanted = clamp(own - level_share * gap - lead, levels.lower, levels.upper);
    double move = fabs(wanted - solver->level);
    bool is_settled = solver->steps == 0 || left + ip->row_error < 0.3 * move * *unit;
    if (move > point_share * gap && (is_settled || !solver->is_wary))
        solver->level = wanted;
    s->weights[2] = -solver->level;
    return output_value(s, 0) + own;
}

static void note_point(convex_solver *solver, double value, double unit) {
    solver->widest_unit = greater(unit, solver->widest_unit);
    if (!(value < solver->passed_value && solver->ip.worst_miss < 1e-11 &&
          unit > 1e-3 * solver->widest_unit))
        return;
    solver->passed_value = value;
    convex_program_point(&solver->program, solver->ip.s.point, solver->passed);
}

static void prove(convex_solver *solver, const convex_aim *aim, convex_answer *answer) {
    const newton *s = &solver->ip.s;
    double bound = certificate_prove(solver->proofs, s, s->weights, solver->lower, solver->upper);
    if (aim->is_ratio) {
        double below = bound >= 0 ? 0 : aim->floor > 0 ? nudge_down(bound / aim->floor) : -HUGE_VAL;
        bound = interval_plus(
                    interval_plus((interval){solver->level, solver->level}, (interval){below, 0}),
                    output_range(solver->program.form, 0))
                    .lower;
    }
    answer->bound = greater(bound, answer->bound);
}

/* The multipliers of rows that cannot be met grow without limit, until they prove that by
 * themselves. */
static bool proves_infeasible(convex_solver *solver) {
    static const double none[MOST_OUTPUTS];
    return certificate_prove(solver->proofs, &solver->ip.s, none, solver->lower, solver->upper) > 0;
}

bool convex_is_closed(const convex_aim *aim, convex_answer answer) {
    return answer.bound >= aim->cutoff ||
           (answer.converged &&
            answer.bound >= answer.value - bound_share * gap_at(aim, answer.value));
}

convex_answer convex_continue(convex_solver *solver, const convex_aim *aim) {
    interior_point *ip = &solver->ip;
    convex_answer answer = {.bound = -HUGE_VAL};
    interval levels = aim->is_ratio ? convex_levels(&solver->program) : WHOLE_LINE;
    double least_error = HUGE_VAL, earlier_miss = HUGE_VAL, unit = 1;
    bool recentre = false;
    int proofs = 0, last_gain = solver->steps;
    if (interval_is_empty(levels))
        return answer;
    if (!solver->started && aim->is_one_of_many && !solver->is_wary) {
        take_aim(solver, aim, levels, &unit);
        solver->started = ladder_start(&solver->earlier, ip);
    }
    if (!solver->started) {
        solver->level = clamp(0, levels.lower, levels.upper);
        if (!(solver->started = interior_start_point(ip)))
            return answer;
        take_aim(solver, aim, levels, &unit);
        interior_start_multipliers(ip);
    }
    for (; solver->steps < MOST_STEPS && !interrupted(&solver->stop); solver->steps++) {
        double earlier_level = solver->level;
        answer.value = take_aim(solver, aim, levels, &unit);
        interior_measure(ip);
        if (aim->is_one_of_many)
            ladder_note(&solver->earlier, ip);
        if (aim->is_ratio)
            note_point(solver, answer.value, unit);
        double gap = gap_at(aim, answer.value),
               error = (ip->complementarity + ip->row_error + ip->slope_error) / unit;
        answer.converged =
            error <= point_share * greater(gap, aim->rough_gap * fabs(answer.value)) &&
            ip->worst_miss <= greater(1e-7, 0.01 * greater(aim->rel_gap, aim->rough_gap));
        if (answer.converged || (answer.value - 2 * error > aim->cutoff &&
                                 proofs < MOST_PROOFS / 2 && !aim->proves_once)) {
            solver->proofs->drops_far_ends = proofs % 3 == 2;
            prove(solver, aim, &answer);
            solver->proofs->drops_far_ends = false;
            recentre = !recentre && ip->slope_error > 1e-4 * ip->complementarity;
            if (convex_is_closed(aim, answer) || (aim->proves_once && answer.converged) ||
                ++proofs == MOST_PROOFS)
                break;
        }
        if (solver->steps % STEPS_BETWEEN_RAYS == STEPS_BETWEEN_RAYS - 1) {
            if (ip->worst_miss > greater(earlier_miss / 4, 1e-9) && proves_infeasible(solver))
                return (convex_answer){.value = HUGE_VAL, .bound = HUGE_VAL};
            earlier_miss = ip->worst_miss;
        }
        error = error * unit * (1 + 1e3 * ip->worst_miss);
        bool has_moved = solver->is_wary && solver->level != earlier_level;
        if (error < 0.7 * least_error || has_moved) {
            last_gain = solver->steps;
            least_error = error;
        }
        if (solver->steps - last_gain > PATIENCE ||
            !interior_step(ip, recentre && answer.converged))
            break;
    }
    if (!answer.converged && answer.bound < aim->cutoff && !interrupted(&solver->stop)) {
        if (ip->worst_miss > 1e-9 && proves_infeasible(solver))
            return (convex_answer){.value = HUGE_VAL, .bound = HUGE_VAL};
        prove(solver, aim, &answer);
    }
    return answer;
}

convex_answer convex_minimise(convex_solver *solver, const convex_aim *aim) {
    convex_answer answer = {.bound = -HUGE_VAL};
    int ways = (aim->is_ratio && !aim->proves_once) || aim->is_one_of_many ? 2 : 1;
    for (int way = 0; way < ways && !answer.converged && answer.bound < aim->cutoff; way++) {
        double bound = answer.bound;
        solver->started = false;
        solver->is_wary = way > 0;
        solver->steps = 0;
        answer = convex_continue(solver, aim);
        answer.bound = greater(bound, answer.bound);
    }
    return answer;
}
