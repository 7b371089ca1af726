/* The seeded cases that fall short, held against a list of those that are known to.
 *
 * A listed case may succeed, as some do on one processor and not on another. */
#ifndef TESTS_SHORTFALLS_H
#define TESTS_SHORTFALLS_H

#include <stdbool.h>

enum { MOST_SEEDS = 2000 };

typedef struct {
    int seeds; /* a longer search draws more, which no list covers */
    bool is_short[MOST_SEEDS];
} shortfalls;

void note_shortfall(shortfalls *found, int seed, bool is_short);
/* The list has seeds and spaces. A failure prints the list to put in its place. */
void check_listed(const shortfalls *found, const char *list, const char *file, int line);

#define expect_listed(found, list) check_listed(found, list, __FILE__, __LINE__)

#endif
