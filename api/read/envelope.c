#include "read/envelope.h"

#include "data/from_json.h"
#include "data/from_sheet.h"
#include "data/packed.h"
#include "document/values.h"
#include "json/problem.h"

#include <math.h>

node envelope_member(node object, const char *name) {
    for (int m = 0; object.kind == NODE_OBJECT && m < object.count; m++)
        if (span_is(node_text(object.items[2 * m]), name))
            return object.items[2 * m + 1];
    return (node){.kind = NODE_NULL};
}

bool is_envelope(node n) {
    return envelope_member(n, "model").written.start ||
           envelope_member(n, "problems").written.start;
}

static void refuse_batch(reader *r, node object) {
    static const char *const marks[] = {"sweep", "cases", "problems"};
    for (size_t k = 0; k < sizeof marks / sizeof *marks; k++) {
        node member = envelope_member(object, marks[k]);
        if (member.written.start)
            REJECT_NODE(r, member,
                        "\"%s\" makes this a batch, where one problem is expected. Post a batch to "
                        "/v1/batches.",
                        marks[k]);
    }
}

envelope envelope_open(reader *r, node object) {
    static const char *const names[] = {"model", "format", "file",    "data", "tables",
                                        "case",  "name",   "options", NULL};
    node f[sizeof names / sizeof *names];
    refuse_batch(r, object);
    read_fields(r, object, "A request", names, f);
    envelope e = {unboxed(f[0]), f[1], f[2], f[3], f[4], f[5], f[6], f[7]};
    if (e.model.kind != NODE_STRING && e.model.kind != NODE_OBJECT)
        fail_type(r, e.model, "\"model\"", "text or a JSON problem");
    return e;
}

static bool is_json_table(const source *s) {
    char opening = source_opening(s->text);
    if (opening != '{' && opening != '[')
        return false;
    /* A CSV file may start with a heading such as [id]. */
    span file = s->file;
    return file.length < 4 || !span_is_among((span){span_end(file) - 4, 4}, ".csv .tsv");
}

static data_value read_table(reader *r, source_list *sources, span name, node given) {
    static const char *const names[] = {"file", "text", NULL};
    node fields[] = {{.kind = NODE_NULL}, unboxed(given)};
    if (given.kind == NODE_OBJECT)
        read_fields(r, given, "A table", names, fields);
    node text = unboxed(fields[1]);
    if (text.kind != NODE_STRING)
        fail_type(r, text.written.start ? text : given, "A table",
                  "the text of a CSV or JSON file");
    span file = is_absent(fields[0]) ? name : read_string(r, fields[0], "\"file\"");
    source *s = source_of_string(r, sources, text, file);
    if (is_json_table(s))
        return value_of_node(r, source_parse_json(r, s));
    sheet_read(r, s->text, &s->cells);
    return value_of_sheet(r, &s->cells);
}

static data_value read_tables(const draft *d, source_list *sources, node tables,
                              const data_value *data) {
    reader *r = d->reader;
    if (tables.kind != NODE_OBJECT)
        fail_type(r, tables, "\"tables\"", "an object");
    key_list *names = keys_create(r, tables.count, false);
    data_value *items = NEW(r, data_value, tables.count);
    for (int m = 0; m < tables.count; m++) {
        span name = node_text(tables.items[2 * m]);
        if (!keys_add(names, name) || data_find(data, (data_key){name, NAN}))
            REJECT_NODE(r, tables.items[2 * m], "The data \"%s\" is given twice. Keep one of them.",
                        shown(name).text);
        items[m] = read_table(r, sources, name, tables.items[2 * m + 1]);
    }
    return (data_value){
        .kind = DATA_COLLECTION, .count = tables.count, .items = items, .keys = names};
}

static data_value read_named_values(reader *r, node n, const char *what) {
    if (is_absent(n))
        return (data_value){.kind = DATA_EMPTY};
    if (n.kind != NODE_OBJECT)
        fail_type(r, n, what, "an object that names its values");
    if (is_packed(n))
        REJECT_NODE(r, n, "A packed matrix needs a name, as in {\"returns\": {\"$float64\": …}}.");
    return value_of_node(r, n);
}

void envelope_read_data(draft *d, const envelope *e, source_list *sources, data_set *set) {
    reader *r = d->reader;
    data_add(r, set, read_named_values(r, e->overrides, "A case"));
    data_value data = read_named_values(r, e->data, "\"data\"");
    data_add(r, set, data);
    if (!is_absent(e->tables))
        data_add(r, set, read_tables(d, sources, e->tables, &data));
}

void envelope_read_options(draft *d, const envelope *e) {
    if (!is_absent(e->name))
        draft_set_name(d, read_string(d->reader, e->name, "\"name\""));
    if (is_absent(e->options))
        return;
    if (!is_absent(envelope_member(e->options, "start")))
        d->start.count = 0;
    api_options merged = d->request->options;
    d->request->options = api_default_options();
    read_json_options(d, e->options);
    api_options_merge(&merged, &d->request->options);
    d->request->options = merged;
}
