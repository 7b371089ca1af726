/* Ranges for the amplitudes, from a sum of squares that must stay below `most`. */
#ifndef RATIOD_SQUARES_AMPLITUDES_H
#define RATIOD_SQUARES_AMPLITUDES_H

#include "bound/squares/design.h"

typedef enum { LEFT_NONE, LEFT_FINITE, LEFT_LOOSE } amplitudes_left;

/* Narrows the design's. There is room for two numbers for each residual in `spare`. */
amplitudes_left amplitudes_enclose(design *d, double most, double *spare);

#endif
