#include "json/problem.h"

#include "algebra/finish.h"
#include "base/number.h"
#include "base/words.h"
#include "draft/option_values.h"
#include "text/expression.h"
#include "text/let.h"
#include "json/constraints.h"
#include "json/names.h"
#include "json/terms.h"
#include "json/variables.h"

#include <math.h>

enum { NAME, SENSE, VARIABLES, OBJECTIVE, CONSTRAINTS, OPTIONS, FIELD_COUNT };

static ratiod_sense read_sense(reader *r, node n) {
    ratiod_sense sense;
    span word = span_trim(read_string(r, n, "\"sense\""));
    if (!sense_from_word(word, &sense))
        REJECT_NODE(r, n, "\"sense\" must be \"minimize\" or \"maximize\", not \"%s\".",
                    shown(word).text);
    return sense;
}

static void add_start(draft *d, span name, node value) {
    double number = is_absent(value) ? NAN : read_finite(d->reader, value, "A start value");
    PUSH(d->reader, d->start, (start_value){name, number});
}

static void read_start(draft *d, node n) {
    if (n.kind == NODE_OBJECT) {
        for (int m = 0; m < n.count; m++)
            add_start(d, node_text(n.items[2 * m]), n.items[2 * m + 1]);
        return;
    }
    if (list_length(n) != d->variables.count)
        REJECT_NODE(
            d->reader, n,
            "\"start\" must give values by name, as in {\"%s\": 1}, or list one for each of "
            "the %d variables.",
            d->variables.count ? d->variables.items[0].variable.name : "x", d->variables.count);
    for (int j = 0; j < d->variables.count; j++)
        add_start(d, span_of(d->variables.items[j].variable.name), list_item(n, j));
}

static void read_option(draft *d, const api_option *option, node value) {
    node only = unboxed(value);
    if (option->id == API_OPTION_START)
        read_start(d, value);
    else if (option->id == API_OPTION_RANGES)
        option_read(d, option, read_names(d->reader, value), value.written);
    else if (only.kind == NODE_STRING)
        option_read(d, option, node_text(only), value.written);
    else if (only.kind == NODE_NUMBER)
        option_read(d, option, span_of(number_to_text(only.number).text), value.written);
    else
        fail_type(d->reader, value, "This option",
                  option->id == API_OPTION_METHOD ? "text" : "a number");
}

void read_json_options(draft *d, node n) {
    if (n.kind != NODE_OBJECT)
        fail_type(d->reader, n, "\"options\"", "an object");
    bool seen[API_OPTION_COUNT] = {false};
    for (int m = 0; m < n.count; m++) {
        node key = n.items[2 * m], value = n.items[2 * m + 1];
        const api_option *option = option_named(d->reader, node_text(key));
        if (seen[option->id])
            fail_repeated_key(d->reader, key);
        seen[option->id] = true;
        if (!is_absent(value))
            read_option(d, option, value);
    }
}

void read_json_problem(draft *d, node root) {
    static const char *const names[] = {"name",        "sense",   "variables", "objective",
                                        "constraints", "options", NULL};
    reader *r = d->reader;
    if (root.kind == NODE_STRING)
        REJECT_NODE(r, root,
                    "The problem is wrapped in quotes, as if it were encoded twice. Send "
                    "the object or the model itself.");
    node fields[FIELD_COUNT];
    read_fields(r, root, "A problem", names, fields);
    bool has_objective = !is_absent(fields[OBJECTIVE]);
    if (!has_objective && (is_absent(fields[CONSTRAINTS]) || !is_absent(fields[SENSE])))
        REJECT(r, fields[OBJECTIVE].written.start ? fields[OBJECTIVE].written : root.written,
               "The problem needs an \"objective\". To find any feasible point, give "
               "\"constraints\" and no \"sense\".");
    if (!is_absent(fields[NAME]))
        draft_set_name(d, read_string(r, fields[NAME], "\"name\""));
    if (!is_absent(fields[SENSE]))
        d->sense = read_sense(r, fields[SENSE]);
    if (!is_absent(fields[VARIABLES]))
        read_variables(d, fields[VARIABLES]);
    expression_prepare(d);
    node objective = unboxed(fields[OBJECTIVE]);
    if (d->trace && (d->sense != RATIOD_MINIMIZE || objective.kind != NODE_STRING))
        return;
    read_lets(d, fields[CONSTRAINTS]);
    if (d->trace) {
        expression_read_all(d, node_text(objective));
        d->trace->use(d);
        return;
    }

    /* Variables that are not listed are numbered in the order they are written. */
    columns c = {.draft = d};
    bool constraints_first = has_objective && !is_absent(fields[CONSTRAINTS]) &&
                             fields[CONSTRAINTS].written.start < fields[OBJECTIVE].written.start;
    if (constraints_first)
        read_constraints(&c, fields[CONSTRAINTS]);
    if (has_objective)
        read_terms(&c, fields[OBJECTIVE], "/objective", &d->objective, NULL);
    else
        objective_leave_out(d);
    if (!constraints_first)
        read_constraints(&c, fields[CONSTRAINTS]);
    lets_finish(d);
    if (!is_absent(fields[OPTIONS]))
        read_json_options(d, fields[OPTIONS]);
}
