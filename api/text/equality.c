#include "text/equality.h"

#include "data/cell.h"
#include "data/table.h"

#include <string.h>

double element_number(reader *r, const element *e) {
    if (!isnan(e->key.number))
        return e->key.number;
    if (e->cell)
        return data_kind_of(e->cell) == DATA_NUMBER || data_is_ambiguous(e->cell)
                   ? data_number(r, e->cell)
                   : NAN;
    double number;
    return cell_read(span_trim(e->key.text), &(number_habits){0}, &number) == CELL_NUMBER ? number
                                                                                          : NAN;
}

span element_likeness(reader *r, const element *e, fold_buffer *buffer) {
    double number = element_number(r, e) + 0.0;
    if (isnan(number))
        return fold(e->key.text, buffer);
    char *bytes = (char *)buffer->codes;
    bytes[0] = '\0'; /* as no text starts */
    memcpy(bytes + 1, &number, sizeof number);
    return (span){bytes, 1 + sizeof number};
}

void note_spellings(draft *d, span a, span b) {
    fold_buffer buffer;
    if (!span_equal(a, b))
        lookup_intern(d->reader, &d->scope->respelt, fold(a, &buffer));
}

/* Where "a" and "A" are both keys, each is only itself. */
static bool set_tells_apart(const element *e, const element *other) {
    const data_value *keys = e->set.keys;
    int position = keys && table_arity(keys) == 1 ? data_position(keys, other->key) : -1;
    return position >= 0 && position != e->position;
}

void check_row_key(reader *r, const data_value *table, span name, const element *key) {
    const index_set *set = &key->set;
    bool runs_from_one = set->keys ? is_numbered(set->keys) : set->first == 1;
    table_check_key(r, table, name, key->key, set->keys, key->position,
                    runs_from_one ? set->count : 0);
}

/* Without quotes, 2024-01-31 is a subtraction. */
static void check_date(reader *r, const element *date, const element *other) {
    enum { LEAST = 1850, MOST = 2100 };
    if (!other->key.text.start && !other->cell && other->set.count == 0 &&
        other->key.number >= LEAST && other->key.number <= MOST && is_iso_date(date->key.text))
        REJECT(r, date->cell ? data_place(date->cell) : date->set.name,
               "A filter compares the date \"%s\" with the number %.15g. Put a date in quotes.",
               shown(date->key.text).text, other->key.number);
}

static void check_side(reader *r, const element *row, const element *other) {
    check_date(r, row, other);
    if (row->set.keys)
        check_row_key(r, row->set.keys, row->set.name, other);
}

void check_comparable(reader *r, const element *a, const element *b) {
    check_side(r, a, b);
    check_side(r, b, a);
}

/* Two texts must also be spelt alike, since 007 and 7 may be different codes. */
bool elements_equal(draft *d, const element *a, const element *b) {
    reader *r = d->reader;
    check_comparable(r, a, b);
    double x = element_number(r, a), y = element_number(r, b);
    if (x != y && !(isnan(x) && isnan(y)))
        return false;
    if (!a->key.text.start || !b->key.text.start || span_equal(a->key.text, b->key.text))
        return true;
    fold_buffer left, right;
    if (!span_equal(fold(a->key.text, &left), fold(b->key.text, &right)) || set_tells_apart(a, b) ||
        set_tells_apart(b, a))
        return false;
    note_spellings(d, a->key.text, b->key.text);
    return true;
}

static bool fits(span text, const char *shape) {
    for (size_t k = 0; k < text.length && shape[k]; k++)
        if (shape[k] == '9'   ? !is_digit(text.start[k])
            : shape[k] == 'T' ? text.start[k] != 'T' && text.start[k] != ' '
                              : text.start[k] != shape[k])
            return false;
    return true;
}

bool is_iso_date(span text) {
    size_t n = text.length;
    if (n == strlen("2024-W05"))
        return fits(text, "9999-W99");
    return (n == strlen("2024-01") || n == strlen("2024-01-31") ||
            n >= strlen("2024-01-31T12:00")) &&
           fits(text, "9999-99-99T99:99");
}

int dates_order(span a, span b) {
    for (size_t k = 0; k < a.length && k < b.length; k++)
        if (a.start[k] != b.start[k] && k != strlen("2024-01-31"))
            return a.start[k] < b.start[k] ? -1 : 1;
    return 0;
}

static bool is_week(span date) {
    return date.start[strlen("2024-")] == 'W';
}

/* Such as 9/15/2024, which a table may list in either order. */
static bool may_be_date(span text) {
    int marks = 0;
    for (size_t k = 0; k < text.length; k++)
        marks += strchr("/.-", text.start[k]) != NULL;
    return marks > 0 && is_digit(*text.start) && is_digit(span_end(text)[-1]);
}

int elements_order(reader *r, const element *a, const element *b, span place) {
    double x = element_number(r, a), y = element_number(r, b);
    if (!isnan(x) && !isnan(y))
        return (x > y) - (x < y);
    span s = span_trim(a->key.text), t = span_trim(b->key.text);
    if (is_iso_date(s) && is_iso_date(t) && is_week(s) == is_week(t))
        return dates_order(s, t);
    const data_value *keys = a->set.keys;
    bool are_dates = may_be_date(s) && may_be_date(t);
    if (keys && keys == b->set.keys && table_arity(keys) == 1 && !are_dates)
        return (a->position > b->position) - (a->position < b->position);
    if (!isnan(x) || !isnan(y))
        REJECT(r, place, "This compares a number with the text \"%s\".",
               shown(isnan(x) ? s : t).text);
    REJECT(
        r, place,
        "\"%s\" and \"%s\" have no order. Text has one only as dates written like 2024-09-15, or "
        "as two names that run over the same keys.",
        shown(s).text, shown(t).text);
}
