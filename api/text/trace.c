#include "text/trace.h"

#include "operators.h"

operation *trace_number(draft *d, double value, span text) {
    operation *o = NEW(d->reader, operation, 1);
    *o = (operation){OP_NUMBER, .value = value, .text = text};
    d->trace->last = o;
    return o;
}

operation *trace_operation(draft *d, operation_kind kind, const operation *left, const sum *value,
                           span text) {
    const operation *right = d->trace->last;
    operation *o = trace_number(d, sum_constant_value(value).high, text);
    o->kind = (uint8_t)kind;
    o->varies = left->varies || right->varies;
    o->left = left;
    o->right = right;
    return o;
}

operation *trace_turn(draft *d, const operation *before, const sum *total) {
    size_t length = 0;
    for (const binding *index = d->reader->bindings; index; index = index->outer)
        length += index->text.length + (index->outer != NULL);
    char *key = memset(NEW(d->reader, char, length + 1), ',', length), *end = key + length;
    for (const binding *index = d->reader->bindings; index; index = index->outer) {
        memcpy(end - index->text.length, index->text.start, index->text.length);
        end -= index->text.length + (index->outer != NULL);
    }
    return trace_operation(d, OP_TURN, before, total, (span){key, length});
}

sum trace_variable(draft *d, int index) {
    trace *t = d->trace;
    while (t->variables.count <= index) {
        const char *name = d->variables.items[t->variables.count].variable.name;
        const json_t *value = json_object_get(t->point, name);
        if (!json_is_number(value))
            REJECT(d->reader, NOWHERE, "The point has no \"%s\".", shown(span_of(name)).text);
        operation *o = trace_number(d, json_number_value(value), span_of(name));
        o->kind = OP_VARIABLE;
        o->varies = true;
        PUSH(d->reader, t->variables, o); // NOLINT(bugprone-sizeof-expression): of pointers
    }
    t->last = t->variables.items[index];
    return sum_constant(ball_exact(t->last->value));
}

double operation_apply(const operation *o, double left, double right) {
    if (isnan(left) || !isfinite(right))
        return NAN;
    switch (o->kind) {
    case OP_ADD:
    case OP_TURN:
        return left + right;
    case OP_SUBTRACT:
        return left - right;
    case OP_MULTIPLY:
        return left * right;
    case OP_DIVIDE:
        return left / right;
    case OP_POWER:
        return pow(left, right);
    case OP_MODULO:
        return left - right * floor(left / right);
    case OP_LOGARITHM:
        return log(right) / log(left);
    case OP_FUNCTION:
        return o->function == RATIOD_MIN ? fmin(left, right)
               : o->function == RATIOD_MAX
                   ? fmax(left, right)
                   : function_of_number(o->function, ball_exact(right)).high;
    case OP_ROUND:
        return round(right);
    default:
        return NAN;
    }
}
