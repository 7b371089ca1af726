#include "draft/renumber.h"

#include "operators.h"

#include "base/quadratic.h"

#include <math.h>

/* The same walk first marks the definitions in use, and then rewrites their indices. Arrays may be
 * shared, so it rewrites copies. */
typedef struct {
    reader *reader;
    bool marking;
    int *new_index; /* while marking, nonzero for one in use */
} walk;

static const int *walk_indices(const walk *w, const int *index, int count) {
    int *copy = NULL, any_defined = 0;
    for (int k = 0; k < count; k++)
        any_defined |= index[k] >= FIRST_DEFINED;
    for (int k = 0; k < count && any_defined; k++) {
        if (index[k] < FIRST_DEFINED)
            continue;
        int *entry = &w->new_index[index[k] - FIRST_DEFINED];
        if (w->marking) {
            *entry = 1;
            continue;
        }
        copy = copy ? copy : reader_copy(w->reader, index, (size_t)count, sizeof *index);
        copy[k] = *entry;
    }
    return copy ? copy : index;
}

static void walk_affine(const walk *w, ratiod_affine *f) {
    f->index = walk_indices(w, f->index, f->count);
}

static void *changeable(const walk *w, const void *items, int count, size_t size) {
    return w->marking ? (void *)items : reader_copy(w->reader, items, (size_t)count, size);
}

static void walk_quadratic(const walk *w, ratiod_quadratic *f) {
    walk_affine(w, &f->linear);
    f->rows = walk_indices(w, f->rows, f->entry_count);
    f->cols = walk_indices(w, f->cols, f->entry_count);
    ratiod_product *products = changeable(w, f->products, f->product_count, sizeof *products);
    for (int k = 0; k < f->product_count; k++) {
        walk_affine(w, &products[k].left);
        walk_affine(w, &products[k].right);
    }
    f->products = products;
}

/* A list of ratios has one owner, so it is changed in place. */
static void walk_ratios(const walk *w, const ratiod_ratio *ratios, int count) {
    for (int i = 0; i < count; i++) {
        walk_quadratic(w, (ratiod_quadratic *)&ratios[i].numerator);
        walk_quadratic(w, (ratiod_quadratic *)&ratios[i].denominator);
    }
}

static void walk_rows(const walk *w, const row_list *rows) {
    for (int i = 0; i < rows->count; i++) {
        walk_affine(w, &rows->items[i].linear);
        walk_ratios(w, rows->items[i].ratios, rows->items[i].ratio_count);
    }
}

static void walk_uses(const walk *w, const draft *d) {
    walk_ratios(w, d->objective.items, d->objective.count);
    walk_rows(w, &d->constraints);
    walk_rows(w, &d->lets);
    walk_rows(w, &d->divisors);
}

static void walk_definition(const walk *w, const ratiod_definition *definition) {
    for (int a = 0; a < definition->argument_count; a++)
        walk_ratios(w, definition->arguments[a].ratios, definition->arguments[a].ratio_count);
}

static bool may_be_undefined(const ratiod_definition *definition) {
    if (function_may_be_undefined(definition->function, definition->exponent))
        return true;
    for (int a = 0; a < definition->argument_count; a++)
        for (int i = 0; i < definition->arguments[a].ratio_count; i++)
            if (quadratic_degree(&definition->arguments[a].ratios[i].denominator) > 0)
                return true;
    return false;
}

void draft_renumber(draft *d) {
    int count = d->definitions.count;
    if (count == 0)
        return;
    ratiod_definition *definitions = d->definitions.items;
    walk w = {d->reader, true, NEW(d->reader, int, count)};
    for (int k = 0; k < count; k++)
        w.new_index[k] = d->is_demanded.items[k] && may_be_undefined(&definitions[k]);
    walk_uses(&w, d);
    for (int k = count - 1; k >= 0; k--)
        if (w.new_index[k])
            walk_definition(&w, &definitions[k]);

    w.marking = false;
    d->definitions.count = 0;
    for (int k = 0; k < count; k++) {
        if (!w.new_index[k])
            continue;
        w.new_index[k] = d->variables.count + d->definitions.count;
        walk_definition(&w, &definitions[k]);
        definitions[d->definitions.count++] = definitions[k];
    }
    walk_uses(&w, d);
    for (int k = 0; k < d->choice_parts.count; k++) {
        int *index = &d->choice_parts.items[k].definition;
        *index = *index == NO_PART ? NO_PART : w.new_index[*index - FIRST_DEFINED];
    }
}
