/* A comma between digits may be a decimal or thousands mark. It separates only in a list whose
 * values are written alike and in order. Any other is refused, never read the other way. */
#include "body/sweep_list.h"

#include "document/values.h"

#include <math.h>
#include <string.h>

enum { GROUP_DIGITS = 3 };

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

/* Whether the two would also make one number. Years and long ids are no fractions. */
static bool may_join(span left, span right) {
    size_t digits = leading_digits(right);
    return span_end(left) + 1 == right.start && is_digit(span_end(left)[-1]) && digits > 0 &&
           (digits <= GROUP_DIGITS || is_code(right)) &&
           cell_read(span_between(left.start, span_end(right)),
                     &(number_habits){.grouping_comma = true}, &(double){0}) == CELL_NUMBER;
}

/* Not so 1,000 or 2,5%. A zero needs no unit. */
static bool are_alike(const part *left, const part *right) {
    return (!is_code(right->text) || is_code(left->text)) &&
           (is_digit(span_end(right->text)[-1]) || left->value == 0);
}

static bool is_in_order(part_list parts, double direction) {
    for (int k = 1; k < parts.count; k++)
        if (direction * parts.items[k].value < direction * parts.items[k - 1].value)
            return false;
    return true;
}

static bool has_doubtful_commas(part_list parts) {
    bool any_joins = false, any_spaced = false;
    for (const part *left = parts.items; left + 1 < parts.items + parts.count; left++) {
        any_spaced |= span_end(left->text) + 1 != left[1].text.start;
        if (!may_join(left->text, left[1].text))
            continue;
        any_joins = true;
        if (!are_alike(left, left + 1))
            return true;
    }
    bool are_names = has_text(parts) || is_code(parts.items->text);
    return any_joins &&
           (any_spaced || !(are_names || is_in_order(parts, 1) || is_in_order(parts, -1)));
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
    if (is_ambiguous || (by_commas && has_doubtful_commas(parts)) ||
        (parts.count == 1 && is_spaced_numbers(r, text)))
        REJECT_NODE(
            r, given,
            "The sweep of \"%s\" is ambiguous: in \"%s\" it is not clear where one number "
            "ends, or which marks are decimal. Write decimal points and no thousands marks, "
            "and a space after each comma: \"0.5, 1000, 2000\", or [0.5,1000,2000].",
            shown(name).text, shown(text).text);
    return (node){NODE_ARRAY, parts.count, given.written, .items = items};
}
