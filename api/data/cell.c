#include "data/cell.h"

#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_CELL = 120, GROUP = 3, LARGEST_EXPONENT = 9999 };

/* A number without its sign and units, as digits and the marks . , and ' (for a space too). */
typedef struct {
    char text[LONGEST_CELL + 1];
    int length, exponent;
    bool negative, has_exponent, is_money;
} figure;

static bool strip_start(span *text, const char *mark) {
    size_t length = strlen(mark);
    if (text->length < length || memcmp(text->start, mark, length) != 0)
        return false;
    *text = span_trim(span_between(text->start + length, span_end(*text)));
    return true;
}

static bool strip_end(span *text, const char *mark) {
    size_t length = strlen(mark);
    if (text->length < length || memcmp(span_end(*text) - length, mark, length) != 0)
        return false;
    *text = span_trim((span){text->start, text->length - length});
    return true;
}

static bool strip_minus(span *text) {
    return strip_start(text, "-") || strip_start(text, "−") || strip_start(text, "–");
}

static bool strip_currency(span *text) {
    static const char *const signs[] = {"$", "€", "£", "¥"};
    for (size_t k = 0; k < sizeof signs / sizeof *signs; k++)
        if (strip_start(text, signs[k]) || strip_end(text, signs[k]))
            return true;
    return false;
}

/* Accountants put a negative amount in brackets. */
static bool strip_brackets(span *text) {
    return text->length > 2 && *text->start == '(' && strip_end(text, ")") &&
           strip_start(text, "(");
}

static span strip_dressing(span text, figure *f) {
    if (text.length > 0 && is_digit(*text.start) && is_digit(span_end(text)[-1]))
        return text;
    f->negative = strip_minus(&text) || strip_brackets(&text);
    if (!f->negative)
        strip_start(&text, "+");
    if (strip_end(&text, "%"))
        f->exponent = -2;
    else
        f->is_money = strip_currency(&text);
    if (f->is_money && !f->negative)
        f->negative = strip_minus(&text) || strip_brackets(&text);
    return text;
}

static bool take_exponent(const char *at, const char *end, figure *f) {
    int sign = at < end && *at == '-' ? -1 : 1, power = 0;
    at += at < end && (*at == '-' || *at == '+');
    if (at == end)
        return false;
    for (; at < end; at++) {
        if (!is_digit(*at) || power > LARGEST_EXPONENT)
            return false;
        power = 10 * power + (*at - '0');
    }
    f->exponent += sign * power;
    f->has_exponent = true;
    return true;
}

static bool take_figure(span text, figure *f) {
    for (const char *at = text.start, *end = span_end(text); at < end;) {
        if ((*at | 0x20) == 'e')
            return take_exponent(at + 1, end, f);
        if (f->length == LONGEST_CELL)
            return false;
        if (is_digit(*at) || *at == '.' || *at == ',' || *at == '\'') {
            f->text[f->length++] = *at++;
            continue;
        }
        size_t space = end - at >= 3 && !memcmp(at, "’", 3) ? 3 : blank_length(at, end);
        if (space == 0)
            return false;
        f->text[f->length++] = '\'';
        at += space;
    }
    return true;
}

/* Whether the first `length` characters are digits in groups of three, such as 12,345,678. */
static bool is_grouped(const figure *f, int length, char mark) {
    if (length <= GROUP + 1 || length % (GROUP + 1) == 0 || f->text[0] == '0')
        return false;
    for (int k = 0; k < length; k++)
        if ((length - k) % (GROUP + 1) == 0 ? f->text[k] != mark : !is_digit(f->text[k]))
            return false;
    return true;
}

/* For 1,000 or 1.000: where the decimals start, or -1 if that is in doubt. */
static int settle(const figure *f, int at, number_habits *habits) {
    habits->were_asked = true;
    bool points = habits->decimal_point || habits->grouping_comma;
    bool commas = habits->decimal_comma || habits->grouping_point;
    if (f->text[at] == ',')
        return commas && !points ? at : habits->grouping_comma && !commas ? f->length : -1;
    if (!commas)
        return points || !(habits->semicolons || f->is_money) ? at : -1;
    return habits->grouping_point && !points ? f->length : -1;
}

static void note(number_habits *habits, char grouping, char decimal) {
    habits->grouping_point |= grouping == '.';
    habits->grouping_comma |= grouping == ',';
    habits->decimal_point |= decimal == '.';
    habits->decimal_comma |= decimal == ',';
}

/* Finds the decimal mark, which is at the figure's end if there is none. */
static cell_kind find_decimals(const figure *f, number_habits *habits, int *decimal) {
    int first = (int)strspn(f->text, "0123456789"), last = f->length - 1;
    while (last > first && is_digit(f->text[last]))
        last--;
    *decimal = f->length;
    if (first == f->length)
        return f->length > 0 ? CELL_NUMBER : CELL_TEXT;
    char opening = f->text[first], closing = f->text[last];
    if (!f->has_exponent && is_grouped(f, f->length, opening)) {
        if (first == last && opening != '\'')
            *decimal = settle(f, first, habits);
        else
            note(habits, opening, 0);
        return *decimal < 0 ? CELL_AMBIGUOUS : CELL_NUMBER;
    }
    if (closing == '\'' || f->length == 1 ||
        (first < last && (opening == closing || !is_grouped(f, last, opening))))
        return CELL_TEXT;
    note(habits, (char)(first < last ? opening : 0), closing);
    *decimal = last;
    return CELL_NUMBER;
}

static double value_of(const figure *f, int decimal) {
    char plain[LONGEST_CELL + 16];
    int length = 0;
    for (int k = 0; k < f->length; k++)
        if (k == decimal || is_digit(f->text[k]))
            plain[length++] = (char)(k == decimal ? '.' : f->text[k]);
    if (f->exponent != 0)
        length += snprintf(plain + length, sizeof plain - (size_t)length, "e%d", f->exponent);
    double value = 0;
    number_scan(plain, plain + length, &value);
    return f->negative ? -value : value;
}

/* Most cells are such as -0.25, which can be read in only one way. */
static bool read_plain(span text, number_habits *habits, double *value) {
    const char *end = span_end(text), *first = text.start + (text.length > 0 && *text.start == '-');
    const char *mark = first;
    while (mark < end && is_digit(*mark))
        mark++;
    bool has_point = mark < end && *mark == '.';
    if (mark == first || text.length > LONGEST_CELL ||
        (has_point && end - mark == GROUP + 1 && *first != '0') ||
        number_scan(first, end, value) != end)
        return false;
    habits->decimal_point |= has_point;
    *value *= 1 - 2 * (int)(first - text.start); /* no branch, as signs follow no pattern */
    return true;
}

cell_kind cell_read(span text, number_habits *habits, double *value) {
    if (read_plain(text, habits, value))
        return CELL_NUMBER;
    /* Of words, only true, false and infinity are numbers. */
    char initial = lowered((char)(text.length > 0 ? *text.start : 0));
    if (initial >= 'a' && initial <= 'z' && !strchr("tfi", initial))
        return CELL_TEXT;
    figure f = {0};
    span bare = strip_dressing(text, &f);
    if (!take_figure(bare, &f)) {
        if (span_is_among(text, "true false"))
            *value = text.length == strlen("true");
        else if (span_is_among(bare, "inf infinity ∞"))
            *value = f.negative ? -HUGE_VAL : HUGE_VAL;
        else
            return CELL_TEXT;
        return CELL_NUMBER;
    }
    int decimal;
    cell_kind kind = find_decimals(&f, habits, &decimal);
    if (kind == CELL_NUMBER)
        *value = value_of(&f, decimal);
    return kind;
}
