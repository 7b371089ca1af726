#include "nl/stream.h"

#include "base/number.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum { HEADER_LINES = 10, HEADER_WIDTH = 6, LITTLE_ENDIAN_IEEE = 1, BIG_ENDIAN_IEEE = 2 };

span nl_place(const nl_stream *s) {
    return span_between(s->item, s->at);
}

void nl_fail(const nl_stream *s, const char *what) {
    reader_fail(s->reader, API_UNREADABLE, nl_place(s), "The .nl file is damaged: %s.", what);
}

static _Noreturn void fail_short(const nl_stream *s) {
    nl_fail(s, "it ends too soon");
}

static void take_bytes(nl_stream *s, void *out, size_t count) {
    if ((size_t)(s->end - s->at) < count)
        fail_short(s);
    memcpy(out, s->at, count);
    s->at += count;
}

static void skip_blanks(nl_stream *s) {
    while (s->at < s->end && (*s->at == ' ' || *s->at == '\t'))
        s->at++;
}

static bool at_line_end(nl_stream *s) {
    skip_blanks(s);
    return s->at == s->end || *s->at == '#' || *s->at == '\r' || *s->at == '\n';
}

bool nl_at_end(nl_stream *s) {
    while (!s->binary && s->at < s->end && at_line_end(s) && s->at < s->end)
        nl_end_line(s);
    return s->at == s->end;
}

char nl_letter(nl_stream *s) {
    if (nl_at_end(s))
        fail_short(s);
    s->item = s->at;
    return *s->at++;
}

span nl_word(nl_stream *s) {
    if (s->binary) {
        size_t length = (size_t)nl_index(s, INT_MAX);
        if ((size_t)(s->end - s->at) < length)
            fail_short(s);
        s->at += length;
        return (span){s->at - length, length};
    }
    skip_blanks(s);
    const char *start = s->at;
    while (s->at < s->end && (unsigned char)*s->at > ' ' && *s->at != '#')
        s->at++;
    return span_between(start, s->at);
}

double nl_real(nl_stream *s) {
    double value = NAN;
    if (s->binary) {
        take_bytes(s, &value, sizeof value);
    } else if (!number_from_text(nl_word(s), &value)) {
        if (s->at == s->end)
            fail_short(s);
        value = NAN;
    }
    if (isnan(value))
        nl_fail(s, "a number is missing, or is NaN");
    return value;
}

double nl_finite(nl_stream *s) {
    double value = nl_real(s);
    if (isinf(value))
        REJECT(s->reader, nl_place(s), "This number is infinite, as only a bound may be.");
    return value;
}

double nl_integer(nl_stream *s, size_t bytes) {
    if (!s->binary)
        return nl_finite(s);
    int16_t narrow = 0;
    int32_t wide = 0;
    take_bytes(s, bytes == sizeof narrow ? (void *)&narrow : (void *)&wide, bytes);
    return narrow + wide;
}

int nl_index(nl_stream *s, int limit) {
    double value = nl_integer(s, sizeof(int32_t));
    if (value < 0 || value >= limit || value != floor(value))
        nl_fail(s, "an index or a count is out of range");
    return (int)value;
}

span nl_end_line(nl_stream *s) {
    if (s->binary)
        return NOWHERE;
    if (!at_line_end(s))
        nl_fail(s, "this line has too much on it");
    const char *start = s->at + (s->at < s->end && *s->at == '#');
    while (s->at < s->end && *s->at != '\r' && *s->at != '\n')
        s->at++;
    if (s->at == s->end) /* the last number may have lost digits */
        fail_short(s);
    span comment = span_trim(span_between(start, s->at));
    s->at += line_end_length(s->at, s->end);
    s->item = s->at;
    return comment;
}

static void read_first_line(nl_stream *s, nl_header *h) {
    if (!has_line_end(s->reader->body))
        reader_fail(s->reader, API_UNREADABLE, (span){s->at, 0},
                    "The .nl file has no line ends. Send a file with curl --data-binary @FILE, "
                    "since curl -d removes its line ends.");
    h->binary = nl_letter(s) == 'b';
    h->option_count = at_line_end(s) ? 0 : nl_index(s, NL_MOST_OPTIONS + 1);
    for (int k = 0; k < h->option_count; k++)
        h->options[k] = nl_index(s, INT_MAX);
    if (h->options[1] == 3)
        h->bound_tolerance = nl_real(s);
    while (!at_line_end(s))
        nl_real(s);
    span comment = nl_end_line(s), lead = span_of("problem ");
    if (comment.length > lead.length && memcmp(comment.start, lead.start, lead.length) == 0)
        h->name = span_between(comment.start + lead.length, span_end(comment));
}

static void check_byte_order(const nl_stream *s, int arithmetic) {
    const uint16_t probe = 1;
    int native = *(const char *)&probe ? LITTLE_ENDIAN_IEEE : BIG_ENDIAN_IEEE;
    if (arithmetic != 0 && arithmetic != native)
        reader_fail(s->reader, API_UNREADABLE, NOWHERE,
                    "This binary .nl file is from another kind of processor. Write it as text.");
}

nl_stream nl_open(reader *r, nl_header *h) {
    static const int needed[HEADER_LINES] = {0, 3, 2, 2, 3, 2, 5, 2, 2, 5};
    nl_stream s = {.reader = r, .at = r->body.start, .end = span_end(r->body)};
    *h = (nl_header){0};
    read_first_line(&s, h);
    int n[HEADER_LINES][HEADER_WIDTH] = {{0}};
    span lines[HEADER_LINES];
    for (int i = 1; i < HEADER_LINES; i++) {
        for (int k = 0; k < needed[i] || !at_line_end(&s); k++) {
            double value = fmin(nl_finite(&s), INT_MAX / 8);
            if (value < 0 || value != floor(value) || k == HEADER_WIDTH)
                nl_fail(&s, "this line of the header is not a few counts");
            n[i][k] = (int)value;
        }
        lines[i] = nl_place(&s);
        nl_end_line(&s);
    }
    if (n[1][2] > 1)
        REJECT(r, lines[1], "The model has more than one objective, which ratiod cannot solve.");
    if (h->binary)
        check_byte_order(&s, n[5][2]);
    h->variables = n[1][0], h->constraints = n[1][1], h->objectives = n[1][2];
    h->logical_constraints = n[1][5];
    h->constraints_end = n[4][0], h->both_end = n[4][2];
    h->objectives_end = n[4][1] > n[4][0] ? n[4][1] : n[4][0];
    h->binaries = n[6][0], h->linear_integers = n[6][1], h->both_integers = n[6][2];
    h->constraints_integers = n[6][3], h->objectives_integers = n[6][4];
    h->constraint_nonzeros = n[7][0], h->objective_nonzeros = n[7][1];
    h->shared_expressions = n[9][0] + n[9][1] + n[9][2] + n[9][3] + n[9][4];
    s.binary = h->binary;
    return s;
}
