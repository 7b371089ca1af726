#include "routes/intake.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "config/quantities.h"
#include "http/mhd.h"
#include "http/query.h"
#include "http/router.h"

/* Any number of reads may go on at once within these. Others take turns. */
enum { LIGHT_BODY = 256 << 10, LIGHT_MEMORY = 4 << 20 };

static bool refuse_problem(exchange *self, const api_error *error) {
    reply_value(self, (unsigned)error->kind, api_error_json(error));
    return false;
}

static bool read_query_options(exchange *self, api_options *options) {
    for (const parameter *each = self->query; each < self->query + self->query_count; each++) {
        if (list_has_word(self->route->parameters, each->name))
            continue;
        api_error error;
        const api_option *option = api_option_find(each->name, &error);
        if (!option)
            return refuse(self, MHD_HTTP_BAD_REQUEST,
                          "In the query: %s Besides the solver's options it takes: %s.",
                          error.detail, self->route->parameters);
        if (option->id != API_OPTION_START &&
            !api_options_set(options, option->id, each->value, &error))
            return refuse(self, MHD_HTTP_BAD_REQUEST, "In the query: %s", error.detail);
    }
    return true;
}

static bool check_name(exchange *self, const char *name) {
    json_t *text = name ? json_string(name) : NULL;
    bool valid = !name || (text && strlen(name) < API_NAME_SIZE);
    json_decref(text);
    return valid || refuse(self, MHD_HTTP_BAD_REQUEST, "'name' must be UTF-8, of at most %d bytes.",
                           API_NAME_SIZE - 1);
}

static bool read_body(exchange *self, api_request *problem, api_error *error) {
    const api_limits *limits = &self->service->config->reader;
    const char *bytes = self->body.data ? self->body.data : "";
    size_t size = self->body.size;
    if (size <= LIGHT_BODY) {
        api_limits light = *limits;
        light.memory = limits->memory < LIGHT_MEMORY ? limits->memory : LIGHT_MEMORY;
        if (api_read_request(bytes, size, &light, problem, error))
            return true;
        if (error->kind != API_OVER_LIMIT)
            return false;
    }
    while (sem_wait(&self->service->large_reads) != 0)
        continue;
    bool read = api_read_request(bytes, size, limits, problem, error);
    sem_post(&self->service->large_reads);
    return read;
}

static bool settle_options(exchange *self, api_options *options) {
    const settings *config = self->service->config;
    ratiod_options *values = &options->values;
    if (!options->given[API_OPTION_THREADS])
        values->threads = 1;
    if (!options->given[API_OPTION_TIME_LIMIT])
        values->time_limit = fmin(values->time_limit, config->max_time_limit);
    /* Stored with the job, so that a later release's defaults do not change it. */
    options->given[API_OPTION_METHOD] = options->given[API_OPTION_THREADS] = true;
    options->given[API_OPTION_ABS_GAP] = options->given[API_OPTION_REL_GAP] = true;
    options->given[API_OPTION_TIME_LIMIT] = true;
    if (values->time_limit > config->max_time_limit)
        return refuse(self, MHD_HTTP_CONTENT_TOO_LARGE,
                      "time_limit is %g s, past this service's limit of %g s (--max-time-limit).",
                      values->time_limit, config->max_time_limit);
    if ((size_t)values->threads > config->max_threads)
        return refuse(self, MHD_HTTP_CONTENT_TOO_LARGE,
                      "threads is %d, past this service's limit of %zu (--max-threads).",
                      values->threads, config->max_threads);
    if (options->given[API_OPTION_MEMORY_LIMIT] &&
        values->memory_limit > settings_tree_memory(config))
        return refuse(self, MHD_HTTP_CONTENT_TOO_LARGE,
                      "memory_limit is past this service's limit of %s (half of --job-memory).",
                      format_size(settings_tree_memory(config)).text);
    return true;
}

static bool apply_query(exchange *self, const api_options *overrides, api_request *problem) {
    const char *name = query_text(self, "name"), *start = query_text(self, "start");
    api_error error;
    if (name)
        snprintf(problem->name, sizeof problem->name, "%s", name);
    if (!api_request_override(problem, overrides, &error) ||
        (start && !api_request_set_start(problem, start, &error)))
        return refuse_problem(self, &error);
    return settle_options(self, &problem->options);
}

bool intake_read(exchange *self, api_request *problem) {
    api_options overrides = api_default_options();
    api_error error;
    if (self->body.failed)
        return refuse(self, MHD_HTTP_SERVICE_UNAVAILABLE, "The daemon is out of memory.");
    if (!check_name(self, query_text(self, "name")) || !read_query_options(self, &overrides))
        return false;
    if (!read_body(self, problem, &error))
        return refuse_problem(self, &error);
    if (apply_query(self, &overrides, problem))
        return true;
    api_request_free(problem);
    return false;
}
