#include "lp/sparse/factors.h"

#include "lp/vectors.h"
#include "support/array.h"
#include "support/numeric.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { PARTS = 5 };
/* How many entries can be streamed through for the price of following one nonzero. */
enum { ENTRIES_PER_NONZERO = 45 };

/* What is left of a cancellation is dropped, so that vectors stay sparse. */
static const double noise = 1e-15;

static packed_lines *part_of(factors *f, int k) {
    packed_lines *parts[PARTS] = {&f->lower, &f->upper, &f->lower_rows, &f->upper_rows, &f->etas};
    return parts[k];
}

void factors_init(factors *f, int size, int limits, int64_t *work, arena *memory) {
    int slots = size + (limits < MOST_UPDATES ? limits : MOST_UPDATES) + 2;
    *f = (factors){.reciprocal = ARENA_NEW(memory, double, slots),
                   .basic = ARENA_NEW(memory, int, slots),
                   .row = ARENA_NEW(memory, int, slots),
                   .slot_as_basic = ARENA_NEW(memory, int, limits),
                   .slot_as_row = ARENA_NEW(memory, int, limits),
                   .x = ARENA_NEW(memory, double, padded(slots)),
                   .marks = ARENA_NEW(memory, uint64_t, slots / 64 + 1)};
    f->work = work;
    for (int k = 0; k < PARTS; k++)
        part_of(f, k)->start = ARENA_NEW(memory, int, slots + 1);
}

void factors_free(factors *f) {
    for (int k = 0; k < PARTS; k++) {
        free(part_of(f, k)->slot);
        free(part_of(f, k)->line);
        free(part_of(f, k)->value);
    }
}

bool lines_reserve(packed_lines *lines, int64_t entries) {
    int room = lines->room, line_room = room;
    return ARRAY_RESERVE(lines->line, line_room, entries + 1) &&
           ARRAY_RESERVE(lines->slot, room, entries + 1) &&
           ARRAY_RESERVE(lines->value, lines->room, entries + 1);
}

static bool transpose(packed_lines *from, int size, packed_lines *to) {
    int *next = to->start + 1;
    if (!lines_reserve(to, from->start[size]))
        return false;
    memset(to->start, 0, ((size_t)size + 2) * sizeof *to->start);
    for (int e = 0; e < from->start[size]; e++)
        next[from->slot[e] + 1]++;
    for (int t = 1; t < size; t++)
        next[t] += next[t - 1];
    for (int t = 0; t < size; t++)
        for (int e = from->start[t]; e < from->start[t + 1]; e++) {
            int place = next[from->slot[e]]++;
            from->line[e] = to->slot[place] = t;
            to->line[place] = from->slot[e];
            to->value[place] = from->value[e];
        }
    return true;
}

static bool reserve_update(factors *f) {
    return lines_reserve(&f->upper, (int64_t)f->upper.start[f->slots] + f->slots) &&
           lines_reserve(&f->etas, (int64_t)f->etas.start[f->slots] + f->slots);
}

bool factors_complete(factors *f) {
    f->slots = f->size;
    f->etas.start[f->size] = 0;
    f->update_work = 0;
    *f->work += 16 * ((int64_t)f->lower.start[f->size] + f->upper.start[f->size]);
    return transpose(&f->lower, f->size, &f->lower_rows) &&
           transpose(&f->upper, f->size, &f->upper_rows) && reserve_update(f);
}

bool factors_update(factors *f, int entering, int leaving, int row, double pivot) {
    int t = f->slots++;
    assert(f->slots - f->size <= MOST_UPDATES && pivot != 0);
    if (row == NO_SLOT)
        f->reciprocal[f->slot_as_basic[leaving]] = 0;
    else
        f->slot_as_row[row] = t;
    f->row[t] = row;
    f->basic[t] = entering;
    f->slot_as_basic[entering] = t;
    f->reciprocal[t] = 1 / pivot;
    return reserve_update(f);
}

/* ---- Solves ---- */

/* Marking costs as much as the arithmetic. A solve that has touched more entries than there are
 * slots marks them all, and no more after that. */
typedef struct {
    int64_t entries, lines, marked_until;
} progress;

static void mark_all_before(factors *f, int end) {
    memset(f->marks, 0xff, (size_t)(end >> 6) * sizeof *f->marks);
    f->marks[end >> 6] |= ((uint64_t)1 << (end & 63)) - 1;
}

/* The slots that the solve has yet to visit are before `ahead`. */
static inline void subtract_line(factors *f, const packed_lines *lines, int t, double amount,
                                 int ahead, progress *so_far) {
    const int *restrict slot = lines->slot;
    const double *restrict value = lines->value;
    double *restrict x = f->x;
    uint64_t *restrict marks = f->marks;
    int first = lines->start[t], end = lines->start[t + 1];
    bool marking = so_far->entries <= so_far->marked_until;
    so_far->entries += end - first;
    so_far->lines++;
    if (!marking) {
        for (int e = first; e < end; e++)
            x[slot[e]] -= amount * value[e];
        return;
    }
    for (int e = first; e < end; e++) {
        x[slot[e]] -= amount * value[e];
        marks[slot[e] >> 6] |= (uint64_t)1 << (slot[e] & 63);
    }
    if (so_far->entries > so_far->marked_until)
        mark_all_before(f, ahead);
}

static inline double line_times(const packed_lines *lines, int t, const double *x) {
    const int *slot = lines->slot;
    const double *value = lines->value;
    double sums[4] = {0};
    int e = lines->start[t], end = lines->start[t + 1];
    for (; e + 4 <= end; e += 4)
        for (int k = 0; k < 4; k++)
            sums[k] += value[e + k] * x[slot[e + k]];
    for (; e < end; e++)
        sums[0] += value[e] * x[slot[e]];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Through the factorisation's own slots, from the first given. The diagonal is 1 if null. */
static inline void sweep_forward(factors *f, const packed_lines *lines, int first,
                                 const double *reciprocal, progress *so_far) {
    for (int w = first >> 6; 64 * w < f->size; w++) {
        uint64_t ahead = 64 * w < first ? ~(uint64_t)0 << (first & 63) : ~(uint64_t)0;
        while (f->marks[w] & ahead) {
            int bit = __builtin_ctzll(f->marks[w] & ahead), t = 64 * w + bit;
            if (t >= f->size)
                break;
            ahead = ~(uint64_t)1 << bit;
            double amount = reciprocal ? f->x[t] * reciprocal[t] : f->x[t];
            bool counts = fabs(f->x[t]) > noise && amount != 0;
            f->x[t] = counts ? amount : 0;
            if (counts)
                subtract_line(f, lines, t, amount, f->slots, so_far);
        }
    }
}

/* Through all slots, which it clears. Only those before `end` have lines. */
static inline void sweep_back(factors *f, const packed_lines *lines, int end,
                              const double *reciprocal, const int *names, listed_vector *result,
                              progress *so_far) {
    double *x = f->x;
    uint64_t *marks = f->marks;
    listed_vector own = *result;
    for (int w = f->slots >> 6; w >= 0; w--)
        for (uint64_t word = marks[w]; word != 0; word |= marks[w]) {
            int bit = 63 - __builtin_clzll(word), t = 64 * w + bit;
            double before = x[t], amount = reciprocal ? before * reciprocal[t] : before;
            word ^= (uint64_t)1 << bit;
            marks[w] = 0;
            x[t] = 0;
            if (!((fabs(before) > noise) & (reciprocal ? amount != 0 : names[t] != NO_SLOT)))
                continue;
            append_listed(&own, names[t], amount);
            if (t < end)
                subtract_line(f, lines, t, amount, t, so_far);
        }
    result->count = own.count;
    *f->work += 3 * so_far->entries + 16 * so_far->lines + f->slots / 16;
}

static inline double unless_noise(double x) {
    return fabs(x) > noise ? x : 0;
}

/* Subtracts `count` entries, from the first given and in the direction of the step. */
static inline void stream(factors *f, const packed_lines *lines, int first, int count, int step,
                          const double *reciprocal) {
    const int *slot = lines->slot, *line = lines->line;
    const double *value = lines->value;
    double *x = f->x;
#pragma GCC unroll 2
    for (ptrdiff_t e = first, end = first + step * count; e != end; e += step)
        x[slot[e]] -= (reciprocal ? value[e] * reciprocal[line[e]] : value[e]) * x[line[e]];
    *f->work += count;
}

static inline void stream_forward(factors *f, const packed_lines *lines, const double *reciprocal) {
    stream(f, lines, 0, lines->start[f->size], 1, reciprocal);
}

static inline void stream_back(factors *f, const packed_lines *lines, int end,
                               const double *reciprocal) {
    stream(f, lines, lines->start[end] - 1, lines->start[end], -1, reciprocal);
}

static inline void divide_by_diagonal(factors *f, int end) {
    double *restrict x = f->x;
    const double *restrict reciprocal = f->reciprocal;
    for (int t = 0; t < end;
         t++) { /* the stream has used even noise, which a small pivot may magnify */
        double amount = x[t] * reciprocal[t];
        x[t] = greater(fabs(x[t]), fabs(amount)) > noise ? amount : 0;
    }
}

/* Moves what a stream has left to the result. */
static inline void collect(factors *f, const int *names, double least, listed_vector *result) {
    int *found = result->index + result->count, count = 0;
    double *x = f->x;
    block_mark_nonzeros(x, f->slots, f->marks);
    for (int w = 0; 64 * w < f->slots; w++) {
        for (uint64_t word = f->marks[w]; word != 0; word &= word - 1) {
            int t = 64 * w + __builtin_ctzll(word);
            found[count] = t;
            count += (fabs(x[t]) > least) & (names[t] != NO_SLOT);
        }
        f->marks[w] = 0;
    }
    for (int e = 0; e < count; e++) {
        int t = found[e];
        found[e] = names[t];
        result->value[names[t]] = x[t];
    }
    result->count += count;
    set_zero(x, f->slots);
    *f->work += f->slots + 4 * count;
}

static bool should_stream(const factors *f, bool transposed) {
    return (double)f->lower.start[f->size] + f->upper.start[f->slots] + f->slots <
           ENTRIES_PER_NONZERO * f->usual_count[transposed];
}

static void note_count(factors *f, bool transposed, int count) {
    f->usual_count[transposed] += 0.05 * (count - f->usual_count[transposed]);
}

/* As the line of the slot that an update would add. Retired slots are left out. */
static void keep(factors *f, bool unmarked, double sign, packed_lines *lines) {
    int end = lines->start[f->slots];
    if (unmarked)
        block_mark_nonzeros(f->x, f->slots, f->marks);
    for (int w = 0; w <= f->slots >> 6; w++)
        for (uint64_t word = f->marks[w]; word != 0; word &= word - 1) {
            int t = 64 * w + __builtin_ctzll(word);
            lines->slot[end] = t;
            lines->line[end] = f->slots;
            lines->value[end] = sign * f->x[t];
            end += (fabs(f->x[t]) > noise) & (f->reciprocal[t] != 0);
        }
    lines->start[f->slots + 1] = end;
    *f->work += 6 * (end - lines->start[f->slots]);
}

static void charge_updates(factors *f, const packed_lines *lines) {
    int64_t work = 2 * (int64_t)(lines->start[f->slots] - lines->start[f->size]) +
                   8 * (int64_t)(f->slots - f->size);
    f->update_work += work;
    *f->work += work;
}

VECTORISED void factors_solve(factors *f, bool keep_spike, listed_vector *result) {
    progress so_far = {.marked_until = f->slots};
    bool streams = should_stream(f, false);
    int before = result->count;
    if (streams)
        stream_forward(f, &f->lower, NULL);
    else
        sweep_forward(f, &f->lower, f->first_lower, NULL, &so_far);
    for (int t = f->size; t < f->slots; t++) {
        double sum = line_times(&f->etas, t, f->x);
        f->x[t] -= sum;
        if (!streams)
            f->marks[t >> 6] |= (uint64_t)(sum != 0) << (t & 63);
    }
    charge_updates(f, &f->etas);
    if (keep_spike) /* the right side was minus the entering column */
        keep(f, streams, -1, &f->upper);
    if (streams) {
        stream_back(f, &f->upper, f->slots, f->reciprocal);
        divide_by_diagonal(f, f->slots);
        collect(f, f->basic, 0, result);
    } else {
        sweep_back(f, &f->upper, f->slots, f->reciprocal, f->basic, result, &so_far);
    }
    if (keep_spike)
        note_count(f, false, result->count - before);
}

VECTORISED void factors_solve_transposed(factors *f, bool keep_eta, listed_vector *result) {
    progress so_far = {.marked_until = f->slots};
    bool streams = should_stream(f, true);
    int before = result->count;
    if (streams) {
        stream_forward(f, &f->upper_rows, f->reciprocal);
        divide_by_diagonal(f, f->size);
    } else {
        sweep_forward(f, &f->upper_rows, 0, f->reciprocal, &so_far);
    }
    for (int t = f->size; t < f->slots; t++) {
        double left =
            streams || f->reciprocal[t] != 0 ? f->x[t] - line_times(&f->upper, t, f->x) : 0;
        f->x[t] = unless_noise(left) * f->reciprocal[t];
        if (!streams)
            f->marks[t >> 6] |= (uint64_t)(left != 0) << (t & 63);
    }
    charge_updates(f, &f->upper);
    if (keep_eta)
        keep(f, streams, 1, &f->etas);
    if (streams) {
        stream_back(f, &f->etas, f->slots, NULL);
        stream_back(f, &f->lower_rows, f->size, NULL);
        collect(f, f->row, noise, result);
    } else {
        for (int t = f->slots - 1; t >= f->size; t--)
            if (fabs(f->x[t]) > noise)
                subtract_line(f, &f->etas, t, f->x[t], f->slots, &so_far);
        sweep_back(f, &f->lower_rows, f->size, NULL, f->row, result, &so_far);
    }
    if (keep_eta)
        note_count(f, true, result->count - before);
}
