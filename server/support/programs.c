#include "support/programs.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool cannot_run(const char *path, int cause, message *error) {
    return message_fail(error,
                        "cannot run %s: %s. This command needs both " MAIN_PROGRAM
                        " and " SERVICE_PROGRAM ", in one folder",
                        path, strerror(cause));
}

bool program_find(const char *name, char path[PATH_MAX], message *error) {
    char own[PATH_MAX] = "";
    if (readlink("/proc/self/exe", own, sizeof own - 1) < 0)
        return message_fail(error, "cannot read /proc/self/exe: %s", strerror(errno));
    if (snprintf(path, PATH_MAX, "%s/%s", dirname(own), name) >= PATH_MAX)
        return cannot_run(name, ENAMETOOLONG, error);
    return access(path, X_OK) == 0 || cannot_run(path, errno, error);
}
