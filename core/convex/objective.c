#include "convex/objective.h"

bool convex_is_direct(const convex_form *form) {
    const column *rest = &form->graph.columns[form->outputs[0].column];
    return form->ratio_count == 0 || (form->ratio_count == 1 && rest->kind == COLUMN_LINEAR &&
                                      defining_sum(&form->graph, rest->a).count == 0);
}

/* The denominator's least value, roughly; below zero if its sign is not known. A norm whose squares
 * have slack needs it too. */
static double prove_floor(convex_form *form, sieve *method) {
    weighted bottom = form->outputs[2];
    double floor = output_range(form, 2).lower;
    bool has_slack = form->norms[bottom.column].constant < 0;
    if (!(output_convexity(form, 2) & CONVEX) || (floor >= 0 && !has_slack))
        return floor;
    convex_aim aim = {.weights[2] = 1, .rel_gap = 0.5, .cutoff = has_slack ? HUGE_VAL : DBL_MIN};
    floor = greater(sieve_minimise(method, &aim, NULL, NULL).bound, floor);
    if (bottom.weight > 0 && floor > 0)
        form->graph.lower[bottom.column] =
            lesser(nudge_down(floor / bottom.weight), form->graph.upper[bottom.column]);
    return floor;
}

bool convex_aim_at_objective(convex_form *form, sieve *method, convex_aim *aim) {
    *aim = (convex_aim){.is_ratio = form->ratio_count == 1, .weights[0] = 1, .cutoff = HUGE_VAL};
    if (!aim->is_ratio)
        return true;
    if (!sieve_open(method, NULL, NULL) ||
        interval_is_empty(convex_levels(&method->solver.program)))
        return false;
    aim->floor = prove_floor(form, method);
    return aim->floor >= 0;
}
