/* What a problem's rounded doubles stand for, such as a third or log(10), to about 30 digits.
 *
 * The solver's arithmetic allows any double a few ulps. But to shift x/3 - 1 to x = 3, or to judge
 * it there, it must know that the coefficient is a third. */
#ifndef RATIOD_ROUNDINGS_H
#define RATIOD_ROUNDINGS_H

#include "ball_block.h"
#include "hash_index.h"
#include "ratiod.h"

/* Zero-initialise to start. When it is full, or memory is short, further numbers keep a double's
 * doubt, so no call can fail. */
typedef struct {
    struct rounding *kept;
    int count, room;
    hash_index index;
    uint8_t *marks; /* null until it is full */
} roundings;

/* As ball_round, and remembers the ball if the double does not tell it. */
double roundings_keep(roundings *table, ball value);
/* As ball_of, for a double that may have been kept. */
ball roundings_meaning(const roundings *table, double value);
/* The same for blocks. With no table, the first only rounds. */
void roundings_keep_block(roundings *table, const ball_block *values, int count, double *rounded);
void roundings_meaning_block(const roundings *table, ball_block *meant, const double *values,
                             int count);
roundings roundings_copy(const roundings *table);
void roundings_free(roundings *table);

/* The problem takes the table over, and leaves it empty. */
void problem_take_roundings(ratiod_problem *problem, roundings *table);

#endif
