/* From the stated problem to the working model. */
#include "model/collect.h"
#include "model/compare.h"
#include "model/problem.h"
#include "model/range.h"
#include "model/sizes.h"

#include <stdlib.h>

/* A box this narrow beside its distance from zero is a point blurred by rounding. */
static bool is_pinned(double lower, double upper) {
    return upper - lower <= 1e-10 * fabs(lower);
}

typedef struct {
    collector terms;
    ball *shift;
    /* A shift that cancels a doubtful number leaves an error that only a constraint's sides can
     * take up. Elsewhere the variable is held at its own origin, where the margins cover it. */
    bool *unshifted;
} restater;

/* A stated end means its typed value, and a computed one is already moved outward. */
static ball end_of_box(const model *m, double end, double stated) {
    ball meant = problem_number(m->problem, end);
    return meant.doubt > 0 && end != stated ? ball_exact(end) : meant;
}

/* Scaling by a power of two is exact. */
static void place_variable(restater *b, model *m, int j, double lower, double upper) {
    double width = upper - lower;
    if (isfinite(width) && 2 * width <= lesser(fabs(lower), fabs(upper)) && !b->unshifted[j])
        m->shift[j] = lower;
    double size = greater(fabs(lower - m->shift[j]), fabs(upper - m->shift[j]));
    if (is_pinned(lower, upper) && !b->unshifted[j])
        size = 1e-3 * fabs(lower);
    if (!m->integer[j] && size > 1e-50)
        m->scale[j] = power_of_two_above(size);
    m->lower[j] = (lower - m->shift[j]) / m->scale[j];
    m->upper[j] = (upper - m->shift[j]) / m->scale[j];
    if (m->shift[j] == 0)
        return;
    const ratiod_variable *stated = &m->problem->variables[j];
    b->shift[j] = end_of_box(m, lower, stated->lower);
    ball span = ball_subtract(end_of_box(m, upper, stated->upper), b->shift[j]);
    if (width > 0)
        m->upper[j] = (ball_fits_double(span) ? span.high : ball_upper(span)) / m->scale[j];
}

static void place_variables(restater *b, model *m, const double *lower, const double *upper) {
    for (int j = 0; j < m->n; j++) {
        const ratiod_variable *variable = &m->problem->variables[j];
        m->integer[j] = variable->type != RATIOD_CONTINUOUS;
        m->integer_count += m->integer[j];
        m->scale[j] = 1;
        m->lower[j] = variable_range(variable).lower;
        m->upper[j] = variable_range(variable).upper;
        b->shift[j] = (ball){0};
        if (lower)
            place_variable(b, m, j, lower[j], upper[j]);
    }
    for (int j = m->n; j < m->width; j++) {
        m->scale[j] = 1;
        m->lower[j] = lower ? lower[j] : -HUGE_VAL;
        m->upper[j] = lower ? upper[j] : HUGE_VAL;
    }
}

typedef struct {
    uint64_t hash;
    int index;
    int next; /* the next ratio with the same denominator, or -1 */
    bool follows;
} ratio_key;

static int by_hash(const void *a, const void *b) {
    const ratio_key *first = a, *second = b;
    if (first->hash != second->hash)
        return first->hash < second->hash ? -1 : 1;
    return first->index - second->index;
}

static int by_stated_order(const void *a, const void *b) {
    return ((const ratio_key *)a)->index - ((const ratio_key *)b)->index;
}

static void chain_equal_denominators(const ratiod_ratio *ratios, int count, ratio_key *keys) {
    for (int i = 0; i < count; i++)
        keys[i] = (ratio_key){quadratic_hash(&ratios[i].denominator), i, -1, false};
    qsort(keys, (size_t)count, sizeof *keys, by_hash);
    for (int i = 1; i < count; i++)
        if (keys[i - 1].hash == keys[i].hash &&
            quadratics_match(&ratios[keys[i - 1].index].denominator,
                             &ratios[keys[i].index].denominator)) {
            keys[i - 1].next = keys[i].index;
            keys[i].follows = true;
        }
    qsort(keys, (size_t)count, sizeof *keys, by_stated_order);
}

static void collect_numerators(collector *c, const ratiod_ratio *ratios, const ratio_key *keys,
                               int first, ball factor) {
    for (int i = first; i >= 0; i = keys[i].next)
        collect_quadratic(c, &ratios[i].numerator,
                          ball_multiply(factor, collector_number(c, ratios[i].weight)));
}

/* The doubt in N / D, from those in N and D. Beside a pole it is infinite. */
static double ratio_doubt(const model *m, const ratio *r, double top_doubt, double bottom_doubt) {
    if (top_doubt + bottom_doubt == 0 || m->memory.failed)
        return 0;
    interval bottom = denominator_range(r, m->lower, m->upper);
    double least = fabs(clamp(0, bottom.lower, bottom.upper)) - bottom_doubt;
    double size = interval_size(ratio_range(r, m->lower, m->upper));
    return least > 0 ? lesser((top_doubt + bottom_doubt * size) / least, HUGE_VAL) : HUGE_VAL;
}

/* What is in the collector, and all its doubt. */
static quadratic take_with_doubt(collector *c, ball *constant, double *doubt) {
    quadratic f = collector_take(c, constant);
    collector_round(c, *constant, 1);
    *doubt = c->doubt;
    c->doubt = 0;
    return f;
}

/* Gives `sum` the true ratios, and leaves those over a constant in the collector. A denominator
 * that is always zero stays a ratio, so that it is reported like any other that vanishes. */
static void build_ratios(collector *c, const ratiod_ratio *ratios, int count, ball sign,
                         ratio_sum *sum) {
    arena scratch = {0};
    ratio_key *keys = ARENA_NEW(&scratch, ratio_key, count);
    ball *divisors = ARENA_NEW(&scratch, ball, count);
    sum->ratios = ARENA_NEW(&c->m->memory, ratio, count);
    if (scratch.failed || !sum->ratios) {
        c->m->memory.failed = true;
        count = 0;
    } else {
        chain_equal_denominators(ratios, count, keys);
    }
    double doubt = 0;
    for (int i = 0; i < count && !c->m->memory.failed; i++) {
        if (keys[i].follows)
            continue;
        ball constant;
        double top_doubt = 0, bottom_doubt = 0;
        collect_quadratic(c, &ratios[i].denominator, ball_exact(1));
        quadratic denominator = take_with_doubt(c, &constant, &bottom_doubt);
        if (quadratic_is_constant(&denominator) && !ball_may_be_zero(constant)) {
            divisors[i] = constant;
            continue;
        }
        collect_numerators(c, ratios, keys, i, sign);
        ratio *r = &sum->ratios[sum->count++];
        *r = (ratio){.numerator = take_with_doubt(c, &constant, &top_doubt),
                     .denominator = denominator,
                     .range = WHOLE_LINE,
                     .source = &ratios[i]};
        doubt += ratio_doubt(c->m, r, top_doubt, bottom_doubt);
    }
    c->doubt = doubt;
    for (int i = 0; i < count; i++)
        if (divisors[i].high != 0)
            collect_numerators(c, ratios, keys, i, ball_divide(sign, divisors[i]));
    arena_free(&scratch);
}

/* A row on one variable becomes its bounds, where that is exact. */
static bool absorb_as_bounds(model *m, const linear_row *row) {
    if (row->f.count != 1 || fabs(row->f.value[0]) != 0.5)
        return false;
    int j = row->f.index[0];
    double a = row->lower / row->f.value[0], b = row->upper / row->f.value[0];
    interval range = row->f.value[0] > 0 ? (interval){a, b} : (interval){b, a};
    range = m->integer[j] ? whole_range(range) : range;
    double lower = greater(m->lower[j], range.lower), upper = lesser(m->upper[j], range.upper);
    if (lower > upper)
        return false;
    m->lower[j] = lower;
    m->upper[j] = upper;
    return true;
}

linear_row normalised_row(affine f, double lower, double upper) {
    double largest = 0;
    for (int k = 0; k < f.count; k++)
        largest = greater(largest, fabs(f.value[k]));
    double factor = 1 / power_of_two_above(largest), *value = (double *)f.value;
    for (int k = 0; k < f.count; k++)
        value[k] *= factor;
    f.constant = 0;
    return (linear_row){f, lower * factor, upper * factor, factor};
}

/* The side less the constant, moved outward by what doubtful numbers may hide. */
static double side_less(const collector *c, double side, ball constant, double outward) {
    if (!isfinite(side) || (ball_is(constant, 0) && c->doubt == 0))
        return side;
    ball left = ball_subtract(collector_number(c, side), constant);
    left.doubt += c->doubt;
    return ball_fits_double(left) ? left.high : outward > 0 ? ball_upper(left) : ball_lower(left);
}

static void add_row(model *m, affine f, double lower, double upper, bool exact) {
    if (f.count == 0 && lower <= 0 && upper >= 0)
        return;
    linear_row row = normalised_row(f, lower, upper);
    if ((isfinite(lower) || isfinite(upper)) && !(exact && absorb_as_bounds(m, &row)))
        m->rows[m->row_count++] = row;
}

/* Leaves the polynomial's exact constant in `constant`, and the doubt in the rest in c->doubt. */
static ratio_sum build_sum(collector *c, const ratiod_sum *stated, double sign, ball *constant) {
    ratio_sum sum = {.lower = -HUGE_VAL, .upper = HUGE_VAL};
    c->doubt = 0;
    build_ratios(c, stated->ratios, stated->ratio_count, ball_exact(sign), &sum);
    collect_affine(c, &stated->linear, ball_exact(sign));
    sum.polynomial = collector_take(c, constant);
    return sum;
}

static bool uses_definitions(const model *m, const ratiod_affine *f) {
    for (int k = 0; k < f->count && m->definition_count > 0; k++)
        if (f->index[k] >= m->n)
            return true;
    return false;
}

static void build_constraint(restater *b, const ratiod_sum *stated, double lower, double upper) {
    collector *c = &b->terms;
    model *m = c->m;
    ball constant;
    ratio_sum sum = {0};
    c->doubt = 0;
    if (stated->ratio_count == 0)
        sum.polynomial.linear = collector_restate(c, &stated->linear, &constant);
    else
        sum = build_sum(c, stated, 1, &constant);
    if (c->doubt == HUGE_VAL) {
        sum_mark_used(stated, b->unshifted);
        c->doubt = 0;
    }
    sum.polynomial.linear.constant = 0;
    sum.lower = side_less(c, lower, constant, -1);
    sum.upper = side_less(c, upper, constant, 1);
    if (sum.count == 0 && quadratic_is_affine(&sum.polynomial) &&
        !uses_definitions(m, &sum.polynomial.linear))
        add_row(m, sum.polynomial.linear, sum.lower, sum.upper,
                ball_is(constant, 0) && stated->ratio_count == 0);
    else
        m->constraints[m->constraint_count++] = sum;
}

static void build_definition(restater *b, const ratiod_definition *stated, model_definition *d) {
    collector *c = &b->terms;
    model *m = c->m;
    *d = (model_definition){{stated->function, stated->exponent},
                            stated->argument_count,
                            ARENA_NEW(&m->memory, ratio_sum, stated->argument_count),
                            stated->label};
    for (int a = 0; a < d->count && !m->memory.failed; a++) {
        ball constant;
        d->arguments[a] = build_sum(c, &stated->arguments[a], 1, &constant);
        if (c->doubt > 0 || !ball_fits_double(constant))
            sum_mark_used(&stated->arguments[a], b->unshifted);
    }
    if (m->memory.failed)
        return;
    int j = m->n + (int)(d - m->definitions);
    interval own = definition_range(d, m->lower, m->upper);
    interval range = interval_meet(own, (interval){m->lower[j], m->upper[j]});
    /* With no value left, the constraints will show that no point is feasible. */
    range = !interval_is_empty(range) ? range : !interval_is_empty(own) ? own : (interval){0, 0};
    m->lower[j] = range.lower;
    m->upper[j] = range.upper;
    if (function_is_unary(stated->function) && unary_needs_nonnegative(d->function) &&
        ratio_sum_range(d->arguments, m->lower, m->upper).lower < 0) {
        int before = m->constraint_count;
        build_constraint(b, stated->arguments, 0, HUGE_VAL);
        if (m->constraint_count > before)
            m->constraints[before].is_domain = true;
    }
}

static void build_functions(restater *b) {
    model *m = b->terms.m;
    const ratiod_problem *problem = m->problem;
    for (int k = 0; k < m->definition_count && !m->memory.failed; k++)
        build_definition(b, &problem->definitions[k], &m->definitions[k]);
    for (int row = 0; row < m->row_count; row++)
        m->row_sources[row] = NO_CONSTRAINT;
    ball constant;
    ratiod_sum sum = objective_sum(problem);
    m->objective =
        build_sum(&b->terms, &sum, problem->sense == RATIOD_MAXIMIZE ? -1 : 1, &constant);
    for (int i = 0; i < problem->constraint_count && !m->memory.failed; i++) {
        const ratiod_constraint *stated = &problem->constraints[i];
        sum = constraint_sum(stated);
        int row = m->row_count;
        build_constraint(b, &sum, stated->lower, stated->upper);
        m->row_sources[row] = i;
    }
}

static bool build(restater *b, model *m, const ratiod_problem *problem, const double *lower,
                  const double *upper, interrupt stop) {
    *m = (model){.problem = problem,
                 .n = problem->variable_count,
                 .definition_count = problem->definition_count,
                 .width = problem_width(problem)};
    int most_constraints = problem->constraint_count + m->definition_count;
    m->shift = ARENA_NEW(&m->memory, double, m->width);
    m->scale = ARENA_NEW(&m->memory, double, m->width);
    m->lower = ARENA_NEW(&m->memory, double, m->width);
    m->upper = ARENA_NEW(&m->memory, double, m->width);
    m->integer = ARENA_NEW(&m->memory, bool, m->width);
    m->definitions = ARENA_NEW(&m->memory, model_definition, m->definition_count);
    m->rows = ARENA_NEW(&m->memory, linear_row, most_constraints);
    m->row_sources = ARENA_NEW(&m->memory, int, most_constraints);
    m->constraints = ARENA_NEW(&m->memory, ratio_sum, most_constraints);
    if (m->memory.failed)
        return false;
    place_variables(b, m, lower, upper);
    bool built = collector_init(&b->terms, m, b->shift, stop);
    if (built)
        build_functions(b);
    collector_free(&b->terms);
    return built && !m->memory.failed;
}

static bool has_forgone_shift(const restater *b, const model *m) {
    for (int j = 0; j < m->n; j++)
        if (b->unshifted[j] && m->shift[j] != 0)
            return true;
    return false;
}

bool model_build(model *m, const ratiod_problem *problem, const double *lower, const double *upper,
                 interrupt stop) {
    size_t slots = (size_t)problem_width(problem) + 1;
    restater b = {.shift = calloc(slots, sizeof(ball)), .unshifted = calloc(slots, sizeof(bool))};
    *m = (model){0};
    bool built = b.shift && b.unshifted && build(&b, m, problem, lower, upper, stop);
    if (built && has_forgone_shift(&b, m)) {
        model_free(m);
        built = build(&b, m, problem, lower, upper, stop);
    }
    free(b.shift);
    free(b.unshifted);
    return built;
}

void model_free(model *m) {
    arena_free(&m->memory);
}
