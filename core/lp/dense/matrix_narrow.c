#include "support/numeric.h"

#define LANES 4
#define TARGET VECTORISED
#include "lp/dense/matrix_loops.h"

const matrix_routines kernel_narrow_routines = {combine, combine_twice, multiply, subtract_outer};
