/* The ratiod program: picks a subcommand and hands it the rest of the command line. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/ampl.h"
#include "cli/hand_over.h"
#include "cli/solve.h"
#include "commands/commands.h"
#include "ratiod.h"
#include "support/heap.h"

typedef struct {
    const char *name;
    int (*run)(int argc, char **argv); /* argv[0] is the name */
    const char *summary;               /* null leaves it out of the help */
} command;

static int solve_command(int argc, char **argv);
static int client_command(int argc, char **argv);
static int service_command(int argc, char **argv);
static int version_main(int argc, char **argv);
static int help_main(int argc, char **argv);

static const command commands[] = {
    {"solve", solve_command, "Solve a problem or a sweep, here or on a daemon"},
    {"jobs", client_command, "List, show, cancel, continue or share a daemon's jobs"},
    {"serve", service_command, "Run the service: HTTP, the job queue and its workers"},
    {"token", service_command, "Create, change, list or revoke the service's tokens"},
    {"backup", service_command, "Copy the service's database, even while it runs"},
    {"health", service_command, "Check that the service on this machine answers"},
    {"worker", worker_main, NULL},
    {"launch", launch_main, NULL},
    {"--version", version_main, "Print the version"},
    {"-v", version_main, NULL},
    {"--help", help_main, NULL},
    {"-h", help_main, NULL},
    {"help", help_main, NULL},
};
static const size_t command_count = sizeof commands / sizeof *commands;

static void print_usage(FILE *out) {
    fputs("ratiod finds the proven global optimum of a sum of ratios of quadratics.\n\n"
          "Usage: ratiod COMMAND [ARGUMENTS]\n\n",
          out);
    for (size_t i = 0; i < command_count; i++)
        if (commands[i].summary)
            fprintf(out, "  %-10s  %s\n", commands[i].name, commands[i].summary);
    fputs("  STUB -AMPL  Solve STUB.nl, as Pyomo, JuMP and AMPL call a solver\n\n"
          "`ratiod COMMAND --help` lists a command's flags.\n",
          out);
}

static int solve_command(int argc, char **argv) {
    heap_tune_for_speed();
    return solve_main(argc, argv, NULL);
}

/* These two run in service_main.c. They differ in their status on failure. */
static int client_command(int argc, char **argv) {
    return (int)hand_over(argc, argv);
}

static int service_command(int argc, char **argv) {
    hand_over(argc, argv);
    return EXIT_FAILURE;
}

static int version_main(int argc, char **argv) {
    (void)argc, (void)argv;
    printf("ratiod %s\n", ratiod_version());
    return 0;
}

static int help_main(int argc, char **argv) {
    (void)argc, (void)argv;
    print_usage(stdout);
    return 0;
}

int main(int argc, char **argv) {
    if (ampl_is_called(argc, argv)) {
        heap_tune_for_speed();
        return ampl_main(argc, argv, NULL);
    }
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_USAGE;
    }
    for (size_t i = 0; i < command_count; i++)
        if (strcmp(argv[1], commands[i].name) == 0)
            return commands[i].run(argc - 1, argv + 1);
    fprintf(stderr, "ratiod: unknown command '%s'; `ratiod --help` lists them\n", argv[1]);
    return EXIT_USAGE;
}
