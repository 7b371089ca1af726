/* Only a comma between two digits can be part of a number. Such commas separate, unless the list
 * itself speaks against that: then it is refused, and never read the other way on a guess. */
#include "body/sweep_list.h"

#include "document/values.h"

#include <math.h>
#include <string.h>

enum { MOST_GROUPS = 5, GROUP_DIGITS = 3 };

typedef struct {
    span text;
    cell_kind kind;
    double value;
} part;

typedef LIST(part) part_list;

span sweep_take_part(span *text, char separator) {
    const char *end = memchr(text->start, separator, text->length);
    span taken = span_trim(span_between(text->start, end ? end : span_end(*text)));
    *text = end ? span_between(end + 1, span_end(*text)) : NOWHERE;
    return taken;
}

/* Nobody ends a decimal so, as in 1.500. */
static bool has_round_thousands(span text) {
    for (const char *at = text.start; span_end(text) - at > GROUP_DIGITS; at++)
        if (at[0] == '.' && at[2] == '0' && at[3] == '0')
            return true;
    return false;
}

number_habits sweep_habits(span text, char separator) {
    number_habits habits = {.semicolons = separator == ';' || has_round_thousands(text)};
    for (span rest = text; rest.start;)
        cell_read(sweep_take_part(&rest, separator), &habits, &(double){0});
    return habits;
}

static part_list split(reader *r, span text, char separator) {
    part_list parts = {0};
    number_habits habits = sweep_habits(text, separator);
    for (span rest = text; rest.start;)
        PUSH(r, parts, (part){.text = sweep_take_part(&rest, separator)});
    for (part *each = parts.items; each < parts.items + parts.count; each++) {
        each->kind = cell_read(each->text, &habits, &each->value);
        if (each->kind == CELL_NUMBER && !isfinite(each->value))
            each->kind = CELL_TEXT;
    }
    return parts;
}

static bool has_text(part_list parts) {
    for (int k = 0; k < parts.count; k++)
        if (parts.items[k].kind == CELL_TEXT && parts.items[k].text.length > 0)
            return true;
    return false;
}

static size_t leading_digits(span text) {
    size_t count = 0;
    while (count < text.length && is_digit(text.start[count]))
        count++;
    return count;
}

/* Such as 007, which stays text. */
static bool is_code(span text) {
    return leading_digits(text) > 1 && text.start[0] == '0';
}

/* The one number that parts from `first` to `last` would make, or NAN. */
static double joined_value(const part *first, const part *last) {
    for (const part *each = first; each < last; each++)
        if (span_end(each->text) + 1 != each[1].text.start || !is_digit(span_end(each->text)[-1]) ||
            !is_digit(*each[1].text.start))
            return NAN;
    double value;
    span text = span_between(first->text.start, span_end(last->text));
    return cell_read(text, &(number_habits){.grouping_comma = true}, &value) == CELL_NUMBER ? value
                                                                                            : NAN;
}

/* Whether some comma looks like part of a number by its two sides: 1,000 or 2,5% or 1,5, 2. */
static bool has_odd_comma(part_list parts) {
    bool any_joins = false, any_spaced = false;
    for (const part *left = parts.items; left + 1 < parts.items + parts.count; left++) {
        span right = left[1].text;
        any_spaced |= span_end(left->text) + 1 != right.start;
        if (isnan(joined_value(left, left + 1)))
            continue;
        any_joins = true;
        if ((is_code(right) && !is_code(parts.items->text)) ||
            (!is_digit(span_end(right)[-1]) && left->value != 0))
            return true;
    }
    return any_joins && any_spaced;
}

static bool is_in_order(part_list parts, double direction) {
    for (int k = 1; k < parts.count; k++)
        if (!(direction * parts.items[k].value > direction * parts.items[k - 1].value))
            return false;
    return true;
}

/* Any two whole numbers make a decimal, so that alone says little: 3,1,2 is three values. */
static bool is_likely_number(part_list parts, const part *first, const part *last) {
    size_t digits = leading_digits(last->text);
    bool repeats = last + 1 < parts.items + parts.count && last[1].value == first->value;
    return parts.count % 2 == 0 || repeats || first->value == 0 || digits == GROUP_DIGITS ||
           (digits > 0 && last->text.start[digits - 1] == '5');
}

/* Whether joining some parts gives two or more values in order. ends[k] is the earliest value with
 * which the first k parts can end. */
static bool joins_into_order(reader *r, part_list parts, double direction) {
    double *ends = NEW(r, double, parts.count + 1);
    ends[0] = -HUGE_VAL;
    for (int k = 1; k <= parts.count; k++) {
        const part *last = &parts.items[k - 1];
        ends[k] = HUGE_VAL;
        for (int length = 1; length <= k && length <= MOST_GROUPS && length < parts.count;
             length++) {
            const part *first = &parts.items[k - length];
            double value = length == 1                            ? last->value
                           : is_likely_number(parts, first, last) ? joined_value(first, last)
                                                                  : NAN;
            if (direction * value > ends[k - length])
                ends[k] = fmin(ends[k], direction * value);
        }
    }
    return ends[parts.count] < HUGE_VAL;
}

static bool has_doubtful_commas(reader *r, part_list parts) {
    return has_odd_comma(parts) ||
           (!has_text(parts) && !is_in_order(parts, 1) && !is_in_order(parts, -1) &&
            (joins_into_order(r, parts, 1) || joins_into_order(r, parts, -1)));
}

/* 100 200 300 would be one number, and 0.1 0.2 one text. */
static bool is_spaced_numbers(reader *r, span text) {
    part_list words = split(r, text, ' ');
    return words.count > 1 && !has_text(words);
}

node sweep_list(reader *r, span name, node given) {
    span text = span_trim(node_text(given));
    part_list parts = split(r, text, ';');
    bool by_commas = parts.count == 1 || has_text(parts);
    if (by_commas)
        parts = split(r, text, ',');
    node *items = NEW(r, node, parts.count);
    bool is_ambiguous = false;
    for (int k = 0; k < parts.count; k++) {
        part each = parts.items[k];
        if (each.text.length == 0)
            REJECT_NODE(r, given, "The sweep of \"%s\" has an empty value.", shown(name).text);
        is_ambiguous |= each.kind == CELL_AMBIGUOUS;
        items[k] = each.kind == CELL_NUMBER && !is_code(each.text)
                       ? (node){NODE_NUMBER, 0, given.written, .number = each.value}
                       : (node){NODE_STRING, (int)each.text.length, given.written,
                                .text = each.text.start};
    }
    if (is_ambiguous || (by_commas && has_doubtful_commas(r, parts)) ||
        (parts.count == 1 && is_spaced_numbers(r, text)))
        REJECT_NODE(
            r, given,
            "The sweep of \"%s\" is ambiguous: in \"%s\" it is not clear where one number "
            "ends, or which marks are decimal. Write decimal points and no thousands marks, "
            "and a space after each comma: \"0.5, 1000, 2000\", or [0.5,1000,2000].",
            shown(name).text, shown(text).text);
    return (node){NODE_ARRAY, parts.count, given.written, .items = items};
}
