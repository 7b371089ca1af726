/* Seeded random numbers (splitmix64), so that a solve on one thread repeats exactly. */
#ifndef RATIOD_RANDOM_H
#define RATIOD_RANDOM_H

#include <stdint.h>

static inline uint64_t random_bits(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

static inline double random_between(uint64_t *state, double lower, double upper) {
    return lower + (upper - lower) * (double)(random_bits(state) >> 11) * 0x1p-53;
}

#endif
