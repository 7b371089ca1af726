/* Vielma and Nemhauser's independent branching, which takes log n choices of n terms each.
 *
 * The places that may be in use, members for type 1 and pairs of neighbours for type 2, are
 * numbered by a Gray code. For each bit, either all members are zero whose places all have that
 * bit, or all whose places all lack it. A member's two places differ in one bit, so those that no
 * bit rules out share a place. */
#include "algebra/ordered_set.h"

#include "algebra/choice.h"
#include "base/number.h"

#include <stdlib.h>

static int by_variable(const void *left, const void *right) {
    const set_member *a = left, *b = right;
    return (a->variable > b->variable) - (a->variable < b->variable);
}

static int by_weight(const void *left, const void *right) {
    const set_member *a = left, *b = right;
    int order = (a->weight > b->weight) - (a->weight < b->weight);
    return order ? order : by_variable(a, b);
}

static void sort_members(const draft *d, ordered_set *set) {
    set_member *members = set->members.items;
    qsort(members, (size_t)set->members.count, sizeof *members, by_variable);
    for (int k = 1; k < set->members.count; k++)
        if (members[k].variable == members[k - 1].variable)
            REJECT(d->reader, set->place, "\"%s\" is in this set twice. Keep one.",
                   shown(span_of(d->variables.items[members[k].variable].variable.name)).text);
    qsort(members, (size_t)set->members.count, sizeof *members, by_weight);
    for (int k = 1; k < set->members.count && set->type == 2 && set->members.count > 2; k++)
        if (members[k].weight == members[k - 1].weight)
            REJECT(d->reader, set->place,
                   "Two members of this SOS2 have the weight %s, which leaves their order in "
                   "doubt. Give each its own.",
                   number_to_text(members[k].weight).text);
}

static bool has_bit(int place, int bit) {
    return ((place ^ (place >> 1)) >> bit) & 1;
}

void ordered_set_add(draft *d, ordered_set *set) {
    reader *r = d->reader;
    int count = set->members.count, places = count + 1 - set->type, first = d->constraints.count;
    if (count > 1)
        sort_members(d, set);
    for (int bit = 0; (1 << bit) < places; bit++) {
        claim *zeros[2] = {claim_truth(r, true), claim_truth(r, true)};
        for (int k = 0; k < count; k++) {
            bool side = has_bit(k < places ? k : places - 1, bit);
            if (set->type == 1 || k == 0 || has_bit(k - 1, bit) == side)
                zeros[side] = claim_join(
                    r, CLAIM_ALL, zeros[side],
                    claim_on_variable(r, set->members.items[k].variable, 0, 0, set->place));
        }
        choice_add_part(d, claim_join(r, CLAIM_ANY, zeros[0], zeros[1]), first, set->label,
                        set->place);
    }
}
