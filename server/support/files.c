#include "support/files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SMALL_FILE = 65536 };

bool file_read(const char *path, buffer *out) {
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    struct stat file;
    if (fstat(fd, &file) == 0 && file.st_size > SMALL_FILE)
        buffer_reserve(out, (size_t)file.st_size + SMALL_FILE); /* with room to see its end */
    do
        errno = 0;
    while (buffer_read(out, fd));
    int cause = errno;
    close(fd);
    errno = cause;
    return cause == 0 && !out->failed;
}

bool file_write_all(int fd, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = write(fd, (const char *)bytes + done, size - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            return false;
    }
    return true;
}

bool file_write_private(const char *path, const char *text) {
    unlink(path);
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (fd < 0)
        return false;
    bool written = file_write_all(fd, text, strlen(text));
    return close(fd) == 0 && written && file_sync(path);
}

static const char *parent_of(const char *path, char room[PATH_MAX]) {
    snprintf(room, PATH_MAX, "%s", path);
    return dirname(room);
}

static bool create_with_parents(const char *path, mode_t mode) {
    if (mkdir(path, mode) == 0 || errno == EEXIST)
        return true;
    char room[PATH_MAX];
    return errno == ENOENT && *path && create_with_parents(parent_of(path, room), 0755) &&
           (mkdir(path, mode) == 0 || errno == EEXIST);
}

bool folder_create(const char *path) {
    return create_with_parents(path, 0700);
}

static bool sync_one(const char *path) {
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    bool synced = fsync(fd) == 0;
    close(fd);
    return synced;
}

bool file_sync(const char *path) {
    char room[PATH_MAX];
    return sync_one(path) && sync_one(parent_of(path, room));
}
