#include "nl/sets.h"

#include "algebra/ordered_set.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { SOSNO, REF, SOS, SOSREF, SUFFIX_COUNT };

void nl_read_suffix(nl_stream *s, int variables, nl_sets *sets) {
    enum { TARGET = 3, HAS_REALS = 4 };
    static const char *const names[] = {"sosno", "ref", "sos", "sosref"};
    int kind = nl_index(s, INT_MAX), count = nl_index(s, INT_MAX);
    span name = nl_word(s);
    double *values = NULL;
    for (int k = 0; k < SUFFIX_COUNT && sets && (kind & TARGET) == 0; k++) {
        if (!span_is(name, names[k]))
            continue;
        if (sets->values[k])
            nl_fail(s, "this segment is repeated");
        values = sets->values[k] = NEW(s->reader, double, variables);
        memset(values, 0, (size_t)variables * sizeof *values);
        sets->places[k] = nl_place(s);
    }
    nl_end_line(s);
    for (int k = 0; k < count; k++) {
        int index = nl_index(s, values ? variables : INT_MAX);
        double value = kind & HAS_REALS ? nl_real(s) : nl_integer(s, sizeof(int32_t));
        if (values)
            values[index] = value;
        nl_end_line(s);
    }
}

static void add_sets(draft *d, const nl_sets *all, int suffix) {
    reader *r = d->reader;
    const double *numbers = all->values[suffix], *weights = all->values[suffix + 1];
    if (!numbers)
        return;
    ordered_set *sets = NEW(r, ordered_set, d->variables.count);
    int count = 0;
    lookup known = {0};
    for (int j = 0; j < d->variables.count; j++) {
        if (numbers[j] == 0)
            continue;
        int type = suffix == SOS || numbers[j] < 0 ? 2 : 1;
        char label[48];
        snprintf(label, sizeof label, "SOS%d %.17g", type,
                 suffix == SOS ? numbers[j] : fabs(numbers[j]));
        int k = lookup_intern(r, &known, span_of(label));
        if (k == count)
            sets[count++] = (ordered_set){type, .label = reader_string(r, span_of(label)),
                                          .place = all->places[suffix]};
        PUSH(r, sets[k].members, (set_member){j, weights ? weights[j] : 0});
    }
    for (int k = 0; k < count; k++)
        ordered_set_add(d, &sets[k]);
}

void nl_add_sets(draft *d, const nl_sets *sets) {
    add_sets(d, sets, SOSNO);
    add_sets(d, sets, SOS);
}
