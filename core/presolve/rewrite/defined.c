/* An equation a v + g(x) = c defines v = (c - g(x)) / a, which then need not be searched. So does
 * an inequality, if v is used nowhere else and the objective presses it against that side.
 *
 * A variable that only stands for part of the objective is always replaced, as the bounds then see
 * that part's structure. Others become definitions where few variables are left by it. */
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"

#include <math.h>
#include <string.h>

enum { FEW_LEFT = 12, MOST_TO_CONSIDER = 200 };

/* By old coordinate. */
typedef struct {
    int sums;       /* that use it, not counting the objective */
    bool curved;    /* the objective uses it other than linearly */
    ball cost;      /* its coefficient in the objective */
    int constraint; /* that defines it, or -1 */
    ball slope;     /* there */
    double side;
    bool inlined, emitted;
} role;

typedef struct {
    const ratiod_problem *problem;
    interrupt stop;
    arena memory;
    term_sum terms;
    role *roles;
    bool *spent, *marks; /* by constraint; by coordinate, and all false between uses */
    bool *scratch;       /* two for each coordinate */
} definer;

static void clear_marks(definer *d) {
    memset(d->marks, 0, (unsigned)problem_width(d->problem) * sizeof *d->marks);
}

static void unmark(int count, const int *index, void *marks) {
    for (int k = 0; k < count; k++)
        ((bool *)marks)[index[k]] = false;
}

/* Counts one more sum for each marked coordinate, and unmarks it. */
static void count_marked(int count, const int *index, void *context) {
    definer *d = context;
    for (int k = 0; k < count; k++) {
        d->roles[index[k]].sums += d->marks[index[k]];
        d->marks[index[k]] = false;
    }
}

/* Marks what is used other than linearly, and leaves the linear terms in d->terms. */
static void split_linear(definer *d, const ratiod_sum *sum) {
    bool *curved = d->marks;
    terms_clear(&d->terms);
    terms_add_affine(&d->terms, &sum->linear, ball_exact(1));
    for (const ratiod_ratio *r = sum->ratios; r < sum->ratios + sum->ratio_count; r++) {
        quadratic_mark_curved(&r->numerator, curved);
        if (ratio_is_polynomial(r)) {
            terms_add_affine(&d->terms, &r->numerator.linear,
                             ball_divide(terms_number(&d->terms, r->weight),
                                         terms_number(&d->terms, r->denominator.linear.constant)));
            continue;
        }
        quadratic_mark_used(&r->numerator, curved);
        quadratic_mark_used(&r->denominator, curved);
    }
    terms_merge(&d->terms);
}

static bool is_nonlinear(const ratiod_problem *problem, const ratiod_constraint *c) {
    bool found = false;
    for (int k = 0; k < c->linear.count && problem->definition_count > 0; k++)
        found |= c->linear.index[k] >= problem->variable_count;
    return found || c->ratio_count > 0;
}

static void take_roles(definer *d) {
    const ratiod_problem *problem = d->problem;
    int width = problem_width(problem);
    ratiod_sum sum = objective_sum(problem);
    split_linear(d, &sum);
    for (int j = 0; j < width; j++)
        d->roles[j] = (role){.curved = d->marks[j], .constraint = -1};
    for (const monomial *t = d->terms.terms; t < d->terms.terms + d->terms.count; t++)
        if (t->second != NO_VARIABLE)
            d->roles[t->second].cost = t->value;
    clear_marks(d);
    problem_cursor cursor = {0};
    while (cursor.place < problem->definition_count + problem->constraint_count &&
           problem_next_sum(problem, &cursor, &sum)) {
        if (sum.ratio_count == 0) {
            for (int k = 0; k < sum.linear.count; k++)
                d->roles[sum.linear.index[k]].sums++;
            continue;
        }
        sum_mark_used(&sum, d->marks);
        sum_each_index(&sum, count_marked, d);
    }
}

static bool can_leave(const definer *d, int j) {
    return j != NO_VARIABLE && j < d->problem->variable_count && !d->marks[j] &&
           d->roles[j].constraint < 0 && d->problem->variables[j].type == RATIOD_CONTINUOUS;
}

static void choose(definer *d, int i, const monomial *term, double side) {
    role *own = &d->roles[term->second];
    own->constraint = i;
    own->slope = term->value;
    own->side = side;
    d->spent[i] = true;
}

static bool choose_objective_part(definer *d, int i) {
    const ratiod_constraint *c = &d->problem->constraints[i];
    for (const monomial *t = d->terms.terms; t < d->terms.terms + d->terms.count; t++) {
        role *own = can_leave(d, t->second) ? &d->roles[t->second] : NULL;
        if (!own || own->sums != 1 || own->curved || own->cost.high == 0)
            continue;
        const ratiod_variable *v = &d->problem->variables[t->second];
        bool falls = (own->cost.high > 0) == (d->problem->sense == RATIOD_MINIMIZE);
        double side = falls == (t->value.high > 0) ? c->lower : c->upper;
        if (!isfinite(side) || (c->lower != c->upper && isfinite(falls ? v->lower : v->upper)) ||
            c->lower > c->upper)
            continue;
        choose(d, i, t, side);
        return own->inlined = true;
    }
    return false;
}

/* The sums from which a coordinate is computed. */
static int sources_of(const definer *d, int j, ratiod_sum *own, const ratiod_sum **sums) {
    const ratiod_problem *problem = d->problem;
    if (j >= problem->variable_count) {
        *sums = problem->definitions[j - problem->variable_count].arguments;
        return problem->definitions[j - problem->variable_count].argument_count;
    }
    if (d->roles[j].constraint < 0)
        return 0;
    *own = constraint_sum(&problem->constraints[d->roles[j].constraint]);
    *sums = own;
    return 1;
}

static void mark_sources(const definer *d, int j, bool *marks) {
    ratiod_sum own;
    const ratiod_sum *sums = NULL;
    for (int a = sources_of(d, j, &own, &sums) - 1; a >= 0; a--)
        sum_mark_used(&sums[a], marks);
}

/* Adds to the marks all that the sum's computed coordinates are computed from. */
static void mark_beneath(definer *d, const ratiod_sum *sum) {
    int width = problem_width(d->problem);
    bool *direct = memset(d->scratch, 0, 2 * (size_t)width * sizeof *direct),
         *opened = direct + width;
    sum_mark_used(sum, direct);
    for (bool grown = true; grown && !interrupted(&d->stop);) {
        grown = false;
        for (int j = width - 1; j >= 0; j--)
            if ((direct[j] || d->marks[j]) && !opened[j]) {
                mark_sources(d, j, d->marks);
                grown = opened[j] = true;
            }
    }
}

/* The variable in fewest sums, and of those the least bounded. */
static bool choose_defined(definer *d, int i) {
    const monomial *best = NULL;
    int least = 0;
    for (const monomial *t = d->terms.terms; t < d->terms.terms + d->terms.count; t++) {
        if (!can_leave(d, t->second))
            continue;
        const ratiod_variable *v = &d->problem->variables[t->second];
        int burden = 3 * d->roles[t->second].sums + !isinf(v->lower) + !isinf(v->upper);
        if (v->lower < v->upper && (!best || burden < least)) {
            best = t;
            least = burden;
        }
    }
    if (best)
        choose(d, i, best, d->problem->constraints[i].lower);
    return best != NULL;
}

static int choose_all(definer *d, bool any_equation) {
    const ratiod_problem *problem = d->problem;
    int count = 0;
    for (int i = 0; i < problem->constraint_count; i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        if (d->spent[i] || !is_nonlinear(problem, c) || (any_equation && c->lower != c->upper))
            continue;
        if (interrupted(&d->stop))
            break;
        ratiod_sum sum = constraint_sum(c);
        split_linear(d, &sum);
        if (any_equation)
            mark_beneath(d, &sum);
        count += any_equation ? choose_defined(d, i) : choose_objective_part(d, i);
        if (any_equation)
            clear_marks(d);
        else
            sum_each_index(&sum, unmark, d->marks);
    }
    return count;
}

static void forget_defined(definer *d) {
    for (role *own = d->roles; own < d->roles + d->problem->variable_count; own++)
        if (own->constraint >= 0 && !own->inlined) {
            d->spent[own->constraint] = false;
            own->constraint = -1;
        }
}

/* weight * (side - the rest of its constraint) / slope. The variable's own image is still zero. */
static ratiod_sum solved_for(rewriter *w, const role *own, ball weight) {
    ratiod_sum sum = constraint_sum(&w->from->constraints[own->constraint]);
    sum = rewriter_sum(w, &sum);
    ball factor = ball_divide(ball_multiply(weight, ball_exact(-1)), own->slope);
    ratiod_ratio *ratios = ARENA_COPY(w->memory, ratiod_ratio, sum.ratios, sum.ratio_count);
    for (int i = 0; ratios && i < sum.ratio_count; i++)
        ratios[i].weight = terms_round(
            &w->terms, ball_multiply(factor, terms_number(&w->terms, sum.ratios[i].weight)));
    terms_add_affine(&w->terms, &sum.linear, factor);
    terms_add(&w->terms, NO_VARIABLE, NO_VARIABLE,
              ball_multiply(factor, terms_number(&w->terms, -own->side)));
    return (ratiod_sum){terms_take(&w->terms).linear, ratios ? sum.ratio_count : 0, ratios};
}

static bool is_ready(definer *d, int j) {
    bool ready = true;
    mark_sources(d, j, d->marks);
    for (int k = 0; k < problem_width(d->problem) && ready; k++)
        ready = !d->marks[k] || k == j || d->roles[k].emitted;
    clear_marks(d);
    return ready;
}

static void define_variable(rewriter *w, const role *own, int j) {
    int coordinate = rewriter_add_identity(w, solved_for(w, own, ball_exact(1)));
    rewriter_map(w, j, coordinate);
    const ratiod_variable *v = &w->from->variables[j];
    if (isfinite(v->lower) || isfinite(v->upper))
        rewriter_constrain(w, (ratiod_sum){.linear = rewriter_coordinate(w, coordinate)}, v->lower,
                           v->upper);
}

static void define_in_order(definer *d, rewriter *w, bool reorders) {
    int n = d->problem->variable_count, width = problem_width(d->problem);
    for (bool progress = true; progress;) {
        progress = false;
        for (int j = 0; j < width; j++) {
            role *own = &d->roles[j];
            if (reorders && interrupted(&d->stop)) {
                w->failed = true;
                return;
            }
            if (own->emitted || own->inlined || (reorders && !is_ready(d, j)))
                continue;
            if (j < n)
                define_variable(w, own, j);
            else
                rewriter_keep_definition(w, j - n);
            progress = own->emitted = true;
        }
    }
}

static ratiod_problem *replace(definer *d, bool reorders) {
    const ratiod_problem *problem = d->problem;
    rewriter w;
    if (d->memory.failed || d->terms.spoilt || !rewriter_start(&w, problem, d->stop))
        return NULL;
    for (int j = 0; j < problem->variable_count; j++)
        if ((d->roles[j].emitted = d->roles[j].constraint < 0))
            rewriter_keep_variable(&w, j, problem->variables[j]);
    define_in_order(d, &w, reorders);
    rewriter_keep_objective(&w);
    for (int j = 0; j < problem->variable_count; j++)
        if (d->roles[j].inlined) {
            rewriter_set_objective(&w, solved_for(&w, &d->roles[j], d->roles[j].cost));
            define_variable(&w, &d->roles[j], j);
        }
    rewriter_keep_constraints(&w, d->spent);
    return rewriter_finish(&w);
}

ratiod_problem *rewrite_defined(const ratiod_problem *problem, interrupt stop) {
    double nonlinear = problem->definition_count;
    bool any = false;
    for (int i = 0; i < problem->constraint_count; i++) {
        any |= is_nonlinear(problem, &problem->constraints[i]);
        nonlinear += problem->constraints[i].ratio_count > 0;
    }
    if (!any || nonlinear * problem_width(problem) > 1e8)
        return NULL;
    definer d = {.problem = problem, .stop = stop};
    d.terms = (term_sum){.memory = &d.memory, .problem = problem};
    d.roles = ARENA_NEW(&d.memory, role, problem_width(problem));
    d.marks = ARENA_NEW(&d.memory, bool, problem_width(problem));
    d.spent = ARENA_NEW(&d.memory, bool, problem->constraint_count);
    d.scratch = ARENA_NEW(&d.memory, bool, 2 * problem_width(problem));
    ratiod_problem *made = NULL;
    if (d.roles && d.marks && d.spent && d.scratch) {
        take_roles(&d);
        int parts = choose_all(&d, false);
        int others = problem->variable_count <= MOST_TO_CONSIDER ? choose_all(&d, true) : 0;
        if (problem->variable_count - parts - others > FEW_LEFT) {
            forget_defined(&d);
            others = 0;
        }
        made = parts + others > 0 && !interrupted(&stop) ? replace(&d, others > 0) : NULL;
    }
    terms_free(&d.terms);
    arena_free(&d.memory);
    return made;
}
