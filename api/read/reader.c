#include "read/reader.h"

#include "base/fault.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHARED_BLOCK_BYTES = 32768, ALIGNMENT = 8, TERMS_A_BYTE = 2 };

/* Larger allocations get a block of their own. So do all under AddressSanitizer, which sees an
 * overrun only at the end of a block. */
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SANITIZED
#endif
#endif
#if defined(SANITIZED) || defined(__SANITIZE_ADDRESS__)
static const size_t smallest_own_block = 0;
#else
static const size_t smallest_own_block = SHARED_BLOCK_BYTES / 4;
#endif

struct memory_block {
    memory_block *older, *newer;
};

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
    while (r->blocks) {
        memory_block *older = r->blocks->older;
        free(r->blocks);
        r->blocks = older;
    }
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

void reader_spend(reader *r, size_t terms, span place) {
    if (terms > r->terms_left)
        reader_fail(r, API_OVER_LIMIT, place,
                    "Writing this out passes the expansion limit of %zu terms. Use smaller ranges, "
                    "or give a part that repeats a variable of its own.",
                    r->limits.expansion);
    r->terms_left -= terms;
}

void reader_charge(reader *r, size_t bytes) {
    if (bytes > r->bytes_left)
        reader_fail(r, API_OVER_LIMIT, NOWHERE,
                    "Reading this problem passes the parsed memory limit of %zu bytes. Sparse or "
                    "factored matrices take less.",
                    r->limits.memory);
    r->bytes_left -= bytes;
}

/* Makes a block if `block` is null, and otherwise enlarges it. */
static void *resize_block(reader *r, memory_block *block, size_t old_bytes, size_t bytes) {
    reader_charge(r, bytes - old_bytes);
    bool fresh = !block;
    memory_block *moved = realloc(block, sizeof *block + bytes);
    if (!moved)
        reader_fail(r, API_NO_MEMORY, NOWHERE, "There is not enough memory to read the problem.");
    if (fresh)
        *moved = (memory_block){.older = r->blocks};
    if (moved->older)
        moved->older->newer = moved;
    *(moved->newer ? &moved->newer->older : &r->blocks) = moved;
    return moved + 1;
}

void *reader_allocate(reader *r, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        bytes = SIZE_MAX / 2;
    if (bytes >= smallest_own_block)
        return resize_block(r, NULL, 0, bytes);
    bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (bytes >= r->spare_bytes) {
        r->spare = resize_block(r, NULL, 0, SHARED_BLOCK_BYTES);
        r->spare_bytes = SHARED_BLOCK_BYTES;
    }
    r->spare += bytes;
    r->spare_bytes -= bytes;
    return r->spare - bytes;
}

void *reader_copy(reader *r, const void *items, size_t count, size_t size) {
    void *copy = reader_allocate(r, count, size);
    return count > 0 ? memcpy(copy, items, count * size) : copy;
}

char *reader_string(reader *r, span text) {
    char *copy = NEW(r, char, text.length + 1);
    memcpy(copy, text.start, text.length);
    copy[text.length] = '\0';
    return copy;
}

void *reader_grow(reader *r, void *items, int *room, size_t size) {
    if (*room > INT_MAX / 4)
        reader_fail(r, API_OVER_LIMIT, NOWHERE, "A list passes the limit of %d items.", *room);
    size_t old_bytes = (size_t)*room * size;
    *room = *room == 0 ? 1 : *room == 1 ? 4 : 2 * *room;
    if (items && old_bytes >= smallest_own_block)
        return resize_block(r, (memory_block *)items - 1, old_bytes, (size_t)*room * size);
    void *grown = reader_allocate(r, (size_t)*room, size);
    return items ? memcpy(grown, items, old_bytes) : grown;
}
