/* The two programs, which lie in one folder however they were built or installed.
 *
 * Loading the libraries for HTTP, TLS and SQL takes longer than most solves. So `ratiod`, which
 * solves and is the worker, links none of them, and becomes `ratiod-service` for a command that
 * needs one. Only the command line passes between the two. */
#ifndef SERVER_SUPPORT_PROGRAMS_H
#define SERVER_SUPPORT_PROGRAMS_H

#include <limits.h>

#include "support/message.h"

#define MAIN_PROGRAM "ratiod"
#define SERVICE_PROGRAM "ratiod-service"

/* The path of the program of that name in this one's folder. Fails unless it can be run. */
bool program_find(const char *name, char path[PATH_MAX], message *error);

#endif
