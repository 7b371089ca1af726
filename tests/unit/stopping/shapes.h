/* Large models of many shapes. */
#ifndef TESTS_SHAPES_H
#define TESTS_SHAPES_H

typedef struct {
    const char *name;
    int n;
    int degree; /* its terms grow as this power of n */
    /* Has params n, r[k] from 0 to 1 for k in 0..RANDOM_COUNT - 1, and c[i] likewise for i in 0..n.
     */
    const char *text;
} shape;

enum { RANDOM_COUNT = 1009 };

extern const shape shapes[];
extern const int shape_count;

#endif
