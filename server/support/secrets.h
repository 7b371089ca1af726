/* Unguessable names, and SHA-256. */
#ifndef SERVER_SUPPORT_SECRETS_H
#define SERVER_SUPPORT_SECRETS_H

#include <stdbool.h>
#include <stddef.h>

/* Fills text with size - 1 random hexadecimal digits (at most 256) and a NUL. */
bool secrets_random_hex(char *text, size_t size);

typedef struct {
    char hex[65];
} digest;

digest secrets_hash(const void *bytes, size_t size);

#endif
