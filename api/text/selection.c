#include "text/selection.h"

#include "base/nearest.h"
#include "data/table.h"
#include "draft/warnings.h"
#include "text/condition.h"
#include "text/equality.h"
#include "text/equations.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_OFFERED = 2000, MOST_WARNINGS = 5 };

/* The keys by the values that a group's equations have for them: those with combination c are
 * positions[starts[c]] up to positions[starts[c + 1]]. */
typedef struct {
    lookup combinations;
    int *starts, *positions;
} group_index;

typedef struct selection {
    equations equations;
    group_index *groups;
    LIST(int) merged;
} selection;

/* A reading of one side, which may fail where the filter would not have come to it. */
typedef struct {
    draft *draft;
    loop *running;
    equation *equation;
    int value; /* of the other side, among the own side's; -1 if it is none */
    bool is_first;
    bool is_sure; /* the equation holds for all the keys that have that value */
    membership *member;
    turns kept; /* by that */
} attempt;

static bool succeeds(void (*read)(void *context), attempt *a) {
    scope *s = a->draft->scope;
    const char *needs_number = s->needs_number;
    reader *r = a->draft->reader;
    if (reader_try(r, read, a))
        return true;
    if (r->error->kind != API_INVALID) {
        r->bindings = NULL; /* the error has their values */
        reader_raise(r, r->fault);
    }
    s->needs_number = needs_number;
    *r->error = (api_error){0};
    return false;
}

static void read_own_sides(void *context) {
    attempt *a = context;
    reader *r = a->draft->reader;
    equation *e = a->equation;
    double count = a->running->set.count;
    reader_spend(r, 2 * (size_t)count, NOWHERE);
    int *value_at = NEW(r, int, count);
    for (int k = 0; k < (int)count; k++) {
        loop_enter(r, a->running, k);
        lexer l = e->own;
        element own = operand_read(a->draft, &l);
        fold_buffer buffer;
        value_at[k] = lookup_intern(r, &e->likenesses, element_likeness(r, &own, &buffer));
        if (value_at[k] == e->values.count) {
            PUSH(r, e->values, (own_value){own, true});
            e->has_numbers |= !isnan(element_number(r, &own));
        }
        own_value *value = &e->values.items[value_at[k]];
        value->is_spelt_alike &= span_equal(value->first.key.text, own.key.text);
        e->is_data |= own.cell || (own.set.keys && !is_numbered(own.set.keys));
    }
    loop_leave(r, a->running);
    e->value_at = value_at;
}

static void warn_of_value(const draft *d, const equation *e, span value, span place) {
    reader *r = d->reader;
    nearest search = {.typed = value};
    for (int k = 0; k < e->values.count && k < MOST_OFFERED; k++)
        if (e->values.items[k].first.key.text.length > 0)
            nearest_offer(&search, reader_string(r, e->values.items[k].first.key.text));
    draft_warn_at(d, place, "empty_filter", "No cell matches \"%s\" in this filter.%s%s%s",
                  shown(value).text, search.best ? " The nearest value is \"" : "",
                  search.best ? shown(span_of(search.best)).text : "", search.best ? "\"." : "");
}

static int find_value(const attempt *a, const element *sought) {
    fold_buffer buffer;
    return lookup_find(&a->equation->likenesses,
                       element_likeness(a->draft->reader, sought, &buffer));
}

/* A row of totals that was left out is still there to be filtered out. */
static void check_constant(const attempt *a, const element *sought) {
    draft *d = a->draft;
    const data_value *keys = a->running->set.keys;
    span text = data_key_text(d->reader, sought->key), place = a->equation->other_text;
    lookup *warned = &d->scope->empty_filters;
    if (find_value(a, sought) >= 0 || !a->equation->is_data || text.length == 0 ||
        (keys && !is_numbered(keys) && data_find(keys, sought->key) &&
         data_position(keys, sought->key) < 0))
        return;
    const uintptr_t identity[] = {(uintptr_t)place.start, (uintptr_t)sought->position};
    int known = warned->keys.count;
    if (known < MOST_WARNINGS &&
        lookup_intern(d->reader, warned, (span){(const char *)identity, sizeof identity}) == known)
        warn_of_value(d, a->equation, text, place);
}

/* A node that no arc leaves is no slip if one enters it, so all filters are heard first. */
static void note_sought(const attempt *a, const element *sought) {
    reader *r = a->draft->reader;
    scope *s = a->draft->scope;
    const equation *e = a->equation;
    if (!e->is_data || (e->has_numbers && !isnan(element_number(r, sought))))
        return;
    fold_buffer buffer;
    int k = lookup_intern(r, &s->sought_keys, element_likeness(r, sought, &buffer));
    if (k == s->sought.count)
        PUSH(r, s->sought, (sought_value){false, data_key_text(r, sought->key), e->other_text, e});
    s->sought.items[k].was_found |= a->value >= 0;
}

static void read_other_side(void *context) {
    attempt *a = context;
    lexer l = a->equation->other;
    if (a->equation->is_list) {
        index_set list = index_set_read(a->draft, &l, 1);
        for (int k = 0; k < (int)list.count; k++) {
            element item = set_element(&list, k, 0);
            check_constant(a, &item);
        }
        return;
    }
    element sought = operand_read(a->draft, &l);
    /* The turns that are passed over would have raised these doubts. */
    const equation *e = a->equation;
    for (int k = 0; k < (a->is_first ? e->values.count : 1); k++)
        check_comparable(a->draft->reader, &e->values.items[k].first, &sought);
    a->value = find_value(a, &sought);
    if (a->value >= 0) {
        const own_value *value = &e->values.items[a->value];
        span text = value->first.key.text;
        a->is_sure = value->is_spelt_alike &&
                     (!text.start || !sought.key.text.start || span_equal(text, sought.key.text));
    }
    if (a->equation->is_constant)
        check_constant(a, &sought);
    else
        note_sought(a, &sought);
}

/* The values of the group's equations as bytes: those at a position, or else those given. */
static span combination_of(const selection *s, int group, int position, const int *values,
                           int *buffer) {
    size_t count = 0;
    for (int k = 0; k < s->equations.all.count; k++) {
        const equation *e = &s->equations.all.items[k];
        if (e->group == group)
            buffer[count++] = values ? values[k] : e->value_at[position];
    }
    return (span){(const char *)buffer, count * sizeof *buffer};
}

static void index_group(reader *r, selection *s, int group, int count) {
    group_index *index = &s->groups[group];
    *index = (group_index){.positions = NEW(r, int, count)};
    int *combination_at = NEW(r, int, count), buffer[MOST_EQUATIONS];
    for (int k = 0; k < count; k++)
        combination_at[k] =
            lookup_intern(r, &index->combinations, combination_of(s, group, k, NULL, buffer));
    size_t size = (size_t)index->combinations.keys.count + 2;
    int *starts = index->starts = memset(NEW(r, int, size), 0, size * sizeof(int));
    for (int k = 0; k < count; k++)
        starts[combination_at[k] + 2]++;
    for (size_t c = 2; c < size; c++)
        starts[c] += starts[c - 1];
    for (int k = 0; k < count; k++)
        index->positions[starts[combination_at[k] + 1]++] = k;
}

/* An equation whose side cannot be read beforehand is left to the filter. */
static void give_up(selection *s, equation *e) {
    e->value_at = NULL;
    if (e->group != NO_GROUP)
        s->equations.group_count = 0;
}

static selection *selection_of(draft *d, loop *running, span set, const lexer *clauses) {
    reader *r = d->reader;
    selection *s = NEW(r, selection, 1);
    *s = (selection){0};
    if (running->set.count == 0 || running->set.count > (double)r->terms_left ||
        mentions_running_index(r, set))
        return s;
    s->equations = equations_find(running, *clauses);
    for (int k = 0; k < s->equations.all.count; k++) {
        equation *e = &s->equations.all.items[k];
        if (!succeeds(read_own_sides, &(attempt){.draft = d, .running = running, .equation = e}))
            give_up(s, e);
    }
    s->groups = NEW(r, group_index, s->equations.group_count);
    for (int group = 0; group < s->equations.group_count; group++)
        index_group(r, s, group, (int)running->set.count);
    return s;
}

static turns turns_of_group(const selection *s, int group, const int *values) {
    const group_index *index = &s->groups[group];
    int buffer[MOST_EQUATIONS];
    int c = lookup_find(&index->combinations, combination_of(s, group, 0, values, buffer));
    return c < 0 ? (turns){index->positions, 0, NULL}
                 : (turns){index->positions + index->starts[c],
                           index->starts[c + 1] - index->starts[c], NULL};
}

static int compare_positions(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

static turns turns_of_any_group(reader *r, selection *s, const int *values) {
    s->merged.count = 0;
    for (int group = 0; group < s->equations.group_count; group++) {
        turns some = turns_of_group(s, group, values);
        for (int k = 0; k < (int)some.count; k++)
            PUSH(r, s->merged, some.positions[k]);
    }
    if (s->merged.count == 0)
        return (turns){s->groups->positions, 0, NULL};
    int *all = s->merged.items, count = 1;
    qsort(all, (size_t)s->merged.count, sizeof *all, compare_positions);
    for (int k = 1; k < s->merged.count; k++)
        if (all[k] != all[count - 1])
            all[count++] = all[k];
    return (turns){all, count, NULL};
}

static void read_membership(void *context) {
    attempt *a = context;
    if (a->is_first)
        membership_index(a->draft, a->running, a->member);
    a->kept.count = membership_positions(a->draft, a->member, &a->kept.positions);
}

turns select_turns(draft *d, loop *running, token_notes *notes, span set, const lexer *clauses) {
    bool is_first = !notes->selection;
    if (is_first)
        notes->selection = selection_of(d, running, set, clauses);
    selection *s = notes->selection;
    int values[MOST_EQUATIONS] = {0};
    const lexer *untried = clauses;
    for (int k = 0; k < s->equations.all.count; k++) {
        equation *e = &s->equations.all.items[k];
        attempt a = {d, running, e, .value = -1, .is_first = is_first};
        if (!e->value_at || (e->is_constant && e->group == NO_GROUP && !is_first))
            continue;
        reader_spend_bytes(d->reader, (double)e->other_text.length, e->other_text);
        if (!succeeds(read_other_side, &a))
            give_up(s, e);
        values[k] = a.value;
        if (k == 0 && a.is_sure && s->equations.after_first.reader)
            untried = &s->equations.after_first;
    }
    turns kept = {NULL, running->set.count, clauses};
    if (s->equations.group_count > 0) {
        kept = s->equations.group_count == 1 ? turns_of_group(s, 0, values)
                                             : turns_of_any_group(d->reader, s, values);
        kept.clauses = untried;
    }
    attempt a = {d, running, .is_first = is_first, .member = s->equations.member,
                 .kept.clauses = clauses};
    if (a.member && !succeeds(read_membership, &a))
        s->equations.member = NULL;
    return s->equations.member && a.kept.count < kept.count ? a.kept : kept;
}

void warn_of_empty_filters(const draft *d) {
    for (int k = 0, count = 0; k < d->scope->sought.count && count < MOST_WARNINGS; k++) {
        const sought_value *value = &d->scope->sought.items[k];
        if (value->was_found || value->text.length == 0)
            continue;
        warn_of_value(d, value->equation, value->text, value->place);
        count++;
    }
}
