#include "draft/draft.h"

#include "base/nearest.h"
#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_SPLIT = 16 };

int draft_find(const draft *d, span name) {
    return lookup_find(&d->names, name);
}

void draft_expect_variables(const draft *d, double count, span place) {
    size_t limit = d->reader->limits.variables;
    if (d->variables.count + count > (double)limit)
        reader_fail(d->reader, API_OVER_LIMIT, place,
                    "This makes %.15g variables, past the limit of %zu variables.",
                    d->variables.count + count, limit);
}

void draft_expect_constraints(const draft *d, double count, span place) {
    size_t limit = d->reader->limits.constraints;
    if (d->constraints.count + count > (double)limit)
        reader_fail(d->reader, API_OVER_LIMIT, place,
                    "This makes %.15g constraints, past the limit of %zu constraints.",
                    d->constraints.count + count, limit);
}

int draft_add_variable(draft *d, span name, span place) {
    reader *r = d->reader;
    draft_expect_variables(d, 1, place);
    if (name.length > LONGEST_NAME)
        REJECT(r, place, "A variable's name may be at most %d bytes long.", LONGEST_NAME);
    if (draft_find(d, name) >= 0)
        REJECT(r, place, "Two variables are named \"%s\". Give each its own name.",
               shown(name).text);
    ratiod_variable variable = {reader_string(r, name), -HUGE_VAL, HUGE_VAL, RATIOD_CONTINUOUS};
    PUSH(r, d->variables, (draft_variable){.variable = variable, .first_seen = place});
    return lookup_add(r, &d->names, (span){variable.name, name.length});
}

int draft_add_numbered(draft *d, span place) {
    char name[16];
    snprintf(name, sizeof name, "x%d", d->variables.count + 1);
    return draft_add_variable(d, span_of(name), place);
}

void draft_forget_variables(draft *d) {
    d->variables.count = 0;
    d->names = (lookup){0};
}

bool is_printable_name(span name) {
    char printable[LONGEST_NAME + 1];
    copy_printable(printable, sizeof printable, name);
    return span_is(name, printable);
}

size_t draft_split_name(const draft *d, span name) {
    for (size_t k = 1; k < name.length && name.length <= LONGEST_SPLIT; k++)
        if (draft_find(d, (span){name.start, k}) >= 0 &&
            draft_find(d, (span){name.start + k, name.length - k}) >= 0)
            return k;
    return 0;
}

void draft_fail_unknown(const draft *d, span name, span place) {
    int split = (int)draft_split_name(d, name);
    if (split)
        REJECT(d->reader, place, "There is no variable \"%s\". For a product, write %.*s*%.*s.",
               shown(name).text, split, name.start, (int)name.length - split, name.start + split);
    nearest search = {.typed = name};
    for (int j = 0; j < d->variables.count; j++)
        nearest_offer(&search, d->variables.items[j].variable.name);
    if (!search.best)
        REJECT(d->reader, place, "There is no variable \"%s\".", shown(name).text);
    REJECT(d->reader, place, "There is no variable \"%s\". The nearest is \"%s\".",
           shown(name).text, shown(span_of(search.best)).text);
}

void draft_add_constraint(draft *d, const ratiod_constraint *constraint, span place) {
    draft_expect_constraints(d, 1, place);
    PUSH(d->reader, d->constraints, *constraint);
    PUSH(d->reader, d->constraint_places, place);
}

void draft_set_name(draft *d, span name) {
    if (name.length >= API_NAME_SIZE)
        REJECT(d->reader, name, "The problem's name may be at most %d bytes long.",
               API_NAME_SIZE - 1);
    memcpy(d->request->name, name.start, name.length);
    d->request->name[name.length] = '\0';
}

double draft_side(const draft *d, double value, int direction, span place) {
    if (fabs(value) < INFINITE_BOUND)
        return value;
    if (!(direction * value > 0))
        REJECT(d->reader, place,
               "Nothing is %s %g: bounds count as infinite from 1e20 on. Check the sign, or use "
               "larger units.",
               direction < 0 ? "at least" : "at most", value);
    return direction * HUGE_VAL;
}
