/* Unpacking gzip. Any number of threads may unpack at once. */
#ifndef SERVER_SUPPORT_GZIP_H
#define SERVER_SUPPORT_GZIP_H

#include "support/buffer.h"
#include "support/message.h"

typedef enum { GZIP_OK, GZIP_DAMAGED, GZIP_STOPPED, GZIP_UNABLE } gzip_outcome;

/* Whether the bytes open as gzip does. No text and no .nl file does. */
bool gzip_recognise(const buffer *bytes);

/* Told the size so far after each small step; false stops the unpacking. */
typedef bool (*gzip_check)(size_t size, void *context);

/* Adds every member of `packed` to `out`. The check may be null. The error is filled for
 * GZIP_DAMAGED, and for GZIP_UNABLE, which means no memory. */
gzip_outcome gzip_unpack(const buffer *packed, buffer *out, gzip_check check, void *context,
                         message *error);

#endif
