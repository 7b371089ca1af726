/* If a sum lies in T, each term lies in T less the range of the others. A term's range then narrows
 * its operands, through the inverse of a square, product, quotient or function. */
#include "presolve/domain/propagate.h"

#include "model/range.h"

/* ---- Inverses ---- */

interval root_within(interval square, interval own) {
    return unary_preimage((unary){RATIOD_POWER, 2}, square, own);
}

interval factor_within(interval result, interval other, interval own) {
    if (interval_holds(other, 0) && interval_holds(result, 0))
        return own;
    interval above = {greater(other.lower, 0), other.upper};
    interval below = {other.lower, lesser(other.upper, 0)};
    return interval_hull(
        above.upper > 0 ? interval_meet(interval_quotient(result, above), own) : NO_NUMBER,
        below.lower < 0 ? interval_meet(interval_quotient(result, below), own) : NO_NUMBER);
}

/* ---- Sums and definitions ---- */

/* A sum from which one term can be taken out again. Infinite ends are counted, not added. */
typedef struct {
    interval_sum finite;
    int no_lower, no_upper;
} term_total;

static void total_add(term_total *total, interval term) {
    total->no_lower += !isfinite(term.lower);
    total->no_upper += !isfinite(term.upper);
    interval_add(&total->finite, (interval){isfinite(term.lower) ? term.lower : 0,
                                            isfinite(term.upper) ? term.upper : 0});
}

/* The term may have narrowed since it was added, which only weakens the answer. */
static interval room_for(const term_total *total, interval term, interval target) {
    const interval_sum *sum = &total->finite;
    bool own_lower = isfinite(term.lower), own_upper = isfinite(term.upper);
    double lower = own_lower ? term.lower : 0, upper = own_upper ? term.upper : 0;
    double share = rounding_share(sum->count + 2);
    interval room = WHOLE_LINE;
    if (total->no_upper == !own_upper)
        room.lower = target.lower - (sum->upper - upper) -
                     share * (sum->upper_size + fabs(upper) + fabs(target.lower));
    if (total->no_lower == !own_lower)
        room.upper = target.upper - (sum->lower - lower) +
                     share * (sum->lower_size + fabs(lower) + fabs(target.upper));
    return interval_meet(room, WHOLE_LINE);
}

static void narrow_affine(box *b, const affine *f, interval range) {
    b->empty |= interval_is_empty(range);
    if (!b->empty)
        box_narrow_by_row(b, f, range.lower, range.upper);
}

static interval unscaled(interval a, double weight) {
    return interval_scale(a, 1 / weight);
}

/* curve * x^2 + slope * x = curve * ((x + offset)^2 - offset^2). */
static void narrow_parabola(box *b, int j, double curve, double slope, interval room) {
    double offset = slope / (2 * curve);
    interval shift = interval_outward(offset, offset);
    interval square = interval_plus(unscaled(room, curve), interval_square(shift));
    interval moved = root_within(square, interval_plus(box_side(b, j), shift));
    box_narrow(b, j,
               interval_is_empty(moved) ? moved : interval_plus(moved, interval_negated(shift)));
}

typedef struct {
    box *b;
    term_total total;
    interval target;
    bool narrowing; /* the second pass; the first makes the total */
} term_pass;

/* True if the term must narrow, to `room`. */
static bool meet_term(term_pass *pass, interval term, interval *room) {
    if (!pass->narrowing) {
        total_add(&pass->total, term);
        return false;
    }
    *room = room_for(&pass->total, term, pass->target);
    return !pass->b->empty && interval_cuts(*room, term);
}

static void pass_linear_term(term_pass *pass, int j, double slope) {
    interval room;
    if (meet_term(pass, interval_scale(box_side(pass->b, j), slope), &room))
        box_narrow(pass->b, j, unscaled(room, slope));
}

static void pass_entry(term_pass *pass, int row, int col, double value, double slope) {
    box *b = pass->b;
    interval x = box_side(b, row), y = box_side(b, col), room;
    if (row == col) {
        if (meet_term(pass, parabola_range(value, slope, x), &room))
            narrow_parabola(b, row, value, slope, room);
    } else if (meet_term(pass, interval_scale(interval_product(x, y), value), &room)) {
        box_narrow(b, row, factor_within(unscaled(room, value), y, x));
        box_narrow(b, col, factor_within(unscaled(room, value), box_side(b, row), y));
    }
}

static void pass_product(term_pass *pass, const product *p) {
    box *b = pass->b;
    interval left = affine_range(&p->left, b->lower, b->upper), room;
    if (product_is_square(p)) {
        if (meet_term(pass, interval_scale(interval_square(left), p->weight), &room))
            narrow_affine(b, &p->left, root_within(unscaled(room, p->weight), left));
        return;
    }
    interval right = affine_range(&p->right, b->lower, b->upper);
    if (meet_term(pass, interval_scale(interval_product(left, right), p->weight), &room)) {
        narrow_affine(b, &p->left, factor_within(unscaled(room, p->weight), right, left));
        narrow_affine(b, &p->right, factor_within(unscaled(room, p->weight), left, right));
    }
}

/* A variable's square goes together with its linear term, as in quadratic_range. */
static void pass_terms(term_pass *pass, const quadratic *f) {
    const affine *linear = &f->linear;
    int next = 0;
    for (int k = 0; k < f->entry_count; k++) {
        int row = f->rows[k];
        for (; next < linear->count && linear->index[next] < row; next++)
            pass_linear_term(pass, linear->index[next], linear->value[next]);
        bool paired = row == f->cols[k] && next < linear->count && linear->index[next] == row;
        pass_entry(pass, row, f->cols[k], f->values[k], paired ? linear->value[next++] : 0);
    }
    for (; next < linear->count; next++)
        pass_linear_term(pass, linear->index[next], linear->value[next]);
    for (int k = 0; k < f->product_count; k++)
        pass_product(pass, &f->products[k]);
}

static void narrow_by_sum(box *b, const ratio_sum *sum, interval target);

static void narrow_by_quadratic(box *b, const quadratic *f, interval target) {
    narrow_by_sum(b, &(ratio_sum){.polynomial = *f}, target);
}

/* N = r * D. */
static void pass_ratio(term_pass *pass, const ratio *r) {
    box *b = pass->b;
    interval value = ratio_range(r, b->lower, b->upper), room = WHOLE_LINE;
    b->empty |= interval_is_empty(value);
    if (b->empty || (!meet_term(pass, value, &room) && (!pass->narrowing || !r->positive)))
        return;
    interval bottom = denominator_range(r, b->lower, b->upper);
    if (interval_cuts(room, value)) {
        value = interval_meet(room, value);
        b->empty |= interval_is_empty(value);
        interval top = quadratic_range(&r->numerator, b->lower, b->upper);
        narrow_by_quadratic(b, &r->numerator, interval_product(value, bottom));
        bottom = factor_within(top, value, bottom);
    } else if (bottom.lower > r->floor) {
        return;
    }
    narrow_by_quadratic(b, &r->denominator, bottom);
}

static void narrow_by_sum(box *b, const ratio_sum *sum, interval target) {
    b->empty |= interval_is_empty(target);
    term_pass pass = {.b = b, .target = target};
    double constant = sum->polynomial.linear.constant;
    total_add(&pass.total, (interval){constant, constant});
    for (int round = 0; round < 2 && !b->empty; round++, pass.narrowing = true) {
        interval room = room_for(&pass.total, (interval){0, 0}, target);
        if (pass.narrowing && !interval_holds(room, 0) && pass.total.finite.count == 1)
            b->empty = true;
        pass_terms(&pass, &sum->polynomial);
        for (int i = 0; i < sum->count && !b->empty; i++)
            pass_ratio(&pass, &sum->ratios[i]);
    }
}

/* No argument of a max is above it, and if only one can reach it, that one does. */
static void narrow_extreme_arguments(box *b, const model_definition *d, interval value) {
    bool is_max = d->function.kind == RATIOD_MAX;
    interval limit =
        is_max ? (interval){-HUGE_VAL, value.upper} : (interval){value.lower, HUGE_VAL};
    int able = 0, last_able = 0;
    for (int a = 0; a < d->count && !b->empty; a++) {
        interval own = ratio_sum_range(&d->arguments[a], b->lower, b->upper);
        if (interval_cuts(limit, own))
            narrow_by_sum(b, &d->arguments[a], limit);
        if (!interval_is_empty(interval_meet(own, value))) {
            able++;
            last_able = a;
        }
    }
    if (able == 1)
        narrow_by_sum(b, &d->arguments[last_able], value);
}

static void narrow_arguments(box *b, const model_definition *d, interval value) {
    if (!function_is_unary(d->function.kind)) {
        narrow_extreme_arguments(b, d, value);
        return;
    }
    interval own = ratio_sum_range(d->arguments, b->lower, b->upper);
    interval allowed = unary_preimage(d->function, value, own);
    if (interval_cuts(allowed, own))
        narrow_by_sum(b, d->arguments, allowed);
}

/* ---- The model as a network ---- */

/* A first pass goes up through the definitions, over the constraints and the objective, and down
 * again. The rules are numbered in that order. */
static int objective_rule(const model *m) {
    return m->definition_count + m->constraint_count;
}

/* The definition that a rule goes up or down through, or -1. */
static int definition_of(const model *m, int rule) {
    return rule < m->definition_count ? rule
           : rule > objective_rule(m) ? objective_rule(m) + m->definition_count - rule
                                      : -1;
}

static void narrow(const void *source, int rule, box *b, double cutoff) {
    const model *m = source;
    int k = definition_of(m, rule);
    if (k == rule) {
        box_narrow(b, m->n + k, definition_range(&m->definitions[k], b->lower, b->upper));
    } else if (k >= 0) {
        narrow_arguments(b, &m->definitions[k], box_side(b, m->n + k));
    } else if (rule == objective_rule(m)) {
        narrow_by_sum(b, &m->objective, (interval){-HUGE_VAL, cutoff});
    } else {
        const ratio_sum *sum = &m->constraints[rule - m->definition_count];
        narrow_by_sum(b, sum, (interval){sum->lower, sum->upper});
    }
}

static int64_t read_quadratic(propagator *p, const quadratic *f) {
    int64_t work = propagator_read_row(p, &f->linear, true, true) + 30 * (int64_t)f->entry_count;
    for (int k = 0; k < f->entry_count; k++) {
        propagator_read(p, f->rows[k]);
        propagator_read(p, f->cols[k]);
    }
    for (int k = 0; k < f->product_count; k++)
        work += propagator_read_row(p, &f->products[k].left, true, true) +
                propagator_read_row(p, &f->products[k].right, true, true);
    return work;
}

static int64_t read_sum(propagator *p, const ratio_sum *sum) {
    int64_t work = read_quadratic(p, &sum->polynomial);
    for (const ratio *r = sum->ratios; r < sum->ratios + sum->count; r++)
        work += read_quadratic(p, &r->numerator) + read_quadratic(p, &r->denominator);
    return work;
}

static int64_t describe(const void *source, int rule, propagator *p) {
    const model *m = source;
    int k = definition_of(m, rule);
    if (k < 0)
        return 3 * read_sum(p, rule == objective_rule(m)
                                   ? &m->objective
                                   : &m->constraints[rule - m->definition_count]);
    if (k != rule)
        propagator_read(p, m->n + k);
    int64_t work = 200;
    for (int a = 0; a < m->definitions[k].count; a++)
        work += read_sum(p, &m->definitions[k].arguments[a]);
    return work;
}

network network_of_rows(const model *m) {
    return (network){
        .width = m->n, .row_count = m->row_count, .longest_row = m->n, .rows = m->rows};
}

network network_of_model(const model *m) {
    network net = network_of_rows(m);
    net.width = m->width;
    net.objective_rule = objective_rule(m);
    net.rule_count = net.objective_rule + 1 + m->definition_count;
    net.rules_repeat = true;
    net.source = m;
    net.describe = describe;
    net.narrow = narrow;
    return net;
}

void box_narrow_definitions(box *b, const model *m) {
    for (int k = 0; k < m->definition_count && !b->empty; k++)
        narrow(m, k, b, HUGE_VAL);
}

/* Moves too small to be followed still reach the definitions, whose ranges the caller will use. */
void propagate_model(propagator *p, box *b, double cutoff, int passes) {
    propagator_restart(p, b);
    propagate(p, b, cutoff, passes);
    if (p->net.source)
        box_narrow_definitions(b, p->net.source);
}

void propagate_once(network net, box *b, double cutoff, int passes, interrupt stop) {
    arena memory = {0};
    propagator p;
    if (propagator_init(&p, net, &memory, stop))
        propagate_model(&p, b, cutoff, passes);
    arena_free(&memory);
}
