#include "draft/places.h"

#include "base/fault.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_EDITED = 1 << 20, LONGEST_MARK = 400, REMEMBERED = 251 };

typedef struct {
    span text;
    api_place *place;
} mark;

static bool is_in_body(const reader *r, span place) {
    return place.start && (uintptr_t)place.start - (uintptr_t)r->body.start < r->body.length;
}

api_place place_in_body(const reader *r, span place) {
    api_error located = {0};
    if (is_in_body(r, place))
        fault_locate(&located, r->body, place);
    return (api_place){located.line, located.column, located.length};
}

static int compare_marks(const void *left, const void *right) {
    const mark *a = left, *b = right;
    return (a->text.start > b->text.start) - (a->text.start < b->text.start);
}

static int length_on_line(span text) {
    int length = 0;
    const char *end = span_end(text);
    for (const char *at = text.start; at < end && length < LONGEST_MARK; at++) {
        if (line_end_length(at, end))
            break;
        length += starts_character(*at);
    }
    return length;
}

/* How many bytes from `at` are printable ASCII, counted in whole words. */
static size_t plain_run(const char *at, const char *end) {
    const uint64_t ones = UINT64_MAX / 255;
    size_t length = 0;
    for (uint64_t word; end - at - (ptrdiff_t)length >= 8; length += 8) {
        memcpy(&word, at + length, 8);
        if (((word - ' ' * ones) | word) & 0x80 * ones)
            break;
    }
    return length;
}

/* One pass over the body serves them all. */
static void locate(const reader *r, mark *marks, size_t count) {
    qsort(marks, count, sizeof *marks, compare_marks);
    const char *at = r->body.start;
    api_place here = {1, 1, 0};
    for (size_t k = 0; k < count; k++) {
        while (at < marks[k].text.start) {
            size_t plain = plain_run(at, marks[k].text.start - 1);
            here.column += (int)plain;
            at += plain;
            size_t line_end = line_end_length(at, marks[k].text.start);
            here.line += line_end > 0;
            here.column = line_end ? 1 : here.column + starts_character(*at);
            at += line_end ? line_end : 1;
        }
        here.length = length_on_line(marks[k].text);
        *marks[k].place = here;
    }
}

void draft_build_places(draft *d) {
    reader *r = d->reader;
    if (r->body.length > LARGEST_EDITED || d->request->format == API_FORMAT_NL)
        return;
    size_t rows = (size_t)d->constraints.count, all = rows + 2 * (size_t)d->variables.count;
    mark *marks = NEW(r, mark, all);
    reader_charge(r, all * sizeof(api_place));
    api_place *places = d->request->places = calloc(all, sizeof *places);
    if (!places)
        fail_memory(r);
    /* A generator gives many the same text, which is located once. */
    const mark *seen[REMEMBERED] = {NULL};
    const api_place **models = NEW(r, const api_place *, all);
    size_t count = 0;
    for (size_t k = 0; k < all; k++) {
        span text = k < rows ? d->constraint_places.items[k]
                             : d->variables.items[(k - rows) / 2].bound_places[(k - rows) % 2];
        models[k] = &places[k];
        if (!is_in_body(r, text))
            continue;
        const mark **same = &seen[(uintptr_t)text.start % REMEMBERED];
        if (*same && (*same)->text.start == text.start && (*same)->text.length == text.length) {
            models[k] = (*same)->place;
        } else {
            marks[count] = (mark){text, &places[k]};
            *same = &marks[count++];
        }
    }
    locate(r, marks, count);
    for (size_t k = 0; k < all; k++)
        places[k] = *models[k];
}
