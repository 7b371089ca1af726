#include "text/call.h"

#include "algebra/function.h"
#include "algebra/multiply.h"
#include "text/generator.h"
#include "text/monomial.h"
#include "text/neighbours.h"
#include "text/sets.h"

#include <limits.h>

typedef enum {
    CALL_ONE_PLACE,
    CALL_LOGARITHM,
    CALL_EXTREME,
    CALL_SUM,
    CALL_MEAN,
    CALL_PRODUCT,
    CALL_POWER,
    CALL_ROUNDING, /* from here on, of numbers only */
    CALL_MODULO
} call_kind;

enum { ANY = INT_MAX };

typedef struct {
    const char *name;
    call_kind kind;
    int arguments;
    ratiod_function function;
    double base; /* of a logarithm; or what it gives for no values */
} function;

/* Beside these, each function of one argument in the library goes by its own name. */
static const function functions[] = {{"sum", CALL_SUM, ANY, .base = 0},
                                     {"mean", CALL_MEAN, ANY, .base = 0},
                                     {"prod", CALL_PRODUCT, ANY, .base = 1},
                                     {"ln", CALL_ONE_PLACE, 1, .function = RATIOD_LOG},
                                     {"log2", CALL_LOGARITHM, 1, .base = 2},
                                     {"log10", CALL_LOGARITHM, 1, .base = 10},
                                     {"min", CALL_EXTREME, ANY, RATIOD_MIN, HUGE_VAL},
                                     {"max", CALL_EXTREME, ANY, RATIOD_MAX, -HUGE_VAL},
                                     {"pow", CALL_POWER, 2, .base = 0},
                                     {"round", CALL_ROUNDING, 1, .base = 0},
                                     {"mod", CALL_MODULO, 2, .base = 0}};

typedef struct {
    const function *function;
    span name;
    LIST(sum) arguments;
    sum total;               /* of a sum or a product, which keeps no arguments */
    int count;               /* of the values read */
    const operation *traced; /* so far, or null */
} call;

static bool adds(const call *c) {
    return c->function->kind == CALL_SUM || c->function->kind == CALL_MEAN;
}

static int read_turns(draft *d, const lexer *body, const running_index *index, void *context) {
    call *c = context;
    int count = monomial_add_turns(d, body, index, &c->total);
    c->count += count;
    return count;
}

/* Several values are taken one at a time, starting from the base. */
static void trace_argument(draft *d, call *c) {
    static const operation_kind kinds[] = {
        [CALL_ONE_PLACE] = OP_FUNCTION, [CALL_LOGARITHM] = OP_LOGARITHM,
        [CALL_EXTREME] = OP_FUNCTION,   [CALL_PRODUCT] = OP_MULTIPLY,
        [CALL_POWER] = OP_POWER,        [CALL_ROUNDING] = OP_ROUND,
        [CALL_MODULO] = OP_MODULO};
    const function *f = c->function;
    if (adds(c))
        trace_turn(d, c->traced, &c->total);
    else if (f->arguments != 2 || c->count == 2)
        trace_operation(d, kinds[f->kind], c->traced, &c->total, NOWHERE)->function =
            (uint8_t)f->function;
    c->traced = trace_last(d);
}

static void trace_call(draft *d, const call *c, const sum *value, span place) {
    operation *o = trace_number(d, c->function->kind == CALL_MEAN ? c->count : 1, NOWHERE);
    if (adds(c))
        o = trace_operation(d, OP_DIVIDE, c->traced, value, place);
    else
        *o = *c->traced;
    o->value = sum_constant_value(value).high;
    o->text = place;
}

static void read_argument(draft *d, lexer *l, void *context) {
    call *c = context;
    const char *start = l->current.text.start;
    c->count++;
    if (adds(c) && !c->traced && monomial_add(d, l, &c->total))
        return;
    sum value = d->scope->read_expression(d, l);
    if (adds(c)) {
        sum_add(d->reader, &c->total, &value, ball_exact(1), lexer_since(l, start));
        sum_release(d->reader, &value);
    } else if (c->function->kind == CALL_PRODUCT) {
        sum_multiply(d, &c->total, &value, lexer_since(l, start));
    } else {
        PUSH(d->reader, c->arguments, value);
    }
    if (c->traced)
        trace_argument(d, c);
}

static void check_count(reader *r, const call *c, int count, bool generated, span place) {
    const char *name = c->function->name;
    if (c->function->arguments == ANY && count == 1 && !generated)
        REJECT(r, place,
               "%s takes several values, as in %s(x, y), or a generator, as in %s(x[i] for i in "
               "1..n).",
               name, name, name);
    if (c->function->arguments != ANY && count != c->function->arguments)
        REJECT(r, place, "%s takes %s, not %d.%s", name,
               c->function->arguments == 1 ? "one value" : "two values", count,
               span_is_among(c->name, "log") ? " For another base b, write log(x)/log(b)." : "");
    if ((c->function->kind == CALL_EXTREME || c->function->kind == CALL_MEAN) && c->count == 0)
        REJECT(r, place, "The generator gives no values, so they have no %s.", name);
}

static void read_arguments(draft *d, lexer *l, call *c) {
    span open = l->current.text;
    bool outer_commas = l->commas_separate, generated = false;
    l->commas_separate = c->function->arguments > 1;
    commas seen = {0};
    int count = 0;
    do {
        if (count++ > 0)
            note_comma(l, &seen);
        lexer_advance(l);
        if (c->function->arguments == ANY)
            generated |= generate_argument(d, l, read_argument, adds(c) ? read_turns : NULL, c);
        else
            read_argument(d, l, c);
    } while (l->current.kind == TOKEN_COMMA);
    l->commas_separate = outer_commas;
    lexer_close_bracket(l, open);
    check_count(d->reader, c, count, generated, lexer_since(l, c->name.start));
}

static ball number_of(reader *r, const call *c, int k, span place) {
    sum *argument = &c->arguments.items[k];
    sum_collect(r, argument, place);
    if (!sum_is_constant(argument) || argument->poles.count > 0)
        REJECT(r, c->name,
               "The function %s is for numbers and data only. For a variable, write %s.",
               c->function->name,
               c->function->kind == CALL_MODULO ? "a - b*floor(a/b)" : "floor(x + 0.5)");
    return sum_constant_value(argument);
}

static ball modulo(reader *r, ball a, ball b, span place) {
    if (b.high == 0)
        fail_zero_divisor(r, place);
    return ball_subtract(a, ball_multiply(ball_exact(floor(ball_round(ball_divide(a, b)))), b));
}

static sum apply(draft *d, call *c, span place) {
    reader *r = d->reader;
    const function *f = c->function;
    sum *first = c->arguments.items;
    switch (f->kind) {
    case CALL_ONE_PLACE:
        sum_apply(d, f->function, first, place);
        return *first;
    case CALL_LOGARITHM:
        sum_logarithm(d, f->base, first, place);
        return *first;
    case CALL_EXTREME:
        return sum_extreme(d, f->function, first, c->arguments.count, place);
    case CALL_MEAN: {
        sum count = sum_constant(ball_exact(c->count));
        sum_divide(d, &c->total, &count, place);
        return c->total;
    }
    case CALL_POWER:
        sum_power(d, first, first + 1, place);
        return *first;
    case CALL_ROUNDING:
        return sum_constant(ball_exact(round(ball_round(number_of(r, c, 0, place)))));
    case CALL_MODULO:
        sum_become_constant(r, first,
                            modulo(r, number_of(r, c, 0, place), number_of(r, c, 1, place), place),
                            place);
        return *first;
    default:
        return c->total;
    }
}

/* len, mean, mod and piecewise are functions only where a variable of that name could not stand. */
static bool has_several(lexer ahead) {
    span name = ahead.current.text;
    lexer_advance(&ahead);
    lexer_advance(&ahead);
    while (ahead.current.kind != TOKEN_END && ahead.current.kind != TOKEN_CLOSE &&
           ahead.current.kind != TOKEN_COMMA && !lexer_sees_generator(&ahead))
        lexer_skip(&ahead);
    reader_spend_bytes(ahead.reader, (double)lexer_since(&ahead, name.start).length, name);
    return ahead.current.kind == TOKEN_COMMA || ahead.current.kind == TOKEN_NAME;
}

static bool read_length(draft *d, lexer *l, sum *value) {
    lexer ahead = *l;
    lexer_advance(&ahead);
    span open = ahead.current.text;
    lexer_advance(&ahead);
    if (!sees_collection(d, &ahead))
        return false;
    *value = sum_constant(ball_exact(length_read(d, &ahead)));
    lexer_close_bracket(&ahead, open);
    *l = ahead;
    return true;
}

static void read_listed_number(draft *d, lexer *l, void *context) {
    ball_list *numbers = context;
    ball number = constant_read(d, l, "a list");
    PUSH(d->reader, *numbers, number);
}

/* After a comma: [0, 20, 60], [T.x[k] for k in T if …], or a name. */
static ball_list read_points(draft *d, lexer *l, span name, const data_value **partner) {
    if (!lexer_accept(l, TOKEN_COMMA))
        REJECT(l->reader, name,
               "piecewise takes a value and two lists, as in piecewise(q, [0, 20, 60], [0, 120, "
               "220]).");
    if (!sees_bracket(l))
        return numbers_read(d, l, partner);
    span open = l->current.text;
    ball_list numbers = {0};
    commas seen = {0};
    for (lexer_advance(l); l->current.kind != TOKEN_CLOSE; lexer_advance(l)) {
        generate_argument(d, l, read_listed_number, NULL, &numbers);
        if (l->current.kind != TOKEN_COMMA)
            break;
        note_comma(l, &seen);
    }
    lexer_close_bracket(l, open);
    return numbers;
}

static sum read_piecewise(draft *d, lexer *l) {
    span name = l->current.text, open = lexer_open_call(l);
    bool outer_commas = l->commas_separate;
    l->commas_separate = true;
    reader_enter(d->reader, name);
    sum value = d->scope->read_expression(d, l);
    const operation *argument = trace_last(d);
    const data_value *partner = NULL;
    ball_list xs = read_points(d, l, name, &partner);
    ball_list ys = read_points(d, l, name, &partner);
    reader_leave(d->reader);
    l->commas_separate = outer_commas;
    lexer_close_bracket(l, open);
    sum_piecewise(d, &value, &xs, &ys, lexer_since(l, name.start));
    if (argument)
        trace_operation(d, OP_PIECEWISE, argument, &value, lexer_since(l, name.start));
    return value;
}

static void refuse_known_function(const draft *d, span name) {
    static const struct {
        const char *name, *instead;
    } others[] = {{"asin", "2*atan(x/(1 + sqrt(1 - x^2)))"},
                  {"acos", "pi()/2 - 2*atan(x/(1 + sqrt(1 - x^2)))"},
                  {"sinh", "(exp(x) - exp(-x))/2"},
                  {"cosh", "(exp(x) + exp(-x))/2"},
                  {"norm", "sqrt(x^2 + y^2)"}};
    for (size_t k = 0; k < sizeof others / sizeof *others; k++)
        if (span_is_any_case(name, others[k].name))
            REJECT(d->reader, name, "The function %s is not read. Write it as %s.",
                   shown(name).text, others[k].instead);
}

static bool read_pi(lexer *l, sum *value) {
    lexer ahead = *l;
    lexer_advance(&ahead);
    lexer_advance(&ahead);
    if (!lexer_accept(&ahead, TOKEN_CLOSE))
        return false;
    *value = sum_constant(ball_pi());
    *l = ahead;
    return true;
}

/* `room` is for one of the library's. */
static const function *function_named(const draft *d, const lexer *l, function *room) {
    span name = l->current.text;
    refuse_known_function(d, name);
    if (function_by_name(name, &room->function)) {
        *room = (function){ratiod_function_name(room->function), CALL_ONE_PLACE, 1,
                           .function = room->function};
        return room;
    }
    for (const function *f = functions; f < functions + sizeof functions / sizeof *functions; f++)
        if (span_is_any_case(name, f->name))
            return (f->kind != CALL_MODULO && f->kind != CALL_MEAN) || has_several(*l) ? f : NULL;
    return NULL;
}

/* For a call that gives a number, from `name` on. */
static bool gave_number(draft *d, const lexer *l, span name, const sum *value) {
    if (d->trace)
        trace_number(d, value->whole.constant.high, lexer_since(l, name.start));
    return true;
}

bool call_read(draft *d, lexer *l, sum *value) {
    span name = l->current.text;
    if (span_is_among(name, "pi π") && read_pi(l, value))
        return gave_number(d, l, name, value);
    if (d->declared && draft_find(d, name) >= 0)
        return false;
    if (span_is_any_case(name, "len"))
        return read_length(d, l, value) && gave_number(d, l, name, value);
    if (span_is_any_case(name, "piecewise") && has_several(*l)) {
        *value = read_piecewise(d, l);
        return true;
    }
    element neighbour;
    if (neighbour_read(d, l, &neighbour)) {
        *value = key_value(d, neighbour.key, lexer_since(l, name.start));
        return gave_number(d, l, name, value);
    }
    function from_library;
    call c = {.function = function_named(d, l, &from_library), .name = name};
    if (!c.function)
        return false;
    c.total = sum_constant(ball_exact(c.function->base));
    c.traced = d->trace ? trace_number(d, c.function->base, NOWHERE) : NULL;
    reader_enter(d->reader, name);
    lexer_advance(l);
    read_arguments(d, l, &c);
    reader_leave(d->reader);
    *value = apply(d, &c, lexer_since(l, name.start));
    if (c.traced)
        trace_call(d, &c, value, lexer_since(l, name.start));
    return true;
}
