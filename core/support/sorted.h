/* Lists of indices or numbers in ascending order. */
#ifndef RATIOD_SORTED_H
#define RATIOD_SORTED_H

/* For qsort. */
static inline int by_index(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

static inline int by_number(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Where the index is in the list, or -1. */
static inline int sorted_place(int count, const int *list, int index) {
    int low = 0, high = count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (list[middle] < index)
            low = middle + 1;
        else
            high = middle;
    }
    return low < count && list[low] == index ? low : -1;
}

#endif
