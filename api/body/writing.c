#include "body/writing.h"

#include "base/number.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

void write_raw(writing *w, span text) {
    if (text.length == 0)
        return;
    size_t needed = (size_t)w->bytes.count + text.length, room = (size_t)w->bytes.room;
    if (needed > room) {
        size_t wanted = needed + (room > needed / 8 ? room : needed / 8);
        w->bytes.items = reader_reserve(w->reader, w->bytes.items, &w->bytes.room,
                                        wanted < INT_MAX ? (int)wanted : INT_MAX, 1);
    }
    memcpy(w->bytes.items + w->bytes.count, text.start, text.length);
    w->bytes.count += (int)text.length;
}

void write_string(writing *w, span text) {
    static const char special[] = "\"\\\n\r\t", letters[] = "\"\\nrt";
    write_text(w, "\"");
    const char *plain = text.start;
    for (const char *at = plain; (at = skip_unescaped(at, span_end(text))) < span_end(text); at++) {
        if (*at == '\0')
            reader_fail(w->reader, API_UNREADABLE, (span){at, 1},
                        "This is a null byte, which text cannot hold. Save the file as UTF-8.");
        const char *known = strchr(special, *at);
        char escape[8];
        if (known)
            snprintf(escape, sizeof escape, "\\%c", letters[known - special]);
        else
            snprintf(escape, sizeof escape, "\\u%04x", (unsigned char)*at);
        write_raw(w, span_between(plain, at));
        write_text(w, escape);
        plain = at + 1;
    }
    write_raw(w, span_between(plain, span_end(text)));
    write_text(w, "\"");
}

void write_key(writing *w, span name) {
    if (w->bytes.items[w->bytes.count - 1] != '{')
        write_text(w, ",");
    write_string(w, name);
    write_text(w, ":");
}

static void write_number(writing *w, double value) {
    if (isfinite(value))
        write_text(w, number_to_text(value).text);
    else
        write_text(w, isnan(value) ? "null" : value < 0 ? "\"-inf\"" : "\"inf\"");
}

void write_node(writing *w, node n) {
    if (n.kind == NODE_OBJECT) {
        write_text(w, "{");
        for (int m = 0; m < n.count; m++) {
            write_key(w, node_text(n.items[2 * m]));
            write_node(w, n.items[2 * m + 1]);
        }
        write_text(w, "}");
    } else if (node_is_list(n)) {
        write_text(w, "[");
        for (int k = 0; k < n.count; k++) {
            write_text(w, k > 0 ? "," : "");
            write_node(w, node_item(n, k));
        }
        write_text(w, "]");
    } else if (n.kind == NODE_STRING) {
        write_string(w, node_text(n));
    } else if (n.kind == NODE_NUMBER) {
        write_number(w, n.number);
    } else {
        write_text(w, n.kind == NODE_NULL ? "null" : n.number != 0 ? "true" : "false");
    }
}
