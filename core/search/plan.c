/* The Taylor bound's nodes are a hundred times cheaper, but it can branch only on x, so their
 * number grows fast with n. The lifted bound branches on ratios and factors, and pays for each of
 * them. */
#include "search/plan.h"

#include "support/numeric.h"

double tune(const char *name, double value);

enum { FEW_VARIABLES = 16, MOST_FOR_A_RIVAL = 28, MOST_TAYLOR_VARIABLES = 64 };

static const double most_taylor_cells = 4e6, least_head_start = 4e6;

typedef struct {
    double ratios, dense_ratios, products, entries;
    bool positive; /* every denominator */
} census;

static void count_quadratic(census *c, const quadratic *f) {
    c->products += f->product_count;
    c->entries += f->entry_count;
}

static census take_census(const model *m) {
    census c = {.positive = true};
    for (int s = 0; s <= m->constraint_count; s++) {
        const ratio_sum *sum = s < m->constraint_count ? &m->constraints[s] : &m->objective;
        count_quadratic(&c, &sum->polynomial);
        c.ratios += sum->count;
        for (int i = 0; i < sum->count; i++) {
            const quadratic *bottom = &sum->ratios[i].denominator;
            c.dense_ratios +=
                2 * (bottom->linear.count + bottom->entry_count + bottom->product_count) > m->n;
            c.positive &= sum->ratios[i].positive;
            count_quadratic(&c, &sum->ratios[i].numerator);
            count_quadratic(&c, &sum->ratios[i].denominator);
        }
    }
    return c;
}

static bool favours_taylor(const model *m, const census *c) {
    bool dense_qp = c->ratios == 0 && m->row_count == 0 && c->entries > 3 * m->n;
    return m->n <= FEW_VARIABLES || dense_qp ||
           (c->ratios >= m->n && c->dense_ratios >= m->n / 2.0);
}

search_plan plan_search(const model *m, ratiod_method method) {
    if (method == RATIOD_METHOD_PAPER)
        return (search_plan){BOUND_PAPER, BOUND_NONE, 0};
    census c = take_census(m);
    double cells = (c.ratios + 8.0 * m->constraint_count + 4) * m->n * m->n;
    if (!c.positive || m->n > MOST_TAYLOR_VARIABLES || cells > most_taylor_cells)
        return (search_plan){BOUND_LIFTED, BOUND_NONE, 0};
    if (tune("TAYLOR", -1) >= 0)
        return (search_plan){tune("TAYLOR", -1) ? BOUND_TAYLOR : BOUND_LIFTED, BOUND_NONE, 0};
    if (!favours_taylor(m, &c))
        return (search_plan){BOUND_LIFTED, m->n <= MOST_FOR_A_RIVAL ? BOUND_TAYLOR : BOUND_NONE,
                             (int64_t)(20 * least_head_start)};
    /* A lifted root cannot be paused, so it waits until its likely cost is a small part of the
     * whole. */
    double columns =
        3 * c.ratios + lesser(c.entries, m->n * (c.ratios + (m->n + 1) / 2.0)) + c.products;
    double head_start = least_head_start + 2 * pow(columns, 4);
    return (search_plan){BOUND_TAYLOR, BOUND_LIFTED, (int64_t)lesser(head_start, 1e18)};
}

bounder *plan_create_bounder(bound_kind kind, const model *m, const double *incumbent,
                             interrupt stop) {
    if (kind == BOUND_PAPER)
        return paper_bounder_create(m, stop);
    return kind == BOUND_TAYLOR ? taylor_bounder_create(m)
                                : lifted_bounder_create(m, incumbent, stop);
}
