/* From the stated problem to the working model. */
#include "model/collect.h"
#include "model/compare.h"
#include "model/problem.h"
#include "support/numeric.h"

#include <stdlib.h>

/* A box this narrow beside its distance from zero is a point blurred by rounding. */
static bool is_pinned(double lower, double upper) {
    return upper - lower <= 1e-10 * fabs(lower);
}

/* Scaling by a power of two is exact, and so is this shift, as upper / lower is under 2. */
static void place_variable(model *m, int j, double lower, double upper) {
    double width = upper - lower;
    if (isfinite(width) && 2 * width <= lesser(fabs(lower), fabs(upper)))
        m->shift[j] = lower;
    double size = greater(fabs(lower - m->shift[j]), fabs(upper - m->shift[j]));
    if (is_pinned(lower, upper))
        size = 1e-3 * fabs(lower);
    if (!m->integer[j] && size > 1e-50)
        m->scale[j] = power_of_two_above(size);
    m->lower[j] = (lower - m->shift[j]) / m->scale[j];
    m->upper[j] = (upper - m->shift[j]) / m->scale[j];
}

static void place_variables(model *m, const ratiod_problem *problem, const double *lower,
                            const double *upper) {
    for (int j = 0; j < m->n; j++) {
        const ratiod_variable *variable = &problem->variables[j];
        m->integer[j] = variable->type != RATIOD_CONTINUOUS;
        m->integer_count += m->integer[j];
        m->scale[j] = 1;
        m->lower[j] = m->integer[j] ? ceil(variable->lower) : variable->lower;
        m->upper[j] = m->integer[j] ? floor(variable->upper) : variable->upper;
        if (lower)
            place_variable(m, j, lower[j], upper[j]);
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
                               int first, wide factor) {
    for (int i = first; i >= 0; i = keys[i].next)
        collect_quadratic(c, &ratios[i].numerator, factor * ratios[i].weight);
}

/* Gives `sum` the true ratios, and leaves those over a constant in the collector. A denominator
 * that is always zero stays a ratio, so that it is reported like any other that vanishes. */
static void build_ratios(collector *c, const ratiod_ratio *ratios, int count, double sign,
                         ratio_sum *sum) {
    arena scratch = {0};
    ratio_key *keys = ARENA_NEW(&scratch, ratio_key, count);
    double *divisors = ARENA_NEW(&scratch, double, count);
    sum->ratios = ARENA_NEW(&c->m->memory, ratio, count);
    if (scratch.failed || !sum->ratios) {
        c->m->memory.failed = true;
        count = 0;
    } else {
        chain_equal_denominators(ratios, count, keys);
    }
    for (int i = 0; i < count && !c->m->memory.failed; i++) {
        if (keys[i].follows)
            continue;
        collect_quadratic(c, &ratios[i].denominator, 1);
        quadratic denominator = collector_take(c);
        if (quadratic_is_constant(&denominator) && denominator.linear.constant != 0) {
            divisors[i] = denominator.linear.constant;
            continue;
        }
        collect_numerators(c, ratios, keys, i, sign);
        sum->ratios[sum->count++] = (ratio){
            .numerator = collector_take(c), .denominator = denominator, .source = &ratios[i]};
    }
    for (int i = 0; i < count; i++)
        if (divisors[i] != 0)
            collect_numerators(c, ratios, keys, i, (wide)sign / divisors[i]);
    arena_free(&scratch);
}

/* Decimal data that pin variables agree only to rounding; the row must not then be infeasible. */
static double pinned_slack(const model *m, const ratiod_affine *f) {
    double size = 0;
    for (int k = 0; k < f->count; k++) {
        int j = f->index[k];
        if (m->shift[j] != 0 && !m->integer[j] &&
            is_pinned(m->shift[j], m->shift[j] + m->scale[j] * m->upper[j]))
            size += fabs(f->value[k] * m->shift[j]);
    }
    return 4 * DBL_EPSILON * size;
}

/* A row on one variable becomes its bounds, where that is exact. */
static bool absorb_as_bounds(model *m, const linear_row *row) {
    if (row->f.count != 1 || fabs(row->f.value[0]) != 0.5)
        return false;
    int j = row->f.index[0];
    double a = row->lower / row->f.value[0], b = row->upper / row->f.value[0];
    double lower = row->f.value[0] > 0 ? a : b, upper = row->f.value[0] > 0 ? b : a;
    lower = greater(m->lower[j], m->integer[j] ? ceil(lower) : lower);
    upper = lesser(m->upper[j], m->integer[j] ? floor(upper) : upper);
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
    return (linear_row){f, lower * factor, upper * factor};
}

static void add_row(model *m, affine f, wide constant, const ratiod_constraint *stated) {
    double slack = pinned_slack(m, &stated->linear);
    double lower = (double)(stated->lower - constant - slack);
    double upper = (double)(stated->upper - constant + slack);
    if (f.count == 0 && lower <= 1e-9 && upper >= -1e-9)
        return;
    linear_row row = normalised_row(f, lower, upper);
    bool exact = constant == 0 && stated->ratio_count == 0;
    if ((isfinite(lower) || isfinite(upper)) && !(exact && absorb_as_bounds(m, &row)))
        m->rows[m->row_count++] = row;
}

static void build_constraint(collector *c, const ratiod_constraint *stated) {
    model *m = c->m;
    wide constant = 0;
    if (stated->ratio_count == 0) {
        affine f = collector_restate(c, &stated->linear, &constant);
        add_row(m, f, constant, stated);
        return;
    }
    ratio_sum sum = {.lower = stated->lower, .upper = stated->upper};
    build_ratios(c, stated->ratios, stated->ratio_count, 1, &sum);
    collect_affine(c, &stated->linear, 1);
    constant = c->constant;
    sum.polynomial = collector_take(c);
    if (sum.count == 0 && quadratic_is_affine(&sum.polynomial))
        add_row(m, sum.polynomial.linear, constant, stated);
    else
        m->constraints[m->constraint_count++] = sum;
}

bool model_build(model *m, const ratiod_problem *problem, const double *lower, const double *upper,
                 interrupt stop) {
    *m = (model){.n = problem->variable_count};
    m->shift = ARENA_NEW(&m->memory, double, m->n);
    m->scale = ARENA_NEW(&m->memory, double, m->n);
    m->lower = ARENA_NEW(&m->memory, double, m->n);
    m->upper = ARENA_NEW(&m->memory, double, m->n);
    m->integer = ARENA_NEW(&m->memory, bool, m->n);
    m->rows = ARENA_NEW(&m->memory, linear_row, problem->constraint_count);
    m->constraints = ARENA_NEW(&m->memory, ratio_sum, problem->constraint_count);
    collector c;
    bool built = collector_init(&c, m, stop) && !m->memory.failed;
    if (built) {
        place_variables(m, problem, lower, upper);
        build_ratios(&c, problem->ratios, problem->ratio_count,
                     problem->sense == RATIOD_MAXIMIZE ? -1 : 1, &m->objective);
        m->objective.polynomial = collector_take(&c);
        for (int i = 0; i < problem->constraint_count && !m->memory.failed; i++)
            build_constraint(&c, &problem->constraints[i]);
    }
    collector_free(&c);
    return built && !m->memory.failed;
}

void model_free(model *m) {
    arena_free(&m->memory);
}
