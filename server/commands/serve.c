#include <stdlib.h>

#include "commands/commands.h"
#include "daemon/daemon.h"

static const char introduction[] =
    "Usage: ratiod serve [FLAGS]\n\n"
    "Queues problems sent over HTTP and solves them in a pool of workers. Defaults are in [ ].\n";

int serve_main(int argc, char **argv) {
    command_line line;
    message error;
    if (!settings_parse(FOR_SERVE, argc, argv, &line, &error))
        return message_report(&error, EXIT_USAGE);
    if (line.help)
        return settings_print_help(FOR_SERVE, introduction);
    return daemon_run(&line.values, &error) ? EXIT_SUCCESS : message_report(&error, EXIT_FAILURE);
}
