/* cmocka, with checks on numbers that say what the numbers were. */
#ifndef TESTS_EXPECT_H
#define TESTS_EXPECT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

static inline void check_at_most(double value, double limit, const char *what, const char *file,
                                 int line) {
    if (value <= limit)
        return;
    print_error("%s: %.17g is not at most %.17g\n", what, value, limit);
    _fail(file, line);
}

static inline void check_near(double value, double wanted, double tolerance, const char *what,
                              const char *file, int line) {
    if (fabs(value - wanted) <= tolerance * fmax(1, fabs(wanted)))
        return;
    print_error("%s: %.17g is not within %g of %.17g\n", what, value, tolerance, wanted);
    _fail(file, line);
}

#define expect_at_most(value, limit) check_at_most(value, limit, #value, __FILE__, __LINE__)
/* The tolerance is relative for values beyond 1. */
#define expect_near(value, wanted, tolerance)                                                      \
    check_near(value, wanted, tolerance, #value, __FILE__, __LINE__)

#endif
