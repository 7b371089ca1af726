/* Building a problem: each of the user's pieces is checked whole, copied, and appended. */
#include "model/problem.h"

#include "model/entropy.h"
#include "support/array.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

ratiod_problem *ratiod_problem_create(void) {
    return calloc(1, sizeof(ratiod_problem));
}

void ratiod_problem_free(ratiod_problem *problem) {
    if (!problem)
        return;
    arena_free(&problem->memory);
    roundings_free(&problem->rounded);
    free(problem->variables);
    free(problem->ratios);
    free(problem->constraints);
    free(problem->definitions);
    free(problem);
}

void problem_take_roundings(ratiod_problem *problem, roundings *table) {
    roundings_free(&problem->rounded);
    problem->rounded = *table;
    *table = (roundings){0};
}

static bool indices_valid(const int *index, int count, int limit) {
    if (count < 0 || (count > 0 && !index))
        return false;
    int faults = 0;
    for (int k = 0; k < count; k++)
        faults |= (unsigned)index[k] >= (unsigned)limit;
    return faults == 0;
}

static bool values_valid(const double *value, int count) {
    return (count <= 0 || value) && doubles_are_finite(value, count);
}

static bool affine_valid(const ratiod_affine *f, int n) {
    return indices_valid(f->index, f->count, n) && values_valid(f->value, f->count) &&
           isfinite(f->constant);
}

static bool quadratic_valid(const ratiod_quadratic *f, int n) {
    if (f->product_count < 0 || (f->product_count > 0 && !f->products))
        return false;
    for (int k = 0; k < f->product_count; k++) {
        const ratiod_product *product = &f->products[k];
        if (!isfinite(product->weight) || !affine_valid(&product->left, n) ||
            !affine_valid(&product->right, n))
            return false;
    }
    return affine_valid(&f->linear, n) && indices_valid(f->rows, f->entry_count, n) &&
           indices_valid(f->cols, f->entry_count, n) && values_valid(f->values, f->entry_count);
}

static bool ratio_valid(const ratiod_ratio *ratio, int n) {
    return isfinite(ratio->weight) && quadratic_valid(&ratio->numerator, n) &&
           quadratic_valid(&ratio->denominator, n);
}

/* Sides that cross are allowed: they make the problem infeasible. */
static bool sides_valid(double lower, double upper) {
    return lower < HUGE_VAL && upper > -HUGE_VAL;
}

static const char *copy_text(arena *memory, const char *text) {
    return text ? ARENA_COPY(memory, char, text, strlen(text) + 1) : NULL;
}

static ratiod_affine copy_affine(arena *memory, const ratiod_affine *f) {
    return (ratiod_affine){f->count, ARENA_COPY(memory, int, f->index, f->count),
                           ARENA_COPY(memory, double, f->value, f->count), f->constant};
}

static ratiod_quadratic copy_quadratic(arena *memory, const ratiod_quadratic *f) {
    ratiod_product *products = ARENA_NEW(memory, ratiod_product, f->product_count);
    for (int k = 0; products && k < f->product_count; k++) {
        const ratiod_affine *a = &f->products[k].left, *b = &f->products[k].right;
        bool is_square = a->count == b->count && a->index == b->index && a->value == b->value &&
                         a->constant == b->constant;
        ratiod_affine left = copy_affine(memory, a);
        products[k] = (ratiod_product){f->products[k].weight, left,
                                       is_square ? left : copy_affine(memory, b)};
    }
    return (ratiod_quadratic){.linear = copy_affine(memory, &f->linear),
                              .entry_count = f->entry_count,
                              .rows = ARENA_COPY(memory, int, f->rows, f->entry_count),
                              .cols = ARENA_COPY(memory, int, f->cols, f->entry_count),
                              .values = ARENA_COPY(memory, double, f->values, f->entry_count),
                              .product_count = f->product_count,
                              .products = products};
}

static ratiod_ratio copy_ratio(arena *memory, const ratiod_ratio *ratio) {
    return (ratiod_ratio){ratio->weight, copy_quadratic(memory, &ratio->numerator),
                          copy_quadratic(memory, &ratio->denominator),
                          copy_text(memory, ratio->label)};
}

/* False if there is no room, or if copying the item ran out of memory. */
static bool can_append(ratiod_problem *problem, bool has_room) {
    bool copied = !problem->memory.failed;
    problem->memory.failed = false;
    return copied && has_room;
}

ratiod_error problem_append_variable(ratiod_problem *problem, ratiod_variable variable) {
    if (!sides_valid(variable.lower, variable.upper) || problem->definition_count > 0)
        return RATIOD_ERROR_ARGUMENT;
    if (!variable.name) {
        char numbered[16];
        snprintf(numbered, sizeof numbered, "x%d", problem->variable_count + 1);
        variable.name = copy_text(&problem->memory, numbered);
    }
    if (variable.type == RATIOD_BINARY) {
        variable.lower = fmax(variable.lower, 0);
        variable.upper = fmin(variable.upper, 1);
    }
    if (!can_append(problem, ARRAY_RESERVE(problem->variables, problem->variable_room,
                                           problem->variable_count + 1)))
        return RATIOD_ERROR_MEMORY;
    problem->variables[problem->variable_count++] = variable;
    return RATIOD_OK;
}

ratiod_error problem_append_ratio(ratiod_problem *problem, const ratiod_ratio *ratio) {
    if (!can_append(problem,
                    ARRAY_RESERVE(problem->ratios, problem->ratio_room, problem->ratio_count + 1)))
        return RATIOD_ERROR_MEMORY;
    problem->ratios[problem->ratio_count++] = *ratio;
    return RATIOD_OK;
}

ratiod_error problem_append_constraint(ratiod_problem *problem, ratiod_constraint constraint) {
    if (!sides_valid(constraint.lower, constraint.upper))
        return RATIOD_ERROR_ARGUMENT;
    if (!can_append(problem, ARRAY_RESERVE(problem->constraints, problem->constraint_room,
                                           problem->constraint_count + 1)))
        return RATIOD_ERROR_MEMORY;
    problem->constraints[problem->constraint_count++] = constraint;
    return RATIOD_OK;
}

ratiod_error problem_append_definition(ratiod_problem *problem, ratiod_definition definition) {
    if (!can_append(problem, ARRAY_RESERVE(problem->definitions, problem->definition_room,
                                           problem->definition_count + 1)))
        return RATIOD_ERROR_MEMORY;
    problem->definitions[problem->definition_count++] = definition;
    problem->has_logarithm |= definition.function == RATIOD_LOG;
    return RATIOD_OK;
}

/* Of sums that have been added with that outcome, which it passes on. Edits keep what this makes of
 * each logarithm. */
static ratiod_error note_uses(ratiod_problem *problem, ratiod_error added, const ratiod_sum *sums,
                              int count) {
    for (int k = 0; k < count && added == RATIOD_OK && problem->has_logarithm; k++)
        entropy_note_uses(problem, &sums[k]);
    return added;
}

void ratiod_set_sense(ratiod_problem *problem, ratiod_sense sense) {
    problem->sense = sense;
}

ratiod_error ratiod_add_variable(ratiod_problem *problem, const ratiod_variable *variable) {
    if (!problem || !variable || (unsigned)variable->type > RATIOD_BINARY)
        return RATIOD_ERROR_ARGUMENT;
    ratiod_variable copy = *variable;
    copy.name = copy_text(&problem->memory, variable->name);
    return problem_append_variable(problem, copy);
}

ratiod_error ratiod_add_ratio(ratiod_problem *problem, const ratiod_ratio *ratio) {
    if (!problem || !ratio || !ratio_valid(ratio, problem_width(problem)))
        return RATIOD_ERROR_ARGUMENT;
    ratiod_ratio copy = copy_ratio(&problem->memory, ratio);
    return note_uses(problem, problem_append_ratio(problem, &copy),
                     &(ratiod_sum){.ratio_count = 1, .ratios = &copy}, 1);
}

bool problem_can_hold(const ratiod_problem *problem, const ratiod_sum *sum) {
    int n = problem_width(problem);
    if (sum->ratio_count < 0 || (sum->ratio_count > 0 && !sum->ratios))
        return false;
    for (int i = 0; i < sum->ratio_count; i++)
        if (!ratio_valid(&sum->ratios[i], n))
            return false;
    return affine_valid(&sum->linear, n);
}

static ratiod_sum copy_sum(arena *memory, const ratiod_sum *sum) {
    ratiod_ratio *ratios = ARENA_NEW(memory, ratiod_ratio, sum->ratio_count);
    for (int i = 0; ratios && i < sum->ratio_count; i++)
        ratios[i] = copy_ratio(memory, &sum->ratios[i]);
    return (ratiod_sum){copy_affine(memory, &sum->linear), sum->ratio_count, ratios};
}

ratiod_error ratiod_add_constraint(ratiod_problem *problem, const ratiod_constraint *constraint) {
    if (!problem || !constraint)
        return RATIOD_ERROR_ARGUMENT;
    ratiod_sum sum = constraint_sum(constraint);
    if (!problem_can_hold(problem, &sum))
        return RATIOD_ERROR_ARGUMENT;
    sum = copy_sum(&problem->memory, &sum);
    ratiod_constraint copy = {sum.linear,        sum.ratio_count,
                              sum.ratios,        constraint->lower,
                              constraint->upper, copy_text(&problem->memory, constraint->label)};
    return note_uses(problem, problem_append_constraint(problem, copy), &sum, 1);
}

static bool definition_valid(const ratiod_problem *problem, const ratiod_definition *d) {
    if (!ratiod_function_name(d->function) || d->argument_count < 1 || !d->arguments ||
        (function_is_unary(d->function) && d->argument_count > 1) ||
        (d->function == RATIOD_POWER && !isfinite(d->exponent)))
        return false;
    for (int a = 0; a < d->argument_count; a++)
        if (!problem_can_hold(problem, &d->arguments[a]))
            return false;
    return true;
}

ratiod_error ratiod_add_definition(ratiod_problem *problem, const ratiod_definition *definition,
                                   int *index) {
    if (!problem || !definition || !definition_valid(problem, definition))
        return RATIOD_ERROR_ARGUMENT;
    ratiod_sum *arguments = ARENA_NEW(&problem->memory, ratiod_sum, definition->argument_count);
    for (int a = 0; arguments && a < definition->argument_count; a++)
        arguments[a] = copy_sum(&problem->memory, &definition->arguments[a]);
    ratiod_definition copy = *definition;
    copy.arguments = arguments;
    copy.label = copy_text(&problem->memory, definition->label);
    if (copy.function == RATIOD_LOG)
        copy.exponent = copy.exponent < 0 ? LOG_WITH_POLE : 0;
    if (index)
        *index = problem_width(problem);
    return note_uses(problem, problem_append_definition(problem, copy), arguments,
                     copy.argument_count);
}

int ratiod_definition_count(const ratiod_problem *problem) {
    return problem->definition_count;
}

const ratiod_definition *ratiod_get_definition(const ratiod_problem *problem, int k) {
    return k >= 0 && k < problem->definition_count ? &problem->definitions[k] : NULL;
}

bool problem_next_sum(const ratiod_problem *problem, problem_cursor *cursor, ratiod_sum *sum) {
    if (cursor->place < problem->definition_count) {
        const ratiod_definition *d = &problem->definitions[cursor->place];
        *sum = d->arguments[cursor->argument++];
        if (cursor->argument == d->argument_count)
            *cursor = (problem_cursor){cursor->place + 1, 0};
        return true;
    }
    int c = cursor->place++ - problem->definition_count;
    *sum = c < problem->constraint_count ? constraint_sum(&problem->constraints[c])
                                         : objective_sum(problem);
    return c <= problem->constraint_count;
}

int problem_polyhedral_degree(const ratiod_problem *problem) {
    bool plain = problem->definition_count == 0, curved = false;
    for (int i = 0; i < problem->constraint_count && plain; i++)
        plain = problem->constraints[i].ratio_count == 0;
    for (int i = 0; i < problem->ratio_count && plain; i++) {
        plain = quadratic_is_constant(&problem->ratios[i].denominator);
        curved |= !quadratic_is_affine(&problem->ratios[i].numerator);
    }
    return plain ? 1 + curved : INT_MAX;
}

ratiod_sense ratiod_get_sense(const ratiod_problem *problem) {
    return problem->sense;
}

int ratiod_variable_count(const ratiod_problem *problem) {
    return problem->variable_count;
}

int ratiod_ratio_count(const ratiod_problem *problem) {
    return problem->ratio_count;
}

int ratiod_constraint_count(const ratiod_problem *problem) {
    return problem->constraint_count;
}

const ratiod_variable *ratiod_get_variable(const ratiod_problem *problem, int index) {
    return index >= 0 && index < problem->variable_count ? &problem->variables[index] : NULL;
}

const ratiod_ratio *ratiod_get_ratio(const ratiod_problem *problem, int index) {
    return index >= 0 && index < problem->ratio_count ? &problem->ratios[index] : NULL;
}

const ratiod_constraint *ratiod_get_constraint(const ratiod_problem *problem, int index) {
    return index >= 0 && index < problem->constraint_count ? &problem->constraints[index] : NULL;
}
