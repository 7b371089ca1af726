#include "base/fold.h"

#include <utf8proc.h>

span fold(span text, fold_buffer *buffer) {
    text = span_trim(text);
    if (text.length > LONGEST_FOLDED)
        return text;
    char *bytes = (char *)buffer->codes;
    size_t ascii = 0;
    for (; ascii < text.length && (unsigned char)text.start[ascii] < 0x80; ascii++)
        bytes[ascii] = lowered(text.start[ascii]);
    if (ascii == text.length)
        return (span){bytes, ascii};
    const utf8proc_option_t options = UTF8PROC_CASEFOLD | UTF8PROC_COMPOSE;
    utf8proc_ssize_t length =
        utf8proc_decompose((const utf8proc_uint8_t *)text.start, (utf8proc_ssize_t)text.length,
                           buffer->codes, LONGEST_FOLDED, options);
    if (length < 0 || length > LONGEST_FOLDED)
        return text;
    length = utf8proc_reencode(buffer->codes, length, options);
    return length < 0 ? text : (span){bytes, (size_t)length};
}
