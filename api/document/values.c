#include "document/values.h"

#include "base/nearest.h"
#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void fail_type(reader *r, node n, const char *what, const char *wanted) {
    static const char *const kinds[] = {"null",   "true or false", "a number", "text",
                                        "a list", "a list",        "an object"};
    REJECT_NODE(r, n, "%s must be %s, not %s.", what, wanted, kinds[n.kind]);
}

void fail_repeated_key(reader *r, node key) {
    reader_fail(r, API_UNREADABLE, key.written,
                "The key \"%s\" is repeated, so which value counts is in doubt. Keep one, or merge "
                "them.",
                shown(node_text(key)).text);
}

static _Noreturn void fail_unknown_field(reader *r, node key, const char *what,
                                         const char *const names[]) {
    nearest search = {.typed = node_text(key)};
    char all[128] = "";
    for (int k = 0; names[k]; k++) {
        nearest_offer(&search, names[k]);
        size_t used = strlen(all);
        snprintf(all + used, sizeof all - used, "%s%s", k ? ", " : "", names[k]);
    }
    REJECT_NODE(r, key, "%s has no field \"%s\". The nearest is \"%s\"; its fields are %s.", what,
                shown(search.typed).text, search.best, all);
}

void read_fields(reader *r, node object, const char *what, const char *const names[],
                 node fields[]) {
    if (object.kind != NODE_OBJECT)
        fail_type(r, object, what, "an object");
    for (int k = 0; names[k]; k++)
        fields[k] = (node){.kind = NODE_NULL};
    for (int m = 0; m < object.count; m++) {
        node key = object.items[2 * m];
        int k = 0;
        while (names[k] && !span_is(node_text(key), names[k]))
            k++;
        if (!names[k])
            fail_unknown_field(r, key, what, names);
        if (fields[k].written.start)
            fail_repeated_key(r, key);
        fields[k] = object.items[2 * m + 1];
    }
}

node unboxed(node n) {
    while (node_is_list(n) && n.count == 1)
        n = node_item(n, 0);
    return n;
}

span read_string(reader *r, node n, const char *what) {
    n = unboxed(n);
    if (n.kind != NODE_STRING)
        fail_type(r, n, what, "text");
    return node_text(n);
}

/* May be infinite. */
static double read_number(reader *r, node n, const char *what) {
    n = unboxed(n);
    if (n.kind != NODE_NUMBER && n.kind != NODE_STRING)
        fail_type(r, n, what, "a number");
    double value = n.kind == NODE_NUMBER ? n.number : NAN;
    if (n.kind == NODE_STRING && !number_from_text(node_text(n), &value) &&
        !span_is_any_case(node_text(n), "nan"))
        REJECT_NODE(r, n, "%s must be a number, not \"%s\".%s", what, shown(node_text(n)).text,
                    has_decimal_comma(node_text(n))
                        ? " Write a decimal comma as a point, and leave out thousands separators."
                        : "");
    if (isnan(value))
        REJECT_NODE(r, n,
                    "%s is NaN, which is not a number. Find what made it, such as 0/0 or missing "
                    "data, and give the real value, or null for no bound.",
                    what);
    return value;
}

double read_finite(reader *r, node n, const char *what) {
    double value = read_number(r, n, what);
    if (isinf(value))
        REJECT_NODE(r, n, "%s must be finite. Only a bound may be infinite.", what);
    return value;
}

double read_count(reader *r, node n, const char *what) {
    double value = read_number(r, n, what);
    if (value < 0 || value != floor(value))
        REJECT_NODE(r, n, "%s must be a whole number, 0 or more, not %s.", what,
                    number_to_text(value).text);
    return value;
}

double read_bound(const draft *d, node n, int direction) {
    n = unboxed(n);
    if (is_absent(n))
        return direction * HUGE_VAL;
    double value = read_number(d->reader, n, direction < 0 ? "A lower bound" : "An upper bound");
    bool wrong_way = direction * value <= -INFINITE_BOUND;
    return draft_side(d, value, direction, wrong_way ? node_place(n) : NOWHERE);
}

const double *read_numbers(reader *r, node n, const char *what) {
    if (n.kind == NODE_NUMBERS)
        return n.numbers;
    double *numbers = NEW(r, double, list_length(n));
    for (int k = 0; k < list_length(n); k++)
        numbers[k] = read_finite(r, list_item(n, k), what);
    return numbers;
}

void expect_one_each(reader *r, node n, const char *what, int count, const char *things) {
    if (node_is_list(n) && n.count != 0 && n.count != count)
        REJECT_NODE(r, n,
                    "\"%s\" has length %d, but the number of %s is %d. Give one value for each, or "
                    "one for all with no brackets.",
                    what, n.count, things, count);
}
