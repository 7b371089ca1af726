#include "lp/dense/matrix.h"

#ifdef __x86_64__
#define LANES 8
#define TARGET __attribute__((target("avx512f,fma")))
#include "lp/dense/matrix_loops.h"
#endif

const matrix_routines *kernel_best_routines(void) {
#ifdef __x86_64__
    static const matrix_routines wide = {combine, combine_twice, multiply, subtract_outer};
    if (__builtin_cpu_supports("avx512f"))
        return &wide;
#endif
    return &kernel_narrow_routines;
}
