/* Small problems written out by hand. */
#ifndef TESTS_WRITTEN_H
#define TESTS_WRITTEN_H

#include "ratiod.h"

#include <math.h>

enum { WRITTEN_ROOM = 10 };

/* A sum is ratios separated by ';'. A ratio is a polynomial, or two around a '/'. Names are single
 * letters, and a square is "xx": "3xx - 2xy + 1 / y + 4; x". The lists end at a null name or sum.
 */
typedef struct {
    ratiod_sense sense;
    const char *objective;
    struct {
        double lower;
        const char *name;
        double upper;
    } variables[WRITTEN_ROOM];
    const char *integers; /* their names, or null */
    struct {
        double lower;
        const char *sum;
        double upper;
    } constraints[WRITTEN_ROOM];
} written;

#define NONE HUGE_VAL

ratiod_problem *written_problem(const written *text);

#endif
