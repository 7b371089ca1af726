#include "json/terms.h"

#include "algebra/finish.h"
#include "algebra/multiply.h"
#include "base/number.h"
#include "reader/label.h"
#include "text/expression.h"

#include <limits.h>
#include <stdio.h>

const char *pointer_to_item(reader *r, const char *pointer, node list, int index) {
    if (!node_is_list(list))
        return pointer;
    char text[API_POINTER_SIZE];
    snprintf(text, sizeof text, "%s/%d", pointer, index);
    return reader_string(r, span_of(text));
}

const char *read_label(reader *r, node n, const char *otherwise) {
    if (is_absent(n))
        return otherwise;
    node only = unboxed(n);
    char label[LABEL_SIZE];
    if (only.kind == NODE_NUMBER)
        return reader_string(r, span_of(number_to_text(only.number).text));
    copy_printable(label, sizeof label, span_trim(read_string(r, n, "A label")));
    return label[0] ? reader_string(r, span_of(label)) : otherwise;
}

static void read_entries(columns *c, node n, ratiod_quadratic *f) {
    reader *r = c->draft->reader;
    matrix q = read_matrix(c, n, "Q");
    int width = c->draft->variables.count;
    if (q.sparse ? q.height > width : q.height != width)
        REJECT_NODE(r, n, "\"Q\" has height %d, but the number of variables is %d.%s", q.height,
                    width, q.sparse ? " Indices count from 0." : "");
    size_t count = 0;
    for (int i = 0; i < q.rows.count; i++)
        count += (size_t)q.rows.items[i].entries.count;
    if (count > INT_MAX)
        reader_fail(r, API_OVER_LIMIT, n.written, "\"Q\" passes the limit of %d entries.", INT_MAX);
    int *rows = NEW(r, int, count), *cols = NEW(r, int, count);
    double *values = NEW(r, double, count);
    for (int i = 0; i < q.rows.count; i++) {
        const matrix_row *row = &q.rows.items[i];
        for (int k = 0; k < row->entries.count; k++, f->entry_count++) {
            rows[f->entry_count] = row->number;
            cols[f->entry_count] = row->entries.index[k];
            values[f->entry_count] = row->entries.value[k];
        }
    }
    f->rows = rows;
    f->cols = cols;
    f->values = values;
}

static void read_products(columns *c, node n, ratiod_quadratic *f) {
    static const char *const names[] = {"left", "right", NULL};
    reader *r = c->draft->reader;
    node fields[2];
    read_fields(r, n, "\"factors\"", names, fields);
    if (fields[0].kind == NODE_NULL || fields[1].kind == NODE_NULL)
        REJECT_NODE(r, n,
                    "\"factors\" needs \"left\" and \"right\". For a sum of squares, give the "
                    "same matrix as both.");
    matrix left = read_matrix(c, fields[0], "left"), right = read_matrix(c, fields[1], "right");
    if ((left.height > right.height && !right.sparse) ||
        (right.height > left.height && !left.sparse))
        REJECT_NODE(r, n, "\"left\" has height %d and \"right\" %d. They pair up row by row.",
                    left.height, right.height);
    ratiod_product *products = NEW(r, ratiod_product, left.rows.count);
    for (int i = 0, j = 0; i < left.rows.count && j < right.rows.count;) {
        const matrix_row *a = &left.rows.items[i], *b = &right.rows.items[j];
        if (a->number == b->number)
            products[f->product_count++] = (ratiod_product){1, a->entries, b->entries};
        i += a->number <= b->number;
        j += b->number <= a->number;
    }
    f->products = products;
}

static ratiod_quadratic read_quadratic(columns *c, node n, const char *what) {
    static const char *const names[] = {"Q", "factors", "q", "c", NULL};
    reader *r = c->draft->reader;
    if (n.kind == NODE_NUMBER)
        return quadratic_constant(read_finite(r, n, what));
    if (n.kind != NODE_OBJECT)
        fail_type(r, n, what, "a number, text or {Q, factors, q, c}");
    node fields[4];
    read_fields(r, n, "A quadratic", names, fields);
    ratiod_quadratic f = {0};
    if (!is_absent(fields[0]))
        read_entries(c, fields[0], &f);
    if (!is_absent(fields[1]))
        read_products(c, unboxed(fields[1]), &f);
    if (!is_absent(fields[2]))
        f.linear = read_vector(c, fields[2], "q");
    if (!is_absent(fields[3]))
        f.linear.constant = read_finite(r, fields[3], "\"c\"");
    if (!quadratic_is_finite(&f))
        fail_overflow(r, n.written);
    return f;
}

/* One side of a ratio. Text that itself divides is not a quadratic, and stays a sum. */
typedef struct {
    bool is_quadratic;
    ratiod_quadratic quadratic;
    sum value;
} operand;

static operand read_operand(columns *c, node n, const char *what) {
    n = unboxed(n);
    if (n.kind != NODE_STRING)
        return (operand){.is_quadratic = true, .quadratic = read_quadratic(c, n, what)};
    reader *r = c->draft->reader;
    sum value = expression_read_all(c->draft, node_text(n));
    if (value.fractions.count > 0 || value.poles.count > 0)
        return (operand){.value = value};
    sum_apply_scale(r, &value, n.written);
    operand result = {.is_quadratic = true, .quadratic = polynomial_freeze(r, &value.whole)};
    if (!quadratic_is_finite(&result.quadratic))
        fail_overflow(r, n.written);
    return result;
}

static sum as_sum(reader *r, const operand *o) {
    return o->is_quadratic ? sum_quadratic(r, &o->quadratic) : o->value;
}

typedef struct {
    ratio_list *ratios;
    bool in_constraint;
    sum rest; /* the terms that are not given as one ratio, and a constraint's affine ones */
} term_sink;

static void read_ratio(columns *c, node n, const char *pointer, term_sink *sink) {
    static const char *const names[] = {"numerator", "denominator", "weight", "label", NULL};
    reader *r = c->draft->reader;
    node fields[4];
    read_fields(r, n, "A term", names, fields);
    if (is_absent(fields[0]))
        REJECT_NODE(r, n, "A term needs a \"numerator\".");
    operand above = read_operand(c, fields[0], "A numerator");
    operand below = {.is_quadratic = true, .quadratic = quadratic_constant(1)};
    if (!is_absent(fields[1]))
        below = read_operand(c, fields[1], "A denominator");
    double weight = is_absent(fields[2]) ? 1 : read_finite(r, fields[2], "A weight");
    const char *label = read_label(r, fields[3], NULL);

    bool plain = below.is_quadratic && quadratic_degree(&below.quadratic) == 0;
    if (plain && below.quadratic.linear.constant == 0)
        REJECT_NODE(r, fields[1], "This denominator is zero whatever the variables are.");
    bool affine = plain && quadratic_degree(&above.quadratic) < 2;
    if (above.is_quadratic && below.is_quadratic && !(affine && sink->in_constraint)) {
        PUSH(r, *sink->ratios,
             (ratiod_ratio){weight, above.quadratic, below.quadratic, label ? label : pointer});
        return;
    }
    sum value = as_sum(r, &above), divisor = as_sum(r, &below);
    sum_divide(c->draft, &value, &divisor, n.written);
    if (label && !sink->in_constraint) {
        sum_scale(r, &value, ball_of(weight), n.written);
        int first = sink->ratios->count;
        sum_finish(c->draft, &value, n.written, false, sink->ratios, NULL);
        for (int k = first; k < sink->ratios->count; k++)
            sink->ratios->items[k].label = label;
        return;
    }
    sum_add(r, &sink->rest, &value, ball_of(weight), n.written);
}

void read_terms(columns *c, node terms, const char *pointer, ratio_list *ratios,
                ratiod_affine *linear) {
    reader *r = c->draft->reader;
    term_sink sink = {ratios, linear != NULL, sum_constant(ball_exact(0))};
    for (int k = 0; k < list_length(terms); k++) {
        node term = list_item(terms, k);
        if (term.kind == NODE_OBJECT) {
            read_ratio(c, term, pointer_to_item(r, pointer, terms, k), &sink);
            continue;
        }
        if (term.kind != NODE_STRING && (term.kind != NODE_NUMBER || list_length(terms) > 1))
            fail_type(r, term, "A term", "text or {numerator, denominator, weight}");
        sum value = term.kind == NODE_STRING
                        ? expression_read_all(c->draft, node_text(term))
                        : sum_constant(ball_of(read_finite(r, term, "A term")));
        if (k == 0)
            sink.rest = value;
        else
            sum_add(r, &sink.rest, &value, ball_exact(1), term.written);
    }
    node only = unboxed(terms);
    bool written = only.kind == NODE_STRING;
    sum_finish(c->draft, &sink.rest, written ? node_text(only) : terms.written, written, ratios,
               linear);
}
