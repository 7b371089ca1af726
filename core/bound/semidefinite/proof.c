/* Let S be the objective, less each equation and each product of two rows times its multiplier.
 * Where the multipliers of inequalities are not negative, the objective is at least z'Sz. The
 * entries of z after the first are at most 1 in size, so for any t >= 0 and any b,
 *
 *     z'Sz >= b - t (order - 1)   if S + t I - (b + t) e e' is semidefinite,
 *
 * e being z's first axis. The eigenvalues suggest t and b, and a Cholesky factor with an allowance
 * proves it. */
#include "bound/semidefinite/proof.h"

#include "linalg/definite.h"
#include "support/lapack.h"
#include "support/vector.h"

enum { HALVINGS = 40 };

bool moment_proof_init(moment_proof *proof, const moment_program *p, arena *memory) {
    int order = p->l->order;
    *proof = (moment_proof){.p = p,
                            .slack = ARENA_NEW(memory, double, order *order),
                            .partners = ARENA_NEW(memory, double, p->most_rows *order),
                            .vectors = ARENA_NEW(memory, double, order *order),
                            .values = ARENA_NEW(memory, double, order),
                            .along = ARENA_NEW(memory, double, order),
                            .sizes = ARENA_NEW(memory, double, p->most_rows)};
    return !memory->failed;
}

/* Returns the most by which the objective can fall short of z'Sz. */
static double form_slack(moment_proof *proof, const moment_solution *s) {
    const moment_program *p = proof->p;
    const dense_form *objective = &p->objective;
    int k = p->order, area = k * k, m = p->row_count;
    double blur = objective->blur, size = dense_size(area, objective->matrix);
    for (int a = 0; a < m; a++)
        proof->sizes[a] = dense_size(k, p->rows + a * k);
    for (int a = 0; a < m; a++) {
        double partners = 0;
        for (int b = 0; b < m; b++) {
            double multiplier = s->products[a * m + b];
            if (multiplier < 0 && !product_is_equation(p, a, b))
                return HUGE_VAL;
            partners += fabs(multiplier) * proof->sizes[b];
        }
        size += partners * proof->sizes[a];
        blur += 2 * partners * p->notes[a].blur;
    }
    matrix_product(false, false, m, k, m, s->products, p->rows, proof->partners);
    matrix_product(true, false, k, k, m, p->rows, proof->partners, proof->vectors);
    for (int i = 0; i < k; i++)
        for (int j = 0; j < k; j++)
            proof->slack[i * k + j] = objective->matrix[i * k + j] -
                                      (proof->vectors[i * k + j] + proof->vectors[j * k + i]) / 2;
    for (int q = 0; q < p->l->equation_count; q++) {
        double weight = s->weights[q + 1];
        vector_add(area, -weight, p->equations[q].matrix, proof->slack);
        size += fabs(weight) * dense_size(area, p->equations[q].matrix);
        blur += fabs(weight) * p->equations[q].blur;
    }
    for (const triangle *t = s->cuts.members; t != s->cuts.members + s->cuts.count; t++) {
        double multiplier = greater((double)t->multiplier, 0);
        for (int side = 0; side < 3; side++) {
            int i = side_high(t, side), j = side_low(t, side);
            proof->slack[i * k + j] -= side_sign(t, side) * multiplier / 2;
            proof->slack[j * k + i] = proof->slack[i * k + j];
        }
        proof->slack[0] -= multiplier;
        size += 4 * multiplier;
    }
    return 1.01 * blur + rounding_share(2 * m + p->l->equation_count + s->cuts.count) * size;
}

/* Of the y that is least for S + t I, whose first entry is left out: y.y, or the fall in value. */
static double secular_sum(const moment_proof *proof, double t, bool is_length) {
    double sum = 0;
    for (int i = 0; i + 1 < proof->p->order; i++) {
        double y = proof->along[i] / (proof->values[i] + t);
        sum += y * (is_length ? y : proof->along[i]);
    }
    return sum;
}

/* The best t is the least at which that y lies within the box's corners' sphere. */
static double choose_shift(const moment_proof *proof, double margin) {
    int n = proof->p->order - 1;
    double least = greater(-proof->values[0], 0), low = margin;
    double high = margin + sqrt(vector_dot(n, proof->along, proof->along) / n);
    if (secular_sum(proof, least + low, true) <= n)
        return least + low;
    for (int halving = 0; halving < HALVINGS; halving++) {
        double middle = sqrt(low * high);
        *(secular_sum(proof, least + middle, true) > n ? &low : &high) = middle;
    }
    return least + high;
}

double moment_proof_bound(moment_proof *proof, const moment_solution *s) {
    int k = proof->p->order, n = k - 1, m = proof->p->row_count;
    double blur = form_slack(proof, s), *slack = proof->slack, largest = 0;
    proof->work += (int64_t)k * (m * (m + k) / 8 + 6 * k * k);
    if (!isfinite(blur))
        return -HUGE_VAL;
    for (int i = 0; i < n; i++)
        dense_copy(n, slack + (i + 1) * k + 1, proof->vectors + i * n);
    if (!eigen_decompose(n, proof->vectors, proof->values))
        return -HUGE_VAL;
    for (int i = 0; i < n; i++) {
        proof->along[i] = vector_dot(n, proof->vectors + i * n, slack + 1);
        largest = greater(largest, greater(fabs(proof->values[i]), fabs(proof->along[i])));
    }
    double t = choose_shift(proof, 1e-14 * largest + DBL_MIN),
           corner = secular_sum(proof, t, false);
    double first = slack[0], margin = 0;
    slack[0] = corner;
    for (int i = 1; i < k; i++)
        slack[i * k + i] += t;
    for (int i = 0; i < k; i++)
        margin += dense_definite_margin(k, fabs(slack[i * k + i]) + largest) / k;
    if (!prove_dense_definite(k, slack, margin))
        return -HUGE_VAL;
    double fall = corner + n * t + k * margin + blur;
    return first - fall - rounding_share(0) * (fabs(first) + fall + n * largest);
}
