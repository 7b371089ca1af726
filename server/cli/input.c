#include "cli/input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PIPE_CAPACITY = 1 << 16 };

/* A byte to spare lets a regular file reach its end without growing the buffer. */
static size_t first_capacity(int descriptor) {
    struct stat status;
    bool is_sized = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    return is_sized ? (size_t)status.st_size + 1 : PIPE_CAPACITY;
}

static char *read_all(int descriptor, size_t *size) {
    char *bytes = NULL;
    size_t capacity = 0;
    for (*size = 0;;) {
        if (*size == capacity) {
            capacity = capacity ? 2 * capacity : first_capacity(descriptor);
            char *grown = realloc(bytes, capacity);
            if (!grown)
                break;
            bytes = grown;
        }
        ssize_t count = read(descriptor, bytes + *size, capacity - *size);
        if (count == 0)
            return bytes;
        if (count > 0)
            *size += (size_t)count;
        else if (errno != EINTR)
            break;
    }
    free(bytes);
    return NULL;
}

char *input_read(const char *path, size_t *size) {
    if (strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, size);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    char *bytes = read_all(descriptor, size);
    int cause = errno;
    close(descriptor);
    errno = cause;
    return bytes;
}
