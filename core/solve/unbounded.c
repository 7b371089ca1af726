/* Along x = a + d / s, or x = a + d s into a pole, every expression is a series in s. If their
 * leading terms show that the constraints hold for all small s, and that the objective falls
 * without end, that is a proof. The search only suggests a and d, which are tried at a few digits
 * since a constraint must often stay just as it is. */
#include "solve/unbounded.h"

#include "model/problem.h"
#include "solve/series.h"

enum { MOST_AXES = 8, MOST_PLACES = 9, NEWTON_STEPS = 3 };

static const int tried_places[] = {0, 1, 2, 3, 6, 9, 15};
/* A divisor this small beside its slope is moved onto its zero. */
static const double newton_reach = 1e-7;

typedef struct {
    const ratiod_problem *problem;
    bool is_linear;
    series *at; /* by coordinate */
    ball *base, *direction;
    ball newton_step; /* along the direction, to the nearest pole; zero for none */
} line;

static series number(const line *l, double stated) {
    return series_term(problem_number(l->problem, stated), 0);
}

static series affine_series(const line *l, const ratiod_affine *f) {
    series sum = number(l, f->constant);
    for (int k = 0; k < f->count; k++)
        sum = series_add(sum, series_multiply(number(l, f->value[k]), l->at[f->index[k]]));
    return sum;
}

static series add_product(const line *l, series sum, double weight, series left, series right) {
    return series_add(sum, series_multiply(number(l, weight), series_multiply(left, right)));
}

static series quadratic_series(const line *l, const ratiod_quadratic *f) {
    series sum = affine_series(l, &f->linear);
    for (int k = 0; k < f->entry_count; k++)
        sum = add_product(l, sum, f->values[k], l->at[f->rows[k]], l->at[f->cols[k]]);
    for (const ratiod_product *p = f->products; p < f->products + f->product_count; p++)
        sum =
            add_product(l, sum, p->weight, affine_series(l, &p->left), affine_series(l, &p->right));
    return sum;
}

static series divisor(line *l, series d) {
    if (d.count > 1 && d.terms[0].order == 0 && d.terms[1].order == SERIES_UNIT) {
        ball step = ball_negate(ball_divide(d.terms[0].coefficient, d.terms[1].coefficient));
        if (fabs(step.high) < newton_reach)
            l->newton_step = (ball){.high = step.high, .low = step.low};
    }
    return d;
}

static series sum_series(line *l, const ratiod_sum *sum) {
    series total = affine_series(l, &sum->linear);
    for (const ratiod_ratio *r = sum->ratios; r < sum->ratios + sum->ratio_count; r++)
        total = add_product(l, total, r->weight, number(l, 1),
                            series_divide(quadratic_series(l, &r->numerator),
                                          divisor(l, quadratic_series(l, &r->denominator))));
    return total;
}

static series difference(const line *l, series a, series b) {
    return add_product(l, a, -1, number(l, 1), b);
}

static series definition_series(line *l, const ratiod_definition *d) {
    series value = sum_series(l, d->arguments);
    if (function_is_unary(d->function))
        return series_function((unary){d->function, d->exponent},
                               problem_number(l->problem, d->exponent),
                               definition_has_pole(d) ? divisor(l, value) : value);
    for (int a = 1; a < d->argument_count; a++) {
        series other = sum_series(l, &d->arguments[a]), lead = difference(l, other, value);
        if (series_sign(lead) == 0)
            value = series_add(value, lead);
        else if ((series_sign(lead) > 0) == (d->function == RATIOD_MAX))
            value = other;
    }
    return value;
}

static bool stays_within(const line *l, series value, double lower, double upper) {
    series above = difference(l, value, number(l, isfinite(lower) ? lower : 0));
    series below = difference(l, number(l, isfinite(upper) ? upper : 0), value);
    return value.rest > -HUGE_VAL &&
           (isinf(lower) || series_is_zero(above) || series_sign(above) > 0) &&
           (isinf(upper) || series_is_zero(below) || series_sign(below) > 0);
}

/* In a linear program a ray may start from any point that the judge has passed. Elsewhere, what it
 * tolerates might be all that lets the objective grow. */
static bool proves(line *l, bool is_ray) {
    const ratiod_problem *problem = l->problem;
    int n = problem->variable_count;
    bool feasible = true;
    l->newton_step = (ball){0};
    for (int j = 0; j < n; j++) {
        const ratiod_variable *v = &problem->variables[j];
        l->at[j] = series_add(series_term(l->base[j], 0),
                              series_term(l->direction[j], is_ray ? -SERIES_UNIT : SERIES_UNIT));
        feasible &= stays_within(l, l->at[j], v->lower, v->upper);
    }
    for (int k = 0; k < problem->definition_count; k++) {
        l->at[n + k] = definition_series(l, &problem->definitions[k]);
        feasible &= l->at[n + k].rest > -HUGE_VAL;
    }
    ratiod_sum sum = objective_sum(problem);
    series objective = sum_series(l, &sum);
    feasible &= series_sign(objective) == (problem->sense == RATIOD_MAXIMIZE ? 1 : -1) &&
                objective.terms->order < 0;
    for (int i = 0; i < problem->constraint_count && feasible; i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        sum = constraint_sum(c);
        series value = sum_series(l, &sum);
        feasible = (l->is_linear && series_is_constant(value)) ||
                   stays_within(l, value, c->lower, c->upper);
    }
    return feasible;
}

static ball at_places(double value, int places) {
    return ball_times_power_of_ten(ball_exact(rint(value * pow(10, places))), -places);
}

/* As the judge reads it. */
static ball coordinate(const line *l, double x) {
    ball meant = problem_number(l->problem, x);
    meant.doubt = 0;
    return meant;
}

/* The direction is a decimal, so the ray goes through whole points for ever. */
static bool try_rays(solver *s, line *l, const double *origin) {
    const double *best = s->watch.best.point;
    int n = l->problem->variable_count;
    double largest = 0, units[2] = {0, HUGE_VAL};
    for (int j = 0; j < n; j++)
        units[0] = largest = greater(fabs(best[j] - (origin ? origin[j] : 0)), largest);
    for (int j = 0; j < n; j++) {
        double length = fabs(best[j] - (origin ? origin[j] : 0));
        units[1] = length > 1e-3 * largest ? lesser(length, units[1]) : units[1];
    }
    for (size_t k = 0; k < 2 * sizeof tried_places / sizeof *tried_places && largest > 0; k++) {
        for (int j = 0; j < n; j++)
            l->direction[j] =
                at_places((best[j] - (origin ? origin[j] : 0)) / units[k % 2], tried_places[k / 2]);
        if (monitor_poll(&s->watch) || proves(l, true))
            return !s->watch.stopped;
    }
    return false;
}

static bool try_bases(solver *s, line *l, const double *from, const double *origin) {
    for (int places = MOST_PLACES; places >= 0; places -= 3) {
        for (int j = 0; j < l->problem->variable_count; j++)
            l->base[j] = places == MOST_PLACES || from[j] == rint(from[j])
                             ? coordinate(l, from[j])
                             : at_places(from[j], places);
        if (try_rays(s, l, origin))
            return true;
        if (l->is_linear)
            break;
    }
    return false;
}

static bool proves_at_nearest_pole(line *l) {
    for (int step = 0; step < NEWTON_STEPS; step++) {
        if (proves(l, false))
            return true;
        if (l->newton_step.high == 0)
            return false;
        for (int j = 0; j < l->problem->variable_count; j++)
            l->base[j] = ball_add(l->base[j], ball_multiply(l->newton_step, l->direction[j]));
    }
    return false;
}

/* From the pole towards a feasible point, or along an axis. */
static bool try_approaches(solver *s, line *l, const double *pole, int places) {
    const ratiod_problem *problem = l->problem;
    int n = problem->variable_count;
    const double *targets[] = {s->watch.best.point,
                               s->ordinary.has_point ? s->ordinary.point : NULL};
    for (int way = -2; way < 2 * n && way < 2 * MOST_AXES && !monitor_poll(&s->watch); way++) {
        const double *target = way < 0 ? targets[way + 2] : NULL;
        for (int j = 0; j < n; j++) {
            l->base[j] = at_places(pole[j], places);
            l->direction[j] = target ? ball_subtract(coordinate(l, target[j]), l->base[j])
                                     : ball_exact(way >= 0 && way / 2 == j ? 1 - 2 * (way % 2) : 0);
            if (problem->variables[j].type != RATIOD_CONTINUOUS) {
                l->base[j] = ball_exact(rint(pole[j]));
                l->direction[j] = (ball){0};
            }
        }
        if (proves_at_nearest_pole(l))
            return true;
    }
    return false;
}

bool is_proven_unbounded(solver *s, bool far_out) {
    const ratiod_problem *problem = s->watch.problem;
    int n = problem->variable_count;
    line l = {.problem = problem,
              .is_linear = problem_polyhedral_degree(problem) <= 1,
              .at = ARENA_NEW(&s->memory, series, problem_width(problem)),
              .base = ARENA_NEW(&s->memory, ball, n),
              .direction = ARENA_NEW(&s->memory, ball, n)};
    if (!l.at || !l.base || !l.direction || !s->watch.best.has_point || s->watch.bound > -HUGE_VAL)
        return false;
    const double *best = s->watch.best.point,
                 *ordinary = s->ordinary.has_point ? s->ordinary.point : best;
    if (far_out)
        return try_bases(s, &l, ordinary, ordinary) || try_bases(s, &l, best, NULL);
    for (size_t k = 0; k < sizeof tried_places / sizeof *tried_places; k++)
        if (try_approaches(s, &l, best, tried_places[k]) ||
            (s->end.witness && try_approaches(s, &l, s->end.witness, tried_places[k])))
            return true;
    return false;
}
