/* Seeded random problems with functions and poles, each around a point that is known to be
 * feasible. */
#ifndef TESTS_COMPOSED_H
#define TESTS_COMPOSED_H

#include "instances.h"

enum { COMPOSED_ROOM = 64 }; /* coordinates */

typedef enum {
    DRAW_SMOOTH, /* powers, exp and log, well inside their domains */
    DRAW_KINKED, /* min, max and abs too */
    DRAW_EDGES,  /* roots and powers may leave their domains */
    DRAW_POLES,  /* so may logs and negative powers, and denominators may reach zero */
    DRAW_WAVES,  /* as smooth, but most are sin, cos, atan, tanh, erf, or tan between two poles */
    DRAW_BREAKS, /* as that, with floor, ceil and sign, and tan across its poles */
    DRAW_KINDS
} composed_hazards;

typedef struct {
    int continuous, integers;
    int definitions, constraints;
    composed_hazards hazards;
} composed_shape;

instance composed_create(composed_shape shape, uint64_t seed);

#endif
