#include "model/combine.h"

#include "support/numeric.h"

/* A linear part or a list of entries, in ascending order. A linear part has no columns. */
typedef struct {
    int count;
    const int *rows, *cols;
    const double *values;
} term_list;

static int64_t key_at(const term_list *list, int k) {
    if (k == list->count)
        return INT64_MAX;
    return (int64_t)list->rows[k] << 31 | (list->cols ? list->cols[k] : 0);
}

static double reach_of(const model *m, int j) {
    return greater(fabs(m->lower[j]), fabs(m->upper[j]));
}

/* Adds to `size` the sizes of the terms that met. */
static term_list merge(const model *m, term_list f, term_list g, double weight, arena *memory,
                       double *size) {
    if (f.count + g.count == 0)
        return (term_list){0};
    int *rows = ARENA_NEW(memory, int, f.count + g.count),
        *cols = ARENA_NEW(memory, int, f.count + g.count);
    double *values = ARENA_NEW(memory, double, f.count + g.count);
    int count = 0;
    for (int a = 0, b = 0; (a < f.count || b < g.count) && !memory->failed;) {
        bool in_f = key_at(&f, a) <= key_at(&g, b), in_g = key_at(&g, b) <= key_at(&f, a);
        const term_list *source = in_f ? &f : &g;
        rows[count] = source->rows[in_f ? a : b];
        cols[count] = source->cols ? source->cols[in_f ? a : b] : 0;
        double first = in_f ? f.values[a++] : 0, second = in_g ? weight * g.values[b++] : 0;
        if (in_f && in_g)
            *size += (fabs(first) + fabs(second)) * reach_of(m, rows[count]) *
                     (source->cols ? reach_of(m, cols[count]) : 1);
        values[count] = first + second;
        count += values[count] != 0;
    }
    return (term_list){count, rows, cols, values};
}

static term_list linear_terms(const quadratic *f) {
    return (term_list){f->linear.count, f->linear.index, NULL, f->linear.value};
}

static term_list entry_terms(const quadratic *f) {
    return (term_list){f->entry_count, f->rows, f->cols, f->values};
}

quadratic quadratic_below_sum(const model *m, const quadratic *f, const quadratic *g, double weight,
                              arena *memory, double *slack) {
    double size = fabs(f->linear.constant) + fabs(weight * g->linear.constant);
    term_list linear = merge(m, linear_terms(f), linear_terms(g), weight, memory, &size);
    term_list entries = merge(m, entry_terms(f), entry_terms(g), weight, memory, &size);
    int count = f->product_count + (weight != 0 ? g->product_count : 0);
    product *products = ARENA_NEW(memory, product, count);
    for (int k = 0; products && k < count; k++) {
        products[k] = k < f->product_count ? f->products[k] : g->products[k - f->product_count];
        products[k].weight *= k < f->product_count ? 1 : weight;
    }
    *slack = rounding_share(2) * size;
    double constant = f->linear.constant + weight * g->linear.constant - *slack;
    return (quadratic){{linear.count, linear.rows, linear.values, constant},
                       entries.count,
                       entries.rows,
                       entries.cols,
                       entries.values,
                       count,
                       products};
}
