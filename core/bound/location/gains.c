#include "bound/location/gains.h"

#include "bound/location/customer.h"
#include "model/shape.h"

#include <assert.h>
#include <stdlib.h>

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
