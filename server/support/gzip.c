#include "support/gzip.h"

#include <string.h>
#include <zlib.h>

enum { STEP = 64 << 10, GZIP_WRAPPER = 16 };

bool gzip_recognise(const buffer *bytes) {
    return bytes->size >= 3 && memcmp(bytes->data, "\x1F\x8B\x08", 3) == 0;
}

/* Moves `*used` on through the input. Returns zlib's status. */
static int unpack_step(z_stream *stream, const buffer *packed, size_t *used, buffer *out) {
    size_t left = packed->size - *used;
    uInt offered = left < STEP ? (uInt)left : STEP;
    stream->next_in = offered ? (Bytef *)packed->data + *used : NULL;
    stream->avail_in = offered;
    stream->next_out = (Bytef *)buffer_reserve(out, STEP);
    stream->avail_out = STEP;
    if (!stream->next_out)
        return Z_MEM_ERROR;
    int status = inflate(stream, Z_NO_FLUSH);
    *used += offered - stream->avail_in;
    buffer_advance(out, STEP - stream->avail_out);
    return status == Z_STREAM_END && *used < packed->size ? inflateReset(stream) : status;
}

static gzip_outcome explain(int status, const z_stream *stream, message *error) {
    if (status == Z_STREAM_END)
        return GZIP_OK;
    if (status == Z_MEM_ERROR) {
        message_fail(error, "there is no memory to unpack it");
        return GZIP_UNABLE;
    }
    message_fail(error, "%s", stream->msg ? stream->msg : "it ends too soon");
    return GZIP_DAMAGED;
}

gzip_outcome gzip_unpack(const buffer *packed, buffer *out, gzip_check check, void *context,
                         message *error) {
    z_stream stream = {0};
    int status = inflateInit2(&stream, MAX_WBITS + GZIP_WRAPPER);
    bool welcome = true;
    for (size_t used = 0; status == Z_OK && welcome;) {
        status = unpack_step(&stream, packed, &used, out);
        welcome = !check || check(out->size, context);
    }
    gzip_outcome outcome = welcome ? explain(status, &stream, error) : GZIP_STOPPED;
    inflateEnd(&stream);
    return outcome;
}
