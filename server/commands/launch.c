/* `ratiod launch COMMAND...`: becomes the launcher, tied to the daemon's life. Otherwise an srun
 * that is waiting for a node would stay in Slurm's queue after the daemon was killed. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "commands/commands.h"
#include "pool/launcher.h"

int launch_main(int argc, char **argv) {
    if (argc < 2) {
        fputs("`ratiod launch` is started by the daemon, to run its --launcher.\n", stderr);
        return EXIT_USAGE;
    }
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    closefrom(STDERR_FILENO + 1); /* the one by which the daemon ran this program */
    execvp(argv[1], argv + 1);
    fprintf(stderr, "cannot run %s: %s\n", argv[1], strerror(errno));
    return EXIT_CANNOT_RUN;
}
