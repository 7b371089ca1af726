#include "cli/hand_over.h"

#include "support/programs.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

exit_status hand_over(int argc, char **argv) {
    char path[PATH_MAX];
    message error;
    if (program_find(SERVICE_PROGRAM, path, &error)) {
        char **words = (char **)calloc((size_t)argc + 2, sizeof *words);
        if (words) {
            words[0] = program_invocation_name;
            for (int i = 0; i < argc; i++)
                words[i + 1] = argv[i];
            execv(path, words);
        }
        message_fail(&error, "cannot run %s: %s", path, strerror(errno));
        free((void *)words);
    }
    return report_failure(EXIT_NO_RESULT, "ratiod", error.text);
}
