/* Newton steps need smooth functions, so kinks and the edges of domains are rounded off, by less at
 * each stage of a descent. */
#ifndef RATIOD_LOCAL_SMOOTHING_H
#define RATIOD_LOCAL_SMOOTHING_H

#include "model/derivatives/chain.h"

enum { EXACT_STAGE = -1, LAST_STAGE = 9 };

typedef enum {
    LINK_SMOOTH,
    LINK_EDGED,  /* its domain ends at zero */
    LINK_KINKED, /* min, max or abs */
    LINK_HELD    /* one of those, for now held to one piece */
} link_kind;

typedef struct {
    link_kind kind;
    double scale;     /* a usual size of the arguments */
    double *favoured; /* by argument: a kink's slopes at the end of the stage before */
    int piece;        /* if held: the argument that it is; for an abs, 1 if it is minus that */
    bool distorted;   /* at the point last evaluated */
} smoothed_link;

typedef struct {
    chain *definitions;
    smoothed_link *links;
    bool rough; /* some link is not smooth */
    int stage;
} smoothing;

/* From now on the chain evaluates its links through this, so neither may move. Running out of
 * memory shows in the arena. */
void smoothing_init(smoothing *s, chain *definitions, const model *m, arena *memory);
/* Stages count from 0 to LAST_STAGE; EXACT_STAGE ends the rounding off. */
void smoothing_set_stage(smoothing *s, int stage);
/* Whether it changes some value by more than is negligible. */
bool smoothing_distorts(const smoothing *s);

#endif
