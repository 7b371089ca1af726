#include "json/matrix.h"

#include "algebra/polynomial.h"

#include <limits.h>

static int width_for(columns *c, node n, const char *name) {
    draft *d = c->draft;
    if (!d->declared)
        REJECT_NODE(d->reader, n,
                    "\"%s\" goes by position, so the problem needs \"variables\": a list, or "
                    "{\"count\": n}.",
                    name);
    if (!c->every_column) {
        int *index = NEW(d->reader, int, d->variables.count);
        for (int j = 0; j < d->variables.count; j++)
            index[j] = j;
        c->every_column = index;
    }
    return d->variables.count;
}

static ratiod_affine without_zeros(const columns *c, const double *numbers, int width) {
    int count = 0;
    for (int j = 0; j < width; j++)
        count += numbers[j] != 0;
    if (count == width)
        return (ratiod_affine){width, c->every_column, numbers, 0};
    int *index = NEW(c->draft->reader, int, count);
    double *value = NEW(c->draft->reader, double, count);
    for (int j = 0, k = 0; k < count; j++)
        if (numbers[j] != 0) {
            index[k] = j;
            value[k++] = numbers[j];
        }
    return (ratiod_affine){count, index, value, 0};
}

static ratiod_affine read_row(columns *c, node n, const char *what, const char *name) {
    reader *r = c->draft->reader;
    int width = width_for(c, n, name);
    if (!node_is_list(n) && (width > 1 || n.kind == NODE_NULL))
        REJECT_NODE(r, n, "%s\"%s\" must be a list with a number for each of the %d variables.",
                    what, name, width);
    if (list_length(n) != width)
        REJECT_NODE(r, n, "%s\"%s\" has length %d, but the number of variables is %d.%s", what,
                    name, list_length(n), width,
                    list_length(n) > width ? " A decimal comma would split a number in two." : "");
    return without_zeros(c, read_numbers(r, n, "A coefficient"), width);
}

ratiod_affine read_vector(columns *c, node n, const char *name) {
    bool one_row = n.kind == NODE_ARRAY && n.count == 1 && node_is_list(n.items[0]);
    return read_row(c, one_row ? n.items[0] : n, "", name);
}

static matrix read_dense(columns *c, node n, const char *name) {
    int width = width_for(c, n, name);
    /* A flat list is one row, or with one variable a column. */
    bool one_row = width > 1 && list_length(n) > 0 && !node_is_list(list_item(n, 0));
    matrix m = {.height = one_row ? 1 : list_length(n)};
    for (int i = 0; i < m.height; i++) {
        ratiod_affine row = one_row ? read_row(c, n, "As one row, ", name)
                                    : read_row(c, list_item(n, i), "This row of ", name);
        if (row.count > 0)
            PUSH(c->draft->reader, m.rows, (matrix_row){i, row});
    }
    return m;
}

/* Each entry as a monomial: its row first, then its column. */
static monomial_list read_entries(columns *c, node n, const char *name, int *height) {
    static const char *const names[] = {"rows", "cols", "values", NULL};
    reader *r = c->draft->reader;
    int width = width_for(c, n, name);
    node fields[3];
    read_fields(r, n, "A sparse matrix", names, fields);
    int count = list_length(fields[2]);
    if (list_length(fields[0]) != count || list_length(fields[1]) != count ||
        fields[2].kind == NODE_NULL)
        REJECT_NODE(
            r, n,
            "A sparse matrix needs \"rows\", \"cols\" and \"values\" of one length, not %d, "
            "%d and %d.",
            list_length(fields[0]), list_length(fields[1]), count);
    const double *values = read_numbers(r, fields[2], "A coefficient");
    monomial_list entries = {NEW(r, monomial, count), count, count};
    for (int k = 0; k < count; k++) {
        node row = list_item(fields[0], k), column = list_item(fields[1], k);
        double i = read_count(r, row, "A row"), j = read_count(r, column, "A column");
        if (i >= INT_MAX)
            reader_fail(r, API_OVER_LIMIT, node_place(row),
                        "Row %.15g passes the limit of %d rows.", i, INT_MAX);
        if (j >= width)
            REJECT_NODE(r, column,
                        "There is no column %.15g: indices count from 0, so the last is %d.", j,
                        width - 1);
        entries.items[k] = (monomial){(int)i, (int)j, ball_of(values[k])};
        *height = i < *height ? *height : (int)i + 1;
    }
    return entries;
}

static matrix read_sparse(columns *c, node n, const char *name) {
    reader *r = c->draft->reader;
    matrix m = {.sparse = true};
    monomial_list entries = read_entries(c, n, name, &m.height);
    monomials_collect(r, &entries);
    int *index = NEW(r, int, entries.count);
    double *value = NEW(r, double, entries.count);
    for (int k = 0; k < entries.count; k++) {
        monomial entry = entries.items[k];
        index[k] = entry.second;
        value[k] = reader_round(r, entry.value);
        if (k == 0 || entry.first != entries.items[k - 1].first)
            PUSH(r, m.rows, (matrix_row){entry.first, {0, index + k, value + k, 0}});
        m.rows.items[m.rows.count - 1].entries.count++;
    }
    return m;
}

matrix read_matrix(columns *c, node n, const char *name) {
    return n.kind == NODE_OBJECT ? read_sparse(c, n, name) : read_dense(c, n, name);
}
