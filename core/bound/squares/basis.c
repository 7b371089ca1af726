/* Each step of the model's tape is multiplied out in the amplitudes, onto a tape of the shapes. */
#include "bound/squares/basis.h"

#include "bound/taylor/tape/record.h"
#include "graph/residuals.h"

static const unary identity = {RATIOD_POWER, 1};

typedef struct {
    basis *b;
    tape whole;
    interrupt stop;
    arena memory;
    int one;
    int *parts; /* by step of the whole and term */
    int *inputs;
    double *weights;
} expander;

static int *parts_of(const expander *e, int number) {
    return e->parts + number * e->b->term_count;
}

static bool has_amplitude(const expander *e, int number) {
    for (int k = 1; k < e->b->term_count; k++)
        if (parts_of(e, number)[k] != NO_STEP)
            return true;
    return false;
}

static int add_step(expander *e, step made) {
    made.twin = -1;
    made.difference.curve = 0;
    return tape_add(&e->b->steps, made);
}

static int multiply(expander *e, int a, int b) {
    if (a == NO_STEP || b == NO_STEP)
        return NO_STEP;
    if (a == e->one || b == e->one)
        return a == e->one ? b : a;
    tape_curve squared = curve_of((unary){RATIOD_POWER, 2});
    return add_step(
        e, a == b ? (step){.kind = STEP_CURVE, .count = 1, .inputs = &a, .function = &squared}
                  : (step){.kind = STEP_PRODUCT, .count = 2, .inputs = (const int[]){a, b}});
}

/* Of the factors, at most one has an amplitude. */
static int part_of_product(expander *e, int a, int b, int k) {
    return has_amplitude(e, a) ? multiply(e, parts_of(e, a)[k], parts_of(e, b)[0])
                               : multiply(e, parts_of(e, a)[0], parts_of(e, b)[k]);
}

static int part_of_sum(expander *e, const step *item, int k) {
    step made = {.kind = STEP_SUM, .inputs = e->inputs, .weights = e->weights};
    made.constant = k == 0 ? item->constant : 0;
    made.constant_size = k == 0 ? item->constant_size : 0;
    for (int i = 0; i < item->count + item->product_count; i++) {
        const variable_product *p = i < item->count ? NULL : &item->products[i - item->count];
        e->inputs[made.count] =
            p ? part_of_product(e, p->first, p->second, k) : parts_of(e, item->inputs[i])[k];
        e->weights[made.count] = p ? p->weight : item->weights[i];
        made.count += e->inputs[made.count] != NO_STEP;
    }
    bool is_bare = made.count == 1 && e->weights[0] == 1;
    if (made.constant_size == 0 && (made.count == 0 || is_bare))
        return is_bare ? e->inputs[0] : NO_STEP;
    return add_step(e, made);
}

static bool is_linear(const expander *e, const step *item) {
    int count = 0;
    for (int i = 0; i < item->count; i++)
        count += has_amplitude(e, item->inputs[i]);
    for (const variable_product *p = item->products; p != item->products + item->product_count; p++)
        if (has_amplitude(e, p->first) && has_amplitude(e, p->second))
            return false;
    return item->kind == STEP_SUM || count == 0 ||
           (count == 1 && (item->kind == STEP_PRODUCT ||
                           (item->kind == STEP_QUOTIENT && has_amplitude(e, item->inputs[0]))));
}

static bool is_multiple(double top, double level, double bottom) {
    return fabs(top - level * bottom) <= 8 * DBL_EPSILON * fabs(top);
}

static bool has_one_sign(const tape *steps, const step *sum) {
    interval terms = {sum->constant, sum->constant};
    for (int i = 0; i < sum->count; i++)
        terms = interval_hull(terms,
                              interval_scale(steps->steps[sum->inputs[i]].known, sum->weights[i]));
    return sum->constant_size == fabs(sum->constant) && (terms.lower >= 0 || terms.upper <= 0);
}

/* A residual y - N/D is read as (yD - N)/D, and the range of yD/D would grow with that of D. So
 * that becomes y, and what the constants and the rounding of yD leave over D. If D's terms have one
 * sign, that rounding is a share of y. NO_STEP for any other quotient. */
static int cancel_quotient(expander *e, int top, int bottom) {
    step over = e->b->steps.steps[top], under = e->b->steps.steps[bottom];
    if (over.kind != STEP_SUM || under.kind != STEP_SUM || over.count != under.count ||
        over.count == 0)
        return NO_STEP;
    double level = over.weights[0] / under.weights[0];
    bool cancels = true, is_whole = is_multiple(over.constant, level, under.constant);
    for (int i = 0; i < over.count; i++)
        cancels &= over.inputs[i] == under.inputs[i] &&
                   is_multiple(over.weights[i], level, under.weights[i]);
    if (!cancels)
        return NO_STEP;
    step total = {.kind = STEP_SUM,
                  .weights = (const double[]){1},
                  .constant = level,
                  .constant_size = 4 * fabs(level)};
    bool is_small = has_one_sign(&e->b->steps, &under);
    if (is_small && is_whole && over.constant_size == fabs(over.constant))
        return add_step(e, total);
    over.count = is_small ? 0 : over.count;
    int rounding = add_step(e, (step){.kind = STEP_SUM, .constant_size = 4});
    for (int i = 0; i < over.count; i++)
        e->inputs[i] = multiply(e, over.inputs[i], rounding);
    over.inputs = e->inputs;
    over.constant -= level * under.constant;
    over.constant_size = 4 * (over.constant_size + fabs(level) * under.constant_size);
    int rest = add_step(e, (step){.kind = STEP_QUOTIENT,
                                  .count = 2,
                                  .inputs = (const int[]){add_step(e, over), bottom}});
    total.count = 1;
    total.inputs = &rest;
    return add_step(e, total);
}

static int part_of_step(expander *e, const step *item, int k) {
    if (item->kind == STEP_SUM)
        return part_of_sum(e, item, k);
    if (item->kind == STEP_PRODUCT)
        return part_of_product(e, item->inputs[0], item->inputs[1], k);
    int top = parts_of(e, item->inputs[0])[k];
    if (top == NO_STEP && (k > 0 || item->kind == STEP_QUOTIENT))
        return NO_STEP;
    for (int i = 0; i < item->count; i++) {
        int own = i == 0 ? top : parts_of(e, item->inputs[i])[0];
        e->inputs[i] = own != NO_STEP ? own : add_step(e, (step){.kind = STEP_SUM});
    }
    int cancelled = item->kind == STEP_QUOTIENT && !e->b->steps.memory.failed
                        ? cancel_quotient(e, e->inputs[0], e->inputs[1])
                        : NO_STEP;
    if (cancelled != NO_STEP)
        return cancelled;
    step made = *item;
    made.inputs = e->inputs;
    return add_step(e, made);
}

static bool expand(expander *e, const bool *wanted) {
    for (int number = e->whole.n; number < e->whole.count; number++) {
        const step *item = &e->whole.steps[number];
        if (!wanted[number])
            continue;
        if (!is_linear(e, item) || (number % 1024 == 0 && interrupted(&e->stop)))
            return false;
        int *parts = parts_of(e, number);
        for (int k = 0; k < e->b->term_count; k++)
            parts[k] = part_of_step(e, item, k);
        if (parts[0] != NO_STEP && !has_amplitude(e, number))
            tape_know(&e->b->steps, parts[0], item->known);
    }
    return true;
}

/* ---- The squares ---- */

static bool is_square(const step *item) {
    return item->kind == STEP_CURVE && item->function->kind == CURVE_SQUARE;
}

static interval constant_of(const step *sum) {
    double doubt = rounding_share(0) * sum->constant_size;
    return interval_outward(sum->constant - doubt, sum->constant + doubt);
}

/* Gives the sum of squares below the layers, or null. */
static const step *peel_layers(basis *b, const tape *whole, int number) {
    while (b->layer_count < MOST_LAYERS) {
        const step *item = &whole->steps[number];
        layer *own = &b->layers[b->layer_count++];
        *own = (layer){identity, 1, {0, 0}};
        if (item->kind == STEP_SUM) {
            own->constant = constant_of(item);
            if (item->count != 1 || item->product_count > 0)
                return item;
            own->weight = item->weights[0];
        } else if (item->kind == STEP_CURVE) {
            own->f = item->function->function;
        }
        if (item->count != 1 || !(own->weight > 0) || item->kind == STEP_MAX ||
            item->kind == STEP_NORM)
            return NULL;
        number = item->inputs[0];
    }
    return NULL;
}

/* Leaves each square's root in `roots`. */
static bool find_roots(expander *e, const step *sum, int *roots, bool *wanted) {
    basis *b = e->b;
    for (int i = 0; i < b->count; i++) {
        const variable_product *p = i < sum->count ? NULL : &sum->products[i - sum->count];
        const step *item = p ? NULL : &e->whole.steps[sum->inputs[i]];
        double weight = p ? p->weight : sum->weights[i];
        if (!(weight > 0) || (p ? p->first != p->second : !is_square(item)))
            return false;
        b->weights[i] = sqrt(weight);
        roots[i] = p ? p->first : item->inputs[0];
        wanted[roots[i]] = true;
    }
    for (int number = e->whole.count - 1; number >= 0; number--)
        for (int i = 0; i < e->whole.steps[number].count && wanted[number]; i++)
            wanted[e->whole.steps[number].inputs[i]] = true;
    return true;
}

static bool sort_variables(basis *b, const model *m, interrupt stop) {
    residuals r;
    bool suits = residuals_init(&r, m, stop);
    b->term_count = 1;
    for (int j = 0; j < m->n && suits; j++) {
        suits = r.is_linear[j] ? b->term_count < MOST_TERMS : b->shape_count < MOST_SHAPES;
        if (suits && r.is_linear[j])
            b->amplitudes[b->term_count++] = j;
        else if (suits)
            b->shapes[b->shape_count++] = j;
    }
    residuals_free(&r);
    return suits && b->shape_count > 0;
}

static bool find_uses(basis *b) {
    b->uses = ARENA_NEW(&b->steps.memory, unsigned, b->steps.count);
    if (b->steps.memory.failed)
        return false;
    for (int number = 0; number < b->steps.count; number++) {
        b->uses[number] = number < b->shape_count ? 1U << number : 0;
        for (int i = 0; i < b->steps.steps[number].count; i++)
            b->uses[number] |= b->uses[b->steps.steps[number].inputs[i]];
    }
    for (int at = 0; at < b->count * b->term_count; at++)
        b->term_uses[at % b->term_count] |=
            b->functions[at] == NO_STEP ? 0 : b->uses[b->functions[at]];
    return true;
}

static bool expand_squares(expander *e, const step *sum) {
    basis *b = e->b;
    int longest = 0, size = e->whole.count * b->term_count;
    for (const step *item = e->whole.steps; item != e->whole.steps + e->whole.count; item++)
        longest = (int)greater(item->count + item->product_count, longest);
    b->count = sum->count + sum->product_count;
    b->weights = ARENA_NEW(&b->steps.memory, double, b->count + 1);
    b->functions = ARENA_NEW(&b->steps.memory, int, b->count * b->term_count + 1);
    e->parts = ARENA_NEW(&e->memory, int, size);
    e->inputs = ARENA_NEW(&e->memory, int, longest + 1);
    e->weights = ARENA_NEW(&e->memory, double, longest + 1);
    int *roots = ARENA_NEW(&e->memory, int, b->count + 1);
    bool *wanted = ARENA_NEW(&e->memory, bool, e->whole.count);
    e->one = add_step(e, (step){.kind = STEP_SUM, .constant = 1, .constant_size = 1});
    if (e->memory.failed || b->steps.memory.failed || !find_roots(e, sum, roots, wanted))
        return false;
    for (int at = 0; at < size; at++)
        e->parts[at] = NO_STEP;
    for (int j = 0; j < b->shape_count; j++) {
        parts_of(e, b->shapes[j])[0] = j;
        tape_know(&b->steps, j, e->whole.steps[b->shapes[j]].known);
    }
    for (int k = 1; k < b->term_count; k++)
        parts_of(e, b->amplitudes[k])[k] = e->one;
    if (!expand(e, wanted))
        return false;
    for (int at = 0; at < b->count * b->term_count; at++)
        b->functions[at] = parts_of(e, roots[at / b->term_count])[at % b->term_count];
    return find_uses(b);
}

static interval pass_through(const layer *own, interval range) {
    range = unary_exponent(own->f) == 1 ? range : unary_enclose(own->f, 0, range);
    return interval_plus(interval_scale(range, own->weight), own->constant);
}

/* What a layer is given can be no less than what the sum's zero gives it. */
static bool layers_rise(const basis *b) {
    interval range = {0, HUGE_VAL};
    for (int k = b->layer_count - 1; k >= 0; range = pass_through(&b->layers[k--], range))
        if (unary_exponent(b->layers[k].f) != 1 &&
            !(range.lower >= 0 && unary_direction(b->layers[k].f, range) > 0))
            return false;
    return true;
}

bool basis_init(basis *b, const model *m, interrupt stop) {
    *b = (basis){0};
    if (!sort_variables(b, m, stop))
        return false;
    expander e = {.b = b, .stop = stop};
    const int *top = record_model(&e.whole, m, 1, (const ratio_sum *[]){&m->objective}, stop);
    const step *sum = top ? peel_layers(b, &e.whole, *top) : NULL;
    tape_init(&b->steps, b->shape_count, b->shape_count);
    bool made = sum && layers_rise(b) && expand_squares(&e, sum);
    tape_free(&e.whole);
    arena_free(&e.memory);
    return made;
}

void basis_free(basis *b) {
    tape_free(&b->steps);
}

double basis_objective(const basis *b, double squares) {
    interval range = {squares, HUGE_VAL};
    for (int k = b->layer_count - 1; k >= 0; k--)
        range = pass_through(&b->layers[k], range);
    return range.lower;
}

double basis_squares(const basis *b, double objective) {
    interval range = {-HUGE_VAL, objective};
    for (const layer *own = b->layers; own != b->layers + b->layer_count; own++) {
        range =
            interval_scale(interval_plus(range, interval_negated(own->constant)), 1 / own->weight);
        if (unary_exponent(own->f) != 1)
            range =
                (interval){-HUGE_VAL, unary_preimage(own->f, range, (interval){0, HUGE_VAL}).upper};
    }
    /* Rounding outward leaves a zero as it is, and under a jump that very sum may be the best. */
    return range.upper + DBL_MIN;
}
