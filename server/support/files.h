/* Whole reads and writes, and folders. On failure errno says why. */
#ifndef SERVER_SUPPORT_FILES_H
#define SERVER_SUPPORT_FILES_H

#include "support/buffer.h"

bool file_read(const char *path, buffer *out);
bool file_write_all(int fd, const void *bytes, size_t size);

/* Replaces whatever has that name by a file for its owner alone, and puts it on the disk. */
bool file_write_private(const char *path, const char *text);

/* Makes the folder, for its owner alone, and any missing parents. */
bool folder_create(const char *path);

/* Puts a file or folder, and its name in its parent, on the disk. */
bool file_sync(const char *path);

#endif
