/* Anderson's acceleration of an iteration x += step(x). */
#ifndef RATIOD_LINALG_ANDERSON_H
#define RATIOD_LINALG_ANDERSON_H

#include "support/arena.h"

enum { LONGEST_ANDERSON_MEMORY = 32 };

typedef struct {
    int length, depth, count, slot;
    float *step_changes, *image_changes; /* `depth` of each */
    double *last_step, *last_image, *gram;
    double last_size; /* of the last step, squared; negative if there was none */
    bool is_on_trial; /* x was extrapolated */
} anderson;

/* False if out of memory. */
bool anderson_init(anderson *a, int longest, int depth, arena *memory);
void anderson_reset(anderson *a, int length);
/* Moves x on, given its step. */
void anderson_advance(anderson *a, double *x, const double *step);

#endif
