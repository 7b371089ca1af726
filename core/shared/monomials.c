#include "monomials.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_INSERTED = 32, FEWEST_TO_STOP = 4096, NARROW_DIGIT = 8, WIDE_DIGIT = 11 };

bool monomials_are_sorted(const monomial *terms, int count) {
    for (int k = 1; k < count; k++)
        if (monomial_rank(&terms[k - 1]) > monomial_rank(&terms[k]))
            return false;
    return true;
}

static void sort_by_insertion(monomial *terms, int count) {
    for (int k = 1; k < count; k++) {
        monomial next = terms[k];
        int j = k;
        for (; j > 0 && monomial_rank(&terms[j - 1]) > monomial_rank(&next); j--)
            terms[j] = terms[j - 1];
        terms[j] = next;
    }
}

size_t monomials_spare_bytes(int count) {
    return count > MOST_INSERTED ? (size_t)count * sizeof(monomial) : 0;
}

/* By the digit of the rank that starts at that bit. */
static void distribute(const monomial *from, monomial *to, int count, int shift, int bits) {
    int starts[(1 << WIDE_DIGIT) + 1];
    uint64_t mask = (1U << bits) - 1;
    memset(starts, 0, (mask + 2) * sizeof *starts);
    for (int k = 0; k < count; k++)
        starts[(monomial_rank(&from[k]) >> shift & mask) + 1]++;
    for (size_t digit = 1; digit <= mask; digit++)
        starts[digit] += starts[digit - 1];
    for (int k = 0; k < count; k++)
        to[starts[monomial_rank(&from[k]) >> shift & mask]++] = from[k];
}

/* A radix sort, by just the bits in which the ranks differ. */
static bool sort_by_digits(monomial *terms, int count, sorting with) {
    uint64_t differing = 0;
    for (int k = 0; k < count; k++)
        differing |= monomial_rank(&terms[k]) ^ monomial_rank(terms);
    int bits = count >> WIDE_DIGIT ? WIDE_DIGIT : NARROW_DIGIT;
    monomial *from = terms, *to = with.spare;
    while (differing &&
           !(count >= FEWEST_TO_STOP && with.must_stop && with.must_stop(with.context))) {
        int shift = __builtin_ctzll(differing);
        distribute(from, to, count, shift, bits);
        differing &= ~((((uint64_t)1 << bits) - 1) << shift);
        monomial *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != terms)
        memcpy(terms, from, (size_t)count * sizeof *terms);
    return !differing;
}

bool monomials_sort(monomial *terms, int count, sorting with) {
    if (monomials_are_sorted(terms, count))
        return true;
    if (count <= MOST_INSERTED) {
        sort_by_insertion(terms, count);
        return true;
    }
    void *own = with.spare ? NULL : malloc(monomials_spare_bytes(count));
    with.spare = own ? own : with.spare;
    bool sorted = with.spare && sort_by_digits(terms, count, with);
    free(own);
    return sorted;
}

static void gather(ball_block *block, const monomial *terms, int count) {
    for (int k = 0; k < count; k++)
        block_set(block, k, terms[k].value);
}

static void scatter(const ball_block *block, monomial *terms, int count) {
    for (int k = 0; k < count; k++)
        terms[k].value = block_get(block, k);
}

void monomials_scale(monomial *terms, int count, ball weight) {
    ball_block values;
    for (int done = 0, share; (share = block_share(count - done)) > 0; done += share) {
        gather(&values, terms + done, share);
        block_multiply(weight, &values, share);
        scatter(&values, terms + done, share);
    }
}

int monomials_add_alike(monomial *terms, const monomial *others, int most, ball weight) {
    int count = 0;
    while (count < most && terms[count].first == others[count].first &&
           terms[count].second == others[count].second)
        count++;
    ball_block sums, added;
    for (int done = 0, share; (share = block_share(count - done)) > 0; done += share) {
        gather(&sums, terms + done, share);
        gather(&added, others + done, share);
        block_multiply(weight, &added, share);
        block_add(&sums, &added, share);
        scatter(&sums, terms + done, share);
    }
    return count;
}

int monomials_entry_count(const monomial *terms, int count) {
    int entries = 0;
    while (entries < count && terms[count - 1 - entries].first != NO_VARIABLE)
        entries++;
    return entries;
}

ratiod_quadratic monomials_round(const monomial *terms, int count, roundings *table, int *rows,
                                 int *cols, double *values) {
    ratiod_quadratic f = {.linear = {0, cols, values, 0}, .rows = rows};
    ball_block exact;
    double rounded[BLOCK_BALLS];
    for (int k = 0; k < count; k++) {
        const monomial *term = &terms[k];
        if (k % BLOCK_BALLS == 0) {
            gather(&exact, term, block_share(count - k));
            roundings_keep_block(table, &exact, block_share(count - k), rounded);
        }
        double value = rounded[k % BLOCK_BALLS];
        if (term->second == NO_VARIABLE) {
            f.linear.constant = value;
            continue;
        }
        cols[f.linear.count + f.entry_count] = term->second;
        values[f.linear.count + f.entry_count] = value;
        if (term->first == NO_VARIABLE)
            f.linear.count++;
        else
            rows[f.entry_count++] = term->first;
    }
    f.cols = cols + f.linear.count;
    f.values = values + f.linear.count;
    return f;
}
