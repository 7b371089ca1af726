#include "write/formula.h"

#include "base/number.h"
#include "base/quadratic.h"

#include <math.h>
#include <string.h>

typedef struct {
    const ratiod_problem *problem;
    char *text;
    size_t size, used;
    bool full;
    bool in_sum; /* a term has been written, so the next needs its sign */
} pen;

static void put(pen *p, const char *piece) {
    static const char ellipsis[] = "…";
    if (p->full)
        return;
    size_t length = strlen(piece);
    p->full = p->used + length + sizeof ellipsis > p->size;
    memcpy(p->text + p->used, p->full ? ellipsis : piece, p->full ? sizeof ellipsis : length + 1);
    p->used += length;
}

/* A label may be as long as the whole text, so as much of it is kept as fits. */
static void put_label(pen *p, const char *label) {
    while (*label && !p->full) {
        char character[5] = {*label++};
        for (int k = 1; k < 4 && !starts_character(*label); k++)
            character[k] = *label++;
        put(p, character);
    }
}

static void put_name(pen *p, int index, bool raised) {
    int count = ratiod_variable_count(p->problem);
    if (index < count) {
        put(p, ratiod_get_variable(p->problem, index)->name);
        return;
    }
    const ratiod_definition *definition = ratiod_get_definition(p->problem, index - count);
    const char *name = ratiod_function_name(definition->function);
    const char *label = definition->label ? definition->label : name;
    bool is_call = strncmp(label, name, strlen(name)) == 0 && label[strlen(name)] == '(';
    bool brackets = definition->function == RATIOD_IDENTITY || (raised && !is_call);
    put(p, brackets ? "(" : "");
    put_label(p, label);
    put(p, brackets ? ")" : "");
}

/* The sign and the coefficient of a term; `alone` if no factor follows. */
static void put_coefficient(pen *p, double value, bool alone) {
    if (p->in_sum)
        put(p, value < 0 ? " - " : " + ");
    else if (value < 0)
        put(p, "-");
    p->in_sum = true;
    if (p->full || (fabs(value) == 1 && !alone))
        return;
    put(p, number_to_text(fabs(value)).text);
    put(p, alone ? "" : "*");
}

static void put_affine(pen *p, const ratiod_affine *f, double weight) {
    for (int k = 0; k < f->count && !p->full; k++) {
        put_coefficient(p, weight * f->value[k], false);
        put_name(p, f->index[k], false);
    }
    if (f->constant != 0)
        put_coefficient(p, weight * f->constant, true);
}

static void put_factor(pen *p, const ratiod_quadratic *f, bool divides);

static bool is_square(const ratiod_product *product) {
    const ratiod_affine *a = &product->left, *b = &product->right;
    int k = 0;
    while (k < a->count && k < b->count && a->index[k] == b->index[k] && a->value[k] == b->value[k])
        k++;
    return k == a->count && k == b->count && a->constant == b->constant;
}

static void put_product(pen *p, const ratiod_product *product, double weight) {
    put_coefficient(p, weight * product->weight, false);
    put_factor(p, &(ratiod_quadratic){.linear = product->left}, false);
    if (is_square(product)) {
        put(p, "^2");
        return;
    }
    put(p, "*");
    put_factor(p, &(ratiod_quadratic){.linear = product->right}, false);
}

static void put_quadratic(pen *p, const ratiod_quadratic *f, double weight) {
    for (int k = 0; k < f->product_count && !p->full; k++)
        put_product(p, &f->products[k], weight);
    for (int k = 0; k < f->entry_count && !p->full; k++) {
        put_coefficient(p, weight * f->values[k], false);
        put_name(p, f->rows[k], f->rows[k] == f->cols[k]);
        put(p, f->rows[k] == f->cols[k] ? "^2" : "*");
        if (f->rows[k] != f->cols[k])
            put_name(p, f->cols[k], false);
    }
    put_affine(p, &f->linear, weight);
}

static void end_sum(pen *p) {
    put(p, p->in_sum ? "" : "0");
    p->in_sum = true;
}

static bool needs_brackets(const ratiod_quadratic *f, bool divides) {
    const ratiod_affine *linear = &f->linear;
    if (f->product_count + f->entry_count + linear->count + (linear->constant != 0) > 1)
        return true;
    if (f->product_count > 0)
        return f->products->weight != 1 || (divides && !is_square(f->products));
    if (f->entry_count > 0)
        return f->values[0] != 1 || (divides && f->rows[0] != f->cols[0]);
    return linear->count > 0 ? linear->value[0] != 1 : linear->constant < 0;
}

static void put_factor(pen *p, const ratiod_quadratic *f, bool divides) {
    bool brackets = needs_brackets(f, divides);
    put(p, brackets ? "(" : "");
    p->in_sum = false;
    put_quadratic(p, f, 1);
    end_sum(p);
    put(p, brackets ? ")" : "");
}

static void put_ratio(pen *p, const ratiod_ratio *ratio) {
    if (quadratic_degree(&ratio->denominator) == 0 && ratio->denominator.linear.constant == 1) {
        put_quadratic(p, &ratio->numerator, ratio->weight);
        return;
    }
    if (quadratic_degree(&ratio->numerator) == 0) {
        put_coefficient(p, ratio->weight * ratio->numerator.linear.constant, true);
    } else {
        put_coefficient(p, ratio->weight, false);
        put_factor(p, &ratio->numerator, false);
    }
    put(p, "/");
    put_factor(p, &ratio->denominator, true);
}

void formula_of_quadratic(const ratiod_problem *problem, const ratiod_quadratic *f, char *text,
                          size_t size) {
    pen p = {.problem = problem, .text = text, .size = size};
    put_quadratic(&p, f, 1);
    end_sum(&p);
}

void formula_of_ratio(const ratiod_problem *problem, const ratiod_ratio *ratio, char *text,
                      size_t size) {
    pen p = {.problem = problem, .text = text, .size = size};
    put_ratio(&p, ratio);
    end_sum(&p);
}

void formula_of_constraint(const ratiod_problem *problem, const ratiod_constraint *constraint,
                           char *text, size_t size) {
    pen p = {.problem = problem, .text = text, .size = size};
    double lower = constraint->lower, upper = constraint->upper;
    if (isfinite(lower) && isfinite(upper) && lower != upper) {
        put(&p, number_to_text(lower).text);
        put(&p, " <= ");
    }
    for (int i = 0; i < constraint->ratio_count && !p.full; i++)
        put_ratio(&p, &constraint->ratios[i]);
    put_affine(&p, &constraint->linear, 1);
    end_sum(&p);
    bool from_below = isfinite(lower) && !isfinite(upper);
    put(&p, lower == upper ? " == " : from_below ? " >= " : " <= ");
    put(&p, number_to_text(from_below ? lower : upper).text);
}

static void put_sum(pen *p, const ratiod_sum *argument) {
    p->in_sum = false;
    for (int i = 0; i < argument->ratio_count && !p->full; i++)
        put_ratio(p, &argument->ratios[i]);
    put_affine(p, &argument->linear, 1);
    end_sum(p);
}

/* The index that the sum is, or -1 if it is more than one. */
static int lone_index(const ratiod_sum *argument) {
    const ratiod_ratio *ratio = argument->ratios;
    if (argument->ratio_count != 1 || argument->linear.count > 0 || ratio->weight != 1 ||
        quadratic_degree(&ratio->denominator) > 0 || quadratic_degree(&ratio->numerator) != 1 ||
        needs_brackets(&ratio->numerator, false))
        return -1;
    return ratio->numerator.linear.index[0];
}

void formula_of_definition(const ratiod_problem *problem, const ratiod_definition *definition,
                           char *text, size_t size) {
    pen p = {.problem = problem, .text = text, .size = size};
    bool is_power = definition->function == RATIOD_POWER;
    if (definition->function == RATIOD_IDENTITY) {
        put_sum(&p, definition->arguments);
    } else if (is_power && lone_index(definition->arguments) >= 0) {
        put_name(&p, lone_index(definition->arguments), true);
    } else {
        put(&p, is_power ? "" : ratiod_function_name(definition->function));
        for (int a = 0; a < definition->argument_count && !p.full; a++) {
            put(&p, a == 0 ? "(" : ", ");
            put_sum(&p, &definition->arguments[a]);
        }
        put(&p, ")");
    }
    if (is_power) {
        put(&p, "^");
        put(&p, number_to_text(definition->exponent).text);
    }
}
