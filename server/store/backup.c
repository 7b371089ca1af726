#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "store/transactions.h"
#include "support/files.h"

/* One read transaction, so the daemon goes on writing meanwhile. */
static bool copy_into(job_store *store, const char *path, message *error) {
    db *reader = read_begin(store);
    db_query(reader, "VACUUM INTO ?", VALUES(TEXT(path)));
    bool copied = !db_error(reader) ||
                  message_fail(error, "cannot copy %s: %s", store->path, db_error(reader));
    db_reset(reader);
    read_end(store, reader, STORE_OK);
    return copied;
}

static bool publish(const char *partial, const char *path, message *error) {
    return (file_sync(partial) && rename(partial, path) == 0 && file_sync(path)) ||
           message_fail(error, "cannot write %s: %s", path, strerror(errno));
}

bool store_backup(job_store *store, const char *path, message *error) {
    if (access(path, F_OK) == 0)
        return message_fail(error, "%s exists already; a backup never replaces a file", path);
    /* The copy takes its name only when whole. "./" keeps SQLite from reading it as a URI. */
    char partial[PATH_MAX];
    snprintf(partial, sizeof partial, "%s%s.partial-XXXXXX", path[0] == '/' ? "" : "./", path);
    int fd = mkostemp(partial, O_CLOEXEC);
    if (fd < 0)
        return message_fail(error, "cannot write %s: %s", path, strerror(errno));
    close(fd);
    bool done = copy_into(store, partial, error) && publish(partial, path, error);
    if (!done)
        unlink(partial);
    return done;
}
