#include "batch/checks.h"

#include "reader/lookup.h"

#include <math.h>
#include <stdatomic.h>

/* In terms: a few seconds. What a case brings itself pays for its own reading. */
enum { WORK_IN_ORDER = 20000000, FREE_WORK_A_BYTE = 8, MOST_SINGLED_OUT = 16 };

/* A number's kind is its sign, and whether it is whole. Other values go by their node_kind. */
enum { NUMBER_KINDS = 6, LEAST = NUMBER_KINDS + NODE_OBJECT + 1, GREATEST, MARK_COUNT };

typedef struct {
    size_t cases[MARK_COUNT]; /* each plus 1, or 0 if there is none */
    double least, greatest;
} landmarks;

struct case_checks {
    lookup names;
    LIST(landmarks) marks; /* by name */
    atomic_size_t work;
    int singled_out;
};

case_checks *checks_create(reader *r) {
    return reader_copy(r, &(case_checks){0}, 1, sizeof(case_checks));
}

static int kind_of(node value) {
    if (value.kind != NODE_NUMBER || !isfinite(value.number))
        return NUMBER_KINDS + (int)value.kind;
    return 2 * ((value.number >= 0) + (value.number > 0)) + (value.number == floor(value.number));
}

void checks_note(reader *r, case_checks *checks, size_t k, span name, node value) {
    int index = lookup_find(&checks->names, name);
    if (index < 0) {
        index = lookup_add(r, &checks->names, name);
        PUSH(r, checks->marks, (landmarks){.least = HUGE_VAL, .greatest = -HUGE_VAL});
    }
    landmarks *marks = &checks->marks.items[index];
    size_t *first = &marks->cases[kind_of(value)];
    *first = *first ? *first : k + 1;
    if (value.kind == NODE_NUMBER && value.number < marks->least) {
        marks->least = value.number;
        marks->cases[LEAST] = k + 1;
    }
    if (value.kind == NODE_NUMBER && value.number > marks->greatest) {
        marks->greatest = value.number;
        marks->cases[GREATEST] = k + 1;
    }
}

void checks_spend(case_checks *checks, size_t work, size_t own_bytes) {
    if (work > FREE_WORK_A_BYTE * own_bytes)
        atomic_fetch_add(&checks->work, work - FREE_WORK_A_BYTE * own_bytes);
}

size_t checks_next(case_checks *checks, size_t k, size_t count) {
    if (k + 1 == count || atomic_load(&checks->work) < WORK_IN_ORDER)
        return k + 1;
    size_t next = count - 1;
    if (++checks->singled_out >= MOST_SINGLED_OUT)
        return next;
    for (int n = 0; n < checks->marks.count; n++)
        for (int m = 0; m < MARK_COUNT; m++) {
            size_t after_mark = checks->marks.items[n].cases[m];
            if (after_mark > k + 1 && after_mark <= next)
                next = after_mark - 1;
        }
    return next;
}
