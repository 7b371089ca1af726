#include "routes/intake.h"

#include <math.h>
#include <microhttpd.h>
#include <stdio.h>
#include <string.h>

#include "api/fit.h"
#include "api/spelling.h"
#include "config/quantities.h"
#include "http/body.h"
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
        api_error error;
        const api_option *option = api_option_find(each->name, &error);
        if (!option && !list_has_word(self->route->parameters, each->name))
            return refuse(self, MHD_HTTP_BAD_REQUEST,
                          "In the query: %s Besides the solver's options it takes: %s.",
                          error.detail, self->route->parameters);
        if (option && option->id != API_OPTION_START &&
            !api_options_set(options, option->id, each->value, &error))
            return refuse(self, MHD_HTTP_BAD_REQUEST, "In the query: %s", error.detail);
    }
    return true;
}

static bool check_name(exchange *self, const char *name) {
    size_t length = 0;
    for (size_t step; name && (step = api_character_length(name + length));)
        length += step;
    bool valid = !name || (!name[length] && length < API_NAME_SIZE);
    return valid || refuse(self, MHD_HTTP_BAD_REQUEST, "'name' must be UTF-8, of at most %d bytes.",
                           API_NAME_SIZE - 1);
}

bool intake_query(exchange *request, api_options *overrides) {
    *overrides = api_default_options();
    return check_name(request, query_text(request, "name")) &&
           read_query_options(request, overrides);
}

static bool are_within_limits(const settings *config, const api_options *options,
                              api_error *error) {
    const ratiod_options *values = &options->values;
    *error = (api_error){.kind = API_OVER_LIMIT};
    if (options->given[API_OPTION_TIME_LIMIT] && values->time_limit > config->max_time_limit)
        snprintf(error->detail, sizeof error->detail,
                 "time_limit is %g s, past this service's limit of %g s (--max-time-limit).",
                 values->time_limit, config->max_time_limit);
    else if (options->given[API_OPTION_THREADS] && (size_t)values->threads > config->max_threads)
        snprintf(error->detail, sizeof error->detail,
                 "threads is %d, past this service's limit of %zu (--max-threads).",
                 values->threads, config->max_threads);
    else if (options->given[API_OPTION_MEMORY_LIMIT] &&
             values->memory_limit > settings_tree_memory(config))
        snprintf(error->detail, sizeof error->detail,
                 "memory_limit is past this service's limit of %s (half of --job-memory).",
                 format_size(settings_tree_memory(config)).text);
    return error->detail[0] == '\0';
}

bool intake_check_options(exchange *request, const api_options *options) {
    api_error error;
    return are_within_limits(request->service->config, options, &error) ||
           refuse_problem(request, &error);
}

/* They are stored with the job, so that a later release's defaults do not change it. */
static void settle_options(const settings *config, api_options *options) {
    ratiod_options *values = &options->values;
    if (!options->given[API_OPTION_THREADS])
        values->threads = 1;
    if (!options->given[API_OPTION_TIME_LIMIT])
        values->time_limit = fmin(values->time_limit, config->max_time_limit);
    options->given[API_OPTION_METHOD] = options->given[API_OPTION_THREADS] = true;
    options->given[API_OPTION_ABS_GAP] = options->given[API_OPTION_REL_GAP] = true;
    options->given[API_OPTION_TIME_LIMIT] = true;
}

/* Frees the problem if it fails. */
static bool apply_query(const intake *self, api_request *read, api_error *error) {
    const settings *config = self->request->service->config;
    const char *start = query_text(self->request, "start");
    if (!api_request_override(read, &self->overrides, error) ||
        (start && !api_request_set_start(read, start, error)) ||
        !are_within_limits(config, &read->options, error)) {
        api_request_free(read);
        return false;
    }
    settle_options(config, &read->options);
    return true;
}

typedef struct reading {
    bool (*run)(struct reading *self, const api_limits *limits);
    const intake *source;
    size_t size;
    const api_batch *batch;
    size_t k;
    void *outcome;
    const json_t *point;
    api_error error;
} reading;

static bool read_in_turn(reading *self) {
    service *daemon = self->source->request->service;
    const api_limits *limits = &daemon->config->reader;
    if (self->size <= LIGHT_BODY) {
        api_limits light = *limits;
        light.memory = limits->memory < LIGHT_MEMORY ? limits->memory : LIGHT_MEMORY;
        if (self->run(self, &light))
            return true;
        if (self->error.kind != API_OVER_LIMIT)
            return false;
    }
    while (sem_wait(&daemon->large_reads) != 0)
        continue;
    bool read = self->run(self, limits);
    sem_post(&daemon->large_reads);
    return read;
}

static bool compose_body(reading *self, const api_limits *limits) {
    const exchange *request = self->source->request;
    buffer part = {0};
    api_upload upload = {.bytes = request->body.data,
                         .size = request->body.size,
                         .content_type = exchange_header(request, "Content-Type"),
                         .format = query_text(request, "format"),
                         .encoding = query_text(request, "encoding"),
                         .unpack = body_unpack_part,
                         .context = &part};
    bool composed = api_body_from_http(&upload, limits, self->outcome, &self->error);
    buffer_free(&part);
    return composed;
}

static bool read_problem(reading *self, const api_limits *limits) {
    const api_body *body = &self->source->body;
    return api_read_request(body->bytes, body->size, limits, self->outcome, &self->error);
}

static bool read_batch(reading *self, const api_limits *limits) {
    const intake *source = self->source;
    api_batch **batch = self->outcome;
    *batch = api_read_batch(source->body.bytes, source->body.size, limits,
                            source->request->service->config->max_queue, &self->error);
    return *batch != NULL;
}

static bool read_case(reading *self, const api_limits *limits) {
    return api_batch_read_case(self->batch, self->k, limits, self->outcome, &self->error);
}

static bool read_fit(reading *self, const api_limits *limits) {
    json_t **fit = self->outcome;
    *fit = api_fit_json(self->source->body.bytes, self->size, limits, self->point, &self->error);
    return *fit != NULL;
}

bool intake_open(intake *self, exchange *request) {
    *self = (intake){.request = request};
    if (request->body.failed)
        return refuse_for_memory(request);
    if (!intake_query(request, &self->overrides))
        return false;
    reading job = {compose_body, self, request->body.size, .outcome = &self->body};
    if (!read_in_turn(&job))
        return refuse_problem(request, &job.error);
    if (self->body.owned)
        buffer_free(&request->body);
    return true;
}

void intake_close(intake *self) {
    api_body_free(&self->body);
    exchange_drop_body(self->request);
}

bool intake_problem(const intake *self, api_request *problem) {
    const char *name = query_text(self->request, "name");
    reading job = {read_problem, self, self->body.size, .outcome = problem};
    if (!read_in_turn(&job) || !apply_query(self, problem, &job.error))
        return refuse_problem(self->request, &job.error);
    if (name)
        snprintf(problem->name, sizeof problem->name, "%s", name);
    return true;
}

json_t *intake_fit(exchange *request, const buffer *problem, const json_t *point) {
    json_t *fit = NULL;
    intake source = {request, .body.bytes = problem->data};
    reading job = {read_fit, &source, problem->size, .outcome = &fit, .point = point};
    if (problem->failed)
        refuse_for_memory(request);
    else if (!read_in_turn(&job))
        refuse_problem(request, &job.error);
    return fit;
}

api_batch *intake_batch(const intake *self) {
    api_batch *batch = NULL;
    reading job = {read_batch, self, self->body.size, .outcome = &batch};
    if (!read_in_turn(&job))
        refuse_problem(self->request, &job.error);
    return batch;
}

bool intake_case(const intake *self, const api_batch *batch, size_t k, api_request *problem) {
    size_t size = api_batch_shared(batch).size + api_batch_own(batch, k).size;
    reading job = {read_case, self, size, batch, k, .outcome = problem};
    if (read_in_turn(&job) && apply_query(self, problem, &job.error))
        return true;
    json_t *reply = api_error_json(&job.error);
    json_object_set_new(reply, "case", json_integer((json_int_t)k));
    reply_value(self->request, (unsigned)job.error.kind, reply);
    return false;
}
