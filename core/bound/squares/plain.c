#include "bound/squares/plain.h"

enum { LONGEST = 64 };

static const multiple unwritten = {NO_STEP, 0};

uint64_t plain_form(const tape *steps, int number) {
    const step *item = &steps->steps[number];
    uint64_t hash = hash_number(item->kind, item->kind == STEP_VARIABLE ? number : item->count);
    if (item->kind == STEP_CURVE)
        hash = hash_number(hash_number(hash, item->function->function.kind),
                           item->function->function.exponent);
    for (int i = 0; i < item->count; i++)
        hash = hash_number(hash, (double)(plain_form(steps, item->inputs[i]) >> 11));
    return hash;
}

static int add_step(plain_basis *p, step made) {
    made.twin = -1;
    return tape_add(&p->steps, made);
}

/* It goes among the addends by its form. */
static void add_to(const plain_basis *p, step *sum, int *inputs, double *weights, multiple added) {
    if (added.step == p->one) {
        sum->constant += added.weight;
        sum->constant_size += fabs(added.weight);
        return;
    }
    uint64_t form = plain_form(&p->steps, added.step);
    int at = sum->count++;
    for (; at > 0 && plain_form(&p->steps, inputs[at - 1]) > form; at--) {
        inputs[at] = inputs[at - 1];
        weights[at] = weights[at - 1];
    }
    inputs[at] = added.step;
    weights[at] = added.weight;
}

static multiple sum_of(plain_basis *p, const step *item, const multiple *addends) {
    int inputs[MOST_ADDENDS];
    double weights[MOST_ADDENDS];
    step made = {.kind = STEP_SUM,
                 .inputs = inputs,
                 .weights = weights,
                 .constant = item->constant,
                 .constant_size = item->constant_size};
    for (int i = 0; i < item->count; i++)
        add_to(p, &made, inputs, weights,
               (multiple){addends[i].step, addends[i].weight * item->weights[i]});
    if (made.count == 0 && made.constant_size <= 256 * fabs(made.constant))
        return (multiple){p->one, made.constant};
    return made.count == 1 && made.constant_size == 0 ? (multiple){inputs[0], weights[0]}
                                                      : (multiple){add_step(p, made), 1};
}

static int product_of(plain_basis *p, int a, int b) {
    if (a == p->one || b == p->one)
        return a == p->one ? b : a;
    bool swaps = plain_form(&p->steps, a) > plain_form(&p->steps, b);
    return add_step(p, (step){.kind = STEP_PRODUCT,
                              .count = 2,
                              .inputs = (const int[]){swaps ? b : a, swaps ? a : b}});
}

static int curve_at(plain_basis *p, const tape_curve *f, int input) {
    return add_step(p, (step){.kind = STEP_CURVE, .count = 1, .inputs = &input, .function = f});
}

/* e / (e + d) becomes 1 / (1 + d / e), which has a limit as the exponential grows. */
static int quotient_of(plain_basis *p, const tape_curve *reciprocal, int top, int bottom) {
    step under = p->steps.steps[bottom];
    bool is_share = false;
    for (int i = 0; i < under.count && under.kind == STEP_SUM; i++)
        is_share |= under.inputs[i] == top && step_is_exp(&p->steps.steps[top]);
    if (!is_share)
        return bottom == p->one ? top : product_of(p, top, curve_at(p, reciprocal, bottom));
    int inverse = curve_at(p, reciprocal, top), inputs[MOST_ADDENDS];
    double weights[MOST_ADDENDS];
    step made = {.kind = STEP_SUM, .inputs = inputs, .weights = weights};
    if (under.constant_size != fabs(under.constant))
        return NO_STEP;
    if (under.constant != 0)
        add_to(p, &made, inputs, weights, (multiple){inverse, under.constant});
    for (int i = 0; i < under.count; i++) {
        int share = under.inputs[i] == top ? p->one : product_of(p, under.inputs[i], inverse);
        add_to(p, &made, inputs, weights, (multiple){share, under.weights[i]});
    }
    return curve_at(p, reciprocal, add_step(p, made));
}

static multiple rewrite(plain_basis *p, const tape_curve *reciprocal, const step *item,
                        const multiple *in) {
    switch (item->kind) {
    case STEP_SUM:
        return sum_of(p, item, in);
    case STEP_PRODUCT:
        return (multiple){product_of(p, in[0].step, in[1].step), in[0].weight * in[1].weight};
    case STEP_QUOTIENT:
        return (multiple){quotient_of(p, reciprocal, in[0].step, in[1].step),
                          in[0].weight / in[1].weight};
    case STEP_CURVE: {
        step argument = {.kind = STEP_SUM, .count = 1, .inputs = &in->step, .weights = &in->weight};
        return (multiple){curve_at(p, item->function, add_step(p, argument)), 1};
    }
    default:
        return unwritten;
    }
}

static multiple plain_step(plain_basis *p, const tape_curve *reciprocal, const step *item,
                           const multiple *of) {
    multiple in[MOST_ADDENDS] = {0};
    if (item->count > MOST_ADDENDS)
        return unwritten;
    for (int i = 0; i < item->count; i++) {
        in[i] = of[item->inputs[i]];
        if (in[i].step == NO_STEP)
            return unwritten;
    }
    multiple made = rewrite(p, reciprocal, item, in);
    bool is_zero = item->kind == STEP_SUM && made.step == p->one && made.weight == 0;
    return is_zero || (fabs(made.weight) > 1e-100 && fabs(made.weight) < 1e100) ? made : unwritten;
}

/* The sum under a reciprocal, if it has an exact constant. */
static const step *denominator_of(const plain_basis *p, int number) {
    const step *item = number == NO_STEP ? NULL : &p->steps.steps[number];
    if (!item || item->kind != STEP_CURVE || item->function->kind != CURVE_RECIPROCAL)
        return NULL;
    item = &p->steps.steps[item->inputs[0]];
    return item->kind == STEP_SUM && fabs(item->constant) > 1e-50 &&
                   item->constant_size == fabs(item->constant)
               ? item
               : NULL;
}

/* t / (k + t) becomes 1 / (k / t + 1), whose factor is the same at every point. */
static void even_out(plain_basis *p, const tape_curve *reciprocal, const basis *b, int k) {
    double level = 0;
    for (int i = 0; i < b->count; i++) {
        const multiple *f = &p->functions[i * b->term_count + k];
        const step *under = denominator_of(p, f->step);
        level = under && level == 0 ? f->weight / under->constant : level;
        if (under && level != f->weight / under->constant)
            return;
    }
    for (int row = 0; row < b->count; row++) {
        multiple *f = &p->functions[row * b->term_count + k];
        const step *under = denominator_of(p, f->step);
        if (!under)
            continue;
        step made = *under;
        double weights[MOST_ADDENDS];
        for (int i = 0; i < made.count; i++)
            weights[i] = made.weights[i] / made.constant;
        made.weights = weights;
        made.constant = made.constant_size = 1;
        *f = (multiple){curve_at(p, reciprocal, add_step(p, made)), level};
    }
}

bool plain_init(plain_basis *p, const basis *b, interrupt stop) {
    tape_init(&p->steps, b->shape_count, b->shape_count);
    arena *memory = &p->steps.memory;
    const tape_curve reciprocal = curve_of((unary){RATIOD_POWER, -1});
    p->one = add_step(p, (step){.kind = STEP_SUM, .constant = 1, .constant_size = 1});
    p->functions = ARENA_NEW(memory, multiple, b->count * b->term_count);
    multiple *of = ARENA_NEW(memory, multiple, b->steps.count);
    int *lengths = ARENA_NEW(memory, int, b->steps.count); /* with nothing shared */
    for (int number = 0; number < b->steps.count && !memory->failed; number++) {
        memory->failed |= number % 1024 == 0 && interrupted(&stop);
        const step *item = &b->steps.steps[number];
        lengths[number] = 1;
        for (int i = 0; i < item->count && lengths[number] <= LONGEST; i++)
            lengths[number] = (int)lesser(lengths[number] + lengths[item->inputs[i]], LONGEST + 1);
        of[number] = number < b->shape_count      ? (multiple){number, 1}
                     : lengths[number] <= LONGEST ? plain_step(p, &reciprocal, item, of)
                                                  : unwritten;
    }
    for (int at = 0; at < b->count * b->term_count && !memory->failed; at++)
        p->functions[at] =
            b->functions[at] == NO_STEP ? (multiple){p->one, 0} : of[b->functions[at]];
    for (int k = 1; k < b->term_count && !memory->failed; k++)
        even_out(p, &reciprocal, b, k);
    return !memory->failed;
}

void plain_free(plain_basis *p) {
    tape_free(&p->steps);
}
