#include "cli/input.h"

#include "api/request.h"
#include "support/files.h"
#include "support/gzip.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Each case takes memory before any is solved, so a slip in a range must not get that far. */
enum { MOST_CASES = 1000000 };

static bool is_standard_input(const char *path) {
    return strcmp(path, "-") == 0;
}

const char *input_name(const char *path) {
    return is_standard_input(path) ? "<stdin>" : path;
}

static bool read_standard_input(buffer *out) {
    do
        errno = 0;
    while (buffer_read(out, STDIN_FILENO));
    return errno == 0 && !out->failed;
}

static bool unpack(const char *path, buffer *bytes) {
    buffer packed = *bytes;
    *bytes = (buffer){0};
    message cause, failure;
    bool unpacked = gzip_unpack(&packed, bytes, NULL, NULL, &cause) == GZIP_OK;
    if (!unpacked) {
        message_fail(&failure, "cannot unpack this gzip file: %s", cause.text);
        report_failure(EXIT_BAD_INPUT, input_name(path), failure.text);
    }
    buffer_free(&packed);
    return unpacked;
}

bool input_read(const char *path, buffer *out) {
    if (is_standard_input(path) ? read_standard_input(out) : file_read(path, out))
        return !gzip_recognise(out) || unpack(path, out);
    report_failure(EXIT_BAD_INPUT, input_name(path), strerror(errno));
    return false;
}

typedef struct {
    buffer bytes;
    char name[API_NAME_SIZE];
} table_storage;

/* The argument is NAME=FILE, unless a file has that whole name or the = is in a folder's. */
static const char *split_table(const char *argument, char name[API_NAME_SIZE]) {
    size_t length = strcspn(argument, "=/");
    if (argument[length] != '=' || access(argument, F_OK) == 0)
        return argument;
    snprintf(name, API_NAME_SIZE, "%.*s", (int)length, argument);
    return argument + length + 1;
}

static bool read_table(const char *argument, bool *input_is_taken, table_storage *storage,
                       api_file *file) {
    const char *path = split_table(argument, storage->name);
    if (is_standard_input(path) && (*input_is_taken || !*storage->name))
        return arguments_refuse("ratiod solve", "--table %s: %s", argument,
                                *input_is_taken ? "standard input can be read only once"
                                                : "give the data a name, as in --table assets=-");
    *input_is_taken |= is_standard_input(path);
    if (!input_read(path, &storage->bytes))
        return false;
    *file = (api_file){*storage->name ? storage->name : NULL, input_name(path), storage->bytes.data,
                       storage->bytes.size};
    return true;
}

static exit_status compose(const solve_flags *flags, const api_file *tables,
                           input_problem *problem) {
    api_parts parts = {.model = {.path = input_name(flags->path),
                                 .bytes = problem->model.data,
                                 .size = problem->model.size},
                       .format = flags->format,
                       .tables = tables,
                       .table_count = flags->tables.count,
                       .settings = flags->settings.items,
                       .setting_count = flags->settings.count,
                       .sweeps = flags->sweeps.items,
                       .sweep_count = flags->sweeps.count,
                       .encodings = flags->encodings.items,
                       .encoding_count = flags->encodings.count};
    api_limits limits = api_no_limits();
    api_error error;
    if (!api_body_from_parts(&parts, &limits, &problem->body, &error))
        return report_error("ratiod solve", &error);
    if (problem->body.owned)
        buffer_free(&problem->model);
    return EXIT_OK;
}

exit_status input_gather(const solve_flags *flags, input_problem *problem) {
    *problem = (input_problem){0};
    if (!input_read(flags->path, &problem->model))
        return EXIT_BAD_INPUT;
    size_t count = flags->tables.count;
    table_storage *storage = calloc(count + 1, sizeof *storage);
    api_file *tables = calloc(count + 1, sizeof *tables);
    exit_status status = storage && tables
                             ? EXIT_OK
                             : report_failure(EXIT_NO_RESULT, "ratiod solve", strerror(ENOMEM));
    bool input_is_taken = is_standard_input(flags->path);
    for (size_t i = 0; storage && tables && i < count && status == EXIT_OK; i++)
        if (!read_table(flags->tables.items[i], &input_is_taken, &storage[i], &tables[i]))
            status = EXIT_BAD_INPUT;
    if (status == EXIT_OK)
        status = compose(flags, tables, problem);
    for (size_t i = 0; storage && i < count; i++)
        buffer_free(&storage[i].bytes);
    free(storage);
    free(tables);
    return status;
}

api_batch *input_batch(const char *bytes, size_t size, api_error *error) {
    api_limits limits = api_no_limits();
    return api_read_batch(bytes, size, &limits, MOST_CASES, error);
}

void input_free(input_problem *problem) {
    api_body_free(&problem->body);
    buffer_free(&problem->model);
}
