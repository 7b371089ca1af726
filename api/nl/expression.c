#include "nl/expression.h"

#include "algebra/function.h"
#include "algebra/multiply.h"
#include "nl/operators.h"

#include <limits.h>

static sum read_tree(nl_stream *s, const nl_scope *scope);

static _Noreturn void fail_operator(const nl_stream *s, int code, span place) {
    REJECT(s->reader, place,
           "The operator %s (o%d) is not one that ratiod solves. Those are + - * / ^, sqrt, exp, "
           "log, log10, abs, min, max, sin, cos, tan, atan, tanh, floor and ceil.",
           nl_operator_name(code), code);
}

static sum value_of(nl_stream *s, const nl_scope *scope, int index) {
    draft *d = scope->draft;
    if (index < scope->variable_count) {
        bool is_fixed = scope->fixed && !isnan(scope->fixed[index]);
        d->is_tentative |= is_fixed && !d->is_compact;
        return is_fixed && d->is_compact ? sum_constant(ball_of(scope->fixed[index]))
                                         : sum_variable(s->reader, index);
    }
    const nl_expression *shared = &scope->shared[index - scope->variable_count];
    if (!shared->defined)
        nl_fail(s, "an expression is used before it is defined");
    d->is_tentative |= shared->folded && !d->is_compact;
    return sum_copy(s->reader, shared->folded && d->is_compact ? shared->folded : &shared->value,
                    nl_place(s));
}

void nl_read_linear(nl_stream *s, int count, int limit, sum *total) {
    sum_apply_scale(s->reader, total, nl_place(s));
    for (int k = 0; k < count; k++) {
        int index = nl_index(s, limit);
        double coefficient = nl_finite(s);
        if (coefficient != 0)
            polynomial_add_monomial(s->reader, &total->whole, NO_VARIABLE, index,
                                    ball_of(coefficient));
        nl_end_line(s);
    }
}

static int read_count(nl_stream *s) {
    int count = nl_index(s, INT_MAX);
    nl_end_line(s);
    return count;
}

static sum read_sum(nl_stream *s, const nl_scope *scope, span place) {
    sum total = sum_constant(ball_exact(0));
    for (int k = read_count(s); k > 0; k--) {
        sum term = read_tree(s, scope);
        sum_add(s->reader, &total, &term, ball_exact(1), place);
    }
    return total;
}

static sum read_extreme(nl_stream *s, const nl_scope *scope, int code, span place) {
    LIST(sum) operands = {0};
    for (int k = read_count(s); k > 0; k--) {
        sum operand = read_tree(s, scope);
        PUSH(s->reader, operands, operand);
    }
    if (operands.count == 0)
        nl_fail(s, "a min or a max has no operands");
    return sum_extreme(scope->draft, code == OP_MIN ? RATIOD_MIN : RATIOD_MAX, operands.items,
                       operands.count, place);
}

static ball read_number(nl_stream *s, const nl_scope *scope, int code, span place) {
    sum operand = read_tree(s, scope);
    sum_collect(s->reader, &operand, place);
    if (!sum_is_constant(&operand) || operand.poles.count > 0)
        fail_operator(s, code, place);
    return sum_constant_value(&operand);
}

static sum read_constant_operation(nl_stream *s, const nl_scope *scope, int code, span place) {
    ball operands[2] = {ball_exact(0), ball_exact(0)};
    for (int k = 0; k < nl_operand_count(code); k++)
        operands[k] = read_number(s, scope, code, place);
    ball value = nl_fold(code, operands);
    if (!ball_is_finite(value))
        REJECT(s->reader, place, "The operator %s (o%d) is undefined for its numbers.",
               nl_operator_name(code), code);
    return sum_constant(value);
}

static void skip_branch(nl_stream *s, span place) {
    if (!nl_skip_expression(s))
        fail_operator(s, OP_IF, place);
}

/* The branch not taken may be undefined, so it is not read. */
static sum read_choice(nl_stream *s, const nl_scope *scope, span place) {
    bool takes_first = read_number(s, scope, OP_IF, place).high != 0;
    if (!takes_first)
        skip_branch(s, place);
    sum value = read_tree(s, scope);
    if (takes_first)
        skip_branch(s, place);
    return value;
}

/* a less b is max(a - b, 0). */
static sum read_excess(nl_stream *s, const nl_scope *scope, span place) {
    sum *operands = NEW(s->reader, sum, 2);
    operands[0] = read_tree(s, scope);
    operands[1] = read_tree(s, scope);
    sum_add(s->reader, &operands[0], &operands[1], ball_exact(-1), place);
    operands[1] = sum_constant(ball_exact(0));
    return sum_extreme(scope->draft, RATIOD_MAX, operands, 2, place);
}

static sum read_function(nl_stream *s, const nl_scope *scope, int code, span place) {
    scope->draft->is_compact = true;
    if (code == OP_MIN || code == OP_MAX)
        return read_extreme(s, scope, code, place);
    ratiod_function function = RATIOD_LOG;
    if (code == OP_LOG10 || function_by_name(span_of(nl_operator_name(code)), &function)) {
        sum value = read_tree(s, scope);
        if (code == OP_LOG10)
            sum_logarithm(scope->draft, 10, &value, place);
        else
            sum_apply(scope->draft, function, &value, place);
        return value;
    }
    if (code == OP_LESS)
        return read_excess(s, scope, place);
    return code == OP_IF ? read_choice(s, scope, place)
                         : read_constant_operation(s, scope, code, place);
}

static bool variable_follows(nl_stream ahead) {
    return nl_letter(&ahead) == 'v';
}

static sum read_arithmetic(nl_stream *s, const nl_scope *scope, int code, span place) {
    draft *d = scope->draft;
    bool is_power = code == OP_POWER || code >= OP_POWER_OF_CONSTANT;
    sum left = read_tree(s, scope);
    if (is_power && code != OP_SQUARE && variable_follows(*s))
        d->is_compact = true;
    sum right = code == OP_NEGATE   ? sum_constant(ball_exact(-1))
                : code == OP_SQUARE ? sum_constant(ball_exact(2))
                                    : read_tree(s, scope);
    if (is_power)
        sum_power(d, &left, &right, place);
    else if (code == OP_PLUS || code == OP_MINUS)
        sum_add(d->reader, &left, &right, ball_exact(code == OP_PLUS ? 1 : -1), place);
    else
        (code == OP_OVER ? sum_divide : sum_multiply)(d, &left, &right, place);
    return left;
}

static double read_literal(nl_stream *s, char letter) {
    if (letter != 'n' && letter != 's' && letter != 'l')
        nl_fail(s, "an expression must start here");
    return letter == 'n' ? nl_finite(s)
                         : nl_integer(s, letter == 's' ? sizeof(int16_t) : sizeof(int32_t));
}

static sum read_tree(nl_stream *s, const nl_scope *scope) {
    char letter = nl_letter(s);
    if (letter != 'o') {
        sum leaf =
            letter == 'v'
                ? value_of(s, scope, nl_index(s, scope->variable_count + scope->shared_count))
                : sum_constant(ball_of(read_literal(s, letter)));
        nl_end_line(s);
        return leaf;
    }
    int code = nl_index(s, INT_MAX);
    span place = nl_place(s);
    nl_end_line(s);
    if (nl_operand_count(code) == NOT_READ)
        fail_operator(s, code, place);
    bool is_arithmetic =
        code <= OP_OVER || code == OP_POWER || code == OP_NEGATE || code >= OP_POWER_OF_CONSTANT;
    reader_enter(s->reader, place);
    sum value = code == OP_SUM
                    ? read_sum(s, scope, place)
                    : (is_arithmetic ? read_arithmetic : read_function)(s, scope, code, place);
    reader_leave(s->reader);
    return value;
}

bool nl_skip_expression(nl_stream *s) {
    for (int64_t pending = 1; pending > 0; pending--) {
        char letter = nl_letter(s);
        int code = letter == 'o' || letter == 'v' ? nl_index(s, INT_MAX) : 0;
        if (letter != 'o' && letter != 'v')
            read_literal(s, letter);
        nl_end_line(s);
        if (letter != 'o')
            continue;
        int operands = nl_operand_count(code);
        if (operands == NOT_READ)
            return false;
        pending += operands == COUNTED ? read_count(s) : operands;
    }
    return true;
}

typedef struct {
    nl_stream *stream, start;
    const nl_scope *scope;
    int linear_count;
} segment;

static sum read_segment(void *context) {
    const segment *part = context;
    nl_stream *s = part->stream;
    const nl_scope *scope = part->scope;
    *s = part->start;
    sum linear = sum_constant(ball_exact(0));
    for (int k = 0; k < part->linear_count; k++) {
        sum term = value_of(s, scope, nl_index(s, scope->variable_count + scope->shared_count));
        sum_scale(s->reader, &term, ball_of(nl_finite(s)), nl_place(s));
        sum_add(s->reader, &linear, &term, ball_exact(1), nl_place(s));
        nl_end_line(s);
    }
    sum value = read_tree(s, scope);
    if (part->linear_count > 0)
        sum_add(s->reader, &value, &linear, ball_exact(1), nl_place(&part->start));
    return value;
}

sum nl_read_expression(nl_stream *s, const nl_scope *scope) {
    return sum_read(scope->draft, read_segment, &(segment){s, *s, scope, 0});
}

nl_expression nl_read_shared(nl_stream *s, const nl_scope *scope, int count) {
    draft *d = scope->draft;
    segment part = {s, *s, scope, count};
    nl_expression shared = {.value = sum_read(d, read_segment, &part), .defined = true};
    if (d->is_tentative && !d->is_compact && scope->fixed) {
        d->is_compact = true;
        sum folded = read_segment(&part);
        shared.folded = reader_copy(s->reader, &folded, 1, sizeof folded);
    }
    return shared;
}
