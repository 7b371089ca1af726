#include "shortfalls.h"

#include "expect.h"

#include <stdio.h>
#include <stdlib.h>

void note_shortfall(shortfalls *found, int seed, bool is_short) {
    if (seed < found->seeds)
        found->is_short[seed] |= is_short;
}

static void print_seeds(const char *title, const bool *chosen) {
    fprintf(stderr, "%s: \"", title);
    for (int seed = 0, count = 0; seed < MOST_SEEDS; seed++)
        if (chosen[seed])
            fprintf(stderr, count++ ? " %d" : "%d", seed);
    fprintf(stderr, "\"\n");
}

void check_listed(const shortfalls *found, const char *list, const char *file, int line) {
    bool listed[MOST_SEEDS] = {0}, added[MOST_SEEDS] = {0}, any = false;
    assert_in_range(found->seeds, 1, MOST_SEEDS);
    for (char *end = NULL; *list; list = end) {
        long seed = strtol(list, &end, 10);
        assert_true(end > list && seed >= 0 && seed < found->seeds);
        listed[seed] = true;
    }
    for (int seed = 0; seed < found->seeds; seed++) {
        any |= added[seed] = found->is_short[seed] && !listed[seed];
        listed[seed] |= added[seed];
    }
    if (!any)
        return;
    print_seeds("Seeds that newly fall short", added);
    print_seeds("If that is a price worth paying, list", listed);
    _fail(file, line);
}
