#include "data/from_json.h"

#include "data/packed.h"
#include "data/rows.h"
#include "data/summary.h"
#include "document/values.h"

#include <math.h>

static data_value collection_of(node n, const data_value *items) {
    return value_of_items(items, n.count, NULL, n.written.start);
}

static bool is_plain_object(node n) {
    return n.kind == NODE_OBJECT && !is_packed(n);
}

static bool has_keys(node object, const key_list *keys) {
    if (!keys || keys->count != object.count)
        return false;
    for (int m = 0; m < object.count; m++)
        if (!span_equal(node_text(object.items[2 * m]), keys->keys[m].text))
            return false;
    return true;
}

/* Records mostly repeat their keys, so one list serves many. */
static data_value read_object(reader *r, node object, bool is_row, const data_value *above) {
    const key_list *previous = above ? above->keys : NULL;
    data_value *items = NEW(r, data_value, object.count);
    data_value value = collection_of(object, items);
    key_list *fresh = has_keys(object, previous) ? NULL : keys_create(r, object.count, is_row);
    for (int m = 0; m < object.count; m++) {
        if (fresh && !keys_add(fresh, node_text(object.items[2 * m])))
            fail_repeated_key(r, object.items[2 * m]);
        node member = object.items[2 * m + 1];
        bool follows_object = m > 0 && is_plain_object(object.items[2 * m - 1]);
        items[m] = is_plain_object(member) && follows_object
                       ? read_object(r, member, false, &items[m - 1])
                       : value_of_node(r, member);
    }
    value.keys = fresh ? fresh : previous;
    value.is_row = is_row;
    if (!is_row)
        summary_members_sort_out(r, &value, items, fresh ? NULL : above);
    return value;
}

static data_value read_records(reader *r, node list) {
    node first = list.items[0];
    data_value *rows = NEW(r, data_value, list.count);
    for (int i = 0; i < list.count; i++)
        rows[i] = read_object(r, list.items[i], true, i > 0 ? &rows[i - 1] : NULL);
    return table_of_rows(r, collection_of(list, rows),
                         first.count > 0 && first.items[1].kind == NODE_STRING);
}

static bool is_table(node list) {
    for (int k = 0; list.kind == NODE_ARRAY && k < list.count; k++)
        if (!is_plain_object(list.items[k]))
            return false;
    return list.kind == NODE_ARRAY && list.count > 0;
}

static data_value read_list(reader *r, node list) {
    data_value *items = NEW(r, data_value, list.count);
    for (int k = 0; k < list.count; k++)
        items[k] = value_of_node(r, node_item(list, k));
    data_value value = collection_of(list, items);
    value.is_row = list.count == 1; /* R writes a number as a list of one */
    return value;
}

data_value value_of_node(reader *r, node n) {
    if (is_packed(n))
        return value_of_packed(r, n);
    if (n.kind == NODE_OBJECT)
        return read_object(r, n, false, NULL);
    if (node_is_list(n))
        return is_table(n) ? read_records(r, n) : read_list(r, n);
    if (n.kind == NODE_STRING)
        return value_of_text(node_text(n), &(number_habits){0});
    bool in_list = n.kind == NODE_NUMBER && n.count > 0;
    return (data_value){.kind = n.kind == NODE_NULL || isnan(n.number) ? DATA_EMPTY : DATA_NUMBER,
                        .in_list = in_list,
                        .count = in_list ? n.count : (int)n.written.length,
                        .start = n.written.start,
                        .number = n.number};
}
