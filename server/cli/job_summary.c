#include "cli/job_summary.h"

#include "cli/table.h"
#include "support/json_fields.h"
#include "support/printable.h"

#include <math.h>
#include <time.h>

enum { SHORT_SIZE = 64, TEXT_SIZE = 1024 };

typedef struct {
    char text[SHORT_SIZE];
} phrase;

static phrase state_of(const json_t *job) {
    phrase state;
    size_t position = field_count(job, "queue_position");
    if (position)
        snprintf(state.text, sizeof state.text, "queued #%zu", position);
    else if (field_is(job, "waiting_for", "node"))
        snprintf(state.text, sizeof state.text, "queued for a node");
    else
        printable_copy(state.text, sizeof state.text, field_text(job, "state"));
    return state;
}

/* In the user's time zone, to the second. */
static phrase time_of(const json_t *job, const char *key) {
    phrase local = {""};
    struct tm parts = {0};
    if (strptime(field_text(job, key), "%Y-%m-%dT%H:%M:%S", &parts)) {
        time_t instant = timegm(&parts);
        if (localtime_r(&instant, &parts))
            strftime(local.text, sizeof local.text, "%Y-%m-%d %H:%M:%S", &parts);
    }
    return local;
}

static void print_line(FILE *out, const char *label, const char *text) {
    char copy[TEXT_SIZE];
    if (*text)
        fprintf(out, "%-11s%s\n", label, printable_copy(copy, sizeof copy, text));
}

void job_summary_print(FILE *out, const json_t *job) {
    static const char *const texts[] = {"id", "name", "owner", "batch", "continues"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        print_line(out, texts[i], field_text(job, texts[i]));
    print_line(out, "state", state_of(job).text);
    print_line(out, "waiting", field_text(job, "waiting_reason"));
    if (fabs(field_number(job, "priority")) > 0)
        fprintf(out, "%-11s%.0f\n", "priority", field_number(job, "priority"));
    if (field_count(job, "attempts") > 1)
        fprintf(out, "%-11s%zu\n", "attempts", field_count(job, "attempts"));
    print_line(out, "shared", json_is_true(json_object_get(job, "shared")) ? "by a link" : "");
    print_line(out, "created", time_of(job, "created_at").text);
    print_line(out, "started", time_of(job, "started_at").text);
    print_line(out, "finished", time_of(job, "finished_at").text);
    print_line(out, "error", field_text(job, "error"));
}

void job_summary_print_batch(FILE *out, const json_t *batch) {
    static const char *const states[] = {"queued", "running", "done", "cancelled", "failed"};
    print_line(out, "batch", field_text(batch, "id"));
    print_line(out, "name", field_text(batch, "name"));
    print_line(out, "owner", field_text(batch, "owner"));
    for (size_t i = 0; i < sizeof states / sizeof *states; i++) {
        size_t count = field_count(json_object_get(batch, "counts"), states[i]);
        if (count)
            fprintf(out, "%-11s%zu of %zu\n", states[i], count, field_count(batch, "total"));
    }
    print_line(out, "created", time_of(batch, "created_at").text);
    print_line(out, "finished", time_of(batch, "finished_at").text);
}

static bool has_several_owners(const json_t *jobs) {
    const char *first = field_text(json_array_get(jobs, 0), "owner");
    for (size_t k = 1; k < json_array_size(jobs); k++)
        if (!field_is(json_array_get(jobs, k), "owner", first))
            return true;
    return false;
}

static void add_job(text_table *table, const json_t *job, bool with_owner) {
    const json_t *result = json_object_get(job, "result");
    const json_t *figures = json_is_object(result) ? result : json_object_get(job, "progress");
    text_table_add(table, field_text(job, "id"));
    text_table_add(table, time_of(job, "created_at").text);
    text_table_add(table, state_of(job).text);
    text_table_add(table, field_text(result, "status"));
    text_table_add_number(table, field_number(figures, "objective"), 8);
    text_table_add_number(table, field_number(figures, "gap"), 2);
    text_table_add_fixed(table, field_number(figures, "seconds"), 1);
    if (with_owner)
        text_table_add(table, field_text(job, "owner"));
    text_table_add(table, field_text(job, "name"));
}

bool job_summary_print_list(FILE *out, const json_t *jobs) {
    static const char *const headings[] = {"id",        "created", "state",  "status",
                                           "objective", "gap",     "seconds"};
    size_t count = sizeof headings / sizeof *headings;
    bool with_owner = has_several_owners(jobs);
    text_table table = {.columns = count + with_owner + 1};
    for (size_t i = 0; i < count; i++)
        text_table_add(&table, headings[i]);
    if (with_owner)
        text_table_add(&table, "owner");
    text_table_add(&table, "name");
    for (size_t k = 0; k < json_array_size(jobs); k++)
        add_job(&table, json_array_get(jobs, k), with_owner);
    return text_table_finish(&table, out);
}
