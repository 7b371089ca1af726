/* Strict JSON, written into a reader's memory. */
#ifndef API_WRITING_H
#define API_WRITING_H

#include "document/document.h"

/* Set `reader` and zero the rest. */
typedef struct {
    reader *reader;
    LIST(char) bytes;
} writing;

void write_raw(writing *w, span text);
static inline void write_text(writing *w, const char *text) {
    write_raw(w, span_of(text));
}
/* The text is valid UTF-8. */
void write_string(writing *w, span text);
/* Starts a member of the open object, after a comma if it is not the first. */
void write_key(writing *w, span name);
/* On one line. NaN becomes null, and an infinity "inf" or "-inf", which data reads alike. */
void write_node(writing *w, node n);

/* Valid until more is written. */
static inline span written_text(const writing *w) {
    return (span){w->bytes.items ? w->bytes.items : "", (size_t)w->bytes.count};
}

#endif
