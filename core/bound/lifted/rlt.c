/* If a row has a.x >= s and a variable has x >= l, then (x - l)(a.x - s) >= 0, which is linear in
 * the product columns. An equation times any variable is still an equation (Sherali and Adams). */
#include "bound/lifted/rlt.h"

enum { LONGEST_ROW = 64, MOST_ROWS = 500 };

static const double most_lookups = 2e6;

static bool is_worthwhile(const builder *b, const linear_row *row, int j) {
    int present = 0;
    for (int k = 0; k < row->f.count; k++)
        present += builder_has_product(b, j, row->f.index[k]);
    int missing = row->f.count - present;
    return present >= 2 &&
           (row->lower == row->upper ? missing <= 2 * present : missing <= present / 4);
}

/* Holds sign * (x[j] - end) * (row - side) between zero and `upper`. */
static void add_product_row(builder *b, const affine *row, double side, int j, double end,
                            double sign, double upper) {
    if (!isfinite(side))
        return;
    expression e = {0};
    for (int k = 0; k < row->count; k++)
        expression_add(b, &e, builder_term(b, COLUMN_PRODUCT, j, row->index[k]),
                       sign * row->value[k]);
    expression_add(b, &e, j, -sign * side);
    expression_add_affine(b, &e, row, -sign * end);
    expression_add_constant(&e, sign * end * side);
    builder_constrain(b, &e, 0, upper);
}

static void multiply_row(builder *b, const linear_row *row, int j) {
    double lower = b->graph->lower[j], upper = b->graph->upper[j];
    if (row->lower == row->upper) {
        add_product_row(b, &row->f, row->lower, j, 0, 1, 0);
        return;
    }
    add_product_row(b, &row->f, row->lower, j, lower, 1, HUGE_VAL);
    add_product_row(b, &row->f, row->lower, j, upper, -1, HUGE_VAL);
    add_product_row(b, &row->f, row->upper, j, lower, -1, HUGE_VAL);
    add_product_row(b, &row->f, row->upper, j, upper, 1, HUGE_VAL);
}

void add_row_products(builder *b) {
    const graph *g = b->graph;
    const model *m = g->m;
    int products = 0, most = g->row_count + MOST_ROWS;
    for (int j = m->n; j < g->width; j++)
        products += g->columns[j].kind == COLUMN_PRODUCT && g->columns[j].b < m->n;
    if (products < 2 || (double)m->n * m->row_count * LONGEST_ROW > most_lookups)
        return;
    for (int equalities = 1; equalities >= 0; equalities--)
        for (int i = 0; i < m->row_count; i++) {
            const linear_row *row = &m->rows[i];
            if (row->f.count > LONGEST_ROW || (row->lower == row->upper) != equalities)
                continue;
            for (int j = 0; j < m->n && g->row_count < most && !g->memory.failed; j++)
                if (is_worthwhile(b, row, j))
                    multiply_row(b, row, j);
        }
}
