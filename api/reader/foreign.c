#include "reader/foreign.h"

#include <string.h>
#include <strings.h>

/* A mark is found in any letter case. Those with ^ start a line. */
static const struct {
    const char *marks[8];
    const char *refusal;
} languages[] = {
    {{"=e=", "=l=", "=g=", "^equations ", "^positive variable", "^$ontext", "^$title"},
     "This looks like a GAMS model, which is not read. Have GAMS write it as an .nl, LP or MPS "
     "file, with its CONVERT solver."},
    {{"^model:", "^sets:", "^max =", "^min =", "^max=", "^min=", "^@gin(", "^@for("},
     "This looks like a LINGO model, which is not read. Export it from LINGO as an MPS file, or "
     "write it as a text model, whose variables may be negative unless bounded."},
    {{"^var ", "^var\t"},
     "This looks like an AMPL or GNU MathProg model, which is not read. In AMPL, use \"option "
     "solver ratiod;\", or \"write gmodel;\" for an .nl file. glpsol --wlp writes an LP file."}};

static bool has_mark(span line, const char *mark) {
    bool anchored = *mark == '^';
    size_t length = strlen(mark += anchored);
    for (size_t k = 0; k + length <= line.length && (k == 0 || !anchored); k++)
        if ((line.start[k] | 0x20) == (*mark | 0x20) && !strncasecmp(line.start + k, mark, length))
            return true;
    return false;
}

static span find_marked_line(span text, const char *const marks[8]) {
    for (const char *at = text.start, *end = span_end(text); at < end; at += at < end) {
        const char *start = at;
        while (at < end && *at != '\n' && *at != '\r')
            at++;
        const char *comment = memchr(start, '#', (size_t)(at - start));
        span line = span_trim(span_between(start, comment ? comment : at));
        for (int k = 0; k < 8 && marks[k]; k++)
            if (has_mark(line, marks[k]))
                return line;
    }
    return NOWHERE;
}

void refuse_foreign_language(reader *r) {
    /* Each of them closes its statements with one. */
    if (!memchr(r->body.start, ';', r->body.length))
        return;
    for (size_t k = 0; k < sizeof languages / sizeof *languages; k++) {
        span line = find_marked_line(r->body, languages[k].marks);
        if (line.start)
            reader_fail(r, API_UNREADABLE, line, "%s", languages[k].refusal);
    }
}

void refuse_table_as_model(reader *r) {
    span text = span_trim(r->body);
    size_t separators[2] = {0, 0}, line = 0;
    for (const char *at = text.start; at < span_end(text) && line < 2; at++) {
        if (*at && strchr("=<>+*(#", *at))
            return;
        separators[line] += *at == ',' || *at == ';' || *at == '\t';
        line += *at == '\n';
    }
    if (r->fault.start == text.start && separators[0] > 0 && separators[1] >= separators[0])
        reader_fail(r, API_UNREADABLE, r->fault,
                    "This looks like a table, not a model. A table goes beside its model: with "
                    "--table, in a form's field, or in \"tables\".");
}
