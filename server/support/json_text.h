/* Writing JSON straight into a buffer, always on one line.
 *
 * jansson alone will not do: it refuses the broken UTF-8 that a request's path may hold, prints
 * 1e-6 as 9.9999999999999995e-7, and cannot splice in JSON that is already stored as text. */
#ifndef SERVER_SUPPORT_JSON_TEXT_H
#define SERVER_SUPPORT_JSON_TEXT_H

#include <jansson.h>

#include "support/buffer.h"

/* Quoted and escaped, with U+FFFD for each byte that is not UTF-8. Null text gives null. */
void json_text_string(buffer *out, const char *text);

/* The fewest digits that read back as the same number. What is not finite gives null. */
void json_text_number(buffer *out, double value);

/* A null pointer, which is how jansson reports no memory, marks the buffer as failed. */
void json_text_value(buffer *out, const json_t *value);

/* `,"key":` and a string, or JSON that is already text. Null gives null. */
void json_text_member(buffer *out, const char *key, const char *text);
void json_text_raw_member(buffer *out, const char *key, const char *json);

#endif
