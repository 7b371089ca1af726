/* A growing run of bytes. Running out of memory is remembered, so callers check once at the end. */
#ifndef SERVER_SUPPORT_BUFFER_H
#define SERVER_SUPPORT_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

/* Start from {0}. The data, once there is any, is followed by a NUL. */
typedef struct {
    char *data;
    size_t size, capacity;
    bool failed;
} buffer;

/* Room for `extra` more bytes at data + size, or null. Follow with buffer_advance. */
char *buffer_reserve(buffer *out, size_t extra);
void buffer_advance(buffer *out, size_t count);

void buffer_add(buffer *out, const void *bytes, size_t size);
void buffer_text(buffer *out, const char *text);
__attribute__((format(printf, 2, 3))) void buffer_format(buffer *out, const char *format, ...);

void buffer_drop_front(buffer *out, size_t count);
void buffer_clear(buffer *out);
void buffer_free(buffer *out);

/* Adds what one read of the descriptor gives. False at its end or on an error; a descriptor that
 * has nothing yet is not at its end. */
bool buffer_read(buffer *out, int fd);

/* The length of the first line with its line end, or 0 if that has not arrived. */
size_t buffer_line_length(const buffer *in);

#endif
