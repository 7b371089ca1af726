/* Balls side by side, for the coefficients of a large table. Each operation gives just what its
 * namesake in ball.h does, for the first `count`, and several times as fast. */
#ifndef RATIOD_BALL_BLOCK_H
#define RATIOD_BALL_BLOCK_H

#include "ball.h"

enum { BLOCK_BALLS = 64 };

typedef struct {
    double high[BLOCK_BALLS], low[BLOCK_BALLS], noise[BLOCK_BALLS], doubt[BLOCK_BALLS];
} ball_block;

/* How many of those that are left go in the next block. */
static inline int block_share(int left) {
    return left < BLOCK_BALLS ? left : BLOCK_BALLS;
}

static inline ball block_get(const ball_block *block, int k) {
    return (ball){block->high[k], block->low[k], block->noise[k], block->doubt[k]};
}

static inline void block_set(ball_block *block, int k, ball value) {
    block->high[k] = value.high;
    block->low[k] = value.low;
    block->noise[k] = value.noise;
    block->doubt[k] = value.doubt;
}

void block_of(ball_block *block, const double *values, int count);
void block_add(ball_block *block, const ball_block *added, int count);
void block_multiply(ball weight, ball_block *block, int count);
void block_round_telling(const ball_block *block, int count, double *rounded, bool *is_decimal);

#endif
