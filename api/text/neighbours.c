#include "text/neighbours.h"

#include "data/table.h"
#include "text/equality.h"

#include <string.h>

static bool starts_with_year(span text) {
    return text.length >= strlen("2024") &&
           (!memcmp(text.start, "19", 2) || !memcmp(text.start, "20", 2)) &&
           is_digit(text.start[2]) && is_digit(text.start[3]);
}

/* Such as 9/15/2024 or 15.9.2024, as numbers that sort: with the month first, and with the day. */
static bool read_local_date(span text, int orders[2]) {
    int parts[3] = {0}, count = 0;
    if (text.length < strlen("1/1/2024") || text.length > strlen("12/31/2024"))
        return false;
    for (const char *at = text.start; at < span_end(text); at++)
        if (is_digit(*at) && parts[count] < 1000)
            parts[count] = 10 * parts[count] + (*at - '0');
        else if (!strchr("/.-", *at) || parts[count] > 31 || ++count == 3)
            return false;
    for (int k = 0; k < 2; k++)
        orders[k] = (parts[2] * 100 + parts[k]) * 100 + parts[1 - k];
    return parts[2] >= 1000;
}

static bool is_later(span a, span b) {
    int x[2], y[2];
    if (is_iso_date(a) && is_iso_date(b))
        return dates_order(a, b) > 0;
    if (read_local_date(a, x) && read_local_date(b, y))
        return x[0] > y[0] && x[1] > y[1];
    /* 2024, 202401 or 2024Q1 */
    return a.length == b.length && starts_with_year(a) && starts_with_year(b) &&
           memcmp(a.start, b.start, a.length) > 0;
}

/* In a table that lists the newest first, the row above is not the day before. */
static void check_rising(draft *d, const index_set *set, span place) {
    reader *r = d->reader;
    const uintptr_t identity = (uintptr_t)set->keys;
    if (!set->keys ||
        lookup_find(&d->scope->rising_sets, (span){(const char *)&identity, sizeof identity}) >= 0)
        return;
    for (int k = 1; k < (int)set->count; k++) {
        span a = set_element(set, k - 1, 0).key.text, b = set_element(set, k, 0).key.text;
        if (is_later(a, b))
            REJECT(
                r, place,
                "This may go by the order of the rows or of the dates, since %s is above %s. Sort "
                "the table from the oldest date.",
                shown(a).text, shown(b).text);
    }
    lookup_intern(r, &d->scope->rising_sets, (span){(const char *)&identity, sizeof identity});
}

static element read_end(draft *d, lexer *l, bool is_first, span place) {
    index_set set = index_set_read(d, l, 1);
    if (set.count == 0 || set.count > INT32_MAX)
        REJECT(d->reader, set.name, "This has %s keys, so it has no %s.",
               set.count == 0 ? "no" : "too many", is_first ? "first" : "last");
    check_rising(d, &set, place);
    return set_element(&set, is_first ? 0 : (int)set.count - 1, 0);
}

static element read_beside(draft *d, lexer *l, int offset, span place) {
    span argument = l->current.text;
    element from = element_read(d, l, "a neighbour");
    if (from.set.count == 0 || (from.set.keys && table_arity(from.set.keys) > 1))
        REJECT(d->reader, argument, "Only an index that runs by itself has neighbours.");
    int position = from.position + offset;
    if (position < 0 || position >= from.set.count)
        REJECT(
            d->reader, place,
            "Nothing comes %s the %s key. Leave it out with a filter, as in \"if %s != %s(%s)\".",
            offset < 0 ? "before" : "after", offset < 0 ? "first" : "last", shown(argument).text,
            offset < 0 ? "first" : "last", shown(from.set.name).text);
    check_rising(d, &from.set, place);
    return set_element(&from.set, position, 0);
}

/* These are functions only where a variable of that name could not stand. */
static bool sees_neighbour(const draft *d, lexer ahead) {
    for (size_t depth = 0; depth <= d->reader->limits.depth; depth++) {
        if (!lexer_sees_call(&ahead, "previous next first last"))
            return depth > 0 && reader_binding(d->reader, ahead.current.text) &&
                   lexer_peek(&ahead).kind == TOKEN_CLOSE;
        bool is_end = lexer_sees(&ahead, "first last");
        lexer_open_call(&ahead);
        if (!is_end)
            continue;
        const data_value *named = named_data(d, ahead.current.text);
        bool is_set = named ? data_kind_of(named) == DATA_COLLECTION
                            : sees_collection(d, &ahead) && !named_data(d, ahead.current.root);
        while (!is_set && !lexer_ends_clause(&ahead) && ahead.current.kind != TOKEN_DOTS)
            lexer_skip(&ahead);
        return is_set || ahead.current.kind == TOKEN_DOTS;
    }
    return false;
}

bool neighbour_read(draft *d, lexer *l, element *result) {
    if (!lexer_sees_call(l, "previous next first last") || !sees_neighbour(d, *l))
        return false;
    span name = l->current.text, open = lexer_open_call(l);
    reader_enter(d->reader, name);
    *result = span_is_among(name, "first last")
                  ? read_end(d, l, span_is_any_case(name, "first"), name)
                  : read_beside(d, l, span_is_any_case(name, "next") ? 1 : -1, name);
    if (result->set.keys)
        table_check_item(d->reader, result->set.keys, result->set.name, result->position);
    reader_leave(d->reader);
    lexer_close_bracket(l, open);
    return true;
}
