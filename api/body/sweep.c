/* A range is counted in whole multiples of one power of ten, so 0.1:0.5:0.05 gives 0.15 and not
 * 0.15000000000000002, and never misses its end. */
#include "body/sweep.h"

#include "base/number.h"
#include "body/sweep_list.h"
#include "data/cell.h"
#include "document/values.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST, LAST, STEP, PART_COUNT };

/* digits * 10^exponent. */
typedef struct {
    int64_t digits;
    int exponent;
} decimal;

static decimal decimal_of(double value) {
    char text[32];
    for (int precision = 0; precision <= 16; precision++) {
        snprintf(text, sizeof text, "%.*e", precision, fabs(value));
        if (strtod(text, NULL) == fabs(value))
            break;
    }
    decimal result = {0, 1};
    const char *at = text;
    for (; *at != 'e'; at++)
        if (is_digit(*at)) {
            result.digits = 10 * result.digits + (*at - '0');
            result.exponent--;
        }
    result.exponent += (int)strtol(at + 1, NULL, 10);
    result.digits *= value < 0 ? -1 : 1;
    return result;
}

/* Gives them all the least exponent; false if their digits then do not fit. */
static bool align(decimal parts[PART_COUNT]) {
    int least = INT_MAX;
    for (int k = 0; k < PART_COUNT; k++)
        if (parts[k].digits != 0 && parts[k].exponent < least)
            least = parts[k].exponent;
    for (int k = 0; k < PART_COUNT; k++) {
        for (; parts[k].exponent > least; parts[k].exponent--) {
            if (llabs(parts[k].digits) > INT64_MAX / 40)
                return false;
            parts[k].digits *= 10;
        }
        parts[k].exponent = least;
    }
    return true;
}

static void read_range_parts(reader *r, span name, node given, decimal parts[PART_COUNT]) {
    span rest = node_text(given);
    parts[STEP] = decimal_of(1);
    number_habits habits = sweep_habits(rest, ':');
    for (int k = 0; rest.start; k++) {
        double value;
        span text = sweep_take_part(&rest, ':');
        cell_kind kind = cell_read(text, &habits, &value);
        if (kind == CELL_AMBIGUOUS)
            REJECT_NODE(r, given,
                        "In the range of \"%s\", \"%s\" is ambiguous. Write decimal points and no "
                        "thousands marks.",
                        shown(name).text, shown(text).text);
        if (k == PART_COUNT || kind != CELL_NUMBER || !isfinite(value))
            REJECT_NODE(r, given,
                        "The range of \"%s\" must be first:last:step, as in 0.1:0.5:0.05.",
                        shown(name).text);
        parts[k] = decimal_of(value);
    }
    if (parts[STEP].digits == 0)
        REJECT_NODE(r, given, "The step of \"%s\" cannot be 0.", shown(name).text);
    if (!align(parts))
        REJECT_NODE(r, given, "The step of \"%s\" is too small beside its ends.", shown(name).text);
}

static int64_t count_range(reader *r, span name, node given, decimal parts[PART_COUNT]) {
    read_range_parts(r, name, given, parts);
    int64_t length = parts[LAST].digits - parts[FIRST].digits, step = parts[STEP].digits;
    if (length != 0 && ((length < 0) != (step < 0) || length / step == 0))
        REJECT_NODE(
            r, given,
            "The step of \"%s\" leads away from its last value, or past it at once. A range "
            "is first:last:step.",
            shown(name).text);
    return length / step + 1;
}

static node read_range(reader *r, span name, node given, size_t most) {
    decimal parts[PART_COUNT] = {{0}};
    int64_t count = count_range(r, name, given, parts), step = parts[STEP].digits;
    if ((uint64_t)count > most || count > INT_MAX)
        reader_fail(r, API_OVER_LIMIT, given.written,
                    "The range of \"%s\" has %" PRId64 " values, past the limit of %zu cases.",
                    shown(name).text, count, most < INT_MAX ? most : INT_MAX);
    double *numbers = NEW(r, double, count);
    for (int64_t k = 0; k < count; k++) {
        char text[48];
        snprintf(text, sizeof text, "%" PRId64 "e%d", parts[FIRST].digits + k * step,
                 parts[FIRST].exponent);
        numbers[k] = strtod(text, NULL);
    }
    return (node){NODE_NUMBERS, (int)count, given.written, .numbers = numbers};
}

static bool is_range(span text) {
    double first;
    return cell_read(sweep_take_part(&text, ':'), &(number_habits){0}, &first) != CELL_TEXT &&
           text.start;
}

span sweep_table(node given) {
    static const char opening[] = "keys(";
    size_t length = strlen(opening);
    span text = given.kind == NODE_STRING ? span_trim(node_text(given)) : NOWHERE;
    if (text.length <= length || memcmp(text.start, opening, length) != 0 ||
        span_end(text)[-1] != ')')
        return NOWHERE;
    return span_trim(span_between(text.start + length, span_end(text) - 1));
}

void sweep_check(reader *r, span name, span text) {
    if (text.length > INT_MAX)
        reader_fail(r, API_OVER_LIMIT, NOWHERE, "This sweep passes the limit of 2 GiB.");
    node given = {NODE_STRING, (int)text.length, NOWHERE, .text = text.start};
    if (is_range(text))
        count_range(r, name, given, (decimal[PART_COUNT]){{0}});
    else
        sweep_list(r, name, given);
}

node sweep_values(reader *r, span name, node given, size_t most) {
    if (given.kind == NODE_STRING)
        return is_range(node_text(given)) ? read_range(r, name, given, most)
                                          : sweep_list(r, name, given);
    if (given.kind == NODE_NUMBER)
        return (node){NODE_ARRAY, 1, given.written,
                      .items = reader_copy(r, &given, 1, sizeof given)};
    if (!node_is_list(given))
        fail_type(r, given, "A sweep's values", "a list, or a range such as \"0.1:0.5:0.05\"");
    if (given.count == 0)
        REJECT_NODE(r, given, "The sweep of \"%s\" has no values.", shown(name).text);
    return given;
}
