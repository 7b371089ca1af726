/* A column's `bounded` tells that a line gave its lower bound, and `typed` that any line names it.
 */
#include "mps/bounds.h"

#include "base/number.h"
#include "draft/warnings.h"
#include "lp/rows.h"

#include <math.h>
#include <string.h>

enum { LONGEST_FORTRAN_NUMBER = 40 };

double mps_number(reader *r, span text) {
    double value;
    if (number_from_text(text, &value))
        return value;
    /* Fortran writes 1.5D+02. */
    char copy[LONGEST_FORTRAN_NUMBER];
    size_t length = text.length <= sizeof copy ? text.length : 0;
    for (size_t k = 0; k < length; k++)
        copy[k] = (char)((text.start[k] | 0x20) == 'd' ? 'e' : text.start[k]);
    if (length == 0 || !number_from_text((span){copy, length}, &value))
        REJECT(r, text, "An MPS file needs a number here, not \"%s\".%s", shown(text).text,
               has_decimal_comma(text) ? " Write a decimal comma as a point." : "");
    return value;
}

int mps_known_column(draft *d, span name) {
    int index = draft_find(d, name);
    if (index < 0)
        draft_fail_unknown(d, name, name);
    d->variables.items[index].uses = 1;
    return index;
}

void mps_expect_one_set(reader *r, span *set, span name) {
    if (set->start &&
        (set->length != name.length || memcmp(set->start, name.start, name.length) != 0))
        REJECT(r, name,
               "This section has a second set, \"%s\", beside \"%s\". Keep the one that is meant.",
               shown(name).text, shown(*set).text);
    *set = name;
}

static void apply_bound(draft *d, draft_variable *column, span type, double value, span place) {
    ratiod_variable *variable = &column->variable;
    if (span_is_among(type, "LO LI FX"))
        variable->lower = draft_side(d, value, -1, place);
    if (span_is_among(type, "UP UI FX SC SI"))
        variable->upper = draft_side(d, value, 1, place);
    if (span_is_among(type, "FR MI"))
        variable->lower = -HUGE_VAL;
    if (span_is_among(type, "FR PL"))
        variable->upper = HUGE_VAL;
    if (span_is_among(type, "LI UI SI") && variable->type == RATIOD_CONTINUOUS)
        variable->type = RATIOD_INTEGER;
    if (span_is_any_case(type, "BV"))
        variable->type = RATIOD_BINARY;
    column->bounded |= span_is_among(type, "LO LI FX FR MI BV");
    column->may_be_zero |= span_is_among(type, "SC SI");
    column->typed = true;
}

void mps_read_bound(draft *d, span *set, const mps_line *line) {
    reader *r = d->reader;
    span type = line->fields[0];
    bool is_semi = span_is_among(type, "SC SI");
    bool has_value =
        span_is_among(type, "LO UP FX LI UI") ||
        (is_semi && (line->count == 4 || (line->count == 3 && draft_find(d, line->fields[2]) < 0)));
    if (!has_value && !is_semi && !span_is_among(type, "FR MI PL BV"))
        REJECT(r, type,
               "A bound's type is UP, LO, FX, FR, MI, PL, BV, LI, UI, SC or SI, not \"%s\".",
               shown(type).text);
    if (line->count < 2 + has_value || line->count > 4)
        REJECT(r, line->text, "A bound holds its type, a set's name, a column and a number.");
    /* The set's name may be blank, and a type that needs no number may have one. */
    bool has_set = line->count == 4 ||
                   (line->count == 3 && !has_value &&
                    (draft_find(d, line->fields[2]) >= 0 || draft_find(d, line->fields[1]) < 0));
    if (has_set)
        mps_expect_one_set(r, set, line->fields[1]);
    double value = has_value ? mps_number(r, line->fields[2 + has_set]) : HUGE_VAL;
    if (is_semi && value == 0)
        REJECT(r, line->text,
               "Solvers differ on a semi-continuous bound of 0. For no limit, write 1e30.");
    /* Pyomo leaves a column out of COLUMNS if it has only quadratic terms. */
    int index = column_named(d, line->fields[1 + has_set]);
    apply_bound(d, &d->variables.items[index], type, value, line->text);
}

/* Solvers differ on both of these, hence the warnings. */
void mps_settle_bounds(draft *d) {
    const draft_variable *first_binary = NULL;
    int binaries = 0;
    for (int j = 0; j < d->variables.count; j++) {
        draft_variable *column = &d->variables.items[j];
        if (column->uses == 0)
            REJECT(d->reader, column->first_seen,
                   "There is no column \"%s\". List it under COLUMNS.",
                   shown(column->first_seen).text);
        if (!column->bounded && column->variable.upper < 0) {
            column->variable.lower = -HUGE_VAL;
            draft_warn_at(
                d, column->first_seen, "default_bound",
                "\"%s\" has a negative upper bound and no lower one, so it is taken to have "
                "none. Say so with an MI bound.",
                shown(span_of(column->variable.name)).text);
        }
        if (!column->typed && column->variable.type == RATIOD_INTEGER) {
            column->variable.type = RATIOD_BINARY;
            first_binary = binaries++ ? first_binary : column;
        }
    }
    warn_of_wide_binaries(d);
    settle_semi_continuous(d);
    if (first_binary)
        draft_warn_at(
            d, first_binary->first_seen, "default_bound",
            "An integer column with no bounds is binary in an MPS file. There are %d, such "
            "as \"%s\". A PL bound lifts the limit of 1.",
            binaries, shown(span_of(first_binary->variable.name)).text);
}
