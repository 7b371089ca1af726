#include "nl/operators.h"

#include <float.h>
#include <stddef.h>

static const struct {
    const char *name;
    int operands;
    double (*function)(double);
} operators[] = {[OP_PLUS] = {"+", 2, NULL},
                 [OP_MINUS] = {"-", 2, NULL},
                 [OP_TIMES] = {"*", 2, NULL},
                 [OP_OVER] = {"/", 2, NULL},
                 [OP_REMAINDER] = {"mod", 2, NULL},
                 [OP_POWER] = {"^", 2, NULL},
                 [OP_LESS] = {"less", 2, NULL},
                 [OP_MIN] = {"min", COUNTED, NULL},
                 [OP_MAX] = {"max", COUNTED, NULL},
                 [OP_FLOOR] = {"floor", 1, NULL},
                 [OP_CEIL] = {"ceil", 1, NULL},
                 [OP_ABS] = {"abs", 1, NULL},
                 [OP_NEGATE] = {"-", 1, NULL},
                 [OP_OR] = {"or", 2, NULL},
                 [OP_AND] = {"and", 2, NULL},
                 [OP_BELOW] = {"<", 2, NULL},
                 [OP_AT_MOST] = {"<=", 2, NULL},
                 [OP_EQUAL] = {"==", 2, NULL},
                 [OP_AT_LEAST] = {">=", 2, NULL},
                 [OP_ABOVE] = {">", 2, NULL},
                 [OP_UNEQUAL] = {"!=", 2, NULL},
                 [OP_NOT] = {"not", 1, NULL},
                 [OP_IF] = {"if-then-else", 3, NULL},
                 [37] = {"tanh", 1, NULL},
                 [38] = {"tan", 1, NULL},
                 [OP_SQRT] = {"sqrt", 1, NULL},
                 [40] = {"sinh", 1, sinh},
                 [41] = {"sin", 1, NULL},
                 [OP_LOG10] = {"log10", 1, NULL},
                 [OP_LOG] = {"log", 1, NULL},
                 [OP_EXP] = {"exp", 1, NULL},
                 [45] = {"cosh", 1, cosh},
                 [46] = {"cos", 1, NULL},
                 [47] = {"atanh", 1, atanh},
                 [OP_ATAN2] = {"atan2", 2, NULL},
                 [49] = {"atan", 1, NULL},
                 [50] = {"asinh", 1, asinh},
                 [51] = {"asin", 1, asin},
                 [52] = {"acosh", 1, acosh},
                 [53] = {"acos", 1, acos},
                 [OP_SUM] = {"sum", COUNTED, NULL},
                 [OP_QUOTIENT] = {"div", 2, NULL},
                 [56] = {"precision", NOT_READ, NULL},
                 [57] = {"round", NOT_READ, NULL},
                 [58] = {"trunc", NOT_READ, NULL},
                 [59] = {"count", NOT_READ, NULL},
                 [60] = {"numberof", NOT_READ, NULL},
                 [61] = {"numberof", NOT_READ, NULL},
                 [62] = {"atleast", NOT_READ, NULL},
                 [63] = {"atmost", NOT_READ, NULL},
                 [64] = {"piecewise-linear", NOT_READ, NULL},
                 [65] = {"if-then-else", NOT_READ, NULL},
                 [66] = {"exactly", NOT_READ, NULL},
                 [OP_FOR_ALL] = {"forall", COUNTED, NULL},
                 [OP_EXISTS] = {"exists", COUNTED, NULL},
                 [OP_IMPLIES] = {"==>", 3, NULL},
                 [OP_EQUIVALENT] = {"<==>", 2, NULL},
                 [74] = {"alldiff", NOT_READ, NULL},
                 [OP_POWER_OF_CONSTANT] = {"^", 2, NULL},
                 [OP_SQUARE] = {"^", 1, NULL},
                 [OP_CONSTANT_TO_POWER] = {"^", 2, NULL}};

static bool is_known(int code) {
    return code < (int)(sizeof operators / sizeof *operators) && operators[code].name;
}

int nl_operand_count(int code) {
    return is_known(code) ? operators[code].operands : NOT_READ;
}

const char *nl_operator_name(int code) {
    return is_known(code) ? operators[code].name : "used";
}

static ball from_libm(double value) {
    return value == floor(value) ? ball_exact(value)
                                 : (ball){.high = value, .doubt = DBL_EPSILON * fabs(value)};
}

ball nl_fold(int code, const ball operands[2]) {
    ball a = operands[0], b = operands[1];
    if (operators[code].function)
        return from_libm(operators[code].function(ball_round(a)));
    if (code == OP_ATAN2)
        return from_libm(atan2(a.high, b.high));
    ball quotient = ball_exact(trunc(ball_round(ball_divide(a, b))));
    return code == OP_QUOTIENT ? quotient : ball_subtract(a, ball_multiply(quotient, b));
}
