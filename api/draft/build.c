/* From a finished draft to the request's problem and start point. */
#include "draft/draft.h"

#include "draft/places.h"
#include "draft/renumber.h"
#include "operators.h"
#include "reader/label.h"
#include "write/formula.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What the problem takes for an array beyond its items, and for an item of a list that doubles. */
enum { ARRAY_OVERHEAD = 32, LIST_SLACK = 2 };

static size_t affine_bytes(const ratiod_affine *f) {
    return (size_t)f->count * (sizeof(int) + sizeof(double)) + ARRAY_OVERHEAD;
}

static size_t quadratic_bytes(const ratiod_quadratic *f) {
    size_t bytes =
        affine_bytes(&f->linear) + (size_t)f->entry_count * (2 * sizeof(int) + sizeof(double));
    for (int k = 0; k < f->product_count; k++)
        bytes += sizeof(ratiod_product) + affine_bytes(&f->products[k].left) +
                 affine_bytes(&f->products[k].right);
    return bytes;
}

static size_t ratios_bytes(const ratiod_ratio *ratios, int count) {
    size_t bytes = 0;
    for (int i = 0; i < count; i++)
        bytes += LIST_SLACK * sizeof *ratios + LABEL_SIZE + quadratic_bytes(&ratios[i].numerator) +
                 quadratic_bytes(&ratios[i].denominator);
    return bytes;
}

static void charge_rows(reader *r, const row_list *rows) {
    for (int i = 0; i < rows->count; i++) {
        const ratiod_constraint *row = &rows->items[i];
        reader_charge(r, LIST_SLACK * sizeof *row + affine_bytes(&row->linear) +
                             ratios_bytes(row->ratios, row->ratio_count));
    }
}

static void charge_problem(const draft *d) {
    size_t variable_bytes = LIST_SLACK * sizeof(ratiod_variable) + ARRAY_OVERHEAD;
    reader_charge(d->reader, (size_t)d->variables.count * variable_bytes);
    reader_charge(d->reader, ratios_bytes(d->objective.items, d->objective.count));
    charge_rows(d->reader, &d->constraints);
    charge_rows(d->reader, &d->lets);
    charge_rows(d->reader, &d->divisors);
    for (int k = 0; k < d->definitions.count; k++) {
        const ratiod_definition *definition = &d->definitions.items[k];
        for (int a = 0; a < definition->argument_count; a++)
            reader_charge(d->reader, ratios_bytes(definition->arguments[a].ratios,
                                                  definition->arguments[a].ratio_count));
    }
}

static void check(const draft *d, ratiod_error outcome, const char *label) {
    if (outcome == RATIOD_ERROR_MEMORY)
        fail_memory(d->reader);
    if (outcome != RATIOD_OK)
        REJECT(d->reader, NOWHERE, "A number in %s is too large to hold. Use larger units.", label);
}

static ratiod_ratio labelled(const draft *d, ratiod_ratio ratio) {
    if (!ratio.label) {
        char label[LABEL_SIZE];
        formula_of_ratio(d->request->problem, &ratio, label, sizeof label);
        ratio.label = reader_string(d->reader, span_of(label));
    }
    return ratio;
}

static const ratiod_ratio *all_labelled(const draft *d, const ratiod_ratio *ratios, int count) {
    ratiod_ratio *copy = NEW(d->reader, ratiod_ratio, count);
    for (int i = 0; i < count; i++)
        copy[i] = labelled(d, ratios[i]);
    return copy;
}

static void build_definition(const draft *d, ratiod_definition definition) {
    ratiod_sum *arguments = NEW(d->reader, ratiod_sum, definition.argument_count);
    for (int a = 0; a < definition.argument_count; a++) {
        arguments[a] = definition.arguments[a];
        arguments[a].ratios = all_labelled(d, arguments[a].ratios, arguments[a].ratio_count);
    }
    definition.arguments = arguments;
    char label[LABEL_SIZE];
    if (!definition.label) {
        formula_of_definition(d->request->problem, &definition, label, sizeof label);
        definition.label = label;
    }
    check(d, ratiod_add_definition(d->request->problem, &definition, &(int){0}), definition.label);
}

/* Rows that are only evaluated, as a problem in the extended point. */
static void build_reports(const draft *d, const row_list *rows, ratiod_problem **made) {
    if (rows->count == 0)
        return;
    ratiod_problem *reports = *made = ratiod_problem_create();
    check(d, reports ? RATIOD_OK : RATIOD_ERROR_MEMORY, "");
    for (int j = 0; j < d->variables.count + d->definitions.count; j++)
        check(d, ratiod_add_variable(reports, &(ratiod_variable){0}), "");
    for (int k = 0; k < rows->count; k++)
        check(d, ratiod_add_constraint(reports, &rows->items[k]), rows->items[k].label);
}

static void build_lets(const draft *d) {
    api_request *request = d->request;
    build_reports(d, &d->lets, &request->lets);
    if (request->lets && !problem_note_reports(request->problem, request->lets))
        fail_memory(d->reader);
}

static void build_choice_parts(const draft *d) {
    size_t bytes = (size_t)d->choice_parts.count * sizeof(choice_part);
    if (bytes == 0)
        return;
    reader_charge(d->reader, bytes);
    if (!(d->request->choice_parts = malloc(bytes)))
        fail_memory(d->reader);
    memcpy(d->request->choice_parts, d->choice_parts.items, bytes);
    d->request->choice_part_count = d->choice_parts.count;
    build_reports(d, &d->divisors, &d->request->divisors);
}

static void build_bound_labels(const draft *d) {
    size_t count = 2 * (size_t)d->variables.count, bytes = 0;
    for (size_t k = 0; k < count; k++) {
        const char *label = d->variables.items[k / 2].bound_labels[k % 2];
        bytes += label ? strlen(label) + 1 : 0;
    }
    if (bytes == 0)
        return;
    bytes += count * sizeof(char *);
    reader_charge(d->reader, bytes);
    const char **labels = d->request->bound_labels = malloc(bytes);
    if (!labels)
        fail_memory(d->reader);
    char *spare = (char *)(labels + count);
    for (size_t k = 0; k < count; k++) {
        const char *label = d->variables.items[k / 2].bound_labels[k % 2];
        labels[k] = label ? spare : NULL;
        spare = label ? stpcpy(spare, label) + 1 : spare;
    }
}

static void build_constraint(const draft *d, ratiod_constraint constraint) {
    constraint.ratios = all_labelled(d, constraint.ratios, constraint.ratio_count);
    char label[LABEL_SIZE];
    if (!constraint.label) {
        formula_of_constraint(d->request->problem, &constraint, label, sizeof label);
        constraint.label = label;
    }
    check(d, ratiod_add_constraint(d->request->problem, &constraint), constraint.label);
}

void draft_build(draft *d) {
    if (d->variables.count == 0)
        REJECT(d->reader, NOWHERE, "The problem has no variables, so there is nothing to choose.");
    draft_renumber(d);
    charge_problem(d);
    ratiod_problem *problem = d->request->problem = ratiod_problem_create();
    check(d, problem ? RATIOD_OK : RATIOD_ERROR_MEMORY, "");
    ratiod_set_sense(problem, d->sense);
    for (int j = 0; j < d->variables.count; j++) {
        const ratiod_variable *variable = &d->variables.items[j].variable;
        check(d, ratiod_add_variable(problem, variable), variable->name);
    }
    for (int k = 0; k < d->definitions.count; k++)
        build_definition(d, d->definitions.items[k]);
    for (int i = 0; i < d->objective.count; i++) {
        ratiod_ratio ratio = labelled(d, d->objective.items[i]);
        check(d, ratiod_add_ratio(problem, &ratio), ratio.label);
    }
    for (int i = 0; i < d->constraints.count; i++)
        build_constraint(d, d->constraints.items[i]);
    problem_take_roundings(problem, &d->reader->rounded);
    build_lets(d);
    build_choice_parts(d);
    build_bound_labels(d);
    draft_build_places(d);

    const char *refusal = ratiod_method_refusal(problem, d->request->options.values.method);
    if (refusal)
        REJECT(d->reader, d->method_place, "%s", refusal);
}

void draft_build_start(draft *d) {
    if (d->start.count == 0)
        return;
    double *point = NEW(d->reader, double, d->variables.count);
    for (int j = 0; j < d->variables.count; j++)
        point[j] = NAN;
    for (int k = 0; k < d->start.count; k++) {
        span name = d->start.items[k].name;
        int j = draft_find(d, name);
        if (j < 0)
            draft_fail_unknown(d, name, name);
        if (!isnan(point[j]))
            REJECT(d->reader, name, "The start gives \"%s\" twice. Keep one of them.",
                   shown(name).text);
        point[j] = d->start.items[k].value;
    }
    double *kept = malloc((size_t)d->variables.count * sizeof *kept);
    if (!kept)
        reader_fail(d->reader, API_NO_MEMORY, NOWHERE, "There is not enough memory for the start.");
    for (int j = 0; j < d->variables.count; j++)
        kept[j] = point[j];
    api_request *request = d->request;
    free(request->start);
    request->options.values.start = request->start = kept;
    request->options.given[API_OPTION_START] = true;
}
