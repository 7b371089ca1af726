#include "lp/shape.h"

#include "lp/lexer.h"

#include <string.h>

lp_shape lp_shape_of(span text) {
    lp_shape shape = {0};
    lp_lexer l = lp_open(text, false);
    bool has_sense = lp_is_sense(l.token);
    if (!has_sense && !lp_is_word(l.token, "subject such st st. s.t. s.t"))
        return shape;
    lp_advance(&l);
    shape.labelled = has_sense && lp_at_label(&l);
    for (const char *at = text.start, *end = span_end(text); at < end;) {
        const char *start = at;
        while (at < end && *at != '\n' && *at != '\r')
            at++;
        span line = span_trim(span_between(start, at));
        at += at < end;
        const char *comment = memchr(line.start, '\\', line.length);
        shape.commented |= comment && !memchr(line.start, '#', (size_t)(comment - line.start));
        line = comment ? span_trim(span_between(line.start, comment)) : line;
        shape.has_bounds |= span_is_any_case(line, "bounds");
        shape.ended = line.length > 0 ? span_is_any_case(line, "end") : shape.ended;
    }
    return shape;
}
