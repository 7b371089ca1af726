#include "body/compose.h"

#include "body/sweep.h"
#include "document/values.h"
#include "nl/read.h"
#include "read/envelope.h"
#include "read/format.h"

#include <string.h>

static writing open_object(reader *r) {
    writing w = {.reader = r};
    write_text(&w, "{");
    return w;
}

static bool has_members(const writing *object) {
    return object->bytes.count > 1;
}

composition compose_open(reader *r, source_list *sources) {
    return (composition){.reader = r,
                         .sources = sources,
                         .top = open_object(r),
                         .data = open_object(r),
                         .tables = open_object(r),
                         .sweep = open_object(r)};
}

static span printable(reader *r, span name) {
    char text[API_NAME_SIZE];
    copy_printable(text, sizeof text, name);
    return span_of(reader_string(r, span_of(text)));
}

static void write_name(composition *c, writing *object, span name) {
    lookup *taken = object == &c->sweep ? &c->swept_names : &c->data_names;
    if (lookup_find(taken, name) >= 0)
        REJECT(c->reader, NOWHERE, "The data \"%s\" is given twice. Keep one of them.",
               shown(name).text);
    lookup_add(c->reader, taken, name);
    write_key(object, name);
}

span stem_of(span path) {
    if (path.length == 0)
        return span_of("table");
    const char *slash = memrchr(path.start, '/', path.length);
    span base = span_between(slash ? slash + 1 : path.start, span_end(path));
    const char *dot = memrchr(base.start, '.', base.length);
    return dot && dot > base.start ? span_between(base.start, dot) : base;
}

static span decoded(composition *c, span content, span file) {
    return source_decode(c->reader, c->sources, content, file)->text;
}

void compose_table(composition *c, span name, span file, span content) {
    name = printable(c->reader, name);
    file = printable(c->reader, file.length > 0 ? file : name);
    write_name(c, &c->tables, name);
    write_text(&c->tables, "{\"file\":");
    write_string(&c->tables, file);
    write_text(&c->tables, ",\"text\":");
    write_string(&c->tables, decoded(c, content, file));
    write_text(&c->tables, "}");
}

static void refuse_file_name(reader *r, span name, span text) {
    const char *dot = memrchr(text.start, '.', text.length);
    if (dot && !memchr(text.start, ' ', text.length) && !has_line_end(text) &&
        span_is_among(span_between(dot, span_end(text)), ".csv .tsv .json .xlsx .txt .lp .mps .nl"))
        REJECT(r, NOWHERE,
               "\"%s\" is a file's name, not its content. In a form, send the file, as with curl "
               "-F %s=@FILE. On the command line, use --table.",
               shown(text).text, shown(name).text);
}

void compose_value(composition *c, span name, span content) {
    span text = span_trim(decoded(c, content, name));
    char opening = source_opening(text);
    if (opening == '[' || opening == '{' || has_line_end(text)) {
        compose_table(c, name, NOWHERE, content);
        return;
    }
    refuse_file_name(c->reader, name, text);
    write_name(c, &c->data, printable(c->reader, name));
    write_string(&c->data, text);
}

static span split_assignment(reader *r, span assignment, const char *example, span *value) {
    const char *equals = memchr(assignment.start, '=', assignment.length);
    span name = equals ? span_trim(span_between(assignment.start, equals)) : NOWHERE;
    if (name.length == 0)
        REJECT(r, NOWHERE, "\"%s\" must be a name, \"=\" and the data, as in %s.",
               shown(assignment).text, example);
    *value = span_between(equals + 1, span_end(assignment));
    return name;
}

void compose_setting(composition *c, span assignment) {
    span value, name = split_assignment(c->reader, assignment, "cap=0.3", &value);
    compose_value(c, name, value);
}

static node parsed(composition *c, span name, span content) {
    return source_parse_json(c->reader, source_decode(c->reader, c->sources, content, name));
}

void compose_sweep(composition *c, span assignment) {
    span value,
        name = split_assignment(c->reader, assignment, "cap=0.1,0.2 or cap=0.1:0.5:0.05", &value);
    write_name(c, &c->sweep, printable(c->reader, name));
    if (source_opening(value) == '[') {
        write_node(&c->sweep, parsed(c, name, value));
        return;
    }
    span text = decoded(c, value, name);
    sweep_check(c->reader, name, text);
    write_string(&c->sweep, text);
}

/* Parsed and written again, so that no field can reach outside its own member. */
static void add_members(composition *c, writing *object, span name, span content) {
    node given = parsed(c, name, content);
    if (given.kind != NODE_OBJECT)
        fail_type(c->reader, given, "This field", "a JSON object");
    for (int m = 0; m < given.count; m++) {
        write_name(c, object, node_text(given.items[2 * m]));
        write_node(object, given.items[2 * m + 1]);
    }
}

static bool is_json_object(composition *c, span name, span content) {
    return source_opening(decoded(c, content, name)) == '{';
}

static bool is_setting(span name) {
    static const char *const names[] = {"format", "name", "options", "cases", "data", "sweep"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (span_is(name, names[k]))
            return true;
    return false;
}

void compose_field(composition *c, span name, span file, span content) {
    if (file.start && file.length == 0 && content.length == 0)
        return; /* a browser's file input that was left empty */
    if (span_trim(content).length == 0 && is_setting(name))
        return;
    if (span_is(name, "model")) {
        if (c->model.start)
            REJECT(c->reader, NOWHERE, "The form has two fields named \"model\". Keep one.");
        if (!file.start)
            refuse_file_name(c->reader, name, content);
        c->model = content;
        c->file = file;
    } else if (span_is(name, "format")) {
        c->format = span_trim(content);
    } else if (span_is(name, "name")) {
        write_key(&c->top, name);
        write_string(&c->top, decoded(c, content, name));
    } else if (span_is(name, "options") || span_is(name, "cases")) {
        write_key(&c->top, name);
        write_node(&c->top, parsed(c, name, content));
    } else if (span_is(name, "data") && is_json_object(c, name, content)) {
        add_members(c, &c->data, name, content);
    } else if (span_is(name, "sweep")) {
        if (is_json_object(c, name, content))
            add_members(c, &c->sweep, name, content);
        else
            compose_sweep(c, content);
    } else if (file.start) {
        compose_table(c, name, file, content);
    } else {
        compose_value(c, name, content);
    }
}

static void close_into(writing *top, const char *name, const writing *object) {
    if (!has_members(object))
        return;
    write_key(top, span_of(name));
    write_raw(top, written_text(object));
    write_text(top, "}");
}

static void write_format(writing *top, api_format format) {
    write_key(top, span_of("format"));
    write_string(top, span_of(api_format_name(format)));
}

/* The format joins the envelope's own members, so that a batch stays a batch. */
static span with_format(composition *c, node object, api_format format) {
    write_format(&c->top, format);
    for (int m = 0; m < object.count; m++)
        if (!span_is(node_text(object.items[2 * m]), "format")) {
            write_key(&c->top, node_text(object.items[2 * m]));
            write_raw(&c->top, object.items[2 * m + 1].written);
        }
    write_text(&c->top, "}");
    return written_text(&c->top);
}

static span write_envelope(composition *c, span model, format_choice format) {
    close_into(&c->top, "data", &c->data);
    close_into(&c->top, "tables", &c->tables);
    close_into(&c->top, "sweep", &c->sweep);
    if (format.given)
        write_format(&c->top, format.format);
    if (c->file.length > 0) {
        write_key(&c->top, span_of("file"));
        write_string(&c->top, printable(c->reader, c->file));
    }
    write_key(&c->top, span_of("model"));
    write_string(&c->top, model);
    write_text(&c->top, "}");
    return written_text(&c->top);
}

span compose_finish(composition *c) {
    reader *r = c->reader;
    if (!c->model.start)
        REJECT(r, NOWHERE, "The form needs a field named \"model\", as in curl -F model=@FILE.");
    bool alone = !has_members(&c->top) && !has_members(&c->data) && !has_members(&c->tables) &&
                 !has_members(&c->sweep);
    format_choice format = c->format.start ? format_named(r, c->format, NOWHERE) : FORMAT_OPEN;
    if (nl_recognise(c->model, 'b')) {
        if (!alone || (format.given && format.format != API_FORMAT_NL))
            REJECT(r, NOWHERE,
                   "This is a binary .nl file, which takes no data and no other format.");
        return c->model;
    }
    if (alone && !format.given && c->file.length == 0)
        return c->model;
    source *model = source_decode(r, c->sources, c->model, c->file);
    if (!format.given)
        format = format_of_suffix(c->file, model->text);
    if (format.given && format_is_plain_from(format.format, model->text))
        format = FORMAT_OPEN;
    if (alone && !format.given)
        return c->model;
    if (alone && source_opening(model->text) == '{' && is_envelope(source_parse_json(r, model)))
        return with_format(c, model->json.root, format.format);
    return write_envelope(c, model->text, format);
}
