#include "nl/expression.h"

#include "algebra/choice.h"
#include "algebra/function.h"
#include "algebra/multiply.h"
#include "algebra/truth.h"
#include "nl/operators.h"

#include <limits.h>

static sum read_tree(nl_stream *s, const nl_scope *scope);

static _Noreturn void fail_operator(const nl_stream *s, int code, span place) {
    REJECT(s->reader, place,
           "The operator %s (o%d) is not one that ratiod solves. Those are + - * / ^, sqrt, exp, "
           "log, log10, abs, min, max, sin, cos, tan, atan, tanh, floor, ceil, comparisons and "
           "if-then-else.",
           nl_operator_name(code), code);
}

/* Every feasible point must be in the domain of this shared expression, and of those in it. */
static void demand(const nl_scope *scope, int first) {
    draft *d = scope->draft;
    index_list pending = {0};
    PUSH(d->reader, pending, first);
    while (pending.count > 0) {
        int k = pending.items[--pending.count];
        if (k >= FIRST_DEFINED) {
            d->is_demanded.items[k - FIRST_DEFINED] = true;
        } else if (!scope->shared[k].is_demanded) {
            scope->shared[k].is_demanded = true;
            for (int j = 0; j < scope->shared[k].met.count; j++)
                PUSH(d->reader, pending, scope->shared[k].met.items[j]);
        }
    }
    reader_release(d->reader, pending.items, (size_t)pending.room * sizeof *pending.items);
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
    if (d->met == &scope->shared_met)
        PUSH(s->reader, *d->met, index - scope->variable_count);
    else if (!d->met && !shared->is_demanded)
        demand(scope, index - scope->variable_count);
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

static bool is_logical(int code) {
    return (code >= OP_OR && code <= OP_NOT) || (code >= OP_FOR_ALL && code <= OP_EQUIVALENT);
}

/* An operand of a condition may be passed over, once those before it have decided the outcome. */
typedef enum { IN_CONSTRAINT, IN_CONDITION, IN_LATER_OPERAND } claim_role;

static claim *read_claim(nl_stream *s, const nl_scope *scope, claim_role role);

/* With no operator, it is that a number is not 0. Only in a logical constraint may an alternative
 * be undefined. */
static claim *read_comparison(nl_stream *s, const nl_scope *scope, int code, claim_role role,
                              span place) {
    draft *d = scope->draft;
    index_list met = {0}, *outer = d->met;
    d->met = role == IN_CONDITION ? outer : &met;
    sum excess = read_tree(s, scope);
    bool side_is_left = false;
    if (is_logical(code)) {
        sum right = read_tree(s, scope);
        side_is_left = sum_is_constant(&excess) && !sum_is_constant(&right);
        sum_add(s->reader, &excess, &right, ball_exact(-1), place);
    }
    d->met = outer;
    if (role == IN_LATER_OPERAND)
        choice_expect_defined(d, &excess, met, place);
    claim_kind kind = code == OP_BELOW || code == OP_ABOVE        ? CLAIM_ABOVE
                      : code == OP_AT_MOST || code == OP_AT_LEAST ? CLAIM_AT_LEAST
                                                                  : CLAIM_EQUAL;
    claim *c = claim_of_sides(s->reader, kind, &excess, code == OP_BELOW || code == OP_AT_MOST,
                              side_is_left, met, place);
    return kind == CLAIM_EQUAL && code != OP_EQUAL ? claim_not(s->reader, c) : c;
}

static claim *read_logical(nl_stream *s, const nl_scope *scope, int code, claim_role role,
                           span place) {
    reader *r = s->reader;
    if (code >= OP_BELOW && code <= OP_UNEQUAL)
        return read_comparison(s, scope, code, role, place);
    if (code == OP_NOT)
        return claim_not(r, read_claim(s, scope, role));
    claim_role later = role == IN_CONDITION ? IN_LATER_OPERAND : role;
    if (code == OP_IMPLIES || code == OP_EQUIVALENT) {
        claim *condition = read_claim(s, scope, role);
        claim *then = read_claim(s, scope, later);
        claim *otherwise = code == OP_IMPLIES ? read_claim(s, scope, later) : claim_not(r, then);
        return claim_if(r, condition, then, claim_is(otherwise, true) ? NULL : otherwise);
    }
    claim_kind kind = code == OP_OR || code == OP_EXISTS ? CLAIM_ANY : CLAIM_ALL;
    claim *all = claim_truth(r, kind == CLAIM_ALL);
    for (int k = code >= OP_FOR_ALL ? read_count(s) : 2; k > 0; k--, role = later)
        all = claim_join(r, kind, all, read_claim(s, scope, role));
    return all;
}

static claim *read_claim(nl_stream *s, const nl_scope *scope, claim_role role) {
    nl_stream ahead = *s;
    int code = nl_letter(&ahead) == 'o' ? nl_index(&ahead, INT_MAX) : OP_PLUS;
    span place = nl_place(&ahead);
    if (!is_logical(code) || nl_operand_count(code) == NOT_READ)
        return read_comparison(s, scope, OP_PLUS, role, place);
    *s = ahead;
    nl_end_line(s);
    reader_enter(s->reader, place);
    claim *c = read_logical(s, scope, code, role, place);
    reader_leave(s->reader);
    return c;
}

claim *nl_read_claim(nl_stream *s, const nl_scope *scope) {
    scope->draft->is_compact = true;
    return read_claim(s, scope, IN_CONSTRAINT);
}

static sum read_branch(nl_stream *s, const nl_scope *scope, span place) {
    draft *d = scope->draft;
    index_list met = {0}, *outer = d->met;
    d->met = &met;
    sum value = read_tree(s, scope);
    d->met = outer;
    choice_expect_defined(d, &value, met, place);
    return value;
}

/* A branch that is never taken may be undefined, so it is not read. */
static sum read_choice(nl_stream *s, const nl_scope *scope, span place) {
    const claim *condition = read_claim(s, scope, IN_CONDITION);
    bool takes_first = claim_is(condition, true);
    if (!takes_first && !claim_is(condition, false)) {
        sum first = read_branch(s, scope, place), second = read_branch(s, scope, place);
        return sum_where(scope->draft, condition, &first, &second, place);
    }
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
    if (is_logical(code))
        return sum_of_truth(scope->draft, read_logical(s, scope, code, IN_CONDITION, place), place);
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

nl_expression nl_read_shared(nl_stream *s, nl_scope *scope, int count) {
    draft *d = scope->draft;
    segment part = {s, *s, scope, count};
    scope->shared_met = (index_list){0};
    d->met = &scope->shared_met;
    nl_expression shared = {.value = sum_read(d, read_segment, &part), .defined = true};
    if (d->is_tentative && !d->is_compact && scope->fixed) {
        d->is_compact = true;
        sum folded = read_segment(&part);
        shared.folded = reader_copy(s->reader, &folded, 1, sizeof folded);
    }
    d->met = NULL;
    shared.met = scope->shared_met;
    return shared;
}
