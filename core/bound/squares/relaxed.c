/* Each residual is a middle, give or take an error, both linear in the unknowns once McCormick's
 * rows hold the products. The sum of max(|middle| - error, 0)^2 is convex and piecewise quadratic.
 * A step minimises its present piece, and then searches that line. */
#include "bound/squares/relaxed.h"

#include "support/vector.h"

enum { BISECTIONS = 12 };

static const double ridge = 1e-10;

static int amplitude_place(const relaxed *r, int k) {
    return r->d->b->shape_count + k - 1;
}

static int pair_place(const relaxed *r, int pair) {
    return r->n - r->pair_count + pair;
}

void relaxed_init(relaxed *r, const design *d, arena *memory) {
    const basis *b = d->b;
    *r = (relaxed){.d = d};
    for (int k = 1; k < b->term_count; k++)
        for (int j = 0; j < b->shape_count; j++)
            if (b->term_uses[k] >> j & 1)
                r->pairs[r->pair_count++] = (struct pair){k, j};
    r->n = b->shape_count + b->term_count - 1 + r->pair_count;
    double **vectors[] = {&r->middle, &r->error, &r->y, &r->change[0], &r->change[1]};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(memory, double, b->count);
    for (int k = 0; k < 2; k++)
        r->slopes[k] = ARENA_NEW(memory, double, b->count * r->n);
    small_qp_init(&r->qp, r->n, 4 * r->pair_count + 1, memory);
    r->qp.hessian = ARENA_NEW(memory, double, r->n * r->n);
    r->qp.gradient = r->gradient;
    r->qp.row_count = 4 * r->pair_count;
    for (int i = 0; i < r->qp.row_count && !memory->failed; i++) {
        double *row = r->qp.rows + i * r->n, first = i & 1 ? 1 : -1, second = i & 2 ? 1 : -1;
        row[amplitude_place(r, r->pairs[i / 4].term)] = first / 3;
        row[r->pairs[i / 4].shape] = second / 3;
        row[pair_place(r, i / 4)] = first * second / 3;
        r->qp.sides[i] = -1.0 / 3;
    }
}

static double centre_of(interval a) {
    return a.lower / 2 + a.upper / 2;
}

static double radius_of(interval a) {
    return a.upper / 2 - a.lower / 2;
}

static interval sizes_at_ends(interval a) {
    return (interval){fabs(a.lower), fabs(a.upper)};
}

double relaxed_amplitude(const relaxed *r, int k) {
    interval a = r->d->amplitudes[k];
    return k == 0 ? 1 : centre_of(a) + radius_of(a) * r->z[amplitude_place(r, k)];
}

double relaxed_size(const relaxed *r, int k) {
    interval a = sizes_at_ends(r->d->amplitudes[k]);
    return k == 0 ? 1 : centre_of(a) + radius_of(a) * r->z[amplitude_place(r, k)];
}

double relaxed_miss(const relaxed *r, int pair) {
    struct pair own = r->pairs[pair];
    return radius_of(r->d->amplitudes[own.term]) *
           (r->z[pair_place(r, pair)] - r->z[amplitude_place(r, own.term)] * r->z[own.shape]);
}

static inline double excess(double middle, double error) {
    return copysign(greater(fabs(middle) - error, 0), middle);
}

static void measure(relaxed *r) {
    for (int i = 0; i < r->d->b->count; i++)
        r->y[i] = excess(r->middle[i], r->error[i]);
    r->squares = vector_dot(r->d->b->count, r->y, r->y);
}

VECTORISED void relaxed_start(relaxed *r, const double *amplitudes) {
    const design *d = r->d;
    int shapes = d->b->shape_count, terms = d->b->term_count;
    double at[MOST_TERMS], size[MOST_TERMS];
    dense_clear(r->n, r->z);
    for (int k = 0; k < terms; k++) {
        interval a = d->amplitudes[k];
        if (k > 0 && a.lower < a.upper)
            r->z[amplitude_place(r, k)] =
                clamp((amplitudes[k] - centre_of(a)) / radius_of(a), -1, 1);
        at[k] = relaxed_amplitude(r, k);
        size[k] = relaxed_size(r, k);
    }
    for (int i = 0; i < d->b->count; i++) {
        const double *row = design_row(d, i);
        double *slope = r->slopes[0] + i * r->n, *widening = r->slopes[1] + i * r->n;
        r->middle[i] = row[0];
        r->error[i] = row[1 + shapes];
        dense_copy(shapes, row + 1, slope);
        for (int k = 1; k < terms; k++) {
            const double *block = row + k * d->block;
            r->middle[i] += at[k] * block[0];
            r->error[i] += size[k] * block[1 + shapes];
            dense_add(shapes, centre_of(d->amplitudes[k]), block + 1, slope);
            slope[amplitude_place(r, k)] = radius_of(d->amplitudes[k]) * block[0];
            widening[amplitude_place(r, k)] =
                radius_of(sizes_at_ends(d->amplitudes[k])) * block[1 + shapes];
        }
        for (int p = 0; p < r->pair_count; p++)
            slope[pair_place(r, p)] = radius_of(d->amplitudes[r->pairs[p].term]) *
                                      row[r->pairs[p].term * d->block + 1 + r->pairs[p].shape];
    }
    measure(r);
}

/* The ridge pulls towards z, and so fades as the steps converge. */
VECTORISED static void load_piece(relaxed *r) {
    int n = r->n;
    double *matrix = r->qp.hessian, row[MOST_UNKNOWNS], most = 0;
    dense_clear(n * n, matrix);
    dense_clear(n, r->gradient);
    for (int i = 0; i < r->d->b->count; i++) {
        if (r->y[i] == 0)
            continue;
        dense_copy(n, r->slopes[0] + i * n, row);
        dense_add(n, r->y[i] > 0 ? -1 : 1, r->slopes[1] + i * n, row);
        dense_add(n, 2 * r->y[i], row, r->gradient);
        for (int a = 0; a < n; a++)
            dense_add(n, row[a], row, matrix + a * n);
    }
    for (int a = 0; a < n; a++)
        most = greater(matrix[a * n + a], most);
    for (int a = 0; a < n; a++) {
        matrix[a * n + a] += ridge * (matrix[a * n + a] + 1e-4 * most + r->squares);
        r->gradient[a] -= 2 * short_dot(n, matrix + a * n, r->z);
    }
}

VECTORISED static double slope_at(const relaxed *r, double length) {
    double total = 0;
#pragma omp simd reduction(+ : total)
    for (int i = 0; i < r->d->b->count; i++) {
        double y =
            excess(r->middle[i] + length * r->change[0][i], r->error[i] + length * r->change[1][i]);
        total += y * r->change[0][i] - fabs(y) * r->change[1][i];
    }
    return total;
}

static double search_line(const relaxed *r) {
    interval lengths = {0, 1};
    if (slope_at(r, 1) <= -1e-6 * slope_at(r, 0))
        return 1;
    for (int round = 0; round < BISECTIONS; round++)
        *(slope_at(r, centre_of(lengths)) < 0 ? &lengths.lower : &lengths.upper) =
            centre_of(lengths);
    return lengths.upper;
}

bool relaxed_step(relaxed *r) {
    static const double no_shift[MOST_UNKNOWNS];
    int n = r->n, count = r->d->b->count;
    double move[MOST_UNKNOWNS], before = r->squares;
    load_piece(r);
    if (!small_qp_factor(&r->qp, no_shift) || !small_qp_solve(&r->qp, HUGE_VAL))
        return false;
    for (int a = 0; a < n; a++)
        move[a] = clamp(r->qp.u[a], -1, 1) - r->z[a];
    for (int k = 0; k < 2; k++)
        for (int i = 0; i < count; i++)
            r->change[k][i] = short_dot(n, r->slopes[k] + i * n, move);
    double length = search_line(r);
    dense_add(n, length, move, r->z);
    vector_add(count, length, r->change[0], r->middle);
    vector_add(count, length, r->change[1], r->error);
    measure(r);
    return r->squares < before * (1 - 1e-12);
}
