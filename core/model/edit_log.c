#include "model/edit_log.h"

#include "model/sizes.h"

#include <stdlib.h>
#include <string.h>

const ratiod_problem *edit_log_first(const ratiod_problem *last) {
    while (last->edit.before)
        last = last->edit.before;
    return last;
}

void edit_log_free(const ratiod_problem *last, const ratiod_problem *first) {
    while (last && last != first) {
        const ratiod_problem *before = last->edit.before;
        ratiod_problem_free((ratiod_problem *)last);
        last = before;
    }
}

static double *new_point(const ratiod_problem *problem) {
    return calloc((size_t)problem_width(problem) + 1, sizeof(double));
}

/* A variable that an edit computes meets its bounds and type only within tolerance. */
static void snap_to_bounds(const ratiod_problem *problem, double *x) {
    for (int j = 0; j < problem->variable_count; j++) {
        interval allowed = variable_range(&problem->variables[j]);
        double value = problem->variables[j].type == RATIOD_CONTINUOUS ? x[j] : round(x[j]);
        x[j] = isnan(value) ? value : clamp(value, allowed.lower, allowed.upper) + 0.0;
    }
}

bool problem_restore_point(const ratiod_problem *problem, const double *x, double *stated) {
    double *held = NULL;
    for (; x && problem->edit.before; problem = problem->edit.before) {
        double *next = new_point(problem->edit.before);
        if (next) {
            problem->edit.restore(problem, x, next);
            snap_to_bounds(problem->edit.before, next);
        }
        free(held);
        x = held = next;
    }
    bool restored = x != NULL;
    if (restored)
        memcpy(stated, x, (size_t)problem->variable_count * sizeof *x);
    free(held);
    return restored;
}

bool problem_carry_point(const ratiod_problem *problem, const double *stated, double *x) {
    const ratiod_problem *source = problem->edit.before;
    if (!source) {
        memcpy(x, stated, (size_t)problem->variable_count * sizeof *x);
        return true;
    }
    double *before = new_point(source);
    bool carried = before && problem_carry_point(source, stated, before) &&
                   problem->edit.carry(problem, before, x);
    free(before);
    return carried;
}

void edit_restore_variables(const ratiod_problem *self, const double *x, double *before) {
    memcpy(before, x, (size_t)self->edit.before->variable_count * sizeof *x);
}

double *edit_carry_variables(const ratiod_problem *self, const double *before, double *x) {
    const ratiod_problem *from = self->edit.before;
    double *extended = new_point(from);
    if (extended)
        ratiod_extend_point(from, before, extended);
    memcpy(x, before, (size_t)from->variable_count * sizeof *x);
    return extended;
}

bool problem_trace_multipliers(const ratiod_problem *problem, const double *y, double *stated) {
    const ratiod_problem *source = problem->edit.before;
    if (!source) {
        for (int i = 0; i < problem->constraint_count; i++)
            stated[i] = y[i];
        return true;
    }
    double *before = calloc((size_t)source->constraint_count + 1, sizeof *before);
    if (!before)
        return false;
    const constraint_source *sources = problem->edit.sources;
    for (int i = 0; i < source->constraint_count; i++)
        before[i] = NAN;
    for (int i = 0; i < problem->constraint_count; i++)
        if (sources[i].constraint != NO_CONSTRAINT)
            before[sources[i].constraint] = 0;
    for (int i = 0; i < problem->constraint_count; i++)
        if (sources[i].constraint != NO_CONSTRAINT)
            before[sources[i].constraint] += sources[i].factor * y[i];
    bool traced = problem_trace_multipliers(source, before, stated);
    free(before);
    return traced;
}
