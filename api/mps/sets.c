#include "mps/sets.h"

#include "base/number.h"
#include "lp/rows.h"
#include "mps/bounds.h"

#include <string.h>

void mps_open_set(reader *r, set_list *sets, span type, span name, span place) {
    PUSH(r, *sets,
         (ordered_set){.type = span_is_any_case(type, "S2") ? 2 : 1,
                       .label = row_label(r, name.start ? name : type),
                       .place = place});
}

void mps_add_member(reader *r, set_list *sets, int column, double weight) {
    ordered_set *set = &sets->items[sets->count - 1];
    set_member member = {column, isnan(weight) ? set->members.count + 1 : weight};
    PUSH(r, set->members, member);
}

/* A column or a set may itself be named S1. */
static bool opens_set(const draft *d, const set_list *sets, const mps_line *line) {
    const span *fields = line->fields;
    if (!span_is_among(fields[0], "S1 S2") || sets->count == 0)
        return span_is_among(fields[0], "S1 S2");
    if (line->count == 2)
        return draft_find(d, fields[0]) < 0 || !number_from_text(fields[1], &(double){0});
    return line->count != 3 || !span_is(fields[0], sets->items[sets->count - 1].label) ||
           draft_find(d, fields[1]) < 0;
}

void mps_read_set_line(draft *d, set_list *sets, const mps_line *line) {
    reader *r = d->reader;
    const span *fields = line->fields;
    if (opens_set(d, sets, line)) {
        int name = 1 + (line->count > 2 && span_is(fields[1], "SOS"));
        mps_open_set(r, sets, fields[0], name < line->count ? fields[name] : NOWHERE, line->text);
        return;
    }
    if (sets->count == 0 || line->count > 3)
        REJECT(r, line->text,
               "A set starts with S1 or S2 and its name. Each line after that holds a column and "
               "its weight.");
    if (line->count == 3 && !span_is(fields[0], sets->items[sets->count - 1].label))
        REJECT(r, fields[0],
               "This is not the name of the set above. List each set's members under it.");
    span column = fields[line->count == 3],
         weight = line->count > 1 ? fields[line->count - 1] : NOWHERE;
    const char *colon = line->count == 1 ? memrchr(column.start, ':', column.length) : NULL;
    if (colon && draft_find(d, column) < 0) {
        weight = span_between(colon + 1, span_end(column));
        column = span_between(column.start, colon);
    }
    mps_add_member(r, sets, mps_known_column(d, column),
                   weight.start ? mps_number(r, weight) : NAN);
}
