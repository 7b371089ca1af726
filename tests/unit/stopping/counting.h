/* Core's work, counted in basic blocks, each of which moves its clock on by a nanosecond. So a
 * solve with a time limit does the same on every run. GLPK and the arithmetic libraries are not
 * counted.
 */
#ifndef TESTS_COUNTING_H
#define TESTS_COUNTING_H

#include <stdint.h>

typedef struct {
    int64_t longest_gap; /* between two looks at the clock, or from a stop to the solve's end */
    int64_t between_stops;
} patience;

/* From now on, a longer gap prints where it is and ends the process with a failure.
 *
 * Every so often a copy of the process finds at its look that the time is up. It must then call
 * counting_end within the same gap. */
void counting_begin(patience allowed);
/* Ends the process, with a failure if a copy had one. */
_Noreturn void counting_end(void);

#endif
