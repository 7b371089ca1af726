/* X is kept as a mean and a covariance in the lifting's coordinates, and multipliers by the names
 * of their rows, so that neither depends on the box. */
#include "bound/semidefinite/memo.h"

#include "bound/semidefinite/cells.h"
#include "support/numeric.h"
#include "support/vector.h"

typedef struct {
    double *penalty, *weights, *mean;
    float *covariance, *products; /* lower halves */
    triangle *cuts;               /* by places, until one without a multiplier */
} memo_parts;

static memo_parts parts_of(const void *memo, const moment_program *p) {
    memo_parts parts = {.penalty = (double *)memo};
    parts.weights = parts.penalty + 1;
    parts.mean = parts.weights + p->l->equation_count + 1;
    parts.covariance = (float *)(parts.mean + p->l->order);
    parts.products = parts.covariance + cell_of(p->l->order, 0);
    parts.cuts = (triangle *)(parts.products + cell_of(p->most_rows, 0));
    return parts;
}

size_t moment_memo_bytes(const moment_program *p) {
    return (size_t)(2 + p->l->equation_count + p->l->order) * sizeof(double) +
           (size_t)(cell_of(p->l->order, 0) + cell_of(p->most_rows, 0)) * sizeof(float) +
           (size_t)triangle_room(p->l->order) * sizeof(triangle);
}

static float narrowed(double value) {
    return (float)clamp(value, -1e30, 1e30);
}

static void write_cuts(triangle *kept, const moment_program *p, const triangle_pool *cuts) {
    for (const triangle *t = cuts->members; t != cuts->members + cuts->count; t++) {
        if (!(t->multiplier > 0))
            continue;
        *kept = *t;
        for (int e = 0; e < 3; e++)
            kept->entries[e] = (unsigned char)p->places[t->entries[e]];
        kept++;
    }
}

static void read_cuts(const triangle *kept, const moment_program *p, triangle_pool *cuts) {
    unsigned char entry_at[LARGEST_TRIANGLE_ENTRY + 1] = {0};
    for (int i = 1; i < p->order; i++)
        entry_at[p->places[i]] = (unsigned char)i;
    for (int k = 0; k < cuts->room && kept[k].multiplier > 0; k++) {
        triangle *t = &cuts->members[cuts->count];
        *t = kept[k];
        for (int e = 0; e < 3; e++)
            t->entries[e] = entry_at[t->entries[e]];
        cuts->count += t->entries[0] && t->entries[1] && t->entries[2];
    }
}

void moment_memo_write(void *memo, const moment_program *p, const moment_solution *s) {
    memo_parts parts = parts_of(memset(memo, 0, moment_memo_bytes(p)), p);
    int k = p->order, m = p->row_count;
    const double *x = s->moments;
    *parts.penalty = s->penalty;
    write_cuts(parts.cuts, p, &s->cuts);
    dense_copy(p->l->equation_count + 1, s->weights, parts.weights);
    dense_copy(p->l->order, p->centre, parts.mean);
    for (int i = 1; i < k; i++) {
        int a = p->places[i];
        parts.mean[a] += p->radius[a] * x[i] / x[0];
        for (int j = 1; j <= i; j++)
            parts.covariance[cell_of(a, p->places[j])] =
                narrowed(p->radius[a] * p->radius[p->places[j]] *
                         (x[i * k + j] - x[i] * x[j] / x[0]) / x[0]);
    }
    for (int a = 0; a < m; a++)
        for (int b = 0; b <= a; b++)
            parts.products[cell_of(p->notes[a].name, p->notes[b].name)] =
                narrowed(s->products[a * m + b] / (p->notes[a].scale * p->notes[b].scale));
}

void moment_memo_read(const void *memo, const moment_program *p, moment_solution *s) {
    int k = p->order, m = p->row_count;
    double *x = s->moments;
    s->cuts.count = 0;
    if (!memo) {
        dense_clear(k * k, x);
        dense_clear(m * m, s->products);
        dense_clear(p->l->equation_count + 1, s->weights);
        x[0] = 1;
        s->weights[0] = p->objective.matrix[0];
        s->penalty = 0;
        return;
    }
    memo_parts parts = parts_of(memo, p);
    s->penalty = *parts.penalty;
    read_cuts(parts.cuts, p, &s->cuts);
    dense_copy(p->l->equation_count + 1, parts.weights, s->weights);

    x[0] = 1;
    /* A coordinate that has left the box is moved in, and its spread cut to what fits. */
    double *shrink = p->work;
    for (int i = 1; i < k; i++) {
        int a = p->places[i];
        x[i] = x[i * k] = clamp((parts.mean[a] - p->centre[a]) / p->radius[a], -1, 1);
        shrink[i] = lesser(sqrt((1 - x[i] * x[i]) / (double)parts.covariance[cell_of(a, a)]),
                           1 / p->radius[a]);
        for (int j = 1; j <= i; j++)
            x[i * k + j] = x[j * k + i] =
                x[i] * x[j] +
                shrink[i] * shrink[j] * (double)parts.covariance[cell_of(a, p->places[j])];
    }
    for (int a = 0; a < m; a++)
        for (int b = 0; b <= a; b++)
            s->products[a * m + b] = s->products[b * m + a] =
                (double)parts.products[cell_of(p->notes[a].name, p->notes[b].name)] *
                p->notes[a].scale * p->notes[b].scale;
}
