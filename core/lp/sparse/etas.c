#include "lp/sparse/etas.h"

#include "support/array.h"

#include <math.h>
#include <stdlib.h>

/* What is left of a cancellation is dropped, so that vectors stay sparse. */
static const double noise = 1e-15;

void etas_free(eta_file *file) {
    free(file->steps);
    free(file->index);
    free(file->value);
}

bool etas_reserve(eta_file *file, int steps, int64_t entries) {
    int64_t wanted = file->entries + entries;
    int index_room = file->entry_room;
    return ARRAY_RESERVE(file->steps, file->room, file->count + steps) &&
           ARRAY_RESERVE(file->index, index_room, wanted) &&
           ARRAY_RESERVE(file->value, file->entry_room, wanted);
}

int64_t etas_solve(const eta_file *file, double *restrict vector) {
    const int *restrict index = file->index;
    const double *restrict value = file->value;
    int64_t touched = 0;
    int first = 0;
    for (const eta_step *step = file->steps; step != file->steps + file->count; step++) {
        double amount = vector[step->pivot];
        if (amount != 0) {
            amount = fabs(amount) > noise ? amount * step->reciprocal : 0;
            vector[step->pivot] = amount;
            for (int e = first; e < step->end; e++)
                vector[index[e]] -= amount * value[e];
            touched += step->end - first + 6;
        }
        first = step->end;
    }
    return 2 * (touched + file->count);
}

int64_t etas_solve_transposed(const eta_file *file, double *restrict vector) {
    const int *restrict index = file->index;
    const double *restrict value = file->value;
    for (int s = file->count - 1; s >= 0; s--) {
        const eta_step *step = &file->steps[s];
        double sum = vector[step->pivot], second = 0;
        int e = s > 0 ? step[-1].end : 0;
        for (; e + 1 < step->end; e += 2) {
            sum -= value[e] * vector[index[e]];
            second += value[e + 1] * vector[index[e + 1]];
        }
        sum -= e < step->end ? second + value[e] * vector[index[e]] : second;
        vector[step->pivot] = fabs(sum) > noise ? sum * step->reciprocal : 0;
    }
    return 2 * (int64_t)file->entries + 8 * (int64_t)file->count;
}
