/* The stated problem to first order at a point, with its integers held. */
#ifndef RATIOD_TANGENT_H
#define RATIOD_TANGENT_H

#include "model/problem.h"
#include "support/interrupt.h"

/* A side or bound that is further off than this share of its size plays no part. */
#define NEAR_SHARE 1e-4

enum { NOT_STATED = -1 };

/* A constraint that nearly binds, or a row that ties a definition to its argument. */
typedef struct {
    int count, *index;
    double *value;
    double below, above; /* how far off its sides are; negative if one is missed */
    double size;         /* its length, with each coordinate in its own size */
    int constraint;      /* or NOT_STATED */
    /* For one of several pieces that meet: 1 at a maximum, or -1 at a minimum; the definition's
     * coordinate; whether it takes this piece; and for a min or max, the piece's share. */
    int kink_sign, kink;
    bool is_taken, may_be_concave; /* the Lagrangian, in that kink */
    double *share;
    /* For a base of a norm that is zero, whose coordinate is `kink`: the norm's subgradients fill
     * an ellipsoid, and this is its half-axis along the row's multiplier. Otherwise 0. */
    double axis;
} tangent_row;

typedef struct {
    arena memory;
    const ratiod_problem *problem;
    interrupt stop;
    int width, row_count, row_room;
    tangent_row *rows;
    bool is_free; /* no side or bound is near; known even if a slope is not finite */
    /* By coordinate. The size is a usual one for a change, and zero for what is held. */
    double *x, *sizes;
    double *slopes, *gross; /* of the minimised objective, and the sizes of their terms */
    double *shares;         /* by argument: at first 1 for the piece that a min or max takes */
} tangent;

static inline bool tangent_holds(const tangent *t, int j) {
    return j < t->problem->variable_count ? t->problem->variables[j].type != RATIOD_CONTINUOUS
                                          : t->sizes[j] == 0;
}

/* False if a slope is not finite, or if out of memory or interrupted. Free it either way. */
bool tangent_open(tangent *t, const ratiod_problem *problem, const double *x, interrupt stop);
void tangent_free(tangent *t);

/* How far a coordinate is from its lower bound if the direction is negative, or else its upper. */
double tangent_room(const tangent *t, int j, double direction);

#endif
