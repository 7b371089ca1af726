/* With a Hessian H, rows' gradients J and stiffnesses X and S for the variables and the slacks,
 *
 *     [H + X   J'  ] [ dx]   [force of x                  ]
 *     [J      -1/S ] [-dy] = [force of s / S - (rows - s) ].
 *
 * A little regularisation makes that matrix quasi-definite, so that it factors in any order
 * (Vanderbei). The next step's residuals take up what that changes. */
#include "convex/newton.h"

#include "support/vector.h"

static const double least_regularisation = 1e-11, most_regularisation = 1e-3;

bool newton_init(newton *s, convex_program *p, double most_work, workforce crew) {
    *s = (newton){
        .p = p, .order = p->n + p->row_count, .scale = 1, .regularisation = least_regularisation};
    double **vectors[] = {&s->point,     &s->y,        &s->activity, &s->slope,
                          &s->stiffness, &s->diagonal, &s->side,     &s->residual};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(&p->memory, double, s->order + MOST_OUTPUTS);
    s->coordinates = ARENA_NEW(&p->memory, double, p->n);
    s->term_weight = ARENA_NEW(&p->memory, double, p->term_count + 1);
    s->factor = p->memory.failed ? NULL : ldl_create(&p->pattern, most_work, crew, &p->memory);
    return s->factor != NULL;
}

bool newton_evaluate(newton *s) {
    convex_program *p = s->p;
    double total = 0;
    for (term *t = p->terms; t != p->terms + p->term_count; t++) {
        term_differentiate(t, s->point, s->coordinates);
        total += t->bend;
    }
    for (int i = 0; i < p->row_count + p->form->output_count; i++) {
        const program_row *row = &p->rows[i];
        s->activity[i] = row->linear.constant + row_times(row, s->point);
        for (int k = 0; k < row->curved.count; k++)
            s->activity[i] += row->curved.value[k] * p->terms[row->curved.index[k] - p->n].value;
        total += s->activity[i];
    }
    s->work += p->pattern.count + 20 * (int64_t)s->order;
    return isfinite(total);
}

void newton_weigh(newton *s) {
    const convex_program *p = s->p;
    dense_clear(p->n, s->slope);
    dense_clear(p->term_count, s->term_weight);
    dense_copy(p->row_count, s->y, s->slope + p->n);
    for (int i = 0; i < p->row_count + p->form->output_count; i++) {
        const program_row *row = &p->rows[i];
        double weight = i < p->row_count ? -s->y[i] : s->weights[i - p->row_count];
        row_add(row, weight, s->slope);
        for (int k = 0; k < row->curved.count; k++)
            s->term_weight[row->curved.index[k] - p->n] += weight * row->curved.value[k];
    }
    for (int k = 0; k < p->term_count; k++)
        for (int e = 0; e < p->terms[k].count; e++)
            s->slope[p->terms[k].index[e]] += s->term_weight[k] * p->terms[k].gradient[e];
}

static void fill_entries(newton *s) {
    convex_program *p = s->p;
    double *next = p->entries + p->linear_entries;
    for (const program_row *row = p->rows; row != p->rows + p->row_count; row++)
        for (int k = 0; k < row->curved.count; k++) {
            const term *t = &p->terms[row->curved.index[k] - p->n];
            for (int e = 0; e < t->count; e++)
                *next++ = row->curved.value[k] * t->gradient[e];
        }
    for (int k = 0; k < p->term_count; k++) {
        term_hessian(&p->terms[k], s->term_weight[k], next);
        next += term_hessian_size(&p->terms[k]);
    }
}

static double softness(const newton *s, int i) {
    return row_is_equation(s->p, i) ? 0 : 1 / s->stiffness[s->p->n + i];
}

bool newton_factor(newton *s) {
    const convex_program *p = s->p;
    fill_entries(s);
    for (; s->regularisation <= most_regularisation; s->regularisation *= 30) {
        for (int j = 0; j < p->n; j++)
            s->diagonal[j] =
                s->stiffness[j] + s->regularisation * s->scale / (p->size[j] * p->size[j]);
        for (int k = p->n; k < s->order; k++)
            s->diagonal[k] =
                -softness(s, k - p->n) - s->regularisation * p->size[k] * p->size[k] / s->scale;
        s->work += (int64_t)ldl_work(s->factor);
        if (ldl_factor(s->factor, s->diagonal, p->entries))
            return true;
    }
    s->regularisation = least_regularisation;
    return false;
}

/* residual = side - the matrix without its regularisation, times x. */
static void find_residual(newton *s, const double *x) {
    const convex_program *p = s->p;
    double *residual = s->residual;
    for (int j = 0; j < p->n; j++)
        residual[j] = s->side[j] - s->stiffness[j] * x[j];
    for (int i = 0, k = p->n; i < p->row_count; i++, k++) {
        residual[k] = s->side[k] + softness(s, i) * x[k] - row_times(&p->rows[i], x);
        row_add(&p->rows[i], -x[k], residual);
    }
    for (int k = p->linear_entries; k < p->pattern.count; k++) {
        int row = p->pattern.rows[k], col = p->pattern.cols[k];
        residual[row] -= p->entries[k] * x[col];
        residual[col] -= row != col ? p->entries[k] * x[row] : 0;
    }
}

void newton_solve(newton *s, const double *force, int refinements, double *step, double *dy) {
    const convex_program *p = s->p;
    dense_copy(p->n, force, s->side);
    for (int i = 0; i < p->row_count; i++)
        s->side[p->n + i] = force[p->n + i] * softness(s, i) - row_miss(s, i);
    dense_copy(s->order, s->side, step);
    ldl_solve(s->factor, step);
    for (int round = 0; round < refinements; round++) {
        find_residual(s, step);
        ldl_solve(s->factor, s->residual);
        vector_add(s->order, 1, s->residual, step);
    }
    for (int i = 0, k = p->n; i < p->row_count; i++, k++) {
        dy[i] = -step[k];
        step[k] = (force[k] + step[k]) * softness(s, i);
    }
    s->work += (1 + refinements) * (p->pattern.count + 20 * (int64_t)s->order);
}
