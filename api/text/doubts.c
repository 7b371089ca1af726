#include "text/doubts.h"

#include "algebra/facts.h"
#include "base/fold.h"
#include "text/selection.h"
#include "text/slips.h"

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
        PUSH(d->reader, d->scope->doubtful_numbers, number);
}

void fail_keyword_or_variable(reader *r, span word) {
    REJECT(r, word,
           "\"%s\" may be the keyword here, or the variable of that name. Rename the variable.",
           shown(word).text);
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

static _Noreturn void fail_bare_pi(const draft *d, const draft_variable *entry) {
    REJECT(d->reader, entry->first_seen,
           "For the number %s write pi(), or give it a bound if it is a variable.",
           entry->variable.name);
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
               "\"%s\" looks like a function, but the functions are sqrt, exp, log, log2, log10, "
               "abs, min, max, sin, cos, tan, atan, tanh, erf, floor, ceil, sign, piecewise, sum "
               "and prod. If "
               "it is a variable, put a * before the bracket.",
               shown(name).text);
    if (span_is_among(name, "pi π"))
        fail_bare_pi(d, entry);
}

static void check_angle_terms(const draft *d, const int *index, int count) {
    for (int k = 0; k < count; k++) {
        const draft_variable *entry =
            index[k] < FIRST_DEFINED ? &d->variables.items[index[k]] : NULL;
        if (entry && !entry->bounded && isinf(entry->variable.lower) &&
            isinf(entry->variable.upper) && span_is_among(span_of(entry->variable.name), "pi π"))
            fail_bare_pi(d, entry);
    }
}

static void check_angle(const draft *d, const ratiod_quadratic *f) {
    check_angle_terms(d, f->linear.index, f->linear.count);
    check_angle_terms(d, f->rows, f->entry_count);
    check_angle_terms(d, f->cols, f->entry_count);
    for (const ratiod_product *p = f->products; p < f->products + f->product_count; p++) {
        check_angle_terms(d, p->left.index, p->left.count);
        check_angle_terms(d, p->right.index, p->right.count);
    }
}

/* Even a pi that was declared is not meant as a free variable there. */
static void check_angles(const draft *d) {
    for (int k = 0; k < d->definitions.count; k++) {
        const ratiod_definition *f = &d->definitions.items[k];
        for (int i = 0; f->function >= RATIOD_SIN && f->function <= RATIOD_ERF &&
                        i < f->arguments->ratio_count;
             i++) {
            check_angle(d, &f->arguments->ratios[i].numerator);
            check_angle(d, &f->arguments->ratios[i].denominator);
        }
    }
}

static void check_inequations(draft *d) {
    survey s = {.draft = d};
    for (int k = 0; k < d->scope->inequations.count; k++)
        if (!facts_of_index(&s, FIRST_DEFINED + d->scope->inequations.items[k].definition).is_whole)
            REJECT(d->reader, d->scope->inequations.items[k].place,
                   "Both sides of != must be whole-valued: integer variables, with whole "
                   "coefficients. Otherwise give a margin, as in abs(x - y) >= 0.001.");
}

static void check_connectives(const draft *d) {
    for (int k = 0; k < d->scope->connectives.keys.count; k++) {
        span word = d->scope->connectives.keys.items[k];
        if (draft_find(d, word) >= 0)
            fail_keyword_or_variable(d->reader, word);
    }
    for (int k = 0; k < d->scope->stray_words.count && !d->declared; k++) {
        span word = d->scope->stray_words.items[k];
        int j = draft_find(d, word);
        if (j >= 0 && !d->variables.items[j].bounded && !d->variables.items[j].typed)
            REJECT(d->reader, word,
                   "\"%s\" needs a whole comparison on each side, in one statement, as in x == -1 "
                   "or x == 1. If it is a variable, give it a bound or declare it.",
                   shown(word).text);
    }
}

static bool has_bound(const draft_variable *entry) {
    return entry->bounded || entry->variable.type == RATIOD_BINARY;
}

/* Through stock[t-1], an opening stock that was forgotten would be free and without limit. */
static void check_shifted_variables(const draft *d) {
    if (d->variables.count == 0)
        return;
    const draft_variable *all = d->variables.items, *end = all + d->variables.count, *entry = all;
    while (entry < end && (entry->named_plainly || has_bound(entry)))
        entry++;
    if (entry == end)
        return;
    lookup bounded = {0}, unbounded = {0};
    for (const draft_variable *other = all; other < end; other++)
        if (other->named_plainly || has_bound(other))
            lookup_intern(d->reader, has_bound(other) ? &bounded : &unbounded, family_of(other));
    for (; entry < end; entry++)
        if (!entry->named_plainly && !has_bound(entry) &&
            lookup_find(&bounded, family_of(entry)) >= 0 &&
            lookup_find(&unbounded, family_of(entry)) < 0)
            REJECT(d->reader, entry->first_seen,
                   "This reaches %s, which has no bound, though every other %s[…] has. Give it its "
                   "value, as in %s == 0, or a bound, or keep the index from reaching it.",
                   shown(span_of(entry->variable.name)).text, shown(family_of(entry)).text,
                   shown(span_of(entry->variable.name)).text);
}

/* The name with those of its indices folded that a filter has matched in two spellings. */
static span as_filters_see(const draft *d, const char *name, joined_keys *buffer) {
    buffer->count = 0;
    for (const char *at = name; *at;) {
        fold_buffer room;
        span part = {at, strcspn(at + 1, "[,]") + 1};
        span index = {at + 1, part.length - 1}, folded = fold(index, &room);
        index = at > name && lookup_find(&d->scope->respelt, folded) >= 0 ? folded : index;
        PUSH(d->reader, *buffer, *at);
        for (size_t k = 0; k < index.length; k++)
            PUSH(d->reader, *buffer, index.start[k]);
        at += part.length;
    }
    return (span){buffer->items, (size_t)buffer->count};
}

static void check_spellings(const draft *d) {
    lookup seen = {0};
    for (int j = 0; j < d->variables.count && d->scope->respelt.keys.count > 0; j++) {
        const draft_variable *entry = &d->variables.items[j];
        int first = lookup_intern(d->reader, &seen,
                                  as_filters_see(d, entry->variable.name, &d->scope->joined));
        if (first < j)
            REJECT(d->reader, entry->first_seen,
                   "%s and %s are two variables, though a filter takes their indices for one "
                   "value. Spell it the same way throughout the data.",
                   shown(span_of(d->variables.items[first].variable.name)).text,
                   shown(span_of(entry->variable.name)).text);
    }
}

void doubts_check(draft *d) {
    if (!d->scope)
        return;
    for (int k = 0; k < d->scope->doubtful_numbers.count; k++)
        check_number(d, d->scope->doubtful_numbers.items[k]);
    for (int j = 0; j < d->variables.count && !d->declared; j++)
        check_variable(d, &d->variables.items[j]);
    check_connectives(d);
    check_angles(d);
    check_inequations(d);
    warn_of_empty_filters(d);
    if (d->declared)
        return;
    check_shifted_variables(d);
    check_spellings(d);
    slips_warn(d);
}
