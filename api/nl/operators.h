/* The operators of the .nl format. */
#ifndef API_NL_OPERATORS_H
#define API_NL_OPERATORS_H

#include "ball.h"

typedef enum {
    OP_PLUS = 0,
    OP_MINUS = 1,
    OP_TIMES = 2,
    OP_OVER = 3,
    OP_REMAINDER = 4,
    OP_POWER = 5,
    OP_LESS = 6,
    OP_MIN = 11,
    OP_MAX = 12,
    OP_FLOOR = 13,
    OP_CEIL = 14,
    OP_ABS = 15,
    OP_NEGATE = 16,
    OP_OR = 20,
    OP_AND = 21,
    OP_BELOW = 22,
    OP_AT_MOST = 23,
    OP_EQUAL = 24,
    OP_AT_LEAST = 28,
    OP_ABOVE = 29,
    OP_UNEQUAL = 30,
    OP_NOT = 34,
    OP_IF = 35,
    OP_SQRT = 39,
    OP_LOG10 = 42,
    OP_LOG = 43,
    OP_EXP = 44,
    OP_ATAN2 = 48,
    OP_SUM = 54,
    OP_QUOTIENT = 55,
    OP_FOR_ALL = 70,
    OP_EXISTS = 71,
    OP_IMPLIES = 72,
    OP_EQUIVALENT = 73,
    OP_POWER_OF_CONSTANT = 76,
    OP_SQUARE = 77,
    OP_CONSTANT_TO_POWER = 78
} nl_code;

/* An operator's number of operands, or one of these. */
enum { NOT_READ = 0, COUNTED = -1 };
int nl_operand_count(int code);

/* For messages; "used" if it has none. */
const char *nl_operator_name(int code);

/* The value at numbers of an operator that the solver lacks; not finite where it is undefined. */
ball nl_fold(int code, const ball operands[2]);

#endif
