#include "body/form.h"

#include <string.h>
#include <strings.h>

enum { LONGEST_BOUNDARY = 200 };

static bool starts_with(span text, const char *start) {
    return text.length >= strlen(start) && strncasecmp(text.start, start, strlen(start)) == 0;
}

bool is_form(const char *content_type, span body) {
    return content_type && starts_with(span_trim(span_of(content_type)), "multipart/form-data") &&
           (starts_with(body, "--") || memmem(body.start, body.length, "\n--", 3));
}

/* Takes a value, quoted or not, up to the next semicolon. */
static span take_value(const char **place, const char *end) {
    const char *at = *place, *first = at;
    if (at < end && *at == '"') {
        for (at++; at < end && *at != '"'; at++)
            at += *at == '\\' && at + 1 < end;
        *place = at;
        return span_between(first + 1, at);
    }
    while (at < end && *at != ';')
        at++;
    *place = at;
    return span_trim(span_between(first, at));
}

/* In a header such as `form-data; name="model"`; NOWHERE if it is missing. */
static span parameter(span header, const char *name) {
    const char *end = span_end(header);
    for (const char *at = header.start; (at = memchr(at, ';', (size_t)(end - at)));) {
        const char *first = ++at;
        while (at < end && *at != '=' && *at != ';')
            at++;
        if (at == end || *at == ';')
            continue;
        bool wanted = span_is_any_case(span_trim(span_between(first, at++)), name);
        span value = take_value(&at, end);
        if (wanted)
            return value;
    }
    return NOWHERE;
}

static span take_line(span *text) {
    const char *end = memchr(text->start, '\n', text->length);
    span line = span_between(text->start, end ? end : span_end(*text));
    *text = span_between(end ? end + 1 : span_end(*text), span_end(*text));
    return span_trim(line);
}

static void read_header(reader *r, span line, form_field *field) {
    static const char encoding[] = "Content-Transfer-Encoding:";
    if (starts_with(line, "Content-Disposition:")) {
        field->name = parameter(line, "name");
        field->file = parameter(line, "filename");
    } else if (starts_with(line, "Content-Type:")) {
        field->charset = parameter(line, "charset");
    } else if (starts_with(line, encoding)) {
        span kind = span_trim(span_between(line.start + strlen(encoding), span_end(line)));
        if (!span_is_among(kind, "binary 8bit 7bit"))
            reader_fail(r, API_UNREADABLE, NOWHERE,
                        "A part of the form is encoded as %s. Send its bytes as they are.",
                        shown(kind).text);
    }
}

static form_field read_field(reader *r, span part, int number) {
    form_field field = {0};
    for (span line; (line = take_line(&part)).length > 0;)
        read_header(r, line, &field);
    if (field.name.length == 0)
        reader_fail(r, API_UNREADABLE, NOWHERE,
                    "Part %d of the form has no name. Name each, as in curl -F model=@FILE.",
                    number);
    field.content = part;
    return field;
}

/* The next line that is the delimiter, from the line end before it; null if there is none. */
static const char *find_delimiter(span text, span delimiter) {
    for (const char *at = text.start, *end = span_end(text);
         (at = memmem(at, (size_t)(end - at), delimiter.start, delimiter.length)); at++) {
        const char *next = at + delimiter.length;
        if (starts_with(span_between(next, end), "--"))
            return at;
        while (next < end && (*next == ' ' || *next == '\t' || *next == '\r'))
            next++;
        if (next < end && *next == '\n')
            return at;
    }
    return NULL;
}

form form_read(reader *r, const char *content_type, span body) {
    span boundary = parameter(span_of(content_type), "boundary");
    if (boundary.length == 0 || boundary.length > LONGEST_BOUNDARY)
        reader_fail(r, API_UNREADABLE, NOWHERE,
                    "The form's Content-Type needs a boundary. Let the HTTP client set that "
                    "header.");
    char mark[LONGEST_BOUNDARY + 3] = {'\n', '-', '-'};
    memcpy(mark + 3, boundary.start, boundary.length);
    span delimiter = {mark, boundary.length + 3}, opening = {mark + 1, boundary.length + 2};
    form fields = {0};
    const char *at = find_delimiter(body, opening), *end = span_end(body);
    for (at = at ? at + opening.length : NULL; at;) {
        span rest = span_between(at, end);
        if (starts_with(rest, "--"))
            return fields;
        take_line(&rest);
        const char *next = find_delimiter(rest, delimiter);
        if (!next)
            break;
        span part = span_between(rest.start, next - (next > rest.start && next[-1] == '\r'));
        form_field field = read_field(r, part, fields.count + 1);
        PUSH(r, fields, field);
        at = next + delimiter.length;
    }
    reader_fail(r, API_UNREADABLE, NOWHERE,
                "The form ends before its closing boundary. Is it cut short, or is the boundary in "
                "its Content-Type another?");
}
