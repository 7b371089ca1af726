#include "reader/reader.h"

#include "base/fault.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TERMS_A_BYTE = 2 };

void reader_open(reader *r, span body, const api_limits *limits, api_error *error) {
    *r = (reader){.limits = limits ? *limits : api_default_limits(), .body = body, .error = error};
    api_limits most = api_no_limits();
    size_t *given[] = {&r->limits.depth, &r->limits.variables, &r->limits.constraints,
                       &r->limits.expansion};
    size_t caps[] = {most.depth, most.variables, most.constraints, most.expansion};
    for (size_t k = 0; k < sizeof caps / sizeof *caps; k++)
        *given[k] = *given[k] < caps[k] ? *given[k] : caps[k];
    r->bytes_left = r->limits.memory;
    r->terms_left = r->limits.expansion + TERMS_A_BYTE * body.length;
    *error = (api_error){0};
}

bool reader_run(reader *r, void (*step)(void *context), void *context) {
    if (setjmp(r->escape))
        return false;
    step(context);
    return true;
}

bool reader_try(reader *r, void (*step)(void *context), void *context) {
    const reader before = *r;
    bool succeeded = reader_run(r, step, context);
    memcpy(r->escape, before.escape, sizeof r->escape);
    r->depth = before.depth;
    r->within = before.within;
    r->bindings = before.bindings;
    return succeeded;
}

void reader_close(reader *r) {
    roundings_free(&r->rounded);
    reader_free_memory(r);
}

static void tell_indices(reader *r) {
    char values[API_DETAIL_SIZE / 2] = "", inner[sizeof values];
    for (const binding *index = r->bindings; index; index = index->outer) {
        memcpy(inner, values, sizeof inner);
        snprintf(values, sizeof values, "%s = %s%s%.120s", shown(index->name).text,
                 shown(index->text).text, inner[0] ? ", " : "", inner);
    }
    api_error plain = *r->error;
    fault_set(r->error, plain.kind, "For %s: %s", values, plain.detail);
    r->bindings = NULL;
}

void reader_raise(reader *r, span place) {
    if (r->bindings)
        tell_indices(r);
    if (r->within) {
        api_error plain = *r->error;
        fault_set(r->error, plain.kind, "In %s: %s", r->within, plain.detail);
    }
    r->fault = place;
    longjmp(r->escape, 1);
}

void reader_fail(reader *r, api_error_kind kind, span place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fault_vset(r->error, kind, format, arguments);
    va_end(arguments);
    reader_raise(r, place);
}

void fail_memory(reader *r) {
    reader_fail(r, API_NO_MEMORY, NOWHERE, "There is not enough memory to hold the problem.");
}

void reader_enter(reader *r, span place) {
    if (++r->depth > r->limits.depth)
        reader_fail(r, API_OVER_LIMIT, place,
                    "This is nested past the nesting limit of %zu levels.", r->limits.depth);
}

void reader_leave(reader *r) {
    r->depth--;
}

void fail_expansion(reader *r, span place) {
    reader_fail(r, API_OVER_LIMIT, place,
                "Writing this out passes the expansion limit of %zu terms. Use smaller ranges, "
                "or give a part that repeats a variable of its own.",
                r->limits.expansion);
}

void reader_charge(reader *r, size_t bytes) {
    if (bytes > r->bytes_left)
        reader_fail(r, API_OVER_LIMIT, NOWHERE,
                    "Reading this problem passes the parsed memory limit of %zu bytes. Sparse or "
                    "factored matrices take less.",
                    r->limits.memory);
    r->bytes_left -= bytes;
}
