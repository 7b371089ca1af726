#include "text/slips.h"

#include "base/nearest.h"
#include "draft/warnings.h"

#include <string.h>

enum { MOST_SLIPS = 10, MOST_OFFERED = 20000 };
/* The distance of names of three letters that differ in one. */
enum { A_SLIP_APART = 430 };

static bool only_has_bounds(const draft_variable *entry) {
    return entry->uses <= entry->uses_in_bounds;
}

static void warn_of_bounds(const draft *d, const draft_variable *entry) {
    nearest search = {.typed = span_of(entry->variable.name)};
    for (int j = 0; j < d->variables.count && j < MOST_OFFERED; j++)
        if (!only_has_bounds(&d->variables.items[j]))
            nearest_offer(&search, d->variables.items[j].variable.name);
    for (int k = 0; k < d->scope->values.count && k < MOST_OFFERED; k++)
        nearest_offer(&search, d->scope->value_names.keys.items[k].start);
    draft_warn_at(d, entry->first_seen, "only_bounds",
                  "\"%s\" only has bounds, so it affects nothing. Is its name mistyped?%s%s%s",
                  shown(search.typed).text, search.best ? " The nearest other name is \"" : "",
                  search.best ? shown(span_of(search.best)).text : "", search.best ? "\"." : "");
}

static void note_family(reader *r, lookup *families, const draft_variable *entry) {
    lookup_intern(r, families, family_of(entry));
}

/* A generator may bound more members of a family than the model uses, so a generated variable is a
 * slip only if its whole family is. */
static void warn_of_idle_variables(const draft *d) {
    lookup settled = {0};
    const draft_variable *all = d->variables.items, *end = all + d->variables.count;
    for (const draft_variable *entry = all; entry < end; entry++)
        if (!only_has_bounds(entry) && strchr(entry->variable.name, '['))
            note_family(d->reader, &settled, entry);
    int slips = 0;
    for (const draft_variable *entry = all; entry < end && slips < MOST_SLIPS; entry++) {
        if (!only_has_bounds(entry) ||
            (entry->generated && lookup_find(&settled, family_of(entry)) >= 0))
            continue;
        warn_of_bounds(d, entry);
        slips++;
        if (entry->generated)
            note_family(d->reader, &settled, entry);
    }
}

/* A free variable that is used once, as a factor or a limit, can make anything hold. */
static bool looks_like_data(const draft_variable *entry) {
    return entry->generated && entry->stands_as_data && entry->uses == 1 && !entry->bounded &&
           !entry->typed;
}

static void warn_of_missing_data(const draft *d) {
    lookup settled = {0};
    const draft_variable *all = d->variables.items, *end = all + d->variables.count;
    for (const draft_variable *entry = all; entry < end; entry++)
        if (entry->generated && !looks_like_data(entry))
            note_family(d->reader, &settled, entry);
    for (const draft_variable *entry = all; entry < end; entry++) {
        if (!looks_like_data(entry) || lookup_find(&settled, family_of(entry)) >= 0)
            continue;
        note_family(d->reader, &settled, entry);
        shown_text name = shown(family_of(entry));
        draft_warn_at(d, entry->first_seen, "missing_data",
                      "There is no data \"%s\", so each %s[…] is a free variable. If it is data, "
                      "give it. If not, give it a bound, or declare it: continuous %s.",
                      name.text, name.text, name.text);
    }
}

/* "w[i] <= cpa" holds always, and leaves the param cap with no use. */
static void warn_of_idle_param(const draft *d, const char *param) {
    nearest search = {.typed = span_of(param)};
    for (int j = 0; j < d->variables.count && j < MOST_OFFERED; j++)
        if (!d->variables.items[j].bounded && !d->variables.items[j].typed)
            nearest_offer(&search, d->variables.items[j].variable.name);
    if (search.best && search.distance <= A_SLIP_APART)
        draft_warn_at(d, d->variables.items[draft_find(d, span_of(search.best))].first_seen,
                      "unused_param",
                      "\"%s\" is a free variable, while the param \"%s\" is never used. Is one of "
                      "them mistyped?",
                      shown(span_of(search.best)).text, shown(search.typed).text);
}

static void warn_of_idle_params(const draft *d) {
    for (int k = 0, idle = 0; k < d->scope->values.count && idle < MOST_SLIPS; k++) {
        const char *name = d->scope->value_names.keys.items[k].start;
        if (!d->scope->values.items[k].used && json_object_get(d->request->params, name)) {
            warn_of_idle_param(d, name);
            idle++;
        }
    }
}

static void warn_of_idle_indices(const draft *d) {
    const char *last = NULL;
    for (int k = 0, slips = 0; k < d->scope->literal_indices.count && slips < MOST_SLIPS; k++) {
        const literal_index *index = &d->scope->literal_indices.items[k];
        if (index->word.start == last || lookup_find(&d->scope->index_names, index->word) < 0)
            continue;
        last = index->word.start;
        slips++;
        draft_warn_at(d, index->word, "idle_index",
                      "No generator runs \"%s\" here, so %s is one variable of that very name. Is "
                      "\"for %s in …\" missing?",
                      shown(index->word).text,
                      shown(span_of(d->variables.items[index->variable].variable.name)).text,
                      shown(index->word).text);
    }
}

void slips_warn(const draft *d) {
    if (d->variables.count == 0)
        return;
    warn_of_missing_data(d);
    warn_of_idle_params(d);
    warn_of_idle_indices(d);
    warn_of_idle_variables(d);
}
