#include "bound/location/gains.h"

#include "model/shape.h"

#include <assert.h>
#include <stdlib.h>

/* ---- One term as a customer's gain ---- */

/* Gains increase, so every number here is rounded in the direction that raises the gain, and what
 * comes out can be treated as exact. */

/* The term is at least constant - gain(scale * the sum of |load.value[k]| * z[k]). Each z is 0 at
 * the end of its variable where curve.direction * load is least. */
typedef struct {
    const affine *load;
    double constant, weight, scale;
    bool curved;
    gain_curve curve;
    interval range; /* of the gain */
} customer;

/* How far a numerator may be from a multiple of its denominator, as when both were typed to a few
 * digits. The bound is that much too low until the sites are fixed. */
static const double most_disproportion = 1e-4;
static const double largest_load = 1e100;

static bool is_over_binaries(const model *m, const quadratic *f) {
    for (int k = 0; k < f->linear.count; k++) {
        int j = f->linear.index[k];
        if (j >= m->n || !m->integer[j] || m->upper[j] - m->lower[j] > 1)
            return false;
    }
    return quadratic_is_affine(f) && f->linear.count > 0;
}

/* The site that the customer makes of the k-th variable of its load. */
static site customer_site(const model *m, const customer *c, int k) {
    int j = c->load->index[k];
    bool rises = c->curve.direction * c->load->value[k] > 0;
    return (site){j, rises ? 1 : -1, m->lower[j] + (rises ? 0 : 1)};
}

/* f where every site is closed. Its variables are among the load's. */
static interval value_when_closed(const model *m, const customer *c, const affine *f) {
    interval_sum sum = {0};
    interval_add(&sum, (interval){f->constant, f->constant});
    for (int k = 0, own = 0; k < c->load->count && own < f->count; k++) {
        if (f->index[own] != c->load->index[k])
            continue;
        double term = f->value[own++] * customer_site(m, c, k).origin;
        if (term != 0)
            interval_add(&sum, (interval){term, term});
    }
    return interval_total(&sum);
}

static double full_load(const customer *c) {
    double sum = 0;
    for (int k = 0; k < c->load->count; k++)
        sum += fabs(c->load->value[k]);
    return sum * c->scale * (1 + rounding_share(c->load->count));
}

/* With t the ratio where every site is closed, N/D = t + (N - tD)/D, and each term of N - tD is at
 * least -weight times the same term of D. False if the ratio is not of that kind, or a variable
 * in it takes more than two values. */
static bool customer_from_ratio(const model *m, const ratio *r, customer *c) {
    const affine *top = &r->numerator.linear, *bottom = &r->denominator.linear;
    *c = (customer){.load = bottom, .curve.direction = 1};
    if (!quadratic_is_affine(&r->numerator) || !is_over_binaries(m, &r->denominator))
        return false;
    interval least = value_when_closed(m, c, bottom);
    interval closed = interval_quotient(value_when_closed(m, c, top), least);
    if (!(least.lower > 0) || !interval_is_finite(closed))
        return false;
    double low = HUGE_VAL, high = -HUGE_VAL;
    int own = 0;
    for (int k = 0; k < bottom->count; k++) {
        bool shared = own < top->count && top->index[own] == bottom->index[k];
        double quotient = shared ? top->value[own++] / bottom->value[k] : 0;
        low = lesser(low, quotient);
        high = greater(high, quotient);
    }
    c->constant = closed.lower;
    c->weight = nudge_up(closed.upper - nudge_down(low));
    c->scale = nudge_up(1 / least.lower);
    double load = full_load(c);
    c->range = (interval){0, nudge_up(c->weight * lesser(load, 1))};
    return own == top->count && c->weight > 0 && high - low <= most_disproportion * c->weight &&
           load < largest_load && c->weight < largest_load;
}

static interval curve_argument(const gain_curve *curve, interval u) {
    double first = curve->start + curve->direction * u.lower;
    double second = curve->start + curve->direction * u.upper;
    return interval_outward(lesser(first, second), greater(first, second));
}

interval curve_enclose(const gain_curve *curve, double weight, int order, interval u) {
    return interval_scale(unary_enclose(curve->f, order, curve_argument(curve, u)),
                          order == 1 ? weight * curve->direction : weight);
}

static bool is_concave_and_rising(const model *m, customer *c) {
    gain_curve *curve = &c->curve;
    interval start = value_when_closed(m, c, c->load), loads = {0, full_load(c)};
    curve->start = curve->direction > 0 ? start.upper : start.lower;
    interval reached = curve_argument(curve, loads);
    interval possible = {lesser(reached.lower, start.lower), greater(reached.upper, start.upper)};
    c->range = curve_enclose(curve, c->weight, 0, loads);
    interval slope = unary_enclose(curve->f, 1, possible);
    double side = c->weight * curve->direction;
    return !(unary_needs_nonnegative(curve->f) && reached.lower < 0) &&
           interval_is_finite(c->range) && interval_size(c->range) < largest_load &&
           unary_curvature(curve->f, possible) * c->weight < 0 &&
           (side > 0 ? slope.lower >= 0 : slope.upper <= 0);
}

static bool customer_from_definition(const model *m, int j, double coefficient, customer *c) {
    const model_definition *y = &m->definitions[j - m->n];
    if (!function_is_unary(y->function.kind) || y->arguments->count > 0 ||
        !is_over_binaries(m, &y->arguments->polynomial))
        return false;
    for (int direction = -1; direction <= 1; direction += 2) {
        *c = (customer){.load = &y->arguments->polynomial.linear,
                        .weight = -coefficient,
                        .scale = nudge_up(1),
                        .curved = true,
                        .curve = {.f = y->function, .direction = direction}};
        if (is_concave_and_rising(m, c))
            return true;
    }
    return false;
}

/* ---- All the customers ---- */

enum { USUAL_GROUPS = 20 };

static const double most_cells = 2e7;

typedef struct {
    customer term;
    int favourite, number;
} ranked_customer;

typedef struct {
    int count, shares, sites, linear_terms; /* the shares come first */
    ranked_customer *customers;
    int *site_of; /* by variable: 1 + its site, or 0 */
    site *found;
} survey;

/* False if another customer wants one of its variables the other way round. */
static bool enrol(survey *s, const model *m, ranked_customer *c) {
    const affine *load = c->term.load;
    double largest = 0;
    for (int k = 0; k < load->count; k++) {
        site own = customer_site(m, &c->term, k);
        if (s->site_of[own.variable] == 0) {
            s->found[s->sites++] = own;
            s->site_of[own.variable] = s->sites;
        }
        if (s->found[s->site_of[own.variable] - 1].sign != own.sign)
            return false;
        if (fabs(load->value[k]) > largest) {
            largest = fabs(load->value[k]);
            c->favourite = own.variable;
        }
    }
    c->number = s->count++;
    return true;
}

static bool take_survey(survey *s, const model *m, arena *memory) {
    const ratio_sum *objective = &m->objective;
    const affine *linear = &objective->polynomial.linear;
    if (m->integer_count == 0 || !quadratic_is_affine(&objective->polynomial))
        return false;
    *s = (survey){.shares = objective->count,
                  .customers = ARENA_NEW(memory, ranked_customer, objective->count + linear->count),
                  .site_of = ARENA_NEW(memory, int, m->n),
                  .found = ARENA_NEW(memory, site, m->n)};
    if (memory->failed)
        return false;
    for (int i = 0; i < objective->count; i++) {
        ranked_customer *c = &s->customers[s->count];
        if (!customer_from_ratio(m, &objective->ratios[i], &c->term) || !enrol(s, m, c))
            return false;
    }
    for (int k = 0; k < linear->count; k++) {
        ranked_customer *c = &s->customers[s->count];
        if (linear->index[k] < m->n)
            s->linear_terms++;
        else if (!customer_from_definition(m, linear->index[k], linear->value[k], &c->term) ||
                 !enrol(s, m, c))
            return false;
    }
    return s->count > 0 && (double)s->sites * (s->count + 2 * STRIP * USUAL_GROUPS) <= most_cells;
}

bool has_concave_gains(const model *m) {
    arena memory = {0};
    survey s;
    bool found = take_survey(&s, m, &memory);
    arena_free(&memory);
    return found;
}

static int by_favourite(const void *first, const void *second) {
    const ranked_customer *a = first, *b = second;
    return a->favourite != b->favourite ? a->favourite - b->favourite : a->number - b->number;
}

static void store(concave_gains *k, const customer *c, int strip, int place) {
    for (int e = 0; e < c->load->count; e++) {
        double *cell = (double *)strip_appeal(k, strip, k->site_of[c->load->index[e]]);
        cell[place] = fabs(c->load->value[e]) * c->scale;
    }
    k->weight[strip * STRIP + place] = c->weight;
    k->curves[strip * STRIP + place] = c->curve;
}

/* Customers with the same favourite site have much the same cuts, so little is lost in their sum.
 */
static void add_groups(concave_gains *k, const survey *s, ranked_customer *customers, int count) {
    qsort(customers, (size_t)count, sizeof *customers, by_favourite);
    int size = (s->count + USUAL_GROUPS - 1) / USUAL_GROUPS;
    if (size > STRIP)
        size = (size + STRIP / 2) / STRIP * STRIP;
    for (int first = 0; first < count; first += size) {
        int members = count - first < size ? count - first : size;
        interval_sum range = {0};
        for (int i = 0; i < members; i++) {
            store(k, &customers[first + i].term, k->strip_count + i / STRIP, i % STRIP);
            interval_add(&range, customers[first + i].term.range);
        }
        int end = k->strip_count + (members + STRIP - 1) / STRIP;
        k->groups[k->group_count++] =
            (customer_group){k->strip_count, end, customers->term.curved, interval_total(&range)};
        k->strip_count = end;
    }
}

static bool fill_gains(concave_gains *k, const survey *s) {
    int most_groups = 2 * USUAL_GROUPS + 2, most_strips = s->count / STRIP + most_groups;
    k->site_count = s->sites;
    k->sites = ARENA_COPY(&k->memory, site, s->found, s->sites);
    k->groups = ARENA_NEW(&k->memory, customer_group, most_groups);
    k->appeal = ARENA_NEW(&k->memory, double, (size_t)most_strips *STRIP *(size_t)s->sites);
    k->weight = ARENA_NEW(&k->memory, double, most_strips *STRIP);
    k->curves = ARENA_NEW(&k->memory, gain_curve, most_strips * STRIP);
    k->site_of = ARENA_NEW(&k->memory, int, k->m->n);
    if (k->memory.failed)
        return false;
    for (int j = 0; j < k->m->n; j++)
        k->site_of[j] = s->site_of[j] - 1;
    add_groups(k, s, s->customers, s->shares);
    add_groups(k, s, s->customers + s->shares, s->count - s->shares);
    assert(k->group_count <= most_groups && k->strip_count <= most_strips);

    k->rest = k->m->objective.polynomial.linear;
    k->rest.count = s->linear_terms;
    interval_sum constant = {0};
    interval_add(&constant, (interval){k->rest.constant, k->rest.constant});
    for (int i = 0; i < s->shares; i++)
        interval_add(&constant, (interval){s->customers[i].term.constant, 0});
    k->rest.constant = interval_total(&constant).lower;
    return true;
}

bool concave_gains_build(concave_gains *k, const model *m) {
    *k = (concave_gains){.m = m};
    arena scratch = {0};
    survey s;
    bool built = take_survey(&s, m, &scratch) && fill_gains(k, &s);
    arena_free(&scratch);
    return built;
}
