#include "bound/semidefinite/samples.h"

#include "support/numeric.h"
#include "support/vector.h"

#include <stdlib.h>

static const double most_memo_bytes = 48e6;

bool sample_store_init(sample_store *store, int n, size_t memo_bytes) {
    memo_bytes += -memo_bytes % sizeof(double);
    int memos = (int)clamp(most_memo_bytes / (double)memo_bytes, 1, MOST_SAMPLES);
    /* Not cleared, so that a short search touches few pages. */
    *store = (sample_store){.lock = PTHREAD_MUTEX_INITIALIZER,
                            .n = n,
                            .memo_count = memos,
                            .memo_bytes = memo_bytes,
                            .samples = malloc(MOST_SAMPLES * sizeof(sample)),
                            .regions = malloc((size_t)n * 2 * MOST_SAMPLES * sizeof(double)),
                            .spreads = malloc((size_t)n * MOST_SAMPLES * sizeof(spread)),
                            .memos = malloc((size_t)memos * memo_bytes)};
    return store->samples && store->regions && store->spreads && store->memos;
}

void sample_store_free(sample_store *store) {
    free(store->samples);
    free(store->regions);
    free(store->spreads);
    free(store->memos);
}

static double *region_of(const sample_store *store, int64_t serial) {
    return store->regions + serial % MOST_SAMPLES * 2 * store->n;
}

static spread *spreads_of(const sample_store *store, int64_t serial) {
    return store->spreads + serial % MOST_SAMPLES * store->n;
}

static char *memo_of(const sample_store *store, int64_t serial) {
    return store->memos + (size_t)(serial % store->memo_count) * store->memo_bytes;
}

void sample_store_add(sample_store *store, sample *added, int64_t replaced, const double *lower,
                      const double *upper, const spread *spreads, const void *memo) {
    pthread_mutex_lock(&store->lock);
    if (replaced >= 0 && replaced >= store->count - MOST_SAMPLES)
        store->samples[replaced % MOST_SAMPLES].has_point = false;
    int64_t serial = added->serial = store->count++;
    store->samples[serial % MOST_SAMPLES] = *added;
    dense_copy(store->n, lower, region_of(store, serial));
    dense_copy(store->n, upper, region_of(store, serial) + store->n);
    memcpy(spreads_of(store, serial), spreads, (size_t)store->n * sizeof *spreads);
    memcpy(memo_of(store, serial), memo, store->memo_bytes);
    pthread_mutex_unlock(&store->lock);
}

int sample_store_gather(sample_store *store, int64_t *first, const double *lower,
                        const double *upper, int room, sample *found) {
    int count = 0, n = store->n;
    pthread_mutex_lock(&store->lock);
    if (*first < store->count - MOST_SAMPLES)
        *first = store->count - MOST_SAMPLES;
    for (; *first < store->count && count < room; ++*first) {
        const double *region = region_of(store, *first);
        bool is_same = true;
        int j = 0;
        for (; j < n && region[j] <= lower[j] && upper[j] <= region[n + j]; j++)
            is_same &= region[j] == lower[j] && upper[j] == region[n + j];
        if (j == n) {
            found[count] = store->samples[*first % MOST_SAMPLES];
            found[count++].has_point &= is_same;
        }
    }
    pthread_mutex_unlock(&store->lock);
    return count;
}

static bool copy_if_kept(sample_store *store, int64_t serial, int kept, void *to, const void *from,
                         size_t bytes) {
    pthread_mutex_lock(&store->lock);
    bool is_kept = serial >= store->count - kept;
    if (is_kept)
        memcpy(to, from, bytes);
    pthread_mutex_unlock(&store->lock);
    return is_kept;
}

bool sample_store_spreads(sample_store *store, int64_t serial, spread *spreads) {
    return copy_if_kept(store, serial, MOST_SAMPLES, spreads, spreads_of(store, serial),
                        (size_t)store->n * sizeof *spreads);
}

bool sample_store_memo(sample_store *store, int64_t serial, void *memo) {
    return copy_if_kept(store, serial, store->memo_count, memo, memo_of(store, serial),
                        store->memo_bytes);
}
