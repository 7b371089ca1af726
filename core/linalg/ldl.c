/* With a sparse part A and a dense border C,
 *
 *     [A  B]   [L     ] [D       ] [L'  inv(D) W]
 *     [B' C] = [..   I] [   Schur] [           I]     W = inv(L) B,  Schur = C - W' inv(D) W.
 *
 * SuiteSparse factors A, and LAPACK the Schur complement. The rows of W are kept over the roots of
 * their pivots. Those that are mostly full go to BLAS together, which is how a table of scenarios
 * costs one product of matrices. */
#include "linalg/ldl.h"

#include "support/array.h"
#include "support/numeric.h"
#include "support/sorted.h"
#include "support/vector.h"

#include <stdlib.h>
#include <suitesparse/ldl.h>

enum { FULL_FRACTION = 4, LEAST_FULL_BORDER = 12, ROWS_BETWEEN_LOOKS = 4096 };

/* BLAS does this many multiplications in the time of one that is indexed. */
static const double blas_speed = 16, most_numbers = 2.5e8;
/* SuiteSparse cannot be interrupted. */
static const double most_sparse_work = 5e8;

/* A row of W. */
typedef struct {
    int count;
    int *index; /* null if it is full */
    int at;     /* in `numbers` */
} border_row;

struct ldl {
    const symmetric_pattern *pattern;
    workforce crew;
    partition parts;
    bool *is_negative; /* by place */
    upper_triangle upper;
    int *start, *index, *count, *parent; /* of L, by columns */
    double *lower, *pivot, *inverse_root;
    int *first_use, *uses, *used_row; /* by row of L: the position and the column of each entry */
    border_row *w;
    int full[2], full_at, border_at, size; /* the full rows of each sign; offsets in `numbers` */
    double *numbers;                       /* A, the sparse rows of W, its full rows, and C */
    int *position;                         /* by entry of the pattern, in `numbers` */
    double *spare, *row, work;
    int *pattern_room, *flags;
};

/* ---- The pattern ---- */

static bool analyse_sparse_part(ldl *self, arena *memory) {
    int n = self->parts.sparse, **lists[] = {&self->start,     &self->count,        &self->parent,
                                             &self->first_use, &self->pattern_room, &self->flags};
    self->upper = gather_triangle(self->pattern, self->parts.place, n, self->position, memory);
    for (size_t k = 0; k < sizeof lists / sizeof *lists; k++)
        *lists[k] = ARENA_NEW(memory, int, n + 2);
    if (memory->failed)
        return false;
    ldl_symbolic(n, self->upper.start, self->upper.index, self->start, self->parent, self->count,
                 self->flags, NULL, NULL);
    for (int k = 0; k < n; k++)
        self->work += 0.5 * self->count[k] * (self->count[k] + 8.0) + 30;
    if (self->work > most_sparse_work)
        return false;
    self->index = ARENA_NEW(memory, int, self->start[n] + 1);
    self->lower = ARENA_NEW(memory, double, self->start[n] + 1);
    self->uses = ARENA_NEW(memory, int, self->start[n] + 1);
    self->used_row = ARENA_NEW(memory, int, self->start[n] + 1);
    return !memory->failed;
}

/* The entries of B by row, as numbers of the pattern's entries. */
static upper_triangle list_border_entries(const ldl *self, arena *scratch) {
    const symmetric_pattern *pattern = self->pattern;
    int n = self->parts.sparse, *start = ARENA_NEW(scratch, int, n + 2), *index = NULL;
    for (int pass = 0; pass < 2 && !scratch->failed; pass++) {
        for (int k = 0; k < pattern->count; k++) {
            int a = self->parts.place[pattern->rows[k]], b = self->parts.place[pattern->cols[k]];
            if ((a < n) != (b < n) && !index)
                start[(a < b ? a : b) + 2]++;
            else if ((a < n) != (b < n))
                index[start[(a < b ? a : b) + 1]++] = k;
        }
        for (int i = 0; i < n && !index; i++)
            start[i + 2] += start[i + 1];
        index = index ? index : ARENA_NEW(scratch, int, start[n + 1] + 1);
    }
    return (upper_triangle){start, index};
}

static int border_column(const ldl *self, int entry) {
    int a = self->parts.place[self->pattern->rows[entry]],
        b = self->parts.place[self->pattern->cols[entry]];
    return (a > b ? a : b) - self->parts.sparse;
}

typedef struct {
    int *seen, *found, count, mark;
} column_set;

static void note_column(column_set *set, int j) {
    if (set->seen[j] != set->mark)
        set->found[set->count++] = j;
    set->seen[j] = set->mark;
}

/* A row of W has the columns of its row of B, and those of its children in the elimination tree. */
static bool find_border_rows(ldl *self, upper_triangle entries, double most_work, arena *memory,
                             arena *scratch) {
    int n = self->parts.sparse, b = self->parts.border;
    int *child = ARENA_NEW(scratch, int, n + 1), *sibling = ARENA_NEW(scratch, int, n + 1);
    column_set set = {.seen = ARENA_NEW(scratch, int, b + 1),
                      .found = ARENA_NEW(scratch, int, b + 1)};
    double size = self->upper.start[n];
    for (int i = 0; i < n && !scratch->failed && !memory->failed && self->work <= most_work &&
                    size < most_numbers;
         i++) {
        bool full = false;
        set.count = 0;
        set.mark = i + 1;
        for (int p = entries.start[i]; p < entries.start[i + 1]; p++)
            note_column(&set, border_column(self, entries.index[p]));
        for (int c = child[i] - 1; c >= 0 && !full; c = sibling[c] - 1) {
            full = self->w[c].count > 0 && !self->w[c].index;
            for (int k = 0; k < self->w[c].count && !full; k++)
                note_column(&set, self->w[c].index[k]);
        }
        full |= b >= LEAST_FULL_BORDER && set.count * FULL_FRACTION >= b;
        if (full) {
            self->w[i] = (border_row){b, NULL, self->full[self->is_negative[i]]++};
            self->work += b * (0.5 * b / blas_speed + 2 + 0.25 * self->count[i]);
        } else if (set.count > 0) {
            qsort(set.found, (size_t)set.count, sizeof(int), by_index);
            self->w[i] =
                (border_row){set.count, ARENA_COPY(memory, int, set.found, set.count), (int)size};
            self->work += set.count * (0.5 * set.count + 6 + self->count[i]);
            size += set.count;
        }
        if (self->parent[i] >= 0) {
            sibling[i] = child[self->parent[i]];
            child[self->parent[i]] = i + 1;
        }
    }
    double border_at = size + (double)(self->full[0] + self->full[1]) * b;
    if (scratch->failed || memory->failed || self->work > most_work ||
        border_at + (double)b * b > most_numbers)
        return false;
    self->full_at = (int)size;
    self->border_at = (int)border_at;
    self->size = self->border_at + b * b;
    return true;
}

static void place_border_entries(ldl *self, upper_triangle entries) {
    int n = self->parts.sparse, b = self->parts.border;
    for (int i = 0; i < n; i++) {
        border_row *row = &self->w[i];
        if (row->count > 0 && !row->index)
            row->at = self->full_at + b * (row->at + (self->is_negative[i] ? self->full[0] : 0));
        for (int p = entries.start[i]; p < entries.start[i + 1]; p++) {
            int j = border_column(self, entries.index[p]);
            self->position[entries.index[p]] =
                row->at + (row->index ? sorted_place(row->count, row->index, j) : j);
        }
    }
    for (int k = 0; k < self->pattern->count; k++) {
        int i = self->parts.place[self->pattern->rows[k]] - n,
            j = self->parts.place[self->pattern->cols[k]] - n;
        if (i >= 0 && j >= 0)
            self->position[k] = self->border_at + (i < j ? i * b + j : j * b + i);
    }
}

ldl *ldl_create(const symmetric_pattern *pattern, double most_work, workforce crew, arena *memory) {
    ldl *self = ARENA_NEW(memory, ldl, 1);
    if (!self || !partition_rows(&self->parts, pattern, blas_speed * most_work, memory))
        return NULL;
    int n = pattern->order;
    self->pattern = pattern;
    self->crew = crew;
    self->work = pow(self->parts.border, 3) / (6 * blas_speed) + pattern->count;
    self->position = ARENA_NEW(memory, int, pattern->count + 1);
    self->is_negative = ARENA_NEW(memory, bool, n + 1);
    self->w = ARENA_NEW(memory, border_row, n + 1);
    double **vectors[] = {&self->pivot, &self->inverse_root, &self->spare, &self->row};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(memory, double, n + 1);
    if (memory->failed || interrupted(&crew.stop) || !analyse_sparse_part(self, memory))
        return NULL;
    for (int j = pattern->positives; j < n; j++)
        self->is_negative[self->parts.place[j]] = true;
    arena scratch = {0};
    upper_triangle entries = list_border_entries(self, &scratch);
    if (!scratch.failed && !interrupted(&crew.stop) &&
        find_border_rows(self, entries, most_work, memory, &scratch)) {
        place_border_entries(self, entries);
        self->numbers = ARENA_NEW(memory, double, self->size + 1);
    }
    arena_free(&scratch);
    return self->numbers ? self : NULL;
}

double ldl_work(const ldl *self) {
    return self->work;
}

int ldl_longest_row(const ldl *self) {
    int reaching = 0, longest = 0;
    for (int i = 0; i < self->parts.sparse; i++) {
        reaching += self->w[i].count > 0;
        longest = (int)greater(self->count[i] + self->w[i].count, longest);
    }
    return (int)lesser(
        greater(longest + self->parts.most_updates + 1, self->parts.border + reaching),
        self->pattern->order);
}

/* ---- The numbers ---- */

/* The columns' row numbers are known only after the first factorisation. */
static void list_uses(ldl *self) {
    int n = self->parts.sparse;
    for (int p = 0; p < self->start[n]; p++)
        self->first_use[self->index[p] + 2]++;
    for (int i = 0; i < n; i++)
        self->first_use[i + 2] += self->first_use[i + 1];
    for (int k = 0; k < n; k++)
        for (int p = self->start[k]; p < self->start[k + 1]; p++) {
            int use = self->first_use[self->index[p] + 1]++;
            self->uses[use] = p;
            self->used_row[use] = k;
        }
}

static inline void add_border_row(const ldl *self, const border_row *row, double weight,
                                  double *target) {
    const double *value = self->numbers + row->at;
    if (row->count > 0 && !row->index)
        vector_add(row->count, weight, value, target);
    for (int k = 0; k < row->count && row->index; k++)
        target[row->index[k]] += weight * value[k];
}

VECTORISED static void eliminate_border_row(ldl *self, int i) {
    const border_row *row = &self->w[i];
    double *value = self->numbers + row->at, *target = row->index ? self->row : value,
           scale = self->inverse_root[i];
    for (int use = self->first_use[i]; use < self->first_use[i + 1]; use++) {
        int k = self->used_row[use];
        add_border_row(self, &self->w[k], -self->lower[self->uses[use]] / self->inverse_root[k],
                       target);
    }
    if (!row->index) {
        for (int k = 0; k < row->count; k++)
            value[k] *= scale;
        return;
    }
    for (int k = 0; k < row->count; k++) {
        value[k] = (value[k] + target[row->index[k]]) * scale;
        target[row->index[k]] = 0;
    }
    for (int a = 0; a < row->count; a++) {
        double *schur = self->numbers + self->border_at + row->index[a] * self->parts.border;
        double weight = self->is_negative[i] ? value[a] : -value[a];
        for (int k = a; k < row->count; k++)
            schur[row->index[k]] += weight * value[k];
    }
}

static bool factor_sparse_part(ldl *self) {
    int n = self->parts.sparse;
    if (ldl_numeric(n, self->upper.start, self->upper.index, self->numbers, self->start,
                    self->parent, self->count, self->index, self->lower, self->pivot, self->spare,
                    self->pattern_room, self->flags, NULL, NULL) != n)
        return false;
    if (self->first_use[n + 1] != self->start[n])
        list_uses(self);
    for (int i = 0; i < n; i++) {
        double size = self->is_negative[i] ? -self->pivot[i] : self->pivot[i];
        if (!(size > 0 && size < HUGE_VAL) ||
            (i % ROWS_BETWEEN_LOOKS == 0 && interrupted(&self->crew.stop)))
            return false;
        if (self->w[i].count > 0) {
            self->inverse_root[i] = 1 / sqrt(size);
            eliminate_border_row(self, i);
        } else {
            self->inverse_root[i] = 1;
        }
    }
    return true;
}

bool ldl_factor(ldl *self, const double *diagonal, const double *values) {
    int n = self->parts.sparse, b = self->parts.border;
    double *numbers = self->numbers, *schur = numbers + self->border_at,
           *full = numbers + self->full_at;
    dense_clear(self->size, numbers);
    for (int j = 0; j < self->pattern->order; j++) {
        int i = self->parts.place[j];
        *(i < n ? &numbers[self->upper.start[i]] : &schur[(i - n) * (b + 1)]) = diagonal[j];
    }
    for (int k = 0; k < self->pattern->count; k++)
        numbers[self->position[k]] += values[k];
    return factor_sparse_part(self) &&
           blocks_add_gram(b, self->full[0], -1, full, schur, self->crew) &&
           blocks_add_gram(b, self->full[1], 1, full + self->full[0] * b, schur, self->crew) &&
           blocks_factor(b, self->parts.border_positives, schur, self->crew);
}

void ldl_solve(ldl *self, double *x) {
    int n = self->parts.sparse;
    double *y = self->spare, *border = y + n;
    for (int j = 0; j < self->pattern->order; j++)
        y[self->parts.place[j]] = x[j];
    ldl_lsolve(n, y, self->start, self->index, self->lower);
    for (int i = 0; i < n; i++) {
        add_border_row(self, &self->w[i],
                       (self->is_negative[i] ? y[i] : -y[i]) * self->inverse_root[i], border);
        y[i] /= self->pivot[i];
    }
    blocks_solve(self->parts.border, self->parts.border_positives, self->numbers + self->border_at,
                 border);
    for (int i = 0; i < n; i++) {
        const border_row *row = &self->w[i];
        const double *value = self->numbers + row->at;
        double sum = row->count > 0 && !row->index ? vector_dot(row->count, value, border) : 0;
        for (int k = 0; k < row->count && row->index; k++)
            sum += value[k] * border[row->index[k]];
        y[i] += (self->is_negative[i] ? sum : -sum) * self->inverse_root[i];
    }
    ldl_ltsolve(n, y, self->start, self->index, self->lower);
    for (int j = 0; j < self->pattern->order; j++)
        x[j] = y[self->parts.place[j]];
}
