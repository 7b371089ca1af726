/* A whole file in memory. */
#ifndef SERVER_CLI_INPUT_H
#define SERVER_CLI_INPUT_H

#include <stddef.h>

/* Reads a file, or standard input for "-". The caller frees the bytes. Null sets errno. */
char *input_read(const char *path, size_t *size);

#endif
