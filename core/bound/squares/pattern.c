#include "bound/squares/pattern.h"

#include <stdlib.h>

typedef struct {
    patterns *all;
    const basis *b;
    const step *steps;
    arena *memory, scratch;
    int term;
    pattern *own;
    bool failed;
} aligner;

static interval around(double number, double size) {
    return (interval){number - plain_doubt * size, number + plain_doubt * size};
}

static multiple function_of(const aligner *a, int i, int k) {
    return a->all->plain.functions[i * a->b->term_count + k];
}

static bool is_one_number(interval a, interval b) {
    return a.lower == b.lower && a.upper == b.upper;
}

/* ---- Parts ---- */

static int add_part(aligner *a, part made) {
    pattern *own = a->own;
    a->failed |= own->part_count == MOST_PARTS || a->memory->failed;
    if (a->failed)
        return 0;
    made.is_steady |= made.kind != PART_DATA;
    for (int i = 0; i < made.count; i++) {
        made.uses |= own->parts[made.inputs[i]].uses;
        made.is_steady &= own->parts[made.inputs[i]].is_steady;
    }
    own->parts[own->part_count] = made;
    return own->part_count++;
}

static void add_gauge(aligner *a, gauge made) {
    made.term = a->term;
    if (!a->failed && !a->own->parts[made.part].is_steady && __builtin_popcount(made.uses) > 1 &&
        a->all->gauge_count < MOST_GAUGES)
        a->all->gauges[a->all->gauge_count++] = made;
}

/* The sums' weights of that input, or their constants for -1. */
static int add_data(aligner *a, const int *sums, int input) {
    interval *data = ARENA_NEW(a->memory, interval, a->own->length);
    bool is_steady = true;
    for (int at = 0; data && at < a->own->length; at++) {
        const step *sum = &a->steps[sums[at]];
        double number = input < 0 ? sum->constant : sum->weights[input];
        double size = input < 0 ? sum->constant_size : fabs(number);
        data[at] = around(number, size);
        is_steady &=
            sums[at] == sums[0] || (size == fabs(number) && is_one_number(data[at], data[0]));
    }
    return add_part(a, (part){.kind = PART_DATA, .data = data, .is_steady = is_steady});
}

static int add_weight(aligner *a, const int *sums, int input, int weighted) {
    bool is_one = true;
    for (int at = 0; at < a->own->length; at++)
        is_one &= a->steps[sums[at]].weights[input] == 1;
    return is_one ? weighted
                  : add_part(a, (part){.kind = PART_PRODUCT,
                                       .count = 2,
                                       .inputs = {add_data(a, sums, input), weighted}});
}

static int align(aligner *a, const int *steps);

static int align_input(aligner *a, const int *steps, int input) {
    int *inputs = ARENA_NEW(&a->scratch, int, a->own->length);
    a->failed |= !inputs;
    for (int at = 0; inputs && at < a->own->length; at++)
        inputs[at] = a->steps[steps[at]].inputs[input];
    return inputs && !a->failed ? align(a, inputs) : 0;
}

static int align_sum(aligner *a, const int *sums) {
    part made = {.kind = PART_SUM, .count = a->steps[sums[0]].count};
    bool has_constant = made.count == 0, is_expm1 = made.count == 1;
    for (int at = 0; at < a->own->length; at++) {
        const step *sum = &a->steps[sums[at]];
        has_constant |= sum->constant_size != 0;
        is_expm1 = is_expm1 && step_is_exp(&a->steps[sum->inputs[0]]) &&
                   sum->constant == -sum->weights[0] && sum->constant_size == fabs(sum->constant);
    }
    for (int i = 0; i < made.count; i++) {
        int input = align_input(a, sums, i);
        if (is_expm1 && !a->failed)
            a->own->parts[input].kind = PART_EXPM1;
        made.inputs[i] = add_weight(a, sums, i, input);
    }
    if (has_constant && !is_expm1)
        made.inputs[made.count++] = add_data(a, sums, -1);
    if (made.count == 1)
        return made.inputs[0];
    int number = add_part(a, made);
    for (int i = 0; i < made.count; i++)
        for (int j = i + 1; j < made.count; j++)
            add_gauge(a, (gauge){GAUGE_BALANCE, .part = number, .first = i, .second = j,
                                 .uses = a->own->parts[made.inputs[i]].uses |
                                         a->own->parts[made.inputs[j]].uses});
    return number;
}

static bool is_exponential(const pattern *own, int number) {
    const part *item = &own->parts[number];
    return item->kind == PART_CURVE && !item->is_steady &&
           (item->function->function.kind == RATIOD_EXP ||
            (item->function->kind == CURVE_RECIPROCAL && is_exponential(own, item->inputs[0])));
}

static int align(aligner *a, const int *steps) {
    const step *item = &a->steps[steps[0]];
    const part *parts = a->own->parts;
    if (item->kind == STEP_VARIABLE)
        return add_part(a, (part){.kind = PART_SHAPE, .shape = steps[0], .uses = 1U << steps[0]});
    if (item->kind == STEP_SUM)
        return align_sum(a, steps);
    part made = {.kind = item->kind == STEP_CURVE ? PART_CURVE : PART_PRODUCT,
                 .count = item->count,
                 .function = item->function};
    for (int i = 0; i < item->count; i++)
        made.inputs[i] = align_input(a, steps, i);
    int number = add_part(a, made), first = made.inputs[0], second = made.inputs[1];
    if (step_is_exp(item) && parts[first].kind != PART_SUM)
        add_gauge(a, (gauge){GAUGE_SLOPE, .part = first, .uses = parts[first].uses});
    if (item->kind == STEP_PRODUCT &&
        (is_exponential(a->own, first) || is_exponential(a->own, second)))
        add_gauge(a, (gauge){GAUGE_CROSSING, .part = number, .uses = parts[number].uses});
    return number;
}

/* ---- Places ---- */

typedef struct {
    double key;
    int step;
} keyed_step;

static int by_key(const void *a, const void *b) {
    const keyed_step *first = a, *second = b;
    return first->key != second->key ? (first->key < second->key ? -1 : 1)
                                     : first->step - second->step;
}

/* The places go by the innermost number that differs among them. */
static void align_in_order(aligner *a, int *steps) {
    pattern *own = a->own;
    int gauges = a->all->gauge_count;
    keyed_step *order = ARENA_NEW(&a->scratch, keyed_step, own->length);
    align(a, steps);
    const part *key = own->parts;
    while (key < own->parts + own->part_count && key->is_steady)
        key++;
    if (a->failed || !order || key == own->parts + own->part_count)
        return;
    for (int at = 0; at < own->length; at++)
        order[at] = (keyed_step){key->data[at].lower, steps[at]};
    qsort(order, (size_t)own->length, sizeof *order, by_key);
    for (int at = 0; at < own->length; at++)
        steps[at] = order[at].step;
    own->part_count = 0;
    a->all->gauge_count = gauges;
    align(a, steps);
}

static bool have_one_form(const step *steps, int a, int b) {
    const step *first = &steps[a], *second = &steps[b];
    if (a == b || first->kind != second->kind || first->kind == STEP_VARIABLE ||
        first->count != second->count)
        return a == b;
    bool same = first->kind != STEP_CURVE ||
                (first->function->function.kind == second->function->function.kind &&
                 first->function->function.exponent == second->function->function.exponent);
    for (int i = 0; i < first->count && same; i++)
        same = have_one_form(steps, first->inputs[i], second->inputs[i]);
    return same;
}

/* Leaves each residual's step in place of its place. Gives a step of the form that most have, by
 * Boyer and Moore's vote, or NO_STEP if all are constant. */
static int read_functions(aligner *a) {
    pattern *own = a->own;
    int leader = NO_STEP, lead = 0;
    for (int i = 0; i < a->b->count; i++) {
        multiple f = function_of(a, i, a->term);
        const step *item = f.step == NO_STEP ? NULL : &a->steps[f.step];
        own->factors[i] = around(f.weight, fabs(f.weight));
        own->places[i] = !item ? PLACE_LOST : step_is_constant(item) ? PLACE_CONSTANT : f.step;
        if (item && item->kind == STEP_SUM && item->count <= (a->term == 0)) {
            interval constant =
                interval_product(own->factors[i], around(item->constant, item->constant_size));
            own->offsets[i] = item->count == 0 ? (interval){0, 0} : constant;
            own->factors[i] =
                item->count == 0
                    ? constant
                    : interval_product(own->factors[i],
                                       around(item->weights[0], fabs(item->weights[0])));
            own->places[i] = item->count == 0 ? PLACE_CONSTANT : item->inputs[0];
        }
        if (own->places[i] >= 0) {
            leader = lead == 0 ? own->places[i] : leader;
            lead += have_one_form(a->steps, leader, own->places[i]) ? 1 : -1;
        }
    }
    return leader;
}

static void find_pattern(aligner *a) {
    pattern *own = a->own;
    int count = a->b->count, lost = 0;
    own->places = ARENA_NEW(a->memory, int, count);
    own->offsets = ARENA_NEW(a->memory, interval, count);
    own->factors = ARENA_NEW(a->memory, interval, count);
    int *steps = ARENA_NEW(&a->scratch, int, count);
    int *place_of = ARENA_NEW(&a->scratch, int, a->all->plain.steps.count);
    a->failed |= a->memory->failed || a->scratch.failed;
    if (a->failed)
        return;
    int leader = read_functions(a);
    for (int *place = own->places; place < own->places + count; place++) {
        if (*place >= 0 && !have_one_form(a->steps, leader, *place))
            *place = PLACE_LOST;
        if (*place >= 0 && place_of[*place]++ == 0)
            steps[own->length++] = *place;
        lost += *place == PLACE_LOST;
        own->has_constant |=
            *place == PLACE_CONSTANT && interval_size(own->factors[place - own->places]) > 0;
    }
    if (own->length > 0)
        align_in_order(a, steps);
    for (int at = 0; at < own->length; at++)
        place_of[steps[at]] = at;
    for (int *place = own->places; place < own->places + count; place++)
        *place = *place >= 0 ? place_of[*place] : *place;
    a->failed |= 2 * lost > count || a->scratch.failed;
}

/* ---- The baseline ---- */

/* Term z less `shear` times term k at one residual, if that is a constant. The first residual that
 * needs a shear sets it. */
static multiple sheared_function(aligner *a, int i, int z, int k, double *shear) {
    multiple own = function_of(a, i, z), other = function_of(a, i, k), none = {NO_STEP, 0};
    int one = a->all->plain.one;
    if (own.step == NO_STEP || other.step == NO_STEP)
        return none;
    const step *sum = &a->steps[own.step];
    if (own.step == one && other.step == one) /* as at time zero */
        return own.weight == 0 || other.weight == 0
                   ? (multiple){one, own.weight - *shear * other.weight}
                   : none;
    if (sum->kind != STEP_SUM || sum->count != 1 || sum->inputs[0] != other.step ||
        sum->constant_size != fabs(sum->constant))
        return none;
    double needed = own.weight * sum->weights[0] / other.weight;
    *shear = *shear == 0 ? needed : *shear;
    return needed == *shear ? (multiple){one, own.weight * sum->constant} : none;
}

/* As in low + (high - low) * f, where the functions of low and high add up to 1. */
static void find_shear(aligner *a, int z, int k) {
    patterns *all = a->all;
    double shear = 0;
    int matches = 0;
    for (int i = 0; i < a->b->count; i++)
        matches += sheared_function(a, i, z, k, &shear).step != NO_STEP;
    if (shear == 0 || 2 * matches <= a->b->count)
        return;
    for (int i = 0; i < a->b->count; i++)
        all->plain.functions[i * a->b->term_count + z] = sheared_function(a, i, z, k, &shear);
    all->baseline = z;
    all->sheared = k;
    all->shear = shear;
}

static bool lies_on_baseline(const aligner *a, const pattern *own) {
    const pattern *base = &a->all->of[a->all->baseline];
    int first = -1;
    for (int i = 0; i < a->b->count; i++) {
        if (own->places[i] < 0 || base->places[i] == PLACE_LOST)
            continue;
        first = first < 0 ? i : first;
        if (!is_one_number(own->factors[i], own->factors[first]) ||
            !is_one_number(base->factors[i], base->factors[first]) ||
            interval_holds(base->factors[i], 0))
            return false;
    }
    return own->length > 2;
}

bool patterns_init(patterns *all, const basis *b, interrupt stop) {
    *all = (patterns){0};
    if (!plain_init(&all->plain, b, stop))
        return false;
    aligner a = {all, b, all->plain.steps.steps, &all->plain.steps.memory, {0}, 0, NULL, false};
    for (int z = 1; z < b->term_count; z++)
        for (int k = 1; k < b->term_count && !all->baseline; k++)
            if (k != z && b->term_uses[z] != 0 && b->term_uses[z] == b->term_uses[k])
                find_shear(&a, z, k);
    for (; a.term < b->term_count && !a.failed && !interrupted(&stop); a.term++) {
        a.own = &all->of[a.term];
        find_pattern(&a);
        arena_free(&a.scratch);
    }
    if (a.failed || a.term < b->term_count)
        return false;
    for (int z = 1; z < b->term_count && !all->sheared; z++) {
        bool is_level = all->of[z].length == 0;
        for (int i = 0; i < b->count && is_level; i++)
            is_level = is_one_number(all->of[z].factors[i], all->of[z].factors[0]);
        all->baseline = is_level ? z : all->baseline;
    }
    for (int k = 1; k < b->term_count && all->baseline; k++)
        all->of[k].has_baseline = lies_on_baseline(&a, &all->of[k]);
    return true;
}

void patterns_free(patterns *all) {
    plain_free(&all->plain);
}
