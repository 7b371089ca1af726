#include "nl/expression.h"

#include <limits.h>

enum {
    OP_PLUS = 0,
    OP_MINUS = 1,
    OP_TIMES = 2,
    OP_OVER = 3,
    OP_POWER = 5,
    OP_NEGATE = 16,
    OP_SUM = 54,
    OP_POWER_OF_CONSTANT = 76,
    OP_SQUARE = 77,
    OP_CONSTANT_TO_POWER = 78,
    OP_COUNT
};

static const char *const foreign_operators[OP_COUNT] = {
    [4] = "mod",           [6] = "less",     [11] = "min",    [12] = "max",
    [13] = "floor",        [14] = "ceil",    [15] = "abs",    [20] = "or",
    [21] = "and",          [22] = "<",       [23] = "<=",     [24] = "==",
    [28] = ">=",           [29] = ">",       [30] = "!=",     [34] = "not",
    [35] = "if-then-else", [37] = "tanh",    [38] = "tan",    [39] = "sqrt",
    [40] = "sinh",         [41] = "sin",     [42] = "log10",  [43] = "log",
    [44] = "exp",          [45] = "cosh",    [46] = "cos",    [47] = "atanh",
    [48] = "atan2",        [49] = "atan",    [50] = "asinh",  [51] = "asin",
    [52] = "acosh",        [53] = "acos",    [55] = "div",    [56] = "precision",
    [57] = "round",        [58] = "trunc",   [59] = "count",  [60] = "numberof",
    [61] = "numberof",     [62] = "atleast", [63] = "atmost", [64] = "piecewise-linear",
    [65] = "if-then-else", [66] = "exactly", [70] = "forall", [71] = "exists",
    [72] = "==>",          [73] = "<==>",    [74] = "alldiff"};

static _Noreturn void fail_operator(const nl_stream *s, int code, span place) {
    const char *name = code < OP_COUNT ? foreign_operators[code] : NULL;
    REJECT(s->reader, place,
           "The operator %s (o%d) is not a ratio of quadratics. Only + - * / and whole powers are.",
           name ? name : "used", code);
}

static sum value_of(nl_stream *s, const nl_scope *scope, int index) {
    if (index < scope->variable_count)
        return sum_variable(s->reader, index);
    const nl_expression *shared = &scope->shared[index - scope->variable_count];
    if (!shared->defined)
        nl_fail(s, "an expression is used before it is defined");
    return sum_copy(s->reader, &shared->value, nl_place(s));
}

void nl_read_linear(nl_stream *s, const nl_scope *scope, int count, int limit, sum *total) {
    for (int k = 0; k < count; k++) {
        int index = nl_index(s, limit);
        double coefficient = nl_finite(s);
        if (coefficient != 0 || index >= scope->variable_count) {
            sum term = value_of(s, scope, index);
            sum_add(s->reader, total, &term, coefficient, nl_place(s));
        }
        nl_end_line(s);
    }
}

static sum read_sum(nl_stream *s, const nl_scope *scope, span place) {
    int count = nl_index(s, INT_MAX);
    nl_end_line(s);
    sum total = sum_constant(0);
    for (int k = 0; k < count; k++) {
        sum term = nl_read_expression(s, scope);
        sum_add(s->reader, &total, &term, 1, place);
    }
    return total;
}

static sum read_operation(nl_stream *s, const nl_scope *scope, int code, span place) {
    reader *r = s->reader;
    if (code == OP_SUM)
        return read_sum(s, scope, place);
    bool power = code == OP_POWER || (code >= OP_POWER_OF_CONSTANT && code < OP_COUNT);
    if (code > OP_OVER && code != OP_NEGATE && !power)
        fail_operator(s, code, place);
    sum left = nl_read_expression(s, scope);
    sum right = code == OP_NEGATE   ? sum_constant(-1)
                : code == OP_SQUARE ? sum_constant(2)
                                    : nl_read_expression(s, scope);
    if (power)
        sum_power(r, &left, &right, place);
    else if (code == OP_PLUS || code == OP_MINUS)
        sum_add(r, &left, &right, code == OP_PLUS ? 1 : -1, place);
    else if (code == OP_OVER)
        sum_divide(r, &left, &right, place);
    else
        sum_multiply(r, &left, &right, place);
    return left;
}

static sum read_leaf(nl_stream *s, const nl_scope *scope, char letter) {
    switch (letter) {
    case 'n':
        return sum_constant(nl_finite(s));
    case 's':
        return sum_constant(nl_integer(s, sizeof(int16_t)));
    case 'l':
        return sum_constant(nl_integer(s, sizeof(int32_t)));
    case 'v':
        return value_of(s, scope, nl_index(s, scope->variable_count + scope->shared_count));
    default:
        nl_fail(s, "an expression must start here");
    }
}

sum nl_read_expression(nl_stream *s, const nl_scope *scope) {
    char letter = nl_letter(s);
    if (letter != 'o') {
        sum leaf = read_leaf(s, scope, letter);
        nl_end_line(s);
        return leaf;
    }
    int code = nl_index(s, INT_MAX);
    span place = nl_place(s);
    nl_end_line(s);
    reader_enter(s->reader, place);
    sum value = read_operation(s, scope, code, place);
    reader_leave(s->reader);
    return value;
}
