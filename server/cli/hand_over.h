/* Passing a command to the service program: see support/programs.h. */
#ifndef SERVER_CLI_HAND_OVER_H
#define SERVER_CLI_HAND_OVER_H

#include "cli/report.h"

/* Runs the command there, in place of this program. Returns, having said why, only if it cannot.
 * `argv` has no program's name. Call it before reading any input, since a pipe is read once. */
exit_status hand_over(int argc, char **argv);

#endif
