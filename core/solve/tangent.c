/* A definition that only the objective uses goes into its slopes by the chain rule. Any other stays
 * a coordinate, with a row that ties it to its argument, so rows are as sparse as they were typed.
 * At a kink each piece that is near has a row. A jump is held, like an integer: its argument gets a
 * row that keeps it on the same step. So is a root or a norm that is zero and only costs. */
#include "solve/tangent.h"

#include "model/compare.h"
#include "model/tolerances.h"
#include "solve/slopes.h"
#include "solve/tangent_sizes.h"
#include "support/array.h"

/* The signs that a multiplier, or the Lagrangian's slope in a coordinate, may have. */
static const unsigned positive = 1, negative = 2;

/* What a solution within the usual gap may leave of a zero: as a share of its size, and of the
 * objective. */
static const double zero_share = 1e-6, zero_cost_share = 1e-5;

typedef struct {
    tangent *t;
    slope_maker sums;
    reading *arguments; /* of every definition in turn */
    double *extended;   /* the judge's values, once a jump has needed them */
    unsigned *pulls;    /* by coordinate: the signs that the rows so far may give its slope */
    double objective;   /* its value, or NaN until a norm has needed it */
} maker;

/* ---- Values ---- */

/* 1 if it is the greatest of its pieces, -1 if the least, and 0 if it has just one. */
static int kink_sign(const ratiod_definition *d) {
    return d->function == RATIOD_MIN ? -1 : d->function == RATIOD_MAX || d->function == RATIOD_ABS;
}

static int piece_count(const ratiod_definition *d) {
    return d->function == RATIOD_ABS ? 2 : d->argument_count;
}

static reading read_piece(const ratiod_definition *d, const reading *arguments, int piece) {
    return piece < d->argument_count ? arguments[piece]
                                     : (reading){-arguments->value, arguments->size};
}

/* Of equal ones, that which moves least. */
static int taken_piece(const ratiod_definition *d, const reading *arguments) {
    int taken = 0;
    for (int piece = 1; piece < piece_count(d); piece++) {
        reading own = read_piece(d, arguments, piece), best = read_piece(d, arguments, taken);
        double lead = kink_sign(d) * (own.value - best.value);
        taken = lead > 0 || (lead == 0 && own.size < best.size) ? piece : taken;
    }
    return taken;
}

/* An alternative that the integers settle asks nothing, even if noise puts another just ahead. */
static int settled_piece(const ratiod_definition *d, const reading *arguments, int taken) {
    reading best = read_piece(d, arguments, taken);
    for (int a = 0; a < d->argument_count; a++)
        if (arguments[a].size == 0 &&
            fabs(arguments[a].value - best.value) < zero_share * lesser(best.size, 1))
            return a;
    return taken;
}

static bool is_near_piece(const ratiod_definition *d, const reading *arguments, int piece,
                          int taken) {
    reading own = read_piece(d, arguments, piece), best = read_piece(d, arguments, taken);
    return piece == taken || fabs(own.value - best.value) < NEAR_SHARE * (own.size + best.size);
}

static double within_domain(unary f, double u) {
    return unary_needs_nonnegative(f) ? greater(u, 0) : u;
}

static bool is_root(unary f) {
    return unary_exponent(f) > 0 && unary_exponent(f) < 1;
}

/* Doubles may put an argument on the wrong side of a jump. */
static double judged_value(maker *k, int j) {
    tangent *t = k->t;
    if (!k->extended && (k->extended = ARENA_NEW(&t->memory, double, t->width)))
        ratiod_extend_point(t->problem, t->x, k->extended);
    return k->extended ? k->extended[j] : NAN;
}

static reading read_definition(maker *k, int j, reading *arguments) {
    const ratiod_definition *d = &k->t->problem->definitions[j - k->t->problem->variable_count];
    double widest = 0;
    for (int a = 0; a < d->argument_count; a++) {
        arguments[a] = read_sum(&k->sums, &d->arguments[a]);
        widest = greater(arguments[a].size, widest);
    }
    if (kink_sign(d) != 0)
        return (reading){read_piece(d, arguments, taken_piece(d, arguments)).value, widest};
    unary f = {d->function, d->exponent};
    if (unary_is_whole(f))
        return (reading){judged_value(k, j), 0};
    double u = within_domain(f, arguments->value);
    if (widest == 0)
        return (reading){unary_is_log_of_entropy(f) && u <= 0 ? 0 : unary_value(f, u), 0};
    reading own = {unary_value(f, u), lesser(fabs(unary_derivative(f, 1, u)) * widest, 1e100)};
    if (is_root(f) && u < widest) /* it is steep only at first */
        own.size = lesser(unary_value(f, u + widest) - own.value, own.size);
    return own;
}

/* ---- Rows ---- */

static unsigned signs_times(unsigned signs, double factor) {
    unsigned opposite = (signs & positive ? negative : 0) | (signs & negative ? positive : 0);
    return factor == 0 ? 0 : factor > 0 ? signs : opposite;
}

static unsigned slope_signs(const maker *k, int j) {
    return k->pulls[j] | signs_times(positive, k->t->slopes[j]);
}

static bool matters(const maker *k, int j) {
    return !tangent_holds(k->t, j) && slope_signs(k, j);
}

/* Gives it the slopes that have been added, and the sum's times that weight. */
static void add_row(maker *k, tangent_row row, unsigned signs, const ratiod_sum *f, double weight) {
    tangent *t = k->t;
    add_slopes(&k->sums, f, weight);
    row.index = ARENA_NEW(&t->memory, int, k->sums.row.count + 1);
    row.value = ARENA_NEW(&t->memory, double, k->sums.row.count + 1);
    for (int e = 0; e < k->sums.row.count; e++) {
        int j = k->sums.row.index[e];
        double slope = k->sums.row_slopes[j];
        if (slope != 0 && !tangent_holds(t, j) && !t->memory.failed) {
            row.index[row.count] = j;
            row.value[row.count++] = slope;
        }
        k->pulls[j] |= j == row.kink ? 0 : signs_times(signs, -slope);
        k->sums.row_slopes[j] = 0;
        k->sums.row.is_listed[j] = false;
    }
    k->sums.row.count = 0;
    if (row.count > 0 && ARENA_RESERVE(&t->memory, t->rows, t->row_room, t->row_count + 1))
        t->rows[t->row_count++] = row;
}

static bool add_if_near(maker *k, int constraint, const ratiod_sum *f, reading at, interval sides) {
    tangent_row row = {
        .below = at.value - sides.lower, .above = sides.upper - at.value, .constraint = constraint};
    unsigned signs = (row.below > NEAR_SHARE * at.size ? 0 : positive) |
                     (row.above > NEAR_SHARE * at.size ? 0 : negative);
    if (signs)
        add_row(k, row, signs, f, 1);
    return signs;
}

/* Where the argument may go without a jump, or an end to its domain that the slope does not show.
 */
static interval argument_range(unary f, double value) {
    if (f.kind == RATIOD_FLOOR || f.kind == RATIOD_CEIL)
        return f.kind == RATIOD_FLOOR ? (interval){value, value + 1} : (interval){value - 1, value};
    if (f.kind == RATIOD_SIGN)
        return (interval){value < 0 ? -HUGE_VAL : 0, value > 0 ? HUGE_VAL : 0};
    return (interval){unary_needs_nonnegative(f) && !unary_has_pole(f) ? 0 : -HUGE_VAL, HUGE_VAL};
}

static void add_piece(maker *k, int j, tangent_row row, const ratiod_sum *f, double slope) {
    if (row.kink_sign == 0 && !k->pulls[j]) {
        add_to_objective(&k->sums, f, k->t->slopes[j] * slope);
        k->t->slopes[j] = k->t->gross[j] = 0;
        return;
    }
    row.constraint = NOT_STATED;
    row.kink = j;
    add_slope(&k->sums, j, 1, 1);
    add_row(k, row, slope_signs(k, j), f, -slope);
}

/* Where the Lagrangian can only be concave in a kink, the piece that is taken answers for it. */
static void add_kink(maker *k, int j, const ratiod_definition *d, const reading *arguments) {
    int taken = taken_piece(d, arguments), sign = kink_sign(d), near = 0;
    double *shares = d->function == RATIOD_ABS ? NULL : k->t->shares + (arguments - k->arguments);
    unsigned curvature = signs_times(slope_signs(k, j), sign);
    if (curvature == negative)
        taken = settled_piece(d, arguments, taken);
    if (shares)
        shares[taken] = 1;
    for (int piece = 0; piece < piece_count(d) && (curvature & positive); piece++)
        near += is_near_piece(d, arguments, piece, taken);
    for (int piece = 0; piece < piece_count(d) && matters(k, j); piece++) {
        if (near > 1 ? !is_near_piece(d, arguments, piece, taken) : piece != taken)
            continue;
        double behind = fabs(k->t->x[j] - read_piece(d, arguments, piece).value);
        tangent_row row = {.below = sign > 0 ? behind : HUGE_VAL,
                           .above = sign > 0 ? HUGE_VAL : behind,
                           .kink_sign = sign,
                           .is_taken = piece == taken,
                           .may_be_concave = curvature & negative,
                           .share = shares ? shares + piece : NULL};
        bool is_mirror = piece == d->argument_count;
        add_piece(k, j, near > 1 ? row : (tangent_row){0}, &d->arguments[piece - is_mirror],
                  is_mirror ? -1 : 1);
    }
}

static void hold_at_zero(maker *k, tangent_row row, const ratiod_sum *f, double value) {
    row.below = value;
    row.above = -value;
    row.constraint = NOT_STATED;
    add_row(k, row, positive | negative, f, 1);
}

/* For a sum of squares, the largest share that any base is of its size; otherwise infinite. Given
 * the row of a norm with no weights, it holds each base at zero. */
static double read_squares(maker *k, const ratiod_sum *u, const tangent_row *held) {
    static const double one = 1;
    if (u->linear.count > 0 || u->linear.constant != 0)
        return HUGE_VAL;
    double largest = 0;
    for (const ratiod_ratio *r = u->ratios; r < u->ratios + u->ratio_count; r++) {
        const ratiod_quadratic *f = &r->numerator;
        if (f->linear.count > 0 || f->linear.constant != 0 ||
            !quadratic_is_constant(&r->denominator))
            return HUGE_VAL;
        for (int e = 0; e < f->entry_count + f->product_count && !k->sums.pace.stopped; e++) {
            bool is_entry = e < f->entry_count;
            ratiod_product p = is_entry ? (ratiod_product){.weight = f->values[e],
                                                           .left = {1, &f->rows[e], &one, 0}}
                                        : f->products[e - f->entry_count];
            double weight = r->weight * p.weight / r->denominator.linear.constant;
            if (!(is_entry ? f->rows[e] == f->cols[e] : affines_match(&p.left, &p.right)) ||
                weight < 0)
                return HUGE_VAL;
            if (largest > zero_share || weight == 0)
                continue;
            reading at = read_affine(&k->sums, &p.left);
            at.size += fabs(p.left.constant);
            largest = at.value == 0 ? largest : greater(fabs(at.value) / at.size, largest);
            if (held)
                hold_at_zero(k,
                             (tangent_row){.kink = held->kink, .axis = held->axis * sqrt(weight)},
                             &(ratiod_sum){.linear = p.left}, at.value);
        }
    }
    return largest;
}

/* Far from the origin, a distance that matters is a small share of its size too. */
static bool is_zero_norm(maker *k, int j, double base_share) {
    double cost = k->t->slopes[j] * k->t->x[j];
    if (base_share > zero_share)
        return false;
    if (base_share <= ZERO_GAP_SHARE && cost <= WIDEST_ZERO_GAP)
        return true;
    ratiod_sum objective = objective_sum(k->t->problem);
    if (isnan(k->objective))
        k->objective = read_sum(&k->sums, &objective).value;
    return cost <= zero_cost_share * fabs(k->objective);
}

/* No finite slope outweighs a root at zero. One may outweigh a norm, which a row's multiplier would
 * then have to make up for. */
static bool hold_cusp(maker *k, int j, unary f, const ratiod_sum *u, double value,
                      double base_share) {
    tangent *t = k->t;
    if (!is_root(f) || slope_signs(k, j) != positive)
        return false;
    bool is_norm = unary_exponent(f) == 0.5;
    if (!k->pulls[j] && unary_exponent(f) <= 0.5 && is_zero_norm(k, j, base_share))
        read_squares(k, u, &(tangent_row){.kink = j, .axis = is_norm ? t->slopes[j] : 0});
    else if (isinf(base_share) && value <= 0)
        hold_at_zero(k, (tangent_row){0}, u, value);
    else
        return false;
    t->sizes[j] = 0;
    return true;
}

static void add_definition(maker *k, int j, const ratiod_definition *d, const reading *arguments) {
    tangent *t = k->t;
    if (kink_sign(d) != 0) {
        add_kink(k, j, d, arguments);
        return;
    }
    unary f = {d->function, d->exponent};
    double base_share = unary_needs_nonnegative(f) ? read_squares(k, d->arguments, NULL) : HUGE_VAL;
    if (hold_cusp(k, j, f, d->arguments, arguments->value, base_share))
        return;
    if (matters(k, j))
        add_piece(k, j, (tangent_row){0}, d->arguments,
                  unary_derivative(f, 1, within_domain(f, arguments->value)));
    if (isinf(base_share)) /* squares cannot leave the domain, whatever their noise says */
        add_if_near(k, NOT_STATED, d->arguments, *arguments, argument_range(f, t->x[j]));
}

/* ---- The whole ---- */

double tangent_room(const tangent *t, int j, double direction) {
    if (j >= t->problem->variable_count)
        return HUGE_VAL;
    const ratiod_variable *v = &t->problem->variables[j];
    return direction < 0 ? t->x[j] - v->lower : v->upper - t->x[j];
}

static bool has_near_bound(const tangent *t) {
    for (int j = 0; j < t->problem->variable_count; j++)
        if (!tangent_holds(t, j) &&
            lesser(tangent_room(t, j, -1), tangent_room(t, j, 1)) <= NEAR_SHARE * t->sizes[j])
            return true;
    return false;
}

static bool is_going(const maker *k) {
    return !k->sums.pace.stopped && !k->t->memory.failed;
}

static bool linearise(maker *k) {
    tangent *t = k->t;
    const ratiod_problem *problem = t->problem;
    int n = problem->variable_count;
    reading *arguments = k->arguments;
    for (int j = n; j < t->width && is_going(k); j++) {
        reading own = read_definition(k, j, arguments);
        t->x[j] = own.value;
        t->sizes[j] = own.size;
        arguments += problem->definitions[j - n].argument_count;
    }
    bool has_near_side = false;
    for (int i = 0; i < problem->constraint_count && is_going(k); i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        ratiod_sum sum = constraint_sum(c);
        has_near_side |=
            add_if_near(k, i, &sum, read_sum(&k->sums, &sum), (interval){c->lower, c->upper});
    }
    if (!is_going(k))
        return false;
    t->is_free = !has_near_side && !has_near_bound(t);
    ratiod_sum objective = objective_sum(problem);
    add_to_objective(&k->sums, &objective, problem->sense == RATIOD_MAXIMIZE ? -1 : 1);
    for (int j = t->width - 1; j >= n && is_going(k); j--) {
        arguments -= problem->definitions[j - n].argument_count;
        add_definition(k, j, &problem->definitions[j - n], arguments);
    }
    return is_going(k) && tangent_settle_sizes(t, k->sums.row_slopes);
}

bool tangent_open(tangent *t, const ratiod_problem *problem, const double *x, interrupt stop) {
    *t = (tangent){.problem = problem, .stop = stop, .width = problem_width(problem)};
    maker k = {.t = t, .sums = {.t = t, .pace.stop = stop}, .objective = NAN};
    int arguments = problem_argument_count(problem) + 1;
    double **vectors[] = {&t->x, &t->sizes, &t->slopes, &t->gross, &k.sums.row_slopes};
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++)
        *vectors[v] = ARENA_NEW(&t->memory, double, t->width + 1);
    k.arguments = ARENA_NEW(&t->memory, reading, arguments);
    t->shares = ARENA_NEW(&t->memory, double, arguments);
    k.pulls = ARENA_NEW(&t->memory, unsigned, t->width + 1);
    k.sums.row.is_listed = ARENA_NEW(&t->memory, bool, t->width + 1);
    k.sums.row.index = ARENA_NEW(&t->memory, int, t->width + 1);
    if (t->memory.failed || interrupted(&stop))
        return false;
    for (int j = 0; j < problem->variable_count; j++)
        t->x[j] = x[j];
    tangent_widest_sizes(problem, x, 0, t->sizes);
    return linearise(&k);
}

void tangent_free(tangent *t) {
    arena_free(&t->memory);
}
