/* Finding functions that are written the same way. */
#ifndef RATIOD_COMPARE_H
#define RATIOD_COMPARE_H

#include "ratiod.h"

bool affines_match(const ratiod_affine *a, const ratiod_affine *b);
bool quadratics_match(const ratiod_quadratic *a, const ratiod_quadratic *b);

/* Equal functions have equal hashes, in whatever order their linear terms and entries are. */
uint64_t affine_hash(const ratiod_affine *f);
uint64_t quadratic_hash(const ratiod_quadratic *f);

#endif
