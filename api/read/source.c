#include "read/source.h"

#include "base/fault.h"
#include "reader/encoding.h"

#include <string.h>

static source *add_source(reader *r, source_list *sources, source fresh) {
    source *s = reader_copy(r, &fresh, 1, sizeof fresh);
    s->older = sources->newest;
    sources->newest = s;
    r->body = s->text;
    return s;
}

static void refuse_packed(reader *r, const source *s) {
    static const struct {
        const char *mark, *cure;
    } kinds[] = {
        {"PK\x03\x04", "a workbook or a zip archive. Save the sheet as CSV, or unpack the file"},
        {"\xD0\xCF\x11\xE0", "an Excel workbook. Save the sheet as CSV"},
        {"\x1F\x8B\x08", "compressed with gzip. Unpack it first, as with gunzip"}};
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
        size_t length = strlen(kinds[k].mark);
        if (s->text.length >= length && memcmp(s->text.start, kinds[k].mark, length) == 0)
            reader_fail(r, API_UNREADABLE, (span){s->text.start, 0}, "This is %s.", kinds[k].cure);
    }
}

source *source_convert(reader *r, source_list *sources, span bytes, span file, span encoding) {
    source *s = add_source(r, sources, (source){.text = bytes, .file = file});
    refuse_packed(r, s);
    s->text = NOWHERE; /* stands for the reader's body, which decoding replaces as it goes */
    decode_body(r, encoding);
    s->text = r->body;
    return s;
}

source *source_decode(reader *r, source_list *sources, span bytes, span file) {
    return source_convert(r, sources, bytes, file, NOWHERE);
}

source *source_of_string(reader *r, source_list *sources, node string, span file) {
    span text = node_text(string);
    if (text.start == string.written.start + 1 || !string.written.start)
        text.start = reader_string(r, text); /* an address of its own, and terminated */
    text = without_byte_order_mark(text);
    return add_source(r, sources, (source){.text = text, .file = file, .holder = string.written});
}

char source_opening(span text) {
    const char *at = text.start, *end = span_end(text);
    for (size_t skip = 1; skip; at += skip)
        skip = blank_length(at, end) + line_end_length(at, end);
    return (char)(at < end ? *at : 0);
}

node source_parse_json(reader *r, source *s) {
    r->body = s->text;
    document_parse(r, &s->json);
    return s->json.root;
}

static bool holds(span text, const char *at) {
    return text.start && (uintptr_t)at - (uintptr_t)text.start <= text.length;
}

static const source *owner_of(const source_list *sources, const char *at) {
    for (const source *s = sources->newest; at && s; s = s->older) {
        if (holds(s->text, at) || holds(s->cells.text, at))
            return s;
        for (int e = 0; e < s->json.escaped.count; e++)
            if (holds(node_text(s->json.escaped.items[e]), at))
                return s;
    }
    return NULL;
}

static void locate_in_cells(reader *r, const sheet *cells) {
    int row, column;
    sheet_locate(cells, r->fault.start, &row, &column);
    api_error plain = *r->error;
    fault_set(r->error, plain.kind, "In row %d, column %d: %s", row, column, plain.detail);
    r->error->row = row;
    r->error->column = column;
}

static void locate_in_text(reader *r, const source *s) {
    r->body = s->text;
    if (s->json.root.written.start || s->json.escaped.count > 0)
        document_locate(r, &s->json);
    if (!s->is_envelope && holds(s->text, r->fault.start))
        fault_locate(r->error, s->text, r->fault);
}

void source_locate(reader *r, const source_list *sources) {
    if (sources->newest && !sources->newest->text.start)
        sources->newest->text = r->body;
    const source *s = owner_of(sources, r->fault.start);
    if (!s)
        return;
    if (holds(s->cells.text, r->fault.start))
        locate_in_cells(r, &s->cells);
    else
        locate_in_text(r, s);
    const source *outer = owner_of(sources, s->holder.start);
    if (s->file.start) {
        copy_printable(r->error->file, sizeof r->error->file, s->file);
    } else if (outer && !r->error->pointer[0]) {
        r->fault = s->holder;
        locate_in_text(r, outer);
    }
}
