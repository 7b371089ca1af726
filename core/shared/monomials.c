#include "monomials.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_INSERTED = 32, FEWEST_TO_STOP = 4096 };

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
    size_t each = sizeof(monomial) + sizeof(uint64_t) + 2 * sizeof(int);
    return count > MOST_INSERTED ? (size_t)count * each : 0;
}

/* A radix sort of the positions, by each byte in which the ranks differ. */
static bool sort_by_bytes(monomial *terms, size_t count, sorting with) {
    monomial *moved = with.spare;
    uint64_t *ranks = (uint64_t *)(moved + count), differing = 0;
    int *order = (int *)(ranks + count), *sorted = order + count;
    for (size_t k = 0; k < count; k++) {
        ranks[k] = monomial_rank(&terms[k]);
        differing |= ranks[k] ^ ranks[0];
        order[k] = (int)k;
    }
    for (int shift = 0; shift < 64; shift += 8) {
        if ((differing >> shift & 0xFF) == 0)
            continue;
        if (count >= FEWEST_TO_STOP && with.must_stop && with.must_stop(with.context))
            return false;
        int starts[0x101] = {0}, *unsorted = order;
        for (size_t k = 0; k < count; k++)
            starts[(ranks[k] >> shift & 0xFF) + 1]++;
        for (int byte = 1; byte < 0x100; byte++)
            starts[byte] += starts[byte - 1];
        for (size_t k = 0; k < count; k++)
            sorted[starts[ranks[order[k]] >> shift & 0xFF]++] = order[k];
        order = sorted;
        sorted = unsorted;
    }
    for (size_t k = 0; k < count; k++)
        moved[k] = terms[order[k]];
    memcpy(terms, moved, count * sizeof *terms);
    return true;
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
    bool sorted = with.spare && sort_by_bytes(terms, (size_t)count, with);
    free(own);
    return sorted;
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
    for (const monomial *term = terms; term < terms + count; term++) {
        double value = table ? roundings_keep(table, term->value) : ball_round(term->value);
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
