#ifndef API_ENCODING_H
#define API_ENCODING_H

#include "reader/reader.h"

/* Makes the reader's body valid UTF-8 with no byte-order mark and no null. The encoding is one of
 * iconv's names, or NOWHERE for UTF-8. */
void decode_body(reader *r, span encoding);

span without_byte_order_mark(span text);

#endif
