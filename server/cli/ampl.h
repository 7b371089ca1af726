/* `ratiod STUB -AMPL [name=value ...]`: reads STUB.nl and writes STUB.sol, as Pyomo, JuMP and AMPL
 * call a solver. With RATIOD_SERVER set, the solve goes to that daemon. */
#ifndef SERVER_CLI_AMPL_H
#define SERVER_CLI_AMPL_H

#include "cli/remote.h"

/* Each takes the program's whole command line. */
bool ampl_is_called(int argc, char **argv);
/* Returns 0 if a .sol file was written, whatever its status. `remote` is as for solve_main. */
int ampl_main(int argc, char **argv, remote_solver *remote);

#endif
