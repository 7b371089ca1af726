#include "cli/cases.h"

#include "api/batch.h"
#include "cli/table.h"
#include "support/json_fields.h"
#include "support/json_text.h"
#include "support/printable.h"

enum { MOST_ANSWER_COLUMNS = 8, MOST_REMARKS = 10, REMARK_SIZE = 1024 };

static const char *const ENDS[] = {"lower", "upper"};

/* The keys of one part of the rows, in the order in which they first appear. */
typedef struct {
    json_t *cases, *values, *variables, *ranges;
} column_names;

static const json_t *result_of(const json_t *row) {
    return json_object_get(row, "result");
}

static bool note_keys(json_t *names, json_t *object) {
    return !json_is_object(object) || json_object_update_missing(names, object) == 0;
}

static bool find_columns(const json_t *rows, column_names *names) {
    *names = (column_names){json_object(), json_object(), json_object(), json_object()};
    bool found = names->cases && names->values && names->variables && names->ranges;
    for (size_t k = 0; found && k < json_array_size(rows); k++) {
        const json_t *row = json_array_get(rows, k);
        found = note_keys(names->cases, json_object_get(row, "case")) &&
                note_keys(names->values, json_object_get(result_of(row), "values")) &&
                note_keys(names->variables, json_object_get(result_of(row), "solution")) &&
                note_keys(names->ranges, json_object_get(result_of(row), "ranges"));
    }
    return found;
}

/* Variables are shown all or not at all, since the first few would say little. */
static size_t drop_surplus_columns(column_names *names) {
    size_t dropped = 0;
    if (json_object_size(names->values) > MOST_ANSWER_COLUMNS) {
        dropped += json_object_size(names->values);
        json_object_clear(names->values);
    }
    if (json_object_size(names->values) + json_object_size(names->variables) >
        MOST_ANSWER_COLUMNS) {
        dropped += json_object_size(names->variables);
        json_object_clear(names->variables);
    }
    if (2 * json_object_size(names->ranges) > MOST_ANSWER_COLUMNS) {
        dropped += 2 * json_object_size(names->ranges);
        json_object_clear(names->ranges);
    }
    return dropped;
}

static void add_keys(text_table *table, json_t *names) {
    for (void *at = json_object_iter(names); at; at = json_object_iter_next(names, at))
        text_table_add(table, json_object_iter_key(at));
}

static void add_datum(text_table *table, const json_t *datum) {
    if (!datum || json_is_string(datum)) {
        text_table_add(table, datum ? json_string_value(datum) : "");
        return;
    }
    buffer text = {0};
    json_text_value(&text, datum);
    text_table_add(table, text.failed ? "" : text.data);
    buffer_free(&text);
}

static void add_numbers(text_table *table, json_t *names, const json_t *numbers) {
    for (void *at = json_object_iter(names); at; at = json_object_iter_next(names, at))
        text_table_add_number(table, field_number(numbers, json_object_iter_key(at)), 6);
}

static void add_headings(text_table *table, const column_names *names) {
    static const char *const figures[] = {"status", "objective", "gap", "seconds"};
    size_t figure_count = sizeof figures / sizeof *figures, cases = json_object_size(names->cases);
    table->columns = (cases ? cases : 1) + figure_count + json_object_size(names->values) +
                     json_object_size(names->variables) + 2 * json_object_size(names->ranges);
    if (!cases)
        text_table_add(table, "case");
    add_keys(table, names->cases);
    for (size_t i = 0; i < figure_count; i++)
        text_table_add(table, figures[i]);
    add_keys(table, names->values);
    add_keys(table, names->variables);
    for (void *at = json_object_iter(names->ranges); at;
         at = json_object_iter_next(names->ranges, at))
        for (int end = 0; end < 2; end++) {
            char heading[REMARK_SIZE];
            snprintf(heading, sizeof heading, "%s.%s", json_object_iter_key(at), ENDS[end]);
            text_table_add(table, heading);
        }
}

static void add_row(text_table *table, const column_names *names, const json_t *row, size_t k) {
    const json_t *result = result_of(row), *data = json_object_get(row, "case");
    if (!json_object_size(names->cases))
        text_table_add_number(table, (double)(k + 1), 10);
    for (void *at = json_object_iter(names->cases); at;
         at = json_object_iter_next(names->cases, at))
        add_datum(table, json_object_get(data, json_object_iter_key(at)));
    text_table_add(table, json_is_object(result) ? field_text(result, "status")
                                                 : field_text(row, "state"));
    text_table_add_number(table, field_number(result, "objective"), 10);
    text_table_add_number(table, field_number(result, "gap"), 2);
    text_table_add_fixed(table, field_number(result, "seconds"), 3);
    add_numbers(table, names->values, json_object_get(result, "values"));
    add_numbers(table, names->variables, json_object_get(result, "solution"));
    const json_t *ranges = json_object_get(result, "ranges");
    for (void *at = json_object_iter(names->ranges); at;
         at = json_object_iter_next(names->ranges, at))
        for (int end = 0; end < 2; end++)
            text_table_add_number(
                table, field_number(json_object_get(ranges, json_object_iter_key(at)), ENDS[end]),
                6);
}

bool cases_print_table(FILE *out, const json_t *rows) {
    column_names names;
    bool printed = find_columns(rows, &names);
    if (printed) {
        size_t dropped = drop_surplus_columns(&names);
        text_table table = {0};
        add_headings(&table, &names);
        for (size_t k = 0; k < json_array_size(rows); k++)
            add_row(&table, &names, json_array_get(rows, k), k);
        printed = text_table_finish(&table, out);
        if (dropped)
            fprintf(out, "\n--csv prints %zu more columns.\n", dropped);
    }
    json_decref(names.cases);
    json_decref(names.values);
    json_decref(names.variables);
    json_decref(names.ranges);
    return printed;
}

static void write_bytes(const char *bytes, size_t size, void *out) {
    fwrite(bytes, 1, size, out);
}

bool cases_print_csv(FILE *out, const json_t *rows) {
    api_csv *csv = api_csv_create(write_bytes, out);
    bool printed = csv != NULL;
    for (size_t k = 0; printed && k < json_array_size(rows); k++)
        printed = api_csv_note(csv, json_array_get(rows, k));
    printed = printed && api_csv_write_header(csv);
    for (size_t k = 0; printed && k < json_array_size(rows); k++)
        printed = api_csv_write_row(csv, json_array_get(rows, k));
    api_csv_free(csv);
    return printed;
}

/* `seen` has the texts so far as its keys. */
static bool remark(FILE *out, json_t *seen, const char *kind, size_t k, const char *text) {
    char copy[REMARK_SIZE];
    if (!*text || json_object_get(seen, text))
        return true;
    if (json_object_size(seen) < MOST_REMARKS)
        fprintf(out, "%s, first in case %zu: %s\n", kind, k + 1,
                printable_copy(copy, sizeof copy, text));
    return json_object_set_new(seen, text, json_null()) == 0;
}

bool cases_print_remarks(FILE *out, const json_t *rows) {
    json_t *seen = json_object();
    bool printed = seen != NULL;
    for (size_t k = 0; printed && k < json_array_size(rows); k++) {
        const json_t *row = json_array_get(rows, k);
        const json_t *warnings = json_object_get(result_of(row), "warnings");
        printed = remark(out, seen, "failure", k, field_text(row, "error"));
        for (size_t i = 0; printed && i < json_array_size(warnings); i++)
            printed =
                remark(out, seen, "warning", k, field_text(json_array_get(warnings, i), "message"));
    }
    if (json_object_size(seen) > MOST_REMARKS)
        fprintf(out, "and %zu more (--json prints all)\n", json_object_size(seen) - MOST_REMARKS);
    json_decref(seen);
    return printed;
}
