/* Four shapes are recorded as what they are, since their parts are bounded far worse than they:
 *
 *   - the root of a sum of squares is a norm, and that of a ratio of such sums a ratio of norms;
 *   - log(c + N/D) with D > 0 is log(cD + N) - log D;
 *   - (f(u) - f(a)) / (u - a) is a slope of f, also beside its 0/0;
 *   - u log u is one convex function, and has a limit at zero.
 */
#include "bound/taylor/tape/record.h"

#include "model/shape.h"

#include <string.h>

/* A sum step that is being put together. */
typedef struct {
    tape *onto;
    const model *m;
    int count, room, product_count, product_room;
    int *inputs;
    double *weights;
    variable_product *products;
    double constant, constant_size;
} draft;

static const double one = 1;

static draft draft_like(const draft *other) {
    return (draft){.onto = other->onto, .m = other->m};
}

static void *enlarged(draft *sketch, const void *items, int count, int room, size_t size) {
    void *larger = arena_allocate(&sketch->onto->memory, (size_t)room, size);
    if (larger && count > 0)
        memcpy(larger, items, (size_t)count * size);
    return larger;
}

static void add_step(draft *sketch, double weight, int number) {
    if (sketch->count == sketch->room && !sketch->onto->memory.failed) {
        sketch->room = 2 * sketch->room + 4;
        sketch->inputs =
            enlarged(sketch, sketch->inputs, sketch->count, sketch->room, sizeof *sketch->inputs);
        sketch->weights =
            enlarged(sketch, sketch->weights, sketch->count, sketch->room, sizeof *sketch->weights);
    }
    if (weight == 0 || sketch->onto->memory.failed)
        return;
    sketch->inputs[sketch->count] = number;
    sketch->weights[sketch->count++] = weight;
}

static void add_variable_product(draft *sketch, variable_product added) {
    if (sketch->product_count == sketch->product_room && !sketch->onto->memory.failed) {
        sketch->product_room = 2 * sketch->product_room + 4;
        sketch->products = enlarged(sketch, sketch->products, sketch->product_count,
                                    sketch->product_room, sizeof added);
    }
    if (!sketch->onto->memory.failed)
        sketch->products[sketch->product_count++] = added;
}

static void add_constant(draft *sketch, double value) {
    sketch->constant += value;
    sketch->constant_size += fabs(value);
}

static int finish_with_twin(const draft *sketch, int twin) {
    if (sketch->count == 1 && sketch->weights[0] == 1 && sketch->product_count == 0 &&
        sketch->constant_size == 0 && !sketch->onto->memory.failed)
        return sketch->inputs[0];
    return tape_add(sketch->onto, (step){.kind = STEP_SUM,
                                         .count = sketch->count,
                                         .inputs = sketch->inputs,
                                         .weights = sketch->weights,
                                         .product_count = sketch->product_count,
                                         .products = sketch->products,
                                         .constant = sketch->constant,
                                         .constant_size = sketch->constant_size,
                                         .twin = twin});
}

static int finish(const draft *sketch) {
    return sketch->onto->memory.failed ? 0 : finish_with_twin(sketch, -1);
}

static int record_operation(tape *recorded, step_kind kind, int count, const int *inputs) {
    return tape_add(recorded, (step){.kind = kind, .count = count, .inputs = inputs, .twin = -1});
}

static int record_curve(tape *recorded, curve f, int input) {
    return tape_add(
        recorded,
        (step){.kind = STEP_CURVE, .count = 1, .inputs = &input, .twin = -1, .function = &f});
}

static int record_power(tape *recorded, int input, double exponent) {
    return record_curve(recorded, curve_of((unary){RATIOD_POWER, exponent}), input);
}

static int record_product(tape *recorded, int a, int b) {
    return a == b
               ? record_power(recorded, a, 2)
               : record_operation(recorded, STEP_PRODUCT, 2, (int[]){a < b ? a : b, a < b ? b : a});
}

static int record_negated(const draft *like, int number) {
    draft d = draft_like(like);
    add_step(&d, -1, number);
    return finish(&d);
}

static int record_abs(const draft *like, int number) {
    int size =
        record_operation(like->onto, STEP_MAX, 2, (int[]){number, record_negated(like, number)});
    tape_know(like->onto, size, (interval){0, HUGE_VAL});
    return size;
}

/* ---- Quadratics ---- */

static void add_affine(draft *sketch, double weight, const affine *f) {
    add_constant(sketch, weight * f->constant);
    for (int k = 0; k < f->count; k++)
        add_step(sketch, weight * f->value[k], sketch->onto->of_coordinate[f->index[k]]);
}

static int record_affine(const draft *like, double weight, const affine *f) {
    draft d = draft_like(like);
    add_affine(&d, weight, f);
    return finish(&d);
}

/* Whether a step is scale * factor + offset, as when both are affine in the same one step. */
static bool is_affine_in(const tape *recorded, int number, int factor, double *scale,
                         double *offset) {
    const step *item = &recorded->steps[number];
    bool single = item->kind == STEP_SUM && item->count == 1 && item->product_count == 0 &&
                  item->inputs[0] == factor && item->constant_size == fabs(item->constant);
    *scale = number != factor && single ? item->weights[0] : 1;
    *offset = number != factor && single ? item->constant : 0;
    return number == factor || single;
}

/* Adds weight * factor * log u, if u is affine in the factor. */
static bool add_entropy(draft *sketch, double weight, int factor, int logarithm) {
    tape *recorded = sketch->onto;
    double scale = 1, offset = 0;
    const step *item = &recorded->steps[logarithm];
    if (recorded->memory.failed || item->kind != STEP_CURVE ||
        item->function->function.kind != RATIOD_LOG ||
        !is_affine_in(recorded, item->inputs[0], factor, &scale, &offset))
        return false;
    add_step(sketch, weight / scale,
             record_curve(recorded, curve_of((unary){FUNCTION_ENTROPY, 0}), item->inputs[0]));
    add_step(sketch, -weight * offset / scale, logarithm);
    return true;
}

/* The same where the other factor is a log, or the log of a quotient. */
static bool add_entropy_within(draft *sketch, double weight, int factor, int other) {
    if (sketch->onto->memory.failed)
        return true;
    const step *item = &sketch->onto->steps[other];
    if (item->twin < 0)
        return add_entropy(sketch, weight, factor, other);
    const int *logs = item->inputs;
    const double *signs = item->weights;
    for (int i = 0; i < 2; i++)
        if (add_entropy(sketch, weight * signs[i], factor, logs[i])) {
            add_step(sketch, weight * signs[1 - i],
                     record_product(sketch->onto, factor, logs[1 - i]));
            return true;
        }
    return false;
}

static void add_product_of_steps(draft *sketch, double weight, int a, int b) {
    if (a < sketch->m->n && b < sketch->m->n)
        add_variable_product(sketch, (variable_product){a, b, weight});
    else if (!add_entropy_within(sketch, weight, a, b) && !add_entropy_within(sketch, weight, b, a))
        add_step(sketch, weight, record_product(sketch->onto, a, b));
}

/* A factor of one term gives its coefficient to the weight. */
static int record_factor(const draft *like, const affine *f, double *weight) {
    if (f->count != 1 || f->constant != 0)
        return record_affine(like, 1, f);
    *weight *= f->value[0];
    return like->onto->of_coordinate[f->index[0]];
}

static void add_quadratic(draft *sketch, double weight, const quadratic *f) {
    const int *steps = sketch->onto->of_coordinate;
    add_affine(sketch, weight, &f->linear);
    for (int k = 0; k < f->entry_count; k++)
        add_product_of_steps(sketch, weight * f->values[k], steps[f->rows[k]], steps[f->cols[k]]);
    for (const product *p = f->products; p != f->products + f->product_count; p++) {
        double factor = weight * p->weight;
        int left = record_factor(sketch, &p->left, &factor),
            right = record_factor(sketch, &p->right, &factor);
        add_product_of_steps(sketch, factor, left, right);
    }
}

static int record_quadratic(const draft *like, const quadratic *f) {
    draft d = draft_like(like);
    add_quadratic(&d, 1, f);
    return finish(&d);
}

/* ---- Ratios ---- */

static int record_denominator(const draft *like, const ratio *r) {
    int bottom = record_quadratic(like, &r->denominator);
    if (r->positive)
        tape_know(like->onto, bottom, (interval){r->floor, HUGE_VAL});
    return bottom;
}

/* The step of which this one is scale * it + offset, which may be itself. */
static int sole_input(const tape *recorded, int number, double *scale, double *offset) {
    const step *item = &recorded->steps[number];
    int input = item->kind == STEP_SUM && item->count == 1 ? item->inputs[0] : number;
    if (is_affine_in(recorded, number, input, scale, offset))
        return input;
    return number;
}

/* Notes a quotient such as log(1 + x) / x. The origin and f's value there are 0 or 1, so exact. */
static void note_difference_quotient(tape *recorded, int number) {
    step *quotient = &recorded->steps[number];
    double top_scale = 1, top_offset = 0, run = 1, bottom_offset = 0, rise = 1, origin = 0;
    int bent = sole_input(recorded, quotient->inputs[0], &top_scale, &top_offset);
    int base = sole_input(recorded, quotient->inputs[1], &run, &bottom_offset);
    const step *item = &recorded->steps[bent];
    if (item->kind != STEP_CURVE || bottom_offset != 0 ||
        !is_affine_in(recorded, item->inputs[0], base, &rise, &origin) ||
        (origin != 0 && origin != 1))
        return;
    double value = unary_value(item->function->function, origin);
    if ((value == 0 || value == 1) && top_scale * value == -top_offset)
        quotient->difference = (struct difference_quotient){bent, top_scale * rise / run, origin};
}

static void add_ratio(draft *sketch, const ratio *r) {
    tape *recorded = sketch->onto;
    int bottom = record_denominator(sketch, r), number = 0;
    double weight = 1;
    if (quadratic_is_constant(&r->numerator)) {
        weight = r->numerator.linear.constant;
        number = record_power(recorded, bottom, -1);
    } else {
        number = record_operation(recorded, STEP_QUOTIENT, 2,
                                  (int[]){record_quadratic(sketch, &r->numerator), bottom});
        if (!recorded->memory.failed)
            note_difference_quotient(recorded, number);
    }
    if (weight != 0)
        tape_know(recorded, number, interval_scale(r->range, 1 / weight));
    add_step(sketch, weight, number);
}

int record_sum(tape *recorded, const model *m, const ratio_sum *sum) {
    draft d = {.onto = recorded, .m = m};
    if (recorded->memory.failed)
        return 0;
    add_quadratic(&d, 1, &sum->polynomial);
    for (int i = 0; i < sum->count; i++)
        add_ratio(&d, &sum->ratios[i]);
    return finish(&d);
}

/* ---- Definitions ---- */

static bool is_in_variables(const affine *f, int n) {
    return f->count == 0 || f->index[f->count - 1] < n;
}

static bool is_sum_of_squares(const quadratic *f, int n) {
    for (int k = 0; k < f->entry_count; k++)
        if (f->rows[k] != f->cols[k] || f->rows[k] >= n || f->values[k] < 0)
            return false;
    for (const product *p = f->products; p != f->products + f->product_count; p++)
        if (!product_is_square(p) || p->weight < 0 || !is_in_variables(&p->left, n))
            return false;
    return f->linear.count == 0 && f->linear.constant >= 0 && !quadratic_is_constant(f);
}

static int record_norm(const draft *like, const quadratic *f) {
    draft parts = draft_like(like);
    for (int k = 0; k < f->entry_count; k++)
        add_step(&parts, 1,
                 record_affine(like, sqrt(f->values[k]),
                               &(affine){.count = 1, .index = &f->rows[k], .value = &one}));
    for (const product *p = f->products; p != f->products + f->product_count; p++)
        add_step(&parts, 1, record_affine(like, sqrt(p->weight), &p->left));
    if (f->linear.constant > 0)
        add_step(&parts, 1,
                 record_affine(like, 1, &(affine){.constant = sqrt(f->linear.constant)}));
    if (like->onto->memory.failed)
        return 0;
    return parts.count == 1 ? record_abs(like, parts.inputs[0])
                            : record_operation(like->onto, STEP_NORM, parts.count, parts.inputs);
}

/* Each of these two gives -1 if the argument is not of its shape. */
static int record_root_as_norm(const draft *like, const ratio_sum *argument) {
    int n = like->m->n;
    if (argument->count == 0)
        return is_sum_of_squares(&argument->polynomial, n)
                   ? record_norm(like, &argument->polynomial)
                   : -1;
    const ratio *r = argument->ratios;
    if (argument->count > 1 || !quadratic_is_constant(&argument->polynomial) ||
        argument->polynomial.linear.constant != 0 || !is_sum_of_squares(&r->numerator, n) ||
        !is_sum_of_squares(&r->denominator, n))
        return -1;
    int top = record_norm(like, &r->numerator), bottom = record_norm(like, &r->denominator);
    tape_know(like->onto, bottom, (interval){nudge_down(sqrt(r->floor)), HUGE_VAL});
    return record_operation(like->onto, STEP_QUOTIENT, 2, (int[]){top, bottom});
}

static int record_log_as_difference(const draft *like, const model_definition *d) {
    const ratio_sum *argument = d->arguments;
    const ratio *r = argument->ratios;
    if (argument->count != 1 || !r->positive || !quadratic_is_constant(&argument->polynomial))
        return -1;
    tape *recorded = like->onto;
    curve logarithm = curve_of(d->function);
    int twin = record_curve(recorded, logarithm, record_sum(recorded, like->m, argument));
    draft top = draft_like(like), difference = draft_like(like);
    add_quadratic(&top, 1, &r->numerator);
    if (argument->polynomial.linear.constant != 0)
        add_quadratic(&top, argument->polynomial.linear.constant, &r->denominator);
    add_step(&difference, 1, record_curve(recorded, logarithm, finish(&top)));
    add_step(&difference, -1, record_curve(recorded, logarithm, record_denominator(like, r)));
    return recorded->memory.failed ? 0 : finish_with_twin(&difference, twin);
}

/* min(a) is -max(-a). */
static int record_extreme(const draft *like, const model_definition *d) {
    bool least = d->function.kind == RATIOD_MIN;
    draft arguments = draft_like(like);
    for (int i = 0; i < d->count; i++) {
        int argument = record_sum(like->onto, like->m, &d->arguments[i]);
        add_step(&arguments, 1, least ? record_negated(like, argument) : argument);
    }
    int largest = record_operation(like->onto, STEP_MAX, arguments.count, arguments.inputs);
    return least ? record_negated(like, largest) : largest;
}

static int record_definition(const draft *like, const model_definition *d) {
    ratiod_function kind = d->function.kind;
    if (!function_is_unary(kind))
        return record_extreme(like, d);
    bool root = unary_exponent(d->function) == 0.5;
    int shaped = root                 ? record_root_as_norm(like, d->arguments)
                 : kind == RATIOD_LOG ? record_log_as_difference(like, d)
                                      : -1;
    if (shaped >= 0)
        return shaped;
    int argument = record_sum(like->onto, like->m, d->arguments);
    if (kind == RATIOD_IDENTITY)
        return argument;
    return kind == RATIOD_ABS ? record_abs(like, argument)
                              : record_curve(like->onto, curve_of(d->function), argument);
}

void record_definitions(tape *recorded, const model *m) {
    tape_init(recorded, m->n, m->width);
    for (int k = 0; k < m->definition_count && !recorded->memory.failed; k++) {
        int j = m->n + k;
        recorded->of_coordinate[j] =
            record_definition(&(draft){.onto = recorded, .m = m}, &m->definitions[k]);
        tape_know(recorded, recorded->of_coordinate[j], (interval){m->lower[j], m->upper[j]});
    }
}
