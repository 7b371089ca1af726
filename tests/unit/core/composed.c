#include "composed.h"

#include "model/range.h"
#include "support/random.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    instance made;
    composed_shape shape;
    bool waves, breaks;
    uint64_t seed;
    arena memory;
    int width;
    double lower[COMPOSED_ROOM], upper[COMPOSED_ROOM]; /* a definition's may be too wide */
    double planted[COMPOSED_ROOM];
} composer;

static void *allocate(composer *c, size_t size) {
    void *memory = arena_allocate(&c->memory, 4, size);
    if (!memory)
        abort();
    return memory;
}

static void must_succeed(ratiod_error error) {
    if (error != RATIOD_OK)
        abort();
}

static int below(composer *c, int limit) {
    return (int)(random_bits(&c->seed) % (uint64_t)limit);
}

static double between(composer *c, double lower, double upper) {
    return random_between(&c->seed, lower, upper);
}

/* Of a coordinate, so that each term is of order one. */
static double unit_of(const composer *c, int j) {
    double size = greater(fabs(c->lower[j]), fabs(c->upper[j]));
    return 1 / (size < 100 ? greater(size / 2, 0.5) : 1 + fabs(c->planted[j]));
}

/* Of up to three of the first `width` coordinates. */
static ratiod_affine draw_affine(composer *c, int width) {
    int count = 0, *index = allocate(c, sizeof *index);
    double *value = allocate(c, sizeof *value);
    for (int j = below(c, width); j < width && count < 3; j += 1 + below(c, width)) {
        index[count] = j;
        value[count++] = between(c, 0.3, 1) * (below(c, 2) ? 1 : -1) * unit_of(c, j);
    }
    return (ratiod_affine){count, index, value, between(c, -1, 1)};
}

static ratiod_affine coordinate(composer *c, int j, double weight) {
    int *index = allocate(c, sizeof *index);
    double *value = allocate(c, sizeof *value);
    *index = j;
    *value = weight;
    return (ratiod_affine){1, index, value, 0};
}

static ratiod_quadratic draw_squares(composer *c, int count) {
    ratiod_product *squares = allocate(c, sizeof *squares);
    for (int k = 0; k < count; k++) {
        squares[k].weight = between(c, 0.5, 2);
        squares[k].left = squares[k].right = draw_affine(c, c->made.n);
    }
    return (ratiod_quadratic){.product_count = count, .products = squares};
}

static ratiod_quadratic draw_quadratic(composer *c) {
    ratiod_quadratic f = {.linear = draw_affine(c, c->width)};
    if (below(c, 3) == 0) {
        int *places = allocate(c, sizeof *places);
        double *value = allocate(c, sizeof *value);
        places[0] = below(c, c->width);
        places[1] = below(c, c->width);
        *value = between(c, -1, 1) * unit_of(c, places[0]) * unit_of(c, places[1]);
        f = (ratiod_quadratic){f.linear, 1, places, places + 1, value, 0, NULL};
    } else if (below(c, 3) == 0) {
        ratiod_product *p = allocate(c, sizeof *p);
        *p =
            (ratiod_product){between(c, -1, 1), draw_affine(c, c->width), draw_affine(c, c->width)};
        p->right = below(c, 3) ? p->right : p->left;
        f.product_count = 1;
        f.products = p;
    }
    return f;
}

static double affine_planted(const composer *c, const ratiod_affine *f) {
    return ratiod_constraint_value(&(ratiod_constraint){.linear = *f}, c->planted);
}

/* Positive at the planted point, and throughout the box unless it may reach zero. */
static ratiod_affine draw_positive(composer *c, bool may_reach_zero) {
    ratiod_affine f = draw_affine(c, below(c, 2) ? c->made.n : c->width);
    double least = affine_range(&f, c->lower, c->upper).lower;
    if (!isfinite(least) || (may_reach_zero && below(c, 2)))
        f.constant += between(c, 0.05, 0.5) - affine_planted(c, &f);
    else
        f.constant += (may_reach_zero ? 0 : between(c, 0.1, 1)) - least;
    if (affine_planted(c, &f) < 0.01)
        f.constant += 0.05;
    return f;
}

static ratiod_ratio draw_ratio(composer *c) {
    ratiod_ratio r = {between(c, 0.5, 1.5), draw_quadratic(c), {.linear.constant = 1}, NULL};
    if (below(c, 2)) {
        r.denominator.linear = draw_positive(c, c->shape.hazards == DRAW_POLES);
        if (below(c, 4) == 0)
            r.numerator = (ratiod_quadratic){.linear.constant = between(c, -1, 1)};
    }
    return r;
}

static ratiod_sum sum_of(composer *c, ratiod_ratio r) {
    ratiod_ratio *copy = allocate(c, sizeof *copy);
    *copy = r;
    return (ratiod_sum){.ratio_count = 1, .ratios = copy};
}

static ratiod_ratio over_one(ratiod_quadratic f) {
    return (ratiod_ratio){1, f, {.linear.constant = 1}, NULL};
}

static ratiod_sum draw_argument(composer *c) {
    return below(c, 2) ? (ratiod_sum){.linear = draw_affine(c, c->width)}
                       : sum_of(c, draw_ratio(c));
}

static interval range_of_sum(const composer *c, const ratiod_sum *sum) {
    interval range = affine_range(&sum->linear, c->lower, c->upper);
    for (const ratiod_ratio *r = sum->ratios; r != sum->ratios + sum->ratio_count; r++) {
        interval term = interval_quotient(quadratic_range(&r->numerator, c->lower, c->upper),
                                          quadratic_range(&r->denominator, c->lower, c->upper));
        range = interval_plus(range, interval_scale(term, r->weight));
    }
    return range;
}

static int define(composer *c, unary f, int count, const ratiod_sum *arguments) {
    int j = 0;
    ratiod_definition added = {f.kind, f.exponent, count, arguments, NULL};
    must_succeed(ratiod_add_definition(c->made.problem, &added, &j));
    interval range = range_of_sum(c, arguments);
    for (int i = 1; i < count; i++)
        range = interval_hull(range, range_of_sum(c, &arguments[i]));
    if (function_is_unary(f.kind))
        range = unary_enclose(f, 0, range);
    c->lower[j] = range.lower;
    c->upper[j] = range.upper;
    c->width++;
    ratiod_extend_point(c->made.problem, c->made.planted, c->planted);
    return j;
}

static void define_unary(composer *c, unary f) {
    bool free_to_cross = c->shape.hazards >= (unary_has_pole(f) ? DRAW_POLES : DRAW_EDGES);
    ratiod_sum argument = draw_argument(c);
    if (unary_has_pole(f) || unary_needs_nonnegative(f))
        argument = (ratiod_sum){.linear = draw_positive(c, free_to_cross)};
    else if (f.kind == RATIOD_EXP || f.exponent > 2)
        argument = (ratiod_sum){.linear = draw_affine(c, c->width)};
    define(c, f, 1, &argument);
}

static void define_norm(composer *c) {
    ratiod_ratio r = over_one(draw_squares(c, 1 + below(c, 3)));
    if (c->shape.hazards == DRAW_SMOOTH || below(c, 3) == 0)
        r.numerator.linear.constant = between(c, 0.1, 1);
    if (below(c, 2)) {
        r.denominator = draw_squares(c, 1 + below(c, 2));
        r.denominator.linear.constant = c->shape.hazards == DRAW_POLES ? 1e-9 * below(c, 2) : 0.5;
    }
    ratiod_sum argument = sum_of(c, r);
    define(c, (unary){.kind = RATIOD_SQRT}, 1, &argument);
}

/* log(c + u / v) or log u, and then perhaps u times that. */
static void define_logarithm(composer *c) {
    bool poles = c->shape.hazards == DRAW_POLES;
    ratiod_affine top = draw_positive(c, poles);
    if (c->lower[0] + poles > 0 && c->lower[0] >= 0 && c->planted[0] > 0 && below(c, 2))
        top = coordinate(c, 0, 1);
    ratiod_sum argument = {.linear = top};
    if (below(c, 3)) {
        argument = sum_of(
            c, (ratiod_ratio){1, {.linear = top}, {.linear = draw_positive(c, poles)}, NULL});
        argument.linear.constant = below(c, 2);
    }
    int logarithm = define(c, (unary){.kind = RATIOD_LOG}, 1, &argument);
    ratiod_product entropy = {1, top, coordinate(c, logarithm, 1)};
    argument = sum_of(c, over_one((ratiod_quadratic){.product_count = 1, .products = &entropy}));
    if (below(c, 2))
        define(c, (unary){.kind = RATIOD_IDENTITY}, 1, &argument);
}

static void define_extreme(composer *c) {
    ratiod_sum arguments[4];
    int count = 2 + below(c, 3);
    for (int i = 0; i < count; i++)
        arguments[i] = draw_argument(c);
    define(c, (unary){.kind = below(c, 2) ? RATIOD_MIN : RATIOD_MAX}, count, arguments);
}

static void define_wave_or_step(composer *c) {
    bool breaks = c->breaks;
    unary f = {(ratiod_function)(RATIOD_SIN + below(c, breaks ? 9 : 6)), 0};
    if (breaks && below(c, 3) == 0)
        f.kind = (ratiod_function)(RATIOD_FLOOR + below(c, 3));
    ratiod_sum argument = draw_argument(c);
    if (f.kind == RATIOD_TAN && !breaks)
        argument = (ratiod_sum){
            .linear = coordinate(c, 0, 1.5 / (1 + greater(-c->lower[0], c->upper[0])))};
    define(c, f, 1, &argument);
}

static void draw_definition(composer *c) {
    static const unary smooth[] = {{RATIOD_IDENTITY, 0}, {RATIOD_SQRT, 0},     {RATIOD_EXP, 0},
                                   {RATIOD_LOG, 0},      {RATIOD_POWER, 3},    {RATIOD_POWER, 4},
                                   {RATIOD_POWER, 1.5},  {RATIOD_POWER, 0.3},  {RATIOD_POWER, -2},
                                   {RATIOD_POWER, -1},   {RATIOD_POWER, -0.7}, {RATIOD_POWER, 5}};
    if (c->waves && below(c, 4) > 0) {
        define_wave_or_step(c);
        return;
    }
    int count = (int)(sizeof smooth / sizeof *smooth);
    int pick = below(c, count + (c->shape.hazards == DRAW_SMOOTH ? 4 : 9));
    if (pick < count)
        define_unary(c, smooth[pick]);
    else if (pick < count + 2)
        define_norm(c);
    else if (pick < count + 4)
        define_logarithm(c);
    else if (pick < count + 6)
        define_unary(c, (unary){.kind = RATIOD_ABS});
    else
        define_extreme(c);
}

static void add_variable(composer *c, int j) {
    bool whole = j >= c->shape.continuous;
    double lower = below(c, 2) ? 0 : between(c, -2, 1), upper = lower + between(c, 1, 3);
    ratiod_variable v = {NULL, whole ? round(lower) : lower, whole ? round(upper) + 1 : upper,
                         whole ? RATIOD_INTEGER : RATIOD_CONTINUOUS};
    must_succeed(ratiod_add_variable(c->made.problem, &v));
    c->lower[j] = v.lower;
    c->upper[j] = v.upper;
    double x = between(c, v.lower, v.upper);
    c->planted[j] = c->made.planted[j] = whole ? round(x) : x;
}

static void add_constraint(composer *c) {
    ratiod_ratio r = draw_ratio(c);
    ratiod_constraint added = {.linear = draw_affine(c, c->width), .ratio_count = 1, .ratios = &r};
    double value = ratiod_constraint_value(&added, c->planted);
    int sides = below(c, 5);
    added.lower = sides < 2 ? -HUGE_VAL : value - between(c, 0.05, 0.6);
    added.upper = sides > 2 ? HUGE_VAL : value + between(c, 0.05, 0.6);
    must_succeed(ratiod_add_constraint(c->made.problem, &added));
}

instance composed_create(composed_shape shape, uint64_t seed) {
    int n = shape.continuous + shape.integers;
    composer c = {.made = {ratiod_problem_create(), n, calloc(COMPOSED_ROOM, sizeof(double))},
                  .shape = shape,
                  .waves = shape.hazards >= DRAW_WAVES,
                  .breaks = shape.hazards == DRAW_BREAKS,
                  .seed = seed,
                  .width = n};
    if (c.waves) /* the other functions keep inside their domains */
        c.shape.hazards = DRAW_SMOOTH;
    if (!c.made.problem || !c.made.planted)
        abort();
    ratiod_set_sense(c.made.problem, below(&c, 2) ? RATIOD_MINIMIZE : RATIOD_MAXIMIZE);
    for (int j = 0; j < n; j++)
        add_variable(&c, j);
    for (int k = 0; k < shape.definitions; k++)
        draw_definition(&c);
    for (int j = n; j < c.width + 2; j++) {
        ratiod_ratio r =
            j < c.width ? over_one((ratiod_quadratic){
                              .linear = coordinate(&c, j, between(&c, -1, 1) * unit_of(&c, j))})
                        : draw_ratio(&c);
        must_succeed(ratiod_add_ratio(c.made.problem, &r));
    }
    for (int i = 0; i < shape.constraints; i++)
        add_constraint(&c);
    arena_free(&c.memory);
    return c.made;
}
