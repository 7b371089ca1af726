#include "api/body.h"

#include "body/compose.h"
#include "body/form.h"
#include "nl/read.h"
#include "read/intake.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    reader reader;
    source_list sources;
    const api_parts *parts;
    const api_upload *upload; /* null unless the model's bytes came over HTTP */
    api_body *body;
} assembly;

static span optional(const char *text) {
    return text ? span_of(text) : NOWHERE;
}

static span content_of(const api_file *file) {
    return (span){file->size ? file->bytes : "", file->size};
}

static span in_utf8(composition *c, span content, span file, span encoding) {
    if (!encoding.start || nl_recognise(content, 'b'))
        return content;
    return source_convert(c->reader, c->sources, content, file, encoding)->text;
}

static span without_gz(span path) {
    size_t suffix = strlen(".gz");
    if (path.length > suffix && span_is((span){span_end(path) - suffix, suffix}, ".gz"))
        path.length -= suffix;
    return path;
}

static span path_of(const api_file *file) {
    return without_gz(optional(file->path));
}

static span name_of(const api_file *table) {
    return table->name ? span_of(table->name) : stem_of(path_of(table));
}

/* The file that "assets=utf-16" names; NOWHERE for "utf-16". */
static span target_of(const char *encoding) {
    const char *equals = strrchr(encoding, '=');
    return equals ? span_between(encoding, equals) : NOWHERE;
}

static span encoding_of(const api_parts *parts, span name) {
    span own = NOWHERE, common = NOWHERE;
    for (size_t k = 0; k < parts->encoding_count; k++) {
        span target = target_of(parts->encodings[k]);
        if (!target.start)
            common = span_of(parts->encodings[k]);
        else if (span_equal(target, name))
            own = span_of(span_end(target) + 1);
    }
    return own.start ? own : common;
}

static void check_targets(reader *r, const api_parts *parts) {
    for (size_t k = 0; k < parts->encoding_count; k++) {
        span target = target_of(parts->encodings[k]);
        bool is_known = !target.start || span_is(target, "model");
        for (size_t t = 0; t < parts->table_count; t++)
            is_known |= span_equal(target, name_of(&parts->tables[t]));
        if (!is_known)
            REJECT(
                r, NOWHERE,
                "An encoding is given for \"%s\", which is neither \"model\" nor a table's name.",
                shown(target).text);
    }
}

/* `room` is what the body limit leaves for the parts that are packed. */
static span unpacked(reader *r, const api_upload *upload, const form_field *field, size_t *room) {
    shown_text name = shown(field->name);
    api_file file = {name.text, .bytes = field->content.start, .size = field->content.length};
    size_t most = *room < r->bytes_left ? *room : r->bytes_left;
    if (upload->unpack && !upload->unpack(&file, most, upload->context, r->error))
        reader_raise(r, NOWHERE);
    if (file.bytes == field->content.start)
        return field->content;
    if (file.size > *room)
        reader_fail(r, API_OVER_LIMIT, NOWHERE,
                    "The form, once unpacked, passes the body limit of %zu bytes.", r->limits.body);
    *room -= file.size;
    return (span){reader_string(r, content_of(&file)), file.size};
}

static void add_form(composition *c, const api_upload *upload, span whole) {
    form fields = form_read(c->reader, upload->content_type, whole);
    size_t room = c->reader->limits.body;
    for (int k = 0; k < fields.count; k++) {
        form_field f = fields.items[k];
        f.content = unpacked(c->reader, upload, &f, &room);
        f.file = without_gz(f.file);
        span encoding = f.charset.start || !f.file.start ? f.charset : optional(upload->encoding);
        span file = f.file.length > 0 ? f.file : f.name;
        compose_field(c, f.name, f.file, in_utf8(c, f.content, file, encoding));
    }
}

static void add_parts(composition *c, const api_parts *parts) {
    check_targets(c->reader, parts);
    c->file = path_of(&parts->model);
    c->model = in_utf8(c, content_of(&parts->model), c->file, encoding_of(parts, span_of("model")));
    for (size_t k = 0; k < parts->table_count; k++) {
        const api_file *table = &parts->tables[k];
        span name = name_of(table), file = path_of(table);
        compose_table(c, name, file, in_utf8(c, content_of(table), file, encoding_of(parts, name)));
    }
    for (size_t k = 0; k < parts->setting_count; k++)
        compose_setting(c, span_of(parts->settings[k]));
    for (size_t k = 0; k < parts->sweep_count; k++)
        compose_sweep(c, span_of(parts->sweeps[k]));
}

static void keep(assembly *job, span text, bool is_callers) {
    char *copy = is_callers ? NULL : malloc(text.length + 1);
    if (!is_callers && !copy)
        reader_fail(&job->reader, API_NO_MEMORY, NOWHERE,
                    "There is not enough memory to hold the request.");
    if (copy) {
        memcpy(copy, text.start, text.length);
        copy[text.length] = '\0';
    }
    *job->body = (api_body){copy ? copy : text.start, text.length, copy};
}

static void assemble(void *context) {
    assembly *job = context;
    reader *r = &job->reader;
    span whole = r->body;
    intake_check_size(r, whole.length);
    composition c = compose_open(r, &job->sources);
    if (job->upload && is_form(job->upload->content_type, whole))
        add_form(&c, job->upload, whole);
    else
        add_parts(&c, job->parts);
    if (job->parts->format)
        c.format = span_of(job->parts->format);
    span text = compose_finish(&c);
    keep(job, text, text.start == whole.start);
}

static bool run(assembly *job, const api_limits *limits, api_error *error) {
    *job->body = (api_body){0};
    reader_open(&job->reader, content_of(&job->parts->model), limits, error);
    bool succeeded = reader_run(&job->reader, assemble, job);
    if (!succeeded)
        source_locate(&job->reader, &job->sources);
    reader_close(&job->reader);
    return succeeded;
}

bool api_body_from_parts(const api_parts *parts, const api_limits *limits, api_body *body,
                         api_error *error) {
    return run(&(assembly){.parts = parts, .body = body}, limits, error);
}

bool api_body_from_http(const api_upload *upload, const api_limits *limits, api_body *body,
                        api_error *error) {
    api_parts parts = {.model = {.bytes = upload->bytes, .size = upload->size},
                       .format = upload->format,
                       .encodings = &upload->encoding,
                       .encoding_count = upload->encoding != NULL};
    return run(&(assembly){.parts = &parts, .upload = upload, .body = body}, limits, error);
}

void api_body_free(api_body *body) {
    free(body->owned);
    *body = (api_body){0};
}
