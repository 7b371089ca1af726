/* With t = p / B, the Hessian of B g(t) in (p, B) is g''(t) / B times (1, -t)(1, -t)'. */
#include "convex/term.h"

#include "support/vector.h"

#include <assert.h>

void term_start(term *t, arena *memory) {
    t->is_square =
        unary_exponent(t->of.shape.f) == 2 && t->of.shape.slope == 1 && t->of.shape.offset == 0;
    t->index = ARENA_NEW(memory, int, 2);
    t->gradient = ARENA_NEW(memory, double, 2);
    if (t->of.top >= 0 && !memory->failed)
        t->index[t->count++] = t->of.top;
    if (t->of.bottom >= 0 && !memory->failed)
        t->index[t->count++] = t->of.bottom;
}

/* ---- Restricting a form ---- */

typedef struct {
    int count;
    const int *variables; /* the part's that have a place, in order */
    const int *place;     /* by column: its position among those, or -1 */
    const double *values;
    double *linear, constant;
    int entry_count, *rows, *cols;
    double *entries;
} restriction;

static void add_entry(restriction *r, int j, int k, double value) {
    r->rows[r->entry_count] = r->variables[j];
    r->cols[r->entry_count] = r->variables[k];
    r->entries[r->entry_count] = value;
    r->entry_count += value != 0;
}

static void restrict_linear(restriction *r, int j, double value) {
    *(r->place[j] >= 0 ? &r->linear[r->place[j]] : &r->constant) +=
        r->place[j] >= 0 ? value : value * r->values[j];
}

static void restrict_entries(restriction *r, const quadratic *part) {
    for (int k = 0; k < part->entry_count; k++) {
        int row = part->rows[k], col = part->cols[k];
        if (r->place[row] < 0)
            restrict_linear(r, col, part->values[k] * r->values[row]);
        else if (r->place[col] < 0)
            restrict_linear(r, row, part->values[k] * r->values[col]);
        else
            add_entry(r, r->place[row], r->place[col], part->values[k]);
    }
}

/* The constant is the table's last column. */
static bool multiply_out(restriction *r, const quadratic *part, workforce crew) {
    arena scratch = {0};
    int n = r->count, width = n + 1;
    double *table = ARENA_NEW(&scratch, double, (size_t)part->product_count *(size_t)width);
    double *gram = ARENA_NEW(&scratch, double, (size_t)width *(size_t)width), *row = table;
    for (const product *p = part->products;
         p != part->products + part->product_count && !scratch.failed; p++, row += width) {
        double root = sqrt(p->weight);
        row[n] = root * p->left.constant;
        for (int k = 0; k < p->left.count; k++) {
            int j = p->left.index[k];
            row[r->place[j] >= 0 ? r->place[j] : n] +=
                root * p->left.value[k] * (r->place[j] >= 0 ? 1 : r->values[j]);
        }
    }
    bool done =
        !scratch.failed && blocks_add_gram(width, part->product_count, 1, table, gram, crew);
    for (int j = 0; j < n && done; j++, gram += width) {
        for (int k = j; k < n; k++)
            add_entry(r, j, k, j == k ? gram[k] : 2 * gram[k]);
        r->linear[j] += 2 * gram[n];
    }
    r->constant += done ? gram[n] : 0;
    arena_free(&scratch);
    return done;
}

void term_start_form(term *t, const convex_part *whole, const int *place, const double *values,
                     int *scratch, workforce crew, arena *memory) {
    const quadratic *part = &whole->form;
    t->index = ARENA_NEW(memory, int, whole->count + 1);
    t->gradient = ARENA_NEW(memory, double, whole->count + 1);
    for (const int *j = whole->columns; j != whole->columns + whole->count && !memory->failed;
         j++) {
        scratch[*j] = place[*j] >= 0 ? t->count : -1;
        t->index[t->count] = place[*j];
        t->count += place[*j] >= 0;
    }
    restriction r = {.count = t->count,
                     .variables = t->index,
                     .place = scratch,
                     .values = values,
                     .constant = part->linear.constant};
    double cells = r.count * (r.count + 1.0) / 2,
           room = 1 + (part->product_count > 0 ? cells : lesser(cells, part->entry_count));
    int *index = ARENA_NEW(memory, int, r.count + 1), count = 0;
    r.linear = ARENA_NEW(memory, double, r.count + 1);
    r.rows = ARENA_NEW(memory, int, room);
    r.cols = ARENA_NEW(memory, int, room);
    r.entries = ARENA_NEW(memory, double, room);
    memory->failed = memory->failed || (part->product_count > 0 && !multiply_out(&r, part, crew));
    if (memory->failed)
        return;
    restrict_entries(&r, part);
    for (int k = 0; k < part->linear.count; k++)
        restrict_linear(&r, part->linear.index[k], part->linear.value[k]);
    for (int j = 0; j < r.count; j++) {
        index[count] = t->index[j];
        r.linear[count] = r.linear[j];
        count += r.linear[j] != 0;
    }
    quadratic made = {
        {count, index, r.linear, r.constant}, r.entry_count, r.rows, r.cols, r.entries, 0, NULL};
    t->form = ARENA_COPY(memory, quadratic, &made, 1);
    t->index[t->count] = t->of.bottom;
    t->count += t->of.bottom >= 0;
}

/* ---- Values and derivatives ---- */

static double bottom_of(const term *t, const double *z) {
    return t->of.bottom >= 0 ? z[t->of.bottom] : t->base;
}

static double top_of(const term *t, const double *z) {
    return (t->of.top >= 0 ? z[t->of.top] : 0) + t->of.shift;
}

double term_value(const term *t, const double *z) {
    double bottom = bottom_of(t, z), top = top_of(t, z);
    if (t->form || t->is_square)
        return (t->form ? quadratic_at(t->form, z) : top * top) / bottom;
    return bottom *
           unary_value(t->of.shape.f, t->of.shape.slope * top / bottom + t->of.shape.offset);
}

static void differentiate_form(term *t, const double *z, double *scratch) {
    int own = t->count - (t->of.bottom >= 0);
    const affine *linear = &t->form->linear;
    double twice = affine_at(linear, z) + linear->constant;
    t->bend = 1 / bottom_of(t, z);
    quadratic_add_gradient(t->form, z, 1, scratch);
    for (int k = 0; k < own; k++) {
        twice += scratch[t->index[k]] * z[t->index[k]];
        t->gradient[k] = scratch[t->index[k]] * t->bend;
        scratch[t->index[k]] = 0;
    }
    t->value = greater(twice / 2, 0) * t->bend;
    t->gradient[own] = -t->value * t->bend;
}

void term_differentiate(term *t, const double *z, double *scratch) {
    if (t->form) {
        differentiate_form(t, z, scratch);
        return;
    }
    const curve *shape = &t->of.shape;
    double bottom = bottom_of(t, z), at = t->at = top_of(t, z) / bottom,
           u = shape->slope * at + shape->offset;
    double height = t->is_square ? at * at : unary_value(shape->f, u);
    double slope = t->is_square ? 2 * at : shape->slope * unary_derivative(shape->f, 1, u);
    t->bend = (t->is_square ? 2 : shape->slope * shape->slope * unary_derivative(shape->f, 2, u)) /
              bottom;
    t->value = bottom * height;
    t->gradient[0] = slope;
    t->gradient[t->of.top >= 0] = height - at * slope;
}

int term_hessian_size(const term *t) {
    return (t->form ? t->form->entry_count : t->of.top >= 0) + (t->of.bottom >= 0 ? t->count : 0);
}

void term_hessian_pattern(const term *t, int *rows, int *cols) {
    int own = t->form ? t->form->entry_count : t->of.top >= 0;
    for (int k = 0; k < own; k++) {
        rows[k] = t->form ? t->form->rows[k] : t->of.top;
        cols[k] = t->form ? t->form->cols[k] : t->of.top;
    }
    for (int k = 0; k < t->count && t->of.bottom >= 0; k++) {
        rows[own + k] = t->index[k];
        cols[own + k] = t->of.bottom;
    }
}

void term_hessian(const term *t, double weight, double *values) {
    double factor = weight * t->bend;
    if (!t->form) {
        double parts[] = {1, -t->at, t->at * t->at};
        int size = term_hessian_size(t);
        assert(size <= 3);
        for (int k = 0; k < size; k++)
            values[k] = greater(factor, 0) * parts[t->of.top >= 0 ? k : 2];
        return;
    }
    const quadratic *form = t->form;
    factor = greater(factor, 0);
    for (int k = 0; k < form->entry_count; k++)
        values[k] = factor * form->values[k] * (form->rows[k] == form->cols[k] ? 2 : 1);
    for (int k = 0; k < t->count && t->of.bottom >= 0; k++)
        values[form->entry_count + k] = -factor * t->gradient[k] * (k == t->count - 1 ? 2 : 1);
}
