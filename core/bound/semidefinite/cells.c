/* The bounds' rows are z's first entry plus and minus each other one. So the large products are
 * taken with the folded rows, which are z's entries and then the remaining rows. */
#include "bound/semidefinite/cells.h"

#include "support/lapack.h"
#include "support/numeric.h"
#include "support/vector.h"

/* Beyond the step that would just mend a cut. */
static const double cut_stride = 1.3;

VECTORISED void cells_gather(admm *a, const double *cells) {
    int k = a->order, bounds = 2 * (k - 1), width = a->folded;
    double *line = a->line, *folded = a->line + a->rows;
    dense_clear(width * width, a->wide);
    dense_clear(a->rows, line);
    for (int i = 0; i < a->rows; i++) {
        dense_copy(i + 1, cells + cell_of(i, 0), line);
        line[i] /= root_two;
        int pairs = i < bounds ? i / 2 + 1 : k - 1, length = i < bounds ? pairs + 1 : i - k + 3;
        double total = 0;
#pragma omp simd reduction(+ : total)
        for (int j = 0; j < pairs; j++) {
            total += line[2 * j] + line[2 * j + 1];
            folded[j + 1] = line[2 * j] - line[2 * j + 1];
        }
        folded[0] = total;
        dense_copy(length - 1 - pairs, line + bounds, folded + k);
        dense_add(length, i < bounds && i % 2 ? -1 : 1, folded, a->wide + (length - 1) * width);
        if (i < bounds)
            dense_add(length, 1, folded, a->wide);
    }
    matrix_product(false, false, width, k, width, a->wide, a->g, a->tall);
    matrix_product(true, false, k, k, width, a->g, a->tall, a->wide);
    for (int i = 0; i < k; i++)
        for (int j = 0; j < k; j++)
            a->square[i * k + j] = (a->wide[i * k + j] + a->wide[j * k + i]) * (1 / root_two);
}

VECTORISED void cells_scatter(admm *a, const double *x, double *cells) {
    int k = a->order, bounds = 2 * (k - 1), width = a->folded;
    double *line = a->line, *folded = a->line + a->rows;
    matrix_product(false, false, width, k, k, a->g, x, a->tall);
    matrix_product(false, true, width, width, k, a->tall, a->g, a->wide);
    for (int i = 0; i < a->rows; i++) {
        int pairs = i < bounds ? i / 2 + 1 : k - 1, length = i < bounds ? pairs + 1 : i - k + 3;
        const double *own = a->wide + (length - 1) * width;
        double first = i < bounds ? root_two : 0, sign = i < bounds && i % 2 ? -root_two : root_two;
        for (int j = 0; j < length; j++)
            folded[j] = first * a->wide[j] + sign * own[j];
        double constant = folded[0];
#pragma omp simd
        for (int j = 0; j < pairs; j++) {
            line[2 * j] = constant + folded[j + 1];
            line[2 * j + 1] = constant - folded[j + 1];
        }
        dense_copy(length - 1 - pairs, folded + k, line + bounds);
        line[i] /= root_two;
        dense_copy(i + 1, line, cells + cell_of(i, 0));
    }
}

/* The product of two entries is the sum of their bounds' four products, with signs, over this. */
static const double cells_a_product = 4 * root_two;

static inline void add_cut(const triangle *t, double weight, double *cells) {
    for (int s = 0; s < 3; s++) {
        int row = 2 * side_high(t, s) - 2, first = cell_of(row, 2 * side_low(t, s) - 2);
        double signed_weight = side_sign(t, s) * weight;
        cells[first] += signed_weight;
        cells[first + 1] -= signed_weight;
        cells[first + row + 1] -= signed_weight;
        cells[first + row + 2] += signed_weight;
    }
}

static inline double cut_at_positive_part(const triangle *t, const double *cells) {
    double sum = cells_a_product;
    for (int s = 0; s < 3; s++) {
        int row = 2 * side_high(t, s) - 2;
        const double *above = cells + cell_of(row, 2 * side_low(t, s) - 2),
                     *below = above + row + 1;
        sum += side_sign(t, s) * (greater(above[0], 0) - greater(above[1], 0) -
                                  greater(below[0], 0) + greater(below[1], 0));
    }
    return sum;
}

void cells_add_cuts(const admm *a, double sign, double *cells) {
    for (const triangle *t = a->cuts->members; t != a->cuts->members + a->cuts->count; t++)
        if (t->multiplier > 0)
            add_cut(t, sign * (double)t->multiplier / (a->penalty * cells_a_product), cells);
}

VECTORISED void cells_shift(admm *a, int sweeps) {
    double unit = a->penalty * cells_a_product;
    dense_copy(a->cells, a->state, a->shifted);
    cells_add_cuts(a, 1, a->shifted);
    for (int sweep = 0; sweep < sweeps; sweep++)
        for (triangle *t = a->cuts->members; t != a->cuts->members + a->cuts->count; t++) {
            double before = (double)t->multiplier;
            t->multiplier = (float)greater(
                before - cut_stride * unit * cut_at_positive_part(t, a->shifted) / 12, 0);
            if ((double)t->multiplier != before)
                add_cut(t, ((double)t->multiplier - before) / unit, a->shifted);
        }
    a->work += 30 * (int64_t)(1 + sweeps) * a->cuts->count;
}
