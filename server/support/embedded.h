/* Files compiled into the program by embed_files in cmake/Embed.cmake. */
#ifndef SERVER_SUPPORT_EMBEDDED_H
#define SERVER_SUPPORT_EMBEDDED_H

#include <stddef.h>

typedef struct {
    const char *name; /* without its folder */
    const char *data; /* followed by a NUL that size does not count */
    size_t size;
} embedded_file;

typedef struct {
    const embedded_file *files;
    size_t count;
} embedded_folder;

#endif
