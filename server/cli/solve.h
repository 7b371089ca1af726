/* `ratiod solve`: a problem or a sweep, solved here or on a daemon. */
#ifndef SERVER_CLI_SOLVE_H
#define SERVER_CLI_SOLVE_H

#include "cli/remote.h"

/* argv[0] is "solve". With a null `remote`, --server is handed over to the service program.
 * Returns the exit status. */
int solve_main(int argc, char **argv, remote_solver *remote);

#endif
