/* multipart/form-data (RFC 7578), from a body that is already in memory.
 *
 * libmicrohttpd's reader needs a live connection, so it could serve neither a fuzzer nor the
 * command line, and GMime would bring in GLib, which aborts when memory runs out. */
#ifndef API_FORM_H
#define API_FORM_H

#include "reader/reader.h"

typedef struct {
    span name;
    span file;    /* NOWHERE unless it was sent as a file */
    span charset; /* NOWHERE unless it names one */
    span content;
} form_field;

typedef LIST(form_field) form;

/* Whether both say so: some clients label any body as a form. The type may be null. */
bool is_form(const char *content_type, span body);
form form_read(reader *r, const char *content_type, span body);

#endif
