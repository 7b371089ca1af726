/* A constraint that comes through every edit keeps its multiplier, by its sources in the log. The
 * others were used up: as a bound, to substitute a variable, or to define one. Their multipliers
 * follow from stationarity, whichever edit took them. With r the gradient of the Lagrangian so far,
 * they and the reduced costs are the dual solution of
 *
 *     minimise r.d   subject to   lower <= g(x) + g'(x) d <= upper   for each g that was used up,
 *
 * where x + d keeps within its bounds, and each d within the size of its variable. So they get the
 * right signs, and of two rows that bound one variable, the one that binds gets the multiplier. The
 * least value is zero just if x is stationary, which checks the result.
 *
 * Definitions are columns too, each tied to its argument by a row, so the program also does the
 * chain rule. At a kink that the Lagrangian is convex in, every piece has a row, and the dual
 * solution picks the subgradient. */
#include "presolve/rewrite/multipliers.h"

#include "lp/lp.h"
#include "model/sizes.h"
#include "model/tolerances.h"
#include "presolve/rewrite/rewriter.h"

typedef struct {
    const ratiod_problem *problem;
    arena memory;
    paced_interrupt pace;
    term_sum slopes;
    double *x, *sizes; /* by coordinate */
    lp *program;       /* its rows are the constraints, and then the definitions' pieces */
    double *leads;     /* by row: a piece's value, less its definition's */
    /* In the objective's units: what the given multipliers of slack sides are worth, and the size
     * of the Lagrangian's terms. */
    double slackness, size;
    bool failed;
} linearisation;

static double value_of(const linearisation *l, const ratiod_sum *sum) {
    ratiod_constraint whole = {
        .linear = sum->linear, .ratio_count = sum->ratio_count, .ratios = sum->ratios};
    return ratiod_constraint_value(&whole, l->x);
}

static void add_quadratic_slopes(linearisation *l, const ratiod_quadratic *f, double weight) {
    terms_add_affine(&l->slopes, &f->linear, ball_exact(weight));
    for (int k = 0; k < 2 * f->entry_count; k++) {
        int own = (k % 2 ? f->rows : f->cols)[k / 2], other = (k % 2 ? f->cols : f->rows)[k / 2];
        terms_add(&l->slopes, NO_VARIABLE, own,
                  ball_exact(weight * f->values[k / 2] * l->x[other]));
    }
    for (int k = 0; k < 2 * f->product_count; k++) {
        const ratiod_product *p = &f->products[k / 2];
        double other = value_of(l, &(ratiod_sum){.linear = k % 2 ? p->left : p->right});
        terms_add_affine(&l->slopes, k % 2 ? &p->right : &p->left,
                         ball_exact(weight * p->weight * other));
    }
}

static void add_slopes(linearisation *l, const ratiod_sum *sum, double weight) {
    int before = l->slopes.count;
    terms_add_affine(&l->slopes, &sum->linear, ball_exact(weight));
    for (const ratiod_ratio *r = sum->ratios; r < sum->ratios + sum->ratio_count; r++) {
        double bottom = quadratic_value(&r->denominator, l->x), share = weight * r->weight / bottom;
        add_quadratic_slopes(l, &r->numerator, share);
        add_quadratic_slopes(l, &r->denominator,
                             -share * quadratic_value(&r->numerator, l->x) / bottom);
    }
    l->failed |= interrupted_after_terms(&l->pace, l->slopes.count - before);
}

static ratiod_affine take_slopes(linearisation *l) {
    ratiod_affine f = terms_take(&l->slopes).linear;
    l->failed |= l->memory.failed || !isfinite(affine_size(&f, l->sizes));
    return l->failed ? (ratiod_affine){0} : f;
}

static void set_row(linearisation *l, int row, double lower, double upper) {
    ratiod_affine f = take_slopes(l);
    lp_set_row(l->program, row, f.count, f.index, f.value, lower, upper);
}

/* Minimised, as are the multipliers. One that is NAN is still to be found. */
static void set_objective(linearisation *l, double sense, const double *multipliers) {
    ratiod_sum sum = objective_sum(l->problem);
    add_slopes(l, &sum, sense);
    l->size = sum_term_size(&sum, l->sizes) + fabs(value_of(l, &sum));
    for (int i = 0; i < l->problem->constraint_count && !l->failed; i++) {
        const ratiod_constraint *c = &l->problem->constraints[i];
        double y = sense * multipliers[i];
        if (y == 0 || isnan(y))
            continue;
        sum = constraint_sum(c);
        add_slopes(l, &sum, -y);
        double size = sum_term_size(&sum, l->sizes);
        l->slackness +=
            fabs(y) * lesser(fabs(value_of(l, &sum) - (y > 0 ? c->lower : c->upper)), size);
        l->size += fabs(y) * size;
    }
    ratiod_affine f = take_slopes(l);
    lp_set_objective(l->program, f.count, f.index, f.value);
}

static void set_used_up_rows(linearisation *l, const double *multipliers) {
    for (int i = 0; i < l->problem->constraint_count && !l->failed; i++) {
        const ratiod_constraint *c = &l->problem->constraints[i];
        if (!isnan(multipliers[i]))
            continue;
        ratiod_sum sum = constraint_sum(c);
        double value = value_of(l, &sum);
        add_slopes(l, &sum, 1);
        set_row(l, i, lesser(c->lower - value, 0), greater(c->upper - value, 0));
    }
}

/* 1 if it is the greatest of its pieces, -1 if the least, and 0 if it has just one. */
static int kink_sign(const ratiod_definition *d) {
    return d->function == RATIOD_MIN ? -1 : d->function == RATIOD_MAX || d->function == RATIOD_ABS;
}

static int piece_count(const ratiod_definition *d) {
    return d->function == RATIOD_ABS ? 2 : d->argument_count;
}

/* Of the rows from `first`, that of the piece that the definition takes. */
static int taken_piece(const linearisation *l, const ratiod_definition *d, int first) {
    int taken = first;
    for (int row = first + 1; row < first + piece_count(d); row++)
        taken = kink_sign(d) * (l->leads[row] - l->leads[taken]) > 0 ? row : taken;
    return taken;
}

static void set_definition_rows(linearisation *l, int k, int first) {
    const ratiod_definition *d = &l->problem->definitions[k];
    int j = l->problem->variable_count + k;
    for (int piece = 0; piece < piece_count(d) && !l->failed; piece++) {
        bool is_mirror = piece == d->argument_count;
        const ratiod_sum *u = &d->arguments[piece - is_mirror];
        double value = value_of(l, u);
        double slope = is_mirror ? -1
                       : kink_sign(d) != 0
                           ? 1
                           : unary_derivative((unary){d->function, d->exponent}, 1, value);
        l->leads[first + piece] = slope * value - l->x[j];
        add_slopes(l, u, -slope);
        terms_add(&l->slopes, NO_VARIABLE, j, ball_exact(1));
        set_row(l, first + piece, -HUGE_VAL, HUGE_VAL);
    }
    lp_set_sides(l->program, taken_piece(l, d, first), 0, 0);
}

/* The multiplier of a definition's row is the Lagrangian's slope in it. False if there is no such
 * kink. */
static bool open_convex_kinks(linearisation *l, const double *by_row) {
    const ratiod_problem *problem = l->problem;
    bool any = false;
    int first = problem->constraint_count;
    for (int k = 0; k < problem->definition_count;
         first += piece_count(&problem->definitions[k++])) {
        const ratiod_definition *d = &problem->definitions[k];
        if (kink_sign(d) == 0 || kink_sign(d) * by_row[taken_piece(l, d, first)] < 0)
            continue;
        for (int row = first; row < first + piece_count(d); row++)
            lp_set_sides(l->program, row, kink_sign(d) > 0 ? l->leads[row] : -HUGE_VAL,
                         kink_sign(d) > 0 ? HUGE_VAL : l->leads[row]);
        any = true;
    }
    return any;
}

static void set_columns(linearisation *l, double *lower, double *upper) {
    for (int j = 0; j < problem_width(l->problem); j++) {
        const ratiod_variable *v = ratiod_get_variable(l->problem, j);
        double reach = v && v->type == RATIOD_CONTINUOUS ? l->sizes[j] : 0;
        lower[j] = v ? clamp(v->lower - l->x[j], -reach, 0) : -HUGE_VAL;
        upper[j] = v ? clamp(v->upper - l->x[j], 0, reach) : HUGE_VAL;
    }
    lp_set_bounds(l->program, lower, upper);
}

static bool linearise(linearisation *l, stationary_point at, double sense) {
    const ratiod_problem *problem = l->problem;
    int width = problem_width(problem), rows = problem->constraint_count;
    for (int k = 0; k < problem->definition_count; k++)
        rows += piece_count(&problem->definitions[k]);
    l->x = ARENA_NEW(&l->memory, double, width);
    l->sizes = ARENA_NEW(&l->memory, double, width);
    l->leads = ARENA_NEW(&l->memory, double, rows);
    double *ends = ARENA_NEW(&l->memory, double, 2 * width);
    if (l->memory.failed)
        return false;
    ratiod_extend_point(problem, at.x, l->x);
    coordinate_sizes(problem, at.x, l->sizes);
    for (int j = 0; j < width; j++) {
        l->failed |= !isfinite(l->x[j]);
        l->sizes[j] = greater(fabs(l->x[j]), l->sizes[j] > 0 ? lesser(l->sizes[j], 1) : 1);
    }
    l->program = l->failed ? NULL : lp_create(rows, width, l->sizes, LP_AUTOMATIC, l->pace.stop);
    if (!l->program)
        return false;
    set_columns(l, ends, ends + width);
    set_objective(l, sense, at.multipliers);
    set_used_up_rows(l, at.multipliers);
    for (int k = 0, first = problem->constraint_count; k < problem->definition_count && !l->failed;
         first += piece_count(&problem->definitions[k++]))
        set_definition_rows(l, k, first);
    return !l->failed;
}

static bool is_stationary(const linearisation *l, const lp_solution *found) {
    return found->status == LP_OPTIMAL && l->slackness - found->value <= STATIONARY_SHARE * l->size;
}

static bool find_the_rest(linearisation *l, stationary_point at) {
    double sense = l->problem->sense == RATIOD_MAXIMIZE ? -1 : 1;
    if (!linearise(l, at, sense))
        return false;
    const lp_solution *found = lp_solve(l->program, HUGE_VAL);
    if (!is_stationary(l, found) && open_convex_kinks(l, found->multipliers))
        found = lp_solve(l->program, HUGE_VAL);
    for (int i = 0; i < l->problem->constraint_count; i++)
        if (isnan(at.multipliers[i]))
            at.multipliers[i] = sense * found->multipliers[i] + 0.0;
    for (int j = 0; j < l->problem->variable_count; j++)
        at.reduced_costs[j] = sense * found->reduced[j] + 0.0;
    return is_stationary(l, found);
}

bool multipliers_carry_back(const ratiod_problem *last, const double *x, const double *multipliers,
                            stationary_point stated, interrupt stop) {
    linearisation l = {.problem = edit_log_first(last), .pace.stop = stop};
    l.slopes = (term_sum){.memory = &l.memory, .problem = l.problem};
    bool carried = problem_restore_point(last, x, stated.x) &&
                   problem_trace_multipliers(last, multipliers, stated.multipliers) &&
                   find_the_rest(&l, stated);
    lp_free(l.program);
    terms_free(&l.slopes);
    arena_free(&l.memory);
    return carried;
}
