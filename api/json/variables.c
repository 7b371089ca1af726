#include "json/variables.h"

#include "base/nearest.h"
#include "base/words.h"

enum { IDENTITY, LOWER, UPPER, TYPE, FIELD_COUNT };

static ratiod_variable_type read_type(reader *r, node n) {
    if (is_absent(n))
        return RATIOD_CONTINUOUS;
    span word = span_trim(read_string(r, n, "A type"));
    for (ratiod_variable_type type = RATIOD_CONTINUOUS; type <= RATIOD_BINARY; type++)
        if (span_is_any_case(word, variable_type_name(type)))
            return type;
    nearest search = {.typed = word};
    for (ratiod_variable_type type = RATIOD_CONTINUOUS; type <= RATIOD_BINARY; type++)
        nearest_offer(&search, variable_type_name(type));
    REJECT_NODE(r, n,
                "There is no type \"%s\". The nearest is \"%s\"; the types are continuous, integer "
                "and binary.",
                shown(word).text, search.best);
}

static void describe(draft *d, int index, node lower, node upper, node type) {
    ratiod_variable *variable = &d->variables.items[index].variable;
    variable->lower = read_bound(d, lower, -1);
    variable->upper = read_bound(d, upper, +1);
    variable->type = read_type(d->reader, type);
}

static int add_named(draft *d, node n) {
    span name = span_trim(read_string(d->reader, n, "A variable's name"));
    if (name.length == 0 || (name.length <= LONGEST_NAME && !is_printable_name(name)))
        REJECT_NODE(d->reader, n, "A variable's name cannot be empty or hold a control character.");
    return draft_add_variable(d, name, n.written);
}

static void read_listed(draft *d, node n) {
    static const char *const names[] = {"name", "lower", "upper", "type", NULL};
    if (n.kind == NODE_STRING) {
        add_named(d, n);
        return;
    }
    node fields[FIELD_COUNT];
    read_fields(d->reader, n, "A variable", names, fields);
    int index = is_absent(fields[IDENTITY]) ? draft_add_numbered(d, n.written)
                                            : add_named(d, fields[IDENTITY]);
    describe(d, index, fields[LOWER], fields[UPPER], fields[TYPE]);
}

static void read_counted(draft *d, node n) {
    static const char *const names[] = {"count", "lower", "upper", "type", NULL};
    node fields[FIELD_COUNT];
    read_fields(d->reader, n, "\"variables\"", names, fields);
    if (is_absent(fields[IDENTITY]))
        REJECT_NODE(d->reader, n, "\"variables\" needs a \"count\", or to be a list with names.");
    double count = read_count(d->reader, fields[IDENTITY], "\"count\"");
    if (count == 0)
        REJECT_NODE(d->reader, fields[IDENTITY], "\"count\" must be 1 or more.");
    draft_expect_variables(d, count, fields[IDENTITY].written);
    for (int k = LOWER; k < FIELD_COUNT; k++)
        expect_one_each(d->reader, fields[k], names[k], (int)count, "variables");
    for (int j = 0; j < (int)count; j++)
        describe(d, draft_add_numbered(d, n.written), value_for(fields[LOWER], j),
                 value_for(fields[UPPER], j), value_for(fields[TYPE], j));
}

static bool has_name(node object) {
    for (int m = 0; m < object.count; m++)
        if (span_is(node_text(object.items[2 * m]), "name"))
            return true;
    return false;
}

void read_variables(draft *d, node variables) {
    d->declared = true;
    if (variables.kind == NODE_OBJECT && !has_name(variables)) {
        read_counted(d, variables);
        return;
    }
    if (variables.kind == NODE_NUMBER || variables.kind == NODE_BOOLEAN)
        fail_type(d->reader, variables, "\"variables\"", "a list or {\"count\": n}");
    draft_expect_variables(d, list_length(variables), variables.written);
    for (int j = 0; j < list_length(variables); j++)
        read_listed(d, list_item(variables, j));
}
