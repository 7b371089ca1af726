/* RFC 4180. A spreadsheet takes text that starts with = + - or @ for a formula, even in quotes, so
 * such text gets an apostrophe in front. Numbers are written as they are. */
#include "api/batch.h"

#include "base/number.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The groups of columns, in order, and where a row keeps each. */
enum { JOB, CASE, STATE, RESULT, VALUES, SOLUTION, RANGES, GROUP_COUNT };

struct api_csv {
    api_csv_sink *sink;
    void *context;
    json_t *columns[GROUP_COUNT]; /* each maps a member's name to its heading */
    bool has_jobs;
    json_t *headings; /* the set of all */
};

static json_t *group_of(const json_t *row, int group) {
    json_t *result = json_object_get(row, "result");
    switch (group) {
    case CASE:
        return json_object_get(row, "case");
    case RESULT:
        return result;
    case VALUES:
        return json_object_get(result, "values");
    case SOLUTION:
        return json_object_get(result, "solution");
    case RANGES:
        return json_object_get(result, "ranges");
    default:
        return (json_t *)row;
    }
}

/* A name that is taken, such as a variable called "gap", gets its group in front. */
static bool add_column(api_csv *csv, int group, const char *name) {
    if (json_object_get(csv->columns[group], name))
        return true;
    const char *prefix = group == CASE     ? "case"
                         : group == VALUES ? "values"
                         : group == RANGES ? "ranges"
                                           : "solution";
    json_t *heading = json_string(name);
    while (heading && json_object_get(csv->headings, json_string_value(heading))) {
        json_t *longer = json_sprintf("%s.%s", prefix, json_string_value(heading));
        json_decref(heading);
        heading = longer;
    }
    return json_object_set_new(csv->columns[group], name, heading) == 0 &&
           json_object_set_new(csv->headings, json_string_value(heading), json_true()) == 0;
}

api_csv *api_csv_create(api_csv_sink *sink, void *context) {
    static const char *const results[] = {"status",  "objective", "bound",  "gap",
                                          "seconds", "nodes",     "message"};
    api_csv *csv = calloc(1, sizeof *csv);
    if (!csv)
        return NULL;
    *csv = (api_csv){sink, context, .headings = json_object()};
    bool made = csv->headings;
    for (int group = 0; group < GROUP_COUNT; group++)
        made &= (csv->columns[group] = json_object()) != NULL;
    made = made && add_column(csv, JOB, "job") && add_column(csv, STATE, "state");
    for (size_t k = 0; made && k < sizeof results / sizeof *results; k++)
        made = add_column(csv, RESULT, results[k]);
    if (made)
        return csv;
    api_csv_free(csv);
    return NULL;
}

static bool add_range_columns(api_csv *csv, json_t *ranges) {
    bool added = true;
    for (void *at = json_object_iter(ranges); at && added; at = json_object_iter_next(ranges, at))
        for (int end = 0; end < 2 && added; end++) {
            json_t *name = json_sprintf("%s.%s", json_object_iter_key(at), end ? "upper" : "lower");
            added = name && add_column(csv, RANGES, json_string_value(name));
            json_decref(name);
        }
    return added;
}

bool api_csv_note(api_csv *csv, const json_t *row) {
    static const int varying[] = {CASE, VALUES, SOLUTION};
    csv->has_jobs |= json_is_string(json_object_get(row, "job"));
    for (size_t k = 0; k < sizeof varying / sizeof *varying; k++) {
        json_t *members = group_of(row, varying[k]);
        for (void *at = json_object_iter(members); at; at = json_object_iter_next(members, at))
            if (!add_column(csv, varying[k], json_object_iter_key(at)))
                return false;
    }
    return add_range_columns(csv, group_of(row, RANGES));
}

static void put(const api_csv *csv, const char *text) {
    csv->sink(text, strlen(text), csv->context);
}

static void put_text(const api_csv *csv, const char *text) {
    span shown_part = span_trim(span_of(text));
    bool is_formula = (shown_part.length > 0 && strchr("=+-@", *shown_part.start)) ||
                      *text == '\t' || *text == '\r';
    /* Semicolons and tabs too, since some spreadsheets split at them. */
    bool quoted = is_formula || strpbrk(text, "\",;\t\r\n");
    put(csv, is_formula ? "\"'" : quoted ? "\"" : "");
    for (const char *quote; (quote = strchr(text, '"')); text = quote + 1) {
        csv->sink(text, (size_t)(quote - text), csv->context);
        put(csv, "\"\"");
    }
    put(csv, text);
    put(csv, quoted ? "\"" : "");
}

static bool put_value(const api_csv *csv, const json_t *value) {
    if (json_is_string(value)) {
        put_text(csv, json_string_value(value));
    } else if (json_is_number(value)) {
        put(csv, number_to_text(json_number_value(value)).text);
    } else if (value && !json_is_null(value)) {
        char *text = json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
        if (!text)
            return false;
        put_text(csv, text);
        free(text);
    }
    return true;
}

/* A job that failed has no result, so its error takes the message's place. */
static json_t *cell_of(const json_t *row, int group, const char *name) {
    const char *dot = group == RANGES ? strrchr(name, '.') : NULL;
    if (dot)
        return json_object_get(json_object_getn(group_of(row, group), name, (size_t)(dot - name)),
                               dot + 1);
    json_t *value = json_object_get(group_of(row, group), name);
    bool is_message = group == RESULT && strcmp(name, "message") == 0;
    return !value && is_message ? json_object_get(row, "error") : value;
}

/* The header, if the row is null. */
static bool put_line(const api_csv *csv, const json_t *row) {
    const char *separator = "";
    for (int group = csv->has_jobs ? JOB : CASE; group < GROUP_COUNT; group++) {
        const char *name;
        json_t *heading;
        json_object_foreach(csv->columns[group], name, heading) {
            put(csv, separator);
            separator = ",";
            if (!put_value(csv, row ? cell_of(row, group, name) : heading))
                return false;
        }
    }
    put(csv, "\r\n");
    return true;
}

bool api_csv_write_header(const api_csv *csv) {
    return put_line(csv, NULL);
}

bool api_csv_write_row(const api_csv *csv, const json_t *row) {
    return put_line(csv, row);
}

void api_csv_free(api_csv *csv) {
    if (!csv)
        return;
    for (int group = 0; group < GROUP_COUNT; group++)
        json_decref(csv->columns[group]);
    json_decref(csv->headings);
    free(csv);
}
