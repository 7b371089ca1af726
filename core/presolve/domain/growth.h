/* Closing an unbounded region by comparing rates of growth, as x^4 outgrows x^2 and exp(x) both. */
#ifndef RATIOD_GROWTH_H
#define RATIOD_GROWTH_H

#include "presolve/domain/box.h"

/* Gives infinite ends finite ones, where everything far enough out is proven to break a
 * constraint or to have an objective above `ceiling`. False if out of memory. */
bool growth_close(const model *m, double ceiling, box *b, interrupt stop);

#endif
