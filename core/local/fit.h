/* Good points of a least-squares fit, from no start. It heeds the box, and no other constraint. */
#ifndef RATIOD_LOCAL_FIT_H
#define RATIOD_LOCAL_FIT_H

#include "model/model.h"
#include "support/interrupt.h"

#include <stdint.h>

typedef struct fitter fitter;

/* Null if it is no fit, or if out of memory. */
fitter *fitter_create(const model *m, uint64_t seed, interrupt stop);
void fitter_free(fitter *f);

bool fitter_is_amplitude(const fitter *f, int j);

/* Moves x to a nearby least point within the model's present bounds, and forgets earlier ones.
 * False if it is undefined there. */
bool fitter_descend(fitter *f, double *x);
/* Makes x the next start. */
void fitter_suggest(fitter *f, const double *x);
/* Descends from one more start. True if that gives its best point so far, which is then in x. Adds
 * its arithmetic to `work`. */
bool fitter_try(fitter *f, double *x, int64_t *work);

#endif
