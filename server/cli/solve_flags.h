/* The arguments of `ratiod solve`. */
#ifndef SERVER_CLI_SOLVE_FLAGS_H
#define SERVER_CLI_SOLVE_FLAGS_H

#include "cli/arguments.h"

/* Texts point into argv, and are null if not given. */
typedef struct {
    const char *path; /* "-" for standard input */
    const char *format;
    argument_list tables, settings, sweeps, encodings;
    const char *server, *name, *priority;
    bool json, json_errors, csv, quiet;
    arguments rest;
} solve_flags;

/* On failure, says why on standard error. Free the flags whatever is returned. */
bool solve_flags_read(int argc, char **argv, solve_flags *flags);
void solve_flags_free(solve_flags *flags);

void solve_flags_print_help(FILE *out);

#endif
