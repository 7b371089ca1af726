#include "cli/input.h"

#include "support/files.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static bool read_standard_input(buffer *out) {
    do
        errno = 0;
    while (buffer_read(out, STDIN_FILENO));
    return errno == 0 && !out->failed;
}

char *input_read(const char *path, size_t *size) {
    buffer input = {0};
    if (!(strcmp(path, "-") == 0 ? read_standard_input(&input) : file_read(path, &input)))
        buffer_free(&input);
    *size = input.size;
    return input.data;
}
