/* Brings the kernel up to date with its program, redoing as little as it can. */
#ifndef RATIOD_LP_DENSE_REFRESH_H
#define RATIOD_LP_DENSE_REFRESH_H

#include "lp/dense/state.h"

/* False if the program is too large for the kernel or memory, or if interrupted. */
bool kernel_refresh(kernel *k);

#endif
