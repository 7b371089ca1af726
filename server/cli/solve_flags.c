#include "cli/solve_flags.h"

#include "cli/report.h"

#include <stddef.h>
#include <string.h>

static const char command[] = "ratiod solve";

#define FIELD(name) offsetof(solve_flags, name)

static const flag table[] = {
    {"table", 0, FLAG_LIST, FIELD(tables), "[NAME=]FILE",
     "data from a CSV or JSON file, by default named after it; repeatable"},
    {"set", 0, FLAG_LIST, FIELD(settings), "NAME=VALUE", "one item of data; repeatable"},
    {"sweep", 0, FLAG_LIST, FIELD(sweeps), "NAME=VALUES",
     "solve for each of 0.1,0.2,0.3 or of first:last:step; repeat it for every combination"},
    {"format", 0, FLAG_TEXT, FIELD(format), "FORMAT",
     "json, text, nl, lp or mps (default: by the suffix of FILE, or its content)"},
    {"encoding", 0, FLAG_LIST, FIELD(encodings), "[TABLE=]NAME",
     "of every file, or of one table, such as windows-1252 or utf-16 (default: UTF-8); repeatable"},
    {"json", 0, FLAG_SWITCH, FIELD(json), "", "print JSON, not a summary or a table"},
    {"json-errors", 0, FLAG_SWITCH, FIELD(json_errors), "",
     "print an error as JSON on standard output"},
    {"csv", 0, FLAG_SWITCH, FIELD(csv), "", "print CSV, with a row for each case"},
    {"quiet", 'q', FLAG_SWITCH, FIELD(quiet), "", "show no progress"},
    {"server", 0, FLAG_TEXT, FIELD(server), "URL",
     "solve on that daemon, with the token in RATIOD_TOKEN"},
    {"name", 0, FLAG_TEXT, FIELD(name), "TEXT", "with --server: the name of the job or batch"},
    {"priority", 0, FLAG_INTEGER, FIELD(priority), "N",
     "with --server: higher runs first (default: 0)"},
    {0}};

bool solve_flags_read(int argc, char **argv, solve_flags *flags) {
    *flags = (solve_flags){0};
    /* Ahead of the others, since it governs their errors too. */
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], "--json-errors") == 0)
            report_errors_as_json();
    if (!arguments_read(command, table, argc, argv, flags, &flags->rest))
        return false;
    if (flags->rest.help)
        return true;
    const argument_list *files = &flags->rest.operands;
    if ((flags->priority || flags->name) && !flags->server)
        return arguments_refuse(command, "--%s applies only with --server",
                                flags->name ? "name" : "priority");
    if (flags->json && flags->csv)
        return arguments_refuse(command, "choose one of --json and --csv");
    if (files->count == 0)
        return arguments_refuse(command, "name a problem file, or - for standard input");
    if (files->count > 1)
        return arguments_refuse(command, "one problem at a time: got '%s' and '%s'. %s",
                                files->items[0], files->items[1],
                                flags->csv ? "--csv prints to standard output: use > FILE."
                                           : "A file of data follows --table.");
    flags->path = files->items[0];
    return true;
}

void solve_flags_free(solve_flags *flags) {
    arguments_free(table, flags, &flags->rest);
}

void solve_flags_print_help(FILE *out) {
    fputs("Usage: ratiod solve [OPTION]... FILE\n"
          "Finds the proven global optimum of FILE: a text model, JSON, or an .nl, .lp or\n"
          ".mps file, which may be packed with gzip. With - for FILE, reads standard input.\n"
          "Ctrl-C stops and keeps the best point.\n\n",
          out);
    arguments_print_flags(out, table);
    fputs("\nSolver options, which override those in FILE:\n", out);
    for (int i = 0; i < API_OPTION_COUNT; i++)
        arguments_print_option(out, api_option_table[i].id);
    fputs("\nExit status: 0 optimal (in a sweep, every case), 1 any other result,\n"
          "2 bad input or usage, 3 no result (the solver could not run, or the daemon is\n"
          "out of reach).\n",
          out);
}
