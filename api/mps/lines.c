#include "mps/lines.h"

#include "base/number.h"

#include <string.h>

enum { NUMBER_FIELD = 3 };

/* Each field's first column and the one after its last, from 0. */
static const size_t layout[MPS_MOST_FIELDS][2] = {{1, 3},   {4, 12},  {14, 22},
                                                  {24, 36}, {39, 47}, {49, 61}};

static span take_line(span *rest) {
    const char *at = rest->start, *end = span_end(*rest);
    while (at < end && *at != '\n' && *at != '\r')
        at++;
    span line = span_between(rest->start, at);
    *rest = span_between(at + (at < end), end);
    return line;
}

static void add_field(mps_line *line, span field) {
    if (line->count < MPS_MOST_FIELDS)
        line->fields[line->count] = field;
    line->count += line->count <= MPS_MOST_FIELDS;
}

/* Returns the text before any comment, which starts with a $ by itself, or with a field that has a
 * $ in front and follows two others, and not before `data_end`. */
static span split_free(const mps_scanner *s, span text, const char *data_end, mps_line *line) {
    line->count = 0;
    for (const char *at = text.start, *end = span_end(text); at < end;) {
        const char *start = at;
        while (at < end && ((*at > ' ' && *at <= '~') || !blank_length(at, end)))
            at++;
        if (*start == '$' && start >= data_end &&
            (at == start + 1 || (line->count >= 2 && !s->has_dollar_names)))
            return span_between(text.start, start);
        if (at > start)
            add_field(line, span_between(start, at));
        at += blank_length(at, end);
    }
    return text;
}

static span fixed_field(span text, int k) {
    size_t from = layout[k][0] < text.length ? layout[k][0] : text.length;
    size_t to = layout[k][1] < text.length ? layout[k][1] : text.length;
    return span_trim((span){text.start + from, to - from});
}

static bool fits_layout(span text) {
    int k = 0;
    for (size_t column = 0; column < text.length; column++) {
        k += k < MPS_MOST_FIELDS && column == layout[k][1];
        bool in_field = k < MPS_MOST_FIELDS && column >= layout[k][0];
        if (in_field ? !is_plain(text.start[column]) : text.start[column] != ' ')
            return false;
    }
    return true;
}

/* A fixed field's name may hold a $, as in "COST $". It may start with one if its number follows,
 * or if it is the first after a type. */
static bool is_in_name(span text, const char *dollar) {
    static const int names[][2] = {{1, NUMBER_FIELD}, {2, NUMBER_FIELD}, {4, 5}};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        span name = fixed_field(text, names[k][0]);
        if (dollar >= name.start && dollar < span_end(name))
            return dollar > name.start || (k == 0 && fixed_field(text, 0).length > 0) ||
                   number_from_text(fixed_field(text, names[k][1]), &(double){0});
    }
    return false;
}

/* No comment starts before this, in a file with the fixed layout. */
static const char *end_of_fixed_names(span text) {
    const char *first = memchr(text.start, '$', text.length), *end = span_end(text), *at = first;
    while (at && at < end && (*at != '$' || is_in_name(text, at)))
        at++;
    return first && fits_layout(span_between(text.start, at)) ? at : text.start;
}

static void split_fixed(span text, mps_line *line) {
    line->count = 0;
    for (int k = 0; k < MPS_MOST_FIELDS; k++)
        if (fixed_field(text, k).length > 0)
            add_field(line, fixed_field(text, k));
}

/* By its word and its number of fields, not by its indentation: a data line may start with "RHS".
 */
static mps_section heading_of(const mps_line *line, bool indented) {
    static const struct {
        const char *words;
        int most_fields;
        mps_section section;
    } headings[] = {{"OBJSENSE OBJSENS", 2, MPS_OBJSENSE},
                    {"OBJNAME", 2, MPS_OBJNAME},
                    {"ROWS LAZYCONS USERCUTS", 1, MPS_ROWS},
                    {"COLUMNS", 1, MPS_COLUMNS},
                    {"RHS", 2, MPS_RHS},
                    {"RANGES", 2, MPS_RANGES},
                    {"BOUNDS", 2, MPS_BOUNDS},
                    {"QUADOBJ QSECTION", 2, MPS_QUADOBJ},
                    {"QMATRIX", 1, MPS_QMATRIX},
                    {"QCMATRIX", 2, MPS_QCMATRIX},
                    {"SOS SETS", 1, MPS_SOS},
                    {"INDICATORS", 1, MPS_INDICATORS},
                    {"GENCONS", 1, MPS_GENCONS},
                    {"PWLOBJ", 1, MPS_PWLOBJ},
                    {"ENDATA", 1, MPS_ENDATA}};
    if (span_is_any_case(line->fields[0], "NAME") && (!indented || line->count <= 2))
        return MPS_NAME;
    if (span_is_any_case(line->fields[0], "CSECTION") && !indented)
        return MPS_CSECTION;
    for (size_t k = 0; k < sizeof headings / sizeof *headings; k++)
        if (line->count <= headings[k].most_fields &&
            span_is_among(line->fields[0], headings[k].words))
            return headings[k].section;
    return MPS_DATA;
}

static bool next_line(mps_scanner *s, mps_line *line, span *raw) {
    while (s->rest.length > 0) {
        span text = take_line(&s->rest);
        *raw = split_free(s, text, s->fixed ? end_of_fixed_names(text) : text.start, line);
        if (line->count == 0 || *raw->start == '*' || span_is(line->fields[0], "*"))
            continue;
        line->text = span_between(line->fields[0].start, span_end(span_trim(*raw)));
        line->indent = (size_t)(line->text.start - raw->start);
        line->heading = heading_of(line, line->indent > 0);
        if (s->fixed && line->heading == MPS_DATA && fits_layout(*raw))
            split_fixed(*raw, line);
        return true;
    }
    return false;
}

bool mps_next(mps_scanner *s, mps_line *line) {
    return next_line(s, line, &(span){0});
}

bool mps_recognise(span text) {
    mps_scanner s = {.rest = text};
    mps_line line;
    bool more = mps_next(&s, &line);
    if (more && line.heading == MPS_NAME)
        more = mps_next(&s, &line);
    return more && (line.heading == MPS_ROWS || line.heading == MPS_OBJSENSE ||
                    line.heading == MPS_OBJNAME);
}

/* The layout is fixed only if every row and column keeps to it. */
mps_scanner mps_open(span text) {
    mps_scanner s = {.rest = text, .fixed = true};
    mps_section section = MPS_DATA;
    bool fixed = true;
    span raw;
    for (mps_line line; section != MPS_ENDATA && next_line(&s, &line, &raw);) {
        int name = section == MPS_ROWS;
        if ((section == MPS_ROWS || section == MPS_COLUMNS) && line.count > name)
            s.has_dollar_names |= *line.fields[name].start == '$';
        if (line.heading != MPS_DATA) {
            section = line.heading;
        } else if (section == MPS_ROWS) {
            fixed = fixed && fits_layout(raw);
        } else if (section == MPS_COLUMNS && fixed && !memchr(raw.start, '\'', raw.length)) {
            fixed =
                fits_layout(raw) && number_from_text(fixed_field(raw, NUMBER_FIELD), &(double){0});
        }
    }
    return (mps_scanner){text, fixed, s.has_dollar_names};
}
