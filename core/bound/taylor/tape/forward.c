/* Each step is expanded about its inputs' middles, exactly, with the second-order part enclosed:
 *
 *     f(a)  = f(t) + f'(t)(a - t) + k (a - t)^2                 k from the arc
 *     N / D = t + W / D0 - W (D - D0) / (D D0)                  W = N - t D,  t = N0 / D0
 *     |v|   = w.v + r,   0 <= r <= |v - v0|^2 / (2 |v0|)        w = v0 / |v0|
 *
 * Plain intervals are carried beside that. Where the expansion is much the worse, as at a pole or a
 * kink, the interval replaces it. */
#include "bound/taylor/tape/forward.h"

static void allocate(enclosure *own, int blocks, arena *memory) {
    own->slope = ARENA_NEW(memory, lanes, 3 * blocks);
    own->low = own->slope ? own->slope + blocks : NULL;
    own->high = own->slope ? own->low + blocks : NULL;
}

void forward_init(forward_pass *pass, const tape *recorded, arena *memory) {
    *pass = (forward_pass){.steps = recorded,
                           .blocks = (recorded->n + LANES - 1) / LANES,
                           .share = rounding_share(recorded->n),
                           .of = ARENA_NEW(memory, enclosure, recorded->count),
                           .arcs = ARENA_NEW(memory, arc, recorded->count),
                           .known = ARENA_NEW(memory, interval, recorded->count)};
    allocate(&pass->spare, pass->blocks, memory);
    int most_inputs = 0;
    for (int s = 0; s < recorded->count && !memory->failed; s++) {
        allocate(&pass->of[s], pass->blocks, memory);
        most_inputs =
            recorded->steps[s].count > most_inputs ? recorded->steps[s].count : most_inputs;
    }
    pass->by_input = ARENA_NEW(memory, double, most_inputs);
}

LANE_FUNCTION void add_at(lanes *vector, int j, double value) {
    ((double *)vector)[j] += value;
}

LANE_FUNCTION interval add_variable_product(const forward_pass *pass, const variable_product *p,
                                            double share, enclosure *own) {
    int j = p->first, k = p->second;
    const double *centre = pass->centre, *radius = pass->radius;
    double area = p->weight * radius[j] * radius[k];
    own->middle += p->weight * centre[j] * centre[k];
    own->guess += p->weight * centre[j] * centre[k];
    own->slack +=
        share * fabs(p->weight) * (fabs(centre[j]) + radius[j]) * (fabs(centre[k]) + radius[k]);
    add_at(own->slope, j, p->weight * radius[j] * centre[k]);
    add_at(own->slope, k, p->weight * radius[k] * centre[j]);
    if (j == k) {
        add_at(own->low, j, area);
        add_at(own->high, j, area);
        return interval_scale(interval_square(pass->of[j].range), p->weight);
    }
    add_at(own->low, j, -fabs(area) / 2);
    add_at(own->low, k, -fabs(area) / 2);
    add_at(own->high, j, fabs(area) / 2);
    add_at(own->high, k, fabs(area) / 2);
    return interval_scale(interval_product(pass->of[j].range, pass->of[k].range), p->weight);
}

LANE_FUNCTION void enclose_sum(const forward_pass *pass, const step *item, enclosure *own) {
    double share = rounding_share(item->count + 2.0 * item->product_count);
    interval_sum total = {item->constant, item->constant, item->constant_size, item->constant_size,
                          1};
    enclosure_set_constant(own, pass->blocks, item->constant, share * item->constant_size);
    own->guess = item->constant;
    for (int i = 0; i < item->count; i++) {
        const enclosure *a = &pass->of[item->inputs[i]];
        double weight = item->weights[i], from = weight * a->range.lower,
               to = weight * a->range.upper;
        enclosure_add(own, pass->blocks, weight, a, share);
        own->guess += weight * a->guess;
        interval_add(&total, (interval){lesser(from, to), greater(from, to)});
    }
    for (int k = 0; k < item->product_count; k++)
        interval_add(&total, add_variable_product(pass, &item->products[k], share, own));
    own->range = interval_total(&total);
    if (item->twin >= 0)
        own->range = interval_meet(own->range, pass->of[item->twin].range);
}

LANE_FUNCTION void enclose_product(const forward_pass *pass, const step *item, enclosure *own) {
    const enclosure *a = &pass->of[item->inputs[0]], *b = &pass->of[item->inputs[1]];
    double middle = a->middle * b->middle;
    enclosure_set_constant(own, pass->blocks, middle, pass->share * fabs(middle));
    enclosure_add_change(own, pass->blocks, b->middle, a, pass->share);
    enclosure_add_change(own, pass->blocks, a->middle, b, pass->share);
    enclosure_add_product(own, pass->blocks, (interval){1, 1}, a, b, pass->share);
    own->range = interval_product(a->range, b->range);
    own->guess = a->guess * b->guess;
}

/* By the mean value theorem, which holds where the quotient is 0/0 as well as anywhere. */
static interval mean_slope(const forward_pass *pass, const struct difference_quotient *quotient) {
    const step *item = &pass->steps->steps[quotient->curve];
    interval between = interval_hull(pass->of[item->inputs[0]].range,
                                     (interval){quotient->origin, quotient->origin});
    if (item->function->has_gaps &&
        unary_worst_break(item->function->function, between, 0).kind >= BREAK_JUMP)
        return WHOLE_LINE;
    return interval_scale(unary_enclose(item->function->function, 1, between), quotient->factor);
}

LANE_FUNCTION void enclose_quotient(forward_pass *pass, const step *item, enclosure *own) {
    const enclosure *top = &pass->of[item->inputs[0]], *bottom = &pass->of[item->inputs[1]];
    enclosure *rest = &pass->spare;
    int blocks = pass->blocks;
    bool zero = bottom->range.lower == 0 && bottom->range.upper == 0;
    own->range = zero ? NO_NUMBER : interval_quotient(top->range, bottom->range);
    if (item->difference.curve > 0)
        own->range = interval_meet(own->range, mean_slope(pass, &item->difference));
    own->guess = top->guess / bottom->guess;
    double level = top->middle / bottom->middle, inverse = 1 / bottom->middle;
    enclosure_set_constant(own, blocks, level, 0);
    if (!(bottom->range.lower * inverse > 0 && bottom->range.upper * inverse > 0) ||
        !isfinite(level + inverse)) {
        own->slack = HUGE_VAL;
        return;
    }
    enclosure_set_constant(rest, blocks, 0, pass->share * fabs(top->middle));
    enclosure_add_change(rest, blocks, 1, top, pass->share);
    enclosure_add_change(rest, blocks, -level, bottom, pass->share);
    enclosure_measure(rest, blocks, pass->share);
    double first = 1 / bottom->range.lower, second = 1 / bottom->range.upper;
    interval inverses = interval_outward(second, first);
    interval change = interval_product(rest->span, inverses);
    own->range =
        interval_meet(own->range, interval_outward(level + change.lower, level + change.upper));
    enclosure_add_change(own, blocks, inverse, rest, pass->share);
    enclosure_add_product(own, blocks, interval_scale(inverses, -inverse), rest, bottom,
                          pass->share);
}

LANE_FUNCTION void enclose_curve(const forward_pass *pass, const step *item, arc *piece,
                                 enclosure *own) {
    const enclosure *a = &pass->of[item->inputs[0]];
    curve_expand(item->function, a->range, a->guess, piece);
    own->range = piece->range;
    own->guess = piece->expanded ? piece->value : 0;
    if (!piece->expanded || !interval_is_finite(piece->bend)) {
        enclosure_set_constant(own, pass->blocks, 0, HUGE_VAL);
        return;
    }
    double share = pass->share + piece->doubt, offset = a->middle - piece->at;
    enclosure_set_constant(own, pass->blocks, piece->value + piece->slope * offset,
                           piece->noise +
                               share * (fabs(piece->value) + fabs(piece->slope * offset)));
    enclosure_add_change(own, pass->blocks, piece->slope, a, share);
    enclosure moved = *a;
    moved.slack += fabs(offset);
    enclosure_add_product(own, pass->blocks, piece->bend, &moved, &moved, share);
}

VECTORISED interval forward_difference(forward_pass *pass, int a, int b) {
    const enclosure *first = &pass->of[a], *second = &pass->of[b];
    enclosure_set_constant(&pass->spare, pass->blocks, 0, 0);
    enclosure_add(&pass->spare, pass->blocks, 1, first, pass->share);
    enclosure_add(&pass->spare, pass->blocks, -1, second, pass->share);
    enclosure_measure(&pass->spare, pass->blocks, pass->share);
    return interval_meet(pass->spare.span,
                         interval_outward(first->range.lower - second->range.upper,
                                          first->range.upper - second->range.lower));
}

int forward_leader(const forward_pass *pass, const step *item) {
    int leader = item->inputs[0];
    for (int i = 1; i < item->count; i++)
        if (pass->of[item->inputs[i]].guess > pass->of[leader].guess)
            leader = item->inputs[i];
    return leader;
}

LANE_FUNCTION void enclose_max(forward_pass *pass, const step *item, enclosure *own) {
    int leader = forward_leader(pass, item);
    double excess = 0;
    own->range = pass->of[leader].range;
    own->guess = pass->of[leader].guess;
    for (int i = 0; i < item->count; i++) {
        interval range = pass->of[item->inputs[i]].range;
        own->range = (interval){greater(own->range.lower, range.lower),
                                greater(own->range.upper, range.upper)};
        if (item->inputs[i] != leader && range.upper > pass->of[leader].range.lower)
            excess = greater(forward_difference(pass, item->inputs[i], leader).upper, excess);
    }
    enclosure_set_constant(own, pass->blocks, excess / 2, nudge_up(excess / 2));
    enclosure_add(own, pass->blocks, 1, &pass->of[leader], pass->share);
}

LANE_FUNCTION void enclose_norm(const forward_pass *pass, const step *item, enclosure *own) {
    double share = pass->share + rounding_share(2.0 * item->count);
    double squared = 0, nearest = 0, farthest = 0, moved = 0;
    for (int i = 0; i < item->count; i++) {
        const enclosure *a = &pass->of[item->inputs[i]];
        interval square = interval_square(a->range);
        squared += a->middle * a->middle;
        nearest += square.lower;
        farthest += square.upper;
        moved += enclosure_reach(a) * enclosure_reach(a);
    }
    double length = own->guess = sqrt(squared);
    own->range = (interval){sqrt(nearest) * (1 - share), sqrt(farthest) * (1 + share) + 1e-150};
    enclosure_set_constant(own, pass->blocks, 0, length > 1e-100 ? share * length : HUGE_VAL);
    if (!(length > 1e-100))
        return;
    for (int i = 0; i < item->count; i++) {
        const enclosure *a = &pass->of[item->inputs[i]];
        enclosure_add(own, pass->blocks, a->middle / length, a, share);
        enclosure_add_product(own, pass->blocks, (interval){0, 0.5 / length}, a, a, share);
    }
    own->range.upper = lesser(own->range.upper, (length + sqrt(moved)) * (1 + share));
}

LANE_FUNCTION void replace_by_range(enclosure *own, int blocks) {
    bool finite = own->range.upper - own->range.lower < 1e150;
    double middle = finite ? own->range.lower / 2 + own->range.upper / 2 : 0;
    enclosure_set_constant(
        own, blocks, middle,
        finite ? nudge_up(greater(own->range.upper - middle, middle - own->range.lower))
               : HUGE_VAL);
    own->swing = own->wobble = 0;
}

/* A guess outside the range moves well inside, so that it can serve as a point of expansion. */
LANE_FUNCTION double guess_within(double guess, interval range) {
    if (guess >= range.lower && guess <= range.upper && fabs(guess) < 1e150)
        return guess;
    return interval_is_finite(range) ? range.lower / 2 + range.upper / 2
                                     : clamp(clamp(0, range.lower, range.upper), -1e150, 1e150);
}

LANE_FUNCTION bool settle(const forward_pass *pass, const step *item, interval known,
                          enclosure *own) {
    enclosure_measure(own, pass->blocks, pass->share);
    own->range = interval_meet(interval_meet(own->range, known), own->span);
    if (own->range.lower > own->range.upper)
        return false;
    double rounding = 8 * pass->share * fabs(own->middle);
    if (own->span.upper == HUGE_VAL ||
        (item->kind != STEP_SUM &&
         own->wobble + own->slack > 2 * (own->range.upper - own->range.lower) + rounding))
        replace_by_range(own, pass->blocks);
    own->guess = guess_within(own->guess, own->range);
    return true;
}

VECTORISED bool forward_enclose(forward_pass *pass, const double *lower, const double *upper,
                                int width, const double *centre, const double *radius) {
    const tape *recorded = pass->steps;
    pass->centre = centre;
    pass->radius = radius;
    for (int number = 0; number < recorded->count; number++)
        pass->known[number] = recorded->steps[number].known;
    for (int j = 0; j < width; j++) {
        interval *known = &pass->known[recorded->of_coordinate[j]];
        *known = interval_meet(*known, (interval){lower[j], upper[j]});
    }
    for (int number = 0; number < recorded->count; number++) {
        const step *item = &recorded->steps[number];
        enclosure *own = &pass->of[number];
        switch (item->kind) {
        case STEP_VARIABLE:
            enclosure_set_constant(own, pass->blocks, centre[number], 0);
            add_at(own->slope, number, radius[number]);
            own->range = WHOLE_LINE;
            own->guess = centre[number];
            break;
        case STEP_SUM:
            enclose_sum(pass, item, own);
            break;
        case STEP_PRODUCT:
            enclose_product(pass, item, own);
            break;
        case STEP_QUOTIENT:
            enclose_quotient(pass, item, own);
            break;
        case STEP_CURVE:
            enclose_curve(pass, item, &pass->arcs[number], own);
            break;
        case STEP_MAX:
            enclose_max(pass, item, own);
            break;
        case STEP_NORM:
            enclose_norm(pass, item, own);
            break;
        }
        if (!settle(pass, item, pass->known[number], own))
            return false;
    }
    return true;
}
