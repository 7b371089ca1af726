/* The arguments of `ratiod solve`. */
#ifndef SERVER_CLI_SOLVE_FLAGS_H
#define SERVER_CLI_SOLVE_FLAGS_H

#include "api/options.h"

#include <stdio.h>

/* Texts point into argv, and are null if not given. */
typedef struct {
    const char *path; /* "-" for standard input */
    const char *server;
    const char *start;
    api_options options;
    int priority;
    bool json, quiet, help;
} solve_flags;

/* On failure, says why on standard error. */
bool solve_flags_read(int argc, char **argv, solve_flags *flags);

void solve_flags_print_help(FILE *out);

#endif
