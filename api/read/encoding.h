#ifndef API_ENCODING_H
#define API_ENCODING_H

#include "read/reader.h"

/* Makes the reader's body valid UTF-8 with no byte-order mark, from UTF-8, UTF-16, UTF-32 or
 * Windows-1252. */
void decode_body(reader *r);

#endif
