/* A row on one variable is a bound, and a variable whose bounds meet is a constant. An equation
 * a x + b y = c gives x = (c - b y) / a, and x leaves the problem. Each step can shorten other
 * rows. Large terms that then cancel, as in x^2 - y^2 with x = y, cancel exactly. An integer may
 * leave only if it is a whole multiple of another integer, plus a whole number. */
#include "model/sizes.h"
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"

enum { LONGEST_ROW = 16, MOST_PASSES = 8 };

/* A long chain of links could otherwise leave the range of doubles. */
static const double least_factor = 1e-50;

/* factor * x[variable] + offset. */
typedef struct {
    int variable;
    ball factor, offset;
} link;

typedef struct {
    const ratiod_problem *problem;
    link *links;                /* a variable that stays is linked to itself */
    ratiod_variable *variables; /* with the bounds found so far */
    bool *spent;                /* by constraint */
    int *path;                  /* room for a chain of links */
} shortener;

/* The sum of the terms' factors times their variables, plus the constant. */
typedef struct {
    int count;
    link terms[2];
    ball constant;
} short_row;

static link link_to_itself(int j) {
    return (link){j, ball_exact(1), ball_exact(0)};
}

static ball link_value(link through, ball value) {
    return ball_add(ball_multiply(through.factor, value), through.offset);
}

/* In terms of a variable that stays. So are then all on the way, and no chain is walked twice. */
static link follow(shortener *s, int j) {
    int length = 0;
    for (int k = j; s->links[k].variable != k; k = s->links[k].variable)
        s->path[length++] = k;
    for (int step = length - 2; step >= 0; step--) {
        link *own = &s->links[s->path[step]], next = s->links[own->variable];
        *own = (link){next.variable, ball_multiply(own->factor, next.factor),
                      link_value(*own, next.offset)};
    }
    return s->links[j];
}

static ball lower_end(const shortener *s, int j) {
    return problem_number(s->problem, variable_range(&s->variables[j]).lower);
}

static bool is_fixed(const shortener *s, int j) {
    interval range = variable_range(&s->variables[j]);
    return range.lower == range.upper && lower_end(s, j).doubt == 0;
}

/* False unless it is exact, and has at most two variables left. */
static bool shorten(shortener *s, const ratiod_constraint *c, short_row *row) {
    const ratiod_affine *f = &c->linear;
    if (c->ratio_count > 0 || f->count > LONGEST_ROW)
        return false;
    *row = (short_row){.constant = problem_number(s->problem, f->constant)};
    for (int k = 0; k < f->count; k++) {
        if (f->index[k] >= s->problem->variable_count)
            return false;
        link term = follow(s, f->index[k]);
        bool drops = is_fixed(s, term.variable) || f->value[k] == 0;
        if (!drops &&
            (row->count == 2 || (row->count == 1 && row->terms->variable == term.variable)))
            return false;
        ball weight = problem_number(s->problem, f->value[k]);
        if (weight.doubt > 0)
            return false;
        if (!drops)
            row->terms[row->count++] =
                (link){.variable = term.variable, .factor = ball_multiply(weight, term.factor)};
        else if (f->value[k] != 0)
            term.offset = link_value(term, lower_end(s, term.variable));
        row->constant = ball_add(row->constant, ball_multiply(weight, term.offset));
    }
    return row->constant.doubt == 0;
}

/* By lower <= the link's value <= upper. False, with nothing changed, unless that is exact. */
static bool bound_through(shortener *s, link to, double lower, double upper) {
    double ends[2] = {lower, upper};
    for (int k = 0; k < 2; k++) {
        ball moved =
            ball_divide(ball_subtract(problem_number(s->problem, ends[k]), to.offset), to.factor);
        if (isfinite(ends[k]) && !(ball_is_finite(moved) && ball_is_decimal(moved)))
            return false;
        ends[k] = isfinite(ends[k]) ? ball_round(moved) : ends[k] * to.factor.high;
    }
    ratiod_variable *v = &s->variables[to.variable];
    v->lower = greater(ends[to.factor.high < 0], v->lower);
    v->upper = lesser(ends[to.factor.high > 0], v->upper);
    return true;
}

static bool is_whole(ball decimal) {
    double value = ball_round(decimal);
    return value == rint(value);
}

/* For leaving.factor * x + staying.factor * y = side. Short decimals keep the rest exact. */
static bool try_link(shortener *s, link leaving, link staying, ball side) {
    link made = {staying.variable, ball_negate(ball_divide(staying.factor, leaving.factor)),
                 ball_divide(side, leaving.factor)};
    if (!ball_is_decimal(made.factor) || !ball_is_decimal(made.offset))
        return false;
    const ratiod_variable *v = &s->variables[leaving.variable];
    if (v->type != RATIOD_CONTINUOUS && (s->variables[staying.variable].type == RATIOD_CONTINUOUS ||
                                         !is_whole(made.factor) || !is_whole(made.offset)))
        return false;
    s->links[leaving.variable] = made;
    return true;
}

static bool use_row(shortener *s, const ratiod_constraint *c) {
    short_row row;
    if (!shorten(s, c, &row) || row.count == 0)
        return false;
    link *terms = row.terms;
    if (row.count == 1)
        return bound_through(s, (link){terms->variable, terms->factor, row.constant}, c->lower,
                             c->upper);
    if (c->lower != c->upper)
        return false;
    ball side = ball_subtract(problem_number(s->problem, c->lower), row.constant);
    int first = fabs(terms[1].factor.high) < fabs(terms[0].factor.high);
    return try_link(s, terms[first], terms[!first], side) ||
           try_link(s, terms[!first], terms[first], side);
}

/* A variable that has left passes its bounds on, where that is exact. */
static void pass_bounds(shortener *s) {
    for (int j = 0; j < s->problem->variable_count; j++) {
        ratiod_variable *v = &s->variables[j];
        if (s->links[j].variable != j && bound_through(s, follow(s, j), v->lower, v->upper)) {
            v->lower = -HUGE_VAL;
            v->upper = HUGE_VAL;
        }
    }
}

/* Bounds that could not be passed on become a row. */
static void map_leaving(shortener *s, rewriter *w, int j) {
    link to = follow(s, j);
    const ratiod_variable *own = &s->variables[j];
    w->failed |= !(fabs(to.factor.high) > least_factor && fabs(to.factor.high) < 1 / least_factor);
    if (is_fixed(s, to.variable))
        to.offset = link_value(to, lower_end(s, to.variable));
    else
        terms_add(&w->terms, NO_VARIABLE, w->images[to.variable].terms->second, to.factor);
    terms_add(&w->terms, NO_VARIABLE, NO_VARIABLE, to.offset);
    rewriter_map_to_terms(w, j);
    if (to.variable != j && (isfinite(own->lower) || isfinite(own->upper)))
        rewriter_constrain(w, (ratiod_sum){.linear = rewriter_image(w, j)}, own->lower, own->upper);
}

static bool stays(const shortener *s, int j) {
    return s->links[j].variable == j && !is_fixed(s, j);
}

static ratiod_problem *substitute(shortener *s, interrupt stop) {
    const ratiod_problem *problem = s->problem;
    bool any = false;
    for (int j = 0; j < problem->variable_count; j++)
        any |= !stays(s, j);
    rewriter w;
    if (!any || !rewriter_start(&w, problem, stop))
        return NULL;
    for (int j = 0; j < problem->variable_count; j++)
        if (stays(s, j))
            rewriter_keep_variable(&w, j, s->variables[j]);
    for (int j = 0; j < problem->variable_count && !w.failed; j++)
        if (!stays(s, j))
            map_leaving(s, &w, j);
    rewriter_keep_definitions(&w);
    return rewriter_keep_rest(&w, s->spent);
}

ratiod_problem *rewrite_short_rows(const ratiod_problem *problem, interrupt stop) {
    arena memory = {0};
    int n = problem->variable_count;
    shortener s = {problem, ARENA_NEW(&memory, link, n),
                   ARENA_COPY(&memory, ratiod_variable, problem->variables, n),
                   ARENA_NEW(&memory, bool, problem->constraint_count), ARENA_NEW(&memory, int, n)};
    paced_interrupt pace = {.stop = stop};
    bool progress = !memory.failed;
    for (int j = 0; progress && j < n; j++)
        s.links[j] = link_to_itself(j);
    for (int pass = 0; pass < MOST_PASSES && progress && !pace.stopped; pass++) {
        progress = false;
        for (int i = 0; i < problem->constraint_count; i++)
            if (!s.spent[i] && !interrupted_after_terms(&pace, 0))
                progress |= s.spent[i] = use_row(&s, &problem->constraints[i]);
        pass_bounds(&s);
    }
    ratiod_problem *made = memory.failed || pace.stopped ? NULL : substitute(&s, stop);
    arena_free(&memory);
    return made;
}
