#include "cli/solve_flags.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { FLAG_SIZE = 64, HELP_COLUMN = 26, HELP_WIDTH = 80 };

__attribute__((format(printf, 1, 2))) static bool refuse(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("ratiod solve: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\nTry 'ratiod solve --help'.\n", stderr);
    va_end(arguments);
    return false;
}

static bool *find_switch(solve_flags *flags, const char *name) {
    if (strcmp(name, "json") == 0)
        return &flags->json;
    if (strcmp(name, "quiet") == 0 || strcmp(name, "q") == 0)
        return &flags->quiet;
    if (strcmp(name, "help") == 0 || strcmp(name, "h") == 0)
        return &flags->help;
    return NULL;
}

static bool set_priority(solve_flags *flags, const char *text) {
    char *end;
    errno = 0;
    long value = strtol(text, &end, 10);
    if (end == text || *end || errno || value < INT_MIN || value > INT_MAX)
        return refuse("--priority takes a whole number, not '%s'", text);
    flags->priority = (int)value;
    return true;
}

/* `value` is null if the arguments ran out. */
static bool set_value(solve_flags *flags, const char *name, const char *value) {
    api_error error;
    bool is_server = strcmp(name, "server") == 0, is_priority = strcmp(name, "priority") == 0;
    const api_option *option = api_option_find(name, &error);
    if (!option && !is_server && !is_priority)
        return refuse("--%s: %s", name, error.detail);
    if (!value)
        return refuse("--%s needs a value", name);
    if (is_priority)
        return set_priority(flags, value);
    if (is_server)
        flags->server = value;
    else if (option->id == API_OPTION_START)
        flags->start = value;
    else if (!api_options_set(&flags->options, option->id, value, &error))
        return refuse("--%s: %s", name, error.detail);
    return true;
}

/* Reads the flag at argv[*index], and steps over its value if that is a separate argument. */
static bool read_flag(solve_flags *flags, int argc, char **argv, int *index) {
    const char *text = argv[*index] + (argv[*index][1] == '-' ? 2 : 1);
    const char *equals = strchr(text, '=');
    char name[FLAG_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(text, "="), text);

    bool *is_on = find_switch(flags, name);
    if (is_on) {
        *is_on = true;
        return !equals || refuse("--%s takes no value", name);
    }
    if (equals)
        return set_value(flags, name, equals + 1);
    return set_value(flags, name, ++*index < argc ? argv[*index] : NULL);
}

bool solve_flags_read(int argc, char **argv, solve_flags *flags) {
    *flags = (solve_flags){.options = api_default_options()};
    bool flags_ended = false;
    for (int i = 1; i < argc && !flags->help; i++) {
        if (flags_ended || argv[i][0] != '-' || !argv[i][1]) {
            if (flags->path)
                return refuse("one problem at a time: got '%s' and '%s'", flags->path, argv[i]);
            flags->path = argv[i];
        } else if (strcmp(argv[i], "--") == 0) {
            flags_ended = true;
        } else if (!read_flag(flags, argc, argv, &i)) {
            return false;
        }
    }
    if (flags->help)
        return true;
    if (flags->priority && !flags->server)
        return refuse("--priority applies only with --server");
    return flags->path || refuse("name a problem file, or - for standard input");
}

static void print_entry(FILE *out, const char *usage, const char *help) {
    int column = fprintf(out, "  %-*s", HELP_COLUMN - 3, usage);
    while (*help) {
        int length = (int)strcspn(help, " ");
        if (column > HELP_COLUMN && column + 1 + length > HELP_WIDTH)
            column = fprintf(out, "\n%*s", HELP_COLUMN - 1, "") - 1;
        column += fprintf(out, " %.*s", length, help);
        help += length + (help[length] == ' ');
    }
    fputc('\n', out);
}

static void print_option(FILE *out, const api_option *option) {
    char usage[FLAG_SIZE], help[API_DETAIL_SIZE];
    snprintf(usage, sizeof usage, "--%s %s", option->flag, option->argument);
    snprintf(help, sizeof help, "%s (default: %s)", option->help, option->default_text);
    print_entry(out, usage, help);
}

void solve_flags_print_help(FILE *out) {
    fputs("Usage: ratiod solve [OPTION]... FILE\n"
          "Finds the proven global optimum of FILE: JSON, a text model or an AMPL .nl file.\n"
          "With - for FILE, reads standard input. Ctrl-C stops and keeps the best point.\n\n",
          out);
    print_entry(out, "--json", "print the result as JSON, not as a summary");
    print_entry(out, "-q, --quiet", "show no progress");
    print_entry(out, "--server URL", "solve on that daemon, with the token in RATIOD_TOKEN");
    print_entry(out, "--priority N", "with --server: higher runs first (default: 0)");
    print_entry(out, "-h, --help", "show this help");
    fputs("\nSolver options, which override those in FILE:\n", out);
    for (int i = 0; i < API_OPTION_COUNT; i++)
        print_option(out, &api_option_table[i]);
    fputs("\nExit status: 0 optimal, 1 any other result, 2 bad input or usage,\n"
          "3 no result (the solver could not run, or the daemon is out of reach).\n",
          out);
}
