/* Three steps take turns: propagation through the constraints, LPs over the rows, and shaving,
 * which shows that everything beyond some point breaks a nonlinear constraint or the ceiling. */
#include "presolve/domain/region.h"

#include "model/cross_multiply.h"
#include "model/shape.h"
#include "presolve/domain/far_field.h"
#include "presolve/domain/polytope.h"
#include "presolve/domain/propagate.h"

#include <string.h>

enum {
    PASSES = 20,
    SHAVING_PASSES = 3,
    NEAREST_EXPONENT = -24,
    FARTHEST_EXPONENT = 48,
    MOST_TO_TIGHTEN = 12,
    MOST_TO_SHAVE = 64
};

static const double loose_factor = 2e4, useless_end = 1e30;

/* sign * sum <= limit. */
typedef struct {
    const ratio_sum *sum;
    double sign, limit;
} condition;

typedef struct {
    const model *m;
    interrupt stop;
    double ceiling;
    int count;
    condition *conditions;
    far_field *far;
    propagator *runner, shaver;
    box trial;
    int row_count;    /* the model's own, and those of its linear ratios */
    linear_row *rows; /* these, then room for one from each condition */
} region_work;

int region_open_variable(const model *m, const box *b) {
    for (int j = 0; j < m->n; j++)
        if (!interval_is_finite(box_side(b, j)))
            return j;
    return -1;
}

bool region_end_is_loose(const model *m, const box *b, int j, double direction) {
    double end = direction > 0 ? b->upper[j] : b->lower[j],
           origin = clamp(0, b->lower[j], b->upper[j]);
    return !isfinite(end) ||
           (m->n <= MOST_TO_SHAVE && fabs(end) > loose_factor * greater(fabs(origin), 1));
}

int region_loose_ends(const model *m, const box *b) {
    int count = 0;
    for (int j = 0; j < m->n; j++)
        count += region_end_is_loose(m, b, j, -1) + region_end_is_loose(m, b, j, 1);
    return count;
}

/* An end that creeps in from infinity may stop too far out to be of any use. */
static void reopen_useless_ends(const model *m, box *b) {
    for (int j = 0; j < m->n; j++) {
        if (b->lower[j] < -useless_end && b->upper[j] > -useless_end && isinf(m->lower[j]))
            b->lower[j] = -HUGE_VAL;
        if (b->upper[j] > useless_end && b->lower[j] < useless_end && isinf(m->upper[j]))
            b->upper[j] = HUGE_VAL;
    }
}

static void narrow_by_constraints(propagator *runner, const model *m, double ceiling, box *b) {
    propagate_model(runner, b, ceiling, PASSES);
    if (runner->net.rule_count > 0)
        reopen_useless_ends(m, b);
}

static void add_condition(region_work *work, const ratio_sum *sum, double sign, double side) {
    if (isfinite(side))
        work->conditions[work->count++] = (condition){sum, sign, sign * side};
}

/* What the condition leaves for `part` of its polynomial, given the least of the rest. */
static double room_beside(const region_work *work, const condition *c, const quadratic *rest,
                          const box *b) {
    double polynomial = far_quadratic_least(work->far, rest, c->sign, b->lower, b->upper);
    if (polynomial == -HUGE_VAL)
        return HUGE_VAL;
    double ratios =
        far_ratios_least(work->far, c->sum, c->sign, c->limit - polynomial, b->lower, b->upper);
    return c->limit - polynomial - ratios +
           rounding_share(3) * (fabs(c->limit) + fabs(polynomial) + fabs(ratios));
}

static bool is_ruled_out(region_work *work, const box *b, int j, interval range) {
    box *trial = &work->trial;
    box_copy(trial, b, work->m->width);
    box_narrow(trial, j, range);
    propagate_model(&work->shaver, trial, work->ceiling, SHAVING_PASSES);
    for (int i = 0; i < work->count && !trial->empty; i++) {
        const condition *c = &work->conditions[i];
        trial->empty = room_beside(work, c, &c->sum->polynomial, trial) < 0;
    }
    return trial->empty;
}

static interval beyond(double point, double direction) {
    return direction > 0 ? (interval){point, HUGE_VAL} : (interval){-HUGE_VAL, point};
}

/* Bisects on the exponent of the distance from zero, or from the end nearest to it. */
static void shave(region_work *work, box *b, int j, double direction) {
    double origin = clamp(0, b->lower[j], b->upper[j]);
    double reach = direction > 0 ? b->upper[j] - origin : origin - b->lower[j];
    int kept = NEAREST_EXPONENT,
        out = reach < ldexp(1, FARTHEST_EXPONENT) ? ilogb(reach) - 1 : FARTHEST_EXPONENT;
    if (!is_ruled_out(work, b, j, beyond(origin + ldexp(direction, out), direction)))
        return;
    while (out - kept > 1 && !interrupted(&work->stop)) {
        int middle = (kept + out) / 2;
        *(is_ruled_out(work, b, j, beyond(origin + ldexp(direction, middle), direction)) ? &out
                                                                                         : &kept) =
            middle;
    }
    box_narrow(b, j, beyond(origin + ldexp(direction, out), -direction));
}

static void shave_loose_ends(region_work *work, box *b) {
    for (int end = 0; end < 2 * work->m->n && work->count > 0 && !b->empty; end++) {
        double direction = end % 2 ? -1 : 1;
        if (region_end_is_loose(work->m, b, end / 2, direction) && !interrupted(&work->stop))
            shave(work, b, end / 2, direction);
    }
}

/* An infinite end counts twice, so that making it finite is progress too. */
static int looseness(const model *m, const box *b) {
    int count = region_loose_ends(m, b);
    for (int j = 0; j < m->n; j++)
        count += !isfinite(b->lower[j]) + !isfinite(b->upper[j]);
    return count;
}

/* A condition whose other terms are bounded below is a row on its linear part. */
static int gather_rows(region_work *work, box *b) {
    int count = work->row_count;
    for (int i = 0; i < work->count; i++) {
        const condition *c = &work->conditions[i];
        quadratic rest = c->sum->polynomial;
        affine part = rest.linear;
        while (part.count > 0 && part.index[part.count - 1] >= work->m->n)
            part.count--;
        rest.linear.count -= part.count;
        rest.linear.index += part.count;
        rest.linear.value += part.count;
        part.constant = 0;
        double room = room_beside(work, c, &rest, b);
        if (!isfinite(room))
            continue;
        linear_row *row = &work->rows[count++];
        *row = c->sign > 0 ? (linear_row){part, -HUGE_VAL, room, 0}
                           : (linear_row){part, -room, HUGE_VAL, 0};
        box_narrow_by_row(b, &row->f, row->lower, row->upper);
    }
    return count;
}

static bool close_open_ends(region_work *work, box *b) {
    const model *m = work->m;
    for (int open = looseness(m, b), before = open + 1;
         open > 0 && open < before && !b->empty && !interrupted(&work->stop);
         before = open, open = looseness(m, b)) {
        int rows = gather_rows(work, b);
        narrow_by_constraints(work->runner, m, work->ceiling, b);
        if (!b->empty && !polytope_close(m->n, work->rows, rows, b, work->stop))
            return false;
        shave_loose_ends(work, b);
    }
    return true;
}

/* As a choice is. Unless a variable's range reaches the definitions, it rules nothing out. */
static bool is_on_definitions(const model *m, const ratio_sum *sum) {
    const affine *f = &sum->polynomial.linear;
    return sum->count == 0 && quadratic_is_affine(&sum->polynomial) && f->count > 0 &&
           f->index[0] >= m->n;
}

static bool close_loose_ends(propagator *runner, const model *m, const model *crossed,
                             double ceiling, box *b, arena *memory) {
    int most = 2 * m->constraint_count + 1;
    region_work work = {.m = m,
                        .stop = runner->stop,
                        .ceiling = ceiling,
                        .conditions = ARENA_NEW(memory, condition, most),
                        .far = far_field_create(m->width, memory),
                        .runner = runner,
                        .trial = box_of_model(m, memory),
                        .row_count = crossed->row_count,
                        .rows = ARENA_NEW(memory, linear_row, crossed->row_count + most)};
    bool through_definitions = m->definition_count > 0 && m->n <= MOST_TO_SHAVE;
    if (!propagator_init(&work.shaver, through_definitions ? runner->net : network_of_rows(m),
                         memory, work.stop))
        return false;
    memcpy(work.rows, crossed->rows, (size_t)work.row_count * sizeof *m->rows);
    add_condition(&work, &m->objective, 1, ceiling);
    for (int i = 0; i < m->constraint_count; i++) {
        if (!through_definitions && is_on_definitions(m, &m->constraints[i]))
            continue;
        add_condition(&work, &m->constraints[i], 1, m->constraints[i].upper);
        add_condition(&work, &m->constraints[i], -1, m->constraints[i].lower);
    }
    return close_open_ends(&work, b);
}

bool region_narrow(const model *m, double ceiling, box *b, interrupt stop) {
    bool curved = m->constraint_count + m->definition_count > 0 || isfinite(ceiling);
    arena memory = {0};
    propagator runner;
    bool enough_memory =
        propagator_init(&runner, curved ? network_of_model(m) : network_of_rows(m), &memory, stop);
    if (enough_memory)
        narrow_by_constraints(&runner, m, ceiling, b);
    if (enough_memory && !b->empty && region_loose_ends(m, b) > 0) {
        model crossed;
        enough_memory = cross_multiply_view(m, &crossed) &&
                        close_loose_ends(&runner, m, &crossed, ceiling, b, &memory);
        model_free(&crossed);
    }
    arena_free(&memory);
    if (enough_memory && !b->empty && (m->n <= MOST_TO_TIGHTEN || region_loose_ends(m, b) > 0) &&
        m->row_count > 1 && region_open_variable(m, b) < 0)
        return polytope_tighten(m, b, stop);
    return enough_memory;
}
