/* A reading at one point, which notes how each value came about.
 *
 * The variables stand for their values there, so all folds to numbers and no problem is built. Only
 * the params, the lets and an objective that is minimised are read. */
#ifndef API_TRACE_H
#define API_TRACE_H

#include "algebra/sum.h"

typedef enum {
    OP_NUMBER, /* typed, or from the data, or an index */
    OP_VARIABLE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY, /* -u is -1 times u */
    OP_DIVIDE,
    OP_POWER,
    OP_MODULO,
    OP_LOGARITHM, /* to the base on the left */
    OP_FUNCTION,  /* of the right alone, but for min and max; likewise the next two */
    OP_ROUND,
    OP_PIECEWISE,
    OP_TURN /* of a sum: the turns before it plus its body. Its text is its indices' values */
} operation_kind;

typedef struct operation operation;
struct operation {
    uint8_t kind, function;
    bool varies; /* with the variables */
    double value;
    span text;
    const operation *left, *right; /* null in a number or a variable */
};

typedef struct trace {
    const json_t *point;   /* {name: value} */
    void (*use)(draft *d); /* called with the objective as `last`, if there is one */
    const operation *last; /* of the expression just read */
    LIST(const operation *) variables;
} trace;

static inline const operation *trace_last(const draft *d) {
    return d->trace ? d->trace->last : NULL;
}

/* Each is for a draft that has a trace, and sets its `last`. That was the right operand. */
operation *trace_operation(draft *d, operation_kind kind, const operation *left, const sum *value,
                           span text);
operation *trace_number(draft *d, double value, span text);
operation *trace_turn(draft *d, const operation *before, const sum *total);
/* Returns its value at the point. */
sum trace_variable(draft *d, int index);

/* What the operation gives for other operands. NAN if that is undefined, and for piecewise. */
double operation_apply(const operation *o, double left, double right);

#endif
