#include "presolve/rewrite/claims.h"

#include "presolve/rewrite/ends.h"

/* Beyond these, a min or a max is taken as any other function. Shared ones could multiply. */
enum { DEEPEST = 12, MOST_CLAIMS = 2000000 };

typedef struct {
    const ratiod_problem *problem;
    arena *memory;
    paced_interrupt pace;
    term_sum terms;
    const ends *stated;
    int constraint, made, numbered;
    bool met_choice;
} reader;

static const ratiod_definition *extreme_at(const ratiod_problem *problem, int j) {
    const ratiod_definition *d = ratiod_get_definition(problem, j - problem->variable_count);
    return d && !function_is_unary(d->function) ? d : NULL;
}

static bool is_linear_ratio(const ratiod_ratio *r) {
    return quadratic_is_affine(&r->numerator) && quadratic_is_affine(&r->denominator);
}

static bool is_not_negative(ball a) {
    return ball_is_finite(a) && (ball_is(a, 0) || ball_lower(a) >= 0);
}

/* ---- Sides ---- */

/* Moves the constant to the level, and gives the other linear terms to the claim. */
static void take_terms(reader *r, claim *c, ball level) {
    term_sum *sum = &r->terms;
    terms_merge(sum);
    int offset = sum->count > 0 && sum->terms->second == NO_VARIABLE;
    if (offset)
        level = ball_subtract(level, ball_multiply(ball_exact(c->sign), sum->terms->value));
    c->terms = sum->count > 0
                   ? ARENA_COPY(r->memory, monomial, sum->terms + offset, sum->count - offset)
                   : NULL;
    c->term_count = c->terms ? sum->count - offset : 0;
    if (c->terms && claim_coordinate(c) >= 0) {
        level = ball_divide(level, ball_abs(c->terms->value));
        c->sign *= c->terms->value.high > 0 ? 1 : -1;
        c->terms->value = ball_exact(1);
    }
    c->level = end_below_doubt(level);
    r->terms.spoilt |= !ball_is_finite(c->level);
    interrupted_after_terms(&r->pace, sum->count);
    terms_clear(sum);
}

/* Where D is not negative, N/D >= t is N - tD >= 0. */
static void cross_multiply(reader *r, claim *c) {
    const ratiod_ratio *only = c->rest.ratios;
    if (c->term_count > 0 || c->rest.ratio_count != 1 || !is_linear_ratio(only) ||
        r->terms.spoilt ||
        !is_not_negative(ends_of_quadratic(r->problem, r->stated, &only->denominator).lower))
        return;
    claim crossed = *c;
    crossed.rest.ratio_count = 0;
    terms_add_affine(&r->terms, &only->numerator.linear, terms_number(&r->terms, only->weight));
    terms_add_affine(&r->terms, &only->denominator.linear,
                     ball_multiply(ball_exact(-c->sign), c->level));
    take_terms(r, &crossed, (ball){0});
    if (!r->terms.spoilt)
        *c = crossed;
    r->terms.spoilt = false;
}

static claim read_side(reader *r, const ratiod_sum *sum, int sign, ball level) {
    claim c = {.sign = sign, .constraint = r->constraint};
    ratiod_ratio *rest = ARENA_NEW(r->memory, ratiod_ratio, sum->ratio_count);
    terms_add_affine(&r->terms, &sum->linear, ball_exact(1));
    for (int i = 0; rest && i < sum->ratio_count; i++) {
        const ratiod_ratio *own = &sum->ratios[i];
        if (ratio_is_polynomial(own) && is_linear_ratio(own))
            terms_add_polynomial(&r->terms, &(ratiod_sum){.ratio_count = 1, .ratios = own},
                                 ball_exact(1));
        else
            rest[c.rest.ratio_count++] = *own;
    }
    c.rest.ratios = rest;
    take_terms(r, &c, level);
    cross_multiply(r, &c);
    return c;
}

/* ---- Trees ---- */

/* With no parts, all hold and none does. */
static claim constant_claim(const reader *r, bool holds) {
    return (claim){.kind = holds ? CLAIM_ALL : CLAIM_ANY,
                   .sign = 1,
                   .level = ball_exact(!holds),
                   .constraint = r->constraint};
}

/* Parts are put in front. */
static void add_part(reader *r, claim *to, claim part) {
    claim *first = part.kind == to->kind ? part.parts : ARENA_COPY(r->memory, claim, &part, 1);
    if (!first)
        return;
    claim *last = first;
    for (to->count++; last->next; last = last->next)
        to->count++;
    last->next = to->parts;
    to->parts = first;
    r->made++;
}

/* A sum that must be at its very end holds each variable at a bound. Those sides, as in
 * flow[j] <= M z, are much stronger than their sum's. */
static claim with_forced_bounds(reader *r, claim side) {
    claim all = constant_claim(r, true);
    for (const monomial *t = side.terms; t < side.terms + side.term_count; t++) {
        claim own = {.sign = t->value.high > 0 ? side.sign : -side.sign,
                     .constraint = r->constraint};
        const ends *range = &r->stated[t->second];
        terms_add(&r->terms, NO_VARIABLE, t->second, ball_exact(1));
        take_terms(r, &own, own.sign > 0 ? range->upper : ball_negate(range->lower));
        add_part(r, &all, own);
    }
    add_part(r, &all, side);
    return all;
}

/* By the variables' own bounds, which every later problem keeps. */
static claim settle_side(reader *r, claim c) {
    const ratiod_variable *v = ratiod_get_variable(r->problem, claim_coordinate(&c));
    bool is_whole = v && v->type != RATIOD_CONTINUOUS;
    if (is_whole)
        c.level = ball_exact(ceil(ball_lower(c.level)));
    ends range = ends_of_terms(r->problem, r->stated, c.term_count, c.terms, &c.rest);
    ball least = ball_subtract(c.sign > 0 ? range.lower : ball_negate(range.upper), c.level);
    ball most = ball_subtract(c.sign > 0 ? range.upper : ball_negate(range.lower), c.level);
    if (is_not_negative(least))
        return constant_claim(r, true);
    if (ball_is_finite(most) && ball_upper(most) < 0)
        return constant_claim(r, false);
    c.is_literal = is_whole && ball_is(range.lower, 0) && ball_is(range.upper, 1);
    bool is_forcing = c.term_count > 1 && c.rest.ratio_count == 0 && ball_is(most, 0);
    return is_forcing ? with_forced_bounds(r, c) : c;
}

static claim read_claim(reader *r, const ratiod_sum *sum, int sign, ball level, int depth) {
    claim c = read_side(r, sum, sign, level);
    const ratiod_definition *d = extreme_at(r->problem, claim_coordinate(&c));
    if (!d || depth == DEEPEST || r->made > MOST_CLAIMS || r->pace.stopped)
        return settle_side(r, c);
    c.kind = (d->function == RATIOD_MAX) == (c.sign > 0) ? CLAIM_ANY : CLAIM_ALL;
    r->met_choice |= c.kind == CLAIM_ANY;
    for (int a = d->argument_count - 1; a >= 0; a--) {
        claim part = read_claim(r, &d->arguments[a], c.sign, c.level, depth + 1);
        if (part.kind != CLAIM_SIDE && part.kind != c.kind && part.count == 0)
            return part;
        add_part(r, &c, part);
    }
    if (c.count <= 1)
        return c.count == 1 ? *c.parts : constant_claim(r, c.kind == CLAIM_ALL);
    c.number = c.kind == CLAIM_ANY ? r->numbered++ : 0;
    return c;
}

/* ---- The problem ---- */

typedef struct {
    const ratiod_problem *problem;
    int count, extremes;
} census;

static void count_uses(int count, const int *index, void *context) {
    census *uses = context;
    uses->count += count;
    uses->extremes += count == 1 && extreme_at(uses->problem, *index);
}

static bool is_on_an_extreme(const ratiod_problem *problem, const ratiod_constraint *c) {
    census uses = {.problem = problem};
    ratiod_sum sum = constraint_sum(c);
    sum_each_index(&sum, count_uses, &uses);
    return uses.count == 1 && uses.extremes == 1;
}

/* False if it has no choice. */
static bool read_constraint(reader *r, claim *all) {
    const ratiod_constraint *c = &r->problem->constraints[r->constraint];
    if (!is_on_an_extreme(r->problem, c) ||
        !(r->stated ||
          (r->stated = ends_of_variables(r->problem, SIDES_IN_DOUBT, r->memory)) != NULL))
        return false;
    ratiod_sum sum = constraint_sum(c);
    claim both = constant_claim(r, true);
    r->met_choice = r->terms.spoilt = false;
    for (int sign = -1; sign <= 1; sign += 2) {
        ball side = problem_number(r->problem, sign > 0 ? c->lower : c->upper);
        if (ball_is_finite(side))
            add_part(r, &both, read_claim(r, &sum, sign, sign > 0 ? side : ball_negate(side), 0));
    }
    if (!r->met_choice || r->terms.spoilt)
        return false;
    add_part(r, all, both);
    return true;
}

static void sort_out(claim *all, arena *memory, claim_list *list) {
    list->choices = ARENA_NEW(memory, claim *, all->count + 1);
    for (claim *c = all->parts, *next; list->choices && c; c = next) {
        next = c->next;
        c->next = c->count > 0 ? NULL : list->sides;
        *(c->count > 0 ? &list->choices[list->choice_count++] : &list->sides) = c;
    }
}

bool claims_read(const ratiod_problem *problem, arena *memory, interrupt stop, claim_list *list) {
    *list = (claim_list){.problem = problem};
    bool any = false;
    for (int j = problem->variable_count; j < problem_width(problem); j++)
        any |= extreme_at(problem, j) != NULL;
    list->spent = any ? ARENA_NEW(memory, bool, problem->constraint_count + 1) : NULL;
    if (!list->spent)
        return false;
    reader r = {problem, memory, {.stop = stop}, .terms = {.memory = memory, .problem = problem}};
    claim all = constant_claim(&r, true);
    any = false;
    for (r.constraint = problem->constraint_count - 1; r.constraint >= 0; r.constraint--)
        if (!interrupted_after_terms(&r.pace, problem->constraints[r.constraint].linear.count))
            any |= list->spent[r.constraint] = read_constraint(&r, &all);
    terms_free(&r.terms);
    list->numbered = r.numbered;
    sort_out(&all, memory, list);
    return any && !memory->failed && !r.pace.stopped;
}

/* ---- At a point ---- */

double claim_slack(const claim *c, const double *x) {
    if (c->count > 0) {
        double slack = claim_slack(c->parts, x);
        for (const claim *part = c->parts->next; part; part = part->next)
            slack = (c->kind == CLAIM_ANY ? fmax : fmin)(slack, claim_slack(part, x));
        return slack;
    }
    double value = ratiod_constraint_value(
        &(ratiod_constraint){.ratio_count = c->rest.ratio_count, .ratios = c->rest.ratios}, x);
    for (const monomial *t = c->terms; t < c->terms + c->term_count; t++)
        value += t->value.high * x[t->second];
    return c->sign * value - c->level.high;
}

const claim *claim_best_part(const claim *c, const double *x, bool literals) {
    const claim *best = NULL;
    double most = -HUGE_VAL;
    for (const claim *part = c->parts; part; part = part->next) {
        double slack = claim_slack(part, x);
        if ((literals || !part->is_literal) && slack > most) {
            best = part;
            most = slack;
        }
    }
    return best;
}

/* ---- Writing ---- */

/* Mapping a ratio uses w->terms, so what is there is set aside. */
static ratiod_sum mapped_rest(rewriter *w, const claim *c) {
    term_sum pending = w->terms;
    w->terms = rewriter_new_terms(w);
    ratiod_sum rest = rewriter_sum(w, &c->rest);
    pending.spoilt |= w->terms.spoilt;
    terms_free(&w->terms);
    w->terms = pending;
    return rest;
}

void claim_constrain_above_terms(rewriter *w, const claim *c) {
    for (int k = 0; k < w->terms.count && c->sign > 0; k++)
        w->terms.terms[k].value = ball_negate(w->terms.terms[k].value);
    for (const monomial *t = c->terms; t < c->terms + c->term_count; t++)
        rewriter_add_image(w, t->second, t->value);
    rewriter_restate_with_terms(w, recast_from(c->constraint), mapped_rest(w, c),
                                c->sign > 0 ? 0 : -HUGE_VAL, c->sign > 0 ? HUGE_VAL : 0);
}

void claim_impose(rewriter *w, const claim *c) {
    if (c->kind == CLAIM_ALL) {
        for (const claim *part = c->parts; part; part = part->next)
            claim_impose(w, part);
        return;
    }
    terms_add(&w->terms, NO_VARIABLE, NO_VARIABLE, c->level);
    claim_constrain_above_terms(w, c);
}

void claims_keep_plain(rewriter *w, const claim_list *list) {
    rewriter_keep_definitions(w);
    rewriter_keep_constraints(w, list->spent);
    rewriter_keep_objective(w);
    for (const claim *c = list->sides; c; c = c->next)
        claim_impose(w, c);
}
