/* The ratiod-service program: the commands that ratiod hands over. See support/programs.h. */
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>

#include "cli/ampl.h"
#include "cli/jobs.h"
#include "cli/solve.h"
#include "commands/commands.h"
#include "support/programs.h"

static int solve_command(int argc, char **argv) {
    return solve_main(argc, argv, remote_solve);
}

static const struct {
    const char *name;
    int (*run)(int argc, char **argv); /* argv[0] is the name */
} commands[] = {{"solve", solve_command}, {"jobs", jobs_main},     {"serve", serve_main},
                {"token", token_main},    {"backup", backup_main}, {"health", health_main}};

int main(int argc, char **argv) {
    prctl(PR_SET_NAME, MAIN_PROGRAM); /* the name that it was started by, for ps and pkill */
    if (ampl_is_called(argc, argv))
        return ampl_main(argc, argv, remote_solve);
    for (size_t i = 0; argc > 1 && i < sizeof commands / sizeof *commands; i++)
        if (strcmp(argv[1], commands[i].name) == 0)
            return commands[i].run(argc - 1, argv + 1);
    fputs("ratiod-service is started by ratiod; `ratiod --help` lists the commands\n", stderr);
    return EXIT_USAGE;
}
