/* What the semidefinite programs solved so far say of the outputs. All threads share it.
 *
 * A region is a box of the model's variables. A sample's plane holds in its region and in all
 * within it. Its point belongs to that region's relaxation alone.
 */
#ifndef RATIOD_SEMIDEFINITE_SAMPLES_H
#define RATIOD_SEMIDEFINITE_SAMPLES_H

#include "lp/hull.h"
#include "support/arena.h"

#include <pthread.h>

enum { MOST_SAMPLES = 8192 };

typedef struct {
    int64_t serial;
    double weights[MOST_HULL_DIMENSIONS], level; /* proven: weights . outputs >= level */
    double outputs[MOST_HULL_DIMENSIONS];
    double doubt;     /* how far the point may be from the plane, or outside the relaxation */
    bool has_point;   /* false in a smaller region, and once a sharper sample has replaced it */
    bool is_sharpest; /* more steps did not help */
} sample;

/* Of one variable in a sample's solution. */
typedef struct {
    double mean, variance;
    double price; /* of its bounds */
} spread;

typedef struct {
    pthread_mutex_t lock;
    int n, memo_count;
    size_t memo_bytes;
    int64_t count; /* ever added; the oldest are overwritten */
    sample *samples;
    double *regions;
    spread *spreads;
    char *memos;
} sample_store;

/* Free it either way. */
bool sample_store_init(sample_store *store, int n, size_t memo_bytes);
void sample_store_free(sample_store *store);

/* Gives it a serial number. It retires the point of the one with the `replaced` number, if any. */
void sample_store_add(sample_store *store, sample *added, int64_t replaced, const double *lower,
                      const double *upper, const spread *spreads, const void *memo);
/* Copies those from the number `first` on whose planes hold in a region, as far as there is room.
 * Returns how many, and moves `first` on. */
int sample_store_gather(sample_store *store, int64_t *first, const double *lower,
                        const double *upper, int room, sample *found);
/* Each is false if it has been overwritten. */
bool sample_store_spreads(sample_store *store, int64_t serial, spread *spreads);
bool sample_store_memo(sample_store *store, int64_t serial, void *memo);

#endif
