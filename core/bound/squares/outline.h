/* A design for a box that may have infinite ends, in which each term is rescaled to stay finite. */
#ifndef RATIOD_SQUARES_OUTLINE_H
#define RATIOD_SQUARES_OUTLINE_H

#include "bound/squares/design.h"
#include "bound/squares/profile.h"

/* A term's values over `scale`, by place. */
typedef struct {
    interval *values, scale, constant;
    bool has_peak; /* one of them is 1 or -1 */
    double blur;   /* from 0 if they are exact, to 1 */
} scaled_term;

typedef struct {
    const basis *b;
    const patterns *all;
    profile profiles[MOST_TERMS];
    /* By the largest value; and, less a constant, by the largest change. */
    scaled_term by_value[MOST_TERMS], by_change[MOST_TERMS];
    interval *spare;
    interval box[MOST_SHAPES + MOST_GAUGES]; /* the shapes, and then the gauges */
    int64_t work;
} outline;

/* Running out of memory shows in the arena. */
void outline_init(outline *o, const basis *b, const patterns *all, interrupt stop, arena *memory);
/* Narrows the gauges in its box. False if that holds no point, or if interrupted. */
bool outline_enclose(outline *o);
/* Turns the design's amplitudes into those of the rescaled terms, and gives it their rows. False if
 * it is asked to go by changes and no term gains from that. */
bool outline_fill(const outline *o, bool by_changes, design *d);
/* The side of its box to split, or -1. It spoils the enclosure. */
int outline_choose_split(outline *o, double *at);

/* Halfway by logarithms, or ever farther out towards zero or infinity. */
double middle_by_size(interval a);

#endif
