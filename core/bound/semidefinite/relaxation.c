#include "bound/semidefinite/relaxation.h"

#include "model/range.h"
#include "support/vector.h"

/* Of a row without its first entry. It only affects the speed. */
static const double row_length = 2;

bool moment_program_init(moment_program *p, const lifting *l, arena *memory) {
    int order = l->order, most = 2 * (order - 1) + l->row_count;
    *p = (moment_program){.l = l,
                          .most_rows = most,
                          .places = ARENA_NEW(memory, int, order),
                          .centre = ARENA_NEW(memory, double, order),
                          .radius = ARENA_NEW(memory, double, order),
                          .rows = ARENA_NEW(memory, double, most *order),
                          .notes = ARENA_NEW(memory, row_note, most),
                          .is_binary = ARENA_NEW(memory, bool, order),
                          .objective = {ARENA_NEW(memory, double, order *order), 0},
                          .outputs = ARENA_NEW(memory, dense_form, l->output_count),
                          .equations = ARENA_NEW(memory, dense_form, l->equation_count + 1),
                          .work = ARENA_NEW(memory, double, order)};
    for (int k = 0; k < l->output_count && !memory->failed; k++)
        p->outputs[k].matrix = ARENA_NEW(memory, double, order *order);
    for (int q = 0; q < l->equation_count && !memory->failed; q++)
        p->equations[q].matrix = ARENA_NEW(memory, double, order *order);
    return !memory->failed;
}

/* Of the terms of vector.z, anywhere in the box. */
static double size_in_box(const moment_program *p, const double *vector) {
    double size = 0;
    for (int a = 0; a < p->l->order; a++)
        size += fabs(vector[a]) * (fabs(p->centre[a]) + p->radius[a]);
    return size;
}

static void map_form(const moment_program *p, const dense_form *form, dense_form *mapped) {
    int whole = p->l->order, order = p->order;
    double size = 0;
    for (int a = 0; a < whole; a++) {
        const double *row = form->matrix + a * whole;
        p->work[a] = vector_dot(whole, row, p->centre);
        size += size_in_box(p, row) * (fabs(p->centre[a]) + p->radius[a]);
    }
    mapped->blur = form->blur + rounding_share(2 * whole) * size;
    mapped->matrix[0] = vector_dot(whole, p->work, p->centre);
    for (int i = 1; i < order; i++) {
        int a = p->places[i];
        mapped->matrix[i] = mapped->matrix[i * order] = p->radius[a] * p->work[a];
        for (int j = 1; j < order; j++)
            mapped->matrix[i * order + j] =
                p->radius[a] * p->radius[p->places[j]] * form->matrix[a * whole + p->places[j]];
    }
}

/* Leaves out a row that the box implies, or that has no entries but the first. */
static void add_row(moment_program *p, int name, lifted_row given) {
    double *row = p->rows + p->row_count * p->order, reach = 0, length = 0;
    double blur = given.blur + rounding_share(p->l->order) * size_in_box(p, given.vector);
    row[0] = vector_dot(p->l->order, given.vector, p->centre) + (given.is_equation ? 0 : 2 * blur);
    for (int i = 1; i < p->order; i++) {
        row[i] = given.vector[p->places[i]] * p->radius[p->places[i]];
        reach += fabs(row[i]);
        length += row[i] * row[i];
    }
    if (!(reach > 4 * blur) || (!given.is_equation && row[0] >= reach))
        return;
    double scale = sqrt(length) / row_length;
    for (int i = 0; i < p->order; i++)
        row[i] /= scale;
    p->notes[p->row_count++] =
        (row_note){name, scale, given.is_equation, given.is_equation ? 2 * blur / scale : 0};
}

static void map_side(moment_program *p, int place, interval side, bool is_whole) {
    double centre = p->centre[place] = side.lower + (side.upper - side.lower) / 2;
    bool is_binary = is_whole && side.upper - side.lower == 1 && centre - side.lower == 0.5 &&
                     side.lower == floor(side.lower);
    p->radius[place] =
        is_binary ? 0.5 : nudge_up(greater(side.upper - centre, centre - side.lower));
    if (side.upper > side.lower) {
        p->is_binary[p->order] = is_binary;
        p->places[p->order++] = place;
    }
}

static void add_bounds(moment_program *p) {
    p->row_count = 2 * (p->order - 1);
    dense_clear(p->row_count * p->order, p->rows);
    for (int a = 0; a < p->row_count; a++) {
        int entry = a / 2 + 1, place = p->places[entry];
        p->rows[a * p->order] = 1;
        p->rows[a * p->order + entry] = a % 2 ? -1 : 1;
        p->notes[a] = (row_note){.name = 2 * (place - 1) + a % 2, .scale = p->radius[place]};
    }
}

bool moment_program_enter(moment_program *p, const double *lower, const double *upper) {
    const lifting *l = p->l;
    const model *m = l->m;
    p->centre[0] = 1;
    p->order = 1;
    for (int j = 0; j < m->n; j++)
        map_side(p, 1 + j, (interval){lower[j], upper[j]}, m->integer[j]);
    for (int place = 1 + m->n; place < l->order; place++) {
        const ratio_sum *sum = &m->constraints[l->slack_constraints[place - 1 - m->n]];
        interval side = interval_meet(quadratic_range(&sum->polynomial, lower, upper),
                                      interval_outward(sum->lower, sum->upper));
        if (interval_is_empty(side))
            return false;
        map_side(p, place, side, false);
    }
    add_bounds(p);
    for (int i = 0; i < l->row_count; i++)
        add_row(p, 2 * (l->order - 1) + i, l->rows[i]);
    for (int q = 0; q < l->equation_count; q++)
        map_form(p, &l->equations[q], &p->equations[q]);
    for (int k = 0; k < l->output_count; k++)
        map_form(p, &l->outputs[k], &p->outputs[k]);
    return true;
}

void moment_program_weigh(moment_program *p, const double *weights) {
    int area = p->order * p->order, count = p->l->output_count;
    dense_clear(area, p->objective.matrix);
    p->objective.blur = 0;
    for (int k = 0; k < count; k++) {
        const dense_form *f = &p->outputs[k];
        vector_add(area, weights[k], f->matrix, p->objective.matrix);
        p->objective.blur +=
            fabs(weights[k]) * (f->blur + rounding_share(count) * dense_size(area, f->matrix));
    }
}
