#include "api/sol.h"

#include "base/number.h"
#include "nl/read.h"
#include "nl/stream.h"
#include "reader/encoding.h"
#include "write/questions.h"

#include <stdarg.h>
#include <string.h>

enum { MESSAGE_SIZE = 4 * RATIOD_MESSAGE_SIZE };

static const char *text_of(const json_t *result, const char *key) {
    const char *text = json_string_value(json_object_get(result, key));
    return text ? text : "";
}

/* AMPL's ranges: 0 solved, 200 infeasible, 400 stopped with a point, 470 stopped without one, 500
 * failed without one. Clients take 100 ("solved?") for optimal and 300 for an unbounded objective,
 * so neither is used for what is not proven. Pyomo loads no point after a failure. */
static int solve_code(const char *status, bool has_point) {
    static const struct {
        const char *status;
        int with_point, without;
    } codes[] = {
        {"optimal", 0, 0},        {"infeasible", 200, 200},       {"time_limit", 400, 470},
        {"node_limit", 401, 471}, {"memory_limit", 402, 472},     {"cancelled", 403, 473},
        {"stalled", 404, 474},    {"unbounded_region", 405, 475}, {"denominator_zero", 406, 510}};
    for (size_t k = 0; k < sizeof codes / sizeof *codes; k++)
        if (strcmp(status, codes[k].status) == 0)
            return has_point ? codes[k].with_point : codes[k].without;
    return 500;
}

__attribute__((format(printf, 2, 3))) static void append(char line[MESSAGE_SIZE],
                                                         const char *format, ...) {
    size_t used = strlen(line);
    va_list values;
    va_start(values, format);
    vsnprintf(line + used, MESSAGE_SIZE - used, format, values);
    va_end(values);
}

static void append_remarks(char line[MESSAGE_SIZE], const json_t *result) {
    const json_t *warnings = json_object_get(result, "warnings");
    const json_t *conflict = json_object_get(result, "conflict");
    for (size_t k = 0; k < json_array_size(warnings); k++)
        append(line, " Warning; %s", text_of(json_array_get(warnings, k), "message"));
    for (size_t k = 0; k < json_array_size(conflict); k++)
        append(line, k ? "; %s" : " These cannot all hold; %s",
               text_of(json_array_get(conflict, k), "label"));
}

void api_sol_message(const json_t *result, char *text, size_t size) {
    char line[MESSAGE_SIZE] = "";
    append(line, "ratiod %s; %s", ratiod_version(), text_of(result, "status"));
    /* JuMP takes the point of a stopped solve as feasible only on these words. */
    if (strcmp(text_of(result, "status"), "time_limit") == 0 &&
        json_object_size(json_object_get(result, "solution")) > 0)
        append(line, " (time limit, feasible solution)");
    static const char *const keys[] = {"objective", "bound"};
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        const json_t *value = json_object_get(result, keys[k]);
        if (json_is_number(value))
            append(line, "; %s %.10g", keys[k], json_number_value(value));
    }
    append(line, ". %s", text_of(result, "message"));
    append_remarks(line, result);
    /* Pyomo would show each colon as \x3a. */
    for (char *colon = line; (colon = strchr(colon, ':'));)
        *colon = ';';
    copy_printable(text, size, span_trim(span_of(line)));
}

typedef struct {
    reader reader;
    nl_header header;
} header_reading;

static void read_header(void *context) {
    header_reading *job = context;
    if (!nl_recognise(job->reader.body, 'b'))
        decode_body(&job->reader, NOWHERE);
    nl_open(&job->reader, &job->header);
}

static void write_counts(FILE *out, const nl_header *h, int duals, size_t values) {
    bool has_tolerance = h->options[1] == 3;
    if (h->option_count == 0)
        return;
    fprintf(out, "Options\n%d\n", h->option_count + (has_tolerance ? 2 : 0));
    for (int k = 0; k < h->option_count; k++)
        fprintf(out, "%d\n", h->options[k]);
    fprintf(out, "%d\n%d\n%d\n%zu\n", h->constraints, duals, h->variables, values);
    if (has_tolerance)
        fprintf(out, "%s\n", number_to_text(h->bound_tolerance).text);
}

/* A result leaves out the zeros. */
static void write_rate(FILE *out, const json_t *rates, const char *key) {
    fprintf(out, "%s\n", number_to_text(json_number_value(json_object_get(rates, key))).text);
}

/* The problem's first constraints are the file's. False if out of memory. */
static bool write_duals(FILE *out, const ratiod_problem *problem, int count, const json_t *duals) {
    json_t *labels = json_object();
    bool written = true;
    for (int i = 0; i < count && written; i++) {
        const ratiod_constraint *constraint = ratiod_get_constraint(problem, i);
        json_t *key = dual_key(labels, constraint ? constraint->label : NULL, i);
        written = key != NULL;
        write_rate(out, duals, json_string_value(key));
        json_decref(key);
    }
    json_decref(labels);
    return written;
}

/* The format has no place for them but a suffix, here of reals by variable. */
static void write_reduced_costs(FILE *out, json_t *solution, const json_t *costs) {
    fprintf(out, "suffix 4 %zu %zu 0 0\nrc\n", json_object_size(solution), sizeof "rc");
    int j = 0;
    for (void *item = json_object_iter(solution); item;
         item = json_object_iter_next(solution, item)) {
        fprintf(out, "%d ", j++);
        write_rate(out, costs, json_object_iter_key(item));
    }
}

bool api_write_sol(FILE *out, const void *bytes, size_t size, const ratiod_problem *problem,
                   const json_t *result) {
    header_reading job;
    api_error error;
    api_limits limits = api_no_limits();
    reader_open(&job.reader, (span){bytes, size}, &limits, &error);
    bool readable = reader_run(&job.reader, read_header, &job);
    reader_close(&job.reader);
    json_t *solution = json_object_get(result, "solution");
    size_t values = json_object_size(solution);
    if (!readable || (values != 0 && values != (size_t)job.header.variables))
        return false;

    char message[MESSAGE_SIZE];
    api_sol_message(result, message, sizeof message);
    fprintf(out, "%s\n\n", message);
    /* With no options there are no counts, and a reader expects a dual for every constraint. */
    const json_t *duals = json_object_get(result, "duals");
    const json_t *costs = json_object_get(result, "reduced_costs");
    bool has_duals = values > 0 && (json_is_object(duals) || job.header.option_count == 0);
    int dual_count = has_duals ? job.header.constraints : 0;
    write_counts(out, &job.header, dual_count, values);
    if (!write_duals(out, problem, dual_count, duals))
        return false;
    for (void *item = json_object_iter(solution); item;
         item = json_object_iter_next(solution, item))
        fprintf(out, "%s\n", number_to_text(json_number_value(json_object_iter_value(item))).text);
    fprintf(out, "objno 0 %d\n", solve_code(text_of(result, "status"), values > 0));
    if (values > 0 && json_is_object(costs))
        write_reduced_costs(out, solution, costs);
    return fflush(out) == 0 && !ferror(out);
}
