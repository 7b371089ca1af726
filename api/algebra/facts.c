/* Interval arithmetic, with each step rounded outward unless it is on whole numbers. */
#include "algebra/facts.h"

#include "algebra/finish.h"
#include "operators.h"

static const double most_exact = 0x1p53;

static facts of_number(double value) {
    return (facts){value, value, value == floor(value), true};
}

/* What rounding, and the doubt of a and b themselves, may do to a result of this size. */
static double margin(double a, double b, double size) {
    bool is_exact = a == floor(a) && b == floor(b) && size < most_exact;
    return is_exact || a == 0 || b == 0 ? 0 : 8 * DBL_EPSILON * size + DBL_MIN;
}

static double moved(double value, double by) {
    return isnan(value + by) ? copysign(HUGE_VAL, by) : value + by;
}

static facts plus(facts a, facts b) {
    return (facts){
        moved(a.lower + b.lower, -margin(a.lower, b.lower, fabs(a.lower) + fabs(b.lower))),
        moved(a.upper + b.upper, margin(a.upper, b.upper, fabs(a.upper) + fabs(b.upper))),
        a.is_whole && b.is_whole, a.is_defined && b.is_defined};
}

static facts times(facts a, facts b) {
    facts result = {HUGE_VAL, -HUGE_VAL, a.is_whole && b.is_whole, a.is_defined && b.is_defined};
    for (int k = 0; k < 4; k++) {
        double u = k % 2 ? a.upper : a.lower, v = k / 2 ? b.upper : b.lower;
        double end = u == 0 || v == 0 ? 0 : u * v, by = margin(u, v, fabs(end));
        result.lower = fmin(result.lower, end > 0 ? fmax(moved(end, -by), 0) : moved(end, -by));
        result.upper = fmax(result.upper, end < 0 ? fmin(moved(end, by), 0) : moved(end, by));
    }
    return result;
}

static facts function_of(ratiod_function function, double exponent, facts u) {
    u.is_defined &= function_enclose(function, exponent, &u.lower, &u.upper);
    u.is_whole = function_is_whole(function, exponent, u.is_whole);
    return u;
}

static facts of_affine(survey *s, const ratiod_affine *f) {
    facts total = of_number(f->constant);
    for (int k = 0; k < f->count; k++)
        total = plus(total, times(of_number(f->value[k]), facts_of_index(s, f->index[k])));
    return total;
}

static facts of_product(facts a, facts b, bool is_square) {
    return is_square ? function_of(RATIOD_POWER, 2, a) : times(a, b);
}

static facts of_quadratic(survey *s, const ratiod_quadratic *f) {
    facts total = of_affine(s, &f->linear);
    for (int k = 0; k < f->entry_count; k++) {
        facts term = of_product(facts_of_index(s, f->rows[k]), facts_of_index(s, f->cols[k]),
                                f->rows[k] == f->cols[k]);
        total = plus(total, times(of_number(f->values[k]), term));
    }
    for (int k = 0; k < f->product_count; k++) {
        const ratiod_product *p = &f->products[k];
        facts term = of_product(of_affine(s, &p->left), of_affine(s, &p->right),
                                p->left.value == p->right.value);
        total = plus(total, times(of_number(p->weight), term));
    }
    return total;
}

static facts of_ratios(survey *s, const ratiod_ratio *ratios, int count) {
    facts total = of_number(0);
    for (int i = 0; i < count; i++) {
        const ratiod_quadratic *below = &ratios[i].denominator;
        facts term = times(of_number(ratios[i].weight), of_quadratic(s, &ratios[i].numerator));
        if (quadratic_degree(below) > 0 || below->linear.constant != 1)
            term = times(term, function_of(RATIOD_POWER, -1, of_quadratic(s, below)));
        total = plus(total, term);
    }
    return total;
}

static facts of_definition(survey *s, const ratiod_definition *f) {
    facts all = of_ratios(s, f->arguments->ratios, f->arguments->ratio_count);
    if (f->function != RATIOD_MIN && f->function != RATIOD_MAX)
        return function_of(f->function, f->exponent, all);
    double (*extreme)(double, double) = f->function == RATIOD_MAX ? fmax : fmin;
    for (int a = 1; a < f->argument_count; a++) {
        facts next = of_ratios(s, f->arguments[a].ratios, f->arguments[a].ratio_count);
        all = (facts){extreme(all.lower, next.lower), extreme(all.upper, next.upper),
                      all.is_whole && next.is_whole, all.is_defined && next.is_defined};
    }
    return all;
}

facts facts_of_index(survey *s, int index) {
    const draft *d = s->draft;
    if (index < FIRST_DEFINED) {
        const ratiod_variable *v = &d->variables.items[index].variable;
        bool is_binary = v->type == RATIOD_BINARY;
        return (facts){is_binary ? fmax(v->lower, 0) : v->lower,
                       is_binary ? fmin(v->upper, 1) : v->upper, v->type != RATIOD_CONTINUOUS,
                       true};
    }
    while (s->definitions.count <= index - FIRST_DEFINED) {
        const ratiod_definition *f = &d->definitions.items[s->definitions.count];
        facts found = of_definition(s, f);
        found.is_defined |= d->is_demanded.items[s->definitions.count] && !may_be_entropy(f);
        PUSH(d->reader, s->definitions, found);
    }
    return s->definitions.items[index - FIRST_DEFINED];
}

facts facts_of_sum(survey *s, const sum *value, span place) {
    reader *r = s->draft->reader;
    sum copy = sum_copy(r, value, place);
    ratio_list ratios = {0};
    sum_finish(s->draft, &copy, place, false, &ratios, NULL);
    sum_release(r, &copy);
    facts found = of_ratios(s, ratios.items, ratios.count);
    reader_release(r, ratios.items, (size_t)ratios.room * sizeof *ratios.items);
    return found;
}
