#include "text/doubts.h"

#include <string.h>

/* The variable that a number's exponent could be: e1 in 2e1, or e in 2e-3. Programs pad a signed
 * exponent to two digits, so 1e-06 and 1e+20 are left in peace. */
static span possible_name(span number) {
    size_t k = 0;
    while (k < number.length && (number.start[k] | 0x20) != 'e')
        k++;
    span rest = {number.start + k, number.length - k};
    if (rest.length == 0 || is_digit(rest.start[1]))
        return rest;
    return (span){rest.start, rest.length == strlen("e-3")};
}

void doubts_note_number(draft *d, span number) {
    if (possible_name(number).length > 0)
        PUSH(d->reader, d->doubtful_numbers, number);
}

static void check_number(const draft *d, span number) {
    span name = possible_name(number);
    if (draft_find(d, name) < 0)
        return;
    REJECT(d->reader, number,
           "\"%s\" may be a number, or a product with the variable %s. Put a * before the "
           "variable, or give the number's exponent a sign and two digits, as in 2e+01.",
           shown(number).text, shown(name).text);
}

/* A name that was never declared may not be meant as a variable at all. */
static void check_variable(const draft *d, const draft_variable *entry) {
    if (entry->typed)
        return;
    span name = span_of(entry->variable.name), place = entry->first_seen;
    int split = (int)draft_split_name(d, name);
    if (split)
        REJECT(d->reader, place,
               "\"%s\" may be a product or a variable of its own. Write %.*s*%s, or declare it %s.",
               name.start, split, name.start, name.start + split,
               d->request->format == API_FORMAT_JSON ? "in \"variables\""
                                                     : "on a line that starts with \"continuous\"");
    if (entry->bounded)
        return;
    if (entry->uses_as_unit == entry->uses)
        REJECT(
            d->reader, place,
            "\"%s\" only ever follows a number, as a unit or a remark would. Remove it, and give "
            "types a line of their own. If it is a variable, put a * before it.",
            shown(name).text);
    if (entry->uses_as_function == entry->uses)
        REJECT(d->reader, place,
               "\"%s\" looks like a function, and there are none. If it is a variable, put a * "
               "before the bracket.",
               shown(name).text);
    if (span_is_among(name, "pi π"))
        REJECT(d->reader, place,
               "There are no named constants. For %s write 3.141592653589793, or give it a bound "
               "if it is a variable.",
               name.start);
}

void doubts_check(const draft *d) {
    for (int k = 0; k < d->doubtful_numbers.count; k++)
        check_number(d, d->doubtful_numbers.items[k]);
    for (int j = 0; j < d->variables.count && !d->declared; j++)
        check_variable(d, &d->variables.items[j]);
}
