/* What every reader shares: its memory, its limits and its way out.
 *
 * All that a reading allocates belongs to its reader and is freed with it. A fault therefore needs
 * no unwinding: reader_fail jumps straight back to reader_run. */
#ifndef API_READER_H
#define API_READER_H

#include "api/error.h"
#include "api/limits.h"
#include "base/span.h"
#include "roundings.h"

#include <setjmp.h>

typedef struct memory_block memory_block;
typedef struct spare_piece spare_piece;

/* An index that a generator is running, and its present value. */
typedef struct binding binding;
struct binding {
    span name, text;
    const binding *outer;
};

typedef struct {
    api_limits limits;
    span body; /* as UTF-8 */
    api_error *error;
    span fault;         /* the place of the error */
    const char *within; /* the part being read, where its place alone would tell a user little */
    const binding *bindings; /* the innermost; errors and labels give their values */
    jmp_buf escape;
    size_t bytes_left, terms_left, depth;
    roundings rounded; /* of the numbers that go to the solver */
    memory_block *blocks;
    char *spare;
    size_t spare_bytes;
    spare_piece *spare_pieces[20]; /* released ones, by the logarithm of their size */
} reader;

void reader_open(reader *r, span body, const api_limits *limits, api_error *error);
/* Runs a step; false if it failed. */
bool reader_run(reader *r, void (*step)(void *context), void *context);
/* The same within a step, which goes on if this one fails. The error and the fault stay set. */
bool reader_try(reader *r, void (*step)(void *context), void *context);
void reader_close(reader *r);

__attribute__((format(printf, 4, 5))) _Noreturn void
reader_fail(reader *r, api_error_kind kind, span place, const char *format, ...);
/* Fails with the error that is already filled in. */
_Noreturn void reader_raise(reader *r, span place);
#define REJECT(r, place, ...) reader_fail(r, API_INVALID, place, __VA_ARGS__)

/* For memory that is held elsewhere. */
_Noreturn void fail_memory(reader *r);

/* The double that stands for the number in the problem. */
static inline double reader_round(reader *r, ball value) {
    return roundings_keep(&r->rounded, value);
}

/* The running index of that name, or null. */
static inline const binding *reader_binding(const reader *r, span name) {
    const binding *index = r->bindings;
    while (index && !span_equal(index->name, name))
        index = index->outer;
    return index;
}

/* Counts one level of nesting against its limit. */
void reader_enter(reader *r, span place);
void reader_leave(reader *r);
_Noreturn void fail_expansion(reader *r, span place);
/* Counts terms that are made, copied or compared against the expansion limit. */
static inline void reader_spend(reader *r, size_t terms, span place) {
    if (terms > r->terms_left)
        fail_expansion(r, place);
    r->terms_left -= terms;
}
/* The same for text that is read more than once. */
static inline void reader_spend_bytes(reader *r, double bytes, span place) {
    enum { BYTES_A_TERM = 12 };
    reader_spend(r, bytes < 1e18 ? (size_t)bytes / BYTES_A_TERM : SIZE_MAX, place);
}
/* Counts memory that is held elsewhere against the memory limit. */
void reader_charge(reader *r, size_t bytes);

/* Never null, and not zeroed. */
__attribute__((returns_nonnull)) void *reader_allocate(reader *r, size_t count, size_t size);
__attribute__((returns_nonnull)) void *reader_copy(reader *r, const void *items, size_t count,
                                                   size_t size);
char *reader_string(reader *r, span text);
void reader_free_memory(reader *r);
/* As reader_allocate, for what is given back by reader_release, with its size. */
__attribute__((returns_nonnull)) void *reader_borrow(reader *r, size_t count, size_t size);
void reader_release(reader *r, void *items, size_t bytes);
#define NEW(r, type, count) ((type *)reader_allocate(r, (size_t)(count), sizeof(type)))

/* A growing array. Zero-initialise it; growth may move or free its items. */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        __typeof__(type) *items;                                                                   \
        int count, room;                                                                           \
    }
#define PUSH(r, list, ...)                                                                         \
    do {                                                                                           \
        if ((list).count == (list).room)                                                           \
            (list).items = reader_grow(r, (list).items, &(list).room, sizeof *(list).items);       \
        (list).items[(list).count++] = __VA_ARGS__;                                                \
    } while (0)
/* Each moves a list's items to more room. */
__attribute__((returns_nonnull)) void *reader_reserve(reader *r, void *items, int *room, int wanted,
                                                      size_t size);
__attribute__((returns_nonnull)) void *reader_grow(reader *r, void *items, int *room, size_t size);

#endif
