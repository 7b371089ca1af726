#include "draft/option_values.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

const api_option *option_named(reader *r, span name) {
    const api_option *option = api_option_find(shown(name).text, r->error);
    if (!option)
        reader_raise(r, name);
    return option;
}

void option_read(draft *d, const api_option *option, span value, span place) {
    reader *r = d->reader;
    api_options *options = &d->request->options;
    if (options->given[option->id])
        REJECT(r, place, "The option %s is given twice. Keep one of them.", option->name);
    if (!api_options_set(options, option->id,
                         option->id == API_OPTION_RANGES ? reader_string(r, value)
                                                         : shown(value).text,
                         r->error))
        reader_raise(r, place);
    if (option->id == API_OPTION_METHOD)
        d->method_place = place;
}

static const char *skip_separators(const char *at, const char *end, bool commas) {
    for (size_t skip = 1; skip; at += skip)
        skip =
            blank_length(at, end) + line_end_length(at, end) + (commas && at < end && *at == ',');
    return at;
}

/* The first such mark that no brackets within the text enclose, or null. */
static const char *find_outside_brackets(const char *at, const char *end, char mark) {
    for (int depth = 0; at < end; at++) {
        if (*at == mark && depth == 0)
            return at;
        depth += (*at == '[') - (*at == ']');
    }
    return NULL;
}

static const char *end_of_bare_value(const char *first, const char *end) {
    const char *last = first;
    while (last < end && skip_separators(last, end, true) == last) {
        const char *closing = *last == '[' ? find_outside_brackets(last + 1, end, ']') : NULL;
        last = (closing ? closing : last) + 1;
    }
    /* The comma of 1,5 stays in the value, whose error then names it. */
    if (last > first && end - last >= 2 && has_decimal_comma((span){last - 1, 3}))
        for (last++; last < end && is_digit(*last);)
            last++;
    const char *next = skip_separators(last, end, false);
    return next < end && *next == '%' ? next + 1 : last;
}

/* Takes the next "name = value" off the front of the list; false at its end. */
static bool take_pair(reader *r, span *list, span *name, span *value) {
    const char *end = span_end(*list), *start = skip_separators(list->start, end, true);
    if (start == end)
        return false;
    const char *equals = memchr(start, '=', (size_t)(end - start));
    const char *comma = find_outside_brackets(start, equals ? equals : end, ',');
    if (!equals || comma) {
        span lone = span_between(start, comma ? comma : end);
        REJECT(r, lone, "\"%s\" needs a value, as in name = 1. A list of names goes in quotes.",
               shown(lone).text);
    }
    *name = span_trim(span_between(start, equals));
    const char *first = skip_separators(equals + 1, end, false), *closing = NULL;
    if (first < end && (*first == '"' || *first == '\'' || *first == '['))
        closing = find_outside_brackets(first + 1, end, (char)(*first == '[' ? ']' : *first));
    *value = closing ? span_between(first + 1, closing)
                     : span_between(first, end_of_bare_value(first, end));
    *list = span_between(closing ? closing + 1 : span_end(*value), end);
    return true;
}

void options_read_list(draft *d, span text) {
    for (span name, value; take_pair(d->reader, &text, &name, &value);)
        option_read(d, option_named(d->reader, name), value, value);
}

void start_read_list(draft *d, span text) {
    for (span name, value; take_pair(d->reader, &text, &name, &value);) {
        double number;
        if (!number_from_text(value, &number) || !isfinite(number))
            REJECT(d->reader, value,
                   "The start of \"%s\" must be a finite number such as 1.5, not \"%s\".",
                   shown(name).text, shown(value).text);
        PUSH(d->reader, d->start, (start_value){name, number});
    }
}
