#include "bound/semidefinite/lifting.h"

#include "model/range.h"
#include "support/vector.h"

int lifting_order(const model *m) {
    int order = 1 + m->n;
    for (int c = 0; c < m->constraint_count; c++) {
        if (m->constraints[c].count > 0)
            return 0;
        order += m->constraints[c].lower < m->constraints[c].upper;
    }
    for (int i = 0; i < m->objective.count; i++)
        if (!m->objective.ratios[i].positive || !(m->objective.ratios[i].floor > 0))
            return 0;
    return m->definition_count > 0 ? 0 : order;
}

static void add_entry(const lifting *l, dense_form *f, int a, int b, double value) {
    f->matrix[a * l->order + b] += value / 2;
    f->matrix[b * l->order + a] += value / 2;
}

/* Returns its size in the root box. */
static double spread_affine(const lifting *l, const affine *f, double *vector) {
    double size = fabs(f->constant);
    dense_clear(l->order, vector);
    vector[0] = f->constant;
    for (int k = 0; k < f->count; k++) {
        vector[1 + f->index[k]] = f->value[k];
        size += fabs(f->value[k]) * model_reach(l->m, f->index[k]);
    }
    return size;
}

static dense_form multiply_out(lifting *l, const quadratic *f) {
    int order = l->order;
    dense_form form = {ARENA_NEW(&l->memory, double, (order + 2) * order), 0};
    if (!form.matrix)
        return form;
    double *left = form.matrix + order * order, *right = left + order;
    double size = spread_affine(l, &f->linear, left);
    for (int a = 0; a < order; a++)
        add_entry(l, &form, 0, a, left[a]);
    for (int k = 0; k < f->entry_count; k++) {
        add_entry(l, &form, 1 + f->rows[k], 1 + f->cols[k], f->values[k]);
        size += fabs(f->values[k]) * model_reach(l->m, f->rows[k]) * model_reach(l->m, f->cols[k]);
    }
    for (int k = 0; k < f->product_count && !l->memory.failed; k++) {
        l->memory.failed |= k % 64 == 0 && interrupted(&l->stop);
        const product *p = &f->products[k];
        size +=
            fabs(p->weight) * spread_affine(l, &p->left, left) * spread_affine(l, &p->right, right);
        dense_add_outer_product(order, p->weight / 2, left, right, form.matrix);
        dense_add_outer_product(order, p->weight / 2, right, left, form.matrix);
    }
    for (int a = 0; a < order; a++)
        for (int b = 0; b < a; b++)
            form.matrix[b * order + a] = form.matrix[a * order + b];
    form.blur = rounding_share(2 * f->product_count + 8) * size;
    return form;
}

static void lift_constraint(lifting *l, int c, int *slacks) {
    const ratio_sum *sum = &l->m->constraints[c];
    dense_form *f = &l->equations[l->equation_count++];
    *f = multiply_out(l, &sum->polynomial);
    if (!f->matrix)
        return;
    if (sum->lower < sum->upper) {
        add_entry(l, f, 0, 1 + l->m->n + *slacks, -1);
        l->slack_constraints[(*slacks)++] = c;
    } else {
        f->blur += rounding_share(0) * (fabs(f->matrix[0]) + fabs(sum->lower));
        f->matrix[0] -= sum->lower;
    }
}

/* sign * (f - side) */
static void lift_side(lifting *l, const linear_row *row, double sign, double side) {
    double *vector = isfinite(side) ? ARENA_NEW(&l->memory, double, l->order) : NULL;
    if (!vector)
        return;
    double size = spread_affine(l, &row->f, vector) + fabs(side);
    vector[0] -= side;
    for (int a = 0; a < l->order; a++)
        vector[a] *= sign;
    l->rows[l->row_count++] =
        (lifted_row){vector, rounding_share(0) * size, row->lower == row->upper};
}

bool lifting_build(lifting *l, const model *m, interrupt stop) {
    *l = (lifting){.m = m,
                   .stop = stop,
                   .order = lifting_order(m),
                   .output_count = 1 + 2 * m->objective.count};
    l->outputs = ARENA_NEW(&l->memory, dense_form, l->output_count);
    l->equations = ARENA_NEW(&l->memory, dense_form, m->constraint_count + 1);
    l->slack_constraints = ARENA_NEW(&l->memory, int, m->constraint_count + 1);
    l->rows = ARENA_NEW(&l->memory, lifted_row, 2 * m->row_count + 1);
    if (l->memory.failed)
        return false;
    l->outputs[0] = multiply_out(l, &m->objective.polynomial);
    for (int i = 0; i < m->objective.count; i++) {
        l->outputs[numerator_output(i)] = multiply_out(l, &m->objective.ratios[i].numerator);
        l->outputs[denominator_output(i)] = multiply_out(l, &m->objective.ratios[i].denominator);
    }
    for (int c = 0, slacks = 0; c < m->constraint_count; c++)
        lift_constraint(l, c, &slacks);
    for (const linear_row *row = m->rows; row != m->rows + m->row_count; row++) {
        lift_side(l, row, 1, row->lower);
        if (row->lower != row->upper)
            lift_side(l, row, -1, row->upper);
    }
    return !l->memory.failed;
}
