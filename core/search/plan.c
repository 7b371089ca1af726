/* The Taylor bound's nodes are a hundred times cheaper, but it can branch only on x, so their
 * number grows fast with n. The lifted bound branches on ratios and factors, and pays for each of
 * them. */
#include "search/plan.h"

#include "model/shape.h"
#include "support/numeric.h"

enum {
    VERY_FEW_VARIABLES = 6,
    FEW_VARIABLES = 16,
    MOST_FOR_A_RIVAL = 28,
    MOST_TAYLOR_VARIABLES = 64,
    FEWEST_FOR_SEMIDEFINITE = 13,
    TERMS_A_VARIABLE = 4
};

static const double most_taylor_cells = 4e6, head_start = 4e6;
/* A bound that is made for the model's very shape works alone for this long. */
static const double specialist_head_start = 2e9;
/* Before a lifted root of this much work, a rival gives an early bound. */
static const double long_root = 4e9;
/* Tightening functions' columns can take this long, by when a search in very few variables is
 * usually over. */
static const double root_with_functions = 5e8;
/* Several dense ratios make the lifted root very long, and the semidefinite bound far better. */
static const double hopeless_wait = 1e12;
/* A definition costs the Taylor bound about as much as this many ratios. */
static const double ratios_a_definition = 4;

typedef struct {
    double ratios, dense_ratios, products, entries, kinks;
    bool large_convex;             /* some quadratic seems to have such a part */
    bool dense, dense_indefinite;  /* some has many terms for each variable */
    bool location, cycle, squares; /* that specialist suits it */
    bool taylor_leads, taylor_rivals, semidefinite_leads, semidefinite_rivals;
    double root_work; /* a guess at the lifted bound's root */
} census;

static void count_quadratic(census *c, const quadratic *f, int n) {
    bool is_definite = quadratic_large_convex_sign(f) != 0;
    c->large_convex |= is_definite;
    /* A product such as (x - 1)(y - 2) is an entry about another centre. */
    double terms = f->entry_count, entries = f->entry_count;
    for (const product *p = f->products; p != f->products + f->product_count; p++) {
        terms += p->left.count;
        entries += p->left.count == 1 && !product_is_square(p) ? p->right.count : 0;
    }
    c->dense |= terms > TERMS_A_VARIABLE * n;
    c->dense_indefinite |= !is_definite && entries > TERMS_A_VARIABLE * n;
    c->products += f->product_count;
    c->entries += f->entry_count;
}

static census take_census(const model *m) {
    census c = {0};
    sum_cursor cursor = {0};
    for (const ratio_sum *sum; (sum = model_next_sum(m, &cursor));) {
        count_quadratic(&c, &sum->polynomial, m->n);
        c.ratios += sum->count;
        for (int i = 0; i < sum->count; i++) {
            const quadratic *bottom = &sum->ratios[i].denominator;
            c.dense_ratios +=
                2 * (bottom->linear.count + bottom->entry_count + bottom->product_count) > m->n;
            count_quadratic(&c, &sum->ratios[i].numerator, m->n);
            count_quadratic(&c, &sum->ratios[i].denominator, m->n);
        }
    }
    for (int k = 0; k < m->definition_count; k++) {
        ratiod_function kind = m->definitions[k].function.kind;
        c.kinks += !function_is_unary(kind) || kind == RATIOD_ABS;
    }
    return c;
}

static bool allows_taylor(const model *m, const census *c) {
    double terms = c->ratios + ratios_a_definition * m->definition_count;
    double cells = (terms + 8.0 * m->constraint_count + 4) * m->n * m->n;
    return m->n <= MOST_TAYLOR_VARIABLES && cells <= most_taylor_cells;
}

static bool favours_taylor(const model *m, const census *c) {
    bool linear_but_for_kinks = c->kinks > 0 && c->kinks == m->definition_count &&
                                c->ratios + c->entries + c->products == 0;
    bool dense_qp = c->ratios == 0 && m->constraint_count == 0 && m->definition_count == 0 &&
                    c->entries + 4 * c->products > 3 * m->n;
    /* With a variable of its own for each numerator and denominator, a split of one says little. */
    bool spread_over_rows = c->ratios >= 3 && m->definition_count == 0 && c->dense_ratios == 0 &&
                            c->entries + c->products == 0 && 2 * c->ratios <= m->n;
    return !linear_but_for_kinks && !spread_over_rows &&
           (m->n <= FEW_VARIABLES || dense_qp ||
            (c->ratios >= m->n && c->dense_ratios >= m->n / 2.0));
}

/* Continuous, with ratios or functions, under nonlinear constraints: as in fitting a model to data
 * with errors in every variable, where a few parameters decide the rest. */
static bool is_smooth_fit(const model *m, const census *c) {
    return m->integer_count == 0 && m->constraint_count > 0 &&
           c->ratios + m->definition_count > c->kinks;
}

static bool favours_semidefinite(const model *m, const census *c) {
    bool on_surface = false;
    for (int k = 0; k < m->constraint_count; k++)
        on_surface |= m->constraints[k].lower == m->constraints[k].upper;
    return m->n >= FEWEST_FOR_SEMIDEFINITE && m->integer_count == 0 &&
           (c->dense_indefinite || (on_surface && m->constraint_count <= 2));
}

static census weigh(const model *m) {
    census c = take_census(m);
    c.location = location_bounder_suits(m);
    c.cycle = !c.location && m->n > FEW_VARIABLES && cycle_bounder_suits(m);
    c.squares = squares_bounder_suits(m);
    bool semidefinite = c.dense && semidefinite_bounder_suits(m);
    c.semidefinite_leads = semidefinite && favours_semidefinite(m, &c);
    c.semidefinite_rivals = semidefinite && !c.semidefinite_leads &&
                            (c.dense_indefinite || !c.large_convex || c.ratios > 1);
    c.taylor_leads = allows_taylor(m, &c) && favours_taylor(m, &c);
    /* Under a crowd of nonlinear constraints the Taylor bound's planes are too weak to compete. */
    c.taylor_rivals = !c.taylor_leads && allows_taylor(m, &c) && m->constraint_count <= m->n &&
                      (m->n <= MOST_FOR_A_RIVAL || is_smooth_fit(m, &c));
    double shared = lesser(c.entries, m->n * (c.ratios + (m->n + 1) / 2.0));
    c.root_work = 2 * pow(3 * c.ratios + c.products + m->definition_count, 4) +
                  30 * pow(shared + c.products, 3);
    return c;
}

/* About what its first program takes. */
static double semidefinite_wait(const model *m) {
    return 100 * m->n * pow(m->n + m->row_count, 2);
}

/* A lifted root cannot be paused, so it waits until the others have done about as much work. */
static double lifted_wait(const model *m, const census *c, bool specialist_leads,
                          bool rival_first) {
    double work = c->root_work;
    if (c->semidefinite_leads && c->ratios > 1)
        return hopeless_wait;
    if (c->taylor_leads && m->n <= VERY_FEW_VARIABLES && m->definition_count > c->kinks)
        work = greater(work, root_with_functions);
    return lesser(work, c->taylor_leads || specialist_leads ? 1e11 : rival_first ? 2e8 : 1e9);
}

search_plan plan_search(const model *m, ratiod_method method) {
    if (method == RATIOD_METHOD_PAPER)
        return (search_plan){.count = 1, .entrants = {{.kind = BOUND_PAPER}}};
    if (model_is_open(m))
        return (search_plan){
            .count = 1, .entrants = {{.kind = BOUND_SQUARES}}, .finds_points = true};
    census c = weigh(m);
    /* With constraints that it makes little of, a specialist is soon joined by the others. */
    bool leads = (c.location && m->constraint_count == 0) || (c.cycle && m->row_count == 0);
    double start = leads ? specialist_head_start : c.location || c.cycle ? head_start : 0;
    bool rival_first = c.taylor_rivals && c.root_work > long_root;
    /* In the order in which they join, each with the work that the others do first. */
    const struct {
        bound_kind kind;
        bool suits, keeps_pace;
        double joins_at;
    } table[] = {
        {BOUND_LOCATION, c.location, false, 0},
        {BOUND_CYCLE, c.cycle, false, 0},
        {BOUND_TAYLOR, c.taylor_leads || rival_first, false, start},
        {BOUND_SQUARES, c.squares, true, start + head_start},
        {BOUND_SEMIDEFINITE, c.semidefinite_leads, true, start + head_start},
        {BOUND_LIFTED_CONVEX, c.large_convex && m->n > FEW_VARIABLES, false, start + head_start},
        {BOUND_LIFTED, true, false,
         start + head_start +
             lifted_wait(m, &c, leads || c.squares || c.semidefinite_leads, rival_first)},
        {BOUND_TAYLOR, c.taylor_rivals && !rival_first, false, start + 20 * head_start},
        {BOUND_SEMIDEFINITE, c.semidefinite_rivals, false,
         start + 100 * head_start + 10 * semidefinite_wait(m)},
    };
    search_plan plan = {.finds_points = leads};
    for (size_t k = 0; k < sizeof table / sizeof *table; k++)
        if (table[k].suits)
            plan.entrants[plan.count++] =
                (entrant){table[k].kind, (int64_t)table[k].joins_at, table[k].keeps_pace};
    return plan;
}

method_steps plan_steps(ratiod_method method) {
    bool all = method != RATIOD_METHOD_PAPER;
    return (method_steps){all, all, all, all};
}

bounder *plan_create_bounder(bound_kind kind, const model *m, const double *incumbent,
                             interrupt stop) {
    switch (kind) {
    case BOUND_PAPER:
        return paper_bounder_create(m, stop);
    case BOUND_LOCATION:
        return location_bounder_create(m);
    case BOUND_CYCLE:
        return cycle_bounder_create(m);
    case BOUND_SQUARES:
        return squares_bounder_create(m, stop);
    case BOUND_SEMIDEFINITE:
        return semidefinite_bounder_create(m, stop);
    case BOUND_TAYLOR:
        return taylor_bounder_create(m, stop);
    default:
        return lifted_bounder_create(m, incumbent, kind == BOUND_LIFTED_CONVEX, stop);
    }
}
