/* The texts that one request holds: its body, and the model and tables within. An error's place is
 * only an address, so this is where it finds its file, line, cell or JSON Pointer. */
#ifndef API_SOURCE_H
#define API_SOURCE_H

#include "data/sheet.h"
#include "document/document.h"

typedef struct source source;
struct source {
    source *older;
    span text;
    span file;   /* its name in messages, or NOWHERE */
    span holder; /* the JSON string that it came from, or NOWHERE */
    /* An error's line is never one of the envelope, where it could be taken for the model's. */
    bool is_envelope;
    document json;
    sheet cells;
};

typedef struct {
    source *newest;
} source_list;

/* Each makes the new source the reader's body. The bytes are UTF-8, unless an encoding is named. */
source *source_convert(reader *r, source_list *sources, span bytes, span file, span encoding);
source *source_decode(reader *r, source_list *sources, span bytes, span file);
source *source_of_string(reader *r, source_list *sources, node string, span file);

/* The first character that is not blank, or a null. */
char source_opening(span text);
node source_parse_json(reader *r, source *s);

/* Completes the error of a reading that failed. */
void source_locate(reader *r, const source_list *sources);

#endif
