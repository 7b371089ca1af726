#include "text/neighbours.h"

#include "data/table.h"
#include "text/equality.h"

/* In a table that lists the newest first, the row above is not the day before. */
static void check_rising(reader *r, const index_set *set, int earlier, int later, span place) {
    span a = set_element(set, earlier, 0).key.text, b = set_element(set, later, 0).key.text;
    if (is_iso_date(a) && is_iso_date(b) && dates_order(a, b) > 0)
        REJECT(r, place,
               "This may go by the order of the rows or of the dates, since %s is above %s. Sort "
               "the table from the oldest date.",
               shown(a).text, shown(b).text);
}

static element read_end(draft *d, lexer *l, bool is_first, span place) {
    index_set set = index_set_read(d, l, 1);
    if (set.count == 0 || set.count > INT32_MAX)
        REJECT(d->reader, set.name, "This has %s keys, so it has no %s.",
               set.count == 0 ? "no" : "too many", is_first ? "first" : "last");
    int last = (int)set.count - 1, position = is_first ? 0 : last;
    check_rising(d->reader, &set, 0, last, place);
    return set_element(&set, position, 0);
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
    int earlier = offset < 0 ? position : from.position;
    check_rising(d->reader, &from.set, earlier, earlier + 1, place);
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
