/* Let D be a positive combination of variables x >= 0, such as a pool's inflows. Where D > 0, put
 * x = y D, so that D(y) = 1. A ratio whose numerator and denominator are both linear in x, with no
 * constant, is the same at y as at x, and has no pole there. The points with D = 0 that this adds
 * only weaken the bound, and the judge refuses them. */
#include "model/compare.h"
#include "model/function.h"
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_MEMBERS = 64 };

/* By variable. */
typedef struct {
    const ratiod_affine *total; /* the D that it is part of, or null */
    int share;                  /* the coordinate of its y */
} member;

typedef struct {
    const ratiod_problem *problem;
    member *members;
} sharing;

static const ratiod_affine *total_of(const sharing *s, int j) {
    return j < s->problem->variable_count ? s->members[j].total : NULL;
}

static bool lies_within(const sharing *s, const ratiod_affine *f, const ratiod_affine *total) {
    for (int k = 0; k < f->count; k++)
        if (total_of(s, f->index[k]) != total)
            return false;
    return f->constant == 0;
}

/* Every term has a factor that is linear in the total's members. */
static bool is_multiple(const sharing *s, const ratiod_quadratic *f, const ratiod_affine *total) {
    for (int k = 0; k < f->entry_count; k++)
        if (total_of(s, f->rows[k]) != total && total_of(s, f->cols[k]) != total)
            return false;
    for (int k = 0; k < f->product_count; k++)
        if (!lies_within(s, &f->products[k].left, total) &&
            !lies_within(s, &f->products[k].right, total))
            return false;
    return lies_within(s, &f->linear, total);
}

/* The total that divides both parts of the ratio, or null. */
static const ratiod_affine *common_total(const sharing *s, const ratiod_ratio *r) {
    const ratiod_affine *bottom = &r->denominator.linear;
    const ratiod_affine *total = bottom->count > 0 ? total_of(s, bottom->index[0]) : NULL;
    return total && is_multiple(s, &r->denominator, total) && is_multiple(s, &r->numerator, total)
               ? total
               : NULL;
}

static bool start_total(sharing *s, const ratiod_ratio *r) {
    const ratiod_affine *total = &r->denominator.linear;
    if (!quadratic_is_affine(&r->denominator) || total->constant != 0 || total->count == 0 ||
        total->count > MOST_MEMBERS)
        return false;
    int joined = 0;
    for (; joined < total->count; joined++) {
        int j = total->index[joined];
        if (j >= s->problem->variable_count || s->members[j].total || !(total->value[joined] > 0) ||
            s->problem->variables[j].lower != 0 ||
            s->problem->variables[j].type != RATIOD_CONTINUOUS)
            break;
        s->members[j].total = total;
    }
    if (joined == total->count && common_total(s, r))
        return true;
    while (joined > 0)
        s->members[total->index[--joined]].total = NULL;
    return false;
}

static ratiod_affine in_shares(rewriter *w, const sharing *s, const ratiod_affine *f) {
    int *index = ARENA_NEW(w->memory, int, f->count);
    for (int k = 0; index && k < f->count; k++)
        index[k] = s->members[f->index[k]].share;
    return (ratiod_affine){index ? f->count : 0, index, f->value, 0};
}

static ratiod_quadratic divided(rewriter *w, const sharing *s, const ratiod_quadratic *f,
                                const ratiod_affine *total) {
    ratiod_affine linear = in_shares(w, s, &f->linear);
    terms_add_affine(&w->terms, &linear, ball_exact(1));
    for (int k = 0; k < f->entry_count && !w->failed; k++) {
        bool by_row = total_of(s, f->rows[k]) == total;
        terms_add(&w->terms, s->members[by_row ? f->rows[k] : f->cols[k]].share,
                  w->images[by_row ? f->cols[k] : f->rows[k]].terms->second,
                  terms_number(&w->terms, f->values[k]));
    }
    for (const ratiod_product *p = f->products; p < f->products + f->product_count; p++) {
        bool by_left = lies_within(s, &p->left, total);
        terms_add_product(
            &w->terms, (ratiod_product){p->weight, in_shares(w, s, by_left ? &p->left : &p->right),
                                        rewriter_affine(w, by_left ? &p->right : &p->left)});
    }
    return terms_take(&w->terms);
}

static ratiod_sum shared_sum(rewriter *w, const ratiod_sum *sum, void *context) {
    const sharing *s = context;
    ratiod_sum mapped = rewriter_sum(w, sum);
    ratiod_ratio *ratios = ARENA_COPY(w->memory, ratiod_ratio, mapped.ratios, mapped.ratio_count);
    for (int i = 0; ratios && i < mapped.ratio_count; i++) {
        const ratiod_ratio *r = &sum->ratios[i];
        const ratiod_affine *total = common_total(s, r);
        if (!total)
            continue;
        ratiod_ratio *made = &ratios[i];
        made->numerator = divided(w, s, &r->numerator, total);
        bool is_total =
            quadratic_is_affine(&r->denominator) && affines_match(&r->denominator.linear, total);
        made->denominator = is_total ? (ratiod_quadratic){.linear.constant = 1}
                                     : divided(w, s, &r->denominator, total);
    }
    return (ratiod_sum){mapped.linear, ratios ? mapped.ratio_count : 0, ratios};
}

/* x = y D, and once for each total, D(y) = 1. */
static void tie_shares(rewriter *w, const sharing *s, int j) {
    const member *own = &s->members[j];
    terms_add(&w->terms, NO_VARIABLE, j, ball_exact(1));
    terms_add_product(&w->terms,
                      (ratiod_product){-1, rewriter_coordinate(w, own->share), *own->total});
    rewriter_constrain_quadratic(w, terms_take(&w->terms), 0, 0);
    if (own->total->index[0] == j)
        rewriter_constrain(w, (ratiod_sum){.linear = in_shares(w, s, own->total)}, 1, 1);
}

/* A row in one total's members alone, with no constant, holds for the shares too. */
static void repeat_row(rewriter *w, const sharing *s, int i) {
    const ratiod_constraint *c = &s->problem->constraints[i];
    const ratiod_affine *total = c->linear.count > 0 ? total_of(s, c->linear.index[0]) : NULL;
    if (total && c->ratio_count == 0 && lies_within(s, &c->linear, total) &&
        (c->lower == 0 || c->upper == 0))
        rewriter_restate(w, recast_from(i), (ratiod_sum){.linear = in_shares(w, s, &c->linear)},
                         c->lower == 0 ? 0 : -HUGE_VAL, c->upper == 0 ? 0 : HUGE_VAL);
}

/* The last constraints are the ties, from which the shares follow. */
static bool carry_with_shares(const ratiod_problem *self, const double *before, double *x) {
    int n = self->edit.before->variable_count;
    for (int j = 0; j < n; j++)
        x[j] = before[j];
    int left = self->variable_count - n;
    for (const ratiod_constraint *c = self->constraints + self->constraint_count - 1; left > 0;
         c--) {
        if (c->ratio_count == 0)
            continue;
        const ratiod_quadratic *tie = &c->ratios->numerator;
        x[tie->products->left.index[0]] =
            x[tie->linear.index[0]] /
            quadratic_value(&(ratiod_quadratic){.linear = tie->products->right}, x);
        left--;
    }
    return true;
}

/* The logarithm of a share that is free of its variable has no limit, though x log(x / D) has. */
static bool has_pole_of_its_own(const ratiod_problem *problem, int k) {
    const ratiod_definition *d = ratiod_get_definition(problem, k);
    return d && (d->function == RATIOD_LOG || definition_has_pole(d));
}

static ratiod_problem *add_shares(sharing *s, interrupt stop) {
    const ratiod_problem *problem = s->problem;
    rewriter w;
    if (!rewriter_start(&w, problem, stop))
        return NULL;
    rewriter_keep_variables(&w);
    for (int j = 0; j < problem->variable_count; j++)
        if (s->members[j].total)
            s->members[j].share = rewriter_add_variable(
                &w, (ratiod_variable){problem->variables[j].name, 0, HUGE_VAL, RATIOD_CONTINUOUS});
    for (int k = 0; k < problem->definition_count; k++)
        if (has_pole_of_its_own(problem, k))
            rewriter_keep_definition(&w, k);
        else
            rewriter_change_definition(&w, k, shared_sum, s);
    ratiod_sum sum = objective_sum(problem);
    rewriter_set_objective(&w, shared_sum(&w, &sum, s));
    for (int i = 0; i < problem->constraint_count; i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        sum = constraint_sum(c);
        rewriter_restate(&w, same_as(i), shared_sum(&w, &sum, s), c->lower, c->upper);
        repeat_row(&w, s, i);
    }
    for (int j = 0; j < problem->variable_count; j++)
        if (s->members[j].total)
            tie_shares(&w, s, j);
    ratiod_problem *made = rewriter_finish(&w);
    if (made)
        made->edit.carry = carry_with_shares;
    return made;
}

ratiod_problem *rewrite_shares(const ratiod_problem *problem, interrupt stop) {
    sharing s = {problem, calloc((size_t)problem->variable_count + 1, sizeof(member))};
    bool any = false;
    problem_cursor cursor = {0};
    for (ratiod_sum sum; s.members;) {
        bool wanted = !has_pole_of_its_own(problem, cursor.place);
        if (!problem_next_sum(problem, &cursor, &sum))
            break;
        for (int i = 0; i < sum.ratio_count && wanted; i++)
            any |= start_total(&s, &sum.ratios[i]);
    }
    ratiod_problem *made = any && s.members ? add_shares(&s, stop) : NULL;
    free(s.members);
    return made;
}
